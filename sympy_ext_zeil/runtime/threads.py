"""FLINT and mpmath each keep one precision for the whole process. This is how threads share them."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from mpmath import mp


class _Callers:
    """The threads that are inside the package, and mpmath's precision when the first of them came."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.depths: dict[int, int] = {}
        self.precision = 0
        self.overlapped = False


_callers = _Callers()


@contextmanager
def preserving_precision() -> Iterator[None]:
    """Leave mpmath's precision as it was before the first of some overlapping calls.

    SymPy saves, sets and restores it even to find a sign. Two threads that do so at once restore each other's
    working value, so the last one to leave puts the user's back.
    """
    thread, depths = threading.get_ident(), _callers.depths
    with _callers.lock:
        if not depths:
            _callers.precision, _callers.overlapped = mp.prec, False
        depths[thread] = depths.get(thread, 0) + 1
        _callers.overlapped |= len(depths) > 1
    try:
        yield
    finally:
        with _callers.lock:
            depths[thread] -= 1
            if not depths[thread]:
                del depths[thread]
            if not depths and _callers.overlapped:
                mp.prec = _callers.precision
