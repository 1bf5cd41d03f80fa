"""The q-shift, for recurrences and sums in q**n."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, repeat
from typing import Any

from ...runtime.budget import require
from .. import polynomials
from ..backend import Context, Int, Poly
from ..factored import Factor, Factored, Part
from ..fraction import Frac
from ..modular import Specialization
from .action import Action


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

    def denominator_bound(self, operator: Sequence[Factored], rights: Sequence[Part]) -> Factored:
        """The factor x is its own q-shift, so its power follows from the lowest terms (Abramov 1995)."""
        ctx, sides = operator[0].ctx, [known.expand(large) for known, large in rights]
        lowest = min(self._exponents([a.expand() for a in operator], sides, 0), default=0)
        return super().denominator_bound(operator, rights) / Factored.of(ctx.gen(self.variable)) ** lowest

    def degree_bound(self, operator: Sequence[Poly], rights: Sequence[Poly]) -> int:
        degree = max(self._exponents(operator, rights, -1), default=-1)
        require("max_shift", degree, "the degree of a polynomial solution")
        return degree

    def _exponents(self, operator: Sequence[Poly], rights: Sequence[Poly], end: int) -> list[int]:
        """The powers of x that a solution can have as its lowest (``end`` is 0) or its highest (-1)."""
        t, x = self.variable, operator[0].context().gen(self.variable)
        ends = {i: polynomials.end_term(poly, t, end) for i, poly in enumerate(operator) if poly}
        extreme = sorted(exponent for exponent, _ in ends.values())[end]
        indicial = sum((c * x**i for i, (exponent, c) in ends.items() if exponent == extreme), x * 0)
        linear = (
            polynomials.coefficients(f.poly, t) for f in Factored.of(indicial).powers if f.degree(t) == 1
        )
        free = (self.logarithm(-constant, slope) for constant, slope in linear)
        forced = (polynomials.end_term(right, t, end)[0] - extreme for right in rights if right)
        return [exponent for exponent in (*free, *forced) if exponent is not None]

    def on_powers(
        self, ctx: Context, order: int, convert: Callable[[Poly], Any]
    ) -> Callable[[int], list[Any]]:
        x, scale = ctx.gen(self.variable), self.base.denominator() ** order
        bases = [convert((scale * self.base**i).expand(x)) for i in range(order + 1)]
        return lambda degree: [base**degree for base in bases]

    def times_variable(self, terms: Sequence[int], first: int, at: Specialization) -> Sequence[int]:
        top, bottom = (at.number(side.expand()) for side in (self.base.numerator(), self.base.denominator()))
        q, prime = at.ratio(top, bottom), at.prime
        start = pow(q if first >= 0 else at.ratio(bottom, top), abs(first), prime)
        powers = accumulate(repeat(q), lambda power, step: power * step % prime, initial=start)
        return [power * term % prime for power, term in zip(powers, terms)]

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
