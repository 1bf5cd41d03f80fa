"""The null vector of an m x (m + 1) matrix of full rank over Z[x], by evaluation and interpolation.

By Cramer's rule the vector of maximal minors is a null vector. Its value at an integer comes from one
elimination over Z, which is far cheaper than an elimination over Z[x]. An image modulo a prime tells how
many values are needed, and which common factor of the minors can be divided out before interpolating.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import repeat
from typing import TypeVar

from ..budget import checkpoint
from . import modular
from .backend import DensePoly, Int, IntegerMatrix, ModularPoly

Matrix = Sequence[Sequence[DensePoly]]
# Long polynomials are evaluated and rebuilt in blocks of this many coefficients.
_BLOCK = 48
_Entry = TypeVar("_Entry", Int, ModularPoly)


def null_vector(rows: Matrix) -> list[DensePoly]:
    """A nonzero v with ``rows * v == 0``, proved exactly. An unlucky prime costs one more attempt."""
    attempts = (_attempt(rows, prime) for prime in modular.primes())
    return next(vector for vector in attempts if vector is not None)


def likely_degree(rows: Matrix) -> int | None:
    """The degree of the null vector without a common factor, in an image. None if that has a lower rank."""
    prime = next(modular.primes())
    triangle, _ = _triangular([[ModularPoly(entry, prime) for entry in row] for row in rows])
    if len(triangle) < len(rows):
        return None
    minors = _back_substitute(triangle)
    return max(minor.degree() for minor in minors) - reduce(ModularPoly.gcd, minors).degree()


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
        if (value := _exact_quotients(zip(_minors(matrix), repeat(common(x))))) is None:
            return None
        values.append(value)
    newton = []
    for column in zip(*values):
        if (coefficients := _newton_coefficients(column)) is None:
            return None
        newton.append(coefficients)
    content = DensePoly([c for coefficients in newton for c in coefficients]).content()
    vector = [_from_newton([c // content for c in coefficients], start) for coefficients in newton]

    # Each row times the vector vanishes at the points used. So it is zero if it vanishes at enough others.
    others = range(start - max(entry.degree() for row in rows for entry in row), start)
    pairs = zip(_evaluations(ordered, others), _evaluations([[entry] for entry in vector], others))
    if not all((matrix * column).is_zero() for matrix, column in pairs):
        return None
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


def _back_substitute(triangle: Sequence[Sequence[_Entry]]) -> list[_Entry]:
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


def _minors(matrix: IntegerMatrix) -> list[Int]:
    permutation, _, _, triangle = matrix.fflu()
    minors = _back_substitute(triangle.tolist())
    return minors if permutation.det() > 0 else [-minor for minor in minors]


def _newton_coefficients(values: Sequence[Int]) -> list[Int] | None:
    """The divided differences of values at consecutive integers, or None if they are not all integers."""
    checkpoint()
    length = len(values)
    # If Y(w) generates the values, Y(w/(1 + w)) / (1 + w) generates their forward differences.
    shifted = DensePoly(list(reversed(values)))(DensePoly([1, 1]))
    reciprocal = DensePoly([(-1) ** j * Int.bin_uiui(length - 1 + j, j) for j in range(length)])
    differences = DensePoly([shifted[j] for j in reversed(range(length))]).mul_low(reciprocal, length)
    return _exact_quotients((differences[j], Int.fac_ui(Int(j))) for j in range(length))


def _from_newton(coefficients: Sequence[Int], start: int) -> DensePoly:
    """The sum of ``coefficients[j] * (x - start) * ... * (x - start - j + 1)``."""
    poly = DensePoly()
    for low in reversed(range(0, len(coefficients), _BLOCK)):
        checkpoint()
        block, product = DensePoly(), DensePoly([1])
        for j, coefficient in enumerate(coefficients[low : low + _BLOCK], low):
            block += product * coefficient
            product *= DensePoly([-start - j, 1])
        poly = poly * product + block
    return poly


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
