"""Settling an identity with Bernoulli, Stirling and similar numbers by generating functions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from sympy import Expr, S, Sum

from ..formulas import printing
from ..formulas.printing import Line
from ..formulas.rules import NoClosedForm
from ..generating.identities import Agreement, agreement
from ..generating.validity import smallest
from ..runtime import budget
from ..runtime.errors import UndecidedError
from ..sums.statement import Statement
from ..terms.constants import is_defined, value_at
from .claims import Argument, Claim, failure
from .comparison import mismatch

# So many values of n are searched for a counterexample, and so many of each other integer.
_VALUES = 40
_VALUES_WITH_PARAMETERS = 7


class ByGeneratingFunctions(Argument):
    """A proof for large integers by coefficient operators, with the small cases one by one.

    The constructor carries the argument out, and sets ``counterexample``.
    """

    def __init__(self, claim: Claim, method: str) -> None:
        self._claim, self._method = claim, method
        self._others = claim.integer_parameters
        if not all(m.is_nonnegative and m.is_even is None for m in self._others):
            raise UndecidedError("generating functions need the integer parameters to be any natural numbers")
        self._text: list[Line] = []
        self._failing: Line = []
        self.counterexample = self._settle()

    def _settle(self) -> int | None:
        claim = self._claim
        try:
            found = agreement(claim.lhs, claim.rhs, claim.n, self._others, self._solve)
        except NoClosedForm as reason:
            return self._refute(reason)
        self._text += found.lines
        failures = [self._first_failure(range(claim.start, found.least.get(claim.n, 0)))]
        failures += self._for_small_parameters(found)
        first = min((pair for pair in failures if pair is not None), key=lambda pair: pair[0], default=None)
        self._failing = first[1] if first else []
        return first[0] if first else None

    def _solve(self, statement: Statement) -> Expr:
        return statement.as_sum().doit(method=self._method)

    def _for_small_parameters(self, found: Agreement) -> Iterator[tuple[int, Line] | None]:
        claim = self._claim
        for m in self._others:
            for value in range(smallest(m), found.least.get(m, 0)):
                left, right = (value_at(side, {m: value}) for side in (claim.lhs, claim.rhs))
                case = self._case([m, " = ", S(value)], Claim(left, right, claim.n, claim.start))
                yield None if case.counterexample is None else (case.counterexample, case._failing)

    def _case(self, place: Line, claim: Claim) -> ByGeneratingFunctions:
        case = ByGeneratingFunctions(claim, self._method)
        self._text += [["At ", *place, " the claim is ", claim.lhs, " = ", claim.rhs]]
        self._text += [["  ", *line] for line in case._text]
        return case

    def _first_failure(self, indices: range) -> tuple[int, Line] | None:
        """Compare the sides at single n, each time for all values of the other integers."""
        n = self._claim.n
        for index in indices:
            budget.report(f"comparing values, {n} = {index}")
            left, right = (value_at(side, {n: index}) for side in (self._claim.lhs, self._claim.rhs))
            place: Line = [n, " = ", S(index)]
            if left != right and (others := [m for m in self._others if (left - right).has(m)]):
                case = self._case(place, Claim(left, right, others[0], smallest(others[0])))
                if case.counterexample is not None:
                    return index, [case._failing[0], *place, ", ", *case._failing[1:]]
            elif failing := self._mismatch(left, right, index):
                return index, failure(place, *failing)
            else:
                self._text.append(["At ", *place, " both sides are ", left])
        return None

    def _mismatch(self, left: Expr, right: Expr, index: int) -> tuple[Expr, Expr] | None:
        if left == right and is_defined(left):
            return None
        left, right = (side.doit(method=self._method) if side.has(Sum) else side for side in (left, right))
        if (left - right).has(Sum):
            raise UndecidedError(f"a sum has no closed form at {self._claim.n} = {index}")
        return mismatch(left, right, self._claim.n, index)

    def _refute(self, reason: NoClosedForm) -> int:
        claim = self._claim
        count = _VALUES_WITH_PARAMETERS if self._others else _VALUES
        grid = list(product(*(range(smallest(m), count) for m in self._others)))
        for index, values in product(range(claim.start, claim.start + count), grid):
            budget.checkpoint()
            point = {claim.n: index, **dict(zip(self._others, values))}
            if failing := self._mismatch(value_at(claim.lhs, point), value_at(claim.rhs, point), index):
                place = [x for s, value in point.items() for x in (", ", s, " = ", S(value))][1:]
                earlier = self._first_failure(range(claim.start, index))
                index, self._failing = earlier or (index, failure(place, *failing))
                return index
        raise UndecidedError(f"{reason}, though the sides agree at the first {count} values of {claim.n}")

    def _lines(self) -> Sequence[Line]:
        return [*self._text, *([self._failing] if self._failing else [])]

    def _summary(self) -> str | None:
        formulas = [x for line in self._lines() for x in line if not isinstance(x, str)]
        if printing.length(formulas) <= printing.MAX_CHARACTERS:
            return None
        if self.counterexample is None:
            return "The generating functions of the sides are equal\n(too large to print in full)"
        return f"The sides agree before {self._claim.n} = {self.counterexample}\n(too large to print in full)"
