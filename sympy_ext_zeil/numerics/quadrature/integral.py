"""The value of a definite integral without free symbols, as a ball."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from sympy import (
    Add,
    DiracDelta,
    Dummy,
    Expr,
    Float,
    Function,
    Integral,
    Mul,
    Rational,
    S,
    SingularityFunction,
    oo,
)

from ...runtime import sympy_calls
from .. import balls
from ..balls import Ball, arb
from ..comparison import sign
from ..estimate import Estimate, Grounds, no_value
from .cubature import over_region, refuse_poles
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
    if (exact := _exact(integral)) is None:
        return no_value(Grounds.UNKNOWN, "it is no definite integral of a function without parameters")
    try:
        parts = _rays(exact, bits)
    except PoleError:
        return no_value(Grounds.DIVERGES, "a pole lies in its range")
    if len(exact.limits) > 1:
        return _repeated(partial(over_region, exact), bits, 2 * bits, quick, 1)
    if any(part.diverges() for part in parts):
        return no_value(Grounds.DIVERGES, "its integrand is too large near a singular point or infinity")
    if any(part.function is None for part in parts):
        return no_value(Grounds.UNKNOWN, "its integrand cannot be evaluated")
    # To locate a narrow peak takes as many more bits as the features are apart, or the numbers long.
    spread = max((part.high - part.low for part in parts), default=0)
    spread += max(
        (x.p.bit_length() for call in exact.function.atoms(Function) for x in call.atoms(Rational)), default=0
    )
    return _repeated(partial(_over_rays, parts), bits, 2 * spread, quick, 1 if quick else 3)


def divergence(integral: Integral) -> Expr | None:
    """oo or -oo if the integral is proved to diverge in that direction, and nan if in both. Else None."""
    if (exact := _exact(integral)) is None:
        return None
    try:
        parts = _rays(exact, _LEAST_BITS)
        if not any(part.diverges() for part in parts):
            return None
        limits = [limit for part in parts for limit in part.limits_of_tails()]
        found = None if None in limits else Add(*limits)
    except PoleError as pole:
        found = S.NaN if pole.changes_sign else None
    return _plain_infinity(exact) if found is None else found


def _plain_infinity(integral: Integral) -> Expr | None:
    """The value of a divergent integral, if assumptions show that its integrand keeps one sign."""
    integrand = integral.function
    for t, *ends in integral.limits:
        is_positive = all(end.is_extended_nonnegative for end in ends)
        if not (side := sign(S(1) if ends[1] is oo or ends[0] is -oo else ends[1] - ends[0])):
            return None
        if not all(end.is_extended_real for end in ends):
            return None
        integrand = side * integrand.xreplace({t: Dummy(positive=True) if is_positive else Dummy(real=True)})
    factored = (
        sympy_calls.attempt(integrand.factor, seconds=0.2) if integrand.is_rational_function() else None
    )
    product = Mul(*(integrand if factored is None else factored).as_numer_denom())
    return oo if product.is_nonnegative else -oo if product.is_nonpositive else None


def _exact(integral: Integral) -> Integral | None:
    """The integral with fractions for its Floats, or None if it is nothing to evaluate numerically."""
    if integral.free_symbols or any(len(limit) != 3 for limit in integral.limits):
        return None
    if integral.function.is_Poly or integral.has(DiracDelta, SingularityFunction, S.NaN, S.ComplexInfinity):
        return None
    exact = integral.xreplace({number: Rational(number) for number in integral.atoms(Float)})
    return exact if isinstance(exact, Integral) and exact.function.is_commutative else None


def _rays(integral: Integral, bits: int) -> list[RayIntegral]:
    """The rays of a single integral. A multiple one has none, and is only searched for poles."""
    if len(integral.limits) > 1:
        refuse_poles(integral)
        return []
    t, lower, upper = integral.limits[0]
    return [RayIntegral(ray) for ray in rays(integral.function, t, lower, upper, bits) if ray.integrand != 0]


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
            found = Estimate(ball, grounds, scale=Ball(effort.scale.max(abs(ball).lower())))
        missing = bits - balls.accurate_bits(ball)
        if missing <= 0 or effort.evaluations <= 0:
            break
        aim += aim if ball.contains(0) else missing + _GUARD
    return found
