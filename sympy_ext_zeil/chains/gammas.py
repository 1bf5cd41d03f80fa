"""Factorials and their kin on a grid: their shift quotients, and the points at which these break down."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Dummy, Expr, Mul, S, Symbol

from ..runtime import budget
from ..runtime.errors import NotHypergeometricError
from ..special.lookup import functions_with, gamma_factors, record_of
from ..terms.reading.quotients import shift_quotients
from .polynomial import degree

#: The functions that are quotients of gamma functions.
FUNCTIONS = functions_with("gammas")
_WITH_LENGTH = (sympy.binomial, sympy.RisingFactorial, sympy.FallingFactorial)


def as_polynomial(call: Expr) -> Expr | None:
    """The product of linear factors that ``binomial(z, 3)`` and its like are, for any z. Else None."""
    if not (isinstance(call, _WITH_LENGTH) and call.args[1].is_Integer):
        return None
    z, length = call.args
    if not 0 <= length <= min(budget.limit("max_degree"), 20):
        return None
    sign = 1 if isinstance(call, sympy.RisingFactorial) else -1
    product = Mul(*(z + sign * j for j in range(length)))
    return product / sympy.factorial(length) if isinstance(call, sympy.binomial) else product


def lines(call: Expr, x: Symbol, start: Expr, step: Expr) -> list[tuple[Expr, int]] | None:
    """The first value and the step of each gamma function's argument, if all move by integers."""
    gammas = record_of(call).gammas
    if gammas is None or any(degree(argument, x) not in (0, 1) for argument in call.args):
        return None
    arguments = [argument for argument, _ in gammas(*call.args)]
    slopes = [(argument.diff(x) * step).expand() for argument in arguments]
    if not all(slope.is_Integer for slope in slopes):
        return None
    return [(argument.xreplace({x: start}).expand(), int(s)) for argument, s in zip(arguments, slopes)]


def breaks(expr: Expr, x: Symbol, start: Expr, step: Expr) -> Iterator[int]:
    """The indices at which a gamma function enters or leaves its poles.

    Between two of them each function is zero throughout, or infinite, or obeys its shift quotient.
    """
    for call in expr.atoms(*FUNCTIONS):
        for first, slope in (as_polynomial(call) is None and lines(call, x, start, step)) or ():
            if first.is_Integer and slope and (first > 0) == (slope < 0):
                yield -int(first) // slope + 1 if slope > 0 else (int(first) - 1) // -slope + 1


def resolved(number: Expr) -> Expr:
    """SymPy leaves ``rf(0, 1/2)`` and ``beta(-2, 5)`` as they are, though they are zeros or poles."""
    calls = number.atoms(sympy.RisingFactorial, sympy.FallingFactorial, sympy.beta)
    return number.xreplace({call: _by_gammas(call) for call in calls})


def _by_gammas(call: Expr) -> Expr:
    if isinstance(call, sympy.beta):
        for length, z in (call.args, call.args[::-1]):
            if length.is_Integer and length > 0:  # then two poles may cancel
                return sympy.factorial(length - 1) / sympy.rf(z, length)
    return Mul(*(sympy.gamma(argument) ** exponent for argument, exponent in gamma_factors(call)))


def require_small(expr: Expr, x: Symbol, point: Expr) -> None:
    """Refuse a value that SymPy would multiply out for hours."""
    for call in expr.atoms(*FUNCTIONS):
        *top, length = (argument.xreplace({x: point}) for argument in call.args)
        if isinstance(call, sympy.binomial) and top[0].is_Integer and top[0] >= 0 and length.is_Integer:
            length = min(length, top[0] - length)
        if length.is_Rational and length.q <= 2:
            budget.require("max_terms", int(length), "the number of factors", call)


def quotient(call: Expr, x: Symbol, start: Expr, step: Expr, index: Symbol) -> tuple[Expr, Expr] | None:
    """The numerator and the denominator of the value at ``index + 1`` over that at ``index``."""
    moved = (argument.xreplace({x: start + step * index}).expand() for argument in call.args)
    try:
        ring, ratio, _ = shift_quotients(call.func(*moved), Dummy(), index)
    except NotHypergeometricError:
        return None
    top, bottom = ring.expanded(ratio.numerator().expand()), ring.expanded(ratio.denominator().expand())
    return (-top, -bottom) if bottom.xreplace({index: S.Zero}).could_extract_minus_sign() else (top, bottom)
