"""The one source of values for parameters, at which a formula is tested.

Points are exact, and are seeded from the problem. `generic_points` fill the region that a condition and the
assumptions allow, `boundary_points` lie on its edge, and `special_points` at the small numbers where
formulas tend to fail.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterable, Iterator

from sympy import (
    Abs,
    Basic,
    Dummy,
    Expr,
    I,
    Integer,
    Rational,
    S,
    Symbol,
    arg,
    exp,
    im,
    nextprime,
    ordered,
    pi,
    re,
    sqrt,
)
from sympy.core.relational import Relational

from ..runtime import budget, randomness
from .comparison import holds

Point = dict[Expr, Expr]

#: Draws in a row that may miss the condition before it is taken to be too narrow to sample.
_PATIENCE = 150
_DENOMINATORS = (23, 29, 31, 37, 41, 43, 47, 53, 59, 61)
_SPECIAL = (S.Zero, S.One, S.NegativeOne, Integer(2), S.Half, Integer(-2), Integer(3), I)


def allows(symbol: Expr, value: Expr) -> bool:
    """Whether the assumptions on a symbol let it take the value."""
    return all(getattr(value, f"is_{fact}") == truth for fact, truth in symbol.assumptions0.items())


def generic_points(symbols: Iterable[Expr], condition: Basic = S.true, *, seed: object) -> Iterator[Point]:
    """Distinct points at which the condition holds, for as long as new ones are found.

    The first is positive, the second negative and the third complex, where that is allowed. Later ones mix
    these, and reach further from 1. Integers start small, and include 0. ``seed`` is the problem.
    """
    chosen, generator = list(ordered(set(symbols))), randomness.generator(seed)
    seen, misses = set(), 0
    for draw in itertools.count():
        budget.checkpoint()
        values = tuple(_value(symbol, draw, generator) for symbol in chosen)
        point = dict(zip(chosen, values))
        if values not in seen and None not in values and holds(condition, point):
            misses = 0
            yield point
        elif (misses := misses + 1) > _PATIENCE or not chosen:
            return
        seen.add(values)


def _value(symbol: Expr, draw: int, generator: random.Random) -> Expr | None:
    reach = 3 + min(draw, 40) // 2
    whole = Integer(generator.randrange(1 if draw < 2 else 0, reach + 1))
    size, other = (_fraction(draw, generator) for _ in range(2))
    kind = draw if draw < 3 else generator.choice((0, 0, 1, 2))
    sign = -1 if kind == 1 or (kind == 2 and draw > 2 and generator.random() < 0.4) else 1
    sizes = [
        size,
        whole,
        whole + 1,
        2 * whole + 2,
        Integer(nextprime(whole)),
        size * sqrt(2),
        size * pi,
        S.Zero,
    ]
    off_axis = sign * size + I * other * generator.choice((1, -1))
    candidates = itertools.chain(
        [off_axis] if kind == 2 else [],
        (unit * size for size in (sizes[1:] if symbol.is_integer else sizes) for unit in (sign, -sign)),
        (sign * size * I, off_axis),
    )
    return next((value for value in candidates if allows(symbol, value)), None)


def _fraction(draw: int, generator: random.Random) -> Rational:
    """No integer, and with a denominator that no small multiple clears."""
    denominator = generator.choice(_DENOMINATORS)
    part = Rational(generator.randrange(3, denominator - 2), denominator)
    if draw == 0 or generator.random() < 0.4:
        return part
    if draw > 8 and generator.random() < 0.25:
        return part / generator.randrange(2, draw)
    return part + generator.randrange(1, 2 + min(draw, 60) // 2)


def special_points(point: Point, condition: Basic = S.true) -> Iterator[Point]:
    """The point with one symbol moved to a small number such as 0, ±1 or I, or to ± another symbol."""
    for symbol in point:
        others = [sign * value for other, value in point.items() if other != symbol for sign in (1, -1)]
        for value in (*_SPECIAL, *others):
            moved = point | {symbol: value}
            if moved != point and allows(symbol, value) and holds(condition, moved):
                yield moved


def boundary_points(symbols: Iterable[Expr], condition: Basic, *, seed: object) -> Iterator[Point]:
    """Points at which the condition holds, and the two sides of one of its relations are equal."""
    bases = list(itertools.islice(generic_points(symbols, seed=(seed, "boundary")), 4))
    relations = [test for test in ordered(condition.atoms(Relational)) if test.rel_op in ("<=", ">=", "==")]
    inside = list(itertools.islice(generic_points(symbols, condition, seed=seed), 3)) if relations else []
    seen = set()
    for base, test in itertools.product([*inside, *bases], relations):
        gap = test.lhs - test.rhs
        for symbol in ordered(gap.free_symbols & base.keys()):
            rest = {other: value for other, value in base.items() if other != symbol}
            for value in _zeros(gap.xreplace(rest), symbol, base[symbol]):
                point = rest | {symbol: value}
                key = frozenset(point.items())
                if key not in seen and allows(symbol, value) and holds(condition, point):
                    seen.add(key)
                    yield point


def _zeros(gap: Expr, x: Symbol, generic: Expr) -> Iterator[Expr]:
    """Some x with ``gap == 0``, where that is linear in x or in a part of x such as re(x) or Abs(x)."""
    size, level = abs(re(generic)), Dummy()
    units = (S.One, S.NegativeOne, I, -I, (3 + 4 * I) / 5, (-5 - 12 * I) / 13)
    guesses = [S.Zero, *units, *(size * unit for unit in units)]
    for part in (x, re(x), im(x), Abs(x), Abs(x**2), Abs(arg(x))):
        line = gap.xreplace({part: level})
        if (
            line.has(x)
            or not line.is_polynomial(level)
            or not (slope := line.diff(level)).is_number
            or slope == 0
        ):
            continue
        root = -line.xreplace({level: S.Zero}) / slope
        guesses += [root + I * size, root - I * size, size + I * root]
        guesses += [radius * unit for radius in (root, sqrt(root)) for unit in units]
        guesses += [size * exp(sign * I * root) for sign in (1, -1) if part.has(arg)]
    return (guess for guess in guesses if S(gap.xreplace({x: guess})).expand() == 0)
