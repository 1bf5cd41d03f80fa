"""A sum's value while it is being put together."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sympy import And, Basic, Dummy, Eq, Expr, GreaterThan, Piecewise, S, Symbol

# Stands for the unevaluated sum until the answer is complete.
UNEVALUATED = Dummy("unevaluated")


class Answer(NamedTuple):
    """The value at all integers, and the bare formula for large ones."""

    exact: Expr
    bare: Expr

    @classmethod
    def of(cls, value: Expr) -> Answer:
        """With one value for both."""
        return cls(value, value)

    @property
    def needs_nonnegative(self) -> Symbol | None:
        """The symbol n, if the answer is unevaluated only where n < 0."""
        *rows, (last, _) = _rows(self.exact)
        if last is UNEVALUATED and rows and isinstance(test := rows[-1][1], GreaterThan):
            return test.lhs if test.lhs.is_Symbol and test.rhs == 0 else None
        return None

    @property
    def is_only_poles(self) -> bool:
        """Whether the answer is undefined in some places, and unevaluated in all others."""
        return {value for value, _ in _rows(self.exact)} == {S.NaN, UNEVALUATED}

    def given(self, condition: Basic) -> Answer:
        """Left unevaluated wherever a condition fails."""
        if condition is S.true:
            return self
        rows = _rows(self.exact)
        if any(value is UNEVALUATED for value, _ in rows[:-1]):
            rows = [(self.exact, S.true)]
        kept = [(value, _both(test, condition)) for value, test in rows if value is not UNEVALUATED]
        return Answer(Piecewise(*kept, (UNEVALUATED, True)), self.bare)

    def unless(self, condition: Basic, value: Expr) -> Answer:
        """With another value wherever a condition holds."""
        return Answer(either(condition, value, self.exact), self.bare)

    def or_else(self, other: Answer) -> Answer:
        """With another answer in the place of a last, unevaluated branch."""
        return Answer(Piecewise(*_rows(self.exact)[:-1], *_rows(other.exact)), self.bare)

    def at_exceptions(self) -> Answer:
        """With the number put in, in each branch for one value of a symbol."""

        def row(formula: Expr, test: Basic) -> tuple[Expr, Basic]:
            return formula.subs(*test.args) if isinstance(test, Eq) and test.lhs.is_Symbol else formula, test

        return Answer(*(Piecewise(*(row(*pair) for pair in _rows(value))) for value in self))

    def rewritten(self, change: Callable[[Expr], Expr]) -> Answer:
        """With each formula changed, and each condition kept."""

        def each(value: Expr) -> Expr:
            if isinstance(value, Piecewise):
                return Piecewise(*((each(formula), test) for formula, test in value.args))
            return value if value is UNEVALUATED else change(value)

        return Answer(each(self.exact), each(self.bare))


def either(condition: Basic, value: Expr, otherwise: Expr) -> Expr:
    """One flat Piecewise."""
    first = [(formula, _both(condition, test)) for formula, test in _rows(value)]
    return Piecewise(*first, *(row for row in _rows(otherwise) if row[1] != condition))


def _both(test: Basic, condition: Basic) -> Basic:
    if isinstance(test, Eq) and test.lhs.is_Symbol and test.rhs.is_Integer:
        condition = condition.subs(test.lhs, test.rhs)
    return And(test, condition)


def _rows(value: Expr) -> Sequence[tuple[Expr, Basic]]:
    return list(value.args) if isinstance(value, Piecewise) else [(value, S.true)]
