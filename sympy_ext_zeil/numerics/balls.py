"""Complex numbers with error bounds, for digits that are certain and for proofs that a number is not zero."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial
from operator import itemgetter
from typing import Any

from mpmath.libmp import MPZ, dps_to_prec, from_man_exp, normalize, prec_to_dps
from sympy import (
    Basic,
    CRootOf,
    Expr,
    Float,
    Function,
    I,
    Integer,
    Piecewise,
    Pow,
    Product,
    S,
    cos,
    exp,
    exp_polar,
    hyper,
    sin,
)
from sympy.concrete.expr_with_limits import AddWithLimits
from sympy.core.evalf import pure_complex
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from ..algebra.backend import Ball, BallMatrix, DensePoly, Poly, Rat, arb, settings
from ..runtime import budget, sympy_calls, threads
from .routines import CONSTANTS, Routine, hypergeometric, routine_for, unknown, whole_power

__all__ = [
    "Ball",
    "BallMatrix",
    "accurate_bits",
    "arb",
    "enclose",
    "evaluate",
    "precision",
    "rounded",
    "unknown",
]

_turn = threading.RLock()
_PATIENCE = 0.02

#: How many times `enclose` doubles the working precision, to outlast cancellation.
_DOUBLINGS = 4

BallFunction = Callable[..., Ball]


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set FLINT's working precision. There is only one, so threads take turns. Never ``yield`` inside."""
    with threads.preserving_precision():
        while not _turn.acquire(timeout=_PATIENCE):
            budget.checkpoint()
        before = settings.prec
        try:
            settings.prec = bits
            yield
        finally:
            settings.prec = before
            _turn.release()


def evalf(expr: Expr, digits: int, **options: object) -> Expr:
    """SymPy's ``evalf``, while no other thread of this package computes with floats."""
    with precision(dps_to_prec(digits)):
        return expr.evalf(digits, **options)


def function(expr: Expr, variables: Sequence[Expr] = (), *, estimates: bool = False) -> BallFunction | None:
    """An expression as a function of one ball for each variable, at the precision in force at its call.

    Its values are proved enclosures, and it is None if Arb lacks one of the functions. With ``estimates``,
    mpmath stands in for those, with an error that is measured and not proved. A Float counts as exact.
    """
    places = {variable: i for i, variable in enumerate(variables)}
    node = _compiled(expr, places, estimates)
    return None if node is None else lambda *point: node(point)


_Node = Callable[[Sequence[Ball]], Ball]


def _compiled(expr: Basic, places: Mapping[Expr, int], estimates: bool) -> _Node | None:
    if expr in places:
        return itemgetter(places[expr])
    if expr.is_Rational or expr.is_Float:
        exact = Rat(expr.p, expr.q) if expr.is_Rational else _binary(expr)
        return lambda point: Ball(exact)
    if expr in CONSTANTS:
        return lambda point: Ball(CONSTANTS[expr]())
    if isinstance(expr, Piecewise):
        return _by_cases(expr, places, estimates)
    routine: Routine | None
    if isinstance(expr, hyper):
        count = len(expr.ap)
        arguments, routine = (*expr.ap, *expr.bq, expr.argument), partial(hypergeometric, count)
    elif expr.is_Pow and expr.exp.is_Integer:
        arguments, routine = (expr.base,), partial(whole_power, int(expr.exp))
    else:
        arguments, routine = expr.args, routine_for(expr)
    if routine is None and estimates and isinstance(expr, Expr):
        is_plain = isinstance(expr, Function) and all(isinstance(part, Expr) for part in expr.args)
        if is_plain and not isinstance(expr, AppliedUndef) and not expr.has(exp_polar):
            routine = partial(_estimate, expr)
        elif expr.is_number and not isinstance(expr, AddWithLimits | Product):
            return lambda point: _by_mpmath(expr)
    if routine is None:
        return None
    parts = [part for argument in arguments if (part := _compiled(argument, places, estimates))]
    if len(parts) < len(arguments):
        return None
    if not expr.is_number:
        return lambda point: Ball(routine(*[part(point) for part in parts]))
    # A constant is computed once for each precision.
    constant = cache(lambda bits: _on_the_axis(expr, Ball(routine(*[part(()) for part in parts]))))
    if any(expr.has(variable) for variable in places if variable.is_number):
        return lambda point: Ball(routine(*[part(point) for part in parts]))
    return lambda point: constant(settings.prec)


def _on_the_axis(number: Expr, ball: Ball) -> Ball:
    """A real number that was reached through complex ones must not straddle a branch cut."""
    is_blurred = ball.is_finite() and not ball.imag.is_zero() and ball.imag.contains(0)
    return (
        Ball(ball.real)
        if is_blurred and (number.is_Add or number.is_Mul) and _is_self_conjugate(number)
        else ball
    )


def _is_self_conjugate(number: Expr) -> bool:
    """Decided only for real roots and entire functions, whose conjugate has -I in the place of I."""
    roots = all(
        power.exp.is_Integer or (power.base.is_Rational and power.base > 0) for power in number.atoms(Pow)
    )
    entire = all(isinstance(call, exp | sin | cos) for call in number.atoms(Function))
    return roots and entire and not number.atoms(CRootOf) and number.xreplace({I: -I}) == number


def _by_cases(expr: Piecewise, places: Mapping[Expr, int], estimates: bool) -> _Node | None:
    tests = list(set().union(*(test.atoms(Relational) for _, test in expr.args)))
    gaps = [gap for test in tests if (gap := _compiled(test.lhs - test.rhs, places, estimates))]
    formulas = [_compiled(formula, places, estimates) or _unknown for formula, _ in expr.args]
    if len(gaps) < len(tests):
        return None

    def value(point: Sequence[Ball]) -> Ball:
        verdicts = {test: relation_holds(test.rel_op, gap(point)) for test, gap in zip(tests, gaps)}
        known = {test: S(verdict) for test, verdict in verdicts.items() if verdict is not None}
        for formula, (_, test) in zip(formulas, expr.args):
            if (verdict := test.xreplace(known)) is not S.false:
                return formula(point) if verdict is S.true else unknown()
        return unknown()

    return value


def _unknown(point: Sequence[Ball]) -> Ball:
    return unknown()


def relation_holds(operator: str, gap: Ball) -> bool | None:
    """Whether ``gap < 0``, ``gap == 0`` and so on holds throughout the ball, or nowhere in it. Else None."""
    if operator in ("==", "!="):
        is_zero = True if gap.is_zero() else False if gap.is_finite() and not gap.contains(0) else None
        return None if is_zero is None else is_zero == (operator == "==")
    if not (gap.is_finite() and gap.imag.is_zero()):
        return None
    rise = gap.real if operator[0] == ">" else -gap.real
    if operator.endswith("="):
        return True if rise >= 0 else False if rise < 0 else None
    return True if rise > 0 else False if rise <= 0 else None


def by_arb(expr: Expr, known: Mapping[Expr, Ball]) -> Ball | None:
    """A proved enclosure at the working precision, or None if Arb lacks one of the functions."""
    compiled = function(expr, list(known))
    return None if compiled is None else compiled(*known.values())


def enclose(number: Expr, bits: int) -> Ball:
    """A ball around a SymPy number, with so many accurate bits if they can be had.

    A zero in disguise gives a small ball around 0, and a function of it on a branch cut a ball that covers
    both sides. The ball is the whole plane if the number is not finite, or cannot be evaluated.
    """
    if number.is_Rational:
        with precision(max(bits + 20, settings.prec)):
            return Ball(Rat(number.p, number.q))
    compiled = function(number, estimates=True)
    if compiled is None:
        return unknown()
    for doubling in range(_DOUBLINGS + 1):
        budget.checkpoint()
        with precision((bits + 20) << doubling):
            ball = compiled()
        if accurate_bits(ball) >= bits:
            break
    if ball.is_finite() or not number.args:
        return ball
    # Arb's formula for a function may have a removable singularity where SymPy's value is finite.
    with precision(bits + 20):
        return _without_routines(number)


def _without_routines(number: Expr) -> Ball:
    """With mpmath for each function at whose finite arguments Arb has no value."""
    if (ball := by_arb(number, {})) is not None and ball.is_finite():
        return ball
    if not number.args or not all(isinstance(part, Expr) for part in number.args):
        return _by_mpmath(number) if isinstance(number, hyper) else unknown()
    parts = [_without_routines(part) for part in number.args]
    if not isinstance(number, Function):
        routine = routine_for(number)
        return unknown() if routine is None else Ball(routine(*parts))
    return _estimate(number, *parts)


def _estimate(call: Expr, *arguments: Ball) -> Ball:
    """By mpmath, at two opposite corners of the arguments' balls. So a jump between them is not missed."""
    if not all(argument.is_finite() for argument in arguments):
        return unknown()
    values = []
    for side in (1, -1):
        corner = [
            part if part.is_Rational else _corner(ball, side) for part, ball in zip(call.args, arguments)
        ]
        value = sympy_calls.attempt(partial(call.func, *corner))
        values.append(unknown() if value is None else _by_mpmath(value))
    return widened(values[0], 2 * (values[0] - values[1]))


def _corner(ball: Ball, side: int) -> Expr:
    def end(part: arb) -> Expr:
        if part.is_exact() and (whole := part.unique_fmpz()) is not None:
            return Integer(int(whole))
        mantissa, exponent = map(int, (part.upper() if side > 0 else part.lower()).man_exp())
        return Float(from_man_exp(mantissa, exponent), precision=settings.prec + 20)

    return end(ball.real) + I * end(ball.imag)


def _by_mpmath(number: Expr) -> Ball:
    # SymPy does not track the error through every function, so a second evaluation measures it.
    bits = settings.prec
    rough, fine = (_point(number, prec_to_dps(bits) + extra) for extra in (5, 20))
    return widened(fine, 2 * (rough - fine) + fine * arb(2) ** -bits)


def _point(number: Expr, digits: int) -> Ball:
    value = sympy_calls.attempt(lambda: number.evalf(digits, strict=True, maxn=4 * digits))
    parts = None if value is None else pure_complex(value, or_real=True)
    if parts is None or not all(part.is_Float or part is S.Zero for part in parts):
        return unknown()
    return Ball(*(_binary(Float(part, digits)) for part in parts))


def _binary(number: Float) -> arb:
    sign, mantissa, exponent, length = number._mpf_
    with precision(max(int(length), 2)):
        return arb((int(-mantissa if sign else mantissa), int(exponent)))


def evaluate(poly: Poly, point: Sequence[Ball]) -> Ball:
    total = Ball(0)
    for monomial, coefficient in poly.terms():
        term = Ball(coefficient)
        for value, exponent in zip(point, monomial):
            if exponent:
                term *= value**exponent
        total += term
    return total


def roots(poly: DensePoly) -> list[Ball]:
    """Disjoint balls around the distinct complex roots, at the working precision."""
    found: Any = poly.complex_roots()
    return [Ball(root) for root, _ in found]


def widened(ball: Ball, error: Any) -> Ball:
    """The ball with the absolute value of ``error`` added to its radius. A real ball stays real."""
    margin = arb(0, abs(Ball(error)).upper())
    return ball + Ball(margin, 0 if ball.imag.is_zero() and Ball(error).imag.is_zero() else margin)


def magnitude(ball: Ball) -> float:
    """An upper bound for the binary logarithm of the absolute value."""
    if not ball.is_finite():
        return math.inf
    mantissa, exponent = abs(ball).upper().man_exp()
    return int(exponent) + math.log2(int(mantissa)) if mantissa else -math.inf


def accurate_bits(ball: Ball) -> int:
    """How many leading bits are certain, relative to the absolute value."""
    return int(ball.rel_accuracy_bits()) if ball.is_finite() else 0


def is_clear_of_zero(ball: Ball, bits: int = 20) -> bool:
    """By a margin of so many bits. An exact 0, as 1 + I**2 gives, is accurate to any number of them."""
    return not ball.is_zero() and accurate_bits(ball) > bits


def rounded(ball: Ball, digits: int) -> Expr:
    """The centre in SymPy's floats. A real or imaginary part that may be zero is dropped."""
    real, imaginary = (
        S.Zero if part.contains(0) else Float(from_man_exp(*map(int, part.mid().man_exp())), digits)
        for part in (ball.real, ball.imag)
    )
    return real + imaginary * I


def to_float(part: arb, bits: int, guard: int) -> Expr | None:
    """A real ball as a float of so many bits, or None unless ``guard`` more are certain. For long tables."""
    if part.rel_accuracy_bits() < bits + guard or not part.is_finite():
        return None
    mantissa, exponent = map(int, part.mid().man_exp())
    if not mantissa:
        return S.Zero
    # Float's own constructor would take longer than all the arithmetic of a point.
    number = Expr.__new__(Float)
    number._mpf_ = normalize(
        int(mantissa < 0), MPZ(abs(mantissa)), exponent, mantissa.bit_length(), bits, "n"
    )
    number._prec = bits
    return number
