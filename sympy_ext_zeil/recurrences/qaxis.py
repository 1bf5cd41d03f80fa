"""Coefficients that are polynomials in q**n."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations, islice, zip_longest

from sympy import Expr, Symbol

from ..algebra import ore, polynomials
from ..algebra.actions import QShift, Shift
from ..algebra.backend import Poly
from ..algebra.factored import Part
from ..algebra.fraction import Frac, cleared
from ..algebra.nullspace import nullspace
from ..algebra.ring import Ring
from ..runtime.errors import NotHypergeometricError, UndecidedError
from ..terms.constants import Field
from ..terms.q.base import factored
from ..terms.q.letters import Letters
from ..terms.q.powers import written
from ..terms.q.spelling import is_q
from ..terms.q.survey import letters_for
from .axis import Axis, Operator, axis_of

# Beside q**n, a recurrence in n is tried up to this much higher an order with constant coefficients.
_MOST_EXTRA_ORDER = 10


class QAxis(Axis):
    action: QShift

    def __init__(self, ring: Ring) -> None:
        super().__init__(ring)
        self.action = Letters(ring.generators).action(0)

    @property
    def n(self) -> Symbol:
        return self.ring.generators[0].args[1]

    def moved(self, poly: Poly, slope: int, offset: int) -> Part:
        scale, poly = self.action.scaled(poly, offset)
        x, *parameters = self.ring.ctx.gens()
        return scale, poly if slope == 1 else poly.compose(x**slope, *parameters)

    def written(self, poly: Poly) -> Expr:
        return written(self.ring, factored(poly))

    def possible_zeros(self, poly: Poly) -> set[int]:
        """A sum can vanish only where two of its terms have the same valuation."""
        orders = [(i, self.action.valuation(c)) for i, c in enumerate(polynomials.coefficients(poly, 0)) if c]
        weight = self.action.weight
        ties = (divmod(a - b, (j - i) * weight) for (i, a), (j, b) in combinations(orders, 2))
        heights = {
            n: sorted(order + i * n * weight for i, order in orders)
            for n in {n for n, rest in ties if not rest}
        }
        return {n for n, (least, second, *_) in heights.items() if least == second}


def joined(operators: Sequence[Operator]) -> tuple[Field, list[list[Poly]]]:
    """In a base that has the base of each as a power."""
    constants = [generator for ring, _ in operators for generator in ring.generators[1:]]
    bases = [ring.generators[0].args[0] for ring, _ in operators if is_q(ring)]
    try:
        letters = letters_for(constants, [axis_of(operators[0][0]).n], bases)
    except NotHypergeometricError as error:
        raise UndecidedError(f"two recurrences cannot be combined: {error}") from None
    return Field(letters.generators), [embedded(letters, *operator) for operator in operators]


def embedded(letters: Letters, ring: Ring, operator: Sequence[Poly], variable: int = 0) -> list[Poly]:
    """With q**n as the given variable."""
    x = Frac(letters.ctx.gen(variable))
    if is_q(ring):
        base = letters.constant(ring.generators[0].args[0])
        x **= letters.action(0).steps_in(base.numerator, base.denominator)
    else:
        operator = _with_constant_coefficients(ring, operator)
    images, zero = [x, *map(letters.constant, ring.generators[1:])], Frac.constant(letters.ctx, 0)

    def image(poly: Poly) -> Frac:
        if all(value.denominator.is_one() for value in images):
            return Frac(poly.compose(*(value.numerator for value in images), ctx=letters.ctx))
        terms = (
            math.prod(map(pow, images, map(int, monomial)), start=Frac.constant(letters.ctx, number))
            for monomial, number in poly.terms()
        )
        return sum(terms, zero)

    return cleared([image(poly) for poly in operator])


def _with_constant_coefficients(ring: Ring, operator: Sequence[Poly]) -> Sequence[Poly]:
    """A left multiple. It holds past the last zero of the leading coefficient."""
    if all(polynomials.degree(poly, 0) < 1 for poly in operator):
        return operator
    remainders = ore.Operator.of(Shift(0), operator).remainders()
    columns = list(islice(remainders, len(operator) + _MOST_EXTRA_ORDER))
    entries = ([polynomials.coefficients(poly, 0) for poly in cleared(row)] for row in zip(*columns))
    rows = [row for group in entries for row in zip_longest(*group, fillvalue=ring.ctx.constant(0))]
    for vector in nullspace(ring.ctx, rows, len(columns)):
        return vector[: max(i for i, entry in enumerate(vector) if entry) + 1]
    n = ring.generators[0]
    raise UndecidedError(f"no recurrence is known for a sequence with coefficients in both {n} and q**{n}")
