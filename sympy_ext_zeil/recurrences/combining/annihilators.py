"""Homogeneous recurrences for sums, products and subsequences, each with an index from which it is proved.

Past the last zero of its leading coefficient, a recurrence of order J writes every S(n + i) as a combination
of S(n), ..., S(n + J - 1) with coefficients that are finite at n. So the shifts of a sum or a product lie in
a space of finite dimension, and their first linear dependence is a recurrence that holds from there on.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from sympy import Expr, Symbol

from ...algebra import polynomials
from ...algebra.backend import Poly
from ...algebra.fraction import Frac, cleared
from ...algebra.ore import Operator, first_dependence
from ...algebra.ring import Ring
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...terms.constants import Field
from ...terms.q.spelling import is_q
from ...terms.zeros import vanishes
from ..axis import axis_of, integer_zeros
from ..joining import joined


class Annihilator:
    """The statement that a sequence is finite and ``sum(polynomials[i](n) * S(n + i)) == 0`` for n >= start.

    The ring's first generator is n, or q**n.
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
        """The recurrence whose coefficients are rational functions of n with no pole from ``start`` on."""
        field = Field([n], coefficients)
        return cls(field, cleared([field.read(coefficient) for coefficient in coefficients]), start)

    @property
    def order(self) -> int:
        return len(self.polynomials) - 1

    @property
    def coefficients(self) -> list[Expr]:
        return list(map(axis_of(self.ring).written, self.polynomials))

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
        field, (mine, theirs) = joined((self.ring, self.polynomials), (other.ring, other.polynomials))
        if mine == theirs:
            return Annihilator(field, mine, max(self._start_in(field), other._start_in(field)))
        shifts = (a + b for a, b in zip(_shifts(field, mine), _shifts(field, theirs)))
        return _first(field, shifts, max(self.regular_start, other.regular_start))

    def __mul__(self, other: Annihilator) -> Annihilator:
        field, (mine, theirs) = joined((self.ring, self.polynomials), (other.ring, other.polynomials))
        pairs = zip(_shifts(field, mine), _shifts(field, theirs))
        shifts = ([x * y for x in a for y in b] for a, b in pairs)
        return _first(field, shifts, max(self.regular_start, other.regular_start))

    def __pow__(self, exponent: int) -> Annihilator:
        """A recurrence for a power of the sequence, with a positive exponent."""
        budget.require("max_degree", exponent, "the exponent of a sequence")
        result = self
        for _ in range(exponent - 1):
            result *= self
        return result

    def reciprocal(self) -> Annihilator:
        """A recurrence for 1/S. The order must be 1, and the term at the result's start must not be zero."""
        lower, leading = self.polynomials
        start = max([self.regular_start, *(n + 1 for n in integer_zeros(self.ring, lower, self.start))])
        return Annihilator(self.ring, (leading, lower), start)

    def subsequence(self, slope: int, offset: int) -> Annihilator:
        """A recurrence for S(slope*n + offset), with a positive slope."""
        budget.require("max_degree", slope, "the slope of an index")
        field, (mine,) = joined((self.ring, self.polynomials))
        sparse = _first(field, islice(_shifts(field, mine), 0, None, slope), 0).polynomials
        moved = axis_of(field).moved_operator(sparse, slope, offset)[1]
        return Annihilator(field, polynomials.primitive(moved), -((offset - self.regular_start) // slope))

    def after(self, inner: Annihilator) -> Annihilator:
        """A recurrence for a sequence that the operator of ``inner`` takes to a solution of this one."""
        # The inner operator comes first and so sets the direction of the base: no power of q**n may scale it.
        field, operators = joined((inner.ring, inner.polynomials), (self.ring, self.polynomials))
        if is_q(field) != is_q(inner.ring) and any(polynomials.degree(p, 0) > 0 for p in inner.polynomials):
            raise UndecidedError("no recurrence is known for a sequence with coefficients in both n and q**n")
        first, last = (Operator.of(axis_of(field).action, operator) for operator in operators)
        return Annihilator(
            field, cleared((last * first).coefficients), max(self._start_in(field), inner.start)
        )

    def _start_in(self, field: Field) -> int:
        """The index from which the recurrence holds once `joined` has put it into the field."""
        return self.start if is_q(field) == is_q(self.ring) else self.regular_start


def _shifts(field: Field, operator: Sequence[Poly]) -> Iterator[list[Frac]]:
    return Operator.of(axis_of(field).action, operator).remainders()


def _first(field: Field, vectors: Iterable[list[Frac]], start: int) -> Annihilator:
    return Annihilator(field, [field.reduced(poly) for poly in first_dependence(field.ctx, vectors)], start)
