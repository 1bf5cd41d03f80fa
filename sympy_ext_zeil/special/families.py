"""The equations that define the orthogonal polynomials and the Bessel functions.

The functions f(j) and f(j + 1) of a family span a space that holds f(j + 2) and their derivatives.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy
from sympy import Expr, S

from .classical import THREE_TERMS

_Rule = Callable[..., Sequence[Expr | int]]


def _jacobi(j: Expr, a: Expr, b: Expr, x: Expr) -> Sequence[Expr]:
    s = 2 * j + a + b + 2
    return s * (1 - x**2), (j + a + b + 1) * (s * x + a - b), -2 * (j + 1) * (j + a + b + 1)


# (c, u, v) with c*f'(j) = u*f(j) + v*f(j + 1).
_DERIVATIVES: dict[type, _Rule] = {
    sympy.chebyshevt: lambda j, x: (1 - x**2, j * x, -j),
    sympy.chebyshevu: lambda j, x: (1 - x**2, (j + 2) * x, -j - 1),
    sympy.legendre: lambda j, x: (1 - x**2, (j + 1) * x, -j - 1),
    sympy.gegenbauer: lambda j, a, x: (1 - x**2, (j + 2 * a) * x, -j - 1),
    sympy.jacobi: _jacobi,
    sympy.hermite: lambda j, x: (1, 2 * x, -1),
    sympy.hermite_prob: lambda j, x: (1, x, -1),
    sympy.laguerre: lambda j, x: (x, x - j - 1, j + 1),
    sympy.assoc_laguerre: lambda j, a, x: (x, x - j - a - 1, j + 1),
    sympy.besselj: lambda j, x: (x, j, -x),
    sympy.besseli: lambda j, x: (x, j, x),
    sympy.besselk: lambda j, x: (x, j, -x),
}
_BESSEL_THREE_TERMS: dict[type, _Rule] = {
    sympy.besselj: lambda j, x: (1, -2 * (j + 1) / x, 1),
    sympy.besseli: lambda j, x: (1, -2 * (j + 1) / x, -1),
    sympy.besselk: lambda j, x: (1, 2 * (j + 1) / x, -1),
}
# (σ, τ) with σ*f'' + τ*f' + λ*f = 0, where λ is what makes f a polynomial of its degree.
_EQUATIONS: dict[type, _Rule] = {
    sympy.chebyshevt: lambda x: (1 - x**2, -x),
    sympy.chebyshevu: lambda x: (1 - x**2, -3 * x),
    sympy.legendre: lambda x: (1 - x**2, -2 * x),
    sympy.gegenbauer: lambda a, x: (1 - x**2, -(2 * a + 1) * x),
    sympy.jacobi: lambda a, b, x: (1 - x**2, b - a - (a + b + 2) * x),
    sympy.hermite: lambda x: (1, -2 * x),
    sympy.hermite_prob: lambda x: (1, -x),
    sympy.laguerre: lambda x: (x, 1 - x),
    sympy.assoc_laguerre: lambda a, x: (x, a + 1 - x),
}

POLYNOMIALS: tuple[Any, ...] = tuple(_EQUATIONS)
BESSELS: tuple[Any, ...] = tuple(_BESSEL_THREE_TERMS)


def member(call: Expr, index: Expr) -> Expr:
    """The function of the same family and argument with another index."""
    return call.func(index, *call.args[1:], evaluate=False)


def three_terms(call: Expr, j: Expr) -> list[Expr]:
    """The coefficients of f(j), f(j + 1) and f(j + 2) in the recurrence of the call's family."""
    rule = _BESSEL_THREE_TERMS.get(call.func) or THREE_TERMS[call.func]
    return [S(coefficient) for coefficient in rule(j, *call.args[1:])]


def derivative(call: Expr) -> Expr:
    """With respect to the last argument."""
    c, u, v = map(S, _DERIVATIVES[call.func](*call.args))
    return u / c * call + v / c * member(call, call.args[0] + 1)


def derivatives_at(call: Expr, point: Expr, count: int) -> tuple[list[Expr], list[Expr]]:
    """The first derivatives of a polynomial at a point, and what was divided by."""
    j, *parameters, _ = call.args
    x = sympy.Dummy("x")
    sigma, tau = map(S, _EQUATIONS[call.func](*parameters, x))
    is_singular = sigma.subs(x, point).expand() == 0
    values, divisors = [_value(call, j, point)], []
    if not is_singular:
        c, u, v = _DERIVATIVES[call.func](j, *parameters, point)
        values.append((u * values[0] + v * _value(call, j + 1, point)) / c)
        divisors.append(S(c))
    # The equation, differentiated k times, relates the derivatives k, k + 1 and k + 2.
    for k in range(count - len(values)):
        middle = (tau + k * sigma.diff(x)).subs(x, point)
        lowest = (k - j) * (tau.diff(x) + (j + k - 1) * sigma.diff(x, 2) / 2)
        known = lowest * values[k] + (0 if is_singular else middle * values[k + 1])
        divisors.append(middle if is_singular else sigma.subs(x, point))
        values.append(-known / divisors[-1])
    return values, divisors


def _value(call: Expr, j: Expr, point: Expr) -> Expr:
    """SymPy's own values at these points have poles that the polynomials do not have."""
    if isinstance(call, sympy.gegenbauer) and point in (1, -1):
        return point**j * sympy.rf(2 * call.args[1], j) / sympy.factorial(j)
    if isinstance(call, sympy.assoc_laguerre) and point == 0:
        return sympy.rf(call.args[1] + 1, j) / sympy.factorial(j)
    return call.func(j, *call.args[1:-1], point)
