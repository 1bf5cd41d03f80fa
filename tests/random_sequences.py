"""Random sums of named sequences and nested sums, against their terms added up. No guard is involved.

python tests/random_sequences.py COUNT [FIRST_SEED [SECONDS]]
"""

import random
import sys
import time
from collections import Counter
from functools import cache

import sympy as sp
from oracle import is_undefined
from sympy import Rational, Sum, binomial, factorial, floor, harmonic

from sympy_ext_zeil import LimitExceededError, ZeilbergerError, find_recurrence
from sympy_ext_zeil.formulas.rules import NoClosedForm
from sympy_ext_zeil.holonomic.sums import by_recurrence
from sympy_ext_zeil.runtime import budget

n, m = sp.symbols("n m", integer=True, nonnegative=True)
k, j = sp.symbols("k j", integer=True)
x = sp.Symbol("x")
GENERIC = {x: Rational(3, 7)}


def added_up(expr, point):
    """Term by term, by SymPy's own values and Karr's convention."""
    return _added_up(expr, frozenset((s, v) for s, v in point.items() if expr.has(s)))


@cache
def _added_up(expr, items):
    point = dict(items)
    if isinstance(expr, Sum | sp.Product):
        *inner, (index, lower, upper) = expr.limits
        body = expr.func(expr.function, *inner) if inner else expr.function
        low, stop = int(lower.subs(point)), int(upper.subs(point)) + 1
        terms = [
            added_up(body, {**point, index: sp.Integer(i)}) for i in range(min(low, stop), max(low, stop))
        ]
        sign = 1 if low <= stop else -1
        return sign * sp.Add(*terms) if isinstance(expr, Sum) else sp.Mul(*terms) ** sign
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.has(Sum, sp.Product)):
        return expr.func(*(added_up(part, point) for part in expr.args))
    try:
        return expr.xreplace(point)
    except ValueError:  # hermite(-1, x)
        return sp.nan


def _weight(pick, i, outer):
    c = pick([-2, -1, 0, 0, 0, 1, 1, 2, 3])
    return pick(
        [
            *[binomial(outer, i)] * 3,
            binomial(outer + c, i + pick([-1, 0, 1])),
            binomial(outer + i + c, i),
            binomial(2 * outer, i + c),
            binomial(outer - i, i),
            binomial(outer, 2 * i + c),
            binomial(2 * i, i),
            binomial(i, outer - i),
            1 / binomial(outer + i, i),
            1 / factorial(i + c),
            1 / (i + abs(c) + 1),
            1 / (outer + i + 1),
            1 / (2 * i + 1),
            i + c,
            outer - 2 * i + c,
            pick([-1, -1, 2, Rational(1, 2), -3]) ** i,
            sp.Abs(outer - 2 * i + c),
            sp.Min(i, outer - i + c),
            floor(i / 2),
            sp.KroneckerDelta(i, outer + c),
            sp.S.One,
        ]
    )


def _named(pick, i):
    argument = pick([i, i, i, n - i, n + i, 2 * i]) + pick([0, 0, 0, 1, 2, -1])
    point = pick([x, sp.S(2), Rational(1, 3)])
    return pick(
        [
            *[harmonic(argument)] * 3,
            harmonic(argument, 2),
            harmonic(i) ** 2,
            harmonic(i) * harmonic(argument),
            sp.fibonacci(argument),
            sp.lucas(argument),
            sp.subfactorial(argument),
            pick([sp.legendre, sp.hermite, sp.laguerre, sp.chebyshevt, sp.chebyshevu])(argument, point),
            pick([sp.gegenbauer, sp.assoc_laguerre])(argument, pick([2, Rational(3, 2), -1]), point),
            sp.jacobi(i, 1, 2, point),
            sp.Product(j**2 + 1, (j, 1, i)),
        ]
    )


def random_sum(seed):
    generator = random.Random(seed)
    pick = generator.choice
    if generator.random() < 0.4:
        limits = pick([(0, k), (0, k), (1, k), (0, n), (k, n), (0, n - k), (0, k - 1), (0, floor(k / 2))])
        second = pick([1, 1, _weight(pick, j, pick([k, n])), harmonic(j)])
        factor = Sum(_weight(pick, j, pick([k, k, n])) * second, (j, *limits))
    else:
        factor = _named(pick, k)
    weight = _weight(pick, k, n) * pick([1, 1, (-1) ** k, _weight(pick, k, n)])
    limits = pick(
        [(0, n), (0, n), (0, n), (1, n), (0, n - 1), (2, n - 2), (0, floor(n / 2)), (0, 2 * n), (n, 2 * n)]
    )
    return Sum(weight * _varied(pick, factor), (k, *limits))


def _varied(pick, factor):
    """Now and then with a second integer, or with a rarer sequence."""
    c = pick([-1, 0, 0, 1, 2])
    with_parameter = [
        harmonic(k + m + c),
        harmonic(k + m) ** 2,
        sp.fibonacci(k + m),
        sp.assoc_laguerre(k, m + c, x),
    ]
    with_parameter += [sp.gegenbauer(k, m + c, x), sp.chebyshevu(k - m, x), sp.jacobi(k, m + c, 0, 2)]
    weights = [binomial(m + c, k), binomial(m + k + c, k), 1 / (k + m + 1), k - m, 1 / sp.rf(m + 1, k)]
    rare = [sp.tribonacci(k + c), sp.polygamma(pick([0, 1]), k + c), sp.uppergamma(k + abs(c) + 1, 1)]
    rare += [sp.assoc_laguerre(n - k, k + c, x), sp.Product(j**2 + 1, (j, k, n)), sp.besselk(k + c, 2)]
    return pick([*[factor] * 7, pick(with_parameter), factor * pick(weights), pick(rare)])


def _agree(value, expected):
    value = sp.sympify(value).subs(GENERIC).doit()
    return (
        value == expected
        or not expected.is_finite
        or (not is_undefined(value) and abs((value - expected).evalf(50)) < 1e-30 * (1 + abs(expected)))
    )


def verdict(total, seconds=None):
    try:
        found = find_recurrence(total, n, timeout=seconds)
    except ZeilbergerError as error:
        return "stopped" if isinstance(error, LimitExceededError) else "refused"
    count = max(found.start + found.order + 4, 11)
    points = [
        {n: sp.Integer(i), m: sp.Integer(a)} for a in range(3 if total.has(m) else 1) for i in range(count)
    ]
    expected = [added_up(total.xreplace(GENERIC), point) for point in points]
    terms = found.terms(count)
    values = [added_up(terms[point[n]], point) for point in points]
    # To a recurrence, m is generic: a term may be undefined at one of its values.
    if not all(
        _agree(*pair) for pair in zip(values, expected) if not (total.has(m) and is_undefined(pair[0]))
    ):
        return "wrong recurrence"
    try:
        with budget.searching({"timeout": seconds}):
            answer = by_recurrence(total, carry=True)
    except (NoClosedForm, ZeilbergerError):
        return "recurrence"
    values = (answer.exact.subs(n, point[n]).subs(m, point[m]) for point in points)
    return "closed" if all(map(_agree, values, expected)) else "wrong formula"


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    counts, seconds = Counter(), float(sys.argv[3]) if sys.argv[3:] else 10
    for seed in range(first, first + count):
        total, started = random_sum(seed), time.process_time()
        try:
            outcome = verdict(total, seconds)
        except Exception as error:  # noqa: BLE001
            outcome = f"crash {error!r}"
        counts[outcome] += 1
        if outcome not in ("closed", "recurrence", "refused") or time.process_time() - started > 4:
            print(seed, outcome, f"{time.process_time() - started:.1f} s", total, flush=True)
    print(dict(counts))
