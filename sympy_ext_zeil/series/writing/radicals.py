"""Roots for formulas that are the same whichever root is taken."""

from __future__ import annotations

from sympy import Expr, I, Mul, Rational, S


def any_root(value: Expr, degree: int) -> Expr:
    """One number whose power is the value, taken factor by factor: 2*x for the square root of 4*x**2."""
    if degree == 2 and looks_negative(value):
        return I * any_root(-value, 2)
    whole, rest = S.One, S.One
    for factor in Mul.make_args(value):
        base, exponent = factor.as_base_exp()
        if factor.is_number and factor.is_positive:
            whole *= factor ** Rational(1, degree)
        elif (exponent / degree).is_integer or base is S.Exp1:
            whole *= base ** (exponent / degree)
        else:
            rest *= factor
    return whole * rest ** Rational(1, degree)


def looks_negative(value: Expr) -> bool:
    return bool(value.is_negative or (value.is_positive is None and value.as_coeff_Mul()[0] < 0))
