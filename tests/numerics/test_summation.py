"""The balls around sums and products, against published values and term-by-term sums."""

import random

import pytest
import random_digits
import sympy as sp
from sympy import I, Product, Rational, Sum, binomial, exp, factorial, floor, gamma, log, oo, pi, sqrt, zeta

from sympy_ext_zeil import qpochhammer
from sympy_ext_zeil.numerics import balls
from sympy_ext_zeil.numerics.comparison import Verdict, compare
from sympy_ext_zeil.numerics.estimate import Grounds
from sympy_ext_zeil.numerics.summation import estimate
from sympy_ext_zeil.numerics.tails.expanding import TransseriesBuilder
from sympy_ext_zeil.numerics.tails.monomials import GEOMETRIC, LOGARITHM, POWER
from sympy_ext_zeil.numerics.tails.taylor_models import Horizon

k, j = sp.symbols("k j")
HALF, THIRD = Rational(1, 2), Rational(1, 3)


def assert_encloses(problem, value, grounds):
    found = estimate(problem, 80)
    assert found.grounds is grounds
    assert compare(found.ball, sp.S(value), 78) is Verdict.EQUAL


@pytest.mark.parametrize(
    ("problem", "value"),
    [
        (Sum(1 / k - log(1 + 1 / k), (k, 1, oo)), sp.EulerGamma),
        (Sum((-1) ** k * log(k) / k, (k, 1, oo)), log(2) * (sp.EulerGamma - log(2) / 2)),
        (Sum(k ** (-2 - I), (k, 1, oo)), zeta(2 + I)),
        (Sum(1 / log(k) - 1 / log(k + 1), (k, 2, oo)), 1 / log(2)),
        (Sum(sp.cos(k / 1000) / k, (k, 1, oo)), -log(2 * sp.sin(Rational(1, 2000)))),
        (Sum(k**k / (k * factorial(k) * exp(k)), (k, 1, oo)), 1),
        (Sum(sp.harmonic(k) ** 2 / k**2, (k, 1, oo)), 17 * pi**4 / 360),
        (Sum((-1) ** floor(k / 2) / (2 * k + 1), (k, 0, oo)), pi / sqrt(8)),
        (Sum((-1) ** k / (k + (-1) ** k), (k, 2, oo)), log(2) - 1),
        (Sum(sp.atan(1 / (k**2 + k + 1)), (k, 0, oo)), pi / 2),
        (Sum(zeta(k) - 1, (k, 2, oo)), 1),
        (Sum(sp.rf(-100, k) / (3**k * factorial(k)), (k, 0, oo)), (2 * THIRD) ** 100),
        (Sum(binomial(100, k), (k, -oo, oo)), 2**100),
        (Sum(1 / gamma(k - 30), (k, 0, oo)), sp.E),
        (Sum(abs(k - 100) / 2**k, (k, 1, oo)), 98 + HALF**98),
        (Sum(THIRD**k / qpochhammer(HALF, HALF, k), (k, 0, oo)), 1 / qpochhammer(THIRD, HALF, oo)),
        (Sum(k**2, (k, 1, 10**9)), 10**9 * (10**9 + 1) * (2 * 10**9 + 1) // 6),
        (Sum(1 / k, (k, 1, 10**12)), sp.polygamma(0, 10**12 + 1, evaluate=False) + sp.EulerGamma),
        (Sum(j * k, (j, 1, k), (k, 1, 4)), 65),
        (Sum(k, (k, 5, 2)), -7),
        (Sum(2**k, (k, 0, 3 * HALF)), 3),
        (Product((1 + 1 / k) ** (k + HALF) / sp.E, (k, 1, oo)), sp.E / sqrt(2 * pi)),
        (Product(1 - 1 / k**2, (k, 2, 10**6)), Rational(10**6 + 1, 2 * 10**6)),
    ],
    ids=lambda part: str(part)[:60],
)
def test_proved_values(problem, value):
    assert_encloses(problem, value, Grounds.PROVED)


@pytest.mark.parametrize(
    ("problem", "value"),
    [
        (Sum(sp.legendre(k, THIRD), (k, 0, oo)), sqrt(3) / 2),
        (Sum(1 / Sum(j, (j, 1, k)), (k, 1, oo)), 2),
        (Sum(2**k / (3 ** (2**k) + 1), (k, 0, oo)), HALF),
        (Sum(1 / k**j, (j, 2, oo), (k, 2, oo)), 1),
    ],
    ids=str,
)
def test_extrapolated_values(problem, value):
    assert_encloses(problem, value, Grounds.AGREED)


@pytest.mark.parametrize(
    "term",
    [
        1 / (k * log(k)),
        sp.sin(k),
        (-1) ** k / (sqrt(k) + (-1) ** k),
        sp.bernoulli(2 * k) / 1000**k,
        (1 + exp(-1000)) / k - 1 / (k + 1),
        1 / (k + 10**30),
    ],
    ids=str,
)
def test_proved_divergence(term):
    assert estimate(Sum(term, (k, 2, oo)), 40).grounds is Grounds.DIVERGES


@pytest.mark.parametrize(
    "term",
    [
        sp.erf(1 / k) * sp.erf(k),
        (-1) ** k * sp.erf(k),
        sp.legendre(k, 2),
        sp.erfc(k) + 1 / (10**60 * k),
        sp.bell(k) / 1000**k,
        sp.erfc(k) + sp.erfc((k - 5000) ** 2),
    ],
    ids=str,
)
def test_extrapolation_refuses_what_diverges_or_rises_again(term):
    assert estimate(Sum(term, (k, 1, oo)), 40).grounds is Grounds.UNKNOWN


def test_products_that_vanish_or_diverge():
    for factor in (1 - 1 / (k + 1), 1 - log(16) / (log(2) * k**2), HALF):
        assert estimate(Product(factor, (k, 1, oo)), 40).ball.is_zero()
    assert estimate(Product(1 + 1 / k, (k, 1, oo)), 40).grounds is Grounds.DIVERGES
    assert not estimate(Product((-1) ** k, (k, 1, oo)), 40).has_value


def test_a_pole_in_disguise():
    assert estimate(Sum(1 / (k - log(8) / log(2)) ** 2, (k, 0, oo)), 40).grounds is Grounds.UNDEFINED


@pytest.mark.parametrize("order", [2, 3, 8])
@pytest.mark.parametrize(
    "formula",
    [
        lambda n: gamma(n + THIRD) / gamma(n + 2),
        lambda n: binomial(THIRD, n) * (-3) ** n,
        lambda n: (1 - 5 / n) ** n / (n - 7) ** THIRD,
        lambda n: sp.harmonic(n) * zeta(3 * HALF, n) / log(2 * n + 1),
        lambda n: sp.sin(n + 1 / n) * sp.atan(n) + sp.tanh(n / 9),
    ],
)
def test_an_expansion_encloses_each_term(formula, order):
    n = sp.Symbol("n", integer=True, positive=True)
    with balls.precision(100):
        series = TransseriesBuilder(n, Horizon(16, order))(formula(n))
        for point in (16, 17, 40, 1000):
            total = 0
            for monomial, model in series.terms():
                size = (
                    exp(monomial[GEOMETRIC] * point)
                    * point ** monomial[POWER]
                    * log(point) ** monomial[LOGARITHM]
                )
                total += balls.enclose(size, 100) * model.poly(1 / balls.Ball(point))
            assert total.is_finite()
            assert total.overlaps(balls.enclose(formula(sp.Integer(point)), 100))


def test_the_reciprocal_of_gamma_is_zero_at_its_poles():
    assert balls.function(1 / (gamma(k) * factorial(k)), [k])(balls.Ball(-2)).is_zero()


@pytest.mark.parametrize("seed", range(20, 40))
def test_scales_far_peaks_and_disguised_zeros(seed):
    assert random_digits.verdict(*random_digits.problem(random.Random(seed)), digits=15) == "right"
