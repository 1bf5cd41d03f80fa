"""The sum of the terms that can be summed, plus the Sum of the others."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce

from sympy import Add, Expr, Indexed, Mul, S, Sum, Symbol, factor_terms
from sympy.core.function import AppliedUndef

from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED, added, by_cases, rows
from ...terms.constants import is_defined
from ..checks.last_resorts import BY_SYMPY
from ..rule import Attempt
from ..statement import Statement
from .shifts import is_weight

_MOST_TERMS = 12


def by_linearity(statement: Statement, attempt: Attempt) -> Answer | None:
    """None unless a part has a formula. A series is only split into parts that converge, and a remainder."""
    k = statement.index
    terms = _terms(statement.summand, k)
    # Rational terms belong together, since their sums may diverge or have no formula one by one.
    plain = Add(*(term for term in terms if is_weight(term, k)))
    groups = [term for term in terms if not is_weight(term, k)] + ([plain] if plain != 0 else [])
    if not 1 < len(groups) <= _MOST_TERMS or statement.has_fixed_length:
        return None
    values, left = [], []
    for group in groups:
        part = statement._replace(summand=group)
        value = part.as_sum() if _is_unknown(group, k) else attempt.part(part)
        formulas = [formula for formula, _ in rows(value)]
        if all(formula.has(Sum) for formula in formulas) or not all(map(is_defined, formulas)):
            if statement.is_series and not _is_unknown(group, k):
                return None
            left.append(group)
        else:
            values.append(by_cases((UNEVALUATED if x.has(Sum) else x, test) for x, test in rows(value)))
    if not values:
        return None
    value = reduce(added, values, _remainder(left, statement, attempt))
    formulas = [formula for formula, _ in rows(value) if formula is not UNEVALUATED]
    return Answer(value, formulas[-1]) if formulas else None


def _remainder(terms: list[Expr], statement: Statement, attempt: Attempt) -> Expr:
    """The Sum of these terms. SymPy is asked about several together, as it would have been about all."""
    if not terms:
        return S.Zero
    scale, summand = factor_terms(Add(*terms)).as_independent(statement.index, as_Add=False)
    rest = statement._replace(summand=summand)
    value = replace(attempt, rules=[BY_SYMPY]).part(rest) if terms[1:] else rest.as_sum()
    return Answer.of(value).times(scale).formula


def _terms(summand: Expr, k: Symbol) -> list[Expr]:
    """The summand's terms, with constant factors multiplied in."""
    scale, rest = summand.as_independent(k, as_Add=False)
    if not rest.is_Add:
        return [summand]
    return [Mul(scale, term) for part in rest.args for term in _terms(part, k)]


def _is_unknown(term: Expr, k: Symbol) -> bool:
    """Whether it has one undefined function of the index, and so cannot telescope."""
    return sum(call.has(k) for call in term.atoms(AppliedUndef, Indexed)) == 1
