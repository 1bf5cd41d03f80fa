"""Seeded random sums that are not hypergeometric, judged by their terms.

Run ``python tests/random_everyday.py COUNT [FIRST]``.
"""

import random
import statistics
import sys
import time
from collections import Counter

from oracle import GENERIC, a, added_up, derived, is_undefined, k, m, n, same, x
from sympy import (
    Function,
    Indexed,
    IndexedBase,
    Integer,
    Rational,
    S,
    Sum,
    atan,
    binomial,
    ceiling,
    cos,
    cot,
    floor,
    log,
    pi,
    sin,
    sqrt,
    symbols,
    tan,
)

f, X = Function("f"), IndexedBase("X")
#: An integer of any sign, for reversed ranges.
u = symbols("u", integer=True)


def unknown(draw):
    call = draw.choice([f, X.__getitem__, lambda j: f(2 * j), lambda j: 1 / f(j), lambda j: sin(j**2)])
    weight, shift = draw.choice([1, k, 2**k, 1 / (k + draw.randint(-2, 3))]), draw.choice([-2, -1, 1, 2, 3])
    term = weight * call(k)
    return term.subs(k, k + shift) - term + draw.choice([0, k, a * call(k), k**2])


def linear(draw):
    return draw.choice([1, 1, 2, 3, -1]) * k + draw.choice([*range(-3, 5), n, a, S.Half])


def logarithm(draw):
    argument = linear(draw) ** draw.choice([1, 1, 2]) / draw.choice([1, linear(draw)])
    return draw.choice([1, 1, a, (-1) ** k]) * log(argument)


def radical(draw):
    base = linear(draw)
    return 1 / (sqrt(base.subs(k, k + draw.randint(1, 3))) + draw.choice([1, 1, -1]) * sqrt(base))


def arctangent(draw):
    now = draw.choice([1, 2, S.Half, -1]) * k + draw.randint(-5, 3)
    later = now.subs(k, k + draw.randint(1, 3))
    return atan(((later - now) / (1 + later * now)).cancel())


def power(draw):
    exponent = draw.choice([m, -m, -m - 1, x, S.Half, -S.Half, Rational(4, 3)])
    return draw.choice([1, 1, k, (-1) ** k]) * linear(draw) ** exponent


def angles(draw):
    step = draw.choice([x, S.One, pi / 7, pi / 40])
    first, second = (draw.choice([sin, cos])((k + i) * step) for i in (0, draw.randint(1, 2)))
    doubling = draw.choice([1 / sin(2**k * step), tan(step / 2**k) / 2**k, 2**k * tan(2**k * step)])
    return draw.choice([1 / (first * second), 1 / (first * second), doubling])


def level(draw):
    inner = k + draw.randint(-1, 2)
    rounded = draw.choice([floor, ceiling])(draw.choice([log(inner, 2), log(inner, 3), sqrt(inner)]))
    return draw.choice([rounded, k * rounded, rounded**2, 2**rounded])


def tail(draw):
    p = draw.choice([a, S.Half, Rational(1, 6)])
    laws = [binomial(m, k) * p**k * (1 - p) ** (m - k), binomial(k + m, k) * p ** (m + 1) * (1 - p) ** k]
    return draw.choice(laws).subs(k, k + draw.randint(-1, 1))


def unity(draw):
    period, lower, upper = draw.choice([(n, 0, n - 1), (n, 1, n - 1), (2 * n + 1, 1, n), (2 * n, 1, n - 1)])
    t = pi * (k + draw.choice([0, 0, 0, S.Half])) / period
    shapes = [
        sin(t) ** -2,
        cot(t) ** 4,
        tan(t) ** 2,
        cos(4 * t) / sin(t) ** 2,
        1 / (3 - cos(2 * t)),
        cot(t + x),
    ]
    return draw.choice(shapes), (k, lower, upper)


KINDS = (unknown, logarithm, radical, arctangent, power, angles, level, tail, unity)


def problem(seed):
    draw, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    if kind is unity:
        return unity(draw)
    return S(kind(draw)), (k, draw.choice([0, 1, 1, 2, 4, m]), draw.choice([n, n, n - 1, n + 2, u]))


def concrete(value):
    """The value with definite functions in place of f and X, and with its sums added up."""
    value = value.replace(f, lambda z: z**3 + Rational(1, 3))
    value = value.replace(lambda part: isinstance(part, Indexed), lambda part: part.indices[0] ** 2 + 7)
    return value.replace(lambda part: isinstance(part, Sum), lambda s: added_up(s.function, s.limits[0], {}))


def mistakes(answer, summand, limits, sizes=(0, 1, 2, 3, 8)):
    """The points at which the answer is not the sum. It must not be finite where a term has a pole."""
    found = []
    for size, other in zip(sizes, (1, 0, 4, 2, 3), strict=False):
        point = GENERIC | {n: Integer(size), m: Integer(other), u: Integer(size - 3)}
        if (value := answer.subs(point)) == Sum(summand, limits).subs(point):
            continue
        value, expected = concrete(value), concrete(added_up(summand, limits, point))
        if not same(value, expected) and not (is_undefined(expected) and not value.evalf().is_finite):
            found.append((point, value))
    return found


def verdict(seed):
    """One of "closed", "open" and "wrong", and the seconds that the answer took."""
    summand, limits = problem(seed)
    start = time.process_time()
    answer = derived(summand, limits)
    seconds = time.process_time() - start
    if answer == Sum(summand, limits):
        return "open", seconds
    return "wrong" if mistakes(answer, summand, limits) else "closed", seconds


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    results = {seed: verdict(seed) for seed in range(first, first + count)}
    for seed, (word, seconds) in results.items():
        if word == "wrong" or seconds > 1:
            print(seed, word, f"{seconds:.1f} s", *problem(seed))
    tally = Counter((KINDS[seed % len(KINDS)].__name__, word) for seed, (word, _) in results.items())
    print(sorted(tally.items()), f"median {statistics.median(s for _, s in results.values()):.3f} s")
    sys.exit(any(word == "wrong" for word, _ in results.values()))
