"""The recurrence of an integral with an integer parameter, with its initial values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from operator import mul

from sympy import And, Dummy, Expr, Integral, Ne, Piecewise, S, Symbol, Tuple
from sympy.logic.boolalg import Boolean

from ..algebra import polynomials
from ..algebra.ring import Ring
from ..recurrences.combining import closure
from ..recurrences.definition import Definition
from ..runtime import budget
from ..runtime.errors import UndecidedError
from ..terms.constants import Field
from ..terms.reading.masking import exact
from .ends.limits import DivergenceError
from .parameters import at, integer_divisors, integer_roots, onset
from .problem import REFUSALS, PreparedIntegral, constant_factor, first_success
from .relation import telescoped
from .values.value import Value, tidy

#: The value at one n, given that it converges under the condition.
InitialValue = Callable[[int, Boolean], Value]


def definition(integral: Integral, n: Symbol, start: int = 0, carry: bool = True) -> Definition:
    """The integral as a sequence in n. It begins at ``start``, or later if it is not seen to converge there.

    Where convergence depends on other parameters, every term has the factor ``Piecewise((1, condition))``,
    which is undefined outside the condition.
    """
    from .values.routes import derived, initial_value

    offset, index = min(start, 0), Dummy(n.name, integer=True, nonnegative=True)
    factor, moved = constant_factor(exact(integral).xreplace({n: index + offset}))

    found: list[Value] = []

    def initial(i: int, condition: Boolean) -> Value:
        # SymPy takes a second to fail, and seldom finds one initial value after failing on another.
        is_hard = any(value.formula.has(Integral) for value in found)
        found.append(initial_value(at(moved, {index: S(i)}), condition, carry, ask_sympy=not is_hard))
        return found[-1]

    data, condition = first_success(
        moved, lambda problem: sequence(problem, index, start - offset, carry, initial)
    )
    values = {i: _only_if(condition, value) for i, value in data.initial_values.items()}
    for i in reversed(range(start - offset, data.first)):
        try:
            early = derived(at(moved, {index: S(i)}), carry)
        except (*REFUSALS, DivergenceError):
            break
        values[i] = _only_if(early.condition, early.formula)
    rhs = _only_if(condition, data.rhs) if data.rhs != 0 or not data.order else data.rhs
    data = replace(data, rhs=rhs, initial_values=dict(sorted(values.items())))
    if factor.has(index):
        data = closure.combined(data, closure.of_expression(factor, index, data.first), mul)
    elif factor != 1:
        data = closure.affine(data, factor, S.Zero)
    return Definition(
        Ring([n, *data.ring.generators[1:]]),
        tuple(polynomials.shift(poly, 0, -offset) for poly in data.polynomials),
        data.rhs.xreplace({index: n - offset}),
        data.start + offset,
        {i + offset: value for i, value in data.initial_values.items()},
    )


def require_unconditional(integral: Integral, data: Definition) -> None:
    """A proof holds identically in the parameters, so their assumptions must make the integral converge."""
    for guard in Tuple(data.rhs, *data.initial_values.values()).atoms(Piecewise):
        if len(guard.args) == 1:
            raise UndecidedError(
                f"{integral} is known to converge only if {guard.args[0].cond}; "
                "give its parameters assumptions that imply this, such as positive=True"
            )


def _only_if(condition: Boolean, value: Expr) -> Expr:
    """A factor keeps the value open to arithmetic, but 0 would swallow it."""
    return Piecewise((value, condition)) if value == 0 else Piecewise((1, condition)) * value


def sequence(
    problem: PreparedIntegral, n: Symbol, first: int, carry: bool, initial: InitialValue
) -> tuple[Definition, Boolean]:
    """For a natural n, from where the integral converges; and the condition on the other parameters."""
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
    return Definition(field, operator, tidy(relation.boundary), start, given), condition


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
