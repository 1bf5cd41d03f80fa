"""An equation of lower order for the same power series: guessed from its coefficients, and then proved."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..algebra import polynomials
from ..algebra.fraction import Frac
from ..algebra.guessing import Guesser
from ..algebra.modular import Specialization
from ..algebra.ore import Operator, first_dependence
from .germ import Germ, normalized
from .linear import D, SeriesSolution
from .taylor import Series, theta_form, total

logger = logging.getLogger(__name__)

_MOST_UNKNOWNS = 160
# With parameters, the system is solved at many points.
_MOST_UNKNOWNS_WITH_PARAMETERS = 30


def minimal(germ: Germ) -> Germ:
    """The same function, by the equation of least order that is found.

    The germ needs initial conditions and a polynomial right-hand side, and the result has them too.
    """
    if germ.order < 2:
        return germ
    expansion = germ.expansion()
    most = _MOST_UNKNOWNS if len(expansion.field.generators) == 2 else _MOST_UNKNOWNS_WITH_PARAMETERS
    degree = max(polynomials.degree(poly, 0) for poly in expansion.polynomials) + 2
    skip = max(degree, polynomials.degree(expansion.rhs.numerator, 0), *germ.open_indices, 0) + 1
    known = [expansion.rhs, *(expansion.series[n] for n in germ.open_indices)]
    problem = [*expansion.polynomials, *(p for value in known for p in (value.numerator, value.denominator))]
    guesser = Guesser(D, partial(_images, expansion, germ.open_indices), problem, skip=skip)
    for guess in guesser.operators(germ.order - 1, lambda order: min(degree, most // (order + 1) - 1)):
        if (lower := _proved(expansion, Operator.of(D, guess), skip)) is not None:
            logger.debug(
                "the order of the differential equation falls from %d to %d", germ.order, lower.order
            )
            moved = replace(lower, point=-germ.point).centred
            return replace(moved, point=germ.point).with_values(germ.taylor)
    return germ


def _images(expansion: SeriesSolution, given: Sequence[int], at: Specialization, length: int) -> list[int]:
    """The first Taylor coefficients modulo a prime, by the recurrence that the equation implies."""

    def image(value: Frac) -> int:
        return at.ratio(at.number(value.numerator), at.number(value.denominator))

    (lowest, leading), *others = ((d, at.polynomial(b)) for d, b in theta_form(expansion.polynomials).items())
    rhs, divisor = at.polynomial(expansion.rhs.numerator), at.number(expansion.rhs.denominator)
    terms: list[int] = []
    for n in range(length):
        power = n + lowest
        earlier = sum(int(b(power - d)) * terms[power - d] for d, b in others if d <= power)
        excess = (int(rhs[power]) if power >= 0 else 0) - earlier * divisor
        terms.append(
            image(expansion.series[n]) if n in given else at.ratio(excess, int(leading(n)) * divisor)
        )
    return terms


def _proved(expansion: SeriesSolution, operator: Operator, skip: int) -> Germ | None:
    """The equation, if the operator takes the series to a polynomial of degree below ``skip``."""
    ctx, image = expansion.field.ctx, _applied(operator, expansion.series)
    rhs = total(ctx, (image[n] * Frac(ctx.gen(0) ** n) for n in range(skip)))
    # The image less the polynomial solves an equation that follows from the known one.
    annihilator = Operator.of(D, first_dependence(ctx, _derivatives(operator, expansion.homogeneous())))
    indices = polynomials.integer_roots(next(iter(theta_form(annihilator.polynomials()).values())), 0)
    constant_term = (annihilator * Operator.of(D, [rhs])).coefficients[:1]
    if any(constant_term) or not all(expansion.is_zero(image[n]) for n in indices if n >= skip):
        return None
    if operator.order == 0:
        function = rhs / operator.coefficients[0]
        operator = Operator.of(D, [-D.derived(function), function]) if function else operator
        rhs = Frac.constant(ctx, 0)
    return normalized(expansion.field, operator.coefficients, rhs)


def _applied(operator: Operator, series: Series) -> Series:
    parts = []
    for coefficient in operator.coefficients:
        parts.append(Series.of(coefficient) * series)
        series = series.derivative()
    return Series.sum(series.ctx, parts)


def _derivatives(operator: Operator, modulus: Operator) -> Iterator[list[Frac]]:
    zero = Frac.constant(modulus.coefficients[0].ctx, 0)
    while True:
        operator = divmod(operator, modulus)[1] if operator else operator
        yield [*operator.coefficients, *[zero] * (modulus.order - 1 - operator.order)]
        operator = operator.raised()
