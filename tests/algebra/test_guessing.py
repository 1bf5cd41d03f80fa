"""Guessed operators are compared with published ones."""

from itertools import chain
from math import comb, factorial

import pytest
from sympy import Sum, binomial, fibonacci, primepi, symbols

from sympy_ext_zeil import find_recurrence
from sympy_ext_zeil.algebra import modular, reconstruction
from sympy_ext_zeil.algebra.actions import Derivative, QShift, Shift
from sympy_ext_zeil.algebra.backend import Rat, context
from sympy_ext_zeil.algebra.fraction import Frac
from sympy_ext_zeil.algebra.guessing import guesses

ctx = context(3)
x, a, b = ctx.gens()
one = ctx.constant(1)
PRIME = 2**62 - 57


def guess(*arguments):
    return next(guesses(*arguments), None)


def numbers(values):
    return [Frac.constant(ctx, value) for value in values]


def test_the_recurrence_of_apery():
    terms = numbers(sum(comb(n, k) ** 2 * comb(n + k, k) ** 2 for k in range(n + 1)) for n in range(20))
    expected = [(x + 1) ** 3, -(2 * x + 3) * (17 * x**2 + 51 * x + 39), (x + 2) ** 3]
    assert guess(Shift(0), terms) == expected
    assert guess(Shift(0), terms[2:], 2) == expected
    assert guess(Shift(0), terms[:14]) is None
    assert guess(Shift(0), [*terms[:-1], terms[-1] + terms[0]]) == [(x - 17) * c for c in expected]


def test_the_least_order_wins_over_the_least_degree():
    assert guess(Shift(0), numbers(n**5 + 1 for n in range(1, 40)), 1) == [-((x + 1) ** 5) - 1, x**5 + 1]


def test_parameters_and_long_coefficients():
    terms = [Frac(one)]
    for n in range(12):
        terms.append(terms[-1] * Frac(3**200 * (a + n), 7**90 * b**2 + n))
    assert guess(Shift(0), terms) == [-(3**200) * (a + x), 7**90 * b**2 + x]


@pytest.mark.parametrize("q", [Frac(a), Frac(2 * one, 3 * one)], ids=str)
def test_a_q_pochhammer_symbol(q):
    terms = [Frac(one)]
    for n in range(-2, 10):
        terms.append(terms[-1] * (Frac(one) - Frac(b) * q**n))
    assert guess(QShift(0, q.factored()), terms, -2) == [b * x - 1, one]


def test_the_equation_of_a_bessel_function():
    terms = numbers(0 if n % 2 else Rat((-1) ** (n // 2), 2**n * factorial(n // 2) ** 2) for n in range(30))
    assert guess(Derivative(0), terms) == [x, one, x]


def test_zeros_between_the_terms_give_no_false_fit():
    assert guess(Shift(0), numbers([1, 0, 0] * 12)) == [-one, 0, 0, one]
    assert guess(Shift(0), numbers(0 if n % 3 else int(primepi(n * n)) for n in range(60))) is None
    assert guess(Shift(0), numbers([0] * 8)) == [one]
    assert guess(Shift(0), []) is None


@pytest.mark.parametrize("ratio", [Rat(1, PRIME), Rat(PRIME), Rat(PRIME + 1)], ids=str)
@pytest.mark.parametrize("position", [0, 1, 2])
def test_an_unlucky_prime_is_replaced(monkeypatch, ratio, position):
    primes = modular.random_primes

    def with_unlucky(random):
        lucky = primes(random)
        return chain([next(lucky) for _ in range(position)], [PRIME], lucky)

    monkeypatch.setattr(modular, "random_primes", with_unlucky)
    found = guess(Shift(0), numbers(ratio**n + 1 for n in range(9)))
    assert found == [ratio.p * one, -(ratio.p + ratio.q) * one, ratio.q * one]


def test_primes_and_points_depend_on_the_problem_alone():
    first, again, other = (modular.Specialization.of([x + c]) for c in (a, a, 2 * x))
    assert (first.prime, first.point) == (again.prime, again.point)
    assert first.prime != other.prime
    assert first.point != other.point


def test_a_large_prime_in_a_denominator():
    n, k = symbols("n k", integer=True, nonnegative=True)
    expr = Sum(binomial(n, k) ** 2 / PRIME**k, (k, 0, n)) + fibonacci(n)
    assert find_recurrence(expr, n).terms(9) == [expr.subs(n, i).doit() for i in range(9)]


def test_integers_are_rebuilt_from_their_residues():
    vector = [7**40, 0, -(3**100), 5]
    primes = modular.random_primes(modular.generator([x]))
    images = ((p, [c * pow(vector[0], -1, p) % p for c in vector]) for p, _ in zip(primes, range(8)))
    assert list(reconstruction.lifted(images))[-1] == vector
    assert reconstruction.fraction(-22 * pow(7, -1, PRIME) % PRIME, PRIME) == Rat(-22, 7)
