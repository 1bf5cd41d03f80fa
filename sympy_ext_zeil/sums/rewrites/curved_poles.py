"""Poles that lie on no line, as those of 1/(m*k + 1): the sum is derived with generic stand-ins."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from sympy import Add, And, Dummy, Eq, Expr, Mul, Poly, Pow, S, Symbol, factor_list, factor_terms, ordered

from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED
from ...formulas.rules import FAILURES
from ...runtime.errors import UndecidedError
from ..rule import Attempt, Rule
from ..statement import Statement

if TYPE_CHECKING:
    from .positivity import Signs


def _by_straightening(statement: Statement, attempt: Attempt) -> Answer | None:
    """The value when the summand has such poles: m*k + 1 is written as u*(k + v) for generic u and v."""
    statement = statement.normalized()
    straightener = _Straightener(statement)
    return _specialized(statement, straightener.summand(), straightener.hidden, attempt.derive)


def _with_generic_parameters(statement: Statement, attempt: Attempt) -> Answer | None:
    """The value when the recurrence has such poles: integers that are in no limit are taken as generic."""
    if not isinstance(attempt.failure, UndecidedError):
        return None
    statement = statement.normalized()
    stand_ins = {s: Dummy(s.name) for s in statement.integers if s not in statement.limit_symbols}
    hidden = {own: symbol for symbol, own in stand_ins.items()}
    return _specialized(statement, statement.summand.xreplace(stand_ins), hidden, attempt.derive)


def _specialized(
    statement: Statement, summand: Expr, hidden: dict[Symbol, Expr], derive: Callable[[Statement], Answer]
) -> Answer | None:
    """The generic answer, where no integer is negative. None unless signs rule out new poles there."""
    integers = [s for s in statement.integers if any(value.has(s) for value in hidden.values())]
    if not hidden or not _signs(statement, hidden, integers).is_finite(summand):
        return None
    try:
        generic = derive(statement._replace(summand=summand))
    except FAILURES:
        return None
    answer = generic.mapped(lambda value: value.xreplace(hidden)).rewritten(factor_terms)
    if not integers:
        return answer

    def is_finite(positive: Collection[Symbol]) -> bool:
        signs = _signs(statement, hidden, positive)
        return signs.is_finite(summand) and signs.is_finite(generic.exact)

    positive = list(integers)
    if any(symbol.is_nonpositive for symbol in statement.integers) or not is_finite(positive):
        return None
    for symbol in integers:
        if is_finite(fewer := [other for other in positive if other != symbol]):
            positive = fewer
    answer = answer.given(And(*(symbol >= 0 for symbol in statement.integers)))
    for symbol in positive:
        try:
            at_zero = derive(statement.at({symbol: S.Zero})).exact
        except FAILURES:
            at_zero = UNEVALUATED
        answer = answer.unless(Eq(symbol, 0), at_zero)
    return answer


class _Straightener:
    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.stand_ins: dict[Expr, Symbol] = {}

    @property
    def hidden(self) -> dict[Symbol, Expr]:
        return {symbol: value for value, symbol in self.stand_ins.items()}

    def summand(self) -> Expr:
        summand, index, *_ = self.statement
        changes = {}
        for power in ordered(summand.atoms(Pow)):
            base, exponent = power.args
            if exponent.is_Integer and exponent < 0 and base.has(index) and base.is_polynomial(index):
                numerator, divisor = base.as_numer_denom()
                content, factors = factor_list(numerator)
                straight = Mul(*(self._factor(factor) ** count for factor, count in factors))
                changes[power] = (content * straight / divisor) ** exponent
        return summand.xreplace(changes)

    def _factor(self, factor: Expr) -> Expr:
        index = self.statement.index
        if not factor.has(index) or _is_straight(Poly(factor)):
            return factor
        if len(coefficients := Poly(factor, index).all_coeffs()) > 2:
            integers = (symbol for symbol in self.statement.integers if factor.has(symbol))
            return factor.xreplace({symbol: self._stand_in(symbol) for symbol in integers})
        slope, offset = coefficients
        # Term by term, so that the zeros of m*k + 1 and m*k + m + 1 stay one apart.
        terms = (term.as_coeff_Mul() for term in Add.make_args((offset / slope).cancel().expand()))
        return self._stand_in(slope) * (index + Add(*(scale * self._stand_in(x) for scale, x in terms)))

    def _stand_in(self, value: Expr) -> Expr:
        return value if value.is_Rational else self.stand_ins.setdefault(value, Dummy("c"))


def _is_straight(factor: Poly) -> bool:
    return bool(factor.is_linear and factor.domain.is_ZZ and all(x.is_Symbol for x in factor.gens))


def _signs(statement: Statement, hidden: dict[Symbol, Expr], positive: Collection[Symbol]) -> Signs:
    from .positivity import Signs  # few sums need it

    def at_least(least: int) -> Expr:
        return least + Dummy(integer=True, nonnegative=True)

    values = {s: at_least(1 if s in positive or s.is_positive else 0) for s in statement.integers}
    suspects = {symbol: value.xreplace(values) for symbol, value in hidden.items() if value.has(*values)}
    # A reversed range runs from upper + 1.
    ends = (statement.lower.xreplace(values), statement.upper.xreplace(values) + 1)
    least = next((i for i in (1, 0) if all((end - i).is_extended_nonnegative for end in ends)), None)
    index = Dummy(integer=True) if least is None else at_least(least)
    return Signs(suspects, values | suspects | {statement.index: index})


STRAIGHTENING = Rule(
    "give each divisor that is not linear in all symbols a generic zero",
    lambda statement: any(p.exp.is_negative and p.has(statement.index) for p in statement.calls(Pow)),
    _by_straightening,
)
GENERIC_PARAMETERS = Rule(
    "take the integers that are in no limit as generic",
    lambda statement: not statement.is_series and set(statement.integers) - statement.limit_symbols,
    _with_generic_parameters,
)
