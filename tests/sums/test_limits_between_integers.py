"""A sum runs from its lower limit in unit steps, for as long as the index is at most its upper limit."""

import pytest
from oracle import derived, j, k, left_open, m, n, same, x
from sympy import Rational, S, Symbol, binomial, fibonacci, floor, harmonic, log, pi, sqrt

from sympy_ext_zeil import sum_recurrence


def stepped(summand, lower, upper):
    total, index = S.Zero, S(lower)
    while index <= upper:
        total, index = total + summand.subs(k, index), index + 1
    return total


@pytest.mark.parametrize(
    ("summand", "lower", "upper"),
    [
        (2**k, 0, n / 2),
        (binomial(n, k), 0, n / 2),
        (harmonic(k), 1, (2 * n + 1) / 3),
        (k, 1, sqrt(n)),
        (k, 1, n / (m + 1)),
        (k, n / 2, n),
        (k**2, x, x + n / 2),
        (k, S.Half, n),
        (k * n, 1, pi),
        (2**k, 0, 2.5),
        (1 / 2**k, 0, log(16) / log(2) - S.Half),
    ],
    ids=str,
)
def test_the_terms_up_to_the_limit(summand, lower, upper):
    answer = derived(summand, (k, lower, upper))
    for point in ({n: i, m: 2, x: Rational(2, 7)} for i in range(8)):
        assert same(answer.subs(point), stepped(*(S(part).subs(point) for part in (summand, lower, upper))))


def test_an_inner_limit():
    assert derived(j, (j, 0, k / 2), (k, 0, n)).subs(n, 5) == 0 + 0 + 1 + 1 + 3 + 3


@pytest.mark.parametrize("upper", [n**2 / 2 + n / 2, fibonacci(n), 2 ** Symbol("p")], ids=str)
def test_a_whole_limit_is_not_rounded(upper):
    assert not derived(k, (k, 1, upper)).has(floor)


def test_without_a_formula_the_limit_stays_as_written():
    left_open(k**k, (k, 1, n / 2))


def test_the_recurrence_has_the_same_terms():
    assert sum_recurrence(binomial(n, k), (k, 0, n / 2), n).terms(6) == [1, 1, 3, 4, 11, 16]
