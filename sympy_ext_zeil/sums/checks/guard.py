"""A quick comparison of a derived formula with the terms added up. It can only veto."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from sympy import Expr, Integral, S, Sum

from ...algebra.backend import Rat
from ...algebra.ring import rational
from ...numerics.comparison import Verdict, compare
from ...numerics.sampling import Point, allows, generic_points
from ...recurrences.evaluating.direct import rational_values
from ...terms.reading.masking import integer_like
from ..statement import Statement

_MOST_TERMS = 60


def counterexample(statement: Statement, formula: Expr) -> Point | None:
    """One of two points, if the formula is not the finite sum there. Rational values are found on FLINT."""
    if statement.is_series:
        return None
    total = statement.as_sum()
    is_plain = all(symbol.is_Symbol for symbol in total.free_symbols | formula.free_symbols)
    sides = [rational_values(side) for side in (total, formula)] if is_plain else []
    for point in _two_points(statement, formula):
        length = statement.length.xreplace(point)
        if not length.is_Rational or abs(length) > _MOST_TERMS:
            continue
        place = {symbol: Rat(value.p, value.q) for symbol, value in point.items() if value.is_Rational}
        values = [side(place) for side in sides] if len(place) == len(point) else []
        numbers = [rational(value) for value in values if value is not None]
        verdict = compare(*numbers) if len(numbers) == 2 else _by_balls(total, formula, point)
        if verdict is Verdict.DIFFERENT:
            return point
    return None


def _two_points(statement: Statement, formula: Expr) -> Iterator[Point]:
    """At the second the integers are moved apart and away from 0, past the exceptional cases of a formula."""
    counts = statement.limit_symbols
    symbols = {*statement.symbols, *(s for s in formula.free_symbols if s.is_Symbol)}
    original = {integer_like(s) if s in counts and not s.is_integer else s: s for s in symbols}
    for draw, point in enumerate(itertools.islice(generic_points(original, seed=statement), 2)):
        integers = [symbol for symbol in point if symbol.is_integer] if draw else []
        for i, symbol in enumerate(integers, 1):
            moves = (sign * (abs(point[symbol]) + 2 * i) for sign in (S.One, S.NegativeOne))
            point[symbol] = next((value for value in moves if allows(symbol, value)), point[symbol])
        yield {original[symbol]: value for symbol, value in point.items()}


def _by_balls(total: Expr, formula: Expr, point: Point) -> Verdict | None:
    # Few sums need these.
    from ...formulas.confirming.claims import ClaimedValue
    from ...formulas.confirming.verdicts import verdict_at

    is_quick = len(total.limits) == 1 and not total.function.has(Sum, Integral)
    return verdict_at(ClaimedValue.of(total, formula), point) if is_quick else None
