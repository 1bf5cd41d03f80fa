"""Seeded random q-sums, judged by their terms. Run ``python tests/random_qsums.py COUNT [FIRST]``."""

import random
import sys
from collections import Counter
from fractions import Fraction
from math import prod

from sympy import Add, Mul, Piecewise, Rational, S, Sum, floor, symbols

from sympy_ext_zeil import ZeilbergerError, qbinomial, qpochhammer, sum_recurrence

n, m = symbols("n m", integer=True, nonnegative=True)
k = symbols("k", integer=True)
q, a, x = symbols("q a x")
GENERIC = {q: Rational(2, 5), a: Rational(3, 7), x: Rational(-5, 11)}


def exact(expr, point):
    """By the definitions, on fractions. None stands for a pole, which only has an inverse."""
    if expr.is_Rational or expr.is_Symbol:
        number = point.get(expr, expr)
        return Fraction(int(number.p), int(number.q))
    if isinstance(expr, Sum):
        (index, *ends), term = expr.limits[0], expr.function
        low, high = (int(exact(end, point)) for end in ends)
        indices, sign = (range(low, high + 1), 1) if low <= high else (range(high + 1, low), -1)
        return sign * sum(finite(term, {**point, index: S(i)}) for i in indices)
    if expr.is_Pow:
        base, exponent = exact(expr.base, point), exact(expr.exp, point)
        assert exponent.denominator == 1
        if base is None:
            return Fraction(0) if exponent < 0 else None
        return None if base == 0 and exponent < 0 else base**exponent
    values = [finite(part, point) for part in expr.args]
    if isinstance(expr, qpochhammer):
        start, base, count = values
        product = prod(
            (1 - start * base**j for j in range(int(min(count, 0)), int(max(count, 0)))), start=Fraction(1)
        )
        return product if count >= 0 else 1 / product if product else None
    if isinstance(expr, qbinomial):
        top, bottom, base = values
        factors = ((1 - base ** (top - j)) / (1 - base ** (j + 1)) for j in range(int(bottom)))
        return prod(factors, start=Fraction(bottom >= 0))
    return {Add: sum, Mul: prod, floor: lambda row: Fraction(row[0] // 1)}[expr.func](values)


def finite(expr, point):
    if (value := exact(expr, point)) is None:
        raise ZeroDivisionError
    return value


def added_up(total, point):
    try:
        value = finite(total, point)
    except ZeroDivisionError:
        return S.NaN
    return Rational(value.numerator, value.denominator)


def random_sum(seed):
    """A third each: differences, which telescope; classical terms with moved arguments; and free products."""
    rng = random.Random(seed)
    base = rng.choice([q, q, q, q, q**2, 1 / q, S(2), Rational(1, 3), Rational(-3, 2)])

    def small():
        return rng.choice([0, 0, 0, 1, 1, -1, 2, -2])

    def form():
        return rng.choice([k, k, k, n - k, n + k, 2 * k, n - 2 * k, k - n, m + k]) + small()

    def factor():
        start = rng.choice([base, base, a, -base, base**-n, base**-2])
        return rng.choice(
            [
                qbinomial(rng.choice([n, n, 2 * n, n + k, n - k, k, m, -n]) + small(), form(), base),
                qpochhammer(start, base, form()),
                1 / qpochhammer(rng.choice([base, base, a]), base, form()),
                (1 - rng.choice([1, 1, a, -1]) * base ** form()) ** rng.choice([1, -1]),
            ]
        )

    i = k + small()
    triangle, sign = base ** (i * (i - 1) / 2), (-1) ** k
    classical = [
        triangle * x**k * qbinomial(n + small(), i, base),
        triangle * sign * qbinomial(n + small(), i, base) * qbinomial(k + small(), m, base),
        base ** (i * i) * qbinomial(n + small(), i, base) * qbinomial(m + small(), i, base),
        base**k * qbinomial(k + small(), m + small(), base),
        sign * qbinomial(n + small(), i, base),
        base**k * qbinomial(n + small(), i, base**2),
        base**k
        * qpochhammer(base**-n, base, i)
        * qpochhammer(a, base, i)
        / qpochhammer(base, base, i)
        / qpochhammer(x, base, i),
        base**k / ((1 - base ** (k + small())) * (1 - base ** (k + 3))),
    ]
    weight = rng.choice([1, base**k, x**k, sign * triangle, base ** (k * k)])
    term = weight * factor() * (factor() if rng.random() < 0.5 else 1)
    term = [term.subs(k, k + 1) - term, rng.choice(classical), term][seed % 3]
    ends = rng.choice(
        [(0, n), (0, n), (0, n), (small(), n + small()), (-n, n), (0, 2 * n), (0, floor(n / 2)), (n, 2)]
    )
    return Sum(term, (k, *ends))


def verdicts(seed):
    """One for the closed form and one for the recurrence. Each is "right", "open" or "wrong"."""
    total = random_sum(seed)
    points = [
        {**GENERIC, n: S(i), m: S(j)} for i in range(8) for j in ((0, 1, 3, 6) if total.has(m) else (0,))
    ]
    answer = total.doit(method="zeilberger_linsys", max_order=4, timeout=20)
    found = []
    for point in points if answer != total else ():
        formula = answer
        while isinstance(formula, Piecewise):
            formula = next(branch for branch, condition in formula.args if condition.subs(point))
        if not formula.has(Sum):
            found.append(_agree(formula.xreplace(point), added_up(total, point)))
    return _verdict(found), _verdict([] if total.has(m) else _of_recurrence(total, points))


def _of_recurrence(total, points):
    try:
        terms = sum_recurrence(total.function, total.limits[0], n, max_order=4, timeout=20).terms(len(points))
    except ZeilbergerError:
        return []
    return [_agree(term.xreplace(GENERIC), added_up(total, point)) for term, point in zip(terms, points)]


def _agree(value, expected):
    return value == expected if expected.is_finite else not value.is_finite


def _verdict(agreements):
    return "open" if not agreements else "right" if all(agreements) else "wrong"


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    tally = Counter()
    for number in range(first, first + count):
        outcome = verdicts(number)
        tally.update(zip(("closed form", "recurrence"), outcome))
        if "wrong" in outcome:
            print(number, outcome, random_sum(number), flush=True)
    print(dict(sorted(tally.items())))
