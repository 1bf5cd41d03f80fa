"""An expression with several series, once each has its value: what cancels between the values."""

from __future__ import annotations

from sympy import And, Expr, Float, Or, Piecewise, S, Sum, count_ops, factorial, gamma, hyper, polylog

from ..formulas.piecewise import for_calculus
from ..formulas.rules import FAILURES
from ..terms.constants import is_defined

_MOST_OPERATIONS = 200


def combined(whole: Expr, value: Expr) -> Expr:
    """The value of a sum or a product that has series in it, or a much shorter formula for it.

    That formula holds where all the series converge. Elsewhere the result is the whole as it was given.
    """
    if not (value.is_commutative and not value.is_Matrix and (value.is_Add or value.is_Mul)):
        return value
    if value.has(Float) or not any(series.has(S.Infinity) for series in whole.atoms(Sum)):
        return value
    conditions: list[Expr] = []
    formula = _where_convergent(value, conditions)
    if formula.has(Sum, Piecewise) or not is_defined(formula):
        return value
    try:
        shorter = _shorter(formula)
    except FAILURES:
        return value
    return value if shorter is None else for_calculus(Piecewise((shorter, _all(conditions)), (whole, True)))


def _all(conditions: list[Expr]) -> Expr:
    """A condition that implies them all. Series with one disc of convergence differ only on its circle."""
    shared = [set(Or.make_args(condition)) for condition in conditions]
    return Or(*common) if shared and (common := set.intersection(*shared)) else And(*conditions)


def _where_convergent(value: Expr, conditions: list[Expr]) -> Expr:
    """The value with the formula of each series, whose condition is added to the list."""
    if isinstance(value, Piecewise) and len(value.args) == 2 and value.args[1][0].has(Sum):
        conditions.append(value.args[0][1])
        return value.args[0][0]
    if value.is_Add or value.is_Mul or value.is_Pow:
        return value.func(*(_where_convergent(part, conditions) for part in value.args))
    return value


def _shorter(formula: Expr) -> Expr | None:
    if len(formula.atoms(hyper)) > 1:
        from ..series.hypergeometric.contiguous import without_pfq

        return without_pfq(formula)
    if (size := count_ops(formula)) > _MOST_OPERATIONS or not _may_cancel(formula):
        return None
    from ..formulas.simplifying.simplify import simplified

    shorter = simplified(formula)
    return shorter if is_defined(shorter) and 2 * count_ops(shorter) <= size else None


def _may_cancel(formula: Expr) -> bool:
    """SymPy itself cancels rational multiples, but not by functional equations or the laws of powers."""
    return formula.has(gamma, factorial, polylog) or any(
        f.is_Pow and f.exp.free_symbols for f in formula.args
    )
