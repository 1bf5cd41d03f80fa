"""The null vector of an m x (m + 1) matrix of polynomials modulo a prime, from its values on a grid of lines.

On a line parallel to the first axis, `null_lines` gives the vector up to a constant. With the first variable
fixed, the same problem has one variable less. Its answer gives that constant for every line, and tells which
monomials in the other variables occur (Zippel 1979). So the work follows the size of the vector, and not that
of the minors, which are often nearly all common factor.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat
from random import Random

from ..runtime.budget import checkpoint, require
from ..runtime.workers import spread
from .backend import ModularMatrix, ModularPoly, Poly, Residue
from .grids import Grid, Monomial, evaluations
from .modular import UnluckyError
from .null_lines import Tabulated, VectorShape, on_lines, taylor_shift
from .null_vector import degrees_on_a_line


class Images:
    """The null vector whose last entry is not 0, in the given variables. The first prime fixes its shape."""

    def __init__(self, rows: Sequence[Sequence[Poly]], variables: Sequence[int], random: Random, prime: int):
        x, *others = variables
        self._random, self._shape = random, _shape(rows, x, others, random, prime)
        self.length = self._shape.length
        self._matrix, self._inner = _tabulated(rows, x, others), None
        if others:
            fixed = [[entry.subs({x: self._shape.start}) for entry in row] for row in rows]
            self._inner = Images(fixed, others, random, prime)
        self._support: list[Monomial] = []

    def image(self, prime: int) -> dict[Monomial, list[int]]:
        """For each monomial in the other variables, the ``length`` coefficients of each entry in turn.

        Their common scale is arbitrary.
        """
        scale = self._at_start(prime)
        require("max_terms", len(self._grid) * self.length, "the number of terms of a null vector")
        axes = self._grid.random_axes(self._random, prime)
        # One line more than needed shows a missing monomial.
        points = [*self._grid.points(axes), tuple(self._random.randrange(prime) for _ in axes)]
        lines = list(zip(points, map(int, evaluations(scale, points, prime))))
        vectors = spread(on_lines, (self._matrix, self._shape, prime), lines)
        if None in vectors:
            raise UnluckyError
        *values, spare = (ModularPoly(vector, prime) for vector in vectors if vector is not None)
        found = self._grid.interpolated(values, axes, prime)
        if next(evaluations({m: found[m] for m in self._support}, points[-1:], prime)) != spare:
            raise UnluckyError
        back = taylor_shift(self.length, -self._shape.start, prime)
        return {monomial: self._shifted(found[monomial], back) for monomial in self._support}

    def _at_start(self, prime: int) -> dict[Monomial, Residue]:
        """The last entry with the first variable fixed. The first call also learns which monomials occur."""
        columns: dict[Monomial, list[int]] = {(): [1]}
        if self._inner:
            length, image = self._inner.length, self._inner.image(prime)
            columns = {(j, *m): values[j::length] for m, values in image.items() for j in range(length)}
        if not self._support:
            self._support = [monomial for monomial, column in columns.items() if any(column)]
            self._grid = Grid(self._support)
        return {monomial: Residue(columns[monomial][-1], prime) for monomial in self._support}

    def _shifted(self, packed: ModularPoly, shift: ModularMatrix) -> list[int]:
        checkpoint()
        width, prime = self._matrix.size + 1, packed.modulus()
        padded = packed.coeffs() + [Residue(0, prime)] * (width * self.length - packed.length())
        return list(map(int, (ModularMatrix(width, self.length, padded, prime) * shift).entries()))


def _shape(
    rows: Sequence[Sequence[Poly]], x: int, others: Sequence[int], random: Random, prime: int
) -> VectorShape:
    """The degrees on a random line, and a precision that fixes the vector there with a condition to spare."""
    point: dict[str | int, int] = {v: random.randrange(2**20) for v in others}
    line = [[entry.subs(point) for entry in row] for row in rows]
    degrees = degrees_on_a_line(line, x, {}, prime)
    if not degrees or degrees[-1] < 0:
        raise UnluckyError
    shape = VectorShape(random.randrange(2**16, 2**20), degrees, max(degrees) + 2)
    while 0 < sum(len(powers) for _, powers in shape.conditions()) <= degrees[-1]:
        shape = shape._replace(precision=shape.precision + 1)
    matrix = _tabulated(line, x, [])
    while next(on_lines(matrix, shape, prime, [((), 1)])) is None:
        checkpoint()
        if shape.precision > 2 * shape.length + 2:
            raise UnluckyError
        shape = shape._replace(precision=shape.precision + 1 + shape.precision // 8)
    return shape


def _tabulated(rows: Sequence[Sequence[Poly]], x: int, others: Sequence[int]) -> Tabulated:
    entries = [entry for row in rows for entry in row]
    count, blocks = len(entries), dict[Monomial, list[int]]()
    for i, entry in enumerate(entries):
        checkpoint()
        if not entry:
            continue
        exponents = list(zip(*entry.monoms()))
        keys = zip(*(map(int, exponents[v]) for v in others)) if others else repeat(())
        for key, power, coefficient in zip(keys, map(int, exponents[x]), map(int, entry.coeffs())):
            block = blocks.setdefault(key, [])
            if len(block) <= power * count:
                block += [0] * ((power + 1) * count - len(block))
            block[power * count + i] = coefficient
    return Tabulated(len(rows), max(map(len, blocks.values())) // count, blocks)
