"""Linearity, read from an expression's tree: a derivative does not see the jumps of a Piecewise."""

from __future__ import annotations

from collections.abc import Collection

from sympy import Expr, Piecewise


def is_linear_in(expr: Expr, symbols: Collection[Expr]) -> bool:
    """Whether it is a constant plus a multiple of each symbol."""
    if expr in symbols or not expr.has(*symbols):
        return True
    if isinstance(expr, Piecewise):
        return all(is_linear_in(value, symbols) and not test.has(*symbols) for value, test in expr.args)
    moving = [part for part in expr.args if part.has(*symbols)]
    return (expr.is_Add or (expr.is_Mul and len(moving) == 1)) and all(
        is_linear_in(part, symbols) for part in moving
    )
