"""Numerical integration, as a check on a value that the package has not derived."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from typing import Any

import mpmath
from sympy import Expr, Integral, Symbol, lambdify

from ...runtime import sympy_calls

_DIGITS = 20
_local = threading.local()


def agrees(integral: Integral, value: Expr, point: Mapping[Symbol, Expr]) -> bool | None:
    """Whether an integral has this value at a point of the parameters, or None if quadrature cannot tell."""
    return sympy_calls.attempt(lambda: _compared(integral.xreplace(point), value.xreplace(point)))


def _context() -> Any:
    """mpmath's own has one precision for all threads, which is the user's."""
    if not hasattr(_local, "context"):
        _local.context = mpmath.MPContext()
    _local.context.dps = _DIGITS
    return _local.context


def _compared(integral: Integral, value: Expr) -> bool | None:
    context, (t, *ends) = _context(), integral.limits[0]
    names = {name: getattr(context, name) for name in dir(context) if not name.startswith("_")}
    function = lambdify(t, integral.function, [names, "mpmath"])
    lower, upper, claimed = (context.convert(x.evalf(_DIGITS)._to_mpmath(80)) for x in (*ends, value))

    def integrand(point: Any) -> Any:
        try:
            result = function(point)
        except ZeroDivisionError:  # a node that has been rounded to a singular end
            return 0
        return result if context.isfinite(result) else 0

    # A second, finer division keeps a peak that the first has missed from refuting a true value.
    totals = []
    for marks in ([0], [0, *(sign * 4**i for i in range(-1, 7) for sign in (1, -1))]):
        is_real = not (context.im(lower) or context.im(upper))
        inner = [mark for mark in marks if is_real and min(lower, upper) < mark < max(lower, upper)]
        nodes = [lower, *sorted(inner, reverse=bool(inner) and upper < lower), upper]
        total, error = context.quad(integrand, nodes, error=True)
        size = abs(total) + abs(claimed)
        if abs(total - claimed) < 1e-7 * size + 1e-14:
            return True
        if error > 1e-9 * size:
            return None
        totals.append(total)
    is_settled = abs(totals[0] - totals[1]) < 1e-8 * size
    return False if is_settled and abs(total - claimed) > 1e-4 * size + 1e-8 else None
