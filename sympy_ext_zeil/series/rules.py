"""The rules for sums with an infinite limit."""

from __future__ import annotations

from ..errors import NoTelescoperError, UndecidedError
from ..recurrences.solving.solver import NoClosedForm
from ..sums.answer import Answer
from ..sums.checks.guarded import derived
from ..sums.rule import Attempt, Rule
from ..sums.statement import Statement
from . import tails


def _is_single_series(statement: Statement) -> bool:
    return statement.is_series and not statement.is_nested


def _terminating(statement: Statement, attempt: Attempt) -> Answer | None:
    if (answer := derived(statement, attempt)) is None or answer.is_only_poles:
        raise UndecidedError("the series does not terminate")
    if attempt.conditions and (n := answer.needs_nonnegative) is not None:
        return answer.or_else(Answer.of(tails.for_negatives(statement, n, attempt.part)))
    return answer


def _by_tails(statement: Statement, attempt: Attempt) -> Answer | None:
    if isinstance(attempt.failure, NoClosedForm | NoTelescoperError):
        return None
    return Answer.of(tails.series(statement, attempt.part))


TERMINATING_SERIES = Rule("sum the series as a finite sum, if it terminates", _is_single_series, _terminating)
SERIES = Rule("cut the series into a head and a regular tail", _is_single_series, _by_tails)
