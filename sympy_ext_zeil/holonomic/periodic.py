"""Partial sums of a rounded index times sines and cosines, such as ``floor(k/2)*sin(2*pi*k/5)``.

Telescoping would split such a sum into residue classes and work with roots of unity, and leave a recurrence
whose order grows with the period. But the difference of two partial sums is just the summand.
"""

from __future__ import annotations

import math

from sympy import Add, Expr, Function, Mod, Pow, S, Sum, Symbol, ceiling, cos, floor, pi, sin

from ..algebra.ring import Ring
from ..recurrences.definition import Definition
from ..terms.constants import is_defined, value_at

#: Roots of unity of these orders have rational real parts. With them telescoping is quick, and its recurrence
#: has a closed solution.
_EASY_PERIODS = (1, 2, 3, 4, 6)


def by_difference(total: Expr, n: Symbol) -> Definition | None:
    """``S(n + 1) - S(n) == the terms that are added``, for such a sum with a hard period. Else None."""
    if not isinstance(total, Sum) or len(total.limits) != 1 or len(total.limits[0]) != 3:
        return None
    summand, (k, lower, upper) = total.function, total.limits[0]
    last, slope = upper.xreplace({n: S.Zero}), upper.diff(n)
    if summand.has(n) or not (lower.is_Integer and last.is_Integer and slope.is_Integer and slope > 0):
        return None
    if not (_has_hard_period(summand, k) and is_defined(first := value_at(total, {n: 0}))):
        return None
    ring, added = Ring([n]), Add(*(summand.xreplace({k: upper + j}) for j in range(1, slope + 1)))
    return Definition(ring, (ring.ctx.constant(-1), ring.ctx.constant(1)), added, 0, {0: first})


def _has_hard_period(summand: Expr, k: Symbol) -> bool:
    """Whether it has both kinds of periodic factor, no pole, and a period at which telescoping is slow."""
    steps, waves = [], []
    for part in (part for part in summand.atoms(Function, Pow, Sum) if part.has(k)):
        if isinstance(part, sin | cos):
            waves.append(part.args[0].diff(k) / (2 * pi))
        elif isinstance(part, floor | ceiling | Mod):
            steps.append((part.args[0] / part.args[1] if isinstance(part, Mod) else part.args[0]).diff(k))
        elif not (part.is_Pow and _is_entire(part, k)):
            return False
    if not (steps and waves and all(slope.is_Rational for slope in (*steps, *waves))):
        return False
    return math.lcm(*(slope.q for slope in (*steps, *waves))) not in _EASY_PERIODS


def _is_entire(power: Pow, k: Symbol) -> bool:
    """Whether it is a positive power, or a geometric term."""
    if power.base.has(k):
        return bool(power.exp.is_Integer and power.exp > 0)
    return bool(power.exp.diff(k).is_Integer and not power.base.is_zero)
