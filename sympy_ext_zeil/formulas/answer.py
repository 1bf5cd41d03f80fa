"""The one type for the value of a sum, a product or an integral, with the conditions under which it holds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from sympy import And, Basic, Eq, Expr, GreaterThan, Piecewise, S, Symbol

from .cases import UNEVALUATED, Row, both, either, rows

__all__ = ["UNEVALUATED", "Answer"]


@dataclass(frozen=True)
class Answer:
    """A value that is being put together. The problem stays unevaluated where the condition fails.

    >>> from sympy import Abs, Symbol
    >>> x = Symbol("x")
    >>> Answer.of(1/(1 - x), Abs(x) < 1).completed(Symbol("series"))
    Piecewise((1/(1 - x), Abs(x) < 1), (series, True))
    """

    #: The value wherever the condition holds. It may have cases, and `UNEVALUATED` in some of them.
    formula: Expr
    #: The formula for large integers and generic parameters, which ``conds="none"`` asks for.
    bare: Expr
    condition: Basic = S.true

    @classmethod
    def of(cls, formula: Expr, condition: Basic = S.true) -> Answer:
        """The answer whose bare formula is the formula itself."""
        return cls(formula, formula, condition)

    @cached_property
    def exact(self) -> Expr:
        """The value everywhere, as one expression."""
        return self.formula if self.condition is S.true else Piecewise(*self.cases(), (UNEVALUATED, True))

    def cases(self) -> list[Row]:
        """The branches of the formula, each with the whole of its condition, up to a last unevaluated one."""
        branches = rows(self.formula)
        if any(formula is UNEVALUATED for formula, _ in branches[:-1]):
            branches = [(self.formula, S.true)]
        return [(value, both(test, self.condition)) for value, test in branches if value is not UNEVALUATED]

    def completed(self, problem: Expr | None = None) -> Expr:
        """The expression for a user: the problem where there is no formula, or else undefined there."""
        if problem is None:
            cases = self.cases()
            return Piecewise(*cases).xreplace({UNEVALUATED: S.NaN}) if cases else S.NaN
        return Piecewise(*self.cases(), *rows(problem)).xreplace({UNEVALUATED: problem})

    @property
    def needs_nonnegative(self) -> Symbol | None:
        """The symbol n, if the answer is unevaluated only where n < 0."""
        *others, (last, _) = rows(self.exact)
        if last is UNEVALUATED and others and isinstance(test := others[-1][1], GreaterThan):
            return test.lhs if test.lhs.is_Symbol and test.rhs == 0 else None
        return None

    @property
    def is_only_poles(self) -> bool:
        """Whether the answer is undefined in some places, and unevaluated in all others."""
        return {value for value, _ in rows(self.exact)} == {S.NaN, UNEVALUATED}

    def given(self, condition: Basic) -> Answer:
        """The answer, left unevaluated wherever a further condition fails."""
        return Answer(self.formula, self.bare, And(self.condition, condition))

    def unless(self, condition: Basic, value: Expr) -> Answer:
        """The answer, with another value wherever a condition holds."""
        return Answer(either(condition, value, self.exact), self.bare)

    def or_else(self, other: Answer) -> Answer:
        """The answer, with another in the place of its last branch if that is unevaluated."""
        *others, (last, _) = rows(self.exact)
        return Answer(Piecewise(*others, *rows(other.exact)), self.bare) if last is UNEVALUATED else self

    def at_exceptions(self) -> Answer:
        """The answer with the number put in, in each branch for one value of a symbol."""

        def row(formula: Expr, test: Basic) -> Row:
            return formula.subs(*test.args) if isinstance(test, Eq) and test.lhs.is_Symbol else formula, test

        exact, bare = (Piecewise(*(row(*pair) for pair in rows(v))) for v in (self.exact, self.bare))
        return Answer(exact, bare)

    def mapped(self, change: Callable[[Basic], Basic]) -> Answer:
        """The answer after a change, such as a substitution, of its formulas and its conditions alike."""
        formula = change(self.formula)
        bare = formula if self.bare is self.formula else change(self.bare)
        return Answer(formula, bare, S.true if self.condition is S.true else S(change(self.condition)))

    def rewritten(self, change: Callable[[Expr], Expr]) -> Answer:
        """The answer with the formula of each branch changed, and each condition kept."""

        def each(value: Expr) -> Expr:
            if isinstance(value, Piecewise):
                return Piecewise(*((each(formula), test) for formula, test in value.args))
            return value if value is UNEVALUATED else change(value)

        formula = each(self.formula)
        return Answer(formula, formula if self.bare is self.formula else each(self.bare), self.condition)

    def times(self, factor: Expr) -> Answer:
        """The answer times a factor, which takes a symbol's value in the branch for that value."""

        def row(formula: Expr, test: Basic) -> Row:
            point = {test.lhs: test.rhs} if isinstance(test, Eq) and test.lhs.is_Symbol else {}
            return formula if formula is UNEVALUATED else factor.xreplace(point) * formula, test

        formula, bare = (Piecewise(*(row(*pair) for pair in rows(v))) for v in (self.formula, self.bare))
        return Answer(formula, formula if self.bare is self.formula else bare, self.condition)
