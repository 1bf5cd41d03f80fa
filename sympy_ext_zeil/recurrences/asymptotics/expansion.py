"""The series of a formal solution, by Frobenius's method, in exact numbers or in balls."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ...algebra.backend import Rat
from ...runtime.budget import checkpoint
from . import truncated
from .formal import FormalSolution
from .truncated import Series

Convert = Callable[[Any], Any]


def series(solution: FormalSolution, length: int, convert: Convert = lambda x: x) -> list[list[Any]]:
    """Entry [k][d] is the coefficient of ``n**exponent * t**k * log(n)**d``.

    Each term is chosen to cancel the first of what the equation leaves of the earlier ones. Where its power
    of n starts solutions of its own, that takes more logarithms, and nothing of those solutions is added.
    """
    gap, depth = solution.scale.ramification, solution.depth
    width = solution.logarithms + 1 + sum(r for k, r in solution.resonances.items() if 0 < k < length)
    operator = solution.scale.operator(depth + length, convert)
    images = [_Image(solution, operator, k, width, convert) for k in range(min(gap, length))]
    residual: list[Series] = [[0] * length for _ in range(width)]
    # Until the end, logarithms are counted in log(n)**d/d!, which the derivative merely shifts.
    found = [[*[0] * solution.logarithms, convert(Rat(math.factorial(solution.logarithms)))]]
    for k in range(length):
        checkpoint()
        image = images[k % gap].take(depth, length - k)
        if k:
            left = [row[k] for row in residual[: len(found[-1])]]
            found.append(_cancelling(left, [row[0] for row in image], solution.resonances.get(k, 0)))
        for d, c in enumerate(found[k]):
            for e in range(d + 1) if type(c) is not int else ():
                residual[d - e][k:] = [r + c * h for r, h in zip(residual[d - e][k:], image[e])]
        if not k and all(entry == 0 for row in residual for entry in row):
            break
    return [[c / convert(Rat(math.factorial(d))) for d, c in enumerate(term)] for term in found]


def _cancelling(left: list[Any], indicial: list[Any], multiplicity: int) -> list[Any]:
    """Solve ``Σ indicial[e] * term[d + e] = -left[d]``, where ``indicial`` starts with so many zeros."""
    term: list[Any] = [0] * (len(left) + multiplicity)
    for d in reversed(range(len(left))):
        known = sum(indicial[e] * term[d + e] for e in range(multiplicity + 1, len(term) - d))
        term[d + multiplicity] = -(left[d] + known) / indicial[multiplicity]
    return term


class _Image:
    """What the equation makes of n**x, and its Taylor coefficients in x, as x falls by one at a time."""

    def __init__(
        self, solution: FormalSolution, operator: list[Series], k: int, width: int, convert: Convert
    ) -> None:
        self._gap = gap = solution.scale.ramification
        one, length = convert(Rat(1)), len(operator[0])
        x, count = convert(solution.root - Rat(k, gap)), length // gap + 1
        self._parts: list[list[Series]] = []
        for i, coefficient in enumerate(operator):
            power = truncated.spread(truncated.binomial(one, i, x, count), 0, gap, length)
            rows = [truncated.product(coefficient, power)]
            for e in range(1, width if i else 0):
                logarithm = [one * -((-i) ** j) / (j * e) for j in range(1, count)]
                rows.append(truncated.product(rows[-1], truncated.spread(logarithm, gap, gap, length)))
            self._parts.append(rows + [[0] * length for _ in range(width - len(rows))])

    def take(self, depth: int, count: int) -> list[Series]:
        """So many coefficients from t**depth on. Later calls may ask for no more."""
        total = [
            [sum(column[1:], column[0]) for column in zip(*(row[depth : depth + count] for row in rows))]
            for rows in zip(*self._parts)
        ]
        for i, rows in enumerate(self._parts[1:], 1):
            for row in rows:
                for k in range(self._gap, depth + count):
                    row[k] -= row[k - self._gap] if i == 1 else i * row[k - self._gap]
        return total
