"""SymPy's calls once they name the method: their arguments are checked, and each runs under its budget.

Only the driver for sums loads with this module. The rest is imported on first use, which keeps the import
short.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from sympy import Basic, Expr, Integral, Limit, Product, S, Sum, Tuple, flatten

from ..formulas.piecewise import for_calculus
from ..formulas.rules import FAILURES
from ..runtime import arguments, budget
from ..runtime.errors import LimitExceededError, TimeLimitError, ZeilbergerError
from ..runtime.evaluation import evaluating
from ..runtime.warning import warn
from . import summation as summing

Hints = Mapping[str, Any]

_SEARCH_KEYWORDS = ("method", *budget.KEYWORDS)
_SYMPY_STRATEGIES = ("meijerg", "risch", "heurisch", "manual")


@evaluating
def summation(args: Sequence[Any], kwargs: Hints) -> Any:
    total = _built(Sum, "summation", "summand", args, kwargs)
    return total.doit(deep=_has_inner(total, Sum, Product), **kwargs)


@evaluating
def product(args: Sequence[Any], kwargs: Hints) -> Any:
    whole = _built(Product, "product", "factor", args, kwargs)
    return whole.doit(deep=_has_inner(whole, Sum, Product), **kwargs)


@evaluating
def integrate(args: Sequence[Any], kwargs: Hints) -> Any:
    integral = _built(Integral, "integrate", "integrand", args, kwargs)
    return integral.doit(deep=_has_inner(integral, Sum, Integral), **kwargs)


@evaluating
def combined(whole: Expr, value: Expr, hints: Hints) -> Any:
    from . import combining

    return _within_budget("expression", value, hints, lambda: combining.combined(whole, value))


def _built(kind: type, name: str, role: str, args: Sequence[Any], kwargs: Hints) -> Any:
    """The Sum, Product or Integral of a function's arguments."""
    strategies = _SYMPY_STRATEGIES if kind is Integral else ()
    _check_keywords(name, kwargs, ("method", "conds", *budget.KEYWORDS, *strategies))
    if not args:
        raise TypeError(f"{name}() needs its {role}")
    f, *limits = args
    if not (isinstance(f, Basic) or getattr(f, "is_Matrix", False)):
        f = arguments.expression(f, f"the {role}")
    for limit in limits:
        _check_limit(limit, "variable" if kind is Integral else "index")
    return kind(f, *limits)


def _has_inner(problem: Basic, *kinds: type) -> bool:
    """SymPy makes two problems of an equation, and those are inside it."""
    return not hasattr(problem, "limits") or bool(problem.function.has(*kinds))


def _check_keywords(name: str, given: Hints, known: Sequence[str]) -> None:
    arguments.carries_over(given["method"])
    for keyword in given:
        if keyword not in known:
            raise TypeError(f"{name}() got an unknown keyword {keyword!r}; it takes {', '.join(known)}")


def _check_limit(limit: object, role: str) -> None:
    entries = list(limit) if isinstance(limit, tuple | list | Tuple) else [limit]
    if not entries or not getattr(entries[0], "_diff_wrt", False):
        raise ZeilbergerError(
            f"limits must be ({role}, lower, upper) with a symbol as the {role}, not {limit!r}"
        )
    for entry in flatten(entries[1:]):
        if isinstance(entry, str | bytes):
            arguments.expression(entry, "a limit")


def is_of_sequence(limit: Limit) -> bool:
    """Whether an integer goes to oo in sums or products. A symbol in their limits is taken to be one."""
    expr, n, point, *_ = limit.args
    if point is not S.Infinity or not (parts := expr.atoms(Sum, Product)):
        return False
    return bool(n.is_integer) or any(Tuple(*part.limits).has(n) for part in parts)


def _search_options(hints: Hints) -> dict[str, Any]:
    return {keyword: hints[keyword] for keyword in budget.KEYWORDS if keyword in hints}


def _inner_doit(hints: Hints) -> Callable[[Expr], Expr]:
    """Inner sums and integrals must hold at all values of the index, whatever is asked of the outer one."""
    inner = {key: value for key, value in hints.items() if key not in (*budget.KEYWORDS, "conds")}
    return lambda operand: operand.doit(**inner) if hints.get("deep", True) else operand


def _has_conditions(hints: Hints) -> bool:
    if (conds := hints.get("conds", "piecewise")) not in ("piecewise", "none"):
        raise ZeilbergerError(f"conds must be 'piecewise' or 'none', not {conds!r}")
    return bool(conds == "piecewise")


def solver(method: str) -> Callable[[Expr], Expr]:
    """What a lower layer is handed to evaluate the sums, products and integrals of its subproblems."""
    return lambda problem: problem.doit(method=method)


def _or_else(unsolved: Any, solve: Callable[..., Any], *problem: Any) -> Any:
    try:
        return solve(*problem)
    except FAILURES:
        return unsolved


def _within_budget(name: str, unsolved: Any, hints: Hints, solve: Callable[[], Any]) -> Any:
    """The solution, or ``unsolved`` with a warning if a limit is passed."""
    options = _search_options(hints)
    is_inner = budget.is_searching() and not options
    try:
        with budget.searching(options):
            return solve()
    except LimitExceededError as error:
        if is_inner and isinstance(error, TimeLimitError):
            raise
        warn(f"the {name} is left unevaluated: {error}")
        return unsolved


@evaluating
def sum_doit(total: Sum, hints: Hints) -> Any:
    carry, conditions = arguments.carries_over(hints["method"]), _has_conditions(hints)
    solve = partial(summing.evaluate, total, _inner_doit(hints), carry=carry, conditions=conditions)
    return _within_budget("sum", total, hints, solve)


@evaluating
def product_doit(whole: Product, hints: Hints) -> Any:
    from ..products.driver import evaluate

    solve_sum, conditions = solver(hints["method"]), _has_conditions(hints)
    solve = partial(evaluate, whole, _inner_doit(hints), solve_sum, conditions=conditions)
    return for_calculus(_within_budget("product", whole, hints, solve))


@evaluating
def integral_doit(integral: Integral, hints: Hints) -> Any:
    """The value of an Integral. The hints that are not ours go to SymPy, if it is asked."""
    from ..integrals.driver import evaluate

    if (conds := hints.get("conds", "piecewise")) not in ("piecewise", "separate", "none"):
        raise ZeilbergerError(f"conds must be 'piecewise', 'separate' or 'none', not {conds!r}")
    for_sympy = {key: value for key, value in hints.items() if key not in _SEARCH_KEYWORDS}
    solve = partial(
        evaluate,
        integral,
        _inner_doit(hints),
        arguments.carries_over(hints["method"]),
        for_sympy,
        solver(hints["method"]),
    )
    value = _within_budget("integral", integral, hints, solve)
    return for_calculus(value) if isinstance(value, Expr) else value


@evaluating
def limit_doit(limit: Limit, hints: Hints) -> Any:
    from ..series.limits.sequences import solve

    return _within_budget(
        "limit", limit, hints, lambda: _or_else(limit, solve, limit, solver(hints["method"]))
    )


@evaluating
def convergence(problem: Sum | Product, kwargs: Hints) -> Basic:
    from ..products.convergent import of_product
    from ..series.convergent import of_sum

    _check_keywords("is_convergent", kwargs, _SEARCH_KEYWORDS)
    with budget.searching(_search_options(kwargs)):
        return (of_sum if isinstance(problem, Sum) else of_product)(problem, solver(kwargs["method"]))


@evaluating
def rsolve(equations: Any, unknowns: Any, values: Any, kwargs: Hints) -> Any:
    from ..recurrences.rsolve.solver import solve

    _check_keywords("rsolve", kwargs, _SEARCH_KEYWORDS)
    problem = (equations, unknowns, values, solver(kwargs["method"]))
    return _within_budget("recurrence", None, kwargs, lambda: _or_else(None, solve, *problem))


def evalf(operand: Any, digits: Any, options: Hints, kwargs: Hints) -> Any:
    from ..series.numerical import evalf

    _check_keywords("evalf", kwargs, _SEARCH_KEYWORDS)
    return evalf(operand, digits, kwargs["method"], options, _search_options(kwargs))
