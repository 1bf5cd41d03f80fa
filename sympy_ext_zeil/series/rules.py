"""The rules for sums with an infinite limit. The modules that do the work load on first use."""

from __future__ import annotations

from dataclasses import replace

from sympy import Dummy, Expr, Piecewise, Pow, S, Sum, Symbol, zeta

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import rows
from ..formulas.rules import FAILURES, NoClosedForm
from ..runtime.errors import NoTelescoperError, UndecidedError
from ..sums.checks.guarded import derived, guarded
from ..sums.checks.last_resorts import BY_SYMPY
from ..sums.rewrites.nested import INNERMOST_FIRST
from ..sums.rule import Attempt, Rule
from ..sums.statement import Statement
from ..terms.constants import is_defined


def _is_single_series(statement: Statement) -> bool:
    return statement.is_series and not statement.is_nested


def _terminating(statement: Statement, attempt: Attempt) -> Answer | None:
    if (answer := derived(statement, attempt)) is None or answer.is_only_poles:
        raise UndecidedError("the series does not terminate")
    if attempt.conditions and (n := answer.needs_nonnegative) is not None:
        return answer.or_else(Answer.of(_for_negatives(statement, n, attempt)))
    return answer


def _for_negatives(statement: Statement, n: Symbol, attempt: Attempt) -> Expr:
    """The value at n < 0 of a power series that terminates for all other n."""
    summand, index = statement.summand, statement.index
    is_power_series = any(power.exp.has(index) and power.base != -1 for power in summand.atoms(Pow))
    if not is_power_series or statement.forwards() != statement:
        return UNEVALUATED
    negative = Dummy(n.name, integer=True, negative=True)
    try:
        answer = guarded(_by_parts)(statement.at({n: negative}), attempt)
    except FAILURES:
        return UNEVALUATED
    value = UNEVALUATED if answer is None else answer.exact
    size = Dummy(integer=True, nonnegative=True)
    cases = [
        (formula, test.xreplace({negative: -1 - size}).xreplace({size: -1 - n}))
        for formula, test in rows(value)
    ]
    return Piecewise(*cases).xreplace({negative: n})


def _by_parts(statement: Statement, attempt: Attempt) -> Answer:
    from .ranges import series

    value = series(statement, attempt)
    formulas = [formula for formula, _ in rows(value) if formula is not UNEVALUATED and is_defined(formula)]
    return Answer(value, formulas[-1] if formulas else value)


def _endless(statement: Statement, attempt: Attempt) -> Answer | None:
    if statement.calls(zeta) and (answer := _of_zeta(statement, attempt)) is not None:
        return answer
    ends = isinstance(attempt.failure, NoClosedForm | NoTelescoperError) and not statement.summand.has(Sum)
    return None if ends else guarded(_by_parts)(statement, attempt)


def _double(statement: Statement, attempt: Attempt) -> Answer | None:
    """The value of a double series, in the given order, in another, or by the inner sum's recurrence.

    The inner sum's formula may be of no use to the outer one, so it is kept only if nothing else helps.
    """
    from .interchange import rearrangements

    first = INNERMOST_FIRST.apply(statement, _without_sympy(attempt))
    if first is not None and not isinstance(first.exact, Sum):
        return first
    for other in rearrangements(statement):
        if (answer := _in_full(other, attempt)) is not None:
            return answer
    try:
        return guarded(_by_parts)(statement, attempt)
    except FAILURES:
        return INNERMOST_FIRST.apply(statement, attempt) or Answer.of(UNEVALUATED)


def _of_zeta(statement: Statement, attempt: Attempt) -> Answer | None:
    from .interchange import without_zeta

    other = without_zeta(statement)
    return None if other is None else _in_full(other, attempt)


def _in_full(double: Statement, attempt: Attempt) -> Answer | None:
    """A closed form that holds everywhere. An inner series that diverges looks like a pole to the outer."""
    answer = INNERMOST_FIRST.apply(double, _without_sympy(attempt))
    return None if answer is None or answer.exact.has(Sum, S.NaN) else answer


def _without_sympy(attempt: Attempt) -> Attempt:
    return replace(attempt, rules=[rule for rule in attempt.rules if rule is not BY_SYMPY])


DOUBLE_SERIES = Rule(
    "sum a double series in some order, or by the recurrence of its inner sum",
    lambda statement: statement.is_series and statement.is_nested,
    _double,
)
TERMINATING_SERIES = Rule("sum the series as a finite sum, if it terminates", _is_single_series, _terminating)
SERIES = Rule("sum the parts of the series' tail, where they converge", _is_single_series, _endless)
