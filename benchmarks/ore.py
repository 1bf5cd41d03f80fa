"""ore_algebra, an optional peer that lives in an environment of its own."""

from __future__ import annotations

import json
import math
import subprocess
from pathlib import Path

from sympy_ext_zeil.telescoping.problem import read_problem

from .cases import Term, k, n
from .measure import Measurement

_START_UP_SECONDS = 30


def telescope(python: str, term: Term, limit: float) -> Measurement:
    """Its time for the telescoper and the certificate, from shift quotients that are ready made."""
    problem = read_problem(term.expression, n, k)
    quotients = [
        [
            [[*map(int, monomial), int(coefficient)] for monomial, coefficient in side.expand().terms()]
            for side in (quotient.numerator(), quotient.denominator())
        ]
        for quotient in (problem.in_k, problem.in_n)
    ]
    return timed(python, ["telescope", *quotients], str(term.order), limit)


def timed(python: str, job: list[object], expected: str, limit: float) -> Measurement:
    """Its time for a job of ``ore_driver.py``, which must print the expected result."""
    # -I keeps this folder off the path, where numbers.py would hide Python's own module.
    command = [python, "-I", str(Path(__file__).with_name("ore_driver.py"))]
    try:
        output = subprocess.check_output(
            command, input=json.dumps(job), text=True, timeout=limit + _START_UP_SECONDS
        )
    except subprocess.TimeoutExpired:
        return Measurement(math.inf)
    result, seconds = output.splitlines()[-1].split()
    if result != expected:
        raise RuntimeError(f"ore_algebra gave {result} for the job {job[0]}, and not {expected}")
    return Measurement(float(seconds))
