"""One measurement, in a process of its own."""

from __future__ import annotations

import math
import multiprocessing
import pkgutil
import resource
import sys
import time
from collections.abc import Callable
from importlib import import_module
from multiprocessing.connection import Connection
from typing import NamedTuple

import sympy.core.cache

import sympy_ext_zeil


class Measurement(NamedTuple):
    seconds: float
    """Processor time; infinite if the work ran out of time."""
    peak_megabytes: float = math.nan
    added_megabytes: float = math.nan
    result: object = None
    error: str | None = None
    elapsed: float = math.inf
    """Seconds by the clock."""


def load_everything() -> None:
    """Import the parts that load on first use, so that no measurement counts their import."""
    for module in pkgutil.walk_packages(sympy_ext_zeil.__path__, "sympy_ext_zeil."):
        import_module(module.name)


def measure(work: Callable[[], object], limit: float) -> Measurement:
    """Time ``work`` from empty caches, and stop it after ``limit`` seconds. Its result must be small."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_run, args=(work, sender))
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else Measurement(math.inf)
    finally:
        process.kill()
        process.join()


def _run(work: Callable[[], object], pipe: Connection) -> None:
    sympy.core.cache.clear_cache()
    sympy_ext_zeil.clear_cache()
    result, error = None, None
    before, started, clock = _peak_megabytes(), time.process_time(), time.monotonic()
    try:
        result = work()
    except Exception as raised:  # noqa: BLE001 (SymPy alone fails on some sums, and that is a finding)
        error = repr(raised)
    seconds, elapsed = time.process_time() - started, time.monotonic() - clock
    peak = _peak_megabytes() + _peak_megabytes(resource.RUSAGE_CHILDREN)
    pipe.send(Measurement(seconds, peak, _peak_megabytes() - before, result, error, elapsed))


def _peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def expect(work: Callable[[], object], result: object, limit: float = 900) -> Measurement:
    """`measure`, for work whose time means nothing unless it gives this result."""
    measurement = measure(work, limit)
    if measurement.seconds < math.inf and measurement.result != result:
        raise RuntimeError(f"expected {result!r}, but got {measurement.error or measurement.result!r}")
    return measurement


def typical(work: Callable[[], object], result: object, limit: float = 900, runs: int = 3) -> Measurement:
    """`expect`. One run of short work can be off by half, so it gets the median of several."""
    measurements = [expect(work, result, limit)]
    if measurements[0].seconds < 0.2:
        measurements += [expect(work, result, limit) for _ in range(runs - 1)]
    return sorted(measurements, key=lambda measurement: measurement.seconds)[len(measurements) // 2]
