"""Differential equations of sums in which x enters through a special function of the index."""

import pytest
from oracle import a, k, n, x, y
from sympy import (
    Add,
    EulerGamma,
    Rational,
    Sum,
    besselj,
    bessely,
    binomial,
    exp,
    factorial,
    gamma,
    hermite,
    jn,
    legendre,
    log,
    oo,
    pi,
    sqrt,
)

from sympy_ext_zeil import UndecidedError, find_differential_equation, prove_identity


def residue(equation, function):
    return Add(*(c * function.diff(x, i) for i, c in enumerate(equation.coefficients))) - equation.rhs


@pytest.mark.parametrize(
    ("summand", "function"),
    [
        (legendre(k, x) * y**k, 1 / sqrt(1 - 2 * x * y + y**2)),
        (legendre(k, x) / 2**k, 2 / sqrt(5 - 4 * x)),
        (hermite(k, x) * y**k / factorial(k), exp(2 * x * y - y**2)),
    ],
    ids=str,
)
def test_generating_functions_in_the_argument(summand, function):
    equation = find_differential_equation(Sum(summand, (k, 0, oo)), x)
    assert equation.order == 1
    assert residue(equation, function).simplify() == 0
    assert (equation.initial_conditions[0] - function.subs(x, 0)).simplify() == 0


def test_a_formal_series_has_an_equation_but_no_proof():
    series = Sum(hermite(k, x) * y**k, (k, 0, oo))
    equation = find_differential_equation(series, x)
    assert (equation.order, equation.initial_conditions) == (1, None)
    rest = residue(equation, Add(*(hermite(i, x) * y**i for i in range(7)))).expand()
    assert [rest.coeff(y, i) for i in range(7)] == [0] * 7
    with pytest.raises(UndecidedError, match="may converge nowhere"):
        prove_identity(series, 1, x, around=0)


@pytest.mark.parametrize(
    "summand", [binomial(n, k) * hermite(k, x) * y**k, (2 * k + 1) * legendre(k, x)], ids=str
)
def test_finite_sums(summand):
    equation = find_differential_equation(Sum(summand, (k, 0, n)), x)
    for size in range(5):
        function = Add(*(summand.subs({n: size, k: i}) for i in range(size + 1)))
        assert residue(equation, function).subs(n, size).expand() == 0


def test_the_taylor_series_is_that_of_the_first_terms():
    equation = find_differential_equation(Sum(besselj(k, x) * y**k, (k, 0, oo)), x)
    head = Add(*(besselj(i, x) * y**i for i in range(5))).series(x, 0, 5).removeO()
    assert (equation.series(5) - head).expand() == 0


@pytest.mark.parametrize(
    ("summand", "lower", "value"),
    [
        ((2 * k + 1) * jn(k, x) ** 2, 0, 1),
        ((a + 2 * k) * gamma(a + k) / factorial(k) * besselj(a + 2 * k, x), 0, (x / 2) ** a),
        (
            (-1) ** k * besselj(2 * k, x) / k,
            1,
            (log(x / 2) + EulerGamma) * besselj(0, x) / 2 - pi * bessely(0, x) / 4,
        ),
    ],
    ids=str,
)
def test_proofs(summand, lower, value):
    series = Sum(summand, (k, lower, oo))
    assert prove_identity(series, value, x, around=0).holds
    assert not prove_identity(series, value + x**6 * Rational(1, 1000), x, around=0).holds


@pytest.mark.parametrize("summand", [legendre(k, x), 2**k * legendre(k, x), bessely(k, x)], ids=str)
def test_a_series_that_may_not_be_differentiated_is_refused(summand):
    with pytest.raises(UndecidedError, match="not known to fall geometrically"):
        find_differential_equation(Sum(summand, (k, 0, oo)), x)
