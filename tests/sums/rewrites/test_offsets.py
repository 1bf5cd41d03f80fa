"""A large number in a limit or in a condition, and a symbol in the other limit."""

import pytest
from oracle import added_up, closed, derived, grid, k, m, n, x
from sympy import Abs, Add, Eq, Max, Min, Piecewise, binomial, cos, factorial, floor


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (k * x**k, (k, 60, n)),
        (x**k, (k, n, 60)),
        (x**k, (k, -60, n)),
        (1 / k, (k, 60, n)),
        (1 / (k * (k + 1)), (k, -60, n)),
        (x**k / factorial(k), (k, 30, n)),
        (cos(k * x), (k, 60, n)),
        (binomial(n - 60, k), (k, 0, n - 60)),
        (binomial(k, 25) * binomial(n - k, 25), (k, 25, n - 25)),
        ((-1) ** k * binomial(n, k), (k, 30, n)),
        (binomial(n, k) * x**k, (k, 50, n)),
        (binomial(n, k) * x**k, (k, 8, n - 25)),
        (binomial(n, 2 * k), (k, 8, floor(n / 2))),
        (binomial(n, k) * binomial(m, k), (k, 8, n)),
    ],
    ids=str,
)
def test_on_both_sides_of_the_offset(summand, limits):
    closed(summand, limits, grid(n=(0, 1, 7, 8, 29, 30, 49, 59, 60, 61, 75), m=(9,)))


def test_the_offset_may_be_far_above_the_limit_on_exceptional_values():
    assert derived(1 / (k * (k + 1)), (k, 10**9, n)).subs(n, 10**9) * 10**9 * (10**9 + 1) == 1
    assert derived(binomial(k, 3000), (k, 3000, n)) == binomial(n + 1, 3001)


def test_the_tail_of_a_row_is_the_row_less_its_head():
    head = Add(*(binomial(n, i) * x**i for i in range(10)))
    assert derived(binomial(n, k) * x**k, (k, 10, n)) == (x + 1) ** n - head


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (binomial(n, k), (k, n, 21)),
        (binomial(2 * n, k), (k, n + 30, 0)),
        (binomial(2 * n, k), (k, n - 30, 0)),
        (binomial(k, n), (k, 0, 50)),
        (binomial(n, k) * (-1) ** k, (k, 30, n)),
    ],
    ids=str,
)
def test_the_bare_formula_is_for_n_past_the_offset(summand, limits):
    (point,) = grid(n=(70,))
    assert derived(summand, limits, conds="none").subs(point) == added_up(summand, limits, point)


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (Min(k, 50), (k, 0, n)),
        (Max(k, 30), (k, 25, n)),
        (Max(k - 60, 0) * x**k, (k, 0, n)),
        (Abs(2 * k - 99), (k, 0, n)),
        (Abs(k + 50), (k, -n, n)),
        (Min(k, 50) / (k * (k + 1)), (k, 1, n)),
        (Piecewise((k, k < 50), (1 / (k + 5), True)), (k, 0, n)),
        (Piecewise((1, Eq(k, 60)), (k, True)), (k, 0, n)),
        (Piecewise((k, (k > 29) & (k < 60)), (1, True)), (k, 0, n)),
    ],
    ids=str,
)
def test_on_both_sides_of_a_threshold(summand, limits):
    answer = closed(summand, limits, grid(n=(0, 1, 24, 28, 29, 30, 31, 48, 49, 50, 51, 59, 60, 61, 75)))
    assert len(answer.args) <= 4


def test_a_threshold_may_be_far_above_the_limit_on_exceptional_values():
    assert derived(Min(k, 10**9), (k, 0, n)).subs(n, 10**9 + 1) == 10**9 * (10**9 + 3) // 2


def test_a_steep_binomial_in_a_multiple_of_n():
    closed(binomial(k, 5 * n - 5 * k), (k, 0, n), grid(n=range(14)))
