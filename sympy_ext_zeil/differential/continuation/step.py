"""One step of a continuation: a series solution at one point, summed at another.

The step from c to c + h is made in the variable s of x = c + h*s, so every series is summed at s = 1. Its
first terms are computed in balls. The later ones are cut to their midpoints, since balls would widen with
each term. What that leaves in the equation, and what the truncation leaves, is bounded by the `majorant`.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, chain, islice, pairwise, repeat
from operator import add, mul
from typing import Any

from ...algebra.backend import Ball, BallPoly, DensePoly, arb, settings
from ...chains.stepping import by_differences
from ...numerics import balls
from ...runtime import budget
from .blocks import Blocks
from .majorant import OperatorMajorant

#: Entry [k][n] is the coefficient of ``s**(exponent + n) * log(s)**k / k!``.
Layers = list[list[Any]]
#: For each n at which the equation leaves coefficients open, those of the lowest powers of log(s).
OpenTerms = Mapping[int, Sequence[Ball]]

_SHORTEST_RUN, _LONGEST_RUN = 16, 256
_SPARE_BITS = 60
_BITS_FOR_BLOCKS = 2000


class TaylorStep:
    """The equation ``Σ operator[i] f^(i) = rhs`` from an ordinary or a regular singular point.

    ``valuation`` is the multiplicity of that point as a zero of the leading coefficient.
    """

    def __init__(
        self, operator: Sequence[BallPoly], rhs: BallPoly, centre: Ball, length: Ball, valuation: int = 0
    ) -> None:
        self.order, self.length = len(operator) - 1, length

        def scaled(poly: BallPoly, i: int) -> BallPoly:
            moved = poly(BallPoly([centre, length])) * length ** (self.order - i)
            return moved.left_shift(self.order - i).right_shift(valuation)

        in_theta = [BallPoly() for _ in operator]
        for i, poly in enumerate(map(scaled, operator, range(len(operator)))):
            for k, c in enumerate(_falling(i)):
                in_theta[k] += poly * c
        self._in_theta, self._rhs = in_theta, scaled(rhs, 0)
        # Part j is what the operator makes of s**x, as the coefficient of s**(x + j).
        self._parts = [BallPoly([p[j] for p in in_theta]) for j in range(max(2, *map(len, in_theta)))]

    @cached_property
    def majorant(self) -> OperatorMajorant:
        return OperatorMajorant(self._in_theta)

    def first_terms(
        self, exponent: Ball, given: OpenTerms, logarithms: int, count: int, forced: bool
    ) -> Layers:
        """The first coefficients by Frobenius's method, with the right-hand side if ``forced``."""
        parts = self._derivatives(exponent, logarithms + 1)
        layers: Layers = [[] for _ in range(logarithms + 1)]
        for n in range(count):
            budget.checkpoint()
            known = len(given.get(n, ()))
            term = [*given.get(n, ()), *[Ball(0)] * (len(layers) - known)]
            for k in reversed(range(len(layers) - known)):
                excess = self._rhs[n] if forced and not k else Ball(0)
                for m, layer in enumerate(layers[k:]):
                    excess -= sum(part[m](n) * t for part, t in zip(parts[1:], reversed(layer)))
                excess -= sum(parts[0][m](n) * term[k + m] for m in range(known + 1, len(layers) - k))
                term[k + known] = excess / parts[0][known](n)
            for layer, c in zip(layers, term):
                layer.append(c)
        return layers

    def summed(self, exponent: Ball, given: OpenTerms, logarithms: int = 0, *, forced: bool) -> list[Ball]:
        """The first Taylor coefficients in x of a solution at the end of the step, as many as the order."""
        bound = self.majorant.bound(exponent, logarithms, max(*given, len(self._rhs) * forced, 3) + 1)
        layers = self.first_terms(exponent, given, logarithms, bound.start, forced)
        numbers = [exponent, *chain(*self._parts, *layers)]
        is_real = all(c.imag.is_zero() for c in numbers)
        moments, residual = self._moments(exponent, layers, 0), arb.pos_inf()
        if bound.factor.is_finite() and all(c.is_finite() for c in numbers):
            moments, residual = self._with_later_terms(exponent, layers, moments, is_real)
        radius = arb(0, (residual * bound.factor).upper())
        moments = [moment + Ball(radius, 0 if is_real else radius) for moment in moments]
        return [
            sum(map(mul, moments, _falling(i))) / (math.factorial(i) * self.length**i)
            for i in range(self.order)
        ]

    def _with_later_terms(
        self, exponent: Ball, layers: Layers, moments: list[Ball], is_real: bool
    ) -> tuple[list[Ball], arb]:
        """The moments of the whole approximation, and the sum of its residuals, each over its index."""
        n, span, bits = len(layers[0]), len(self._parts) - 1, settings.prec
        parts, number = self._derivatives(exponent, len(layers)), _real if is_real else Ball
        layers = [[number(c) for c in [*[Ball(0)] * span, *layer][-span:]] for layer in layers]
        largest, rounding = max(abs(moment).upper() for moment in moments), arb(0)
        is_long = bits > _BITS_FOR_BLOCKS and len(layers) == 1 and exponent.is_zero()
        blocks = Blocks.of([part[0] for part in parts], self.order) if is_long else None
        while True:
            budget.checkpoint()
            last = sum((abs(c) for layer in layers for c in layer), arb(0)).upper()
            largest, tail = max(largest, last), last * self.majorant.size(abs(exponent) + n + span + 1) / n
            if not last > largest * arb(2) ** -bits or not tail.upper() > rounding.upper():
                return moments, rounding + tail
            needed = bits + int(balls.magnitude(Ball(last / largest))) + _SPARE_BITS  # fewer for small terms
            count = blocks.length(n, needed) if blocks else min(max(n // 4, _SHORTEST_RUN), _LONGEST_RUN)
            with balls.precision(needed):
                if blocks is None:
                    radii = _extend(layers, parts, range(n, n + count), number)
                    later = self._moments(exponent, [layer[span:] for layer in layers], n)
                else:
                    window, later = blocks.advance(layers[0], n, count)
                    layers, radii = [[c.mid() for c in window]], sum(map(_radius, window), arb(0))
            rounding += radii * self.majorant.size(abs(exponent) + n + count + span + 1) / n
            moments, layers, n = list(map(add, moments, later)), [t[-span:] for t in layers], n + count

    def _derivatives(self, exponent: Ball, count: int) -> list[list[BallPoly]]:
        """Entry [j][m] multiplies the term j places back and m logarithms up, as a polynomial in n."""
        table = [[part(BallPoly([exponent - j, 1]))] for j, part in enumerate(self._parts)]
        for row in table:
            for m in range(1, count):
                row.append(row[-1].derivative() * (Ball(1) / m))
        return table

    def _moments(self, exponent: Ball, layers: Layers, first: int) -> list[Ball]:
        """The values at s = 1 of y, θy, θθy, ..., for the part y of a series from the index ``first`` on."""
        # Entry [k][i] is the sum of layer k with the weights m**i, where m counts from the first term.
        sums = [
            [poly(1) for poly in accumulate(range(1, self.order), _theta, initial=BallPoly(t))]
            for t in layers
        ]
        found = []
        for _ in range(self.order):
            found.append(sums[0][0])
            sums = [
                [row[i + 1] + (exponent + first) * row[i] + above[i] for i in range(len(row) - 1)]
                for row, above in pairwise([*sums, [Ball(0)] * self.order])
            ]
        return found


def _theta(poly: BallPoly, _: int) -> BallPoly:
    return poly.derivative().left_shift(1)


def _extend(layers: Layers, parts: Sequence[Sequence[BallPoly]], indices: range, number: Any) -> arb:
    """Append the midpoints of further terms to each layer. The result bounds the sum of their radii."""
    span, radii = len(parts) - 1, arb(0)

    def values(poly: BallPoly) -> Iterator[Any]:
        stepped = by_differences(lambda n: number(poly(n)), max(poly.degree(), 0), indices.start)
        return islice(stepped, len(indices))

    for k, layer in reversed(list(enumerate(layers))):
        excess: Iterator[Any] = repeat(number(Ball(0)))
        for m, above in enumerate(layers[k + 1 :], 1):
            for j, part in enumerate(parts):
                excess = map(add, excess, map(mul, values(part[m]), above[span - j :]))
        window, total = deque(layer, maxlen=span), number(Ball(0))
        factors = zip(*(values(part[0]) for part in parts[:0:-1]))
        for known, row, divisor in zip(excess, factors, values(-parts[0][0])):
            term = sum(map(mul, row, window), known) / divisor
            total += term
            window.append(middle := term.mid())
            layer.append(middle)
        radii += _radius(Ball(total))
    return radii


def _radius(ball: Ball) -> arb:
    return ball.real.rad() + ball.imag.rad()


def _real(ball: Ball) -> arb:
    return ball.real


def _falling(length: int) -> list[Any]:
    """The coefficients of the falling factorial, which is ``s**length (d/ds)**length`` in θ."""
    return list(math.prod((DensePoly([-i, 1]) for i in range(length)), start=DensePoly([1])).coeffs())
