"""Parts that are not hypergeometric, or whose pFq has no name: through their recurrence."""

from __future__ import annotations

from sympy import Expr

from ..errors import UndecidedError
from .convergence import Growth
from .summands.parts import Part


def growths(part: Part) -> list[Growth]:
    raise UndecidedError("the growth of the terms is not known")


def by_generating_function(part: Part) -> Expr | None:
    return None
