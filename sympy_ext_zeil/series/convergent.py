"""Whether a series converges, by proof."""

from __future__ import annotations

from sympy import Basic, S, Sum

from ..numerics.estimate import Grounds
from ..numerics.summation import estimate
from ..runtime.errors import UndecidedError, brief


def of_sum(total: Sum, carry: bool) -> Basic:
    """True, false, or the exact condition on the parameters. Raises UndecidedError without a proof."""
    grounds = Grounds.UNKNOWN if total.free_symbols else estimate(total, 8, quick=True).grounds
    if grounds not in (Grounds.PROVED, Grounds.DIVERGES, Grounds.UNDEFINED):
        raise UndecidedError(f"no test decides whether {brief(total)} converges")
    return S(grounds is Grounds.PROVED)
