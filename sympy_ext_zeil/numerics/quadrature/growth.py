"""The leading term of a function at infinity, which decides whether its integral diverges.

Unlike SymPy's ``limit``, this takes a bounded number of steps, and gives up rather than guess.
"""

from __future__ import annotations

from typing import NamedTuple

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    S,
    Symbol,
    atan,
    cos,
    cosh,
    cot,
    csc,
    erf,
    exp,
    log,
    oo,
    sin,
    sinh,
    tanh,
)

from .. import balls
from ..balls import Ball
from ..comparison import sign
from .analytic import is_analytic_at

#: How many Taylor coefficients may vanish.
_MAX_ZEROS = 6


class Asymptote(NamedTuple):
    """``coefficient * t**power * log(t)**logs``. The power ±oo stands for exponential growth or decay."""

    coefficient: Expr
    power: Expr = S.Zero
    logs: Expr = S.Zero

    def trend(self, power: int = 0, logs: int = 0) -> int | None:
        """1, 0 or -1 as the quotient by ``t**power * log(t)**logs`` grows, settles or falls."""
        first = _sign(self.power - power)
        return _sign(self.logs - logs) if first == 0 else first


def _sign(number: Expr) -> int | None:
    return 1 if number is oo else -1 if number is -oo else sign(number)


def diverges(expr: Expr, t: Symbol) -> bool:
    """Whether the integral up to infinity is proved to diverge, by comparison with 1/(t*log(t))."""
    leading = asymptote(expr, t)
    return leading is not None and leading.trend(-1, -1) in (0, 1)


def asymptote(expr: Expr, t: Symbol) -> Asymptote | None:
    """For a positive t that grows: a term with real exponents whose quotient by ``expr`` tends to 1."""
    if not expr.has(t):
        return Asymptote(expr) if _is_nonzero(expr) else None
    if expr == t:
        return Asymptote(S.One, S.One)
    found = _by_structure(expr, t) or _by_taylor(expr, t)
    return None if found is None or found.power is S.NaN else found


def _is_nonzero(number: Expr) -> bool:
    return balls.is_clear_of_zero(balls.enclose(number, 30))


def _by_structure(expr: Expr, t: Symbol) -> Asymptote | None:
    if isinstance(expr, cot | csc):
        return asymptote((cos(expr.args[0]) if isinstance(expr, cot) else 1) / sin(expr.args[0]), t)
    if isinstance(expr, sinh | cosh):
        return asymptote(expr.rewrite(exp, deep=False), t)
    varying = [part for part in expr.args if part.has(t) or expr.is_Add or expr.is_Mul]
    parts = [part for x in varying if isinstance(x, Expr) and (part := asymptote(x, t))]
    if len(parts) < len(varying):
        return None
    if expr.is_Mul:
        coefficients, powers, logs = zip(*parts)
        return Asymptote(Mul(*coefficients), Add(*powers), Add(*logs))
    if expr.is_Add:
        return _of_sum(parts)
    if len(parts) > 1:
        return None
    if expr.is_Pow:
        return _of_power(expr, parts[0], t)
    return _of_call(expr, parts[0], t) if expr.args[-1].has(t) else None


def _of_sum(parts: list[Asymptote]) -> Asymptote | None:
    top = parts[0]
    for part in parts[1:]:
        if part.power is -oo:
            continue
        trend = Asymptote(S.One, part.power - top.power, part.logs - top.logs).trend()
        if trend is None:
            return None
        top = top._replace(coefficient=top.coefficient + part.coefficient) if trend == 0 else top
        top = part if trend > 0 else top
    is_ambiguous = top.power is -oo  # exponentials are not ranked among themselves
    return top if not is_ambiguous and _is_nonzero(top.coefficient) else None


def _of_power(expr: Expr, inner: Asymptote, t: Symbol) -> Asymptote | None:
    base, exponent = expr.args
    if exponent.has(t):
        return asymptote(exp(exponent * log(base), evaluate=False), t)
    if exponent.is_Integer or (sign(inner.coefficient) == 1 and sign(exponent)):
        return Asymptote(inner.coefficient**exponent, inner.power * exponent, inner.logs * exponent)
    return None


def _of_call(call: Expr, inner: Asymptote, t: Symbol) -> Asymptote | None:
    trend, argument = inner.trend(), call.args[-1]
    if isinstance(call, log) and inner.power.is_finite and sign(inner.power):
        return Asymptote(inner.power, S.Zero, S.One)
    if trend == 1:
        side = sign(inner.coefficient) if argument.is_extended_real else None
        if side and isinstance(call, exp) and _sign(inner.power) == 1:
            return Asymptote(S.One, side * oo)
        return Asymptote(call.func(side * oo)) if side and isinstance(call, atan | tanh | erf) else None
    if trend is None:
        return None
    # The argument has a limit, around which the function has a Taylor series.
    limit, z = inner.coefficient if trend == 0 else S.Zero, Dummy()
    outer = _first_taylor_term(call.func(*call.args[:-1], limit + z), z)
    if outer is None or outer.power == 0:
        return outer
    rest = asymptote(argument - limit, t) if trend == 0 and argument.is_Add else inner if trend else None
    if rest is None:
        return None
    order = -outer.power
    return Asymptote(outer.coefficient * rest.coefficient**order, rest.power * order, rest.logs * order)


def _by_taylor(expr: Expr, t: Symbol) -> Asymptote | None:
    """For a sum whose leading terms cancel."""
    z = Dummy()
    return _first_taylor_term(expr.xreplace({t: 1 / z}), z) if expr.is_Add else None


def _first_taylor_term(expr: Expr, z: Symbol) -> Asymptote | None:
    """Of a function that is analytic at z = 0, in terms of t = 1/z."""
    with balls.precision(64):
        if not is_analytic_at(expr, z, Ball(0)):
            return None
    for order in range(_MAX_ZEROS):
        if (value := expr.xreplace({z: S.Zero})) != 0:
            return Asymptote(value, S(-order)) if _is_nonzero(value) else None
        expr = expr.diff(z) / (order + 1)
    return None
