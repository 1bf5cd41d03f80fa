"""The answer to a sum with floats, which was derived for the fractions that they print as."""

from __future__ import annotations

from mpmath.libmp import prec_to_dps
from sympy import Add, Expr, Float, Rational

from ..algebra import balls


def with_floats(formula: Expr, precision: int) -> Expr:
    """Fractions become floats, except in exponents and arguments, where integers must stay integers."""

    def converted(expr: Expr) -> Expr:
        if expr.is_Rational:
            return expr if expr.is_Integer else Float(expr, precision=precision)
        if expr.is_Pow:
            return converted(expr.base) ** expr.exp
        return expr.func(*map(converted, expr.args)) if expr.is_Add or expr.is_Mul else expr

    if formula.is_number:
        return balls.evalf(formula, prec_to_dps(precision))
    # Large terms that cancel, as for a ratio near 1, need that many more digits.
    largest = max((abs(number) for number in formula.atoms(Rational)), default=0)
    if largest > 1000 and formula.has(Add):
        precision += 2 * int(largest).bit_length()
    result = converted(formula)
    return result if result.has(Float) else Float(1, precision=precision) * result
