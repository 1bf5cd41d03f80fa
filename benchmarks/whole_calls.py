"""The sections that time what a user calls: summation, far terms, and the import."""

from __future__ import annotations

import math
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable

import sympy
from sympy import Function, binomial

from sympy_ext_zeil import Recurrence

from .cases import DefiniteSum, definite_sums, k, n
from .measure import expect, measure
from .report import Findings, figure
from .settings import Settings

METHOD = "zeilberger_linsys"
PRIME = 2**31 - 1

_IMPORTS = """
import time
started = time.process_time()
import sympy
between = time.process_time()
import sympy_ext_zeil
print(between - started, time.process_time() - between)
"""


def sums(settings: Settings) -> Findings:
    """Whole summation calls, with the method and by SymPy alone."""
    cases = [case for case in definite_sums() if settings.selects(case.name)]
    limit = settings.limit / 40  # enough for SymPy's median
    ours, theirs = {}, {}
    for case in settings.counted(cases):
        ours[case.name] = expect(_summation(case, method=METHOD), True, settings.limit).seconds
        theirs[case.name] = measure(_summation(case), limit).seconds

    def shown(seconds: float) -> str:
        return f"> {limit:g}" if seconds == math.inf else figure(seconds)

    groups = {name.split("/")[0]: None for name in ours}
    rows = [["Group", "Sums", "Median (s)", "Slowest (s)", "SymPy's median (s)", "SymPy's slowest (s)"]]
    for group in (*groups, "all"):
        names = [name for name in ours if group in (name.split("/")[0], "all")]
        figures = (
            f([times[name] for name in names]) for times in (ours, theirs) for f in (statistics.median, max)
        )
        rows.append([group, str(len(names)), *map(shown, figures)])
    return Findings({"Whole calls of summation": rows})


def _summation(case: DefiniteSum, **keywords: str) -> Callable[[], bool]:
    return lambda: sympy.summation(case.summand, (k, case.lower, case.upper), **keywords) is not None


def values(settings: Settings) -> Findings:
    """A far term of a recurrence, and a long sum between integer limits."""
    S = Function("S")
    equation = (
        (n + 2) ** 3 * S(n + 2) - (2 * n + 3) * (17 * n**2 + 51 * n + 39) * S(n + 1) + (n + 1) ** 3 * S(n)
    )
    apery = []
    for index in (10**5, 10**6):
        settings.say(f"Apéry number {index}")
        recurrence = Recurrence.from_equation(equation, S(n), {0: 1, 1: 5})
        apery.append(
            expect(lambda r=recurrence, i=index: int(r.term(i)) % PRIME, _apery_residue(index)).seconds
        )

    size = 20000
    settings.say(f"cubes of row {size}")
    cubes = _cubes_residue(size)
    summed = expect(
        lambda: int(sympy.summation(binomial(size, k) ** 3, (k, 0, size), method=METHOD)) % PRIME, cubes
    )
    limit = settings.limit / 5
    added = expect(lambda: int(sum(binomial(size, j) ** 3 for j in range(size + 1))) % PRIME, cubes, limit)
    at_least, adding = "> " * (added.seconds == math.inf), min(added.seconds, limit)

    rows = [
        ["Computation", "Seconds"],
        ["Apéry number of index 10^5, by ``Recurrence.term``", figure(apery[0])],
        ["Apéry number of index 10^6, by ``Recurrence.term``", figure(apery[1])],
        [f"Sum of ``binomial({size}, k)**3``, by ``summation`` with the method", figure(summed.seconds)],
        ["The same, adding SymPy's terms one by one", at_least + figure(adding)],
    ]
    return Findings({"Exact values": rows})


def _apery_residue(index: int) -> int:
    """The sum of binomial(n, k)**2 * binomial(n + k, k)**2 modulo a prime, by Horner's rule."""
    numerator = denominator = 1
    for j in reversed(range(index)):
        denominator = denominator * (j + 1) ** 4 % PRIME
        numerator = (denominator + numerator * ((index - j) * (index + j + 1)) ** 2) % PRIME
    return numerator * pow(denominator, -1, PRIME) % PRIME


def _cubes_residue(size: int) -> int:
    total = entry = 1
    for j in range(size):
        entry = entry * (size - j) * pow(j + 1, -1, PRIME) % PRIME
        total += entry**3
    return total % PRIME


def imports(settings: Settings) -> Findings:
    """What the plugin adds to the time of importing SymPy."""
    settings.say("imports")
    # Compiled bytecode is what an installed package has. The first run writes it, and does not count.
    with tempfile.TemporaryDirectory() as bytecode:
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode}
        runs = [subprocess.check_output([sys.executable, "-c", _IMPORTS], env=environment) for _ in range(10)]
    alone, added = (statistics.median(map(float, times)) for times in zip(*(run.split() for run in runs[1:])))
    rows = [
        ["Import", "Seconds"],
        ["``sympy``", figure(alone)],
        ["``sympy_ext_zeil`` after it", figure(added)],
    ]
    return Findings({"Importing, median of 9 runs": rows})
