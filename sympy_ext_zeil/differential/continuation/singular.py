"""The solutions at a regular singular point, by Frobenius's method. Their exponents are exact."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...algebra.backend import Ball, BallMatrix, BallPoly, Rat
from ...numerics import balls
from ...recurrences.asymptotics import formal, roots, tower
from ...runtime.errors import UndecidedError
from .problem import ball, enclosed
from .step import Layers, OpenTerms, TaylorStep


class LocalSolution(NamedTuple):
    """The solution that begins with ``s**exponent * log(s)**logarithms / logarithms!``, where x = point + h*s.

    It has none of the first terms of the others.
    """

    exponent: Any
    logarithms: int
    #: For each n >= 0 such that ``exponent + n`` is an exponent, its multiplicity.
    resonances: dict[int, int]

    @property
    def highest_logarithm(self) -> int:
        return self.logarithms + sum(self.resonances.values()) - self.resonances[0]

    def open_terms(self) -> OpenTerms:
        return {
            n: [Ball(int((n, k) == (0, self.logarithms))) for k in range(count)]
            for n, count in self.resonances.items()
        }

    def first_terms(self, step: TaylorStep, count: int) -> Layers:
        return step.first_terms(ball(self.exponent), self.open_terms(), self.highest_logarithm, count, False)


def indicial(operator: Sequence[Sequence[Any]], point: Any) -> list[Any] | None:
    """The indicial polynomial at a point, or None if Fuchs's criterion shows that to be irregular."""
    lowest, weights = roots.multiplicity(operator[-1], point) - (len(operator) - 1), {}
    for i, poly in enumerate(operator):
        if poly and lowest + i >= 0:
            if roots.multiplicity(poly, point) < lowest + i:
                return None
            weight = Rat(0)
            for j in reversed(range(lowest + i, len(poly))):
                weight = weight * point + poly[j] * math.comb(j, lowest + i)
            weights[i] = weight
    return formal.from_falling_factorials(weights)


class SingularPoint:
    """A homogeneous equation at one of its regular singular points, with a `basis` of solutions."""

    def __init__(self, field: tower.RootField, operator: Sequence[Sequence[Any]], point: Any) -> None:
        if (polynomial := indicial(operator, point)) is None:
            raise UndecidedError(f"{tower.expression(point)} is an irregular singular point of the equation")
        self._operator, self.point, self.indicial = operator, point, polynomial
        self._valuation = roots.multiplicity(operator[-1], point)
        field = tower.largest(field, [point])
        self.basis = [
            LocalSolution(exponent, k, resonances)
            for exponent, resonances in formal.exponents(field, polynomial, Rat(1))
            for k in range(resonances[0])
        ]

    def step(self, length: Ball) -> TaylorStep:
        operator = list(map(enclosed, self._operator))
        return TaylorStep(operator, BallPoly(), ball(self.point), length, self._valuation)

    def coordinates(self, step: TaylorStep, taylor: Sequence[Ball]) -> list[Ball]:
        """The multiples of the basis that make up the solution with these coefficients at the step's end."""
        rows = [
            step.summed(ball(y.exponent), y.open_terms(), y.highest_logarithm, forced=False) for y in self.basis
        ]
        if not all(c.is_finite() for row in (*rows, taylor) for c in row):
            return [balls.unknown()] * len(rows)
        column = BallMatrix([[c] for c in taylor])
        return list(BallMatrix(rows).transpose().solve(column, nonstop=True).entries())
