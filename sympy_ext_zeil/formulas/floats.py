"""The answer to a sum with floats, which was derived for the fractions that they print as."""

from __future__ import annotations

from mpmath.libmp import prec_to_dps
from sympy import Add, Expr, Float, Pow, Rational, cos, cosh, exp, pi, sin, sinh

from ..numerics import balls


def with_floats(formula: Expr, precision: int) -> Expr:
    """Fractions become floats, except in exponents and arguments where an integer, or pi, has a meaning."""

    def converted(expr: Expr) -> Expr:
        if expr.is_Rational:
            return expr if expr.is_Integer else Float(expr, precision=precision)
        if expr.is_Pow:
            is_smooth = expr.base.is_positive and not _is_small_root(expr.exp)
            return converted(expr.base) ** (converted(expr.exp) if is_smooth else expr.exp)
        is_smooth = isinstance(expr, exp | sin | cos | sinh | cosh) and not expr.has(pi)
        return expr.func(*map(converted, expr.args)) if expr.is_Add or expr.is_Mul or is_smooth else expr

    if formula.is_number:
        return balls.evalf(formula, prec_to_dps(precision))
    # Large terms that cancel, as for a ratio near 1, need that many more digits.
    reciprocals = [p for p in formula.atoms(Pow) if p.is_number and p.exp.is_negative]
    sizes = [*formula.atoms(Rational), *(balls.evalf(p, 5) for p in reciprocals)]
    largest = max((abs(size) for size in sizes if size.is_finite), default=0)
    if largest > 1000 and formula.has(Add):
        precision += 2 * int(largest).bit_length()
    result = converted(formula)
    return result if result.has(Float) else Float(1, precision=precision) * result


def _is_small_root(exponent: Expr) -> bool:
    return bool(exponent.is_Rational and exponent.q <= 4)
