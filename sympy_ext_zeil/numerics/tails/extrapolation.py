"""The sum of a series from the values of its terms alone. Two methods must agree, and nothing is proved.

Any extrapolation gives a number for a divergent series too, and none sees a peak beyond its terms. So terms
far out are looked at as well.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, combinations, pairwise

from sympy import Rational

from ...algebra.backend import settings
from ...runtime import budget, sympy_calls
from .. import balls
from ..balls import Ball, arb
from ..estimate import Grounds
from ..terms import BallTerm, Head, NoValueError, Run

_FEWEST_BITS = 16
_FARTHEST = 2**16
#: Far terms must fall by this power of the index more than convergence needs.
_MARGIN = 0.02


def extrapolated(run: Run, term: BallTerm, bits: int, most_terms: int, seconds: float) -> tuple[Ball, arb]:
    """The value of an infinite run, and its largest term. ``seconds`` is the time for the far terms."""
    enough = max(int(0.7 * bits), 40)
    with balls.precision(4 * bits + 64):
        head, terms = Head(run, term, 4 * bits), []
        best, count = balls.unknown(), 24
        while count <= most_terms:
            while len(terms) < count:
                ball = head.step()
                terms.append(ball.log() if run.is_product else ball)
            largest = arb(1) if run.is_product else head.largest
            tolerance = largest * arb(2) ** -bits
            if not all(ball.is_finite() for ball in terms):
                break
            if largest > 0 and _size(terms[-count // 4 :]) * count < tolerance:
                far = _far_terms(run, term, count, seconds)
                if not far or any(size * n > tolerance for n, size in far):
                    break
                best = balls.widened(sum(terms), tolerance)
                return best.exp() if run.is_product else best, largest
            falls_fast = _size(terms[-count // 4 :]) * count**3 < _size(terms[count // 4 : count // 2]) * 64
            if count >= enough and (count < 5 * enough or not best.is_finite()) and count < 12 * enough:
                best = min(best, _agreed(terms, bits), key=lambda ball: -balls.accurate_bits(ball))
                if best.is_finite() and best.rad() <= tolerance * 16:
                    break
            if count >= 5 * enough and not falls_fast:
                break
            count += count // 2
        if balls.accurate_bits(best) < _FEWEST_BITS or not _fall(
            terms, _far_terms(run, term, count, seconds)
        ):
            raise NoValueError(Grounds.UNKNOWN, "no two methods agree on its limit")
        return best.exp() if run.is_product else best, largest


def _size(terms: Sequence[Ball]) -> arb:
    return max(ball.abs_upper() for ball in terms)


def _far_terms(run: Run, term: BallTerm, count: int, seconds: float) -> list[tuple[int, arb]]:
    """The size of the terms at growing distances n, and at the numbers in the term, as far as time allows."""
    named = {abs(int(number)) - run.first for number in run.term.atoms(Rational)}
    places = {count << i for i in range(20) if count << i <= _FARTHEST} | {
        n for n in named if count < n < 2**24
    }
    found = []

    def look() -> None:
        with balls.precision(settings.prec // 2):
            for n in sorted(places):
                near = [term(run.first + n + i) for i in range(4)]
                sizes = [(ball.log() if run.is_product else ball).abs_lower() for ball in near]
                found.append((n, max(sizes)))

    sympy_calls.attempt(look, seconds=seconds)
    return found


def _fall(terms: Sequence[Ball], far: list[tuple[int, arb]]) -> bool:
    """Whether the far terms fall faster than 1/n, or, if the partial sums oscillate, fall at all."""
    late = terms[len(terms) // 2 :]
    oscillates = 4 * abs(sum(late)).mid() < sum(map(abs, late)).mid()
    weighted = [size * arb(n) ** (_MARGIN + (not oscillates)) for n, size in far]
    if len(weighted) < 2:
        return False
    half = len(weighted) // 2
    first, second = (max(size.mid() for size in part) for part in (weighted[:half], weighted[half:]))
    return bool(second < first or (first.is_zero() and second.is_zero()))


def _agreed(terms: Sequence[Ball], bits: int) -> Ball:
    """The midpoint of the two methods that agree best, within a multiple of their differences."""
    best = balls.unknown()
    found = [(method(terms), method(terms[: len(terms) * 5 // 6])) for method in _METHODS]
    for (a, earlier), (b, _) in (pair for both in combinations(found, 2) for pair in (both, both[::-1])):
        ball = balls.widened(a, 64 * (abs(a - b) + abs(a - earlier) + abs(a) * arb(2) ** (-bits - 16)))
        if balls.accurate_bits(ball) > balls.accurate_bits(best):
            best = ball
    return best


def _limit(values: Sequence[Ball], weights: Sequence[Ball], nodes: Sequence[int]) -> Ball:
    """The s with values = s + weights * (a polynomial in 1/node), by the highest divided difference."""
    above, below, m = Ball(0), Ball(0), len(nodes) - 1
    for i, (value, weight, node) in enumerate(zip(values, weights, nodes)):
        factor = Ball((-1) ** i * math.comb(m, i) * node ** (m - 1)) / weight
        above, below = above + factor * value, below + factor
    return (above / below).mid()


def _later(count: int, step: int) -> range:
    """Evenly spaced numbers of terms, without the first few, which are often irregular."""
    return range(count, count // 5, -step)


def _levin(terms: Sequence[Ball]) -> Ball:
    """Levin's u-transformation: the remainder is n times the last term times a series in 1/n."""
    sums, nodes = list(accumulate(terms)), _later(len(terms), 1)
    return _limit([sums[n - 1] for n in nodes], [n * terms[n - 1] for n in nodes], nodes)


def _richardson(terms: Sequence[Ball]) -> Ball:
    """Richardson's extrapolation of every other partial sum, after that of the exponent of the remainder."""
    sums, nodes = list(accumulate(terms)), _later(len(terms) - 2, 2)
    slopes = [n * ((terms[n] + terms[n + 1]) / (terms[n - 2] + terms[n - 1]) - 1) / 2 for n in nodes]
    exponent = _limit(slopes, [1 / Ball(n) for n in nodes], nodes) + 1
    if not exponent.real < -_MARGIN:
        return balls.unknown()
    return _limit([sums[n - 1] for n in nodes], [Ball(n) ** exponent for n in nodes], nodes)


def _shanks(terms: Sequence[Ball]) -> Ball:
    """Shanks's transformation by Wynn's ε-algorithm, for a remainder that is a sum of geometric sequences."""
    column = [ball.mid() for ball, last in zip(accumulate(terms), terms) if not last.contains(0)][-200:]
    before, best = [Ball(0)] * len(column), balls.unknown()
    for j in range(1, len(column)):
        budget.checkpoint()
        before, column = column, list(_next_column(before, column))
        if not column[-1].is_finite():
            break
        if j % 2 == 0:
            best = column[-1]
    return best


def _next_column(before: Sequence[Ball], column: Sequence[Ball]) -> Iterator[Ball]:
    return ((c + 1 / (b - a)).mid() for c, (a, b) in zip(before[1:], pairwise(column)))


_METHODS: tuple[Callable[[Sequence[Ball]], Ball], ...] = (_levin, _richardson, _shanks)
