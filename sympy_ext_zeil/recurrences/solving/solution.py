"""`Recurrence.solve`: which equations for a sequence are worth solving, and which formulas worth giving."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from sympy import (
    Dummy,
    Eq,
    Expr,
    I,
    Piecewise,
    S,
    Symbol,
    chebyshevt,
    chebyshevu,
    count_ops,
    exp,
    factor_list,
    ordered,
)

from ...algebra.fraction import cleared
from ...runtime.errors import UndecidedError
from ...terms.constants import Field, is_defined, normal_form
from ...terms.trigonometry import real_form
from ...terms.zeros import vanishes
from ..axis import integer_zeros
from ..combining import closure, expressions
from ..combining.lowering import lowest
from ..definition import Definition
from ..evaluating import far_terms
from .formula import closed_form
from .named.right_sides import calls_in

logger = logging.getLogger(__name__)


def solution(data: Definition) -> Expr | None:
    """The shortest closed form that is found."""
    formulas = (_formula(equation) for equation in _equations(data))
    finite = (_with_branches(formula, data) for formula in formulas if formula is not None)
    found = min((formula for formula in finite if formula is not None), key=count_ops, default=None)
    logger.debug("the recurrence of order %d has %s closed form", data.order, "no" if found is None else "a")
    return found


def _equations(data: Definition) -> Iterator[Definition]:
    """The recurrences to try. Named polynomials on the right tell what to look for, but may hide others."""
    if not expressions.needs_own_recurrence(data.rhs, data.n):
        yield data
        yield from _in_cosines(data)
        return
    if calls := calls_in(data.rhs, data.n):
        yield data
        # No other name fits a product, unless its recurrence has constant coefficients.
        others = {call: Dummy() for call in calls if not isinstance(call, chebyshevt | chebyshevu)}
        rhs = data.rhs.xreplace(others)
        if any(rhs.diff(symbol).has(*others.values()) for symbol in others.values()):
            return
    with suppress(UndecidedError):
        yield lowest(closure.without_rhs(data))


def _in_cosines(data: Definition) -> Iterator[Definition]:
    """The equation with real coefficients, since exp(I*t) hides that a polynomial's argument is cos(t)."""
    if data.rhs != 0 or data.order != 2 or not any(x.has(exp) and x.has(I) for x in data.ring.generators):
        return
    *lower, leading = (data.ring.expanded(poly) for poly in data.polynomials)
    ratios = [real_form((coefficient / leading).factor()) for coefficient in lower]
    if not any(ratio.has(I) for ratio in ratios):
        field = Field([data.n], ratios)
        polys = tuple(cleared([field.read(ratio) for ratio in (*ratios, S.One)]))
        if all(n + 2 in data.initial_values for n in integer_zeros(field, polys[-1], data.start)):
            yield replace(data, ring=field, polynomials=polys)


def _formula(data: Definition) -> Expr | None:
    value = partial(far_terms.exact, data)
    return closed_form(data.ring, data.polynomials, 0, data.rhs, data.start, value, first=data.first)


def _with_branches(formula: Expr, data: Definition) -> Expr | None:
    """The formula with a case for each pole of a named polynomial's argument, or None if one is unsolved.

    So legendre(n, (x + 1)/(x - 1)) does not cost the value at x = 1.
    """
    arguments = (
        x for call in calls_in(formula, data.n) if not data.rhs.has(call.func) for x in call.args[1:]
    )
    denominators = (x.as_numer_denom()[1] for x in arguments)
    rows = []
    for divisor in ordered({f for d in denominators if d.free_symbols for f, _ in factor_list(d)[1]}):
        symbol = next((s for s in ordered(divisor.free_symbols) if divisor.diff(s).is_Rational), None)
        if symbol is None:
            return None
        root = (symbol - divisor / divisor.diff(symbol)).expand()
        if not all(is_defined(value.subs(symbol, root)) for value in data.initial_values.values()):
            continue
        special = _specialized(data, symbol, root)
        if special is None or (value := solution(special)) is None:
            return None
        rows.append((value, Eq(symbol, root)))
    return Piecewise(*rows, (formula, True))


def _specialized(data: Definition, symbol: Symbol, value: Expr) -> Definition | None:
    """The sequence at one value of a parameter, if the equation still determines it."""
    coefficients = [data.ring.expanded(poly).subs(symbol, value) for poly in data.polynomials]
    field, rhs = Field([data.n], coefficients), data.rhs.subs(symbol, value)
    polys = tuple(field.read(coefficient).numerator for coefficient in coefficients)
    if not is_defined(rhs) or vanishes(field, polys[-1]) or value.as_numer_denom()[1] != 1:
        return None
    if any(n + data.order not in data.initial_values for n in integer_zeros(field, polys[-1], data.start)):
        return None
    given = {index: normal_form(term.subs(symbol, value)) for index, term in data.initial_values.items()}
    return replace(data, ring=field, polynomials=polys, rhs=rhs, initial_values=given)
