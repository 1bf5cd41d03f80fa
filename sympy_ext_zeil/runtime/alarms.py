"""Interrupting Python code that has no checkpoints, such as SymPy's, and undoing what it left half done.

A second thread watches a clock, and raises an exception in the first through the interpreter's own
``PyThreadState_SetAsyncExc``. That needs no signal, works in any thread, and costs the watched code nothing.
Like Ctrl-C, it acts only between two operations of a C library.
"""

from __future__ import annotations

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable
from types import FrameType, TracebackType

from mpmath import mp
from sympy.core.parameters import global_parameters

Clock = Callable[[], float]

_LOOK_EVERY = 0.02
#: Code that holds locks, or that restores a setting on its way out.
_DELICATE_MODULES = {"contextlib", "logging", "threading", "warnings", __name__}
_MEIJER_TABLE = "_create_lookup_table"


class Interruption(BaseException):
    """It is no Exception, so SymPy's own handlers let it pass."""


def processor_clock() -> Clock:
    """The processor time of the calling thread, as any thread can read it. Else the time of day."""
    if not hasattr(time, "pthread_getcpuclockid"):
        return time.monotonic
    identifier = time.pthread_getcpuclockid(threading.get_ident())
    return lambda: time.clock_gettime(identifier)


class Alarm:
    """A block that is ended by ``self.interruption`` once the clock has advanced by so many seconds.

    If ``excuse_loading`` is set, the time that SymPy spends on imports and tables does not count. So the
    first call in a process gets as far as a later one.
    """

    def __init__(self, seconds: float, clock: Clock, *, excuse_loading: bool = False) -> None:
        # A class of its own, so that of two nested alarms each catches only what it raised.
        self.interruption: type[Interruption] = type("Interruption", (Interruption,), {})
        self._clock, self._due, self._excuse_loading = clock, clock() + seconds, excuse_loading
        self._target = threading.get_ident()
        self._ended = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="sympy_ext_zeil alarm", daemon=True)
        self._settings = mp.prec, global_parameters.evaluate, global_parameters.distribute

    def __enter__(self) -> Alarm:
        self._watcher.start()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self._ended.set()
        self._watcher.join()
        if isinstance(error, self.interruption):
            mp.prec, global_parameters.evaluate, global_parameters.distribute = self._settings
        repair(error)

    def _watch(self) -> None:
        before = self._clock()
        while not self._ended.wait(_LOOK_EVERY):
            now, top = self._clock(), sys._current_frames()[self._target]
            stack = [frame for frame, _ in traceback.walk_stack(top)]
            is_importing = any(_module(frame).startswith("importlib._bootstrap") for frame in stack)
            if self._excuse_loading and (is_importing or any(map(_is_filling_table, stack))):
                self._due += now - before
            # It is raised again until the block ends, since Python drops an error in a finalizer.
            elif now > self._due and not (is_importing or _is_delicate(stack) or self._ended.is_set()):
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(self._target), ctypes.py_object(self.interruption)
                )
            before = now


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__", ""))


def _is_filling_table(frame: FrameType) -> bool:
    return frame.f_code.co_name == _MEIJER_TABLE


def _is_delicate(stack: list[FrameType]) -> bool:
    """Whether the thread is entering or leaving a ``with`` block, where an error would skip its clean-up."""
    return _module(stack[0]) in _DELICATE_MODULES or any(
        frame.f_code.co_name in ("__enter__", "__exit__") for frame in stack
    )


def repair(error: BaseException | None) -> None:
    """Empty the tables of SymPy's that an interruption or Ctrl-C has left half filled."""
    if error is None:
        return
    for frame, _ in traceback.walk_tb(error.__traceback__):
        if _is_filling_table(frame):
            frame.f_globals["_lookup_table"] = None
        elif _module(frame) == "sympy.integrals.manualintegrate":
            # These mark the integrals in progress, which it refuses to take up a second time.
            for name in ("_integral_cache", "_parts_u_cache"):
                frame.f_globals.get(name, {}).clear()
