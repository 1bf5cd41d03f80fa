"""A summand that is free of the symbols in the limits, as the difference of two partial sums."""

from __future__ import annotations

from sympy import And, Dummy, Integer, Product, Sum, piecewise_fold

from ...formulas.answer import Answer
from ...special.sequences import SEQUENCES
from ...terms.constants import is_defined, value_at
from ...terms.reading.masking import integer_like
from ...terms.substitution import substituted
from ..limits import is_linear
from ..rule import Attempt, Rule
from ..statement import Statement

_ORIGINS = (Integer(0), Integer(1), Integer(2))


def _applies(statement: Statement) -> bool:
    """Whether the summand needs the engine, which takes one symbol in the limits, while these have more."""
    symbols, (summand, _, *ends) = statement.limit_symbols, statement
    if len(symbols) < 2 or statement.has_fixed_length or not summand.free_symbols.isdisjoint(symbols):
        return False
    integers = {symbol: integer_like(symbol) for symbol in symbols}
    are_integers = all(is_linear(end) and end.xreplace(integers).is_integer for end in ends)
    return are_integers and summand.has(Sum, Product, *SEQUENCES)


def _as_difference(statement: Statement, attempt: Attempt) -> Answer | None:
    """The value for a range that stays to the right of where the partial sums begin."""
    summand, index, lower, upper = statement
    origins = (lower,) if lower.is_Integer else _ORIGINS
    origin = next((place for place in origins if is_defined(value_at(summand, {index: place}))), None)
    if origin is None:
        return None
    last = Dummy("last", integer=True, nonnegative=True)
    partial = attempt.part(Statement(summand, index, origin, last + min(origin, 0)))
    if partial.has(Sum):
        return None
    above, below = (substituted(partial, {last: end - min(origin, 0)}) for end in (upper, lower))
    value = above if lower == origin else above - below + summand.xreplace({index: lower})
    return Answer.of(piecewise_fold(value)).given(And(lower >= origin, upper >= min(origin, 0)))


TWO_ENDS = Rule("subtract one partial sum from another", _applies, _as_difference)
