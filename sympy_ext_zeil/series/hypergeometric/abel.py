"""By Abel's theorem, the sum of a convergent series is the limit of its power series from inside the disc."""

from __future__ import annotations

from sympy import Dummy, Expr, Pow, S

from ...differential.local.expander import expansion
from ...runtime import sympy_calls
from ...runtime.errors import UndecidedError
from ...terms.constants import is_defined

_SECONDS = 0.4


def from_below(function: Expr, t: Expr, point: Expr = S.One) -> Expr | None:
    """The limit as t goes straight from 0 to a number, or None if it is not found."""
    value = function.xreplace({t: point})
    if is_defined(value):
        return None if any(power.base == 0 for power in value.atoms(Pow)) else value
    if function.free_symbols != {t}:
        return None
    u = Dummy("u", positive=True)
    near = function.xreplace({t: point * (1 - u**2)})
    try:
        unbounded, value, _ = expansion(near, u, S.Zero, 1, 1).split()
    except UndecidedError:
        value = sympy_calls.limit(near, u, S.Zero, seconds=_SECONDS)
        return value if value is not None and value.is_number and value.is_finite else None
    return None if unbounded else value
