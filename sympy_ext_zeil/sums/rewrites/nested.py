"""Sums with several limits, taken one limit at a time."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Dummy, Expr, Function, Piecewise, Sum

from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED
from ...terms.reading.linearity import is_linear_in
from ...terms.reading.masking import integer_like
from ..rule import Attempt, Rule
from ..statement import Statement

Limits = Sequence[Expr]

_MOST_ROWS = 200


def _innermost_first(statement: Statement, attempt: Attempt) -> Answer | None:
    """The outer sum of the inner one's formula. None if the inner Sum would remain in a branch."""
    own = statement.integer_index()
    inner = Statement.of(statement.summand.xreplace({statement.index: own}))
    row = attempt.part(inner)
    if row == inner.as_sum():
        return None
    # SymPy would lift the conditions on the inner index out of its Sum, and so set that index free.
    unknown = Sum(Function("row")(place := Dummy()), (place, 0, 1))
    row = row.xreplace({inner.as_sum(): unknown}).xreplace({own: statement.index})
    if isinstance(row, Sum) or any(total.has(Piecewise) for total in row.atoms(Sum)):
        return None
    outer = statement._replace(summand=row)
    value = attempt.evaluate(outer)
    if value == outer.as_sum():
        return None if row.has(Sum) else Answer.of(value)
    value = value.xreplace({outer.as_sum(): UNEVALUATED})
    return None if value.has(place) else Answer.of(value)


def _in_the_other_order(statement: Statement, attempt: Attempt) -> Answer | None:
    *others, inner = statement.summand.limits
    if others or (swapped := _interchanged(inner, statement[1:])) is None:
        return None
    answer = _innermost_first(Statement(Sum(statement.summand.function, swapped[0]), *swapped[1]), attempt)
    return None if answer is None or isinstance(answer.exact, Sum) else answer


def _has_few_rows(statement: Statement) -> bool:
    return statement.is_nested and statement.has_fixed_length and abs(statement.length) <= _MOST_ROWS


def _row_by_row(statement: Statement, attempt: Attempt) -> Answer | None:
    total, index, lower, upper = statement
    first, sign = (lower, 1) if statement.length >= 0 else (upper + 1, -1)
    rows = []
    for place in (first + i for i in range(abs(statement.length))):
        rows.append(attempt.part(Statement.of(total.xreplace({index: place}))))
        if isinstance(rows[-1], Sum):
            return None
    return Answer.of(sign * Add(*rows))


def _interchanged(inner: Limits, outer: Limits) -> tuple[Limits, Limits] | None:
    """New inner and outer limits with the same terms, under Karr's convention also for reversed ranges."""
    (j, *inner_ends), (k, *outer_ends) = inner, outer
    if j == k or any(end.is_infinite or end.has(j) for end in (*inner_ends, *outer_ends)):
        return None
    moving = [side for side, end in enumerate(inner_ends) if end.has(k)]
    if not moving:
        return outer, inner
    side = moving[0]
    edge, fixed, outwards = inner_ends[side], inner_ends[1 - side], 1 if side else -1
    slope = edge.diff(k) if is_linear_in(edge, [k]) else 0
    if len(moving) > 1 or slope not in (1, -1) or not all(map(_is_integer, (*inner_ends, *outer_ends))):
        return None
    grows = slope == outwards
    short, long = outer_ends if grows else outer_ends[::-1]
    # The shortest row must have one term or none.
    if (outwards * (edge.xreplace({k: short}) - fixed)).expand() not in (0, -1):
        return None
    on_edge, furthest = (k + slope * (j - edge)).expand(), edge.xreplace({k: long})
    return (
        (k, on_edge, long) if grows else (k, long, on_edge),
        (j, fixed, furthest) if side else (j, furthest, fixed),
    )


def _is_integer(limit: Expr) -> bool:
    return bool(limit.xreplace({symbol: integer_like(symbol) for symbol in limit.free_symbols}).is_integer)


INNERMOST_FIRST = Rule("sum over the inner index first", lambda total: total.is_nested, _innermost_first)
INTERCHANGE = Rule("interchange the order of summation", lambda total: total.is_nested, _in_the_other_order)
ROW_BY_ROW = Rule("write out the outer sum", _has_few_rows, _row_by_row)
