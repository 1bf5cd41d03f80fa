"""Local forms: a function near a singular point, in terms of powers, logarithms and power series.

A form takes the function's arguments. At a finite point it is an identity between principal branches. At
``oo`` and ``-oo`` it is an asymptotic expansion along the real axis. The formulas are those of the DLMF.
"""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp
from sympy import (
    Dummy,
    Eq,
    EulerGamma,
    Expr,
    Function,
    I,
    Lambda,
    Piecewise,
    S,
    cos,
    digamma,
    exp,
    factorial,
    gamma,
    log,
    pi,
    rf,
    sin,
    sqrt,
)

_K = Dummy("k", integer=True, nonnegative=True)


class FormalSeries(Function):  # type: ignore[misc]
    """``FormalSeries(Lambda(k, c), w)`` is the sum of ``c * w**k`` over k >= 0, which need not converge."""


def series(coefficient: Callable[[Expr], Expr], w: Expr) -> Expr:
    return FormalSeries(Lambda(_K, coefficient(_K)), w)


def ascending(sign: int, a: Expr, z: Expr, shift: Expr = S.Zero) -> Expr:
    """J for the sign -1, and I for 1 (10.2.2 and 10.25.2). A shift of 1/2 gives the series of jn."""
    return (z / 2) ** a * series(lambda k: sign**k / (factorial(k) * gamma(a + shift + k + 1)), z**2 / 4)


def _second_kind(sign: int, n: Expr, z: Expr) -> Expr:
    """``-pi*Y`` for the sign -1, and ``2*K`` for 1, of a whole order n >= 0 (10.8.1 and 10.31.1)."""
    pole = sp.Add(
        *((-sign) ** k * factorial(n - k - 1) / factorial(k) * (z / 2) ** (2 * k - n) for k in range(n))
    )
    regular = series(
        lambda k: sign**k * (digamma(k + 1) + digamma(n + k + 1)) / (factorial(k) * factorial(n + k)),
        z**2 / 4,
    )
    return pole + (-sign) ** n * ((z / 2) ** n * regular - 2 * log(z / 2) * ascending(sign, n, z))


def bessely_at_zero(a: Expr, z: Expr) -> Expr | None:
    if a.is_Integer:
        return -(S.NegativeOne ** min(a, 0)) * _second_kind(-1, abs(a), z) / pi
    return None if a.is_integer else (ascending(-1, a, z) * cos(pi * a) - ascending(-1, -a, z)) / sin(pi * a)


def besselk_at_zero(a: Expr, z: Expr) -> Expr:
    def half(e: Expr) -> Expr:
        return (z / 2) ** e * series(lambda k: (-1) ** k * gamma(-e - k) / factorial(k), z**2 / 4)

    return (_second_kind(1, abs(a), z) if a.is_Integer else half(a) + half(-a)) / 2


def jn_at_zero(n: Expr, z: Expr) -> Expr:
    return sqrt(pi) / 2 * ascending(-1, n, z, S.Half)


def hankel(rate: Expr, a: Expr, z: Expr) -> Expr:
    """The formal solution of Bessel's equation that is like ``exp(rate*z)/sqrt(z)`` (10.17 and 10.40)."""
    terms = series(lambda k: rf(S.Half - a, k) * rf(S.Half + a, k) / (factorial(k) * (2 * rate) ** k), 1 / z)
    return exp(rate * z) * z**-S.Half * terms


def oscillating(a: Expr, z: Expr, lag: Expr = S.Zero) -> Expr:
    """J at infinity, and Y for a lag of 1."""
    phase = pi * (a + lag) / 2 + pi / 4
    return sp.Add(*(exp(-rate * phase) * hankel(rate, a, z) for rate in (I, -I))) / sqrt(2 * pi)


def expint_at_zero(a: Expr, z: Expr) -> Expr:
    """8.19.8 and 8.19.10."""
    if not (a.is_Integer and a > 0):
        return gamma(1 - a) * z ** (a - 1) + series(lambda k: (-1) ** k / (factorial(k) * (a - 1 - k)), z)
    rest = series(
        lambda k: (-1) ** k / factorial(k) * Piecewise((digamma(a), Eq(k, a - 1)), (1 / (a - 1 - k), True)), z
    )
    return rest - (-z) ** (a - 1) * log(z) / factorial(a - 1)


def expint_at_infinity(a: Expr, z: Expr) -> Expr:
    return exp(-z) / z * series(lambda k: (-1) ** k * rf(a, k), 1 / z)


def erfc_at_infinity(z: Expr) -> Expr:
    return exp(-(z**2)) / (sqrt(pi) * z) * series(lambda k: (-1) ** k * rf(S.Half, k), z**-2)


def sine_integral_tail(z: Expr) -> Expr:
    """``pi/2 - Si(z)`` at infinity (6.5.5)."""
    return I * (expint_at_infinity(S.One, I * z) - expint_at_infinity(S.One, -I * z)) / 2


def cosine_integral_at_zero(sign: int, z: Expr) -> Expr:
    """Ci for the sign -1, and Chi for 1."""
    return (
        EulerGamma
        + log(z)
        + sign * z**2 * series(lambda k: 1 / ((2 * k + 2) * factorial(2 * k + 2)), sign * z**2)
    )
