"""A differential equation and its initial conditions, read from what a user types."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sympy import Derivative, Dummy, Expr, Integral, S, Subs, Sum, Symbol, factorial
from sympy.core.function import AppliedUndef

from ..algebra.fraction import Frac, cleared
from ..recurrences.equations import integer, one_side
from ..runtime import arguments, budget
from ..runtime.errors import ZeilbergerError
from ..terms.constants import Field, is_defined
from ..terms.reading.masking import exact
from ..terms.zeros import is_zero
from .algebraic import AmbiguousBranchError, germ_of_branch
from .germ import Germ, normalized


def read(equation: object, unknown: object, conditions: object, around: object) -> Germ:
    """The function that the arguments of `DifferentialEquation.from_equation` define."""
    if not (isinstance(unknown, AppliedUndef) and len(unknown.args) == 1 and unknown.args[0].is_Symbol):
        raise ZeilbergerError(f"the unknown must be a function of one symbol, such as f(x), not {unknown!r}")
    x = unknown.args[0]
    point, given = _conditions(conditions, unknown, None if around is None else read_point(around, x))
    expr, name = one_side(equation), unknown.func.__name__
    if _is_nonlinear_in_value(expr, unknown):
        try:
            return germ_of_branch(expr, unknown, point, given)
        except AmbiguousBranchError as error:
            raise ZeilbergerError(
                f"too few initial conditions: give {derivative_name(name, error.order)}({point}) "
                f"to pick one branch"
            ) from None
    germ = replace(of_coefficients(*_linear_form(expr, unknown), x), point=point)
    return with_derivatives(germ, given, name)


def _is_nonlinear_in_value(expr: Expr, unknown: Expr) -> bool:
    """Whether the equation has the unknown without derivatives, and is not linear in it."""
    y = Dummy()
    is_plain = expr.atoms(unknown.func) == {unknown} and not expr.has(Derivative)
    return is_plain and expr.xreplace({unknown: y}).diff(y).has(y)


def read_function(value: object, role: str) -> Expr:
    expr = exact(arguments.expression(value, role))
    if expr.is_Matrix or expr.is_commutative is False:
        raise ZeilbergerError(f"{role} must be a scalar, not {expr}")
    if not is_defined(expr.xreplace(dict.fromkeys(expr.atoms(Sum, Integral), Dummy()))):
        raise ZeilbergerError(f"{role} must be finite, but it is {expr}")
    return expr


def read_point(value: object, x: Symbol) -> Expr:
    point = exact(arguments.expression(value, "the point"))
    if point.has(x) or not is_defined(point) or point.is_Matrix:
        raise ZeilbergerError(f"the point must be a finite number that is free of {x}, not {point}")
    return point


def _linear_form(expr: Expr, unknown: Expr) -> tuple[list[Expr], Expr]:
    x = unknown.args[0]
    expr = expr.replace(lambda part: isinstance(part, Derivative), lambda part: part.doit(deep=False))
    orders = {d: d.derivative_count for d in expr.atoms(Derivative) if d.expr == unknown} | {unknown: 0}
    order = integer(max(orders.values()), "the order of the equation")
    budget.require("max_order", order, "the order of the equation")
    symbols = [Dummy() for _ in range(order + 1)]
    plain = expr.xreplace({call: symbols[i] for call, i in orders.items()})
    for call in plain.atoms(unknown.func):
        raise ZeilbergerError(f"the argument of {call} must be {x}")
    coefficients = [plain.diff(symbol) for symbol in symbols]
    if any(coefficient.has(*symbols) for coefficient in coefficients):
        raise ZeilbergerError(f"the equation must be linear in {unknown} and its derivatives")
    if all(coefficient == 0 for coefficient in coefficients):
        raise ZeilbergerError(f"the equation {expr} = 0 does not contain {unknown}")
    return coefficients, -plain.xreplace(dict.fromkeys(symbols, S.Zero))


def of_coefficients(coefficients: Sequence[Expr], rhs: Expr, x: Symbol) -> Germ:
    is_rational = rhs.is_rational_function(x)
    field = Field([x], [*coefficients, rhs] if is_rational else coefficients)
    for atom in field.generators[1:]:
        if atom.has(x):
            raise ZeilbergerError(f"the coefficients must be rational functions of {x}, but one has {atom}")
    fractions = [field.read(coefficient) for coefficient in coefficients]
    if is_rational:
        return normalized(field, fractions, field.read(rhs))
    *polys, scale = cleared([*fractions, Frac.constant(field.ctx, 1)])
    return Germ.of(field, polys, rhs * field.factored(Frac(scale).factored()))


def _conditions(given: object, unknown: Expr, point: Expr | None) -> tuple[Expr, dict[int, Expr]]:
    """The point, and the derivatives there by their order."""
    if isinstance(given, Mapping):
        items = list(given.items())
    elif isinstance(given, Sequence) and not isinstance(given, str | bytes):
        items = list(enumerate(given))
    else:
        raise ZeilbergerError(f"the initial conditions must be a dict or a list, not {given!r}")
    found: dict[int, Expr] = {}
    for key, value in items:
        order, place = _place(key, unknown)
        point = place if point is None else point
        if place is not None and place != point:
            raise ZeilbergerError(f"the initial conditions must be at one point, not at {point} and {place}")
        found[order] = exact(arguments.expression(value, "an initial condition"))
        if found[order].has(unknown.args[0]) or not is_defined(found[order]) or found[order].is_Matrix:
            raise ZeilbergerError(f"an initial condition must be a finite constant, not {value}")
    return S.Zero if point is None else point, found


def _place(key: object, unknown: Expr) -> tuple[int, Expr | None]:
    x = unknown.args[0]
    if isinstance(key, unknown.func) and len(key.args) == 1:
        return 0, read_point(key.args[0], x)
    if isinstance(key, Subs) and isinstance(key.expr, Derivative) and key.expr.expr.func == unknown.func:
        return int(key.expr.derivative_count), read_point(key.point[0], x)
    if (order := integer(key, "the order of an initial condition")) < 0:
        raise ZeilbergerError(f"the order of an initial condition must not be negative, but it is {order}")
    budget.require("max_degree", order, "the order of an initial condition")
    return order, None


def with_derivatives(germ: Germ, given: Mapping[int, Expr], name: str = "f") -> Germ:
    """Check that the derivatives at the point fix one power series. Without any, the germ stays general."""
    missing = [index for index in germ.open_indices if index not in given]
    if missing and not given:
        return germ
    if given and not germ.is_determined:
        raise ZeilbergerError(
            f"an exponent at {germ.x} = {germ.point} is a symbolic integer; choose another point"
        )
    if missing:
        names = ", ".join(f"{derivative_name(name, index)}({germ.point})" for index in missing)
        raise ZeilbergerError(f"too few initial conditions: the equation does not determine {names}")
    fixed = replace(germ, values={index: given[index] / factorial(index) for index in germ.open_indices})
    count = max(given, default=0) + 1
    if not fixed.expansion(count).is_consistent():
        if not given:
            return germ
        raise ZeilbergerError(f"no power series at {germ.x} = {germ.point} has these initial conditions")
    for index, term in enumerate(fixed.taylor(count)):
        if index in given and not is_zero(given[index] - term * factorial(index)):
            raise ZeilbergerError(
                f"inconsistent initial conditions: the equation gives {derivative_name(name, index)}"
                f"({germ.point}) = {term * factorial(index)}, not {given[index]}"
            )
    return fixed if given else germ


def derivative_name(name: str, order: int) -> str:
    return name + "'" * order if order < 4 else f"{name}^({order})"
