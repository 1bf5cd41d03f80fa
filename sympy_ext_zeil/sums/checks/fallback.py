"""SymPy's own algorithms, for the sums to which the method does not apply."""

from __future__ import annotations

import logging
import math

from sympy import (
    Add,
    And,
    Dummy,
    Expr,
    Piecewise,
    Pow,
    S,
    Sum,
    degree,
    exp,
    exp_polar,
    hyper,
    lowergamma,
    meijerg,
)
from sympy.core.relational import Relational

from ...runtime import sympy_calls
from ...runtime.errors import NotHypergeometricError
from ...terms.reading.quotients import shift_quotients
from ..statement import Statement
from . import far_poles
from .guard import counterexample

logger = logging.getLogger(__name__)

_SECONDS = 1.0
_SECONDS_FOR_A_PRODUCT = 0.15


def by_sympy(statement: Statement) -> Expr:
    """SymPy's answer if it agrees with term-by-term sums, at least for natural numbers, and else the Sum."""
    answer, unevaluated = _unchecked(statement), statement.as_sum()
    if isinstance(answer, Sum):
        return unevaluated
    if _passes(statement, answer):
        return answer
    natural = statement.natural_stand_ins()
    if statement.is_series or answer.has(Sum) or not natural or any(s.is_nonpositive for s in natural):
        return unevaluated
    if not _passes(statement.at(natural), answer.xreplace(natural)):
        return unevaluated
    return Piecewise((answer, And(*(symbol >= 0 for symbol in natural))), (unevaluated, True))


def _passes(statement: Statement, answer: Expr) -> bool:
    failure = counterexample(statement, answer, far_poles.suspects(statement, answer))
    return failure is None and not far_poles.hides_a_pole(statement, answer)


def _unchecked(statement: Statement) -> Expr:
    """SymPy's answer, unless it is of a form that is known to be wrong."""
    unevaluated = statement.as_sum()
    logger.debug("%s: falling back on SymPy", statement)
    answer = sympy_calls.doit(unevaluated, deep=False, seconds=_allowance(statement))
    if answer is None:
        return unevaluated
    answer = _with_constant_tests_decided(answer).replace(exp_polar, exp)
    # A finite sum written as a difference of two series is wrong where a parameter meets their poles.
    if not statement.is_series and answer.has(hyper, meijerg, lowergamma):
        return unevaluated
    # SymPy splits a convergent series into partial fractions, even if each of those diverges.
    if statement.is_series and any(map(_has_slow_rational_terms, answer.atoms(Sum))):
        return unevaluated
    # SymPy only puts oo into a telescoped sum: 1/(a + oo) is 0, but anything else with it is no value.
    raw = [power for power in answer.atoms(Pow) if power.base.is_Add and S.Infinity in power.base.args]
    vanishing = {power: Dummy() for power in raw if power.exp.is_negative}
    answer = answer.xreplace(vanishing)
    if raw and answer.has(S.Infinity, S.NegativeInfinity):
        return unevaluated
    return answer.xreplace(dict.fromkeys(vanishing.values(), S.Zero))


def _has_slow_rational_terms(series: Sum) -> bool:
    term, index = series.function, series.variables[0]
    above, below = term.as_numer_denom()
    return bool(term.is_rational_function(index) and degree(above, index) - degree(below, index) >= -1)


def _allowance(statement: Statement) -> float:
    """SymPy adds up any fixed number of terms. Otherwise its best hope is a sum that telescopes."""
    if statement.has_fixed_length:
        return math.inf
    summand, index = statement.summand, statement.index
    has_sum = any(part.has(index) and not part.is_polynomial(index) for part in summand.atoms(Add))
    return _SECONDS if has_sum or statement.is_series else _SECONDS_FOR_A_PRODUCT


def _with_constant_tests_decided(answer: Expr) -> Expr:
    """SymPy asks for (m + 1)/m - 1/m > 0, which says nothing and cannot be evaluated at m = 0."""
    sides = {test: test.lhs - test.rhs for test in answer.atoms(Relational)}
    gaps = {test: gap.cancel() for test, gap in sides.items() if gap.is_rational_function()}
    return answer.xreplace({test: test.func(gap, 0) for test, gap in gaps.items() if gap.is_Rational})


def by_name(statement: Statement) -> Expr:
    """For a sum without a closed form: SymPy's answer if it may be a function with a name, or else the Sum.

    Those are the polygamma and Lerch functions, whose terms have no factorial.
    On all others SymPy spends seconds, only to write the sum as a series.
    """
    try:
        _, in_k, _ = shift_quotients(statement.summand, Dummy("n"), statement.index)
    except NotHypergeometricError:
        is_promising = statement.summand.free_symbols.isdisjoint(statement.limit_symbols)
    else:
        is_promising = in_k.telescopes(0)
    answer = by_sympy(statement.forwards()) if is_promising else statement.as_sum()
    return statement.as_sum() if answer.has(Sum) else answer
