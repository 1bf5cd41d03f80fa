"""The null vector of an m x (m + 1) matrix of polynomials modulo a prime, from its values on a grid of lines.

On a line parallel to the first axis, `null_lines` gives the vector up to a constant. With the first variable
fixed, the same problem has one variable less. Its answer gives that constant for every line, and tells which
monomials in the other variables occur (Zippel 1979). So the work follows the size of the vector, and not that
of the minors, which are often nearly all common factor.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from random import Random

from ..runtime.budget import checkpoint, require
from ..runtime.workers import spread
from .backend import ModularMatrix, ModularPoly, Poly, Residue, context
from .grids import Monomial, NewtonGrid, evaluations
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
            fixed = [[entry.subs({x: self._shape.anchor}) for entry in row] for row in rows]
            self._inner = Images(fixed, others, random, prime)
        self._support: list[Monomial] = []

    def image(self, prime: int) -> dict[Monomial, list[int]]:
        """For each monomial in the other variables, the ``length`` coefficients of each entry in turn.

        Their common scale is arbitrary.
        """
        scale = self._at_anchor(prime)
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
        back = taylor_shift(self.length, -self._shape.origin, prime)
        return {monomial: self._shifted(found[monomial], back) for monomial in self._support}

    def _at_anchor(self, prime: int) -> dict[Monomial, Residue]:
        """The last entry with the first variable fixed. The first call also learns which monomials occur."""
        columns: dict[Monomial, list[int]] = {(): [1]}
        if self._inner:
            length, image = self._inner.length, self._inner.image(prime)
            columns = {(j, *m): values[j::length] for m, values in image.items() for j in range(length)}
        if not self._support:
            self._support = [monomial for monomial, column in columns.items() if any(column)]
            self._grid = NewtonGrid(self._support)
        return {monomial: Residue(columns[monomial][-1], prime) for monomial in self._support}

    def _shifted(self, packed: ModularPoly, shift: ModularMatrix) -> list[int]:
        checkpoint()
        width, prime = self._matrix.size + 1, packed.modulus()
        values = packed.coeffs() + [Residue(0, prime)] * (width * self.length - packed.length())
        if self._shape.origin:
            values = (ModularMatrix(width, self.length, values, prime) * shift).entries()
        return list(map(int, values))


def _shape(
    rows: Sequence[Sequence[Poly]], x: int, others: Sequence[int], random: Random, prime: int
) -> VectorShape:
    """The degrees on a random line, and a precision that fixes the vector there with a condition to spare."""
    point: dict[str | int, int] = {v: random.randrange(2**20) for v in others}
    line = [[entry.subs(point) for entry in row] for row in rows]
    degrees = degrees_on_a_line(line, x, {}, prime)
    if not degrees or degrees[-1] < 0:
        raise UnluckyError
    anchor = random.randrange(2**16, 2**20)
    # Series at 0 need no Taylor shift, but the matrix may be singular there.
    square = [[entry.subs({x: 0}).leading_coefficient() for entry in row[:-1]] for row in line]
    origin = 0 if ModularMatrix(square, prime).det() else anchor
    shape = VectorShape(origin, anchor, degrees, max(degrees) + 2)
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
    degrees = [max(column) for column in zip(*(entry.degrees() for entry in entries))]
    # Kronecker's substitution makes each monomial one number, which Python handles much faster.
    lengths = [int(degrees[v]) + 1 for v in (x, *others)]
    weights = dict(zip((x, *others), accumulate(lengths, mul, initial=1)))
    line, height, blocks = context(1), lengths[0], dict[int, list[int]]()
    images = [line.gen(0) ** weights.get(v, 0) for v in range(len(degrees))]
    for i, entry in enumerate(entries):
        checkpoint()
        flat = entry.compose(*images, ctx=line)
        for (exponent,), coefficient in zip(flat.monoms(), map(int, flat.coeffs())):
            key, power = divmod(int(exponent), height)
            if key not in blocks:
                blocks[key] = [0] * (len(entries) * height)
            blocks[key][i * height + power] = coefficient
    by_monomial = {
        tuple(key * height // weights[v] % length for v, length in zip(others, lengths[1:])): block
        for key, block in blocks.items()
    }
    return Tabulated(len(rows), height, by_monomial)
