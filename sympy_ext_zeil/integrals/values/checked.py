"""SymPy's own values of integrals, compared with quadrature at some values of the parameters."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from itertools import islice
from typing import Any

from sympy import (
    And,
    Expr,
    Integral,
    Or,
    Piecewise,
    Pow,
    S,
    Symbol,
    Tuple,
    exp_polar,
    hyper,
    lowergamma,
    meijerg,
    piecewise_fold,
    uppergamma,
)
from sympy.logic.boolalg import Boolean

from ... import borrowed
from ...recurrences.constants import is_defined
from ..ends.limits import DivergenceError
from ..parameters import holds, samples
from ..problem import REFUSALS, first_success
from .quadrature import agrees
from .value import Value, tidy

_POINTS = 4
_MAX_CALLS = 700_000


@lru_cache(maxsize=32)
def confirmed(integral: Integral, condition: Boolean, max_calls: int) -> Value | None:
    """For an integral that converges under the condition: SymPy's value, if quadrature confirms it."""
    answer = borrowed.attempt(lambda: piecewise_fold(integral.doit(deep=False)), max_calls=max_calls)
    if answer is None:
        return None
    value = Value(*answer.args[0]) if isinstance(answer, Piecewise) else Value(answer)
    if value.formula.has(Integral, hyper, meijerg, exp_polar) or not is_defined(value.formula):
        return None
    radicals = (power for power in value.formula.atoms(Pow) if power.exp.is_Rational and power.exp.q > 1)
    value = value._replace(
        formula=tidy(value.formula.xreplace({p: p.base.factor() ** p.exp for p in radicals}))
    )
    points = islice(samples(integral.free_symbols, And(condition, value.condition)), _POINTS)
    verdicts = [agrees(integral, value.formula, point) for point in points]
    return value if True in verdicts and False not in verdicts else None


def by_sympy(integral: Integral, hints: Mapping[str, Any]) -> Any:
    """SymPy's answer, where it is neither refuted by quadrature nor finite for a divergent integral."""
    answer = borrowed.attempt(lambda: integral.doit(**hints))
    if answer is None:
        return integral
    is_single = len(integral.limits) == 1 and len(integral.limits[0]) == 3
    if not (is_single and isinstance(answer, Expr)) or isinstance(answer, Integral):
        return answer
    if any(call.has(S.Infinity, S.NegativeInfinity) for call in answer.atoms(lowergamma, uppergamma)):
        return integral  # SymPy's way to miss a divergence
    if not _is_refuted(integral, answer, S.true):
        return answer
    try:
        condition = first_success(integral, lambda problem: And(*problem.validity.conditions))
    except (*REFUSALS, DivergenceError):
        return integral
    if condition is S.true or _is_refuted(integral, answer, condition):
        return integral
    return answer if hints.get("conds") == "none" else Value(answer, condition).or_else(integral)


def further_cases(integral: Integral, condition: Boolean) -> Expr:
    """What stands outside the condition of a derived value: SymPy's cases, if they are seen to reach further.

    A formula without any condition is not used, as it may be finite where the integral is not.
    """
    answer = borrowed.attempt(lambda: integral.doit(deep=False), max_calls=_MAX_CALLS)
    if not (isinstance(answer, Piecewise) and isinstance(answer.args[-1].expr, Integral)):
        return integral
    wider = Or(*(test for _, test in answer.args[:-1]))
    outside = (point for point in samples(integral.free_symbols, wider) if not holds(condition, point))
    if next(outside, None) is None or _is_refuted(integral, answer, wider):
        return integral
    return Piecewise(*answer.args[:-1], (integral, True))


def _is_refuted(integral: Integral, answer: Expr, condition: Boolean) -> bool:
    points = islice(samples(integral.free_symbols, condition), 2 * _POINTS)
    return any(_fails_at(integral, answer, point) for point in points)


def _fails_at(integral: Integral, answer: Expr, point: dict[Symbol, Expr]) -> bool:
    if (pair := borrowed.attempt(lambda: Tuple(integral, answer).xreplace(point))) is None:
        return False
    concrete, value = pair
    if value.has(Integral) or not is_defined(value) or not is_defined(concrete.function):
        return False
    try:
        first_success(concrete, lambda problem: None)
    except DivergenceError:
        return True
    except REFUSALS:
        pass
    return agrees(concrete, value, {}) is False
