"""Functions such as sinc, which are summed by their definitions."""

from __future__ import annotations

from sympy import Eq, Expr, S, Sum, ordered

from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED
from ...special.rewriting import REMOVABLE, by_cases, scale_of
from ..rule import Attempt, Rule
from ..statement import Statement


def _calls(statement: Statement) -> list[Expr]:
    calls = () if statement.is_nested or statement.has_fixed_length else statement.calls(*REMOVABLE)
    return [call for call in ordered(calls) if call.has(statement.index)]


def _by_definition(statement: Statement, attempt: Attempt) -> Answer | None:
    """One call at a time. The definition of sinc(k*x) says nothing at x = 0, which gets a case of its own."""
    call = _calls(statement)[0]

    def value(replacement: Expr) -> Expr:
        other = statement._replace(summand=statement.summand.xreplace({call: replacement}))
        return attempt.evaluate(other).xreplace({other.as_sum(): UNEVALUATED})

    generic = value(by_cases(call, statement.index))
    if generic is UNEVALUATED or isinstance(generic, Sum):
        return None
    scale = scale_of(call, statement.index)
    if scale.is_zero is False or not attempt.conditions:
        return Answer.of(generic)
    return Answer.of(generic).unless(Eq(scale, 0), value(call.func(S.Zero)))


DEFINITIONS = Rule("write a function such as sinc by its definition", _calls, _by_definition)
