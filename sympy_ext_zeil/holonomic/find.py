"""The recurrence of whatever a user types."""

from __future__ import annotations

from sympy import Expr, Sum, Symbol

from ..recurrences.combining.real import in_real_form
from ..recurrences.definition import Definition
from ..recurrences.equations import integer
from ..recurrences.recurrence import Recurrence
from ..runtime import arguments, budget
from ..runtime.errors import UndecidedError, ZeilbergerError, brief
from ..runtime.evaluation import evaluating
from ..terms.q.spelling import is_q_term
from ..terms.reading.masking import exact
from .parts import SequenceParts
from .periodic import by_difference
from .sequence import from_index
from .spelling import respelled


@evaluating
def find_recurrence(
    expr: Expr, n: Symbol, start: int = 0, *, method: str = "zeilberger_linsys", **options: object
) -> Recurrence:
    """A proved recurrence for an expression in ``n``, of the lowest order that can be found.

    The expression is built by ``+``, ``-`` and ``*`` from hypergeometric terms, named sequences, products,
    sums (nested too) and integrals. Other symbols are generic parameters.

    :param start: the index at which the sequence begins.
    :param method: as for :func:`zeilberger`.
    :param options: ``max_order``, ``timeout``, ``progress`` and the other limits.
    :raises NotHypergeometricError: if a factor of a summand is outside the class. The message names it.
    :raises UndecidedError: with the reason, if no recurrence is found otherwise.
    :raises LimitExceededError: past a limit or the timeout.

    >>> from sympy import Sum, binomial, symbols
    >>> from sympy_ext_zeil import find_recurrence
    >>> n, k = symbols("n k", integer=True)
    >>> find_recurrence(Sum((-1)**k*binomial(n, k)*binomial(3*k, n), (k, 0, n)), n)
    3*S(n) + S(n + 1) = 0  for n >= 0
    S(0) = 1
    """
    carry, n, first = (
        arguments.carries_over(method),
        arguments.symbol(n, "the variable n"),
        integer(start, "start"),
    )
    expr = exact(arguments.expression(expr, "the expression"))
    if expr.is_Matrix or expr.is_commutative is False:
        raise ZeilbergerError(f"the expression must be a scalar, not {brief(expr)}")
    with budget.searching(options):
        if first >= 0 and (direct := by_difference(expr, n)):
            return Recurrence._of(from_index(first, direct))
        found = in_real_form(definition(expr, n, first, carry, in_q=True), expr)
        return Recurrence._of(found, source=expr if expr.has(Sum) else None)


def definition(expr: Expr, n: Symbol, first: int, carry: bool, *, in_q: bool = False) -> Definition:
    """Coefficients in q**n only go to a caller that expects them."""
    if not in_q and is_q_term(expr, [n]):
        raise UndecidedError(f"no recurrence with polynomial coefficients in {n} is known for {brief(expr)}")
    if first < 0:
        return definition(expr.xreplace({n: n + first}), n, 0, carry, in_q=in_q).translated(first)
    expr = respelled(expr, [n])
    return SequenceParts([expr], n, carry).definition(expr, first)
