"""A recurrence's closed form as a SymPy expression."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from sympy import Dummy, Expr, I, Pow, S, Symbol, Tuple, count_ops, minimal_polynomial, radsimp
from sympy.core.relational import Relational

from ...algebra import polynomials
from ...algebra.affine import compose, substitute
from ...algebra.backend import Poly
from ...algebra.cones import Cone, partition
from ...algebra.factored import Factored
from ...algebra.fraction import cleared
from ...algebra.ring import Ring
from ...algebra.strips import Strip
from ...formulas.rules import NoClosedForm
from ...runtime import budget
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ...special.sequences import BESSELS, by_lowest_indices
from ...terms import trigonometry
from ...terms.constants import HiddenPoleError, is_defined
from ...terms.reading.functions import Singular, Value
from ...terms.reading.masking import Mask
from ...terms.reading.reader import Reader
from ...terms.similarity import collect
from ...terms.term import Term
from ...terms.writing.cases import Cases, Piece
from ...terms.writing.parities import with_plain_constants
from ...terms.zeros import is_zero
from ..operators import common_operator
from ..periods import has_periodic_power
from .named.right_sides import Call, Side, hints_in, separated
from .named.solver import NamingSolver
from .solver import Solver

_N = 1
# An operator that is free of algebraic numbers takes minutes to find and solve beyond this order.
_MOST_CONJUGATE_ORDER = 8


def closed_form(
    ring: Ring,
    coefficients: Sequence[Poly],
    variable: int,
    rhs: Expr,
    start: int,
    value: Callable[[int], Expr],
    first: int = 0,
) -> Expr | None:
    """A formula for each term from ``first`` on, of a sequence that obeys a recurrence from ``start`` on."""
    n, order = ring.generators[variable], len(coefficients) - 1
    if first < 0:  # the solver counts from 0
        moved = [polynomials.shift(coefficient, variable, first) for coefficient in coefficients]
        formula = closed_form(
            ring, moved, variable, rhs.xreplace({n: n + first}), start - first, lambda i: value(i + first)
        )
        return None if formula is None else _moved(formula, n, -first)
    roots = [root for root in polynomials.integer_roots(coefficients[-1], variable) if root >= start]
    values = {i: value(i) for i in (*range(first, start + order), *(root + order for root in roots))}
    operator = Tuple(*map(ring.expanded, coefficients))
    oscillates, is_real = (
        trigonometry.has_trigonometric_factor(rhs, n),
        not Tuple(rhs, operator, *values.values()).has(I),
    )
    index = Dummy("n", integer=True)
    mask = Mask((index,), ())
    try:
        masked = [mask.apply(coefficient.xreplace({n: index})) for coefficient in operator]
        numbers = {s: x for x, s in mask.stand_ins.items() if _has_small_degree(x)}
        right = (trigonometry.as_exponentials(rhs, n) if oscillates else rhs).xreplace({n: index})
        sides = list(separated(right, index, mask))
        given = {i: mask.apply(by_lowest_indices(expr, BESSELS)) for i, expr in values.items()}
        hints = hints_in(values.values(), index, mask)
        powers = _radicands(mask)
        masked = [coefficient.xreplace(powers) for coefficient in masked]
        sides = [(coefficient.xreplace(powers), calls) for coefficient, calls in sides]
        given = {i: expr.xreplace(powers) for i, expr in given.items()}
        sequence = _Sequence(index, masked, sides, max([start, *(root + 1 for root in roots)]), given, hints)
    except (NotHypergeometricError, UndecidedError):
        return None
    found = []
    for variant in sequence.variants(numbers):
        if (formula := variant.formula(first)) is None:
            continue
        formula = _tidied(mask.unmask(formula)) if numbers else mask.unmask(formula)
        formula = with_plain_constants(formula) if mask.stand_ins else formula
        if oscillates and is_real and not formula.is_Piecewise:
            formula = trigonometry.real_form(formula)
        # What holds for a generic stand-in may divide by zero at its value.
        if not mask.stand_ins or (
            is_defined(formula.subs(index, start + order)) and not has_hidden_pole(formula)
        ):
            found.append(formula.xreplace({index: n}))
    return min(found, key=count_ops, default=None)


def _has_small_degree(x: Expr) -> bool:
    """Whether it is an algebraic number whose minimal polynomial is worth finding, unlike 2**0.937."""
    roots = (power.exp.q for power in x.atoms(Pow) if power.exp.is_Rational)
    return bool(x.is_number and max(roots, default=1) <= budget.limit("max_order") and x.is_algebraic)


def _moved(formula: Expr, n: Symbol, steps: int) -> Expr:
    moved = formula.xreplace({n: n + steps})
    tests = (test for test in moved.atoms(Relational) if test.lhs == n + steps)
    return moved.xreplace({test: test.func(n, test.rhs - steps) for test in tests})


def _radicands(mask: Mask) -> dict[Symbol, Expr]:
    """A substitution that writes the x under sqrt(x) as a square, so that the two are one parameter."""
    roots = {x: s for x, s in mask.stand_ins.items() if x.is_Pow and x.exp.is_Rational and x.exp.p == 1}
    named = {mask.stand_ins.get(x.base, x.base): s**x.exp.q for x, s in roots.items()}
    return {base: power for base, power in named.items() if base.is_Symbol}


def has_hidden_pole(formula: Expr) -> bool:
    """Whether a divisor is zero, or may be so unseen on a residue class, as ``(-1)**m - 1`` is."""
    divisors = [power.base for power in formula.atoms(Pow) if power.exp.is_negative and power.base.is_Add]
    try:
        return any(has_periodic_power(x) or is_zero(x) for x in divisors)
    except (UndecidedError, HiddenPoleError):
        return True


def _tidied(formula: Expr) -> Expr:
    """The formula with the algebraic numbers in each product multiplied out."""

    def tidy(expr: Expr) -> Expr:
        number, rest = expr.as_independent(*formula.free_symbols, as_Add=False)
        return radsimp(number.expand()).expand() * rest

    expanded = formula.replace(lambda expr: expr.is_Add and expr.is_polynomial(), lambda expr: expr.expand())
    return expanded.replace(lambda expr: expr.is_Mul, tidy)


class _Sequence:
    """A recurrence that fixes each term from ``regular + order`` on, and before that each not ``given``."""

    def __init__(
        self,
        n: Symbol,
        operator: Sequence[Expr],
        rhs: Sequence[Side],
        regular: int,
        given: dict[int, Expr],
        hints: Sequence[Call],
    ) -> None:
        calls = [*hints, *(call for _, product in rhs for call in product)]
        parts = [*(c for c, _ in rhs), *(x for call in calls for x in (*call.arguments, *call.first))]
        reader = Reader((Dummy("k"), n), Tuple(*operator, *parts, *given.values()).free_symbols, spare=True)
        fractions = [reader.ring.fraction(coefficient) for coefficient in (*operator, S.One)]
        *self.operator, scale = cleared([fraction for fraction in fractions if fraction is not None])
        self.rhs = [
            (reader.read(c * reader.ring.expanded(scale)), tuple(call.read(reader) for call in calls))
            for c, calls in rhs
        ]
        self.reader, self.regular = reader, regular
        self.named = [call.read(reader).sequence for call in hints]
        self.relations: list[Poly] = []
        self.line = reader.orthant()
        point = Strip.over(self.line.fixed(_N, 0))
        self.values = {i: reader.read(expr).on(point) for i, expr in given.items()}

    def variants(self, numbers: dict[Symbol, Expr]) -> Iterator[_Sequence]:
        """The sequence itself, and with an operator that is free of the stand-ins for algebraic numbers.

        Taken as a parameter, sqrt(2) hides that z**2 - 2*sqrt(2)*z + 2 is a square.
        """
        yield self
        if len(self.operator) > 2:
            minimal = (self.reader.ring.fraction(minimal_polynomial(x, s)) for s, x in numbers.items())
            other = copy.copy(self)
            other.relations = [m.numerator for m in minimal if m and m.numerator.leading_coefficient() == 1]
            degree = math.prod(int(relation.total_degree()) for relation in other.relations)
            if other.relations and degree * (len(self.operator) - 1) <= _MOST_CONJUGATE_ORDER:
                yield other

    def formula(self, first: int) -> Expr | None:
        domain = self.line.raised(_N, first)
        try:
            pieces = [Piece(*found) for found in partition(domain, partial(self.on, first))]
            cases = Cases(self.reader, domain, pieces, None, self._hints)
        except (NoClosedForm, UndecidedError):
            return None
        return None if cases.branches[-1].formula is None else cases.expression(S.NaN)

    def _hints(self) -> Iterator[Expr]:
        """For a first-order sequence that ends at a zero of A_0, the formula for any such end."""
        is_first_order = len(self.operator) == 2 and self.operator[0]
        zeros = polynomials.integer_roots(self.operator[0], _N) if is_first_order else []
        if not (roots := [root for root in zeros if root >= self.regular]):
            return
        _, n, *_, end = self.reader.ring.ctx.gens()
        trailing = self.operator[0]
        for root in roots:
            while not trailing % (n - root):
                trailing = trailing / (n - root) * (n - root + roots[0] - end)
        general = copy.copy(self)
        general.operator = [trailing, self.operator[1]]
        general.values = {i: value for i, value in self.values.items() if i <= self.regular}
        if (formula := general.formula(self.regular)) is not None:
            yield formula.xreplace({self.reader.parameters[-1]: S(roots[0])})

    def on(self, first: int, cone: Cone) -> Value:
        n = cone.images[_N]
        if not cone.free:
            return self._value(int(n.constant))
        # Zero coefficients at the low end only shift the recurrence.
        lowest = next(i for i, coefficient in enumerate(self.operator) if coefficient)
        cone.holds(n - self.regular - lowest)
        shifted = [polynomials.shift(coefficient, _N, -lowest) for coefficient in self.operator[lowest:]]
        operator, (weights,) = common_operator([shifted], _N, int(n.slopes[_N]), self.relations)
        rhs = [
            term.scaled(substitute(weight.factored(), cone.images))
            for j, weight in enumerate(weights)
            for term in self._right_side(cone.translated(_N, j - lowest))
        ]
        local = [compose(coefficient, cone.images)[0] for coefficient in operator]

        def value(t: int) -> list[Term]:
            return _finite(self._value(int(n.slopes[_N] * t + n.constant)))

        if n == cone.variable(_N):
            return NamingSolver(local, collect(rhs), _N, cone, value, first, self.named).solve()
        return Solver(local, collect(rhs), _N, cone, value).solve()

    def _right_side(self, cone: Cone) -> list[Term]:
        one, terms = Factored(self.reader.ring.ctx), []
        for coefficient, named in self.rhs:
            product = Term(one, {}, {}, named).substitute(cone.images)
            terms += [term * product for term in _finite(coefficient.on(Strip.over(cone)))]
        return terms

    def _value(self, index: int) -> Value:
        order = len(self.operator) - 1
        for i in range(min(self.values, default=index) if order else index, index + 1):
            if i not in self.values:
                *lower, leading = (Factored.of(polynomials.at(a, _N, i - order)) for a in self.operator)
                terms = self._right_side(self.line.fixed(_N, i - order))
                for j, a in enumerate(lower):
                    terms += [term.scaled(-a) for term in _finite(self.values[i - order + j] if a else [])]
                self.values[i] = collect(term.scaled(leading**-1) for term in terms)
        return self.values[index]


def _finite(value: Value) -> list[Term]:
    if isinstance(value, Singular):
        raise UndecidedError("the sequence is undefined")
    return value
