"""Rules whose engines load on first use, which keeps both the import and the plain sums quick."""

from __future__ import annotations

from dataclasses import replace

from sympy import count_ops, fibonacci, harmonic, lucas

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.rules import FAILURES
from ..runtime.budget import checkpoint
from ..runtime.errors import LimitExceededError, NoTelescoperError
from ..sums.checks.guarded import derived, guarded
from ..sums.derivation.evaluation import Unsolved
from ..sums.rule import Attempt, Rule
from ..sums.statement import Statement
from ..sums.telescoped import DERIVATION
from ..terms.trigonometry import has_trigonometric_factor

# How many operations longer a formula may be, if it also holds at negative integers.
_BRANCH = 5


def _is_sequence(statement: Statement) -> bool:
    """Whether the sum is a sequence in some integer. SymPy adds up a fixed number of terms."""
    return bool(statement.integers) and (statement.is_nested or not statement.has_fixed_length)


def _by_recurrence(statement: Statement, attempt: Attempt) -> Answer | None:
    failure = attempt.failure
    if isinstance(failure, NoTelescoperError) or (
        isinstance(failure, Unsolved) and not failure.may_be_classical
    ):
        return None
    from ..holonomic.sums import by_recurrence

    return by_recurrence(statement.as_sum(), attempt.carry)


def _has_two_routes(statement: Statement) -> bool:
    calls = statement.calls(fibonacci, lucas, harmonic)
    if not any(call.has(statement.index) for call in calls) or statement.is_nested or statement.is_series:
        return False
    return len(statement.integers) == 1 and not statement.has_fixed_length


def _shorter_of_two(statement: Statement, attempt: Attempt) -> Answer | None:
    """The shorter of the answers by a rewrite and by the general engine.

    The engine knows fibonacci(n)*fibonacci(n + 1), and Binet's formula holds at negative n too.
    """
    answers: list[Answer | None] = []
    failure = None
    # With sines, Binet's formula can take a hundred times as long, so it is only the second resort.
    is_tangled = statement.calls(fibonacci, lucas) and has_trigonometric_factor(
        statement.summand, statement.index
    )
    for route in (guarded(_by_recurrence), derived) if is_tangled else (derived, guarded(_by_recurrence)):
        if is_tangled and any(answers):
            break
        try:
            answers.append(route(statement, attempt))
        except FAILURES as error:
            failure = error
        except LimitExceededError:
            checkpoint()  # a timeout is for the caller
            if not answers:
                raise
    if failure and not any(answers):
        raise failure
    return min(filter(None, answers), key=_cost, default=None)


def _cost(answer: Answer) -> tuple[bool, int]:
    return answer.bare is UNEVALUATED, count_ops(answer.exact) + _BRANCH * answer.exact.has(UNEVALUATED)


SHORTER_OF_TWO = Rule(
    "sum harmonic or Fibonacci numbers both by a rewrite and by the general engine",
    _has_two_routes,
    _shorter_of_two,
)
DERIVATION_ALONE = replace(
    DERIVATION, applies=lambda statement: DERIVATION.applies(statement) and not _has_two_routes(statement)
)
ENGINE = Rule(
    "find a recurrence of the lowest order by the general engine, and solve it",
    lambda statement: _is_sequence(statement) and not _has_two_routes(statement),
    guarded(_by_recurrence),
)
