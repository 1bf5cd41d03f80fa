"""The data that fix a function near a point: an equation, and the Taylor coefficients that it leaves open."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from sympy import Expr, S

from ..algebra import polynomials
from ..algebra.fraction import Frac, cleared
from ..runtime.errors import ZeilbergerError
from ..terms.constants import Field
from .linear import LinearEquation, SeriesSolution
from .local.expander import series_solution


class Germ(LinearEquation):
    """An equation with its initial values, as a function whose Taylor coefficients can be asked for."""

    def with_values(self, taylor: Callable[[int], Sequence[Expr]]) -> Germ:
        """``taylor(count)`` gives the first Taylor coefficients."""
        known = taylor(max(self.open_indices, default=-1) + 1)
        return replace(self, values={index: known[index] for index in self.open_indices})

    def expansion(self, count: int = 0) -> SeriesSolution:
        """All coefficients if the right-hand side is a polynomial, and otherwise the first ``count``."""
        if self.values is None:
            raise ZeilbergerError("the differential equation has no initial conditions")
        return series_solution(self, count)

    def taylor(self, count: int) -> list[Expr]:
        expansion = self.expansion(count)
        return [expansion.field.expression(expansion.series[n]) for n in range(count)]


def normalized(field: Field, operator: Sequence[Frac], rhs: Frac, point: Expr = S.Zero) -> Germ:
    """The equation with a rational right-hand side, cleared of denominators and common factors."""
    *polys, right = cleared([*operator, rhs])
    common = polynomials.gcd(polys)
    content = polynomials.gcd(polynomials.coefficients(common, 0))
    divisor = (common / content).gcd(right) * content
    if next(poly for poly in reversed(polys) if poly).leading_coefficient() < 0:
        divisor = -divisor
    side = field.factored(Frac(field.reduced(right), divisor).factored())
    return Germ.of(field, [poly / divisor for poly in polys], side, point)
