"""What a rule for integrals is handed besides the prepared integral."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sympy import (
    Integral,
)
from sympy.logic.boolalg import Boolean

from ...formulas.answer import Answer


class IntegralTask(NamedTuple):
    """The integral as it was asked for, and the solvers for the integrals to which a rule reduces it."""

    integral: Integral
    carry: bool
    #: Derives a closed form, or raises an error that names the cause.
    derive: Callable[[Integral], Answer]
    #: For an integral that converges under a condition: a derived value, a confirmed one, or else itself.
    find: Callable[[Integral, Boolean], Answer]
