"""Multiple integrals, by several product rules of which two must agree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, pairwise

from sympy import Expr, Integral, Rational, Symbol, oo

from ...algebra.backend import settings
from ...runtime.randomness import generator
from .. import balls
from ..balls import Ball, BallFunction, arb, unknown
from ..comparison import sign
from .analytic import branch_cuts
from .cutting import critical, refuse_poles_between, with_plain_steps
from .rules import Effort, agreed, gauss_nodes, tanh_sinh

#: How many lines through the region are searched for a pole.
_SECTIONS = 5
#: The most that one rule may spend on a double integral.
_MAX_NODES = 60_000

#: Nodes between 0 and 1, with their weights.
Nodes = list[tuple[arb, arb]]


class _Axis:
    """One variable: its limits and the kinks in between, as functions of the variables outside it."""

    def __init__(self, integrand: Expr, limit: Sequence[Expr], outer: list[Symbol]) -> None:
        t, *ends = limit
        self.infinite = [int(end.is_extended_positive or -1) if end.is_infinite else 0 for end in ends]
        self.ends = [balls.function(end, outer, estimates=True) for end in ends if not end.is_infinite]
        lines = (g for g in critical(integrand, t) if g.is_polynomial(t) and g.diff(t).is_number)
        kinks = (-g.xreplace({t: 0}) / g.diff(t) for g in lines if g.free_symbols <= {t, *outer})
        self.kinks = [kink for x in kinks if (kink := balls.function(x, outer))]

    def nodes(self, rule: Nodes, outer: Sequence[Ball]) -> Iterator[tuple[Ball, Ball]]:
        ends = [end(*outer) if end else unknown() for end in self.ends]
        if not any(self.infinite):
            a, b = ends
            shares = ((kink(*outer) - a) / (b - a) for kink in self.kinks)
            inner = sorted(x.real.mid() for x in shares if x.imag.is_zero() and 0 < x.real < 1)
            for p, q in pairwise([arb(0), *inner, arb(1)]):
                yield from (
                    (a + (b - a) * (p + (q - p) * x), (b - a) * (q - p) * w) for x, w in rule if p < q
                )
            return
        origin = ends[0] if ends else Ball(0)
        for orientation, side in zip((-1, 1), self.infinite):
            if side:
                yield from (
                    (origin + side * x / (1 - x), Ball(orientation * side * w / (1 - x) ** 2))
                    for x, w in rule
                )


def refuse_poles(integral: Integral) -> None:
    """Raise `PoleError` if the innermost range is seen to cross a pole of a meromorphic integrand.

    A change of sign in the denominator persists for nearby values of the outer variables.
    """
    (t, *ends), *outer = integral.limits
    integrand = integral.function
    if any(end.is_infinite for end in ends) or any(
        branch_cuts(integrand, x) != set() for x in integral.variables
    ):
        return
    shares = generator(integral)
    for _ in range(_SECTIONS):
        point: dict[Expr, Expr] = {}
        for x, *limits in outer[::-1]:
            a, b = (end.xreplace(point) for end in limits)
            share = Rational(shares.randrange(1, 997), 997)
            if not (a.is_finite and (b is oo or sign(b - a))):
                return
            point[x] = a + share / (1 - share) if b is oo else a + (b - a) * share
        refuse_poles_between(integrand.xreplace(point), t, *(end.xreplace(point) for end in ends))


def over_region(integral: Integral, effort: Effort) -> Ball:
    """The rules are refined until they settle, or the effort is spent."""
    integrand, variables = with_plain_steps(integral.function), integral.variables[::-1]
    function = balls.function(integrand, variables, estimates=True)
    if function is None or len(set(variables)) < len(variables):
        return unknown()
    axes = [_Axis(integrand, limit, variables[:i]) for i, limit in enumerate(integral.limits[::-1])]
    share, results = min(effort.evaluations, _MAX_NODES) * (len(axes) - 1), []
    for rules in (partial(_gauss, 1), partial(_gauss, 2), _double_exponential, partial(_gauss, 4)):
        effort.evaluations = share
        results.append(_refined(function, axes, rules, effort))
        if sum(bool(total.rad() <= effort.tolerance) for total in results) == 2:
            break
    better, worse, *_ = sorted(results, key=lambda total: total.rad())
    return agreed(better, worse.mid() if worse.is_finite() else worse, effort)


def _refined(
    function: BallFunction, axes: list[_Axis], rules: Callable[[int, int], Nodes], effort: Effort
) -> Ball:
    def iterated(rule: Nodes, outer: list[Ball]) -> Ball:
        if len(outer) == len(axes):
            return function(*outer)
        terms = [w * iterated(rule, [*outer, x]) for x, w in axes[len(outer)].nodes(rule, outer)]
        if len(outer) == len(axes) - 1:
            effort.spend(len(terms))
        if not outer:
            effort.notice(sum(map(abs, terms), arb(0)))
        return sum(terms, Ball(0))

    previous = unknown()
    for level in count():
        before = effort.evaluations
        total = iterated(rules(round(12 * 1.4**level), effort.bits), [])
        is_last = effort.evaluations < (before - effort.evaluations) * 1.4 ** len(axes)
        if is_last or not total.is_finite() or abs(total - previous) <= effort.tolerance:
            break
        previous = total
    return balls.widened(total, total - previous) if (total - previous).is_finite() else Ball(arb(0, "inf"))


def _double_exponential(size: int, bits: int) -> Nodes:
    """The nodes reach far enough for a singularity like 1/sqrt(t), at the bits that their number can give."""
    reach = (arb(2 * min(bits, size)) * arb(2).log() / arb.pi()).asinh().mid()
    half = size // 2
    return [
        (x, slope * reach / half)
        for x, slope in (tanh_sinh(reach * i / half) for i in range(-half, half + 1))
    ]


def _gauss(order: int, size: int, bits: int) -> Nodes:
    """After the change x**order/(x**order + (1 - x)**order), which weakens singularities at the ends."""
    rule = []
    for x, weight in gauss_nodes(size, settings.prec):
        total = x**order + (1 - x) ** order
        rule.append((x**order / total, order * weight * (x * (1 - x)) ** (order - 1) / total**2))
    return rule
