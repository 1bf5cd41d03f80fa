"""Bases of solutions, which are put into their equations."""

import pytest
from oracle import a, x
from sympy import (
    Function,
    Rational,
    airyai,
    airybi,
    besseli,
    besselj,
    besselk,
    bessely,
    exp,
    log,
    sin,
    wronskian,
)

from sympy_ext_zeil.differential.reading import read
from sympy_ext_zeil.differential.solving.general import general_solution

f = Function("f")(x)
POINT = {x: Rational(3, 7), a: Rational(2, 5)}


def solved(equation):
    return general_solution(read(equation, f, (), None))


@pytest.mark.parametrize(
    ("equation", "basis"),
    [
        (f.diff(x, 2) - 3 * f.diff(x) + 2 * f, {exp(x), exp(2 * x)}),
        (f.diff(x, 2) - x * f, {airyai(x), airybi(x)}),
        (x**2 * f.diff(x, 2) + x * f.diff(x) + (x**2 - a**2) * f, {besselj(a, x), bessely(a, x)}),
        (x * f.diff(x, 2) + f.diff(x) - x * f, {besseli(0, x), besselk(0, x)}),
        (x * f.diff(x, 2) + f.diff(x), {1, log(x)}),
        (x**2 * f.diff(x) - f, {exp(-1 / x)}),
    ],
    ids=lambda value: str(sorted(map(str, value)) if isinstance(value, set) else value),
)
def test_the_usual_bases(equation, basis):
    found, particular = solved(equation)
    assert (set(found), particular) == (basis, 0)


@pytest.mark.parametrize(
    "operator, rhs",
    [
        (f.diff(x, 2) + f, sin(x)),
        (x**2 * f.diff(x, 2) - 2 * f, x**2),
        (f.diff(x, 2) + (2 * x + 1) * f, 0),
        (f.diff(x, 2) + x**2 * f, 0),
        (x * f.diff(x, 2) + (a - x) * f.diff(x) - f / 3, 0),
        (f.diff(x, 3) - f, x),
    ],
    ids=str,
)
def test_solutions_solve(operator, rhs):
    basis, particular = solved(operator - rhs)
    assert abs(wronskian(basis, x, method="berkowitz").subs(POINT).evalf()) > 1e-3
    for function, right in (*((each, 0) for each in basis), (particular, rhs)):
        assert abs((operator.subs(f, function).doit() - right).subs(POINT).evalf(20, chop=True)) < 1e-15


def test_an_equation_without_a_closed_form():
    assert solved(f.diff(x, 2) + (x**4 + x + 1) * f) is None
