"""A summand that holds an earlier answer with branches, as that of a variance holds the mean."""

from __future__ import annotations

from sympy import Expr, Piecewise, S, Sum, ordered

from ...formulas.answer import UNEVALUATED, Answer
from ...formulas.cases import by_cases, rows
from ..rule import Attempt, Rule
from ..statement import Statement


def _earlier_answers(statement: Statement) -> list[Expr]:
    """The Piecewises that are free of the index, and are undefined or unevaluated in a branch."""
    constant = (cases for cases in ordered(statement.calls(Piecewise)) if not cases.has(statement.index))
    free = statement.as_sum().free_symbols
    return [cases for cases in constant if cases.has(S.NaN, Sum) and cases.free_symbols <= free]


def _by_branches(statement: Statement, attempt: Attempt) -> Answer | None:
    cases = _earlier_answers(statement)[0]

    def summed(formula: Expr) -> Expr:
        if formula.has(S.NaN, Sum):
            return UNEVALUATED
        value = attempt.part(statement._replace(summand=statement.summand.xreplace({cases: formula})))
        return by_cases((UNEVALUATED if part.has(Sum) else part, test) for part, test in rows(value))

    value = by_cases((summed(formula), test) for formula, test in cases.args)
    return None if value is UNEVALUATED else Answer.of(value)


EARLIER_ANSWER = Rule("sum in each branch of an earlier answer", _earlier_answers, _by_branches)
