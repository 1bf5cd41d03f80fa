"""Integration by parts, for logarithms and arctangents with rational cofactors."""

from __future__ import annotations

from sympy import Add, And, Expr, S, atan, log
from sympy.integrals.rationaltools import ratint_ratpart

from ...differential.closure.module import Module
from ...differential.closure.monomials import ONE, expression
from ...formulas.answer import Answer
from ...formulas.simplifying.simplify import simplified
from ...runtime import sympy_calls
from ...runtime.errors import UndecidedError
from ..ends.limits import DivergenceError, Validity, difference
from ..problem import PreparedIntegral, T, of_pieces
from .rational import by_partial_fractions

_REFUSAL = "integration by parts leaves no rational function"


def by_parts(problem: PreparedIntegral) -> Answer:
    """The boundary terms plus the integral of the rational function that remains."""
    splits = [(piece, *_split(piece.integrand)) for piece in problem.pieces]
    try:
        rest = by_partial_fractions(of_pieces([piece._replace(integrand=f) for piece, _, f in splits]))
    except DivergenceError:
        raise UndecidedError(f"{_REFUSAL} that has an integral") from None
    validity = Validity()
    validity.include(problem.validity)
    boundary = Add(*(difference(piece._replace(integrand=g), validity) for piece, g, _ in splits))
    if any(symbol.is_integer for symbol in boundary.free_symbols):
        raise UndecidedError("the boundary terms may be undefined at some integers")
    return Answer.of(simplified(boundary + rest.formula), And(rest.condition, *validity.conditions))


def _split(integrand: Expr) -> tuple[Expr, Expr]:
    """G and a rational function whose sum with the derivative of G is the integrand."""
    element = Module(T).read(integrand)
    rest, primitive = element.pop(ONE, S.Zero), S.Zero
    for monomial, cofactor in element.items():
        if not isinstance(call := expression(monomial), log | atan):
            raise UndecidedError(_REFUSAL)
        weight = _primitive(cofactor)
        primitive, rest = primitive + weight * call, rest - weight * call.diff(T)
    if primitive == 0:
        raise UndecidedError(_REFUSAL)
    return primitive, rest.cancel()


def _primitive(fraction: Expr) -> Expr:
    top, bottom = (side.as_poly(T).to_field() for side in fraction.cancel().as_numer_denom())
    whole, remainder = top.div(bottom)
    if remainder.is_zero:
        return whole.integrate().as_expr()
    parts = sympy_calls.attempt(lambda: ratint_ratpart(remainder, bottom, T))
    if parts is None or parts[1] != 0:
        raise UndecidedError(_REFUSAL)
    return whole.integrate().as_expr() + parts[0]
