"""The three occasions on which SymPy is asked for an integral. `formulas.confirming` judges its answers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

from sympy import And, Basic, Expr, Integral, Piecewise, Pow, count_ops, exp_polar, hyper, meijerg
from sympy.integrals.risch import NonElementaryIntegral

from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED, rows
from ...formulas.confirming import policy
from ...formulas.confirming.verdicts import has_finite_value
from ...formulas.rules import FAILURES
from ...formulas.simplifying.simplify import simplified
from ...numerics.sampling import Point
from ...runtime import alarms, sympy_calls
from ...terms.constants import is_defined
from ..ends.limits import DivergenceError
from ..problem import first_success
from .gaps import is_number_at

_UNNAMED = (hyper, meijerg, exp_polar)
_SECONDS = 0.7
_MOST_GAPS = 6
#: For asking SymPy and testing its answer, when there is a derived one already.
_SECONDS_TO_IMPROVE = 2.5


@lru_cache(maxsize=32)
def confirmed(integral: Integral, condition: Basic, seconds: float) -> Answer | None:
    """For an initial value that converges under the condition: SymPy's first formula, if it is confirmed."""
    proposal = _named_proposal(integral, seconds)
    answer = None if proposal is None else policy.confirmed(integral, proposal, condition)
    if answer is None or not answer.cases():
        return None
    formula, test = answer.cases()[0]
    if formula.has(Integral, UNEVALUATED) or not is_defined(formula):
        return None
    radicals = (power for power in formula.atoms(Pow) if power.exp.is_Rational and power.exp.q > 1)
    return Answer.of(simplified(formula.xreplace({p: p.base.factor() ** p.exp for p in radicals})), test)


def _named_proposal(integral: Integral, seconds: float) -> Expr | None:
    proposal = sympy_calls.doit(integral, deep=False, seconds=seconds)
    return proposal if isinstance(proposal, Expr) and not proposal.has(*_UNNAMED) else None


def by_sympy(integral: Integral, hints: Mapping[str, Any], seconds: float) -> Any:
    """For an integral without a derived value: SymPy's, in the form that the hint ``conds`` asks for."""
    proposal = sympy_calls.doit(integral, seconds=seconds, **hints)
    if proposal is None:
        return integral
    if integral.function.is_Poly or isinstance(proposal, NonElementaryIntegral):
        return proposal  # exact algebra, and a statement that has no value to test
    is_pair = isinstance(proposal, tuple)
    whole = Piecewise(proposal, (integral, True)) if is_pair else proposal

    def ask(problem: Expr) -> Expr | None:
        return whole if problem is integral else _named_proposal(problem, _SECONDS)

    value = policy.by_sympy(integral, ask, partial(_convergence, integral))
    if value == whole or isinstance(value, Integral):
        return proposal if value == whole else value
    conds = hints.get("conds", "piecewise")
    return value if conds == "piecewise" else rows(value)[0][0] if conds == "none" else rows(value)[0]


def _convergence(integral: Integral) -> Iterator[Basic]:
    """The condition under which the integrand is known to be integrable, if there is one."""
    try:
        yield first_success(integral, lambda problem: And(*problem.validity.conditions))
    except (*FAILURES, DivergenceError):
        return


def better_of_two(integral: Integral, value: Answer, gaps: Sequence[Point], is_long: bool) -> Expr:
    """A derived value, with SymPy's before it where that fills one of its gaps or is much shorter."""
    alarm = alarms.Alarm(_SECONDS_TO_IMPROVE, alarms.processor_clock(), excuse_loading=True)
    try:
        with alarm:
            return _improved(integral, value, gaps, is_long)
    except alarm.interruption:
        return value.completed(integral)


def _improved(integral: Integral, value: Answer, gaps: Sequence[Point], is_long: bool) -> Expr:
    own = value.completed(integral)
    if not is_long and not any(has_finite_value(integral, point) for point in gaps[:_MOST_GAPS]):
        return own
    proposal = _named_proposal(integral, _SECONDS)
    if proposal is None or isinstance(proposal, Integral):
        return own
    if any(is_number_at(proposal, point) for point in gaps):
        answer = policy.confirmed(integral, proposal)
        if answer is not None and any(is_number_at(answer.exact, point) for point in gaps):
            return Piecewise(*answer.cases(), *rows(own)).xreplace({UNEVALUATED: own})
    if not proposal.has(Piecewise) and 3 * count_ops(proposal) < 2 * count_ops(value.formula):
        answer = policy.confirmed(integral, proposal, value.condition)
        if answer is not None and answer.exact == proposal:
            return answer.given(value.condition).completed(integral)
    return own
