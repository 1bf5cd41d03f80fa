"""The null vector of a matrix of polynomials modulo a prime, on lines parallel to the axis of one variable x.

On each line, Gaussian elimination over power series in ``x - origin`` gives the ratios of the entries to the
last one. That last one is their common denominator, which simultaneous Padé approximation finds. Workers load
this module; see `runtime.workers`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .backend import ModularMatrix, ModularPoly, Residue
from .grids import Monomial, Point, evaluations


class Tabulated(NamedTuple):
    """An m x (m + 1) matrix of polynomials over Z, in Python's own numbers."""

    size: int
    """m."""
    height: int
    """One more than the degree in x."""
    blocks: dict[Monomial, list[int]]
    """For each monomial in the other variables, ``height`` coefficients for each entry in turn."""


class VectorShape(NamedTuple):
    """What is the same on all generic lines."""

    origin: int
    """Where the series are taken."""
    anchor: int
    """Where the scale is given."""
    degrees: list[int]
    """Those of the null vector's entries in x."""
    precision: int
    """The number of terms of the series."""

    @property
    def length(self) -> int:
        return max(self.degrees) + 1

    def conditions(self) -> list[tuple[int, range]]:
        """The entries, each with the powers that the series reaches and that its degree rules out."""
        return [(i, range(d + 1, self.precision)) for i, d in enumerate(self.degrees[:-1]) if d >= 0]


def on_lines(
    matrix: Tabulated, shape: VectorShape, prime: int, lines: Sequence[tuple[Point, int]]
) -> Iterator[list[int] | None]:
    """For each point and scale, the vector on that line whose last entry is the scale at ``x == anchor``.

    It comes as the coefficients in ``x - origin``, entry after entry. It is None on a line that is not
    generic, and if the precision is too low.
    """
    width, height = matrix.size + 1, matrix.height
    shift, packed = taylor_shift(height, shape.origin, prime), {}
    for monomial, block in matrix.blocks.items():
        residues = [coefficient % prime for coefficient in block]
        if shape.origin:
            shifted = ModularMatrix(matrix.size * width, height, residues, prime) * shift
            packed[monomial] = ModularPoly(shifted.entries(), prime)
        else:
            packed[monomial] = ModularPoly(residues, prime)
    for (_, scale), line in zip(lines, evaluations(packed, (point for point, _ in lines), prime)):
        rows = [_unpacked(row, width, height) for row in _unpacked(line, matrix.size, width * height)]
        ratios = _ratios(rows, shape.precision)
        yield None if ratios is None else _cleared(ratios, shape, Residue(scale, prime))


def taylor_shift(length: int, amount: int, prime: int) -> ModularMatrix:
    """The matrix that takes the row of coefficients of p(x) to that of p(x + amount)."""
    powers = [pow(amount, i, prime) for i in range(length)]
    rows = [[math.comb(i, j) * powers[i - j] for j in range(length)] for i in range(length)]
    return ModularMatrix(rows, prime)


def _unpacked(poly: ModularPoly, count: int, length: int) -> list[ModularPoly]:
    return [poly.right_shift(i * length).truncate(length) for i in range(count)]


def _ratios(rows: list[list[ModularPoly]], precision: int) -> list[ModularPoly] | None:
    """The series that make a null vector with a last entry 1. None if the origin is a singular point."""
    triangle = []
    while rows:
        if (place := next((i for i, row in enumerate(rows) if row[0][0]), None)) is None:
            return None
        first, *others = rows.pop(place)
        inverse = first.inverse_series_trunc(precision)
        triangle.append(pivot := [entry.mul_low(inverse, precision) for entry in others])
        rows = [[e - head.mul_low(p, precision) for e, p in zip(rest, pivot)] for head, *rest in rows]
    ratios: list[ModularPoly] = []
    for *entries, total in reversed(triangle):
        for entry, ratio in zip(entries, ratios):
            total += entry.mul_low(ratio, precision)
        ratios.insert(0, -total)
    return ratios


def _cleared(ratios: Sequence[ModularPoly], shape: VectorShape, scale: Residue) -> list[int] | None:
    """The ratios times their common denominator, and that denominator, as `on_lines` yields them."""
    prime, degree, length = scale.modulus(), shape.degrees[-1], shape.length
    toeplitz, zeros = list[Residue](), [scale * 0] * shape.precision
    for i, powers in shape.conditions():
        padded = zeros[:degree] + ratios[i].coeffs() + zeros
        for power in powers:
            toeplitz += padded[power : power + degree + 1]
    toeplitz = toeplitz or zeros[: degree + 1]
    basis, nullity = ModularMatrix(len(toeplitz) // (degree + 1), degree + 1, toeplitz, prime).nullspace()
    last = ModularPoly([basis[degree - j, 0] for j in range(degree + 1)], prime)
    if nullity != 1 or not (value := last(shape.anchor - shape.origin)):
        return None
    last *= scale / value
    vector = last
    for ratio in reversed(ratios):
        vector = vector.left_shift(length) + ratio.mul_low(last, length)
    return list(map(int, vector.coeffs()))
