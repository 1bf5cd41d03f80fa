"""Summands with a harmonic number as a factor, by Abel's summation by parts."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Add, And, Basic, Dummy, Expr, S, count_ops, harmonic, ordered

from ...algebra.ring import factor
from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED
from ...formulas.rules import FAILURES
from ...terms.reading.linearity import is_linear_in
from ...terms.substitution import substituted
from ..rule import Attempt, Rule
from ..statement import Statement

Derive = Callable[[Statement], Answer]
# A harmonic number's difference has as many fractions as its slope, and a shifted one as its shift.
_MOST_FRACTIONS = 12
# SymPy adds up harmonic(N) at once, and cannot be stopped while it does.
_LARGEST_NUMBER = 2000


def _applies(statement: Statement) -> bool:
    """Whether the summand has a harmonic number, and the range a variable length."""
    is_suited = statement.summand.has(harmonic) and not (statement.has_fixed_length or statement.is_series)
    return is_suited and not any(symbol.is_nonpositive for symbol in statement.integers)


def _by_parts(statement: Statement, attempt: Attempt) -> Answer | None:
    """The value for natural numbers and a range that is not reversed. None if a part has no closed form."""
    statement, derive = statement.normalized(), attempt.derive
    if not _calls(statement):
        return None
    natural = statement.natural_stand_ins()
    plain = statement.at(natural)
    try:
        if (found := _without_harmonics(plain, derive)) is None:
            return None
        answer = derive(plain._replace(summand=found[0]))
    except FAILURES:
        return None
    # The derivation took H(upper + 1) for a constant, even in the branch for one value of n.
    answer = answer.at_exceptions().rewritten(_merged).given(found[1])
    originals = {own: symbol for symbol, own in natural.items()}
    answer = answer.mapped(lambda value: substituted(value, originals))
    answer = answer.given(And(*(symbol >= 0 for symbol in natural)))
    return None if answer.exact is UNEVALUATED else answer


def _calls(statement: Statement) -> list[Expr]:
    return [call for call in ordered(statement.summand.atoms(harmonic)) if call.has(statement.index)]


def _without_harmonics(statement: Statement, derive: Derive) -> tuple[Expr, Basic] | None:
    """A summand with the same sum, and the condition for that.

    Σ t(k) H(k) = Σ [t(k) H(upper + 1) - T(k) (H(k + 1) - H(k))], where T(k) is the sum of t up to k.
    """
    summand, k, lower, upper = statement
    marks = {call: Dummy() for call in _calls(statement)}
    marked = summand.xreplace(marks)
    if not is_linear_in(marked, marks.values()) or not all(is_linear_in(c.args[0], [k]) for c in marks):
        return None
    terms, conditions = [marked.xreplace(dict.fromkeys(marks.values(), S.Zero))], [upper - lower >= -1]
    for call, mark in marks.items():
        weight, (argument, order) = marked.diff(mark), _argument_and_order(call)
        slope = argument.diff(k)
        is_plain = slope.is_Integer and 0 < abs(slope) <= _MOST_FRACTIONS and order.is_Integer and order > 0
        if not is_plain:
            return None
        if slope < 0:
            weight, argument = (part.xreplace({k: lower + upper - k}) for part in (weight, argument))
        first, beyond = (argument.xreplace({k: end}).expand() for end in (lower, upper + 1))
        if beyond.is_Integer and beyond > _LARGEST_NUMBER:
            return None
        steps = Dummy("steps", integer=True, nonnegative=True)
        partial = derive(Statement(weight, k, lower, lower + steps)).exact.xreplace({steps: k - lower})
        if partial.has(UNEVALUATED) or _calls(statement._replace(summand=partial)):
            return None
        terms.append(weight * harmonic(beyond, order) - partial * _fractions(argument, abs(slope), order))
        if all(symbol.is_integer for symbol in first.free_symbols) and first.is_integer is not False:
            conditions.append(first >= 0)
    return Add(*terms), And(*conditions)


def _argument_and_order(call: Expr) -> tuple[Expr, Expr]:
    return call.args[0], call.args[1] if len(call.args) > 1 else S.One


def _fractions(argument: Expr, count: int, order: Expr) -> Expr:
    """H(argument + count) - H(argument)."""
    total = Add(*((argument + i) ** -order for i in range(min(count, 0) + 1, max(count, 0) + 1)))
    return total if count > 0 else -total


def _merged(formula: Expr) -> Expr:
    """The formula with one harmonic number for those that are a shift apart, if that is shorter."""
    for kept in ordered(formula.atoms(harmonic)):
        argument, order = _argument_and_order(kept)
        shifts = {call: call.args[0] - argument for call in formula.atoms(harmonic)}
        changes = {
            call: kept + _fractions(argument, shift, order)
            for call, shift in shifts.items()
            if call.args[1:] == kept.args[1:] and shift.is_Integer and abs(shift) <= _MOST_FRACTIONS
        }
        if kept in changes:
            formula = min(formula, _collected(formula.xreplace(changes)), key=count_ops)
    return formula


def _collected(formula: Expr) -> Expr:
    """A formula that is linear in harmonic numbers, with each of them once."""
    marks = {call: Dummy() for call in formula.atoms(harmonic)}
    marked = formula.xreplace(marks)
    if not is_linear_in(marked, marks.values()):
        return formula
    weights = {call: marked.diff(mark) for call, mark in marks.items()}
    weights[S.One] = marked.xreplace(dict.fromkeys(marks.values(), S.Zero))
    return Add(*(call * factor(w) for call, w in weights.items()))


BY_PARTS = Rule("remove a harmonic number by summation by parts", _applies, _by_parts)
