"""Timing several programs by turns, so that a machine whose speed drifts is fair to each."""

from __future__ import annotations

import json
import math
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

from .measure import Measurement, expect, load_everything
from .report import figure
from .works import WORKS

ROOT = Path(__file__).parent.parent
_IN_A_CHECKOUT = """
import sys
sys.path.insert(0, sys.argv[1])
import sympy_ext_zeil
del sys.path[0]
from benchmarks import alternating
alternating.serve()
"""

#: Times a work, given its name, a limit in seconds, and keywords for the call.
Timer = Callable[..., Measurement]


@contextmanager
def timer(checkout: str | Path) -> Iterator[Timer]:
    """A process that has imported the package of a checkout, and times one work after the other."""
    command = [sys.executable, "-c", _IN_A_CHECKOUT, str(Path(checkout).resolve())]
    with subprocess.Popen(
        command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as child:

        def timed(name: str, limit: float, **options: int) -> Measurement:
            print(json.dumps([name, limit, options]), file=child.stdin, flush=True)
            if not (reply := child.stdout.readline()):
                raise RuntimeError(f"the package in {checkout} failed on the work {name!r}")
            return Measurement(*json.loads(reply))

        yield timed


def serve() -> None:
    """The other end of a `timer`."""
    load_everything()
    prepared = cache(lambda name: WORKS[name].prepare())
    for name, limit, options in map(json.loads, sys.stdin):
        print(json.dumps(expect(partial(prepared(name), **options), True, limit)), flush=True)


def by_turns(programs: Sequence[Callable[[], Measurement]], runs: int) -> list[list[Measurement]]:
    """The runs of each program. One that runs out of time is not tried again."""
    results: list[list[Measurement]] = [[] for _ in programs]
    for _ in range(runs):
        for program, earlier in zip(programs, results):
            earlier.append(earlier[-1] if earlier and earlier[-1].seconds == math.inf else program())
    return results


def with_spread(values: Sequence[float]) -> str:
    """The median, with the least and the greatest value if there are several."""
    median = figure(statistics.median(values))
    return f"{median} ({figure(min(values))} to {figure(max(values))})" if len(values) > 1 else median


def seconds(times: Sequence[float], limit: float) -> str:
    return f"> {limit:g}" if math.inf in times else with_spread(times)


def ratio(above: Sequence[float], below: Sequence[float], limit: float) -> str:
    """The quotients of the times that were taken side by side. ``limit`` is where the upper ones stopped."""
    if math.inf in below:
        return "unknown"
    return "> " * (math.inf in above) + with_spread([min(x, limit) / y for x, y in zip(above, below)])
