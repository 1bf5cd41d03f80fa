"""The maximal minors of a matrix over Z[x] at consecutive integers, and polynomials from such values.

These are the two long steps of `null_vector`. Workers load this module; see `runtime.workers`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import repeat

from .backend import DensePoly, Int, IntegerMatrix, Residue

# Long polynomials are evaluated in blocks, and rebuilt from leaves, of so many coefficients.
_BLOCK, _LEAF = 48, 16


def minors_at(
    rows: Sequence[Sequence[list[Int]]], common: list[Int], prime: int, points: Sequence[tuple[int, int]]
) -> Iterator[list[Int] | None]:
    """The signed maximal minors over a common factor at each point, or None where it does not divide them.

    Polynomials come as their coefficients. Each point comes with the last minor there, modulo the prime.
    """
    divisor = DensePoly(common)
    for (x, image), matrix in zip(points, _evaluations(rows, (x for x, _ in points))):
        yield _exact_quotients(zip(_minors(matrix, Residue(image, prime)), repeat(divisor(x))))


def interpolated(start: int, columns: Sequence[Sequence[Int]]) -> Iterator[list[Int] | None]:
    """For the values at start, start + 1, ..., their polynomial's coefficients. None unless it is over Z."""

    @cache
    def falling(low: int, count: int) -> DensePoly:
        if count == 1:
            return DensePoly([-low, 1])
        return falling(low, count // 2) * falling(low + count // 2, count - count // 2)

    def from_newton(c: Sequence[Int], low: int) -> DensePoly:
        """The sum of ``c[j] * (x - low) * ... * (x - low - j + 1)``."""
        if len(c) <= _LEAF:
            return sum((falling(low, j) * c[j] for j in range(1, len(c))), DensePoly([c[0]]))
        half = len(c) // 2
        return from_newton(c[:half], low) + from_newton(c[half:], low + half) * falling(low, half)

    for values in columns:
        if (newton := _newton_coefficients(values)) is None:
            yield None
        else:
            content = DensePoly(newton).content() or Int(1)
            yield (from_newton([c // content for c in newton], start) * content).coeffs()


def _minors(matrix: IntegerMatrix, image: Residue) -> list[Int]:
    """The signed maximal minors, given an image of the last, which is not 0."""
    size = matrix.nrows()
    echelon, last, _ = matrix.rref()
    vector = [*(-echelon[row, size] for row in range(size)), last]
    if image == Residue(last, image.modulus()):
        return vector
    if -image == Residue(last, image.modulus()):
        return [-entry for entry in vector]
    determinant = IntegerMatrix([row[:size] for row in matrix.tolist()]).det()  # FLINT cancelled a factor
    determinant *= 1 if image == Residue(determinant, image.modulus()) else -1
    return [entry * determinant // last for entry in vector]


def _newton_coefficients(values: Sequence[Int]) -> list[Int] | None:
    """The divided differences of values at consecutive integers, or None if they are not all integers."""
    length = len(values)
    # If Y(w) generates the values, Y(w/(1 + w)) / (1 + w) generates their forward differences.
    shifted = DensePoly(list(reversed(values)))(DensePoly([1, 1]))
    reciprocal = DensePoly([(-1) ** j * Int.bin_uiui(length - 1 + j, j) for j in range(length)])
    differences = DensePoly([shifted[j] for j in reversed(range(length))]).mul_low(reciprocal, length)
    return _exact_quotients((differences[j], Int.fac_ui(Int(j))) for j in range(length))


def _evaluations(rows: Sequence[Sequence[list[Int]]], points: Iterable[int]) -> Iterator[IntegerMatrix]:
    """The matrix at each point. FLINT evaluates short polynomials much faster, so they are cut in blocks."""
    length = max(len(entry) for row in rows for entry in row)
    blocks = [
        [DensePoly(entry[low : low + _BLOCK]) for row in rows for entry in row]
        for low in range(0, length, _BLOCK)
    ]
    for x in map(Int, points):
        value, *lower = (
            IntegerMatrix(len(rows), len(rows[0]), [e(x) for e in block]) for block in blocks[::-1]
        )
        for part in lower:
            value = value * x**_BLOCK + part
        yield value


def _exact_quotients(pairs: Iterable[tuple[Int, Int]]) -> list[Int] | None:
    divisions = [divmod(value, divisor) for value, divisor in pairs]
    return None if any(remainder for _, remainder in divisions) else [quotient for quotient, _ in divisions]
