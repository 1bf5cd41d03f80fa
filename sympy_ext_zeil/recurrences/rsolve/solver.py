"""What ``rsolve(..., method=...)`` does with its arguments."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sympy import Add, Basic, Expr, Float, Mul, powsimp, sympify

from ...formulas.floats import with_floats
from ...formulas.rules import Rule, Search, always
from . import dividing, scalar, systems
from .problem import Evaluate, RecurrenceProblem, is_list, listed, read


def solve(equations: object, unknowns: object, values: object, evaluate: Evaluate) -> Any:
    """A formula, or for a list of unknowns a dict of them. Without one it raises one of `FAILURES`."""
    problem = read(equations, unknowns, values)
    formulas = Search(problem).require(_RULES, evaluate)
    given = values.values() if isinstance(values, Mapping) else [] if values is None else listed(values)
    typed: list[Basic] = [sympify(part, strict=True) for part in (*listed(equations), *given)]
    if precisions := [number._prec for part in typed for number in part.atoms(Float)]:
        formulas = {f: _in_floats(formula, max(precisions)) for f, formula in formulas.items()}
    return formulas if is_list(unknowns) else formulas[problem.unknowns[0]]


def _in_floats(formula: Expr, precision: int) -> Expr:
    """The engine may write (21/20)**n as a quotient of two powers."""
    rounded = with_floats(powsimp(formula, combine="base"), precision)
    numbers = (part for part in rounded.atoms(Add, Mul) if part.is_number and part.has(Float))
    return rounded.xreplace({number: with_floats(number, precision) for number in numbers})


def _scalar(problem: RecurrenceProblem, evaluate: Evaluate) -> dict[Expr, Expr]:
    return {problem.unknowns[0]: scalar.solve(problem, evaluate)}


_RULES: tuple[Rule[RecurrenceProblem, [Evaluate], dict[Expr, Expr]], ...] = (
    Rule("uncouple the system", lambda problem: len(problem.unknowns) > 1, systems.solve, is_final=True),
    Rule("pass to the exponent of n", dividing.applies, dividing.solve, is_final=True),
    Rule("solve one linear recurrence", always, _scalar),
)
