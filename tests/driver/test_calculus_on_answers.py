"""Answers with branches in SymPy's limit, series, diff, simplify and lambdify."""

import pickle

import pytest
from oracle import derived, k, m, n, x
from sympy import (
    Eq,
    KroneckerDelta,
    Limit,
    O,
    Piecewise,
    S,
    Sum,
    Symbol,
    binomial,
    cos,
    exp,
    harmonic,
    lambdify,
    latex,
    limit,
    oo,
    series,
    simplify,
    srepr,
)

p = Symbol("p")


@pytest.mark.parametrize(
    ("summand", "expression", "value"),
    [
        (1 / (k * (k + 1)), lambda total: total, 1),
        (1 / (k * (k + 1)), lambda total: p * (1 - total), 1),
        (1 / (k * (k + 1)), lambda total: total**p, exp(-1)),
        (binomial(p, k), lambda total: total / 2**p, 1),
        (KroneckerDelta(k, 3) * k, lambda total: total, 3),
    ],
)
def test_limits_as_the_range_grows(summand, expression, value):
    assert limit(expression(derived(summand, (k, 1, p))), p, oo) == value


def test_branches_that_take_turns_must_agree():
    assert limit(derived(k % 2, (k, 0, n)) / n, n, oo) == S.Half
    assert isinstance(limit(derived((-1) ** (k * (k + 1) / 2), (k, 0, n)), n, oo), Limit)


def test_limits_in_a_parameter():
    assert limit(derived(cos(k * x), (k, 0, n)), x, 0) == n + 1
    assert limit(derived(x**k, (k, 0, oo)) * (1 - x), x, 1, "-") == 1
    assert limit(derived(x**k / k, (k, 1, oo)) / x, x, 0, "+-") == 1
    row = limit(derived(binomial(p, k) * x**k, (k, 0, p)), x, 1)
    assert row.subs(p, 3) == 8
    assert row.subs(p, -3).has(Sum)


def test_series():
    assert series(derived(x**k / k, (k, 1, oo)), x, 0, 3) == x + x**2 / 2 + O(x**3)
    assert series(derived(binomial(p, k) * x**k, (k, 0, p)), x, 0, 2).subs(p, 3) == 1 + 3 * x + O(x**2)
    assert series(derived(1 / (k * (k + 1)), (k, 1, p)), p, oo, 2) == 1 - 1 / p + O(p**-2, (p, oo))


@pytest.mark.parametrize("summand", [x**k, k * x**k, x**k * m], ids=str)
@pytest.mark.parametrize("order", [1, 2])
def test_derivatives_at_the_point_that_has_a_branch(summand, order):
    found = derived(summand, (k, 0, n)).diff(x, order).subs(n, 4)
    expected = sum(summand.subs(k, i) for i in range(5)).diff(x, order)
    assert [found.subs(x, at).expand() for at in (1, 2)] == [expected.subs(x, at) for at in (1, 2)]


def test_a_derivative_that_is_not_found_is_undefined():
    assert derived(cos(k * x), (k, 0, n)).diff(x, 2).subs({n: 2, x: 0}) is S.NaN


def test_otherwise_an_answer_is_a_piecewise_like_any_other():
    answer = derived(x**k, (k, 0, n))
    plain = Piecewise((n + 1, Eq(x, 1)), ((x ** (n + 1) - 1) / (x - 1), True))
    assert answer == plain
    assert plain == answer
    assert {answer} == {plain}
    assert [show(answer) for show in (str, srepr, latex)] == [show(plain) for show in (str, srepr, latex)]
    assert pickle.loads(pickle.dumps(answer)).diff(x).subs({x: 1, n: 3}) == 6
    assert [simplify(answer).subs({n: 3, x: at}) for at in (1, 2)] == [4, 15]
    assert [lambdify((n, x), answer, "math")(3, at) for at in (1, 2)] == [4, 15]


@pytest.mark.parametrize("upper", [5, n, oo], ids=str)
def test_a_zero_does_not_cancel_the_pole_of_a_harmonic_number(upper):
    assert derived(harmonic(k) * KroneckerDelta(k, 2), (k, -oo, upper)) is S.NaN
