"""Values with every digit right: the chain runs in balls, and one that is too wide is not used."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import accumulate, islice, repeat
from operator import add, mul
from typing import Any

from mpmath.libmp import dps_to_prec
from sympy import Expr, I, S

from ..numerics import balls
from ..numerics.balls import Ball
from ..numerics.routines import routine_for
from ..recurrences.evaluating import far_terms
from ..runtime import budget
from .exact import scaled_sums
from .gammas import resolved
from .links import Links, constants_of, cost, is_constant
from .making import Grid, Maker

_GUARD_BITS = 10
_BLOCK = 64


def values(expr: Expr, grid: Grid, length: int, digits: int) -> list[Expr]:
    found: list[Expr] = []
    for first, points in grid.stretches(expr, length):
        chain = Maker(grid.since(first), one_stretch=True).chain(expr)
        stretch = _by_chain(chain, points, digits)
        found += (_alone(expr, grid, i, digits) if v is None else v for i, v in enumerate(stretch, first))
    return found


def _by_chain(chain: Expr, points: int, digits: int) -> list[Expr | None]:
    """None stands for a zero, a pole, or a value that cancellation has eaten."""
    bits = dps_to_prec(digits)
    if is_constant(chain):
        return [far_terms.rounded(resolved(chain), digits)] * points
    # A link multiplies the error by up to the number of points.
    spare, found = 60 + cost(chain) * points.bit_length(), [None] * points
    for _ in range(3):
        with balls.precision(bits + spare):
            stream = _balls(chain, bits + spare)
            if stream is None:
                break
            missing, found = sum(value is None for value in found), []
            while len(found) < points:
                budget.checkpoint()
                found += (_float(ball, bits) for ball in islice(stream, min(256, points - len(found))))
        left = sum(value is None for value in found)
        if left <= points // 16 or left == missing < points:
            break
        spare = 4 * spare + bits
    return found


def _float(ball: Ball, bits: int) -> Expr | None:
    """None unless each part is exactly zero or accurate."""
    real, imaginary = ball.real, ball.imag
    if imaginary.is_zero():
        return balls.to_float(real, bits, _GUARD_BITS)
    x, y = (balls.to_float(part, bits, _GUARD_BITS) for part in (real, imaginary))
    return None if x is None or y is None else x + y * I


def _alone(expr: Expr, grid: Grid, index: int, digits: int) -> Expr:
    """One value from the formula: in balls if they get narrow, and otherwise from the exact value."""
    bits = dps_to_prec(digits)
    for working in (2 * bits + 64, 8 * bits + 1000):
        with balls.precision(working):
            ball = balls.by_arb(expr, {grid.x: balls.enclose(grid.point(index), working)})
            if ball is None or not ball.is_finite():
                break
            if (value := _float(ball, bits)) is not None:
                return value
    return far_terms.rounded(resolved(grid.value(expr, index)), digits)


def _balls(chain: Expr, bits: int) -> Iterator[Any] | None:
    """None if Arb lacks a function."""
    if is_constant(chain):
        return repeat(balls.enclose(chain, bits))
    if isinstance(chain, Links):
        return _linked(chain, bits)
    function = add if chain.is_Add else mul if chain.is_Mul else routine_for(chain)
    if function is None:
        return None
    streams = [stream for argument in chain.args if (stream := _balls(argument, bits)) is not None]
    if len(streams) < len(chain.args):
        return None
    if chain.is_Pow and chain.exp is S.NegativeOne:
        return (1 / ball for ball in streams[0])
    while len(streams) > 2:
        streams[:2] = [map(function, *streams[:2])]
    return map(function, *streams)


def _linked(chain: Links, bits: int) -> Iterator[Any] | None:
    if (constants := constants_of(chain, "+")) and all(c.is_Rational for c in constants):
        # Exact, so that a zero is seen as one.
        numerators, scale = scaled_sums(constants)
        divisor = Ball(scale)
        return map(Ball, numerators) if scale == 1 else (Ball(n) / divisor for n in numerators)
    stream = _balls(chain.tail, bits)
    if stream is None:
        return None
    first = next(_balls(chain.tail, bits) or stream)
    is_real = first.imag.is_zero()
    for head, operation in zip(chain.heads[::-1], chain.operations[::-1]):
        ball = balls.enclose(head, bits)
        if operation == "*" and not is_real:
            stream = _complex_products(ball, stream)
        else:
            stream = accumulate(stream, add if operation == "+" else mul, initial=ball)
        is_real = is_real and ball.imag.is_zero()
    return stream


def _complex_products(first: Ball, factors: Iterator[Ball]) -> Iterator[Ball]:
    """Each turn widens a rectangle by up to √2. So the chain restarts often, from a balanced product."""
    finished: list[tuple[int, Ball]] = []
    while True:
        block = list(islice(factors, _BLOCK))
        start = math.prod((product for _, product in finished), start=first)
        yield from accumulate(block[:-1], mul, initial=start)
        is_constant_factor = block[0] is block[-1]
        size, product = 1, block[0] ** _BLOCK if is_constant_factor else math.prod(block[1:], start=block[0])
        while finished and finished[-1][0] == size:
            size, product = 2 * size, product * finished.pop()[1]
        finished.append((size, product))
