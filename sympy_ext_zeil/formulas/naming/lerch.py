"""The sum of ``z**j/(j + c)**s`` from j = 0, in the simplest functions that express it."""

from __future__ import annotations

import math

from sympy import (
    Add,
    Expr,
    I,
    Rational,
    S,
    atan,
    atanh,
    cos,
    dirichlet_eta,
    lerchphi,
    log,
    pi,
    polylog,
    sin,
)

from ...runtime import budget
from ..simplifying.polygammas import LARGEST_DENOMINATOR, at_a_root_of_unity, hurwitz, order_of
from ..simplifying.radicals import any_root, looks_negative


def lerch(z: Expr, s: Expr, c: Expr) -> Expr:
    """Lerch's transcendent. At z = 1 and s = 1 it lacks a divergent part, which is the same for all c."""
    if c.is_Rational and 0 < abs(steps := math.ceil(c) - 1) <= budget.limit("max_shift"):
        c -= steps
        head = Add(*(z**i / (c + i) ** s for i in range(min(steps, 0), max(steps, 0))))
        return (lerch(z, s, c) - head * (1 if steps > 0 else -1)) / z**steps
    if z == 1:
        return hurwitz(s, c)
    if z == -1 and c == 1 and not s.is_Integer:
        return dirichlet_eta(s)
    if (order := order_of(z)) and (order == 2 or s != 1 or _has_short_digammas(c, order)):
        return at_a_root_of_unity(z, order, s, c)
    if c == 1:
        return (-log(1 - z) if s == 1 else _polylog(s, z)) / z
    if s == 1 and c.is_Rational and 0 < c < 1 and c.q <= LARGEST_DENOMINATOR:
        is_negative = looks_negative(z)
        w = any_root(-z if is_negative else z, c.q)
        return logarithmic_multisection(w, c.p, c.q, alternating=is_negative) / w**c.p
    if c == S.Half and (z.has(I) or not looks_negative(z)):
        w = any_root(z, 2)
        return 2 ** (s - 1) * (_polylog(s, w) - _polylog(s, -w)) / w
    return lerchphi(z, s, c)


def _has_short_digammas(c: Expr, order: int) -> bool:
    return bool(c.is_Rational and 1 < c.q <= LARGEST_DENOMINATOR // order)


def _polylog(s: Expr, z: Expr) -> Expr:
    """SymPy would spend long on whether an argument with symbols is 1."""
    return polylog(s, z, evaluate=z.is_number or not s.is_positive)


def logarithmic_multisection(w: Expr, p: int, q: int, *, alternating: bool) -> Expr:
    """The sum of ``(±1)**j * w**(q*j + p) / (j + p/q)`` from j = 0, for 0 < p < q.

    The roots of ±1 pick these terms out of the series of log(1 - w). Two conjugate roots make a logarithm
    and an arctangent, whose principal values are right for |w| <= 1.
    """
    if q % 2 == 0 and not alternating:
        total = 2 * atanh(w) if p % 2 else -log(1 - w**2)
    elif q % 2:
        total = -((-1) ** p) * log(1 + w) if alternating else -log(1 - w)
    else:
        total = S.Zero
    for turn in range(2 - alternating, q, 2):
        angle = pi * Rational(turn, q)
        total += 2 * sin(p * angle) * atan(w * sin(angle) / (1 - w * cos(angle)))
        total -= cos(p * angle) * log(1 - 2 * w * cos(angle) + w**2)
    return total
