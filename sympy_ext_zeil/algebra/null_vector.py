"""The null vector of an m x (m + 1) matrix of full rank over Z[x], by evaluation and interpolation.

By Cramer's rule the vector of maximal minors is a null vector. Its value at an integer comes from one
elimination over Z, which is far cheaper than an elimination over Z[x]. An image modulo a prime tells how
many values are needed, and which common factor of the minors can be divided out before interpolating.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import reduce

from ..runtime.budget import checkpoint
from ..runtime.workers import spread
from . import leading, modular, polynomials
from .backend import DensePoly, ModularPoly, Poly
from .null_values import interpolated, minors_at

Matrix = Sequence[Sequence[DensePoly]]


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
    ordered = [[row[column].coeffs() for column in order] for row in rows]
    points = [(x, int(minors[-1](x))) for x in range(start, start + length)]
    values = spread(minors_at, (ordered, common.coeffs(), prime), points)
    if None in values:
        return None
    entries = spread(interpolated, (start,), list(zip(*values)))
    if None in entries:
        return None
    vector = [DensePoly(entry) for entry in entries if entry is not None]
    content = DensePoly([entry.content() for entry in vector]).content()
    vector = [entry // content for entry in vector] if content else vector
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
