"""The step from a certificate to a sum's recurrence, written out so that a reader can check it."""

from __future__ import annotations

from sympy import Add, Dummy, Expr, Function, Mul, S, Sum, Symbol, count_ops, expand_func, expand_mul, gamma

from ..algebra.ring import factor
from ..formulas.printing import Line
from ..recurrences.recurrence import Recurrence
from ..runtime.errors import UndecidedError
from ..telescoping.zpair import ZPair
from ..terms.constants import is_defined, normal_form, value_at
from ..terms.zeros import is_zero

# The range is cut short by at most so many terms, to keep clear of the certificate's poles.
_MOST_TERMS = 8


def boundary_lines(total: Sum, pair: ZPair, found: Recurrence, n: Symbol) -> list[Line] | None:
    """The boundary terms, if they are seen to add up to the recurrence's right side for large n.

    The relation is summed over a range that all the shifted sums share, and in which G has no pole.
    """
    (k, *limits), *more = total.limits
    if more or pair._summary() or pair.order != found.order or pair._term != total.function:
        return None
    large = Dummy(n.name, integer=True, positive=True)
    slopes = [expand_mul(limit.xreplace({n: n + 1}) - limit) for limit in limits]
    if not all(slope.is_Integer for slope in slopes) or slopes[1] <= slopes[0]:
        return None
    ends = [limits[0] + max(0, slopes[0] * pair.order), limits[1] + 1 + min(0, slopes[1] * pair.order)]
    if not _avoid_poles(ends, pair.certificate, k, n):
        return None

    def term(shift: int, place: Expr) -> Expr:
        return value_at(total.function, {n: large + shift, k: place.xreplace({n: large})})

    low, high = (
        _short(factor(pair.certificate.xreplace({k: x})).xreplace({n: large}) * term(0, x)) for x in ends
    )
    outside = S.Zero
    for i, weight in enumerate(pair.coefficients):
        first, last = (limit.xreplace({n: n + i}) for limit in limits)
        places = [ends[0] - 1 - j for j in range(expand_mul(ends[0] - first))]
        places += [ends[1] + j for j in range(expand_mul(last + 1 - ends[1]))]
        outside += weight.xreplace({n: large}) * Add(*(term(i, place) for place in places))
    outside = _short(outside)
    rhs = (found.rhs * pair.coefficients[-1] / found.coefficients[-1]).xreplace({n: large})
    if not _is_zero(high - low + outside - rhs):
        return None
    outside = min([outside, _short(rhs + low - high)], key=_length)
    low, high, outside = (x.xreplace({large: n}) for x in (low, high, outside))
    G = Function("G")
    lines: list[Line] = [
        [
            "Summing over ",
            k,
            " from ",
            ends[0],
            " to ",
            ends[1] - 1,
            " leaves ",
            G(n, ends[1]),
            " - ",
            G(n, ends[0]),
            ", where",
        ],
        ["  ", G(n, ends[1]), " = ", high, " and ", G(n, ends[0]), " = ", low],
    ]
    if outside != 0:
        lines.append(["The terms of the sums outside that range add ", outside, " to the left side"])
    return [*lines, ["These cancel, so" if found.rhs == 0 else "Together these give"]]


def _avoid_poles(ends: list[Expr], certificate: Expr, k: Symbol, n: Symbol) -> bool:
    """Move the ends inwards past the poles next to them. False if one lies in the middle of the range."""
    for part in Mul.make_args(certificate.as_numer_denom()[1]):
        base = part.as_base_exp()[0]
        if not base.has(k) or base.free_symbols - {k, n} or base.diff(k).free_symbols:
            continue
        pole = expand_mul(k - base / base.diff(k))
        inside = [expand_mul(pole - ends[0]), expand_mul(ends[1] - pole)]
        if any(gap.diff(n).is_negative for gap in inside) or (
            pole.diff(n).is_Integer and not pole.subs(n, 0).is_Integer
        ):
            continue
        if not any(gap.is_Integer and gap < _MOST_TERMS for gap in inside):
            return False
        for side, (gap, inwards) in enumerate(zip(inside, (1, -1))):
            ends[side] += inwards * (gap + 1) if gap.is_Integer and gap >= 0 else 0
    return True


def _short(value: Expr) -> Expr:
    if not is_defined(value):
        return value
    return min([factor(expand_func(value)), normal_form(value), factor(value)], key=_length)


def _length(value: Expr) -> tuple[bool, int]:
    return value.has(gamma), count_ops(value)


def _is_zero(value: Expr) -> bool:
    try:
        return is_defined(value) and is_zero(expand_func(value))
    except UndecidedError:
        return False
