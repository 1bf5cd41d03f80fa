"""Abramov's criterion (2003): whether a term has a telescoper at all.

It has one exactly if the poles that survive its additive decomposition in k lie on integer-linear factors.
The same holds for q-shifts (Chen, Hou and Mu 2005), with monomials in q**n and q**k as the linear forms.
"""

from __future__ import annotations

from itertools import pairwise

from ..algebra import polynomials
from ..algebra.actions import Action, QShift
from ..algebra.factored import Factor, Factored
from ..algebra.fraction import Frac
from ..runtime import budget
from ..runtime.errors import NoTelescoperError
from .gosper_form import SHIFT, K, require_shift, shift_classes
from .system import as_action


class ObstructionError(NoTelescoperError):
    """No telescoper exists, because of ``factor``."""

    def __init__(self, factor: Factor) -> None:
        super().__init__("the term has no telescoper: a factor of its denominator is not integer-linear")
        self.factor = factor


def obstruction(in_k: Factored, n: int | Action, on_k: Action = SHIFT) -> Factor | None:
    """A factor of the term's denominator that rules out a telescoper, or None if there is a telescoper.

    With two derivatives there always is one. For two different kinds of action, None promises nothing.
    """
    on_n = as_action(n)
    if type(on_n) is not type(on_k):
        return None
    is_linear = is_q_linear if isinstance(on_k, QShift) else is_integer_linear
    suspects = [factor for factor in in_k.powers if not is_linear(factor, on_n.variable)]
    for members in shift_classes(suspects, on_k):
        poles = _poles(in_k, members, on_k)
        if poles and not _poles_cancel(in_k, poles, on_k):
            return poles[0][1]
    return None


def is_integer_linear(factor: Factor, n: int) -> bool:
    """Whether the factor is a polynomial in one combination of n and k with integer coefficients."""
    if factor.poly.total_degree() == 1:
        return True
    along_k, along_n = factor.poly.derivative(K), factor.poly.derivative(n)
    return along_k * along_n.leading_coefficient() == along_n * along_k.leading_coefficient()


def is_q_linear(factor: Factor, n: int) -> bool:
    """Whether the factor's exponents of q**k and q**n lie on one line."""
    (x, y), *others = {(monomial[K], monomial[n]) for monomial in factor.poly.monoms()}
    return all((a - x) * (d - y) == (b - y) * (c - x) for (a, b), (c, d) in pairwise(others))


def _poles(
    in_k: Factored, members: list[tuple[int, Factor]], action: Action
) -> list[tuple[int, Factor, int]]:
    """The term's poles in one shift class, as ``(h, p(k+h), multiplicity)``.

    Only the term's rational part has factors that are not integer-linear (Ore and Sato), so the running
    totals of their powers in the shift quotient are their powers in the term's denominator.
    """
    poles = []
    multiplicity = 0
    for (offset, factor), (following, _) in pairwise(members):
        multiplicity += in_k.powers[factor]
        if multiplicity > 0:
            require_shift(following - offset)
            poles += [
                (offset + h, action.neighbour(factor, h), multiplicity) for h in range(following - offset)
            ]
    return poles


def _poles_cancel(in_k: Factored, poles: list[tuple[int, Factor, int]], action: Action) -> bool:
    """Whether the additive decomposition removes a class of poles.

    F(k) and F(k-h) differ by a difference. So shift every pole onto the first, and see if the sum keeps one.
    """
    highest = max(multiplicity for _, _, multiplicity in poles)
    if sum(multiplicity == highest for _, _, multiplicity in poles) == 1:
        return False
    first, factor, multiplicity = poles[0]
    require_shift(poles[-1][0] - first)
    distances = {offset - first for offset, _, _ in poles}
    # F(k-h) / F(k), scaled to have the same pole at the factor as F(k-h) has.
    shifted = Factored(in_k.ctx, 1, {factor: -multiplicity})
    total = Frac.of(shifted)
    for h in range(1, max(distances) + 1):
        budget.checkpoint()
        shifted /= action.stepped(in_k, -h)
        if h in distances:
            size = max(shifted.numerator().degree(K), polynomials.degree(total.denominator, K))
            budget.require("max_degree", size, "the degree in k of the additive decomposition")
            total += Frac.of(shifted)
    return polynomials.exact_quotient(total.denominator, factor.poly) is None
