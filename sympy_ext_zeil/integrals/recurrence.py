"""The recurrence of an integral with an integer parameter, with its initial values."""

from __future__ import annotations

from dataclasses import replace
from operator import mul

from sympy import Dummy, Expr, Integral, Piecewise, S, Symbol, Tuple
from sympy.logic.boolalg import Boolean

from ..algebra import polynomials
from ..algebra.ring import Ring
from ..formulas.answer import Answer
from ..formulas.rules import FAILURES
from ..recurrences.combining import closure
from ..recurrences.definition import Definition
from ..runtime.errors import UndecidedError
from ..terms.reading.masking import exact
from .ends.limits import DivergenceError
from .operators import sequence
from .parameters import at
from .problem import constant_factor, first_success
from .values.routes import derived, initial_value


def definition(integral: Integral, n: Symbol, start: int = 0, carry: bool = True) -> Definition:
    """The integral as a sequence in n. It begins at ``start``, or later if it is not seen to converge there.

    Where convergence depends on other parameters, every term has the factor ``Piecewise((1, condition))``,
    which is undefined outside the condition.
    """
    offset, index = min(start, 0), Dummy(n.name, integer=True, nonnegative=True)
    factor, moved = constant_factor(exact(integral).xreplace({n: index + offset}))

    found: list[Answer] = []

    def initial(i: int, condition: Boolean) -> Answer:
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
        except (*FAILURES, DivergenceError):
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
    """The value, undefined outside the condition. That is a factor where it can be, to allow arithmetic."""
    return Piecewise((value, condition)) if value == 0 else Piecewise((1, condition)) * value
