"""The other order of two finite sums, over a rectangle or a triangle."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr

from ...terms.reading.linearity import is_linear_in
from ...terms.reading.masking import integer_like

Limits = Sequence[Expr]


def interchanged(inner: Limits, outer: Limits) -> tuple[Limits, Limits] | None:
    """New inner and outer limits with the same terms, under Karr's convention also for reversed ranges."""
    (j, *inner_ends), (k, *outer_ends) = inner, outer
    if j == k or any(end.is_infinite or end.has(j) for end in (*inner_ends, *outer_ends)):
        return None
    moving = [side for side, end in enumerate(inner_ends) if end.has(k)]
    if not moving:
        return outer, inner
    side = moving[0]
    edge, fixed, outwards = inner_ends[side], inner_ends[1 - side], 1 if side else -1
    slope = edge.diff(k) if is_linear_in(edge, [k]) else 0
    if len(moving) > 1 or slope not in (1, -1) or not all(map(_is_integer, (*inner_ends, *outer_ends))):
        return None
    grows = slope == outwards
    short, long = outer_ends if grows else outer_ends[::-1]
    # The shortest row must have one term or none.
    if (outwards * (edge.xreplace({k: short}) - fixed)).expand() not in (0, -1):
        return None
    on_edge, furthest = (k + slope * (j - edge)).expand(), edge.xreplace({k: long})
    return (
        (k, on_edge, long) if grows else (k, long, on_edge),
        (j, fixed, furthest) if side else (j, furthest, fixed),
    )


def _is_integer(limit: Expr) -> bool:
    return bool(limit.xreplace({symbol: integer_like(symbol) for symbol in limit.free_symbols}).is_integer)
