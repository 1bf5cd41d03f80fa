"""What is kept of SymPy's answers, where the method does not apply."""

import pytest
from oracle import closed, grid, k, left_open, m, mistakes, n, total, x
from sympy import Sum, Symbol, binomial, factorial, log, oo, sqrt, zeta

plain = Symbol("plain")


@pytest.mark.parametrize(
    ("summand", "lower", "points"),
    [
        (1 / ((k + m**2 - 100) * (k + m**2 - 99)), 0, grid(n=(25,), m=(9,))),
        ((-1) ** k * binomial(n, k) / ((m - 7) * k + 1), 0, grid(n=(0, 3), m=(6, 7))),
        (sqrt(k) / (k - 20) - sqrt(k + 1) / (k - 19), 0, grid(n=(25,))),
        (log(k - 91) - log(k - 90), 1, grid(n=(95,))),
    ],
    ids=str,
)
def test_poles_beyond_small_integers(summand, lower, points):
    limits = (k, lower, n)
    assert mistakes(total(summand, limits), summand, limits, points, open_where=True) == []


@pytest.mark.parametrize(
    "part",
    [
        1 / (sqrt(k) - 5),
        1 / (k - sqrt(k) - 20),
        1 / (factorial(k) - factorial(25)),
        sqrt(k) / (sqrt(2) * k - 25 * sqrt(2)),
        zeta(26 - k),
    ],
    ids=str,
)
def test_far_poles_that_no_rational_polynomial_shows(part):
    summand = part - part.subs(k, k + 1)
    left_open(summand, (k, 0, n))


def test_a_pole_beyond_the_scan_is_found_by_inverting_the_divisor():
    summand = 1 / (sqrt(k) - 100) - 1 / (sqrt(k + 1) - 100)
    assert total(summand, (k, 0, n)) == Sum(summand, (k, 0, n))


def test_the_scan_for_poles_stops_at_huge_numbers():
    part = 1 / (2**2**m + 1)
    assert total(part - part.subs(m, m + 1), (m, 0, n)).subs(n, 2) == part.subs(m, 0) - part.subs(m, 3)


def test_a_pole_too_far_out_to_look_at():
    summand = sqrt(k) / (k - 10**9) - sqrt(k + 1) / (k + 1 - 10**9)
    assert total(summand, (k, 1, n)) == Sum(summand, (k, 1, n))


def test_poles_outside_the_range_do_no_harm():
    closed(sqrt(k) / (k + m + 1) - sqrt(k + 1) / (k + m + 2), (k, 1, n))


@pytest.mark.parametrize("shift", [0, 20])
def test_poles_in_reversed_ranges_bring_a_condition(shift):
    answer = total(log(k + shift + 1) - log(k + shift), (k, 1, plain))
    assert answer.subs(plain, 6) == log(shift + 7) - log(shift + 1)
    assert answer.subs(plain, -30).has(Sum)


def test_a_convergent_series_is_not_split_into_divergent_ones():
    summand = 1 / ((k**3 + k * x + 2) * (k + 200))
    assert total(summand, (k, 1, oo)) == Sum(summand, (k, 1, oo))


def test_a_long_sum_is_confirmed_by_its_formula_for_any_length():
    assert total(sqrt(k + 1) - sqrt(k), (k, 0, 10**12 - 1)) == 10**6
