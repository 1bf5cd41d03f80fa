"""The differential equation of an integral with a continuous parameter."""

from __future__ import annotations

from typing import NamedTuple

from sympy import And, Expr, Integral, Ne, S, Symbol
from sympy.logic.boolalg import Boolean

from ..algebra.factored import Factored
from ..runtime.errors import UndecidedError
from ..terms.reading.masking import exact
from .parameters import integer_divisors
from .problem import PreparedIntegral, first_success
from .reading.substitutions import with_numerical_limits
from .relation import telescoped
from .values.value import tidy


class ParameterEquation(NamedTuple):
    """``sum(coefficients[i] * I.diff(x, i)) == rhs``, where the condition holds."""

    coefficients: tuple[Expr, ...]
    rhs: Expr
    condition: Boolean


def operator(integral: Integral, x: Symbol, carry: bool = True) -> ParameterEquation:
    """The limits may depend on x. The condition makes the integral converge, and those of its derivatives."""
    return first_success(exact(integral), lambda problem: equation(problem, x, carry))


def equation(problem: PreparedIntegral, x: Symbol, carry: bool) -> ParameterEquation:
    if x.is_integer:
        raise UndecidedError(f"there is no derivative in the integer {x}")
    field, multiples, boundary, validity = telescoped(problem, x, is_discrete=False, carry=carry)
    condition = And(*validity.conditions, *(Ne(factor, 0) for factor in integer_divisors(validity.divisors)))
    if condition is S.false:
        raise UndecidedError("the integral is not known to converge for any value of its parameters")
    return ParameterEquation(
        tuple(field.factored(Factored.of(poly)) for poly in multiples), tidy(boundary), condition
    )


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
    from .values.routes import initial_value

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
    ).guarded()
