"""Random series, judged by their terms inside the disc of convergence, on its circle and outside.

A long run:  python tests/random_series.py COUNT [FIRST_SEED]
"""

import random
import sys
import time
import traceback
from collections import Counter
from itertools import pairwise

import mpmath
from oracle import a, is_undefined, k, n, total, x
from sympy import (
    Abs,
    I,
    Mul,
    Rational,
    S,
    Sum,
    binomial,
    catalan,
    cos,
    factorial,
    fibonacci,
    floor,
    harmonic,
    lambdify,
    oo,
    pi,
    rf,
    sin,
    sqrt,
)

# SymPy's own values count for the first terms, where a factorial may have a negative argument.
EXACT_TERMS = 14
FAR = 1200


def random_series(rng):
    """A summand, its lower limit, and the radius of convergence in x (None if infinite or without x)."""

    def shift():
        return rng.choice([0, 0, 0, 1, 1, 2, -1, -2, 3, n, n + 1, -n])

    def fraction():
        return rng.choice([S.Half, S.Half, S(3) / 2, -S.Half, S(1) / 3, S(5) / 4, a])

    def balanced():
        return rng.choice(
            [
                (binomial(2 * k + shift(), k), 4),
                (1 / binomial(2 * k + rng.randint(0, 2), k), S(1) / 4),
                (catalan(k), 4),
                (binomial(k + shift(), rng.choice([n, 2])), 1),
                (1 / binomial(k + n, k), 1),
                (binomial(fraction(), k), 1),
                (rf(fraction(), k) / rf(fraction(), k), 1),
                (binomial(4 * k, 2 * k), 16),
                (binomial(3 * k, k), S(27) / 4),
            ]
        )

    def rational():
        linear = rng.choice([1, 1, 1, 2, 2, 3, 4]) * k + rng.choice([1, 1, 2, 3, -1, shift(), a])
        quadratic = k**2 + rng.choice([0, 1]) * k + rng.choice([1, 2, n + 1])
        return rng.choice([linear, 1 / linear, 1 / linear, 1 / linear, linear**-2, quadratic, 1 / quadratic])

    def other():
        return rng.choice(
            [
                (harmonic(rng.choice([k, k, 2 * k, k + 1]), rng.choice([1, 1, 2])), 1),
                (fibonacci(k + rng.randint(0, 2)), (1 + sqrt(5)) / 2),
                (rng.choice([sin, cos])(k * rng.choice([1, pi / 2, pi / 3])), 1),
                (floor(k / 2), 1),
                (Abs(k - rng.choice([3, n])), 1),
                (sqrt(k + 1), 1),
                ((rng.choice([1, S(5) / 2, I, a]) - 2 * k) ** -S.Half, 1),
            ]
        )

    factors = [
        kind() for kind, chance in ((balanced, 0.45), (balanced, 0.08), (other, 0.3)) if rng.random() < chance
    ]
    summand = Mul(*(factor for factor, _ in factors), *(rational() for _ in range(rng.randint(0, 3))))
    radius = 1 / Mul(*(growth for _, growth in factors))
    if rng.random() < 0.25:
        summand, radius = (
            summand / factorial(rng.choice([1, 1, 2]) * k + rng.choice([shift(), shift(), a])),
            None,
        )
    lower = S(rng.choice([0, 0, 1, 1, 2, n]))
    if rng.random() < 0.45:
        return summand * (rng.choice([1, 1, -1, S.Half, -S(1) / 3]) * (radius or 1)) ** k, lower, None
    step, sign = rng.choice([1, 1, 1, 2]), rng.choice([1, 1, -1])
    return summand * sign**k * x ** (step * k), lower, radius and radius ** Rational(1, step)


def points(summand, lower, radius, rng):
    scales = [S(2) / 5, -S(3) / 5, (1 + 2 * I) / 4, 0, 1, -1, I, S(3) / 2] if summand.has(x) else [0]
    sizes = [0, 1, 3] if summand.has(n) or lower.has(n) else [0]
    for scale in scales:
        for size in sizes if len(scales) == 1 else [rng.choice(sizes)]:
            yield {x: S(scale) * (radius or 2), n: S(size), a: Rational(2, 7)}
    for special in (0, 1, -1, -2, -S.Half, S(7) / 2) if summand.has(a) else ():
        point = {x: S(rng.choice(scales[:3])) * (radius or 2), n: S(rng.choice(sizes)), a: S(special)}
        # mpmath answers a pole with an error, also that of gamma(a) in a series that terminates.
        terms = [summand.subs(k, lower + i).xreplace(point) for i in range(EXACT_TERMS)]
        if not any(map(is_undefined, terms)) and any(term != 0 for term in terms[-3:]):
            yield point


def by_terms(summand, lower):
    """The sum and a bound on its error. The sum is nan at a pole, and None if the series diverges."""
    head = [summand.xreplace({k: lower + i}) for i in range(EXACT_TERMS)]
    if any(map(is_undefined, head)):
        return mpmath.nan, 0
    names = {
        "catalan": lambda i: mpmath.binomial(2 * i, i) / (i + 1),
        "harmonic": lambda i, r=1: mpmath.harmonic(i) if r == 1 else mpmath.zeta(r) - mpmath.zeta(r, i + 1),
        "sin": lambda angle: mpmath.chop(mpmath.sin(angle), 1e-40),
        "cos": lambda angle: mpmath.chop(mpmath.cos(angle), 1e-40),
    }
    function = lambdify(k, summand, [names, "mpmath"])

    def terms(first, count):
        return [function(mpmath.mpf(i)) for i in range(first, first + count)]

    start, known = int(lower) + EXACT_TERMS, sum(term.evalf(60)._to_mpmath(200) for term in head if term != 0)
    near, far = terms(FAR, 12), terms(2 * FAR, 12)
    if max(map(abs, near)) < 1e-50:
        return known + sum(
            terms(start, 130 if abs(terms(140, 1)[0]) + abs(terms(141, 1)[0]) < 1e-20 else FAR)
        ), 1e-12
    exponent = mpmath.log(sum(map(abs, far)) / sum(map(abs, near)), 2)
    turns = abs(sum(far)) < 0.3 * sum(map(abs, far))
    if exponent > (-0.03 if turns else -1.02):
        return None, 0
    if turns:  # Repeated means of the partial sums damp every frequency but 0.
        sums = list(_partial_sums(known, terms(start, 260)))[-120:]
        for _ in range(118):
            sums = [(first + second) / 2 for first, second in pairwise(sums)]
        return sums[0], 1e-8 + 500 * abs(sums[0] - sums[1])
    # Otherwise the rest is close to the integral of a power.
    middle = terms(start, 240)
    rest = sum(middle[-12:]) / 12 * (start + 240) / (-exponent - 1)
    if summand.has(harmonic, sin, cos, floor):
        return known + sum(middle) + rest, abs(rest) + 12 * max(map(abs, middle[-12:]))
    sums = list(_partial_sums(known, middle[:40]))
    value, other = (
        mpmath.levin("levin", "u").update_psum([s - sums[0] for s in sums[1:i]])[0] for i in (40, 30)
    )
    return value + sums[0], 1e-8 + 100 * abs(value - other)


def _partial_sums(value, terms):
    for term in terms:
        value += term
        yield value


def judge(summand, lower, radius, rng):
    """The answer, the points where it is wrong, and those where it lacks a value that the series has."""
    answer, wrong, missed = total(summand, (k, lower, oo), timeout=20), [], []
    for point in points(summand, lower, radius, rng) if not isinstance(answer, Sum) else ():
        value = answer.subs(point, simultaneous=True)
        with mpmath.workdps(60):
            expected, error = by_terms(summand.xreplace(point), lower.xreplace(point))
        converges = expected is not None and not mpmath.isnan(expected)
        if value.has(Sum) or (is_undefined(value) and value not in (oo, -oo)):
            missed += [point] if converges else []
        elif value in (oo, -oo):
            wrong += [point] if converges else []
        elif not converges:
            wrong += [point] if value.evalf(15).is_finite else []
        elif is_undefined(number := value.evalf(20)):
            missed.append(point)
        elif not abs(complex(number) - expected) <= error + 1e-12 * abs(expected):
            wrong.append(point)
    return answer, wrong, missed


def main(count, first=0):
    verdicts = Counter()
    for seed in range(first, first + count):
        rng, started = random.Random(seed), time.process_time()
        summand, lower, radius = random_series(rng)
        try:
            answer, wrong, missed = judge(summand, lower, radius, rng)
        except Exception:  # noqa: BLE001
            verdict, detail = "crash", traceback.format_exc(-3)
        else:
            verdict = (
                "wrong" if wrong else "narrow" if missed else "open" if isinstance(answer, Sum) else "right"
            )
            detail = f"{wrong or missed} {str(answer)[:300]}" if wrong or missed else ""
        verdicts[verdict] += 1
        if verdict != "right":
            print(verdict, seed, f"{time.process_time() - started:.1f} s", summand, lower, detail, flush=True)
    print(dict(verdicts))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
