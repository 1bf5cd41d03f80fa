"""A SymPy expression compiled to a function of balls, by the routine for each of its nodes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from operator import itemgetter

from sympy import (
    Basic,
    CRootOf,
    Expr,
    Function,
    I,
    Piecewise,
    Pow,
    Product,
    S,
    cos,
    exp,
    exp_polar,
    factorial,
    gamma,
    hyper,
    sin,
)
from sympy.concrete.expr_with_limits import AddWithLimits
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from ..algebra.backend import Ball, Rat, arb, settings
from .arithmetic import from_float, relation_holds
from .by_mpmath import measured_call, measured_number
from .routines import (
    CONSTANTS,
    ENDLESS,
    Routine,
    hypergeometric,
    reciprocal_gamma,
    routine_for,
    timed,
    unknown,
    whole_power,
)

BallFunction = Callable[..., Ball]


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
        exact = Rat(expr.p, expr.q) if expr.is_Rational else from_float(expr)
        return lambda point: Ball(exact)
    if expr in CONSTANTS:
        value = timed(CONSTANTS[expr])
        return lambda point: Ball(value())
    if isinstance(expr, Piecewise):
        return _by_cases(expr, places, estimates)
    arguments, routine = _operation(expr)
    if routine is None and estimates and isinstance(expr, Expr):
        is_plain = isinstance(expr, Function) and all(isinstance(part, Expr) for part in expr.args)
        if is_plain and not isinstance(expr, AppliedUndef) and not expr.has(exp_polar):
            routine = partial(measured_call, expr)
        elif expr.is_number and not isinstance(expr, AddWithLimits | Product):
            return lambda point: measured_number(expr)
    if routine is None:
        return None
    operands = (
        _endless if x is S.Infinity and expr.func in ENDLESS else _compiled(x, places, estimates)
        for x in arguments
    )
    parts = [part for part in operands if part]
    if len(parts) < len(arguments):
        return None
    if not expr.is_number:
        return lambda point: Ball(routine(*[part(point) for part in parts]))
    # A constant is computed once for each precision.
    constant = cache(lambda bits: _on_the_axis(expr, Ball(routine(*[part(()) for part in parts]))))
    if any(expr.has(variable) for variable in places if variable.is_number):
        return lambda point: Ball(routine(*[part(point) for part in parts]))
    return lambda point: constant(settings.prec)


def _operation(expr: Basic) -> tuple[Sequence[Basic], Routine | None]:
    """The operands of a node, and the routine that takes their balls."""
    if isinstance(expr, hyper):
        return (*expr.ap, *expr.bq, expr.argument), timed(partial(hypergeometric, len(expr.ap)))
    if not (expr.is_Pow and expr.exp.is_Integer):
        return expr.args, routine_for(expr)
    if expr.exp < 0 and isinstance(expr.base, gamma | factorial):
        # The reciprocal is 0 at the poles.
        shift = int(isinstance(expr.base, factorial))
        return expr.base.args, timed(partial(reciprocal_gamma, shift, -int(expr.exp)))
    return (expr.base,), partial(whole_power, int(expr.exp))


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


def _endless(point: Sequence[Ball]) -> Ball:
    return Ball(arb.pos_inf())


def _unknown(point: Sequence[Ball]) -> Ball:
    return unknown()
