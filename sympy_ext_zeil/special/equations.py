"""The records applied along a function's last argument: equations, derivatives and Taylor coefficients."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import sympy as sp
from sympy import Dummy, Expr, S, Symbol

from .lookup import cuts_of, functions_with, record_of

PRIMITIVES = functions_with("is_primitive")
WAVES = functions_with("addition")
AIRY = (sp.airyai, sp.airyaiprime, sp.airybi, sp.airybiprime)
ELLIPTIC = (sp.elliptic_k, sp.elliptic_e)

_Z = Dummy("z")


class Defined(NamedTuple):
    """A function F of z with ``sum(coefficients[i] * F.diff(z, i)) == rhs``."""

    z: Symbol
    coefficients: Sequence[Expr]
    rhs: Expr
    #: The Taylor coefficient of an index at a point. None where F is not known to be a power series.
    coefficient: Callable[[Expr, int], Expr | None]
    #: The sum or integral that F stands for, to name it in errors.
    source: Expr | None = None

    @property
    def is_integral(self) -> bool:
        return tuple(self.coefficients) == (0, 1)


#: What the undefined functions in an expression stand for.
Known = Mapping[type, Defined]


def defined(call: Expr, known: Known) -> Defined | None:
    """The differential equation of the call in its last argument, or None if its record has none."""
    if call.func in known:
        return known[call.func]
    record, parameters = record_of(call), call.args[:-1]
    if record.equation is None:
        return None
    coefficients = [S(c) for c in record.equation(*parameters, _Z)]

    def coefficient(point: Expr, index: int) -> Expr | None:
        is_regular = record.regular_at == point or (record.regular_at is not None and cuts_of(call) == ())
        if coefficients[-1].subs(_Z, point) == 0 and not is_regular:
            return None
        value = call.func(*parameters, _Z).diff(_Z, index).subs(_Z, point) / sp.factorial(index)
        return value.replace(lambda part: isinstance(part, sp.hyper) and part.argument == 0, lambda _: S.One)

    return Defined(_Z, coefficients, S.Zero, coefficient)


def respelled(expr: Expr, x: Symbol) -> Expr:
    """Put in the definitions of tan, sinc, acot and their like, and write out elementary polylogarithms."""

    def simpler(call: Expr) -> Expr:
        if definition := record_of(call).definition:
            return definition(*call.args)
        return sp.expand_func(call) if call.args[0].is_Integer and call.args[0] < 2 else call

    return expr.replace(
        lambda part: bool(record_of(part).definition or part.func is sp.polylog) and part.has(x), simpler
    )


def derivative(call: Expr, x: Symbol) -> Expr:
    """The derivative in the last argument, for a call whose record states one."""
    formula = record_of(call).derivative
    assert formula is not None
    return respelled(formula(*call.args), x)


def near_zero(call: Expr) -> Expr | None:
    """A function whose equation is singular at 0, as a power times hypergeometric series."""
    *parameters, u = call.args
    if isinstance(call, sp.besselj | sp.besseli):
        (a,), sign = parameters, -1 if isinstance(call, sp.besselj) else 1
        return u**a * sp.hyper([], [a + 1], sign * u**2 / 4) / (2**a * sp.gamma(a + 1))
    if isinstance(call, sp.jn):
        (n,) = parameters
        return (
            sp.sqrt(sp.pi)
            * u**n
            * sp.hyper([], [n + 3 * S.Half], -(u**2) / 4)
            / (2 ** (n + 1) * sp.gamma(n + 3 * S.Half))
        )
    if isinstance(call, sp.bessely | sp.besselk) and not parameters[0].is_integer:
        (a,) = parameters
        if isinstance(call, sp.besselk):
            return sp.pi * (sp.besseli(-a, u) - sp.besseli(a, u)) / (2 * sp.sin(sp.pi * a))
        return (sp.besselj(a, u) * sp.cos(sp.pi * a) - sp.besselj(-a, u)) / sp.sin(sp.pi * a)
    if isinstance(call, ELLIPTIC):
        return sp.pi * sp.hyper([S.Half if isinstance(call, sp.elliptic_k) else -S.Half, S.Half], [1], u) / 2
    if isinstance(call, sp.uppergamma) and not parameters[0].is_integer:
        return sp.gamma(*parameters) - sp.lowergamma(*parameters, u)
    if isinstance(call, sp.expint) and parameters == [1]:
        return u * sp.hyper([1, 1], [2, 2], -u) - sp.log(u) - sp.EulerGamma
    return None


def derivatives_at(call: Expr, point: Expr, count: int) -> tuple[list[Expr], list[Expr]]:
    """The first derivatives of an orthogonal polynomial at a point, and what was divided by.

    Its equation is σ*f'' + τ*f' + λ*f = 0 with σ of degree at most 2 and τ of degree 1. Differentiated k
    times, it relates the derivatives k, k + 1 and k + 2.
    """
    record, (j, *parameters, _) = record_of(call), call.args
    assert record.equation is not None and record.ladder is not None
    _, tau, sigma = map(S, record.equation(j, *parameters, _Z))

    def value(index: Expr) -> Expr:
        stated = record.special_value and record.special_value(index, *parameters, point)
        return call.func(index, *parameters, point) if stated is None else stated

    is_singular = sigma.subs(_Z, point).expand() == 0
    values, divisors = [value(j)], []
    if not is_singular:
        c, u, v = record.ladder(j, *parameters, point)
        values.append((u * values[0] + v * value(j + 1)) / c)
        divisors.append(S(c))
    for k in range(count - len(values)):
        middle = (tau + k * sigma.diff(_Z)).subs(_Z, point)
        lowest = (k - j) * (tau.diff(_Z) + (j + k - 1) * sigma.diff(_Z, 2) / 2)
        known = lowest * values[k] + (0 if is_singular else middle * values[k + 1])
        divisors.append(middle if is_singular else sigma.subs(_Z, point))
        values.append(-known / divisors[-1])
    return values, divisors
