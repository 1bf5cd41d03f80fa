"""A finite sum as boundary terms, named indefinite sums and a least remainder."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from sympy import AccumBounds, Add, Expr, S, Sum, count_ops, factor_terms, log, logcombine

from ...formulas.answer import Answer
from ...formulas.cases import added
from ...formulas.rules import FAILURES
from ...terms.constants import is_defined
from ..rule import Attempt
from ..statement import Statement
from .addition import with_plain_radicals, with_split_logarithms
from .angles import by_doubling, with_partial_fractions
from .arctangents import with_split_arctangents
from .domain import IndexDomain, UnprovedOnRange, at_least
from .named import named_sum, with_log_gammas
from .shifts import Weights, reduced, summand_of, weights_of, with_plain_arguments

# So many first terms may be added one by one, if a sign or a branch is only settled after them.
_MOST_FIRST_TERMS = 3
# Joining logarithms turns their coefficients into exponents.
_HIGHEST_POWER = 20
_MOST_WRITTEN_OUT = 1000
_THEOREMS = (
    with_split_arctangents,
    with_split_logarithms,
    with_plain_radicals,
    by_doubling,
    with_partial_fractions,
)


def by_differences(statement: Statement, attempt: Attempt) -> Answer | None:
    """The sum, in which a shorter one may be left. None if nothing telescopes and nothing has a name."""
    answer = partial_sum(statement, attempt)
    return answer and answer.rewritten(_tidy)


def partial_sum(statement: Statement, attempt: Attempt) -> Answer | None:
    """As `by_differences`, but with the formula as it was put together."""
    summand, k, lower, _ = statement
    first_terms = S.Zero
    for count in range(_MOST_FIRST_TERMS + 1):
        rest = statement._replace(lower=lower + count)
        with suppress(UnprovedOnRange):
            answer = _from_the_start(rest, attempt)
            if answer is None or not count:
                return answer
            answer = answer.given(at_least(rest.length, 0))
            return IndexDomain(statement).finished(plus(answer, Answer.of(first_terms)))
        first_terms += summand.xreplace({k: lower + count})
        if not (lower.is_Integer and is_defined(first_terms)) or first_terms.has(AccumBounds):
            break
    return None


def plus(first: Answer, second: Answer) -> Answer:
    """The sum of two answers, by cases."""
    return Answer(added(first.exact, second.exact), added(first.bare, second.bare))


def _from_the_start(statement: Statement, attempt: Attempt) -> Answer | None:
    k = statement.index
    if set(weights_of(statement.summand, k)) == {S.One}:
        return None
    partial = doubt = None
    for summand, domain in _forms(statement):
        try:
            domain.require_finite(statement.summand)
            domain.require_finite(summand)
            boundary, remainder = reduced(weights_of(summand, k), domain)
            value, remainder = _named(remainder, statement, domain, attempt)
        except UnprovedOnRange as error:
            doubt = error
            continue
        value = with_plain_arguments(boundary + value)
        if not is_defined(value):
            continue
        if not remainder:
            return domain.finished(Answer.of(value))
        rest = statement._replace(summand=summand_of(remainder))
        if set(remainder) == {S.One}:
            with suppress(*FAILURES):
                return domain.finished(plus(Answer.of(value), attempt.derive(rest)))
        if partial is None and value != 0 and count_ops(rest.summand) < count_ops(statement.summand):
            partial = value, rest, domain
    if partial is not None and not statement.has_fixed_length:
        value, rest, domain = partial
        return domain.finished(plus(Answer.of(value), _remainder(rest, attempt)))
    if doubt is not None:
        raise doubt
    return None


def _forms(statement: Statement) -> Iterator[tuple[Expr, IndexDomain]]:
    """The summand as it stands, and after each addition theorem that changes it."""
    summand = statement.summand
    yield summand, IndexDomain(statement)
    domain = IndexDomain(statement)
    for theorem in _THEOREMS:
        if (changed := theorem(summand, domain)) != summand:
            summand = changed
            yield summand, domain


def _named(
    remainder: Weights, statement: Statement, domain: IndexDomain, attempt: Attempt
) -> tuple[Expr, Weights]:
    """The sum of the terms that have a named sum, and the other terms."""
    values, left = [], {}
    for kernel, weight in remainder.items():
        is_wanted = not statement.has_fixed_length or _is_long_power_sum(kernel, statement)
        if not is_wanted or (found := named_sum(weight, kernel, domain, attempt)) is None:
            left[kernel] = weight
        else:
            values.append(found)
    return Add(*values), left


def _is_long_power_sum(kernel: Expr, statement: Statement) -> bool:
    """Between numbers only Bernoulli's polynomials save anything: SymPy writes the other names out again."""
    exponent = kernel.as_base_exp()[1]
    return bool(
        statement.length > _MOST_WRITTEN_OUT
        and kernel.is_Pow
        and exponent.is_integer
        and exponent.is_nonnegative
    )


def _remainder(rest: Statement, attempt: Attempt) -> Answer:
    scale, summand = factor_terms(rest.summand).as_independent(rest.index, as_Add=False)
    return Answer.of(attempt.part(rest._replace(summand=summand))).rewritten(lambda value: scale * value)


def _tidy(value: Expr) -> Expr:
    value = with_log_gammas(value)
    if value.has(Sum):
        return value
    forms = [value, value.expand(deep=False), factor_terms(value, clear=False)]
    if len(value.atoms(log)) > 1 and not any(x.is_Integer and abs(x) > _HIGHEST_POWER for x in value.atoms()):
        forms.append(logcombine(value))
    return min(forms, key=count_ops).powsimp(deep=True, combine="exp")
