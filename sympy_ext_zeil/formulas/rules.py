"""The one runner of rules: a list of methods is tried on a problem, in order, until one has an answer.

Sums, integrals, recurrences and differential equations each bring their own kind of problem and of result.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Concatenate, Generic, NamedTuple, ParamSpec, TypeVar

from ..runtime import budget
from ..runtime.errors import NoTelescoperError, NotHypergeometricError, UndecidedError

logger = logging.getLogger(__name__)

P = TypeVar("P")
R = TypeVar("R")
#: What a rule is handed besides the problem, such as the solver for subproblems.
Context = ParamSpec("Context")


class NoClosedForm(Exception):
    """The solution is not made of the functions that can be written down."""


#: The ways in which a rule finds that it has no answer. A limit that is passed ends the whole search.
FAILURES = (NoClosedForm, NoTelescoperError, NotHypergeometricError, UndecidedError)


@dataclass(frozen=True)
class Rule(Generic[P, Context, R]):
    """One method, for problems of type P and with results of type R."""

    #: What it does, in words for the log.
    description: str
    #: A quick look at the form of the problem.
    applies: Callable[[P], object]
    #: It returns None if a closer look shows that it is of no use, and may raise one of `FAILURES`.
    apply: Callable[Concatenate[P, Context], R | None]
    #: Whether its failure rules out the rest of its list.
    is_final: bool = False


def always(problem: object) -> bool:
    """The `Rule.applies` of a rule that has no quick test."""
    return True


class Failure(NamedTuple):
    """Why a rule had no answer to a problem."""

    problem: Any
    rule: Rule[Any, ..., Any]
    error: Exception


class Search(Generic[P]):
    """Tries rules on one problem, and keeps their failures in the order in which they occurred."""

    def __init__(self, problem: P, refusals: tuple[type[Exception], ...] = FAILURES) -> None:
        self.problem, self._refusals = problem, refusals
        self.failures: list[Failure] = []

    def answers(
        self, rules: Iterable[Rule[P, Context, R]], *context: Context.args, **named: Context.kwargs
    ) -> Iterator[R]:
        """The answer of each rule that has one. A rule runs only when the next answer is asked for."""
        for rule in (rule for rule in rules if rule.applies(self.problem)):
            budget.checkpoint()
            logger.debug("%s: %s", self.problem, rule.description)
            try:
                answer = rule.apply(self.problem, *context, **named)
            except self._refusals as error:
                logger.debug("  that fails, as %s", str(error) or "there is no closed form")
                self.failures.append(Failure(self.problem, rule, error))
                if rule.is_final:
                    return
            else:
                if answer is None:
                    logger.debug("  that does not help")
                else:
                    yield answer

    def first(
        self, rules: Iterable[Rule[P, Context, R]], *context: Context.args, **named: Context.kwargs
    ) -> R | None:
        """The first answer, or None."""
        return next(self.answers(rules, *context, **named), None)

    def require(
        self, rules: Iterable[Rule[P, Context, R]], *context: Context.args, **named: Context.kwargs
    ) -> R:
        """The first answer. Without one, the error of the first rule that failed is raised."""
        if (answer := self.first(rules, *context, **named)) is not None:
            return answer
        raise self.failures[0].error if self.failures else UndecidedError("no method applies")
