"""A rational function as a product of linear factors, over the algebraic closure of its coefficients."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from sympy import Expr, I, Mul, Poly, S, Symbol, cos, roots, sin, sqrt

from ..algebra.ring import factor


class LinearFactors(NamedTuple):
    """``scale`` times the product of ``(x + offset)**count``."""

    scale: Expr
    offsets: dict[Expr, int]
    #: The sum of count*offset, by Vieta's formula.
    trace: Expr


def linear_factors(function: Expr, x: Symbol, *, only_integers: bool = False) -> LinearFactors | None:
    """None if it is not rational in x, or if a root has no name.

    With ``only_integers``, the factors that have no rational root for any parameters may be left out.
    """
    scale, trace, offsets = S.One, S.Zero, Counter[Expr]()
    for base, count in (part.as_base_exp() for part in Mul.make_args(factor(function))):
        if not (base.has(x) or count.has(x)):
            scale *= base**count
            continue
        if not (count.is_Integer and base.is_polynomial(x)):
            return None
        poly = Poly(base, x)
        scale *= poly.LC() ** count
        trace += count * [*poly.all_coeffs(), 0][1] / poly.LC()
        if only_integers and poly.degree() > 1 and poly.domain.is_ZZ:
            continue
        if (found := _roots(poly)) is None:
            return None
        for root in found:
            offsets[-root] += int(count)
    return LinearFactors(scale, {offset: count for offset, count in offsets.items() if count}, trace)


def square_root(value: Expr) -> Expr:
    """One of the two square roots, with squares and signs taken out."""
    number, rest = factor(value).as_coeff_Mul()
    outside, inside = sqrt(abs(number)), S.One if number >= 0 else S.NegativeOne
    for base, exponent in (part.as_base_exp() for part in Mul.make_args(rest)):
        half = exponent // 2 if exponent.is_Integer else 0
        outside, inside = outside * base**half, inside * base ** (exponent - 2 * half)
    for call in inside.atoms(cos):
        if inside.expand() in (call**2 - 1, 1 - call**2):
            return outside * sin(call.args[0]) * (I if inside.expand() == call**2 - 1 else 1)
    is_negative = all(term.could_extract_minus_sign() for term in inside.expand().as_ordered_terms())
    return outside * (I * sqrt(-inside) if is_negative else sqrt(inside))


def _roots(poly: Poly) -> list[Expr] | None:
    """Radicals where they are short, as for a quadratic or a binomial in x + c. Else CRootOf."""
    leading, *others = poly.all_coeffs()
    if not others:
        return []
    centre = (-others[0] / (len(others) * leading)).expand()
    if len(others) == 1:
        return [centre]
    if len(others) == 2:
        root = square_root(others[0] ** 2 - 4 * leading * others[1]) / (2 * leading)
        return [(centre + sign * root).expand() for sign in (1, -1)]
    for shift in dict.fromkeys((S.Zero, centre)):
        moved = Poly(poly.as_expr().xreplace({poly.gen: poly.gen + shift}), poly.gen)
        found = roots(moved, cubics=False, quartics=False, multiple=True)
        if len(found) == len(others):
            return [(root + shift).expand(complex=bool(root.is_number)) for root in found]
    return list(poly.all_roots()) if poly.domain.is_ZZ else None
