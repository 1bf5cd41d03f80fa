"""How the index n acts on a recurrence's coefficients. The first generator of their ring tells which way.

It is n itself, for a shift, or a `QPower`, for coefficients in q**n and a q-shift.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from sympy import Expr, Symbol

from ..algebra import polynomials
from ..algebra.actions import Action, QShift, Shift
from ..algebra.backend import Poly
from ..algebra.factored import Factored, Part
from ..algebra.ring import Ring
from ..terms.q.base import factored
from ..terms.q.powers import written
from ..terms.q.ring import QRing
from ..terms.q.spelling import is_q
from ..terms.zeros import integer_roots, vanishes


class Axis:
    """The index n of a recurrence whose coefficients are polynomials in n."""

    action: Action = Shift(0)

    def __init__(self, ring: Ring) -> None:
        self.ring = ring

    @property
    def n(self) -> Symbol:
        return self.ring.generators[0]

    def moved(self, poly: Poly, slope: int, offset: int) -> Part:
        """The polynomial at ``slope*n + offset``, as a nonzero constant times a polynomial."""
        n, *parameters = self.ring.ctx.gens()
        moved = poly.compose(slope * n + offset, *parameters) if slope else polynomials.at(poly, 0, offset)
        return Factored(self.ring.ctx), moved

    def moved_operator(
        self, operator: Sequence[Poly], slope: int, offset: int
    ) -> tuple[Factored, list[Poly]]:
        """`moved` for several polynomials, with one constant for all."""
        parts = [self.moved(poly, slope, offset) for poly in operator]
        scale = parts[max(range(len(parts)), key=lambda i: polynomials.degree(operator[i], 0))][0]
        return scale, [(own / scale).expand(poly) for own, poly in parts]

    def written(self, poly: Poly) -> Expr:
        """The polynomial as a factored expression."""
        return self.ring.factored(Factored.of(poly))

    def zeros(self, poly: Poly, start: int) -> list[int]:
        return integer_roots(self.ring, poly, start)


class QAxis(Axis):
    """The index n of a recurrence whose coefficients are polynomials in q**n."""

    action: QShift

    def __init__(self, ring: Ring) -> None:
        super().__init__(ring)
        self.action = QRing(ring.generators).action(0)

    @property
    def n(self) -> Symbol:
        return self.ring.generators[0].args[1]

    def moved(self, poly: Poly, slope: int, offset: int) -> Part:
        scale, poly = self.action.scaled(poly, offset)
        x, *parameters = self.ring.ctx.gens()
        return scale, poly if slope == 1 else poly.compose(x**slope, *parameters)

    def written(self, poly: Poly) -> Expr:
        return written(self.ring, factored(poly))

    def zeros(self, poly: Poly, start: int) -> list[int]:
        """A sum can vanish only where two of its terms have the same valuation."""
        orders = [(i, self.action.valuation(c)) for i, c in enumerate(polynomials.coefficients(poly, 0)) if c]
        weight = self.action.weight
        ties = (divmod(a - b, (j - i) * weight) for (i, a), (j, b) in combinations(orders, 2))
        heights = {
            n: sorted(order + i * n * weight for i, order in orders)
            for n in {n for n, rest in ties if not rest}
        }
        possible = sorted(n for n, (least, second, *_) in heights.items() if least == second and n >= start)
        return [n for n in possible if vanishes(self.ring, self.moved(poly, 0, n)[1])]


def axis_of(ring: Ring) -> Axis:
    return QAxis(ring) if is_q(ring) else Axis(ring)


def integer_zeros(ring: Ring, poly: Poly, start: int) -> list[int]:
    """The integers from ``start`` on at which a nonzero polynomial in n or in q**n vanishes, ascending."""
    return axis_of(ring).zeros(poly, start)
