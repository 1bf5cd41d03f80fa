"""SymPy's own algorithms, for the sums to which the method does not apply."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from inspect import CO_GENERATOR
from types import FrameType

from sympy import Dummy, Expr, Piecewise, Pow, S, Sum, Symbol, hyper, lowergamma, meijerg

from .. import budget
from ..errors import NotHypergeometricError
from ..terms.quotients import shift_quotients
from .guard import counterexample
from .statement import Statement


class _OutOfTime(BaseException):
    """No Exception, so that SymPy's own handlers let it pass."""


def by_sympy(statement: Statement) -> Expr:
    """SymPy's answer if it agrees with term-by-term sums, and otherwise the Sum."""
    unevaluated = statement.as_sum()
    try:
        with _under_deadline():
            answer = unevaluated.doit(deep=False)
    except (Exception, _OutOfTime):  # noqa: BLE001
        # None of our code runs in there, and SymPy raises errors of all kinds on sums too hard for it.
        answer = unevaluated
    budget.checkpoint()
    # A finite sum written as a difference of two series is wrong where a parameter meets their poles.
    if not (statement.upper - statement.lower).is_infinite and answer.has(hyper, meijerg, lowergamma):
        return unevaluated
    # What SymPy has only put oo into, as in 1/(a + oo), is no value.
    is_raw = any(power.base.is_Add and S.Infinity in power.base.args for power in answer.atoms(Pow))
    if isinstance(answer, Sum) or is_raw or counterexample(statement, answer) is not None:
        return unevaluated
    return answer


def by_name(statement: Statement) -> Expr:
    """For a sum without a closed form: SymPy's answer if it may be a function with a name, or else the Sum.

    Those are the polygamma and Lerch functions, whose terms have no factorial.
    On all others SymPy spends seconds, only to write the sum as a series.
    """
    try:
        _, in_k, _ = shift_quotients(statement.summand, Dummy("n"), statement.index)
    except NotHypergeometricError:
        is_promising = statement.summand.free_symbols.isdisjoint(statement.limit_symbols)
    else:
        is_promising = in_k.telescopes(0)
    answer = by_sympy(statement) if is_promising else statement.as_sum()
    return statement.as_sum() if answer.has(Sum) else answer


def for_negatives(statement: Statement, n: Symbol) -> Expr:
    """Where n < 0 and a series does not terminate: SymPy's answer for a power series, or the Sum."""
    summand, index, lower, upper = statement
    is_power_series = any(power.exp.has(index) and power.base != -1 for power in summand.atoms(Pow))
    answer = by_sympy(statement) if is_power_series and (upper - lower).is_infinite else statement.as_sum()
    if not isinstance(answer, Piecewise):
        return answer
    size = Dummy(integer=True, nonnegative=True)
    tests = (test.xreplace({n: -1 - size}).xreplace({size: -1 - n}) for _, test in answer.args)
    return Piecewise(*zip((value for value, _ in answer.args), tests))


@contextmanager
def _under_deadline() -> Iterator[None]:
    """SymPy has no checkpoints, so look at the clock on each call. The hook is this thread's alone."""
    if not budget.has_deadline() or sys.getprofile() is not None:
        yield
        return

    def look(frame: FrameType, event: str, argument: object) -> None:
        # Python ignores an error in a generator that it is closing, and then drops the hook.
        if event == "call" and not frame.f_code.co_flags & CO_GENERATOR and budget.is_late():
            raise _OutOfTime

    sys.setprofile(look)
    try:
        yield
    finally:
        sys.setprofile(None)
