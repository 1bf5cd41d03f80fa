"""Series such as 2F1(a, a + 1/2; 2*a/3 + 5/6; 1/9), by a recurrence in a parameter and Laplace's method.

A recurrence of order 1 makes the sum a quotient of gamma functions, times a periodic function of the
parameter. If the terms have one peak, which moves off as the parameter grows, then Stirling's formula shows
that this function tends to a constant. So it is that constant, and the value holds for other parameters by
continuation.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Poly,
    RisingFactorial,
    S,
    Symbol,
    Tuple,
    gamma,
    ordered,
    pi,
    roots,
    sqrt,
)

from ...telescoping.zpair import zeilberger
from ...terms.constants import normal_form
from ..summands.parts import Part
from .well_poised import gammas, linear_factors

_N, _K = Dummy("n"), Dummy("k")
_LONGEST_STEP = 24

#: The slope and the constant of a parameter in n, and 1 if it is an upper one or -1 if it is a lower one.
Line = tuple[Expr, Expr, int]


def by_peak(part: Part) -> Expr | None:
    """The sum of a pFq whose ratio is a fraction between 0 and 1, or None."""
    for symbol in ordered(Tuple(*part.uppers, *part.lowers).free_symbols):
        for direction in (1, -1):
            if (value := _along(part, symbol, direction)) is not None:
                return part.scale * part.numerator * value
    return None


def _along(part: Part, symbol: Symbol, direction: int) -> Expr | None:
    signed = [(x, 1) for x in part.uppers] + [(x, -1) for x in part.lowers]
    slopes = [direction * x.diff(symbol) for x, _ in signed]
    if not all(slope.is_Rational and slope >= 0 for slope in slopes):
        return None
    step = math.lcm(*(slope.q for slope in slopes))
    lines = [(step * slope, x.xreplace({symbol: S.Zero}), sign) for slope, (x, sign) in zip(slopes, signed)]
    if sum(line[0] for line in lines) > _LONGEST_STEP or (constant := _constant(lines, part.ratio)) is None:
        return None
    term = part.ratio**_K * Mul(*(RisingFactorial(m * _N + x, _K) ** sign for m, x, sign in lines))
    pair = zeilberger(term, _N, _K)
    if pair.order != 1 or pair.certificate.xreplace({_K: S.Zero}) != 0:
        return None
    here, there = pair.coefficients
    if (quotient := linear_factors(-here / there, _N)) is None:
        return None
    (growth, above, below), n = quotient, direction * symbol / step
    return constant * growth**n * gammas([n + c for c in above]) / gammas([n + c for c in below])


def _constant(lines: Sequence[Line], z: Expr) -> Expr | None:
    """The C for which the sum is asymptotic to ``C * g**n * n**s``. None unless one peak is found.

    At the index t*n, the quotient of neighbouring terms tends to a rational function of t. It must fall
    through 1 once.
    """
    t = Dummy("t")
    above, below = (Mul(*(m + t for m, _, sign in lines if sign == side)) for side in (1, -1))
    gap = Poly(z * above - below, t).terms_gcd()[1]
    if gap.eval(0) <= 0 or gap.count_roots(0) != 1:
        return None
    factors = (factor for factor, _ in gap.factor_list()[1] if factor.degree() <= 2)
    if (
        peak := next((root for factor in factors for root in roots(factor) if root.is_positive), None)
    ) is None:
        return None
    if (curvature := normal_form(-Add(*(sign / (m + peak) for m, _, sign in lines)))) <= 0:
        return None
    powers = [(1 + peak / m if m else peak, sign * (x - S.Half)) for m, x, sign in lines]
    fixed = Mul(*((sqrt(2 * pi) / gamma(x)) ** sign for m, x, sign in lines if not m))
    return sqrt(2 * pi) * fixed * _under_one_root([(curvature, -S.Half), *powers])


def _under_one_root(powers: Sequence[tuple[Expr, Expr]]) -> Expr:
    """The product of powers of positive quadratic numbers. Under one root, much of it cancels."""
    split = [(base, *exponent.as_coeff_Add(rational=True)) for base, exponent in powers]
    degree = math.lcm(*(fraction.q for _, fraction, _ in split))
    radicand = normal_form(Mul(*(base ** (fraction * degree) for base, fraction, _ in split)))
    return radicand ** (S.One / degree) * Mul(*(base**rest for base, _, rest in split))
