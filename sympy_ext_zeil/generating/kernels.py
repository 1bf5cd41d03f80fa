"""Formal Laurent series in t, as sums of products of exponentials and powers.

Logarithms and fractional powers are taken of series that begin with 1, so no branch is ever chosen.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache, reduce
from typing import NamedTuple

from sympy import Add, Dummy, E, Expr, Mul, Rational, S, exp, expand_mul, factorial, log, ordered

from ..algebra import polynomials
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..algebra.ring import Ring, generators_in
from ..formulas.rules import NoClosedForm
from ..runtime import budget
from ..terms.constants import is_defined

#: The variable of every kernel. As a positive number it lets SymPy cancel log(exp(t)).
T = Dummy("t", positive=True)

_HIGHEST_ORDER = 24
_HIGHEST_POWER = 200


class FormalKernel(NamedTuple):
    """``exp(exponent)`` times powers. The exponent vanishes at t = 0, and each base is 0 or 1 there."""

    exponent: Expr = S.Zero
    powers: tuple[tuple[Expr, Expr], ...] = ()

    @classmethod
    def of(cls, exponent: Expr, powers: Iterable[tuple[Expr, Expr]]) -> FormalKernel:
        merged: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
        for base, power in powers:
            merged[base] += power
        expanded = {base: expand_mul(power) for base, power in merged.items()}
        return cls(expand_mul(exponent), tuple((b, expanded[b]) for b in ordered(merged) if expanded[b] != 0))

    @property
    def expr(self) -> Expr:
        return exp(self.exponent) * Mul(*(base**power for base, power in self.powers))

    @property
    def valuation(self) -> Expr:
        """The least exponent of t in the series."""
        return Add(*(order(base) * power for base, power in self.powers))

    @property
    def degree(self) -> Expr | None:
        """The degree, if the kernel is a polynomial once its exponents are natural numbers."""
        if self.exponent != 0 or not all(b.is_polynomial(T) and p.is_integer for b, p in self.powers):
            return None
        return Add(*(base.as_poly(T).degree() * power for base, power in self.powers))

    def after_valuation(self, count: int) -> Expr:
        """The coefficient of t**(valuation + count). The exponents may have symbols."""
        factors, lead = [exp(self.exponent)], S.One
        for base, power in self.powers:
            first, *others = taylor(base, order(base) + count + 1)[order(base) :]
            factors.append((1 + Add(*(c / first * T**i for i, c in enumerate(others, 1)))) ** power)
            lead *= first**power
        return lead * taylor(Mul(*factors), count + 1)[-1]

    def at(self, values: Mapping[Expr, Expr]) -> FormalKernel:
        """With values for the symbols in the exponents."""
        return FormalKernel.of(
            self.exponent.xreplace(values), ((b, p.xreplace(values)) for b, p in self.powers)
        )


GEOMETRIC = FormalKernel(S.Zero, ((1 - T, S.NegativeOne),))


@lru_cache(maxsize=256)
def order(base: Expr) -> int:
    """The order to which an analytic function vanishes at t = 0."""
    for count, value in zip(range(_HIGHEST_ORDER), _series(base)):
        if value != 0:
            return count
    raise NoClosedForm("a kernel vanishes to a high order")


def monomials(expr: Expr) -> Iterator[tuple[Expr, Expr, Expr]]:
    """The c, j and r of each term c*t**j*exp(r*t) of a sum of such terms."""
    for term in Add.make_args(expr.expand(power_exp=False, power_base=False, log=False)):
        scalar, shift, rate = S.One, S.Zero, S.Zero
        for part in Mul.make_args(term):
            base, power = part.as_base_exp()
            if not part.has(T):
                scalar *= part
            elif base == T:
                shift += power
            elif isinstance(part, exp) and not (step := expand_mul(power / T)).has(T):
                rate += step
            else:
                raise NoClosedForm("a kernel is no polynomial in t and its exponentials")
        yield scalar, shift, rate


def taylor(function: Expr, count: int) -> list[Expr]:
    """The first coefficients of an analytic function."""
    return list(itertools.islice(_series(function), count))


def _series(function: Expr) -> Iterator[Expr]:
    yield at_zero(function)
    terms = None
    with suppress(NoClosedForm):
        terms = list(monomials(function)) if function.is_Add else None
    for i in itertools.count(1):
        budget.checkpoint()
        if terms is None:
            yield at_zero(function := function.diff(T) / i)
        else:
            yield expand_mul(Add(*(c * r ** (i - j) / factorial(i - j) for c, j, r in terms if j <= i)))


def at_zero(expr: Expr) -> Expr:
    value = expand_mul(expr.xreplace({T: S.Zero}))
    if not is_defined(value):
        raise NoClosedForm("a kernel is no Laurent series")
    return value


@lru_cache(maxsize=512)
def products(expr: Expr) -> tuple[tuple[Expr, FormalKernel], ...]:
    """The expression as a sum of kernels, each with a constant factor. There is none if it cancels to 0."""
    budget.checkpoint()
    field = _KernelField(expr)
    ring, fraction = field.ring, field.fraction
    # Terms are kept together if they are rational in t, exp(t) and whatever the denominator has.
    below = (f.poly for f in Factored.of(fraction.denominator).powers if len(f.poly) > 1)
    kept = {i for poly in below for i in polynomials.variables_of(poly)}
    kept |= {i for i, x in enumerate(ring.generators) if x == T or x == field.letters.get((E, T))}
    groups: dict[tuple[int, ...], dict[tuple[int, ...], int]] = defaultdict(dict)
    for monomial, number in polynomials.plain(fraction.numerator).items():
        groups[tuple(e for i, e in enumerate(monomial) if i not in kept)][monomial] = number
    parts = (Frac(ring.ctx.from_dict(group), fraction.denominator) for group in groups.values())
    return tuple(field.product(part) for part in parts)


@lru_cache(maxsize=256)
def _single(expr: Expr) -> tuple[Expr, FormalKernel]:
    """The expression as one product, with a base for each multiplicity."""
    field = _KernelField(expr)
    if not field.fraction:
        raise NoClosedForm("the base of a power is zero")
    return field.product(field.fraction, coarse=True)


class _KernelField:
    """An expression as a rational function of t, of logarithms, and of letters that stand for powers."""

    def __init__(self, expr: Expr) -> None:
        #: The letter for base**exponent, where the exponent has no numerical factor.
        self.letters: dict[tuple[Expr, Expr], Dummy] = {}
        self._multiples: dict[Dummy, list[Rational]] = defaultdict(list)
        rational = self._read(expr)
        units = {x: reduce(lambda a, b: a.gcd(b), some, S.Zero) for x, some in self._multiples.items()}
        rational = rational.xreplace({x: x ** (1 / unit) for x, unit in units.items() if unit != 1})
        self._meanings = {x: (base, units[x] * exponent) for (base, exponent), x in self.letters.items()}
        self.ring = Ring([T, *ordered(set(generators_in(rational)) - {T})])
        fraction = self.ring.fraction(rational) if is_defined(rational) else None
        if fraction is None:
            raise NoClosedForm("a kernel divides by zero")
        self.fraction = fraction

    def _read(self, expr: Expr) -> Expr:
        if expr == T or not expr.has(T):
            return expr
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(self._read, expr.args))
        if isinstance(expr, exp):
            return self._exponential(expr.exp)
        if isinstance(expr, log):
            constant, kernel = _unit(expr.args[0])
            return log(constant) + self._read(kernel.exponent) + Add(*(p * log(b) for b, p in kernel.powers))
        if not expr.is_Pow:
            at_zero(expr)
            return expr
        if expr.exp.has(T):
            return self._exponential(expr.exp * log(expr.base))
        if expr.exp.is_Integer and abs(expr.exp) <= _HIGHEST_POWER:
            return self._read(expr.base) ** expr.exp
        constant, kernel = _single(expr.base) if expr.exp.is_integer else _unit(expr.base)
        powers = (self._power(base, power * expr.exp) for base, power in kernel.powers)
        return constant**expr.exp * self._exponential(kernel.exponent * expr.exp) * Mul(*powers)

    def _exponential(self, exponent: Expr) -> Expr:
        if exponent.has(exp, log):
            exponent = Add(*(constant * kernel.expr for constant, kernel in products(exponent)))
        factors = []
        for term in Add.make_args(expand_mul(exponent)):
            constant, rest = term.as_independent(T, as_Add=False)
            if isinstance(rest, log):
                factors.append(self._power(rest.args[0], constant))
            else:
                factors.append(self._power(E, term) if term.has(T) else exp(term))
        return Mul(*factors)

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        factors = []
        for rest, number in expand_mul(exponent).as_coefficients_dict().items():
            if not number.is_Rational or (number.is_Integer and abs(number) > _HIGHEST_POWER):
                rest, number = number * rest, S.One
            if rest is S.One and number.is_Integer:
                factors.append(self._read(base) ** number)
                continue
            letter = self.letters.setdefault((base, rest), Dummy("u", positive=True))
            self._multiples[letter].append(number)
            factors.append(letter**number)
        return Mul(*factors)

    def product(self, fraction: Frac, *, coarse: bool = False) -> tuple[Expr, FormalKernel]:
        """A nonzero element as a constant and a kernel. If ``coarse``, factors of equal multiplicity join."""
        factored = fraction.factored()
        constant, exponent, powers = Rational(int(factored.unit.p), int(factored.unit.q)), S.Zero, []
        values = {x: base**power for x, (base, power) in self._meanings.items()}
        joined: dict[object, tuple[Expr, int]] = {}
        for piece, count in factored.powers.items():
            part = self.ring.expanded(piece.poly)
            if part in self._meanings:
                base, power = self._meanings[part]
                exponent += count * power if base is E else 0
                powers += [] if base is E else [(base, count * power)]
            elif not (part := part.xreplace(values)).has(T):
                constant *= part**count
            else:
                key = count if coarse and part.is_Add else part
                joined[key] = (expand_mul(joined[key][0] * part) if key in joined else part), count
        for base, count in joined.values():
            first = at_zero(base) or S.One
            constant *= first**count
            powers.append((expand_mul(base / first), S(count)))
        first = at_zero(exponent)
        return constant * Mul(*map(exp, Add.make_args(first))), FormalKernel.of(exponent - first, powers)


def _unit(expr: Expr) -> tuple[Expr, FormalKernel]:
    """As `_single`, for the argument of a logarithm or the base of a fractional power."""
    constant, kernel = _single(expr)
    if any(order(base) for base, _ in kernel.powers):
        raise NoClosedForm("a kernel has a branch point at 0")
    return constant, kernel
