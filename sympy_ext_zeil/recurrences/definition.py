"""The data that fix a sequence: an equation, the index from which it holds, and initial values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from sympy import Add, Expr, S, Symbol

from ..algebra.backend import Poly
from ..algebra.ring import Ring
from ..runtime.errors import ZeilbergerError, brief
from ..terms.constants import is_defined, value_at
from ..terms.q.spelling import is_q
from ..terms.zeros import is_zero
from .axis import Axis, axis_of


@dataclass(frozen=True, eq=False)
class Definition:
    """A sequence, by ``sum(polynomials[i](n) * S(n + i)) == rhs`` for n >= start and by initial values.

    The ring's first generator is n, or q**n. ``initial_values`` has every index from the first one to ``start
    + order - 1``, and each later index whose term the equation leaves open.
    """

    ring: Ring
    polynomials: tuple[Poly, ...]
    rhs: Expr
    start: int
    initial_values: Mapping[int, Expr]

    @cached_property
    def axis(self) -> Axis:
        return axis_of(self.ring)

    @property
    def n(self) -> Symbol:
        return self.axis.n

    @property
    def is_q(self) -> bool:
        """Whether the coefficients are polynomials in q**n."""
        return is_q(self.ring)

    @property
    def order(self) -> int:
        return len(self.polynomials) - 1

    @property
    def first(self) -> int:
        """The index at which the sequence begins."""
        return min([self.start, *self.initial_values])

    def seeds(self, stop: int) -> dict[int, Expr]:
        """The initial values from ``start`` to below ``stop``, on which the later terms depend."""
        return {index: value for index, value in self.initial_values.items() if self.start <= index < stop}

    def translated(self, amount: int) -> Definition:
        """The sequence whose term of index ``n + amount`` is S(n)."""
        scale, moved = self.axis.moved_operator(self.polynomials, 1, -amount)
        rhs = self.rhs.xreplace({self.n: self.n - amount}) / self.ring.factored(scale)
        given = {index + amount: value for index, value in self.initial_values.items()}
        return Definition(self.ring, tuple(moved), rhs, self.start + amount, given)

    def rhs_at(self, index: int) -> Expr:
        if self.rhs is S.Zero:
            return self.rhs
        value = value_at(self.rhs, {self.n: index})
        if not is_defined(value):
            raise ZeilbergerError(f"the right-hand side {brief(self.rhs)} is undefined at {self.n} = {index}")
        return value

    def holds_at(self, terms: Mapping[int, Expr], index: int) -> bool:
        """Whether the terms are finite and satisfy the equation at one n."""
        scale, coefficients = self.axis.moved_operator(self.polynomials, 0, index)
        products = (self.ring.expanded(poly) * terms[index + i] for i, poly in enumerate(coefficients))
        residual = Add(*products, -value_at(self.rhs, {self.n: index}) / self.ring.factored(scale))
        return is_defined(residual) and is_zero(residual)
