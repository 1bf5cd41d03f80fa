"""Spreading a long list of independent evaluations over the processes that ``workers=`` allows.

The work is given as a kernel: a generator function ``kernel(*shared, items)`` that yields one result for each
item. Its arguments and results must pickle. Its module must not import SymPy, nor `budget`, so that a fresh
interpreter runs it within a tenth of a second. Such an interpreter never imports the user's script, and lives
for one share of the work. A share that fails elsewhere is done again here, so the results never depend on
who computed them.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from . import budget

Result = TypeVar("Result")

#: The items are timed for so many seconds before the rest is estimated.
_SAMPLE = 0.02
#: Work that is expected to take fewer seconds stays in this process.
WORTH_SPREADING = 0.3


def spread(
    kernel: Callable[..., Iterator[Result]], shared: tuple[object, ...], items: Sequence[object]
) -> list[Result]:
    """The kernel's results for the items, in their order."""
    workers, results, started = budget.workers(), list[Result](), 0.0
    own = kernel(*shared, items)
    for result in own:
        budget.checkpoint()
        results.append(result)
        if len(results) == 1:  # The first result has paid for the kernel's preparations.
            started = time.monotonic()
        elif workers != 1 and (left := len(items) - len(results)) > 1:
            elapsed = time.monotonic() - started
            seconds = elapsed * left / (len(results) - 1)
            if seconds >= WORTH_SPREADING and elapsed >= min(_SAMPLE, WORTH_SPREADING):
                from .worker_shares import Job, in_shares  # most calls never start a process

                return results + in_shares(Job(kernel, shared, items[-left:]), own, workers, seconds)
    return results
