"""The telescoper as the first linear dependence among the reduced F(n, k), F(n+1, k), ...

For a rational term only partial fractions are left. The dependence is then the least common left multiple of
their telescopers, which is Le's direct method (2003).
"""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from ...algebra import scaled
from ...algebra.backend import Poly
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.ore import Dependence
from ...algebra.scaled import Scaled
from ...runtime import budget
from ..gosper_form import SHIFT, K, rational_part
from ..telescoper import Step, Telescoper, failed_check
from .reduction import Reduced, Reduction

_log = logging.getLogger(__name__)


@dataclass
class Reductions:
    """The reductions of F(n, k), F(n+1, k), ... for ``F = rational * H``, each from the last remainder."""

    n: int
    rational: Factored
    in_n: Factored
    """``H(n+1, k) / H(n, k)``."""
    b: Factored
    orders: list[Reduced]

    def start(self, order: int) -> Scaled:
        if not order:
            return Scaled.of(self.rational)
        return self.orders[order - 1].remainder.shift(self.n, 1).times(self.in_n)

    def certificate(self, coefficients: Sequence[Poly]) -> tuple[Factored, Poly]:
        """The certificate, from the antidifferences that the reductions took out of each F(n+i, k)."""
        antidifferences: list[Scaled] = []
        for reduced in self.orders:
            own = scaled.add_many([move.y for move in reduced.moves]).times(self.b)
            earlier = [last.shift(self.n, 1).times(self.in_n) for last in antidifferences[-1:]]
            antidifferences.append(scaled.add([*earlier, own]))
        total = scaled.add([part.weighted(Frac(a)) for a, part in zip(coefficients, antidifferences)])
        return total.times(self.rational**-1).in_lowest_terms()

    def certificate_size(self, coefficients: Sequence[Poly]) -> int:
        moves = sum(len(reduced.moves) for reduced in self.orders)
        return moves * (moves + max(map(len, coefficients)))


def by_reduction(in_k: Factored, in_n: Factored, n: int) -> Telescoper:
    """The verified telescoper of least order, for a term that has one."""
    rational = rational_part(in_k)
    kernel = SHIFT.times(in_k, rational**-1)
    reduction, columns, steps = Reduction(kernel), Dependence(in_k.ctx), list[Step]()
    found = Reductions(n, rational, in_n * rational / rational.shift(n, 1), reduction.b, [])
    algorithm, bound = "partial fractions" if kernel.is_one() else "reduction", 0
    while True:
        order = len(steps)
        budget.require("max_order", max(order, bound), "the least order that a telescoper can have")
        budget.report(f"order {order}, reducing")
        found.orders.append(reduced := reduction.reduce(found.start(order)))
        if not order:
            bound = lower_bound(reduced.remainder.known, n)
            _log.debug("the poles that no difference removes need a telescoper of order %d at least", bound)
        columns.append(reduced.coordinates)
        outcome, coefficients = ("below the lower bound", None) if order < bound else _dependence(columns)
        steps.append(Step(order, len(columns.rows), order + 1, 0, 0, order > 0, outcome, algorithm))
        if coefficients is not None:
            if not (coefficients[-1] and holds(found, kernel, coefficients)):
                raise failed_check()
            return Telescoper(coefficients, steps, found)


def lower_bound(poles: Factored, n: int) -> int:
    """Abramov and Le's bound (2002): a shift in n must bring onto each pole another that can cancel it."""
    orders = {pole.shift_class(K)[0]: -power for pole, power in poles.powers.items()}
    bound = 0
    for pole, order in orders.items():
        met = (orders.get(pole.shift(n, -i).shift_class(K)[0], 0) >= order for i in count(1))
        bound = max(
            bound, next(i for i, meets in enumerate(met, 1) if meets or i > budget.limit("max_order"))
        )
    return bound


def holds(found: Reductions, kernel: Factored, coefficients: Sequence[Poly]) -> bool:
    """Whether each move subtracts the difference of ``b * y * H``, and the remainders cancel."""
    for order, reduced in enumerate(found.orders):
        before = found.start(order)
        for y, after in reduced.moves:
            subtracted = y.times(found.b)
            following = subtracted.shift(K, 1).times(kernel)
            if not scaled.vanishes([before.negated(), after, following, subtracted.negated()]):
                return False
            before = after
    return scaled.vanishes([r.remainder.weighted(Frac(a)) for a, r in zip(coefficients, found.orders)])


def _dependence(remainders: Dependence) -> tuple[str, list[Poly] | None]:
    """What decided an order, and the telescoper's coefficients if it has one."""
    if remainders.is_excluded():
        return "full rank modulo a prime", None
    coefficients = remainders.coefficients(proved=False)
    return "solved" if coefficients else "full rank", coefficients
