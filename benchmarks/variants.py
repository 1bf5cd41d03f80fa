"""Two searches that no ``method=`` selects, for comparison with those that one does."""

from __future__ import annotations

from sympy import Expr

from sympy_ext_zeil.algebra import modular
from sympy_ext_zeil.algebra.backend import ModularMatrix, ModularPoly
from sympy_ext_zeil.algebra.factored import Factored
from sympy_ext_zeil.runtime import budget
from sympy_ext_zeil.telescoping.gosper_form import K
from sympy_ext_zeil.telescoping.gosper_operator import GosperOperator
from sympy_ext_zeil.telescoping.problem import N, read_problem
from sympy_ext_zeil.telescoping.search import by_systems
from sympy_ext_zeil.telescoping.solvability import solve
from sympy_ext_zeil.telescoping.system import Ansatz, System, first_ansatz, next_ansatz
from sympy_ext_zeil.telescoping.verification import holds_by_columns, shifted_terms

from .cases import k, n


def carry_alone(term: Expr) -> int:
    """The order, by the paper's solver with its carry, where the default would shear or reduce."""
    with budget.searching({}):
        problem = read_problem(term, n, k)
        return by_systems(problem.in_k, problem.in_n, N, carry=True).order


def modular_baseline(term: Expr) -> int:
    """The order, by a baseline that tests orders modulo a prime, and builds one exact system alone."""
    with budget.searching({}):
        problem = read_problem(term, n, k)
        ansatz = first_ansatz(problem.in_k)
        while not (_may_be_solvable(ansatz) and (solution := solve(System(ansatz))[1])):
            ansatz = next_ansatz(ansatz, problem.in_n, N)
        if not holds_by_columns(problem.in_k, shifted_terms(problem.in_n, N, ansatz.order), solution):
            raise ArithmeticError("the modular baseline's telescoper failed its exact check")
        return ansatz.order


def _may_be_solvable(ansatz: Ansatz) -> bool:
    """Whether the right sides are dependent modulo the images of Gosper's operator, at one point."""
    at = modular.Specialization.of([ansatz.form.a.expand()])
    operator, prime = GosperOperator(ansatz.form), at.prime
    known = {}

    def image(value: Factored) -> ModularPoly:
        result = ModularPoly([value.unit.p], prime)
        for factor, power in value.powers.items():
            if factor.degree(K):
                known[factor] = known.get(factor) or at.polynomial(factor.poly)
                result *= known[factor] ** power
        return result

    columns = [image(ansatz.right_side(i)) for i in range(ansatz.order + 1)]
    forward, backward = (at.polynomial(side.expand()) for side in (ansatz.form.a, ansatz.form.b.shift(K, -1)))
    images = []
    for _ in range(operator.degree_bound(max(column.degree() for column in columns)) + 1):
        images.append(forward - backward)
        forward, backward = forward * ModularPoly([1, 1], prime), backward.left_shift(1)
    if operator.special is not None and images[operator.special]:
        columns.append(images[operator.special])
    for power, reducer in reversed(list(enumerate(images))):
        if power != operator.special:
            monic = reducer * (1 / reducer.leading_coefficient())
            columns = [column - monic * column[monic.degree()] for column in columns]
    length = 1 + max(0, *(column.degree() for column in columns))
    rows = [[column[j] for j in range(length)] for column in columns]
    return ModularMatrix(rows, prime).rank() < len(columns)
