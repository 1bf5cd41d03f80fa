"""Systems of linear recurrences, by uncoupling.

The equations are solved for the highest shift of each unknown, so that the lower shifts form a state. The
successive shifts of one unknown are affine forms in that state. The first dependence among them is a
recurrence for that unknown alone.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import islice

from sympy import Add, Basic, Dummy, Eq, Expr, Matrix, Piecewise, S, Symbol, zeros
from sympy.polys.matrices import DomainMatrix

from ...formulas.cases import rows
from ...runtime import budget
from ...runtime.errors import UndecidedError, ZeilbergerError, brief
from ...terms.constants import is_defined, normal_form, value_at
from ...terms.zeros import is_zero
from .. import equations
from . import scalar
from .fitting import fitted
from .problem import Evaluate, RecurrenceProblem


def solve(problem: RecurrenceProblem, evaluate: Evaluate) -> dict[Expr, Expr]:
    """A formula for each unknown, from the least given index on, or else from 0."""
    system = _FirstOrderSystem(problem)
    first = min(problem.indices, default=0)
    start = max(
        [first, *(pole + 1 for pole in equations.poles(list(system.rules.values()), problem.n, first))]
    )
    if problem.indices and start > first:
        raise UndecidedError(f"the equations do not determine the next terms at {problem.n} = {start - 1}")
    places = [term.subs(problem.n, start) for term in system.state]
    known = {
        call: value
        for call, value in problem.values.items()
        if call in places and not value.has(*problem.functions)
    }
    constants = list(islice(problem.constants(), len(places) - len(known)))
    initial = known | dict(zip((place for place in places if place not in known), constants))
    formulas = {f: system.solution(f, start, initial, evaluate) for f in problem.unknowns}
    others = {call: value for call, value in problem.values.items() if call not in known}
    conditions = [value_at(side, {problem.n: start}) for side in system.conditions]
    found = fitted(formulas, constants, [*conditions, *(call - value for call, value in others.items())])
    return {unknown: _without_idle_cases(formula, problem.n) for unknown, formula in found.items()}


def _without_idle_cases(formula: Expr, n: Symbol) -> Expr:
    """The formula without the branches for single n at which its last branch has the same value."""
    *cases, (general, rest) = rows(formula)

    def is_idle(value: Expr, test: Basic) -> bool:
        if not (isinstance(test, Eq) and test.lhs == n):
            return False
        return is_defined(gap := value_at(general - value, {n: test.rhs})) and is_zero(gap)

    return Piecewise(*(case for case in cases if not is_idle(*case)), (general, rest))


class _FirstOrderSystem:
    """``rules`` give the highest shift of each unknown in terms of the ``state``, the lower shifts."""

    def __init__(self, problem: RecurrenceProblem) -> None:
        self._n, self._functions = problem.n, problem.functions
        # An equation in f(n - 1) holds from n = 1 on.
        sides = [self._moved(side, -min(0, *self._shifts(side).values())) for side in problem.equations]
        shifts = {call: shift for side in sides for call, shift in self._shifts(side).items()}
        orders = {
            f: max((i for call, i in shifts.items() if call.func == f), default=0) for f in self._functions
        }
        self.state = [f(self._n + i) for f, order in orders.items() for i in range(order)]
        tops = [f(self._n + order) for f, order in orders.items()]
        # An equation without a highest shift is moved up until it has one. Its first cases still bind.
        gaps = [min(orders[call.func] - i for call, i in self._shifts(side).items()) for side in sides]
        self.conditions = [self._moved(side, i) for side, gap in zip(sides, gaps) for i in range(gap)]
        self.rules = self._solved(list(map(self._moved, sides, gaps)), tops)

    def _moved(self, expr: Expr, amount: int) -> Expr:
        return expr.subs(self._n, self._n + amount)

    def _shifts(self, side: Expr) -> dict[Expr, int]:
        shifts = {call: call.args[0] - self._n for call in side.atoms(*self._functions)}
        if not shifts:
            raise ZeilbergerError(f"the equation {brief(side)} = 0 contains none of the unknowns")
        for call, shift in shifts.items():
            if not shift.is_Integer:
                raise ZeilbergerError(f"the argument of {brief(call)} must be {self._n} plus an integer")
        return {call: int(shift) for call, shift in shifts.items()}

    def _affine(self, sides: Sequence[Expr], terms: Sequence[Expr]) -> tuple[Matrix, Matrix]:
        """The coefficients of the terms in each side, and what is left."""
        names = {term: Dummy() for term in terms}
        masked = Matrix(sides).xreplace(names)
        matrix = masked.jacobian(list(names.values())) if terms else zeros(len(sides), 0)
        if matrix.has(*names.values(), *self._functions):
            raise ZeilbergerError("the equations must be linear in the unknowns")
        return matrix, masked.xreplace(dict.fromkeys(names.values(), S.Zero))

    def _solved(self, sides: Sequence[Expr], tops: Sequence[Expr]) -> dict[Expr, Expr]:
        matrix, rest = self._affine(sides, tops)
        exact = DomainMatrix.from_Matrix(matrix, field=True)
        if exact.rank() < len(tops):
            raise UndecidedError(f"the equations cannot be solved for {', '.join(map(str, tops))}")
        return dict(zip(tops, -exact.inv().to_Matrix() * rest))

    def solution(self, unknown: Expr, start: int, initial: Mapping[Expr, Expr], evaluate: Evaluate) -> Expr:
        """The formula for one unknown, from its own recurrence of least order."""
        forms = [unknown.xreplace(self.rules)]
        while True:
            budget.checkpoint()
            matrix, rest = self._affine(forms, self.state)
            relations = DomainMatrix.from_Matrix(matrix.T, field=True).nullspace().to_Matrix()
            if relations.rows:
                break
            forms.append(self._moved(forms[-1], 1).xreplace(self.rules))
        weights, order = relations.row(0), len(forms) - 1
        equation = Add(*(w * (self._moved(unknown, i) - rest[i]) for i, w in enumerate(weights)))
        singular = equations.poles([*weights, 1 / weights[-1]], self._n, start)
        count = max([start - 1, *singular]) + 1 - start + order
        terms = self._terms(start, initial, count)
        # A recurrence without its lowest shifts says nothing of the first terms.
        regular = start + next(i for i, weight in enumerate(weights) if weight != 0)
        given = {unknown.func(i): terms[unknown.func(i)] for i in range(regular, start + count)}
        formula = scalar.solve(RecurrenceProblem((equation,), (unknown,), given), evaluate)
        return Piecewise(
            *((terms[unknown.func(i)], Eq(self._n, i)) for i in range(start, regular)), *rows(formula)
        )

    def _terms(self, start: int, initial: Mapping[Expr, Expr], count: int) -> dict[Expr, Expr]:
        """The initial terms, and those that so many steps of the system add."""
        budget.require("max_exceptional", count, f"the number of exceptional {self._n}")
        terms = dict(initial)
        for index in range(start, start + count):
            for top, rule in self.rules.items():
                terms[top.subs(self._n, index)] = normal_form(
                    value_at(rule, {self._n: index}).xreplace(terms)
                )
        return terms
