"""One far term of a homogeneous recurrence, by binary splitting.

A step multiplies the vector of the last terms by a companion matrix over a scalar denominator. Multiplied
in a balanced tree, the matrices have factors of equal size, which is where fast multiplication pays.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from operator import mul
from typing import Any

from sympy import Expr

from ...algebra import polynomials
from ...algebra.backend import Int, Rat
from ...algebra.fraction import Frac
from ...runtime.budget import checkpoint
from ..definition import Definition
from .values import Arithmetic

#: Rows and a common denominator. The entries are integers, polynomials or balls.
Matrix = tuple[list[list[Any]], Any]

_LEAF_STEPS = 16
_CHEAP_GCD_BITS = 30_000


class Splitting:
    """Runs a recurrence over any ring. ``tidy`` may replace a matrix by an equal one with smaller entries."""

    def __init__(self, one: Any, tidy: Callable[[Matrix], Matrix]) -> None:
        self._one, self._tidy = one, tidy

    def term(
        self,
        definition: Definition,
        coefficients: Iterator[Sequence[Any]],
        seeds: Mapping[int, tuple[Any, Any]],
        index: int,
    ) -> tuple[Any, Any]:
        """The term of an index that is no initial one. It and the ``seeds`` are (numerator, denominator)."""
        rows, denominator = self.window(definition, coefficients, seeds, index)
        return rows[-1][0], denominator

    def window(
        self,
        definition: Definition,
        coefficients: Iterator[Sequence[Any]],
        seeds: Mapping[int, tuple[Any, Any]],
        index: int,
    ) -> Matrix:
        """The column of as many terms as the order, the last of which is `term`."""
        order, n = definition.order, definition.start
        column: Matrix = ([], self._one)
        for i in range(order):
            column = _appended(column, *seeds[n + i])
        for singular in sorted(i - order for i in seeds if n + order <= i < index):
            column = self.advance(column, coefficients, singular - n)
            rows, denominator = _appended(column, *seeds[singular + order])
            column, n = (rows[1:], denominator), singular + 1
            next(coefficients)
        return self.advance(column, coefficients, index - order + 1 - n)

    def advance(self, column: Matrix, coefficients: Iterator[Sequence[Any]], steps: int) -> Matrix:
        """The column of terms so many steps later. Only the later half of the steps needs a matrix."""
        if steps <= _LEAF_STEPS:
            return self._step(column, coefficients, steps)
        column = self.advance(column, coefficients, steps // 2)
        return self._product(self._matrix(len(column[0]), coefficients, steps - steps // 2), column)

    def _matrix(self, order: int, coefficients: Iterator[Sequence[Any]], steps: int) -> Matrix:
        if steps <= _LEAF_STEPS:
            identity = [[self._one * int(i == j) for j in range(order)] for i in range(order)]
            return self._step((identity, self._one), coefficients, steps)
        earlier = self._matrix(order, coefficients, steps // 2)
        return self._product(self._matrix(order, coefficients, steps - steps // 2), earlier)

    def _step(self, matrix: Matrix, coefficients: Iterator[Sequence[Any]], steps: int) -> Matrix:
        rows, denominator = matrix
        for *lower, leading in islice(coefficients, steps):
            last = [-sum(map(mul, lower, column)) for column in zip(*rows)]
            rows = [*([leading * entry for entry in row] for row in rows[1:]), last]
            denominator = denominator * leading
        return self._tidy((rows, denominator))

    def _product(self, left: Matrix, right: Matrix) -> Matrix:
        rows = []
        for row in left[0]:
            checkpoint()
            rows.append([sum(map(mul, row, column)) for column in zip(*right[0])])
        return self._tidy((rows, left[1] * right[1]))


def _appended(column: Matrix, numerator: Any, denominator: Any) -> Matrix:
    rows, common = column
    return [*([entry * denominator] for (entry,) in rows), [numerator * common]], common * denominator


def _without_content(matrix: Matrix) -> Matrix:
    """Cancel the common factor, which for sums of binomials is much of each entry, while a gcd is cheap."""
    rows, denominator = matrix
    if denominator.bit_length() > _CHEAP_GCD_BITS:
        return [[Int(entry) for entry in row] for row in rows], Int(denominator)
    common = Int(denominator)
    for row in rows:
        for entry in row:
            common = common.gcd(entry)
    return [[entry // common for entry in row] for row in rows], denominator // common


def exact_term(definition: Definition, index: int) -> Expr:
    """The exact term of a homogeneous recurrence of positive order, at an index that is no initial one."""
    given = definition.seeds(index)
    arithmetic = Arithmetic(definition, list(given.values()))
    coefficients = arithmetic.coefficients(definition.start)
    seeds = {i: arithmetic.read(value) for i, value in given.items()}
    if arithmetic.is_rational:
        pairs = {i: (value.p, value.q) for i, value in seeds.items()}
        quotient = Splitting(1, _without_content).term(definition, coefficients, pairs, index)
        return arithmetic.expression(Rat(*quotient))
    field = arithmetic.field

    def reduced(matrix: Matrix) -> Matrix:
        rows, denominator = [list(map(field.reduced, row)) for row in matrix[0]], field.reduced(matrix[1])
        common = polynomials.gcd([denominator, *(entry for row in rows for entry in row)])
        return [[entry / common for entry in row] for row in rows], denominator / common

    pairs = {i: (value.numerator, value.denominator) for i, value in seeds.items()}
    quotient = Splitting(field.ctx.constant(1), reduced).term(definition, coefficients, pairs, index)
    return arithmetic.expression(Frac(*quotient))
