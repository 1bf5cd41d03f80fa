"""Finite sums under the coefficient operator, against their terms added up."""

import pytest
from oracle import closed, derived, grid, j, k, left_open, m, n, total, x, y
from random_generating import mistakes, random_sum
from sympy import (
    Abs,
    Eq,
    KroneckerDelta,
    Mod,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    bell,
    bernoulli,
    euler,
    factorial,
    ff,
    floor,
    genocchi,
    rf,
    zeta,
)
from sympy import binomial as C

from sympy_ext_zeil import stirling1, stirling2
from sympy_ext_zeil.terms.constants import value_at

SMALL = grid(n=range(7), m=range(4))
ROW = (k, 0, n)


@pytest.mark.parametrize(
    ("summand", "expected"),
    [
        (C(n, k) * bernoulli(k, x), bernoulli(n, x + 1)),
        (C(n, k) * bernoulli(k), bernoulli(n) + n),
        (C(n, k) * bernoulli(k, x) * y ** (n - k), bernoulli(n, x + y)),
        (C(n, k) * euler(k) * (x - S.Half) ** (n - k) / 2**k, euler(n, x)),
        (C(n, k) * bell(k), bell(n + 1)),
        (C(n, k) * bell(k, x) * bell(n - k, y), bell(n, x + y)),
        (C(2 * n, 2 * k) * euler(2 * k), Piecewise((1, Eq(n, 0)), (0, True))),
        ((-1) ** (n - k) * C(n, k) * k**n, factorial(n)),
        (C(n, k) * stirling2(k, m), stirling2(n + 1, m + 1)),
        (stirling1(n, k) * x**k, ff(x, n)),
        (Abs(stirling1(n, k)) * x**k, rf(x, n)),
        (stirling2(n, k) * ff(x, k), x**n),
        (stirling2(n, k) * stirling1(k, m), KroneckerDelta(m, n)),
        ((-1) ** k * factorial(k) * stirling2(n, k) / (k + 1), bernoulli(n, 0)),
        (k * stirling2(m + k, k), stirling2(m + n + 1, n)),
        (stirling2(k, m) * (m + 1) ** (n - k), stirling2(n + 1, m + 1)),
        (C(n, k) * x * (x + k) ** (k - 1) * (y + n - k) ** (n - k), (x + y + n) ** n),
    ],
)
def test_the_usual_formula(summand, expected):
    assert closed(summand, ROW, SMALL) == expected


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (C(n, k) * bernoulli(k, x) * bernoulli(n - k, y), ROW),
        (C(n, k) * genocchi(k) * k, ROW),
        (C(n, k) * bernoulli(k, x) * k**4, ROW),
        (stirling2(n, k - 1) * x**k, (k, 0, n + 1)),
        (C(n, k - 2) * bernoulli(k, 0) / k, (k, 2, n)),
        (C(n, 2 * k) * bernoulli(2 * k) * x ** (n - 2 * k), (k, 0, floor(n / 2))),
        (bernoulli(n, x + k / m), (k, 0, m - 1)),
        ((-1) ** k * C(n, k) * (x - k) ** (n + 1), ROW),
        ((-1) ** k * C(n, k) * k**n / (x + k), ROW),
        (C(n, k) * (x + k) ** (k - 1) * (y + n - k) ** (n - k - 1), ROW),
        ((-1) ** (n + k) * stirling1(n + 1, k + 1) * bernoulli(k, 0), ROW),
        (zeta(2 * k) * zeta(4 * n + 2 - 2 * k), (k, 1, n)),
    ],
)
def test_the_formula_has_the_values_of_the_terms(summand, limits):
    closed(summand, limits, SMALL)


def test_a_small_case_gets_a_branch():
    answer = closed(zeta(2 * k) * zeta(2 * n - 2 * k), (k, 1, n - 1), grid(n=range(7)))
    assert answer.subs(n, 1) == 0
    assert (answer.args[-1].expr - (n + S.Half) * zeta(2 * n)).expand() == 0


@pytest.mark.parametrize(
    "nested",
    [
        Sum(Sum((-1) ** j * (j + x) ** n * C(k, j), (j, 0, k)) / (k + 1), ROW),
        Sum((-1) ** j * j**n * C(n + 1, k), (j, 0, k - 1), (k, 1, n + 1)),
        Sum((-1) ** j * (k - j + 1) ** n * C(n + 1, j), (j, 0, k + 1), (k, 0, n - 1)),
        Sum(Sum((-1) ** j * C(2 * k, k - j) * j ** (2 * n), (j, 1, k)) / 2**k, (k, 1, n)),
        Sum((-1) ** k * C(2 * n + 1, k) * Sum(j ** (2 * n), (j, 1, k - 1)) / k, (k, 2, 2 * n + 1)),
        Sum(k**n * Sum((-1) ** j / factorial(j), (j, 0, n - k)) / factorial(k), (k, 1, n)),
    ],
)
def test_nested_sums(nested):
    assert mistakes(nested) == []


def test_a_condition_between_two_integers():
    answer = closed(stirling2(n, k), (k, 0, m), SMALL, open_where=m < n)
    assert answer.args[0].expr == bell(n)


def test_a_formula_for_one_parity():
    closed((-1) ** k * euler(n, x + k / m), (k, 0, m - 1), SMALL, open_where=Eq(Mod(m, 2), 0))


def test_an_integer_of_either_sign_has_no_formula_where_it_is_negative():
    p = Symbol("p", integer=True)
    answer = derived(C(p, k) * bernoulli(k, x), (k, 0, p))
    assert answer.subs(p, 3) == bernoulli(3, x + 1)
    assert answer.subs(p, -3).has(Sum)


def test_floats_are_kept():
    value = value_at(total(C(n, k) * bernoulli(k, x) * 0.5 ** (n - k), ROW), {n: 3, x: 0})
    assert abs(value - bernoulli(3, Rational(1, 2))) < 1e-14


@pytest.mark.parametrize("summand", [stirling2(n, k) ** 2, C(n, k) * k**k * (n - k) ** (n - k), bell(k)])
def test_no_closed_form(summand):
    left_open(summand, ROW)


def test_random_sums_without_the_guard():
    outcomes = [mistakes(random_sum(seed), largest=4) for seed in [*range(20), 146]]
    assert not any(outcomes)
    assert outcomes.count([]) >= 7
