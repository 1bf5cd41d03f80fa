"""The three ways in which an operator ∂ acts on a polynomial ring: a shift, a q-shift and a derivative.

Each moves past a coefficient by Ore's rule, ``∂ a = twisted(a) ∂ + derived(a)``. A term F that ∂ takes to a
rational multiple of itself is known by its *quotient* ``∂F / F``.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from . import polynomials
from .backend import Int, Poly
from .factored import Factor, Factored, Part, add_parts, cancelled, group_shifts
from .fraction import Frac


@dataclass(frozen=True)
class Action:
    """What is written here is right for both shifts."""

    variable: int

    def twisted(self, value: Frac) -> Frac:
        """The automorphism σ."""
        raise NotImplementedError

    def derived(self, value: Frac) -> Frac:
        return Frac.constant(value.ctx, 0)

    def stepped(self, value: Factored, steps: int) -> Factored:
        """σ, any number of times, forward or back."""
        raise NotImplementedError

    def applied(self, poly: Poly) -> Part:
        """∂ of a polynomial, as a constant times a polynomial."""
        raise NotImplementedError

    def times(self, quotient: Factored, factor: Factored) -> Factored:
        """The quotient of ``factor * F``, from that of F."""
        return quotient * self.stepped(factor, 1) / factor

    def further(self, multiple: Factored, divisor: Factored, quotient: Factored, order: int) -> Factored:
        """``divisor * ∂**(order + 1) F / F``, from the ``multiple`` that is the same for ``∂**order F``."""
        return multiple * self.stepped(quotient, order)

    def difference(self, quotient: Factored) -> tuple[Factored, Factored]:
        """``(u, v)`` such that the difference, or derivative, of ``y * F`` is ``(u * ∂y - v * y) * F``."""
        return quotient, Factored(quotient.ctx)

    def neighbour(self, factor: Factor, steps: int) -> Factor:
        """A factor that contains the variable, stepped, and without the constant that this brings."""
        raise NotImplementedError

    def classes(self, factors: Iterable[Factor]) -> dict[Factor, dict[int, Factor]]:
        """The factors that σ moves, by their class of neighbours and their offset in it."""
        raise NotImplementedError


@dataclass(frozen=True)
class Shift(Action):
    """x becomes x + 1."""

    def twisted(self, value: Frac) -> Frac:
        return value.shift(self.variable, 1)

    def stepped(self, value: Factored, steps: int) -> Factored:
        return value.shift(self.variable, steps)

    def applied(self, poly: Poly) -> Part:
        return Factored(poly.context()), polynomials.shift(poly, self.variable, 1)

    def neighbour(self, factor: Factor, steps: int) -> Factor:
        return factor.shift(self.variable, steps)

    def classes(self, factors: Iterable[Factor]) -> dict[Factor, dict[int, Factor]]:
        return group_shifts(factors, self.variable)


@dataclass(frozen=True)
class QShift(Action):
    """x, which stands for q**k, becomes q*x. The ``base`` q is free of x, and neither 0, 1 nor -1."""

    base: Factored

    def twisted(self, value: Frac) -> Frac:
        (above, top), (below, bottom) = self.applied(value.numerator), self.applied(value.denominator)
        scale = above / below
        return Frac(scale.numerator().expand(top), scale.denominator().expand(bottom))

    def stepped(self, value: Factored, steps: int) -> Factored:
        parts = (self._stepped_factor(factor, steps) ** power for factor, power in value.powers.items())
        return Factored.product(value.ctx, (Factored(value.ctx, value.unit), *parts))

    def applied(self, poly: Poly) -> Part:
        return self.scaled(poly, 1)

    def scaled(self, poly: Poly, steps: int) -> Part:
        """The polynomial at ``q**steps * x``, as a constant times a polynomial."""
        ctx, degree = poly.context(), polynomials.degree(poly, self.variable)
        if degree < 1 or not steps:
            return Factored(ctx), poly
        ratio = self.base**steps
        images, below = list(ctx.gens()), ratio.denominator()
        images[self.variable] *= ratio.numerator().expand()
        if below.is_one():
            return below, poly.compose(*images)
        moved, divisor = ctx.constant(0), below.expand()
        for power, coefficient in enumerate(polynomials.coefficients(poly, self.variable)):
            moved = moved * divisor + coefficient * images[self.variable] ** power
        return below**-degree, moved

    def neighbour(self, factor: Factor, steps: int) -> Factor:
        return next(f for f in self._stepped_factor(factor, steps).powers if f.degree(self.variable) > 0)

    def classes(self, factors: Iterable[Factor]) -> dict[Factor, dict[int, Factor]]:
        classes: dict[Factor, dict[int, Factor]] = {}
        for factor in factors:
            if factor.degree(self.variable) > 0 and len(factor.poly) > 1:
                lowest, *_, highest = polynomials.coefficients(factor.poly, self.variable)
                offset = self.steps_in(highest, lowest) // factor.degree(self.variable)
                classes.setdefault(self.neighbour(factor, -offset), {})[offset] = factor
        return classes

    def logarithm(self, top: Poly, bottom: Poly) -> int | None:
        """The integer j with ``top / bottom == q**j``, if there is one."""
        if not (top and bottom):
            return None
        power = self.base ** (steps := self.steps_in(top, bottom))
        return steps if power.numerator().expand(bottom) == power.denominator().expand(top) else None

    def _stepped_factor(self, factor: Factor, steps: int) -> Factored:
        scale, moved = self.scaled(factor.poly, steps)
        if moved is factor.poly:
            return Factored(scale.ctx, 1, {factor: 1})
        # The factor stays irreducible, but for factors of the base.
        content = {}
        for prime in self.base.powers:
            content[prime] = _multiplicity(moved, prime.poly)
            moved /= prime.poly ** content[prime]
        return scale * Factored(scale.ctx, 1, content) * Factored.whole(moved)

    def steps_in(self, top: Poly, bottom: Poly) -> int:
        """A measure of a quotient that grows by 1 when it is multiplied by q."""
        return (self.valuation(top) - self.valuation(bottom)) // self.weight

    def valuation(self, poly: Poly) -> int:
        """How often one fixed prime factor of q divides a nonzero polynomial."""
        return _multiplicity(poly, self._gauge[0])

    @property
    def weight(self) -> int:
        """The valuation of q itself."""
        return self._gauge[1]

    @cached_property
    def _gauge(self) -> tuple[Poly, int]:
        """A prime factor of the base, and its power there."""
        for factor, power in self.base.powers.items():
            return factor.poly, power
        unit = self.base.unit
        prime, power = min(Int(unit.p * unit.q).factor())
        return self.base.ctx.constant(prime), int(power if unit.p % prime == 0 else -power)


def _multiplicity(poly: Poly, prime: Poly) -> int:
    if len(prime) == 1 and not prime.is_constant():
        return int(poly.term_content().degrees()[polynomials.variables_of(prime)[0]])
    count = 0
    while (quotient := polynomials.exact_quotient(poly, prime)) is not None:
        poly, count = quotient, count + 1
    return count


@dataclass(frozen=True)
class Derivative(Action):
    """d/dx. A quotient is a logarithmic derivative here; only its denominator need be factored."""

    def twisted(self, value: Frac) -> Frac:
        return value

    def derived(self, value: Frac) -> Frac:
        top, bottom, x = value.numerator, value.denominator, self.variable
        return Frac(top.derivative(x) * bottom - top * bottom.derivative(x), bottom**2)

    def stepped(self, value: Factored, steps: int) -> Factored:
        return value

    def applied(self, poly: Poly) -> Part:
        return Factored(poly.context()), poly.derivative(self.variable)

    def times(self, quotient: Factored, factor: Factored) -> Factored:
        ctx = quotient.ctx
        parts = [
            (Factored(ctx, power, {f: -1}), f.poly.derivative(self.variable))
            for f, power in factor.powers.items()
            if f.degree(self.variable) > 0
        ]
        if not parts:
            return quotient
        known, rest = cancelled(add_parts([(quotient, ctx.constant(1)), *parts]))
        return known * Factored.whole(rest) if rest else Factored(ctx, 0)

    def further(self, multiple: Factored, divisor: Factored, quotient: Factored, order: int) -> Factored:
        return multiple * self.times(quotient, multiple / divisor)

    def difference(self, quotient: Factored) -> tuple[Factored, Factored]:
        return Factored(quotient.ctx), -quotient

    def classes(self, factors: Iterable[Factor]) -> dict[Factor, dict[int, Factor]]:
        return {}
