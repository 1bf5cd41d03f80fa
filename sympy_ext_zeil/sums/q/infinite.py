"""Infinite products: those of a rational function at x, q*x, q**2*x, ..., and their values as q-terms."""

from __future__ import annotations

from typing import NamedTuple

from ...algebra import polynomials
from ...algebra.actions import QShift
from ...algebra.cones import Cone
from ...algebra.factored import Factor, Factored
from ...algebra.fraction import Frac
from ...algebra.strips import Strip
from ...recurrences.qsolving.products import dividing_binomial
from ...recurrences.qsolving.solver import require_nonzero
from ...runtime.errors import UndecidedError
from ...terms.q.base import Base, factored
from ...terms.q.reader import pochhammer
from ...terms.q.similarity import rational_part
from ...terms.q.term import QTerm


class Infinite(NamedTuple):
    """``rational`` times ``(start; q**step)_∞ ** power`` for each ``(start, step, power)``."""

    rational: Factored
    products: tuple[tuple[Factored, int, int], ...] = ()

    def times(self, other: Infinite) -> Infinite:
        return Infinite(self.rational * other.rational, self.products + other.products)

    def as_terms(self, q: Base, cone: Cone) -> list[QTerm]:
        require_nonzero(q, self.rational.denominator(), cone)
        term, is_zero = QTerm.rational(q, self.rational), not self.rational
        for start, step, power in self.products:
            monomial = q.as_power(start)
            value = monomial and pochhammer(q, *monomial, step, None, Strip.over(cone))
            if not isinstance(value, list) or (power < 0 and not value):
                raise UndecidedError("an infinite product for the series is singular")
            term, is_zero = term.times(value[0].raised(power)) if value else term, is_zero or not value
        return [] if is_zero else [term]


def at(value: Factored, variable: int, number: int) -> Factored | None:
    """The rational function with a number in place of one variable, or None at a pole."""
    parts = [(factored(polynomials.at(f.poly, variable, number)), power) for f, power in value.powers.items()]
    if any(power < 0 and not part for part, power in parts):
        return None
    return Factored.product(
        value.ctx, [Factored(value.ctx, value.unit), *(part**power for part, power in parts)]
    )


def near_zero(value: Factored, variable: int) -> tuple[int, Factored]:
    """The leading term ``c * x**e`` of a nonzero rational function at x = 0, as ``(e, c)``."""
    x = Factor(value.ctx.gen(variable))
    exponent = value.powers.get(x, 0)
    constant = at(value / Factored(value.ctx, 1, {x: exponent}), variable, 0)
    assert constant is not None
    return exponent, constant


def product(q: Base, factor: Factored, variable: int) -> Infinite | None:
    """The product of a factor that is 1 at x = 0, over x = 1, q, q**2, ... It is None if it has no name."""
    rational, rest = rational_part(factor, QShift(variable, q.value))
    front, products = near_zero(rational, variable)[1] / rational, []
    x = Factored(q.ctx, 1, {Factor(q.ctx.gen(variable)): 1})
    while moving := [f for f in rest.powers if f.degree(variable) > 0]:
        longest = max(moving, key=lambda f: (len(f.poly), f.degree(variable)))
        if not (
            found := dividing_binomial([Frac(c) for c in polynomials.coefficients(longest.poly, variable)])
        ):
            return None
        (start, step), power = found, rest.powers[longest]
        rest /= q.one_minus(start * x**step) ** power
        # Factors that vanish at x = 1 may cancel against poles of the rational part.
        while (exponent := q.logarithm(start)) is not None and exponent <= 0:
            front, start = front * q.one_minus(start * x**step) ** power, start * q.value**step
        products.append((start, step, power))
    value = at(front, variable, 1)
    return None if value is None else Infinite(value, tuple(products))
