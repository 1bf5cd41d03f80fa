"""Sums of Stirling numbers along a column or a diagonal, which telescope by the recurrence of the triangle.

That is f(n + 1, m + 1) = f(n, m) + c*f(n, m + 1). Two of its three places are one step of the sum apart, so
the third is a difference if the weights match.
"""

from __future__ import annotations

from sympy import Expr, Mul, S, Sum, binomial, factorial

from ..formulas.rules import NoClosedForm
from ..special.lookup import record_of
from .validity import Assumptions, IndexRange, slope, with_integer_index
from .writing import collected


def telescoped(total: Sum, region: Assumptions) -> Expr | None:
    """The value of a sum whose term is such a difference."""
    term, (k, lower, upper) = with_integer_index(total)
    calls = [part for part in Mul.make_args(term) if record_of(part).triangle and part.has(k)]
    if len(calls) != 1 or upper.is_infinite or term.has(Sum, binomial):
        return None
    call, weight = calls[0], term / calls[0]
    (n, m), triangle = call.args, record_of(call).triangle
    assert triangle is not None
    step = slope(n, k), slope(m, k)
    # The call is the third place of the relation whose corner (n, m) is at this offset from it.
    corners = {(1, 0): (0, 0), (1, 1): (0, -1), (0, 1): (-1, -1)}
    if step not in corners:
        return None
    a, b = n + corners[step][0], m + corners[step][1]
    f, c = call.func, triangle(a, b)
    earlier, one, two, own = {
        (1, 0): (f(a, b + 1), c, S.One, S.One),
        (1, 1): (f(a, b), S.One, S.One, c),
        (0, 1): (f(a, b), -S.One, c, S.One),
    }[step]
    # Now own*call = two*earlier(k + 1) - one*earlier(k), so the antidifference is scale*one*earlier.
    scale = collected(weight / own)
    height = collected(scale * one)
    if collected(height.xreplace({k: k + 1}) - scale * two) != 0:
        return None
    inside = region.inside(IndexRange(k, lower, upper))
    inside.require(a)
    for part in Mul.make_args(term):
        _require_regular(part, inside)
    for part in Mul.make_args(height):
        _require_regular(part, region.inside(IndexRange(k, lower, upper + 1)))
    return (height * earlier).xreplace({k: upper + 1}) - (height * earlier).xreplace({k: lower})


def _require_regular(part: Expr, region: Assumptions) -> None:
    base, power = part.as_base_exp()
    if isinstance(base, factorial):
        region.require(base.args[0] if power > 0 else S.Zero)
    elif record_of(base).triangle and power == 1:
        return
    elif not base.is_rational_function():
        raise NoClosedForm("the weight is not hypergeometric")
    else:
        region.avoid_poles(part)
