"""Answers that are right in many forms, of which one is much shorter."""

import pytest
from oracle import closed, grid, k, m, n, total, x, y
from sympy import (
    Add,
    Eq,
    Piecewise,
    binomial,
    ceiling,
    chebyshevu,
    count_ops,
    factorial,
    floor,
    harmonic,
    subfactorial,
)


@pytest.mark.parametrize(
    ("summand", "limits", "short"),
    [
        (k, (k, 0, floor(n / 100)), floor(n / 100) * (floor(n / 100) + 1) / 2),
        (1 / k, (k, floor(n / 2) + 1, n), harmonic(n) - harmonic(floor(n / 2))),
        (
            x ** (3 * k),
            (k, 0, n),
            Piecewise((n + 1, Eq(x**3, 1)), ((x ** (3 * n + 3) - 1) / (x**3 - 1), True)),
        ),
        (binomial(binomial(k, 2), 2), (k, 0, n), 3 * binomial(n + 2, 5)),
        ((-1) ** k / k, (k, 1, n), harmonic(floor(n / 2)) - harmonic(n)),
        ((-1) ** k / factorial(k), (k, 0, n), subfactorial(n) / factorial(n)),
        ((-1) ** k * binomial(n - k, k) * (2 * x) ** (n - 2 * k), (k, 0, floor(n / 2)), chebyshevu(n, x)),
        (binomial(n, k), (k, 0, 12), Add(*(binomial(n, i) for i in range(13)))),
        (binomial(n, k) * binomial(m, 20 - k), (k, 0, 60), binomial(m + n, 20)),
        (binomial(3, k) * x**k * y ** (3 - k), (k, 0, 3), (x + y) ** 3),
    ],
    ids=str,
)
def test_short_form(summand, limits, short):
    assert closed(summand, limits, grid(n=(0, 1, 7, 18, 205), m=(4,))) == short


@pytest.mark.parametrize("denominator", [2 * k + 1, 3 * k + 1, k + x, n + k + 1, (k + 1) * (k + 2)], ids=str)
def test_an_alternating_sum_has_one_formula(denominator):
    formula = closed((-1) ** k / denominator, (k, 0, n), grid(n=range(7)))
    assert not formula.has(Piecewise)
    assert count_ops(formula) < 25


def test_a_binomial_distribution_function_keeps_its_terms():
    term = binomial(n, k) * x**k * (1 - x) ** (n - k)
    assert total(term, (k, 0, 100)) == Add(*(term.subs(k, i) for i in range(101)))


def test_poles_that_would_cancel_are_not_written_out():
    closed(1 / (k - m - 1) - 1 / (k - m), (k, 0, 4), grid(m=range(7)))


def test_rounded_limits_around_a_pole():
    closed(1 / ((k - 3) * (k - 2)), (k, ceiling(n / 3), floor(n / 2)), grid(n=range(20)))


def test_the_bare_formula_keeps_a_rounded_limit_and_drops_the_ratio_one():
    top = floor(n / 2)
    assert total(x**k, (k, 0, top), conds="none") == (x ** (top + 1) - 1) / (x - 1)


def test_a_long_head_of_a_row_keeps_its_terms():
    assert total(binomial(n, k) ** 4, (k, 0, 60)) == Add(*(binomial(n, i) ** 4 for i in range(61)))


@pytest.mark.parametrize(("summand", "last"), [(k / (n - k), 0), (k * (k - 1) / (n - k), 1)], ids=str)
def test_a_zero_does_not_hide_a_pole(summand, last):
    closed(summand, (k, 0, last), grid(n=range(4)))


def test_a_negative_top_is_not_written_out():
    assert total(binomial(k, n) * x**k, (k, -1, 1)).subs({n: 1, x: 3}, simultaneous=True) * 3 == 8
