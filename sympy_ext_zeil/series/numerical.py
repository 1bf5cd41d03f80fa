"""``evalf`` with the method: the digits of sums, products and integrals, each of which is right.

`numerics.summation` does most of the work. This file adds the routes that need the symbolic layers, and turns
a ball into digits, a warning or an error.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from operator import index
from typing import Any, SupportsIndex

from mpmath.libmp import dps_to_prec
from sympy import Basic, Dummy, Expr, MatrixBase, Product, S, Sum, hyper
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from ..numerics import balls
from ..numerics.balls import Ball
from ..numerics.comparison import Verdict, compare
from ..numerics.estimate import Estimate, Grounds
from ..numerics.exact import vanishes
from ..numerics.summation import Estimator, outermost
from ..numerics.terms import OPERATORS
from ..runtime import arguments, budget
from ..runtime.errors import UndecidedError, ZeilbergerError, brief
from ..runtime.evaluation import evaluating
from ..runtime.warning import warn
from ..terms.reading.masking import exact
from .numerical_routes import as_one_series, by_inner_closed_forms, by_recurrence, closed_form

_GUARD_BITS = 8
_BITS_PER_DIGIT = 3.33


@evaluating
def evalf(
    operand: Any, digits: object, method: str, options: Mapping[str, Any], limits: Mapping[str, Any]
) -> Any:
    """An expression, relation, set or matrix to so many digits. ``options`` are those of SymPy's ``evalf``.

    >>> from sympy import Sum, Symbol, binomial, oo
    >>> k = Symbol("k")
    >>> evalf(Sum(1/(k**3*binomial(2*k, k)), (k, 1, oo)), 30, "zeilberger_linsys", {}, {})
    0.522946192133335108491185183527
    """
    arguments.carries_over(method)
    count = 15 if digits is None else digits
    if isinstance(count, bool) or not isinstance(count, SupportsIndex) or index(count) < 1:
        raise ZeilbergerError(f"the number of digits must be a positive integer, not {count!r}")
    options = dict(options)
    point = options.pop("subs", None) or {}
    if not isinstance(point, Mapping):
        raise TypeError("subs must be given as a dictionary")
    point = {key: exact(arguments.expression(value, "a value in subs")) for key, value in point.items()}
    with budget.searching(limits):
        budget.require("max_terms", index(count), "the number of digits")
        evaluate = partial(_Digits(method, index(count), options).of, point=point)
        return operand.applyfunc(evaluate) if isinstance(operand, MatrixBase) else evaluate(operand)


def _is_number(expr: Basic) -> bool:
    """An indefinite integral has a free symbol, so it is none."""
    return isinstance(expr, Expr) and not (expr.free_symbols or expr.atoms(AppliedUndef) or expr.is_Matrix)


@dataclass(frozen=True)
class _Digits:
    method: str
    digits: int
    options: Mapping[str, Any]

    def of(self, expr: Any, point: Mapping[Expr, Expr]) -> Any:
        if not (isinstance(expr, Basic) and expr.has(*OPERATORS)):
            return balls.evalf(expr.subs(point) if point else expr, self.digits, **self.options)
        if isinstance(expr, Relational):
            left, right = (self.of(side, point) for side in expr.args)
            # Digits that agree decide nothing.
            is_close = _is_number(left - right) and compare(left, right) is not Verdict.DIFFERENT
            return expr.func(left, right, evaluate=not is_close)
        expr = exact(expr).subs(point)
        if _is_number(expr):
            return self._number(expr)
        return self._with_symbols(expr.xreplace({p: self._formula(p) for p in outermost(expr)}))

    def _formula(self, problem: Expr) -> Expr:
        """The closed form of a sum or an integral with symbols, such as a symbolic limit."""
        if _is_number(problem) or isinstance(problem, Product):
            return problem
        if isinstance(problem, Sum) and any(
            limit.has(S.Infinity, S.NegativeInfinity) for limit in problem.limits
        ):
            names = ", ".join(sorted(map(str, problem.free_symbols | problem.atoms(AppliedUndef))))
            raise ZeilbergerError(f"{brief(problem)} has no numerical value: it depends on {names}")
        return closed_form(problem, self.method)

    def _with_symbols(self, expr: Basic) -> Any:
        """SymPy does the rest, but must not see an open sum: it takes a symbolic limit for infinity."""
        expr = self._numbers_replaced(expr)
        hidden = {problem: Dummy() for problem in outermost(expr)}
        rest = balls.evalf(expr.xreplace(hidden), self.digits, **self.options)
        return rest.xreplace({name: problem for problem, name in hidden.items()})

    def _numbers_replaced(self, expr: Basic) -> Basic:
        if not expr.has(*OPERATORS):
            return expr
        if _is_number(expr):
            return self._number(expr)
        if isinstance(expr, OPERATORS):
            return expr
        parts = list(expr.args)
        if expr.is_Add or expr.is_Mul:  # The numbers among the terms may cancel.
            parts = [expr.func(*filter(_is_number, parts)), *(p for p in parts if not _is_number(p))]
        return expr.func(*map(self._numbers_replaced, parts))

    def _number(self, expr: Expr) -> Expr:
        bits = dps_to_prec(self.digits) + _GUARD_BITS
        routes = (partial(by_inner_closed_forms, self.method), partial(by_recurrence, self.method))
        solve: Callable[[Expr, int], Estimate] = Estimator(more_routes=routes).number
        found, source = solve(expr, bits), expr
        if found.grounds is Grounds.DIVERGES:
            raise ZeilbergerError(f"{brief(expr)} diverges: {found.reason}")
        if found.grounds is Grounds.UNDEFINED:
            raise ZeilbergerError(f"{brief(expr)} has no value: {found.reason}")
        if balls.accurate_bits(found.ball) < bits and (closed := self._closed(expr, found)) != expr:
            if closed.is_infinite or closed is S.NaN:
                raise UndecidedError(f"{brief(expr)} has no digits: its closed form is {closed}")
            if not closed.has(*OPERATORS) and vanishes(closed):
                return S.Zero
            if balls.accurate_bits((other := solve(closed, bits)).ball) > balls.accurate_bits(found.ball):
                found, source = other, closed
        if not found.has_value:
            raise UndecidedError(f"cannot evaluate {brief(expr)}, which may diverge: {found.reason}")
        # The smaller part of a complex number needs more bits of the whole.
        missing = bits - min(map(balls.accurate_bits, _parts(found.ball)), default=bits)
        if missing > 0 and balls.accurate_bits(found.ball) >= bits:
            found = max(found, solve(source, 2 * bits + missing), key=lambda f: balls.accurate_bits(f.ball))
        return self._written(expr, found)

    def _closed(self, expr: Expr, found: Estimate) -> Expr:
        """Series that cancel may have no closed forms, while the sum of their terms telescopes."""
        single = as_one_series(expr) if found.has_value else expr
        if single != expr and not (closed := closed_form(single, self.method)).has(*OPERATORS, hyper):
            return closed
        return closed_form(expr, self.method)

    def _written(self, expr: Expr, found: Estimate) -> Expr:
        """The digits that the ball makes certain."""
        if found.ball.is_zero() or (found.ball.contains(0) and self.options.get("chop")):
            return S.Zero
        if not (parts := _parts(found.ball)):
            raise UndecidedError(f"cannot tell {brief(expr)} from zero; chop=True takes it for zero")
        certain = int((min(map(balls.accurate_bits, [found.ball, *parts])) - 4) / _BITS_PER_DIGIT)
        if certain < self.digits:
            message = f"only {max(certain, 0)} of the {self.digits} digits of {brief(expr)} can be had"
            if certain < 1 or self.options.get("strict"):
                raise UndecidedError(message)
            warn(message)
        return balls.rounded(found.ball, min(certain, self.digits))


def _parts(ball: Ball) -> list[Ball]:
    """Those of the real and the imaginary part that are not 0."""
    return [Ball(part) for part in (ball.real, ball.imag) if not part.contains(0)]
