"""Sums with a rounded index and a sine or cosine, against their terms added up."""

import pytest
from sympy import Mod, Sum, binomial, ceiling, cos, floor, pi, sin, symbols

from sympy_ext_zeil import Recurrence
from sympy_ext_zeil.holonomic.periodic import by_difference
from sympy_ext_zeil.holonomic.sums import of_sum

n, k = symbols("n k", integer=True)


def assert_has_the_terms(definition, summand, lower, upper):
    for index, term in enumerate(Recurrence._of(definition).terms(14)):
        added = sum(summand.subs({n: index, k: j}).evalf(30) for j in range(lower, upper.subs(n, index) + 1))
        assert abs(term.evalf(30) - added) < 1e-20


@pytest.mark.parametrize(
    ("summand", "lower", "upper"),
    [
        (floor(k / 2) * sin(2 * pi * k / 5), 0, n),
        (k * Mod(k, 3) * cos(2 * pi * k / 17 + 1), 1, n),
        (2**k * ceiling(k / 7) ** 2 * sin(pi * k / 3), -2, 2 * n + 1),
    ],
    ids=str,
)
def test_a_hard_period_gives_the_first_order(summand, lower, upper):
    found = by_difference(Sum(summand, (k, lower, upper)), n)
    assert found.order == 1
    assert_has_the_terms(found, summand, lower, upper)


@pytest.mark.parametrize(
    "factor", [1 / (k - 3), n, sin(k**2), floor(k**2 / 2) ** k, binomial(-1, k)], ids=str
)
def test_poles_and_other_factors_are_left_to_telescoping(factor):
    assert by_difference(Sum(factor * floor(k / 2) * sin(2 * pi * k / 5), (k, 0, n)), n) is None


@pytest.mark.parametrize("factor", [binomial(n, k), n - k], ids=str)
def test_the_lowest_order_is_not_sought_over_a_tower(factor):
    summand = factor * floor(k / 2) * sin(2 * pi * k / 5)
    assert_has_the_terms(of_sum(Sum(summand, (k, 0, n)), n, True).lowest, summand, 0, n)
