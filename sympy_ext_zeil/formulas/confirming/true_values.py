"""The value of a problem without parameters, found without SymPy's algorithms."""

from __future__ import annotations

from functools import lru_cache
from typing import TypeAlias

from sympy import (
    Add,
    DiracDelta,
    Dummy,
    Expr,
    Heaviside,
    Integral,
    Product,
    S,
    SingularityFunction,
    Sum,
    floor,
    log,
    roots,
)

from ...numerics import balls, summation
from ...numerics.balls import Ball
from ...numerics.estimate import Estimate, Grounds, no_value
from ...runtime import alarms, sympy_calls
from ...terms.constants import is_defined, value_at
from . import divergence
from .divergence import Divergence

OPERATORS = (Sum, Product, Integral)
DISTRIBUTIONS = (DiracDelta, SingularityFunction)
#: The bits that the numerical methods are asked for.
_BITS = 32
#: Processor time for one value. Most take a tenth of it.
_SECONDS = 0.5
#: Up to so many terms are combined exactly.
MOST_TERMS = 200

#: An exact number, a ball, an infinite value, or nan. The ball is the whole plane if nothing is known.
TrueValue: TypeAlias = Expr | Ball | Divergence


@lru_cache(maxsize=256)
def true_value(problem: Expr) -> TrueValue:
    """The value of a sum, a product or a definite integral, or of any expression in those."""
    if not isinstance(problem, OPERATORS) or len(problem.limits) > 1:
        return number(problem)
    if not isinstance(problem, Integral) and (short := _with_few_terms(problem)) is not None:
        exact = sympy_calls.attempt(lambda: value_at(short, {}))
        return balls.unknown() if exact is None else number(exact)
    if isinstance(problem, Integral) and problem.limits[0][1] == problem.limits[0][2]:
        return S.Zero
    if not is_defined(problem.function) and not problem.function.has(*OPERATORS, S.true):
        return S.NaN
    if isinstance(problem, Integral) and problem.function.has(Sum, Product):
        written_out = sympy_calls.attempt(lambda: value_at(problem.function, {}))
        problem = problem if written_out is None else Integral(written_out, *problem.limits)
    if isinstance(problem, Integral) and problem.has(*DISTRIBUTIONS):
        sifted = sympy_calls.attempt(lambda: _sifted(problem))
        return balls.unknown() if sifted is None else number(sifted)
    return _divergence(problem) or number(problem)


def number(expr: Expr) -> Expr | Ball:
    """The expression itself if it is in closed form, and otherwise its ball."""
    if not expr.has(*OPERATORS):
        return expr
    found = _estimate(expr)
    return S.NaN if found.grounds in (Grounds.DIVERGES, Grounds.UNDEFINED) else found.ball


@lru_cache(maxsize=256)
def _estimate(expr: Expr) -> Estimate:
    alarm = alarms.Alarm(_SECONDS, alarms.processor_clock(), excuse_loading=True)
    try:
        with alarm:
            return summation.estimate(expr, _BITS, quick=True)
    except alarm.interruption:
        return no_value(Grounds.UNKNOWN, "it takes too long")


def _with_few_terms(problem: Expr) -> Expr | None:
    """With the index running over integers: the terms are those at lower, lower + 1, ... up to upper."""
    index, lower, upper = problem.limits[0]
    last = floor(upper - lower)
    if not last.is_Integer or abs(last) > MOST_TERMS:
        return None
    if lower.is_Integer:
        return problem.func(problem.function, (index, lower, lower + last))
    return problem.func(problem.function.xreplace({index: index + lower}), (index, 0, last))


def _divergence(problem: Expr) -> Divergence | None:
    x, lower, upper = problem.limits[0]
    if isinstance(problem, Integral):
        return divergence.of_integral(problem.function, x, lower, upper)
    if (upper - lower) is not S.Infinity or not all(
        end.is_Integer or end.is_infinite for end in (lower, upper)
    ):
        return None
    if isinstance(problem, Sum):
        return divergence.of_series(problem.function, x, lower, upper)
    # A product whose logarithm tends to -oo has the value 0, and is left to the numerical methods.
    found = divergence.of_series(log(problem.function), x, lower, upper)
    return found if found and found.direction is not None and found.direction.real > 0 else None


def _sifted(integral: Integral) -> Expr | None:
    """The integral with the sifting property applied to each delta function, if it is linear in them."""
    t, lower, upper = integral.limits[0]
    at_zero = S.One if integral.has(SingularityFunction) else S.Half
    integrand = integral.function.replace(
        lambda part: isinstance(part, SingularityFunction), lambda call: call.rewrite(Heaviside)
    )
    masks = {delta: Dummy() for delta in integrand.atoms(DiracDelta) if delta.has(t)}
    masked = integrand.xreplace(masks)
    regular = masked.xreplace(dict.fromkeys(masks.values(), S.Zero))
    terms = [] if regular == 0 else [Integral(regular, (t, lower, upper))]
    for delta, mask in masks.items():
        factor, argument, order = masked.diff(mask), delta.args[0], Add(*delta.args[1:])
        zeros, slope = roots(argument, t, strict=True), argument.diff(t)
        if factor.has(*masks.values()) or set(zeros.values()) != {1}:
            return None
        for _ in range(order):
            factor = -(factor / slope).diff(t)
        for zero in (zero for zero in zeros if zero.is_real):
            weight = Heaviside(upper - zero, at_zero) - Heaviside(lower - zero, at_zero)
            terms += [weight * (factor / abs(slope)).xreplace({t: zero})] if weight else []
    return Add(*terms)


def size(problem: Expr) -> Ball:
    """The size of what is added up. It is the scale on which a value counts as 0."""
    if problem.has(*OPERATORS):
        scale = _estimate(problem).scale
        return Ball(0) if scale is None else scale
    sizes = (balls.enclose(term, 8) for term in Add.make_args(problem))
    return max((ball for ball in sizes if ball.is_finite()), key=balls.magnitude, default=Ball(0))
