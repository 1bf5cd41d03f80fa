"""Series that need a contiguous relation, a Wilf-Zeilberger pair or a parameter, against published values."""

import mpmath
import pytest
from oracle import METHOD, a, b, c, d, k, total, x
from sympy import (
    Catalan,
    Integral,
    Mod,
    Rational,
    S,
    Sum,
    Symbol,
    bernoulli,
    besseli,
    besselk,
    cos,
    cosh,
    factorial,
    gamma,
    hyper,
    log,
    oo,
    pi,
    polygamma,
    rf,
    sin,
    sqrt,
    zeta,
)
from sympy import binomial as C
from sympy import harmonic as H

from sympy_ext_zeil.series.hypergeometric.contiguous import without_pfq

pytestmark = pytest.mark.usefixtures("no_fallback")

m = Symbol("m", integer=True, positive=True)
HALF = S.Half
POINT = {a: Rational(2, 7), b: Rational(3, 11), c: Rational(57, 13), d: Rational(19, 9), x: Rational(-2, 3)}

PUBLISHED = [
    ((6 * k + 1) * C(2 * k, k) ** 3 / 256**k, 0, 4 / pi),
    ((42 * k + 5) * C(2 * k, k) ** 3 / 4096**k, 0, 16 / pi),
    ((21 * k - 8) / (k**3 * C(2 * k, k) ** 3), 1, pi**2 / 6),
    ((-1) ** k * (20 * k + 3) * factorial(4 * k) / factorial(k) ** 4 / 1024**k, 0, 8 / pi),
    ((-1) ** k * (820 * k**2 + 180 * k + 13) * C(2 * k, k) ** 5 / 2 ** (20 * k), 0, 128 / pi**2),
    ((-1) ** k * (205 * k**2 - 160 * k + 32) / (k**5 * C(2 * k, k) ** 5), 1, -2 * zeta(3)),
    ((11 * k - 3) * 64**k / (k**3 * C(2 * k, k) ** 2 * C(3 * k, k)), 1, 8 * pi**2),
    (
        256**k
        * (580 * k**2 - 184 * k + 15)
        / (k**3 * (2 * k - 1) * C(4 * k, 2 * k) * C(6 * k, 3 * k))
        / C(6 * k, 4 * k),
        1,
        64 * Catalan,
    ),
    ((50 * k - 6) / (2**k * C(3 * k, k)), 0, pi),
    (Rational(8, 3) ** k * (7 * k + 1) / (k * (2 * k - 1) * C(3 * k, k)), 1, 8 * log(3)),
    ((14 * k + 11) / ((-3) ** k * (4 * k + 1) * (4 * k + 3) * C(4 * k, 2 * k)), 0, 2 * pi / sqrt(3)),
    (C(2 * k, k) ** 2 * H(k) / (16**k * (2 * k - 1) ** 2), 0, (12 - 16 * log(2)) / pi),
    (C(2 * k, k) ** 2 / (16**k * (2 * k + 1)), 0, 4 * Catalan / pi),
    (C(3 * k, k) / 8**k, 0, 1 + 3 * sqrt(5) / 5),
    (C(4 * k, k) * Rational(125, 1296) ** k / (3 * k + 1), 0, Rational(6, 5)),
    (polygamma(0, k + 1) / factorial(k) ** 2, 0, besselk(0, 2)),
    (
        H(k) / k**11,
        1,
        13 * zeta(12) / 2 - zeta(6) ** 2 / 2 - sum(zeta(j) * zeta(12 - j) for j in range(2, 6)),
    ),
    (H(k) / k**12, 1, 7 * zeta(13) - sum(zeta(j) * zeta(13 - j) for j in range(2, 7))),
    (H(k) / (k * (k + m)), 1, (pi**2 / 6 + (H(m - 1) ** 2 + H(m - 1, 2)) / 2) / m),
    ((cos(pi * k / 2) + sin(pi * k / 2)) / (2 * k + 1), 0, sqrt(2) * pi / 4),
]


@pytest.mark.parametrize(("summand", "start", "known"), PUBLISHED, ids=str)
def test_published_values(summand, start, known):
    assert (total(summand, (k, start, oo)) - known).expand() == 0


def pfq(above, below, z):
    term = z**k / factorial(k)
    for parameters, sign in ((above, 1), (below, -1)):
        for parameter in parameters:
            term *= rf(parameter, k) ** sign
    return Sum(term, (k, 0, oo))


@pytest.mark.parametrize(
    ("above", "below", "z"),
    [
        ([a, b, c], [(a + b + 1) / 2, 2 * c], 1),
        ([a, b, c], [(a + b) / 2, 2 * c + 1], 1),
        ([a, 1 - a, c], [d, 2 * c + 1 - d], 1),
        ([c, a, b], [c - a + 2, c - b + 1], 1),
        ([c, 1 + c / 2, a, b, x], [c / 2, 1 + c - a, 1 + c - b, 1 + c - x], 1),
        ([a, b], [(a + b) / 2 + 1], HALF),
        ([a, a + HALF], [2 * a / 3 + Rational(5, 6)], Rational(1, 9)),
        ([-a, HALF - a], [Rational(5, 6) - 2 * a / 3], Rational(1, 9)),
        ([a, 3 - a], [d], HALF),
        ([a, b], [a - b + 3], -1),
        ([HALF, HALF, HALF], [1, 4], 1),
    ],
    ids=str,
)
def test_classical_theorems_and_their_neighbours(above, below, z):
    value = pfq(above, below, S(z)).doit(method=METHOD).subs(POINT)
    assert not value.has(hyper, Sum)
    numbers = ([S(each).subs(POINT) for each in side] for side in (above, below))
    assert abs(value.evalf(20) - mpmath.hyper(*numbers, z)) < 1e-11


def test_watsons_sum_is_left_open_where_it_diverges():
    value = pfq([a, b, c], [(a + b + 1) / 2, 2 * c], S.One).doit(method=METHOD)
    assert value.subs(POINT | {c: Rational(-1, 3)}).has(Sum)


@pytest.mark.parametrize(
    ("summand", "start"),
    [
        ((6 * k + 1) * C(2 * k, k) ** 3 / 256**k + (k + 2) * C(2 * k, k) ** 3 / 256**k, 0),
        ((6 * k + 7) * C(2 * k + 2, k + 1) ** 3 / 256**k, 3),
        (k**2 / (2**k * C(3 * k, k)), 0),
        (1 / ((-4) ** k * (3 * k + 1) * C(3 * k, k)), 2),
        (H(k + 1) * k * x**k / factorial(k) ** 2, 0),
        (polygamma(0, k + 3) * (-(x**2)) ** k / (factorial(k) * factorial(k + 2)), 0),
        (H(k, 4) / k**25, 1),
        ((-1) ** k * H(k) / k**20, 1),
        (H(k) / ((k + m) * (k + 1) ** 11), 4),
        (H(k) / k ** (m + 20), 1),
        (H(k) / (k + 1) ** (7 * m), 3),
    ],
    ids=str,
)
def test_against_partial_sums(summand, start):
    point = POINT | {m: S(3)}
    value = total(summand, (k, start, oo)).subs(point)
    assert not any(series.has(oo) for series in value.atoms(Sum))
    expected = sum(summand.subs(point).subs(k, i).evalf(30) for i in range(start, start + 45))
    assert abs(value.doit().evalf(30) - expected) < 1e-14


def test_fourier_series_of_any_order():
    t, s = Symbol("t", real=True), Symbol("s", positive=True)
    odd = total(sin(2 * pi * k * t) / k ** (2 * m + 1), (k, 1, oo))
    assert odd.has(bernoulli(2 * m + 1, Mod(t, 1)))
    assert abs(odd.subs({m: 2, t: Rational(-6, 5)}) - mpmath.clsin(5, -12 * mpmath.pi / 5)) < 1e-13
    value = total(cos(2 * pi * k * t - pi * s / 2) / k**s, (k, 1, oo)).subs(s, Rational(7, 2))
    for place, a_value in ((Rational(7, 3), Rational(1, 3)), (0, 1)):
        known = (2 * pi) ** Rational(7, 2) * zeta(Rational(-5, 2), a_value) / (2 * gamma(Rational(7, 2)))
        assert abs((value.subs(t, place) - known).evalf()) < 1e-12


def test_contiguous_functions_cancel_only_if_they_do():
    relation = a * hyper([a + 1, b], [c], x) - (c - 1) * hyper([a, b], [c - 1], x)
    assert without_pfq(relation + (c - a - 1) * hyper([a, b], [c], x)) == 0
    assert without_pfq(relation + (c - a) * hyper([a, b], [c], x)) is None
    assert without_pfq(relation + besseli(0, x)) is None


def test_polygammas_of_an_integral_cancel():
    t = Symbol("t", real=True)
    assert Integral(t**2 / cosh(t), (t, 0, oo)).doit(method=METHOD) == pi**3 / 8
