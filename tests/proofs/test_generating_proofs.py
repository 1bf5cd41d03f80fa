"""Proofs by generating functions, sides that are recurrences, and the boundary terms in a printed proof."""

import pickle

import pytest
from oracle import k, m, n, x, y
from sympy import E, S, Sum, Symbol, bell, bernoulli, euler, factorial, oo, zeta
from sympy import binomial as C

from sympy_ext_zeil import (
    ZeilbergerError,
    find_recurrence,
    guess_recurrence,
    prove_identity,
    stirling1,
    stirling2,
)

ROW = (k, 0, n)


@pytest.mark.parametrize(
    ("lhs", "rhs"),
    [
        (Sum(C(n, k) * bell(k), ROW), bell(n + 1)),
        (Sum(C(n, k) * euler(k, x), ROW) + euler(n, x), 2 * x**n),
        (Sum(C(n, k) * stirling2(k, m), ROW), stirling2(n + 1, m + 1)),
        (Sum(k * stirling2(m + k, k), ROW), stirling2(m + n + 1, n)),
        (Sum(C(n, k) * x * (x + k) ** (k - 1) * (y + n - k) ** (n - k), ROW), (x + y + n) ** n),
        (Sum(k**n / factorial(k), (k, 0, oo)), E * bell(n)),
        (bernoulli(n, 2 * x), 2 ** (n - 1) * (bernoulli(n, x) + bernoulli(n, x + S.Half))),
    ],
)
def test_a_true_identity_is_proved_and_a_changed_one_refuted(lhs, rhs):
    assert prove_identity(lhs, rhs, n).holds
    assert prove_identity(lhs, rhs + C(n, 3), n).counterexample == 3


def test_neither_side_needs_a_closed_form():
    ordered = factorial(k) * stirling2(n, k)
    lhs, rhs = 3 * Sum(2**k * ordered, ROW), 2 * Sum((-1) ** (n - k) * 3**k * ordered, ROW)
    assert prove_identity(lhs, rhs, n).counterexample == 0
    proof = prove_identity(lhs, rhs, n, start=1)
    assert proof.holds
    assert "The two functions differ only by 1" in str(proof)
    assert str(pickle.loads(pickle.dumps(proof))) == str(proof)


def test_the_small_cases_count():
    euler_sum = Sum(zeta(2 * k) * zeta(2 * n - 2 * k), (k, 1, n - 1))
    assert prove_identity(euler_sum, (n + S.Half) * zeta(2 * n), n, start=1).counterexample == 1
    assert prove_identity(euler_sum, (n + S.Half) * zeta(2 * n), n, start=2).holds
    assert prove_identity(bernoulli(n), bernoulli(n, 0), n).counterexample == 1
    assert (
        prove_identity(stirling1(n + 1, m + 1), stirling1(n, m) + n * stirling1(n, m + 1), n).counterexample
        == 1
    )


def test_a_guess_is_proved_or_refuted():
    squares = Sum(C(n, k) ** 2, ROW)
    proof = prove_identity(squares, guess_recurrence([C(2 * i, i) for i in range(12)], n), n)
    assert proof.holds
    assert "The sequence S(n) is defined by" in str(proof)
    assert pickle.loads(pickle.dumps(proof)) == proof
    powers = guess_recurrence([2**i for i in range(12)], n)
    assert prove_identity(powers, 2**n + C(n, 30), n).counterexample == 30
    assert prove_identity(powers, find_recurrence(squares, n), n).counterexample == 2
    assert prove_identity(find_recurrence((x + m) ** n, n), Sum(C(n, k) * x**k * m ** (n - k), ROW), n).holds


def test_a_recurrence_must_fit():
    late = find_recurrence(1 / n, n, start=1)
    assert prove_identity(late, 1 / n, n, start=1).holds
    with pytest.raises(ZeilbergerError, match="from start=1 on"):
        prove_identity(late, 1 / n, n)
    with pytest.raises(ZeilbergerError, match="is a recurrence in n"):
        prove_identity(late, 1, Symbol("p"), start=1)


def test_the_boundary_terms_are_shown():
    text = str(prove_identity(Sum(C(n, k) / (k + 1), ROW), (2 ** (n + 1) - 1) / (n + 1), n))
    assert "Summing over k from 0 to n - 1 leaves G(n, n) - G(n, 0)" in text
    assert "G(n, n) = -n - 1 and G(n, 0) = -1" in text
    assert "add n + 1 to the left side" in text
