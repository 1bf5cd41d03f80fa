"""Integrals of rational functions, by partial fractions and Hermite's reduction on the positive axis.

The logarithmic terms of the fractions cancel at infinity, so each fraction is integrated without its term.
"""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Add,
    And,
    Expr,
    I,
    Mul,
    Poly,
    S,
    acos,
    atan,
    count_ops,
    expand_log,
    factorrat,
    log,
    oo,
    parallel_poly_from_expr,
    pi,
    sin,
    sqrt,
)

from ...formulas.answer import Answer
from ...formulas.simplifying.simplify import simplified
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...terms.constants import Field, is_defined
from ..problem import PreparedIntegral, T
from ..reading.substitutions import Subintegral

# Logarithms of numbers are split into those of primes, so that they cancel.
_LARGEST_PRIME = 1000


def by_partial_fractions(problem: PreparedIntegral) -> Answer:
    if not all(piece.integrand.is_rational_function(T) for piece in problem.pieces):
        raise UndecidedError("the integrand is no rational function")
    parts = [part for piece in problem.pieces for f in _on_positive_axis(piece) for part in _parts(f)]
    formula = Add(*parts)
    # Where two roots meet for some integers only, the formula would be undefined at those.
    if not is_defined(formula) or any(symbol.is_integer for symbol in formula.free_symbols):
        raise UndecidedError("two poles of the integrand may coincide")
    return Answer.of(simplified(formula), And(*problem.validity.conditions))


def _on_positive_axis(piece: Subintegral) -> Iterator[Expr]:
    """Integrands on the positive axis for the parts of the range on each side of 0.

    The conditions of convergence, which keep each factor's coefficients in one half-plane, split there too.
    """
    integrand, _, lower, upper = piece
    for side, low, high in ((1, lower, upper), (-1, -upper, -lower)):
        low = max(low, S.Zero)
        if low < high:
            point = low + T if high == oo else (low + high * T) / (1 + T)
            yield integrand.xreplace({T: side * point}) * point.diff(T)


def _parts(integrand: Expr) -> Iterator[Expr]:
    field = Field([T], [integrand])
    fraction = field.read(integrand)
    sides = [field.expanded(side) for side in (fraction.numerator, fraction.denominator)]
    top, bottom = (poly.to_field() for poly in parallel_poly_from_expr(sides, T, extension=True)[0])
    factors = fraction.factored().denominator().powers.items() if fraction else ()
    divisors = [
        (Poly(field.expanded(f.poly), T, domain=bottom.domain), power) for f, power in factors if f.degree(0)
    ]
    if bottom.domain.is_Algebraic or top.has(I) or bottom.has(I):  # the field factors over the rationals only
        top, bottom = top.cancel(bottom, include=True)
        divisors = bottom.factor_list()[1]
    for divisor, power in divisors:
        whole = divisor.monic() ** power
        yield from _reduced((top * _inverse(bottom.quo(whole), whole)).rem(whole), divisor.monic(), power)


def _inverse(poly: Poly, modulus: Poly) -> Poly:
    inverse, common = poly.half_gcdex(modulus)
    if common.degree():
        raise UndecidedError("a relation between constants makes two poles of the integrand coincide")
    return inverse


def _reduced(numerator: Poly, divisor: Poly, power: int) -> Iterator[Expr]:
    """The parts of the integral of ``numerator / divisor**power``."""
    slope = divisor.diff()
    inverse = _inverse(slope, divisor)
    for lower in range(power - 1, 0, -1):
        budget.checkpoint()
        primitive = (-numerator * inverse).rem(divisor).quo_ground(lower)
        yield -primitive.TC() / divisor.TC() ** lower
        numerator = (numerator + lower * primitive * slope).quo(divisor) - primitive.diff()
    yield from (c * _simple(j + 1, divisor) for (j,), c in numerator.terms() if c)


def _simple(z: int, divisor: Poly) -> Expr:
    """The integral of T**(z - 1) over a monic polynomial, which is linear or quadratic in a power of T."""
    (step,), inner = divisor.deflate()
    last = inner.TC().factor()
    if inner.degree() == 1:
        return (-_log(last) if z == step else pi * last ** (S(z) / step - 1) / sin(pi * z / step)) / step
    if inner.degree() > 2 or step > 2 or inner.has(I):
        raise UndecidedError(f"the roots of {divisor.as_expr()} have no short form")
    half = inner.nth(1).factor() / 2
    if z % step:
        return pi / (2 * sqrt(2) * sqrt((half + sqrt(last)).factor())) / (sqrt(last) if z == 1 else 1)
    plain = _of_quadratic(half, last)
    return (plain if z == step else -_log(last) / 2 - half * plain) / step


def _of_quadratic(half: Expr, last: Expr) -> Expr:
    """The integral of 1/(T**2 + 2*half*T + last). Each formula holds whatever the sign of ``gap`` is."""
    gap, cosine = (last - half**2).factor(), half / sqrt(last)
    if gap.is_negative and gap.is_number:
        return log(((half + sqrt(-gap)) / sqrt(last)).factor()) / sqrt(-gap)
    if half.is_positive or (half / last).factor().is_positive:  # then the cosine has a positive real part
        root = Mul(*(base ** (S(e) / 2) for base, e in gap.as_powers_dict().items()))  # either root will do
        return atan((root / half).factor()) / root
    if half.is_negative and gap.is_positive:
        return (pi + atan(sqrt(gap) / half)) / sqrt(gap)
    angle = pi - acos(-cosine) if cosine.could_extract_minus_sign() else acos(cosine)
    return angle / (sqrt(last) * sqrt((1 - cosine**2).factor()))


def _log(value: Expr) -> Expr:
    number, rest = value.as_coeff_Mul(rational=True)
    primes = (power * log(prime) for prime, power in factorrat(abs(number), limit=_LARGEST_PRIME).items())
    rest = rest if number > 0 else -rest  # it stays off the negative axis
    return Add(*primes) + min(expand_log(log(rest)), -expand_log(log(1 / rest)), key=count_ops)
