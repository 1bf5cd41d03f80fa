"""An expression with several series, once each has its value: what cancels between the values."""

from __future__ import annotations

from sympy import (
    Add,
    And,
    Eq,
    Expr,
    Float,
    Function,
    Mul,
    Not,
    Or,
    Piecewise,
    S,
    Sum,
    count_ops,
    exp,
    expand_mul,
    gamma,
    hyper,
    log,
    loggamma,
)

from ..formulas.piecewise import for_calculus
from ..formulas.rules import FAILURES
from ..special.rewriting import by_reflection
from ..terms.constants import is_defined

_FEWEST_OPERATIONS, _MOST_OPERATIONS = 8, 200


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
    if shorter is None:
        return value
    has_more_cases = any(len(cases.args) > 2 or not cases.has(Sum) for cases in value.atoms(Piecewise))
    return for_calculus(Piecewise((shorter, _all(conditions)), (value if has_more_cases else whole, True)))


def _all(conditions: list[Expr]) -> Expr:
    """A condition that implies them all. Series with one disc of convergence differ only on its circle."""
    shared = [set(Or.make_args(condition)) for condition in conditions]
    return Or(*common) if shared and (common := set.intersection(*shared)) else And(*conditions)


def _where_convergent(value: Expr, conditions: list[Expr]) -> Expr:
    """The value with the general formula of each series, whose condition is added to the list."""
    if isinstance(value, Piecewise):
        points = [test for _, test in value.args if isinstance(test, Eq)]
        general = [(formula, test) for formula, test in value.args if test not in points]
        if not general or any(is_defined(formula) and not formula.has(Sum) for formula, _ in general[1:]):
            return value
        conditions += [*map(Not, points), general[0][1]]
        return general[0][0]
    if value.is_Add or value.is_Mul or value.is_Pow or isinstance(value, exp):
        return value.func(*(_where_convergent(part, conditions) for part in value.args))
    return value


def _shorter(formula: Expr) -> Expr | None:
    if len(formula.atoms(hyper)) > 1:
        from ..series.hypergeometric.contiguous import without_pfq

        return without_pfq(formula)
    if not (_FEWEST_OPERATIONS <= (size := count_ops(formula)) <= _MOST_OPERATIONS and _may_cancel(formula)):
        return None
    from ..formulas.simplifying.simplify import simplified

    shorter = simplified(_with_plain_factors(formula))
    return shorter if is_defined(shorter) and 2 * count_ops(shorter) <= size else None


def _may_cancel(formula: Expr) -> bool:
    """SymPy itself cancels rational multiples, but not by functional equations or the laws of powers."""
    return formula.has(Function) or any(f.is_Pow and f.exp.free_symbols for f in formula.args)


def _with_plain_factors(formula: Expr) -> Expr:
    """With powers for exponentials of logarithms, and gamma(1/2 + n) in the place of gamma(1/2 - n)."""

    def power(term: Expr) -> Expr:
        calls = [factor for factor in Mul.make_args(term) if isinstance(factor, log | loggamma)]
        if len(calls) != 1:
            return exp(term)
        (x,) = calls[0].args
        if isinstance(calls[0], log):
            return x ** (term / calls[0])
        return gamma(x) ** count if (count := term / calls[0]).is_Integer else exp(term)

    halves = (call.args[0] for call in formula.atoms(gamma) if (call.args[0] - S.Half).is_integer)
    changes = {gamma(x): by_reflection(x) for x in halves if x.as_coeff_Add()[1].could_extract_minus_sign()}
    exponentials = (call for call in formula.atoms(exp) if call.has(log, loggamma))
    changes |= {call: Mul(*map(power, Add.make_args(expand_mul(call.exp)))) for call in exponentials}
    return formula.xreplace(changes)
