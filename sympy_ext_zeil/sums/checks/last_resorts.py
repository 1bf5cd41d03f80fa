"""The rules that leave a sum to SymPy."""

from __future__ import annotations

from sympy import Symbol

from ...formulas.answer import Answer
from ...formulas.rules import NoClosedForm
from ...runtime.errors import NoTelescoperError
from ..rule import Attempt, Rule
from ..statement import Statement


def _is_not_scalar(statement: Statement) -> bool:
    summand, index, *_ = statement
    return not (isinstance(index, Symbol) and summand.is_commutative and not summand.is_Matrix)


def _by_sympy(statement: Statement, attempt: Attempt) -> Answer:
    from . import fallback  # few sums need it

    has_no_closed_form = isinstance(attempt.failure, NoClosedForm | NoTelescoperError)
    return Answer.of((fallback.by_name if has_no_closed_form else fallback.by_sympy)(statement))


def _as_it_stands(statement: Statement, attempt: Attempt) -> Answer:
    from . import fallback

    return Answer.of(fallback.by_sympy(statement))


NOT_SCALAR = Rule("leave terms that do not commute to SymPy", _is_not_scalar, _as_it_stands)
BY_SYMPY = Rule("ask SymPy, and test its answer", lambda statement: not statement.is_nested, _by_sympy)
