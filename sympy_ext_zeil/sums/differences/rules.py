"""The rules for sums that are not hypergeometric. The modules that do the work load on first use."""

from __future__ import annotations

from dataclasses import replace

from sympy import Pow, Sum, binomial, cos, cot, csc, sec, sin, tan

from ...formulas.answer import Answer
from ..rule import Attempt, Rule
from ..statement import Statement

# Fewer terms are no longer than a formula.
_FEWEST_TERMS = 3


def _applies(statement: Statement) -> bool:
    return not statement.is_nested and not (statement.has_fixed_length and statement.length < _FEWEST_TERMS)


def _comes_first(statement: Statement) -> bool:
    """Whether the hypergeometric rules would give a longer answer: a quotient of sines, or a law's tail."""
    k = statement.index
    if statement.is_series:
        is_suited = not statement.lower.is_number and any(x.has(k) for x in statement.calls(binomial))
    else:
        divisors = (power.base for power in statement.calls(Pow) if power.exp.is_negative)
        quotients = [*statement.calls(tan, cot, sec, csc), *(x for x in divisors if x.has(sin, cos))]
        is_suited = any(quotient.has(k) for quotient in quotients)
    return is_suited and _applies(statement)


def _in_full(statement: Statement, attempt: Attempt) -> Answer | None:
    from .methods import by_one_method

    answer = by_one_method(statement, replace(attempt, rules=()))
    return None if answer is None or answer.bare.has(Sum) else answer


def _by_methods(statement: Statement, attempt: Attempt) -> Answer | None:
    from .linearity import by_linearity
    from .methods import by_one_method

    return by_one_method(statement, attempt) or by_linearity(statement, attempt)


EARLY_DIFFERENCES = Rule("sum a quotient of sines, or the tail of a probability law", _comes_first, _in_full)
DIFFERENCES = Rule(
    "sum by difference equations and addition theorems, or term by term", _applies, _by_methods
)
