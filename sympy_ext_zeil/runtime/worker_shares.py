"""Handing shares of a kernel's items to new processes or to the user's executor. See `workers`."""

from __future__ import annotations

import logging
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import ExitStack, suppress
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from .budget import checkpoint

_SCRIPT = Path(__file__).with_name("worker_script.py")
#: About the seconds that a new process needs to start and to read its share.
_START = 0.12
#: An executor cannot stop a share that has begun, so each is to take about so many seconds.
_SHARE = 0.5
_MOST_SHARES = 64
_LOOK_EVERY = 0.02
_log = logging.getLogger(__name__)


class Job(NamedTuple):
    """A kernel with its arguments."""

    kernel: Callable[..., Iterator[Any]]
    shared: tuple[object, ...]
    items: Sequence[object]

    def split(self, count: int) -> list[Job]:
        """At most so many jobs of about equal length."""
        ends = dict.fromkeys(len(self.items) * i // count for i in range(count + 1))
        return [self._replace(items=self.items[low:high]) for low, high in pairwise(ends)]

    def run(self) -> list[Any]:
        """The results, computed by the calling process."""
        return _collected(self.kernel(*self.shared, self.items))


def in_shares(job: Job, own: Iterator[Any], workers: int | Executor, seconds: float) -> list[Any]:
    """The results of a job that would take so many seconds here, where ``own`` is ready to yield them."""
    with ExitStack() as stack:
        if isinstance(workers, Executor):
            results, shares = [], job.split(min(max(2, round(seconds / _SHARE)), _MOST_SHARES))
            pending: list[_Process | _Submitted] = [
                stack.enter_context(_Submitted(share, workers)) for share in shares
            ]
        else:
            # This process is one of the workers, and has a head start.
            count = min(workers, max(2, int(seconds / _START)))
            head_start = min(_START / seconds, 0.5) * (count - 1)
            kept = max(1, int(len(job.items) * (1 + head_start) / count))
            shares = job._replace(items=job.items[kept:]).split(count - 1)
            pending = [stack.enter_context(_Process(share)) for share in shares]
            results = _collected(islice(own, kept))
        for share, worker in zip(shares, pending):
            if (found := worker.results()) is None:
                _log.debug("a worker failed, so its share is computed here")
            results += share.run() if found is None else found
        return results


def _collected(stream: Iterable[Any]) -> list[Any]:
    results = []
    for result in stream:
        checkpoint()
        results.append(result)
    return results


class _Process:
    """A new interpreter at work on one share. Files carry the data, so neither side waits for the other."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> _Process:
        # In a frozen application, the executable is the user's program.
        if sys.executable and not getattr(sys, "frozen", False):
            with suppress(OSError), tempfile.TemporaryFile() as task:  # no room for a file or a process
                pickle.dump((os.getpid(), sys.path), task)
                pickle.dump(tuple(self._job), task)
                task.seek(0)
                self._output = tempfile.TemporaryFile()
                command = [sys.executable, "-I", str(_SCRIPT)]
                self._process = subprocess.Popen(
                    command, stdin=task, stdout=self._output, stderr=subprocess.DEVNULL
                )
        return self

    def __exit__(self, *error: object) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
            self._output.close()

    def results(self) -> list[Any] | None:
        """None if the process could not start, or died."""
        while self._process and self._process.returncode is None:
            checkpoint()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_LOOK_EVERY)
        if not self._process or self._process.returncode:
            return None
        self._output.seek(0)
        with suppress(EOFError, pickle.UnpicklingError):  # A program that ignores SIGCHLD sees no failure.
            return list(pickle.load(self._output))
        return None


class _Submitted:
    """One share in the hands of the user's executor."""

    def __init__(self, job: Job, executor: Executor) -> None:
        self._job, self._executor = job, executor
        self._future: Future[list[Any]] | None = None

    def __enter__(self) -> _Submitted:
        with suppress(RuntimeError):  # The executor is broken, or was shut down.
            self._future = self._executor.submit(Job.run, self._job)
        return self

    def __exit__(self, *error: object) -> None:
        if self._future:
            self._future.cancel()

    def results(self) -> list[Any] | None:
        """None if the share failed. An error of the kernel's own is raised when it is run again."""
        while self._future and not self._future.done():
            checkpoint()
            wait([self._future], _LOOK_EVERY)
        if not self._future or self._future.cancelled() or self._future.exception():
            return None
        return self._future.result()
