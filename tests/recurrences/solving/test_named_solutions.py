"""Closed forms with harmonic numbers and named sequences, found again from their recurrences."""

import random

import pytest
from oracle import GENERIC, a, b, n, same, x, y
from sympy import (
    Eq,
    Function,
    I,
    Piecewise,
    Rational,
    S,
    assoc_laguerre,
    besseli,
    besselj,
    binomial,
    chebyshevt,
    chebyshevu,
    count_ops,
    factorial,
    fibonacci,
    floor,
    gegenbauer,
    hermite,
    hermite_prob,
    jacobi,
    laguerre,
    legendre,
    lucas,
    pi,
    rf,
    sqrt,
    subfactorial,
)
from sympy import harmonic as H

from sympy_ext_zeil import Recurrence, find_recurrence

f = Function("f")


def values(formula, count=8):
    return [formula.subs(n, i).subs(GENERIC) for i in range(count)]


def found_again(expected):
    formula = find_recurrence(expected, n).solve()
    assert all(map(same, values(formula), values(expected)))
    return formula


@pytest.mark.parametrize(
    "expected",
    [
        binomial(2 * n, n) * (2 * H(n) - H(2 * n)),
        (n + 1) * H(n) ** 2 - (2 * n + 1) * H(n) + 2 * n,
        H(n) ** 3 / 6 + H(n) * H(n, 2) / 2 + H(n, 3) / 3,
        H(n + 1) ** 2 / (n + 1) - H(n + 1, 2),
        H(2 * n) * H(3 * n),
        H(n) * fibonacci(n),
        2**n * H(n) ** 2 + 3**n * H(2 * n, 2),
        subfactorial(n),
        subfactorial(n + 1) + 2**n,
        (n * lucas(n) - fibonacci(n)) / 5,
        legendre(n, x),
        legendre(n, 3),
        laguerre(n, x * y) * factorial(n),
        hermite(n, x + y),
        hermite_prob(n + 2, x) / factorial(n),
        assoc_laguerre(n, a + 1, x),
        chebyshevu(n, x),
        chebyshevt(2 * n + 1, x),
        gegenbauer(n, a + b, x),
        gegenbauer(n, 2, x),
        jacobi(n, a, b, x),
        n * legendre(n, x) + (n**2 + 1) * legendre(n + 1, x),
        hermite(n, x) + hermite(n + 1, x),
        (-I) ** n * hermite_prob(n, I * x),
        sqrt(3) ** n * legendre(n, 2 / sqrt(3)),
        pi * besselj(n + 2, x) / factorial(n),
        x**n * besseli(n, y),
    ],
    ids=str,
)
def test_a_formula_comes_back_as_it_was(expected):
    assert found_again(expected) == expected


@pytest.mark.parametrize(
    "expected",
    [
        ((n + 1) * chebyshevt(n, x) + chebyshevu(n, x)) / 2,
        rf(x + 1, n) * (H(n + x) - H(x)) ** 2,
        n * assoc_laguerre(n, a, x) + 3 * assoc_laguerre(n + 1, a, x),
        (n + 1) * (legendre(n, x) - legendre(n + 1, x)) / (1 - x),
        hermite(2 * n, x) / factorial(n),
    ],
    ids=str,
)
def test_a_formula_comes_back_about_as_short(expected):
    assert count_ops(found_again(expected)) <= count_ops(expected) + 6


@pytest.mark.parametrize("seed", range(12))
def test_random_products_of_harmonic_numbers(seed):
    choose = random.Random(seed).choice
    numbers = [H(n), H(n + 1), H(2 * n), H(2 * n + 1), H(n, 2), H(n + 2, 3), S.One]
    weights = [1, -2, n, n + 3, 1 / (n + 1), Rational(1, 3)]
    kernel = choose([S.One, (-2) ** n, binomial(2 * n, n), 1 / factorial(n), x**n])
    found_again(
        kernel * (choose(weights) * choose(numbers) * choose(numbers) + choose(weights) * choose(numbers))
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_combinations_of_polynomials(seed):
    choose = random.Random(seed).choice
    point, order = (
        choose([x, 2 * x - 1, S(3), Rational(-2, 5)]),
        choose([S(2), Rational(1, 3), Rational(5, 2)]),
    )
    function, *others = choose(
        [
            (legendre,),
            (hermite,),
            (laguerre,),
            (assoc_laguerre, order),
            (gegenbauer, order),
            (jacobi, order, 1),
        ]
    )
    first, second = (function(n + i, *others, point) for i in (choose([0, 2]), 1))
    kernel = choose([S.One, (-2) ** n, factorial(n), 1 / rf(Rational(1, 2), n)])
    found_again(kernel * (choose([1, n + 1, 1 / (n + 2)]) * first + choose([0, 1, n]) * second))


@pytest.mark.parametrize(
    "term",
    [
        (2 * n + 1) * legendre(n, x) * legendre(n, y),
        (2 * n + 1) * legendre(n, x) ** 2,
        hermite(n, x) * hermite(n, y) / (2**n * factorial(n)),
        (4 * n + 1) * legendre(2 * n, x),
        (n + a) * gegenbauer(n, a, x),
        y**n * chebyshevu(n, x),
        chebyshevt(n, x) ** 2,
        (-1) ** n * (2 * n + 1) * besselj(2 * n + 1, x),
        (2 * n + a) * besseli(2 * n + a, x),
        (-1) ** n * H(n),
    ],
    ids=str,
)
def test_partial_sums_of_named_sequences(term):
    formula = Recurrence.from_equation(f(n + 1) - f(n) - term, f(n), [0]).solve()
    terms = values(term)
    assert all(same(value, sum(terms[:i], S.Zero)) for i, value in enumerate(values(formula)))


def test_an_alternating_sum_has_one_formula():
    recurrence = Recurrence.from_equation(f(n) - f(n - 1) - (-1) ** n / n, f(n), [0])
    assert recurrence.solve() == H(floor(n / 2)) - H(n)


def test_a_pole_of_the_argument_gets_a_branch():
    equation = (n + 2) * f(n + 2) - (2 * n + 3) * (x + 1) * f(n + 1) + (n + 1) * (x - 1) ** 2 * f(n)
    assert Recurrence.from_equation(equation, f(n), [1, x + 1]).solve() == Piecewise(
        (binomial(2 * n, n), Eq(x, 1)), ((x - 1) ** n * legendre(n, (x + 1) / (x - 1)), True)
    )


@pytest.mark.parametrize(
    ("equation", "initial_values"),
    [
        ((n + 2) * f(n + 2) - (2 * n + 3) * x * f(n + 1) + (n + 1) * f(n), [0, 1]),
        ((n + 2) * f(n + 2) - (2 * n + 3) * f(n + 1) - 3 * (n + 1) * f(n), [1, 1]),
        (f(n + 1) - f(n) - H(n + 1) / (n + 1) ** 2, [0]),
        (f(n + 1) - f(n) - legendre(n, x), [0]),
    ],
    ids=["second kind", "imaginary argument", "nameless nested sum", "no antidifference"],
)
def test_a_sequence_without_a_name(equation, initial_values):
    assert Recurrence.from_equation(equation, f(n), initial_values).solve() is None
