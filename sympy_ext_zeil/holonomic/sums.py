"""The recurrence of one sum. The choice between the fast path and the general engine is made here."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from sympy import Expr, Product, Sum, Symbol, Tuple

from ..formulas.answer import Answer
from ..formulas.rules import Rule, Search, always
from ..recurrences.combining.real import in_real_form
from ..recurrences.recurrence import Recurrence
from ..runtime import arguments, budget
from ..runtime.errors import NotHypergeometricError, UndecidedError, ZeilbergerError, brief
from ..runtime.evaluation import evaluating
from ..special.sequences import SEQUENCES
from ..sums.recurrence import hypergeometric_recurrence
from ..sums.statement import Statement
from ..terms.q.spelling import is_q_term
from ..terms.reading.masking import exact
from .closed import closed_form_by_recurrence
from .continuity import require_continuous
from .second_integer import with_second_integer
from .sequence import EngineSequence, HolonomicSequence
from .spelling import respelled


@evaluating
def sum_recurrence(
    F: Expr, limits: Sequence[Expr], n: Symbol, method: str = "zeilberger_linsys", **options: object
) -> Recurrence:
    """The recurrence in ``n`` that telescoping gives for the sum of ``F`` over ``(k, lower, upper)``.

    The limits are linear, with ``floor`` and ``ceiling`` if need be, or infinite where the summand
    terminates. Boundary terms and poles of the certificate are in the right-hand side. The recurrence holds
    from its ``start`` on, and its initial values fix the sequence for n >= 0. Other symbols are generic
    parameters. :func:`find_recurrence` takes the same summands, and goes on to the lowest order.

    >>> from sympy import binomial, symbols
    >>> from sympy_ext_zeil import sum_recurrence
    >>> n, k = symbols("n k", integer=True)
    >>> franel = sum_recurrence(binomial(n, k)**3, (k, 0, n), n)
    >>> franel.coefficients
    (-8*(n + 1)**2, -7*n**2 - 21*n - 16, (n + 2)**2)
    >>> franel.terms(6)
    [1, 2, 10, 56, 346, 2252]
    """
    if not isinstance(limits, tuple | list | Tuple) or len(limits) != 3:
        raise ZeilbergerError(f"the limits must be (index, lower, upper), not {limits!r}")
    n, k = arguments.variable_and_index(n, limits[0])
    summand = exact(arguments.expression(F, "the summand"))
    lower, upper = (exact(arguments.expression(limit, "a limit")) for limit in limits[1:])
    carry = arguments.carries_over(method)
    with budget.searching(options):
        found = of_statement(Statement(summand, k, lower, upper), n, carry).telescoped
        return Recurrence._of(in_real_form(found, summand), source=Sum(summand, (k, lower, upper)))


def by_recurrence(total: Sum, carry: bool) -> Answer | None:
    """The closed form of a sum without floats, or None unless one symbol in it is a natural number."""
    return closed_form_by_recurrence(total, partial(of_sum, carry=carry))


def of_sum(total: Sum, n: Symbol, carry: bool) -> HolonomicSequence:
    """The sum as a sequence in n, with its recurrence."""
    *inner, (index, *ends) = total.limits
    if len(ends) != 2:
        raise ZeilbergerError(f"{brief(total)} has no limits")
    return of_statement(
        Statement(Sum(total.function, *inner) if inner else total.function, index, *ends), n, carry
    )


def of_statement(statement: Statement, n: Symbol, carry: bool) -> HolonomicSequence:
    """The same for a `Statement`. If no rule succeeds, the error of the first one names the cause."""
    statement = statement.forwards().rounded()
    statement = statement._replace(summand=respelled(statement.summand, [n, statement.index]))
    return Search(_SumInN(statement, n), (NotHypergeometricError, UndecidedError)).require(_RULES, carry)


class _SumInN(NamedTuple):
    statement: Statement
    n: Symbol

    def __str__(self) -> str:
        return str(self.statement)

    def is_q_sum(self) -> bool:
        return is_q_term(self.statement.summand, [self.n, self.statement.index])

    def has_second_integer(self) -> bool:
        """Whether another symbol stands in its limits, or in those of an inner sum that is free of n."""
        statement, n = self
        free = statement.as_sum().free_symbols
        inner = (limit for total in statement.calls(Sum) for limit in total.limits)
        is_inside = n not in statement.summand.free_symbols and any(
            limit.free_symbols & free for limit in inner
        )
        return is_inside or bool(statement.limit_symbols - {n})

    def may_be_hypergeometric(self) -> bool:
        calls = self.statement.summand.atoms(Sum, Product, *SEQUENCES)
        return not any(call.has(self.n, self.statement.index) for call in calls)


def _by_q_telescoping(problem: _SumInN, carry: bool) -> HolonomicSequence:
    from ..sums.q import recurrence as qsums

    require_continuous(problem.statement.as_sum(), problem.n, 0)
    return HolonomicSequence(*qsums.of_sum(*problem, carry))


def _with_second_integer(problem: _SumInN, carry: bool) -> HolonomicSequence:
    return HolonomicSequence(with_second_integer(*problem, carry, by_recurrence), is_final=True)


def _by_zeilberger(problem: _SumInN, carry: bool) -> HolonomicSequence:
    found = hypergeometric_recurrence(*problem, carry)
    return HolonomicSequence(found._definition, found._pairs)


def _by_engine(problem: _SumInN, carry: bool) -> HolonomicSequence:
    from ..sums.engine.relation import SumRelation

    require_continuous(problem.statement.as_sum(), problem.n, 0)
    return EngineSequence(SumRelation(problem.statement.as_sum(), problem.n))


_RULES: tuple[Rule[_SumInN, [bool], HolonomicSequence], ...] = (
    Rule("telescope under the q-shift", _SumInN.is_q_sum, _by_q_telescoping, is_final=True),
    Rule(
        "keep a second integer as a parameter",
        _SumInN.has_second_integer,
        _with_second_integer,
        is_final=True,
    ),
    # On one hypergeometric sum, Abramov and Le's solver takes two thirds of the engine's time.
    Rule("telescope one hypergeometric term", _SumInN.may_be_hypergeometric, _by_zeilberger),
    Rule("telescope in the space that the shifts of the summand span", always, _by_engine),
)
