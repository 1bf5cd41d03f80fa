"""Any series as one or more that run up to +oo, in integers, with no cases but those of the index."""

from __future__ import annotations

import math
from functools import partial, reduce

from sympy import (
    And,
    Basic,
    Dummy,
    Eq,
    Expr,
    I,
    Or,
    Piecewise,
    S,
    Sum,
    Symbol,
    binomial,
    degree,
    harmonic,
    ordered,
    piecewise_fold,
)
from sympy.core.relational import Relational

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import added, by_cases, rows
from ..formulas.rules import FAILURES
from ..formulas.simplifying.simplify import simplified_series
from ..runtime.errors import UndecidedError
from ..sums.derivation import parameters
from ..sums.rule import Attempt
from ..sums.statement import Statement
from ..terms.constants import is_defined, normal_form
from ..terms.reading.masking import integer_like
from ..terms.reading.spelling import on_residue_class
from .bessel import over_orders
from .partial_sums import by_partial_sums
from .special_points import Evaluate, zeros
from .summands.factors import periods
from .tails import upwards


def series(statement: Statement, attempt: Attempt) -> Expr:
    """The value of a series without floats, with `UNEVALUATED` wherever it may have none."""
    evaluate = partial(other_sum, attempt)
    if (forwards := statement.forwards()) != statement and not statement.limit_symbols:
        # SymPy's tests fix this exception to Karr's convention.
        forwards = forwards._replace(summand=statement.summand)
    integers = {symbol: integer_like(symbol) for symbol in statement.integers if not symbol.is_integer}
    normal = forwards.at(integers).normalized()
    try:
        value = _with_counts(normal, evaluate)
    except FAILURES as failure:
        if not (normal.upper is S.Infinity and normal.lower.is_integer and normal.summand.has(harmonic)):
            raise
        try:
            value = by_partial_sums(normal, attempt)
        except FAILURES:
            raise failure from None
    return value.xreplace({own: symbol for symbol, own in integers.items()})


def _with_counts(statement: Statement, evaluate: Evaluate) -> Expr:
    """The value of a series whose symbols may be meant as natural numbers.

    The m of binomial(k, m) is meant to be one. That of binomial(k + m, m) may be anything.
    """
    if not (counts := parameters.counting(statement, statement.integers)):
        return _by_conditions(statement, evaluate)
    index = statement.index
    fragile = [call for call in statement.summand.atoms(binomial) if call.args[1].has(*counts)]
    if fragile and all(not (x - y).expand().has(*counts) for x, y in (call.args for call in fragile)):
        first = statement._replace(upper=statement.lower + Dummy(index.name, integer=True, nonnegative=True))
        continuity = parameters.continuity(first, [*statement.integers, *first.upper.free_symbols])
        return by_cases([(_by_conditions(statement, evaluate), continuity), (UNEVALUATED, S.true)])
    naturals = {symbol: Dummy(symbol.name, integer=True, nonnegative=True) for symbol in counts}
    value = evaluate(statement.at(naturals)).xreplace({own: symbol for symbol, own in naturals.items()})
    are_natural = And(parameters.are_integers(counts), *(symbol >= 0 for symbol in counts))
    return by_cases([(value, are_natural), (UNEVALUATED, S.true)])


def _by_conditions(statement: Statement, evaluate: Evaluate, excluded: Basic = S.false) -> Expr:
    """A series for each branch of the summand that the parameters choose, as after an inner sum."""
    summand = statement.summand
    conditions = {condition for cases in summand.atoms(Piecewise) for _, condition in cases.args}
    tests = ordered(t for c in conditions for t in c.atoms(Relational) if not t.has(statement.index))
    # Half of a condition may lead to a pole of the general formula.
    test = min(tests, key=lambda t: t not in conditions, default=None)
    if test is None or not test.free_symbols <= summand.free_symbols:
        return _by_ends(statement, evaluate)
    yes, no = (
        statement._replace(summand=summand.xreplace({test: truth, test.reversed: truth}))
        for truth in (S.true, S.false)
    )
    points = zeros(test.lhs - test.rhs) if isinstance(test, Eq) else None
    point = dict(points) if points and len(points) == 1 else {}
    general = _branch(no, evaluate, Or(excluded, test))
    if (excluded := excluded.xreplace(point)) is S.true:
        return general
    special = _branch(yes.at(point), evaluate, excluded)
    if general is UNEVALUATED and special is UNEVALUATED:
        raise UndecidedError("no branch of the summand has a sum that was found")
    return (
        general
        if point and _includes(general, special, point)
        else by_cases([(special, test), (general, S.true)])
    )


def _branch(statement: Statement, evaluate: Evaluate, excluded: Basic) -> Expr:
    try:
        return _by_conditions(statement, evaluate, excluded)
    except FAILURES:
        return UNEVALUATED


def _includes(general: Expr, special: Expr, point: dict[Expr, Expr]) -> bool:
    """Whether the general value is the special one at the point, under no wider condition."""
    (formula, test), *others = rows(general)
    (expected, needed), *rest = rows(special)
    if UNEVALUATED in (formula, expected) or len(others) > 1 or len(rest) > 1:
        return False
    there = formula.xreplace(point)
    if (
        not is_defined(there)
        or normal_form(there - expected) != 0
        or (others and others[0][0] is not UNEVALUATED)
    ):
        return False
    return needed is S.true or set(And.make_args(needed)) <= set(And.make_args(test.xreplace(point)))


def _by_ends(statement: Statement, evaluate: Evaluate) -> Expr:
    """The value as that of one or two series up to +oo. With two ends, both halves must converge."""
    summand, index, lower, upper = statement
    if any(end.is_infinite for inner in summand.atoms(Sum) for limit in inner.limits for end in limit[1:]):
        raise UndecidedError("the terms are series without a closed form")
    if not is_defined(summand) and not summand.has(Piecewise):
        raise UndecidedError("the terms are not finite")
    shorten = partial(
        simplified_series, is_real=bool(lower.is_infinite and upper.is_infinite) or not summand.has(I)
    )
    if (value := over_orders(statement)) is not None:
        return shorten(value)
    halves = []
    if upper is S.Infinity:
        halves.append(statement._replace(lower=S.Zero if lower.is_infinite else lower))
    if lower is S.NegativeInfinity:
        start = S.One if upper.is_infinite else -upper
        halves.append(Statement(summand.xreplace({index: -index}), index, start, S.Infinity))
    if not halves or not all(half.lower.is_integer for half in halves):
        raise UndecidedError("the finite limit of the series need not be an integer")
    if any(map(_has_endless_poles, halves)):
        return S.NaN
    classes = [part for half in halves for part in _classes(half)]
    values = [upwards(part, evaluate) for part in classes]
    if len(values) == 1:
        return values[0]
    return Answer.of(reduce(added, values)).rewritten(shorten).exact


def _has_endless_poles(half: Statement) -> bool:
    """Whether a harmonic number runs through the negative integers. A zero beside it cancels no pole."""
    unconditional = half.summand.xreplace({cases: Dummy() for cases in half.calls(Piecewise)})
    calls = (call for call in unconditional.atoms(harmonic) if all(m.is_positive for m in call.args[1:]))
    return any(call.args[0].is_integer and call.args[0].diff(half.index).is_negative for call in calls)


def _classes(statement: Statement) -> list[Statement]:
    """Residue classes of the index. Terms that tend to 0 go in blocks, as their classes may diverge."""
    summand, index, lower, upper = statement
    period = math.lcm(statement.period, *periods(summand, index))
    classes = statement.residue_classes(period)
    if period > 1 and lower.is_Integer and all(_is_falling(part.summand, part.index) for part in classes):
        block = sum(on_residue_class(summand, {index: lower + period * index + i}) for i in range(period))
        return [Statement(block, index, S.Zero, upper)]
    return classes


def _is_falling(term: Expr, index: Symbol) -> bool:
    above, below = term.as_numer_denom()
    return bool(term.is_rational_function(index) and degree(above, index) < degree(below, index))


def other_sum(attempt: Attempt, statement: Statement) -> Expr:
    """The value of a sum by all rules, with `UNEVALUATED` for each formula that is still a sum."""
    value = piecewise_fold(attempt.part(statement))
    return by_cases((UNEVALUATED if formula.has(Sum) else formula, test) for formula, test in rows(value))
