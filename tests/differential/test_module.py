"""The matrices of a span are compared with SymPy's derivatives and shifts of its basis."""

import pytest
import sympy as sp
from sympy import Rational, Symbol, exp, sin, sqrt

from sympy_ext_zeil import NotHypergeometricError, UndecidedError
from sympy_ext_zeil.algebra.actions import Derivative, Shift
from sympy_ext_zeil.differential.closure.module import Module
from sympy_ext_zeil.differential.closure.monomials import expression
from sympy_ext_zeil.differential.closure.span import Span

x, y, k = Symbol("x"), Symbol("y"), Symbol("k", integer=True, nonnegative=True)
D_X, D_Y, S_K = Derivative(0), Derivative(1), Shift(2)
APPLY = {D_X: lambda f: f.diff(x), D_Y: lambda f: f.diff(y), S_K: lambda f: f.subs(k, k + 1)}


def number(expr):
    return expr.subs(k, 3).subs({x: Rational(2, 7), y: Rational(3, 5)}).evalf(30)


@pytest.mark.parametrize(
    ("expr", "dimension"),
    [
        (sp.legendre(k, x) * y**k, 2),
        (sp.hermite(k + 1, x) * y**k / sp.factorial(k), 2),
        ((2 * k + 1) * sp.jn(k, x * y) ** 2, 3),
        (sp.besselj(2 * k - 1, y * sqrt(x)), 2),
        (sp.expint(k + 2, x) * exp(x * y), 2),
        (sp.Si(x * y) * x**k, 3),
        (sin(x + y) ** 2, 3),
        (1 / (y + sqrt(1 + sqrt(x))), 4),
        ((1 + sqrt(1 - x * y)) ** -k, 2),
    ],
    ids=str,
)
def test_matrices_of_two_derivatives_and_a_shift(expr, dimension):
    module = Module(x, [y, k], algebraic=True)
    element = module.read(expr)
    span = Span(module, [element], list(APPLY), 20)
    assert len(span.basis) == dimension
    basis = [number(expression(monomial)) for monomial in span.basis]
    for action, apply in APPLY.items():
        function, orbit = expr, span.orbit(span.coordinates(element), action)
        for _ in range(2):
            found = sum(number(span.field.expression(c)) * b for c, b in zip(next(orbit), basis))
            assert abs(found / number(function) - 1) < 1e-20
            function = apply(function)


def test_a_space_without_a_finite_dimension():
    module = Module(x, [y, k])
    with pytest.raises(UndecidedError, match="more than 10 dimensions"):
        Span(module, [module.read(exp(k * x))], [S_K], 10)


@pytest.mark.parametrize("expr", [exp(sqrt(x)), 1 / (1 + sqrt(x)), sp.hyper([1], [y], x)], ids=str)
def test_integrands_are_a_smaller_class(expr):
    assert Module(x, algebraic=True).read(expr)
    with pytest.raises(NotHypergeometricError, match="class of integrands"):
        Module(x).read(expr)


def test_a_denominator_that_vanishes_on_one_branch():
    with pytest.raises(UndecidedError, match="denominator"):
        Module(x, algebraic=True).read(1 / (x + sqrt(x**2)))
