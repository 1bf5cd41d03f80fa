"""The few exact questions that balls cannot settle: whether a number is 0, and where its floor lies."""

from __future__ import annotations

from functools import lru_cache

from sympy import Add, Expr, I, Integer, S, factorint, log, pi

from ..runtime import sympy_calls
from . import balls

_TRIAL_DIVISORS = 1000
_PLAIN_BITS = 128
_SECONDS_TO_SIMPLIFY = 0.5


@lru_cache(maxsize=1024)
def logarithm(number: Expr) -> Expr:
    """The principal logarithm, split over positive factors and small primes, so that equal ones cancel."""
    if number.is_Rational and number:
        powers = [
            sign * exponent * log(prime)
            for part, sign in ((abs(number.p), 1), (number.q, -1))
            for prime, exponent in factorint(part, _TRIAL_DIVISORS, use_rho=False, use_pm1=False).items()
        ]
        return Add(*powers, I * pi if number.p < 0 else 0)
    if number.is_Mul and (positive := [factor for factor in number.args if factor.is_positive]):
        others = number.func(*(factor for factor in number.args if factor not in positive))
        return Add(*map(logarithm, positive), logarithm(others))
    if number.is_Pow and number.base.is_positive and number.exp.is_real:
        return (number.exp * logarithm(number.base)).expand()
    return log(number)


def normal(number: Expr) -> Expr:
    """The number multiplied out, with its logarithms split."""
    if number.is_Atom:
        return number
    split = number.xreplace({call: logarithm(call.args[0]) for call in number.atoms(log)})
    return split.expand(log=False, power_exp=False, power_base=False)


def vanishes(number: Expr) -> bool:
    """Whether the number is shown to be 0. A ball must not contradict SymPy's simplification."""
    if (number := normal(number)).is_Rational:
        return number is S.Zero
    ball = balls.enclose(number, 64)
    if ball.is_zero() or not (ball.is_finite() and ball.contains(0)):
        return bool(ball.is_zero())
    return sympy_calls.simplify(number, seconds=_SECONDS_TO_SIMPLIFY) is S.Zero


def undisguised(expr: Expr) -> Expr:
    """With each constant that is shown to be an integer written as that integer."""
    if expr.is_Atom or not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function):
        return expr
    if expr.is_number:
        compiled = balls.function(expr)
        with balls.precision(_PLAIN_BITS):
            ball = compiled() if compiled else balls.unknown()
        nearest = ball.unique_fmpz() if ball.is_finite() and ball.rad() < 2**-32 else None
        if nearest is not None and vanishes(expr - int(nearest)):
            return Integer(int(nearest))
    parts = list(expr.args)
    numbers = [part for part in parts if part.is_number] if expr.is_Add or expr.is_Mul else []
    if 1 < len(numbers) < len(parts):
        parts = [expr.func(*numbers), *(part for part in parts if not part.is_number)]
    plain = [undisguised(part) if isinstance(part, Expr) else part for part in parts]
    return expr if plain == parts else expr.func(*plain)


def whole_part(number: Expr) -> int | None:
    """The floor of a real number, which may be an integer in disguise. None if it cannot be told."""
    if number.is_Rational:
        return int(number.p // number.q)
    size = balls.magnitude(balls.enclose(number, 64))
    if size > 2**20:
        return None
    bits = 64 + int(max(size, 0))
    for attempt in (bits, 32 * bits):
        ball = balls.enclose(number, attempt)
        with balls.precision(32 * attempt):
            floor, nearest = ball.real.floor().unique_fmpz(), ball.real.unique_fmpz()
        if floor is not None and ball.imag.contains(0):
            return int(floor)
        if nearest is not None and vanishes(number - int(nearest)):
            return int(nearest)
    return None
