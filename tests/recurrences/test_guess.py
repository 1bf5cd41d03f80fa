"""Guessed recurrences are compared with published ones, and with terms that the guess has not seen."""

import pickle
from fractions import Fraction
from math import comb, isqrt

import pytest
import sympy as sp

from sympy_ext_zeil import ZeilbergerError, find_recurrence, guess_recurrence

n, x = sp.symbols("n x")
CATALAN = [comb(2 * i, i) // (i + 1) for i in range(40)]


def test_the_recurrence_of_apery():
    terms = [sum(comb(i, k) ** 2 * comb(i + k, k) ** 2 for k in range(i + 1)) for i in range(17)]
    expected = ((n + 1) ** 3, -((2 * n + 3) * (17 * n**2 + 51 * n + 39)), (n + 2) ** 3)
    assert guess_recurrence(terms, n).coefficients == expected
    assert guess_recurrence(terms[:14], n) is None


@pytest.mark.parametrize(
    ("term", "count", "start", "order"),
    [
        pytest.param(lambda i: sum(Fraction(1, k) for k in range(1, i + 1)), 14, 1, 2, id="rationals"),
        pytest.param(lambda i: sp.legendre(i, x), 14, 0, 2, id="polynomials"),
        pytest.param(lambda i: Fraction(2) ** i + i, 12, -3, 3, id="negative start"),
        pytest.param(lambda i: i - 15, 12, 0, 2, id="a zero past the terms"),
        pytest.param(lambda i: i - 5, 14, 0, 1, id="a zero among the terms"),
        pytest.param(lambda i: sum(comb(i, k) ** 10 for k in range(i + 1)), 300, 0, 5, id="tenth powers"),
        pytest.param(lambda i: sp.prime(1 + i % 9), 200, 0, 9, id="many terms and a high order"),
    ],
)
def test_later_terms_are_predicted(term, count, start, order):
    guess = guess_recurrence(map(term, range(start, start + count)), n, start)
    assert guess.order <= order
    assert all(sp.expand(guess.term(i) - term(i)) == 0 for i in range(start + count, start + count + 9))


@pytest.mark.parametrize("terms", [[], [1], list(sp.primerange(200)), [isqrt(i) for i in range(35)]])
def test_no_fit_without_a_rule(terms):
    assert guess_recurrence(terms, n) is None


@pytest.mark.parametrize("wrong", [[7], [22], [5, 20]], ids=str)
def test_wrong_terms_are_named_and_kept(wrong):
    terms = [term + (i in wrong) for i, term in enumerate(CATALAN[:30])]
    with pytest.warns(UserWarning, match=rf"S\({wrong[-1]}\) = {CATALAN[wrong[-1]]}"):
        guess = guess_recurrence(terms, n)
    assert (guess.coefficients[1], guess.terms(40)) == (n + 2, terms + CATALAN[30:])


@pytest.mark.filterwarnings("error")
def test_an_exception_at_either_end():
    late = guess_recurrence([7, *CATALAN[1:20]], n)
    assert (late.start, late.terms(40)) == (1, [7, *CATALAN[1:]])
    assert guess_recurrence([*CATALAN[:20], 7], n) is None


def test_a_guess_stays_one():
    guess, proved = guess_recurrence(CATALAN, n), find_recurrence(2**n, n)
    function = guess.differential_equation(x)
    derived = [guess, proved + guess, 2 * guess, guess**2, guess.minimal(), function, function.diff()]
    for result in [*derived, proved.differential_equation(x) + function, function.recurrence(n)]:
        copy = pickle.loads(pickle.dumps(result))
        assert copy.is_guess
        assert all("Guessed" in text for text in (str(copy), sp.latex(copy), sp.pretty(copy)))
    assert not proved.is_guess
    assert "Guessed" not in str(proved)


@pytest.mark.parametrize(
    ("terms", "message"),
    [("123", "a list"), ({0: 1}, "a list"), ([1, 0.5], "exact"), ([1, n], "free of n"), ([sp.oo], "finite")],
)
def test_bad_terms(terms, message):
    with pytest.raises(ZeilbergerError, match=message):
        guess_recurrence(terms, n)
