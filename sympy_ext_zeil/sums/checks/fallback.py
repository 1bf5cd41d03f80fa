"""SymPy's own algorithms, for the sums to which the method does not apply."""

from __future__ import annotations

import math

from sympy import Add, Dummy, Expr, Pow, S, Sum, exp, exp_polar, hyper, lowergamma, meijerg
from sympy.core.relational import Relational

from ...runtime import sympy_calls
from ...runtime.errors import NotHypergeometricError
from ...special.sequences import BESSELS
from ...terms.reading.quotients import shift_quotients
from ..statement import Statement

_SECONDS = 1.0
_SECONDS_FOR_A_PRODUCT = 0.15


def by_sympy(statement: Statement) -> Expr:
    """SymPy's answer as far as it is confirmed, and the Sum elsewhere."""
    # The tests of an answer are a fifth of the package, and most sums end in `by_name` without them.
    from ...formulas.confirming import policy
    from ...formulas.confirming.true_values import MOST_TERMS

    value = (
        _for_any_length(statement) if statement.has_fixed_length and statement.length > MOST_TERMS else None
    )
    return policy.by_sympy(statement.as_sum(), _proposal) if value is None else value


def _for_any_length(statement: Statement) -> Expr | None:
    """The value from a formula in the number of terms, which can be tested on short sums."""
    from ...formulas.confirming import policy

    count = Dummy("count", integer=True, positive=True)
    general = statement._replace(upper=statement.lower + count - 1).as_sum()
    proposal = _proposal(general)
    answer = None if proposal is None else policy.confirmed(general, proposal)
    value = None if answer is None else answer.completed(general).xreplace({count: statement.length})
    return None if value is None or value.has(Sum) else value


def _proposal(total: Expr) -> Expr | None:
    """SymPy's answer, unless it is of a form that is known to be wrong."""
    statement = Statement.of(total)
    answer = sympy_calls.doit(total, deep=False, seconds=_allowance(statement))
    if answer is None:
        return None
    answer = _with_constant_tests_decided(answer).replace(exp_polar, exp)
    # A finite sum written as a difference of two series is wrong where a parameter meets their poles.
    if not statement.is_series and any(
        answer.has(f) and not total.has(f) for f in (hyper, meijerg, lowergamma)
    ):
        return None
    # SymPy only puts oo into a telescoped sum: 1/(a + oo) is 0, but anything else with it is no value.
    raw = [power for power in answer.atoms(Pow) if power.base.is_Add and S.Infinity in power.base.args]
    vanishing = {power: Dummy() for power in raw if power.exp.is_negative}
    answer = answer.xreplace(vanishing)
    if raw and answer.has(S.Infinity, S.NegativeInfinity):
        return None
    return answer.xreplace(dict.fromkeys(vanishing.values(), S.Zero))


def _allowance(statement: Statement) -> float:
    """SymPy adds up any fixed number of terms. Otherwise its best hope is a sum that telescopes."""
    if statement.has_fixed_length:
        return math.inf
    summand, index = statement.summand, statement.index
    has_sum = any(part.has(index) and not part.is_polynomial(index) for part in summand.atoms(Add))
    # It has no method for a series over the order of a Bessel function.
    is_hopeful = statement.is_series and not any(call.args[0].has(index) for call in summand.atoms(*BESSELS))
    return _SECONDS if has_sum or is_hopeful else _SECONDS_FOR_A_PRODUCT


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
