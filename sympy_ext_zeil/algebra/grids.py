"""Evaluation and interpolation of polynomials in several variables modulo a prime, one variable at a time.

A polynomial is a dict from exponents to coefficients. A coefficient may be a whole vector, packed into one
`ModularPoly`, so that each step is one call of FLINT. Workers load this module; see `runtime.workers`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from random import Random
from typing import TypeVar

from .backend import ModularPoly, Residue

Monomial = tuple[int, ...]
Point = tuple[int, ...]
Value = TypeVar("Value", Residue, ModularPoly)


def evaluations(terms: Mapping[Monomial, Value], points: Iterable[Point], prime: int) -> Iterator[Value]:
    """A nonempty polynomial at each point. Neighbours share the work on their common first coordinates."""
    if () in terms:
        yield from (terms[()] for _ in points)
        return
    exponents = {monomial[0] for monomial in terms}
    for first, group in groupby(points, itemgetter(0)):
        powers = {exponent: Residue(first, prime) ** exponent for exponent in exponents}
        fewer: dict[Monomial, Value] = {}
        for monomial, value in terms.items():
            rest, term = monomial[1:], value * powers[monomial[0]]
            fewer[rest] = fewer[rest] + term if rest in fewer else term
        yield from evaluations(fewer, (point[1:] for point in group), prime)


class NewtonGrid:
    """Points that determine a polynomial with given monomials, by Newton's interpolation along each axis.

    That works on any set of indices that has, with each one, all lower ones (Werner 1980). So there is a
    point for each divisor of a monomial, in the variables' highest powers of which all monomials are made.
    """

    def __init__(self, monomials: Sequence[Monomial]) -> None:
        self._strides = [math.gcd(*exponents) or 1 for exponents in zip(*monomials)]
        indices = {tuple(e // stride for e, stride in zip(m, self._strides)) for m in monomials}
        for axis in range(len(self._strides)):
            tops = {(index[:axis], index[axis + 1 :]): index[axis] for index in sorted(indices)}
            indices = {(*low, j, *high) for (low, high), top in tops.items() for j in range(top + 1)}
        self._indices = sorted(indices)

    def __len__(self) -> int:
        return len(self._indices)

    def random_axes(self, random: Random, prime: int) -> list[list[int]]:
        """For each variable, the values that it takes."""
        return [[random.randrange(prime) for _ in range(max(axis) + 1)] for axis in zip(*self._indices)]

    def points(self, axes: Sequence[Sequence[int]]) -> list[Point]:
        """The points, in the order that suits `evaluations`."""
        return [tuple(axis[j] for axis, j in zip(axes, index)) for index in self._indices]

    def interpolated(
        self, values: Iterable[ModularPoly], axes: Sequence[Sequence[int]], prime: int
    ) -> dict[Monomial, ModularPoly]:
        """The polynomial with these values at the `points`. Raises ZeroDivisionError if two coincide."""
        table = dict(zip(self._indices, values))
        nodes = [[Residue(x, prime) ** stride for x in axis] for axis, stride in zip(axes, self._strides)]
        for axis, x in enumerate(nodes):
            inverses = [[1 / (x[j] - x[i]) for i in range(j)] for j in range(len(x))]
            for fibre in self._fibres(axis):
                row = [table[index] for index in fibre]
                for i in range(len(row)):
                    for j in range(i + 1, len(row)):
                        row[j] = (row[j] - row[i]) * inverses[j][i]
                table.update(zip(fibre, row))
        # Only when all divided differences are taken can Newton's basis be multiplied out.
        for axis, x in enumerate(nodes):
            for fibre in self._fibres(axis):
                row = [table[index] for index in fibre]
                for i in reversed(range(len(row))):
                    for j in range(i, len(row) - 1):
                        row[j] -= row[j + 1] * x[i]
                table.update(zip(fibre, row))
        return {
            tuple(j * stride for j, stride in zip(index, self._strides)): value
            for index, value in table.items()
        }

    def _fibres(self, axis: int) -> Iterable[list[Monomial]]:
        """The indices, in ascending runs that differ along one axis only."""
        fibres: dict[Monomial, list[Monomial]] = {}
        for index in self._indices:
            fibres.setdefault(index[:axis] + index[axis + 1 :], []).append(index)
        return fibres.values()
