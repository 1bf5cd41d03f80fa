"""The one shape of every way to a sum's value, and the loop that tries such rules in order."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sympy import Expr

from ..formulas.answer import UNEVALUATED, Answer
from ..recurrences.solving.solver import NoClosedForm
from ..runtime.errors import NoTelescoperError, NotHypergeometricError, UndecidedError
from .statement import Statement

logger = logging.getLogger(__name__)

#: The ways in which a rule finds that it has no answer. A limit that is passed ends the whole search.
FAILURES = (NoClosedForm, NoTelescoperError, NotHypergeometricError, UndecidedError)

Apply = Callable[[Statement, "Attempt"], Answer | None]


class Rule(NamedTuple):
    #: What it does, in words for the log.
    description: str
    #: A quick look at the form of the sum.
    applies: Callable[[Statement], object]
    #: Hands the sums that replace this one to the `Attempt`, and puts their values together.
    #: It returns None if a closer look shows that it is of no use, and may raise one of `FAILURES`.
    apply: Apply
    #: Whether its failure rules out the rest of its list.
    is_final: bool = False


class Failure(NamedTuple):
    statement: Statement
    rule: Rule
    error: Exception


@dataclass(frozen=True, eq=False, repr=False)
class Attempt:
    """What a rule knows of the search, and how it asks for the values of other sums."""

    rules: Sequence[Rule]
    derivations: Sequence[Rule]
    carry: bool
    #: Whether the answer must hold at all integers, and not only at large ones.
    conditions: bool = True
    #: Why the first rule that failed on this sum did so.
    failure: Exception | None = None
    #: The failures so far on the sum and on those in its place, but not on its parts or in a derivation.
    failures: list[Failure] = field(default_factory=list)

    def evaluate(self, statement: Statement) -> Expr:
        """The value by all rules, of a sum that takes the place of this one. The Sum if it has none."""
        answer, failures = self._first(self.rules, statement)
        self.failures.extend(failures)
        value = UNEVALUATED if answer is None else answer.exact if self.conditions else answer.bare
        return value.xreplace({UNEVALUATED: statement.as_sum()}) if value.has(UNEVALUATED) else value

    def part(self, statement: Statement) -> Expr:
        """As `evaluate`, but right at all integers whatever the user asked for."""
        return replace(self, conditions=True, failures=[]).evaluate(statement)

    def derive(self, statement: Statement) -> Answer:
        """The answer to a sum without floats, by derivation alone. Raises one of `FAILURES` without one."""
        answer, failures = self._first(self.derivations, statement)
        if answer is None:
            raise failures[0].error
        return answer

    def _first(self, rules: Sequence[Rule], statement: Statement) -> tuple[Answer | None, list[Failure]]:
        failures: list[Failure] = []
        for rule in (rule for rule in rules if rule.applies(statement)):
            logger.debug("%s: %s", statement, rule.description)
            try:
                answer = rule.apply(statement, replace(self, failure=failures[0].error if failures else None))
            except FAILURES as error:
                logger.debug("  that fails, as %s", str(error) or "there is no closed form")
                failures.append(Failure(statement, rule, error))
                if rule.is_final:
                    break
            else:
                if answer is not None:
                    return answer, failures
                logger.debug("  that does not help")
        return None, failures
