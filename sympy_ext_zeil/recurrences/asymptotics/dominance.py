"""Formal solutions in the order of their size. Numbers that agree in a few hundred bits count as equal."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cmp_to_key
from typing import Any

from ...numerics import balls
from ...numerics.balls import Ball
from .formal import Solution, rat
from .tower import ball

_BITS = 400


def _sign(parts: Sequence[Any]) -> int:
    """The sign of the first real ball that is not zero."""
    return next((1 if part > 0 else -1 for part in parts if not part.contains(0)), 0)


def _rates(solution: Solution, powers: Sequence[Fraction]) -> list[Any]:
    scale = solution.scale
    exponential = dict(scale.exponential)
    return [
        Ball(rat(scale.power)).real,
        abs(ball(scale.base, _BITS)).log(),
        *(ball(exponential.get(e, 0), _BITS).real for e in powers),
    ]


def compare_scales(one: Solution, other: Solution) -> int:
    """1 or -1 if the first is larger or smaller by more than any power of n, and else 0."""
    powers = sorted({e for solution in (one, other) for e, _ in solution.scale.exponential}, reverse=True)
    with balls.precision(_BITS):
        return _sign([a - b for a, b in zip(_rates(one, powers), _rates(other, powers))])


def excess(one: Solution, other: Solution) -> float:
    """By how much the real part of the first exponent is larger. A simple fraction comes out exactly."""
    with balls.precision(_BITS):
        return float((ball(one.root, _BITS) - ball(other.root, _BITS)).real.mid())


def descending(basis: Sequence[Solution]) -> list[Solution]:
    def compare(one: Solution, other: Solution) -> float:
        return (
            compare_scales(one, other) or round(excess(one, other), 30) or one.logarithms - other.logarithms
        )

    return sorted(basis, key=cmp_to_key(compare), reverse=True)  # type: ignore[arg-type]


def decays(solution: Solution) -> bool:
    """Whether the solution surely tends to zero."""
    with balls.precision(_BITS):
        rates = _rates(solution, [e for e, _ in solution.scale.exponential])
        return _sign([*rates, ball(solution.root, _BITS).real]) < 0


def turning(solution: Solution) -> int:
    """0 if the growth is real. Complex conjugates have 1 and -1."""
    numbers = [solution.scale.base, *(c for _, c in solution.scale.exponential), solution.root]
    with balls.precision(_BITS):
        return _sign([ball(number, _BITS).imag for number in numbers])
