"""Maxima's Zeilberger package, on the same terms."""

from __future__ import annotations

import math
import os
import re
import shutil
import signal
import subprocess
import threading
from contextlib import suppress

from sympy import Expr, I, Symbol, factorial, rf

from .measure import Measurement

_SCRIPT = """load(zeilberger)$ max_ord: 20$ display2d: false$ F: {term}$ print("loaded")$
started: elapsed_run_time()$ found: Zeilberger(F, k, n)$ seconds: elapsed_run_time() - started$
print("result", seconds, if found # [] and listp(found[1]) then length(found[1][2]) - 1 else -1)$"""


def version() -> str | None:
    """Maxima's name and version, if it is installed."""
    if shutil.which("maxima") is None:
        return None
    return subprocess.run(["maxima", "--version"], capture_output=True, text=True, check=True).stdout.strip()


def telescope(term: Expr, limit: float) -> Measurement:
    """Time Maxima's search, without its start-up. The result is the order that it found."""
    command = ["maxima", "--very-quiet", f"--batch-string={_SCRIPT.format(term=_written(term))}"]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        stopped = threading.Event()

        def stop() -> None:
            stopped.set()
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(limit, stop)
        try:
            for line in process.stdout or ():
                if line.startswith("loaded"):
                    timer.start()
                elif (match := re.match(r"result (\S+) (\d+)", line)) is not None:
                    return Measurement(float(match[1]), result=int(match[2]))
            return Measurement(math.inf) if stopped.is_set() else Measurement(math.nan, error="no telescoper")
        finally:
            timer.cancel()
            stop()


def _written(term: Expr) -> str:
    """Maxima's package reads factorials, but no rising ones."""
    term = term.replace(rf, lambda base, length: factorial(base + length - 1) / factorial(base - 1))
    return str(term.xreplace({I: Symbol("%i")}))
