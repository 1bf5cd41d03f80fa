"""Matrices and other factors that do not commute, which go before the sum where they are constant."""

from __future__ import annotations

from sympy import Add, Expr, MatAdd, MatMul, Mul, S, Sum, sift

from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED
from ..rule import Attempt, Rule
from ..statement import Statement


def _is_scalar(term: Expr) -> bool:
    return bool(term.is_commutative and not term.is_Matrix)


def _innermost(statement: Statement) -> Expr:
    return statement.summand.function if statement.is_nested else statement.summand


def _by_linearity(statement: Statement, attempt: Attempt) -> Answer | None:
    limits = statement.as_sum().limits
    weights: dict[Expr, Expr] = {}
    for weight, constant in _terms(_innermost(statement)):
        weights[constant] = weights.get(constant, S.Zero) + weight
    if any(constant.has(*(index for index, *_ in limits)) for constant in weights):
        return None
    values = {constant: attempt.evaluate(Statement.of(Sum(w, *limits))) for constant, w in weights.items()}
    if all(isinstance(value, Sum) for value in values.values()):
        return Answer.of(UNEVALUATED)
    # Two divergent series may have a convergent sum.
    if (
        statement.is_series
        and len(values) > 1
        and any(value.has(Sum, S.Infinity) for value in values.values())
    ):
        return Answer.of(UNEVALUATED)
    if not _innermost(statement).is_Matrix:
        return Answer.of(Add(*(value * constant for constant, value in values.items())))
    # The operators of matrices would call `doit` on a Sum in a branch.
    first, *others = (
        MatMul(value, *constant.args if constant.is_MatMul else [constant])
        for constant, value in values.items()
    )
    return Answer.of(MatAdd(first, *others) if others else first)


def _terms(expr: Expr) -> list[tuple[Expr, Expr]]:
    """Pairs of a scalar and a factor that does not commute."""
    if _is_scalar(expr):
        return [(expr, S.One)]
    if isinstance(expr, Add | MatAdd):
        return [term for part in expr.args for term in _terms(part)]
    if not isinstance(expr, Mul | MatMul):
        return [(S.One, expr)]
    scalars, others = sift(expr.args, _is_scalar, binary=True)
    terms = [(Mul(*scalars), S.One)]
    for factor in others:
        terms = [(a * b, left * right) for a, left in terms for b, right in _terms(factor)]
    return terms


CONSTANT_MATRICES = Rule(
    "take the constant factors that do not commute out of the sum",
    lambda statement: not _is_scalar(_innermost(statement)),
    _by_linearity,
)
