"""The recurrence or the differential equation that a telescoper gives for a prepared integral."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sympy import (
    And,
    Expr,
    Ne,
    S,
    Symbol,
)
from sympy.logic.boolalg import Boolean

from ..algebra import polynomials
from ..algebra.factored import Factored
from ..formulas.answer import Answer
from ..formulas.simplifying.simplify import simplified
from ..recurrences.definition import Definition
from ..runtime import budget
from ..runtime.errors import UndecidedError
from ..terms.constants import Field
from .parameters import integer_divisors, integer_roots, onset
from .problem import PreparedIntegral
from .relation import telescoped

#: Gives the integral at one n, and may assume a condition under which it converges.
InitialValue = Callable[[int, Boolean], Answer]


class ParameterEquation(NamedTuple):
    """``sum(coefficients[i] * I.diff(x, i)) == rhs``, where the condition holds."""

    coefficients: tuple[Expr, ...]
    rhs: Expr
    condition: Boolean


def equation(problem: PreparedIntegral, x: Symbol, carry: bool) -> ParameterEquation:
    """The differential equation in x, by differentiation under the integral sign."""
    if x.is_integer:
        raise UndecidedError(f"there is no derivative in the integer {x}")
    field, multiples, boundary, validity = telescoped(problem, x, is_discrete=False, carry=carry)
    condition = And(*validity.conditions, *(Ne(factor, 0) for factor in integer_divisors(validity.divisors)))
    if condition is S.false:
        raise UndecidedError("the integral is not known to converge for any value of its parameters")
    return ParameterEquation(
        tuple(field.factored(Factored.of(poly)) for poly in multiples), simplified(boundary), condition
    )


def sequence(
    problem: PreparedIntegral, n: Symbol, first: int, carry: bool, initial: InitialValue
) -> tuple[Definition, Boolean]:
    """The recurrence in a natural n with its initial values, and the condition on the other parameters.

    It begins at ``first``, or at the first n from which on the integral is known to converge.
    """
    onset(problem.validity.conditions, n, first)  # a refusal should not wait for the search
    relation = telescoped(problem, n, is_discrete=True, carry=carry)
    first, condition = onset(relation.validity.conditions, n, first)
    variables = {i for poly in relation.multiples for i in polynomials.variables_of(poly)} - {1}
    field = Field([relation.field.generators[i] for i in (1, *sorted(variables))])
    operator = tuple(field.embed(relation.field, poly) for poly in relation.multiples)
    leading, order = field.expanded(operator[-1]), len(operator) - 1
    poles, generic = _integer_zeros(relation.validity.divisors, n, first)
    open_points, regular = _integer_zeros({leading}, n, first)
    # A zero that only some values of another integer cause is hidden from the solver of recurrences.
    poles += [i for i in open_points if leading.xreplace({n: S(i)}).expand() != 0]
    start = max([first, *(pole + 1 for pole in poles)])
    budget.require("max_exceptional", start - first, f"the number of {n} before the recurrence holds")
    indices = sorted({*range(first, start + order), *(i + order for i in open_points)})
    values = {i: initial(i, And(condition, generic, regular)) for i in indices}
    given = {i: value.formula for i, value in values.items()}
    condition = And(condition, generic, regular, *(value.condition for value in values.values()))
    return Definition(field, operator, simplified(relation.boundary), start, given), condition


def _integer_zeros(divisors: set[Expr], n: Symbol, first: int) -> tuple[list[int], Boolean]:
    """The n from ``first`` on where a divisor vanishes, and the condition that keeps the others nonzero."""
    zeros, conditions = [], []
    for factor in integer_divisors(divisors):
        if not factor.has(n):
            conditions.append(Ne(factor, 0))
        elif (roots := integer_roots(factor, n)) is not None:
            zeros += [root for root in roots if root >= first]
        elif factor.xreplace({n: n + 1}).expand().is_zero is False:
            zeros += [0] if first == 0 else []
        else:
            raise UndecidedError(f"the recurrence breaks down where {factor} = 0")
    return zeros, And(*conditions)
