"""Integrals with an integer parameter, by solving their recurrences."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from sympy import (
    Abs,
    And,
    Dummy,
    Expr,
    I,
    Integral,
    Mul,
    Piecewise,
    Pow,
    S,
    Symbol,
    Tuple,
    powdenest,
    sqrt,
)
from sympy.logic.boolalg import Boolean

from ...formulas.answer import Answer
from ...formulas.rules import FAILURES
from ...formulas.simplifying.simplify import simplified
from ...recurrences.definition import Definition
from ...recurrences.recurrence import Recurrence
from ...runtime import sympy_calls
from ...runtime.errors import UndecidedError
from ...special.sequences import POLYNOMIALS
from ..ends.limits import DivergenceError
from ..operators import sequence
from ..parameters import at, is_satisfiable
from ..problem import PreparedIntegral
from ..reading.singularities import positive
from .task import IntegralTask


def by_recurrence(n: Symbol, problem: PreparedIntegral, task: IntegralTask) -> Answer:
    """The solution of the recurrence in n, after a change of n that makes it a natural number."""
    degrees = [call.args[0] for piece in problem.pieces for call in piece.integrand.atoms(*POLYNOMIALS)]
    if len(set(degrees)) == 1 and (degrees[0] - n).free_symbols and not (degrees[0] - n).has(n):
        return _from(task, n, n - degrees[0], 1)
    if not n.is_nonnegative:
        return _by_sign(task, n)
    if n.is_positive or n.is_even is not None:
        return _from(task, n, S.Zero, 1)

    def initial(i: int, condition: Boolean) -> Answer:
        value = task.find(at(task.integral, {n: S(i)}), condition)
        if value.formula.has(Integral):
            raise UndecidedError(f"it has a recurrence in {n}, but no closed form is found for {n} = {i}")
        return value

    data, condition = sequence(problem, n, 0, task.carry, initial)
    cases = []
    for signed, test in _by_signs_of_roots(data, condition):
        recurrence = Recurrence._of(signed)
        if (formula := recurrence.solve()) is None:
            raise UndecidedError(f"no closed form is found for its recurrence\n{recurrence}")
        cases.append((formula, test))
    # Outside all the cases of the signs, the formula is undefined.
    return Answer.of(Piecewise(*cases), And(n >= data.first, condition))


def _from(task: IntegralTask, n: Symbol, first: Expr, direction: int) -> Answer:
    """For n = first + direction*i, with a natural number i as the parameter."""
    index, count = Dummy(n.name, integer=True, nonnegative=True), direction * (n - first)
    value = task.derive(task.integral.xreplace({n: first + direction * index}))
    return value.mapped(lambda part: part.xreplace({index: count})).given(positive(count, strict=False))


def _by_sign(task: IntegralTask, n: Symbol) -> Answer:
    """One formula for n >= 0 and one for n < 0, or whichever of them is found."""
    values, failures = [], []
    for first, direction in [(S.Zero, 1), (S.NegativeOne, -1)][bool(n.is_negative) :]:
        try:
            values.append(_from(task, n, first, direction))
        except (*FAILURES, DivergenceError) as error:
            failures.append(error)
    if len(values) < 2:
        if not values:
            raise UndecidedError(str(failures[0]))
        return values[0]
    condition = values[0].condition | values[1].condition
    is_whole = condition == (n >= 0) | (n <= -1)
    return Answer.of(
        Piecewise((values[0].formula, n >= 0), (values[1].formula, True)), S.true if is_whole else condition
    )


def _by_signs_of_roots(data: Definition, condition: Boolean) -> list[tuple[Definition, Boolean]]:
    """A case for each sign of g, where the initial values hold sqrt(g**2), as for Poisson's kernel."""
    roots = {}
    for call in Tuple(*data.initial_values.values()).atoms(Pow, Abs):
        base, exponent = (call.args[0] ** 2, S.Half) if isinstance(call, Abs) else call.args
        if exponent.is_Rational and exponent.q == 2 and base.free_symbols and base.is_rational_function():
            root = powdenest(sqrt(base.factor()), force=True).replace(Abs, lambda g: g)
            if root.is_rational_function() and not root.has(I) and (root**2 - base).cancel() == 0:
                roots[call] = root, exponent.p
    sign_of = {root: Mul(*root.as_numer_denom()).expand() for root, _ in roots.values()}
    if not roots or len(sign_of) > 2:
        return [(data, S.true)]
    cases = []
    for signs in product((1, -1), repeat=len(sign_of)):
        chosen = dict(zip(sign_of, signs))
        test = And(*(positive(sign * sign_of[root]) for root, sign in chosen.items()))
        test = short if len(sign_of) > 1 and (short := sympy_calls.simplify(test)) is not None else test
        if is_satisfiable(test & condition):
            rules = {call: (chosen[root] * root) ** power for call, (root, power) in roots.items()}
            values = {i: simplified(value.xreplace(rules)) for i, value in data.initial_values.items()}
            cases.append((replace(data, initial_values=values), test))
    return cases or [(data, S.true)]
