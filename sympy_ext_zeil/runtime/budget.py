"""The limits, the deadline and the progress line of the call that is running.

They live in a context variable, so that every inner loop can reach them and every thread has its own.
"""

from __future__ import annotations

import copy
import math
import numbers
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import TYPE_CHECKING

from . import alarms, threads
from .errors import LimitExceededError, TimeLimitError, ZeilbergerError, brief
from .progress import ProgressLine

if TYPE_CHECKING:
    from concurrent.futures import Executor

DEFAULT_LIMITS = {
    "max_order": 30,
    "max_degree": 200,
    "max_shift": 1000,
    "max_exceptional": 1000,
    "max_terms": 10**6,
}
KEYWORDS = (*DEFAULT_LIMITS, "timeout", "progress", "workers")
#: A checkpoint is the cleaner way to stop, so it gets this many seconds before an alarm interrupts.
_GRACE = 0.1
#: An operation is begun if it is expected to end within so many seconds after the deadline.
_OVERRUN = 0.3
#: The time of an operation grows at most as the cube of its size.
_MOST_GROWTH = 8


class Budget:
    """What one call may spend. An option that is missing or None has its default."""

    def __init__(self, options: Mapping[str, object]) -> None:
        for keyword in options:
            if keyword not in KEYWORDS:
                raise TypeError(f"unknown keyword {keyword!r}; the search keywords are {', '.join(KEYWORDS)}")
        self.limits = {key: _limit(key, options.get(key)) for key in DEFAULT_LIMITS}
        self.timeout = _seconds(options.get("timeout"))
        self.deadline = time.monotonic() + self.timeout
        progress = options.get("progress")
        if not (progress is None or isinstance(progress, bool)):
            raise ZeilbergerError(f"progress must be True, False or None, not {progress!r}")
        self.progress = ProgressLine(progress)
        self.workers = _workers(options.get("workers"))

    def out_of_time(self) -> TimeLimitError:
        return TimeLimitError(f"no result within timeout={self.timeout:g} seconds; raise timeout to go on")


def _limit(keyword: str, value: object) -> int:
    if value is None:
        return DEFAULT_LIMITS[keyword]
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < 0:
        raise ZeilbergerError(f"{keyword} must be a nonnegative integer, not {value!r}")
    return int(value)


def _seconds(value: object) -> float:
    if value is None:
        return math.inf
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise ZeilbergerError(f"timeout must be a nonnegative number of seconds, not {value!r}")
    return float(value)


def _workers(value: object) -> int | Executor:
    if value is None:
        return 1
    if isinstance(value, numbers.Integral) and not isinstance(value, bool) and int(value) > 0:
        return int(value)
    from concurrent.futures import Executor  # whoever has one has imported it

    if not isinstance(value, Executor):
        raise ZeilbergerError(
            f"workers must be a positive number of processes or a concurrent.futures.Executor, not {value!r}"
        )
    return value


_OUTSIDE_ANY_CALL = Budget({"progress": False})
_current: ContextVar[Budget] = ContextVar("budget", default=_OUTSIDE_ANY_CALL)
_proving: ContextVar[bool] = ContextVar("proving", default=False)


@contextmanager
def searching(options: Mapping[str, object]) -> Iterator[None]:
    """Run a public call under its keywords. A nested call without keywords shares its caller's budget.

    Only a handler outside this block is sure to see the `TimeLimitError`.
    """
    if is_searching() and not options:
        yield
        return
    budget = Budget(options)
    alarm = alarms.Alarm(budget.timeout + _GRACE, time.monotonic) if budget.timeout < math.inf else None
    token = _current.set(budget)
    try:
        with threads.preserving_precision(), alarm or nullcontext():
            yield
    except BaseException as error:
        alarms.repair(error)
        if alarm and isinstance(error, alarm.interruption):
            raise budget.out_of_time() from None
        raise
    finally:
        _current.reset(token)
        budget.progress.close()


@contextmanager
def tightened(**limits: int) -> Iterator[None]:
    """Lower some limits, for an attempt that is only worth making if it is cheap."""
    budget = copy.copy(_current.get())
    budget.limits = {key: min(value, limits.get(key, value)) for key, value in budget.limits.items()}
    token = _current.set(budget)
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def proving() -> Iterator[None]:
    """Within this block every check is exact, also that of a large result."""
    token = _proving.set(True)
    try:
        yield
    finally:
        _proving.reset(token)


def is_proving() -> bool:
    """Whether a check at random points is not enough."""
    return _proving.get()


def limit(keyword: str) -> int:
    """The value that a ``max_...`` keyword has now."""
    return _current.get().limits[keyword]


def workers() -> int | Executor:
    """The number of processes that the call may use, or the executor that it was given."""
    return _current.get().workers


def require(keyword: str, needed: int, what: str, subject: object = None) -> None:
    """Refuse work that needs more than a limit allows. ``what`` names the quantity, ``subject`` its owner."""
    allowed = limit(keyword)
    if needed > allowed:
        what = what if subject is None else f"{what} of {brief(subject)}"
        raise LimitExceededError(
            f"{what} is {brief(needed)}, above {keyword}={allowed}; raise {keyword} to go on"
        )


def is_searching() -> bool:
    """Whether a public call is running in this thread."""
    return _current.get() is not _OUTSIDE_ANY_CALL


def checkpoint() -> None:
    """Stop if the time is up, and keep the progress line fresh. Every long loop calls this."""
    budget = _current.get()
    if time.monotonic() > budget.deadline:
        raise budget.out_of_time()
    budget.progress.refresh()


def require_time(work: Callable[[int], object], size: int, smallest: int) -> None:
    """Refuse one long operation of a C library, which nothing can interrupt, if it would pass the deadline.

    ``work(size)`` is that operation, such as a special function at so many bits. It is timed at sizes that
    double from ``smallest`` on, and the next time is extrapolated. Without a timeout, nothing runs.
    """
    budget = _current.get()
    if budget.deadline == math.inf:
        return
    before = math.inf
    for halvings in range((size // smallest).bit_length() - 1, 0, -1):
        started = time.monotonic()
        work(size >> halvings)
        now = time.monotonic()
        growth, before = min(max((now - started) / before, 2), _MOST_GROWTH), max(now - started, 1e-6)
        if now + before * growth > budget.deadline + _OVERRUN:
            raise budget.out_of_time()


def report(status: str) -> None:
    """Say what the search is doing, for the progress line."""
    _current.get().progress.status = status
    checkpoint()
