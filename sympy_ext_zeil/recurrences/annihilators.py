"""Homogeneous recurrences for sums, products and subsequences, each with an index from which it is proved.

Past the last zero of its leading coefficient, a recurrence of order J writes every S(n + i) as a combination
of S(n), ..., S(n + J - 1) with coefficients that are finite at n. So the shifts of a sum or a product lie in
a space of finite dimension, and their first linear dependence is a recurrence that holds from there on.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count, islice

from sympy import Expr, Symbol

from .. import budget
from ..algebra import modular, polynomials
from ..algebra.backend import ModularMatrix, Poly
from ..algebra.fraction import Frac, cleared
from ..algebra.nullspace import nullspace
from ..algebra.ring import Ring
from ..errors import UndecidedError
from .constants import Field
from .zeros import integer_zeros, vanishes


class Annihilator:
    """The statement that a sequence is finite and ``sum(polynomials[i](n) * S(n + i)) == 0`` for n >= start.

    n is the ring's first generator.
    """

    def __init__(self, ring: Ring, operator: Sequence[Poly], start: int) -> None:
        operator = list(operator)
        while operator and vanishes(ring, operator[-1]):
            operator.pop()
        if not operator:
            raise UndecidedError(f"a relation between {ring.generators[1:]} makes a recurrence trivial")
        self.ring, self.polynomials, self.start = ring, tuple(operator), start

    @classmethod
    def of(cls, coefficients: Sequence[Expr], n: Symbol, start: int) -> Annihilator:
        """From rational functions of n that have no pole from ``start`` on."""
        field = Field([n], coefficients)
        return cls(field, cleared([field.read(coefficient) for coefficient in coefficients]), start)

    @property
    def order(self) -> int:
        return len(self.polynomials) - 1

    @cached_property
    def singular_points(self) -> list[int]:
        """The n >= start at which the recurrence leaves S(n + order) open."""
        return integer_zeros(self.ring, self.polynomials[-1], self.start)

    @property
    def regular_start(self) -> int:
        return max([self.start, *(n + 1 for n in self.singular_points)])

    def open_indices(self, first: int) -> Iterator[int]:
        """The indices, ascending, whose terms fix the sequence from ``first`` on."""
        yield from range(first, max(self.start, first) + self.order)
        yield from (n + self.order for n in self.singular_points if n >= first)

    def __add__(self, other: Annihilator) -> Annihilator:
        field = self._field_with(other)
        mine, theirs = self._embedded(field), other._embedded(field)
        if mine == theirs:
            return Annihilator(field, mine, max(self.start, other.start))
        shifts = (a + b for a, b in zip(_shifts(mine), _shifts(theirs)))
        return Annihilator(field, _dependence(field, shifts), max(self.regular_start, other.regular_start))

    def __mul__(self, other: Annihilator) -> Annihilator:
        field = self._field_with(other)
        pairs = zip(_shifts(self._embedded(field)), _shifts(other._embedded(field)))
        shifts = ([x * y for x in a for y in b] for a, b in pairs)
        return Annihilator(field, _dependence(field, shifts), max(self.regular_start, other.regular_start))

    def __pow__(self, exponent: int) -> Annihilator:
        """For a positive exponent."""
        budget.require("max_degree", exponent, "the exponent of a sequence")
        result = self
        for _ in range(exponent - 1):
            result *= self
        return result

    def reciprocal(self) -> Annihilator:
        """For 1/S. The order must be 1, and the term at the result's start must not be zero."""
        lower, leading = self.polynomials
        start = max([self.regular_start, *(n + 1 for n in integer_zeros(self.ring, lower, self.start))])
        return Annihilator(self.ring, (leading, lower), start)

    def subsequence(self, slope: int, offset: int) -> Annihilator:
        """For S(slope*n + offset), with a positive slope."""
        budget.require("max_degree", slope, "the slope of an index")
        field = self._field_with(self)
        n, *parameters = field.ctx.gens()
        operator = _dependence(field, islice(_shifts(self._embedded(field)), 0, None, slope))
        moved = [poly.compose(slope * n + offset, *parameters) for poly in operator]
        return Annihilator(field, polynomials.primitive(moved), -((offset - self.regular_start) // slope))

    def after(self, inner: Annihilator) -> Annihilator:
        """For a sequence that the operator of ``inner`` takes to one that this annihilates."""
        field = self._field_with(inner)
        operator = [field.ctx.constant(0)] * (self.order + inner.order + 1)
        for i, outer in enumerate(self._embedded(field)):
            for j, poly in enumerate(inner._embedded(field)):
                operator[i + j] += outer * polynomials.shift(poly, 0, i)
        return Annihilator(field, operator, max(self.start, inner.start))

    def _field_with(self, other: Annihilator) -> Field:
        return Field([*self.ring.generators, *other.ring.generators])

    def _embedded(self, field: Field) -> list[Poly]:
        return [field.embed(self.ring, poly) for poly in self.polynomials]


def _shifts(operator: Sequence[Poly]) -> Iterator[list[Frac]]:
    """S(n), S(n + 1), ... as combinations of the first J of them."""
    order, ctx = len(operator) - 1, operator[0].context()
    window = [[Frac.constant(ctx, int(i == j)) for j in range(order)] for i in range(order)]
    yield from window
    for i in count():
        budget.checkpoint()
        *lower, leading = (Frac(polynomials.shift(poly, 0, i)) for poly in operator)
        zero = Frac.constant(ctx, 0)
        last = [-sum((a * x for a, x in zip(lower, column)), zero) / leading for column in zip(*window)]
        window = [*window, last][1:]
        yield last


def _dependence(field: Field, vectors: Iterable[list[Frac]]) -> list[Poly]:
    """The coefficients of the first linear dependence in an endless sequence of vectors."""
    point, prime = modular.sample_point(len(field.generators)), next(modular.primes())
    scales, columns, images = [], [], []
    for order, vector in enumerate(vectors):
        budget.require("max_order", order, "the least order of a combined recurrence")
        budget.report(f"combining recurrences, order {order}")
        scale, *column = cleared([Frac.constant(field.ctx, 1), *vector])
        scales.append(scale)
        columns.append(column)
        images += [int(entry(*point) % prime) for entry in column]
        if ModularMatrix(order + 1, len(column), images, prime).rank() > order:
            continue
        for solution in nullspace(field.ctx, list(zip(*columns)), order + 1):
            operator = polynomials.primitive([a * scale for a, scale in zip(solution, scales)])
            return [field.reduced(poly) for poly in operator]
    raise AssertionError("the sequence of vectors ended")
