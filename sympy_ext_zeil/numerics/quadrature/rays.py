"""The integral along a ray: a core that holds all features of the integrand, and a tail on each side."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import combinations, pairwise
from typing import Any

from sympy import Add, Expr, Function, Pow, S, oo

from ...algebra.backend import settings
from .. import balls
from ..balls import Ball, arb, unknown
from ..comparison import sign
from . import oscillation
from .analytic import holomorphic
from .cutting import Ray, U
from .growth import asymptote, diverges
from .rules import Effort, RealFunction, at_points, gauss_nodes, over_half_line, over_interval

#: The core reaches this many octaves beyond the features, and features lie within so many of 1.
_MARGIN, _MAX_OCTAVES = 1, 2000
#: Arb misses no peak, so it takes a tail up to this multiple of its start, if few evaluations will do.
_SPARE, _FEW = 256, 1000


class RayIntegral:
    """What is known of a ray at any precision. The tail at 0 is turned into one at infinity, by U -> 1/U."""

    def __init__(self, ray: Ray) -> None:
        self.ray, self.analytic = ray, holomorphic(ray.integrand, U)
        self.function = balls.function(ray.integrand, [U], estimates=True)
        with balls.precision(64):
            self.is_regular = self.analytic is not None and self.analytic(Ball(0), True).is_finite()
        tails = {-1: ray.integrand.xreplace({U: 1 / U}) / U**2} if not self.is_regular else {}
        self.tails = tails | ({1: ray.integrand} if ray.length is oo else {})
        self.waves = {side: oscillation.waves(tail, U) for side, tail in self.tails.items()}
        octaves = _features(ray.integrand) or [0.0]
        for side, split in self.waves.items():  # a product of waves may have a stationary point far out
            octaves += [
                side * octave for phase in (split.amplitudes if split else ()) for octave in _features(phase)
            ]
        if ray.length is not oo:
            last = balls.magnitude(balls.enclose(ray.length, 30))
            octaves = [last - _MARGIN, *(octave for octave in octaves if octave < last - _MARGIN)]
        #: The core is the range between 2 to these powers, or else reaches to the end of a finite ray.
        self.low, self.high = math.floor(min(octaves)) - _MARGIN, math.ceil(max(octaves)) + _MARGIN

    def diverges(self) -> bool:
        """Whether that is proved. Waves that do not die down cannot cancel a mean, nor can those that do."""
        for side, tail in self.tails.items():
            if side < 0 and self.ray.blur != 0:
                continue
            if (split := self.waves[side]) is None:
                if diverges(tail, U) or oscillation.turns_without_end(tail, U):
                    return True
            elif oscillation.swings(split, U) or (diverges(split.mean, U) and _is_bounded(split)):
                return True
        return False

    def limits_of_tails(self) -> list[Expr | None]:
        """For each tail: oo or -oo if it diverges so, 0 if it converges, and None if neither is known."""
        limits: list[Expr | None] = []
        for side, tail in self.tails.items():
            split = self.waves[side]
            steady = tail if split is None else split.mean if _is_bounded(split) else None
            leading = None if steady is None else asymptote(steady, U)
            if leading is None or (trend := leading.trend(-1, -1)) is None:
                limits.append(S.Zero if steady == 0 else None)
            else:
                direction = sign(leading.coefficient)
                limits.append(S.Zero if trend < 0 else direction * oo if direction else None)
        return limits

    def sample(self, effort: Effort) -> None:
        """A first idea of the integral of |f|, so that no work goes into negligible parts."""
        assert self.function is not None
        for octave in range(self.low, self.high, 1 + (self.high - self.low) // 40):
            points = (arb(2) ** (octave - 1) * (1 + x) for x, _ in gauss_nodes(2, 30))
            sizes = [abs(self.function(Ball(x.mid()))).lower() * x for x in points]
            effort.notice(sizes[0].min(sizes[1]) / 2)

    def core(self, effort: Effort) -> Ball:
        lower = arb(0) if self.is_regular else arb(2) ** self.low
        upper = arb(2) ** self.high if self.ray.length is oo else _real(self.ray.length)
        if (total := self._proved(lower, upper, effort, effort.evaluations // 2)).is_finite():
            return total
        assert self.function is not None
        function = at_points(self.function, effort)
        marks = [arb(2) ** octave for octave in range(self.low + 3, self.high - 1, 3)]
        return sum(
            (over_interval(function, a, b, effort) for a, b in pairwise([lower, *marks, upper])), Ball(0)
        )

    def _proved(self, lower: arb, upper: arb, effort: Effort, allowed: int) -> Ball:
        """By Petras' algorithm, as Arb has it (F. Johansson, Numerical integration in ball arithmetic)."""
        if (analytic := self.analytic) is None or allowed <= 0:
            return unknown()

        def counted(z: Ball, must_be_analytic: bool) -> Ball:
            effort.spend(1)
            return analytic(z, must_be_analytic)

        goals = {"rel_tol": arb(2) ** -effort.bits, "abs_tol": effort.tolerance}
        total = _by_arb(
            counted, lower, upper, **goals, eval_limit=allowed, depth_limit=allowed, use_heap=True
        )
        effort.notice(total)
        return total if total.rad() < effort.scale * arb(2) ** (-effort.bits // 2) else unknown()

    def tail(self, side: int, effort: Effort) -> Ball:
        """The integral beyond the core, towards infinity (side 1) or 0 (side -1)."""
        start, split = arb(2) ** (self.high if side > 0 else -self.low), self.waves[side]
        whole = _compiled(self.tails[side], effort)
        if side < 0 and self.ray.blur != 0:
            return _up_to_infinity(_short_of(1 / _real(self.ray.blur), whole, effort), start, effort)
        if (
            side > 0
            and split is None
            and (near := self._proved(start, start * _SPARE, effort, _FEW)).is_finite()
        ):
            return near + _up_to_infinity(whole, start * _SPARE, effort)
        if split is None or all(_falls_fast(x, start, effort) for x in split.amplitudes.values()):
            return _up_to_infinity(whole, start, effort)
        if not oscillation.dies_down(split, U, start):
            return unknown()
        mean = _compiled(split.mean, effort)
        total = oscillation.filtered(split, U, start, (whole, mean), effort)
        return total if split.mean == 0 else total + _up_to_infinity(mean, start, effort)


def _by_arb(function: Callable[[Ball, bool], Ball], lower: arb, upper: arb, **options: Any) -> Ball:
    """Arb's integration, such that a timeout or an interrupt in the integrand reaches the caller.

    python-flint cannot stop Arb when its callback raises, and would report a SystemError afterwards.
    """
    raised: list[BaseException] = []

    def callback(z: Ball, must_be_analytic: bool) -> Ball:
        try:
            return Ball(0) if raised else function(z, must_be_analytic)  # zeros bring Arb to a quick end
        except BaseException as error:  # noqa: BLE001
            raised.append(error)
            return Ball(0)

    try:
        total = Ball.integral(callback, lower, upper, **options)
    except SystemError as error:  # an alarm that came between two calls of the integrand
        cause: BaseException = error
        while isinstance(cause, SystemError) and cause.__cause__:
            cause = cause.__cause__
        raise cause from None
    if raised:
        raise raised[0]
    return total


def _real(number: Expr) -> arb:
    return balls.enclose(number, settings.prec).real


def _compiled(expr: Expr, effort: Effort) -> RealFunction:
    function = balls.function(expr, [U], estimates=True)
    return at_points(function, effort) if function else lambda x: unknown()


def _short_of(limit: arb, function: RealFunction, effort: Effort) -> RealFunction:
    """The function is not known beyond the limit. It counts as 0 there, if it is negligible by then."""
    edge = (limit / 256).mid()
    beyond = Ball(0) if abs(function(edge)) * edge < effort.tolerance / 256 else unknown()
    return lambda x: function(x) if x < edge else beyond


def _up_to_infinity(function: RealFunction, start: arb, effort: Effort) -> Ball:
    """With U = start*exp(s), a power of U decays exponentially in s."""
    return over_half_line(lambda s: function(x := (start * s.mid().exp()).mid()) * x, effort)


def _falls_fast(amplitude: Expr, start: arb, effort: Effort) -> bool:
    """Whether a wave is negligible before it has had many periods."""
    function = _compiled(amplitude, effort)
    return all(abs(function(start * k)) * start * k < effort.tolerance for k in (100, 1000))


def _is_bounded(split: oscillation.Waves) -> bool:
    sizes = (asymptote(amplitude / phase.diff(U), U) for phase, amplitude in split.amplitudes.items())
    return all(size is not None and size.trend() == -1 for size in sizes)


def _features(expr: Expr) -> list[float]:
    """The binary logarithms of the U at which two terms of a sum balance, or a function's argument is 1.

    Beyond these the function is taken to have no narrow peak.
    """
    groups = [total.args for total in expr.atoms(Add)]
    groups += [(x, S.One) for call in expr.atoms(Function) for x in call.args if isinstance(x, Expr)]
    groups += [(power.exp, S.One) for power in expr.atoms(Pow)]
    # The peak of U**n*exp(-U) is at n, and exp(U) balances 2**n near n.
    octaves, degrees = [], [float(abs(p.exp)) for p in expr.atoms(Pow) if p.exp.is_Rational and p.has(U)]
    for group in (group for group in groups if any(term.has(U) for term in group)):
        terms = [term for x in group if (term := asymptote(x, U)) is not None]
        pairs = combinations(terms, 2) if len(terms) < 8 else pairwise(sorted(terms, key=lambda x: x.power))
        for first, second in pairs:
            ratio = balls.magnitude(balls.enclose(first.coefficient / second.coefficient, 30))
            power, logs = second.power - first.power, second.logs - first.logs
            if not power.is_finite:
                degrees.append(4 * abs(ratio))
            elif power != 0:
                octaves.append(ratio / float(power))
            elif logs != 0:
                octaves += [side * 2 ** min(ratio / float(logs), 20) / math.log(2) for side in (1, -1)]
    shift = math.log2(max([4.0, *degrees]) / 4)
    return [octave + side * shift for octave in octaves if abs(octave) < _MAX_OCTAVES for side in (1, -1)]
