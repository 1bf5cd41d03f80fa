"""The derivative, for differential equations and integrals."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...runtime.budget import require
from ..backend import Context, Poly
from ..factored import Factor, Factored, Part, add_parts, cancelled
from ..fraction import Frac
from ..modular import Specialization
from ..places import Place, pole_bound
from .action import Action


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

    def denominator_bound(self, operator: Sequence[Factored], rights: Sequence[Part]) -> Factored:
        """Poles lie at the zeros of the last coefficient, and the indicial equations bound their orders."""
        places = [Place(f, self.variable) for f in operator[-1].powers if f.degree(self.variable) > 0]
        bound = pole_bound(places, [a.expand() for a in operator], [k.expand(large) for k, large in rights])
        return Factored(operator[0].ctx) if bound is None else bound**-1

    def degree_bound(self, operator: Sequence[Poly], rights: Sequence[Poly]) -> int:
        order = Place(None, self.variable).least_order(operator, rights)
        require("max_degree", degree := -1 if order is None else -order, "the degree of a rational solution")
        return degree

    def composed(self, operator: Sequence[Factored], factor: Factored) -> list[Factored]:
        """By Leibniz's rule."""
        zero, size, derivatives = Factored(factor.ctx, 0), len(operator), [factor]
        while len(derivatives) < size:
            derivatives.append(derivatives[-1] * self.times(zero, derivatives[-1]))
        sums = (
            add_parts(
                [
                    (operator[i] * derivatives[i - j], factor.ctx.constant(math.comb(i, j)))
                    for i in range(j, size)
                ]
            )
            for j in range(size)
        )
        return [known * Factored.whole(rest) if rest else zero for known, rest in sums]

    def on_powers(
        self, ctx: Context, order: int, convert: Callable[[Poly], Any]
    ) -> Callable[[int], list[Any]]:
        x = convert(ctx.gen(self.variable))
        return lambda degree: [x ** max(degree - i, 0) * math.perm(degree, i) for i in range(order + 1)]

    def on_terms(self, terms: Sequence[int], prime: int) -> Sequence[int]:
        return [n * term % prime for n, term in enumerate(terms)][1:]

    def times_variable(self, terms: Sequence[int], first: int, at: Specialization) -> Sequence[int]:
        return [0, *terms[:-1]]
