"""Rules whose engines load on first use, which keeps both the import and the plain sums quick."""

from __future__ import annotations

from ..sums.answer import Answer
from ..sums.checks.guarded import guarded
from ..sums.rule import Attempt, Rule
from ..sums.statement import Statement


def _is_sequence(statement: Statement) -> bool:
    """SymPy adds up a fixed number of terms."""
    return bool(statement.integers) and (statement.is_nested or not statement.has_fixed_length)


def _by_recurrence(statement: Statement, attempt: Attempt) -> Answer | None:
    from ..sequences.closed import by_recurrence

    return by_recurrence(statement.as_sum(), attempt.carry)


ENGINE = Rule(
    "find a recurrence of the lowest order by the general engine, and solve it",
    _is_sequence,
    guarded(_by_recurrence),
)
