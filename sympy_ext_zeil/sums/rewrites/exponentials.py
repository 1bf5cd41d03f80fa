"""Sines, cosines and Fibonacci numbers, which are sums of geometric terms."""

from __future__ import annotations

from functools import partial

from sympy import Add, I, cos, cosh, fibonacci, lucas, sin, sinh

from ...formulas.answer import Answer
from ...terms import binet, trigonometry
from ...terms.substitution import substituted
from ..rule import Attempt, Rule
from ..statement import Statement
from .large_numbers.fixed_length import SHORT_WITH_PARAMETERS


def _by_euler(statement: Statement, attempt: Attempt) -> Answer:
    (summand, index, lower, _), length = statement, statement.length
    if length.is_Integer and 0 <= length <= SHORT_WITH_PARAMETERS:
        return Answer.of(Add(*(summand.xreplace({index: lower + i}) for i in range(length))))
    answer = attempt.derive(statement._replace(summand=trigonometry.as_exponentials(summand, index)))
    return answer if summand.has(I) else answer.rewritten(trigonometry.real_form)


def _by_binet(statement: Statement, attempt: Attempt) -> Answer | None:
    plain, originals = statement.with_plain_limits()
    if (powers := binet.as_powers(plain.summand, plain.index, plain.integers)) == plain.summand:
        return None
    answer = attempt.derive(plain._replace(summand=powers)).mapped(binet.without_branches)
    answer = answer.rewritten(partial(binet.from_powers, integers=plain.integers))
    return answer.mapped(partial(substituted, values=originals))


TRIGONOMETRIC = Rule(
    "write sines and cosines as exponentials",
    lambda statement: any(call.has(statement.index) for call in statement.calls(sin, cos, sinh, cosh)),
    _by_euler,
    is_final=True,
)
BINET = Rule(
    "write Fibonacci and Lucas numbers by Binet's formula",
    # SymPy adds a fixed number of them faster.
    lambda statement: statement.calls(fibonacci, lucas) and not statement.has_fixed_length,
    _by_binet,
    is_final=True,
)
