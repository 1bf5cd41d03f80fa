"""Polynomials over Z, seen as polynomials in one of their numbered variables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest

from flint.utils.flint_exceptions import DomainError

from ..runtime.budget import checkpoint
from .backend import Context, DensePoly, Int, Poly

_LONG_SHIFT = 20000
# From this length on, a division shows much sooner than a gcd that one polynomial divides another.
_LONG_GCD = 10


def degree(poly: Poly, variable: int) -> int:
    """The degree in one variable; -1 for zero."""
    return int(poly.degrees()[variable])


def shift(poly: Poly, variable: int, amount: int | Poly) -> Poly:
    """Replace a variable x by x + amount. Every shift in the package goes through here."""
    if not amount or (top := degree(poly, variable)) < 1:
        return poly
    images = list(poly.context().gens())
    x = images[variable]
    if top > 1 and top * len(poly) >= _LONG_SHIFT:
        # In halves, since FLINT expands each term by itself and cannot be stopped meanwhile.
        high, low = divmod(poly, x ** (half := (top + 1) // 2))
        checkpoint()
        return shift(low, variable, amount) + (x + amount) ** half * shift(high, variable, amount)
    images[variable] = x + amount
    return poly.compose(*images)


def at(poly: Poly, variable: int, value: int) -> Poly:
    return poly.subs({variable: value})


def coefficients(poly: Poly, variable: int) -> list[Poly]:
    """The coefficients of the powers of one variable, the constant one first."""
    rows: list[dict[tuple[int, ...], Int]] = [{} for _ in range(degree(poly, variable) + 1)]
    for monomial, coefficient in poly.terms():
        rows[monomial[variable]][(*monomial[:variable], 0, *monomial[variable + 1 :])] = coefficient
    return [poly.context().from_dict(row) for row in rows]


def coefficient_rows(polys: Sequence[Poly], variable: int) -> list[tuple[Poly, ...]]:
    """For each power of a variable, from the lowest on, its coefficients in the polynomials."""
    columns = [coefficients(poly, variable) for poly in polys]
    return list(zip_longest(*columns, fillvalue=polys[0].context().constant(0))) if polys else []


def end_term(poly: Poly, variable: int, end: int) -> tuple[int, Poly]:
    """The exponent and the coefficient of a variable's lowest power (``end`` is 0) or its highest (-1)."""
    return [(j, c) for j, c in enumerate(coefficients(poly, variable)) if c][end]


def pseudo_remainder(poly: Poly, divisor: Poly, variable: int) -> tuple[Poly, Poly]:
    """A power c of the divisor's leading coefficient in a variable, and the remainder of ``c * poly``."""
    scale = poly.context().constant(1)
    if degree(poly, variable) < degree(divisor, variable):
        return scale, poly
    (*lower, lead), rest = coefficients(divisor, variable), coefficients(poly, variable)
    while len(rest) > len(lower):
        checkpoint()
        if top := rest.pop():
            scale, rest = scale * lead, [c * lead for c in rest]
            for i, c in enumerate(reversed(lower), 1):
                rest[-i] = rest[-i] - top * c
    return scale, from_coefficients(poly.context(), rest, variable)


def from_coefficients(ctx: Context, values: Sequence[Poly | Int | int], variable: int) -> Poly:
    result, x = ctx.constant(0), ctx.gen(variable)
    for value in reversed(values):
        result = result * x + value
    return result


def dense(poly: Poly, variable: int) -> DensePoly:
    """A polynomial that has no other variable, in FLINT's faster univariate type."""
    values = [Int(0)] * (degree(poly, variable) + 1)
    for monomial, coefficient in poly.terms():
        values[monomial[variable]] = coefficient
    return DensePoly(values)


def plain(poly: Poly) -> dict[tuple[int, ...], int]:
    """The terms as Python's own numbers, which pickle as FLINT's do not. ``ctx.from_dict`` undoes this."""
    return {tuple(map(int, monomial)): int(coefficient) for monomial, coefficient in poly.terms()}


def variables_of(poly: Poly) -> list[int]:
    return [variable for variable, power in enumerate(poly.degrees()) if power > 0]


def product(ctx: Context, polys: Iterable[Poly]) -> Poly:
    """Multiply in a balanced tree, which keeps long products fast."""
    level = list(polys) or [ctx.constant(1)]
    while len(level) > 1:
        level = [level[i] * level[i + 1] if i + 1 < len(level) else level[i] for i in range(0, len(level), 2)]
    return level[0]


def gcd(polys: Sequence[Poly]) -> Poly:
    common = polys[0].context().constant(0)
    for poly in sorted(polys, key=len):
        if len(common) < _LONG_GCD or exact_quotient(poly, common) is None:
            common = common.gcd(poly)
        if common.is_one():
            break
    return common


def lcm(polys: Sequence[Poly]) -> Poly:
    common, *others = sorted(polys, key=len, reverse=True)
    for poly in others:
        if poly != common and (len(poly) < _LONG_GCD or exact_quotient(common, poly) is None):
            common *= poly / common.gcd(poly)
    return common


def exact_quotient(poly: Poly, divisor: Poly) -> Poly | None:
    try:
        return poly / divisor
    except DomainError:
        return None


def primitive(polys: Sequence[Poly]) -> list[Poly]:
    """Divide out the common factor, and make the last nonzero entry's leading coefficient positive."""
    common = gcd(polys)
    if next(poly for poly in reversed(polys) if poly).leading_coefficient() < 0:
        common = -common
    return [poly / common for poly in polys]


def integer_roots(poly: Poly, variable: int) -> list[int]:
    """The integers at which a nonzero polynomial vanishes whatever the other variables are, ascending."""
    rows: dict[tuple[int, ...], list[Int]] = {}
    length = degree(poly, variable) + 1
    for monomial, coefficient in poly.terms():
        rest = (*monomial[:variable], *monomial[variable + 1 :])
        rows.setdefault(rest, [Int(0)] * length)[monomial[variable]] = coefficient
    common = DensePoly()
    for row in rows.values():
        common = common.gcd(DensePoly(row))
        if common.degree() == 0:
            return []
    return sorted(int(root) for root, _ in common.roots())
