"""Where an integrand is analytic, as Arb's integration needs to know for its error bound."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sympy import Basic, Expr, Symbol, hyper

from .. import balls
from ..balls import Ball, unknown

#: By function and number of arguments: the start, direction and length of each branch cut of a call, in its
#: last argument, or None. Off these the function is meromorphic. The records in `special` fill this in.
BRANCH_CUTS: dict[tuple[type, int], Callable[[Basic], Sequence[tuple[Expr, Expr, Expr]] | None]] = {}


def cuts_of_call(call: Expr) -> list[Expr] | None:
    """Expressions that are zero or negative on the function's branch cuts. None if those are not known."""
    stated = BRANCH_CUTS.get((call.func, len(call.args)))
    if stated is None or (cuts := stated(call)) is None:
        return [1 - call.argument] * (len(call.ap) > len(call.bq)) if isinstance(call, hyper) else None
    gaps = [((start - call.args[-1]) / direction, length) for start, direction, length in cuts]
    return [gap if length.is_infinite else gap / (gap + length) for gap, length in gaps]


def branch_cuts(expr: Expr, t: Symbol) -> set[Expr] | None:
    """Expressions off whose negative axes ``expr`` is meromorphic in t, or None if that is not known."""
    if expr == t or not expr.has(t):
        return set()
    if expr.is_Add or expr.is_Mul:
        found = set()
    elif expr.is_Pow:
        found = set() if expr.exp.is_Integer or not expr.base.has(t) else {expr.base}
    elif (cuts := cuts_of_call(expr)) is not None:
        found = set(cuts)
    else:
        return None
    for argument in (*expr.ap, *expr.bq, expr.argument) if isinstance(expr, hyper) else expr.args:
        if (inner := branch_cuts(argument, t)) is None:
            return None
        found |= inner
    return found


def holomorphic(expr: Expr, t: Symbol) -> Callable[[Ball, bool], Ball] | None:
    """The function in the form that Arb integrates: with the flag set, it has no value unless analytic."""
    cuts, function = branch_cuts(expr, t), balls.function(expr, [t])
    if cuts is None or function is None:
        return None
    guards = [guard for cut in cuts if (guard := balls.function(cut, [t]))]

    def value(z: Ball, must_be_analytic: bool) -> Ball:
        if must_be_analytic and not all(_is_off_negative_axis(guard(z)) for guard in guards):
            return unknown()
        return function(z)

    return value


def _is_off_negative_axis(z: Ball) -> bool:
    return bool(z.is_finite() and (z.real > 0 or not z.imag.contains(0)))


def is_analytic_at(expr: Expr, t: Symbol, point: Ball) -> bool:
    function = holomorphic(expr, t)
    return function is not None and function(point, True).is_finite()
