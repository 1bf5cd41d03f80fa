"""Cases that are about parameters, and so the same for all terms."""

from __future__ import annotations

from sympy import (
    Abs,
    Basic,
    Dummy,
    Expr,
    Heaviside,
    KroneckerDelta,
    Max,
    Min,
    Piecewise,
    S,
    Sum,
    ordered,
    sign,
)
from sympy.core.relational import Relational

from ...formulas.answer import Answer
from ...formulas.cases import either
from ...formulas.rules import FAILURES
from ..rule import Attempt, Rule
from ..statement import Statement


def _constant_cases(statement: Statement) -> list[Expr]:
    """The calls with cases that are free of the index, and depend on a symbol that is in no limit."""
    calls = statement.calls(KroneckerDelta, Piecewise, Abs, sign, Heaviside, Min, Max)
    constant = (call for call in calls if not call.has(statement.index, Sum))
    return [call for call in constant if call.free_symbols - statement.limit_symbols and call.is_commutative]


def _as_factors(statement: Statement, attempt: Attempt) -> Answer | None:
    stand_ins = {call: Dummy("c") for call in _constant_cases(statement)}
    summand = statement.summand.xreplace(stand_ins)
    if not all(_is_coefficient(symbol, summand) for symbol in stand_ins.values()):
        return None
    try:
        answer = attempt.derive(statement._replace(summand=summand))
    except FAILURES:
        return None  # There may be a formula in each case all the same.
    return answer.mapped(lambda value: value.xreplace({symbol: call for call, symbol in stand_ins.items()}))


def _is_coefficient(symbol: Expr, expr: Expr) -> bool:
    """Whether the expression is a polynomial in the symbol, which then has no special values."""
    is_power = expr.is_Pow and expr.exp.is_Integer and expr.exp > 0
    if expr.is_Add or expr.is_Mul or is_power:
        return all(_is_coefficient(symbol, part) for part in expr.args)
    return expr == symbol or not expr.has(symbol)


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
    return Answer(either(condition, yes.exact, no.exact), either(condition, yes.bare, no.bare))


CONSTANT_CASES = Rule("take cases that are free of the index as constants", _constant_cases, _as_factors)
OUTER_CONDITION = Rule(
    "sum once where a condition on the parameters holds, and once where it fails",
    _outer_conditions,
    _by_cases,
    is_final=True,
)
