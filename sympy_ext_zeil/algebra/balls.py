"""Complex numbers with error bounds, for digits that are certain and for proofs that a number is not zero."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import flint
from flint import acb as Ball
from flint import arb
from mpmath.libmp import from_man_exp, prec_to_dps
from sympy import Expr, Float, I, S
from sympy.core.evalf import PrecisionExhausted, pure_complex

from .backend import Poly

__all__ = ["Ball", "accurate_bits", "enclose", "evaluate", "precision", "rounded"]


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set FLINT's working precision. Another thread may change it, which can only widen the balls."""
    before, flint.ctx.prec = flint.ctx.prec, bits
    try:
        yield
    finally:
        flint.ctx.prec = before


def enclose(number: Expr, bits: int) -> Ball:
    """A ball around a SymPy number. It is the whole plane if mpmath finds no finite value."""
    if number.is_Rational:
        return Ball(flint.fmpq(number.p, number.q))
    # SymPy does not track the error through every function, so a second evaluation measures it.
    rough, fine = (_point(number, prec_to_dps(bits) + extra) for extra in (5, 20))
    radius = (2 * abs(rough - fine) + abs(fine) * arb(2) ** -bits).upper()
    return Ball(
        arb(fine.real, radius), 0 if fine.imag.is_zero() and number.is_real else arb(fine.imag, radius)
    )


def _point(number: Expr, digits: int) -> Ball:
    try:
        parts = pure_complex(number.evalf(digits, strict=True, maxn=4 * digits), or_real=True)
    except PrecisionExhausted:
        parts = None
    if parts is None or not all(part.is_Float or part is S.Zero for part in parts):
        return Ball(arb.nan(), arb.nan())
    binary = (Float(part, digits)._mpf_ for part in parts)
    return Ball(*(arb((int(-mantissa if sign else mantissa), int(e))) for sign, mantissa, e, _ in binary))


def evaluate(poly: Poly, point: Sequence[Ball]) -> Ball:
    total = Ball(0)
    for monomial, coefficient in poly.terms():
        term = Ball(coefficient)
        for value, exponent in zip(point, monomial):
            if exponent:
                term *= value**exponent
        total += term
    return total


def accurate_bits(ball: Ball) -> int:
    """How many leading bits are certain, relative to the absolute value."""
    return int(ball.rel_accuracy_bits()) if ball.is_finite() else 0


def rounded(ball: Ball, digits: int) -> Expr:
    """The centre in SymPy's floats. A real or imaginary part that may be zero is dropped."""
    real, imaginary = (
        S.Zero if part.contains(0) else Float(from_man_exp(*map(int, part.mid().man_exp())), digits)
        for part in (ball.real, ball.imag)
    )
    return real + imaginary * I
