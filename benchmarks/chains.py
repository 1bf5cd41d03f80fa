"""Tabulating formulas by chains of recurrences, against evaluating them point by point."""

from __future__ import annotations

import gc
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import mpmath
import sympy
from sympy import Expr, Rational, binomial, cos, exp, factorial

from sympy_ext_zeil import Chain

from .report import Findings, figure
from .settings import Settings

x, n = sympy.symbols("x n")
POINTS = 10_000
FLAGS = ["-O2", "-std=gnu99"]
# The slow side is timed at so many evenly spread points, and scaled.
SAMPLES = 20

_G4 = factorial(x) ** 2 / factorial(n - x)


class Case(NamedTuple):
    name: str
    formula: Expr
    start: int
    step: Rational
    exact_points: int = POINTS
    c_points: int = POINTS


CASES = [
    Case("G1", exp(x**3 + 3 * x**2 - 3 * x + 1) / 2 ** (x**2 - 2 * x + 1), -5, Rational(1, 1000)),
    Case("G2", sum(Rational((-1) ** j * (j + 2), j + 3) * x**j for j in range(12)), -5, Rational(1, 1000)),
    Case("G3", cos(20 * x) * exp(x**2), -5, Rational(1, 1000)),
    # As in the paper, C has 100 points of these: doubles hold no larger factorials.
    Case("G4", _G4, 0, Rational(1), c_points=100),
    # 10,000 exact values of this one would take 40 GB.
    Case("G5", _G4 * 2 ** (x**2 - 1) / exp(2 * x**3 + 4 * x + 2), 0, Rational(1), 1000, 100),
    Case("term", binomial(2 * x, x) ** 2 / (16**x * (x + 1)), 0, Rational(1), c_points=80),
]

_MAIN = """
#include <stdio.h>
#include <time.h>
static double values[%(count)d];
static double seconds(void (*volatile fill)(int, double *))
{
    long runs = 0;
    clock_t started = clock();
    while (clock() - started < CLOCKS_PER_SEC/10)
        for (int j = 0; j < 20; j++, runs++) fill(%(count)d, values);
    return (double)(clock() - started)/CLOCKS_PER_SEC/runs;
}
static void direct(int count, double *out)
{
    for (int i = 0; i < count; i++) { double x = %(start)r + i*%(step)r; out[i] = %(formula)s; }
}
int main(void) { printf("%%g %%g", seconds(chain), seconds(direct)); return 0; }
"""


def chains(settings: Settings) -> Findings:
    """Chains of recurrences: exact values, 50 digits, and C."""
    exact, digits, compiled = (
        [["Formula", "Points", f"Chain ({unit})", f"{peer} ({unit})", "Ratio"]]
        for unit, peer in (("s", "``subs``"), ("s", "``lambdify``"), ("µs", "``sympy.ccode``"))
    )
    growth = [["Formula", "Exact: time", "Exact: size", "50 digits: time", "50 digits: size"]]
    for case in filter(lambda case: settings.selects(case.name), CASES):
        settings.say(f"chain of {case.name}")
        seconds, size = _tabulated(case, case.exact_points, None)
        exact.append(_row(case, case.exact_points, seconds, _substituted(case)))
        rounded, _ = _tabulated(case, POINTS, 50)
        digits.append(_row(case, POINTS, rounded, _by_mpmath(case)))
        if shutil.which("cc"):
            compiled.append(_row(case, case.c_points, *(1e6 * t for t in _in_c(case))))
        few, small = _tabulated(case, case.exact_points // 10, None)
        factors = seconds / few, size / small, rounded / _tabulated(case, POINTS // 10, 50)[0], 10
        growth.append([case.name, *map(figure, factors)])
    return Findings(
        {
            "Exact values, construction included": exact,
            "Values to 50 digits, construction included": digits,
            f"The C function, with {' '.join(FLAGS)}": compiled,
            "Growth from a tenth of the points to all": growth,
        }
    )


def _row(case: Case, points: int, ours: float, theirs: float) -> list[str]:
    return [case.name, str(points), figure(ours), figure(theirs), figure(theirs / ours)]


def _timed(work: Callable[[], list[Expr]]) -> tuple[float, list[Expr]]:
    sympy.core.cache.clear_cache()
    gc.collect()
    started = time.process_time()
    values = work()
    return time.process_time() - started, values


def _tabulated(case: Case, points: int, dps: int | None) -> tuple[float, int]:
    """The seconds, and the size of the output in machine words."""
    formula = case.formula.subs(n, points)
    runs = (_timed(lambda: Chain(formula, x, case.start, case.step).values(points, dps)) for _ in range(2))
    seconds, values = min(runs, key=lambda run: run[0])
    if values[7] != (expected := formula.subs(x, case.start + 7 * case.step)):
        assert dps and abs(values[7] / expected.evalf(dps + 10) - 1) < 10.0**-dps
    numbers = (value.as_coeff_Mul(rational=True)[0] for value in values)
    return seconds, sum(8 + (c.p.bit_length() + c.q.bit_length()) // 64 for c in numbers)


def _sampled(case: Case, points: int, samples: int) -> list[Rational]:
    gap = points // samples
    return [case.start + i * case.step for i in range(gap // 2 + 1, points, gap)]


def _substituted(case: Case) -> float:
    formula, points = case.formula.subs(n, case.exact_points), _sampled(case, case.exact_points, SAMPLES)
    return _timed(lambda: [formula.subs(x, point) for point in points])[0] * case.exact_points / len(points)


def _by_mpmath(case: Case) -> float:
    function = sympy.lambdify(x, case.formula.subs(n, POINTS), "mpmath")
    with mpmath.workdps(50):
        points = [
            mpmath.mpf(point.p) / point.q for point in (case.start + i * case.step for i in range(POINTS))
        ]
        return _timed(lambda: list(map(function, points)))[0]


def _in_c(case: Case) -> list[float]:
    formula = case.formula.subs(n, case.c_points)
    fields = {"count": case.c_points, "start": float(case.start), "step": float(case.step)}
    source = Chain(formula, x, case.start, case.step).ccode("chain")
    source += _MAIN % {**fields, "formula": sympy.ccode(formula.rewrite(sympy.gamma))}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "chain.c").write_text(source)
        subprocess.run(["cc", *FLAGS, "chain.c", "-o", "chain", "-lm"], cwd=folder, check=True)
        return list(map(float, subprocess.check_output([Path(folder, "chain")]).split()))
