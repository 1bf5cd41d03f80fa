r"""The exact constant in the asymptotics of a sum of hypergeometric terms of one sign, by Laplace's method.

The summand is :math:`R(n, k)\,u^n v^k \prod \Gamma(an + bk + c)^e`. At :math:`k = tn`, with
:math:`x = a + bt`, Stirling's formula makes it :math:`n!^\mu u^n e^{n\varphi(t)}` up to powers of n, where
:math:`\varphi = t \log v + \sum e\,x \log x`. If φ has its one largest value inside the range, the terms near
it form a Gaussian, and the sum is its integral. Any other sum is left to the numerical methods.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sympy import Expr, Mul, Rational, S, Sum, Symbol, ceiling, factor_terms, floor, gamma, pi, sqrtdenest

from ...algebra.backend import Ball, DensePoly, Poly, Rat, arb
from ...algebra.ring import Ring
from ...numerics import balls
from ...runtime import sympy_calls
from ...special.lookup import gamma_factors
from . import tower
from .formal import FormalSolution
from .roots import roots

_BITS = 256


class _Gamma(NamedTuple):
    """``gamma(a*n + b*k + c)**e``."""

    a: int
    b: int
    c: Rational
    e: int


@dataclass
class _Summand:
    constant: Expr = S.One
    rational: Expr = S.One
    u: Expr = S.One
    v: Expr = S.One
    gammas: list[_Gamma] = field(default_factory=list)


def leading_part(
    source: Expr, n: Symbol, basis: Sequence[FormalSolution]
) -> tuple[Expr, FormalSolution] | None:
    """The formal solution with which a sum in n begins, and its constant. None if the method does not apply.

    The sum has an expansion in powers of 1/n, so only solutions that begin with a later power may be added.
    """
    totals = [factor for factor in Mul.make_args(source) if isinstance(factor, Sum)]
    if len(totals) != 1 or len(totals[0].limits) != 1 or source.free_symbols != {n}:
        return None
    k, lower, upper = totals[0].limits[0]
    summand = None if k == n else _read(source / totals[0] * totals[0].function, n, k)
    if summand is None or (interval := _interval(summand.gammas, lower, upper, n)) is None:
        return None
    with balls.precision(_BITS):
        if (t := _peak(summand, interval, n)) is None or (found := _gaussian(summand, t, n, k)) is None:
            return None
        base = balls.enclose(summand.u, _BITS) * math.prod(
            (tower.ball(g.a + g.b * t, _BITS) ** (g.e * g.a) for g in summand.gammas), start=Ball(1)
        )
        shape = sum(g.e * g.a for g in summand.gammas), (), found[1], 0
        matches = [
            y
            for y in basis
            if tower.ball(y.scale.base, _BITS).overlaps(base)
            and (y.factorial_power, y.exponential, y.exponent, y.logarithms) == shape
        ]
    return (found[0], matches[0]) if len(matches) == 1 else None


def _linear(expr: Expr, *variables: Symbol) -> list[Rational] | None:
    """The slopes and then the constant term, if all are rational."""
    parts = expr.expand().as_coefficients_dict()
    is_linear = set(parts) <= {*variables, S.One} and all(c.is_Rational for c in parts.values())
    return [S(parts.get(monomial, 0)) for monomial in (*variables, S.One)] if is_linear else None


def _read(term: Expr, n: Symbol, k: Symbol) -> _Summand | None:
    summand = _Summand()
    for factor in Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if not factor.has(n, k):
            summand.constant *= factor
        elif Ring([n, k]).fraction(factor) is not None:
            summand.rational *= factor
        elif not base.has(n, k):
            if (form := _linear(exponent, n, k)) is None or not (base.is_positive or form[1] == 0):
                return None
            summand.u, summand.v = summand.u * base ** form[0], summand.v * base ** form[1]
            summand.constant *= base ** form[2]
        elif exponent.is_Integer and (gammas := gamma_factors(base)):
            for argument, power in gammas:
                if (form := _linear(argument, n, k)) is None or not all(x.is_Integer for x in form[:2]):
                    return None
                if any(form[:2]):
                    summand.gammas.append(_Gamma(int(form[0]), int(form[1]), form[2], int(power * exponent)))
                elif argument > 0:
                    summand.constant *= gamma(argument) ** (power * exponent)
                else:
                    return None
        else:
            return None
    return summand if summand.v.is_Rational and not sum(g.e * g.b for g in summand.gammas) else None


def _limit(limit: Expr, n: Symbol, side: int) -> list[Rational] | None:
    """A linear form in n that is no further in than the limit. ``side`` is 1 for the upper one, else -1."""
    offset, rest = limit.as_coeff_Add()
    if isinstance(rest, floor | ceiling):
        limit = offset + rest.args[0] + (side if isinstance(rest, ceiling) == (side > 0) else 0)
    return _linear(limit, n)


def _interval(gammas: Sequence[_Gamma], lower: Expr, upper: Expr, n: Symbol) -> tuple[Rat, Rat] | None:
    """The range of k/n on which the terms are not zero. None unless each gamma function is positive there."""
    low, high = _limit(lower, n, -1), _limit(upper, n, 1)
    if (low is None and lower is not S.NegativeInfinity) or (high is None and upper is not S.Infinity):
        return None
    least, most = low[0] if low else lower, high[0] if high else upper
    for a, b, c, e in gammas:
        if e < 0 and c.is_Integer and b:  # the terms are zero where the argument is not positive
            zero = Rational(-a, b)
            least, most = (max(least, zero), most) if b > 0 else (least, min(most, zero))
        elif not all(
            (a + b * end[0], c + b * end[1]) > (0, 0) if end else (side * b, 0 if b else a) > (0, 0)
            for end, side in ((low, -1), (high, 1))
        ):
            return None
    is_proper = least.is_Rational and most.is_Rational and least < most
    return (Rat(least.p, least.q), Rat(most.p, most.q)) if is_proper else None


def _peak(summand: _Summand, interval: tuple[Rat, Rat], n: Symbol) -> Any:
    """The point inside the interval at which φ is larger than anywhere else, as an exact number, or None."""
    sides = [DensePoly([summand.v.p]), DensePoly([summand.v.q])]
    for a, b, _, e in summand.gammas:
        sides[e * b < 0] *= DensePoly([a, b]) ** abs(e * b)
    if (critical := sides[0] - sides[1]).degree() < 1:
        return None

    def height(t: Any) -> arb:
        places = ((g.e, g.a + g.b * t) for g in summand.gammas)
        parts = ((e, tower.ball(x, _BITS).real) for e, x in places if not tower.is_zero(x))
        linear = tower.ball(t, _BITS).real * arb(Rat(summand.v.p, summand.v.q)).log()
        return sum((e * x * x.log() for e, x in parts), linear)

    inside = [
        t
        for t, _ in roots(tower.RootField(Ring([n])), list(map(Rat, critical.coeffs())))
        if (place := tower.ball(t, _BITS)).imag.contains(0) and interval[0] < place.real < interval[1]
    ]
    rivals = [(t, height(t)) for t in (*inside, *interval)]
    peaks = (t for t, top in rivals[:-2] if all(top > value for other, value in rivals if other is not t))
    return next(peaks, None)


def _gaussian(summand: _Summand, t: Any, n: Symbol, k: Symbol) -> tuple[Expr, Rational] | None:
    """The constant and the power of n. None if the peak is flat, or the rational factor vanishes at it."""
    fraction, gammas = Ring([n, k]).fraction(summand.rational), summand.gammas
    assert fraction is not None
    curvature = -sum((Rat(g.e * g.b**2) / (g.a + g.b * t) for g in gammas), Rat(0))
    top, bottom = _leading_form(fraction.numerator, t), _leading_form(fraction.denominator, t)
    if any(map(tower.is_zero, (curvature, top, bottom))):
        return None
    factorials, powers = sum(g.e * g.a for g in gammas), [g.e * (g.c - S.Half) for g in gammas]
    circles = Rational(sum(g.e for g in gammas) - factorials + 1, 2)
    # The algebraic part is one root of a number in the field of t.
    index = math.lcm(2, *(power.q for power in powers))
    radicand = _power(curvature, -index // 2) * Rat(2) ** int(circles * index)
    for g, power in zip(gammas, powers):
        radicand *= _power(g.a + g.b * t, int(power * index))
    root = factor_terms(tower.expression(radicand * _power(top / bottom, index))) ** Rational(1, index)
    root = sympy_calls.attempt(lambda: sqrtdenest(root)) or root
    sign = 1 if tower.ball(top / bottom, _BITS).real > 0 else -1
    degree = int(fraction.numerator.total_degree() - fraction.denominator.total_degree())
    return sign * summand.constant * root * pi**circles, degree + sum(powers) + Rational(1 - factorials, 2)


def _leading_form(poly: Poly, t: Any) -> Any:
    """The terms of highest total degree of a polynomial in n and k, at n = 1 and k = t."""
    terms = ((int(j), c) for (i, j), c in poly.terms() if i + j == poly.total_degree())
    return sum((_power(t, j) * Rat(c) for j, c in terms), Rat(0))


def _power(number: Any, exponent: int) -> Any:
    return math.prod([number if exponent > 0 else 1 / number] * abs(exponent), start=Rat(1))
