"""Rules whose engines load on first use, which keeps both the import and the plain sums quick."""

from __future__ import annotations

from ..errors import NoTelescoperError
from ..sums.answer import Answer
from ..sums.checks.guarded import guarded
from ..sums.derivation.evaluation import Unsolved
from ..sums.rule import Attempt, Rule
from ..sums.statement import Statement


def _is_sequence(statement: Statement) -> bool:
    """SymPy adds up a fixed number of terms."""
    return bool(statement.integers) and (statement.is_nested or not statement.has_fixed_length)


def _by_recurrence(statement: Statement, attempt: Attempt) -> Answer | None:
    failure = attempt.failure
    if isinstance(failure, NoTelescoperError) or (
        isinstance(failure, Unsolved) and not failure.may_be_classical
    ):
        return None
    from ..sequences.closed import by_recurrence

    return by_recurrence(statement.as_sum(), attempt.carry)


ENGINE = Rule(
    "find a recurrence of the lowest order by the general engine, and solve it",
    _is_sequence,
    guarded(_by_recurrence),
)
