"""What ``integrate(..., method=...)`` does with an Integral: the package's own routes, and then SymPy's."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from sympy import (
    And,
    Dummy,
    Eq,
    Expr,
    Float,
    Integral,
    MatrixBase,
    Pow,
    S,
    Symbol,
    default_sort_key,
    floor,
)

from ..runtime.errors import LimitExceededError
from ..terms.reading.masking import exact
from .ends.limits import DivergenceError
from .problem import REFUSALS
from .values.large_numbers import with_large_numbers_named
from .values.routes import derived
from .values.value import Value

_log = logging.getLogger(__name__)
# SymPy may search without end where an integer is a symbol.
_SECONDS = 3.0


def evaluate(whole: Integral, prepare: Callable[[Expr], Expr], carry: bool, hints: Mapping[str, Any]) -> Any:
    """``prepare`` evaluates the sums and integrals inside the integrand, and ``hints`` are for SymPy."""
    integrand = prepare(whole.function)
    if isinstance(integrand, MatrixBase):
        return integrand.applyfunc(lambda f: evaluate(Integral(f, *whole.limits), prepare, carry, hints))
    integral = Integral(integrand, *whole.limits)
    return _answer(integral, carry, {**hints, "deep": False}) if isinstance(integral, Integral) else integral


def _answer(integral: Integral, carry: bool, hints: Mapping[str, Any]) -> Any:
    exceeded = None
    # Without an integer parameter, SymPy is at home with floats and with the type Poly.
    if _has_integers(integral) or not (integral.has(Float) or integral.function.is_Poly):
        try:
            derive = partial(_innermost_first, carry=carry)
            return _shown(integral, with_large_numbers_named(exact(integral), derive), hints)
        except (*REFUSALS, DivergenceError) as error:
            _log.debug("%s is left to SymPy: %s", integral, error)
        except LimitExceededError as error:
            exceeded = error
    from .values.checked import by_sympy

    answer = by_sympy(integral, hints, _SECONDS if _has_integers(integral) else math.inf)
    if not isinstance(answer, Integral):
        return answer
    if exceeded:
        raise exceeded
    value = _for_whole_numbers(integral, carry)
    return answer if value is None else _shown(integral, value, hints)


def _has_integers(integral: Integral) -> bool:
    return any(symbol.is_integer for symbol in integral.free_symbols)


def _shown(integral: Integral, value: Value, hints: Mapping[str, Any]) -> Any:
    if floats := integral.atoms(Float):
        from ..formulas.floats import with_floats

        value = value._replace(formula=with_floats(value.formula, max(number._prec for number in floats)))
    conds = hints.get("conds", "piecewise")
    if conds != "piecewise":
        return value.formula if conds == "none" else (*value,)
    # With an integer parameter SymPy would take far longer than the derivation, and seldom add anything.
    if _has_integers(integral) or len(integral.limits) > 1 or not integral.free_symbols:
        return value.or_else(integral)
    from .values.checked import better_of_two

    return better_of_two(integral, value)


def _innermost_first(integral: Integral, carry: bool) -> Value:
    """To what is inside, the outer variables are real, and positive if their ranges are."""
    inner, *outer = integral.limits
    if not outer or any(len(limit) != 3 for limit in outer):
        return derived(integral, carry)
    stand_ins = {t: _inside(t, lower, upper) for t, lower, upper in outer if t != inner[0]}
    formula, condition = derived(Integral(integral.function, inner).xreplace(stand_ins), carry)
    if condition.has(*stand_ins.values()):
        return derived(integral, carry)  # which refuses, and says why
    back = {stand_in: t for t, stand_in in stand_ins.items()}
    rest = _innermost_first(Integral(formula.xreplace(back), *outer), carry)
    return Value(rest.formula, And(condition, rest.condition))


def _inside(t: Symbol, *ends: Expr) -> Symbol:
    if all(end.is_extended_nonnegative for end in ends):
        return Dummy(str(t), positive=True)
    return Dummy(str(t), real=True) if all(end.is_extended_real for end in ends) else Dummy(str(t))


def _for_whole_numbers(integral: Integral, carry: bool) -> Value | None:
    """For a symbol that stands as an exponent or a degree, but that the user has not declared an integer."""
    if len(integral.limits) > 1 or _has_integers(integral) or integral.function.is_Poly:
        return None
    from ..special.sequences import POLYNOMIALS

    t = integral.variables[0]
    places = [call.args[0] for call in integral.function.atoms(*POLYNOMIALS) if call.has(t)]
    places += [power.exp for power in integral.function.atoms(Pow) if power.base.has(t)]
    candidates = {s for place in places for s in place.free_symbols if s != t and s.is_integer is None}
    for n in sorted(candidates, key=default_sort_key):
        index = Dummy(n.name, integer=True, nonnegative=True)
        try:
            value = derived(exact(integral).xreplace({n: index}), carry)
        except (*REFUSALS, DivergenceError):
            continue
        formula, condition = (part.xreplace({index: n}) for part in value)
        return Value(formula, And(Eq(n, floor(n)), n >= S.Zero, condition))
    return None
