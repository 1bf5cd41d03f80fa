"""The solutions at a regular singular point, by Frobenius's method. Their exponents are exact."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...algebra.backend import Ball, BallMatrix, BallPoly, Rat
from ...numerics import balls
from ...recurrences.asymptotics import formal, roots, tower
from ...runtime import budget
from ...runtime.errors import UndecidedError
from .problem import ball, enclosed
from .step import Layers, OpenTerms, TaylorStep

#: An apparent singularity is recognised if its exponents stay below the order plus this.
_LARGEST_GAP = 40


class LocalSolution(NamedTuple):
    """The solution that begins with ``s**exponent * log(s)**logarithms / logarithms!``.

    Here x = point + h*s, for a step h. It has none of the first terms of the others.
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
            weights[i] = _taylor(poly, point, lowest + i)
    return formal.from_falling_factorials(weights)


def _taylor(poly: Sequence[Any], point: Any, index: int) -> Any:
    """One coefficient of the expansion of a polynomial at a point."""
    total = Rat(0)
    for j in reversed(range(index, len(poly))) if index >= 0 else ():
        total = total * point + poly[j] * math.comb(j, index)
    return total


def is_apparent(operator: Sequence[Sequence[Any]], point: Any) -> bool:
    """Whether all solutions are proved analytic at a singular point: as many power series as the order."""
    if (polynomial := indicial(operator, point)) is None:
        return False
    order = len(operator) - 1
    exponents = [e for e in range(order + _LARGEST_GAP) if tower.is_zero(_taylor(polynomial, Rat(e), 0))]
    if len(exponents) < order:
        return False
    lowest = roots.multiplicity(operator[-1], point) - order
    weights = [
        [_taylor(poly, point, lowest + i + j) for i, poly in enumerate(operator)]
        for j in range(exponents[-1] + 1)
    ]

    def image(power: int, rise: int) -> Any:
        return sum(weight * math.perm(power, i) for i, weight in enumerate(weights[rise]))

    for first in exponents:
        terms = {first: Rat(1)}
        for n in range(first + 1, exponents[-1] + 1):
            budget.checkpoint()
            excess = sum(image(m, n - m) * term for m, term in terms.items())
            if n not in exponents:
                terms[n] = -excess / image(n, 0)
            elif not tower.is_zero(excess):  # which would take a logarithm
                return False
    return True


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
            step.summed(ball(y.exponent), y.open_terms(), y.highest_logarithm, forced=False)
            for y in self.basis
        ]
        if not all(c.is_finite() for row in (*rows, taylor) for c in row):
            return [balls.unknown()] * len(rows)
        column = BallMatrix([[c] for c in taylor])
        return list(BallMatrix(rows).transpose().solve(column, nonstop=True).entries())
