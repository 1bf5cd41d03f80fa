"""The sum of a series from the values of its terms alone. Two methods must agree, and nothing is proved.

Any extrapolation gives a number for a divergent series too, and none sees a peak beyond its terms. So terms
far out are looked at as well.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise, permutations

from sympy import Piecewise, Rational

from ...algebra.backend import settings
from ...runtime import budget, sympy_calls
from .. import balls
from ..balls import Ball, arb
from ..estimate import Grounds
from ..terms import JUMPS, BallTerm, Head, NoValueError, Run

_FEWEST_BITS = 16
_FARTHEST = 2**16
#: Far terms must fall by this power of the index more than convergence needs.
_MARGIN = 0.02


def extrapolated(run: Run, term: BallTerm, bits: int, most_terms: int, seconds: float) -> tuple[Ball, arb]:
    """The value of an infinite run, and its largest term. ``seconds`` is the time for the far terms."""
    enough, best = max(int(0.7 * bits), 40), balls.unknown()
    with balls.precision(4 * bits + 64):
        for terms, largest in _growing(run, Head(run, term, 4 * bits), most_terms):
            count, tolerance = len(terms), largest * arb(2) ** -bits
            late = _size(terms[-count // 4 :])
            # A term with jumps may be 0 for long, and then return.
            if late * count < tolerance and (late > 0 or not run.term.has(Piecewise, *JUMPS)):
                far = _far_terms(run, term, count, seconds)
                if far and not any(size * n > tolerance for n, size in far):
                    return _undone(run, balls.widened(sum(terms, Ball(0)), tolerance)), largest
                best = balls.unknown()
                break
            if enough <= count < 12 * enough:
                best = max(best, _agreed(terms, bits), key=balls.accurate_bits)
            is_slow = not late * count**3 < 64 * _size(terms[count // 4 : count // 2])
            if (best.is_finite() and best.rad() <= 16 * tolerance) or (count >= 8 * enough and is_slow):
                break
        if balls.accurate_bits(best) >= _FEWEST_BITS and _fall(terms, _far_terms(run, term, count, seconds)):
            return _undone(run, best), largest
    raise NoValueError(Grounds.UNKNOWN, "no two methods agree on its limit")


def _growing(run: Run, head: Head, most_terms: int) -> Iterator[tuple[list[Ball], arb]]:
    """Ever more terms, which for a product are logarithms, and the size to which errors are relative."""
    terms: list[Ball] = []
    while (count := max(len(terms) * 3 // 2, 24)) <= most_terms:
        terms += [head.step().log() if run.is_product else head.step() for _ in range(count - len(terms))]
        if not all(ball.is_finite() for ball in terms):
            raise NoValueError(Grounds.UNKNOWN, "one of its factors may be 0")
        yield terms, arb(1) if run.is_product else head.largest


def _undone(run: Run, total: Ball) -> Ball:
    return total.exp() if run.is_product else total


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
                if not all(ball.is_finite() for ball in near):
                    return
                sizes = [(ball.log() if run.is_product else ball).abs_lower() for ball in near]
                found.append((n, max(sizes)))

    sympy_calls.attempt(look, seconds=seconds)
    return found


def _fall(terms: Sequence[Ball], far: list[tuple[int, arb]]) -> bool:
    """Whether the far terms fall faster than 1/n, or, if the partial sums oscillate, fall at all."""
    late = terms[len(terms) // 2 :]
    oscillates = 4 * abs(sum(late, Ball(0))).mid() < sum((abs(ball) for ball in late), arb(0)).mid()
    weighted = [size * arb(n) ** (_MARGIN + (not oscillates)) for n, size in far]
    if len(weighted) < 2:
        return False
    half = len(weighted) // 2
    first, second = (max(size.mid() for size in part) for part in (weighted[:half], weighted[half:]))
    return bool(second < first or (first.is_zero() and second.is_zero()))


def _agreed(terms: Sequence[Ball], bits: int) -> Ball:
    """The midpoint of the two methods that agree best, within a multiple of their differences."""
    best = balls.unknown()
    found = [(kind, method(terms), method(terms[: len(terms) * 5 // 6])) for kind, method in _METHODS]
    for (kind, a, earlier), (other, b, _) in permutations(found, 2):
        if kind == other:
            continue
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


def _levin_in_pairs(terms: Sequence[Ball]) -> Ball:
    """For terms of which one part alternates and another does not."""
    return _levin([a + b for a, b in zip(terms[::2], terms[1::2])])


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
    column = [ball.mid() for ball, last in zip(accumulate(terms), terms) if not last.contains(0)][-160:]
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


def _euler(terms: Sequence[Ball]) -> Ball:
    """Euler's means of the later partial sums, which damp any oscillation."""
    sums = list(accumulate(terms))[len(terms) // 5 :]
    m = len(sums) - 1
    return (sum(math.comb(m, i) * value for i, value in enumerate(sums)) / Ball(2) ** m).mid()


#: Two variants of one method do not confirm each other.
_METHODS: tuple[tuple[str, Callable[[Sequence[Ball]], Ball]], ...] = (
    ("Levin", _levin),
    ("Levin", _levin_in_pairs),
    ("Richardson", _richardson),
    ("Shanks", _shanks),
    ("Euler", _euler),
)
