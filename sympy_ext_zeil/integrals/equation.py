"""The differential equation of an integral with a continuous parameter."""

from __future__ import annotations

from sympy import Expr, Integral, S, Symbol
from sympy.logic.boolalg import Boolean

from ..terms.reading.masking import exact
from .operators import ParameterEquation, equation
from .problem import first_success
from .reading.substitutions import with_numerical_limits
from .values.routes import initial_value


def operator(integral: Integral, x: Symbol, carry: bool = True) -> ParameterEquation:
    """The differential equation in x, on which the limits may depend too.

    Under its condition the integral converges, and so do the integrals of the derivatives in x.
    """
    return first_success(exact(integral), lambda problem: equation(problem, x, carry))


def derivative_at(
    integral: Integral,
    x: Symbol,
    order: int,
    point: Expr,
    carry: bool = True,
    condition: Boolean | None = None,
) -> Expr | None:
    """A derivative in x, or None if the point is outside the condition of the integral's `operator`.

    It is a closed form if one is found, and else an Integral.
    """
    condition = (operator(integral, x, carry).condition if condition is None else condition).xreplace(
        {x: point}
    )
    if condition is S.false:
        return None
    t, lower, upper = integral.limits[0]
    integrand = exact(integral.function)
    if lower.has(x) or upper.has(x):  # as in the derivation, the limits must not move
        image, *ends = with_numerical_limits(t, lower, upper)
        integrand, (lower, upper) = integrand.xreplace({t: image}) * image.diff(t), ends
    derivative = integrand.diff(x, order).xreplace({x: point})
    if derivative.has(S.NaN, S.ComplexInfinity):
        return None
    # SymPy takes a second to fail, and seldom finds a derivative after failing on the function.
    function = derivative_at(integral, x, 0, point, carry, condition) if order else None
    ask_sympy = function is None or not function.has(Integral)
    return initial_value(
        Integral(derivative, (t, lower, upper)), condition, carry, ask_sympy=ask_sympy
    ).completed()
