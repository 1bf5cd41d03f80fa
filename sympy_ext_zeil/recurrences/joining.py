"""Several recurrences in one ring, so that they can be added, multiplied and compared."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import islice

from ..algebra import ore, polynomials
from ..algebra.actions import Shift
from ..algebra.backend import Poly
from ..algebra.fraction import Frac, cleared
from ..algebra.nullspace import relations
from ..algebra.ring import Ring
from ..runtime.errors import NotHypergeometricError, UndecidedError
from ..terms.constants import Field
from ..terms.q.ring import QRing
from ..terms.q.spelling import is_q
from ..terms.q.survey import q_ring_for
from .axis import axis_of

# Beside q**n, a recurrence in n is tried up to this much higher an order with constant coefficients.
_MOST_EXTRA_ORDER = 10


def joined(*operators: tuple[Ring, Sequence[Poly]]) -> tuple[Field, list[list[Poly]]]:
    """The same operators in one ring, each up to a factor that is nowhere zero.

    If some have coefficients in q**n, the ring has a base of which each of their bases is a power.
    """
    rings = [ring for ring, _ in operators]
    if not any(map(is_q, rings)) or len({ring.generators for ring in rings}) == 1:
        field = Field([generator for ring in rings for generator in ring.generators])
        return field, [[field.embed(ring, poly) for poly in polys] for ring, polys in operators]
    constants = [generator for ring, _ in operators for generator in ring.generators[1:]]
    bases = [ring.generators[0].args[0] for ring, _ in operators if is_q(ring)]
    try:
        q_ring = q_ring_for(constants, [axis_of(operators[0][0]).n], bases)
    except NotHypergeometricError as error:
        raise UndecidedError(f"two recurrences cannot be combined: {error}") from None
    return Field(q_ring.generators), [embedded(q_ring, *operator) for operator in operators]


def embedded(q_ring: QRing, ring: Ring, operator: Sequence[Poly], variable: int = 0) -> list[Poly]:
    """The operator in a ring of q-terms, in which the given variable stands for q**n."""
    x = Frac(q_ring.ctx.gen(variable))
    if is_q(ring):
        base = q_ring.constant(ring.generators[0].args[0])
        x **= q_ring.action(0).steps_in(base.numerator, base.denominator)
    else:
        operator = _with_constant_coefficients(ring, operator)
    images, zero = [x, *map(q_ring.constant, ring.generators[1:])], Frac.constant(q_ring.ctx, 0)

    def image(poly: Poly) -> Frac:
        if all(value.denominator.is_one() for value in images):
            return Frac(poly.compose(*(value.numerator for value in images), ctx=q_ring.ctx))
        terms = (
            math.prod(map(pow, images, map(int, monomial)), start=Frac.constant(q_ring.ctx, number))
            for monomial, number in poly.terms()
        )
        return sum(terms, zero)

    return cleared([image(poly) for poly in operator])


def _with_constant_coefficients(ring: Ring, operator: Sequence[Poly]) -> Sequence[Poly]:
    """A left multiple that is free of n. It holds past the last zero of the leading coefficient."""
    if all(polynomials.degree(poly, 0) < 1 for poly in operator):
        return operator
    remainders = ore.Operator.of(Shift(0), operator).remainders()
    columns = list(islice(remainders, len(operator) + _MOST_EXTRA_ORDER))
    for vector in relations(ring.ctx, [cleared(row) for row in zip(*columns)], len(columns), [0]):
        return vector[: max(i for i, entry in enumerate(vector) if entry) + 1]
    n = ring.generators[0]
    raise UndecidedError(f"no recurrence is known for a sequence with coefficients in both {n} and q**{n}")
