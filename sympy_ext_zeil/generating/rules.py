"""The rules that sum by generating functions. The modules that do the work load on first use."""

from __future__ import annotations

from sympy import Expr, FallingFactorial, RisingFactorial, S, Sum, binomial, factorial, gamma

from ..formulas.answer import Answer
from ..formulas.rules import NoClosedForm
from ..sums.checks.guarded import guarded
from ..sums.rule import Attempt, Rule
from ..sums.statement import Statement
from .families import is_named, is_open_power

_FACTORIALS = (binomial, factorial, gamma, RisingFactorial, FallingFactorial)


def _applies(statement: Statement) -> bool:
    """Whether a named number runs with an index, or a power such as k**n meets a factorial."""
    if statement.has_fixed_length or not statement.index.is_Symbol or not statement.summand.is_commutative:
        return False
    parts = statement.calls(Expr)
    indices = [
        statement.index,
        *(index for part in parts if isinstance(part, Sum) for index in part.variables),
    ]
    if any(is_named(part) and part.has(*indices) for part in parts):
        return True
    has_power = any(is_open_power(part, indices) for part in parts)
    return has_power and any(isinstance(part, _FACTORIALS) and part.has(*indices) for part in parts)


def _by_coefficients(statement: Statement, attempt: Attempt) -> Answer | None:
    from . import finite

    # A failure here says nothing about the other methods, which look at the first failure on a sum.
    try:
        return finite.closed_form(statement, attempt.part)
    except NoClosedForm:
        if statement.upper is not S.Infinity:
            return None
    from . import power_series

    try:
        return power_series.closed_form(statement, attempt.part)
    except NoClosedForm:
        return None


GENERATING_FUNCTIONS = Rule(
    "write the terms as coefficients of generating functions, and sum under the coefficient operator",
    _applies,
    guarded(_by_coefficients),
)
