"""Identities in two integers, between q-terms and with integrals."""

import pytest
from oracle import a, k, m, n, r
from sympy import Integral, KroneckerDelta, Sum, factorial, gamma, legendre, symbols

from sympy_ext_zeil import UndecidedError, prove_identity, qbinomial

q, t = symbols("q t")
BETA = Integral(t**n * (1 - t) ** m, (t, 0, 1))
VANDERMONDE = Sum(q ** ((n - k) * (r - k)) * qbinomial(n, k, q) * qbinomial(m, r - k, q), (k, 0, r))


@pytest.mark.parametrize(
    ("lhs", "rhs", "counterexample"),
    [
        (qbinomial(n + 1, m + 1, q), qbinomial(n, m, q) + q ** (m + 1) * qbinomial(n, m + 1, q), None),
        (qbinomial(n + 1, m + 1, q), qbinomial(n, m, q) + q**m * qbinomial(n, m + 1, q), 1),
        (VANDERMONDE, qbinomial(m + n, r, q), None),
        (BETA, factorial(n) * factorial(m) / factorial(n + m + 1), None),
        (BETA, factorial(m) / factorial(n + m + 2), 0),
        (Integral(legendre(n, t) * legendre(m, t), (t, -1, 1)), 2 * KroneckerDelta(n, m) / (2 * n + 1), None),
    ],
    ids=str,
)
def test_verdicts(lhs, rhs, counterexample):
    assert prove_identity(lhs, rhs, n).counterexample == counterexample


def test_an_integral_must_converge_under_the_assumptions():
    with pytest.raises(UndecidedError, match=r"converge only if re\(a\) > -1"):
        prove_identity(Integral(t**a * (1 - t) ** n, (t, 0, 1)), gamma(a + 1) / gamma(a + n + 2), n)
