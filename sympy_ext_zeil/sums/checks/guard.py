"""Comparing an answer with sums added up term by term. This can only veto: nothing is derived from it."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence

from mpmath.libmp import NoConvergence
from sympy import Add, Expr, Indexed, Integer, Rational, S, Sum, Symbol, ordered, prime
from sympy.core.function import AppliedUndef

from ...algebra.backend import Rat
from ...numerics import balls
from ...recurrences.evaluating.direct import rational_values
from ...runtime.budget import checkpoint
from ...terms.constants import is_defined
from ...terms.reading.functions import RULES
from ..statement import Statement

_SIZES = (0, 1, 2, 3, 4, 5, 8, 13, -1, -2, -5)
_SPECIAL_VALUES = (0, 1, -1, 2, 3)
_MOST_TERMS = 60
_MOST_POINTS = 60
_MOST_SERIES = 8
_DIGITS = 30
# What SymPy and mpmath raise for a value that is undefined, such as factorial2(-2).
_UNDEFINED = (ValueError, TypeError, ZeroDivisionError, NoConvergence)

Point = dict[Symbol, Expr]


def quick_counterexample(statement: Statement, answer: Expr) -> Point | None:
    """For a derived answer: a look at two points, with the integers kept apart."""
    integers, generic = sampled_symbols(statement)
    difference = _in_rationals(statement, answer)
    for size, spread in ((1, 0), (4, 2)):
        values = [_signed(symbol, size + spread * i) for i, symbol in enumerate(integers)]
        point = generic | dict(zip(integers, values))
        if all(map(is_allowed, integers, values)):
            gap = difference(point)
            if _is_wrong(statement, answer, point) if gap is None else gap:
                return point
    return None


def _in_rationals(statement: Statement, answer: Expr) -> Callable[[Point], Rat | None]:
    """The answer less the sum, on FLINT's numbers. None where that is not simply a rational number."""
    summand, index, *ends = statement
    if statement.is_series or not all(symbol.is_Symbol for symbol in summand.free_symbols):
        return lambda point: None
    value, term, lower, upper = map(rational_values, (answer, summand, *ends))

    def difference(point: Point) -> Rat | None:
        place = {symbol: Rat(number.p, number.q) for symbol, number in point.items()}
        first, last = lower(place), upper(place)
        if (
            first is None
            or last is None
            or (count := last - first + 1).q != 1
            or not 0 <= count <= _MOST_TERMS
        ):
            return None
        if (gap := value(place)) is None:
            return None
        for i in range(int(count.p)):
            if (summed := term(place | {index: first + i})) is None:
                return None
            gap -= summed
        return gap

    return difference


def counterexample(statement: Statement, answer: Expr, suspects: Sequence[Point] = ()) -> Point | None:
    """For an answer from elsewhere: a point at which it is not the sum, among many, if there is one.

    ``suspects`` are values of the integers to try first.
    """
    integers, generic = sampled_symbols(statement)
    choices = [[v for size in _SIZES if is_allowed(s, v := _signed(s, size))] for s in integers]
    combinations = itertools.islice(itertools.product(*choices), 10**4)
    smallest = sorted(combinations, key=lambda values: max(map(abs, values), default=0))[:_MOST_POINTS]
    points = [generic | suspect for suspect in suspects if suspect.keys() == set(integers)]
    points += [point for values in smallest if (point := generic | dict(zip(integers, values))) not in points]
    if statement.is_series:
        points = list(
            itertools.islice((p for p in points if not evaluated(answer, p).has(Sum)), _MOST_SERIES)
        )
        # Series are slow to judge, and their terms jump only with the arguments of factorials.
        arguments = set().union(*(call.free_symbols for call in statement.calls(*RULES)))
        is_wrong, special = (
            _misses_series,
            _special_points(points[-1:], [s for s in generic if s in arguments]),
        )
    else:
        is_wrong, special = _is_wrong, _special_points(points[:7:3] + points[-1:], list(generic))
    failing = itertools.chain(
        (point for point in points if is_wrong(statement, answer, point)),
        (point for point in special if is_wrong(statement, answer, point, is_special=True)),
    )
    return next(failing, None)


def sampled_symbols(statement: Statement) -> tuple[list[Symbol], Point]:
    """The symbols that take integers, and generic values for the others."""
    integers = list(dict.fromkeys([*statement.integers, *ordered(statement.limit_symbols)]))
    others = [symbol for symbol in statement.symbols if symbol not in integers]
    sizes = (Rational(2 * i + 3, prime(i + 4)) for i in itertools.count())
    return integers, {s: -size if s.is_nonpositive else size for s, size in zip(others, sizes)}


def _special_points(points: Sequence[Point], generic: Sequence[Symbol]) -> Iterator[Point]:
    for point, symbol, value in itertools.product(points, generic, map(Integer, _SPECIAL_VALUES)):
        if is_allowed(symbol, value):
            yield point | {symbol: value}


def _signed(symbol: Symbol, size: int) -> Integer:
    return Integer(-size if symbol.is_nonpositive else size)


def is_allowed(symbol: Symbol, value: Integer) -> bool:
    return all(getattr(value, f"is_{fact}") == holds for fact, holds in symbol.assumptions0.items())


def evaluated(expr: Expr, point: Point) -> Expr:
    """The value at a point, and nan where SymPy raises an error for it."""
    checkpoint()
    try:
        if expr.is_Piecewise:
            return next(
                (evaluated(value, point) for value, test in expr.args if S(test.xreplace(point)) is S.true),
                S.NaN,
            )
        return expr.xreplace(point)
    except _UNDEFINED:
        return S.NaN


def numerical(values: Sequence[Expr]) -> list[Expr]:
    """With the same made-up numbers for f(1), A[2] and their like."""
    unknowns = ordered(set().union(*(value.atoms(AppliedUndef, Indexed) for value in values)))
    numbers = {unknown: Rational(i + 5, 17) for i, unknown in enumerate(unknowns)}
    result = []
    for value in values:
        try:
            result.append(balls.evalf(value.xreplace(numbers), _DIGITS))
        except _UNDEFINED:
            result.append(S.NaN)
    return result


def _is_wrong(statement: Statement, answer: Expr, point: Point, *, is_special: bool = False) -> bool:
    """At a special value of a parameter, either side may be undefined."""
    summand, index, *limits = statement
    lower, upper = (evaluated(limit, point) for limit in limits)
    count = upper - lower + 1
    if not count.is_Integer or abs(count) > _MOST_TERMS:
        return False
    first, sign = (lower, 1) if count >= 0 else (upper + 1, -1)
    expected = sign * Add(*(evaluated(summand, point | {index: first + i}) for i in range(abs(count))))
    value = evaluated(answer, point)
    if value == expected or value.has(Sum) or expected.has(Sum):
        return False
    if value.is_Rational and expected.is_Rational:
        return True
    value, expected = numerical([value, expected])
    if not (is_defined(value) and is_defined(expected)):
        return not is_special and is_defined(value) != is_defined(expected)
    return _exceeds(value - expected, 1e-12 * (1 + abs(expected)))


def _misses_series(statement: Statement, answer: Expr, point: Point, *, is_special: bool = False) -> bool:
    """Whether the answer is further from a partial sum than the rest of a falling series can be."""
    summand, index, *limits = statement
    lower, upper = (evaluated(limit, point) for limit in limits)
    value = evaluated(answer, point)
    if value.has(Sum) or summand.has(Sum, AppliedUndef, Indexed) or S.Infinity in (lower, -upper):
        return False
    if lower.is_infinite and upper.is_infinite:
        tails = [(S.Zero, 1), (S.NegativeOne, -1)]
    else:
        tails = [(upper, -1) if lower.is_infinite else (lower, 1)]
    total, slack = S.Zero, S.Zero
    for first, step in tails:
        terms = numerical([evaluated(summand, point | {index: first + step * i}) for i in range(_MOST_TERMS)])
        if not all(map(is_defined, terms)):
            return not is_special and is_defined(numerical([value])[0])
        sizes = [abs(term) for term in terms]
        if not all(size.is_Number for size in sizes):
            return False
        # Terms that fall at least like k**-1.3 leave a rest of at most a few times k times the last one.
        middle, last = max(sizes[_MOST_TERMS // 2 - 6 : _MOST_TERMS // 2]), max(sizes[-6:])
        if 2.8 * last > middle:
            return bool(last < middle and not is_special and value.has(S.NaN))
        total, slack = total + Add(*terms), slack + 5 * _MOST_TERMS * last
    (value,) = numerical([value])
    if not is_defined(value):
        return not is_special
    return _exceeds(value - total, slack + 1e-12 * (1 + abs(total)))


def _exceeds(error: Expr, bound: Expr) -> bool:
    return bool(abs(error).is_Number and bound.is_Number and abs(error) > bound)
