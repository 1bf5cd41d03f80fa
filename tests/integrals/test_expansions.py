"""Integrals that are derived without an integer parameter, against quadrature by mpmath."""

import random

import pytest
import sympy
from oracle import METHOD
from random_integrals import n, quadrature, special_case, special_verdict, t
from sympy import (
    Catalan,
    I,
    Integral,
    Rational,
    Symbol,
    asinh,
    atan,
    besseli,
    besselj,
    cos,
    cosh,
    exp,
    jn,
    log,
    oo,
    pi,
    sin,
    sinh,
    sqrt,
    symbols,
)

from sympy_ext_zeil import NotHypergeometricError, UndecidedError
from sympy_ext_zeil.integrals.ends.limits import DivergenceError
from sympy_ext_zeil.integrals.values.routes import derived

a, b = symbols("a b")
r = Symbol("r", real=True)
POINT = {a: Rational(3, 2) + I / 3, b: Rational(2, 5), r: Rational(-3, 4), n: 2}


@pytest.mark.parametrize(
    ("integrand", "lower", "upper"),
    [
        # Antiderivatives with a name
        (exp(-a * t**2 + b * t), r, 2),
        (cos(b * t**2), 0, a * a.conjugate()),
        (sympy.bernoulli(n, 2 * t + 1), b, 1),
        (exp(-a * t**2 - b * t), r, oo),
        (t**b * exp(-a * t**3), 2, oo),
        (t**b * exp(-a * t) / (t + 2), 0, oo),
        (t**b * exp(t) * sympy.besselk(b, t), 0, r),
        # Finite parts
        (exp(-a * t) * sin(b * t) / t, 0, oo),
        (exp(-a * t) * jn(1, t), 0, oo),
        ((exp(-a * t) - exp(-b * t) * cos(t)) / t, 0, oo),
        ((exp(-(t**2)) - exp(-a * t**2)) / t**2, 0, oo),
        # Geometric series
        (t**a / (exp(2 * t) - 1), 0, oo),
        (t**n / cosh(t) ** 2, -oo, oo),
        (t**n * exp(-b * t) / (exp(t) + 1), 0, oo),
        (sin(b * t) / (exp(t) - 1), 0, oo),
        (t**b * log(1 + exp(-t)), 0, oo),
        (exp(-t) * (1 / (1 - exp(-t)) - exp(-b * t) / (1 - exp(-t))) * t, 0, oo),
        (log(1 / t) ** a / (2 + t), 0, 1),
        (t / ((t**2 + a**2) * (exp(t) + 1)), 0, oo),
        (atan(t / a) / (exp(pi * t) - 1), 0, oo),
        (sin(b * atan(t)) / (1 + t**2) ** (b / 2) / (exp(pi * t) + 1), 0, oo),
        (t / sin(t), 0, pi / 2),
        (t * log(sin(t)), 0, pi),
        # Power series against a weight
        (sin(t) ** (2 * a) * exp(b * cos(t)), 0, pi),
        (cos(a * t) * besselj(b, 2 * r * cos(t)), 0, pi / 2),
        (cos(2 * n * t) * besseli(0, a * sin(t)), 0, pi / 2),
        (t ** (b + 1) * exp(-a * t**2) * besselj(b, r * t), 0, oo),
        (exp(-a * t) * sympy.lowergamma(b, 3 * t), 0, oo),
        (t**a * sympy.elliptic_e(1 - t), 0, 1),
        (log(1 - t) / t, 0, 4 * r),
        (sympy.legendre(n, t) * exp(I * r * t), -1, 1),
        (sympy.jacobi(n, b, 1, t) * (1 - t) ** b * (1 + t) * exp(a * t), -1, 1),
        (t**n * sqrt(1 - t), 1, 2),
        (t**b / (exp(t) + 3), 0, oo),
        # Elliptic integrals
        (cos(t) ** 2 / sqrt(2 - b * sin(t) ** 2), r, 2),
        (1 / ((1 - r * t**2) * sqrt(1 - t**2) * sqrt(1 - b * t**2)), 0, 1),
    ],
    ids=str,
)
def test_derived_values_agree_with_quadrature(integrand, lower, upper):
    integral = Integral(integrand, (t, lower, upper))
    value = derived(integral).completed(integral).subs(POINT)
    assert not value.has(Integral)
    concrete = Integral(
        integrand.subs(POINT), (t, *(sympy.S(end).subs(POINT).expand() for end in (lower, upper)))
    )
    assert complex(value) == pytest.approx(quadrature(concrete), abs=1e-7)


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "value"),
    [
        (jn(0, t), 0, oo, pi / 2),
        (sympy.sinc(t) ** 3, -oo, oo, 3 * pi / 4),
        (besselj(1, t) / t, 0, oo, 1),
        (cos(2 * t) / (t**2 + 1) ** 2, 0, oo, 3 * pi * exp(-2) / 4),
        (sin(t) / (t * (t**2 + 1)), -oo, oo, pi * (1 - exp(-1))),
        (t * sin(t) / (t**2 + 4), 0, oo, pi * exp(-2) / 2),
        (sin(t) / (t**2 + 2 * t + 2), -oo, oo, -pi * exp(-1) * sin(1)),
        (exp(-I * t) / (t**2 + 2 * t + 2), -oo, oo, pi * exp(-1 + I)),
        (cos(2 * t) / t, 3, oo, -sympy.Ci(6)),
        (1 / (exp(t) - 1) - exp(-t) / t, 0, oo, sympy.EulerGamma),
        (1 / (exp(2 * t) - 1) - exp(-t) / (2 * t), 0, oo, (sympy.EulerGamma - log(2)) / 2),
        (sin(t**2), 0, oo, sqrt(2) * sqrt(pi) / 4),
        (asinh(sin(t)), 0, pi / 2, Catalan),
        (t**3 / (exp(t) - 1), 0, oo, pi**4 / 15),
    ],
    ids=str,
)
def test_published_values(integrand, lower, upper, value, monkeypatch):
    monkeypatch.setattr("sympy_ext_zeil.integrals.values.checked.by_sympy", None)
    assert Integral(integrand, (t, lower, upper)).doit(method=METHOD).equals(value)


@pytest.mark.parametrize(
    ("integrand", "lower", "upper"),
    [
        (t + 1 / cosh(t), -oo, oo),
        (besselj(0, t) / t, -1, 1),
        (t * besselj(0, t) + t / (1 - 4 * t**2), -1, 1),
        (besselj(0, sin(t)) / cos(t), 0, pi),
        (t / sin(t), 1, 4),
        (t / (exp(t) - 2), 0, oo),
        (1 / sinh(t), 0, oo),
        (sin(t**2), I, oo),
        (sqrt(t) * besselj(0, t), 0, oo),
        (exp(-t) * besseli(0, 2 * t), 0, oo),
        (1 / ((1 - 2 * sin(t) ** 2) * sqrt(1 - sin(t) ** 2 / 3)), 0, pi / 2),
    ],
    ids=str,
)
def test_what_diverges_gets_no_value(integrand, lower, upper):
    with pytest.raises((UndecidedError, NotHypergeometricError, DivergenceError)):
        derived(Integral(integrand, (t, lower, upper)))


def test_no_formula_is_undefined_at_an_integer():
    integral = Integral(besselj(1, n * sin(t)), (t, 0, pi / 2))
    answer = derived(integral).completed(integral)
    assert answer.subs(n, 0).doit() == 0
    assert complex(answer.subs(n, 2)) == pytest.approx(quadrature(integral.subs(n, 2)))


def test_an_elliptic_integral_that_degenerates_gets_no_wrong_value():
    integral = Integral(1 / ((2 + sin(t) ** 2) * sqrt(1 - r * sin(t) ** 2)), (t, 0, 2))
    answer = derived(integral).completed(integral)
    for m in (0, -sympy.S.Half):
        assert complex(answer.subs(r, m).evalf()) == pytest.approx(quadrature(integral.subs(r, m)))


def test_random_special_integrals():
    verdicts = [special_verdict(special_case(rng := random.Random(seed)), rng) for seed in range(6)]
    assert [mistake for _, _, mistakes in verdicts for mistake in mistakes] == []
    assert sum(confirmed for _, confirmed, _ in verdicts) >= 3
