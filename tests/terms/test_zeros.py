"""Zero tests are right in both directions, or say that they cannot tell."""

import pytest
from sympy import (
    Function,
    Heaviside,
    I,
    Piecewise,
    Rational,
    Symbol,
    arg,
    asin,
    atan,
    binomial,
    ceiling,
    cos,
    exp,
    factorial,
    floor,
    gamma,
    log,
    pi,
    rf,
    sign,
    sin,
    sqrt,
    symbols,
)

from sympy_ext_zeil.recurrences.axis import integer_zeros
from sympy_ext_zeil.runtime.errors import UndecidedError
from sympy_ext_zeil.terms.constants import Field
from sympy_ext_zeil.terms.zeros import is_zero

n, x, y = symbols("n x y")
f = Function("f")
half = Rational(1, 2)

ZEROS = [
    (x + y) ** 2 - x**2 - 2 * x * y - y**2,
    binomial(x + 3, x) - (x + 1) * (x + 2) * (x + 3) / 6,
    binomial(x + y, x) - factorial(x + y) / (x * gamma(x) * factorial(y)),
    rf(x, y + 1) - (x + y) * rf(x, y),
    gamma(Rational(-2, 3)) + 3 * gamma(Rational(1, 3)) / 2,
    gamma(x) * gamma(x + half) - 2 ** (1 - 2 * x) * sqrt(pi) * gamma(2 * x),
    (sqrt(2) + sqrt(3)) ** 2 - 5 - 2 * sqrt(6),
    x * sqrt(3 + 2 * sqrt(2)) - x - x * sqrt(2),
    (x + sqrt(x**2 - 1)) * (x - sqrt(x**2 - 1)) - 1,
    cos(3 * x) - 4 * cos(x) ** 3 + 3 * cos(x),
    exp(I * x) - cos(x) - I * sin(x),
    cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - half,
    log(6) - log(2) - log(3),
    f((x + 1) ** 2) - f(x**2 + 2 * x + 1),
]


@pytest.mark.parametrize("zero", ZEROS, ids=str)
def test_zeros_and_their_near_misses(zero):
    assert is_zero(zero)
    assert not is_zero(zero + Rational(1, 10**80))


@pytest.mark.parametrize(
    "value", [sqrt(x**2) - x, f(x) - f(y), f(x) - Function("g")(x), sin(pi * x)], ids=str
)
def test_values_that_are_zero_only_somewhere(value):
    assert not is_zero(value)


def test_sample_points_respect_assumptions():
    t = Symbol("t", negative=True)
    assert not is_zero(atan(t) + atan(1 / t) - pi / 2)
    with pytest.raises(UndecidedError):
        is_zero(atan(t) + atan(1 / t) + pi / 2)


def test_an_unproved_zero_is_undecided():
    with pytest.raises(UndecidedError, match="cannot decide"):
        is_zero(4 * atan(Rational(1, 5)) - atan(Rational(1, 239)) - pi / 4)


@pytest.mark.parametrize(
    ("poly", "roots"),
    [
        ((n - 3) * (n - x) * (n + 1), [3]),
        ((n - 10**12) ** 2 * (n - pi) * (n - 4), [4, 10**12]),
        ((n - 7 * sin(x) ** 2 - 7 * cos(x) ** 2) * (n - I), [7]),
        ((sin(1) ** 2 + cos(1) ** 2 - 1) * n**2 + n - 2, [2]),
        (n - 5 - exp(-300), []),
        ((n - 5) * (n * exp(-300) - 1), [5]),
    ],
    ids=str,
)
def test_integer_zeros(poly, roots):
    field = Field([n], [poly])
    assert integer_zeros(field, field.read(poly).numerator, 0) == roots


w = log(6) - log(2) - log(3)


@pytest.mark.parametrize(
    "zero",
    [
        sign(w),
        sign(-w * x),
        floor(w) + floor(-w),
        ceiling(w),
        Heaviside(w) - half,
        asin(2 + I * w) - asin(2),
        asin(2 - I * w) - asin(2),
        arg(-1 - I * w) - pi,
        sqrt(-4 + I * w) + sqrt(-4 - I * w) - 4 * I,
        log(-2 + I * w * x) - log(-2 - I * w * x),
        Piecewise((1, w > 0), (2, w < 0), (0, True)),
    ],
    ids=str,
)
def test_a_zero_in_disguise_chooses_no_side(zero):
    try:
        verdict = is_zero(zero)
    except UndecidedError:
        verdict = None
    assert verdict is not False


def test_a_value_that_is_zero_at_small_integers():
    m = Symbol("m", integer=True, nonnegative=True)
    assert not is_zero(floor(m / 9))
