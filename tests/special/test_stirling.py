"""The Stirling numbers as SymPy functions."""

import pickle

import pytest
from sympy import Rational, lambdify, latex, symbols
from sympy.functions.combinatorial.numbers import stirling

from sympy_ext_zeil import ZeilbergerError
from sympy_ext_zeil.special.stirling import stirling1, stirling2

n, k = symbols("n k", integer=True)


def test_the_values_are_sympys():
    for i in range(9):
        for j in range(11):
            assert stirling1(i, j) == stirling(i, j, kind=1, signed=True)
            assert stirling2(i, j) == stirling(i, j)


def test_they_vanish_outside_the_triangle():
    assert stirling1(-2, k) == stirling2(n, -1) == stirling2(n, n + 1) == 0
    assert stirling2(n, n).subs(n, -1) == 0


def test_a_fraction_is_refused():
    with pytest.raises(ZeilbergerError, match="must be integers, not 1/2"):
        stirling2(Rational(1, 2), k)


def test_they_print_pickle_and_compile():
    expr = stirling1(n, k) ** 2 + stirling2(n, k)
    assert latex(expr) == r"s^{2}\left(n, k\right) + S\left(n, k\right)"
    assert pickle.loads(pickle.dumps(expr)) == expr
    assert lambdify((n, k), expr)(4, 2) == lambdify((n, k), expr, "math")(4.0, 2) == 128
