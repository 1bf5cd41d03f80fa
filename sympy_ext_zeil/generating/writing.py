"""A short form for a combination of named numbers, with powers and factorials in its coefficients."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from sympy import (
    Add,
    Dummy,
    Expr,
    FallingFactorial,
    I,
    Mul,
    RisingFactorial,
    S,
    binomial,
    count_ops,
    exp,
    expand_mul,
    factorial,
    factorrat,
    multiplicity,
    ordered,
    powsimp,
    rf,
)

from ..algebra import polynomials
from ..algebra.fraction import Frac
from ..algebra.ring import Ring, factor, generators_in, rational
from ..formulas.rules import NoClosedForm
from ..runtime import budget
from ..special.lookup import record_of
from .families import is_named
from .validity import Assumptions

_SMALL_PRIMES = 100


def collected(expr: Expr) -> Expr:
    """One term for each product of named numbers and symbolic powers. It is 0 if they all cancel."""
    letters = _Letters(expr)
    ring = Ring([Dummy(), *ordered(set(generators_in(letters.expr)))])
    if (fraction := ring.fraction(letters.expr)) is None:
        raise NoClosedForm("the formula divides by zero")
    signs = {i for i, x in enumerate(ring.generators) if letters.powers.get(x, (0,))[0] == -1}
    apart = {i for i, x in enumerate(ring.generators) if letters.stands_apart(x)}
    groups: dict[tuple[int, ...], dict[tuple[int, ...], int]] = defaultdict(lambda: defaultdict(int))
    for monomial, number in polynomials.plain(fraction.numerator).items():
        monomial = tuple(e % 2 if i in signs else e for i, e in enumerate(monomial))
        groups[tuple(monomial[i] for i in apart)][monomial] += number
    numerators = (ring.ctx.from_dict({m: c for m, c in group.items() if c}) for group in groups.values())
    return Add(*(letters.written(ring, Frac(poly, fraction.denominator)) for poly in numerators if poly))


def with_common_factorials(expr: Expr) -> Expr:
    """With one factorial for all whose arguments differ by a number."""
    letters = _Letters(expr)
    return expr.xreplace({call: letters.read(call) for call in expr.atoms(factorial)})


def shortened(expr: Expr, region: Assumptions) -> Expr:
    """As `collected`, and with the named numbers shifted by their records wherever that saves operations."""
    best = collected(expr)
    while best.is_Add:
        other = min(
            (collected(best.xreplace(change)) for change in _shifts(best, region)),
            key=count_ops,
            default=best,
        )
        if count_ops(other) >= count_ops(best):
            break
        best = other
    return min([best, powsimp(best, combine="exp")], key=count_ops) if best.has(exp) else best


def _shifts(expr: Expr, region: Assumptions) -> Iterator[dict[Expr, Expr]]:
    calls = list(ordered(call for call in generators_in(expr) if is_named(call)))
    for x in dict.fromkeys(call.args[-1] for call in calls if record_of(call).difference):
        for step in (1, -1) if x.free_symbols else ():
            yield {c: _shifted(c, step) for c in calls if c.args[-1] == x and record_of(c).difference}
    for call in calls:
        if (triangle := record_of(call).triangle) and region.holds(call.args[0]):
            (n, m), f = call.args, call.func
            yield {call: f(n + 1, m + 1) - triangle(n, m) * f(n, m + 1)}


def _shifted(call: Expr, step: int) -> Expr:
    """The polynomial in terms of the one whose argument is greater by the step."""
    (n, x), difference = call.args, record_of(call).difference
    assert difference is not None
    ratio, rest = difference.ratio_and_rest(n, x if step > 0 else x - 1)
    return (call.func(n, x + 1) - rest) / ratio if step > 0 else ratio * call.func(n, x - 1) + rest


class _Letters:
    """An expression with a letter for each power b**n, and one factorial for all that differ by a number."""

    def __init__(self, expr: Expr) -> None:
        self.powers: dict[Expr, tuple[Expr, Expr]] = {}
        self._letters: dict[tuple[Expr, Expr], Dummy] = {}
        self._offsets: dict[tuple[Expr, ...], list[Expr]] = defaultdict(list)
        for call in expr.atoms(factorial, RisingFactorial, FallingFactorial):
            number, rest = expand_mul(call.args[-1]).as_coeff_Add()
            if number.is_Integer:
                self._offsets[(call.func, *call.args[:-1], rest)].append(number)
        self.expr = self.read(expr)

    def stands_apart(self, generator: Expr) -> bool:
        if generator in self.powers:
            return not self.powers[generator][0].is_number
        return bool(generator.is_Function) and not isinstance(generator, factorial)

    def read(self, expr: Expr) -> Expr:
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(self.read, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return self.read(expr.base) ** expr.exp
        if expr.is_Pow and expr.exp.is_integer and expr.base != 0:
            return Mul(*(self._power(base, count * expr.exp) for base, count in _factors(expr.base)))
        if not isinstance(expr, factorial | RisingFactorial | FallingFactorial):
            return expr
        number, rest = expand_mul(expr.args[-1]).as_coeff_Add()
        if not (offsets := self._offsets.get((expr.func, *expr.args[:-1], rest))) or not number.is_Integer:
            return expr
        budget.require("max_shift", int(max(offsets) - min(offsets)), "the distance between two factorials")
        if isinstance(expr, factorial):
            return factorial(rest + max(offsets)) / rf(rest + number + 1, max(offsets) - number)
        x, length, sign = expr.args[0], rest + min(offsets), 1 if isinstance(expr, RisingFactorial) else -1
        return expr.func(x, length) * expr.func(x + sign * length, number - min(offsets))

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        terms = expand_mul(exponent).as_coefficients_dict()
        if not all(number.is_Integer and rest.is_integer for rest, number in terms.items()):
            terms = {exponent: S.One}
        factors = []
        for rest, number in terms.items():
            letter = base if rest is S.One else self._letters.setdefault((base, rest), Dummy())
            if rest is not S.One:
                self.powers[letter] = base, rest
            factors.append(letter ** (number % 2 if base == -1 else number))
        return Mul(*factors)

    def written(self, ring: Ring, fraction: Frac) -> Expr:
        factored = fraction.factored()
        values = {x: base**power for x, (base, power) in self.powers.items()}
        powers: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
        mixed = S.One
        for piece, count in factored.powers.items():
            part = ring.expanded(piece.poly)
            if part in self.powers:
                powers[self.powers[part][0]] += count * self.powers[part][1]
            elif count == 1 and part.has(*self.powers):
                mixed *= part
            else:
                powers[part.xreplace(values)] += count
        for base in [base for base in powers if base.is_Add and powers[base].is_Integer]:
            if -base in powers:
                mixed *= (-1) ** powers[base]
                powers[-base] += powers.pop(base)
        mixed = min((x.xreplace(values) for x in (mixed, mixed.expand())), key=count_ops)
        unit = _join_numbers(rational(factored.unit), powers)
        _join_factorials(powers)
        return Mul(*(base**power for base, power in powers.items()), mixed) * unit


def _factors(base: Expr) -> Iterator[tuple[Expr, Expr]]:
    for part in Mul.make_args(factor(base) if not base.is_Atom else base):
        if part.is_Rational:
            yield from ((S(p), S(e)) for p, e in factorrat(part, limit=_SMALL_PRIMES).items())
        else:
            yield part.args if part.is_Pow and part.exp.is_Integer else (part, S.One)


def _join_numbers(unit: Expr, powers: dict[Expr, Expr]) -> Expr:
    """Move a number's powers of 2 into 2**n, and (-1)**n into (a - b)**n. Return what is left of it."""
    for base in [base for base in powers if base.is_Integer and base > 1]:
        count = multiplicity(base, unit.p) - multiplicity(base, unit.q)
        unit, powers[base] = unit / base**count, powers[base] + count
    if I in powers and powers[I].is_even:
        powers[S.NegativeOne] += powers.pop(I) / 2
    sign = powers.get(S.NegativeOne, S.Zero)
    for base, power in list(powers.items()):
        if sign and base.is_Add and (power - sign).is_Integer and (unit * (-1) ** (power - sign)) > 0:
            del powers[base], powers[S.NegativeOne]
            powers[-base] += power
            return abs(unit)
    if sign and unit < 0:
        powers[S.NegativeOne] += 1
        return -unit
    return unit


def _join_factorials(powers: dict[Expr, Expr]) -> None:
    """Let factorials take in the linear factors next to them, and form binomial coefficients."""
    pending = [base for base in powers if isinstance(base, factorial)]
    for call in pending:
        (a,), sign = call.args, 1 if powers[call] > 0 else -1
        for linear, other, side in ((a, a - 1, -sign), (a + 1, a + 1, sign)):
            content, primitive = linear.primitive()
            if powers[call] == sign and (powers.get(primitive, S.Zero) * side).is_positive:
                powers[call], powers[primitive] = S.Zero, powers[primitive] - side
                powers[content] -= side
                powers[factorial(other)] += sign
                pending += [factorial(other)] if isinstance(factorial(other), factorial) else []
    for call in [base for base in powers if isinstance(base, FallingFactorial)]:
        if powers[call] == 1 and powers.get(factorial(call.args[1])) == -1:
            del powers[call], powers[factorial(call.args[1])]
            powers[binomial(*call.args)] += 1
    for top, one, other in product(
        [base for base in ordered(powers) if isinstance(base, factorial)], repeat=3
    ):
        if (
            powers[top] > 0 > max(powers[one], powers[other] + int(one == other))
            and top.args[0] == one.args[0] + other.args[0]
        ):
            for part, change in ((top, -1), (one, 1), (other, 1), (binomial(top.args[0], one.args[0]), 1)):
                powers[part] += change
