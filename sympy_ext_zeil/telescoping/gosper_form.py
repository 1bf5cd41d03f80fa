"""The Gosper form (3.5) of a shift quotient. With the quotient in factors, it is bookkeeping."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from ..algebra import polynomials
from ..algebra.actions import Action, Derivative, QShift, Shift
from ..algebra.factored import Factor, Factored
from ..algebra.tower import AlgebraicTower
from ..runtime import budget

K = 0
"""The number of the summation index among the variables."""

SHIFT = Shift(K)


class GosperForm(NamedTuple):
    """``a(k)/b(k) * xi(k+1)/xi(k)``, where a(k) is prime to b(k+h) for every integer h >= 0.

    For a derivative it is ``a/b + xi'/xi``, where no residue of a/b is a positive integer.
    """

    a: Factored
    b: Factored
    xi: Factored


def gosper_form(quotient: Factored, action: Action = SHIFT) -> GosperForm:
    """The form in which Gosper's equation has no rational solutions other than polynomials."""
    if isinstance(action, Derivative):
        xi = _positive_residues(quotient)
        rest = action.times(quotient, xi**-1)
    else:
        rest, xi = _paired_factors(quotient, action)
    if isinstance(action, QShift):
        xi *= _positive_order_at_zero(quotient, action)
        rest = action.times(quotient, xi**-1)
        scale = action.stepped(rest.denominator(), -1).denominator()  # so that b(k-1) is a polynomial too
        return GosperForm(rest.numerator() * scale, rest.denominator() * scale, xi)
    return GosperForm(rest.numerator(), rest.denominator(), xi)


def rational_part(in_k: Factored) -> Factored:
    """A short S for which no two factors of the shift quotient of ``F / S`` pair up, in either direction."""
    left, rational = dict(in_k.powers), dict[Factor, int]()
    for members in shift_classes(in_k.powers):
        while pairs := [(j - i, p, q) for (i, p), (j, q) in pairwise(members) if left[p] * left[q] < 0]:
            distance, first, second = min(pairs, key=lambda pair: pair[0])
            require_shift(distance)
            power = min(abs(left[first]), abs(left[second])) * (1 if left[second] > 0 else -1)
            left[first] += power
            left[second] -= power
            for between in (first.shift(K, step) for step in range(distance)):
                rational[between] = rational.get(between, 0) + power
            members = [member for member in members if left[member[1]]]
    return Factored(in_k.ctx, 1, rational)


def _paired_factors(quotient: Factored, action: Action) -> tuple[Factored, Factored]:
    """(3.5): move into xi each factor of the numerator that is a forward shift of one of the denominator.

    The nearest pairs go first. That keeps xi small, and the multipliers of (3.10) and (3.12) polynomial.
    """
    left = dict(quotient.powers)
    xi: dict[Factor, int] = {}
    for members in shift_classes(quotient.powers, action):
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
                    between = action.neighbour(partner, step)
                    xi[between] = xi.get(between, 0) + power
                if not left[partner]:
                    below.pop()
    return Factored(quotient.ctx, quotient.unit, left), Factored(quotient.ctx, 1, xi)


def _positive_order_at_zero(quotient: Factored, action: QShift) -> Factored:
    """x**m if the quotient is q**m at x = 0, for an m > 0: the one factor that a q-shift does not move."""
    ctx = quotient.ctx
    top, bottom = (
        polynomials.product(ctx, (polynomials.at(f.poly, K, 0) ** power for f, power in side.powers.items()))
        * side.unit.p
        for side in (quotient.numerator(), quotient.denominator())
    )
    order = max(action.logarithm(top, bottom) or 0, 0)
    require_shift(order)
    return Factored(ctx, 1, {Factor(ctx.gen(K)): order})


def _positive_residues(quotient: Factored) -> Factored:
    """The factors at which a logarithmic derivative has a simple pole with a positive integer as residue."""
    xi = {}
    for factor, power in quotient.powers.items():
        if power == -1 and factor.degree(K) > 0:
            top = quotient.numerator().expand()
            others = quotient.denominator() / Factored(quotient.ctx, 1, {factor: 1})
            bottom = others.expand(factor.poly.derivative(K))
            above, below = AlgebraicTower({K: factor.poly}).proportional([top, bottom])
            residue = above.leading_coefficient() // below.leading_coefficient()
            if residue > 0 and above == residue * below:
                require_shift(int(residue))
                xi[factor] = int(residue)
    return Factored(quotient.ctx, 1, xi)


def shift_classes(factors: Iterable[Factor], action: Action = SHIFT) -> list[list[tuple[int, Factor]]]:
    """The factors that contain k, grouped as ``(h, p(k+h))`` for one p each, by ascending h."""
    return [sorted(members.items()) for members in action.classes(factors).values()]


def require_shift(distance: int) -> None:
    budget.require("max_shift", distance, "the shift between two factors of the term")
    budget.checkpoint()


def split_off_constant(value: Factored) -> tuple[Factored, Factored]:
    """The part that is free of k, and the product of the factors that contain k."""
    constant = {factor: power for factor, power in value.powers.items() if not factor.degree(K)}
    varying = {factor: power for factor, power in value.powers.items() if factor not in constant}
    return Factored(value.ctx, value.unit, constant), Factored(value.ctx, 1, varying)
