"""The search for the least telescoper, one order after the other."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .. import budget
from ..algebra.backend import Poly
from ..algebra.factored import Factored
from .certificate import certificate
from .existence import ObstructionError, obstruction
from .gosper_form import K
from .solvability import Solution, solve
from .system import System, first_ansatz, next_ansatz
from .verification import holds_by_columns, shifted_terms

_REMEMBERED = 128


class Step(NamedTuple):
    """What happened at one order J of the search."""

    order: int
    """J."""
    equations: int
    """The number of equations in the J-th system, as it stood when this step took it up."""
    unknowns: int
    """Its unknowns: the coefficients of the polynomial y, and A_0, ..., A_J."""
    height: int
    """The height of the simplificator: by how much it lowers the degree of the right side."""
    increment: int
    """The J-increment: how many of the highest equations were free of A_0, ..., A_{J-1} from the start."""
    carried: bool
    """Whether the step started from what the one before it left."""
    outcome: str
    """``"solved"``, or what showed that the system has no solution."""


class Telescoper:
    """``sum(A_i * F(n+i, k)) == G(n, k+1) - G(n, k)`` for ``G = R * F``, with A_i in ``coefficients``."""

    def __init__(self, solution: Solution, steps: Sequence[Step]) -> None:
        self.steps = tuple(steps)
        self.order = self.steps[-1].order
        self.coefficients = tuple(multiple.numerator for multiple in solution.multiples[-self.order - 1 :])
        self._solution = solution
        self._certificate: tuple[Factored, Poly] | None = None

    def certificate(self) -> tuple[Factored, Poly]:
        """R in lowest terms: its known factors, times one polynomial that is not factored and may be 0."""
        if self._certificate is None:
            self._certificate = certificate(self._solution)
        return self._certificate


def find_telescoper(in_k: Factored, in_n: Factored, n: int, *, carry: bool) -> Telescoper:
    """The verified telescoper of least order for a term with the given shift quotients.

    Variable 0 is k, variable ``n`` is n, and the others are generic parameters. With ``carry``, each order
    starts from what the last one left.
    """
    budget.checkpoint()
    limits = tuple(budget.limit(keyword) for keyword in ("max_order", "max_degree", "max_shift"))
    return _remembered(in_k, in_n, n, carry, (in_k.ctx.nvars(), *limits))


def antidifference(in_k: Factored) -> tuple[Factored, Poly] | None:
    """Gosper's algorithm: the R with ``F(k) == G(k+1) - G(k)`` for ``G = R * F``, if there is one."""
    require_degree(in_k)
    step, solution = _examine(System(first_ansatz(in_k)))
    if solution is None:
        return None
    telescoper = _verified(in_k, [Factored(in_k.ctx)], solution, [step])
    return telescoper.certificate()


def clear_cache() -> None:
    _remembered.cache_clear()


@lru_cache(maxsize=_REMEMBERED)
def _remembered(in_k: Factored, in_n: Factored, n: int, carry: bool, setting: tuple[int, ...]) -> Telescoper:
    """``setting`` only tells the entries apart: a result answers for its own context and limits alone."""
    return search(in_k, in_n, n, carry)


def search(in_k: Factored, in_n: Factored, n: int, carry: bool) -> Telescoper:
    require_degree(in_k)
    require_degree(in_n)
    if (factor := obstruction(in_k, n)) is not None:
        raise ObstructionError(factor)
    steps = []
    system = System(first_ansatz(in_k))
    while True:
        step, solution = _examine(system)
        steps.append(step)
        if solution is not None:
            return _verified(in_k, shifted_terms(in_n, n, step.order), solution, steps)
        budget.require("max_order", step.order + 1, "the least order that a telescoper can have")
        system = System(next_ansatz(system.ansatz, in_n, n), system if carry else None)


def require_degree(quotient: Factored) -> None:
    needed = max(quotient.numerator().degree(K), quotient.denominator().degree(K))
    budget.require("max_degree", needed, "the degree of the term's shift quotient")


def _examine(system: System) -> tuple[Step, Solution | None]:
    outcome, solution = solve(system)
    order = system.ansatz.order
    size = system.equations, system.unknowns + order + 1
    return Step(order, *size, system.height, system.increment, system.carried, outcome), solution


def _verified(in_k: Factored, ratios: list[Factored], solution: Solution, steps: list[Step]) -> Telescoper:
    if not (solution.multiples[-1] and holds_by_columns(in_k, ratios, solution)):
        raise ArithmeticError("a telescoper failed its exact check; please report this term as a bug")
    return Telescoper(solution, steps)
