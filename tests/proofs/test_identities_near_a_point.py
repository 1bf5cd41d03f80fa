"""Classical identities, and claims that fail late or on one side only."""

import pickle

import pytest
from oracle import a, b, c, k, n, x, y
from sympy import (
    Ci,
    Derivative,
    Ei,
    I,
    Integral,
    S,
    Si,
    Sum,
    Symbol,
    acosh,
    asin,
    atan,
    besseli,
    besselj,
    besselk,
    binomial,
    cos,
    exp,
    expint,
    factorial,
    hyper,
    jn,
    log,
    oo,
    pi,
    polylog,
    sign,
    sin,
    sinc,
    sqrt,
    tan,
    yn,
)

from sympy_ext_zeil import UndecidedError, prove_identity


@pytest.mark.parametrize(
    ("left", "right", "point"),
    [
        (tan(2 * x), 2 * tan(x) / (1 - tan(x) ** 2), 0),
        (asin(x), atan(x / sqrt(1 - x**2)), 0),
        (atan(x) + atan(1 / x), pi / 2, 1),
        (log(x**2), 2 * log(x), 2),
        (besselj(a - 1, x) + besselj(a + 1, x), 2 * a * besselj(a, x) / x, 0),
        (hyper([a, b], [c], x), (1 - x) ** -a * hyper([a, c - b], [c], x / (x - 1)), 0),
        (Sum((2 * x) ** (2 * k) / (k**2 * binomial(2 * k, k)), (k, 1, oo)), 2 * asin(x) ** 2, 0),
        (Integral(cos(x * y) * exp(-(y**2)), (y, 0, oo)), sqrt(pi) * exp(-(x**2) / 4) / 2, 0),
    ],
    ids=str,
)
def test_identities(left, right, point):
    proof = prove_identity(left, right, x, around=point)
    assert proof.holds
    assert str(pickle.loads(pickle.dumps(proof))) == str(proof)
    assert not prove_identity(left, right + (x - point) ** 6, x, around=point).holds


@pytest.mark.parametrize(
    ("left", "right", "exponent"),
    [
        (exp(x), sum(x**i / factorial(i) for i in range(15)), 15),
        (sqrt(x**2), x, 1),
        (atan(x) + atan(1 / x), pi / 2, 0),
        (sin(sqrt(x)), sqrt(x), S(3) / 2),
        (besselj(9, x), 0, 9),
    ],
    ids=str,
)
def test_the_first_exponent_at_which_the_sides_differ(left, right, exponent):
    assert prove_identity(left, right, x, around=0).counterexample == exponent


@pytest.mark.parametrize("order", [n, Symbol("n", integer=True, positive=True)])
def test_a_function_that_begins_at_a_symbolic_power_is_not_proved_to_be_zero(order):
    for left in (
        Integral(exp(x * cos(y)) * cos(order * y), (y, 0, pi)),
        Sum(binomial(k, order) * x**k, (k, 0, oo)),
    ):
        with pytest.raises(UndecidedError, match="symbolic"):
            prove_identity(left, 0, x, around=0)


@pytest.mark.parametrize("left", [exp(-1 / x**2), Sum(factorial(k) * x**k, (k, 0, oo))], ids=str)
def test_no_verdict_without_a_convergent_expansion(left):
    with pytest.raises(UndecidedError):
        prove_identity(left, 0, x, around=0)


R, POSITIVE = Symbol("r", real=True), Symbol("p", positive=True)
ZEROS = [log(6) - log(2) - log(3), sin(1) ** 2 + cos(1) ** 2 - 1]


def verdict(left, right, point=0):
    try:
        return prove_identity(left, right, x, around=point).holds
    except UndecidedError:
        return None


@pytest.mark.parametrize(
    ("left", "right", "point"),
    [
        (jn(1, x), sin(x) / x**2 - cos(x) / x, 0),
        (yn(0, x), -cos(x) / x, 0),
        (jn(n + 1, x) * yn(n, x) - jn(n, x) * yn(n + 1, x), 1 / x**2, 0),
        (expint(2, x), exp(-x) - x * expint(1, x), 0),
        (sinc(2 * x), sinc(x) * cos(x), 0),
        (Si(x), Integral(sinc(y), (y, 0, x)), 0),
        (2 * Ci(x**2), -expint(1, I * x**2) - expint(1, -I * x**2), 0),
        (Ei(-(x**2)), -expint(1, x**2), 0),
        (2 * sin(pi * a) * besselk(a, x), pi * (besseli(-a, x) - besseli(a, x)), 0),
    ],
    ids=str,
)
def test_functions_are_known_by_their_records(left, right, point):
    assert verdict(left, right, point) is True
    assert verdict(left, right + (x - point) ** 3, point) is False


@pytest.mark.parametrize(
    ("left", "right", "holds"),
    [
        (sqrt(-1 - I * x**4), I * sqrt(1 + I * x**4), False),
        (sqrt(-1 - I * x**4), -I * sqrt(1 + I * x**4), True),
        (sqrt(-1 + I * x**40), I * sqrt(1 - I * x**40), True),
        (sqrt(-1 + I * x**5), I * sqrt(1 - I * x**5), False),
        (sqrt(-exp(I * x**6)), I * exp(I * x**6 / 2), False),
        (log(-1 - I * x**6), log(1 + I * x**6) - I * pi, True),
        (log(-1 - I * x**6), log(1 + I * x**6) + I * pi, False),
        (sqrt(x - 1), I * sqrt(1 - x), True),
        (sqrt(x - cos(x)), -I * sqrt(cos(x) - x), False),
        (log(-1 - sqrt(1 + x)), log(1 + sqrt(1 + x)) + I * pi, True),
        (acosh(x), I * (pi / 2 - asin(x)), True),
        (acosh(x - I * x**6), I * (pi / 2 - asin(x - I * x**6)), False),
        (log(R + I * x), log(R) + log(1 + I * x / R), False),
        (sqrt(R + I * x), sqrt(R) * sqrt(1 + I * x / R), False),
        (log(a + I * x), log(a) + log(1 + I * x / a), False),
        (log(POSITIVE + I * x), log(POSITIVE) + log(1 + I * x / POSITIVE), True),
        (Derivative(log(a + b * x), x), b / (a + b * x), True),
        ((1 + sqrt(a + b * x)) ** 2, 1 + a + b * x + 2 * sqrt(a + b * x), True),
        (log(R + x), log(R) + log(1 + x / R), True),
        (log(a + x), log(a) + log(1 + x / a), True),
        (sqrt(a * (1 + x)), sqrt(a) * sqrt(1 + x), True),
    ],
    ids=str,
)
def test_the_side_of_a_branch_cut(left, right, holds):
    assert verdict(left, right) is holds


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (polylog(2, 2 + I * x**6), polylog(2, 2) - Integral(log(1 - y) / y, (y, 2, 2 + I * x**6))),
        (asin(2 + I * x**6) + asin(-2 - I * x**6), x**9),
        ((x**a) ** b, x ** (a * b)),
    ],
    ids=str,
)
def test_a_claim_across_a_cut_is_not_proved(left, right):
    assert verdict(left, right) is not True


@pytest.mark.parametrize("w", ZEROS, ids=str)
def test_a_zero_in_disguise_chooses_no_side(w):
    assert verdict(sin(2 * x) + sign(w), 2 * sin(x) * cos(x)) is True
    assert verdict(asin(2 + I * w) * x, asin(2) * x) is True
    assert verdict(asin((2 - I * w).expand() + x), asin(2 + x)) is True
    assert verdict(sqrt(-1 - I * w * x), I) is True
    assert verdict(x ** (w + 1), x) is not False
