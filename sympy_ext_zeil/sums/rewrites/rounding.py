"""Limits with floor or ceiling, as in a distribution function up to floor(x), each taken as one integer."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Dummy, Expr, Piecewise, Sum, Symbol, Tuple, ceiling, floor, ordered
from sympy.core.relational import Relational

from ...terms.reading.masking import integer_like
from ..answer import UNEVALUATED, Answer
from ..derivation import parameters
from ..statement import Statement


def rounded_symbols(statement: Statement) -> list[Symbol]:
    """The symbols that are not declared integers, and stand in the limits only inside floor and ceiling."""
    limits = Tuple(statement.lower, statement.upper)
    bare = limits.xreplace({call: Dummy() for call in limits.atoms(floor, ceiling)}).free_symbols
    return [s for s in ordered(limits.free_symbols - bare) if isinstance(s, Symbol) and not s.is_integer]


def with_roundings_kept(
    statement: Statement, evaluate: Callable[[Statement], Expr], *, exact: Callable[[Statement], Expr]
) -> Expr | None:
    """One formula in floor(n/3) for three in n. None if the terms hold n, or ``exact`` has cases in it."""
    calls = Tuple(statement.lower, statement.upper).atoms(floor, ceiling)
    symbols = Tuple(*calls).free_symbols
    if not symbols or statement.summand.has(*symbols):
        return None
    stand_ins = {call: integer_like(call) for call in ordered(calls)}
    value = statement.evaluated_as(stand_ins, exact)
    if value.has(UNEVALUATED, Sum) or any(test.has(*symbols) for test in value.atoms(Relational)):
        return None
    return statement.evaluated_as(stand_ins, evaluate) if value.has(Piecewise) else value


def with_rounded_limits(
    statement: Statement, evaluate: Callable[[Statement], Expr], *, conditions: bool
) -> Expr:
    """A formula for all real values if there is one, and otherwise one for integers."""
    symbols = rounded_symbols(statement)
    calls = Tuple(statement.lower, statement.upper).atoms(floor, ceiling)
    stand_ins = {call: integer_like(call) for call in ordered(calls) if call.has(*symbols)}
    generic = statement.evaluated_as(stand_ins, evaluate)
    present = [symbol for symbol in symbols if statement.summand.xreplace(stand_ins).has(symbol)]
    has_gaps = generic.has(UNEVALUATED) or parameters.divides_by(generic, present)
    if present and has_gaps and all(symbol.is_integer is None for symbol in symbols):
        whole = statement.evaluated_as({symbol: integer_like(symbol) for symbol in symbols}, evaluate)
        if whole is not UNEVALUATED:
            at_integers = Answer(whole, whole).given(parameters.are_integers(symbols))
            bare = whole if generic is UNEVALUATED else generic
            generic = at_integers.or_else(Answer(generic, generic)).exact if conditions else bare
    return generic.xreplace({UNEVALUATED: statement.as_sum()})
