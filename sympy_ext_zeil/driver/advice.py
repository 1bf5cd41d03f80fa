"""What `explain` tells a user beyond the verdict: the part at fault in their own terms, and the next step."""

from __future__ import annotations

from sympy import Dummy, Expr, Integral, Piecewise, Product, Sum, Symbol, Tuple, ordered

from ..formulas.rules import FAILURES
from ..holonomic.find import find_recurrence
from ..holonomic.find_equation import find_differential_equation
from ..runtime.errors import brief

WITH_A_RECURRENCE = (
    "Next: .recurrence gives exact terms by term(), digits by evalf(), and growth by asymptotics()."
)
WITH_A_DIFFERENTIAL_EQUATION = "Next: the equation gives a power series by series(), and digits by evalf()."
FOR_A_LIMIT = (
    "Next: find_recurrence(...).asymptotics() gives the growth of a sum, and N() the digits of a series."
)


def culprit(expr: Expr, variable: Symbol, *, is_continuous: bool = False) -> Expr | None:
    """The first factor or term that has no linear recurrence, or differential equation, in the variable."""
    if not expr.has(variable) or expr.is_rational_function(variable):
        return None
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        found = (culprit(part, variable, is_continuous=is_continuous) for part in expr.args)
        return next((part for part in found if part is not None), None)
    try:
        (find_differential_equation if is_continuous else find_recurrence)(expr, variable)
    except FAILURES:
        return expr
    return None


def culprit_in(problem: Sum | Integral) -> tuple[Expr, str] | None:
    """The culprit in a summand or an integrand, with a clause that says what it lacks."""
    is_continuous = isinstance(problem, Integral)
    equation = "differential equation" if is_continuous else "recurrence"
    for variable in problem.variables:
        own = Dummy(str(variable), integer=None if is_continuous else True)
        part = culprit(problem.function.xreplace({variable: own}), own, is_continuous=is_continuous)
        if part is not None:
            part = part.xreplace({own: variable})
            return part, f"no linear {equation} in {variable} is known for the factor {brief(part)}"
    return None


def next_step(problem: Sum | Product | Integral, method: str) -> str:
    """The assumptions under which there is a formula, if some help. Else the way to the digits."""
    digits = f'N(..., method="{method}") gives its digits'
    if not problem.free_symbols:
        return f"Next: {digits}."
    declared = _declared(problem)
    if declared and _is_solved(
        problem.xreplace({s: Dummy(s.name, **facts) for s, facts in declared.items()}), method
    ):
        wishes = (
            f"{symbol} with {', '.join(f'{fact}=True' for fact in facts)}"
            for symbol, facts in declared.items()
        )
        return f"Next: there is a formula if you declare {' and '.join(wishes)}."
    return f"Next: with numbers for {', '.join(map(str, ordered(problem.free_symbols)))}, {digits}."


def _declared(problem: Sum | Product | Integral) -> dict[Symbol, dict[str, bool]]:
    """What users most often leave out: that a limit of a sum is an integer, and a parameter positive."""
    counts = set() if isinstance(problem, Integral) else Tuple(*problem.limits).free_symbols
    found = {}
    for symbol in ordered(
        s for s in problem.free_symbols if isinstance(s, Symbol) and s.is_positive is not False
    ):
        facts = (
            {"integer": True, "positive": True}
            if symbol in counts or symbol.is_integer
            else {"positive": True}
        )
        if any(getattr(symbol, f"is_{fact}") is None for fact in facts) and symbol.is_integer is not False:
            found[symbol] = facts
    return found


def _is_solved(problem: Expr, method: str) -> bool:
    value = problem.doit(method=method)
    return not (value.args[0][0] if isinstance(value, Piecewise) else value).has(Sum, Product, Integral)
