"""Integrals whose integrands have antiderivatives in their own space of functions."""

from __future__ import annotations

from sympy import (
    Add,
    And,
    Eq,
    Expr,
    Ne,
    Piecewise,
    S,
    Symbol,
    ordered,
)

from ...formulas.answer import Answer
from ...formulas.simplifying.simplify import simplified
from ...runtime.errors import UndecidedError
from ..parameters import at, integer_divisors, integer_roots
from ..problem import PreparedIntegral
from ..relation import primitive
from .task import IntegralTask


def by_primitive(problem: PreparedIntegral, task: IntegralTask) -> Answer:
    """The difference of its limits, with a case of its own for each integer at which that is undefined."""
    if (relation := primitive(problem)) is None:
        raise UndecidedError("the integrand has no antiderivative of its own kind")
    multiple = relation.field.expanded(relation.multiples[0])
    formula = simplified(relation.boundary / multiple)
    zeros = {factor: _zeros(factor) for factor in integer_divisors({multiple, *relation.validity.divisors})}
    condition = And(*relation.validity.conditions, *(Ne(f, 0) for f, found in zeros.items() if found is None))
    points = [point for found in zeros.values() for point in found or ()]
    cases = []
    for point in points:
        equal = And(*(Eq(symbol, value) for symbol, value in point.items()))
        is_covered = any(len(other) < len(point) and _implies(point, other) for other in points)
        if equal is S.false or is_covered or condition.xreplace(point) is S.false:
            continue
        special = task.find(at(task.integral, point), condition.xreplace(point))
        if special.formula != formula.xreplace(point):
            cases += Answer.of(special.completed(task.integral), equal).cases()
    return Answer.of(Piecewise(*cases, (formula, True)), condition)


def _implies(point: dict[Symbol, Expr], other: dict[Symbol, Expr]) -> bool:
    return all((symbol - value).xreplace(point) == 0 for symbol, value in other.items())


def _zeros(factor: Expr) -> list[dict[Symbol, Expr]] | None:
    """Substitutions that cover the integer zeros of an irreducible polynomial, if it is simple enough."""
    symbols = list(ordered(factor.free_symbols))
    if (roots := integer_roots(factor, symbols[0])) is not None:
        return [{symbols[0]: S(root)} for root in roots]
    powers = [term.as_coeff_Mul()[1].as_base_exp() for term in Add.make_args(factor)]
    is_monomials = all(base.is_Symbol and exponent.is_Integer for base, exponent in powers)
    if is_monomials and all(term.is_nonnegative for term in Add.make_args(factor)):
        return [dict.fromkeys(symbols, S.Zero)]
    slopes = {symbol: slope for symbol in symbols if (slope := factor.diff(symbol)).is_Integer and slope}
    if slopes:
        symbol = min(slopes, key=lambda s: abs(slopes[s]))
        return [{symbol: (symbol - factor / slopes[symbol]).expand()}]
    return None
