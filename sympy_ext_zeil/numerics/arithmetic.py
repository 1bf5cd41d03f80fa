"""The working precision, and the size, the accuracy and the digits of a ball."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from mpmath.libmp import MPZ, dps_to_prec, from_man_exp, normalize
from sympy import Expr, Float, I, S

from ..algebra.backend import Ball, DensePoly, Poly, arb, settings
from ..runtime import budget, threads

_turn = threading.RLock()
_PATIENCE = 0.02


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set FLINT's working precision. There is only one, so threads take turns. Never ``yield`` inside."""
    with threads.preserving_precision():
        while not _turn.acquire(timeout=_PATIENCE):
            budget.checkpoint()
        before = settings.prec
        try:
            settings.prec = bits
            yield
        finally:
            settings.prec = before
            _turn.release()


def evalf(expr: Expr, digits: int, **options: object) -> Expr:
    """SymPy's ``evalf``, while no other thread of this package computes with floats."""
    with precision(dps_to_prec(digits)):
        return expr.evalf(digits, **options)


def relation_holds(operator: str, gap: Ball) -> bool | None:
    """Whether ``gap < 0``, ``gap == 0`` and so on holds throughout the ball, or nowhere in it. Else None."""
    if operator in ("==", "!="):
        is_zero = True if gap.is_zero() else False if gap.is_finite() and not gap.contains(0) else None
        return None if is_zero is None else is_zero == (operator == "==")
    if not (gap.is_finite() and gap.imag.is_zero()):
        return None
    rise = gap.real if operator[0] == ">" else -gap.real
    if operator.endswith("="):
        return True if rise >= 0 else False if rise < 0 else None
    return True if rise > 0 else False if rise <= 0 else None


def from_float(number: Float) -> arb:
    """The exact value of a Float."""
    sign, mantissa, exponent, length = number._mpf_
    with precision(max(int(length), 2)):
        return arb((int(-mantissa if sign else mantissa), int(exponent)))


def evaluate(poly: Poly, point: Sequence[Ball]) -> Ball:
    """The value of a polynomial at a point."""
    total = Ball(0)
    for monomial, coefficient in poly.terms():
        term = Ball(coefficient)
        for value, exponent in zip(point, monomial):
            if exponent:
                term *= value**exponent
        total += term
    return total


def roots(poly: DensePoly) -> list[Ball]:
    """Disjoint balls around the distinct complex roots, at the working precision."""
    found: Any = poly.complex_roots()
    return [Ball(root) for root, _ in found]


def widened(ball: Ball, error: Any) -> Ball:
    """The ball with the absolute value of ``error`` added to its radius. A real ball stays real."""
    margin = arb(0, abs(Ball(error)).upper())
    return ball + Ball(margin, 0 if ball.imag.is_zero() and Ball(error).imag.is_zero() else margin)


def magnitude(ball: Ball) -> float:
    """An upper bound for the binary logarithm of the absolute value."""
    if not ball.is_finite():
        return math.inf
    mantissa, exponent = abs(ball).upper().man_exp()
    return int(exponent) + math.log2(int(mantissa)) if mantissa else -math.inf


def accurate_bits(ball: Ball) -> int:
    """How many leading bits are certain, relative to the absolute value."""
    return int(ball.rel_accuracy_bits()) if ball.is_finite() else 0


def is_clear_of_zero(ball: Ball, bits: int = 20) -> bool:
    """By a margin of so many bits. An exact 0, as 1 + I**2 gives, is accurate to any number of them."""
    return not ball.is_zero() and accurate_bits(ball) > bits


def rounded(ball: Ball, digits: int) -> Expr:
    """The centre in SymPy's floats. A real or imaginary part that may be zero is dropped."""
    real, imaginary = (
        S.Zero if part.contains(0) else Float(from_man_exp(*map(int, part.mid().man_exp())), digits)
        for part in (ball.real, ball.imag)
    )
    return real + imaginary * I


def to_float(part: arb, bits: int, guard: int) -> Expr | None:
    """A real ball as a float of so many bits, or None unless ``guard`` more are certain. For long tables."""
    if part.rel_accuracy_bits() < bits + guard or not part.is_finite():
        return None
    mantissa, exponent = map(int, part.mid().man_exp())
    if not mantissa:
        return S.Zero
    # Float's own constructor would take longer than all the arithmetic of a point.
    number = Expr.__new__(Float)
    number._mpf_ = normalize(
        int(mantissa < 0), MPZ(abs(mantissa)), exponent, mantissa.bit_length(), bits, "n"
    )
    number._prec = bits
    return number
