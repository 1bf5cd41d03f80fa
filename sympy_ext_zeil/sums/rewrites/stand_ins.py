"""Sums that get simpler with a new symbol: for floor(x) or 2*n as a limit, or for half an even number."""

from __future__ import annotations

from sympy import Dummy, Expr, Piecewise, Sum, Symbol, Tuple, ceiling, floor, ordered
from sympy.core.relational import Relational

from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED
from ...formulas.rules import NoClosedForm
from ...terms.reading.masking import integer_like
from ...terms.substitution import substituted
from ..derivation import parameters
from ..derivation.closed_form import closed_form
from ..rule import Attempt, Rule
from ..statement import Statement


def _rounded_symbols(statement: Statement) -> list[Symbol]:
    """The symbols that are not declared integers, and stand in the limits only inside floor and ceiling."""
    if not (calls := _roundings(statement)):
        return []
    limits = Tuple(statement.lower, statement.upper)
    bare = limits.xreplace({call: Dummy() for call in calls}).free_symbols
    return [s for s in ordered(limits.free_symbols - bare) if isinstance(s, Symbol) and not s.is_integer]


def _roundings(statement: Statement) -> set[Expr]:
    return {call for end in statement[2:] if end.args for call in end.atoms(floor, ceiling)}


def _rounds_limits_only(statement: Statement) -> bool:
    symbols = Tuple(*_roundings(statement)).free_symbols
    return bool(symbols) and not statement.summand.has(*symbols)


def _with_roundings_kept(statement: Statement, attempt: Attempt) -> Answer | None:
    """The value as one formula in floor(n/3), in place of three in n. None if it has cases in n."""
    calls = _roundings(statement)
    symbols = Tuple(*calls).free_symbols
    stand_ins = {call: integer_like(call) for call in ordered(calls)}
    value = statement.evaluated_as(stand_ins, attempt.part)
    if value.has(UNEVALUATED, Sum) or any(test.has(*symbols) for test in value.atoms(Relational)):
        return None
    return Answer.of(statement.evaluated_as(stand_ins, attempt.evaluate) if value.has(Piecewise) else value)


def _with_rounded_limits(statement: Statement, attempt: Attempt) -> Answer:
    """A formula for all real values if there is one, and otherwise one for integers."""
    symbols, calls, evaluate = _rounded_symbols(statement), _roundings(statement), attempt.evaluate
    stand_ins = {call: integer_like(call) for call in ordered(calls) if call.has(*symbols)}
    generic = statement.evaluated_as(stand_ins, evaluate)
    present = [symbol for symbol in symbols if statement.summand.xreplace(stand_ins).has(symbol)]
    has_gaps = generic.has(UNEVALUATED) or parameters.divides_by(generic, present)
    if present and has_gaps and all(symbol.is_integer is None for symbol in symbols):
        whole = statement.evaluated_as({symbol: integer_like(symbol) for symbol in symbols}, evaluate)
        if whole is not UNEVALUATED:
            at_integers = Answer.of(whole, parameters.are_integers(symbols))
            bare = whole if generic is UNEVALUATED else generic
            generic = at_integers.or_else(Answer.of(generic)).exact if attempt.conditions else bare
    return Answer.of(generic)


def _up_to_the_floor(statement: Statement, attempt: Attempt) -> Answer:
    """The sum stays as it was written if it has no formula, since SymPy's would not round the limit."""
    value = attempt.evaluate(rounded := statement.rounded())
    return Answer.of(UNEVALUATED if value == rounded.as_sum() else value)


def _with_plain_limits(statement: Statement, attempt: Attempt) -> Answer | None:
    """The value with one symbol for a limit such as 2*n or m + n, as a partial exponential sum needs."""
    if not isinstance(attempt.failure, NoClosedForm):
        return None
    plain, originals = statement.with_plain_limits()
    return closed_form(plain, carry=attempt.carry).mapped(lambda value: substituted(value, originals))


FRACTIONAL_LIMITS = Rule(
    "end the sum at the last index that is within its limit",
    lambda statement: statement.rounded() != statement,
    _up_to_the_floor,
)
HALVES = Rule(
    "write each even symbol as twice an integer",
    lambda statement: any(symbol.is_even for symbol in statement.symbols),
    lambda statement, attempt: Answer.of(statement.evaluated_in_halves(attempt.evaluate)),
)
ROUNDED_LIMITS = Rule(
    "take the floor of a real number as one integer", _rounded_symbols, _with_rounded_limits
)
ROUNDINGS_KEPT = Rule("take a rounded limit as one integer", _rounds_limits_only, _with_roundings_kept)
PLAIN_LIMITS = Rule(
    "take each limit as one integer", lambda statement: statement.with_plain_limits()[1], _with_plain_limits
)
