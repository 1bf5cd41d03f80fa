"""One linear recurrence for one unknown, by the engine's solvers and then by variation of constants."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr, Integer, Symbol

from ...formulas.rules import NoClosedForm, Rule, Search, always
from ...runtime import budget
from ...terms.constants import is_defined, value_at
from ...terms.trigonometry import has_trigonometric_factor
from ...terms.zeros import is_zero
from .. import equations, histories
from . import variation
from .fitting import NoSolution, fitted, put_in
from .problem import Evaluate, RecurrenceProblem
from .variation import closed_form


def solve(problem: RecurrenceProblem, evaluate: Evaluate) -> Expr:
    """A formula for the unknown. If there is none, the error of the first method that failed says why."""
    return Search(problem).require(_RULES, evaluate)


def _suits_the_engine(problem: RecurrenceProblem) -> bool:
    """Whether the coefficients are rational in n or in q**n."""
    (equation,), (unknown,), _ = problem
    if histories.has_history(equation, unknown):
        return True
    return equations.has_rational_coefficients(equations.shifted(equation, unknown)[0], problem.n)


def _has_plain_values(problem: RecurrenceProblem) -> bool:
    values = problem.values
    is_plain = len(problem.indices) == len(values) and not any(
        v.has(*problem.functions) for v in values.values()
    )
    return bool(values) and is_plain and _suits_the_engine(problem)


def _is_sum_of_sines(problem: RecurrenceProblem) -> bool:
    """The engine would write the solution with Chebyshev polynomials, and a sum with sines and cosines."""
    (equation,), (unknown,), _ = problem
    if histories.has_history(equation, unknown) or not has_trigonometric_factor(equation, problem.n):
        return False
    return len(equations.shifted(equation, unknown)[0]) == 2


def _from_initial_values(problem: RecurrenceProblem, evaluate: Evaluate) -> Expr | None:
    try:
        return closed_form(equations.read(problem.equations[0], problem.unknowns[0], problem.values, None))
    except equations.TooFewValuesError:
        return None
    except equations.InconsistentValuesError as error:
        raise NoSolution(str(error)) from None


def _from_general_solution(problem: RecurrenceProblem, evaluate: Evaluate) -> Expr:
    (equation,), (unknown,), _ = problem
    general = equations.general_solution(
        equation, unknown, min(problem.indices, default=0), problem.constants()
    )
    constants = general.free_constants
    return _fitted(problem, closed_form(general.definition), constants, general.definition.start)


def _by_variation(problem: RecurrenceProblem, evaluate: Evaluate) -> Expr | None:
    found = variation.general_solution(problem, evaluate)
    return None if found is None else _fitted(problem, *found)


def _fitted(problem: RecurrenceProblem, formula: Expr, constants: Sequence[Symbol], start: int) -> Expr:
    """The general solution is known from ``start`` on. Back to the first value, the equation is checked."""
    (equation,), (unknown,), _ = problem
    solution = fitted({unknown: formula}, constants, [call - value for call, value in problem.values.items()])
    first = min(problem.indices, default=start)
    if first < start:
        budget.require("max_exceptional", start - first, f"the number of exceptional {problem.n}")
        lowest = equations.shifted(equation, unknown)[2]
        for index in range(first, start):
            relation = value_at(equation, {problem.n: Integer(index - lowest)})
            if is_defined(relation) and not (is_defined(gap := put_in(relation, solution)) and is_zero(gap)):
                raise NoClosedForm(f"the general solution fails at {problem.n} = {index - lowest}")
    return solution[unknown]


_RULES: tuple[Rule[RecurrenceProblem, [Evaluate], Expr], ...] = (
    Rule("sum a trigonometric right side", _is_sum_of_sines, _by_variation),
    Rule("solve the sequence that the initial values define", _has_plain_values, _from_initial_values),
    Rule("fit the general solution to the values", _suits_the_engine, _from_general_solution),
    Rule("vary the constants", always, _by_variation),
)
