"""Earlier names for what `sequences` and `equations` now read from the records."""

from sympy import Expr, besseli, besselj, besselk

from .equations import derivatives_at as derivatives_at
from .sequences import POLYNOMIALS as POLYNOMIALS
from .sequences import ladder_derivative, recurrence_at
from .sequences import member as member

BESSELS = (besselj, besseli, besselk)
derivative = ladder_derivative


def three_terms(call: Expr, j: Expr) -> list[Expr]:
    return [c / (call.args[-1] if isinstance(call, BESSELS) else 1) for c in recurrence_at(call, j)]
