"""Roots in formulas that are the same whichever root is taken, and roots that cancel against factors."""

from __future__ import annotations

from sympy import Abs, Dummy, Expr, I, Mul, Pow, Rational, S, count_ops, factor_list, ordered, sqrt

from ...terms.constants import Field, normal_form


def any_root(value: Expr, degree: int) -> Expr:
    """One number whose power is the value, taken factor by factor: 2*x for the square root of 4*x**2."""
    if degree == 2 and looks_negative(value):
        return I * any_root(-value, 2)
    whole, rest = S.One, S.One
    for factor in Mul.make_args(value):
        base, exponent = factor.as_base_exp()
        if factor.is_number and factor.is_positive:
            whole *= _square_root(factor) if degree == 2 else factor ** Rational(1, degree)
        elif (exponent / degree).is_integer or base is S.Exp1:
            whole *= base ** (exponent / degree)
        else:
            rest *= factor
    return whole * rest ** Rational(1, degree)


def _square_root(number: Expr) -> Expr:
    """The root of a positive number. That of ``p + q*sqrt(d)`` is no nested root if the norm is a square."""
    p, surd = (number.expand() if number.is_Pow and number.exp.is_Integer else number).as_coeff_Add()
    if p > 0 and surd != 0 and (surd**2).is_Rational and (norm := sqrt(p**2 - surd**2)).is_Rational:
        return sqrt((p + norm) / 2) + (1 if surd > 0 else -1) * sqrt((p - norm) / 2)
    return sqrt(number)


def looks_negative(value: Expr) -> bool:
    """Whether a value is negative or is written with a minus sign. This only guides the spelling."""
    return bool(value.is_negative or (not value.is_positive and value.as_coeff_Mul()[0] < 0))


def with_plain_roots(formula: Expr) -> Expr:
    """With x for sqrt(x**2), if the formula is even in that root."""
    for square in ordered({power.base for power in formula.atoms(Pow) if _is_half(power.exp)}):
        if not square.is_number and count_ops(root := any_root(square, 2)) < count_ops(square**S.Half):
            formula = with_root(formula, square, root) or formula
    return formula


def with_root(formula: Expr, square: Expr, root: Expr) -> Expr | None:
    """With another square root in the place of the principal one. None unless the formula is even in it."""
    w = Dummy("w")
    powers = (power for power in formula.atoms(Pow) if power.base == square and _is_half(power.exp))
    in_root = formula.xreplace({power: w**power.exp.p for power in powers})
    return in_root.xreplace({w: root}) if normal_form(in_root - in_root.xreplace({w: -w})) == 0 else None


def _is_half(exponent: Expr) -> bool:
    return bool(exponent.is_Rational and exponent.q == 2)


def with_whole_radicands(powers: dict[Expr, int]) -> dict[Expr, int]:
    """In a product of these powers, (1 - x)*(1 + x) joins a factor sqrt(1 - x**2) as its square."""
    powers = dict(powers)
    for root in list(powers):
        if isinstance(root, Abs) and root.args[0].is_real:
            radicand, degree = root.args[0] ** 2, 2
        elif root.is_Pow and root.exp.is_Rational and root.exp.p == 1 and root.base.is_Add:
            radicand, degree = root.base, root.exp.q
        else:
            continue
        if not (radicand.is_polynomial() and all(g.is_Symbol for g in Field([], [radicand]).generators)):
            continue
        factors = {-f if -f in powers else f: count for f, count in factor_list(radicand)[1]}
        shares = [Rational(powers.get(factor, 0), count) for factor, count in factors.items()]
        if min(shares) * max(shares) > 0 and (times := int(min(shares, key=abs))):
            constant = normal_form(Mul(*(factor**count for factor, count in factors.items())) / radicand)
            powers[constant] = powers.get(constant, 0) + times
            powers[root] += degree * times
            powers |= {factor: powers[factor] - count * times for factor, count in factors.items()}
    return powers
