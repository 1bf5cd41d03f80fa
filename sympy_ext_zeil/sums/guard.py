"""Comparing an answer with sums added up term by term. This can only veto: nothing is derived from it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from sympy import Add, Expr, Indexed, Integer, Rational, S, Sum, Symbol, prime
from sympy.core.function import AppliedUndef

from ..budget import checkpoint
from .statement import Statement

_MOST_TERMS = 60
_MOST_POINTS = 60
_DIGITS = 30

Point = dict[Symbol, Expr]


def counterexample(statement: Statement, answer: Expr, sizes: Sequence[int]) -> Point | None:
    """A point with integers from ``sizes`` at which the answer is not the sum, if there is one."""
    for point in itertools.islice(_points(statement, sizes), _MOST_POINTS):
        checkpoint()
        expected = _added_up(statement, point)
        if expected is not None and _differ(_at(answer, point), expected):
            return point
    return None


def _points(statement: Statement, sizes: Sequence[int]) -> Iterator[Point]:
    integers = statement.integers
    in_limits = [s for s in statement.limit_symbols if s not in integers]
    generic = {}
    for i, symbol in enumerate(s for s in statement.symbols if s not in integers):
        value = Rational(2 * i + 3, prime(i + 4))
        generic[symbol] = -value if symbol.is_nonpositive else value
    integers = integers + in_limits
    choices = [[v for v in _sized(symbol, sizes) if _is_allowed(symbol, v)] for symbol in integers]
    if len(sizes) < 3:
        # A quick look: one point for each size, with the integers kept apart.
        combinations = [
            [c[min(j, len(c) - 1)] + 2 * i * j for i, c in enumerate(choices) if c] for j in range(len(sizes))
        ]
    else:
        combinations = sorted(
            map(list, itertools.islice(itertools.product(*choices), 10**4)),
            key=lambda c: max(map(abs, c), default=0),
        )
    for values in dict.fromkeys(map(tuple, combinations)):
        if len(values) == len(integers) and all(map(_is_allowed, integers, values)):
            yield generic | dict(zip(integers, values))


def _sized(symbol: Symbol, sizes: Sequence[int]) -> list[Integer]:
    return [Integer(-size if symbol.is_nonpositive else size) for size in sizes]


def _is_allowed(symbol: Symbol, value: Integer) -> bool:
    return all(getattr(value, f"is_{fact}") == holds for fact, holds in symbol.assumptions0.items())


def _at(expr: Expr, point: Point) -> Expr:
    """The value at a point. SymPy raises for some undefined ones, such as factorial2(-2)."""
    try:
        if expr.is_Piecewise:
            return next(
                (_at(value, point) for value, test in expr.args if S(test.xreplace(point)) is S.true), S.NaN
            )
        return expr.xreplace(point)
    except (ValueError, TypeError, ZeroDivisionError):
        return S.NaN


def _added_up(statement: Statement, point: Point) -> Expr | None:
    summand, index, lower, upper = statement
    lower, upper = _at(lower, point), _at(upper, point)
    count = upper - lower + 1
    if not count.is_Integer or abs(count) > _MOST_TERMS:
        return None
    first, sign = (lower, 1) if count >= 0 else (upper + 1, -1)
    return sign * Add(*(_at(summand, point | {index: first + i}) for i in range(abs(count))))


def _is_undefined(value: Expr) -> bool:
    return bool(value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity))


def _differ(value: Expr, expected: Expr) -> bool:
    if value == expected or value.has(Sum) or expected.has(Sum):
        return False
    if value.is_Rational and expected.is_Rational:
        return True
    unknowns = sorted((value - expected).atoms(AppliedUndef, Indexed), key=str)
    numbers = {unknown: Rational(i + 5, 17) for i, unknown in enumerate(unknowns)}
    value, expected = (side.xreplace(numbers).evalf(_DIGITS) for side in (value, expected))
    if _is_undefined(value) or _is_undefined(expected):
        return _is_undefined(value) != _is_undefined(expected)
    error, size = abs(value - expected), 1 + abs(expected)
    return bool(error.is_Number and size.is_Number and error > 1e-12 * size)
