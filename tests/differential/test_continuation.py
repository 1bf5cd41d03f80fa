"""Continued solutions are compared with closed forms, on the branch to which the path leads."""

import pytest
import sympy as sp
from sympy import I, Rational, exp, log, pi, sqrt

from sympy_ext_zeil import (
    DifferentialEquation,
    LimitExceededError,
    UndecidedError,
    ZeilbergerError,
    find_differential_equation,
)
from sympy_ext_zeil.algebra.backend import Ball, BallPoly
from sympy_ext_zeil.differential.continuation.step import TaylorStep
from sympy_ext_zeil.numerics import balls

a, x = sp.symbols("a x")
f = sp.Function("f")
HALF, THIRD = Rational(1, 2), Rational(1, 3)
ROUND_ONE = [1 - I, 2, 1 + I]
APERY = sum(
    c * f(x).diff(x, i)
    for i, c in enumerate(
        [x - 5, 7 * x**2 - 112 * x + 1, 3 * x * (2 * x**2 - 51 * x + 1), x**2 * (x**2 - 34 * x + 1)]
    )
)


def agrees(found, true, digits):
    true = sp.N(true, digits + 20)
    return abs(sp.N(found, digits + 20) - true) <= abs(true) * Rational(1, 10 ** (digits - 1))


@pytest.mark.parametrize(
    ("expr", "point", "path", "true"),
    [
        (log(1 - x), HALF, ROUND_ONE, 2 * pi * I - log(2)),
        ((1 - x) ** THIRD, 0, ROUND_ONE, exp(2 * pi * I / 3)),
        (sp.asin(x), HALF, ROUND_ONE, 5 * pi / 6),
        (sp.polylog(2, x), HALF, ROUND_ONE, pi**2 / 12 - log(2) ** 2 / 2 + 2 * pi * I * log(2)),
        (sp.atan(x), sqrt(3), None, pi / 3),
        (sp.polylog(2, x), 1, None, pi**2 / 6),
    ],
    ids=str,
)
def test_a_thousand_digits_round_branch_points(expr, point, path, true):
    assert agrees(find_differential_equation(expr, x).evalf(point, 1000, path), true, 1000)


def test_the_series_of_apery():
    """It is an algebraic multiple of the square of an elliptic integral, whose modulus at -1 is singular."""
    found = DifferentialEquation.from_equation(APERY, f(x), [1]).evalf(-1, 1000)
    assert agrees(found, 3 * sp.gamma(THIRD) ** 6 / (2 ** Rational(14, 3) * pi**4), 1000)


@pytest.mark.parametrize(
    ("expr", "point"),
    [
        (sp.besselj(0, x), sqrt(2) + I),
        (sp.airyai(x), 30),
        (sp.sin(x), 200),
        (exp(-x), 300),
        (log(pi - x), 3),
        (log(1 - x), 1 - Rational(1, 10**12)),
        (sp.erf(x) * sp.atan(x), -2.5),
        (sp.asin(x), 1),
        (sp.elliptic_e(x), 1),
        (sp.hyper([THIRD, HALF], [2], x), 1),
        (sqrt(2 - x**2) + x**3, sqrt(2)),
        (sqrt(x) * log(x), 7),
        (exp(x), 0),
        (exp(x) * (x**2 - 2) * (x - 1), 3),
        (exp(x) * (x - 1) ** 2, 1),
        (sp.sin(x) + x * exp(x), -4),
    ],
    ids=str,
)
def test_values_and_limits(expr, point):
    true = expr.subs(x, Rational(point) if isinstance(point, float) else point)
    assert agrees(find_differential_equation(expr, x).evalf(point, 40), true, 40)


def test_equations_that_a_user_types():
    forced = DifferentialEquation.from_equation(f(x).diff(x) - f(x) - sp.sin(x), f(x), {f(THIRD): 0})
    true = (exp(2 - THIRD) * (sp.sin(THIRD) + sp.cos(THIRD)) - sp.sin(2) - sp.cos(2)) / 2
    assert agrees(forced.evalf(2), true, 15)
    legendre = (1 - x**2) * f(x).diff(x, 2) - 2 * x * f(x).diff(x) + 6 * f(x)
    assert agrees(DifferentialEquation.from_equation(legendre, f(x), [-HALF, 0]).evalf(1), 1, 15)
    assert agrees(DifferentialEquation.from_equation((1 - x) * f(x) - 1, f(x), [1]).evalf(3), -HALF, 15)


def test_zero():
    assert find_differential_equation(sqrt(1 - x), x).evalf(1) == 0
    assert str(find_differential_equation(sp.sin(x), x).evalf(pi)).startswith("0.e-")


@pytest.mark.parametrize("bits", [10, 20, 53])
@pytest.mark.parametrize("power", [-7, 40])
def test_the_bound_holds_where_the_error_is_large(bits, power):
    """For (1 - x)**power, near its singular point."""
    with balls.precision(bits):
        step = TaylorStep([BallPoly([power]), BallPoly([1, -1])], BallPoly(), Ball(0), Ball(0.75))
        (found,) = step.summed(Ball(0), {0: [Ball(1)]}, forced=False)
    assert found.is_finite()
    assert found.contains(Ball(4.0**-power))


@pytest.mark.parametrize(
    ("expr", "arguments", "error", "message"),
    [
        (log(1 - x), (2,), ZeilbergerError, "passes through x = 1.0"),
        (log(1 - x), (I, 15, [1]), ZeilbergerError, "passes through x = 1.0"),
        (sp.atan(x), (1 + 2 * I, 15, [-1]), ZeilbergerError, r"passes through x = 1.0\*I"),
        (log(1 - x), (1,), ZeilbergerError, "no finite limit"),
        (1 / (1 - x), (2,), ZeilbergerError, "passes through x = 1.0"),
        (x + (1 - x) ** 2 * log(1 - x), (2,), ZeilbergerError, "passes through x = 1.0"),
        ((1 - x) ** I, (1,), ZeilbergerError, "no finite limit"),
        (exp(1 / (x - 1)), (1,), UndecidedError, "irregular"),
        (exp(a * x), (1,), ZeilbergerError, "numbers in place of a"),
        (exp(x), (a,), ZeilbergerError, "numbers in place of a"),
        (exp(x), (sp.oo,), ZeilbergerError, "finite"),
        (exp(x), (1, 0), ZeilbergerError, "digits must be positive"),
        (exp(x), (1, 15, I), ZeilbergerError, "list of points"),
    ],
    ids=str,
)
def test_refusals(expr, arguments, error, message):
    with pytest.raises(error, match=message):
        find_differential_equation(expr, x).evalf(*arguments)


def test_no_value_without_conditions_or_convergence():
    with pytest.raises(ZeilbergerError, match="no initial conditions"):
        DifferentialEquation.from_equation(f(x).diff(x) - f(x), f(x)).evalf(1)
    euler = DifferentialEquation.from_equation(x**2 * f(x).diff(x) + (x - 1) * f(x) + 1, f(x), [1])
    with pytest.raises(UndecidedError, match="may diverge"):
        euler.evalf(-1)
    with pytest.raises(LimitExceededError, match="max_terms"):
        find_differential_equation(sp.sin(x), x).evalf(10**9, max_terms=1000)
