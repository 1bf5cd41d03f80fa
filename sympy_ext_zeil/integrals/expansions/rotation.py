"""A polynomial times a rational function of sines and cosines, or times the logarithm of one.

By Cauchy's theorem the range is replaced by two rays that rise from its ends. Along those the integrand is a
rational function of exponentials, which `geometric` integrates. That gives Clausen's and Catalan's constants.
"""

from __future__ import annotations

from sympy import Abs, Add, Dummy, Expr, I, Mul, Poly, S, arg, ceiling, cos, exp, floor, log, pi, roots, sin

from ...formulas.answer import Answer
from ...formulas.simplifying.simplify import simplified, simplified_series
from ...runtime.errors import UndecidedError
from ..ends.limits import DivergenceError, Validity, convergence, difference
from ..reading.substitutions import Subintegral, common_rate
from .geometric import on_positive_axis
from .weights import X, terms_of

_U = Dummy("u")
_REFUSAL = "it is no polynomial times a rational function of sines and cosines"


def by_rotation(piece: Subintegral) -> Answer:
    """For a finite range and an integrand without parameters, whose poles are real and not inside it."""
    f, t, lower, upper = piece
    if f.free_symbols != {t} or (upper - lower).is_infinite:
        raise UndecidedError(_REFUSAL)
    convergence(piece)
    total = S.Zero
    for term in terms_of(f):
        polynomial = Mul(*(factor for factor in Mul.make_args(term) if factor.is_polynomial(t)))
        rest = Mul(*(factor for factor in Mul.make_args(term) if not factor.is_polynomial(t)))
        total += (_by_parts if isinstance(rest, log) else _rotated)(piece, polynomial, rest)
    value = simplified_series(total)
    if value.has(I) and not f.has(I):
        raise UndecidedError("the polylogarithms in its value have no real form")
    return Answer.of(value)


def _by_parts(piece: Subintegral, polynomial: Expr, call: Expr) -> Expr:
    """On each half of the range, or on the whole, the antiderivative vanishes at the one singular end."""
    _, t, lower, upper = piece
    (argument,), middle = call.args, (lower + upper) / 2
    singular = [end for end in (lower, upper) if not call.xreplace({t: end}).is_finite]
    if len(singular) == 2:
        halves = piece._replace(upper=middle), piece._replace(lower=middle)
        return Add(*(_by_parts(half, polynomial, call) for half in halves))
    weight = Poly(polynomial, t).integrate().as_expr()
    weight -= weight.xreplace({t: (singular or [lower])[0]})
    rest = _rotated(piece, weight, argument.diff(t) / argument)
    if not argument.xreplace({t: middle}).is_positive or argument.has(I):
        raise UndecidedError("the argument of the logarithm is not positive")
    return difference(piece._replace(integrand=weight * call), Validity()) - rest


def _rotated(piece: Subintegral, polynomial: Expr, wave: Expr) -> Expr:
    _, t, lower, upper = piece
    calls = [call for call in wave.atoms(sin, cos) if call.has(t)]
    if (rate := common_rate(set(calls), t) if calls else S.One) is None:
        raise UndecidedError(_REFUSAL)
    kernel = wave.xreplace({call: _in_powers(call, t, rate) for call in calls})
    if kernel.has(t) or not kernel.is_rational_function(_U):
        raise UndecidedError(_REFUSAL)
    top, bottom = (Poly(side, _U) for side in kernel.cancel(extension=I).as_numer_denom())
    _require_clear(bottom, rate * lower, rate * upper)
    # The constant term does not decay along the rays, and is integrated as it stands.
    constant = top.TC() / bottom.TC()
    primitive = Poly(polynomial * constant, t).integrate().as_expr()
    total = primitive.xreplace({t: upper}) - primitive.xreplace({t: lower})
    if (rest := (top.as_expr() - constant * bottom.as_expr()).expand()) == 0:
        return total
    rays = []
    for sign, end in ((I, lower), (-I, upper)):
        point = {_U: (cos(rate * end) + I * sin(rate * end)) * exp(-rate * X), t: end + I * X}
        above, below = (side.xreplace(point).expand() for side in (polynomial * rest, bottom.as_expr()))
        rays.append(sign * above / below)
    try:
        return total + simplified(on_positive_axis(rays).formula)
    except DivergenceError:
        raise UndecidedError("the terms of the integrand diverge one by one") from None


def _in_powers(call: Expr, t: Expr, rate: Expr) -> Expr:
    """A sine or a cosine in U = exp(I*rate*t)."""
    phase = call.args[0].xreplace({t: S.Zero})
    power = (cos(phase) + I * sin(phase)) * _U ** (call.args[0].diff(t) / rate)
    is_linear = not call.args[0].diff(t).has(t)
    return (
        call
        if not is_linear
        else (power + 1 / power) / 2
        if isinstance(call, cos)
        else (power - 1 / power) / (2 * I)
    )


def _require_clear(denominator: Poly, lower: Expr, upper: Expr) -> None:
    """No pole may lie above the real axis, nor on it between these two angles."""
    factors = [factor for factor, _ in denominator.factor_list()[1]]
    if any(factor.degree() > 2 for factor in factors):
        raise UndecidedError("the poles of the integrand have no short form")
    for root in (root for factor in factors for root in roots(factor)):
        first, last = ((end - arg(root)) / (2 * pi) for end in (lower, upper))
        if Abs(root) != 1 or ceiling(last) - floor(first) != 1:
            raise UndecidedError("a pole of the integrand lies in the range, or off the real axis")
