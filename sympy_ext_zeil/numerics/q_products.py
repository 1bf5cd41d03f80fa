"""The q-Pochhammer symbol and the Gaussian binomial coefficient in ball arithmetic, which Arb lacks."""

from __future__ import annotations

from ..algebra.backend import Ball, arb, settings
from ..runtime import budget
from .arithmetic import widened
from .routines import unknown

_MOST_FACTORS = 10**6
#: From this length on, a quotient of two infinite products is the quicker way.
_LONG = 1000


def _finite(a: Ball, q: Ball, start: int, stop: int) -> Ball:
    product = Ball(1)
    for j in range(start, stop):
        budget.checkpoint()
        product *= 1 - a * q**j
    return product


def _infinite(a: Ball, q: Ball) -> Ball:
    """The factors until x = a*q**j is small, and for the rest log (x; q)_oo = -Σ x**m/(m*(1 - q**m))."""
    size = abs(q).upper()
    if not (size < 1 and a.is_finite()):
        return unknown()
    if size.is_zero():
        return 1 - a
    needed = float((2 * abs(a).upper().max(0.5)).log() / -size.log())
    if not needed < _MOST_FACTORS:
        return unknown()
    count = int(needed) + int(settings.prec**0.5) + 1
    x, logarithm, m = a * q**count, Ball(0), 1
    while (rest := 2 * abs(x).upper() ** m / (1 - size)) > arb(2) ** -settings.prec:
        budget.checkpoint()
        logarithm -= x**m / (m * (1 - q**m))
        m += 1
    error = rest if a.imag.is_zero() and q.imag.is_zero() else rest * Ball(1, 1)
    return _finite(a, q, 0, count) * widened(logarithm, error).exp()


def pochhammer(a: Ball, q: Ball, n: Ball) -> Ball:
    """(a; q)_n, where n may be +oo."""
    if n.imag.is_zero() and n.real == arb.pos_inf():
        return _infinite(a, q)
    if n.imag.is_zero() and n.real.is_integer() and abs(n) < (_LONG if abs(q) < 0.99 else _MOST_FACTORS):
        length = int(n.real.fmpz())
        return _finite(a, q, 0, length) if length >= 0 else 1 / _finite(a, q, length, 0)
    return _infinite(a, q) / _infinite(a * q**n, q)


def binomial(n: Ball, k: Ball, q: Ball) -> Ball:
    """The Gaussian binomial coefficient. It is unknown at a root of unity that makes both parts 0."""
    if k.imag.is_zero() and k.real.is_integer():
        return Ball(0) if k.real < 0 else pochhammer(q ** (n - k + 1), q, k) / pochhammer(q, q, k)
    a, b, c, d = (_infinite(q ** (x + 1), q) for x in (k, n - k, n, Ball(0)))
    return a * b / (c * d)
