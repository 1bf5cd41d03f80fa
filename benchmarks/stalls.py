"""Terms and sums outside the paper's families, beside an earlier release if its checkout is given."""

from __future__ import annotations

import json
import math
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from sympy import Expr, Sum, floor, summation, symbols
from sympy import binomial as C

from sympy_ext_zeil import LimitExceededError, zeilberger

from .cases import k, n
from .measure import expect, load_everything, measure
from .report import Findings, figure, limited
from .settings import Settings

a, b, x = symbols("a b x")
_IN_A_CHECKOUT = """
import sys
sys.path.insert(0, sys.argv[1])
import sympy_ext_zeil
del sys.path[0]
from benchmarks import stalls
stalls.print_seconds(int(sys.argv[2]), float(sys.argv[3]))
"""


class Stall(NamedTuple):
    name: str
    work: Callable[[], object]
    result: object
    aim: float
    """Seconds."""


def _term(term: Expr, order: int, aim: float) -> Stall:
    return Stall(f"``{term}``", lambda: zeilberger(term, n, k).order, order, aim)


def _read(term: Expr, order: int, aim: float) -> Stall:
    return Stall(
        f"``{term}``, with ``coefficients``", lambda: len(zeilberger(term, n, k).coefficients), order + 1, aim
    )


def _sum(term: Expr, upper: Expr) -> Stall:
    def work() -> bool:
        return summation(term, (k, 0, upper), method="zeilberger_linsys") is not None

    return Stall(f"``{Sum(term, (k, 0, upper))}``", work, True, 2)


STALLS = [
    _term(1 / ((n + 5 * k + 1) * (2 * n + 7 * k + 2) * (3 * n + 11 * k + 1)), 22, 0.5),
    _term(1 / (n + 7 * k + 1) ** 2 + k / (n - 6 * k + 2) ** 2, 18, 0.5),
    _term(C(n, k) ** 2 / ((k + 1) * (k + 120)), 1, 0.3),
    _term(C(a + 3 * k, k) * C(b + 3 * n - 3 * k, n - k) * a / (a + 3 * k), 4, 0.5),
    _term(C(a + 4 * k, k) * C(b + 4 * n - 4 * k, n - k), 7, 5),
    _read(x**k * C(n, k) * C(a + 2 * k, k) * C(b + 2 * n - k, n), 4, 2),
    _sum(C(3 * n - 8 * k, k), floor(n / 3)),
    _sum(C(k, 9 * n - 9 * k), n),
]


def stalls(settings: Settings) -> Findings:
    """Rational terms, far poles, parameters and steep slopes; and how closely a timeout is met."""
    limit, findings = settings.limit / 5, Findings()
    rows = [["Work (C is ``binomial``)", "Aim (s)", "Now (s)", "Earlier release (s)", "Gain"]]
    met = 0
    for number, stall in enumerate(STALLS):
        settings.say(stall.name)
        now = expect(stall.work, stall.result, limit).seconds
        met += now <= stall.aim
        cells = ["not run", ""]
        if settings.release:
            before = _seconds_in(settings.release, number, limit)
            gain = "> " * (before == math.inf) + figure(min(before, limit) / now) if now < math.inf else ""
            cells = [limited(before, limit), gain]
        rows.append([stall.name.replace("binomial", "C"), f"{stall.aim:g}", limited(now, limit), *cells])
    findings.tables["Outside the paper's families"] = rows
    findings.target(
        "Terms and sums outside the paper's families: within their aims",
        f"{met} of {len(STALLS)}",
        met == len(STALLS),
    )

    settings.say("a timeout")
    late = measure(lambda: _lateness(limit), 10 * limit).result
    aim = f"``timeout={limit:g}`` on a term with three parameters: met within a second or 10%"
    findings.target(aim, f"{late:.2f} s late", late <= max(1, limit / 10))
    return findings


def _lateness(timeout: float) -> float:
    started = time.monotonic()
    try:
        zeilberger(x**k * C(a + 3 * k, k) * C(b + 3 * n - 3 * k, n - k), n, k, timeout=timeout)
    except LimitExceededError:
        return time.monotonic() - started - timeout
    return 0


def _seconds_in(checkout: str, number: int, limit: float) -> float:
    command = [sys.executable, "-c", _IN_A_CHECKOUT, str(Path(checkout).resolve()), str(number), str(limit)]
    return float(json.loads(subprocess.check_output(command, cwd=Path(__file__).parent.parent)))


def print_seconds(number: int, limit: float) -> None:
    """Runs in a process that has imported the other release."""
    load_everything()
    print(json.dumps(expect(STALLS[number].work, STALLS[number].result, limit).seconds))
