"""Where a term without parameters may be undefined: nowhere once it has a transseries."""

from __future__ import annotations

from sympy import Dummy, Expr, Symbol

from .. import balls
from ..balls import Ball
from ..terms import OPERATORS
from .expanding import TransseriesBuilder
from .monomials import NoTransseriesError, TooEarlyError
from .taylor_models import Horizon

_BITS = 96
_STARTS = (16, 128, 2048)
_MOST_DOUBTS = 20


def doubtful_indices(term: Expr, index: Symbol, first: int) -> list[int] | None:
    """The few integers from ``first`` on outside which the term is proved finite. None without a proof."""
    if term.free_symbols != {index} or term.has(*OPERATORS) or abs(first) > _STARTS[-1]:
        return None
    k, compiled = Dummy(integer=True, positive=True), balls.function(term, [index])
    with balls.precision(_BITS):
        for start in (max(first, 0) + count for count in _STARTS):
            try:
                TransseriesBuilder(k, Horizon(start, 4))(term.xreplace({index: k}))
            except TooEarlyError:
                continue
            except NoTransseriesError:
                return None
            found = [i for i in range(first, start) if not (compiled and compiled(Ball(i)).is_finite())]
            return found if len(found) <= _MOST_DOUBTS else None
    return None
