"""Series over the index of Bessel functions and orthogonal polynomials, against their terms added up."""

import pytest
from oracle import a, b, k, n, total, x, y
from sympy import (
    Add,
    I,
    Rational,
    S,
    Si,
    Sum,
    Symbol,
    assoc_laguerre,
    besseli,
    besselj,
    besselk,
    cos,
    exp,
    factorial,
    fresnelc,
    gamma,
    gegenbauer,
    harmonic,
    hermite,
    jacobi,
    jn,
    legendre,
    oo,
    pi,
    rf,
    sqrt,
    yn,
)

pytestmark = pytest.mark.usefixtures("no_fallback")
t, p = Symbol("t"), Symbol("p", positive=True)
# A negative and a complex argument show a root or a logarithm that is on the wrong branch.
POINT = {
    a: Rational(2, 7),
    b: Rational(9, 11),
    x: Rational(-3, 5),
    y: Rational(-7, 9) + I / 3,
    t: Rational(-1, 30) + I / 50,
    p: Rational(7, 3),
    n: 3,
}


def number(value):
    """SymPy's own digits of jn and yn have the wrong sign at a negative argument."""
    return value.subs(POINT).replace(lambda call: isinstance(call, jn | yn), _elementary).evalf(40)


def _elementary(call):
    return call.expand(func=True)


@pytest.mark.parametrize(
    ("summand", "value"),
    [
        ((2 * k + 1) * jn(k, x) ** 2, S.One),
        (jn(k, x) ** 2, Si(2 * x) / (2 * x)),
        ((a + 2 * k) * gamma(a + k) / factorial(k) * besselj(a + 2 * k, x), x**a / 2**a),
        (x**k * besselj(a + k, x) / factorial(k), besseli(a, x)),
        (jn(2 * k, pi * x**2 / 2), fresnelc(x) / x),
        ((2 * k + 1) * I**k * jn(k, y) * legendre(k, x), exp(I * x * y)),
    ],
    ids=str,
)
def test_published_values(summand, value):
    assert total(summand, (k, 0, oo)) == value


def test_jacobis_generating_function():
    root = sqrt(1 - 2 * x * y + y**2)
    expected = 2 ** (a + b) / (root * (1 - y + root) ** a * (1 + y + root) ** b)
    assert total(jacobi(k, a, b, x) * y**k, (k, 0, oo), conds="none") == expected


@pytest.mark.parametrize(
    ("summand", "lower"),
    [
        ((k + a) * besselj(k + a, x) * besselj(k + a, y) * gegenbauer(k, a, cos(b)), 0),
        (t**k * besselj(k + n, y) / factorial(k), 0),
        ((n + 2 * k) * factorial(n + k - 1) / factorial(k) * besselj(n + 2 * k, x), 1),
        (k * besselj(k, y) ** 2, 1),
        (besselj(2 * k + 1, y), 0),
        ((-1) ** k * besselj(2 * k, x) / k, 1),
        (besseli(2 * k, y) / k, 1),
        (harmonic(k) * (y / 2) ** (2 * k) / factorial(k) ** 2, 1),
        (t**k * besselk(a + k, p) / factorial(k), 0),
        (t**k * yn(k - 1, y) / factorial(k), 0),
        (t**k * assoc_laguerre(k, a, x) * assoc_laguerre(k, a, y) * factorial(k) / rf(a + 1, k), 0),
        (t**k * hermite(k, x) * hermite(k, y) / factorial(k), 0),
        (t**k * rf(a + b + 1, k) / rf(b + 1, k) * jacobi(k, a, b, x), 0),
        (t**k * rf(b, k) / rf(2 * a, k) * gegenbauer(k, a, x), 0),
        (k * t**k * jacobi(k, 1, S.Half, x), 0),
        (t**k * legendre(k, x) ** 2, 0),
        (y**k * jacobi(k, a, b, x) / (gamma(k + a + 1) * gamma(k + b + 1)), 0),
        (y**k * legendre(k, x) / factorial(k) ** 2, 0),
    ],
    ids=str,
)
def test_against_the_first_terms(summand, lower):
    found = total(summand, (k, lower, oo)).subs(POINT)
    assert not found.has(Sum)
    assert abs(number(found) - Add(*(number(summand.subs(k, i)) for i in range(lower, 12)))) < 1e-10


def test_a_series_of_the_second_kind_has_a_radius():
    found = total(t**k * besselk(a + k, p) / factorial(k), (k, 0, oo))
    assert found.subs({t: 2, p: 3, a: S.Half}).has(Sum)
    assert not found.subs({t: 1, p: 3, a: S.Half}).has(Sum)


def test_no_hypergeometric_function_is_taken_on_its_cut():
    """On the circle of convergence, the argument of this 2F1 is real and may exceed 1."""
    found = total(t**k * rf(a + b + 1, k) / rf(b + 1, k) * jacobi(k, a, b, x), (k, 0, oo))
    assert found.subs({t: I, x: Rational(3, 5), a: Rational(-6, 7), b: Rational(1, 3)}).has(Sum)


def test_a_series_without_a_closed_form_stays():
    summand = besselj(k, x) / (k + 1) ** 2
    assert total(summand, (k, 0, oo)) == Sum(summand, (k, 0, oo))
