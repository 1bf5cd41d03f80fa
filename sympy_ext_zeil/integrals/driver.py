"""What ``integrate(..., method=...)`` does with an Integral: the package's own routes, and then SymPy's."""

from __future__ import annotations

import logging
from collections.abc import Callable, Mapping
from functools import partial
from operator import methodcaller
from typing import Any

from sympy import (
    And,
    Dummy,
    Eq,
    Expr,
    Float,
    Integral,
    MatrixBase,
    Mul,
    Piecewise,
    Pow,
    S,
    Sum,
    Symbol,
    Tuple,
    count_ops,
    default_sort_key,
    factorial,
    floor,
    hyper,
    oo,
    ordered,
    rf,
)

from ..formulas.answer import Answer
from ..formulas.floats import with_floats
from ..formulas.rules import FAILURES
from ..formulas.simplifying.simplify import simplified
from ..runtime.errors import LimitExceededError, TimeLimitError
from ..special.sequences import POLYNOMIALS
from ..terms.constants import is_defined
from ..terms.reading.masking import exact
from .ends.limits import DivergenceError
from .values.gaps import gaps_of
from .values.iterated import innermost_first
from .values.large_numbers import with_large_numbers_named
from .values.routes import derived

_log = logging.getLogger(__name__)
# SymPy may search without end. It gets more time where its method of Meijer's G-functions may apply.
_SECONDS, _SECONDS_IF_PROMISING = 1.3, 2.5
#: For a derived formula of more operations, SymPy is asked for a shorter one.
_LONG = 40


def evaluate(
    whole: Integral,
    prepare: Callable[[Expr], Expr],
    carry: bool,
    hints: Mapping[str, Any],
    solve: Callable[[Expr], Expr],
) -> Any:
    """A derived value, or oo, -oo or nan for a proved divergence, or else what is confirmed of SymPy's.

    ``prepare`` evaluates the sums and integrals inside the integrand, ``hints`` are for SymPy, and ``solve``
    sums the series that termwise integration leaves.
    """
    integrand = prepare(whole.function)
    if isinstance(integrand, MatrixBase):
        return integrand.applyfunc(
            lambda f: evaluate(Integral(f, *whole.limits), prepare, carry, hints, solve)
        )
    integral = Integral(integrand, *whole.limits)
    if not isinstance(integral, Integral):
        return integral
    return _answer(integral, carry, {**hints, "deep": False}, solve)


def _answer(integral: Integral, carry: bool, hints: Mapping[str, Any], solve: Callable[[Expr], Expr]) -> Any:
    """A limit that stops the derivation is reported only if SymPy has no answer either."""
    # Without an integer parameter, SymPy is at home with floats and with the type Poly.
    is_sympy_first = not _has_integers(integral) and (integral.has(Float) or integral.function.is_Poly)
    value, exceeded = None, None
    try:
        value = None if is_sympy_first else _derived(integral, carry) or _for_positives(integral, carry)
    except TimeLimitError:
        raise
    except LimitExceededError as error:
        exceeded = error
    if value is not None and value.formula.has(hyper):
        value = value.rewritten(partial(_with_series_summed, solve))
    if value is not None and not value.formula.has(hyper):
        return _shown(integral, value, hints)
    # Quadrature takes longer to import than most derivations take to run.
    from ..numerics.quadrature.integral import divergence
    from .values.checked import by_sympy

    if hints.get("conds") != "separate" and (infinite := divergence(integral)) is not None:
        return infinite
    answer = by_sympy(integral, hints, _allowance(integral))
    if not isinstance(answer, Integral) or integral.function.is_Poly:
        return answer
    if exceeded:
        raise exceeded
    value = (_derived(integral, carry) if is_sympy_first else value) or _for_whole_numbers(integral, carry)
    return answer if value is None else _shown(integral, value, hints, ask_sympy=False)


def _with_series_summed(solve: Callable[[Expr], Expr], formula: Expr) -> Expr:
    """A pFq that ends becomes a finite sum. One at a number in the unit disc gets its value if it can."""
    j, values = Symbol("j", integer=True), {}
    j = Dummy("j", integer=True) if any(symbol.name == j.name for symbol in formula.free_symbols) else j
    for call in formula.atoms(hyper):
        rises = Mul(*(rf(a, j) for a in call.ap)) / Mul(*(rf(b, j) for b in call.bq))
        term = rises * call.argument**j / factorial(j)
        if lasts := [-a for a in call.ap if a.is_integer and a.is_nonpositive]:
            values[call] = solve(Sum(term, (j, 0, lasts[0])))
        elif call.argument.is_number and abs(call.argument) <= 1:
            value = solve(Sum(term, (j, 0, oo)))
            values[call] = value if is_defined(value) and not value.has(Sum, hyper, Piecewise) else call
    formula = formula.xreplace(values)
    return formula if formula.has(Sum, Piecewise) else simplified(formula)


def _derived(integral: Integral, carry: bool) -> Answer | None:
    try:
        return with_large_numbers_named(exact(integral), partial(innermost_first, carry=carry))
    except (*FAILURES, DivergenceError) as error:
        _log.debug("no value is derived for %s: %s", integral, error)
        return None


def _allowance(integral: Integral) -> float:
    """That method takes a power times at most two other functions."""
    factors = [factor for factor in Mul.make_args(integral.function) if factor.has(*integral.variables)]
    others = [factor for factor in factors if not factor.as_base_exp()[0].is_Symbol]
    return _SECONDS if len(others) > 2 else _SECONDS_IF_PROMISING


def _for_positives(integral: Integral, carry: bool) -> Answer | None:
    """The value for positive limits, where a branch of the integrand depends on their signs."""
    ends = Tuple(*(end for limit in integral.limits for end in limit[1:]))
    symbols = ordered(ends.free_symbols & integral.free_symbols)
    names = {x: Dummy(x.name, positive=True) for x in symbols if x.is_positive is None and not x.is_integer}
    if not names or (value := _derived(integral.xreplace(names), carry)) is None:
        return None
    value = value.mapped(methodcaller("xreplace", {name: x for x, name in names.items()}))
    return value.given(And(*(x > 0 for x in names)))


def _has_integers(integral: Integral) -> bool:
    return any(symbol.is_integer for symbol in integral.free_symbols)


def _shown(integral: Integral, value: Answer, hints: Mapping[str, Any], *, ask_sympy: bool = True) -> Any:
    if floats := integral.atoms(Float):
        value = value.rewritten(partial(with_floats, precision=max(number._prec for number in floats)))
    conds = hints.get("conds", "piecewise")
    if conds != "piecewise":
        return value.formula if conds == "none" else (value.formula, value.condition)
    # With an integer parameter SymPy would take far longer than the derivation, and seldom add anything.
    if not ask_sympy or _has_integers(integral) or len(integral.limits) > 1 or not integral.free_symbols:
        return value.completed(integral)
    gaps, is_long = gaps_of(integral, value), count_ops(value.formula) > _LONG
    if not (gaps or is_long):
        return value.completed(integral)
    from .values.checked import better_of_two

    return better_of_two(integral, value, gaps, is_long)


def _for_whole_numbers(integral: Integral, carry: bool) -> Answer | None:
    """The value at natural n, for an exponent or a degree n that the user has not declared an integer."""
    if len(integral.limits) > 1 or _has_integers(integral):
        return None
    t = integral.variables[0]
    places = [call.args[0] for call in integral.function.atoms(*POLYNOMIALS) if call.has(t)]
    places += [power.exp for power in integral.function.atoms(Pow) if power.base.has(t)]
    candidates = {s for place in places for s in place.free_symbols if s != t and s.is_integer is None}
    for n in sorted(candidates, key=default_sort_key):
        index = Dummy(n.name, integer=True, nonnegative=True)
        try:
            value = derived(exact(integral).xreplace({n: index}), carry)
        except (*FAILURES, DivergenceError):
            continue
        value = value.mapped(methodcaller("xreplace", {index: n}))
        return value.given(And(Eq(n, floor(n)), n >= S.Zero))
    return None
