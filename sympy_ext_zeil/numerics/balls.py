"""Complex numbers with error bounds, for digits that are certain and for proofs that a number is not zero.

Higher layers find here all that they need of `arithmetic` and `compiling` too.
"""

from __future__ import annotations

from collections.abc import Mapping

from sympy import Expr, Function, hyper

from ..algebra.backend import Ball, BallMatrix, Rat, arb, settings
from ..runtime import budget
from .arithmetic import (
    accurate_bits,
    evalf,
    evaluate,
    is_clear_of_zero,
    magnitude,
    precision,
    relation_holds,
    roots,
    rounded,
    to_float,
    widened,
)
from .by_mpmath import measured_call, measured_number
from .compiling import BallFunction, function
from .routines import routine_for, unknown

__all__ = [
    "Ball",
    "BallFunction",
    "BallMatrix",
    "accurate_bits",
    "arb",
    "by_arb",
    "enclose",
    "evalf",
    "evaluate",
    "function",
    "is_clear_of_zero",
    "magnitude",
    "precision",
    "relation_holds",
    "roots",
    "rounded",
    "to_float",
    "unknown",
    "widened",
]

#: How many times `enclose` doubles the working precision, to outlast cancellation.
_DOUBLINGS = 4


def by_arb(expr: Expr, known: Mapping[Expr, Ball]) -> Ball | None:
    """A proved enclosure at the working precision, or None if Arb lacks one of the functions."""
    compiled = function(expr, list(known))
    return None if compiled is None else compiled(*known.values())


def enclose(number: Expr, bits: int) -> Ball:
    """A ball around a SymPy number, with so many accurate bits if they can be had.

    A zero in disguise gives a small ball around 0, and a function of it on a branch cut a ball that covers
    both sides. The ball is the whole plane if the number is not finite, or cannot be evaluated.
    """
    if number.is_Rational:
        with precision(max(bits + 20, settings.prec)):
            return Ball(Rat(number.p, number.q))
    compiled = function(number, estimates=True)
    if compiled is None:
        return unknown()
    for doubling in range(_DOUBLINGS + 1):
        budget.checkpoint()
        with precision((bits + 20) << doubling):
            ball = compiled()
        if accurate_bits(ball) >= bits:
            break
    if ball.is_finite() or not number.args:
        return ball
    # Arb's formula for a function may have a removable singularity where SymPy's value is finite.
    with precision(bits + 20):
        return _without_routines(number)


def _without_routines(number: Expr) -> Ball:
    """With mpmath for each function at whose finite arguments Arb has no value."""
    if (ball := by_arb(number, {})) is not None and ball.is_finite():
        return ball
    if not number.args or not all(isinstance(part, Expr) for part in number.args):
        return measured_number(number) if isinstance(number, hyper) else unknown()
    parts = [_without_routines(part) for part in number.args]
    if not isinstance(number, Function):
        routine = routine_for(number)
        return unknown() if routine is None else Ball(routine(*parts))
    return measured_call(number, *parts)
