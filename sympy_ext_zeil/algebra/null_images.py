"""The null vector of an m x (m + 1) matrix of polynomials modulo a prime, from numerical solutions.

On a line parallel to the first axis, the solutions at a few points give the vector up to a constant. With
the first variable fixed, the same problem has one variable less. Its answer gives that constant for every
line, and tells which monomials in the other variables occur (Zippel 1979). So the work follows the size of
the vector, and not that of the minors, which are often nearly all common factor.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice, repeat
from operator import mul
from random import Random

from ..runtime.budget import checkpoint, require
from .backend import IntegerMatrix, ModularMatrix, ModularPoly, Poly, Residue
from .modular import UnluckyError
from .null_vector import degrees_on_a_line

Monomial = tuple[int, ...]
# About this many products make one call of FLINT, between two looks at the clock.
_PRODUCTS_AT_ONCE = 10**8
_MOST_LINES_AT_ONCE = 32


class Images:
    """The null vector whose last entry is not 0, in the given variables. The first prime fixes its shape."""

    def __init__(self, rows: Sequence[Sequence[Poly]], variables: Sequence[int], random: Random, prime: int):
        x, *others = variables
        self._size, self._random, self._start = len(rows), random, random.randrange(2**16, 2**20)
        point = {v: random.randrange(2**20) for v in others}
        self._degrees = degrees_on_a_line(rows, x, point, prime)
        if not self._degrees or self._degrees[-1] < 0:
            raise UnluckyError
        self._length = self._points = max(self._degrees) + 1
        while len(self._conditions()) <= self._degrees[-1]:
            self._points += 1
        entries = [*(entry for row in rows for entry in row[:-1]), *(-row[-1] for row in rows)]
        self._monomials, self._tables = _tabulated(entries, x, others)
        self._inner = None
        if others:
            fixed = [[entry.subs({x: self._start}) for entry in row] for row in rows]
            self._inner = Images(fixed, others, random, prime)
        self._support: list[Monomial] = []

    def image(self, prime: int) -> tuple[list[Monomial], list[Residue]]:
        """Monomials, and for each in turn its coefficients in the entries. Their scale is arbitrary."""
        width = self._size + 1
        monomials, inner = self._inner.image(prime) if self._inner else ([()], [Residue(1, prime)] * width)
        by_monomial = {m: inner[i * width : (i + 1) * width] for i, m in enumerate(monomials)}
        self._support = self._support or [m for m, column in by_monomial.items() if any(column)]
        require("max_terms", len(self._support) * self._length, "the number of terms of a null vector")
        # The lines run through the powers of one point. One more than needed shows a missing monomial.
        base = [self._random.randrange(1, prime) for _ in monomials[0]]
        nodes, count = _values(self._support, base, prime), len(self._support) + 1
        scales = _power_sums([by_monomial[m][-1] for m in self._support], nodes, count + 1, prime)[1:]
        while (lines := self._lines(_values(self._monomials, base, prime), scales, prime)) is None:
            if self._points > 2 * self._length + 2:
                raise UnluckyError
            self._points += 1 + self._points // 8
        return [(j, *m) for m in self._support for j in range(self._length)], _across(lines, nodes, prime)

    def _conditions(self) -> list[tuple[int, int]]:
        """Each (entry, t) for which x**t times that entry has too low a degree to fill all the points."""
        entries = [(i, degree) for i, degree in enumerate(self._degrees[:-1]) if degree >= 0]
        fixed = [(i, t) for i, degree in entries for t in range(self._points - 1 - degree)]
        return fixed if entries else [(0, 0)] * (self._degrees[-1] + 1)

    def _lines(self, steps: list[Residue], scales: list[Residue], prime: int) -> list[list[Residue]] | None:
        """The coefficients on each line. None if the points are too few to fix a denominator."""
        height = max(table.ncols() for table in self._tables)
        line = _Line(self._start, self._points, self._length, self._degrees[-1], height, prime)
        tables = [(ModularMatrix(table, prime), line.powers(table.ncols())) for table in self._tables]
        size, conditions, square = self._size, self._conditions(), self._size**2
        at_once = max(1, min(_MOST_LINES_AT_ONCE, _PRODUCTS_AT_ONCE // (len(steps) * height)))
        rows, lines = islice(_powers(steps, prime), 1, None), list[list[Residue]]()
        for low in range(0, len(scales), at_once):
            block = ModularMatrix([next(rows) for _ in scales[low : low + at_once]], prime)
            values = zip(*(_entries(block * table * powers) for table, powers in tables))
            for scale in scales[low : low + at_once]:
                checkpoint()
                solutions: list[Residue] = []
                for _, at in zip(range(self._points), values):
                    left = ModularMatrix(size, size, at[:square], prime)
                    solutions += left.solve(ModularMatrix(size, 1, at[square:], prime)).entries()
                    solutions.append(line.one)
                ratios = ModularMatrix(self._points, size + 1, solutions, prime)
                if (coefficients := line.polynomials(ratios, conditions, scale)) is None:
                    return None
                lines.append(coefficients)
        return lines


class _Line:
    """Polynomials from their ratios to the last one, at consecutive integers."""

    def __init__(self, start: int, points: int, length: int, degree: int, height: int, prime: int) -> None:
        self.one, self._prime, self._degree, self._length = Residue(1, prime), prime, degree, length
        powers = _powers([Residue(start + j, prime) for j in range(points)], prime)
        self._rows = [next(powers) for _ in range(max(height, points + degree))]
        self._made: dict[int, ModularMatrix] = {}
        # With these weights, the values of a polynomial of degree below points - 1 add up to 0.
        weights = [Residue((-1) ** j * math.comb(points - 1, j), prime) for j in range(points)]
        self._moments = ModularMatrix([list(map(mul, row, weights)) for row in self._rows], prime)
        self._fit = ModularMatrix([row[:length] for row in self._rows[:length]], prime).transpose().inv()

    def powers(self, count: int) -> ModularMatrix:
        if count not in self._made:
            self._made[count] = ModularMatrix(self._rows[:count], self._prime)
        return self._made[count]

    def polynomials(
        self, ratios: ModularMatrix, conditions: Sequence[tuple[int, int]], scale: Residue
    ) -> list[Residue] | None:
        """Their coefficients, power by power, if the last one is ``scale`` at the first point."""
        width, count = ratios.ncols(), self._degree + 1
        moments = (self._moments * ratios).entries()
        hankel = [moments[t * width + i : (t + count) * width : width] for i, t in conditions]
        basis, nullity = ModularMatrix(hankel, self._prime).nullspace()
        if nullity != 1:
            if nullity:
                return None
            raise UnluckyError
        last = (
            ModularMatrix(1, count, [basis[j, 0] for j in range(count)], self._prime) * self.powers(count)
        ).entries()
        spread, scale = ModularMatrix(self._length, ratios.nrows(), self._prime), scale / last[0]
        for j in range(self._length):
            spread[j, j] = last[j] * scale
        return _entries(self._fit * (spread * ratios))


def _entries(matrix: ModularMatrix) -> list[Residue]:
    checkpoint()
    return list(matrix.entries())


def _tabulated(
    polys: Sequence[Poly], x: int, others: Sequence[int]
) -> tuple[list[Monomial], list[IntegerMatrix]]:
    """The monomials in the other variables, and for each polynomial its coefficients by these and by x."""
    places: dict[Monomial, int] = {(0,) * len(others): 0}
    positions = []
    for poly in polys:
        checkpoint()
        exponents = [list(map(int, column)) for column in zip(*poly.monoms())]
        keys = zip(*(exponents[v] for v in others)) if poly and others else repeat((), len(poly))
        positions.append(
            ([places.setdefault(key, len(places)) for key in keys], exponents[x] if poly else [])
        )
    tables = []
    for poly, position in zip(polys, positions):
        checkpoint()
        tables.append(table := IntegerMatrix(len(places), max(position[1], default=0) + 1))
        for place, coefficient in zip(zip(*position), poly.coeffs()):
            table[place] = coefficient
    return list(places), tables


def _values(monomials: Sequence[Monomial], point: Sequence[int], prime: int) -> list[Residue]:
    coordinates = [Residue(value, prime) for value in point]
    return [math.prod(map(pow, coordinates, monomial), start=Residue(1, prime)) for monomial in monomials]


def _powers(values: Sequence[Residue], prime: int) -> Iterator[list[Residue]]:
    ones = [Residue(1, prime)] * len(values)
    return accumulate(repeat(values), lambda row, step: list(map(mul, row, step)), initial=ones)


def _power_sums(
    weights: Sequence[Residue], nodes: Sequence[Residue], count: int, prime: int
) -> list[Residue]:
    """``sum(weight * node**j)`` for each j below the count: the series of a sum of partial fractions."""
    top, bottom = ModularPoly([], prime), ModularPoly([1], prime)
    for weight, node in zip(weights, nodes):
        factor = ModularPoly([1, -node], prime)
        top, bottom = top * factor + bottom * weight, bottom * factor
    series = top.mul_low(bottom.inverse_series_trunc(count), count)
    return [series[j] for j in range(count)]


def _across(lines: Sequence[list[Residue]], nodes: Sequence[Residue], prime: int) -> list[Residue]:
    """The coefficients c with ``lines[j] == sum(c[i] * nodes[i]**(j + 1))``. There is one line to spare."""
    factors = [ModularPoly([-node, 1], prime) for node in nodes]
    master = math.prod(factors, start=ModularPoly([1], prime))
    values = ModularMatrix(len(lines), len(lines[0]), list(chain.from_iterable(lines)), prime)
    if any((ModularMatrix([master.coeffs()], prime) * values).entries()):
        raise UnluckyError
    slope, zero, found = master.derivative(), Residue(0, prime), list[Residue]()
    at_once = max(1, _PRODUCTS_AT_ONCE // (len(lines) * len(lines[0])))
    for low in range(0, len(nodes), at_once):
        pairs = zip(factors[low : low + at_once], nodes[low:])
        inverse = [
            [*(master // factor * (1 / (node * slope(node)))).coeffs(), zero] for factor, node in pairs
        ]
        found += _entries(ModularMatrix(inverse, prime) * values)
    return found
