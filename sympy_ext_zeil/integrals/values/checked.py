"""SymPy's own values of integrals, compared with quadrature at some values of the parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache, partial
from itertools import islice
from typing import Any

from sympy import (
    And,
    DiracDelta,
    Eq,
    Expr,
    I,
    Integral,
    Piecewise,
    Pow,
    S,
    SingularityFunction,
    Symbol,
    Tuple,
    count_ops,
    exp_polar,
    hyper,
    lowergamma,
    meijerg,
    ordered,
    piecewise_fold,
    re,
    uppergamma,
)
from sympy.logic.boolalg import Boolean

from ...runtime import sympy_calls
from ...terms.constants import is_defined
from ..ends.limits import DivergenceError
from ..parameters import allows, samples
from ..problem import REFUSALS, first_success
from .quadrature import agrees
from .value import Value, tidy

_POINTS = 4
_SMALL_INTEGERS = (0, 1, 2, -1)
_UNNAMED = (hyper, meijerg, exp_polar)
_SECONDS = 0.7


@lru_cache(maxsize=32)
def confirmed(integral: Integral, condition: Boolean, seconds: float) -> Value | None:
    """For an integral that converges under the condition: SymPy's value, if quadrature confirms it."""
    answer = sympy_calls.attempt(lambda: piecewise_fold(integral.doit(deep=False)), seconds=seconds)
    if answer is None:
        return None
    value = Value(*answer.args[0]) if isinstance(answer, Piecewise) else Value(answer)
    if value.formula.has(Integral, *_UNNAMED) or not is_defined(value.formula):
        return None
    radicals = (power for power in value.formula.atoms(Pow) if power.exp.is_Rational and power.exp.q > 1)
    value = value._replace(
        formula=tidy(value.formula.xreplace({p: p.base.factor() ** p.exp for p in radicals}))
    )
    points = islice(samples(integral.free_symbols, And(condition, value.condition)), _POINTS)
    verdicts = [agrees(integral, value.formula, point) for point in points]
    return value if True in verdicts and False not in verdicts else None


def by_sympy(integral: Integral, hints: Mapping[str, Any], seconds: float) -> Any:
    """SymPy's answer, where it is neither refuted by quadrature nor finite for a divergent integral."""
    answer = sympy_calls.doit(integral, seconds=seconds, **hints)
    if answer is None:
        return integral
    if not (_can_be_checked(integral) and isinstance(answer, Expr)) or isinstance(answer, Integral):
        return answer
    if any(call.has(S.Infinity, S.NegativeInfinity) for call in answer.atoms(lowergamma, uppergamma)):
        return integral  # SymPy's way to miss a divergence
    if not _is_refuted(integral, answer, S.true):
        return _with_missed_integers(integral, answer) if hints.get("conds") != "none" else answer
    try:
        condition = first_success(integral, lambda problem: And(*problem.validity.conditions))
    except (*REFUSALS, DivergenceError):
        return integral
    for region in (condition, condition.replace(re, lambda real: real)) if condition is not S.true else ():
        if not _is_refuted(integral, answer, region):
            return answer if hints.get("conds") == "none" else Value(answer, region).or_else(integral)
    return integral


def _with_missed_integers(integral: Integral, answer: Expr) -> Expr:
    """A branch for each small integer at which the formula is undefined, and yet the integral has a value."""
    cases = []
    for n in ordered(symbol for symbol in integral.free_symbols if symbol.is_integer):
        for small in (S(i) for i in _SMALL_INTEGERS if allows(n, S(i))):
            pair = sympy_calls.attempt(partial(Tuple(integral, answer).subs, n, small))
            if pair is not None and not is_defined(pair[1]) and is_defined(pair[0].function):
                value = by_sympy(pair[0], {"deep": False}, _SECONDS)
                cases += [(value, Eq(n, small))] if is_defined(value) and not value.has(Integral) else []
    return Piecewise(*cases, *Value(answer).cases()) if cases else answer


def _can_be_checked(integral: Integral) -> bool:
    """Quadrature needs one range that is not empty, and does not see a distribution."""
    (_, *ends), *outer = integral.limits
    is_function = not (integral.function.is_Poly or integral.has(DiracDelta, SingularityFunction))
    return is_function and not outer and len(set(ends)) == 2


def better_of_two(integral: Integral, value: Value) -> Expr:
    """A derived value, or SymPy's where that reaches further or is much shorter, and is not refuted."""
    own = value.or_else(integral)
    answer = sympy_calls.doit(integral, deep=False, seconds=_SECONDS)
    if not isinstance(answer, Expr) or isinstance(answer, Integral) or answer.has(*_UNNAMED):
        return own
    open_points = [point for point in _probes(integral) if not _is_number_at(own, point)]
    gains = [point for point in open_points if _is_number_at(answer, point)]
    is_shorter = not answer.has(Piecewise) and 3 * count_ops(answer) < 2 * count_ops(value.formula)
    if not (gains or is_shorter) or _is_refuted(integral, answer, value.condition):
        return own
    if gains and not any(_fails_at(integral, answer, point) for point in gains):
        cases = [case for case in Value(answer).cases() if not isinstance(case[0], Integral)]
        return Piecewise(*cases, *Value(own).cases())
    return Value(answer, value.condition).or_else(integral) if is_shorter else own


def _probes(integral: Integral) -> Iterator[dict[Symbol, Expr]]:
    """Generic points, and those on the axes, where a formula is most likely to change."""
    points = list(islice(samples(integral.free_symbols, S.true), 3 * _POINTS))
    yield from points
    for point in points[:1]:
        yield from ({**point, x: special} for x in point for special in (S.Zero, 2 * I) if allows(x, special))


def _is_number_at(answer: Expr, point: dict[Symbol, Expr]) -> bool:
    number = sympy_calls.attempt(lambda: answer.subs(point, simultaneous=True))
    return number is not None and is_defined(number) and not number.has(Integral)


def _is_refuted(integral: Integral, answer: Expr, condition: Boolean) -> bool:
    points = islice(samples(integral.free_symbols, condition), 2 * _POINTS)
    return any(_fails_at(integral, answer, point) for point in points)


def _fails_at(integral: Integral, answer: Expr, point: dict[Symbol, Expr]) -> bool:
    if (pair := sympy_calls.attempt(lambda: Tuple(integral, answer).xreplace(point))) is None:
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
