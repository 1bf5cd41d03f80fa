"""The choice of factorials in which a q-term is written: few of them, and a short coefficient."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Mapping
from itertools import count, permutations
from typing import NamedTuple

from ...algebra.affine import Affine
from ...algebra.cones import Cone
from ...algebra.factored import Factored
from ...runtime.budget import checkpoint
from .base import Base
from .similarity import elementary
from .term import Factorial, QTerm, normal_start

Factorials = Mapping[Factorial, int]
_MOST_STATES = 40


class Pochhammer(NamedTuple):
    """``(start; q**step)_high / (start; q**step)_low``."""

    start: Factored
    step: int
    low: Affine
    high: Affine | None


class Binomial(NamedTuple):
    """The Gaussian coefficient of ``one + other`` over ``one``, in the base q**step."""

    step: int
    one: Affine
    other: Affine


class Shape(NamedTuple):
    """A term as named factors, each to the power 1 or -1, times a rest without factorials."""

    named: list[tuple[Pochhammer | Binomial, int]]
    rest: QTerm


def verbatim(term: QTerm) -> Shape:
    """The term with its factorials as they stand, which is right wherever the term is regular."""
    named: list[tuple[Pochhammer | Binomial, int]] = [
        (Pochhammer(start, step, term.q.zero, length), 1 if power > 0 else -1)
        for (start, step, length), power in term.factorials.items()
        for _ in range(abs(power))
    ]
    return Shape(named, term._replace(factorials={}))


def shapes(term: QTerm, cone: Cone) -> Iterator[Shape]:
    """Short ways to write a term. Each is formally equal to it, but may be undefined at a few more points."""
    q, term = term.q, _with_products_joined(term)
    infinite = {f: power for f, power in term.factorials.items() if not f.length}
    finite = term._replace(factorials={f: power for f, power in term.factorials.items() if f.length})
    kernel = QTerm.of_factorials(
        q, ((_past_origin(f, cone), p) for f, p in _fewest(q, finite.factorials).items())
    )
    if (rest := elementary(finite.over(kernel), cone)) is None:
        return
    plain = verbatim(rest.times(kernel)._replace(factorials={**kernel.factorials, **infinite}))
    paired = _with_binomials(plain)
    for shape in [paired, plain] if paired != plain else [plain]:
        yield _absorbing(_with_quotients(shape))
        yield shape


def _with_products_joined(term: QTerm) -> QTerm:
    """The term with (a; q)_∞ in place of (a; q**2)_∞ (a*q; q**2)_∞, and the like."""
    q = term.q
    for (start, step, length), power in term.factorials.items():
        for parts in (parts for parts in (2, 3, 5) if length is None and step % parts == 0):
            whole, pieces, scale = normal_start(q, start, step // parts)[0], [], q.one
            for i in range(parts):
                piece, offset = normal_start(q, whole * q.value ** (i * step // parts), step)
                pieces.append(Factorial(piece, step, None))
                scale *= q.rising(piece, step, offset)
            if all(term.factorials.get(piece, 0) * power >= power**2 for piece in pieces):
                change = [
                    (Factorial(whole, step // parts, None), power),
                    *((piece, -power) for piece in pieces),
                ]
                return _with_products_joined(term.times(QTerm.of_factorials(q, change)).scaled(scale**power))
    return term


def _past_origin(factorial: Factorial, cone: Cone) -> Factorial:
    start, step, length = factorial
    assert length is not None
    return Factorial(start, step, length - min(cone.at_origin(length), 0))


def _fewest(q: Base, factorials: Factorials) -> Factorials:
    """Best-first search through the ways to split and join factorials, up to factors without any."""
    first: Factorials = {}
    for (start, step, length), power in factorials.items():
        assert length is not None
        if max(length.slopes) <= 0:
            start, length, power = q.value**step / start, -length, -power
        first = _plus(first, {_normal(q, start, step, length): 1}, power)
    tick = count()
    best, pending, seen = first, [(_size(first), next(tick), first)], {frozenset(first.items())}
    while pending and len(seen) < _MOST_STATES * (1 + len(first)):
        checkpoint()
        size, _, state = heapq.heappop(pending)
        if size > _size(best) + 2:
            break
        best = min(best, state, key=_size)
        for factorial, power in state.items():
            for relation in _relations(q, factorial):
                for times in {power, 1 if power > 0 else -1}:
                    other = _plus(state, relation, -times * relation[factorial])
                    if frozenset(other.items()) not in seen:
                        seen.add(frozenset(other.items()))
                        heapq.heappush(pending, (_size(other), next(tick), other))
    return min([best, *(state for _, _, state in pending)], key=_size)


def _size(factorials: Factorials) -> float:
    return sum(
        1 + abs(power) / 8 + (f.step > 1) / 10 + (f.start.unit < 0) / 20 for f, power in factorials.items()
    )


def _normal(q: Base, start: Factored, step: int, length: Affine) -> Factorial:
    return Factorial(normal_start(q, start, step)[0], step, length.with_constant(0))


def _plus(state: Factorials, relation: Factorials, times: int) -> Factorials:
    total = {f: state.get(f, 0) + times * relation.get(f, 0) for f in {**state, **relation}}
    return {factorial: power for factorial, power in total.items() if power}


def _relations(q: Base, factorial: Factorial) -> Iterator[Factorials]:
    """Products that are rational, and have the factorial to the power 1 or -1."""
    start, step, length = factorial
    assert length is not None

    def dissection(start: Factored, step: int, length: Affine, parts: int) -> Factorials:
        pieces = (_normal(q, start * q.value ** (step * i), step * parts, length) for i in range(parts))
        return {_normal(q, start, step, length * parts): 1, **dict.fromkeys(pieces, -1)}

    def squares(start: Factored, step: int) -> Factorials:
        halves = (_normal(q, root, step, length) for root in (start, -start))
        return {_normal(q, start**2, 2 * step, length): 1, **dict.fromkeys(halves, -1)}

    for parts in (2, 3, 5):
        if step % parts == 0:
            yield dissection(start, step // parts, length, parts)
        if (length / parts).denominator == 1:
            yield dissection(start, step, length / parts, parts)
    yield squares(start, step)
    if step % 2 == 0 and start.unit == 1 and not any(power % 2 for power in start.powers.values()):
        yield squares(Factored(q.ctx, 1, {f: power // 2 for f, power in start.powers.items()}), step // 2)


def _with_binomials(shape: Shape) -> Shape:
    q = shape.rest.q
    plain = [
        (i, Binomial(part.step, part.high, q.zero), sign)
        for i, (part, sign) in enumerate(shape.named)
        if isinstance(part, Pochhammer) and part.high and part.start == q.value**part.step
    ]
    for (i, top, sign), (j, one, a), (k, other, b) in permutations(plain, 3):
        if a == b == -sign and top.step == one.step == other.step and top.one == one.one + other.one:
            named = [entry for position, entry in enumerate(shape.named) if position not in (i, j, k)]
            return _with_binomials(
                Shape([*named, (Binomial(top.step, one.one, other.one), sign)], shape.rest)
            )
    return shape


def _with_quotients(shape: Shape) -> Shape:
    """The shape with (a*q**m; q)_n in place of (a; q)_(m+n) / (a; q)_m."""
    q = shape.rest.q
    plain = [(i, *entry) for i, entry in enumerate(shape.named) if isinstance(entry[0], Pochhammer)]
    for (i, long, sign), (j, short, other) in permutations(plain, 2):
        assert isinstance(long, Pochhammer)
        assert isinstance(short, Pochhammer)
        is_pair = long[:3] == short[:3] and long.low == q.zero and sign == -other
        if not (is_pair and short.high and long.start != q.value**long.step):
            continue
        if long.high is None or min((long.high - short.high).slopes) >= 0:
            named = [entry for position, entry in enumerate(shape.named) if position not in (i, j)]
            return _with_quotients(Shape([*named, (long._replace(low=short.high), sign)], shape.rest))
    return shape


def _absorbing(shape: Shape) -> Shape:
    """Move the ends of the named factors for as long as that shortens the coefficient."""
    q, named, coefficient = shape.rest.q, list(shape.named), shape.rest.coefficient
    while True:
        checkpoint()
        moves = (
            (coefficient / gain**sign, i, (moved, sign))
            for i, (part, sign) in enumerate(named)
            for moved, gain in _neighbours(q, part)
            if gain
        )
        best = min(moves, key=lambda move: _cost(move[0]), default=None)
        if best is None or _cost(best[0]) >= _cost(coefficient):
            return Shape(named, shape.rest._replace(coefficient=coefficient))
        coefficient, position, named[position] = best


def _cost(value: Factored) -> float:
    factors = sum(
        abs(power) * len(factor.poly) for factor, power in value.powers.items() if len(factor.poly) > 1
    )
    return factors + (abs(value.unit.p * value.unit.q) > 1) / 2


def _neighbours(
    q: Base, part: Pochhammer | Binomial
) -> Iterator[tuple[Pochhammer | Binomial, Factored | None]]:
    """The factor with one end moved by a step, and its quotient by the old one."""
    start = part.start if isinstance(part, Pochhammer) else q.value**part.step

    def gain(end: Affine, move: int) -> Factored:
        return q.one_minus(start * q.power((end + min(move, 0)) * part.step))

    for move in (1, -1):
        if isinstance(part, Pochhammer):
            if part.high:
                yield part._replace(high=part.high + move), gain(part.high, move) ** move
            yield part._replace(low=part.low + move), (lost := gain(part.low, move)) and lost**-move
            continue
        top, one, other = (gain(end, move) ** move for end in (part.one + part.other, part.one, part.other))
        yield part._replace(one=part.one + move), top / one
        yield part._replace(other=part.other + move), top / other
        yield Binomial(part.step, part.one + move, part.other - move), gain(part.other, -move) ** move / one
