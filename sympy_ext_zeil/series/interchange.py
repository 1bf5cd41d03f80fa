"""A double series of terms that are never negative has the same sum in either order, by Tonelli's theorem."""

from __future__ import annotations

from sympy import Dummy, S, Sum

from ..sums.statement import Statement


def interchanged(statement: Statement) -> Statement | None:
    """Over a quadrant, or a triangle with a diagonal edge. None for other ranges and other terms."""
    inner, outer, first, last = statement
    if len(inner.limits) > 1 or last is not S.Infinity or not first.is_integer:
        return None
    term, (index, lower, upper) = inner.function, inner.limits[0]
    i, j = (Dummy(name, integer=True, nonnegative=True) for name in "ij")
    if upper is S.Infinity and not lower.has(outer):
        inside, outside, places = (first, last), (lower, upper), (first + i, lower + j)
    elif upper is S.Infinity and (gap := lower - outer).is_Integer:
        inside, outside, places = (first, index - gap), (first + gap, upper), (first + i, first + gap + i + j)
    elif (gap := upper - outer).is_Integer and first + gap - lower in (0, -1):
        inside, outside, places = (index - gap, last), (lower, last), (lower - gap + i + j, lower + j)
    else:
        return None
    if not (outside[0].is_integer and term.xreplace(dict(zip((outer, index), places))).is_nonnegative):
        return None
    return Statement(Sum(term, (outer, *inside)), index, *outside)
