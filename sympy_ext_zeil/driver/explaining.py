"""Why a problem has no answer: `explain` solves it again, and reads the failures of the rules."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from sympy import (
    Basic,
    Derivative,
    Dict,
    Equality,
    Expr,
    Function,
    Integral,
    Limit,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    Tuple,
    ordered,
    preorder_traversal,
)
from sympy.core.function import AppliedUndef

from ..differential.equation import DifferentialEquation
from ..formulas.rules import FAILURES, NoClosedForm
from ..holonomic.find import find_recurrence
from ..recurrences.combining.expressions import needs_own_recurrence
from ..recurrences.recurrence import Recurrence
from ..recurrences.rsolve import solver as rsolving
from ..recurrences.rsolve.fitting import NoSolution
from ..recurrences.rsolve.problem import is_list, listed
from ..runtime import arguments, budget
from ..runtime.errors import (
    LimitExceededError,
    NoTelescoperError,
    NotHypergeometricError,
    ZeilbergerError,
    brief,
)
from ..runtime.evaluation import evaluating
from ..sums.derivation.evaluation import Unsolved
from ..sums.rule import Attempt
from ..terms.reading.masking import exact
from . import advice
from .calls import is_of_sequence, solver
from .explanation import Explanation
from .rules import DERIVATIONS, RULES
from .summation import value_of

_OPERATORS = (Sum, Product, Integral, Limit)
_NONE_EXISTS = (
    "There is none among the finite sums of hypergeometric terms, and none of another kind was found."
)
_NONE_FOUND = "No formula was found, though one may exist."


@evaluating
def explain(
    total: object,
    method: str = "zeilberger_linsys",
    *,
    unknown: object = None,
    values: object = None,
    **options: object,
) -> Explanation:
    """Why the method finds no formula for a problem, and what to try next.

    The problem is one of these:

    - an expression with one ``Sum``, ``Product``, ``Integral`` or ``Limit``, which ``doit`` would evaluate;
    - a :class:`Recurrence` or a :class:`DifferentialEquation`, which ``solve`` would solve;
    - an equation or a list of them, which ``rsolve`` would solve with ``unknown`` and ``values``. The unknown
      may be left out if the equation shows it.

    The result's ``reason`` is one of these:

    ``"no closed form"``
        There is a proved recurrence, and Petkovšek's algorithm finds no solution with the right values that
        is a finite sum of hypergeometric terms over the rational functions of the parameters. That
        algorithm is complete for this class, up to a chance of the order of one in its 60-bit prime. Formulas
        of other kinds, and formulas at special values of the parameters, may exist.
    ``"no solution"``
        The values given to ``rsolve`` contradict the equation.
    ``"outside the class"``
        The method does not apply. ``detail`` names the factor.
    ``"limit"``
        The search was stopped. ``detail`` names the keyword that lets it go on.
    ``"undecided"``
        The method applies, but found nothing. ``detail`` says where it ended.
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
    arguments.carries_over(method)
    problem, explained = _read(total, unknown, values)
    try:
        with budget.searching(options):
            return explained(problem, method)
    except LimitExceededError as error:
        return Explanation(
            problem, "limit", f"Cause: {error}", problem if isinstance(problem, Expr) else None
        )


def _read(given: object, unknown: object, values: object) -> tuple[Any, Callable[[Any, str], Explanation]]:
    """The problem as it is shown, and the function that explains it."""
    if isinstance(given, Recurrence):
        return given.as_equation(Function("S")), partial(_of_recurrence, given)
    if isinstance(given, DifferentialEquation):
        return given.as_equation(Function("f")), partial(_of_differential_equation, given)
    sides = [x if isinstance(x, Equality) else arguments.expression(x, "the problem") for x in listed(given)]
    whole = Tuple(*sides)
    parts = _outermost(whole)
    if is_list(given) or unknown is not None or (not parts and whole.atoms(AppliedUndef)):
        unknown = _unknowns(whole, is_list(given)) if unknown is None else unknown
        shown = Tuple(*(x if isinstance(x, Equality) else Equality(x, 0, evaluate=False) for x in sides))
        return shown if is_list(given) else shown[0], partial(_of_equations, given, unknown, values)
    if len(parts) != 1:
        raise ZeilbergerError(
            f"explain takes one Sum, Product, Integral or Limit, but {brief(given)} has {len(parts)}"
        )
    kinds = ((Sum, _of_sum), (Product, _of_product), (Integral, _of_integral), (Limit, _of_limit))
    return parts[0], next(explained for kind, explained in kinds if isinstance(parts[0], kind))


def _outermost(expr: Basic) -> list[Expr]:
    found = []
    for part in (walk := preorder_traversal(expr)):
        if isinstance(part, _OPERATORS):
            found.append(part)
            walk.skip()
    return list(dict.fromkeys(found))


def _unknowns(equations: Tuple, as_list: bool) -> object:
    """The functions that stand at several indices, of the one symbol in those."""
    calls = equations.atoms(AppliedUndef)
    shifted = {call.func for call in calls for other in calls if other.func == call.func and other != call}
    if len(functions := {call.func for call in calls}) == len(equations):
        shifted = functions
    variables = {s for call in calls if call.func in shifted for s in call.free_symbols}
    if equations.has(Derivative):
        raise ZeilbergerError(
            "explain takes a differential equation as DifferentialEquation.from_equation(...)"
        )
    if len(variables) != 1 or len(shifted) != len(equations):
        raise ZeilbergerError("the equation does not show its unknown; name it, as in unknown=f(n)")
    unknowns = list(ordered(function(*variables) for function in shifted))
    return unknowns if as_list else unknowns[0]


def _of_sum(total: Sum, method: str) -> Explanation:
    attempt = Attempt(RULES, DERIVATIONS, arguments.carries_over(method))
    value = value_of(total, solver(method), attempt)
    if _has_value(value):
        return _evaluated(total, value)
    errors = [
        failure.error for failure in attempt.failures if failure.problem == attempt.failures[-1].problem
    ]
    is_unsolved = any(isinstance(error, Unsolved) for error in errors)
    # For a series or a number, a formula is sought among functions that no algorithm exhausts.
    if is_unsolved or not total.has(S.Infinity, S.NegativeInfinity):
        has_failed = any(isinstance(error, NoClosedForm) for error in errors)
        if has_failed and (recurrence := _recurrence(total, method)) is not None:
            return _by_recurrence(total, value, recurrence)
        if is_unsolved:
            return Explanation(
                total, "no closed form", f"{_NONE_EXISTS}\n{advice.next_step(total, method)}", value
            )
    # The last rule that fails on the outermost sum takes the widest class.
    return _refused(total, errors[-1] if errors else None, value, method)


def _by_recurrence(total: Sum, value: Expr, recurrence: Recurrence) -> Explanation:
    """A rule may have failed on a part, or have withheld a formula. The sum's own recurrence decides."""
    if recurrence.solve() is None:
        detail = f"{_NONE_EXISTS}\n{advice.WITH_A_RECURRENCE}\nIt satisfies"
        return Explanation(total, "no closed form", detail, value, recurrence)
    verdict = "Its formula is no simpler than the sum, or may fail at an integer."
    return Explanation(total, "undecided", f"{verdict}\nNext: see .recurrence.solve() for", value, recurrence)


def _recurrence(total: Sum, method: str) -> Recurrence | None:
    """The recurrence of a sum in the one symbol of its limits, or else in its one integer."""
    in_limits = total.free_symbols & set().union(*(limit.free_symbols for limit in total.limits))
    variables: set[Symbol] = in_limits or {symbol for symbol in total.free_symbols if symbol.is_integer}
    if len(variables) != 1:
        return None
    (n,) = variables
    try:
        return find_recurrence(total, n, int(bool(n.is_positive)), method=method)
    except FAILURES:
        return None


def _of_product(whole: Product, method: str) -> Explanation:
    from ..products.driver import failures

    if _has_value(value := whole.doit(method=method)):
        return _evaluated(whole, value)
    found = failures(whole, solver(method), solver(method))
    return _refused(whole, found[0].error if found else None, value, method)


def _of_integral(integral: Integral, method: str) -> Explanation:
    from ..integrals.values.routes import derived

    if _has_value(value := integral.doit(method=method)):
        return _evaluated(integral, value)
    try:
        derived(exact(integral), arguments.carries_over(method))
    except LimitExceededError:
        raise
    except (ZeilbergerError, NoClosedForm) as error:
        return _refused(integral, error, value, method)
    return _refused(integral, None, value, method)


def _of_limit(limit: Limit, method: str) -> Explanation:
    from ..series.limits.sequences import solve

    if not is_of_sequence(limit):
        detail = "Cause: the method takes the limit at oo of a sequence that is made of sums or products"
        return Explanation(
            limit, "outside the class", f"{detail}\nNext: SymPy's own limit() takes others.", limit
        )
    try:
        return _evaluated(limit, solve(limit, solver(method)))
    except FAILURES as error:
        return Explanation(limit, "undecided", f"Cause: {error}\n{advice.FOR_A_LIMIT}", limit)


def _of_recurrence(recurrence: Recurrence, shown: Basic, method: str) -> Explanation:
    if (formula := recurrence.solve()) is not None:
        return Explanation(shown, "evaluated", "", formula, recurrence)
    n = recurrence._definition.n
    rhs = recurrence.rhs
    is_searched = not (recurrence._definition.is_q or needs_own_recurrence(rhs, n) or advice.culprit(rhs, n))
    reason, verdict = ("no closed form", _NONE_EXISTS) if is_searched else ("undecided", _NONE_FOUND)
    return Explanation(shown, reason, f"{verdict}\n{advice.WITH_A_RECURRENCE}", None, recurrence)


def _of_differential_equation(equation: DifferentialEquation, shown: Basic, method: str) -> Explanation:
    if (formula := equation.solve()) is not None:
        return Explanation(shown, "evaluated", "", formula)
    return Explanation(shown, "undecided", f"{_NONE_FOUND}\n{advice.WITH_A_DIFFERENTIAL_EQUATION}", None)


def _of_equations(equations: object, unknown: Any, values: Any, shown: Basic, method: str) -> Explanation:
    try:
        found = rsolving.solve(equations, unknown, values, solver(method))
    except NoSolution as error:
        return Explanation(shown, "no solution", f"Cause: {error}", None)
    except FAILURES as error:
        if (recurrence := _as_recurrence(equations, unknown, values)) and recurrence.solve() is None:
            return _of_recurrence(recurrence, shown, method)
        return Explanation(shown, "undecided", f"Cause: {error}" if str(error) else _NONE_FOUND, None)
    return Explanation(shown, "evaluated", "", Dict(found) if isinstance(found, dict) else found)


def _as_recurrence(equation: object, unknown: Any, values: Any) -> Recurrence | None:
    """None for what ``rsolve`` takes and a `Recurrence` does not, such as a system."""
    try:
        return Recurrence.from_equation(equation, unknown, values or ())
    except LimitExceededError:
        raise
    except ZeilbergerError:
        return None


def _has_value(value: Expr) -> bool:
    formulas = [formula for formula, _ in value.args] if isinstance(value, Piecewise) else [value]
    return value is S.NaN or any(
        not formula.has(*_OPERATORS) and formula is not S.NaN for formula in formulas
    )


def _evaluated(problem: Expr, value: Expr) -> Explanation:
    detail = "No formula is derived for the branch that keeps it." if value.has(*_OPERATORS) else ""
    return Explanation(problem, "evaluated", detail, value)


def _refused(problem: Expr, error: Exception | None, value: Expr, method: str) -> Explanation:
    """An error may speak of a rewritten term, so the part at fault is sought in the user's own."""
    cause, is_outside = str(error or ""), isinstance(error, NotHypergeometricError | NoTelescoperError)
    if not isinstance(problem, Product) and (found := advice.culprit_in(problem)) is not None:
        cause, is_outside = cause if is_outside and brief(found[0]) in cause else found[1], True
    lines = [f"Cause: {cause}"] if cause else []
    detail = "\n".join([*lines, _NONE_FOUND, advice.next_step(problem, method)])
    return Explanation(problem, "outside the class" if is_outside else "undecided", detail, value)
