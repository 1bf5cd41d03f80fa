"""Limits of sequences of sums and products, against the values that textbooks of analysis give."""

import pytest
from oracle import METHOD, a, k, n, same, x
from sympy import (
    AccumBounds,
    E,
    EulerGamma,
    Limit,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    binomial,
    exp,
    factorial,
    log,
    oo,
    pi,
    sin,
    sqrt,
)


def total(term, lower=1, upper=n):
    return Sum(term, (k, lower, upper))


def limit(expr):
    return Limit(expr, n, oo).doit(method=METHOD)


FRANEL = total(binomial(n, k) ** 3, 0)


@pytest.mark.parametrize(
    ("sequence", "value"),
    [
        (total(1 / k**2), pi**2 / 6),
        (total(1 / k) - log(n), EulerGamma),
        (total(1 / k), oo),
        (total(1 / (n + k)), log(2)),
        (total(n / (n**2 + k**2)), pi / 4),
        (total(1 / sqrt(n**2 + k)), S.One),
        (total(sin(k / n**2)), S.Half),
        (total(sqrt(n**2 - k**2)) / n**2, pi / 4),
        (total(k * exp(k / n) / n**2, 1, 2 * n), 1 + E**2),
        (total(sqrt(k)) / n ** Rational(3, 2), Rational(2, 3)),
        (total(k**k) / n**n, S.One),
        (total(factorial(k)) / factorial(n), S.One),
        (total(1 / log(k), 2) * log(n) / n, S.One),
        (total(2**k / k) * n / 2**n, S(2)),
        (total(1 / binomial(n, k), 0), S(2)),
        (FRANEL.subs(n, n + 1) / FRANEL, S(8)),
        (FRANEL ** (1 / n), S(8)),
        (FRANEL * n / 8**n, 2 / (sqrt(3) * pi)),
        (Product(1 + k**2 / n**2, (k, 1, n)) ** (1 / n), 2 * exp(pi / 2 - 2)),
        (Product(1 + k / n**2, (k, 1, n)), sqrt(E)),
        (Product(1 + k / n, (k, 1, n)) ** (1 / n), 4 / E),
    ],
    ids=str,
)
def test_a_limit(sequence, value):
    found = limit(sequence)
    assert not found.has(Limit)
    assert found == value or (value.is_finite and same(found, value))


def test_parameters():
    assert limit(total(a * k) / n**2) == a / 2
    geometric = limit(total(x**k, 0))
    assert geometric.subs(x, S.Half) == 2
    assert geometric.subs(x, -2).has(Limit)


@pytest.mark.parametrize(
    "sequence",
    [
        total((-1) ** k),
        total(1 / k**k),
        total(1 / log(k)) * log(n) / n,
        total(sin(k**2)) / sqrt(n),
    ],
    ids=str,
)
def test_what_has_no_limit_or_only_a_numerical_one_stays(sequence):
    assert limit(sequence) == Limit(sequence, n, oo)


def test_a_real_variable_outside_the_limits_is_no_integer():
    t = Symbol("t", real=True)
    assert Limit(Sum(sin(pi * t) / 2**k, (k, 1, oo)), t, oo).doit(method=METHOD) == AccumBounds(-1, 1)
    assert Limit(Sum(t / (t + 1) / 2**k, (k, 1, oo)), t, oo).doit(method=METHOD) == 1


def test_a_limit_is_not_claimed_where_the_leading_coefficient_vanishes():
    p = Symbol("p", positive=True)
    value = limit(Sum(k, (k, 1, n)) / (n**2 + (p - 50) * n**3)).subs(p, 50)
    assert isinstance(value, Limit) or value == Rational(1, 2)
