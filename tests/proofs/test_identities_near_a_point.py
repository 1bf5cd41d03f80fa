"""Classical identities, and claims that fail late or on one side only."""

import pickle

import pytest
from oracle import a, b, c, k, n, x, y
from sympy import (
    Integral,
    S,
    Sum,
    Symbol,
    asin,
    atan,
    besselj,
    binomial,
    cos,
    exp,
    factorial,
    hyper,
    log,
    oo,
    pi,
    sin,
    sqrt,
    tan,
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
