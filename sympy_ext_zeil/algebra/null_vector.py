"""The null vector of an m x (m + 1) matrix of full rank over Z[x], by evaluation and interpolation.

By Cramer's rule the vector of maximal minors is a null vector. Its value at an integer comes from one
elimination over Z, which is far cheaper than an elimination over Z[x]. An image modulo a prime tells how
many values are needed, and which common factor of the minors can be divided out before interpolating.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import accumulate, repeat
from operator import mul

from ..runtime.budget import checkpoint
from . import leading, modular, polynomials
from .backend import DensePoly, Int, IntegerMatrix, ModularPoly, Poly, Residue

Matrix = Sequence[Sequence[DensePoly]]
# Long polynomials are evaluated in blocks, and rebuilt from leaves, of so many coefficients.
_BLOCK, _LEAF = 48, 16


def candidates_by_minors(rows: Sequence[Sequence[Poly]], x: int) -> Iterator[list[Poly]]:
    """Guesses at the primitive null vector, one for each prime. Each is right unless its prime is unlucky."""
    ctx, dense = rows[0][0].context(), [[polynomials.dense(entry, x) for entry in row] for row in rows]
    for prime in modular.random_primes(modular.generator(entry for row in rows for entry in row)):
        if (vector := _attempt(dense, prime)) is not None and any(vector):
            yield polynomials.primitive([leading.sparse(ctx, entry, x) for entry in vector])


def degrees_on_a_line(rows: Sequence[Sequence[Poly]], x: int, point: dict[int, int], prime: int) -> list[int]:
    """The degrees in x of the null vector without a common factor, in an image. Empty if its rank drops."""
    fixed: dict[str | int, int] = dict(point.items())
    line = [[ModularPoly(polynomials.dense(entry.subs(fixed), x), prime) for entry in row] for row in rows]
    triangle, order = _triangular(line)
    if len(triangle) < len(rows):
        return []
    minors = _back_substitute(triangle)
    common = reduce(ModularPoly.gcd, minors)
    return [(minors[order.index(column)] // common).degree() for column in range(len(order))]


def _attempt(rows: Matrix, prime: int) -> list[DensePoly] | None:
    triangle, order = _triangular([[ModularPoly(entry, prime) for entry in row] for row in rows])
    if len(triangle) < len(rows):
        return None
    minors = _back_substitute(triangle)
    common = _linear_common_factors(minors)
    length = max(minor.degree() for minor in minors) - common.degree() + 1
    if (start := _start_of_run(minors[-1], length)) is None:
        return None
    ordered = [[row[column] for column in order] for row in rows]

    values = []
    points = range(start, start + length)
    for x, matrix in zip(points, _evaluations(ordered, points)):
        if (value := _exact_quotients(zip(_minors(matrix, minors[-1](x)), repeat(common(x))))) is None:
            return None
        values.append(value)
    newton = []
    for column in zip(*values):
        if (coefficients := _newton_coefficients(column)) is None:
            return None
        newton.append(coefficients)
    content = DensePoly([c for coefficients in newton for c in coefficients]).content()
    vector, _ = _from_newton([[c // content for c in coefficients] for coefficients in newton], start)
    return [vector[order.index(column)] for column in range(len(order))]


def _triangular(rows: list[list[ModularPoly]]) -> tuple[list[list[ModularPoly]], list[int]]:
    """Bareiss's elimination: the pivot rows with their columns in the order taken, and that order.

    Columns of low degree go first, which keeps the minors on the way small.
    """
    left = sorted(range(len(rows[0])), key=lambda column: sum(row[column].degree() for row in rows))
    order: list[int] = []
    triangle: list[list[ModularPoly]] = []
    while (place := next(((row, c) for c in left for row in rows if row[c]), None)) is not None:
        pivot, column = place
        left.remove(column)
        rows = [row for row in rows if row is not pivot]
        for row in rows:
            checkpoint()
            for other in left:
                entry = pivot[column] * row[other] - row[column] * pivot[other]
                row[other] = entry // triangle[-1][order[-1]] if order else entry
        triangle.append(pivot)
        order.append(column)
    order += left
    return [[row[column] for column in order] for row in triangle], order


def _back_substitute(triangle: Sequence[Sequence[ModularPoly]]) -> list[ModularPoly]:
    """The maximal minors, signed to be a null vector, from the triangle that Bareiss's elimination leaves."""
    minors = [triangle[-1][-2]]
    for i, row in reversed(list(enumerate(triangle))):
        checkpoint()
        products = [entry * minor for entry, minor in zip(row[i + 1 :], minors)]
        minors.insert(0, -sum(products[1:], products[0]) // row[i])
    return minors


def _linear_common_factors(minors: Sequence[ModularPoly]) -> DensePoly:
    """The product of the common factors whose roots look like small fractions."""
    common = reduce(ModularPoly.gcd, minors)
    return math.prod((f**power for f, power in modular.likely_linear_factors(common)), start=DensePoly([1]))


def _start_of_run(determinant: ModularPoly, length: int) -> int | None:
    """Where ``length`` consecutive integers near 0 begin at which the determinant is not zero, if any do."""
    start = -(length // 2)
    for x in range(start, start + determinant.modulus() + length):
        if x == start + length:
            return start
        if not determinant(x):
            start = x + 1
    return None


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
    checkpoint()
    length = len(values)
    # If Y(w) generates the values, Y(w/(1 + w)) / (1 + w) generates their forward differences.
    shifted = DensePoly(list(reversed(values)))(DensePoly([1, 1]))
    reciprocal = DensePoly([(-1) ** j * Int.bin_uiui(length - 1 + j, j) for j in range(length)])
    differences = DensePoly([shifted[j] for j in reversed(range(length))]).mul_low(reciprocal, length)
    return _exact_quotients((differences[j], Int.fac_ui(Int(j))) for j in range(length))


def _from_newton(columns: Sequence[Sequence[Int]], start: int) -> tuple[list[DensePoly], DensePoly]:
    """For each c the sum of ``c[j] * (x - start) * ... * (x - start - j + 1)``; and the next product."""
    checkpoint()
    if (length := len(columns[0])) <= _LEAF:
        roots = (DensePoly([-start - j, 1]) for j in range(length))
        *products, last = accumulate(roots, mul, initial=DensePoly([1]))
        return [sum(map(mul, products, column), DensePoly()) for column in columns], last
    half = length // 2
    lows, below = _from_newton([column[:half] for column in columns], start)
    highs, above = _from_newton([column[half:] for column in columns], start + half)
    return [low + high * below for low, high in zip(lows, highs)], below * above


def _evaluations(rows: Matrix, points: range) -> Iterator[IntegerMatrix]:
    """The matrix at each point. FLINT evaluates short polynomials much faster, so they are cut in blocks."""
    length = max(entry.length() for row in rows for entry in row)
    blocks = [
        [entry.right_shift(low).truncate(_BLOCK) for row in rows for entry in row]
        for low in range(0, length, _BLOCK)
    ]
    for x in map(Int, points):
        checkpoint()
        value, *lower = (
            IntegerMatrix(len(rows), len(rows[0]), [e(x) for e in block]) for block in blocks[::-1]
        )
        for part in lower:
            value = value * x**_BLOCK + part
        yield value


def _exact_quotients(pairs: Iterable[tuple[Int, Int]]) -> list[Int] | None:
    divisions = [divmod(value, divisor) for value, divisor in pairs]
    return None if any(remainder for _, remainder in divisions) else [quotient for quotient, _ in divisions]
