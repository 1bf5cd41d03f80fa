"""The points at which a claim is tested: generic, extreme, special, singular and on the boundary."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sympy import (
    Basic,
    Dummy,
    Eq,
    Expr,
    Ge,
    Gt,
    Integer,
    Integral,
    Le,
    Lt,
    Max,
    Min,
    S,
    im,
    ordered,
    re,
    roots,
)
from sympy.core.relational import Relational

from ...numerics.comparison import holds
from ...numerics.sampling import Point, allows, boundary_points, generic_points, special_points
from ...runtime import sympy_calls
from ...terms.constants import value_at
from .claims import ClaimedValue
from .poles import divisors, integer_zeros, may_be_infinite, transcendental_poles
from .ranges import points_in_ranges
from .true_values import OPERATORS

#: So many generic points are drawn. Where a test is costly, only the first and the extreme ones are used.
_DRAWN, _FIRST = 14, 4
_MOST_SPECIAL, _MOST_ON_BOUNDARY, _MOST_SLICES = 14, 6, 3
_STRETCH = Integer(7)
#: Larger integers make for long sums, and for numbers such as 2**2**n.
_LARGEST_DRAWN = 13
#: Further out, SymPy may never end evaluating a formula.
FURTHEST = 5000


class Trial(NamedTuple):
    point: Point
    #: Whether a parameter that is no integer has a value that is not generic.
    is_special: bool = False
    #: Whether a term of the sum is known to be infinite there.
    has_pole: bool = False


def sampled_as(claim: ClaimedValue) -> dict[Expr, Expr]:
    """For each symbol, one with the assumptions under which it is sampled. Limits of sums are integers."""
    problem = claim.problem
    is_discrete = isinstance(problem, OPERATORS) and not isinstance(problem, Integral)
    counts = {s for end in problem.limits[0][1:] for s in end.free_symbols} if is_discrete else set()

    def stand_in(symbol: Expr) -> Expr:
        fact = "integer" if symbol in counts else "real" if symbol in claim.reals else "commutative"
        return (
            symbol
            if fact in symbol.assumptions0
            else Dummy(symbol.name, **symbol.assumptions0, **{fact: True})
        )

    return {symbol: stand_in(symbol) for symbol in ordered(claim.symbols)}


def trials(claim: ClaimedValue, condition: Basic) -> Iterator[Trial]:
    """Points at which the condition holds. Those that are most likely to refute a claim come early."""
    stand_ins = sampled_as(claim)
    original = {stand_in: symbol for symbol, stand_in in stand_ins.items()}
    for pins, rest in itertools.islice(_slices(condition), _MOST_SLICES):
        free = {symbol: stand_in for symbol, stand_in in stand_ins.items() if symbol not in pins}
        sides = sympy_calls.attempt(lambda: [side.xreplace(pins).xreplace(free) for side in claim[:2]])  # noqa: B023
        if sides is None:
            continue
        variables = frozenset(stand_ins.get(x, x) for x in claim.variables)
        for trial in _on_slice(
            ClaimedValue(sides[0], sides[1], rest.xreplace(free), variables), list(free.values())
        ):
            point = {original[stand_in]: value for stand_in, value in trial.point.items()}
            point |= {symbol: value.xreplace(point) for symbol, value in pins.items()}
            if all(allows(stand_ins[symbol], point[symbol]) for symbol in pins):
                yield trial._replace(point=point)


def _slices(condition: Basic) -> Iterator[tuple[Point, Basic]]:
    """No random point satisfies an equation. So it is solved for a symbol, and put into the rest."""
    solutions = {test: pin for test in ordered(condition.atoms(Eq)) if (pin := _solved(test))}
    at_infinity = [test for test in condition.atoms(Relational) if _asks_for_infinity(test)]
    if S(condition.xreplace(dict.fromkeys([*solutions, *at_infinity], S.false))) is not S.false:
        yield {}, condition
        return
    seen = []
    for pin in solutions.values():
        rest = sympy_calls.attempt(lambda: S(condition.xreplace(pin)))  # noqa: B023
        for others, last in () if rest is None else _slices(rest):
            pins = {symbol: value.xreplace(others) for symbol, value in pin.items()} | others
            if pins not in seen:
                seen.append(pins)
                yield pins, last


def _solved(equation: Eq) -> Point:
    gap = equation.lhs - equation.rhs
    return next((zero for symbol in ordered(gap.free_symbols) for zero in _zeros(gap, symbol)), {})


def _zeros(expr: Expr, symbol: Expr) -> list[Point]:
    """Those of a linear or quadratic polynomial in the symbol."""
    poly = expr.as_poly(symbol) if expr.is_polynomial(symbol) else None
    if poly is None or not 1 <= poly.degree() <= 2:
        return []
    return [{symbol: zero} for zero in ordered(sympy_calls.attempt(lambda: roots(poly)) or ())]


def _asks_for_infinity(test: Relational) -> bool:
    return test.rel_op in ("<=", ">=") and (test.lts is S.Infinity or test.gts is S.NegativeInfinity)


def _on_slice(claim: ClaimedValue, symbols: Sequence[Expr]) -> Iterator[Trial]:
    problem, condition = claim.problem, claim.condition
    drawn = itertools.islice(generic_points(symbols, condition, seed=problem), _DRAWN)
    generic = sorted(drawn, key=_has_large_integer)
    generic = [point for point in generic if not _has_large_integer(point)] or generic[:2]
    is_discrete = isinstance(problem, OPERATORS) and not isinstance(problem, Integral)
    is_cheap = not isinstance(problem, OPERATORS) or (is_discrete and not any(_infinite_ends(problem)))
    yield from map(Trial, generic if is_cheap else generic[:_FIRST])
    if is_discrete:
        yield from (Trial(point) for point in _mirrored(generic) if _admits(point, condition))
    if generic and is_discrete:
        yield from _at_poles(claim, generic)
    integers = [symbol for symbol in symbols if symbol.is_integer]
    suspects = (
        base | zero for zero in integer_zeros(claim.formula, integers, generic) for base in generic[:1]
    )
    yield from (Trial(p) for p in suspects if _admits(p, condition) and not is_far(p))
    others = itertools.chain(
        _on_boundary(claim, symbols),
        _singular_points(claim, generic[:3]) if isinstance(problem, Integral) else (),
        () if is_cheap else _extremes(generic, symbols),
    )
    yield from (Trial(point, is_special=not all(x.is_integer for x in point)) for point in others)
    for base in generic[: 3 if is_cheap else 1]:
        yield from itertools.islice(_special(claim, base), None if is_cheap else _MOST_SPECIAL)


def _mirrored(points: Sequence[Point]) -> list[Point]:
    """The conjugate of the first complex point, since a branch may be wrong in one half-plane alone."""
    off_axis = [point for point in points if not all(value.is_real for value in point.values())]
    return [{symbol: value.conjugate() for symbol, value in point.items()} for point in off_axis[:1]]


def _infinite_ends(problem: Expr) -> list[bool]:
    return [bool(end.is_infinite) for end in problem.limits[0][1:]]


def _has_large_integer(point: Point) -> bool:
    return any(value.is_Integer and abs(value) > _LARGEST_DRAWN for value in point.values())


def is_far(point: Point) -> bool:
    return any(value.is_Integer and abs(value) > FURTHEST for value in point.values())


def _admits(point: Point, condition: Basic) -> bool:
    return all(allows(*pair) for pair in point.items()) and bool(holds(condition, point))


def interior_of(condition: Basic) -> Basic:
    """Without the boundary, which is written as ``x <= 1`` or as ``Eq(x, 1)`` beside ``x < 1``."""
    tests = [test for test in condition.atoms(Relational) if not (test.lhs - test.rhs).is_integer]
    edges = {frozenset(test.args) for test in tests if isinstance(test, Lt | Gt)}
    strict = {test: test.strict for test in tests if isinstance(test, Le | Ge)}
    strict |= {test: S.false for test in tests if isinstance(test, Eq) and frozenset(test.args) in edges}
    return S(condition.xreplace(strict))


def _on_boundary(claim: ClaimedValue, symbols: Sequence[Expr]) -> Iterator[Point]:
    """A formula may fail on a part of the boundary only, so the first points are also moved along it."""
    condition, interior = claim.condition, interior_of(claim.condition)
    candidates = boundary_points(symbols, condition, seed=claim.problem)
    on_edge = (point for point in candidates if interior == condition or not holds(interior, point))
    found = list(itertools.islice(on_edge, _MOST_ON_BOUNDARY))
    yield from found
    for point, symbol, power in itertools.product(found[:2], symbols, (1, -1)):
        moved = point | {symbol: point[symbol] * _STRETCH**power}
        if not symbol.is_integer and _admits(moved, condition) and not holds(interior, moved):
            yield moved


def _extremes(points: Sequence[Point], symbols: Iterable[Expr]) -> Iterator[Point]:
    """For each symbol, the points furthest right, left and off the axis: there a branch cut is crossed."""
    for symbol in symbols if points else ():
        for key in (re, lambda z: -re(z), lambda z: abs(im(z))):
            yield max(points, key=lambda point: key(point[symbol]))


def _special(claim: ClaimedValue, base: Point) -> Iterator[Trial]:
    """The symbols take turns, so that each gets its most telling values."""
    by_symbol: dict[Expr, list[Trial]] = {symbol: [] for symbol in base}
    for point in special_points(base, claim.condition):
        moved = next(symbol for symbol in base if point[symbol] != base[symbol])
        if moved not in claim.variables:
            by_symbol[moved].append(Trial(point, is_special=not moved.is_integer))
    zeros = base | {symbol: S.Zero for symbol in base if symbol.is_integer and allows(symbol, S.Zero)}
    if holds(claim.condition, zeros):
        yield Trial(zeros)
    yield from filter(None, itertools.chain(*itertools.zip_longest(*by_symbol.values())))


def _singular_points(claim: ClaimedValue, bases: Sequence[Point]) -> Iterator[Point]:
    """Parameters that put a zero of a divisor, or a branch point, inside the region of integration."""
    limits = claim.problem.limits
    if any(len(limit) < 3 for limit in limits):
        return
    inside = next(points_in_ranges(limits, seed=claim.problem))
    for divisor in divisors(claim.problem.function):
        there = divisor.xreplace(inside).as_numer_denom()[0] if divisor.has(*inside) else S.One
        for symbol in ordered(s for s in there.free_symbols if not s.is_integer):
            moved = (
                base | zero
                for base in bases
                for zero in _zeros(there.xreplace({s: v for s, v in base.items() if s != symbol}), symbol)
            )
            yield from itertools.islice((point for point in moved if _admits(point, claim.condition)), 2)


def _at_poles(claim: ClaimedValue, generic: Sequence[Point]) -> Iterator[Trial]:
    """Integers at which a term inside the range divides by zero, however far out."""
    term, (index, *limits) = claim.problem.function, claim.problem.limits[0]
    integers = [symbol for symbol in generic[0] if symbol.is_integer]
    indices = [*(limit for limit in limits if limit.is_Integer), *map(Integer, (0, 1, 2, 3, -1, -2))]
    others = [point | {index: i} for point in generic for i in indices]
    margin = 3 + sum(abs(number) for limit in limits for number in limit.atoms(Integer))
    for zero in itertools.chain(
        integer_zeros(term, [index, *integers], others), transcendental_poles(term, index)
    ):
        far = 2 * max(map(abs, zero.values())) + margin
        missing = [symbol for symbol in (*integers, index) if symbol not in zero]
        for values in itertools.islice(itertools.product((S.One, far, -far), repeat=len(missing)), 81):
            point = generic[0] | zero | dict(zip(missing, values))
            place = point.pop(index)
            if _is_in_range(place, limits, point) and _admits(point, claim.condition):
                yield from _if_undefined(term, point, index, place)
                break


def _if_undefined(term: Expr, point: Point, index: Expr, place: Expr) -> Iterator[Trial]:
    """A zero of a divisor may be harmless, as in 1/factorial(k). Too far out to look, it counts as a pole."""
    whole = point | {index: place}
    value = S.NaN if is_far(whole) else sympy_calls.attempt(lambda: value_at(term, whole))
    if value is None or may_be_infinite(value):
        yield Trial(point, has_pole=True)


def _is_in_range(place: Expr, limits: Sequence[Expr], point: Point) -> bool:
    """A reversed range runs from upper + 1 to lower - 1."""
    ends = [end.xreplace(point) for end in (limits[0], limits[1] + 1)]
    is_known = ends[0].is_integer or ends[0].is_infinite
    return bool(is_known and all(end.is_extended_real for end in ends) and Min(*ends) <= place < Max(*ends))
