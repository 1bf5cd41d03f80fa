"""Series of named numbers, against their partial sums, and their conditions of convergence."""

import pytest
from oracle import derived, k, m, n, x, y
from sympy import (
    Abs,
    Add,
    E,
    I,
    LambertW,
    Rational,
    S,
    Sum,
    bell,
    bernoulli,
    cos,
    cot,
    euler,
    exp,
    factorial,
    log,
    oo,
    pi,
    rf,
    zeta,
)

from sympy_ext_zeil import stirling1, stirling2


@pytest.mark.parametrize(
    ("summand", "first", "radius"),
    [
        (bernoulli(k, y) * x**k / factorial(k), 0, 2 * pi),
        (k * bernoulli(k) * x**k / factorial(k), 2, 2 * pi),
        (euler(k) * x**k / factorial(k), 0, pi / 2),
        (bernoulli(2 * k) * (-4) ** k * x ** (2 * k) / (k * factorial(2 * k)), 1, pi),
        (stirling1(k, m) * x**k / factorial(k), 0, 1),
        (zeta(k) * x**k / k, 2, 1),
        ((zeta(k) - 1) * x**k, 2, 2),
        (zeta(2 * k + 1) * x ** (2 * k), 1, 1),
        (rf(y, k) * zeta(y + k) * x**k / factorial(k), 0, 1),
        (k**k * x**k / factorial(k), 0, 1 / E),
        ((k + y) ** (k - 1) * x**k / factorial(k), 0, 1 / E),
    ],
)
def test_inside_and_outside_the_circle(summand, first, radius):
    answer = derived(summand, (k, first, oo)).subs({y: Rational(2, 7), m: 3})
    for point in (S.Zero, radius * Rational(-1, 10), radius * (1 + I) / 16):
        terms = (
            summand.subs({k: i, y: Rational(2, 7), m: 3}).subs(x, point).evalf(25) for i in range(first, 24)
        )
        assert abs(answer.subs(x, point).evalf(25) - Add(*terms)) < 1e-18
    assert not answer.subs(x, radius * Rational(99, 100)).has(Sum)
    assert answer.subs(x, radius * Rational(101, 100)).has(Sum)


def test_the_usual_formulas():
    assert derived(k**n / factorial(k), (k, 0, oo)) == E * bell(n)
    assert derived(bell(k) * x**k / factorial(k), (k, 0, oo)) == exp(exp(x) - 1)
    assert derived(stirling2(k, m) * x**k / factorial(k), (k, m, oo)) == (exp(x) - 1) ** m / factorial(m)
    tree = derived(k ** (k - 1) * x**k / factorial(k), (k, 1, oo))
    assert tree.args[0] == (-LambertW(-x), Abs(x) <= 1 / E)
    formula, condition = derived(zeta(2 * k) * x ** (2 * k), (k, 1, oo)).args[-2]
    assert (formula - (1 - pi * x * cot(pi * x)) / 2).expand() == 0
    assert condition == (Abs(x) < 1)
    term = (-4) ** k * (4**k - 1) * bernoulli(2 * k) * x ** (2 * k) / (2 * k * factorial(2 * k))
    assert derived(term, (k, 1, oo)).args[0].expr == log(cos(x))


def test_numbers():
    assert derived((-1) ** k * zeta(k) / k, (k, 2, oo)) == S.EulerGamma
    assert derived(k**k * exp(-k) / (k * factorial(k)), (k, 1, oo)) == 1
    assert derived((zeta(2 * k) - 1) / k, (k, 1, oo)) == log(2)
    assert derived(zeta(2 * k) / (4**k * (2 * k + 1) * (2 * k + 3)), (k, 0, oo)) == -9 * zeta(3) / (8 * pi**2)


@pytest.mark.parametrize("summand", [bernoulli(k) * 7**k / factorial(k), k**k / factorial(k), bell(k) / 2**k])
def test_what_diverges_gets_no_finite_value(summand):
    answer = derived(summand, (k, 1, oo))
    assert answer.has(Sum) or not answer.is_finite
