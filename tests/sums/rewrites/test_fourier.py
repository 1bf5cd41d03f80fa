"""Sums over roots of unity whose order or exponent is a symbol."""

import itertools

import pytest
from oracle import added_up, closed, derived, grid, k, left_open, m, n, r, x
from sympy import Eq, I, Mod, Piecewise, S, Sum, Symbol, binomial, cos, exp, fibonacci, pi, sin

size = Symbol("size", integer=True, positive=True)
plain = Symbol("plain")
PERIOD = (k, 0, size - 1)
angle = 2 * pi * k / size


def points(summand, limits):
    ranges = {size: (1, 2, 3, 6), plain: (-2, 0, 3), n: (0, 1, 4), m: (0, 1, 3, 4), r: (0, 1)}
    symbols = [symbol for symbol in ranges if symbol in Sum(summand, limits).free_symbols]
    return [dict(zip(symbols, map(S, values))) for values in itertools.product(*map(ranges.get, symbols))]


@pytest.mark.parametrize(
    ("summand", "limits", "textbook"),
    [
        (exp(I * angle * (m - r)), PERIOD, Piecewise((size, Eq(Mod(m - r, size), 0)), (0, True))),
        (cos(angle * m), PERIOD, Piecewise((size, Eq(Mod(m, size), 0)), (0, True))),
        (exp(I * pi * k * m / 4), (k, 0, 7), Piecewise((8, Eq(Mod(m, 8), 0)), (0, True))),
        (sin(angle / 2), PERIOD, cos(pi / (2 * size)) / sin(pi / (2 * size))),
    ],
    ids=str,
)
def test_textbook_forms(summand, limits, textbook):
    assert closed(summand, limits, points(summand, limits)) == textbook


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (exp(I * angle * (m - 1)), (k, 1, size)),
        (sin(angle * m) * sin(angle * r), PERIOD),
        (cos(angle * m) * exp(-I * angle * r), PERIOD),
        (sin(pi * k * m / (n + 1)) * sin(pi * k * r / (n + 1)), (k, 1, n)),
        (cos(pi * (2 * k + 1) * m / (2 * size)) ** 2, PERIOD),
        (exp(2 * pi * I * k * (m - 1) / 3), (k, 0, n)),
        (exp(2 * pi * I * k * m / plain), (k, 0, plain - 1)),
        (k * binomial(n, k) * cos(angle * m), (k, 0, n)),
        (k * exp(2 * pi * I * k * m / n), (k, 0, n - 1)),
        (x**k * exp(-I * angle * m), PERIOD),
        (fibonacci(k) * exp(I * angle * m), PERIOD),
        (cos(k * m), (k, 0, n)),
    ],
    ids=str,
)
def test_closed(summand, limits):
    closed(summand, limits, points(summand, limits))


@pytest.mark.parametrize("weight", [I**k, Mod(k, 3)], ids=str)
def test_no_formula_where_other_roots_of_unity_matter(weight):
    left_open(weight * exp(I * angle * r), PERIOD)


@pytest.mark.parametrize(
    "summand",
    [
        x**k * exp(2 * pi * I * k * m / 3),
        x**k * cos(pi * k * m / 2),
        k * x**k * sin(pi * k * m / 2),
        x**k * (-1) ** (k * m),
        r**k * exp(2 * pi * I * k * m / 3),
    ],
    ids=str,
)
def test_a_parameter_may_cancel_a_root_of_unity(summand):
    places = grid(n=(2, 3), m=range(4), r=(1,), x=(1, -1, I, exp(2 * pi * I / 3), 2))
    answer = closed(summand, (k, 0, n), places)
    assert answer.subs({x: 1, r: 1, n: 2}).subs(m, 0) == added_up(summand, (k, 0, 2), {x: 1, r: 1, m: 0})


def test_a_frequency_with_a_pole():
    assert derived(exp(2 * pi * I * k / n), (k, 0, n)).subs(n, 0).has(Sum, S.NaN)


def test_the_bare_formula_keeps_the_multiples_of_the_period():
    assert derived(cos(angle * m), PERIOD, conds="none").subs({size: 50, m: 100}) == 50
