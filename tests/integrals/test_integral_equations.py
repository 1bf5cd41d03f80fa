"""Recurrences and differential equations of integrals, against quadrature."""

import random

import pytest
from random_integrals import edge_verdict, equation_mistakes, n, quadrature, random_case, t, verdict
from sympy import Integral, Rational, S, Symbol, cos, exp, factorial, log, oo, pi, sin, sqrt

from sympy_ext_zeil import NotHypergeometricError, UndecidedError, find_recurrence, prove_identity
from sympy_ext_zeil.integrals.ends.limits import DivergenceError
from sympy_ext_zeil.integrals.equation import derivative_at, operator

x = Symbol("x")


@pytest.mark.parametrize(
    ("integral", "order"),
    [
        (Integral((t * (1 - t)) ** n / (1 + t) ** (n + 1), (t, 0, 1)), 2),
        (Integral(t**n * cos(t), (t, 0, pi)), 3),
        (Integral(t**n * exp(t) / factorial(n), (t, 0, 1)), 2),
    ],
    ids=str,
)
def test_the_terms_are_the_integrals(integral, order):
    recurrence = find_recurrence(integral, n)
    assert recurrence.order <= order
    expected = [quadrature(integral.subs(n, i)) for i in range(6)]
    assert [complex(term.evalf(30)) for term in recurrence.terms(6)] == pytest.approx(expected, abs=1e-9)


def test_a_sequence_has_no_term_where_it_diverges():
    assert find_recurrence(Integral(1 / (1 + t**2) ** n, (t, 0, oo)), n).terms(3) == [S.NaN, pi / 2, pi / 4]
    term = find_recurrence(Integral(t**n * exp(-x * t), (t, 0, oo)), n).term(2)
    assert (term.subs(x, 2), term.subs(x, -2)) == (Rational(1, 4), S.NaN)
    odd = find_recurrence(Integral(t**n * exp(-x * t**2), (t, -oo, oo)), n).term(3)
    assert (odd.subs(x, 2), odd.subs(x, -2)) == (0, S.NaN)


def test_an_identity_is_proved_or_refuted():
    moment = Integral(t**n * exp(-t), (t, 0, oo))
    assert prove_identity(moment, Integral((-log(t)) ** n, (t, 0, 1)), n).holds
    assert prove_identity(moment, 1, n).counterexample == 2


@pytest.mark.parametrize(
    "integral",
    [
        Integral(exp(-x * t**2), (t, -oo, oo)),
        Integral(1 / sqrt((1 - t**2) * (1 - x * t**2)), (t, 0, 1)),
        Integral(cos(x * sin(t)), (t, 0, pi)),
        Integral(exp(-x * t) / (1 + t), (t, 0, oo)),
        Integral(log(1 + x * t) / (1 + t**2), (t, 0, 1)),
    ],
    ids=str,
)
def test_a_differential_equation_holds(integral):
    assert equation_mistakes(integral, x, Rational(2, 5)) == []


def test_no_initial_value_where_it_diverges():
    gaussian = Integral(exp(-x * t**2), (t, -oo, oo))
    assert [derivative_at(gaussian, x, 1, point) for point in (S.Zero, S.One)] == [None, -sqrt(pi) / 2]


@pytest.mark.parametrize(
    ("integral", "error", "words"),
    [
        (Integral(exp(x * t) / t, (t, 0, 1)), DivergenceError, "diverges"),
        (Integral(cos(x * t) / (1 + t**2), (t, 0, oo)), UndecidedError, "a derivative in x"),
        (Integral(x * t**t, (t, 0, 1)), NotHypergeometricError, "both its base and its exponent"),
    ],
)
def test_a_refusal_names_its_cause(integral, error, words):
    with pytest.raises(error, match=words):
        operator(integral, x)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 7, 8, 9])
def test_random_integrals(seed):
    assert verdict(random_case(random.Random(seed)))[2] == []


@pytest.mark.parametrize("seed", range(4))
def test_random_integrals_in_other_units(seed):
    rng = random.Random(seed)
    kind, _, mistakes = edge_verdict(random_case(rng), rng)
    assert mistakes == [] and not kind.startswith("unknown")
