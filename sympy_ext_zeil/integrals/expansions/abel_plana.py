"""Integrals against 1/(exp(2*pi*t) - 1), by the formula of Abel and Plana (DLMF 2.10.2).

The integral of ``I*(f(z + I*t) - f(z - I*t))`` against that weight is the sum of f(z + j) over j >= 0, less
f(z)/2 and the integral of f from z on. For a power or a logarithm, the sum is Hurwitz's zeta function or its
derivative. The integrals of Hermite and of Binet are of this kind.
"""

from __future__ import annotations

from sympy import Add, Expr, Mul, Poly, S, atan, exp, log, loggamma, oo, pi, polygamma, re, sin, zeta

from ...formulas.answer import Answer
from ...formulas.simplifying.radicals import any_root
from ..reading.singularities import positive
from ..reading.substitutions import Subintegral
from .weights import X


def by_abel_and_plana(piece: Subintegral) -> Answer | None:
    """For a denominator exp(c*t) - 1, or exp(c*t) + 1, whose reciprocal is a difference of two such."""
    f, t, lower, upper = piece
    factors = Mul.make_args(f.xreplace({t: X}))
    weights = [factor for factor in factors if factor.has(exp) and factor.has(X)]
    if (lower, upper) != (0, oo) or len(weights) != 1:
        return None
    sign, call = (1 / weights[0]).as_coeff_Add()
    if sign not in (1, -1) or not isinstance(call, exp) or (c := call.exp / X).has(X) or not c.is_positive:
        return None
    scale, odd = Mul(*(factor for factor in factors if factor not in weights)).as_independent(X, as_Add=False)
    if (found := _imaginary_part(odd)) is None:
        return None
    factor, s, z, condition = found
    rates = [(1, c)] if sign == -1 else [(1, c), (-2, 2 * c)]
    values = (k * (2 * pi / rate) ** (1 - s) * _remainder(s, z * rate / (2 * pi)) for k, rate in rates)
    return None if condition is S.false else Answer.of(scale * factor * Add(*values), condition)


def _imaginary_part(odd: Expr) -> tuple[Expr, Expr, Expr, Expr] | None:
    """c, s and z, if it is c times the imaginary part of (z - I*X)**-s, or for s = 0 of log(z + I*X)."""
    angles = odd.atoms(atan)
    if not angles:
        top, bottom = odd.as_numer_denom()
        if top != X or not bottom.is_polynomial(X) or (poly := Poly(bottom, X)).degree() != 2 or poly.nth(1):
            return None
        z = any_root(poly.TC() / poly.LC(), 2)
        return 1 / poly.LC(), S.One, z, positive(re(z))
    angle = angles.pop()
    if angles or (z := X / angle.args[0]).has(X):
        return None
    if odd == angle:
        return S.One, S.Zero, z, positive(re(z))
    waves = [factor for factor in Mul.make_args(odd) if isinstance(factor, sin)]
    if len(waves) != 1 or (s := (waves[0].args[0] / angle).expand()).has(X):
        return None
    base, power = (odd / waves[0]).as_base_exp()
    if (base - z**2 - X**2).expand() != 0 or any(n.is_integer for n in s.free_symbols):
        return None
    side = next((side for side in (1, -1) if (2 * power + side * s).expand() == 0), None)
    return None if side is None else (S(side), side * s, z, positive(z))


def _remainder(s: Expr, z: Expr) -> Expr:
    """The integral of that imaginary part against the weight. At s = 0 and 1 it is a limit in s."""
    if s == 0:
        return (loggamma(z) - (z - S.Half) * log(z) + z - log(2 * pi) / 2) / 2
    if s == 1:
        return (log(z) - 1 / (2 * z) - polygamma(0, z)) / 2
    total = (2**s - 1) * zeta(s) if z == S.Half else zeta(s, z)
    return (total - z**-s / 2 - z ** (1 - s) / (s - 1)) / 2
