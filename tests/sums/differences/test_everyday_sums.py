"""Sums by difference equations and addition theorems, against their terms and the textbook's formula."""

import pytest
from oracle import GENERIC, a, added_up, b, derived, k, left_open, m, n, same, total, x
from random_everyday import X, f, mistakes, u, verdict
from sympy import (
    EulerGamma,
    Function,
    I,
    Rational,
    S,
    Sum,
    Symbol,
    atan,
    betainc_regularized,
    binomial,
    cbrt,
    ceiling,
    cos,
    cot,
    coth,
    exp,
    factorial,
    fibonacci,
    floor,
    gamma,
    harmonic,
    log,
    loggamma,
    oo,
    pi,
    polygamma,
    sign,
    sin,
    sinh,
    sqrt,
    tan,
    zeta,
)

g, t = Function("g"), Symbol("t", real=True)
N = Symbol("N", integer=True, positive=True)
L = floor(log(N, 2))


@pytest.mark.parametrize(
    ("summand", "lower", "upper", "expected"),
    [
        (a * X[k] + k, 1, n, a * Sum(X[k], (k, 1, n)) + n * (n + 1) / 2),
        (f(k + 1) - f(k) + k, 1, u, f(u + 1) - f(1) + u * (u + 1) / 2),
        (k * (f(k + 1) - f(k)), 1, n, n * f(n + 1) - Sum(f(k), (k, 1, n))),
        ((f(k + 1) - f(k)) * g(k) + f(k + 1) * (g(k + 1) - g(k)), 0, n, f(n + 1) * g(n + 1) - f(0) * g(0)),
        (log(k), 1, n, log(factorial(n))),
        (log(1 + 1 / k), 1, n, log(n + 1)),
        (1 / (sqrt(k) + sqrt(k + 1)), 1, n, sqrt(n + 1) - 1),
        (1 / (sqrt(k) + sqrt(k + 1)), 0, 99, 10),
        (atan(1 / (k**2 + k + 1)), 0, n, atan(n + 1)),
        (1 / sin(2**k * x), 1, n, cot(x) - cot(2**n * x)),
        (k**-a, 1, n, harmonic(n, a)),
        (sqrt(k), 0, n, harmonic(n, -S.Half)),
        ((k + a) ** -x, 0, n - 1, zeta(x, a) - zeta(x, a + n)),
        (floor(log(k, 2)), 1, N, (N + 1) * L - 2 ** (L + 1) + 2),
        (floor(t + k / N), 0, N - 1, floor(N * t)),
        (1 / sin(pi * k / N) ** 2, 1, N - 1, (N**2 - 1) / 3),
        (1 / sin(pi * k / 7) ** 2, 1, 6, 16),
        (1 / sin(x + pi * k / N) ** 2, 0, N - 1, N**2 / sin(N * x) ** 2),
        (polygamma(N, x + k / N), 0, N - 1, N ** (N + 1) * polygamma(N, N * x)),
        (atan(2 / k**2), 1, oo, 3 * pi / 4),
        (atan(1 / fibonacci(2 * k + 1)), 1, oo, pi / 4),
        (1 / k - log(1 + 1 / k), 1, oo, EulerGamma),
        ((k + S.Half) * log(1 + 1 / k) - 1, 1, oo, 1 - log(2 * pi) / 2),
        (1 / ((k + 1) * sqrt(k) + k * sqrt(k + 1)), 1, oo, 1),
        (1 / sqrt(k) - 2 * (sqrt(k + 1) - sqrt(k)), 1, oo, zeta(S.Half) + 2),
        (tan(x / 2**k) / 2**k, 1, oo, 1 / x - cot(x)),
        (1 / sinh(2**k), 1, oo, coth(1) - 1),
        (2**k / (1 + 2 ** (2**k)), 0, oo, 1),
        (floor(log(k, 2)) / (k * (k + 1)), 1, oo, 1),
        (sin((2 * k + 1) * t) / (2 * k + 1), 0, oo, pi * sign(sin(t)) / 4),
    ],
    ids=str,
)
def test_the_formula_is_the_textbooks(summand, lower, upper, expected):
    assert (derived(summand, (k, lower, upper)) - expected).expand() == 0


@pytest.mark.parametrize(
    ("summand", "lower", "upper"),
    [
        (log(2 * k - 1), 1, n),
        (log(k / n), 1, n),
        (log(1 + x / k), 1, n),
        ((-1) ** k * log(k), 1, n),
        (k * log(1 + 1 / k), 1, n),
        (sqrt(1 + 1 / k**2 + 1 / (k + 1) ** 2), 1, n),
        (1 / (cbrt(k**2) + cbrt(k * (k + 1)) + cbrt((k + 1) ** 2)), 1, n),
        (atan(2 * k / (k**4 + k**2 + 2)), 1, n),
        (atan(2**k / (1 + 2 ** (2 * k + 1))), 1, n),
        (3**k * sin(x / 3**k) ** 3, 1, n),
        (tan(k * x) * tan((k + 1) * x), 1, n),
        (k**m, 1, n),
        ((-1) ** k * (a + b * k) ** m, 0, n),
        ((x - k) ** (-m - 1), 1, n),
        (harmonic(k, x), 1, n),
        (x**k / gamma(a + k + 1), 0, n - 1),
        (binomial(n, k) * a**k * (1 - a) ** (n - k), m, n),
        (binomial(n, k) / 2**n, 0, m),
        (binomial(k + m, k) * a ** (m + 1) * (1 - a) ** k, 0, n),
        (floor(sqrt(k)), 0, n),
        (ceiling(log(k, 2)), 1, n),
        (cot(pi * k / (2 * n + 1)) ** 2, 1, n),
        (1 / (x - exp(2 * pi * I * k / (n + 1))), 0, n),
        (1 / (2 + cos(2 * pi * k / (n + 1))), 0, n),
        (loggamma(x + k / (n + 1)), 0, n),
    ],
    ids=str,
)
def test_the_formula_is_the_terms_added_up(summand, lower, upper):
    answer = derived(summand, (k, lower, upper))
    assert not answer.has(Sum)
    assert mistakes(answer, summand, (k, lower, upper)) == []


def test_a_binomial_tail_is_an_incomplete_beta_function():
    answer = total(binomial(n, k) * a**k * (1 - a) ** (n - k), (k, N, n), conds="none")
    assert answer == betainc_regularized(N, n - N + 1, 0, a)


def test_a_damped_sine_has_the_usual_denominator():
    answer = total(a**k * sin(b * k), (k, 0, n), conds="none")
    assert answer.as_numer_denom()[1] == a**2 - 2 * a * cos(b) + 1
    point = GENERIC | {n: S(5)}
    assert same(answer.subs(point), added_up(a**k * sin(b * k), (k, 0, n), point))


def test_a_sine_series_is_zero_at_its_jumps():
    answer = total(sin(k * t) / k, (k, 1, oo))
    assert [answer.subs(t, angle) for angle in (0, pi / 2, 2 * pi)] == [0, pi / 4, 0]


def test_a_limit_needs_its_leading_coefficient():
    answer = derived(1 / sqrt(a + k * b) - 1 / sqrt(a + (k + 1) * b), (k, 0, oo))
    assert answer.subs({a: 4, b: 3}) == S.Half
    assert answer.subs({a: 4, b: 0}).doit() == 0


def test_a_tower_of_powers_needs_a_small_base():
    answer = total(x ** (2**k) / (1 - x ** (2 ** (k + 1))), (k, 0, oo))
    assert answer.subs(x, Rational(1, 3)) == S.Half
    assert answer.subs(x, 3).has(Sum)


@pytest.mark.parametrize(
    ("summand", "lower", "upper"),
    [
        (log(k), 0, n),
        (log((k - 3) / (k - 4)), 0, n),
        (f(k) / (k - 3) - f(k + 1) / (k - 2), 0, n),
        (atan(2 / (k - 6) ** 2), 0, n),
        (atan(3 / (k**2 - 9 * k + 19)), 0, n),
        (tan(pi * k / n) ** 2, 0, n - 1),
        (1 / (cos(pi * k / 6) * cos(pi * (k + 1) / 6)), 0, n),
    ],
    ids=str,
)
def test_no_formula_is_continued_across_a_pole_or_a_branch_cut(summand, lower, upper):
    answer = derived(summand, (k, lower, upper))
    assert mistakes(answer, summand, (k, lower, upper), sizes=(0, 2, 4, 5, 9)) == []


@pytest.mark.parametrize(
    "summand", [k * log(k), atan(k), (X[k] - a) ** 2, 1 / sin(pi * k / (n + 1))], ids=str
)
def test_a_sum_without_a_formula_stays_as_it_was_typed(summand):
    left_open(summand, (k, 1, n))


def test_a_steep_sum_in_several_variables_is_given_up():
    left_open(binomial(n - 3 * k, k) * binomial(n - 3 * k, m), (k, 0, floor((n - m) / 3)))


def test_random_sums_agree_with_their_terms():
    verdicts = [verdict(seed)[0] for seed in range(18)]
    assert "wrong" not in verdicts
    assert verdicts.count("closed") >= 14


def test_a_condition_of_sign_takes_a_complex_value():
    c = Symbol("c")
    summand = log((k + c) / (k + c + 1))
    answer = total(summand, (k, 1, n))
    for value in (Rational(1, 3), -1 + 2 * I):
        terms = sum(summand.subs({k: i, c: value}) for i in (1, 2, 3))
        assert same(answer.subs({n: 3, c: value}).doit(), terms)


@pytest.mark.parametrize(
    ("sequence", "value", "end"),
    [
        (lambda c, i: log(-1 + c / i), -I / 2, -I * pi),
        (lambda c, i: sqrt(-1 + c / i), -I / 2, -I),
        (lambda c, i: sqrt(c - I / i), S(-4), -2 * I),
    ],
)
def test_a_limit_may_lie_below_a_branch_cut(sequence, value, end):
    c = Symbol("c")
    answer = total(sequence(c, k) - sequence(c, k + 1), (k, 1, oo)).subs(c, value)
    assert answer.has(Sum) or same(answer, sequence(value, S.One) - end)
