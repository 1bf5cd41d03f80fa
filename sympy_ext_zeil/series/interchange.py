"""A double series of terms that are never negative has the same sum in any order, by Tonelli's theorem."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Dummy, S, Sum, zeta

from ..sums.statement import Statement


def rearrangements(statement: Statement) -> Iterator[Statement]:
    """The same double series in the other order, and then by diagonals.

    Its range must be a quadrant, or a triangle with a diagonal edge.
    """
    inner, outer, first, last = statement
    if len(inner.limits) > 1 or last is not S.Infinity or not first.is_integer:
        return
    term, (index, lower, upper) = inner.function, inner.limits[0]
    i, j = (Dummy(name, integer=True, nonnegative=True) for name in "ij")
    if is_quadrant := upper is S.Infinity and not lower.has(outer):
        inside, outside, places = (first, last), (lower, upper), (first + i, lower + j)
    elif upper is S.Infinity and (gap := lower - outer).is_Integer:
        inside, outside, places = (first, index - gap), (first + gap, upper), (first + i, first + gap + i + j)
    elif (gap := upper - outer).is_Integer and first + gap - lower in (0, -1):
        inside, outside, places = (index - gap, last), (lower, last), (lower - gap + i + j, lower + j)
    else:
        return
    moved = term.xreplace(dict(zip((outer, index), places)))
    if outside[0].is_integer and moved.is_nonnegative:
        yield Statement(Sum(term, (outer, *inside)), index, *outside)
        if is_quadrant:
            yield Statement(Sum(moved.xreplace({i: i - j}), (j, 0, i)), i, S.Zero, last)


def without_zeta(statement: Statement) -> Statement | None:
    """A double series whose outer sum is the one that defines the summand's zeta(s), or zeta(s) - 1."""
    summand, index, lower, upper = statement
    calls = [call for call in summand.atoms(zeta) if call.has(index)]
    if len(calls) != 1 or len(calls[0].args) > 1 or upper is not S.Infinity or not lower.is_integer:
        return None
    z, (s,) = Dummy("z"), calls[0].args
    i, j = (Dummy(name, integer=True, nonnegative=True) for name in "ij")
    linear, place = summand.xreplace({calls[0]: z}), {index: lower + i}
    weight = linear.diff(z)
    if weight.has(z) or not (weight.xreplace(place).is_nonnegative and (s.xreplace(place) - 1).is_positive):
        return None
    first = next((n for n in (1, 2) if (linear - weight * (z - n + 1)).expand() == 0), None)
    if first is None:
        return None
    return Statement(Sum(weight / (j + first) ** s, (index, lower, upper)), j, S.Zero, upper)
