"""Random products, compared with their factors multiplied. Run ``python tests/random_products.py 500``."""

import itertools
import random
import statistics
import sys
import time

from oracle import GENERIC, METHOD, k, m, n, same, x, y
from sympy import Integer, Mul, Product, Rational, S, Symbol, cos, exp, fibonacci, lucas, oo, pi, sin

from sympy_ext_zeil.numerics.comparison import Verdict, compare
from sympy_ext_zeil.numerics.summation import estimate
from sympy_ext_zeil.terms.constants import is_defined

z = Symbol("z", integer=True)
RANGES = {n: range(7), m: (0, 1, 3), z: range(-4, 5)}


def multiplied(factor, limits, point):
    index, *ends = limits
    lower, upper = (S(end).xreplace(point) for end in ends)
    indices, sign = (range(lower, upper + 1), 1) if lower <= upper else (range(upper + 1, lower), -1)
    return Mul(*(S(factor).xreplace({**point, index: Integer(i)}).doit() ** sign for i in indices))


def mistakes(answer, factor, limits, ranges=RANGES):
    """The points at which the answer has a value that is not the product's."""
    symbols = [s for s in ranges if s in Product(factor, limits).free_symbols]
    points = (dict(zip(symbols, map(S, v))) for v in itertools.product(*(ranges[s] for s in symbols)))
    values = ((point, answer.subs(point).subs(GENERIC)) for point in points)
    return [
        (point, value)
        for point, value in values
        if not value.has(Product) and not same(value, multiplied(factor, limits, GENERIC | point))
    ]


def is_refuted(answer, factor, limits):
    """Whether an infinite product's finite value lies outside the ball that its factors give."""
    value, found = answer.subs(GENERIC), estimate(Product(S(factor).subs(GENERIC), limits), 40, quick=True)
    if value.has(Product) or not found.has_value:
        return False
    return not is_defined(value) or compare(value, found.ball, 30) is Verdict.DIFFERENT


def _finite(rng):
    def shift():
        return rng.randint(-3, 4)

    def linear():
        return rng.choice([1, 1, 2, 3, -1]) * k + shift() + rng.choice([0, 0, 0, x, m, n])

    def quotient(piece):
        return piece.subs(k, k + rng.randint(1, 3)) / piece

    pieces = [
        linear,
        lambda: 1 / linear(),
        lambda: linear() / linear(),
        lambda: k**2 + shift() * k + shift(),
        lambda: rng.choice([2, x, -1]) ** (k ** rng.randint(1, 2)),
        lambda: 1 - rng.choice([1, -1, x]) * rng.choice([y, S(2)]) ** (rng.randint(1, 2) * k + shift()),
        lambda: quotient(rng.choice([sin(x * (k + shift())), fibonacci(k + shift()), 2**k + shift()])),
        lambda: quotient(lucas(k + shift())),
        lambda: cos(rng.choice([x, pi, pi / 3, 1]) * S(2) ** (rng.choice([k, -k]) + shift())),
        lambda: 1 + rng.choice([1, -1]) * (-1) ** k / (k + shift()),
        lambda: (1 + 1 / (k + shift())) ** (k + shift()),
    ]
    factor = Mul(*(rng.choice(pieces)() for _ in range(rng.randint(1, 2))))
    return factor, (k, rng.choice([0, 1, 1, 2, -2, m]), rng.choice([n, n, n - 1, n + 2, 2 * n, z]))


def _infinite(rng):
    def number():
        return Rational(rng.randint(-6, 9), rng.choice([1, 1, 2, 3, 4]))

    a, b, c = number(), number(), rng.choice([number(), x])
    factors = [
        1 + c / (k + a) ** 2,
        1 + b / (k + a) ** rng.randint(3, 4),
        (k + a) * (k + b) / ((k + c) * (k + a + b - c)),
        (k + a) / (k + b),
        (1 + c / (k + a)) * exp(-c / k),
        1 + c * (-1) ** k / (k + a),
        (1 + 1 / (k + abs(a))) ** c / (1 + c / k),
        1 - c / S(rng.randint(2, 4)) ** k,
        cos(c * rng.choice([1, pi]) / 2**k),
    ]
    return rng.choice(factors), (k, rng.randint(1, 3), oo)


def run(seeds):
    """The faults, the number of products that got a formula, and the seconds of each."""
    faults, closed, times = [], 0, []
    for seed in seeds:
        factor, limits = (_finite if seed % 3 else _infinite)(random.Random(seed))
        started = time.process_time()
        answer = Product(factor, limits).doit(method=METHOD)
        times.append(time.process_time() - started)
        closed += not (answer.args[0][0] if answer.is_Piecewise else answer).has(Product)
        if fault := (is_refuted if limits[2] is oo else mistakes)(answer, factor, limits):
            faults.append((seed, factor, limits, answer, fault if fault is True else fault[0]))
    return faults, closed, times


if __name__ == "__main__":
    found, count, seconds = run(range(int([*sys.argv, 0][2]), int(sys.argv[1])))
    print(*found, sep="\n")
    print(f"{count} of {len(seconds)} closed, {len(found)} wrong")
    print(f"median {statistics.median(seconds):.3f} s, at most {max(seconds):.2f} s")
    sys.exit(bool(found))
