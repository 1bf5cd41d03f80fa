"""Limits such as 500 and n, between which each n below 500 would be a case of its own."""

from __future__ import annotations

from sympy import Dummy, binomial, count_ops

from ....formulas.answer import Answer
from ...derivation.closed_form import closed_form
from ...pipeline.regions import NO_FORMULA
from ...rule import Attempt, Rule
from ...statement import Statement
from .fixed_length import LARGEST_NAMED, at_numbers, moving_with, with_length_as
from .written_out import written_out

# Up to the first offset, a sum is derived as it stands. Up to the second, that is still quick.
_SMALL = 5
_MODEST = 20


def _has_offset(statement: Statement) -> bool:
    gap, rest = (statement.upper - statement.lower).as_coeff_Add()
    return bool(not statement.is_series and rest and gap.is_Integer and abs(gap) > _SMALL)


def _by_offset(statement: Statement, attempt: Attempt) -> Answer | None:
    """The value with a symbol for the large number, or from a whole row. None if neither is of use."""
    gap, carry = (statement.upper - statement.lower).as_coeff_Add()[0], attempt.carry
    if abs(gap) > _MODEST:
        return _for_any_offset(statement, carry) or _less_its_ends(statement, carry)
    if (row := _less_its_ends(statement, carry)) is None:
        return None
    return min(closed_form(statement, carry=carry), row, key=lambda answer: count_ops(answer.exact))


def _for_any_offset(statement: Statement, carry: bool) -> Answer | None:
    summand, index, *ends = statement
    largest = max(abs(end.as_coeff_Add()[0]) for end in ends)
    if not largest.is_Integer:
        return None
    size = Dummy("size", integer=True, positive=True)
    moved = (moving_with(size, largest, end) for end in ends)
    general = Statement(with_length_as(size, largest, summand), index, *moved)
    return at_numbers(general, {size: largest}, carry=carry, named=largest <= LARGEST_NAMED)


def _less_its_ends(statement: Statement, carry: bool) -> Answer | None:
    """Part of a row of binomials, as the whole row less some terms, which would be long if multiplied out."""
    summand, index, lower, upper = statement.normalized()
    first, last = (end - end.as_coeff_Add()[0] for end in (lower, upper))
    counts = (lower - first, last - upper)
    is_row = any(call.has(*statement.limit_symbols) for call in summand.atoms(binomial))
    if not (is_row and all(count.is_Integer and 0 <= count <= LARGEST_NAMED for count in counts)):
        return None
    places = [*(first + i for i in range(counts[0])), *(last - i for i in range(counts[1]))]
    if (ends := written_out(Statement(summand, index, lower, upper), places)) is None:
        return None
    try:
        whole = closed_form(Statement(summand, index, first, last), carry=carry)
    except NO_FORMULA:
        return None
    return whole.rewritten(lambda formula: formula - ends)


OFFSET = Rule("take a large number in the limits as a symbol", _has_offset, _by_offset)
