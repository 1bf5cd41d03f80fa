"""Series that do not terminate, against their first terms and textbook values."""

import mpmath
import pytest
from oracle import GENERIC, a, is_undefined, j, k, m, n, total, x
from sympy import (
    Abs,
    Add,
    Catalan,
    E,
    I,
    Rational,
    S,
    Sum,
    Symbol,
    binomial,
    erf,
    exp,
    factorial,
    ff,
    harmonic,
    lambdify,
    log,
    oo,
    pi,
    sqrt,
)

plain = Symbol("plain")


def first_terms(summand, lower, count=250):
    return Add(*(summand.subs(k, i) for i in range(lower, lower + count)))


@pytest.mark.parametrize(
    ("summand", "limits", "textbook"),
    [
        (binomial(k, n) / 2**k, (k, 0, oo), 2),
        (1 / factorial(k - n), (k, 0, oo), E),
        (ff(k, n) * x**k / factorial(k), (k, 0, oo), x**n * exp(x)),
        (x**k / factorial(k), (k, -oo, oo), exp(x)),
        (1 / ((k + a) * (k + a + 1)), (k, 0, oo), 1 / a),
        (1 / (k * (k + 1)), (k, n, oo), 1 / n),
    ],
    ids=str,
)
def test_textbook_values(summand, limits, textbook):
    assert total(summand, limits) == textbook


@pytest.mark.parametrize(
    ("summand", "lower", "symbol", "values"),
    [
        (binomial(k, plain) / 2**k, S.Zero, plain, (0, 1, 2, 7)),
        (1 / factorial(2 * k - n), S.Zero, n, (0, 1, 2, 41)),
        (k / factorial(k + 1), j, j, (-9, -2, -1, 0, 3)),
        (Abs(k - 80) / 2**k, S.Zero, n, (0,)),
    ],
    ids=str,
)
def test_first_terms_that_are_unlike_the_rest(summand, lower, symbol, values):
    answer = total(summand, (k, lower, oo))
    for value in values:
        found = answer.subs(symbol, value)
        assert not found.has(Sum)
        assert (
            abs(found - first_terms(summand.subs(symbol, value), lower.subs(symbol, value))).evalf() < 1e-20
        )


@pytest.mark.parametrize(("symbol", "pole"), [(j, 0), (plain, 0), (n, 100)], ids=str)
def test_a_series_is_not_summed_across_its_poles(symbol, pole):
    answer = total(1 / ((k - pole) * (k - pole + 1)), (k, symbol, oo))
    assert all(is_undefined(answer.subs(symbol, pole - i)) for i in (0, 1, 2, 70))
    assert [answer.subs(symbol, pole + i) for i in (1, 5)] == [1, Rational(1, 5)]


def test_a_series_keeps_its_value_before_a_pole_moves_in():
    answer = total(1 / ((k - n) * (k - n + 1)), (k, 100, oo))
    assert answer.subs(n, 90) == Rational(1, 10)
    assert is_undefined(answer.subs(n, 120))


def test_a_tail_that_begins_far_out():
    found = total(1 / factorial(k - 20), (k, n, oo)).subs(n, 20)
    assert found.expand() == E


@pytest.mark.parametrize("index", [k, plain], ids=str)
def test_a_power_series_keeps_its_value_where_it_does_not_terminate(index):
    answer = total(binomial(j, index) * x**index, (index, 0, oo))
    assert answer.subs({j: 3, x: 5}) == 6**3
    assert answer.subs({j: -2, x: S.Half}) == Rational(4, 9)
    assert answer.subs({j: -2, x: 5}).has(Sum)


def test_a_poisson_tail_is_right_at_its_edge():
    answer = total(2**k / factorial(k), (k, n, oo))
    assert [answer.subs(n, i).expand() for i in range(3)] == [exp(2), exp(2) - 1, exp(2) - 3]


def test_reversed_infinite_limits_have_the_sign_that_sympy_gives_them():
    assert total(2**-k, (k, oo, 0)) == Sum(2**-k, (k, oo, 0)).doit()
    assert total(2**-k, (k, oo, n)).subs(n, 2) == Sum(2**-k, (k, oo, n)).doit().subs(n, 2)
    assert total(1 / factorial(k - n), (k, oo, -1)) == E


@pytest.mark.parametrize(
    ("summand", "lower", "at", "value"),
    [
        ((k - 7) / ((k + 1) * (k + 2) * (k + 3)), n, 7, Rational(1, 18)),
        ((n - 7) ** k / factorial(k + 1), 0, 7, 1),
        (binomial(-n, k) / 3**k, 0, 0, 1),
    ],
    ids=str,
)
def test_an_integer_at_which_the_formula_of_a_series_does_not_apply(summand, lower, at, value):
    assert total(summand, (k, lower, oo)).subs(n, at) == value


@pytest.mark.parametrize(
    ("summand", "lower", "published"),
    [
        (1 / ((3 * k + 1) * (3 * k + 2)), 0, pi / sqrt(27)),
        (1 / ((4 * k + 1) * (4 * k + 3)), 0, pi / 8),
        (1 / (k * (2 * k + 1)), 1, 2 - 2 * log(2)),
        (1 / (4 * k**2 - 1) ** 2, 1, pi**2 / 16 - S.Half),
        ((-1) ** k / (3 * k + 1), 0, log(2) / 3 + pi / sqrt(27)),
        ((-1) ** k / (2 * k + 1) ** 2, 0, Catalan),
        ((-1) ** k / (2 * k + 1) ** 3, 0, pi**3 / 32),
        (1 / (k * (k + m + 1)), 1, harmonic(m + 1) / (m + 1)),
    ],
    ids=str,
)
def test_rational_series(summand, lower, published):
    assert total(summand, (k, lower, oo)) == published


@pytest.mark.parametrize(
    "summand",
    [1 / ((k + a) * (k + x)), 1 / ((k + I) * (k - I) * (k + 1)), 1 / ((k * x + 2) ** 2 * (k - S(7) / 2))],
    ids=str,
)
def test_rational_series_with_parameters_and_other_poles(summand):
    value = total(summand, (k, 0, oo)).subs(GENERIC)
    expected = mpmath.nsum(lambdify(k, summand.subs(GENERIC), "mpmath"), [0, mpmath.inf])
    assert abs(complex(value) - expected) < 1e-10


def test_a_series_in_exponentials():
    t = Symbol("t", positive=True)
    assert total(exp(-t * (k + S.Half)), (k, 0, oo)) == exp(t / 2) / (exp(t) - 1)
    assert total(exp(a * k) * x**k / factorial(k), (k, 0, oo)) == exp(x * exp(a))
    assert total(exp(-a * k), (k, 0, oo)).subs(a, -1).has(Sum)


def test_rational_series_with_two_sides_floats_and_far_poles():
    assert total(1 / ((4 * k + 1) * (4 * k + 3)), (k, -oo, oo)) == pi / 4
    for summand, lower in [(1 / ((k + 0.5) * (3 * k + 1)), 0), (1 / ((k + 200) * (2 * k + 1)), 1)]:
        expected = mpmath.nsum(lambdify(k, summand, "mpmath"), [lower, mpmath.inf], method="euler-maclaurin")
        assert abs(float(total(summand, (k, lower, oo))) - expected) < 1e-10


def test_no_formula_fails_where_two_poles_meet():
    assert not total(1 / ((k + 2**n) * (k + 64)), (k, 0, oo)).subs(n, 6).has(S.NaN)


def test_a_series_outside_every_class_stays_a_sum():
    series = Sum(erf(4.0 * k + 1.5) - erf(4.0 * k - 1.5), (k, -oo, oo))
    assert total(series.function, *series.limits) == series
