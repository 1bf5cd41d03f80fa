"""The simplifier shortens a formula and keeps its value."""

import pytest
from sympy import (
    Catalan,
    I,
    Integral,
    S,
    Symbol,
    asin,
    asinh,
    atan,
    cos,
    cosh,
    exp,
    gamma,
    log,
    oo,
    pi,
    polygamma,
    sin,
    sinh,
    sqrt,
    symbols,
)

from sympy_ext_zeil.formulas.simplifying.polygammas import order_of
from sympy_ext_zeil.formulas.simplifying.simplify import simplified, simplified_series

a, x = symbols("a x")
n = Symbol("n", integer=True, nonnegative=True)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ((x**2 - 1) / (x - 1) - x, 1),
        (a * (a + 1) * gamma(a) - gamma(a + 2) + a * gamma(a), gamma(a + 1)),
        (log(6) - log(2) - log(3), 0),
        (atan(S.Half) + atan(S(1) / 3), pi / 4),
        (log(x / 2) + log(2), log(x)),
        (polygamma(1, S(1) / 4) - polygamma(1, S(3) / 4), 16 * Catalan),
        (x * cos((1 - a) * asin(x)) - sqrt(1 - x**2) * sin((1 - a) * asin(x)), sin(a * asin(x))),
        (cosh(4 * asinh(x) / 3) * sqrt(1 + x**2) - x * sinh(4 * asinh(x) / 3), cosh(asinh(x) / 3)),
        (exp(x) + exp(-x), 2 * cosh(x)),
        (2**n * 2**n * x, 4**n * x),
        (1 / (1 - x**2), 1 / (1 - x**2)),
    ],
)
def test_short_forms(formula, expected):
    assert simplified(formula) == expected
    point = {a: S(2) / 7, x: -3 + I / 5, n: 3}
    assert abs((formula - expected).subs(point).evalf(30)) < 1e-25


def test_no_pole_is_brought_in():
    formula = 1 / gamma(3 - n) + 1 / gamma(1 - n)
    assert [simplified(formula).subs(n, i) for i in range(4)] == [S(3) / 2, 1, 1, 0]


def test_identities_of_the_disc_are_kept_for_series():
    formula, point = log(1 - exp(I * x)) - log(1 - exp(-I * x)), {x: 1 + 2 * I}
    assert not simplified_series(formula).has(log)
    assert abs((simplified(formula) - formula).subs(point).evalf(30)) < 1e-25


def test_what_is_not_finite():
    assert simplified(x / ((x + 1) ** 2 - x**2 - 2 * x - 1)) is S.NaN
    assert simplified(2 * Integral(exp(-(x**x)), (x, 0, oo))) == 2 * Integral(exp(-(x**x)), (x, 0, oo))


def test_roots_of_unity():
    numbers = [S.NegativeOne, (1 + I) / sqrt(2), (3 + 4 * I) / 5, I + S(10) ** -40]
    assert list(map(order_of, numbers)) == [2, 8, None, None]
