"""A q-term for a shift quotient: each class of binomials becomes a q-Pochhammer symbol."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.affine import Affine
from ...algebra.cones import Cone, ResidueSplit
from ...algebra.factored import Factor, Factored
from ...algebra.fraction import Frac
from ...runtime.budget import checkpoint
from ...terms.q.base import Base, factored
from ...terms.q.similarity import monomial_term, rational_part
from ...terms.q.term import Factorial, QTerm, normal_start

# A cyclotomic polynomial's order is at most this many times its degree, up to an order of 2000.
_ORDER_PER_DEGREE = 5


class _Binomial(NamedTuple):
    """``1 - constant * q**(step * line)``, for a line with coprime slopes."""

    constant: Factored
    step: int
    line: Affine


def term_like(q: Base, quotient: Factored, t: int, cone: Cone) -> QTerm | None:
    """A regular term on the cone whose quotient in t is the given one, up to that of a rational function."""
    term, seen = QTerm.rational(q, q.one), set()
    while True:
        checkpoint()
        rest = rational_part(quotient / term.quotient(t), q.actions[t])[1]
        moving = [factor for factor in rest.powers if factor.degree(t) > 0 and len(factor.poly) > 1]
        if not moving:
            monomial = monomial_term(term, rest, t)
            return monomial and term.times(monomial)
        found = [(binomial, factor) for factor in moving if (binomial := _dividing(q, factor, t))]
        if len(found) < len(moving):
            return None
        (constant, step, line), factor = max(found, key=lambda pair: (pair[0].step, pair[1].degree(t)))
        start = normal_start(q, constant, step)[0]
        if line.slopes[t] > 1 and (start, step, line) in seen:
            # (a; q)_(2*t + m) has two factors in each step, and the quotient has only one of them.
            raise ResidueSplit(
                next(i for i, x in enumerate(line.slopes) if x % line.slopes[t]), int(line.slopes[t])
            )
        seen.add((start, step, line))
        if start == q.value**step:
            line -= min(cone.at_origin(line), 0)
            cone.holds(line)
        term = term.times(QTerm.of_factorials(q, [(Factorial(start, step, line), rest.powers[factor])]))


def _dividing(q: Base, factor: Factor, t: int) -> _Binomial | None:
    """The binomial of least degree that an irreducible factor divides."""
    (low, constant), *others = sorted(
        q.monomials(factor.poly, q.identity), key=lambda pair: pair[0].slopes[t]
    )
    span = others[-1][0] - low
    length = math.gcd(*map(int, span.slopes))
    line, coefficients = span / length, [Frac(constant), *[Frac(constant * 0)] * length]
    for form, coefficient in others:
        position = (form - low).slopes[t] // line.slopes[t]
        if form - low != line * position:
            return None
        coefficients[position] = Frac(coefficient)
    found = dividing_binomial(coefficients)
    return found and _Binomial(*found, line)


def dividing_binomial(coefficients: Sequence[Frac]) -> tuple[Factored, int] | None:
    """The least d, with its c, such that the polynomial in u with these coefficients divides 1 - c*u**d."""
    degree, zero = len(coefficients) - 1, Frac.constant(coefficients[0].ctx, 0)
    power = highest = [-c / coefficients[-1] for c in coefficients[:-1]]  # u**d, modulo the polynomial
    for exponent in range(degree, _ORDER_PER_DEGREE * degree + 1):
        checkpoint()
        if not any(power[1:]):
            return factored(power[0].denominator) / factored(power[0].numerator), exponent
        power = [lower + power[-1] * c for lower, c in zip([zero, *power[:-1]], highest)]
    return None
