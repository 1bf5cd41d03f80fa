"""Convergence by proof, against the verdicts of the textbooks."""

from contextlib import suppress

import pytest
from oracle import METHOD, j, k, x
from sympy import (
    E,
    Eq,
    Function,
    I,
    Mod,
    Ne,
    Piecewise,
    Product,
    S,
    Sum,
    acot,
    binomial,
    cos,
    exp,
    factorial,
    floor,
    im,
    log,
    oo,
    pi,
    re,
    rf,
    sin,
    sqrt,
    symbols,
)

from sympy_ext_zeil import UndecidedError, qpochhammer

p, q = symbols("p q", real=True)
a, b, c = symbols("a b c", positive=True)


def verdict(term, lower=1, kind=Sum):
    return kind(term, (k, lower, oo)).is_convergent(method=METHOD)


@pytest.mark.parametrize(
    ("term", "lower"),
    [
        (sin(k) / k, 1),
        (4**k * factorial(k) ** 2 / (factorial(2 * k) * k**2), 1),
        (1 / (k * log(k) * log(log(k)) ** 2), 3),
        (1 / log(k) ** log(k), 2),
        (sin(sqrt(k)) / k, 1),
        (sin(pi * sqrt(k**2 + 1)), 1),
        (sin(k**2) / k**2, 1),
        ((-1) ** floor(k / 2) / k, 1),
        (log(1 + (-1) ** k / k), 2),
        (1 / (k**2 + 1), -oo),
        (1 / (2**k - k), 1),
        (Piecewise((1 / k, k < 5), (1 / k**2, True)), 1),
        (Sum(1 / j, (j, 1, k)) / k**2, 1),
        (x**k / factorial(k), 0),
        (sin(k * p) / k, 1),
        (sin(k) * cos(pi * k * p) / k, 1),
    ],
)
def test_convergent(term, lower):
    assert verdict(term, lower) is S.true


@pytest.mark.parametrize(
    ("term", "lower"),
    [
        (4**k * factorial(k) ** 2 / (factorial(2 * k) * k), 1),
        (1 / (k * log(k) * log(log(k))), 3),
        (1 / k ** (1 + 1 / k), 1),
        (1 / k ** (1 + I), 1),
        (sin(k) ** 2 / k, 1),
        (abs(sin(k)) / k, 1),
        (1 / (k * (2 + sin(k))), 1),
        (sin(sqrt(k)) / sqrt(k), 1),
        ((-1) ** k / (sqrt(k) + (-1) ** k), 2),
        ((-1) ** k, 0),
        (k / (k**2 + 1), -oo),
        (1 / k**2, -oo),
        (1 / (k - 10**6) ** 2, 1),
        (1 / (2**k - k**2), 1),
    ],
)
def test_divergent(term, lower):
    assert verdict(term, lower) is S.false


@pytest.mark.parametrize(
    ("term", "condition"),
    [
        (1 / k**p, p > 1),
        (1 / k**x, re(x) > 1),
        ((-1) ** k / k**p, p > 0),
        (1 / (k**p * log(k) ** q), (p > 1) | (Eq(p, 1) & (q > 1))),
        (p**k / k, (p >= -1) & (p < 1)),
        (x**k / k**2, abs(x) <= 1),
        (factorial(k) * x**k, Eq(x, 0)),
        (factorial(k) * a**k / k**k, a < E),
        (rf(a, k) * rf(b, k) / (rf(c, k) * factorial(k)), a + b - c < 0),
        (binomial(p, k), p > -1),
        (cos(k * p) / k, Ne(Mod(p, 2 * pi), 0)),
        (sin(k * x) / k, Eq(im(x), 0)),
        ((-1) ** k / (k**a + (-1) ** k), a > S.Half),
        (1 / k - p * log(1 + 1 / k), Eq(p, 1)),
        (x**k / (1 - x**k), abs(x) < 1),
        (x**k / qpochhammer(S.Half, S.Half, k), abs(x) < 1),
        (x ** (k**2), abs(x) < 1),
        (x / k, Eq(x, 0)),
    ],
)
def test_conditions_are_exact(term, condition):
    assert verdict(term, 2) == condition


def test_a_parameter_may_make_a_pole():
    condition = verdict(1 / (k + x) ** 2)
    assert [condition.subs(x, value) for value in (0, -1, -S(5) / 2, -7)] == [True, False, True, False]


@pytest.mark.parametrize(
    ("factor", "condition"),
    [
        (1 - 1 / k**2, True),
        (1 + x**2 / k**2, True),
        ((1 + x / k) * exp(-x / k), True),
        (k / (k + 1), False),
        (1 + I / k, False),
        (1 / (1 - 4 / k**2), False),
        (1 + x**k, abs(x) < 1),
        (1 + (-1) ** k / k**a, a > S.Half),
    ],
)
def test_products(factor, condition):
    assert verdict(factor, 1, Product) == condition


@pytest.mark.parametrize(
    ("term", "reason"),
    [
        (sin(k**2) / k, "oscillate"),
        (Function("f")(k), r"growth of f\(k\)"),
        (sin(2**k * pi / 7) / k, "power"),
    ],
)
def test_what_is_not_proved_is_not_claimed(term, reason):
    with pytest.raises(UndecidedError, match=reason):
        verdict(term)


@pytest.mark.parametrize(
    ("term", "converges"),
    [
        (log(-1 - I / k) + I * pi - I / k, True),
        (sqrt(-(k**2) - I) + I * k - 1 / (2 * k), True),
        (log(-1 - I / k**2) - I * pi, False),
        (acot((-1) ** k / k**3) - pi / 2, False),
        (acot((2 - k) / k**3) - pi / 2, False),
    ],
)
def test_no_expansion_crosses_a_branch_cut(term, converges):
    with suppress(UndecidedError):
        assert verdict(term) == converges


def test_an_expansion_may_run_along_a_branch_cut():
    assert verdict(log(-1 - 1 / k**2) - I * pi) is S.true
    assert verdict(acot(1 / k**3 - 1 / k**2) + pi / 2, 2) is S.true
