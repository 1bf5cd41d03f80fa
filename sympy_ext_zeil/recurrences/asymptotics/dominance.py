"""Formal solutions in the order of their size. Each comparison is exact, or raises `UndecidedError`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cmp_to_key

from ...algebra.backend import Rat
from ...numerics import balls
from .comparing import IMAGINARY_PART, MODULUS, REAL_PART, sign
from .formal import FormalSolution, Scale
from .tower import ball

_BITS = 400
_ZERO = Rat(0)
_CONSTANT = FormalSolution(Scale([], Fraction(0), Rat(1)), _ZERO, 0, 0, {})


def _first(signs: Iterable[int]) -> int:
    return next(filter(None, signs), 0)


def compare_scales(one: FormalSolution, other: FormalSolution) -> int:
    """1 or -1 if the first is larger or smaller by more than any power of n, and else 0."""
    a, b = one.scale, other.scale
    if a.power != b.power:
        return 1 if a.power > b.power else -1
    mine, theirs = dict(a.exponential), dict(b.exponential)
    return sign(MODULUS, a.base, b.base) or _first(
        sign(REAL_PART, mine.get(e, _ZERO), theirs.get(e, _ZERO)) for e in sorted(mine | theirs, reverse=True)
    )


def compare(one: FormalSolution, other: FormalSolution) -> int:
    """Positive or negative if the quotient of the two tends to infinity or to zero, and else 0."""
    by_powers = compare_scales(one, other) or sign(REAL_PART, one.root, other.root)
    return by_powers or one.logarithms - other.logarithms


def excess(one: FormalSolution, other: FormalSolution) -> float:
    """By how much the real part of the first exponent is larger. A simple fraction comes out exactly."""
    with balls.precision(_BITS):
        return float((ball(one.root, _BITS) - ball(other.root, _BITS)).real.mid())


def descending(basis: Sequence[FormalSolution]) -> list[FormalSolution]:
    return sorted(basis, key=cmp_to_key(compare), reverse=True)


def decays(solution: FormalSolution) -> bool:
    """Whether the solution tends to zero."""
    return compare(solution, _CONSTANT) < 0


def turning(solution: FormalSolution) -> int:
    """0 if the growth is real. Of two complex conjugate solutions, one has 1 and the other -1."""
    numbers = [solution.scale.base, *(c for _, c in solution.scale.exponential), solution.root]
    return _first(sign(IMAGINARY_PART, number, _ZERO) for number in numbers)
