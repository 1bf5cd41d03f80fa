"""Terms modulo an integer are compared with exact terms, and with classical congruences."""

import math

import pytest
import sympy as sp

from sympy_ext_zeil import Recurrence, ZeilbergerError

n, x = sp.symbols("n x")
S = sp.Function("S")
APERY = (n + 1) ** 3 * S(n) - (2 * n + 3) * (17 * n**2 + 51 * n + 39) * S(n + 1) + (n + 2) ** 3 * S(n + 2)


@pytest.mark.parametrize(
    ("equation", "values"),
    [
        pytest.param(APERY, [1, 5], id="Apery"),
        pytest.param(S(n) - n * S(n - 1) - (-1) ** n, [1], id="derangements"),
        pytest.param(S(n) - S(n - 1) - 1 / n, [0], id="harmonic"),
        pytest.param(2 * S(n + 2) - S(n + 1) - 3 * S(n), [sp.Rational(1, 3), 1], id="fractions"),
        pytest.param((n - 5) * (S(n + 2) - S(n + 1) - n * S(n)), {0: 1, 1: 2, 7: 4}, id="an open term"),
        pytest.param((n + 1) * S(n) - 6, [], id="order 0"),
    ],
)
def test_residues_of_exact_terms(equation, values):
    sequence = Recurrence.from_equation(equation, S(n), values)
    for index in (0, 2, 7, 8, 131, 700):
        exact = sequence.term(index)
        for modulus in (1, 2, 7, 360, 101 * 10007, 499**2, 2**61 - 1, 10**30 + 57):
            if math.gcd(exact.q, modulus) == 1:
                assert sequence.term(index, modulus=modulus) == exact.p * pow(exact.q, -1, modulus) % modulus
            else:
                with pytest.raises(ZeilbergerError, match="no inverse"):
                    sequence.term(index, modulus=modulus)


def test_the_congruences_of_wilson_and_gessel():
    p = 10**7 + 19
    assert Recurrence.from_equation(S(n) - n * S(n - 1), S(n), [1]).term(p - 1, modulus=p) == p - 1
    p, apery = 100003, Recurrence.from_equation(APERY, S(n), [1, 5])
    assert apery.term(2 * p, modulus=p**3) == 73
    assert apery.term(3 * p + 2, modulus=p) == 1445 * 73 % p


def test_coefficients_that_repeat():
    fibonacci = Recurrence.from_equation(S(n + 2) - S(n + 1) - S(n), S(n), [0, 1])
    assert fibonacci.term(15 * 10**30 + 50, modulus=10**9) == sp.fibonacci(50) % 10**9
    derangements = Recurrence.from_equation(S(n) - n * S(n - 1) - (-1) ** n, S(n), [1])
    assert derangements.term(10**20 + 6, modulus=1000) == 265


def test_a_polynomial_and_bad_input():
    chebyshev = Recurrence.from_equation(S(n + 2) - 2 * x * S(n + 1) + S(n), S(n), [1, x])
    assert chebyshev.term(7, modulus=7) == x**7
    with pytest.raises(ZeilbergerError, match="rational term"):
        (chebyshev * sp.pi).term(2, modulus=7)
    for modulus in (0, -3, 2.5, x):
        with pytest.raises(ZeilbergerError, match="the modulus must be"):
            chebyshev.term(2, modulus=modulus)
