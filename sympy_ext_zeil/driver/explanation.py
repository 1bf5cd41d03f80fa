"""Why a sum or an integral stays unevaluated."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sympy import Expr, Integral, Piecewise, S, Sum, Symbol

from ..formulas import printing
from ..formulas.rules import NoClosedForm
from ..holonomic.find import find_recurrence
from ..holonomic.parts import outermost_parts
from ..recurrences.recurrence import Recurrence
from ..runtime import arguments, budget
from ..runtime.errors import (
    LimitExceededError,
    NoTelescoperError,
    NotHypergeometricError,
    UndecidedError,
    ZeilbergerError,
    brief,
)
from ..runtime.evaluation import evaluating
from ..stored import stamped
from ..sums.derivation.evaluation import Unsolved
from ..sums.rule import Attempt
from ..terms.reading.masking import exact
from .rules import DERIVATIONS, RULES
from .summation import value_of

_NONE_EXISTS = "It is no finite sum of hypergeometric terms, and no other formula is found."


@dataclass(frozen=True, repr=False)
class Explanation(printing.Displayed):
    """What :func:`explain` found. It prints as a few sentences."""

    #: The sum or the integral.
    problem: Expr
    #: ``"evaluated"``, ``"no closed form"``, ``"outside the class"``, ``"limit"`` or ``"undecided"``.
    reason: str
    #: The cause in words: it names the factor, or the keyword.
    detail: str
    #: What ``doit`` returns with the method.
    value: Expr
    #: The recurrence, if the search ended with it and one symbol is the variable.
    recurrence: Recurrence | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return stamped(Explanation, self.problem, self.reason, self.detail, self.value, self.recurrence)

    def _lines(self) -> Sequence[printing.Line]:
        lines: list[printing.Line] = [[f"{self.reason.capitalize()}: ", self.problem]]
        lines += [["  = ", self.value]] if self.value != self.problem else []
        lines += [[line] for line in self.detail.splitlines()]
        return [*lines, *(() if self.recurrence is None else self.recurrence._shown())]

    def _summary(self) -> str | None:
        is_long = printing.length([self.problem, self.value]) > printing.MAX_CHARACTERS
        return f"{self.reason.capitalize()} (too large to print)\n{self.detail}" if is_long else None


@evaluating
def explain(total: Expr, method: str = "zeilberger_linsys", **options: object) -> Explanation:
    """Why ``total.doit(method=method)`` leaves a ``Sum`` or an ``Integral`` unevaluated.

    ``total`` may be any expression with one of them. The result's ``reason`` is one of these:

    ``"no closed form"``
        The sum has a proved recurrence, and Petkovšek's algorithm finds no solution with the sum's values
        that is a finite sum of hypergeometric terms over the rational functions of the parameters. That
        algorithm is complete for this class, up to a chance of the order of one in its 60-bit prime. Formulas
        of other kinds, and formulas at special values of the parameters, may exist.
    ``"outside the class"``
        The method does not apply. ``detail`` names the factor.
    ``"limit"``
        The search was stopped. ``detail`` names the keyword that lets it go on.
    ``"undecided"``
        The method applies, but did not get through. ``detail`` says where.
    ``"evaluated"``
        There is a value, perhaps under a condition.

    :param options: ``max_order``, ``timeout``, ``progress`` and the other limits.

    >>> from sympy import Sum, binomial, symbols
    >>> from sympy_ext_zeil import explain
    >>> n, k = symbols("n k", integer=True, nonnegative=True)
    >>> why = explain(Sum(binomial(n, k)**3, (k, 0, n)))
    >>> why.reason, why.recurrence.order
    ('no closed form', 2)
    >>> explain(Sum(binomial(n, k)**3, (k, 0, n)), max_order=1).reason
    'limit'

    See M. Petkovšek, H. Wilf and D. Zeilberger, *A = B* (1996), chapter 8.
    """
    carry = arguments.carries_over(method)
    parts = outermost_parts(arguments.expression(total, "the sum"))
    if len(parts) != 1:
        raise ZeilbergerError(f"explain takes one Sum or Integral, but {brief(total)} has {len(parts)}")
    (problem,) = parts
    try:
        with budget.searching(options):
            return (
                _of_sum(problem, method, carry) if isinstance(problem, Sum) else _of_integral(problem, method)
            )
    except LimitExceededError as error:
        return Explanation(problem, "limit", _cause(error), problem)


def _of_sum(total: Sum, method: str, carry: bool) -> Explanation:
    attempt = Attempt(RULES, DERIVATIONS, carry)
    value = value_of(total, lambda summand: summand.doit(method=method), attempt)
    if _has_value(value):
        return _evaluated(total, value)
    # The last rule that fails on the outermost sum takes the widest class.
    errors = [
        failure.error for failure in attempt.failures if failure.problem == attempt.failures[-1].problem
    ]
    # For a series or a number, a formula is sought among functions that no algorithm exhausts.
    if not total.has(S.Infinity, S.NegativeInfinity) or any(isinstance(error, Unsolved) for error in errors):
        is_unsolved = any(isinstance(error, NoClosedForm) for error in errors)
        if is_unsolved and (recurrence := _recurrence(total, method)) is not None:
            return _by_recurrence(total, value, recurrence)
        if any(isinstance(error, Unsolved) for error in errors):
            return Explanation(total, "no closed form", _NONE_EXISTS, value)
    if not errors:
        return Explanation(total, "undecided", "No rule gives a formula that passes the checks.", value)
    return _refused(total, errors[-1], value)


def _by_recurrence(total: Sum, value: Expr, recurrence: Recurrence) -> Explanation:
    """A rule may have failed on a part, or have withheld a formula. The sum's own recurrence decides."""
    if recurrence.solve() is None:
        return Explanation(total, "no closed form", f"{_NONE_EXISTS} It satisfies", value, recurrence)
    detail = "Its formula is no simpler than the sum, or may fail at an integer. See recurrence.solve() for"
    return Explanation(total, "undecided", detail, value, recurrence)


def _of_integral(integral: Integral, method: str) -> Explanation:
    from ..integrals.values.routes import derived

    try:
        derived(exact(integral), arguments.carries_over(method))
    except LimitExceededError:
        raise
    except (ZeilbergerError, NoClosedForm) as error:
        value = integral.doit(method=method)
        return _evaluated(integral, value) if _has_value(value) else _refused(integral, error, value)
    return _evaluated(integral, integral.doit(method=method))


def _has_value(value: Expr) -> bool:
    formulas = [formula for formula, _ in value.args] if isinstance(value, Piecewise) else [value]
    return (
        any(not formula.has(Sum, Integral) and formula is not S.NaN for formula in formulas) or value is S.NaN
    )


def _evaluated(problem: Expr, value: Expr) -> Explanation:
    detail = "No formula is derived for the branch that keeps it." if value.has(Sum, Integral) else ""
    return Explanation(problem, "evaluated", detail, value)


def _refused(problem: Expr, error: Exception, value: Expr) -> Explanation:
    is_outside = isinstance(error, NotHypergeometricError | NoTelescoperError)
    return Explanation(problem, "outside the class" if is_outside else "undecided", _cause(error), value)


def _recurrence(total: Sum, method: str) -> Recurrence | None:
    """In the one symbol of the limits, or else in the one integer."""
    in_limits = total.free_symbols & set().union(*(limit.free_symbols for limit in total.limits))
    variables: set[Symbol] = in_limits or {symbol for symbol in total.free_symbols if symbol.is_integer}
    if len(variables) != 1:
        return None
    (n,) = variables
    try:
        return find_recurrence(total, n, int(bool(n.is_positive)), method=method)
    except (NotHypergeometricError, NoTelescoperError, UndecidedError):
        return None


def _cause(error: Exception) -> str:
    words = str(error) or "no closed form is found"
    return f"Cause: {words}"
