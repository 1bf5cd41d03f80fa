"""Random sums and products with known values, stretched to the edge, against the digits of ``evalf``.

Run ``python tests/random_digits.py COUNT [SEED]`` for a long hunt. It prints each wrong answer, and counts.
"""

import random
import sys
import warnings
from collections import Counter

import sympy as sp
from sympy import I, Product, Rational, Sum, binomial, exp, factorial, gamma, log, oo, pi, rf, sqrt, zeta

from sympy_ext_zeil import LimitExceededError, UndecidedError, ZeilbergerError

k = sp.Symbol("k", integer=True)
ZEROS = (log(6) - log(2) - log(3), sqrt(2) * sqrt(3) - sqrt(6), (1 + sqrt(2)) ** 2 - 3 - 2 * sqrt(2))


def fraction(rng, low, high):
    """Strictly between the bounds, and no integer."""
    q = rng.choice([3, 7, 10, 13])
    return Rational(rng.choice([p for p in range(low * q + 1, high * q) if p % q]), q)


def small(rng):
    z = fraction(rng, -1, 1)
    return rng.choice([z, z, z * (3 + 4 * I) / 5, Rational(999, 1000)])


def hurwitz(rng):
    s, a = fraction(rng, 1, 5) + rng.choice([0, 0, 3 * I]), fraction(rng, 0, 90)
    return (k + a) ** -s, 0, zeta(s, a)


def polylogarithm(rng):
    z, s = small(rng), rng.randint(-2, 3)
    return z**k / k**s, 1, sp.polylog(s, z, evaluate=False)


def gauss(rng):
    a, b = fraction(rng, -9, 9), fraction(rng, -9, 9)
    c = a + b + fraction(rng, 0, 3) + Rational(1, 11)
    value = gamma(c) * gamma(c - a - b) / (gamma(c - a) * gamma(c - b))
    return rf(a, k) * rf(b, k) / (rf(c, k) * factorial(k)), 0, value


def binomial_series(rng):
    a, z = fraction(rng, -20, 20), fraction(rng, -1, 1)
    return binomial(a, k) * z**k, 0, (1 + z) ** a


def poisson(rng):
    mean = rng.choice([-150, 5, 60, 400, 2000])
    return k * sp.S(mean) ** k / factorial(k), 0, mean * exp(mean)


def far_bump(rng):
    """Poisson's formula leaves only its first term at this width."""
    centre = rng.choice([100, 700, 3000]) + fraction(rng, 0, 1)
    return exp(-((k - centre) ** 2) / 12) + sp.S.Half**k, 0, sqrt(12 * pi) + 2


def fourier(rng):
    x = fraction(rng, 0, 6)
    return rng.choice([(sp.sin(k * x) / k, 1, (pi - x) / 2), (sp.cos(k * x) / k, 1, -log(2 * sp.sin(x / 2)))])


def cotangent(rng):
    a = fraction(rng, 0, 200)
    return 1 / (k**2 - a**2), -oo, -pi * sp.cot(pi * a) / a


def telescoping(rng):
    """The differences of a sequence that tends to 0."""
    a, p = fraction(rng, 2, 9), fraction(rng, 0, 2)
    factors = [1 / log(k + a), log(k + a) / (k + 1) ** p, (-1) ** k / sqrt(k + a), sp.atan(a / (k + 1))]
    factors += [sp.harmonic(k + 1) / (k + a), gamma(k + a) / gamma(k + a + p), exp(-sqrt(k + a))]
    factors += [sp.erf(1 / (k + a)), zeta(k + a) - 1, sp.besselk(0, k + a), 1 / sp.fibonacci(k + 1)]
    f = sp.Mul(*rng.sample(factors, rng.randint(1, 2)))
    return f - f.subs(k, k + 1), 0, f.subs(k, 0)


def generating(rng):
    x, t = fraction(rng, -1, 1), fraction(rng, -1, 1) * Rational(9, 10)
    return rng.choice(
        [
            (sp.legendre(k, x) * t**k, 0, 1 / sqrt(1 - 2 * x * t + t**2)),
            (sp.hermite(k, x) * t**k / factorial(k), 0, exp(2 * x * t - t**2)),
            (sp.bernoulli(k, x) * (6 * t) ** k / factorial(k), 0, 6 * t * exp(6 * x * t) / (exp(6 * t) - 1)),
            (sp.bell(k) * t**k / factorial(k), 0, exp(exp(t) - 1)),
            (sp.besselj(k, 50 * x) * t**k, -oo, exp(25 * x * (t - 1 / t))),
            (zeta(k) * t ** (k - 1), 2, -sp.polygamma(0, 1 - t) - sp.EulerGamma),
        ]
    )


def factors(rng):
    a, b = fraction(rng, -30, 30), fraction(rng, 0, 30)
    return rng.choice(
        [
            (1 - a**2 / k**2, sp.sin(pi * a) / (pi * a)),
            ((1 + a / k) * exp(-a / k), exp(-sp.EulerGamma * a) / gamma(1 + a)),
            (sp.cos(a / 2**k), sp.sin(a) / a),
            (1 + b**2 / k**2, sp.sinh(pi * b) / (pi * b)),
        ]
    )


SERIES = (hurwitz, polylogarithm, gauss, binomial_series, poisson, far_bump, fourier, cotangent)
SERIES += (telescoping, telescoping, generating)


def problem(rng):
    """A sum or a product and its value, which is None if it diverges."""
    zero = rng.choice([0, 0, *ZEROS])
    if rng.random() < 0.15:
        term, value = factors(rng)
        if rng.random() < 0.2:
            return Product(term * (1 + Rational(1, 10**40) / k), (k, 1, oo)), None
        return Product(term * (1 + zero / k), (k, 1, oo)), value
    term, lower, value = rng.choice(SERIES)(rng)
    scale = Rational(10) ** rng.choice([-40, 0, 40])
    slow = 1 / (k + Rational(1, 17))
    if rng.random() < 0.15:
        return Sum(scale * (term + Rational(1, 10**40) * rng.choice([slow, (-1) ** k])), (k, lower, oo)), None
    shift = 0 if lower is -oo else rng.choice([0, 0, -7, 10**6])
    moved = (scale * (term + zero * slow)).subs(k, k - shift)
    return Sum(moved, (k, lower if lower is -oo else lower + shift + zero, oo)), scale * value


def verdict(expr, value, digits=25):
    """One of "right", "fewer digits", "cannot tell" and "wrong"."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = expr.evalf(digits, method="zeilberger_linsys", timeout=60)
        except (UndecidedError, LimitExceededError):
            return "cannot tell"
        except ZeilbergerError as error:
            return "right" if value is None and "diverges" in str(error) else "wrong"
    if value is None:
        return "wrong"
    bits = min((number._prec for number in found.atoms(sp.Float)), default=4 * digits)
    expected = value.evalf(digits + 30, maxn=1000)
    if abs(found - expected) > abs(expected) * Rational(8, 2**bits):
        return "wrong"
    return "fewer digits" if caught else "right"


def main(count, seed=0):
    counts = Counter()
    for i in range(seed, seed + count):
        expr, value = problem(random.Random(i))
        counts[outcome := verdict(expr, value)] += 1
        if outcome != "right":
            print(f"{outcome}, seed {i}: {expr}", flush=True)
    print(dict(counts))
    return counts["wrong"]


if __name__ == "__main__":
    sys.exit(bool(main(*map(int, sys.argv[1:]))))
