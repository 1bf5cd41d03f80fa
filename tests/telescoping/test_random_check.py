"""The second check of a large telescoper: what it catches, and where the exact one runs in its place."""

from dataclasses import replace

import pytest
from sympy import Sum, binomial, factorial, symbols

from sympy_ext_zeil import clear_cache, prove_identity, zeilberger
from sympy_ext_zeil.algebra.fraction import Frac
from sympy_ext_zeil.runtime import budget
from sympy_ext_zeil.telescoping import random_check, search

n, k = symbols("n k", integer=True)
a, x = symbols("a x")
LARGE = binomial(2 * n, 2 * k) ** 5


@pytest.fixture
def random_checks(monkeypatch):
    """The verdicts of the random checks that have run."""
    verdicts, check = [], random_check.holds_at_random
    monkeypatch.setattr(
        random_check, "holds_at_random", lambda *given: verdicts.append(check(*given)) or verdicts[-1]
    )
    clear_cache()
    yield verdicts
    clear_cache()


def with_coefficient(solution, change):
    *others, last = solution.multiples
    return solution._replace(multiples=[*others, Frac(change(last.numerator))])


def with_certificate(solution):
    first, *others = solution.columns
    return solution._replace(columns=[replace(first, g=first.g + 1), *others])


@pytest.mark.parametrize(
    "spoil",
    [
        lambda s: with_coefficient(s, lambda p: p + 1),
        lambda s: with_coefficient(s, lambda p: p + (2**62 - 57) * p.context().gen(1) ** 7),
        lambda s: with_coefficient(s, lambda p: p + 2**128),
        with_certificate,
    ],
    ids=["by one", "by a word-size prime", "by a power of two", "the certificate"],
)
def test_a_corrupted_result_is_caught(monkeypatch, random_checks, spoil):
    solve = search.solve

    def spoiled(system):
        outcome, solution = solve(system)
        return outcome, solution and spoil(solution)

    monkeypatch.setattr(search, "solve", spoiled)
    with pytest.raises(ArithmeticError, match="failed its check"):
        zeilberger(LARGE, n, k)
    assert random_checks == [False]


@pytest.mark.parametrize("method", ["zeilberger_linsys", "zeilberger"])
@pytest.mark.parametrize(
    "term",
    [
        binomial(n, k) ** 4,
        x**k * binomial(n, k) * binomial(a + 2 * k, k),
        1 / ((n + 2 * k + 1) * (k + 1)),
        (3 * k - n) * factorial(k - 2 * n + 5) / ((2 - 3 * k - n) * factorial(2 * k + n)),
    ],
    ids=str,
)
def test_it_agrees_with_the_exact_check(monkeypatch, random_checks, term, method):
    monkeypatch.setattr(search, "_LARGE", 0)
    assert zeilberger(term, n, k, method=method).verify()
    assert random_checks == [True]


def test_small_results_and_proofs_are_checked_exactly(monkeypatch, random_checks):
    exact, check = [], search.holds_by_columns
    monkeypatch.setattr(search, "holds_by_columns", lambda *given: exact.append(1) or check(*given))
    zeilberger(binomial(n, k) ** 3, n, k)
    assert (len(exact), random_checks) == (1, [])
    zeilberger(LARGE, n, k)
    assert (len(exact), random_checks) == (1, [True])
    with budget.proving():  # The remembered result does not count.
        zeilberger(LARGE, n, k)
    assert (len(exact), random_checks) == (2, [True])


def test_prove_identity_never_checks_at_random(monkeypatch, random_checks):
    monkeypatch.setattr(search, "_LARGE", 0)
    assert prove_identity(Sum(binomial(n, k) ** 2, (k, 0, n)), binomial(2 * n, n), n)
    assert random_checks == []
