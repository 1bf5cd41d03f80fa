"""To and from `sympy.holonomic`."""

from __future__ import annotations

from dataclasses import replace

from sympy import QQ, Expr, S, Symbol, factorial
from sympy.holonomic import DifferentialOperator, DifferentialOperators, HolonomicFunction

from ..algebra.ore import Operator
from ..runtime.errors import ZeilbergerError
from ..terms.constants import Field
from ..terms.reading.masking import exact
from . import reading
from .closure.defining import with_polynomial_rhs
from .germ import Germ
from .linear import D


def to_holonomic(germ: Germ) -> HolonomicFunction:
    """SymPy's form of a function. Its equation must be homogeneous, which may raise the order by 1."""
    germ = with_polynomial_rhs(germ)
    field = Field(germ.ring.generators, [germ.rhs])
    operator, rhs = (
        Operator.of(D, [field.embed(germ.ring, p) for p in germ.polynomials]),
        field.read(germ.rhs),
    )
    if rhs:
        operator = Operator.of(D, [-D.derived(rhs), rhs]) * operator
    homogeneous = Germ.of(field, operator.polynomials(), point=germ.point)
    x, *constants = homogeneous.ring.generators
    domain = (
        QQ.frac_field(*constants)
        if all(c.is_Symbol for c in constants)
        else S.One.as_poly(x, domain="EX").domain
    )
    algebra, _ = DifferentialOperators((domain if constants else QQ).old_poly_ring(x), "Dx")
    annihilator = DifferentialOperator(
        [homogeneous.ring.expanded(p) for p in homogeneous.polynomials], algebra
    )
    if germ.values is None:
        return HolonomicFunction(annihilator, x, germ.point)
    terms = germ.taylor(max([homogeneous.order, *(index + 1 for index in homogeneous.open_indices)]))
    return HolonomicFunction(annihilator, x, germ.point, [c * factorial(i) for i, c in enumerate(terms)])


def from_holonomic(function: object) -> Germ:
    """The equation and the initial values of one of SymPy's holonomic functions."""
    if not isinstance(function, HolonomicFunction):
        raise ZeilbergerError(f"from_holonomic takes a HolonomicFunction, not {function!r}")
    base = function.annihilator.parent.base
    coefficients = [exact(base.to_sympy(poly)) for poly in function.annihilator.listofpoly]
    germ = replace(reading.of_coefficients(coefficients, S.Zero, function.x), point=exact(S(function.x0)))
    return reading.with_derivatives(germ, _derivatives(function.y0, function.x))


def _derivatives(conditions: object, x: Symbol) -> dict[int, Expr]:
    """SymPy has a list of derivatives, or at a singular point the first coefficients by their exponent."""
    if isinstance(conditions, list | tuple):
        return {i: exact(S(value)) for i, value in enumerate(conditions)}
    if not isinstance(conditions, dict):
        return {}
    if len(conditions) != 1 or not all(S(e).is_Integer and e >= 0 for e in conditions):
        raise ZeilbergerError(
            f"the function is no power series in {x}: it has the exponents {list(conditions)}"
        )
    ((exponent, terms),) = conditions.items()
    return {i: exact(S(c)) * factorial(i) for i, c in enumerate([*[0] * int(exponent), *terms])}
