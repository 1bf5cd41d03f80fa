"""Factoring for display, where a complete factorisation of a long polynomial is not worth its time."""

from __future__ import annotations

from . import leading, modular, polynomials
from .backend import Poly
from .factored import Factor, Factored


def linear_factors(poly: Poly, variable: int) -> Factored:
    """A nonzero polynomial in one variable, as its small linear factors times one that may be reducible."""
    ctx = poly.context()
    content, rest = poly.primitive()
    image = modular.Specialization.of([rest]).polynomial(rest, variable)
    powers: dict[Factor, int] = {}
    for dense, _ in modular.likely_linear_factors(image):
        factor = Factor(leading.sparse(ctx, dense, variable))
        while (quotient := polynomials.exact_quotient(rest, factor.poly)) is not None:
            rest = quotient
            powers[factor] = powers.get(factor, 0) + 1
    return Factored(ctx, content, powers) * Factored.whole(rest)
