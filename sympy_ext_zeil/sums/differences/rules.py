"""The rule for sums that are not hypergeometric. The modules that do the work load on first use."""

from __future__ import annotations

from ...formulas.answer import Answer
from ..rule import Attempt, Rule
from ..statement import Statement

# Fewer terms are no longer than a formula.
_FEWEST_TERMS = 3


def _applies(statement: Statement) -> bool:
    return not statement.is_nested and not (statement.has_fixed_length and statement.length < _FEWEST_TERMS)


def _by_methods(statement: Statement, attempt: Attempt) -> Answer | None:
    from .methods import by_methods

    return by_methods(statement, attempt)


DIFFERENCES = Rule(
    "sum by difference equations and addition theorems, or term by term", _applies, _by_methods
)
