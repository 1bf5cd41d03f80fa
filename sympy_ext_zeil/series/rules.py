"""The rules for sums with an infinite limit. The modules that do the work load on first use."""

from __future__ import annotations

from sympy import Dummy, Expr, Piecewise, Pow, Sum, Symbol

from ..errors import NoTelescoperError, UndecidedError
from ..recurrences.constants import is_defined
from ..recurrences.solving.solver import NoClosedForm
from ..sums.answer import UNEVALUATED, Answer
from ..sums.checks.guarded import derived, guarded
from ..sums.rewrites.nested import INNERMOST_FIRST
from ..sums.rule import FAILURES, Attempt, Rule
from ..sums.statement import Statement
from .cases import rows


def _is_single_series(statement: Statement) -> bool:
    return statement.is_series and not statement.is_nested


def _terminating(statement: Statement, attempt: Attempt) -> Answer | None:
    if (answer := derived(statement, attempt)) is None or answer.is_only_poles:
        raise UndecidedError("the series does not terminate")
    if attempt.conditions and (n := answer.needs_nonnegative) is not None:
        return answer.or_else(Answer.of(_for_negatives(statement, n, attempt)))
    return answer


def _for_negatives(statement: Statement, n: Symbol, attempt: Attempt) -> Expr:
    """For a power series that terminates unless n < 0: its value there."""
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
    ends = isinstance(attempt.failure, NoClosedForm | NoTelescoperError) and not statement.summand.has(Sum)
    return None if ends else guarded(_by_parts)(statement, attempt)


def _double(statement: Statement, attempt: Attempt) -> Answer | None:
    """The inner sum's formula may be of no use to the outer one. It is kept only if nothing else helps."""
    from .interchange import interchanged

    first = INNERMOST_FIRST.apply(statement, attempt)
    if first is not None and not isinstance(first.exact, Sum):
        return first
    if (other := interchanged(statement)) is not None:
        second = INNERMOST_FIRST.apply(other, attempt)
        if second is not None and not second.exact.has(Sum):
            return second
    try:
        return guarded(_by_parts)(statement, attempt)
    except FAILURES:
        return first or Answer.of(UNEVALUATED)


DOUBLE_SERIES = Rule(
    "sum a double series in either order, or by the recurrence of its inner sum",
    lambda statement: statement.is_series and statement.is_nested,
    _double,
)
TERMINATING_SERIES = Rule("sum the series as a finite sum, if it terminates", _is_single_series, _terminating)
SERIES = Rule("sum the parts of the series' tail, where they converge", _is_single_series, _endless)
