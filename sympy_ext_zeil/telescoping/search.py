"""The search for the least telescoper, one order after the other."""

from __future__ import annotations

import logging
from functools import lru_cache

from ..algebra.actions import Action, Shift
from ..algebra.factored import Factored
from ..algebra.number_field import NumberField
from ..runtime import budget
from .choice import choose
from .existence import ObstructionError, obstruction
from .gosper_form import SHIFT, K
from .shear import by_shear
from .solvability import SolvedSystem, solve, solve_over
from .system import System, as_action, first_ansatz, next_ansatz
from .telescoper import Step, Telescoper, failed_check
from .verification import holds_by_columns, shifted_terms

_REMEMBERED = 128
#: With fewer terms in its coefficients and columns, a telescoper is checked exactly in a few milliseconds.
_LARGE = 2000
_log = logging.getLogger(__name__)


def find_telescoper(
    in_k: Factored, in_n: Factored, n: int | Action, *, carry: bool, on_k: Action = SHIFT
) -> Telescoper:
    """The verified telescoper of least order for a term with the given shift quotients.

    Variable 0 is k, variable ``n`` is n, and the others are generic parameters. With ``carry``, each order
    starts from what the last one left. For other actions than the shifts, ``n`` is the action on n, ``on_k``
    is that on variable 0, and the quotients are ``∂F / F``.
    """
    budget.checkpoint()
    limits = tuple(budget.limit(keyword) for keyword in ("max_order", "max_degree", "max_shift"))
    return _remembered(
        in_k, in_n, as_action(n), on_k, carry, (in_k.ctx.nvars(), budget.is_proving(), *limits)
    )


def clear_cache() -> None:
    """Forget the remembered telescopers. Results stay the same; only the next search takes longer."""
    _remembered.cache_clear()


@lru_cache(maxsize=_REMEMBERED)
def _remembered(
    in_k: Factored, in_n: Factored, n: Action, on_k: Action, carry: bool, setting: tuple[int, ...]
) -> Telescoper:
    """`search` with a cache. ``setting`` is in the key: the ring, how exact the check is, and the limits."""
    return search(in_k, in_n, n, carry, on_k=on_k)


def search(
    in_k: Factored,
    in_n: Factored,
    n: int | Action,
    carry: bool,
    field: NumberField | None = None,
    on_k: Action = SHIFT,
) -> Telescoper:
    """`find_telescoper` without the cache, and over a number field if one is given."""
    require_degree(in_k)
    require_degree(in_n)
    if (factor := obstruction(in_k, n, on_k)) is not None:
        raise ObstructionError(factor)
    on_n = as_action(n)
    if not (carry and field is None and on_k == SHIFT and isinstance(on_n, Shift)):
        return by_systems(in_k, in_n, n, carry, field, on_k)
    algorithm, reason = choose(in_k, in_n, on_n.variable)
    _log.debug("telescoping the term by %s, since %s", algorithm, reason)
    if algorithm == "reduction":
        from .reducing.dependence import by_reduction  # few terms need it

        return by_reduction(in_k, in_n, on_n.variable)
    if algorithm == "shear":
        return by_shear(in_k, in_n, on_n.variable, lambda *flat: by_systems(flat[0], flat[1], n, carry))
    return by_systems(in_k, in_n, n, carry)


def by_systems(
    in_k: Factored,
    in_n: Factored,
    n: int | Action,
    carry: bool,
    field: NumberField | None = None,
    on_k: Action = SHIFT,
) -> Telescoper:
    """The least telescoper of a term that has one, by the paper's linear systems."""
    steps = []
    system = System(first_ansatz(in_k, on_k))
    while True:
        outcome, solution = solve_over(field, system) if field else solve(system)
        order = system.ansatz.order
        size = system.equations, system.unknowns
        steps.append(Step(order, *size, system.height, system.increment, system.carried, outcome))
        if solution is not None:
            _verify(in_k, in_n, n, solution, field)
            return Telescoper.of(solution, steps)
        budget.require("max_order", order + 1, "the least order that a telescoper can have")
        system = System(next_ansatz(system.ansatz, in_n, n), system if carry else None)


def require_degree(quotient: Factored) -> None:
    needed = max(quotient.numerator().degree(K), quotient.denominator().degree(K))
    budget.require("max_degree", needed, "the degree of the term's shift quotient")


def _verify(
    in_k: Factored, in_n: Factored, n: int | Action, solution: SolvedSystem, field: NumberField | None
) -> None:
    """The second check. It is exact, but for a large result in two ordinary shifts that no proof rests on."""
    ansatz = solution.ansatz
    size = sum(len(m.numerator) for m in solution.multiples)
    size += sum(len(column.remainder) + len(column.g) for column in solution.columns)
    if size >= _LARGE and ansatz.advance and field is None and not budget.is_proving():
        from .random_check import holds_at_random  # few terms need it

        holds = holds_at_random(in_k, in_n, ansatz.advance[0], solution)
    else:
        ratios = shifted_terms(in_n, n, ansatz.order)
        holds = holds_by_columns(in_k, ratios, solution, field.relation if field else None)
    if not (solution.multiples[-1] and holds):
        raise failed_check()
