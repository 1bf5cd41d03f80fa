"""A differential equation without parameters, in exact numbers that can be tested for zero and enclosed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Expr, Tuple
from sympy.core.function import AppliedUndef

from ...algebra import polynomials
from ...algebra.backend import Ball, BallPoly, DensePoly, Poly, Rat, arb, settings
from ...algebra.ring import Ring
from ...numerics import balls
from ...recurrences.asymptotics import roots, tower
from ...runtime.errors import UndecidedError, ZeilbergerError
from ...terms.constants import Field
from ..germ import Germ


class InitialValueProblem:
    """A germ with a polynomial right-hand side. Polynomials are lists of the numbers of a `RootField`.

    The ``points`` are those that `number` is to read. A caller that has numbers already passes their field.
    """

    def __init__(self, germ: Germ, points: Sequence[Expr], field: tower.RootField | None = None) -> None:
        assert germ.values is not None
        data = Tuple(*germ.ring.generators, germ.rhs, germ.point, *points, *germ.values.values())
        if unknowns := (data.free_symbols - {germ.x}) | data.atoms(AppliedUndef):
            names = ", ".join(sorted(map(str, unknowns)))
            raise ZeilbergerError(f"the function has no numerical value: put numbers in place of {names}")
        self.germ, self.values = germ, germ.values
        self._ring = Field(germ.ring.generators, [germ.rhs, germ.point, *points])
        self.field = field or tower.RootField(self._ring)
        self.operator = [self._coefficients(germ.ring, poly) for poly in germ.polynomials]
        self.start = self.number(germ.point)

    def number(self, point: Expr) -> Any:
        value = self._ring.read(point)
        return self.field.number(
            *(self.field.embed(self._ring, p) for p in (value.numerator, value.denominator))
        )

    def homogeneous(self) -> list[list[Any]]:
        """An operator that annihilates the function. A right-hand side raises its order."""
        if self.germ.rhs == 0:
            return self.operator
        rhs, zero = self._ring.read(self.germ.rhs).numerator, self._ring.ctx.constant(0)
        polys = [self._ring.embed(self.germ.ring, poly) for poly in self.germ.polynomials]
        # Mere differentiation removes a right-hand side too, and brings in none of its constants.
        is_known = all(
            i == 0 or self._ring.generators[i] in self.field.position for i in polynomials.variables_of(rhs)
        )
        for side in [rhs] if is_known else [zero + 1] * (polynomials.degree(rhs, 0) + 1):
            polys = [
                side * (poly.derivative(0) + below) - side.derivative(0) * poly
                for poly, below in zip([*polys, zero], [zero, *polys])
            ]
        return [self._coefficients(self._ring, poly) for poly in polys]

    def _coefficients(self, ring: Ring, poly: Poly) -> list[Any]:
        # Only the name of the variable may differ.
        renamed = Ring([self.field.generators[0], *ring.generators[1:]])
        found = [self.field.number(c) for c in polynomials.coefficients(self.field.embed(renamed, poly), 0)]
        while found and tower.is_zero(found[-1]):
            found.pop()
        return found

    def in_balls(self) -> tuple[list[BallPoly], BallPoly]:
        """The operator and the right-hand side at the working precision."""
        rhs = self._ring.read(self.germ.rhs)
        at = [Ball(0), *(balls.enclose(c, settings.prec) for c in self._ring.generators[1:])]
        top = [balls.evaluate(c, at) for c in polynomials.coefficients(rhs.numerator, 0)]
        return list(map(enclosed, self.operator)), BallPoly(top) * (1 / balls.evaluate(rhs.denominator, at))

    def singularities(self) -> list[Ball]:
        """Disjoint balls around the zeros of the leading coefficient, at the working precision."""
        leading = self.operator[-1]
        if all(isinstance(c, Rat) and c.q == 1 for c in leading):
            return balls.roots(DensePoly([c.p for c in leading]))
        bits = settings.prec
        with balls.precision(2 * bits):
            try:
                return list(enclosed(roots.squarefree(leading)).roots(arb(2) ** -bits, 8 * bits))
            except ValueError:
                raise UndecidedError("the singular points of the equation could not be told apart") from None


def ball(number: Any) -> Ball:
    """An exact number at the working precision."""
    return tower.ball(number, settings.prec)


def enclosed(poly: Sequence[Any]) -> BallPoly:
    return BallPoly([ball(c) for c in poly])
