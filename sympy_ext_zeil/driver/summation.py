"""What ``summation(..., method=...)`` does with a Sum, before and after the search for a closed form."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from sympy import Derivative, Dummy, Expr, Float, Integral, Limit, MatrixBase, Product, Sum, Symbol

from ..errors import LimitExceededError, NoTelescoperError, NotHypergeometricError, UndecidedError
from ..recurrences.solving.solver import NoClosedForm
from ..series import tails as series
from ..sums.answer import UNEVALUATED, Answer
from ..sums.checks import fallback, guard
from ..sums.floats import with_floats
from ..sums.rewrites.interchange import Limits, interchanged
from ..sums.rewrites.long_periods import by_blocks
from ..sums.rewrites.rounding import rounded_symbols, with_rounded_limits, with_roundings_kept
from ..sums.rewrites.routes import Derivation
from ..sums.statement import Statement
from ..terms.reading.masking import exact


@dataclass(frozen=True)
class Summation:
    carry: bool
    #: Whether the answer must hold at all integers, and not only at large ones.
    conditions: bool = True

    def evaluate(self, whole: Sum, prepare: Callable[[Expr], Expr]) -> Expr:
        """The value of a Sum, innermost limits first, or the Sum as far as it has none."""
        limits = list(whole.limits)
        # To what is inside, the indices are integers.
        indices = {index: _integer_index(index, lower, upper) for index, lower, upper in limits}
        back = {own: index for index, own in indices.items()}
        summand = whole.function
        if summand.has(Sum, Product, Integral, Derivative, Limit):
            summand = prepare(summand.xreplace(indices) if summand.has(Sum) else summand).xreplace(back)
        if isinstance(summand, MatrixBase):
            return summand.applyfunc(lambda entry: self.evaluate(Sum(entry, *limits), prepare))
        value = self._innermost_first(summand, limits)
        # What is left of a nested sum is no simpler if it has the inner one in a branch.
        is_partial = isinstance(value, Sum) and len(value.limits) < len(limits)
        return whole if is_partial and value.function.has(Sum) else value

    def _innermost_first(self, summand: Expr, limits: Sequence[Limits], *, may_swap: bool = True) -> Expr:
        """Where the innermost sum has no closed form, the next one is tried in its place."""
        (index, *ends), *others = limits
        outer = {other: _integer_index(other, *range_) for other, *range_ in others if other != index}
        statement = Statement(summand.xreplace(outer), index, *(end.xreplace(outer) for end in ends))
        value = self._single(statement, is_last=not others)
        if value != statement.as_sum():
            value = value.xreplace({own: other for other, own in outer.items()})
            return self._innermost_first(value, others) if others else value
        if may_swap and others and (swapped := interchanged(limits[0], limits[1])):
            value = self._innermost_first(summand, [*swapped, *others[1:]], may_swap=False)
            if not isinstance(value, Sum):
                return value
        return Sum(summand, *limits)

    def _single(self, statement: Statement, *, is_last: bool) -> Expr:
        summand, index = statement.summand, statement.index
        if not (isinstance(index, Symbol) and summand.is_commutative and not summand.is_Matrix):
            return statement.as_sum().doit(deep=False)
        evaluate = partial(self._single, is_last=is_last)
        if any(symbol.is_even for symbol in statement.symbols):
            return statement.evaluated_in_halves(evaluate)
        if rounded_symbols(statement):
            return with_rounded_limits(statement, evaluate, conditions=self.conditions or not is_last)
        value = with_roundings_kept(statement, evaluate, exact=self._part)
        value = by_blocks(statement, self._part) if value is None else value
        return self._guarded(statement, is_last=is_last) if value is None else value

    def _guarded(self, statement: Statement, *, is_last: bool) -> Expr:
        """The derived answer once the guard has passed it, or else SymPy's."""
        summand, index, lower, upper = statement
        rational = Statement(exact(summand), index, exact(lower), exact(upper))
        try:
            answer = Derivation(self.carry).answer(rational)
        except (NoClosedForm, NoTelescoperError):
            return fallback.by_name(statement)
        except (NotHypergeometricError, UndecidedError):
            if statement.is_series:
                return series.series(statement, self._part)
            return fallback.by_sympy(statement)
        if statement.is_series and answer.is_only_poles:
            return series.series(statement, self._part)
        exact_value = answer.exact.xreplace({UNEVALUATED: rational.as_sum()})
        if (point := guard.quick_counterexample(rational, exact_value)) is not None:
            _warn(f"a formula for {statement.as_sum()} fails at {point}, and is withheld")
            return statement.as_sum()
        floats = summand.atoms(Float) | (set() if rational.lower.is_integer else lower.atoms(Float))
        if floats:
            precision = max(number._prec for number in floats)
            answer = answer.rewritten(lambda formula: with_floats(formula, precision))
        if is_last and not self.conditions:
            return answer.bare.xreplace({UNEVALUATED: statement.as_sum()})
        if statement.is_series and (n := answer.needs_nonnegative) is not None:
            elsewhere = series.for_negatives(statement, n, self._part)
            answer = answer.or_else(Answer(elsewhere, elsewhere))
        return answer.exact.xreplace({UNEVALUATED: statement.as_sum()})

    def _part(self, statement: Statement) -> Expr:
        return self._single(statement, is_last=False)


def evaluate(whole: Sum, prepare: Callable[[Expr], Expr], *, carry: bool, conditions: bool) -> Expr:
    """``prepare`` evaluates the sums, integrals and the like inside the summand, or leaves them."""
    try:
        return Summation(carry, conditions).evaluate(whole, prepare)
    except LimitExceededError as error:
        _warn(f"the sum is left unevaluated: {error}")
        return whole


def _warn(message: str) -> None:
    """Warn at the user's line, however deep in SymPy's ``doit`` the sum was met."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in ("sympy", "sympy_ext_zeil"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def _integer_index(index: Symbol, lower: Expr, upper: Expr) -> Symbol:
    if not isinstance(index, Symbol):
        return index
    is_natural = lower.is_nonnegative and (upper + 1).is_extended_nonnegative
    return Dummy(index.name, integer=True, **({"nonnegative": True} if is_natural else {}))
