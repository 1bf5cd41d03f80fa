"""The rules for sums, and how one of them asks for the values of the sums that replace its own."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from sympy import Expr

from ..formulas import rules
from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.rules import Failure, Search
from .statement import Statement

Apply = Callable[[Statement, "Attempt"], Answer | None]


@dataclass(frozen=True, eq=False, repr=False)
class Attempt:
    """What a rule knows of the search, and how it asks for the values of other sums."""

    rules: Sequence[Rule]
    derivations: Sequence[Rule]
    carry: bool
    #: Whether the answer must hold at all integers, and not only at large ones.
    conditions: bool = True
    #: The failures of the earlier rules on this very sum.
    earlier: Sequence[Failure] = ()
    #: The failures so far on the sum and on those in its place, but not on its parts or in a derivation.
    failures: list[Failure] = field(default_factory=list)

    @property
    def failure(self) -> Exception | None:
        """Why the first rule that failed on this sum did so."""
        return self.earlier[0].error if self.earlier else None

    def evaluate(self, statement: Statement) -> Expr:
        """The value by all rules, of a sum that takes the place of this one. The Sum if it has none."""
        search = Search(statement)
        answer = search.first(self.rules, replace(self, earlier=search.failures))
        self.failures.extend(search.failures)
        value = UNEVALUATED if answer is None else answer.exact if self.conditions else answer.bare
        return value.xreplace({UNEVALUATED: statement.as_sum()}) if value.has(UNEVALUATED) else value

    def part(self, statement: Statement) -> Expr:
        """As `evaluate`, but right at all integers whatever the user asked for."""
        return replace(self, conditions=True, failures=[]).evaluate(statement)

    def derive(self, statement: Statement) -> Answer:
        """The answer to a sum without floats, by derivation alone. Raises the first failure without one."""
        search = Search(statement)
        return search.require(self.derivations, replace(self, earlier=search.failures))


#: It hands the sums that replace its own to the `Attempt`, and puts their values together.
Rule: TypeAlias = rules.Rule[Statement, [Attempt], Answer]
