"""Each equation is put to the expression's own derivatives."""

import pytest
from oracle import GENERIC, a, b, c, j, k, n, x
from sympy import (
    Integral,
    Rational,
    Si,
    Sum,
    airyai,
    asin,
    atan,
    besselj,
    binomial,
    cos,
    elliptic_k,
    erf,
    exp,
    factorial,
    gamma,
    harmonic,
    hyper,
    log,
    oo,
    sin,
    sqrt,
    tan,
)

from sympy_ext_zeil import LimitExceededError, UndecidedError, find_differential_equation


@pytest.mark.parametrize(
    ("expr", "order"),
    [
        (exp(x / (1 - x)), 1),
        (sin(x) ** 2 + cos(x) ** 2 + x, 1),
        (exp(x**2) * erf(x), 1),
        (sqrt(1 + sqrt(1 - x)), 2),
        (sin(a * asin(x)), 2),
        (cos(log(1 + x)), 2),
        (hyper([a, b], [c], x) * exp(x), 2),
        (besselj(a, x), 2),
        (atan(x) ** 2, 2),
        (airyai(x) ** 2, 3),
        (elliptic_k(x) ** 2, 3),
        (Si(x) * exp(x), 3),
    ],
    ids=str,
)
def test_closure(expr, order):
    found = find_differential_equation(expr, x)
    assert found.order <= order
    *lower, top = (p * expr.diff(x, i) for i, p in enumerate(found.coefficients))
    point = GENERIC | {x: Rational(1, 5)}
    assert abs(top.subs(point).evalf(30) - (found.rhs - sum(lower)).subs(point).evalf(30)) < 1e-22
    for i, value in found.initial_conditions.items():
        near = GENERIC | {x: found.point + Rational(1, 10**12)}
        assert abs((expr.diff(x, i) - value).subs(near).evalf(20)) < 1e-9


@pytest.mark.parametrize(
    ("coefficient", "order"),
    [
        (binomial(2 * k, k) ** 3, 3),
        (harmonic(k) / factorial(k), 2),
        (Sum(binomial(k, j) ** 3, (j, 0, k)), 2),
    ],
    ids=str,
)
def test_power_series(coefficient, order):
    found = find_differential_equation(Sum(coefficient * x**k, (k, 0, oo)), x)
    assert found.order <= order
    assert found.recurrence(n).terms(12) == [coefficient.subs(k, i).doit() for i in range(12)]


def test_an_integral_up_to_the_variable():
    found = find_differential_equation(Integral(exp(-(a**3)), (a, 0, x)), x)
    assert found.series(8) == x - x**4 / 4 + x**7 / 14


def test_the_point_moves_off_a_branch_point():
    assert find_differential_equation(log(x), x).point == 1
    assert find_differential_equation(log(x), x, around=3).initial_conditions == {0: log(3)}
    with pytest.raises(UndecidedError, match="power series at x = 0"):
        find_differential_equation(log(x), x, around=0)


@pytest.mark.parametrize("expr", [tan(x), exp(exp(x)), gamma(x), x**x, 1 / log(x)], ids=str)
def test_functions_without_an_equation(expr):
    with pytest.raises(UndecidedError, match="no linear differential equation"):
        find_differential_equation(expr, x)


def test_the_order_is_limited():
    with pytest.raises(LimitExceededError, match="max_order"):
        find_differential_equation(besselj(0, x) ** 4, x, max_order=3)
