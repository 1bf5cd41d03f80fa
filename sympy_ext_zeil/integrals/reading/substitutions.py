"""Changes of the variable that make an integrand readable, such as u = tan(t) for sin(t)**n."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import sympy
from sympy import (
    Add,
    Dummy,
    Expr,
    Function,
    I,
    Mul,
    Pow,
    S,
    Symbol,
    atan,
    cos,
    default_sort_key,
    exp,
    log,
    oo,
    pi,
    sin,
    tan,
)
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from ...differential.closure.module import is_whole_angle
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...special.lookup import record_of
from ...special.rewriting import as_elementary
from ...terms.constants import is_defined


class Subintegral(NamedTuple):
    """An integral whose limits are real numbers or infinite, and ascend."""

    integrand: Expr
    t: Symbol
    lower: Expr
    upper: Expr


def substituted(piece: Subintegral, image: Callable[[Symbol], Expr], lower: Expr, upper: Expr) -> Subintegral:
    """The integral after the substitution t = image(u), where u runs from ``lower`` to ``upper``."""
    sign, lower, upper = (1, lower, upper) if lower <= upper else (-1, upper, lower)
    u = _POSITIVE if lower >= 0 else _REAL
    integrand = piece.integrand.xreplace({piece.t: image(u)}) * image(u).diff(u) * sign
    integrand = _normalized(integrand, u)
    # Alone on an infinite range, exp(I*t) spans one dimension. Elsewhere it may cancel against sin and cos.
    if integrand.has(sin, cos, atan) or not (lower.is_infinite or upper.is_infinite):
        integrand = integrand.xreplace({call: _as_trigonometric(call, u) for call in integrand.atoms(exp)})
    return Subintegral(integrand, u, lower, upper)


_POSITIVE, _REAL = Dummy("t", positive=True), Dummy("t", real=True)


def with_numerical_limits(u: Symbol, lower: Expr, upper: Expr) -> tuple[Expr, Expr, Expr]:
    """The point of the path as a function of u, and the limits of u."""
    if all(end.is_number and end.is_extended_real for end in (lower, upper)):
        return u, lower, upper
    if upper in (oo, -oo) and is_defined(lower):
        return lower + u, S.Zero, upper
    if lower in (oo, -oo) and is_defined(upper):
        return upper + u, lower, S.Zero
    if not (is_defined(lower) and is_defined(upper)):
        raise UndecidedError(f"the path from {lower} to {upper} is not along the real line")
    if lower == -upper:
        return upper * u, S.NegativeOne, S.One
    return lower + (upper - lower) * u, S.Zero, S.One


def _normalized(expr: Expr, t: Symbol) -> Expr:
    """The expression in fewer kinds of functions, with the positive factors of a base raised one by one."""
    if not expr.has(t) or not expr.args or not isinstance(expr, Expr) or expr.is_rational_function(t):
        return expr
    arguments = tuple(_normalized(argument, t) for argument in expr.args)
    expr = expr if arguments == expr.args else expr.func(*arguments)
    if isinstance(expr, HyperbolicFunction):
        return expr.rewrite(exp, deep=False)
    if isinstance(expr, sympy.atanh):
        return expr.rewrite(log, deep=False)
    if isinstance(expr, sympy.assoc_legendre) and expr.args[1].is_integer and expr.args[1].is_nonnegative:
        n, m, x = expr.args
        weight = (-2) ** m * sympy.rf(S.Half, m) * (1 - x**2) ** (m / 2)
        return weight * sympy.gegenbauer(n - m, m + S.Half, x)
    if definition := record_of(expr).definition:
        return _normalized(definition(*expr.args), t)
    if (elementary := as_elementary(expr)) != expr:
        return _normalized(elementary, t)
    if isinstance(expr, sin | cos):
        angle = expr.args[0].expand()
        is_algebraic = all(is_whole_angle(term) or not term.has(t) for term in Add.make_args(angle))
        return sympy.expand_trig(expr.func(angle)) if is_algebraic else expr
    if isinstance(expr, exp):
        return _exponential(expr.args[0], t)
    if isinstance(expr, log) and not expr.args[0].is_rational_function(t):
        return sympy.expand_log(log(sympy.factor_terms(expr.args[0].together())))
    return _power(expr, t) if expr.is_Pow else expr


def _exponential(argument: Expr, t: Symbol) -> Expr:
    """Logarithms in the exponent become powers."""
    powers, rest = [], []
    for term in Add.make_args(argument.expand()):
        factor, varying = term.as_independent(t, as_Add=False)
        if isinstance(varying, log):
            powers.append(varying.args[0] ** factor)
        else:
            rest.append(term)
    return Mul(*powers) * exp(Add(*rest))


def _as_trigonometric(call: Expr, t: Symbol) -> Expr:
    angles = (term.as_coefficient(I) for term in Add.make_args(call.exp) if term.has(t))
    angle = Add(*(part for part in angles if part is not None))
    return (_normalized(cos(angle), t) + I * _normalized(sin(angle), t)) * exp(
        (call.exp - I * angle).expand()
    )


def _power(expr: Expr, t: Symbol) -> Expr:
    base, exponent = expr.args
    if not base.has(t) and base.is_zero is not True:
        return _exponential(exponent * log(base), t) if exponent.has(t) else expr
    if base.is_rational_function(t) or (exponent.is_Integer and exponent > 0):
        return expr
    factors = Mul.make_args(sympy.factor_terms(base.together()))
    apart = [f for f in factors if not f.is_rational_function(t) and (f.is_positive or exponent.is_integer)]
    return Mul(*(f**exponent for f in apart)) * Mul(*(f for f in factors if f not in apart)) ** exponent


def _by_root(piece: Subintegral) -> list[Subintegral]:
    """u = t**p, for the powers of t that stand inside other functions."""
    outer = (call.args[-1 if call.is_Function else 0] for call in piece.integrand.atoms(Function, Pow))
    powers = {power for part in outer for power in part.atoms(Pow) if power.base.is_positive}
    exponents = [p.exp for p in sorted(powers, key=default_sort_key) if not (p.base / piece.t).has(piece.t)]
    if not exponents or not all((exponent / exponents[0]).is_Rational for exponent in exponents):
        return []
    p = abs(exponents[0] * sympy.gcd_list([exponent / exponents[0] for exponent in exponents]))
    ends = [end**p for end in piece[2:]]
    if p.is_integer or not p.is_positive or not all(end.is_number for end in ends):
        return []
    return [substituted(piece, lambda u: u ** (1 / p), *ends)]


def _by_square_root(piece: Subintegral) -> list[Subintegral]:
    """Euler's substitution for square roots that vanish at the ends, if it makes the integrand rational."""
    integrand, t, lower, upper = piece
    roots = {power for power in integrand.atoms(Pow) if power.has(t) and not power.exp.is_Integer}
    if not roots or not all((2 * root.exp).is_Integer for root in roots) or (upper - lower).is_infinite:
        return []
    width = upper - lower
    changes: list[tuple[Callable[[Symbol], Expr], Expr, Expr]] = [
        (lambda u: lower + width * u**2, S.Zero, S.One),
        (lambda u: upper - width * u**2, S.One, S.Zero),
        (lambda u: (lower + upper * u**2) / (1 + u**2), S.Zero, oo),
    ]
    for change in changes:
        moved = substituted(piece, *change)
        plain = moved.integrand.replace(Pow, lambda base, exponent: base.factor() ** exponent)
        if plain.is_rational_function(moved.t):
            return [moved._replace(integrand=plain)]
    return []


def common_rate(calls: set[Expr], t: Symbol) -> Expr | None:
    """The largest positive ω of which the slopes of the arguments are whole multiples, parameters aside."""
    slopes = {slope for call in calls if not (slope := call.args[0].diff(t).expand()).has(t)} - {S.Zero}
    terms = [term for slope in slopes for term in Add.make_args(slope)]
    rates = [Mul(*(f for f in Mul.make_args(term) if f.is_number or not f.is_integer)) for term in terms]
    rates = [rate for rate in rates if rate.is_number and rate.is_real] or rates
    if not rates or not all((rate / rates[0]).is_Rational for rate in rates):
        return None
    rate = rates[0] * sympy.gcd_list([rate / rates[0] for rate in rates])
    return rate if rate.is_positive else -rate if rate.is_negative else None


def _by_tangent(divisor: int, piece: Subintegral) -> list[Subintegral]:
    """u = tan(ω*t/divisor), with a piece for each branch."""
    rate = common_rate(piece.integrand.atoms(sin, cos), piece.t)
    if rate is None or not rate.is_number:
        return []
    rate /= divisor
    if piece.upper == oo and piece.lower != -oo:
        piece = _folded(piece, pi / rate)
    if piece.lower == -oo or piece.upper == oo:
        return []
    low, high = (end * rate / pi for end in piece[2:])
    branches = range(sympy.floor(low + S.Half), sympy.ceiling(high - S.Half) + 1)
    budget.require("max_order", len(branches), "the number of periods in the range of integration")
    cuts = [low, *(k + S.Half for k in branches[:-1]), high]
    pieces = []
    for k, ends in zip(branches, pairwise(cuts)):
        lower, upper = (oo * (end - k) if abs(end - k) == S.Half else tan(pi * end) for end in ends)
        pieces.append(substituted(piece, partial(_angle, rate, k), lower, upper))
    return pieces


def _folded(piece: Subintegral, period: Expr) -> Subintegral:
    """The first period, if each later one is a fixed smaller multiple of the one before."""
    integrand, t, lower, _ = piece
    damping = Mul(*(factor for factor in Mul.make_args(integrand) if isinstance(factor, exp)))
    slope, wave = (damping.diff(t) / damping).expand(), integrand / damping
    if slope.has(t) or not slope.is_negative or wave.xreplace({t: t + period}).expand() != wave.expand():
        return piece
    return Subintegral(integrand / (1 - exp(slope * period)), t, lower, lower + period)


def _angle(rate: Expr, branch: int, u: Symbol) -> Expr:
    return (atan(u) + branch * pi) / rate


def _by_exponential(piece: Subintegral) -> list[Subintegral]:
    """u = exp(-ω*t). The exponentials inside other functions choose ω."""
    calls = {call for call in piece.integrand.atoms(exp) if call.has(piece.t)}
    inner = {call for outer in piece.integrand.atoms(Pow, log) for call in outer.args[0].atoms(exp)}
    rate = common_rate(inner & calls or calls, piece.t)
    if rate is None:
        return []
    ends = [exp(-rate * end) for end in piece[2:]]
    return [substituted(piece, lambda u: -log(u) / rate, *ends)] if all(e.is_number for e in ends) else []


def _by_logarithm(piece: Subintegral) -> list[Subintegral]:
    """u = -log(t)."""
    if piece.lower < 0 or not piece.integrand.has(log):
        return []
    return [substituted(piece, lambda u: exp(-u), *(oo if end == 0 else -log(end) for end in piece[2:]))]


#: Turns an integral into a sum of others in one new variable, or into none if it does not apply.
Change = Callable[[Subintegral], list[Subintegral]]

CHANGES: dict[str, Change] = {
    "keep the variable": lambda piece: [piece],
    "substitute a root of the variable": _by_root,
    "remove square roots by Euler's substitution": _by_square_root,
    "substitute the tangent": partial(_by_tangent, 1),
    "substitute the tangent of the half angle": partial(_by_tangent, 2),
    "substitute an exponential": _by_exponential,
    "substitute the logarithm": _by_logarithm,
}
