"""Polynomials in variable 0 whose coefficients are polynomials in the others.

The order of terms sorts by that variable first, so FLINT splits them by division, with no loop over terms.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..runtime.budget import checkpoint
from . import polynomials
from .backend import Context, DensePoly, Poly

# FLINT multiplies sparse polynomials term by term. From this length on, its dense products repay converting.
_DENSE_LENGTH = 40
# For a product of more pairs of terms, FLINT may fill a box of gigabytes, most of it with zeros.
_MOST_PAIRS = 10**7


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
    top = polynomials.degree(poly, 0)
    # As a rule, the leading coefficient and the sum of all have no other factor in common.
    likely = polynomials.gcd([poly // poly.context().gen(0) ** top, polynomials.at(poly, 0, 1)])
    if likely.is_one() or polynomials.exact_quotient(poly, likely) is not None:
        return likely
    return polynomials.gcd(coefficients(poly, top + 1))


def combination(scales: Sequence[Poly], polys: Sequence[Poly]) -> Poly:
    """The sum of ``scales[i] * polys[i]``, by the kind of multiplication that suits their sizes."""
    ctx = scales[0].context()
    if max(map(len, scales)) >= _DENSE_LENGTH and max(map(len, polys)) >= _DENSE_LENGTH:
        variables = {variable for poly in (*scales, *polys) for variable in polynomials.variables_of(poly)}
        if not any(polynomials.degree(scale, 0) > 0 for scale in scales):
            if len(variables - {0}) == 1:
                return _dense_combination(ctx, scales, polys, max(variables))
            if max(map(len, scales)) * max(map(len, polys)) > _MOST_PAIRS:
                length = 1 + max(polynomials.degree(poly, 0) for poly in polys)
                rows = zip(*(coefficients(poly, length) for poly in polys))
                return _joined([_sparse_combination(scales, row) for row in rows])
    return _sparse_combination(scales, polys)


def _sparse_combination(scales: Sequence[Poly], polys: Sequence[Poly]) -> Poly:
    total = scales[0].context().constant(0)
    for scale, poly in zip(scales, polys):
        checkpoint()
        total += scale * poly
    return total


def _dense_combination(ctx: Context, scales: Sequence[Poly], polys: Sequence[Poly], variable: int) -> Poly:
    length = 1 + max(polynomials.degree(poly, 0) for poly in polys)
    totals = [DensePoly()] * length
    for scale, poly in zip(scales, polys):
        factor = polynomials.dense(scale, variable)
        for power, coefficient in enumerate(coefficients(poly, length)):
            checkpoint()
            totals[power] += factor * polynomials.dense(coefficient, variable)
    return _joined([sparse(ctx, total, variable) for total in totals])


def sparse(ctx: Context, poly: DensePoly, variable: int) -> Poly:
    """The inverse of `polynomials.dense`."""
    before, after = (0,) * variable, (0,) * (ctx.nvars() - variable - 1)
    return ctx.from_dict({(*before, power, *after): c for power, c in enumerate(poly.coeffs()) if c})


def _joined(parts: Sequence[Poly]) -> Poly:
    """The inverse of `coefficients`."""
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return _joined(parts[:half]) + _joined(parts[half:]) * parts[0].context().gen(0) ** half


def pseudo_divmod(polys: Sequence[Poly], divisor: Poly) -> tuple[Poly, list[tuple[Poly, Poly]]]:
    """One scale that is free of variable 0, and the quotient and remainder of each polynomial times it."""
    least = polynomials.degree(divisor, 0)
    steps = max(0, max(polynomials.degree(poly, 0) for poly in polys) - least + 1)
    scale = (divisor // divisor.context().gen(0) ** least) ** steps
    return scale, [divmod(poly if scale.is_one() else poly * scale, divisor) for poly in polys]
