"""Polynomials in variable 0 whose coefficients are polynomials in the others.

The order of terms sorts by that variable first, so FLINT splits them by division, with no loop over terms.
"""

from __future__ import annotations

from flint.utils.flint_exceptions import DomainError

from . import polynomials
from .backend import Poly


def coefficients(poly: Poly, length: int) -> list[Poly]:
    """The coefficients of the powers 0 to ``length - 1``, which must exceed the degree."""
    if length <= 1 or not poly:
        return [poly] * length
    half = length // 2
    high, low = divmod(poly, poly.context().gen(0) ** half)
    return coefficients(low, half) + coefficients(high, length - half)


def content(poly: Poly) -> Poly:
    """The greatest common divisor of the coefficients; 1 for zero."""
    if not poly:
        return poly + 1
    return polynomials.gcd(coefficients(poly, polynomials.degree(poly, 0) + 1))


def exact_quotient(poly: Poly, divisor: Poly) -> Poly | None:
    try:
        return poly / divisor
    except DomainError:
        return None
