"""The recurrences that define SymPy's named sequences, where those are no hypergeometric terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy
from sympy import Expr, S, Symbol, cos, cosh, harmonic, sin, sinh

from ..errors import UndecidedError, brief
from .combining.annihilators import Annihilator


def _jacobi(j: Expr, a: Expr, b: Expr, x: Expr) -> Sequence[Expr]:
    s = 2 * j + a + b + 2
    middle = (s + 1) * (s * (s + 2) * x + a**2 - b**2)
    return 2 * (j + a + 1) * (j + b + 1) * (s + 2), -middle, 2 * (j + 2) * (j + a + b + 2) * s


def _harmonic(j: Expr, order: Expr = S.One) -> Sequence[Expr]:
    return (j + 1) ** order, -((j + 1) ** order) - (j + 2) ** order, (j + 2) ** order


# The coefficients of f(j), f(j + 1) and f(j + 2) for j >= 0, from j and the function's other arguments.
THREE_TERMS: dict[type, Callable[..., Sequence[Expr | int]]] = {
    sympy.fibonacci: lambda j, x=1: (-1, -x, 1),
    sympy.lucas: lambda j: (-1, -1, 1),
    sympy.harmonic: _harmonic,
    sympy.subfactorial: lambda j: (-j - 1, -j - 1, 1),
    sympy.chebyshevt: lambda j, x: (1, -2 * x, 1),
    sympy.chebyshevu: lambda j, x: (1, -2 * x, 1),
    sympy.legendre: lambda j, x: (j + 1, -(2 * j + 3) * x, j + 2),
    sympy.gegenbauer: lambda j, a, x: (j + 2 * a, -2 * (j + a + 1) * x, j + 2),
    sympy.jacobi: _jacobi,
    sympy.hermite: lambda j, x: (2 * j + 2, -2 * x, 1),
    sympy.hermite_prob: lambda j, x: (j + 1, -x, 1),
    sympy.laguerre: lambda j, x: (j + 1, x - 2 * j - 3, j + 2),
    sympy.assoc_laguerre: lambda j, a, x: (j + a + 1, x - 2 * j - 3 - a, j + 2),
    sympy.besselj: lambda j, x: (x, -2 * j - 2, x),
    sympy.besseli: lambda j, x: (-x, 2 * j + 2, x),
}
_TWO_SIDED = (sympy.fibonacci, sympy.lucas, sympy.chebyshevt, sympy.chebyshevu, sympy.besselj, sympy.besseli)
_WAVES = {sin: cos, cos: cos, sinh: cosh, cosh: cosh}

FUNCTIONS = (*THREE_TERMS, *_WAVES)


def first_index(call: Expr) -> int | None:
    """The least j for which the call's recurrence is known to hold. None if it holds for all."""
    if call.func is sympy.fibonacci and len(call.args) > 1:
        return 1  # SymPy's Fibonacci polynomials begin there.
    return None if call.func in _TWO_SIDED else 0


def annihilator(call: Expr, n: Symbol) -> Annihilator:
    """For one of the `FUNCTIONS`, whose first argument must be linear in n."""
    argument, *others = call.args
    offset, varying = argument.expand().as_independent(n, as_Add=True)
    slope = (varying / n).expand()
    if slope.has(n) or any(other.has(n) for other in others):
        raise UndecidedError(
            f"no recurrence is known for {brief(call)}: {n} must enter its first argument linearly"
        )
    if call.func in _WAVES:
        return Annihilator.of([S.One, -2 * _WAVES[call.func](slope), S.One], n, 0)
    # Harmonic numbers may have any offset, as in the partial sums of 1/(k + x).
    whole = offset.as_coeff_Add(rational=True)[0] // 1 if isinstance(call, harmonic) else offset
    if not (slope.is_Integer and slope > 0 and whole.is_Integer):
        raise UndecidedError(
            f"no recurrence is known for {brief(call)}: its index must be a*{n} + b for integers a > 0, b"
        )
    if isinstance(call, harmonic) and not all(order.is_Integer for order in others):
        raise UndecidedError(f"no recurrence is known for {brief(call)}: its order is no integer")
    coefficients = [S(coefficient) for coefficient in THREE_TERMS[call.func](n + offset - whole, *others)]
    return Annihilator.of(coefficients, n, first_index(call) or 0).subsequence(int(slope), int(whole))
