"""The two sides of an identity as sequences: a recurrence for each, and its values."""

from __future__ import annotations

from sympy import Expr, Integer, Pow, S, Sum

from .. import budget
from ..errors import NoTelescoperError, NotHypergeometricError, UndecidedError
from ..recurrences import closure, expressions
from ..recurrences.annihilators import Annihilator
from ..recurrences.constants import value_at
from ..recurrences.recurrence import Recurrence
from ..recurrences.zeros import is_zero
from ..sums.api import sum_recurrence
from .claims import Claim


class Sides:
    """A claim's two expressions, and a recurrence for each sum in them."""

    def __init__(self, claim: Claim, method: str) -> None:
        self.expressions, self.n, self._method = (claim.lhs, claim.rhs), claim.n, method
        self.sums = {total: self._recurrence(total) for total in claim.sums}
        self._tables: dict[Sum, list[Expr]] = {total: [] for total in self.sums}

    def _recurrence(self, total: Sum) -> Recurrence:
        try:
            return sum_recurrence(total.function, tuple(total.limits[0]), self.n, method=self._method)
        except (NotHypergeometricError, NoTelescoperError) as error:
            raise UndecidedError(f"no recurrence is known for {total}: {error}") from error

    def annihilators(self) -> list[Annihilator]:
        known = {total: closure.annihilator(found._definition) for total, found in self.sums.items()}
        for power in set().union(*(side.atoms(Pow) for side in self.expressions)):
            if power.base in self.sums and power.exp.is_Integer and power.exp < 0:
                known[power] = self._reciprocal(power.base, known[power.base]) ** int(-power.exp)
        return [expressions.annihilator(side, self.n, known) for side in self.expressions]

    def _reciprocal(self, total: Sum, operator: Annihilator) -> Annihilator:
        if operator.order != 1 or not operator.polynomials[0]:
            raise UndecidedError(f"no recurrence is known for 1/{total}; multiply both sides by the sum")
        reciprocal = operator.reciprocal()
        if is_zero(self._sum_at(total, reciprocal.start)):
            raise UndecidedError(f"1/{total} is undefined for infinitely many {self.n}")
        return reciprocal

    def values(self, index: int) -> list[Expr]:
        point = {self.n: index} | {total: self._sum_at(total, index) for total in self.sums}
        return [value_at(side, point) for side in self.expressions]

    def _sum_at(self, total: Sum, index: int) -> Expr:
        table = self._tables[total]
        if index == len(table):
            # Consecutive values come from one run of the recurrence, and only a few are found in vain.
            table[:] = self.sums[total].terms(index + 1 + index // 8)
        if 0 <= index < len(table):
            return table[index]
        if index >= 0:
            budget.require("max_terms", index, f"a value of {self.n} that must be checked")
            return self.sums[total].term(index)
        if total.limits[0].has(S.Infinity, S.NegativeInfinity):
            return self._recurrence(total.xreplace({self.n: self.n + Integer(index)})).term(0)
        return value_at(total, {self.n: index})
