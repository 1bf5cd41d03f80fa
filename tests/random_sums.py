"""Random sums, judged against term-by-term values with the guard switched off.

A long run:  python tests/random_sums.py COUNT [FIRST_SEED]
"""

import random
import sys
import time
import traceback
from collections import Counter

from oracle import grid, k, m, mistakes, n, recurrence_mistakes
from sympy import Integer, Mul, Rational, S, Sum, binomial, ceiling, factorial, ff, floor, rf

from sympy_ext_zeil import LimitExceededError, UndecidedError, sum_recurrence
from sympy_ext_zeil.driver.summation import derive
from sympy_ext_zeil.formulas.answer import UNEVALUATED
from sympy_ext_zeil.recurrences.solving.solver import NoClosedForm
from sympy_ext_zeil.runtime.budget import searching
from sympy_ext_zeil.sums.statement import Statement

SECONDS = 60


def random_sum(rng):
    """A summand and its limits, from anything that has the interface of ``random.Random``."""
    parameter = m if rng.random() < 0.3 else S.Zero

    def shift():
        return rng.choice([0, 0, 0, 0, 1, -1, 2, -2, 3, -3])

    def form(in_n, in_k):
        return (
            rng.choice(in_n) * n
            + rng.choice(in_k) * k
            + rng.choice([0, 0, 0, 1, 1, -1]) * parameter
            + shift()
        )

    def coefficient():
        top, bottom = form([1, 1, 1, 0, 2, -1], [0, 0, 0, 1, -1, 2]), form([0, 0, 0, 1], [1, 1, 1, -1, 2, 0])
        kind = rng.random()
        if kind < 0.85:
            return binomial(top, bottom) ** (-1 if kind < 0.04 else 1)
        return rng.choice([rf(top, bottom), ff(top, bottom), 1 / factorial(top)]) / factorial(bottom)

    factors = [coefficient() for _ in range(rng.choice([0, 1, 1, 1, 2, 2]))]
    factors.append(S(rng.choice([1, 1, 1, -1, -1, -1, 2, -2, Rational(1, 2), Rational(-1, 4)])) ** k)
    for _ in range(rng.choice([0, 0, 1, 1, 2])):
        factors.append(form([0, 0, 1, -1], [1, 1, 2]) ** rng.choice([1, 1, 2, -1]))
    lower = rng.choice([0, 0, 0, 0, 0, 1, -1, 2, -n, n, parameter, ceiling(n / 2)])
    upper = rng.choice([n, n, n, n, 2 * n, floor(n / 2), n + parameter, n - parameter]) + shift()
    return Mul(*factors), (k, S(lower), upper)


def judge(summand, limits):
    """How the sum fared, and what is wrong with its closed form or its recurrence."""
    has_parameter = any(part.has(m) for part in (summand, *limits))
    points = grid(n=range(16), m=(0, 1, 2, 3, 7) if has_parameter else (0,))
    try:
        with searching({"timeout": SECONDS}):
            answer = derive(Statement(summand, *limits), carry=True).exact
    except NoClosedForm:
        verdict, wrong = "no closed form", []
    except UndecidedError:
        verdict, wrong = "undecided", []
    except LimitExceededError as error:
        verdict, wrong = "limit", [error] if "timeout" in str(error) else []
    else:
        verdict = "partly closed" if answer.has(UNEVALUATED) else "undefined" if answer is S.NaN else "closed"
        shown = answer.xreplace({UNEVALUATED: Sum(summand, limits)})
        wrong = mistakes(shown, summand, limits, points, open_where=verdict == "partly closed")
    fixed = {m: Integer(2)}
    summand, limits = summand.xreplace(fixed), tuple(part.xreplace(fixed) for part in limits)
    try:
        recurrence = sum_recurrence(summand, limits, n, timeout=SECONDS)
    except UndecidedError as error:
        return verdict, wrong if "pole for infinitely many" in str(error) else [*wrong, error]
    return verdict, wrong + recurrence_mistakes(recurrence, summand, limits, {}, 16)


def main(count, first=0):
    verdicts, slowest = Counter(), 0.0
    for seed in range(first, first + count):
        summand, limits = random_sum(random.Random(seed))
        started = time.perf_counter()
        try:
            verdict, wrong = judge(summand, limits)
        except Exception:  # noqa: BLE001  A long run reports each crash and goes on.
            verdict, wrong = "crash", [traceback.format_exc(-3)]
        seconds = time.perf_counter() - started
        slowest = max(slowest, seconds)
        verdicts.update([verdict, *(["FAILED"] if wrong else [])])
        if wrong or seconds > 10 or verdict in ("undecided", "limit"):
            print(seed, f"{seconds:.1f} s", verdict, summand, limits, *wrong[:2], flush=True)
    print(dict(verdicts), f"slowest {slowest:.1f} s")
    return bool(verdicts["FAILED"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
