"""The integrals of kernels, which a factor 1/(k + a) in a sum calls for."""

from __future__ import annotations

from sympy import (
    Add,
    Expr,
    Mul,
    S,
    cosh,
    exp,
    expand_mul,
    factorial,
    ff,
    log,
    loggamma,
    polygamma,
    polylog,
    sinh,
    zeta,
)

from ..formulas.rules import NoClosedForm
from .kernels import FormalKernel, T, products


def primitive(function: Expr) -> Expr:
    """The integral whose expansion at 0 has no constant term, with any multiple of log(t) left out.

    Each logarithm in it is analytic in the disc in which the function is, and so is its principal value.
    """
    parts = []
    for constant, kernel in products(function):
        below = tuple((b, p) for b, p in kernel.powers if b != T and not (p.is_Integer and p > 0))
        above = FormalKernel(kernel.exponent, tuple(pair for pair in kernel.powers if pair not in below))
        for term in Add.make_args(above.expr.expand(power_exp=False, log=False)):
            number, power = term.as_coeff_exponent(T) if term.is_polynomial(T) else _with_power(term)
            number, rest = number.as_independent(T, as_Add=False)
            parts.append(constant * number * _of_term(int(power), rest, below))
    return Add(*parts)


def _with_power(term: Expr) -> tuple[Expr, Expr]:
    power = term.as_powers_dict()[T]
    return term / T**power, S(power)


def _of_term(power: int, rest: Expr, below: tuple[tuple[Expr, Expr], ...]) -> Expr:
    """Of t**power*rest times the powers that are no polynomials."""
    if isinstance(rest, polygamma) and not below and power == 0 and rest.args[0] == 0:
        argument = rest.args[1]
        return (loggamma(argument) - loggamma(argument.xreplace({T: S.Zero}))) / argument.diff(T)
    rate = _rate(rest)
    if not below and rate == 0:
        return S.Zero if power == -1 else T ** (power + 1) / (power + 1)
    if not below and power >= 0:
        terms = [(-1) ** i * ff(power, i) * T ** (power - i) / rate ** (i + 1) for i in range(power + 1)]
        return exp(rate * T) * Add(*terms) - terms[-1]
    if len(below) == 1 and below[0][1] == -1:
        base = below[0][0]
        if rate == 0 and not (ratio := expand_mul((base - 1) / T)).has(T):
            return _over_linear(power, ratio)
        if power >= 0 and base.is_Add and len(base.args) == 2:
            constant, (scale, wave) = base.as_coeff_Add()[0], base.as_coeff_Add()[1].as_coeff_Mul()
            if abs(constant) == abs(scale) and (steps := rate / _rate(wave)).is_Integer:
                return _over_exponential(power, int(steps), _rate(wave), -constant / scale) / scale
    raise NoClosedForm("the generating function is an integral with no closed form")


def _rate(expr: Expr) -> Expr:
    parts = Mul.make_args(expr) if expr != 1 else ()
    if all(isinstance(part, exp) for part in parts):
        rate = expand_mul(Add(*(part.exp for part in parts)) / T)
        if not rate.has(T):
            return rate
    raise NoClosedForm("the generating function is an integral with no closed form")


def _over_linear(power: int, ratio: Expr) -> Expr:
    """Of t**power/(1 + ratio*t)."""
    if power > 0:
        return (_of_term(power - 1, S.One, ()) - _over_linear(power - 1, ratio)) / ratio
    if power < 0:
        return _of_term(power, S.One, ()) - ratio * _over_linear(power + 1, ratio)
    return log(1 + ratio * T) / ratio


def _over_exponential(power: int, steps: int, rate: Expr, sign: Expr) -> Expr:
    """Of t**power*u**steps/(u - sign), with u = exp(rate*t)."""
    if steps > 0:
        lower = _over_exponential(power, steps - 1, rate, sign)
        return _of_term(power, exp((steps - 1) * rate * T), ()) + sign * lower
    if steps < 0:
        higher = _over_exponential(power, steps + 1, rate, sign)
        return sign * (higher - _of_term(power, exp(steps * rate * T), ()))
    half = rate * T / 2
    if power == 0:
        return sign * (log(sinh(half) / half if sign == 1 else cosh(half)) - half) / rate
    # These polylogarithms have their cut where rate*t is negative, which the caller must heed.
    terms = (
        ff(power, i)
        * T ** (power - i)
        * polylog(i + 1, sign * exp(-rate * T), evaluate=False)
        / rate ** (i + 1)
        for i in range(power + 1)
    )
    first = zeta(power + 1) * (1 if sign == 1 else S(2) ** -power - 1)
    return sign * (factorial(power) * first / rate ** (power + 1) - Add(*terms))
