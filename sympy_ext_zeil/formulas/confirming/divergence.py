"""Numerical evidence that a series or an integral has no finite value, and of the sign of its infinity.

This is the comparison test with 1/(x*log(x)), sampled at x near 2**L, 2**(2*L) and 2**(4*L), far beyond every
number in the problem. For an integral, 1/x is also the distance from an end or from a zero of a divisor. It
is no proof, so it only ever serves to judge a value of SymPy's.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sympy import Basic, Dummy, Expr, Function, Heaviside, Mod, S, binomial, factorial, ff, harmonic, rf

from ...numerics import balls
from ...numerics.balls import Ball, arb
from ...runtime import budget, randomness
from .poles import divisors, real_zeros

_LEAST_LEVEL, _GREATEST_LEVEL = 48, 1500
#: The working precision, in units of L. It outlasts the cancellation at a zero of order 4.
_PRECISION = 20
_SAMPLES = 8
#: Growth by so many bits from one level to the next is beyond doubt.
_PLAIN_GROWTH = 16
#: What the terms of lower order may add to or take from the logarithm of a size.
_DRIFT = 2**-16

#: The term or the integrand, times the length element, as x tends to infinity.
Approach = Callable[[Ball], Ball]


class Divergence(NamedTuple):
    #: The argument of the infinite value, as a number of modulus 1. None if there is not even such a value.
    direction: Ball | None


def of_series(term: Expr, index: Expr, lower: Expr, upper: Expr) -> Divergence | None:
    """For a sum over integers, with ``lower <= upper`` and no parameters."""
    function = balls.function(term, [index]) if _is_quick_far_out(term, index) else None
    if function is None or (level := _level(term)) is None:
        return None
    signs = [sign for sign, end in ((1, upper), (-1, lower)) if end.is_infinite]
    with balls.precision(_PRECISION * level):
        return _combined([_along(_tail(function, sign), level, is_series=True) for sign in signs])


def of_integral(integrand: Expr, t: Expr, lower: Expr, upper: Expr) -> Divergence | None:
    """For an integral along a straight line, with no parameters."""
    u = Dummy(real=True)
    path, first, last = _path(lower, upper, u)
    pulled_back = integrand.xreplace({t: path}) * path.diff(u) * (-1 if _is_inwards(lower, upper) else 1)
    function = balls.function(pulled_back, [u])
    if function is None or (level := _level(pulled_back)) is None:
        return None
    with balls.precision(_PRECISION * level):
        poles = [z for divisor in divisors(pulled_back) for z in real_zeros(divisor, u, first, last, level)]
        approaches = [_near(function, pole, side) for pole in poles for side in (1, -1)]
        for end, inwards in ((first, 1), (last, -1)):
            if not math.isinf(end):
                approaches.append(_near(function, Ball(end), inwards))
            elif _is_quick_far_out(pulled_back, u):
                approaches.append(_tail(function, -inwards))
        return _combined([_along(approach, level, is_series=False) for approach in approaches])


def _is_inwards(lower: Expr, upper: Expr) -> bool:
    return bool(lower.is_infinite and not upper.is_infinite)


def _path(lower: Expr, upper: Expr, u: Expr) -> tuple[Expr, float, float]:
    """The line as a function of u, and the range of u. A half-line starts at its finite end."""
    if not (lower.is_infinite or upper.is_infinite):
        return lower + (upper - lower) * u, 0, 1
    start, end = (upper, lower) if _is_inwards(lower, upper) else (lower, upper)
    line = end.xreplace({S.Infinity: u, S.NegativeInfinity: -u})
    return (line, -math.inf, math.inf) if start.is_infinite else (start + line, 0, math.inf)


def _tail(function: Approach, sign: int) -> Approach:
    return lambda x: function(sign * x)


def _near(function: Approach, pole: Ball, side: int) -> Approach:
    return lambda x: function(pole + side / x) / x**2


def _combined(findings: Sequence[Divergence | None]) -> Divergence | None:
    """Infinities of different signs leave no value."""
    directions = [finding.direction for finding in findings if finding is not None]
    known = [direction for direction in directions if direction is not None]
    if not directions:
        return None
    return Divergence(_common_direction(known) if len(known) == len(directions) else None)


def _along(approach: Approach, level: int, *, is_series: bool) -> Divergence | None:
    """An integrand that changes sign may grow and yet converge. The terms of a series must tend to 0."""
    budget.checkpoint()
    places = _places(level)
    if all(abs(approach(far) * far) * 2**_PLAIN_GROWTH < abs(approach(x) * x) for x, far in _pairs(places)):
        return None
    values = [[approach(x) for x in row] for row in places]
    if not all(value.is_finite() for row in values for value in row):
        return None
    direction = _common_direction([value for row in values for value in row if not value.contains(0)])
    if direction is None:
        return Divergence(None) if is_series and _never_falls(values) else None
    weighted = [[value * x * x.log() for value, x in zip(*rows)] for rows in zip(values, places)]
    return Divergence(direction) if _never_falls(weighted) else None


def _places(level: int) -> list[list[Ball]]:
    """Integers at the three levels. Only their first bits agree, so that a periodic sign is noticed."""
    generator = randomness.generator("divergence")
    heads = [generator.randrange(2**20, 2**21) for _ in range(_SAMPLES)]
    return [
        [
            Ball((head << (bits - 20)) + _SAMPLES * generator.randrange(2**16) + i)
            for i, head in enumerate(heads)
        ]
        for bits in (level, 2 * level, 4 * level)
    ]


def _pairs(places: Sequence[Sequence[Ball]]) -> list[tuple[Ball, Ball]]:
    return list(zip(places[1], places[2]))[:2]


def _common_direction(values: Sequence[Ball]) -> Ball | None:
    units = [value / abs(value) for value in values]
    return units[-1] if units and all((unit / units[-1]).real > 0.99 for unit in units) else None


def _never_falls(levels: Sequence[Sequence[Ball]]) -> bool:
    """A size x**a * log(x)**b rises by a*L + b and then by 2*a*L + b bits, so both signs can be told."""
    if not all(any(balls.is_clear_of_zero(value) for value in row) for row in levels):
        return False
    low, middle, high = (sum((abs(value) for value in row), arb(0)).log() / arb(2).log() for row in levels)
    first, second = middle - low, high - middle
    return bool(second > _PLAIN_GROWTH or (second > -_DRIFT and second - first > -_DRIFT))


def _level(expr: Expr) -> int | None:
    """An L such that 2**L and 2**-L lie far beyond the constants of the expression."""
    sizes = [balls.magnitude(balls.enclose(number, 8)) for number in _constants(expr)]
    level = _LEAST_LEVEL + 2 * max((abs(size) for size in sizes if size > -math.inf), default=0)
    return int(level) if level <= _GREATEST_LEVEL else None


def _constants(expr: Basic) -> Iterator[Expr]:
    if isinstance(expr, Expr) and expr.is_number:
        yield expr
    else:
        for part in expr.args:
            yield from _constants(part)


def _is_quick_far_out(expr: Expr, x: Expr) -> bool:
    """Arb may never return from a Fibonacci number or a Bessel function whose index has 60 digits."""

    def is_quick(call: Expr) -> bool:
        family = call.func.__module__
        if ".elementary." in family or isinstance(call, (factorial, binomial, rf, ff, Mod, Heaviside)):
            return True
        if isinstance(call, harmonic):
            return not any(order.has(x) for order in call.args[1:])
        is_asymptotic = family.endswith(("error_functions", "gamma_functions", "bessel"))
        return is_asymptotic and not any(order.has(x) for order in call.args[:-1])

    return all(is_quick(call) for call in expr.atoms(Function) if call.has(x))
