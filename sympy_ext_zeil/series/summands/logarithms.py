"""Logarithms and arctangents in a summand, as logarithms of linear functions of the index."""

from __future__ import annotations

from sympy import Add, Expr, I, Poly, S, Symbol, atan, expand_log, floor, log, re, roots

from ...terms.reading.linearity import is_linear_in

_HIGHEST_DEGREE = 4


def with_linear_logarithms(summand: Expr, index: Symbol) -> tuple[Expr, list[Expr]]:
    """The summand for large indices, and the places from which it is that."""
    summand = summand.xreplace(
        {call: expand_log(call) for call in summand.atoms(log) if _has_power(call, index)}
    )
    changes, starts = {}, []
    for call in summand.atoms(log, atan):
        x = call.args[0]
        if not (x.has(index) and x.is_rational_function(index)) or is_linear_in(x, [index]):
            continue
        above, below = (Poly(side, index) for side in x.together().as_numer_denom())
        if (found := (_logarithm if call.func is log else _arctangent)(above, below)) is not None:
            changes[call], zeros = found
            starts += [floor(re(zero)) + 1 for zero in zeros]
    return (summand.xreplace(changes), starts) if all(start.is_Integer for start in starts) else (summand, [])


def _has_power(call: Expr, index: Symbol) -> bool:
    return bool(call.has(index) and not call.args[0].is_rational_function(index))


def _logarithm(above: Poly, below: Poly) -> tuple[Expr, list[Expr]] | None:
    """log(above/below) as a sum over the roots, and those roots.

    To the right of all of them, the angles of conjugate factors cancel.
    """
    zeros, poles, scale = _roots(above), _roots(below), above.LC() / below.LC()
    if zeros is None or poles is None or not (scale.is_positive and _are_real(above, below)):
        return None
    k = above.gen
    return log(scale) + Add(*(log(k - z) for z in zeros), *(-log(k - z) for z in poles)), [*zeros, *poles]


def _arctangent(above: Poly, below: Poly) -> tuple[Expr, list[Expr]] | None:
    """atan(above/below) as a sum over the roots of below + I*above, whose angle it is; and all roots.

    To the right of them, both sides are continuous and tend to 0.
    """
    zeros, poles = _roots(below + I * above), _roots(below)
    if zeros is None or poles is None or above.degree() >= below.degree() or not _are_real(above, below):
        return None
    k = above.gen
    return Add(*(log(k - z) - log(k - z.conjugate()) for z in zeros)) / (2 * I), [*zeros, *poles]


def _are_real(*polynomials: Poly) -> bool:
    return all(c.is_real for polynomial in polynomials for c in polynomial.coeffs())


def _roots(polynomial: Poly) -> list[Expr] | None:
    if polynomial.degree() > _HIGHEST_DEGREE:
        return None
    found = roots(polynomial, cubics=False, quartics=False, multiple=True)
    return [S(z).expand(complex=True) for z in found] if len(found) == polynomial.degree() else None
