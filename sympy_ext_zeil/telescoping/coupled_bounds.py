"""What a rational solution of a coupled system can look like: its denominators and its degrees.

A bound that is too small hides a relation, and so costs a higher order. It never makes a false one.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from ..algebra import polynomials
from ..algebra.backend import Poly
from ..algebra.factored import Factor, Factored, group_shifts
from ..algebra.fraction import Frac
from ..runtime import budget

Matrix = Sequence[Sequence[Frac]]
# The order of the pole at each factor, negative for a zero; None for the function 0.
_Poles = dict[Factor, int] | None


class Bounds:
    """Bounds on a rational g with ``σ(g) * matrix - g == u``, or with ``g' + g * matrix == u``.

    The right side u is a constant combination of the rows of ``rights``.
    """

    def __init__(self, matrix: Matrix, variable: int) -> None:
        self.matrix, self.variable, self.size = matrix, variable, len(matrix)
        self._factors: dict[str, dict[Factor, int]] = {}

    def shift_denominators(self, rights: Matrix) -> list[Factored]:
        """Abramov's bound, for each component: a pole must be inherited both from below and from above."""
        own = [self._highest(column) for column in zip(*rights)]
        tables: list[Sequence[_Poles]] = [*self._forward, *self._backward, own]
        factors = {factor for row in tables for poles in row for factor in poles or ()}
        powers: list[dict[Factor, int]] = [{} for _ in range(self.size)]
        for base, members in group_shifts(factors, self.variable).items():
            budget.require("max_shift", max(members) - min(members), "the shift between two factors")
            run = [base.shift(self.variable, h) for h in range(min(members) - 1, max(members) + 1)]
            for factor, below, above in zip(run, self._upwards(run, own), self._downwards(run, own)):
                for j in range(self.size):
                    powers[j][factor] = min(below[j], above[j])
        return [Factored(self.matrix[0][0].ctx, 1, p) for p in powers]

    def _upwards(self, run: Sequence[Factor], own: Sequence[dict[Factor, int]]) -> list[list[int]]:
        """The orders of the poles along a run of shifted factors, by ``g = σ(g) * matrix - u``."""
        orders = [[0] * self.size]
        for factor in run[1:]:
            inherited = _through(orders[-1], self._forward, factor)
            orders.append([max(x, poles.get(factor, 0)) for x, poles in zip(inherited, own)])
        return orders

    def _downwards(self, run: Sequence[Factor], own: Sequence[dict[Factor, int]]) -> list[list[int]]:
        """The orders of the poles along a run of shifted factors, by ``σ(g) = (g + u) / matrix``."""
        orders = [[0] * self.size]
        for factor in reversed(run[1:]):
            total = [max(x, poles.get(factor, 0)) for x, poles in zip(orders[-1], own)]
            orders.append(_through(total, self._backward, factor))
        return orders[::-1]

    def derivative_denominators(self, rights: Matrix) -> list[Factored]:
        """A denominator for each component, from the poles of the right side and of the matrix."""
        right = self._highest([entry for row in rights for entry in row])
        own = self._highest([entry for row in self.matrix for entry in row])
        powers = {factor: right.get(factor, 0) + own.get(factor, 0) for factor in right | own}
        return [Factored(self.matrix[0][0].ctx, 1, powers)] * self.size

    def degrees(self, rights: Matrix) -> list[int]:
        """The degree of each component at infinity. A block passes its degree on to its dependants."""
        found: dict[int, int] = {}
        for block in self._blocks:
            sizes = [self._degree(row[j]) for row in rights for j in block if row[j]]
            sizes += [
                d + self._degree(x) for i, d in found.items() for j in block if (x := self.matrix[i][j])
            ]
            found |= dict.fromkeys(block, max(sizes, default=0) + len(block) + 1)
        return [found[j] for j in range(self.size)]

    @cached_property
    def _blocks(self) -> list[list[int]]:
        """The strongly connected sets of components, each after all on which it depends."""
        feeding = [{j} | {i for i in range(self.size) if self.matrix[i][j]} for j in range(self.size)]
        for middle in range(self.size):
            for sources in feeding:
                if middle in sources:
                    sources |= feeding[middle]
        blocks: dict[frozenset[int], list[int]] = {}
        for j in sorted(range(self.size), key=lambda j: len(feeding[j])):
            blocks.setdefault(frozenset(feeding[j]), []).append(j)
        return list(blocks.values())

    def _degree(self, value: Frac) -> int:
        above, below = (polynomials.degree(p, self.variable) for p in (value.numerator, value.denominator))
        return above - below

    @cached_property
    def _forward(self) -> list[list[_Poles]]:
        return [list(map(self._poles, row)) for row in self.matrix]

    @cached_property
    def _backward(self) -> list[list[_Poles]]:
        return [list(map(self._poles, row)) for row in _inverse(self.matrix)]

    def _poles(self, value: Frac) -> _Poles:
        if not value:
            return None
        zeros = self._factored(value.numerator) if len(value.numerator) <= 200 else {}
        return {factor: -power for factor, power in zeros.items()} | self._factored(value.denominator)

    def _highest(self, values: Sequence[Frac]) -> dict[Factor, int]:
        highest: dict[Factor, int] = {}
        for value in values:
            for factor, power in self._factored(value.denominator).items():
                highest[factor] = max(power, highest.get(factor, 0))
        return highest

    def _factored(self, poly: Poly) -> dict[Factor, int]:
        if polynomials.degree(poly, self.variable) < 1:
            return {}
        if (key := str(poly)) not in self._factors:
            powers = Factored.of(poly).powers
            self._factors[key] = {f: power for f, power in powers.items() if f.degree(self.variable) > 0}
        return self._factors[key]


def _through(orders: Sequence[int], table: Sequence[Sequence[_Poles]], factor: Factor) -> list[int]:
    """The orders of the poles of a row vector times a matrix, at most."""
    return [
        max(
            (order + poles.get(factor, 0) for order, poles in zip(orders, column) if poles is not None),
            default=0,
        )
        for column in zip(*table)
    ]


def _inverse(matrix: Matrix) -> list[list[Frac]]:
    """The inverse, by Gauss-Jordan elimination. For a singular matrix any result is as good for a bound."""
    size, ctx = len(matrix), matrix[0][0].ctx
    rows = [[*row, *(Frac.constant(ctx, int(i == j)) for j in range(size))] for i, row in enumerate(matrix)]
    for j in range(size):
        candidates = (i for i in range(j, size) if rows[i][j])
        best = min(candidates, key=lambda i: sum(len(x.numerator) for x in rows[i]), default=None)
        if best is None:
            continue
        pivot, rows[best] = rows[best], rows[j]
        rows[j] = pivot = [x / pivot[j] if x else x for x in pivot]
        for i, row in enumerate(rows):
            if i != j and row[j]:
                budget.checkpoint()
                rows[i] = [x - row[j] * y if y else x for x, y in zip(row, pivot)]
    return [row[size:] for row in rows]
