"""Taylor coefficients, against SymPy's series."""

import pytest
from oracle import k, m, n, x, y
from sympy import (
    LambertW,
    Rational,
    S,
    Sum,
    Symbol,
    asin,
    bell,
    bernoulli,
    binomial,
    catalan,
    cosh,
    euler,
    exp,
    factorial,
    fibonacci,
    floor,
    log,
    sin,
    sqrt,
    tan,
)

from sympy_ext_zeil import UndecidedError, ZeilbergerError, coefficient, stirling1, stirling2
from sympy_ext_zeil.terms.constants import value_at


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (1 / (1 - x - x**2), fibonacci(n + 1)),
        ((1 - sqrt(1 - 4 * x)) / (2 * x), catalan(n)),
        ((1 + x) ** (2 * n), binomial(2 * n, n)),
        (x * exp(y * x) / (exp(x) - 1), bernoulli(n, y) / factorial(n)),
        (1 / cosh(x), euler(n) / factorial(n)),
        (exp(exp(x) - 1), bell(n) / factorial(n)),
        (log(1 + x) ** m / factorial(m), stirling1(n, m) / factorial(n)),
        ((exp(x) - 1) ** m / factorial(m), stirling2(n, m) / factorial(n)),
        (exp(y * LambertW(x)), y * (y - n) ** (n - 1) / factorial(n)),
    ],
)
def test_the_usual_formula(function, expected):
    assert coefficient(function, x, n) == expected


@pytest.mark.parametrize(
    ("function", "is_sum"),
    [
        *(
            (f, False)
            for f in (tan(x), asin(x) ** 2, log(1 + x), x**2 + 1, x**3 / (1 - x) ** n, LambertW(2 * x) ** 2)
        ),
        *((f, True) for f in ((1 + x + x**2) ** n, 1 / (2 - exp(x)), exp(x * exp(x)), exp(x + x**3))),
    ],
)
def test_the_values_are_those_of_the_series(function, is_sum):
    formula = coefficient(function, x, n)
    assert formula.has(Sum) == is_sum
    series = function.series(x, 0, 6).removeO()
    for i in range(6):
        assert value_at(formula, {n: i}) == series.subs(n, i).expand().coeff(x, i)


def test_other_indices():
    assert coefficient(1 / (1 - x - x**2), x, 100) == fibonacci(101)
    assert coefficient(tan(sin(x)), x, 7) == Rational(-107, 5040)
    assert coefficient(exp(x), x, -1) == 0
    assert coefficient(sin(x), x, 2 * n + 1).subs(n, 1) == Rational(-1, 6)
    assert [coefficient(x / (exp(x) - 1), x, k).subs(k, i) for i in (-2, 0, 1)] == [0, 1, -S.Half]
    assert coefficient(1 / (1 - 2 * x), x, Symbol("p")).subs(Symbol("p"), 3) == 8


def test_a_pole_has_coefficients_at_negative_indices():
    assert [coefficient(1 / (x**2 * (1 - 2 * x)), x, k).subs(k, i) for i in range(-3, 2)] == [0, 1, 2, 4, 8]
    assert coefficient((exp(x) - 1) ** k, x, k).subs(k, -1) != 0


def test_what_has_no_coefficients():
    for function in (sqrt(x), log(x), exp(1 / x), floor(x), abs(x), sqrt(x**2), (exp(x) - 1) ** k):
        with pytest.raises(UndecidedError, match="no formula is found"):
            coefficient(function, x, n)
    with pytest.raises(ZeilbergerError, match="must be an integer"):
        coefficient(exp(x), x, S.Half)
    with pytest.raises(ZeilbergerError, match="must be a symbol"):
        coefficient(exp(x), 2, n)
