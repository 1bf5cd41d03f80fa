"""Sums with the floor or ceiling of log(k, b) or k**(1/r), by the blocks on which that is constant."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sympy import Dummy, Expr, Piecewise, S, Sum, Symbol, ceiling, count_ops, floor, log

from ...algebra.ring import factor
from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED
from ..rule import Attempt
from ..statement import Statement
from .domain import IndexDomain, slope_of


class _Staircase(NamedTuple):
    """A rounded increasing function of the index."""

    #: The least index at which it is at least j, for j >= 1.
    edge: Callable[[Expr], Expr]
    #: The least index at which it is defined. It is 0 there.
    start: Expr


def by_level_sets(statement: Statement, attempt: Attempt) -> Answer | None:
    """The sum over the whole blocks, plus the part of the last one."""
    summand, k, lower, upper = statement
    calls = [call for call in statement.calls(floor, ceiling) if call.has(k)]
    if len(calls) != 1 or (stairs := _staircase(calls[0], k)) is None or not lower.is_Integer:
        return None
    (call,), j = calls, Dummy("j", integer=True, nonnegative=True)
    if lower < stairs.start or not (lowest := call.xreplace({k: lower})).is_Integer:
        return None
    term, end, top = summand.xreplace({call: j}), Dummy(integer=True, nonnegative=True), Dummy(integer=True)
    domain = IndexDomain(statement._replace(upper=lower + end))
    if not domain.is_finite(term.xreplace({j: lowest + j})):
        return None
    partial = attempt.derive(Statement(term, k, lower, lower + end - 1)).exact
    if partial.has(UNEVALUATED, Piecewise):
        return None

    def before(index: Expr, level: Expr) -> Expr:
        """The sum of the terms before an index, if all were on one level."""
        return partial.xreplace({end: index - lower, j: level})

    if statement.is_series:
        if not domain.is_positive(term.xreplace({j: j + 1})):
            return None  # With mixed signs, the blocks may converge though the series does not.
        block = before(stairs.edge(j + 1), j) - before(stairs.edge(j), j)
        value = attempt.part(Statement(factor(block.expand()), j, lowest + 1, S.Infinity))
        value += before(stairs.edge(lowest + 1), lowest)
        return None if value.has(Sum) or value is S.NaN else Answer.of(value)
    # By Abel's summation, each edge contributes the difference of the two levels that meet there.
    jump = before(stairs.edge(j), j - 1) - before(stairs.edge(j), j)
    edges = attempt.derive(Statement(jump.expand(), j, lowest + 1, lowest + end)).exact
    if edges.has(UNEVALUATED):
        return None
    last, edges = before(upper + 1, top), edges.xreplace({end: top - lowest})
    forms = (
        last + edges,
        last + factor(edges),
        factor(last + edges),
        (last + edges).expand().collect(top, factor),
    )
    value = min((form.xreplace({top: call.xreplace({k: upper})}) for form in forms), key=count_ops)
    domain = IndexDomain(statement)
    domain.assume_forwards()
    return domain.finished(Answer.of(value.powsimp(combine="exp")))


def _staircase(call: Expr, k: Symbol) -> _Staircase | None:
    scale, inner = call.args[0].as_independent(k, as_Add=False)
    argument = inner.args[0] if isinstance(inner, log) or inner.is_Pow else inner
    if slope_of(argument, k) != 1 or not (offset := argument - k).is_Integer:
        return None
    if isinstance(inner, log) and isinstance(1 / scale, log) and (base := (1 / scale).args[0]).is_Integer:
        inverse: Callable[[Expr], Expr] = lambda j: base**j - offset  # noqa: E731
    elif inner.is_Pow and scale == 1 and inner.exp.is_Rational and inner.exp.p == 1:
        inverse = lambda j: j**inner.exp.q - offset  # noqa: E731
    else:
        return None
    return _Staircase(inverse if isinstance(call, floor) else lambda j: inverse(j - 1) + 1, inverse(S.Zero))
