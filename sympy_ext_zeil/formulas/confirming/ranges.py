"""Points inside the region of an integral."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Dummy, Expr, S

from ...numerics.sampling import Point, generic_points


def points_in_ranges(limits: Sequence[Sequence[Expr]], *, seed: object) -> Iterator[Point]:
    """For limits from the innermost out. The coordinates are expressions in the parameters of the limits."""
    odds = [Dummy(positive=True) for _ in limits]
    for draw in generic_points(odds, seed=seed):
        point: Point = {}
        for (x, *ends), ratio in zip(reversed(limits), odds):
            lower, upper = (end.xreplace(point) for end in ends)
            point[x] = _between(lower, upper, draw[ratio])
        yield point


def _between(lower: Expr, upper: Expr, ratio: Expr) -> Expr:
    """As the ratio runs from 0 to oo, this runs from one end to the other."""
    if not (lower.is_infinite or upper.is_infinite):
        return (lower + upper * ratio) / (1 + ratio)
    first, last = (
        end.xreplace({S.Infinity: far, S.NegativeInfinity: -far})
        for end, far in ((lower, 1 / ratio), (upper, ratio))
    )
    return first + last
