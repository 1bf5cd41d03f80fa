"""Sums over floor(k/100) or Mod(k, 60), a block at a time: residue classes would be too many."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Add, Dummy, Eq, Expr, Mod, Mul, Piecewise, S, Sum, Symbol, ceiling, floor

from ....formulas.answer import Answer
from ....terms.reading.linearity import is_linear_in
from ....terms.reading.masking import integer_like
from ....terms.substitution import substituted
from ...limits import is_linear
from ...rule import Attempt, Rule
from ...statement import Statement

# Below this period, a formula for each residue class is as short.
_LONG_PERIOD = 5


def _by_blocks(statement: Statement, attempt: Attempt) -> Answer | None:
    """The sum with the terms of each period taken apart. None unless that works for all of them."""
    (summand, k, lower, upper), evaluate = statement, attempt.part
    if (whole := _in_one_period(statement, evaluate)) is not None:
        return Answer.of(whole)
    if not summand.is_Add:
        return None
    values = []
    for term in summand.args:
        part = Statement(term, k, lower, upper)
        value = _in_one_period(part, evaluate)
        values.append(evaluate(part) if value is None else value)
    return None if (total := Add(*values)).has(Sum) else Answer.of(total)


def _has_long_period(statement: Statement) -> bool:
    return any(_is_long(call, statement.index) for call in statement.calls(floor, ceiling, Mod))


def _is_long(call: Expr, k: Symbol) -> bool:
    found = _as_floor(call, k) or _as_floor(call.xreplace({k: -k}), k)
    return found is not None and found[1] >= _LONG_PERIOD


def _in_one_period(statement: Statement, evaluate: Callable[[Statement], Expr]) -> Expr | None:
    """The sum with k + offset = period * block + place. None unless all calls fit that, without poles."""
    summand, k, lower, upper = statement
    if any(call.has(k) and not _as_floor(call, k) for call in summand.atoms(floor, ceiling, Mod)):
        summand, lower, upper = summand.xreplace({k: -k}), -upper, -lower
    calls = {call: _as_floor(call, k) for call in summand.atoms(floor, ceiling, Mod) if call.has(k)}
    if len(set(calls.values())) != 1 or (found := next(iter(calls.values()))) is None:
        return None
    if statement.is_series or any(end.is_integer is False for end in (lower, upper)):
        return None
    offset, period = found
    integers = {symbol: integer_like(symbol) for symbol in statement.integers}
    linear = [offset, *filter(is_linear, (lower, upper))]
    if period == 1 or not all(x.xreplace(integers).is_integer for x in linear):
        return None
    block, place = Dummy("block", integer=True), Dummy("place", integer=True)
    constant, term = summand.as_independent(k, as_Add=False)
    term = term.xreplace({call: place if isinstance(call, Mod) else block for call in calls})
    term = term.xreplace({k: period * block + place - offset})
    if not _is_entire(term, block, place):
        return None
    count = Dummy("count", integer=True, nonnegative=True)
    first, last = Dummy("first", integer=True), Dummy("last", integer=True)
    partial = evaluate(Statement(term, place, S.Zero, count - 1))
    if partial.has(Sum, Piecewise):
        return None
    whole = evaluate(Statement(partial.xreplace({count: period}), block, first, last - 1))
    if whole.has(Sum, Piecewise):
        return None
    start, stop = Dummy("start", integer=True), Dummy("stop", integer=True)
    before, after = (
        partial.xreplace({block: floor(x / period), count: Mod(x, period)}) for x in (start, stop)
    )
    total = whole.xreplace({first: floor(start / period), last: floor(stop / period)}) + after - before
    value = constant * substituted(total, {start: lower + offset, stop: upper + 1 + offset})
    is_finite = not constant.has(*integers) or constant.is_polynomial(*integers)
    # An empty sum is 0 even where the constant factor has a pole.
    return value if is_finite else Piecewise((0, Eq(upper + 1, lower)), (value, True))


def _as_floor(call: Expr, k: Expr) -> tuple[Expr, Expr] | None:
    """The offset and the period with which the call is a quotient or a remainder of k + offset."""
    argument = call.args[0] / call.args[1] if isinstance(call, Mod) else call.args[0]
    slope = argument.diff(k) if is_linear_in(argument, [k]) else S.Zero
    if not (slope.is_Rational and slope.p == 1) or (isinstance(call, Mod) and call.args[1] != slope.q):
        return None
    offset = (argument / slope - k).expand()
    return offset + (slope.q - 1 if isinstance(call, ceiling) else 0), S(slope.q)


def _is_entire(term: Expr, *variables: Expr) -> bool:
    """Whether the term has no pole at all, which it must not, since a block may reach past the limits."""
    return all(
        factor.is_polynomial(*variables) or (factor.is_Pow and factor.base.is_Rational and factor.base)
        for factor in Mul.make_args(term)
    )


BLOCKS = Rule("sum over one period, and then over the periods", _has_long_period, _by_blocks)
