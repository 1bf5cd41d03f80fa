"""Summands with harmonic, Fibonacci and Lucas numbers, and double sums in the other order."""

import pytest
from oracle import a, closed, derived, grid, j, k, left_open, m, n, total, x
from sympy import (
    Add,
    GoldenRatio,
    Heaviside,
    Piecewise,
    S,
    Sum,
    Symbol,
    asinh,
    binomial,
    exp,
    factorial,
    fibonacci,
    floor,
    harmonic,
    lucas,
    sign,
    sqrt,
)

plain = Symbol("plain")
ROW = (k, 0, n)


@pytest.mark.parametrize(
    ("summand", "limits", "textbook"),
    [
        (harmonic(k), (k, 0, n - 1), n * (harmonic(n) - 1)),
        (k * harmonic(k), ROW, n * (n + 1) * (2 * harmonic(n + 1) - 1) / 4),
        (fibonacci(k), ROW, fibonacci(n + 2) - 1),
        (fibonacci(2 * k + 1), ROW, fibonacci(2 * n + 2)),
        (binomial(n, k) * fibonacci(k + m), ROW, fibonacci(2 * n + m)),
        (binomial(n, k) * 2**k * lucas(k), ROW, lucas(3 * n)),
        (binomial(2 * n, k) * fibonacci(2 * k), (k, 0, 2 * n), 5**n * fibonacci(2 * n)),
    ],
    ids=str,
)
def test_textbook_forms(summand, limits, textbook):
    assert closed(summand, limits) == textbook


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (harmonic(2 * k) - harmonic(k, 2), (k, 1, n)),
        (k * harmonic(n - k), ROW),
        (harmonic(k + a), (k, 1, n)),
        (binomial(k, m) * harmonic(k), (k, 0, n - 1)),
        ((-1) ** k * binomial(n, k) * harmonic(k + m), ROW),
        (harmonic(k) / (k * (k + 1)), (k, 1, n)),
        (harmonic(k) / (k * (k + 1)), ROW),
        (fibonacci(k) ** 4, (k, m, n)),
        (k * fibonacci(k) * fibonacci(n - k), ROW),
        (binomial(n, k) * fibonacci(k) ** 2, ROW),
        (x**k * lucas(k - 3), (k, 1, floor(n / 2))),
        (binomial(n, 2 * k) * fibonacci(k), ROW),
    ],
    ids=str,
)
def test_closed(summand, limits):
    closed(summand, limits)


@pytest.mark.parametrize(
    ("summand", "limits", "open_where"),
    [
        (harmonic(k), (k, m, n), m > n + 1),
        (harmonic(k) ** 2, ROW, False),
        (harmonic(k) / k, (k, 1, n), False),
        (fibonacci(k) / GoldenRatio**k, ROW, False),
        (Piecewise((harmonic(k), k > 3), (1, True)), (k, 1, n), False),
    ],
    ids=str,
)
def test_formulas_at_the_edge_of_the_methods(summand, limits, open_where):
    closed(summand, limits, grid(n=(0, 1, 2, 3, 4, 11), m=(0, 1, 4)), open_where)


@pytest.mark.parametrize(
    ("summand", "lower"),
    [
        (harmonic(k - 2), 0),
        (fibonacci(m * k), 0),
        (Piecewise((1, harmonic(k) > 3), (0, True)), 1),
        (Heaviside(harmonic(k) - 3), 1),
        (sign(harmonic(k) - 3), 1),
        (fibonacci(k) * ((sqrt(m) - 1) / 2) ** k, 1),
        (fibonacci(k) * exp(-k * asinh(S.Half)), 1),
    ],
    ids=str,
)
def test_no_formula_for_named_numbers_at_poles_in_conditions_or_in_disguise(summand, lower):
    left_open(summand, (k, lower, n))


def test_a_limit_without_assumptions():
    assert derived(fibonacci(k), (k, 1, plain)) == fibonacci(plain + 2) - 1
    answer = derived(harmonic(k), (k, 1, plain))
    assert answer.subs(plain, 3) == S(13) / 3
    assert answer.subs(plain, -3).has(Sum)


def doubly_added(summand, inner, outer, size):
    def added(term, limits, point):
        lower, upper = (S(end).subs(point) for end in limits[1:])
        indices, direction = (range(lower, upper + 1), 1) if lower <= upper else (range(upper + 1, lower), -1)
        return direction * Add(*(term(point | {limits[0]: i}) for i in indices))

    return added(lambda point: added(summand.subs, inner, point), outer, {n: size})


@pytest.mark.parametrize(
    ("summand", "inner", "outer"),
    [
        (binomial(n, j), (j, 0, k), ROW),
        (binomial(n, j), (j, 1, k), (k, 0, n - 3)),
        (binomial(n, j), (j, k, n), ROW),
        (binomial(n, j), (j, k + 1, n), ROW),
        (k * binomial(n, j), (j, 0, n - k), ROW),
        (k * binomial(n, j), (j, n - k, n), ROW),
        (binomial(n, j) ** 3 * (-1) ** k * binomial(n, k), (j, 0, n), ROW),
        ((-1) ** k * binomial(n, k) * binomial(k, j) / factorial(j), (j, 0, k), ROW),
        (1 / (j + k), (j, 1, n), (k, 1, n)),
        (binomial(k - j, j), (j, 0, k), ROW),
    ],
    ids=str,
)
def test_double_sums(summand, inner, outer):
    answer = derived(summand, inner, outer)
    assert not answer.subs(n, 7).has(Sum)
    for size in range(8):
        assert answer.subs(n, size).doit() == doubly_added(summand, inner, outer, size)


def test_a_double_sum_that_is_open_in_both_orders_comes_back_as_it_was():
    limits = ((j, 0, k), ROW)
    summand = binomial(n, k) * binomial(k, j) ** 3
    assert total(summand, *limits) == Sum(summand, *limits)
