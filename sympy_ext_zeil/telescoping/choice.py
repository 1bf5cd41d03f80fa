"""Which algorithm ``method="zeilberger_linsys"`` uses for a term in two ordinary shifts, and why."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ..algebra.factored import Factor, Factored, group_shifts
from .gosper_form import K, rational_part
from .shear import flattest, steepness

# Measured crossovers. Below them the paper's solver takes milliseconds, and its certificate comes cheapest.
_LEAST_POLE_ORDERS = 5
_LEAST_DISTANCE = 20
_LEAST_SAVING = 16


class Choice(NamedTuple):
    algorithm: Literal["reduction", "shear", "linear systems"]
    reason: str


def choose(in_k: Factored, in_n: Factored, n: int) -> Choice:
    """The algorithm that is expected to be fastest for a term, from its shift quotients.

    The paper's solver only multiplies by linear forms, which keeps its columns' degree in n low. Reduction
    divides by them, and each division costs as many degrees as the shift quotient has. In return it keeps
    poles apart, where the paper's solver puts them all over one growing denominator.
    """
    rational = rational_part(in_k)
    poles = group_shifts(rational.denominator().powers, K)
    kernel = in_k * rational / rational.shift(K, 1)
    degree = max(kernel.numerator().degree(K), kernel.denominator().degree(K))
    orders = sum(_period(pole, n) for pole in poles)
    if orders >= max(_LEAST_POLE_ORDERS, 2 * degree):
        return Choice("reduction", "its poles decide the order")
    if poles and any(max(h) - min(h) >= _LEAST_DISTANCE for h in group_shifts(in_k.powers, K).values()):
        return Choice("reduction", "it has poles far apart")
    if degree and (degree + orders) * steepness(in_n) >= _LEAST_SAVING:
        saving = steepness(in_n) - steepness(flattest(in_k, in_n, n)[1])
        if (degree + orders) * saving >= _LEAST_SAVING and 5 * saving >= steepness(in_n):
            return Choice("shear", "a shear flattens it")
    return Choice("linear systems", "it has few poles and gentle slopes")


def _period(pole: Factor, n: int) -> int:
    """The order of the telescoper of a lone pole in ``alpha*n + beta*k``: beta, if the two are coprime."""
    along_k, along_n = (pole.poly.derivative(variable).leading_coefficient() for variable in (K, n))
    return int(abs(along_k) // along_k.gcd(along_n))
