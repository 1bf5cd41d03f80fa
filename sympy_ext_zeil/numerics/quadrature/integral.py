"""The value of a definite integral without free symbols, as a ball."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from sympy import DiracDelta, Expr, Float, Integral, Rational, S, SingularityFunction

from .. import balls
from ..balls import Ball, arb
from ..estimate import Estimate, Grounds, no_value
from .cubature import over_region
from .cutting import PoleError, rays
from .rays import RayIntegral
from .rules import Effort

#: The evaluations of the integrand that are allowed for each bit, in a quick and in a full attempt.
_QUICK, _FULL = 400, 3000
_GUARD = 12
#: A ball that is wider than the integrand's size by this measure is no result.
_LEAST_BITS = 8


def estimate(integral: Integral, bits: int, *, quick: bool = False) -> Estimate:
    """A ball with so many accurate bits if they can be had, with the size of the integrand as its scale.

    The path between two limits is straight. The error bound is proved where the range is finite and the
    integrand is analytic on it, up to steps at known points. Otherwise the parts near singular points and
    infinity rest on two methods that agree, as multiple integrals do. An integral across a pole diverges,
    whatever its principal value. With ``quick`` the effort is modest, and bits that cancel are not made up.
    """
    if integral.free_symbols or any(len(limit) != 3 for limit in integral.limits):
        return no_value(Grounds.UNKNOWN, "it is no definite integral without parameters")
    ends = [end for limit in integral.limits for end in limit[1:]]
    is_function = isinstance(integral.function, Expr) and not integral.has(DiracDelta, SingularityFunction)
    if not is_function or any(end.has(S.NaN, S.ComplexInfinity) for end in ends):
        return no_value(Grounds.UNKNOWN, "its integrand is no function, or a limit is undefined")
    integrand, *limits = (x.xreplace({f: Rational(f) for f in x.atoms(Float)}) for x in integral.args)
    if len(limits) > 1:
        return _repeated(partial(over_region, Integral(integrand, *limits)), bits, 2 * bits, quick, 1)
    try:
        parts = [RayIntegral(ray) for ray in rays(integrand, *limits[0], bits) if ray.integrand != 0]
    except PoleError:
        return no_value(Grounds.DIVERGES, "a pole lies on the path")
    if any(part.diverges() for part in parts):
        return no_value(Grounds.DIVERGES, "its integrand is too large near a singular point or infinity")
    if any(part.function is None for part in parts):
        return no_value(Grounds.UNKNOWN, "its integrand cannot be evaluated")
    # A narrow peak far out takes as many more bits to locate as the features are apart.
    spread = max((part.high - part.low for part in parts), default=0)
    return _repeated(partial(_over_rays, parts), bits, 2 * spread, quick, 1 if quick else 3)


def _over_rays(parts: list[RayIntegral], effort: Effort) -> Ball:
    for part in parts:
        part.sample(effort)
    total = sum((part.core(effort) for part in parts), Ball(0))
    for part in parts:
        for side in part.tails:
            total += part.tail(side, effort) if total.is_finite() else 0
    return total


def _repeated(method: Callable[[Effort], Ball], bits: int, extra: int, quick: bool, rounds: int) -> Estimate:
    """A method aims at bits relative to the integrand. Those that cancel are asked for in another round."""
    found, aim = no_value(Grounds.UNKNOWN, "the methods of quadrature do not agree"), bits + _GUARD
    for _ in range(rounds):
        effort = Effort(aim, (_QUICK if quick else _FULL) * max(bits, 50), arb(0))
        with balls.precision(aim + extra + 30):
            ball = method(effort)
            if not (ball.is_finite() and ball.rad() <= effort.scale * arb(2) ** -_LEAST_BITS):
                break
            grounds = Grounds.PROVED if effort.is_proved else Grounds.AGREED
            found = Estimate(ball, grounds)
        missing = bits - balls.accurate_bits(ball)
        if missing <= 0 or effort.evaluations <= 0:
            break
        aim += aim if ball.contains(0) else missing + _GUARD
    return found
