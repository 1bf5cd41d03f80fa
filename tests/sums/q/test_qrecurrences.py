"""Telescopers, recurrences and proofs with coefficients in q**n."""

import pickle

import pytest
from random_qsums import GENERIC, a, added_up, k, n, q, x
from sympy import Eq, Function, Product, S, Sum, latex

from sympy_ext_zeil import (
    Recurrence,
    UndecidedError,
    ZeilbergerError,
    find_recurrence,
    prove_identity,
    qbinomial,
    qpochhammer,
    sum_recurrence,
    zeilberger,
)

f = Function("f")
FACTORIALS = qpochhammer(q, q, n - k) * qpochhammer(q, q, n + k)
ROGERS = Sum(q ** (k**2) / (qpochhammer(q, q, k) * qpochhammer(q, q, n - k)), (k, 0, n))


def test_a_telescoper_satisfies_its_equation():
    term = qbinomial(n, k, q) * x**k
    pair = zeilberger(term, n, k)
    point = {**GENERIC, n: 5, k: 2}
    left = sum(c * term.subs(n, n + i) for i, c in enumerate(pair.coefficients))
    primitive = pair.certificate * term
    assert left.subs(point) == (primitive.subs(k, k + 1) - primitive).subs(point)
    assert pair.order == 2
    assert pickle.loads(pickle.dumps(pair)) == pair


@pytest.mark.parametrize(
    ("total", "order"),
    [
        (Sum(qbinomial(n, k, q) * x**k, (k, 0, n)), 2),
        (Sum(q ** (k**2) * qbinomial(n - k, k, q), (k, 0, n)), 2),
        (Sum(qbinomial(n, k, 2), (k, 0, n)), 2),
        (Sum(1 / (2**k - 1), (k, 1, n)), 2),
        # The two terms are similar, and one of them reaches further than the other.
        (Sum(qbinomial(n, k, q) + q**k * qbinomial(n, k - 2, q), (k, 0, n + 2)), 4),
        (Sum(qbinomial(n, k, q) + x**k * qbinomial(2 * n, k, q), (k, 0, 2 * n)), 4),
    ],
    ids=str,
)
def test_terms_are_the_sums(total, order):
    found = find_recurrence(total, n)
    assert found.order <= order
    expected = [added_up(total, {**GENERIC, n: S(i)}) for i in range(8)]
    assert [term.xreplace(GENERIC) for term in found.terms(8)] == expected


def test_a_recurrence_prints_and_pickles():
    galois = sum_recurrence(qbinomial(n, k, q), (k, 0, n), n)
    assert str(galois).startswith("(1 - q**(n + 1))*S(n) - 2*S(n + 1) + S(n + 2) = 0")
    assert r"\left(1 - q^{n + 1}\right) S{\left(n \right)}" in latex(galois)
    restored = pickle.loads(pickle.dumps(galois))
    assert (restored, hash(restored), restored.terms(4)) == (galois, hash(galois), galois.terms(4))
    assert galois.solve() is None
    with pytest.raises(UndecidedError, match="power such as"):
        galois.asymptotics()


@pytest.mark.parametrize(
    ("equation", "formula"),
    [
        (f(n + 1) - (1 - a * q**n) * f(n), qpochhammer(a, q, n)),
        (f(n + 1) - 2**n * f(n), 2 ** (n * (n - 1) / 2)),
        (f(n + 1) - (2**n + 1) * f(n) - 2**n, 2 * qpochhammer(-1, 2, n) - 1),
    ],
    ids=str,
)
def test_typed_recurrences_are_solved(equation, formula):
    assert Recurrence.from_equation(Eq(equation, 0), f(n), {0: 1}).solve() == formula


def test_coefficients_in_both_n_and_a_power_are_refused():
    with pytest.raises(ZeilbergerError, match="rational functions of n or of q"):
        Recurrence.from_equation(Eq(f(n + 1), (n + q**n) * f(n)), f(n), {0: 1})


def test_the_orders_of_the_general_linear_groups():
    orders = find_recurrence(Product(2**n - 2**k, (k, 0, n - 1)), n)
    assert orders.terms(5) == [1, 1, 6, 168, 20160]


@pytest.mark.parametrize(("slope", "counterexample"), [(-1, None), (1, None), (3, 1)])
def test_rogers_ramanujan(slope, counterexample):
    other = Sum((-1) ** k * q ** (k * (5 * k + slope) / 2) / FACTORIALS, (k, -n, n))
    proof = prove_identity(ROGERS, other, n)
    assert proof.counterexample == counterexample
    assert str(pickle.loads(pickle.dumps(proof))) == str(proof)


def test_schurs_polynomials():
    even = q ** (k * (10 * k + 1)) * qbinomial(2 * n, n - 5 * k, q)
    odd = q ** ((2 * k + 1) * (5 * k + 3)) * qbinomial(2 * n, n - 5 * k - 3, q)
    fermionic = Sum(q ** (k**2) * qbinomial(2 * n - k, k, q), (k, 0, n))
    assert prove_identity(fermionic, Sum(even - odd, (k, -n - 1, n)), n)
