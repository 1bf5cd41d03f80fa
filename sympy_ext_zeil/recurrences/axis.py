"""How the index n acts on a recurrence's coefficients. The first generator of their ring tells which way.

It is n itself, for a shift, or a `QPower`, for coefficients in q**n and a q-shift.
"""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr, Symbol

from ..algebra import polynomials
from ..algebra.actions import Action, Shift
from ..algebra.backend import Poly
from ..algebra.factored import Factored, Part
from ..algebra.ring import Ring
from ..terms.constants import Field
from ..terms.q.spelling import is_q
from ..terms.zeros import integer_roots, vanishes

Operator = tuple[Ring, Sequence[Poly]]


class Axis:
    """For polynomials in n."""

    action: Action = Shift(0)

    def __init__(self, ring: Ring) -> None:
        self.ring = ring

    @property
    def n(self) -> Symbol:
        return self.ring.generators[0]

    def moved(self, poly: Poly, slope: int, offset: int) -> Part:
        """At ``slope*n + offset``, as a constant that is not zero times a polynomial."""
        n, *parameters = self.ring.ctx.gens()
        moved = poly.compose(slope * n + offset, *parameters) if slope else polynomials.at(poly, 0, offset)
        return Factored(self.ring.ctx), moved

    def moved_operator(
        self, operator: Sequence[Poly], slope: int, offset: int
    ) -> tuple[Factored, list[Poly]]:
        """The same for several polynomials, with one constant."""
        parts = [self.moved(poly, slope, offset) for poly in operator]
        scale = parts[max(range(len(parts)), key=lambda i: polynomials.degree(operator[i], 0))][0]
        return scale, [(own / scale).expand(poly) for own, poly in parts]

    def written(self, poly: Poly) -> Expr:
        """Factored."""
        return self.ring.factored(Factored.of(poly))


def axis_of(ring: Ring) -> Axis:
    if not is_q(ring):
        return Axis(ring)
    from .qaxis import QAxis

    return QAxis(ring)


def integer_zeros(ring: Ring, poly: Poly, start: int) -> list[int]:
    """The integers from ``start`` on at which a nonzero polynomial in n or in q**n vanishes, ascending."""
    if not is_q(ring):
        return integer_roots(ring, poly, start)
    from .qaxis import QAxis

    axis = QAxis(ring)
    possible = sorted(n for n in axis.possible_zeros(poly) if n >= start)
    return [n for n in possible if vanishes(ring, axis.moved(poly, 0, n)[1])]


def joined(*operators: Operator) -> tuple[Field, list[list[Poly]]]:
    """The same operators in one ring, each up to a factor that is nowhere zero."""
    rings = [ring for ring, _ in operators]
    if any(map(is_q, rings)) and len({ring.generators for ring in rings}) > 1:
        from . import qaxis

        return qaxis.joined(operators)
    field = Field([generator for ring in rings for generator in ring.generators])
    return field, [[field.embed(ring, poly) for poly in polys] for ring, polys in operators]
