"""Denominators that are not linear in the index and the other symbols together."""

import pytest
from oracle import a, b, closed, derived, grid, j, k, left_open, m, n, r
from sympy import S, Sum, binomial, factorial, gamma, harmonic, oo, pi, sqrt

SIGNED_ROW = (-1) ** k * binomial(n, k)


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (SIGNED_ROW / (m * k + 1), (k, 0, n)),
        (SIGNED_ROW / (n * k + 1), (k, 0, n)),
        (SIGNED_ROW / (m * k + r), (k, 0, n)),
        (SIGNED_ROW / (m * k + a), (k, 1, n)),
        (SIGNED_ROW / (m * k + 1) ** 2, (k, 0, n)),
        (SIGNED_ROW / (k + m**2), (k, 0, n)),
        (SIGNED_ROW / (k + 2**m), (k, 0, n)),
        ((-1) ** k * binomial(2 * n, n + k) / (k**2 + m**2), (k, -n, n)),
        (1 / ((a * k + 1) * (a * k + 2)), (k, 0, n)),
        (1 / (sqrt(2) * k + pi), (k, 0, n)),
        (k / (m * k + n + 1), (k, 0, n)),
    ],
    ids=str,
)
def test_closed_at_all_natural_numbers(summand, limits):
    closed(summand, limits)


def test_reciprocals_of_an_arithmetic_progression():
    assert derived(1 / (a * k + b), (k, 1, n)) == (harmonic(n + b / a) - harmonic(b / a)) / a


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (SIGNED_ROW / ((j - 2) * k + 1), (k, 0, n)),
        ((-1) ** k * binomial(n, k + 1) / (j * n * k + 2), (k, 1, 2 * n)),
    ],
    ids=str,
)
def test_no_formula_where_signs_leave_a_pole_possible(summand, limits):
    left_open(summand, limits)


def test_a_formula_for_the_sign_that_rules_a_pole_out():
    closed(SIGNED_ROW / (j * k + 1), (k, 0, n), grid(n=range(5), j=range(-3, 4)), open_where=j < 0)


def test_a_series_whose_formula_divides_by_an_integer():
    answer = derived(1 / (m * k + 1) ** 2, (k, 0, oo))
    assert not answer.has(Sum)
    assert answer.subs(m, 0) is oo
    assert abs(answer.subs(m, 2) - pi**2 / 8).evalf() < 1e-12


@pytest.mark.parametrize("lower", [0, 1])
def test_an_integer_parameter_whose_recurrence_has_such_poles(lower):
    halves = gamma(k - S.Half) * gamma(m + k - 2 * n + 7 * S.Half)
    closed(factorial(m + k) / (factorial(k) * factorial(n - k) ** 2 * halves), (k, lower, n))
