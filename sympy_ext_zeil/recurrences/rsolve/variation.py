"""Variation of constants: the solution of a linear recurrence as a sum over its right-hand side.

For ``Σ a_i(n) y(n + i) = r(n)`` of order d, Green's function G(n, k) is the homogeneous solution that is 0 at
n = k + 1, ..., k + d - 1 and 1 at n = k + d. Then ``Σ_{k < n} G(n, k) r(k)/a_d(k)`` is a solution. At order
1, G is a product, so the coefficients may be anything.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from sympy import Add, Dummy, Expr, Matrix, Piecewise, Product, S, Sum, Symbol, Tuple, factor_terms

from ...formulas.rules import NoClosedForm
from ...formulas.simplifying.simplify import simplified
from ...runtime.errors import UndecidedError
from .. import equations, histories
from ..definition import Definition
from .problem import Evaluate, RecurrenceProblem


def closed_form(sequence: Definition) -> Expr:
    """The engine's formula for a sequence. Raises `NoClosedForm` if it finds none."""
    if sequence.is_q:
        from ..qsolving.formula import solution
    else:
        from ..solving.solution import solution

    if (formula := solution(sequence)) is None:
        raise NoClosedForm
    return formula


def general_solution(problem: RecurrenceProblem, evaluate: Evaluate) -> tuple[Expr, list[Symbol], int] | None:
    """A formula, the constants in which it is linear, and the n from which it holds."""
    (equation,), (unknown,), _ = problem
    if histories.has_history(equation, unknown):
        return None
    n, (coefficients, rhs, _) = problem.n, equations.shifted(equation, unknown)
    order, first = len(coefficients) - 1, min(problem.indices, default=0)
    # The Casoratian vanishes with the lowest coefficient.
    divisors = [coefficients[-1], coefficients[0]] if order > 1 else coefficients[-1:]
    singular = equations.poles([rhs, *coefficients, *(1 / divisor for divisor in divisors)], n, first)
    start = max([first, *(point + 1 for point in singular)])
    constants, k = list(islice(problem.constants(), order)), _index("k", problem)
    if order == 0:
        return rhs / coefficients[0], [], start
    if order == 1:
        basis, green = _of_first_order(problem, -coefficients[0] / coefficients[1], start, k, evaluate)
    elif not equations.has_rational_coefficients(coefficients, n):
        raise UndecidedError(
            f"from order 2 on, the coefficients must be rational functions of {n} or of q**{n}"
        )
    elif rhs != 0:
        basis, green = _of_higher_order(problem, coefficients, start, k)
    else:
        return None
    forcing = Sum(green * (rhs / coefficients[-1]).subs(n, k), (k, start, n - 1))
    particular = S.Zero if rhs == 0 else _evaluated(forcing, n, start, evaluate)
    return Add(particular, *(c * y for c, y in zip(constants, basis))), constants, start


def _index(name: str, problem: RecurrenceProblem) -> Symbol:
    """An index of summation whose name the problem does not use."""
    taken = {symbol.name for symbol in Tuple(*problem.equations, *problem.values.items()).atoms(Symbol)}
    return (Dummy if name in taken else Symbol)(name, integer=True)


def _evaluated(problem: Expr, n: Symbol, start: int, evaluate: Evaluate) -> Expr:
    """The value of a sum or a product for the integers n >= start."""
    steps = Dummy(n.name, integer=True, nonnegative=True)
    return evaluate(problem.xreplace({n: start + steps})).xreplace({steps: n - start})


def _of_first_order(
    problem: RecurrenceProblem, ratio: Expr, start: int, k: Symbol, evaluate: Evaluate
) -> tuple[list[Expr], Expr]:
    n, j = problem.n, _index("j", problem)
    if not ratio.has(n):
        return [ratio ** (n - start)], ratio ** (n - k - 1)
    factor = ratio.subs(n, j)
    solution = _evaluated(Product(factor, (j, start, n - 1)), n, start, evaluate)
    scale, moving = factor_terms(ratio).as_independent(n, as_Add=False)
    if not _has_no_zero(moving, n, start) or solution.has(Product, Piecewise):
        return [solution], Product(factor, (j, k + 1, n - 1))
    # A quotient of two powers of the scale would be 0/0 where that is 0.
    if scale.is_zero is None:
        (unscaled,), green = _of_first_order(problem, moving, start, k, evaluate)
        return [scale ** (n - start) * unscaled], scale ** (n - k - 1) * green
    return [solution], solution / solution.subs(n, k + 1)


def _has_no_zero(ratio: Expr, n: Symbol, start: int) -> bool:
    """Whether it is not 0 from ``start`` on, whatever the parameters are."""
    if ratio.xreplace({n: start + Dummy(integer=True, nonnegative=True)}).is_zero is False:
        return True
    is_plain = ratio.is_rational_function(n) and ratio.as_numer_denom()[0].free_symbols <= {n}
    return is_plain and not equations.poles([1 / ratio], n, start)


def _of_higher_order(
    problem: RecurrenceProblem, coefficients: Sequence[Expr], start: int, k: Symbol
) -> tuple[list[Expr], Expr]:
    n, (unknown,), order = problem.n, problem.unknowns, len(coefficients) - 1
    homogeneous = Add(*(a * unknown.func(n + i) for i, a in enumerate(coefficients)))
    general = equations.general_solution(homogeneous, unknown, start, problem.constants())
    formula = closed_form(general.definition)
    basis = [formula.diff(constant) for constant in general.free_constants]
    if not Tuple(*coefficients).has(n):
        impulse = closed_form(equations.read(homogeneous, unknown, [*[0] * (order - 1), 1], None))
        return basis, impulse.subs(n, n - k - 1)
    rows = [[y.subs(n, k + i) for y in basis] for i in range(1, order + 1)]
    return basis, simplified(Matrix([*rows[:-1], basis]).det("laplace") / Matrix(rows).det("laplace"))
