"""The recurrences that define SymPy's named sequences, where those are no hypergeometric terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy
from sympy import Expr, S, cos, cosh, sin, sinh
from sympy.functions.special.bessel import BesselBase

from ..runtime import budget
from ..terms.constants import normal_form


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
    sympy.bessely: lambda j, x: (x, -2 * j - 2, x),
    sympy.besselk: lambda j, x: (-x, -2 * j - 2, x),
    sympy.jn: lambda j, x: (x, -2 * j - 3, x),
    sympy.yn: lambda j, x: (x, -2 * j - 3, x),
    sympy.uppergamma: lambda j, x: (j * x, -j - 1 - x, 1),
}
#: Those, and the sequences of a higher order.
SEQUENCES = THREE_TERMS | {sympy.tribonacci: lambda j, x=1: (-1, -x, -(x**2), 1)}
#: The recurrences of these hold at any index, and their values are continuous in it.
TWO_SIDED = (sympy.fibonacci, sympy.lucas, sympy.chebyshevt, sympy.chebyshevu, BesselBase)
#: For each wave, the cosine of its kind.
WAVES = {sin: cos, cos: cos, sinh: cosh, cosh: cosh}

FUNCTIONS = (*SEQUENCES, *WAVES)


def first_index(call: Expr) -> int | None:
    """The least j for which the call's recurrence is known to hold. None if it holds for all."""
    if call.func is sympy.fibonacci and len(call.args) > 1:
        return 1  # SymPy's Fibonacci polynomials begin there.
    return None if isinstance(call, TWO_SIDED) else 0


def whole_part(index: Expr) -> int:
    return int(index.as_coeff_Add(rational=True)[0] // 1)


def by_lowest_indices(value: Expr, kinds: tuple[type, ...] = TWO_SIDED) -> Expr:
    """With each two-sided sequence in terms of the two members whose index has a constant in [0, 2)."""

    def lowered(call: Expr) -> Expr:
        index, *others = call.args
        whole = whole_part(index)
        budget.require("max_shift", abs(whole), "the shift of a sequence's index")
        low, high = (call.func(index - whole + i, *others) for i in (0, 1))
        for j in range(whole) if whole > 0 else range(-1, whole - 1, -1):
            a, b, c = THREE_TERMS[call.func](index - whole + j, *others)
            if whole > 0:
                low, high = high, normal_form(-(a * low + b * high) / c)
            else:
                low, high = normal_form(-(b * low + c * high) / a), low
        return low

    calls = (call for call in value.atoms(*kinds) if call.func in THREE_TERMS and first_index(call) is None)
    return value.xreplace({call: lowered(call) for call in calls if whole_part(call.args[0]) not in (0, 1)})
