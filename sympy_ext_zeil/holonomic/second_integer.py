"""A sum with another integer in its limits, which stays a parameter of the recurrence in n.

What the telescoper leaves is a sum too, with a closed form in both integers.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import product

from sympy import Add, Dummy, Expr, Integer, Mul, Product, S, Sum, Symbol, count_ops

from ..algebra import polynomials
from ..algebra.backend import Poly
from ..algebra.ring import Ring
from ..formulas.answer import UNEVALUATED, Answer
from ..recurrences.definition import Definition
from ..recurrences.evaluating import values
from ..runtime.errors import NotHypergeometricError, UndecidedError, brief
from ..special.sequences import SEQUENCES
from ..sums.derivation.closed_form import closed_form
from ..sums.limits import is_linear
from ..sums.pipeline.regions import NO_FORMULA
from ..sums.statement import Statement
from ..telescoping.zpair import zeilberger
from ..terms.constants import is_defined, value_at
from ..terms.zeros import is_zero

_SAMPLES = range(4)

#: The general engine's closed form of a sum, with or without the carry.
SumByEngine = Callable[[Sum, bool], Answer | None]


def with_second_integer(statement: Statement, n: Symbol, carry: bool, by_engine: SumByEngine) -> Definition:
    """The recurrence in n of a sum. Its right side and initial values are formulas in the other integers."""
    summand, index, lower, upper = statement = statement.normalized()
    value = partial(_value, carry=carry, by_engine=by_engine)
    if not (is_linear(lower) and is_linear(upper)):
        raise UndecidedError(f"the limits of {statement} are not linear")
    coefficients = _telescoper(summand, index, n, carry)
    ring = Ring([n, *sorted(Add(*map(abs, coefficients)).free_symbols - {n}, key=str)])
    operator = tuple(_polynomial(ring, coefficient) for coefficient in coefficients)
    natural = Dummy(n.name, integer=True, nonnegative=True)
    rhs = _right_side(statement, n, coefficients, natural, value).xreplace({natural: n})
    order = len(operator) - 1
    roots = (root + order for root in polynomials.integer_roots(operator[-1], 0) if root >= 0)
    given = {i: value(statement.at({n: Integer(i)})) for i in (*range(order), *roots)}
    found = Definition(ring, operator, rhs, 0, given)
    _require_no_cancelled_pole(found, statement)
    return found


def _telescoper(summand: Expr, index: Symbol, n: Symbol, carry: bool) -> tuple[Expr, ...]:
    """Any operator gives a true equation. With this one, the right side telescopes."""
    if n not in summand.free_symbols:
        return S.NegativeOne, S.One
    if not _needs_engine(summand, index):
        return zeilberger(
            summand, n, index, method="zeilberger_linsys" if carry else "zeilberger"
        ).coefficients
    from ..sums.engine.relation import SumRelation

    return tuple(SumRelation(Sum(summand, (index, 1, n)), n).telescoper.coefficients)


def _needs_engine(summand: Expr, index: Symbol) -> bool:
    return any(call.has(index) for call in summand.atoms(Sum, Product, *SEQUENCES))


def _polynomial(ring: Ring, coefficient: Expr) -> Poly:
    if (fraction := ring.fraction(coefficient)) is None:
        raise UndecidedError(f"with a second symbol in the limits, {brief(coefficient)} must be a polynomial")
    return fraction.numerator


def _right_side(
    statement: Statement,
    n: Symbol,
    coefficients: tuple[Expr, ...],
    natural: Symbol,
    value: Callable[[Statement], Expr],
) -> Expr:
    """The terms in the range of S(n), which telescope, and those that the later ranges gain or lose."""
    here = statement.at({n: natural})
    later = [(a.xreplace({n: natural}), statement.at({n: natural + i})) for i, a in enumerate(coefficients)]
    common = value(here._replace(summand=Add(*(a * row.summand for a, row in later))))
    ends = []
    for a, (summand, index, lower, upper) in later:
        for first, last in ((lower, here.lower - 1), (here.upper + 1, upper)):
            if first.is_infinite:
                continue
            if not (last - first).is_Integer:
                ends.append(a * value(Statement(summand, index, first, last)))
            else:
                step = Dummy(integer=True)
                ends.append(
                    Mul(
                        a, value_at(Sum(summand.xreplace({index: first + step}), (step, 0, last - first)), {})
                    )
                )
    total = Add(common, *ends)
    # As a sum of one term, its parts are collected at all integers.
    collected = (
        value(Statement(total, Dummy(integer=True), S.Zero, S.Zero))
        if any(end != 0 for end in ends)
        else total
    )
    return total if collected.has(Sum) else min(total, collected, key=count_ops)


def _value(statement: Statement, carry: bool, by_engine: SumByEngine) -> Expr:
    if statement.summand == 0:
        return S.Zero
    try:
        return closed_form(statement, carry=carry).exact.xreplace({UNEVALUATED: statement.as_sum()})
    except NO_FORMULA:
        return statement.as_sum()
    except NotHypergeometricError:
        return _value_by_engine(statement, carry, by_engine)


def _value_by_engine(statement: Statement, carry: bool, by_engine: SumByEngine) -> Expr:
    try:
        answer = None if statement.has_fixed_length else by_engine(statement.as_sum(), carry)
    except (*NO_FORMULA, NotHypergeometricError):
        answer = None
    return statement.as_sum() if answer is None else answer.exact.xreplace({UNEVALUATED: statement.as_sum()})


def _require_no_cancelled_pole(found: Definition, statement: Statement) -> None:
    """A leading coefficient such as n - m leaves a term open for each m, so it must show as a pole."""
    n, others = found.n, sorted(statement.limit_symbols - {found.n}, key=str)
    if not found.ring.expanded(found.polynomials[-1]).has(*others):
        return
    terms = values.terms(found, len(_SAMPLES) + found.order + 1)
    for numbers in product(_SAMPLES, repeat=len(others)):
        point = dict(zip(others, numbers))
        for i, term in terms.items() if all(x or not s.is_positive for s, x in point.items()) else ():
            gap = value_at(term, point) - value_at(statement.as_sum(), {**point, n: i})
            if is_defined(gap) and not gap.has(Sum) and not is_zero(gap):
                raise UndecidedError(
                    f"the recurrence leaves a term open at an {n} that depends on {others[0]}"
                )
