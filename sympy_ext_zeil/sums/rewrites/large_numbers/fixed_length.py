"""Sums with a given number of terms, where a formula for any number is shorter or quicker than adding."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from sympy import (
    And,
    Basic,
    Dummy,
    Eq,
    Expr,
    Function,
    Integer,
    Mod,
    Ne,
    Piecewise,
    Poly,
    Pow,
    S,
    Symbol,
    ceiling,
    cos,
    count_ops,
    exp,
    floor,
    harmonic,
    sin,
)
from sympy.core.relational import Relational

from ....formulas.answer import Answer
from ....formulas.cases import UNEVALUATED, both
from ....runtime.budget import checkpoint, require, tightened
from ....runtime.errors import LimitExceededError
from ....terms.reading.functions import RULES
from ...derivation.closed_form import closed_form
from ...pipeline.regions import if_feasible
from ...rule import Attempt, Rule
from ...statement import Statement
from .written_out import written_out

# Up to these numbers of terms a sum is just added up: if its length also stands in its factorials, as in a
# convolution; if it has parameters; and if it is a number.
SHORT_CONVOLUTION = 7
SHORT_WITH_PARAMETERS = 30
SHORT = 10**4
_MOST_WRITTEN = 1000
# Past this, SymPy is not asked to write out that many terms or to add up a harmonic number.
LARGEST_NAMED = 5000
# An integer this close to the length, or to its negative, is taken to move with it.
_NEAR = 3


def _by_fixed_length(statement: Statement, attempt: Attempt) -> Answer | None:
    """The shortest of a general formula, a derived one and the terms written out. None for a long sum."""
    (summand, index, lower, upper), carry = statement, attempt.carry
    is_few = lower.is_Integer and upper.is_Integer and 0 <= upper - lower < _MOST_WRITTEN
    places = [Integer(i) for i in range(lower, upper + 1)] if is_few and statement.symbols else []
    if not places or (terms := written_out(statement, places)) is None:
        return _by_any_length(statement, carry=carry)
    # The number at which a convolution ends is its true length.
    last = next((i for i in reversed(places) if summand.xreplace({index: i})), upper)
    statement = statement._replace(upper=last)
    if general := _by_any_length(statement, carry=carry):
        return general
    written = Answer.of(terms)
    # In two symbols, the terms multiplied out are about as many as the square of their number.
    is_long = len(terms.args) > SHORT_WITH_PARAMETERS and len(statement.symbols) > 1
    if is_long and not _has_large_numbers(summand):
        return written
    try:
        return min(closed_form(statement, carry=carry), written, key=lambda answer: count_ops(answer.exact))
    except LimitExceededError:
        checkpoint()  # a timeout is for the caller
        return written


def _by_any_length(statement: Statement, *, carry: bool) -> Answer | None:
    """The formula for any length, at this one. None if the terms are better added up."""
    summand, index, lower, upper = statement
    if not (length := upper - lower).is_Integer or length <= SHORT_CONVOLUTION:
        return None
    count = Dummy("count", integer=True, nonnegative=True)
    has_parameters = bool(summand.free_symbols - {index})
    general = with_length_as(count, length, summand) if has_parameters else summand
    is_short = general == summand and length <= (SHORT_WITH_PARAMETERS if has_parameters else SHORT)
    if is_short or _has_large_numbers(general):
        return None
    return at_numbers(Statement(general, index, lower, lower + count), {count: length}, carry=carry)


def _has_large_numbers(summand: Expr) -> bool:
    """Whether a factorial holds a large number, which may give one length a closed form that others lack."""
    sizes = (abs(number) for call in summand.atoms(*RULES) for number in call.atoms(Integer))
    return any(size >= SHORT_WITH_PARAMETERS for size in sizes)


def at_numbers(
    general: Statement, numbers: dict[Symbol, Integer], *, carry: bool, named: bool = False
) -> Answer | None:
    """The formula of a general sum at given numbers. With ``named``, it may hold long harmonic numbers."""
    answer = None
    with if_feasible(), tightened(max_order=2):
        answer = closed_form(general, carry=carry)
    if answer is None:
        return None
    # SymPy has no checkpoints: it must not be the one to compute a long harmonic number or a huge power.
    growing = [part for part in answer.exact.atoms(Function, Pow) if _grows(part, numbers)]
    if not named and any(part.func not in {Pow, *RULES} - {harmonic} for part in growing):
        return None
    if growing:
        require("max_terms", int(sum(numbers.values())), "the number of terms to add")
    # The general bare formula is for a large count, which may be the other side of a comparison with n.
    exact = answer.exact.subs(numbers)
    # An equation such as n = 3 settles the other comparisons of n with numbers.
    pairs = ((part, test) for test in exact.atoms(And) for part in test.args if part.is_Equality)
    exact = exact.xreplace({test: both(part, test) for part, test in pairs if part.lhs.is_Symbol})
    bare = exact.xreplace({test: _eventually(test) for test in exact.atoms(Relational)})
    if bare.has(UNEVALUATED):
        return None
    return Answer(exact, bare).at_exceptions() if named else Answer(exact, bare)


def _eventually(test: Relational) -> Basic:
    """The truth of a comparison for generic parameters and large integers, if that is fixed."""
    gap = test.lhs - test.rhs
    if isinstance(test, Eq | Ne):
        return test if gap.has(Mod, floor, ceiling) else S(isinstance(test, Ne))
    n, *others = gap.free_symbols
    if others or not gap.is_polynomial():
        return test
    return test.func(Poly(gap.xreplace({n: -n}) if n.is_nonpositive else gap, n).LC(), 0)


def with_length_as(count: Symbol, length: Integer, summand: Expr) -> Expr:
    """The summand with the symbol ``count`` where the length stands in a factorial or a binomial."""
    moved = partial(moving_with, count, length)
    return summand.xreplace({call: call.func(*map(moved, call.args)) for call in summand.atoms(*RULES)})


def moving_with(count: Symbol, length: Integer, form: Expr) -> Expr:
    """The form with the symbol in its constant term, if that is near the length or its negative."""
    constant = form.as_coeff_Add()[0]
    sign = next((s for s in (1, -1) if abs(constant - s * length) <= _NEAR), 0)
    return form + sign * (count - length)


def _grows(part: Expr, counts: Iterable[Symbol]) -> bool:
    if part.is_Pow:
        return bool(part.exp.has(*counts) and part.base.is_number and part.base != -1)
    return bool(part.has(*counts)) and not isinstance(part, Piecewise | Mod | exp | sin | cos)


FIXED_LENGTH = Rule(
    "write the terms out, or sum for any number of them",
    lambda statement: statement.has_fixed_length,
    _by_fixed_length,
)
