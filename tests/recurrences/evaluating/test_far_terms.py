"""Exact and numerical terms, against sums, published functions and a plain loop."""

from fractions import Fraction
from itertools import islice
from math import comb

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import (
    E,
    Float,
    Function,
    I,
    Rational,
    Sum,
    besselj,
    cos,
    exp,
    factorial,
    fibonacci,
    gamma,
    harmonic,
    legendre,
    log,
    pi,
    rf,
    sin,
    sqrt,
    subfactorial,
    symbols,
)

from sympy_ext_zeil.recurrences.evaluating.values import by_differences
from sympy_ext_zeil.recurrences.recurrence import Recurrence
from sympy_ext_zeil.runtime.errors import LimitExceededError, ZeilbergerError

n, k, x, a = symbols("n k x a")
S = Function("S")


def read(equation, values):
    return Recurrence.from_equation(equation, S(n), values)


def apery():
    middle = 34 * n**3 - 51 * n**2 + 27 * n - 5
    return read(n**3 * S(n) - middle * S(n - 1) + (n - 1) ** 3 * S(n - 2), [1, 5])


def apery_sum(i):
    return sum((comb(i, j) * comb(i + j, j)) ** 2 for j in range(i + 1))


def test_apery_numbers():
    assert apery().terms(40) == [apery_sum(i) for i in range(40)]
    assert apery().term(700) == apery_sum(700)


def test_a_far_apery_number_obeys_gessels_congruence():
    # Modulo a prime, an Apéry number is the product of those of its index's digits.
    assert apery().term(2 * 101**2 + 7 * 101 + 9) % 101 == apery_sum(2) * apery_sum(7) * apery_sum(9) % 101


@pytest.mark.parametrize("degree", [0, 1, 5])
def test_differences_give_a_polynomials_values(degree):
    stepped = by_differences(lambda i: (2 * i - 3) ** degree, degree, -4)
    assert list(islice(stepped, 20)) == [(2 * i - 3) ** degree for i in range(-4, 16)]


def test_coefficients_of_high_degree():
    found = read(S(n + 1) - (n + 1) ** 40 * S(n), [1])
    assert found.terms(6) == [factorial(i) ** 40 for i in range(6)]
    assert found.term(50) == factorial(50) ** 40


small = st.integers(-4, 4)


@settings(max_examples=30)
@given(
    st.lists(st.tuples(small, small), min_size=1, max_size=3),
    st.sets(st.integers(0, 125), max_size=3),
    st.sampled_from([0 * n, n + 1, 2**n, 1 / (n + 1)]),
)
def test_singular_points_are_passed(lower, singular, rhs):
    """The whole equation vanishes at the singular points, so that any value may follow."""
    order, lower = len(lower), [(1, 1), *lower[1:]]
    expected = [Fraction(i + 1) for i in range(order)]
    for i in range(130):
        total = sum((p + q * i) * expected[i + j] for j, (p, q) in enumerate(lower))
        value = (Fraction(str(rhs.subs(n, i))) - total) / (2 * i + 1)
        expected.append(Fraction(i, 7) if i in singular else value)
    equation = (
        sum((p + q * n) * S(n + j) for j, (p, q) in enumerate(lower)) + (2 * n + 1) * S(n + order) - rhs
    )
    for point in singular:
        equation *= n - point
    expected = [Rational(value) for value in expected]
    found = read(equation, {i: expected[i] for i in (*range(order), *(p + order for p in singular))})
    assert found.terms(130) == expected[:130]
    for index in {0, 17, 129, *(p + order + d for p in singular for d in (-1, 0, 1))}:
        assert found.term(index) == expected[index]


def test_parameters():
    found = read((n + 1) * S(n + 1) - (2 * n + 1) * x * S(n) + n * S(n - 1), [1, x])
    assert found.terms(8) == [legendre(i, x) for i in range(8)]
    assert found.term(60) == legendre(60, x)
    quotient = read((n + x) * S(n + 1) - (n + a) * S(n), [gamma(a)])
    assert (quotient.term(20) / gamma(a)).subs({a: 3, x: 5}) == rf(3, 20) / rf(5, 20)


def test_algebraic_constants():
    found = read(S(n + 1) - (1 + sqrt(5)) / 2 * S(n), [1])
    assert found.term(3000) == (fibonacci(3000) * (1 + sqrt(5)) / 2 + fibonacci(2999)).expand()
    assert read((1 + I) * S(n + 1) - S(n), [1]).terms(5) == [((1 - I) ** i / 2**i).expand() for i in range(5)]


def test_right_hand_sides():
    assert read(S(n) - S(n - 1) - 1 / n, [0]).term(2000) == harmonic(2000)
    assert read(S(n) - n * S(n - 1) - (-1) ** n, [1]).term(300) == subfactorial(300)
    assert read(S(n) - S(n - 1) - fibonacci(n), [0]).term(500) == fibonacci(502) - 1
    assert read(S(n) - S(n - 1) - n**n, [0]).term(120) == sum(i**i for i in range(1, 121))
    assert read(S(n) - S(n - 1) - log(n), [0]).terms(4) == [0, 0, log(2), log(2) + log(3)]
    assert read(S(n) - S(n - 1) - Sum(k, (k, 1, n)), [0]).terms(5) == [0, 1, 4, 10, 20]
    with pytest.raises(ZeilbergerError, match="undefined at n = 3"):
        read(S(n + 1) - S(n) - 1 / (2**n - 8), [0]).terms(6)


def assert_digits(found, reference, digits):
    with mpmath.workdps(digits + 30):
        expected = reference()
        assert abs(mpmath.mpmathify(found) - expected) < abs(expected) * mpmath.mpf(10) ** (1 - digits)


@pytest.mark.parametrize("argument", [1, Rational(1, 3), pi, sqrt(2), 1 + I])
def test_digits_of_a_minimal_solution(argument):
    found = read(S(n + 1) - 2 * n / argument * S(n) + S(n - 1), [besselj(0, argument), besselj(1, argument)])
    assert_digits(found.evalf(120, 30), lambda: mpmath.besselj(120, (argument + 0 * n).evalf(70)), 30)


def test_digits_of_an_unstable_integral():
    found = read(S(n) + n * S(n - 1) - 1, [1 - 1 / E])
    assert_digits(found.evalf(1000, 40), lambda: mpmath.hyp1f1(1, 1002, -1) / 1001, 40)


def test_digits_of_large_and_oscillating_terms():
    assert_digits(apery().evalf(400, 25), lambda: mpmath.mpf(apery_sum(400)), 25)
    wave = read(S(n + 1) - 2 * cos(1) * S(n) + S(n - 1), [0, sin(1)])
    assert_digits(wave.evalf(5000), lambda: mpmath.sin(5000), 15)
    assert isinstance(wave.evalf(5000), Float)


def test_digits_with_a_right_hand_side():
    assert_digits(read(S(n) - S(n - 1) - log(n), [0]).evalf(300), lambda: mpmath.loggamma(301), 15)
    sines = read(S(n) - S(n - 1) - sin(n), [0]).evalf(3000, 20)
    assert_digits(sines, lambda: mpmath.fsum(mpmath.sin(i) for i in range(3001)), 20)


def test_a_zero_term_is_exactly_zero():
    assert read(S(n + 1) - sqrt(3) * S(n) + S(n - 1), [0, 1]).evalf(6000) is 0 * n
    assert read(S(n + 1) - 2 * cos(pi / 7) * S(n) + S(n - 1), [0, 1]).evalf(7) is 0 * n
    assert read(S(n + 1) - S(n) + sin(1) ** 2 + cos(1) ** 2, [5]).evalf(5) is 0 * n


def test_a_tiny_term_is_not_zero():
    found = read(S(n + 1) - S(n), [exp(Rational(1, 10**100)) - 1])
    assert_digits(found.evalf(3), lambda: mpmath.mpf(10) ** -100, 15)


def test_a_parameter_has_no_digits():
    with pytest.raises(ZeilbergerError, match="depends on x"):
        read(S(n + 1) - x * S(n), [1]).evalf(3)


@pytest.mark.parametrize("call", [Recurrence.term, Recurrence.terms, Recurrence.evalf])
def test_a_timeout_stops_the_run(call):
    with pytest.raises(LimitExceededError, match="timeout"):
        call(apery(), 10**9, timeout=0.05)


@pytest.mark.parametrize("root", [sqrt(2), 2 ** Rational(1, 3), sqrt(2) + I], ids=str)
def test_radicals_in_the_leading_coefficient_do_not_swell(root):
    terms = read((n + root) * S(n + 2) - S(n + 1) - sqrt(3) * S(n), [0, 1]).terms(30, timeout=60)
    previous, current = 0, 1
    for i in range(28):
        previous, current = current, ((current + sqrt(3) * previous) / (i + root)).evalf(60)
    assert abs((terms[-1] / current - 1).evalf(40)) < 1e-30


def test_a_far_float_of_a_dominant_a_minimal_and_a_vanishing_solution():
    equation = S(n + 2) - S(n + 1) - S(n)
    assert_digits(read(equation, [0, 1]).evalf(20_000), lambda: mpmath.fib(20_000), 15)
    assert_digits(read(equation, [1, (1 - sqrt(5)) / 2]).evalf(20_000), lambda: mpmath.phi**-20_000, 15)
    assert read(S(n + 2) + S(n), [0, 1]).evalf(20_000) is 0 * n
