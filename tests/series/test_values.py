"""Series against textbook values, with none left to SymPy."""

import random

import pytest
from oracle import a, b, c, j, k, m, n, total, x, y
from random_series import judge, random_series
from sympy import (
    Abs,
    Float,
    I,
    Max,
    Mod,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    asin,
    atan,
    besselj,
    binomial,
    catalan,
    cos,
    cosh,
    coth,
    exp,
    factorial,
    fibonacci,
    floor,
    gamma,
    harmonic,
    hermite,
    hyper,
    legendre,
    log,
    oo,
    pi,
    re,
    rf,
    sin,
    sinh,
    sqrt,
    symbols,
    zeta,
)

i, z = Symbol("i", integer=True), Symbol("z")
p, s = symbols("p s", positive=True)
count = Symbol("r", integer=True, positive=True)
pytestmark = pytest.mark.usefixtures("no_fallback")


@pytest.mark.parametrize(
    ("summand", "lower", "value"),
    [
        ((k**2 + 3 * k) * s**k * exp(-s) / factorial(k), 0, s * (s + 4)),
        (factorial(4 * k) / factorial(4 * k + 4), 1, log(2) / 4 - pi / 24 - S(1) / 24),
        (1 / (1 - 4 * k**2) ** 2, -oo, pi**2 / 8),
        (s**k / (1 + s) ** (k + 1), 0, 1),
        ((I / 2) ** k / k, 1, -log(1 - I / 2)),
        ((4 / (8 * k + 1) - 2 / (8 * k + 4) - 1 / (8 * k + 5) - 1 / (8 * k + 6)) / 16**k, 0, pi),
        (1 / binomial(2 * k, k), 1, S(1) / 3 + 2 * sqrt(3) * pi / 27),
        (1 / (k**2 * binomial(2 * k, k)), 1, pi**2 / 18),
        (binomial(2 * k, k) / (4**k * k), 1, 2 * log(2)),
        (binomial(2 * k, k) ** 2 / (16**k * (k + 1)), 0, 4 / pi),
        ((-1) ** k * (4 * k + 1) * binomial(2 * k, k) ** 3 / 64**k, 0, 2 / pi),
        (binomial(2 * k, k) ** 3 / 64**k, 0, gamma(S(1) / 4) ** 4 / (4 * pi**3)),
        (1 / (k**2 + 1), 0, S.Half + pi * coth(pi) / 2),
        ((-1) ** k / (k**2 + a**2), -oo, pi / (a * sinh(pi * a))),
        (1 / (k + a) ** 2, -oo, pi**2 / sin(pi * a) ** 2),
        (sin(k) / k, 1, pi / 2 - S.Half),
        (cos(k * pi / 3) / k**2, 1, pi**2 / 36),
        (cos(k * x) / factorial(k), 0, exp(cos(x)) * cos(sin(x))),
        (x ** (2 * k) / factorial(2 * k), 0, cosh(x)),
        ((-1) ** k * (x / 2) ** (2 * k + n) / (factorial(k) * factorial(k + n)), 0, besselj(n, x)),
        (hermite(k, y) * x**k / factorial(k), 0, exp(2 * x * y - x**2)),
        (fibonacci(k) / 2**k, 0, 2),
        (harmonic(k) / 2**k, 1, 2 * log(2)),
        (harmonic(k) / binomial(k + n + 2, k), 0, (n + 2) / (n + 1) ** 2),
        (legendre(k, S.Half), 0, 1),
        ((Mod(k, 3) - 1) / k, 1, log(3) / 2 - sqrt(3) * pi / 18),
        (1 / factorial(k) ** 3, 0, hyper([], [1, 1], 1)),
        (3 - k, 1, -oo),
        (harmonic(k) / k, 1, oo),
        (1 / (k * log(k)), 2, oo),
        (3**k - 2**k * k, 0, oo),
    ],
    ids=str,
)
def test_values_without_a_condition(summand, lower, value):
    assert total(summand, (k, lower, oo)) == value


@pytest.mark.parametrize(
    ("summand", "lower", "formula", "inside", "outside"),
    [
        (x**k / k, 1, -log(1 - x), (0, -1, I), (1, 2)),
        (catalan(k) * x**k, 0, 2 / (1 + sqrt(1 - 4 * x)), (0, S(1) / 4), (S(1) / 3,)),
        (binomial(2 * k, k) * x**k, 0, 1 / sqrt(1 - 4 * x), (-S(1) / 4,), (S(1) / 4,)),
        ((-1) ** k * x ** (2 * k + 1) / (2 * k + 1), 0, atan(x), (1, -1), (I, 2)),
        ((2 * x) ** (2 * k) / (k**2 * binomial(2 * k, k)), 1, 2 * asin(x) ** 2, (1,), (2,)),
        (fibonacci(k) * x**k, 0, x / (1 - x - x**2), (S(3) / 5,), (S(2) / 3,)),
        (floor(k / 2) * x**k, 0, x**2 / ((1 - x) ** 2 * (1 + x)), (S.Half,), (-1,)),
        (x ** Abs(k), -oo, (1 + x) / (1 - x), (S.Half,), (-1,)),
        (1 / k**x, 1, zeta(x), (2,), (1, I)),
        (
            Sum(binomial(k, j) * binomial(k + j, j) * x**k, (j, 0, k)),
            0,
            1 / sqrt(1 - 6 * x + x**2),
            (S(1) / 6,),
            (S(1) / 5,),
        ),
    ],
    ids=str,
)
def test_conditions(summand, lower, formula, inside, outside):
    answer = total(summand, (k, lower, oo))
    assert answer.args[0].expr == formula
    assert [answer.subs(x, point) for point in inside] == [formula.subs(x, point) for point in inside]
    assert all(answer.subs(x, point).has(Sum) for point in outside)


def test_points_at_which_the_formula_is_undefined():
    answer = total(x**k / (k * (k + 1)), (k, 1, oo))
    assert [answer.subs(x, point) for point in (0, 1, -1)] == [0, 1, 1 - 2 * log(2)]
    assert total(1 / (k**2 + n**2), (k, 1, oo)).subs(n, 0) == pi**2 / 6
    assert total(1 / ((k + n + 1) * (k + m + 1)), (k, 0, oo)).subs({n: 0, m: 0}) == pi**2 / 6
    assert total(a / ((a * k + 1) * (a * k + a + 1)), (k, 0, oo)).subs(a, 0) == 0


def test_divergence():
    assert total(s**k, (k, 0, oo)) == Piecewise((1 / (1 - s), s < 1), (oo, True))
    assert total((-2) ** k, (k, 0, oo)) == Sum((-2) ** k, (k, 0, oo))
    assert total(1 / (k + S.Half), (k, -oo, oo)).has(Sum)
    assert total(exp(a * k), (k, -oo, 0)).args[0].args == (1 / (1 - exp(-a)), re(a) > 0)


def test_gauss_and_dixon():
    gauss = total(rf(a, k) * rf(b, k) / (rf(c, k) * factorial(k)), (k, 0, oo))
    assert gauss.args[0].expr == gamma(c) * gamma(c - a - b) / (gamma(c - a) * gamma(c - b))
    assert gauss.subs({a: 1, b: 1, c: 2}).has(Sum)
    term = rf(a, k) * rf(b, k) * rf(c, k) / (rf(1 + a - b, k) * rf(1 + a - c, k) * factorial(k))
    point = {a: Rational(9, 2), b: Rational(1, 3), c: -3}
    assert (
        abs(total(term, (k, 0, oo)).subs(point) - sum(term.subs(point).subs(k, i) for i in range(4))) < 1e-12
    )


def test_distributions():
    waiting = binomial(k - 1, count - 1) * p**count * (1 - p) ** (k - count)
    assert total(k * waiting, (k, count, oo)).args[0].expr == count / p
    poisson = exp(-s) * s**k / factorial(k)
    assert total(Max(k - n, 0) * poisson, (k, 0, oo)).subs({n: 1, s: 2}).equals(1 + exp(-2))


def test_floats():
    for summand, value in [((k - 5.2) ** 2 * 5.2**k * exp(-5.2) / factorial(k), 5.2), (0.1**k, 10 / 9)]:
        found = total(summand, (k, 0, oo))
        assert isinstance(found, Float)
        assert abs(found - value) < 1e-12


def test_divisors_of_high_degree():
    expected = sum(Rational(1, (i**3 + 2) * (i + 1) ** 2).evalf() for i in range(2000))
    assert abs(total(1 / ((k**3 + 2) * (k + 1) ** 2), (k, 0, oo)).evalf() - expected) < 1e-11


def test_double_series():
    assert total(1 / (i * j * (i + j)), (j, 1, oo), (i, 1, oo)) == 2 * zeta(3)
    assert total(1 / (factorial(j) * 2**k), (j, 0, k), (k, 0, oo)) == 2 * exp(S.Half)
    formula, condition = total(x**i * y**j * z**k, (k, 0, i - j), (j, 0, i), (i, 0, oo)).args[0]
    assert formula == 1 / ((1 - x) * (1 - x * y) * (1 - x * z))
    assert condition == (Abs(x) < 1) & (Abs(x * y) < 1) & (Abs(x * z) < 1)


@pytest.mark.parametrize("seed", range(8))
def test_random_series(seed):
    rng = random.Random(seed)
    assert judge(*random_series(rng), rng)[1] == []


def test_a_polynomial_weight_that_raises_every_parameter():
    term, point = binomial(k, 2) * binomial(3 * k, k) * x**k, S(-1) / 50
    value = total(term, (k, 0, oo), conds="none")
    assert not value.has(hyper)
    assert abs(value.subs(x, point).evalf() - sum(term.subs({k: i, x: point}) for i in range(30))) < 1e-15
