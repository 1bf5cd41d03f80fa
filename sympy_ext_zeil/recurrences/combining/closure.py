"""Sums and products of sequences, with all the initial values that the results need."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import takewhile
from typing import Any

from sympy import Add, Expr, S, Symbol

from ...runtime import budget
from ...runtime.errors import UndecidedError, brief
from ...terms.constants import normal_form, value_at
from ...terms.q.spelling import is_q
from ...terms.zeros import vanishes
from ..definition import Definition
from ..evaluating import values
from . import expressions
from .annihilators import Annihilator


def annihilator(sequence: Definition) -> Annihilator:
    """A homogeneous recurrence: the sequence's own operator, followed by that of its right-hand side."""
    operator = Annihilator(sequence.ring, sequence.polynomials, sequence.start)
    if sequence.rhs == 0:
        return operator
    return _of_closed_form(sequence.rhs, sequence.n, sequence.is_q).after(operator)


def _of_closed_form(expr: Expr, n: Symbol, in_q: bool) -> Annihilator:
    """A recurrence for an expression. It may have coefficients in q**n only if ``in_q``."""
    operator = expressions.annihilator(expr, n, {})
    if is_q(operator.ring) and not in_q:
        raise UndecidedError(f"no recurrence with polynomial coefficients in {n} is known for {brief(expr)}")
    return operator


def homogeneous(sequence: Definition, stop: int) -> Definition:
    """A definition without right-hand side that has the same terms below ``stop``."""
    operator = annihilator(sequence)
    indices = list(takewhile(lambda index: index < stop, operator.open_indices(sequence.first)))
    terms = values.terms(sequence, max(indices, default=sequence.first) + 1)
    return Definition(
        operator.ring, operator.polynomials, S.Zero, operator.start, {i: terms[i] for i in indices}
    )


def without_rhs(sequence: Definition) -> Definition:
    """The same sequence, defined by a homogeneous recurrence."""
    return defined(annihilator(sequence), sequence.first, lambda stop: values.terms(sequence, stop))


def of_expression(expr: Expr, n: Symbol, first: int, *, in_q: bool = False) -> Definition:
    """The sequence of an expression's values from n = ``first`` on."""
    return defined(
        _of_closed_form(expr, n, in_q),
        first,
        lambda stop: {index: normal_form(value_at(expr, {n: index})) for index in range(first, stop)},
    )


def combined(one: Definition, other: Definition, operation: Callable[[Any, Any], Any]) -> Definition:
    """The termwise sum or product of two sequences, from the first index that both have."""
    first = max(one.first, other.first)

    def terms(stop: int) -> dict[int, Expr]:
        left, right = values.terms(one, stop), values.terms(other, stop)
        return {index: normal_form(operation(left[index], right[index])) for index in range(first, stop)}

    return defined(operation(annihilator(one), annihilator(other)), first, terms)


def power(sequence: Definition, exponent: int) -> Definition:
    """The termwise power of a sequence, with a positive exponent."""
    return defined(
        annihilator(sequence) ** exponent,
        sequence.first,
        lambda stop: {i: normal_form(term**exponent) for i, term in values.terms(sequence, stop).items()},
    )


def affine(sequence: Definition, factor: Expr, summand: Expr) -> Definition:
    """``factor*S(n) + summand`` for two constants. It keeps the operator, whatever the right-hand side is."""
    total = (sequence.axis.written if sequence.is_q else sequence.ring.expanded)(
        sum(sequence.polynomials[1:], sequence.polynomials[0])
    )
    given = {index: normal_form(factor * value + summand) for index, value in sequence.initial_values.items()}
    return replace(sequence, rhs=Add(factor * sequence.rhs, summand * total), initial_values=given)


def defined(
    operator: Annihilator, first: int, compute: Callable[[int], Mapping[int, Expr]], rhs: Expr = S.Zero
) -> Definition:
    """The sequence with this recurrence. ``compute(stop)`` gives its terms from ``first`` to below stop."""
    order, start = operator.order, max(operator.start, first)
    regular = max(operator.regular_start, first)
    budget.require(
        "max_exceptional", regular - first, "the number of n before a combined recurrence is regular"
    )
    terms = compute(regular + order)
    given = {index: terms[index] for index in operator.open_indices(first)}
    result = Definition(operator.ring, operator.polynomials, rhs, start, given)
    # The derivation avoids every point where it divides by zero. The terms show which of them do no harm.
    while start > first and _surely_holds(result, terms, start - 1):
        start -= 1
        if not vanishes(operator.ring, result.axis.moved(operator.polynomials[-1], 0, start)[1]):
            del given[start + order]
    return replace(result, start=start)


def _surely_holds(sequence: Definition, terms: Mapping[int, Expr], index: int) -> bool:
    budget.checkpoint()
    try:
        return sequence.holds_at(terms, index)
    except UndecidedError:
        return False
