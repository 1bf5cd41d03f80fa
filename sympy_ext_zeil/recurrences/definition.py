"""The data that fix a sequence: an equation, the index from which it holds, and initial values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Add, Expr, S, Symbol

from ..algebra import polynomials
from ..algebra.backend import Poly
from ..algebra.ring import Ring
from ..errors import ZeilbergerError
from .constants import is_defined, value_at
from .zeros import is_zero


@dataclass(frozen=True, eq=False)
class Definition:
    """``sum(polynomials[i](n) * S(n + i)) == rhs`` for n >= start, where n is the ring's first generator.

    ``initial_values`` has every index from the first one to ``start + order - 1``, and each later index whose
    term the equation leaves open.
    """

    ring: Ring
    polynomials: tuple[Poly, ...]
    rhs: Expr
    start: int
    initial_values: Mapping[int, Expr]

    @property
    def n(self) -> Symbol:
        return self.ring.generators[0]

    @property
    def order(self) -> int:
        return len(self.polynomials) - 1

    @property
    def first(self) -> int:
        """The index at which the sequence begins."""
        return min([self.start, *self.initial_values])

    def seeds(self, stop: int) -> dict[int, Expr]:
        """The initial values below ``stop`` that the equation works on."""
        return {index: value for index, value in self.initial_values.items() if self.start <= index < stop}

    def rhs_at(self, index: int) -> Expr:
        if self.rhs is S.Zero:
            return self.rhs
        value = value_at(self.rhs, {self.n: index})
        if not is_defined(value):
            raise ZeilbergerError(f"the right-hand side {self.rhs} is undefined at {self.n} = {index}")
        return value

    def holds_at(self, terms: Mapping[int, Expr], index: int) -> bool:
        """Whether the terms are finite and satisfy the equation at one n."""
        products = (
            self.ring.expanded(polynomials.at(poly, 0, index)) * terms[index + i]
            for i, poly in enumerate(self.polynomials)
        )
        residual = Add(*products, -value_at(self.rhs, {self.n: index}))
        return is_defined(residual) and is_zero(residual)
