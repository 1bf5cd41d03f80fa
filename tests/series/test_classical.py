"""Series that need more than a name for one hypergeometric function, with none left to SymPy."""

import math

import pytest
from oracle import GENERIC, a, b, c, j, k, m, n, r, total, x, y
from sympy import (
    Add,
    Catalan,
    EulerGamma,
    I,
    Min,
    Rational,
    S,
    Sum,
    Symbol,
    asin,
    atan,
    besseli,
    besselj,
    beta,
    binomial,
    cos,
    count_ops,
    exp,
    factorial,
    factorial2,
    harmonic,
    hermite,
    hyper,
    log,
    lowergamma,
    oo,
    pi,
    polygamma,
    rf,
    sin,
    sinh,
    sqrt,
    symbols,
    tanh,
    tribonacci,
    zeta,
)

pytestmark = pytest.mark.usefixtures("no_fallback")
p, s = symbols("p s", positive=True)
t = Symbol("t", real=True)
central = binomial(2 * k, k)
bellard = Add(
    *(S(w) / (10 * k + i) for w, i in ((256, 1), (-64, 3), (-4, 5), (-4, 7), (1, 9))),
    -32 / (4 * k + 1) - 1 / (4 * k + 3),
)


def first_terms(summand, point, lower, count=60):
    return Add(*(summand.subs(point).subs(k, i).evalf(25) for i in range(lower, lower + count)))


@pytest.mark.parametrize(
    ("summand", "lower", "textbook"),
    [
        ((-1) ** (k - 1) / (k**3 * central), 1, 2 * zeta(3) / 5),
        (4**k / (k**3 * central), 1, pi**2 * log(2) - 7 * zeta(3) / 2),
        (1 / ((2 * k + 1) ** 2 * central), 0, 8 * Catalan / 3 - pi * log(2 + sqrt(3)) / 3),
        (harmonic(k) * central / (4**k * k), 1, pi**2 / 3),
        (central / (4**k * k**2), 1, pi**2 / 6 - 2 * log(2) ** 2),
        (harmonic(k) / (k**2 * 2**k), 1, zeta(3) - pi**2 * log(2) / 12),
        ((-1) ** k * harmonic(k) / (2 * k + 1), 1, Catalan - pi * log(2) / 2),
        (bellard / (64 * (-1024) ** k), 0, pi),
        (1 / k - log(1 + 1 / k), 1, EulerGamma),
        (log(1 - 1 / k**2), 2, -log(2)),
        ((-1) ** k * log(1 + 1 / k), 1, log(2) - log(pi)),
        (log(1 + s**2 / k**2), 1, -log(pi * s / sinh(pi * s))),
        (atan(2 / k**2), 1, 3 * pi / 4),
        (sqrt(k + 2) - 2 * sqrt(k + 1) + sqrt(k), 1, 1 - sqrt(2)),
        (log(1 + 1 / k), 1, oo),
        (sqrt(k) - sqrt(k + 1), 1, -oo),
        ((zeta(k) - 1) / k, 2, 1 - EulerGamma),
        (zeta(2 * k) / 4**k, 1, S.Half),
        (1 / (k**2 * binomial(k + m, k)), 1, polygamma(1, m + 1)),
        (exp(-s) * s**k / factorial(k), n + 1, lowergamma(n + 1, s) / factorial(n)),
        (s * beta(k, s + 1), 1, 1),
        ((m + 1) / (2 * k + m + 1) * binomial(2 * k + m + 1, k) / 2 ** (2 * k + m + 1), 0, 1),
        (s**k / (1 + s) ** (k + 1) * log(s**k / (1 + s) ** (k + 1)), 0, s * log(s) - (s + 1) * log(s + 1)),
    ],
    ids=str,
)
def test_textbook_values(summand, lower, textbook):
    assert total(summand, (k, lower, oo)) == textbook


@pytest.mark.parametrize(
    ("summand", "lower", "length"),
    [
        (x**k / (k**3 * central), 1, 70),
        (harmonic(k) * x**k / (2 * k + 1), 0, 40),
        (harmonic(k) * central * x**k / k, 1, 15),
        (binomial(3 * k, k) * x**k / (2 * k + 1), 0, 20),
        (
            factorial2(2 * k) / factorial2(2 * k + 1) * x ** (2 * k + 1),
            0,
            count_ops(asin(x) / sqrt(1 - x**2)),
        ),
        (binomial(k + m, k) ** 2 * x**k, 0, 10),
        (binomial(k + m, k) * x**k / factorial(k), 0, 4),
        (hermite(2 * k + 1, y) * (-1) ** k * x ** (2 * k + 1) / factorial(2 * k + 1), 0, 6),
    ],
    ids=str,
)
def test_power_series_all_round_the_origin(summand, lower, length):
    formula = total(summand, (k, lower, oo), conds="none")
    assert not formula.has(Sum, hyper)
    assert count_ops(formula) <= length
    for place in (S(1) / 30, -S(1) / 30, (I - 1) / 40, -I / 30):
        point = GENERIC | {x: place, m: 3}
        assert abs(formula.subs(point).evalf(25) - first_terms(summand, point, lower, 25)) < 1e-14


@pytest.mark.parametrize("lowers", [(1 - a, c), (b, (a + b + 1) / 2)], ids=["Bailey", "Gauss"])
def test_hypergeometric_series_at_a_half(lowers):
    summand = rf(a, k) * rf(lowers[0], k) / (rf(lowers[1], k) * factorial(k) * 2**k)
    formula = total(summand, (k, 0, oo))
    assert not formula.has(Sum, hyper)
    assert abs(formula.subs(GENERIC).evalf() - first_terms(summand, GENERIC, 0)) < 1e-13


@pytest.mark.parametrize(
    ("summand", "lower"),
    [
        (besselj(k, y) * x**k, -oo),
        (k**2 * besselj(k, y) ** 2, -oo),
        (k * besselj(k + 1, y) * besseli(m - k, x), -oo),
        (besselj(k, y) * besselj(k, x) * cos(k * t), -oo),
        (k * besseli(3 * k + 1, y) / 2**k, -oo),
        (besselj(2 * k, y) * cos(2 * k * t), 1),
        ((2 * k + 1) * besselj(2 * k + 1, y), -2),
    ],
    ids=str,
)
def test_bessel_functions(summand, lower):
    point = GENERIC | {m: 2, t: Rational(2, 3)}
    found = total(summand, (k, lower, oo)).subs(point).evalf(25)
    assert abs(found - first_terms(summand, point, max(lower, -20), 40)) < 1e-14


@pytest.mark.parametrize("angle", [Rational(1, 2), Rational(-5, 2), S(9)])
def test_a_fourier_series_with_complex_poles(angle):
    found = total(cos(k * t) / (k**2 + s**2), (k, 1, oo)).subs({t: angle, s: 2})
    terms = [math.cos(float(angle) * i) / (i**2 + 4) for i in range(1, 3000)]
    assert not found.has(I)
    assert abs(found - sum(terms)) < 1e-6


def test_a_fourier_series_in_two_angles():
    found = total(sin(k * t) * sin(k * s) / k**2, (k, 1, oo))
    assert found.subs({t: 1, s: 2}).expand() == (pi - 2) / 2


def test_a_radius_that_is_the_root_of_a_cubic():
    assert total(tribonacci(k) * x**k, (k, 0, oo)).xreplace({x: S.Half}) == 4


def test_a_pole_in_a_term_that_is_otherwise_zero():
    found = total(1 / ((k + n) * factorial(k - 2)), (k, 0, oo))
    assert found.subs(n, 0) is S.NaN
    assert abs(found.subs(n, 1).evalf() - first_terms(1 / ((k + 1) * factorial(k - 2)), {}, 0)) < 1e-13


def test_branches():
    assert [row.cond for row in total(x * (1 - x) ** k * Min(k, n), (k, 1, oo)).args] == [
        abs(x - 1) < 1,
        True,
    ]
    assert total(k * x**k, (k, -oo, oo)) == Sum(k * x**k, (k, -oo, oo))
    assert total(exp(t * k) / k, (k, 1, oo)).args[0].cond == (t < 0)
    assert total(x**k / (k**2 + k + 1), (k, 0, oo)).subs(x, 1) == pi * tanh(sqrt(3) * pi / 2) / sqrt(3)
    found = total(binomial(k, n) / ((k + 2) * (4 * k + 1)), (k, n, oo))
    assert abs(found.subs(n, 0) - first_terms(1 / ((k + 2) * (4 * k + 1)), {}, 0, 300)) < 1e-3


def test_a_count_that_may_be_zero():
    waiting = k * binomial(k - 1, r - 1) * p**r * (1 - p) ** (k - r)
    mean = total(waiting, (k, r, oo)).subs(p, Rational(1, 3))
    assert [mean.subs(r, i) for i in range(3)] == [0, 3, 6]


def test_double_series_in_another_order():
    assert total(1 / (j + k) ** 3, (j, 1, oo), (k, 1, oo)) == zeta(2) - zeta(3)
    assert total(exp(-s) * s**j / factorial(j), (j, k + 1, oo), (k, 0, oo)) == s


def test_complex_poles_beside_a_factorial():
    summand = 1 / ((k**2 + 1) * factorial(k))
    assert abs(total(summand, (k, 4, oo)).evalf() - first_terms(summand, {}, 4, 25)) < 1e-15
