"""What algorithms may ask of an action, and the ordinary shift."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...runtime.budget import require
from .. import polynomials
from ..backend import Context, Poly
from ..factored import Factor, Factored, Part, group_shifts
from ..fraction import Frac
from ..modular import Specialization
from ..places import Place


@dataclass(frozen=True)
class Action:
    """An operator ∂ that acts on one numbered variable x. The default methods are those of both shifts."""

    variable: int

    def twisted(self, value: Frac) -> Frac:
        """The automorphism σ, applied to a rational function."""
        raise NotImplementedError

    def derived(self, value: Frac) -> Frac:
        """The derivation δ."""
        return Frac.constant(value.ctx, 0)

    def stepped(self, value: Factored, steps: int) -> Factored:
        """The value after σ is applied ``steps`` times, forward or back."""
        raise NotImplementedError

    def applied(self, poly: Poly) -> Part:
        """∂ of a polynomial, as a constant times a polynomial."""
        raise NotImplementedError

    def times(self, quotient: Factored, factor: Factored) -> Factored:
        """The quotient of ``factor * F``, given the quotient of F."""
        return quotient * self.stepped(factor, 1) / factor

    def further(self, multiple: Factored, divisor: Factored, quotient: Factored, order: int) -> Factored:
        """``divisor * ∂**(order + 1) F / F``, given ``multiple == divisor * ∂**order F / F``."""
        return multiple * self.stepped(quotient, order)

    def difference(self, quotient: Factored) -> tuple[Factored, Factored]:
        """``(u, v)`` such that the difference, or derivative, of ``y * F`` is ``(u * ∂y - v * y) * F``."""
        return quotient, Factored(quotient.ctx)

    def neighbour(self, factor: Factor, steps: int) -> Factor:
        """The irreducible factor that σ makes of this one in so many steps, up to a constant."""
        raise NotImplementedError

    def classes(self, factors: Iterable[Factor]) -> dict[Factor, dict[int, Factor]]:
        """The factors that σ moves, grouped into orbits under σ, each factor by its offset in its orbit."""
        raise NotImplementedError

    def denominator_bound(self, operator: Sequence[Factored], rights: Sequence[Part]) -> Factored:
        """A rational function whose product with any rational solution is a polynomial (Abramov 1989).

        The coefficients and the right sides are polynomials. In a run of shifted poles the lowest must cancel
        against the first coefficient, and the highest against the last.
        """
        trailing, leading, powers = operator[0], self.stepped(operator[-1], 1 - len(operator)), {}
        for factor, members in self.classes({**trailing.powers, **leading.powers}).items():
            lows, highs = (
                {offset: side.powers[member] for offset, member in members.items() if member in side.powers}
                for side in (trailing, leading)
            )
            if lows and highs:
                require("max_shift", max(highs) - min(lows), "the shift between two factors")
                for offset in range(min(lows), max(highs) + 1):
                    from_below = sum(power for low, power in lows.items() if low <= offset)
                    from_above = sum(power for high, power in highs.items() if high >= offset)
                    powers[self.neighbour(factor, offset)] = min(from_below, from_above)
        return Factored(trailing.ctx, 1, powers)

    def degree_bound(self, operator: Sequence[Poly], rights: Sequence[Poly]) -> int:
        """The highest degree that a polynomial solution can have. It is negative if only 0 is one."""
        raise NotImplementedError

    def composed(self, operator: Sequence[Factored], factor: Factored) -> list[Factored]:
        """The coefficients of the operator that takes y to ``operator(factor * y)``."""
        return [coefficient * self.stepped(factor, i) for i, coefficient in enumerate(operator)]

    def on_powers(
        self, ctx: Context, order: int, convert: Callable[[Poly], Any]
    ) -> Callable[[int], list[Any]]:
        """The function that takes d to ``[y, ∂y, ..., ∂**order y]``, where y is a constant times x**d.

        It computes with the polynomials that ``convert`` returns, which may be images modulo a prime.
        """
        raise NotImplementedError

    def on_terms(self, terms: Sequence[int], prime: int) -> Sequence[int]:
        """∂ of a sequence or of a power series, given by its first terms modulo a prime. One term is lost."""
        return terms[1:]

    def times_variable(self, terms: Sequence[int], first: int, at: Specialization) -> Sequence[int]:
        """x times a sequence or a power series, given by the images of its terms from index ``first`` on."""
        raise NotImplementedError


@dataclass(frozen=True)
class Shift(Action):
    """The shift of recurrences and sums, under which x becomes x + 1."""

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

    def in_differences(self, operator: Sequence[Poly]) -> list[Poly]:
        """The operator in powers of ∂ - 1, which acts at infinity as a derivative does."""
        zero, size = operator[0] * 0, len(operator)
        return [sum((math.comb(i, j) * operator[i] for i in range(j, size)), zero) for j in range(size)]

    def degree_bound(self, operator: Sequence[Poly], rights: Sequence[Poly]) -> int:
        order = Place(None, self.variable).least_order(self.in_differences(operator), rights)
        require("max_shift", degree := -1 if order is None else -order, "the degree of a polynomial solution")
        return degree

    def on_powers(
        self, ctx: Context, order: int, convert: Callable[[Poly], Any]
    ) -> Callable[[int], list[Any]]:
        bases = [convert(ctx.gen(self.variable) + i) for i in range(order + 1)]
        return lambda degree: [base**degree for base in bases]

    def times_variable(self, terms: Sequence[int], first: int, at: Specialization) -> Sequence[int]:
        prime = at.prime
        return [n * term % prime for n, term in enumerate(terms, first)]
