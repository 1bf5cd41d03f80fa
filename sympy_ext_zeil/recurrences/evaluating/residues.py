"""One far term modulo an integer, by baby steps and giant steps (Chudnovsky and Chudnovsky 1988).

The product of B companion matrices is a matrix of polynomials in n. Fast evaluation at every B-th index
takes N steps in about sqrt(N) operations, on numbers no longer than the modulus.

The term comes as a numerator and a denominator, the product of the leading coefficients. Where that shares
primes with the modulus, both are computed modulo so high a power of those primes that they can be cancelled.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from operator import mul
from typing import Any

from sympy import Add, Expr, Integer

from ...algebra import polynomials
from ...algebra.backend import DensePoly, Int, ResiduePolys
from ...runtime.budget import checkpoint
from ...runtime.errors import ZeilbergerError, brief
from ..definition import Definition
from . import far_terms
from .splitting import Matrix

# A bound on the degree times the words of the modulus, and so on memory and on the wait for a timeout.
_MOST_WORDS = 2**14
# With a modulus of more bits than this times the root of the number of steps, the exact term is cheaper.
_BITS_PER_ROOT = 8


def term(sequence: Definition, index: int, modulus: int) -> Expr | None:
    """The residue of a term, or None where the exact term is the only or the faster way to it."""
    if sequence.is_q or (split := far_terms.for_splitting(sequence, index)) is None:
        return None
    if len(split.ring.generators) > 1 or not all(seed.is_Rational for seed in split.seeds(index).values()):
        return None
    numerator, denominator = _quotient(split, index, modulus)
    shared = math.gcd(pow(denominator, modulus.bit_length(), modulus), modulus)
    if shared > 1:
        if (working := _working_modulus(split, index, shared)) is None:
            return None
        numerator, denominator = _quotient(split, index, modulus // shared * working)
        excess = math.gcd(denominator, working)
        if numerator % excess:
            raise _no_residue(modulus)
        numerator, denominator = numerator // excess, denominator // excess
    return Integer(numerator * pow(denominator, -1, modulus) % modulus)


def reduced(value: Expr, modulus: int) -> Expr:
    """A rational number modulo an integer, or a polynomial with its coefficients reduced."""
    parts = []
    for monomial, coefficient in value.expand().as_coefficients_dict().items():
        if not (coefficient.is_Rational and (monomial == 1 or _is_monomial(monomial))):
            raise ZeilbergerError(
                f"a modulus needs a rational term, or a polynomial with rational coefficients, "
                f"but the term is {brief(value)}"
            )
        if math.gcd(coefficient.q, modulus) > 1:
            raise _no_residue(modulus)
        parts.append(coefficient.p * pow(coefficient.q, -1, modulus) % modulus * monomial)
    return Add(*parts)


def _is_monomial(expr: Expr) -> bool:
    return all(base.is_Symbol and e.is_Integer and e > 0 for base, e in expr.as_powers_dict().items())


def _no_residue(modulus: int) -> ZeilbergerError:
    return ZeilbergerError(f"the term is a fraction whose denominator has no inverse modulo {brief(modulus)}")


def _working_modulus(sequence: Definition, index: int, shared: int) -> int | None:
    """``shared`` times the part of the denominator that is made of its primes, unless that is too long."""
    power = shared**2
    while power.bit_length() <= _BITS_PER_ROOT * max(math.isqrt(index - sequence.start), 64):
        excess = math.gcd(_quotient(sequence, index, power, with_numerator=False)[1], power)
        if power % (excess * shared) == 0:
            return int(excess * shared)
        power *= power
    return None


def _quotient(
    sequence: Definition, index: int, modulus: int, *, with_numerator: bool = True
) -> tuple[int, int]:
    """A numerator and a denominator of the term, as residues of integers that the modulus does not affect."""
    polys = [polynomials.dense(poly, 0) for poly in sequence.polynomials]
    steps = _Steps(polys if with_numerator else polys[-1:], modulus)
    column: list[int] = [0] * (len(steps.polys) - 1)
    denominator, n = 1, sequence.start - sequence.order
    for given, seed in sorted(sequence.seeds(index).items()):
        column, denominator = steps.advance(column, denominator, n, given - sequence.order - n)
        column = [*(entry * seed.q for entry in column), seed.p * denominator][1:]
        denominator, n = denominator * seed.q, given - sequence.order + 1
    column, denominator = steps.advance(column, denominator, n, index - sequence.order + 1 - n)
    return column[-1] % modulus if column else 0, denominator % modulus


class _Steps:
    """The companion matrix of a recurrence over the integers modulo m, and its products."""

    def __init__(self, polys: Sequence[DensePoly], modulus: int) -> None:
        self.polys, self._modulus, self._ring = polys, modulus, ResiduePolys(modulus)
        *lower, leading = (self._ring(poly) for poly in polys)
        rows = [[leading * int(j == i + 1) for j in range(len(lower))] for i in range(len(lower) - 1)]
        #: Entry j takes 2**j steps from n.
        self._blocks: list[Matrix] = [([*rows, [-c for c in lower]] if lower else [], leading)]
        self._degree = max(int(poly.degree()) for poly in polys)

    def advance(self, column: list[int], denominator: int, n: int, count: int) -> tuple[list[int], int]:
        """The terms and their common denominator, so many steps after n."""
        state: Matrix = ([[entry] for entry in column], denominator)
        period = self._modulus if self._degree else 1
        if count >= 2 * period:  # the coefficients repeat, so the matrix of one period is raised to a power
            identity = [[int(i == j) for j in range(len(column))] for i in range(len(column))]
            square = self._applied((identity, 1), n, period)
            periods, count = divmod(count, period)
            for bit in reversed(f"{periods:b}"):
                checkpoint()
                state = self._reduced(_product(square, state)) if bit == "1" else state
                square = self._reduced(_product(square, square))
        rows, denominator = self._applied(state, n, count)
        return [entry for (entry,) in rows], denominator

    def _applied(self, state: Matrix, n: int, count: int) -> Matrix:
        degree = max(self._degree, 1)
        most = max(_MOST_WORDS * 64 // max(self._modulus.bit_length(), 64), 64)
        while count:
            level = max(min(math.isqrt(count // degree), most // degree), 1).bit_length() - 1
            points = range(n, n + (min(count >> level, most) << level), 1 << level)
            for matrix in self._values(self._block(level), points):
                state = self._reduced(_product(matrix, state))
            n, count = points.stop, count - (len(points) << level)
        return state

    def _block(self, level: int) -> Matrix:
        while len(self._blocks) <= level:
            rows, denominator = earlier = self._blocks[-1]
            moved = self._ring([1 << (len(self._blocks) - 1), 1])
            later = [[_composed(entry, moved) for entry in row] for row in rows], denominator.compose(moved)
            self._blocks.append(_product(later, earlier))
        return self._blocks[level]

    def _values(self, matrix: Matrix, points: range) -> Iterator[Matrix]:
        places = [Int(point) for point in points]

        def values(poly: Any) -> list[int]:
            checkpoint()
            return list(map(int, poly.multipoint_evaluate(places)))

        rows = [zip(*map(values, row)) for row in matrix[0]]
        return ((list(map(list, found)), last) for last, *found in zip(values(matrix[1]), *rows))

    def _reduced(self, matrix: Matrix) -> Matrix:
        return [[entry % self._modulus for entry in row] for row in matrix[0]], matrix[1] % self._modulus


def _composed(outer: Any, inner: Any) -> Any:
    checkpoint()
    return outer.compose(inner)


def _product(left: Matrix, right: Matrix) -> Matrix:
    columns = list(zip(*right[0]))
    return [[sum(map(mul, row, column)) for column in columns] for row in left[0]], left[1] * right[1]
