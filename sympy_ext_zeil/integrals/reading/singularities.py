"""Where an integrand is not analytic: the range is cut there, or a condition keeps the point out of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import sympy
from sympy import Abs, And, Dummy, Expr, I, Or, Poly, Pow, S, Symbol, acos, asin, atan, log, oo
from sympy.logic.boolalg import Boolean

from ...errors import UndecidedError
from ...recurrences.constants import Field
from . import families
from .substitutions import Piece, substituted


def positive(value: Expr, *, strict: bool = True) -> Boolean:
    """``value > 0`` as a mathematician writes it: a > 1, and not 2*a - 2 > 0. It implies a real value."""
    if value.is_extended_real is False:
        return S.false
    if (known := value.is_positive if strict else value.is_nonnegative) is not None:
        return S(known)
    value = sympy.factor_terms(value)
    value = sympy.Mul(*(factor for factor in sympy.Mul.make_args(value) if not factor.is_positive))
    constant, rest = value.as_coeff_Add()
    scale, rest = rest.as_content_primitive()
    if strict and rest.is_integer and constant.is_Rational:
        constant, strict = (sympy.ceiling(constant / scale) - 1) * scale, False
    if rest.could_extract_minus_sign():
        return (sympy.Lt if strict else sympy.Le)(-rest, constant / scale)
    return (sympy.Gt if strict else sympy.Ge)(rest, -constant / scale)


def irreducible_factors(expr: Expr, first: Symbol) -> list[Expr]:
    """Of the numerator and the denominator. What is no rational function counts as a variable."""
    field = Field([first], [expr])
    return [field.expanded(factor.poly) for factor in field.read(expr).factored().powers]


def inner_point(piece: Piece) -> Expr:
    if piece.lower == -oo:
        return S.Zero if piece.upper == oo else piece.upper - 1
    return piece.lower + 1 if piece.upper == oo else (piece.lower + piece.upper) / 2


def without_absolute_values(piece: Piece) -> list[Piece]:
    t = piece.t
    calls = [call for call in piece.integrand.atoms(Abs) if call.free_symbols == {t}]
    calls = [call for call in calls if call.args[0].is_rational_function(t) and not call.has(I)]
    if not calls:
        return [piece]
    pieces = []
    for part in _cut(piece, [call.args[0] for call in calls])[0]:
        signed = {c: c.args[0] * sympy.sign(c.args[0].subs(t, inner_point(part))) for c in calls}
        part = part._replace(integrand=part.integrand.xreplace(signed))
        pieces.append(substituted(part, lambda u: u, part.lower, part.upper))
    return pieces


def analytic_pieces(piece: Piece) -> tuple[list[Piece], list[Boolean]]:
    """Pieces inside which a readable integrand is analytic, as long as the conditions hold."""
    t, integrand = piece.t, piece.integrand
    powers = [p.base for p in integrand.atoms(Pow) if not (p.exp.is_integer and p.exp.is_nonnegative)]
    logarithms = [call.args[0] for call in integrand.atoms(log)]
    positives = [argument for argument in _off_branch_cuts(integrand) if argument.has(t)]
    pieces, conditions = _cut(piece, [*powers, *logarithms, *positives])
    conditions += [positive(argument.subs(t, inner_point(p))) for argument in positives for p in pieces]
    return pieces, conditions


def _off_branch_cuts(integrand: Expr) -> Iterator[Expr]:
    """What must be positive for the functions to stay off their branch cuts."""
    for call in integrand.atoms(atan, asin, acos, *families.BESSELS):
        argument = call.args[-1]
        if isinstance(call, asin | acos):
            yield 1 - argument**2
        elif isinstance(call, atan):
            yield from [] if argument.as_numer_denom()[0].is_real and argument.is_real else [1 + argument**2]
        elif isinstance(call, sympy.besselk) or not call.args[0].is_integer:
            yield argument


def _cut(piece: Piece, arguments: Sequence[Expr]) -> tuple[list[Piece], list[Boolean]]:
    """At the zeros and poles of rational functions."""
    t, points, conditions = piece.t, set(), []
    factors = {f for argument in arguments if argument.has(t) for f in irreducible_factors(argument, t)}
    for factor in sorted((f for f in factors if f.has(t)), key=sympy.default_sort_key):
        if factor.has(I):
            raise UndecidedError(f"cannot tell whether the complex factor {factor} vanishes in the range")
        condition = _has_no_root(Poly(factor, t), piece.lower, piece.upper)
        if factor.free_symbols != {t}:
            conditions.append(condition)
        elif condition is not S.true:
            points |= {root for root in _real_roots(Poly(factor, t)) if piece.lower < root < piece.upper}
    if any(point.has(sympy.CRootOf) for point in points):
        raise UndecidedError("the integrand is singular inside the range, at a root of high degree")
    ends = [piece.lower, *sorted(points), piece.upper]
    return [piece._replace(lower=lower, upper=upper) for lower, upper in pairwise(ends)], conditions


def _real_roots(poly: Poly) -> list[Expr]:
    if all(coefficient.is_Rational for coefficient in poly.coeffs()):
        return list(poly.real_roots())
    roots = sympy.roots(poly) if poly.degree() <= 2 else {}
    if not roots or any(root.is_real is None for root in roots):
        raise UndecidedError(f"cannot find the real roots of {poly.as_expr()}")
    return [root for root in roots if root.is_real]


def _has_no_root(poly: Poly, lower: Expr, upper: Expr) -> Boolean:
    """Enough for no root to lie in the range, ends included unless they are roots for all parameters."""
    t = poly.gen
    if lower < 0 < upper:
        halves = And(_has_no_root(poly, lower, S.Zero), _has_no_root(poly, S.Zero, upper))
        return Or(halves if poly.TC() != 0 else S.false, _is_definite(poly.all_coeffs()))
    if upper <= 0:
        return _has_no_root(Poly(poly.as_expr().xreplace({t: -t}), t), -upper, -lower)
    (step,), poly = poly.deflate()
    lower, upper, w = lower**step, upper**step, Dummy("w")
    # Descartes' rule, after a map of the positive numbers onto the range.
    top, bottom = (lower + w, S.One) if upper == oo else (lower + upper * w, 1 + w)
    terms = (c * top**i * bottom ** (poly.degree() - i) for (i,), c in poly.terms())
    coefficients = [c.factor() for c in Poly(sympy.Add(*terms), w).all_coeffs()]
    return Or(_same_sign(coefficients), _same_sign([-c for c in coefficients]), _is_definite(coefficients))


def _same_sign(coefficients: Sequence[Expr]) -> Boolean:
    nonzero = [c for c in coefficients if c != 0]
    return And(*(positive(c, strict=i in (0, len(nonzero) - 1)) for i, c in enumerate(nonzero)))


def _is_definite(coefficients: Sequence[Expr]) -> Boolean:
    if len(coefficients) != 3 or coefficients[1] == 0 or not all(c.is_real for c in coefficients):
        return S.false
    a, b, c = coefficients
    return positive((4 * a * c - b**2).factor())
