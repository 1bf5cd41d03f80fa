"""Rational functions of variable 0 whose denominators are known, so that no large gcd is ever taken."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..runtime.budget import checkpoint
from . import leading, modular, polynomials
from .backend import Poly
from .factored import Factored
from .fraction import Frac

_LONG = 1000


class Scaled(NamedTuple):
    """``scale * known * poly``. The scale is free of variable 0, and ``known`` has only factors with it."""

    scale: Frac
    known: Factored
    poly: Poly

    @classmethod
    def of(cls, value: Factored) -> Scaled:
        one = value.ctx.constant(1)
        return cls(Frac(one), Factored(value.ctx), one).times(value)

    def times(self, value: Factored) -> Scaled:
        varying = Factored(value.ctx, 1, {f: power for f, power in value.powers.items() if f.degree(0)})
        constant = value / varying
        scale = self.scale if constant.is_one() else self.scale * Frac.of(constant)
        return Scaled(scale, self.known * varying, self.poly)

    def weighted(self, weight: Frac) -> Scaled:
        return Scaled(self.scale * weight, self.known, self.poly)

    def negated(self) -> Scaled:
        return Scaled(-self.scale, self.known, self.poly)

    def shift(self, variable: int, amount: int) -> Scaled:
        return Scaled(
            self.scale.shift(variable, amount) if variable else self.scale,
            self.known.shift(variable, amount),
            polynomials.shift(self.poly, variable, amount),
        )

    def primitive(self) -> Scaled:
        content = leading.content(self.poly)
        return Scaled(self.scale * Frac(content), self.known, self.poly / content)

    def cancelled(self) -> Scaled:
        """The same function, with no factor of the known denominator left in the polynomial."""
        poly, powers = self.poly, dict(self.known.powers)
        # A long division that fails takes as long as one that succeeds. An image fails at once.
        at = modular.Specialization.of([poly]) if len(poly) >= _LONG else None
        image = at.polynomial(poly) if at else None
        for factor in powers:
            if at and image and (divisor := at.polynomial(factor.poly)) and image % divisor:
                continue
            while (
                powers[factor] < 0 and (quotient := polynomials.exact_quotient(poly, factor.poly)) is not None
            ):
                checkpoint()
                poly = quotient
                powers[factor] += 1
        return Scaled(self.scale, Factored(self.known.ctx, 1, powers), poly)

    def in_lowest_terms(self) -> tuple[Factored, Poly]:
        """The function as known factors, times one polynomial that is not factored and may be 0."""
        if not (self.poly and self.scale):
            return Factored(self.known.ctx), self.poly * 0
        scale, known, poly = self.primitive().cancelled()
        return known / Factored.of(scale.denominator), poly * scale.numerator


def combine(parts: Sequence[tuple[Frac, Poly]]) -> tuple[Frac, Poly]:
    """The sum of ``scale * poly`` over the parts, again as a scale and a polynomial."""
    denominator = polynomials.lcm([scale.denominator for scale, _ in parts])
    numerator = polynomials.gcd([scale.numerator for scale, _ in parts])
    if not numerator:
        return parts[0]
    scales = [scale.numerator / numerator * (denominator / scale.denominator) for scale, _ in parts]
    return Frac(numerator, denominator), leading.combination(scales, [poly for _, poly in parts])


def add(terms: Sequence[Scaled]) -> Scaled:
    """The sum, over the common denominator."""
    terms = [term for term in terms if term.poly and term.scale] or terms[:1]
    shared = Factored.shared([term.known for term in terms])
    scale, poly = combine([(term.scale, (term.known / shared).expand(term.poly)) for term in terms])
    return Scaled(scale, shared, poly)


def add_many(terms: Sequence[Scaled]) -> Scaled:
    """`add` in a balanced tree, for a long sum in which neighbours have similar denominators."""
    if len(terms) <= 2:
        return add(terms)
    half = len(terms) // 2
    return add([add_many(terms[:half]), add_many(terms[half:])])


def vanishes(terms: Sequence[Scaled]) -> bool:
    total = add(terms)
    return not (total.poly and total.scale)
