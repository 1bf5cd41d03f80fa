"""The Gosper form (3.5) of a shift quotient. With the quotient in factors, it is bookkeeping."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from .. import budget
from ..algebra.factored import Factor, Factored, group_shifts

K = 0
"""The number of the summation index among the variables."""


class GosperForm(NamedTuple):
    """``a(k)/b(k) * xi(k+1)/xi(k)``, where a(k) is prime to b(k+h) for every integer h >= 0."""

    a: Factored
    b: Factored
    xi: Factored


def gosper_form(quotient: Factored) -> GosperForm:
    """(3.5): move into xi each factor of the numerator that is a forward shift of one of the denominator.

    The nearest pairs go first. That keeps xi small, and the multipliers of (3.10) and (3.12) polynomial.
    """
    left = dict(quotient.powers)
    xi: dict[Factor, int] = {}
    for members in shift_classes(quotient.powers):
        below: list[tuple[int, Factor]] = []
        for offset, factor in members:
            if left[factor] < 0:
                below.append((offset, factor))
            while below and left[factor] > 0:
                start, partner = below[-1]
                require_shift(offset - start)
                power = min(left[factor], -left[partner])
                left[factor] -= power
                left[partner] += power
                for step in range(offset - start):
                    between = partner.shift(K, step)
                    xi[between] = xi.get(between, 0) + power
                if not left[partner]:
                    below.pop()
    rest = Factored(quotient.ctx, quotient.unit, left)
    return GosperForm(rest.numerator(), rest.denominator(), Factored(quotient.ctx, 1, xi))


def shift_classes(factors: Iterable[Factor]) -> list[list[tuple[int, Factor]]]:
    """The factors that contain k, grouped as ``(h, p(k+h))`` for one p each, by ascending h."""
    return [sorted(members.items()) for members in group_shifts(factors, K).values()]


def require_shift(distance: int) -> None:
    budget.require("max_shift", distance, "the shift between two factors of the term")
    budget.checkpoint()


def split_off_constant(value: Factored) -> tuple[Factored, Factored]:
    """The part that is free of k, and the product of the factors that contain k."""
    constant = {factor: power for factor, power in value.powers.items() if not factor.degree(K)}
    varying = {factor: power for factor, power in value.powers.items() if factor not in constant}
    return Factored(value.ctx, value.unit, constant), Factored(value.ctx, 1, varying)
