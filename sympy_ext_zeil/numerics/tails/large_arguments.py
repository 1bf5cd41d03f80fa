"""Expansions at a large argument: Stirling's series for log Γ, and its relative for Hurwitz's ζ."""

from __future__ import annotations

import math

import sympy
from sympy import Expr, Rational, S, pi

from ...algebra.backend import Rat, settings
from .. import balls
from ..balls import Ball, arb
from .monomials import NoTransseriesError, TooEarlyError
from .transseries import Transseries


def _bernoulli_number(j: int) -> Expr:
    number = Rat.bernoulli(j)
    return Rational(int(number.p), int(number.q))


def _disc(radius: arb, is_real: bool) -> Ball:
    margin = arb(0, radius.abs_upper())
    return Ball(margin, 0 if is_real else margin)


def _reciprocal(w: Transseries) -> Transseries:
    """1/w, for a w that tends to infinity in the right half plane."""
    unit, _ = w.dominant()
    if unit.trend <= 0 or not unit.is_positive:
        raise NoTransseriesError("an argument does not tend to infinity")
    if not w.enclosure(unit).real > 0:
        raise TooEarlyError("an argument is not yet positive")
    return w.power(S.NegativeOne)


def log_gamma(w: Transseries) -> Transseries:
    """Stirling's series, with the bound for its remainder in DLMF 5.11(ii)."""

    def coefficient(j: int) -> Expr:
        return _bernoulli_number(j + 1) / (j * (j + 1)) if j % 2 else S.Zero

    def rest(n: int, within: Ball) -> Ball:
        j = n | 1
        size = arb.bernoulli(j + 1) / (j * (j + 1)) * 2 ** (j // 2 + 1) * within.abs_upper() ** (j - n)
        return _disc(size, within.imag.is_zero())

    series = _reciprocal(w).series(coefficient, rest)
    return (
        (w + w.constant(-S.Half)) * w.log() + w * w.constant(-1) + w.constant(sympy.log(2 * pi) / 2) + series
    )


def hurwitz_zeta(s: Expr, w: Transseries) -> Transseries:
    """ζ(s, w) for a real w, by the Euler–Maclaurin formula. For s = 1 it is -ψ(w), the finite part."""
    order = balls.enclose(s, settings.prec)

    def coefficient(j: int) -> Expr:
        if j < 2:
            return S.Half if j else S.Zero if s == 1 else 1 / (s - 1)
        return _bernoulli_number(j) / math.factorial(j) * sympy.Mul(*(s + i for i in range(j - 1)))

    def rest(n: int, within: Ball) -> Ball:
        if not (within.imag.is_zero() and order.real + n > 1):
            raise NoTransseriesError("an argument of zeta is out of range")
        # Each of the last term and the integral after it is below 4/(2π)**n times its other factors.
        factors = abs(order.rising(n - 1)) + abs(order.rising(n)) / (order.real + n - 1)
        return _disc(4 * factors / (2 * arb.pi()) ** n, order.imag.is_zero())

    series = _reciprocal(w).series(coefficient, rest)
    return series + w.log() * w.constant(-1) if s == 1 else series * w.power(1 - s)
