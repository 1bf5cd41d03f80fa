"""Calls into SymPy's own algorithms, which have no checkpoints and may fail in any way."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from inspect import CO_GENERATOR
from types import FrameType
from typing import TypeVar

from . import budget

T = TypeVar("T")


class _OutOfTime(BaseException):
    """No Exception, so that SymPy's own handlers let it pass."""


def attempt(call: Callable[[], T], *, max_calls: float = math.inf) -> T | None:
    """The result of a call that runs none of our code, or None if it fails. The caller's deadline holds.

    ``max_calls`` bounds the work by the number of Python calls, about a million a second. Unlike a time,
    it gives the same answer on a busy machine.
    """
    calls = 0

    def look(frame: FrameType, event: str, argument: object) -> None:
        nonlocal calls
        # Python ignores an error in a generator that it is closing, and then drops the hook.
        if event == "call" and not frame.f_code.co_flags & CO_GENERATOR:
            calls += 1
            if calls > max_calls or (has_deadline and budget.is_late()):
                raise _OutOfTime

    has_deadline = budget.has_deadline()
    is_watched = (has_deadline or max_calls < math.inf) and sys.getprofile() is None
    try:
        if is_watched:
            sys.setprofile(look)  # the hook is this thread's alone
        result = call()
    except (Exception, _OutOfTime):  # noqa: BLE001
        # SymPy raises errors of all kinds on problems too hard for it.
        result = None
    finally:
        if is_watched:
            sys.setprofile(None)
    budget.checkpoint()
    return result
