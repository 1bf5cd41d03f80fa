"""explain gives the true reason for a sum that stays, and the log shows the way that a sum took."""

import logging

import pytest
from oracle import METHOD, added_up, j, k, m, n, total, x
from sympy import (
    Abs,
    Eq,
    Function,
    Integral,
    Limit,
    Product,
    S,
    Sum,
    Symbol,
    bell,
    binomial,
    exp,
    factorial,
    floor,
    harmonic,
    latex,
    legendre,
    oo,
    pretty,
    sin,
)

from sympy_ext_zeil import ZeilbergerError, explain, find_differential_equation, find_recurrence

ROW = (k, 0, n)
FRANEL = Sum(binomial(n, k) ** 3, ROW)


@pytest.mark.parametrize(
    "summand", [binomial(n, k) ** 3, factorial(k), binomial(n, k) * harmonic(k), harmonic(k) / (k + 1) ** 2]
)
def test_no_closed_form_comes_with_the_recurrence(summand):
    why = explain(Sum(summand, ROW))
    assert (why.reason, why.value) == ("no closed form", Sum(summand, ROW))
    assert why.recurrence.terms(9) == [added_up(summand, ROW, {n: S(size)}) for size in range(9)]
    assert str(why).endswith(str(why.recurrence))


def test_two_integers_have_no_one_recurrence():
    why = explain(Sum(binomial(n, k), (k, 0, m)) + 1)
    assert (why.problem, why.reason) == (Sum(binomial(n, k), (k, 0, m)), "no closed form")


def test_an_inner_sum_without_a_closed_form_proves_nothing_of_the_outer():
    # The sum of the squares of partial rows, which has a closed form in n + m.
    inner = Sum(binomial(n + m, j), (j, 0, k))
    why = explain(Sum(inner**2, (k, 0, n + m)))
    assert why.reason in ("evaluated", "undecided")


@pytest.mark.parametrize("factor", [floor(n / (k + 1)), sin(k**2), 1 / harmonic(k + 1)], ids=str)
def test_a_factor_outside_the_class_is_named(factor):
    why = explain(Sum(binomial(n, k) * factor, ROW))
    assert (why.reason, why.recurrence) == ("outside the class", None)
    assert str(factor) in why.detail


def test_a_limit_names_the_keyword_that_lifts_it():
    why = explain(FRANEL, max_order=1)
    assert (why.reason, why.value) == ("limit", FRANEL)
    assert "max_order" in why.detail
    assert explain(FRANEL, max_order=2).reason == "no closed form"


@pytest.mark.parametrize(
    "problem",
    [Sum(binomial(n, k), ROW), Sum(x**k, (k, 0, oo)), Integral(x**n * exp(-x), (x, 0, oo))],
    ids=str,
)
def test_a_value_is_that_of_doit(problem):
    why = explain(problem)
    assert (why.reason, why.value) == ("evaluated", problem.doit(method=METHOD))


def test_a_series_is_not_said_to_have_no_closed_form():
    assert explain(Sum(1 / (binomial(2 * k, k) ** 3 * (k**3 + 2)), (k, 0, oo))).reason != "no closed form"


@pytest.mark.parametrize("problem", [Sum(sin(k**2), ROW), Integral(x**x, (x, 0, m))], ids=str)
def test_the_factor_is_the_users_own(problem):
    why = explain(problem)
    assert why.reason == "outside the class"
    assert f"the factor {problem.function}\n" in why.detail
    assert "may exist" in why.detail
    assert "digits" in why.detail


def test_an_assumption_that_helps_is_named():
    scale = Symbol("c")
    why = explain(Sum(Abs(scale * k - scale), ROW))
    assert "declare" in why.detail
    assert "c with positive=True" in why.detail


def test_products_and_limits():
    assert explain(Product(1 + 1 / k, (k, 1, n))).value == n + 1
    assert "may exist" in explain(Product(1 + 1 / k**k, (k, 1, n))).detail
    assert explain(Limit(Sum(1 / binomial(n, k), ROW), n, oo)).value == 2
    assert explain(Limit(Sum(1 / k**k, (k, 1, n)), n, oo)).reason == "undecided"


def test_a_solve_that_returns_none():
    why = explain(find_recurrence(FRANEL, n))
    assert (why.reason, why.value) == ("no closed form", None)
    assert "There is none" in str(why)
    apery = Sum(Sum(binomial(n, k) ** 2 * binomial(n + k, k) ** 2, ROW) * x**n, (n, 0, oo))
    why = explain(find_differential_equation(apery, x))
    assert (why.reason, why.value) == ("undecided", None)
    assert "may exist" in str(why)


def test_equations_for_rsolve():
    f, g = Function("f"), Function("g")
    assert explain(f(n + 2) - (n**2 + 1) * f(n + 1) - f(n)).reason == "no closed form"
    assert explain(Eq(f(n + 1), 2 * f(n)), values=[1, 3]).reason == "no solution"
    assert "rational functions" in explain(Eq(f(n + 2), sin(n) * f(n))).detail
    assert explain([f(n + 1) - g(n), g(n + 1) - g(n)], values={f(0): 1, g(0): 1}).value[f(n)] == 1
    with pytest.raises(ZeilbergerError, match="unknown=f"):
        explain(f(n + 1) - f(n) - g(n + 1) + g(n))


def test_it_is_a_value():
    why = explain(FRANEL)
    assert len({why, explain(FRANEL), explain(FRANEL, max_order=1)}) == 2
    assert all("No closed form" in show(why) for show in (str, repr, pretty, latex))
    assert "too large" in str(explain(Sum(factorial(2000) * bell(k**2), ROW)))
    with pytest.raises(AttributeError):
        why.reason = "evaluated"


@pytest.mark.parametrize("bad", [n, FRANEL + Sum(k, ROW), "Sum(k, (k, 0, n))"], ids=str)
def test_bad_input(bad):
    with pytest.raises(ZeilbergerError):
        explain(bad)


@pytest.mark.parametrize(
    ("summand", "steps"),
    [
        (binomial(n, k) ** 3, ["creative telescoping", "recurrence of order 2", "fails", "ask SymPy"]),
        (
            (2 * k + 1) * legendre(k, x),
            ["legendre(k, x) is not hyper", "dimension 2", "telescoper has order 0", "has a closed form"],
        ),
        (Sum(binomial(n, j), (j, 0, k)) ** 2, ["general engine", "inner sum reduces", "has a closed form"]),
    ],
    ids=str,
)
def test_the_log_tells_the_steps_in_order(summand, steps, caplog):
    with caplog.at_level(logging.DEBUG, "sympy_ext_zeil"):
        total(summand, ROW)
    messages = iter(caplog.messages)
    assert all(any(step in message for message in messages) for step in steps)
    assert {record.levelno for record in caplog.records} == {logging.DEBUG}
