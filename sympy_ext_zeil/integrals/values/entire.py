"""An integral that is an entire function of a parameter, from its differential equation."""

from __future__ import annotations

from dataclasses import replace

from sympy import Add, And, Dummy, Expr, Integral, S, Symbol, cos, exp, factorial, hyper, sin

from ...formulas.answer import Answer
from ...formulas.simplifying.simplify import simplified
from ...runtime.errors import UndecidedError
from ..operators import equation
from ..problem import PreparedIntegral, T, of_pieces
from .task import IntegralTask


def by_equation(problem: PreparedIntegral, task: IntegralTask) -> Answer:
    """The equation and the first Taylor coefficients at 0 determine the function in the whole plane."""
    symbols = {s for piece in problem.pieces for s in piece.integrand.free_symbols if not s.is_integer} - {T}
    entire = [x for x in symbols if all(_is_entire(piece.integrand, x) for piece in problem.pieces)]
    if len(entire) != 1 or any(condition.has(*entire) for condition in problem.validity.conditions):
        raise UndecidedError("it is no entire function of one parameter")
    # The solver is slow to import, and few integrals come this far.
    from ...differential.equation import DifferentialEquation
    from ...differential.reading import of_coefficients

    x, z = entire[0], Dummy(entire[0].name)
    pieces = [piece._replace(integrand=piece.integrand.xreplace({x: z})) for piece in problem.pieces]
    coefficients, rhs, condition = equation(of_pieces(pieces), z, task.carry)
    if condition.has(z):
        raise UndecidedError(f"it converges only for some {x}")
    germ, values = of_coefficients(coefficients, rhs, z), {}
    if germ.centred.ring.expanded(germ.indicial).free_symbols - {z}:
        raise UndecidedError(f"the exponents of its differential equation at {x} = 0 depend on a parameter")
    for i in germ.open_indices:
        terms = [Integral(f.diff(z, i).xreplace({z: S.Zero}), (t, *ends)) for f, t, *ends in pieces]
        found = [task.derive(term) for term in terms if term.function != 0]
        values[i] = simplified(Add(*(value.formula for value in found)) / factorial(i))
        condition = And(condition, *(value.condition for value in found))
    formula = DifferentialEquation(replace(germ, values=values)).solve()
    if formula is None or formula.has(hyper):
        raise UndecidedError(f"no closed form is found for its differential equation in {x}")
    return Answer.of(formula.xreplace({z: x}), condition)


def _is_entire(expr: Expr, x: Symbol) -> bool:
    if expr == x or not expr.has(x):
        return True
    if isinstance(expr, exp | sin | cos) or expr.is_Add or expr.is_Mul:
        return all(_is_entire(argument, x) for argument in expr.args)
    return bool(expr.is_Pow and expr.exp.is_Integer and expr.exp > 0 and _is_entire(expr.base, x))
