"""Conditions on one real quantity, which are decided by a look at each interval between their numbers."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cmp_to_key, lru_cache
from typing import NamedTuple

from sympy import Abs, And, Basic, Dummy, Eq, Expr, Ne, Or, S, ordered, sift
from sympy.core.relational import Relational

from ...numerics.comparison import sign
from ...runtime.errors import UndecidedError, brief

_LEVEL = Dummy("level", real=True)


class _OnLine(NamedTuple):
    """A relation as one between `_LEVEL`, which stands for the quantity, and the numbers."""

    quantity: Expr
    relation: Basic
    numbers: tuple[Expr, ...]


@lru_cache(maxsize=1024)
def _comparison(test: Basic) -> _OnLine | None:
    if not isinstance(test, Relational):
        return None
    if (line := _linear(test.lhs - test.rhs)) is None:
        return None
    scale, quantity, constant = line
    number = -constant / scale
    if isinstance(quantity, Abs) and (inner := _linear(quantity.args[0])) is not None:
        slope, quantity, offset = inner
        relation = test.func(scale * Abs(slope * _LEVEL + offset) + constant, 0)
        return _OnLine(quantity, relation, tuple((x - offset) / slope for x in (number, -number)))
    return _OnLine(quantity, test.func(scale * _LEVEL + constant, 0), (number,))


def _linear(expr: Expr) -> tuple[Expr, Expr, Expr] | None:
    """Real numbers a and b and a real quantity x between them, with expr = a*x + b."""
    constant, rest = expr.as_independent(*expr.free_symbols, as_Add=True)
    scale, quantity = rest.factor().as_independent(*expr.free_symbols, as_Add=False)
    if quantity.could_extract_minus_sign():
        scale, quantity = -scale, -quantity
    is_real = quantity.is_extended_real and scale.is_real and constant.is_real and scale != 0
    return (scale, quantity, constant) if is_real else None


def _order(left: Expr, right: Expr) -> int:
    if (result := sign(left - right)) is None:
        raise UndecidedError(f"it is not known whether {brief(left)} and {brief(right)} are equal")
    return result


def _samples(quantity: Expr, comparisons: Iterable[_OnLine]) -> list[Expr | None]:
    """A point of each interval, and between them the ends. None for what the quantity's sign rules out."""
    numbers = {S.Zero, *(number.expand() for comparison in comparisons for number in comparison.numbers)}
    ends = sorted(numbers, key=cmp_to_key(_order))
    points = [ends[0] - 1]
    for end, following in zip(ends, [*ends[1:], ends[-1] + 2]):
        points += [end, (end + following) / 2]
    banned = {
        1: quantity.is_extended_positive is False,
        -1: quantity.is_extended_negative is False,
        0: quantity.is_zero is False,
    }
    return [None if banned[int(bool(x > 0)) - int(bool(x < 0))] else x for x in points]


def implied(question: Basic, facts: dict[Basic, bool]) -> bool | None:
    """The answer to a question, if the facts about the same quantity leave only one."""
    if (asked := _comparison(question)) is None:
        return None
    known = {
        comparison: truth
        for test, truth in facts.items()
        if (comparison := _comparison(test)) and comparison.quantity == asked.quantity
    }
    answers = {
        bool(asked.relation.xreplace({_LEVEL: x}))
        for x in _samples(asked.quantity, [asked, *known])
        if x is not None
        and all(bool(c.relation.xreplace({_LEVEL: x})) == truth for c, truth in known.items())
    }
    return answers.pop() if len(answers) == 1 else None


def as_intervals(condition: Basic) -> Basic:
    """The condition with its parts that speak of one quantity joined to intervals."""
    if not isinstance(condition := _on_one_line(condition), And | Or):
        return condition
    groups = sift(condition.args, lambda part: (found := _comparison(part)) and found.quantity)
    return condition.func(*groups.pop(None, ()), *(_on_one_line(condition.func(*x)) for x in groups.values()))


def _on_one_line(condition: Basic) -> Basic:
    """The condition as a union of intervals if it speaks of one quantity, and else as it is."""
    tests = list(ordered(condition.atoms(Relational)))
    found = {test: comparison for test in tests if (comparison := _comparison(test))}
    if len(found) < len(tests) or len(quantities := {c.quantity for c in found.values()}) != 1:
        return condition
    quantity, on_line = quantities.pop(), condition.xreplace({t: c.relation for t, c in found.items()})
    if on_line.free_symbols - {_LEVEL}:
        return condition
    points = _samples(quantity, found.values())
    live = [(i, x, bool(on_line.xreplace({_LEVEL: x}))) for i, x in enumerate(points) if x is not None]
    if len(truths := {truth for _, _, truth in live}) == 1:
        return S(truths.pop())
    if len(gaps := [(i, x) for i, x, truth in live if not truth]) == 1 and gaps[0][0] % 2:
        return Ne(quantity, gaps[0][1])
    intervals, start = [], 0
    for place, (_, _, truth) in enumerate([*live, (0, S.Zero, False)]):
        if not truth:
            if start < place:
                intervals.append(_interval(quantity, live, start, place))
            start = place + 1
    return Or(*intervals)


def _interval(quantity: Expr, live: list[tuple[int, Expr, bool]], start: int, stop: int) -> Basic:
    """The samples from start to stop. One with an odd number is an end, and the others lie between ends."""
    (first, low, _), (last, high, _) = live[start], live[stop - 1]
    if first == last and first % 2:
        return Eq(quantity, low)

    def end(neighbour: int) -> Expr:
        return live[neighbour][1] if live[neighbour][0] % 2 else S.Zero

    above = S.true if not start else quantity >= low if first % 2 else quantity > end(start - 1)
    below = S.true if stop == len(live) else quantity <= high if last % 2 else quantity < end(stop)
    return And(above, below)
