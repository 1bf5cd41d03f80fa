"""Several series in one expression, whose values cancel."""

from oracle import METHOD, a, b, c, k, x
from sympy import (
    EulerGamma,
    Rational,
    S,
    Sum,
    Symbol,
    besseli,
    besselk,
    factorial,
    harmonic,
    hyper,
    log,
    oo,
    pi,
    rf,
)


def gauss(a, b, c):
    return Sum(rf(a, k) * rf(b, k) * x**k / (rf(c, k) * factorial(k)), (k, 0, oo))


def test_contiguous_series_cancel_inside_the_disc():
    whole = a * gauss(a + 1, b, c) - (c - 1) * gauss(a, b, c - 1) + (c - a - 1) * gauss(a, b, c)
    value = whole.doit(method=METHOD)
    assert value.subs(x, Rational(1, 2)) == 0
    assert value.subs(x, 2) == whole.subs(x, 2)
    assert (whole + gauss(a, b, c)).doit(method=METHOD).has(hyper)


def test_a_wronskian_is_constant():
    scale = a * b * (a - c) * (b - c) * x**2 / (c**2 * (1 - c**2))
    whole = gauss(a, b, c) * gauss(-a, -b, -c) + scale * gauss(1 + a, 1 + b, 2 + c) * gauss(
        1 - a, 1 - b, 2 - c
    )
    assert whole.doit(method=METHOD).subs(x, Rational(1, 2)) == 1


def test_functional_equations_join_the_values():
    first, second = (Sum(Rational(i, 5) ** k / k**2, (k, 1, oo)) for i in (2, 3))
    assert (first + second + log(Rational(2, 5)) * log(Rational(3, 5))).doit(method=METHOD) == pi**2 / 6
    m = Symbol("m", integer=True, nonnegative=True)
    term = 2 ** (k + 1) * factorial(k + m) * factorial(k + 2 * m) / factorial(2 * k + 2 * m + 1)
    assert (4**m * factorial(m) / factorial(2 * m) * Sum(term, (k, 0, oo))).doit(method=METHOD) == pi


def test_a_special_value_of_one_series_is_kept():
    series = Sum(harmonic(k) * (x**2 / 4) ** k / factorial(k) ** 2, (k, 0, oo))
    value = (x * series - x * (log(x / 2) + EulerGamma) * besseli(0, x) + 1).doit(method=METHOD)
    assert value.subs(x, S.Half) == besselk(0, S.Half) / 2 + 1
    assert not value.has(Sum)
