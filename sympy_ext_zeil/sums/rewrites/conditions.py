"""A Piecewise summand whose condition is about parameters, and so the same for all terms."""

from __future__ import annotations

from sympy import Basic, Piecewise, S, ordered
from sympy.core.relational import Relational

from ..answer import Answer, either
from ..rule import Attempt, Rule
from ..statement import Statement


def _outer_conditions(statement: Statement) -> list[Basic]:
    tests = (test for cases in ordered(statement.calls(Piecewise)) for _, test in cases.args)
    return [
        comparison
        for test in tests
        for comparison in ordered(test.atoms(Relational))
        if not comparison.has(statement.index) and not comparison.free_symbols <= set(statement.integers)
    ]


def _by_cases(statement: Statement, attempt: Attempt) -> Answer:
    condition = _outer_conditions(statement)[0]
    yes, no = (
        attempt.derive(statement._replace(summand=statement.summand.xreplace({condition: truth})))
        for truth in (S.true, S.false)
    )
    return Answer(*(either(condition, a, b) for a, b in zip(yes, no)))


OUTER_CONDITION = Rule(
    "sum once where a condition on the parameters holds, and once where it fails",
    _outer_conditions,
    _by_cases,
    is_final=True,
)
