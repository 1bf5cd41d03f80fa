"""The routes to the digits of a series that need symbolic work: recurrences and closed forms.

Each is an attempt with an allowance of processor time, since a numerical method may still follow it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import TypeVar

from sympy import Add, Basic, Dummy, Expr, S, Sum, Tuple

from ..numerics.estimate import Estimate, Grounds, no_value
from ..numerics.summation import Estimator
from ..numerics.terms import OPERATORS, Run, outermost_level, substituted
from ..runtime import alarms, arguments
from ..runtime.errors import TimeLimitError, ZeilbergerError

T = TypeVar("T")

#: Seconds of processor time for one attempt.
_ALLOWANCE = 2.5
#: The allowance grows with the square of the precision, from about this many bits on.
_MANY_BITS = 300


def _attempt(call: Callable[[], T], seconds: float) -> T | None:
    alarm = alarms.Alarm(seconds, alarms.processor_clock(), excuse_loading=True)
    try:
        with alarm:
            return call()
    except alarm.interruption:
        return None


def closed_form(expr: Expr, method: str) -> Expr:
    """The expression with its sums and integrals evaluated, as far as that is quick."""
    closed = _attempt(lambda: expr.doit(method=method), _ALLOWANCE)
    return expr if closed is None else closed


def as_one_series(expr: Expr) -> Expr:
    """With the multiples of sums over one range joined into one sum."""
    terms: dict[Basic, list[Expr]] = defaultdict(list)
    others, k = [], Dummy("k", integer=True)
    for term in Add.make_args(expr):
        factor, total = term.as_independent(Sum, as_Add=False)
        if isinstance(total, Sum):
            summand, index, *limits = outermost_level(total)
            terms[Tuple(k, *limits)].append(factor * substituted(summand, {index: k}))
        else:
            others.append(term)
    if all(len(summands) == 1 for summands in terms.values()):
        return expr
    return Add(*others, *(Sum(Add(*summands), limits) for limits, summands in terms.items()))


def _from_zero(run: Run) -> tuple[Expr, Dummy]:
    k = Dummy(run.index.name, integer=True, nonnegative=True)
    return substituted(run.term, {run.index: k + run.first}), k


def by_inner_closed_forms(method: str, run: Run, bits: int) -> Estimate:
    """A nested problem becomes a simple one if its inner sums have closed forms."""
    if run.term.has(*OPERATORS):
        term, k = _from_zero(run)
        if not (closed := closed_form(term, method)).has(*OPERATORS, S.NaN):
            stop = None if run.stop is None else run.stop - run.first
            return Estimator().bounded(Run(closed, k, 0, stop, run.is_product), bits)
    return no_value(Grounds.UNKNOWN, "")


def by_recurrence(method: str, run: Run, bits: int) -> Estimate:
    """The sum of a series whose terms obey a linear recurrence with polynomial coefficients."""
    failure = no_value(Grounds.UNKNOWN, "")
    if run.is_product or run.stop is not None:
        return failure
    # These take longer to import than most series take to sum.
    from ..holonomic.find import definition
    from .numerical_limit import RecurrentSeries, SuspectedDivergenceError

    try:
        terms = _attempt(lambda: definition(*_from_zero(run), 0, arguments.carries_over(method)), _ALLOWANCE)
        seconds = _ALLOWANCE * max(bits / _MANY_BITS, 1) ** 2
        return (terms and _attempt(lambda: RecurrentSeries(terms).estimate(bits), seconds)) or failure
    except (TimeLimitError, SuspectedDivergenceError):
        raise
    except ZeilbergerError:
        return failure
