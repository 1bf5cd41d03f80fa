"""Balls from mpmath, for the functions that Arb lacks. Their error is measured, and not proved."""

from __future__ import annotations

from functools import partial

from mpmath.libmp import from_man_exp, prec_to_dps
from sympy import Expr, Float, I, Integer, S
from sympy.core.evalf import pure_complex

from ..algebra.backend import Ball, arb, settings
from ..runtime import sympy_calls
from .arithmetic import from_float, widened
from .routines import unknown


def measured_call(call: Expr, *arguments: Ball) -> Ball:
    """A function at two opposite corners of its arguments' balls, so that a jump is not missed."""
    if not all(argument.is_finite() for argument in arguments):
        return unknown()
    values = []
    for side in (1, -1):
        corner = [
            part if part.is_Rational else _corner(ball, side) for part, ball in zip(call.args, arguments)
        ]
        value = sympy_calls.attempt(partial(call.func, *corner))
        if value is None or not (ball := measured_number(value)).is_finite():
            return unknown()
        values.append(ball)
    return widened(values[0], 2 * (values[0] - values[1]))


def _corner(ball: Ball, side: int) -> Expr:
    def end(part: arb) -> Expr:
        if part.is_exact() and (whole := part.unique_fmpz()) is not None:
            return Integer(int(whole))
        mantissa, exponent = map(int, (part.upper() if side > 0 else part.lower()).man_exp())
        return Float(from_man_exp(mantissa, exponent), precision=settings.prec + 20)

    return end(ball.real) + I * end(ball.imag)


def measured_number(number: Expr) -> Ball:
    """SymPy does not track the error through every function, so a second evaluation measures it."""
    bits = settings.prec
    rough, fine = (_point(number, prec_to_dps(bits) + extra) for extra in (5, 20))
    return widened(fine, 2 * (rough - fine) + fine * arb(2) ** -bits)


def _point(number: Expr, digits: int) -> Ball:
    value = sympy_calls.attempt(lambda: number.evalf(digits, strict=True, maxn=4 * digits))
    parts = None if value is None else pure_complex(value, or_real=True)
    if parts is None or not all(part.is_Float or part is S.Zero for part in parts):
        return unknown()
    return Ball(*(from_float(Float(part, digits)) for part in parts))
