"""Branches of polynomial equations and general solutions are put back into their equations."""

import pytest
import sympy as sp
from sympy import Eq, Rational, binomial, exp, pi, sqrt

from sympy_ext_zeil import DifferentialEquation, ZeilbergerError

a, x, C1, C2 = sp.symbols("a x C1 C2")
n = sp.Symbol("n", integer=True, nonnegative=True)
f = sp.Function("f")
y = f(x)


def test_ternary_trees():
    trees = DifferentialEquation.from_equation(Eq(y, 1 + x * y**3), y, [1])
    counts = trees.recurrence(n)
    formula = counts.solve()
    assert [formula.subs(n, i) for i in range(9)] == [binomial(3 * i, i) / (2 * i + 1) for i in range(9)]
    assert counts.asymptotics(1) == Rational(27, 4) ** n * sqrt(3) / (4 * sqrt(pi) * n ** Rational(3, 2))
    assert trees.evalf(Rational(4, 27)) == 1.5
    assert DifferentialEquation.from_equation(Eq(y, 1 + x * y**3), y) == trees


@pytest.mark.parametrize(
    ("equation", "conditions", "branch"),
    [
        (y**2 - 1 - x, [-1], -sqrt(1 + x)),
        (y**2 - x**2 * (1 + x), [0, -1], -x * sqrt(1 + x)),
        (y**2 - x**4 * (1 + x), {2: 2}, x**2 * sqrt(1 + x)),
        (y**2 - x, {f(2): sqrt(2)}, sqrt(x)),
        (y**2 + 1 + x, [sp.I], sp.I * sqrt(1 + x)),
        (1 + a * x * y**2 - y, [1], 2 / (1 + sqrt(1 - 4 * a * x))),
        ((y**2 - 1 - x) ** 2 * (y - 3), [1], sqrt(1 + x)),
        (1 / y - 1 - x, [], 1 / (1 + x)),
    ],
    ids=str,
)
def test_the_conditions_pick_the_branch(equation, conditions, branch):
    function = DifferentialEquation.from_equation(equation, y, conditions)
    assert sp.expand(function.series(6) - branch.series(x, function.point, 6).removeO()) == 0


def test_a_quintic():
    root = DifferentialEquation.from_equation(y**5 + y - x, y, [0])
    assert abs(root.evalf(34, 30) - 2) < 1e-28


@pytest.mark.parametrize(
    ("equation", "conditions", "message"),
    [
        (y**2 - x**2 * (1 + x), [0], r"give f'\(0\) to pick one branch"),
        (y**2 - x**2, [0], r"give f'\(0\) to pick one branch"),
        (y**2 - x, [0], "no solution"),
        (y**2 - 1 - x, [2], "no solution"),
        (y**2 - 1 - x, [1, 1], "no solution"),
        (sp.sin(y) - x, [0], "or a polynomial"),
        (y**2 - exp(x), [1], "or a polynomial"),
    ],
    ids=str,
)
def test_refusals(equation, conditions, message):
    with pytest.raises(ZeilbergerError, match=message):
        DifferentialEquation.from_equation(equation, y, conditions)


@pytest.mark.parametrize(
    "equation", [y.diff(x, 2) + y - x, y.diff(x, 2) - x * y, x**2 * y.diff(x, 2) - x * y.diff(x) + y], ids=str
)
def test_the_general_solution(equation):
    general = DifferentialEquation.from_equation(equation, y).solve()
    assert general.free_symbols == {x, C1, C2}
    assert sp.simplify(equation.subs(y, general).doit()) == 0
    assert abs(sp.wronskian([general.diff(C1), general.diff(C2)], x).subs(x, 1).evalf()) > 0.01


def test_a_constant_gets_no_name_that_is_taken():
    assert DifferentialEquation.from_equation(y.diff(x) - C1 * y, y).solve() == C2 * exp(C1 * x)
