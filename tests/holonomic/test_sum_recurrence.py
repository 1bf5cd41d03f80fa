import pytest
from oracle import GENERIC, a, added_up, k, m, n, recurrence_mistakes, x
from sympy import Piecewise, S, binomial, cos, factorial, floor, oo, rf

from sympy_ext_zeil import NotHypergeometricError, UndecidedError, ZeilbergerError, sum_recurrence

ROW = (k, 0, n)


@pytest.mark.parametrize("method", ["zeilberger_linsys", "zeilberger"])
@pytest.mark.parametrize(
    ("summand", "limits", "order"),
    [
        (k * factorial(k), ROW, 0),
        (binomial(n, k) ** 3, (k, -oo, oo), 2),
        (binomial(3 * n, k), ROW, 1),
        (1 / binomial(n, k), ROW, 1),
        (binomial(n, k) / (n - k + 1), ROW, 1),
        (binomial(n, k), (k, 3, n - 3), 1),
        (binomial(n, k), (k, 0, floor(n / 3)), 1),
        (binomial(n - 2 * k, k), ROW, 3),
        (binomial(n, k) * binomial(k, 7) * (-1) ** k, ROW, 0),
        (binomial(n, k) * (2 * k - 5), ROW, 1),
        (binomial(n, k) * (2**k + binomial(n, k) ** 2), ROW, 3),
        (binomial(n, k) * cos(k * x), ROW, 2),
        (rf(-n, k) * x**k / (rf(a, k) * factorial(k)), ROW, 2),
        (Piecewise((binomial(n, k), 2 * k < n), (0, True)), ROW, 1),
        (binomial(n, k) / (k + n - 3), ROW, 2),
    ],
    ids=str,
)
def test_the_recurrence_and_its_initial_values_are_the_sums(summand, limits, order, method):
    recurrence = sum_recurrence(summand, limits, n, method=method)
    assert recurrence.order == order
    assert recurrence_mistakes(recurrence, summand, limits, GENERIC, 14) == []


def test_aperys_recurrence():
    recurrence = sum_recurrence(binomial(n, k) ** 2 * binomial(n + k, k) ** 2, ROW, n)
    published = ((n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3)
    assert [A.expand() for A in recurrence.coefficients] == [A.expand() for A in published]
    assert (recurrence.rhs, recurrence.start, recurrence.initial_values) == (0, 0, {0: 1, 1: 5})


def test_the_start_is_as_low_as_the_values_allow():
    assert sum_recurrence(binomial(n, 2 * k), ROW, n).start == 1
    assert sum_recurrence(binomial(n, k), (k, 3, n - 3), n).start == 0


def test_a_root_of_the_leading_coefficient_gets_an_initial_value():
    summand = binomial(n, k) * binomial(k, 5)
    recurrence = sum_recurrence(summand, ROW, n)
    assert recurrence.initial_values[5] == 1
    assert recurrence.terms(9) == [added_up(summand, ROW, {n: S(i)}) for i in range(9)]


@pytest.mark.parametrize(
    "summand", [binomial(n, k) * binomial(k, m), binomial(k + m, m) * binomial(n, k)], ids=str
)
def test_an_integer_parameter_may_take_any_value(summand):
    recurrence = sum_recurrence(summand, ROW, n)
    for value in range(4):
        assert recurrence_mistakes(recurrence, summand, ROW, {m: S(value)}, 8) == []


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((k**k, ROW, n), NotHypergeometricError, r"k\*\*k"),
        ((1 / (k - 2), ROW, n), UndecidedError, "pole"),
        ((1 / factorial(k + n), (k, 0, oo), n), UndecidedError, "terminate"),
        ((binomial(n, k), (k, 0, n * m), n), UndecidedError, "limits"),
        ((binomial(k - m, m), ROW, n), UndecidedError, "not continuous"),
        ((binomial(n, k), ROW, k), ZeilbergerError, "must differ"),
        ((binomial(n, k), (k + 1, 0, n), n), ZeilbergerError, "symbol"),
        ((binomial(n, k), (k, n), n), ZeilbergerError, "limits must be"),
        (("binomial(n, k)", ROW, n), ZeilbergerError, "string"),
        ((binomial(n, k), (k, 0, "n"), n), ZeilbergerError, "string"),
    ],
)
def test_errors_name_their_cause(arguments, error, words):
    with pytest.raises(error, match=words):
        sum_recurrence(*arguments)


@pytest.mark.parametrize(
    "summand",
    [
        rf(-n / 2, k) * rf((1 - n) / 2, k) / (rf(a, k) * factorial(k)),
        rf(-n / 3, k) * rf((1 - n) / 3, k) * rf((2 - n) / 3, k) * x**k / factorial(k) ** 3,
        binomial(n, k) / (factorial(n / 2 + k) * factorial((n + 1) / 2 + k)),
    ],
    ids=str,
)
def test_fractional_slopes_that_make_a_whole_one(summand):
    assert recurrence_mistakes(sum_recurrence(summand, ROW, n), summand, ROW, GENERIC, 10) == []
