"""Answers that are sums over the roots of a polynomial."""

import copy
import pickle
from math import comb

import pytest
import sympy
from oracle import k, n, total, x
from sympy import Lambda, Rational, binomial, lambdify, latex, pretty, sqrt

from sympy_ext_zeil.terms.writing.root_sums import RootSum, Z


def by_terms(size, step=3, weight=1):
    return sum(comb(size - i, step * i) * weight**i for i in range(size + 1))


@pytest.fixture(scope="module")
def answer():
    return total(binomial(n - k, 3 * k), (k, 0, n))


@pytest.mark.parametrize("step", [2, 3, 7])
def test_substitution_is_exact_far_out(step):
    formula = total(binomial(n - k, step * k), (k, 0, n))
    assert formula.has(sympy.RootSum)
    assert [formula.subs(n, i) for i in (0, 1, 23, 1000)] == [by_terms(i, step) for i in (0, 1, 23, 1000)]


def test_repeated_roots():
    formula = total(binomial(k + 2, 2) * binomial(n - k, 2 * k), (k, 0, n))
    assert formula.subs(n, 60) == sum(comb(i + 2, 2) * comb(60 - i, 2 * i) for i in range(61))


@pytest.mark.parametrize("value", [5, Rational(4, 27), 0, sqrt(2), 0.5])
def test_a_parameter_may_come_first_or_last(value):
    formula = total(binomial(n - k, 2 * k) * x**k, (k, 0, n))
    for found in (formula.subs(n, 40).subs(x, value), formula.subs(x, value).subs(n, 40)):
        assert abs((found / by_terms(40, 2, value)).evalf(20) - 1) < 1e-12


def test_it_behaves_as_an_expression(answer):
    assert pickle.loads(pickle.dumps(answer)) == copy.deepcopy(answer) == answer.doit() == answer
    assert answer.simplify().subs(n, 30) == answer.xreplace({n: 30}) == by_terms(30)
    assert all("RootSum" in show(answer) for show in (str, pretty, latex))
    assert abs(answer.evalf(subs={n: 30}) - by_terms(30)) < 1e-6


@pytest.mark.parametrize("modules", [None, "math", "mpmath"])
def test_lambdify(answer, modules):
    assert lambdify(n, answer, modules)(30) == pytest.approx(by_terms(30))


@pytest.mark.parametrize("summand", [Z**-3, (Z + 1) / (Z**2 + 2), x * Z**4 + 1], ids=str)
def test_rational_functions_agree_with_sympy(summand):
    arguments = 2 * Z**3 - Z - 5, Lambda(Z, summand), Z
    assert (RootSum(*arguments) - sympy.RootSum(*arguments)).expand() == 0
