"""An equation of lower order for the same power series: fitted modulo a prime, found exactly, then proved."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import perm

from ..algebra import modular, polynomials
from ..algebra.backend import ModularMatrix, Poly
from ..algebra.fraction import Frac, cleared
from ..algebra.nullspace import nullspace
from ..algebra.ore import Operator, first_dependence
from ..runtime import budget
from .germ import D, Expansion, Germ, normalized
from .taylor import Series, bands, total

logger = logging.getLogger(__name__)

_SPARE_EQUATIONS = 6
_MOST_UNKNOWNS = 160
# Exact Taylor coefficients swell with each parameter.
_MOST_UNKNOWNS_WITH_PARAMETERS = 30


def minimal(germ: Germ) -> Germ:
    """The germ needs initial conditions and a polynomial right-hand side, and the result has them too."""
    if germ.order < 2:
        return germ
    expansion = germ.expansion()
    most = _MOST_UNKNOWNS if len(expansion.field.generators) == 2 else _MOST_UNKNOWNS_WITH_PARAMETERS
    degree = max(polynomials.degree(poly, 0) for poly in expansion.polynomials) + 2
    skip = max(degree, polynomials.degree(expansion.rhs.numerator, 0), *germ.open_indices, 0) + 1
    images = _Images(expansion, germ.open_indices)
    for order in range(1, germ.order):
        highest = min(degree, most // (order + 1) - 1)
        if highest < 0 or not images.fit(order, highest, skip):
            continue
        least = next(d for d in range(highest + 1) if images.fit(order, d, skip))
        if (lower := _proved(expansion, order, least, skip)) is not None:
            logger.debug("the order of the differential equation falls from %d to %d", germ.order, order)
            moved = replace(lower, point=-germ.point).centred
            return replace(moved, point=germ.point).with_values(germ.taylor)
    return germ


def _rows(order: int, degree: int, skip: int) -> Iterator[list[tuple[int, int]]]:
    """For each power of x past the right-hand side: the weight and the Taylor index of each unknown."""
    for n in range(skip, skip + (order + 1) * (degree + 1) + _SPARE_EQUATIONS):
        yield [(perm(n - j + i, i), n - j + i) for i in range(order + 1) for j in range(degree + 1)]


class _Images:
    """The Taylor coefficients modulo a prime, at fixed values of the parameters."""

    def __init__(self, expansion: Expansion, given: Sequence[int]) -> None:
        self._expansion, self._given, self._terms = expansion, given, list[int]()
        self._prime, self._point = next(modular.primes()), modular.sample_point(expansion.field.ctx.nvars())
        self._bands, self._rhs = bands(expansion.polynomials), Series.of(expansion.rhs)

    def _of(self, poly: Poly, n: int = 0) -> int:
        return int(poly(n, *self._point[1:]) % self._prime)

    def _quotient(self, above: int, below: int) -> int:
        # An unlucky image spoils no more than the proposal.
        return above * pow(below, self._prime - 2, self._prime) % self._prime

    def _image(self, value: Frac) -> int:
        return self._quotient(self._of(value.numerator), self._of(value.denominator)) if value else 0

    def _term(self, index: int) -> int:
        while (n := len(self._terms)) <= index:
            (lowest, leading), *others = self._bands.items()
            if n in self._given:
                self._terms.append(self._image(self._expansion.series[n]))
                continue
            power = n + lowest
            earlier = sum(self._of(b, power - d) * self._terms[power - d] for d, b in others if d <= power)
            self._terms.append(self._quotient(self._image(self._rhs[power]) - earlier, self._of(leading, n)))
        return self._terms[index]

    def fit(self, order: int, degree: int, skip: int) -> bool:
        budget.checkpoint()
        rows = [[w * self._term(i) % self._prime for w, i in row] for row in _rows(order, degree, skip)]
        return bool(ModularMatrix(rows, self._prime).rank() < len(rows[0]))


def _proved(expansion: Expansion, order: int, degree: int, skip: int) -> Germ | None:
    series, ctx = expansion.series, expansion.field.ctx
    rows = [
        cleared([Frac.constant(ctx, w) * series[i] for w, i in row]) for row in _rows(order, degree, skip)
    ]
    for vector in nullspace(ctx, rows, len(rows[0]))[:1]:
        parts = (vector[i * (degree + 1) : (i + 1) * (degree + 1)] for i in range(order + 1))
        operator = Operator.of(D, [polynomials.from_coefficients(ctx, part, 0) for part in parts])
        image = _applied(operator, series)
        rhs = total(ctx, (image[n] * Frac(ctx.gen(0) ** n) for n in range(skip)))
        # The image less the polynomial solves an equation that follows from the known one.
        annihilator = Operator.of(D, first_dependence(ctx, _derivatives(operator, expansion.homogeneous())))
        indices = polynomials.integer_roots(next(iter(bands(annihilator.polynomials()).values())), 0)
        constant_term = (annihilator * Operator.of(D, [rhs])).coefficients[:1]
        if not any(constant_term) and all(expansion.is_zero(image[n]) for n in indices if n >= skip):
            if operator.order == 0:
                function = rhs / operator.coefficients[0]
                operator = Operator.of(D, [-D.derived(function), function]) if function else operator
                rhs = Frac.constant(ctx, 0)
            return normalized(expansion.field, operator.coefficients, rhs)
    return None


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
