"""Two independent rules of quadrature, which see a function at points only, and the test of their agreement.

One is the Gauss–Legendre rule with bisection. The other is the trapezoidal rule after a double exponential
change of variable (H. Takahasi and M. Mori, Double exponential formulas for numerical integration, 1974).
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from ...algebra.backend import settings
from ...runtime import budget
from .. import balls
from ..balls import Ball, arb, unknown

RealFunction = Callable[[arb], Ball]
#: Maps the real line onto a range, and returns the point with the derivative of the map.
Change = Callable[[arb], tuple[arb, arb]]

# A function that decays as 1/s**2 needs about as many doublings of s as bits, and 1/s**1.5 twice as many.
_DOUBLINGS_PER_BIT = 3


@dataclass
class Effort:
    """The bits that are aimed at, the evaluations that remain, and what is known of the integral of |f|."""

    bits: int
    evaluations: int
    scale: arb
    is_proved: bool = True

    @property
    def tolerance(self) -> arb:
        return self.scale * arb(2) ** -self.bits

    def spend(self, count: int) -> bool:
        """Whether the work may go on."""
        budget.checkpoint()
        self.evaluations -= count
        return self.evaluations > 0

    def notice(self, part: Ball | arb) -> None:
        if part.is_finite():
            self.scale = self.scale.max(abs(part).lower())


def agreed(first: Ball, second: Ball, effort: Effort) -> Ball:
    """A ball that covers two results generously. Their difference and their own errors make its radius."""
    effort.is_proved = False
    if not (first + second).is_finite():
        return unknown()
    margin = 4 * (abs(first - second).upper() + first.rad() + second.rad()) + effort.tolerance
    is_real = first.imag.is_zero() and second.imag.is_zero()
    return first + Ball(arb(0, margin.upper()), 0 if is_real else arb(0, margin.upper()))


def over_interval(f: RealFunction, lower: arb, upper: arb, effort: Effort) -> Ball:
    """The integral over a finite range, by both rules."""

    def change(x: arb) -> tuple[arb, arb]:
        point, slope = tanh_sinh(x)
        return lower + (upper - lower) * point, (upper - lower) * slope

    return agreed(gauss(f, lower, upper, effort), trapezoid(f, change, effort, arb(1)), effort)


def over_half_line(f: RealFunction, effort: Effort) -> Ball:
    """The integral from 0 to infinity of a function that decays without oscillating, by both rules."""
    total, previous, lower = Ball(0), arb(0), arb(0)
    for doubling in range(_DOUBLINGS_PER_BIT * effort.bits):
        upper = arb(2) ** (doubling + 1)
        block = gauss(f, lower, upper, effort)
        total, size = total + block, abs(block).upper()
        if not total.is_finite() or effort.evaluations <= 0:
            break
        edge = abs(f(upper)).upper() * upper
        if edge < effort.tolerance / 16 and (edge <= size / 16 or size < previous or edge.is_zero()):
            return agreed(total, trapezoid(f, _exp_exp, effort, (upper / 2).log()), effort)
        previous, lower = size, upper
    return unknown()


@lru_cache(maxsize=32)
def gauss_nodes(count: int, bits: int) -> list[tuple[arb, arb]]:
    """The nodes and weights on the range from 0 to 1."""
    with balls.precision(bits):
        roots = (arb.legendre_p_root(count, i, weight=True) for i in range(count))
        return [((1 + x) / 2, weight / 2) for x, weight in roots]


def gauss(f: RealFunction, lower: arb, upper: arb, effort: Effort) -> Ball:
    """The panel whose halves differ most from the whole is bisected, until all differences are small."""
    nodes, tie = gauss_nodes(effort.bits // 5 + 4, settings.prec), itertools.count()

    def rule(a: arb, b: arb) -> Ball:
        terms = [weight * f(a + (b - a) * x) for x, weight in nodes]
        effort.notice(sum(map(abs, terms), arb(0)) * (b - a) / 16)
        return sum(terms, Ball(0)) * (b - a)

    def panel(a: arb, b: arb, whole: Ball) -> tuple[arb, int, arb, arb, Ball, Ball]:
        left, right = rule(a, (a + b) / 2), rule((a + b) / 2, b)
        error = abs((left + right - whole).mid()).mid() if (left + right + whole).is_finite() else arb("inf")
        return -error, next(tie), a, b, left, right

    panels = [panel(lower, upper, rule(lower, upper))]
    while effort.spend(4 * len(nodes)) and panels[0][0].is_finite() and -panels[0][0] > effort.tolerance / 4:
        _, _, a, b, left, right = heapq.heappop(panels)
        heapq.heappush(panels, panel(a, (a + b) / 2, left))
        heapq.heappush(panels, panel((a + b) / 2, b, right))
    total = sum((left + right for *_, left, right in panels), Ball(0))
    return balls.widened(total, sum(entry[0] for entry in panels))


def tanh_sinh(x: arb) -> tuple[arb, arb]:
    """Onto the range from 0 to 1."""
    rise = (arb.pi() * x.sinh()).exp()
    return rise / (1 + rise), arb.pi() * x.cosh() * rise / (1 + rise) ** 2


def _exp_exp(x: arb) -> tuple[arb, arb]:
    """Onto the positive numbers."""
    fall = (-x).exp()
    point = (x - fall).exp()
    return point, point * (1 + fall)


def trapezoid(f: RealFunction, change: Change, effort: Effort, least: arb) -> Ball:
    """The step is halved until the sum settles. The nodes reach at least from -1 to ``least``."""

    def terms(start: arb, step: arb) -> Iterator[Ball]:
        for i in itertools.count():
            point, slope = change(x := start + i * step)
            yield (term := f(point) * slope)
            is_small = abs(term) < effort.tolerance / 64
            if not (term.is_finite() and effort.spend(1)) or (is_small and abs(x) >= reach[step > 0]):
                return
            reach[step > 0] = reach[step > 0] if is_small else reach[step > 0].max(abs(x))

    # How far out a term has counted, on each side. A zero of the function nearer in must not end the sum.
    reach, step = {False: arb(1), True: least.max(1)}, arb(1) / 2
    total = step * sum(itertools.chain(terms(arb(0), step), terms(-step, -step)), Ball(0))
    while total.is_finite() and effort.evaluations > 0:
        between = sum(itertools.chain(terms(step / 2, step), terms(-step / 2, -step)), Ball(0))
        gap, total, step = (total - step * between) / 2, (total + step * between) / 2, step / 2
        if abs(gap.mid()) <= effort.tolerance + gap.rad() or effort.evaluations <= 0:
            return balls.widened(total, gap.mid())
    return unknown()


def at_points(function: balls.BallFunction, effort: Effort) -> Callable[..., Ball]:
    """The function at the centres of real balls, at a precision that is raised to outlast cancellation."""

    def value(*point: arb) -> Ball:
        centre = [Ball(x.mid()) for x in point]
        result, bits = function(*centre), settings.prec
        while balls.accurate_bits(result) < effort.bits + 4 and bits < 32 * settings.prec:
            with balls.precision(bits := 2 * bits):
                result = function(*centre)
        return result

    return value
