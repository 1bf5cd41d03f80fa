"""What the methods for equations of order 2 share: the normal form, and square roots of constants."""

from __future__ import annotations

from typing import NamedTuple

from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ..linear import D, SeriesSolution
from .places import roots
from .quadrature import open_indices


class SecondOrder(NamedTuple):
    """The equation ``f'' + p*f' + q*f == 0``."""

    p: Frac
    q: Frac

    @classmethod
    def of(cls, operator: Operator) -> SecondOrder:
        last, middle, leading = operator.coefficients
        return cls(middle / leading, last / leading)

    @property
    def invariant(self) -> Frac:
        """The r for which ``u'' == r*u``, if u is f over the square root of the Wronskian."""
        half = self.p / Frac.constant(self.p.ctx, 2)
        return half * half + D.derived(half) - self.q


def square_root(value: Frac) -> Frac | None:
    """One of the rational functions whose square is the value, which must be free of the spare variable."""
    found = roots(value.denominator * value.ctx.gen(1) ** 2 - value.numerator)
    return min(
        found, key=lambda root: root.numerator.leading_coefficient() < 0 if root else False, default=None
    )


def deciding_index(expansion: SeriesSolution, operator: Operator) -> int | None:
    """The order of the solution at 0, if its multiples are the only solutions of that order."""
    *others, last = open_indices(operator) or [-1]
    is_alone = last >= 0 and all(expansion.is_zero(expansion.series[n]) for n in others)
    return last if is_alone else None
