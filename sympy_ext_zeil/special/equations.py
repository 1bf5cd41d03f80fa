"""The defining equations of the special functions. For the others, SymPy's derivatives are enough."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import sympy as sp
from sympy import Dummy, Expr, Mul, S, Symbol
from sympy.functions.combinatorial.numbers import stirling

#: Integrals of simpler functions.
PRIMITIVES = (
    *(sp.log, sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh, sp.erf, sp.erfc, sp.erfi),
    *(
        sp.Ei,
        sp.Si,
        sp.Ci,
        sp.Shi,
        sp.Chi,
        sp.fresnels,
        sp.fresnelc,
        sp.polylog,
        sp.lowergamma,
        sp.uppergamma,
    ),
)
WAVES = (sp.sin, sp.cos, sp.sinh, sp.cosh)
AIRY = (sp.airyai, sp.airyaiprime, sp.airybi, sp.airybiprime)
ELLIPTIC = (sp.elliptic_k, sp.elliptic_e)

_RESPELLED: dict[type, Callable[[Expr], Expr]] = {
    sp.tan: lambda u: sp.sin(u) / sp.cos(u),
    sp.cot: lambda u: sp.cos(u) / sp.sin(u),
    sp.sec: lambda u: 1 / sp.cos(u),
    sp.csc: lambda u: 1 / sp.sin(u),
    sp.tanh: lambda u: sp.sinh(u) / sp.cosh(u),
    sp.coth: lambda u: sp.cosh(u) / sp.sinh(u),
    sp.sech: lambda u: 1 / sp.cosh(u),
    sp.csch: lambda u: 1 / sp.sinh(u),
    sp.sinc: lambda u: sp.sin(u) / u,
    sp.acot: lambda u: sp.atan(1 / u),
    sp.asec: lambda u: sp.acos(1 / u),
    sp.acsc: lambda u: sp.asin(1 / u),
    sp.acoth: lambda u: sp.atanh(1 / u),
    sp.asech: lambda u: sp.acosh(1 / u),
    sp.acsch: lambda u: sp.asinh(1 / u),
}

_Z = Dummy("z")
_EQUATIONS: dict[type, Callable[..., tuple[Expr, ...]]] = {
    **dict.fromkeys((sp.besselj, sp.bessely, sp.hankel1, sp.hankel2), lambda z, a: (z**2 - a**2, z, z**2)),
    **dict.fromkeys((sp.besseli, sp.besselk), lambda z, a: (-(z**2) - a**2, z, z**2)),
    **dict.fromkeys((sp.jn, sp.yn), lambda z, n: (z**2 - n * (n + 1), 2 * z, z**2)),
    sp.expint: lambda z, a: (1 - a, z + 2 - a, z),
    sp.legendre: lambda z, n: (n * (n + 1), -2 * z, 1 - z**2),
    sp.assoc_legendre: lambda z, n, m: (
        n * (n + 1) * (1 - z**2) - m**2,
        -2 * z * (1 - z**2),
        (1 - z**2) ** 2,
    ),
    sp.chebyshevt: lambda z, n: (n**2, -z, 1 - z**2),
    sp.chebyshevu: lambda z, n: (n * (n + 2), -3 * z, 1 - z**2),
    sp.gegenbauer: lambda z, n, a: (n * (n + 2 * a), -(2 * a + 1) * z, 1 - z**2),
    sp.jacobi: lambda z, n, a, b: (n * (n + a + b + 1), b - a - (a + b + 2) * z, 1 - z**2),
    sp.hermite: lambda z, n: (2 * n, -2 * z, S.One),
    sp.hermite_prob: lambda z, n: (n, -z, S.One),
    sp.laguerre: lambda z, n: (n, 1 - z, z),
    sp.assoc_laguerre: lambda z, n, a: (n, a + 1 - z, z),
}
#: The singular point of the equation at which the function is a power series all the same.
_SMOOTH_AT = {
    **dict.fromkeys((sp.legendre, sp.chebyshevt, sp.chebyshevu, sp.gegenbauer, sp.jacobi), S.One),
    **dict.fromkeys((sp.laguerre, sp.assoc_laguerre, sp.hyper), S.Zero),
}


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
    """The call as a function of its last argument."""
    if call.func in known:
        return known[call.func]
    *parameters, _ = call.args
    if isinstance(call, sp.hyper):
        theta = Dummy()
        below, above = Mul(theta, *(theta + b - 1 for b in call.bq)), Mul(*(theta + a for a in call.ap))
        coefficients = _from_theta(below - _Z * above, theta)
    elif call.func in _EQUATIONS:
        coefficients = _EQUATIONS[call.func](_Z, *parameters)
    else:
        return None

    def coefficient(point: Expr, index: int) -> Expr | None:
        is_polynomial = _SMOOTH_AT.get(call.func) == 1 and parameters[0].is_integer
        if coefficients[-1].subs(_Z, point) == 0 and not (
            _SMOOTH_AT.get(call.func) == point or is_polynomial
        ):
            return None
        value = call.func(*parameters, _Z).diff(_Z, index).subs(_Z, point) / sp.factorial(index)
        return value.replace(lambda part: isinstance(part, sp.hyper) and part.argument == 0, lambda _: S.One)

    return Defined(_Z, coefficients, S.Zero, coefficient)


def _from_theta(operator: Expr, theta: Symbol) -> tuple[Expr, ...]:
    """The coefficients of the derivatives in a polynomial in theta = z*d/dz."""
    powers = list(enumerate(reversed(sp.Poly(operator, theta).all_coeffs())))
    return tuple(_Z**i * sum(c * stirling(j, i) for j, c in powers) for i in range(len(powers)))


def respelled(expr: Expr, x: Symbol) -> Expr:
    """With fewer kinds of function, and with elementary polylogarithms written out."""

    def is_respelled(part: Expr) -> bool:
        return (part.func in _RESPELLED or part.func is sp.polylog) and bool(part.has(x))

    def simpler(call: Expr) -> Expr:
        if isinstance(call, sp.polylog):
            return sp.expand_func(call) if call.args[0].is_Integer and call.args[0] < 2 else call
        return _RESPELLED[call.func](call.args[0])

    return expr.replace(is_respelled, simpler)


def derivative(call: Expr, x: Symbol) -> Expr:
    """With respect to the last argument."""
    return respelled(call.fdiff(len(call.args)), x)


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
