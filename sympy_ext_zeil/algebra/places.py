"""How the solutions of a differential operator behave at the roots of a polynomial, or at infinity."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import mul

from ..runtime import budget
from . import polynomials
from .backend import Context, Poly
from .factored import Factor, Factored
from .fraction import Frac
from .tower import AlgebraicTower


@dataclass(frozen=True)
class Place:
    """The roots of an irreducible polynomial p in the variable x, or infinity, where p is 1/x."""

    factor: Factor | None
    variable: int = 0

    def leading(self, poly: Poly) -> tuple[int, Poly]:
        """The order to which a nonzero polynomial vanishes here, and what is left of it."""
        if self.factor is None:
            degree = polynomials.degree(poly, self.variable)
            return -degree, poly // poly.context().gen(self.variable) ** degree
        order = 0
        while (quotient := polynomials.exact_quotient(poly, self.factor.poly)) is not None:
            poly, order = quotient, order + 1
        return order, poly

    def order(self, value: Frac) -> int:
        """The order of the zero that a rational function has here; negative for a pole."""
        return self.leading(value.numerator)[0] - self.leading(value.denominator)[0]

    def uniformizer(self, ctx: Context) -> Frac:
        """The function p."""
        return Frac(ctx.gen(self.variable)) ** -1 if self.factor is None else Frac(self.factor.poly)

    def edge(self, operator: Sequence[Poly], slope: int, unknown: int = 1) -> tuple[int, Poly]:
        """An edge of the Newton polygon: what the operator does to p**s, or else to ``exp(s / p**slope)``.

        It returns by how much the order rises, and a polynomial in s whose roots make it rise by more. For
        slope 0 that is the indicial polynomial. The variable with the number ``unknown`` stands for s.
        """
        ctx, x = operator[0].context(), self.variable
        s, sign = ctx.gen(unknown), -1 if self.factor is None else 1
        leads = {i: self.leading(poly) for i, poly in enumerate(operator) if poly}
        least = min(order - i * (slope + sign) for i, (order, _) in leads.items())
        on_edge = {i: rest for i, (order, rest) in leads.items() if order - i * (slope + sign) == least}
        powers = [
            (-sign * slope * s) ** i if slope else polynomials.product(ctx, (sign * s - j for j in range(i)))
            for i in on_edge
        ]
        rows: Sequence[Sequence[Poly]] = [list(on_edge.values())]
        if self.factor is not None:
            weights = [rest * self.factor.poly.derivative(x) ** i for i, rest in on_edge.items()]
            rows = polynomials.coefficient_rows(
                AlgebraicTower({x: self.factor.poly}).proportional(weights), x
            )
        return least, polynomials.gcd([sum(map(mul, row, powers), s * 0) for row in rows])

    def least_order(self, operator: Sequence[Poly], rights: Sequence[Poly]) -> int | None:
        """A lower bound for the order of a solution that is not branched here, or None if only 0 is one."""
        rise, indicial = self.edge(operator, 0, self.variable)
        forced = (self.leading(right)[0] - rise for right in rights if right)
        return min([*polynomials.integer_roots(indicial, self.variable), *forced], default=None)


def lower_hull(heights: Mapping[int, Fraction | int]) -> Iterator[tuple[Fraction, list[int]]]:
    """The Newton polygon of the points ``(i, heights[i])``: each edge's slope, and the i that lie on it."""
    left = min(heights, default=0)
    while slopes := {i: Fraction(h - heights[left], i - left) for i, h in heights.items() if i > left}:
        slope = min(slopes.values())
        yield slope, (on_edge := [left, *sorted(i for i in slopes if slopes[i] == slope)])
        left = on_edge[-1]


def pole_bound(places: Iterable[Place], operator: Sequence[Poly], rights: Sequence[Poly]) -> Factored | None:
    """The product of each finite place's polynomial to its `Place.least_order`, if all have one."""
    powers = {}
    for place in places:
        if place.factor is None or (order := place.least_order(operator, rights)) is None:
            return None
        budget.require("max_degree", abs(order), "the order of a pole or zero of a solution")
        powers[place.factor] = order
    return Factored(operator[0].context(), 1, powers)
