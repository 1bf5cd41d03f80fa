"""The result of `explain`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sympy import Basic, Expr, sympify

from ..formulas import printing
from ..recurrences.recurrence import Recurrence
from ..stored import stamped


@dataclass(frozen=True, repr=False)
class Explanation(printing.Displayed):
    """What :func:`explain` found. It prints as a few sentences."""

    #: The sum, product, integral or limit, or the equation.
    problem: Basic
    #: ``"evaluated"``, ``"no closed form"``, ``"outside the class"``, ``"limit"`` or ``"undecided"``.
    reason: str
    #: The cause in words, and the next step that is worth taking.
    detail: str
    #: What ``doit``, ``rsolve`` or ``solve`` returns.
    value: Any
    #: The recurrence, if the search ended with it and one symbol is the variable.
    recurrence: Recurrence | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return stamped(Explanation, self.problem, self.reason, self.detail, self.value, self.recurrence)

    @property
    def _new_value(self) -> list[Basic]:
        return [] if self.value in (None, self.problem) else [sympify(self.value, strict=True)]

    def _lines(self) -> Sequence[printing.Line]:
        lines: list[printing.Line] = [[f"{self.reason.capitalize()}: ", self.problem]]
        lead = "  = " if isinstance(self.problem, Expr) else "Solution: "
        lines += [[lead, value] for value in self._new_value]
        lines += [[line] for line in self.detail.splitlines()]
        # An equation has shown its recurrence already.
        is_news = isinstance(self.problem, Expr)
        return [*lines, *(self.recurrence._shown() if self.recurrence and is_news else ())]

    def _summary(self) -> str | None:
        is_long = printing.length([self.problem, *self._new_value]) > printing.MAX_CHARACTERS
        return f"{self.reason.capitalize()} (too large to print)\n{self.detail}" if is_long else None
