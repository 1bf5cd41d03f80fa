"""Complex numbers with error bounds, for digits that are certain and for proofs that a number is not zero."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import sympy
from mpmath.libmp import MPZ, dps_to_prec, from_man_exp, normalize, prec_to_dps
from sympy import Expr, Float, I, S
from sympy.core.evalf import PrecisionExhausted, pure_complex

from ..algebra.backend import Ball, BallMatrix, DensePoly, Poly, Rat, arb, settings
from ..runtime import budget, threads

__all__ = ["Ball", "BallMatrix", "accurate_bits", "arb", "enclose", "evaluate", "precision", "rounded"]

_turn = threading.RLock()
_PATIENCE = 0.02

_CONSTANTS: dict[Expr, Callable[[], Any]] = {
    S.Pi: arb.pi,
    S.Exp1: arb.const_e,
    S.EulerGamma: arb.const_euler,
    S.Catalan: arb.const_catalan,
    S.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    I: lambda: Ball(0, 1),
}
_SAME_NAME = (
    "exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch atan asinh gamma erf erfc erfi zeta"
)

#: Arb's version of a SymPy function with so many arguments. Each has SymPy's branch cuts.
FUNCTIONS: dict[tuple[type, int], Callable[..., Any]] = {
    **{(getattr(sympy, name), 1): getattr(Ball, name) for name in _SAME_NAME.split()},
    (sympy.Pow, 2): pow,
    (sympy.Abs, 1): lambda z: Ball(abs(z)),
    (sympy.re, 1): lambda z: Ball(z.real),
    (sympy.im, 1): lambda z: Ball(z.imag),
    (sympy.factorial, 1): lambda z: (z + 1).gamma(),
    (sympy.binomial, 2): lambda a, b: (a + 1).gamma() * (b + 1).rgamma() * (a - b + 1).rgamma(),
    (sympy.RisingFactorial, 2): lambda a, b: (a + b).gamma() * a.rgamma(),
    (sympy.FallingFactorial, 2): lambda a, b: (a + 1).gamma() * (a - b + 1).rgamma(),
    (sympy.besselj, 2): lambda order, z: z.bessel_j(order),
    (sympy.besseli, 2): lambda order, z: z.bessel_i(order),
}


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


def by_arb(expr: Expr, known: Mapping[Expr, Ball]) -> Ball | None:
    """A proved enclosure at the working precision, or None if Arb lacks one of the functions."""
    if expr in known:
        return known[expr]
    if expr.is_Rational:
        return Ball(Rat(expr.p, expr.q))
    if expr in _CONSTANTS:
        return Ball(_CONSTANTS[expr]())
    if not (expr.is_Add or expr.is_Mul or (expr.func, len(expr.args)) in FUNCTIONS):
        return None
    parts = [part for argument in expr.args if (part := by_arb(argument, known)) is not None]
    if len(parts) < len(expr.args):
        return None
    if expr.is_Add or expr.is_Mul:
        return sum(parts[1:], parts[0]) if expr.is_Add else math.prod(parts[1:], start=parts[0])
    return Ball(FUNCTIONS[expr.func, len(parts)](*parts))


def enclose(number: Expr, bits: int) -> Ball:
    """A ball around a SymPy number. It is the whole plane if neither Arb nor mpmath finds a finite value."""
    if number.is_Rational:
        return Ball(Rat(number.p, number.q))
    with precision(bits + 20):
        ball = by_arb(number, {})
        return ball if ball is not None and 2 * accurate_bits(ball) > bits else _by_mpmath(number, bits)


def _by_mpmath(number: Expr, bits: int) -> Ball:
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
