"""Where a term or an integrand is singular. Random points would miss these places."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

from sympy import Abs, Dummy, Expr, Integer, Mul, Poly, Pow, Rational, ordered
from sympy.functions import (
    acoth,
    atanh,
    beta,
    cos,
    cosh,
    cot,
    coth,
    csc,
    csch,
    factorial,
    gamma,
    harmonic,
    log,
    sec,
    sech,
    sin,
    sinh,
    tan,
    tanh,
)

from ...numerics import balls
from ...numerics.balls import Ball, BallFunction, arb
from ...numerics.comparison import BITS
from ...numerics.sampling import Point
from ...runtime import budget, sympy_calls
from ...special.lookup import functions_with
from ...terms.constants import is_defined, value_at

_MOST_ZEROS = 3
_FURTHEST_SCANNED = 100
#: A scan ends at numbers of this size, since 2**2**k soon fills the memory.
_MOST_BITS = 2000
_DENOMINATORS = {tan: cos, sec: cos, cot: sin, csc: sin, tanh: cosh, sech: cosh, coth: sinh, csch: sinh}
_BISECTIONS, _MOST_CELLS, _MOST_STARTS, _NEWTON_STEPS = 10, 400, 8, 16


def divisors(expr: Expr) -> list[Expr]:
    """The factors that make a part of the expression infinite by being 0."""
    found = {power.base for power in expr.atoms(Pow) if not power.exp.is_nonnegative}
    found |= {call.args[0] for call in expr.atoms(log, gamma)}
    found |= {call.args[0] + 1 for call in expr.atoms(factorial, harmonic)}
    found |= {_DENOMINATORS[call.func](call.args[0]) for call in expr.atoms(*_DENOMINATORS)}
    return list(ordered({factor for part in found for factor in _factors(part.as_numer_denom()[0])}))


def _factors(product: Expr) -> Iterator[Expr]:
    for factor in Mul.make_args(product):
        if factor.is_Pow or isinstance(factor, Abs):
            yield from _factors(factor.args[0])
        elif not factor.is_number:
            yield factor


def may_be_infinite(value: Expr) -> bool:
    """Whether a number is undefined, or divides by what may be a zero in disguise."""
    bases = (power.base for power in value.atoms(Pow) if power.exp.is_negative)
    suspects = (*bases, *(call.args[0] for call in value.atoms(log)))
    enclosures = (balls.enclose(number, BITS) for number in suspects if number.is_number)
    return not is_defined(value) or any(ball.is_finite() and ball.contains(0) for ball in enclosures)


def integer_zeros(expr: Expr, integers: Sequence[Expr], others: Sequence[Point]) -> Iterator[Point]:
    """Zeros of the polynomial divisors in each of the integers, with the rest as at one of ``others``."""
    for divisor in divisors(expr):
        symbols = [symbol for symbol in integers if divisor.has(symbol)]
        if divisor.free_symbols != set(symbols) or not divisor.is_polynomial(*symbols):
            continue
        for unknown in symbols:
            rests = dict.fromkeys(tuple((s, point[s]) for s in symbols if s != unknown) for point in others)
            zeros = (
                rest | {unknown: root}
                for rest in map(dict, rests)
                for root in _integer_roots(Poly(divisor.xreplace(rest), unknown))
            )
            yield from itertools.islice(zeros, 2 * _MOST_ZEROS)


def _integer_roots(poly: Poly) -> list[Expr]:
    return [root for root in poly.ground_roots() if root.is_Integer] if _is_over_q(poly) else []


def _is_over_q(poly: Poly | None) -> bool:
    return poly is not None and (poly.domain.is_ZZ or poly.domain.is_QQ)


def transcendental_poles(term: Expr, index: Expr) -> Iterator[Point]:
    """Integer poles of functions, and of divisors that are no polynomials over Q, in the index alone."""
    parts = [d for d in divisors(term) if d.free_symbols == {index} and not _is_over_q(d.as_poly(index))]
    singular = term.atoms(atanh, acoth, beta, *functions_with("poles"))
    calls = [call for call in ordered(singular) if call.free_symbols == {index}]
    for divisor in parts:
        yield from ({index: root} for root in _inverse_images_of_zero(divisor, index))
    for step, part in itertools.product((1, -1), [*(1 / divisor for divisor in parts), *calls]):
        yield from ({index: pole} for pole in itertools.islice(_scanned(part, index, step), _MOST_ZEROS))


def _inverse_images_of_zero(divisor: Expr, index: Expr) -> list[Expr]:
    unknown = Dummy(real=True)
    zeros = sympy_calls.zeros_by_inversion(divisor.xreplace({index: unknown}), unknown)
    roots = (balls.enclose(zero, BITS) for zero in zeros)
    return [Integer(int(whole)) for root in roots if (whole := root.unique_fmpz()) is not None]


def _scanned(part: Expr, index: Expr, step: int) -> Iterator[Expr]:
    function = balls.function(part, [index])
    for place in range(0, step * (_FURTHEST_SCANNED + 1), step):
        budget.checkpoint()
        with balls.precision(BITS):
            ball = balls.unknown() if function is None else function(Ball(place))
        if ball.is_finite():
            if abs(balls.magnitude(ball)) > _MOST_BITS and not ball.is_zero():
                return
        elif may_be_infinite(value := value_at(part, {index: place})):
            yield Integer(place)
        elif any(max(abs(r.p), r.q).bit_length() > _MOST_BITS for r in value.atoms(Rational)):
            return


def real_zeros(divisor: Expr, u: Expr, first: float, last: float, level: int) -> list[Ball]:
    """Approximations to some zeros between two ends, good to a part of the working precision.

    Bisection in ball arithmetic discards the cells without a zero. From the others, Schröder's variant of
    Newton's method converges quadratically at a zero of any multiplicity. An infinite range ends at 2**level.
    """
    derivatives = [f for order in range(3) if (f := balls.function(divisor.diff(u, order), [u]))]
    if len(derivatives) < 3:
        return []
    with balls.precision(BITS):
        starts = list(itertools.islice(_suspect_cells(derivatives[0], first, last, level), _MOST_STARTS))
    near, zeros = arb(2) ** (-4 * level - 8), list[Ball]()
    for start in starts:
        zero = _refined(derivatives, start, near)
        is_new = zero is not None and all(abs(zero - other) > near for other in zeros)
        if zero is not None and is_new and zero.real - near > first and zero.real + near < last:
            zeros.append(zero)
    return zeros


def _suspect_cells(function: BallFunction, first: float, last: float, level: int) -> Iterator[Ball]:
    cells = [(arb(0.5), arb(0.5))]
    if math.isinf(last):
        cells += [(3 * arb(2) ** (i - 1), arb(2) ** (i - 1)) for i in range(level)]
    if math.isinf(first):
        cells = [(sign * centre, radius) for centre, radius in cells for sign in (1, -1)]
    stack = [(centre, radius, 0) for centre, radius in reversed(cells)]
    for _ in range(len(cells) + _MOST_CELLS):
        if not stack:
            return
        centre, radius, depth = stack.pop()
        if not function(balls.widened(Ball(centre), radius)).contains(0):
            continue
        if depth == _BISECTIONS:
            yield Ball(centre)
        else:
            stack += [(centre + side * radius / 2, radius / 2, depth + 1) for side in (1, -1)]


def _refined(derivatives: Sequence[BallFunction], x: Ball, near: arb) -> Ball | None:
    for _ in range(_NEWTON_STEPS):
        value, slope, curvature = (derivative(x) for derivative in derivatives)
        if value.is_finite() and value.contains(0):
            return x
        step = value * slope / (slope**2 - value * curvature)
        if not step.is_finite():
            return None
        x = Ball((x - step).real.mid())
        if abs(step) < near:
            return x
    return None
