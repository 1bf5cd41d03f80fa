"""Identities that divide by Fibonacci and Lucas numbers, beside their sides added up."""

import pickle

import pytest
from sympy import Sum, binomial, harmonic, symbols
from sympy import fibonacci as F
from sympy import lucas as L

from sympy_ext_zeil import UndecidedError, prove_identity

n, k = symbols("n k", integer=True)
x = symbols("x")

IDENTITIES = [
    (F(2 * n) / F(n), L(n), 1),
    (F(3 * n) / F(n), L(2 * n) + (-1) ** n, 1),
    (Sum((-1) ** k / (F(k) * F(k + 1)), (k, 1, n)), -F(n) / F(n + 1), 0),
    (Sum(1 / (F(k) * F(k + 2)), (k, 1, n)), 1 - 1 / (F(n + 1) * F(n + 2)), 0),
    (2 * Sum((-1) ** k / (L(k) * L(k + 1)), (k, 0, n - 1)), F(n) / L(n), -3),
    (Sum(F(k) / (F(k + 1) * F(k + 2)), (k, n, 2 * n)), 1 / F(n + 1) - 1 / F(2 * n + 2), 0),
    (Sum(x**k * (x * F(k) - F(k + 1)) / (F(k) * F(k + 1)), (k, 1, n)), x ** (n + 1) / F(n + 1) - x, 0),
    (Sum(1 / F(k), (k, -n, -1)), Sum((-1) ** (k + 1) / F(k), (k, 1, n)), 0),
    (Sum(1 / F(k) ** 2 - 1 / F(k + 1) ** 2, (k, 1, n)), 1 - 1 / F(n + 1) ** 2, 0),
]


def first_difference(lhs, rhs, start):
    gaps = ((i, (lhs - rhs).subs(n, i).doit().expand()) for i in range(start, 14))
    return next((i for i, gap in gaps if gap != 0), None)


@pytest.mark.parametrize(("lhs", "rhs", "start"), IDENTITIES, ids=str)
def test_true_identities_are_proved(lhs, rhs, start):
    assert first_difference(lhs, rhs, start) is None
    proof = prove_identity(lhs, rhs, n, start)
    assert proof.holds
    assert str(pickle.loads(pickle.dumps(proof))) == str(proof)


@pytest.mark.parametrize(("lhs", "rhs", "start"), IDENTITIES, ids=str)
@pytest.mark.parametrize("late", [0, 1, 5])
def test_a_spoiled_identity_fails_where_its_values_do(lhs, rhs, start, late):
    spoiled = rhs + binomial(n - start, late).expand(func=True) / L(n)
    assert first_difference(lhs, spoiled, start) == start + late
    assert prove_identity(lhs, spoiled, n, start).counterexample == start + late


@pytest.mark.parametrize(("lhs", "rhs", "start"), IDENTITIES[:3], ids=str)
def test_a_failure_past_the_first_values(lhs, rhs, start):
    spoiled = rhs + binomial(n - start, 6).expand(func=True)
    assert first_difference(lhs, spoiled, start) == start + 6
    assert prove_identity(lhs, spoiled, n, start).counterexample == start + 6


def test_a_late_zero_of_a_divisor_is_a_failure():
    assert prove_identity(F(2 * n - 14) / F(n - 7), L(n - 7), n).counterexample == 7
    assert prove_identity(F(2 * n - 14) / F(n - 7), L(n - 7), n, start=8).holds


def test_a_pole_on_both_sides_is_no_proof():
    with pytest.raises(UndecidedError, match="both sides are undefined at n = 5"):
        prove_identity(Sum(1 / F(k - 5), (k, 0, n)), Sum(1 / F(k - 4), (k, -1, n - 1)), n)
    with pytest.raises(UndecidedError, match=r"no recurrence is known for 1/\(n - 5\)"):
        prove_identity(F(2 * n) / F(n) + 1 / (n - 5), L(n) + 1 / (n - 5), n, start=1)


@pytest.mark.parametrize("side", [Sum(binomial(n, k) / F(k), (k, 1, n)), harmonic(n) / F(n + 1)], ids=str)
def test_other_quotients_stay_undecided(side):
    with pytest.raises(UndecidedError):
        prove_identity(side, 0, n)
