"""Numerical integration, against closed forms."""

import pytest
import sympy
from sympy import Abs, E, I, Integral, Rational, S, atan, besselj, cos, exp, log, oo, pi, sin, sqrt, tan

from sympy_ext_zeil.numerics import balls
from sympy_ext_zeil.numerics.comparison import Verdict, compare
from sympy_ext_zeil.numerics.estimate import Grounds
from sympy_ext_zeil.numerics.quadrature.integral import divergence, estimate
from sympy_ext_zeil.numerics.quadrature.rules import Effort

t, x, y = sympy.symbols("t x y")
BIG, HALF = S(10) ** 40, S.Half


def confirms(found, value, bits):
    return compare(S(value), found.ball, bits, scale=found.scale) is Verdict.EQUAL


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "value"),
    [
        (1 / (1 + t**2), 1, 0, -pi / 4),
        (exp(I * t) / (exp(I * t) - HALF) / BIG, 0, 2 * pi, 2 * pi / BIG),
        (1 / t, 1, I, I * pi / 2),
        (Abs(t - Rational(1, 3)), 0, 1, Rational(5, 18)),
        (sympy.floor(t), 0, 7 * HALF, 9 * HALF),
        (sympy.Max(t, t**2), 0, 2, Rational(17, 6)),
        (
            1 / (1 + BIG * (t - Rational(1, 3)) ** 2),
            0,
            1,
            (atan(10**20 / S(3)) + atan(2 * 10**20 / S(3))) / 10**20,
        ),
        (Abs(1 / (1 + I * t)), -1, 1, 2 * sympy.asinh(1)),
        (t, oo, oo, 0),
    ],
    ids=str,
)
def test_proved_values(integrand, lower, upper, value):
    found = estimate(Integral(integrand, (t, lower, upper)), 100)
    assert found.grounds is Grounds.PROVED and confirms(found, value, 95)


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "value"),
    [
        (1 / sqrt(1 - t**2), -1, 1, pi),
        (log(t) * log(1 - t), 0, 1, 2 - pi**2 / 6),
        (t ** Rational(-99, 100), 0, 1, 100),
        (1 / log(t) + 1 / (1 - t), 0, 1, S.EulerGamma),
        (1 / (t * log(t) ** 2), 2, oo, 1 / log(2)),
        (atan(tan(t)), 0, pi, 0),
        (sqrt(1 - t), 0, 2, (2 + 2 * I) / 3),
        (Abs(exp(t) - 2), 0, 1, E - 5 + 4 * log(2)),
        (exp(I * t), 0, I * oo, I),
        (sin(t) / t, 0, oo, pi / 2),
        (sin(t) ** 2 / t**2, -oo, oo, pi),
        (sin(t**2), 0, oo, sqrt(pi / 8)),
        (sin(1 / t), 0, 1, sin(1) - sympy.Ci(1)),
        (exp(-I * t) * sin(2 * t) / t, 0, oo, (pi - I * log(3)) / 2),
        (besselj(0, t), 0, oo, 1),
        (exp(t - (exp(t) - 10**9) ** 2), 0, oo, sqrt(pi)),
        (exp(-sympy.cosh(t)), 0, oo, sympy.besselk(0, 1)),
        (exp(-BIG * t), 0, oo, 1 / BIG),
        (exp(-t / BIG), 0, oo, BIG),
        (t**200 * exp(-t), 0, oo, sympy.factorial(200)),
        (exp(-((t - BIG) ** 2)), -oo, oo, sqrt(pi)),
        (exp(-((t - 10**6) ** 2)) + 1 / (1 + t**2), 0, oo, sqrt(pi) + pi / 2),
    ],
    ids=str,
)
def test_values_on_which_two_methods_agree(integrand, lower, upper, value):
    found = estimate(Integral(integrand, (t, lower, upper)), 50, quick=True)
    assert found.grounds is Grounds.AGREED and confirms(found, value, 45)


def test_bits_that_cancel_are_made_up():
    found = estimate(Integral(exp(-(t**2)) * cos(16 * t), (t, -oo, oo)), 60)
    assert compare(sqrt(pi) * exp(-64), found.ball, 55) is Verdict.EQUAL


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        ((1 / (1 - x * y), (x, 0, 1), (y, 0, 1)), pi**2 / 6),
        ((Abs(x - y), (x, 0, 1), (y, 0, 1)), Rational(1, 3)),
        ((exp(-(x**2) - y**2), (x, -oo, oo), (y, 0, oo)), pi / 2),
        ((x * y * t, (t, 0, x), (x, 0, y), (y, 0, 1)), Rational(1, 48)),
    ],
    ids=str,
)
def test_multiple_integrals(arguments, value):
    assert confirms(estimate(Integral(*arguments), 30, quick=True), value, 16)


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "direction"),
    [
        (1 / (exp(t) - 1), 0, 1, oo),
        (1 / (t * log(t)), 2, oo, oo),
        (-exp(t) / t**5, 1, oo, -oo),
        (1 / (1 + cos(t)), 0, 4, oo),
        (1 / BIG / t + exp(-t), 1, oo, oo),
        (tan(t), 0, 2, S.NaN),
        (1 / (1 - 2 * cos(t)), 0, pi, S.NaN),
        (sin(t), 0, oo, None),
        (t ** (I - 1), 0, 1, None),
        ((1 - t / BIG) ** (I - 1) * (1 + t) ** I, 0, BIG, None),
    ],
    ids=str,
)
def test_divergence_is_proved(integrand, lower, upper, direction):
    integral = Integral(integrand, (t, lower, upper))
    assert estimate(integral, 50).grounds is Grounds.DIVERGES
    assert divergence(integral) == direction


def test_an_error_in_the_integrand_gets_past_arb(monkeypatch):
    def stop(self, count):
        raise KeyboardInterrupt

    monkeypatch.setattr(Effort, "spend", stop)
    with pytest.raises(KeyboardInterrupt):
        estimate(Integral(exp(t), (t, 0, 1)), 50)


def test_a_zero_in_disguise_proves_no_divergence():
    integral = Integral((log(6) - log(2) - log(3)) / t + 1, (t, 0, 1))
    assert estimate(integral, 30, quick=True).grounds is not Grounds.DIVERGES


@pytest.mark.parametrize("integrand", [x * t, sympy.DiracDelta(t), sympy.Function("f")(t)], ids=str)
def test_what_is_no_number_gets_no_ball(integrand):
    found = estimate(Integral(integrand, (t, -1, 1)), 50)
    assert found.grounds is Grounds.UNKNOWN and balls.accurate_bits(found.ball) == 0
