"""Hyperexponential functions, and the search for those that solve an equation (Beke 1894)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

from ...algebra import modular, polynomials
from ...algebra.backend import Context, Rat
from ...algebra.factored import Factor
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ...algebra.places import Place
from ...runtime import budget
from ..linear import D
from ..taylor import Series, as_integer, total
from .places import INFINITY, finite_places, rational_solutions, roots, twisted

# The choices of a behaviour at each singular point multiply. Equations with a closed form have few.
_MOST_CHOICES = 3000


@dataclass(frozen=True)
class Kernel:
    """``exp(argument)`` times powers of polynomials, none of whose exponents has an integer part.

    The argument is 0 at x = 0, and each polynomial other than x is scaled to be 1 there.
    """

    argument: Frac
    powers: frozenset[tuple[Factor, Frac]] = frozenset()

    @classmethod
    def one(cls, ctx: Context) -> Kernel:
        return cls(Frac.constant(ctx, 0))

    @classmethod
    def of(cls, argument: Frac, powers: Mapping[Factor, Frac]) -> tuple[Kernel, Frac]:
        """The function as a kernel times a rational function."""
        kept, rational = [], Frac.constant(argument.ctx, 1)
        for factor, exponent in powers.items():
            whole = _integer_part(exponent)
            rational *= unit(factor) ** whole
            if rest := exponent - Frac.constant(argument.ctx, whole):
                kept.append((factor, rest))
        return cls(argument - argument.at(0, 0), frozenset(kept)), rational

    def over(self, other: Kernel) -> tuple[Kernel, Frac]:
        return self._combined(-other.argument, {factor: -exponent for factor, exponent in other.powers})

    def times(self, other: Kernel) -> tuple[Kernel, Frac]:
        return self._combined(other.argument, dict(other.powers))

    def _combined(self, argument: Frac, powers: dict[Factor, Frac]) -> tuple[Kernel, Frac]:
        for factor, exponent in self.powers:
            powers[factor] = powers[factor] + exponent if factor in powers else exponent
        return Kernel.of(self.argument + argument, powers)

    @property
    def is_one(self) -> bool:
        return not (self.argument or self.powers)

    @cached_property
    def logarithmic_derivative(self) -> Frac:
        parts = (exponent * Frac(f.poly.derivative(0), f.poly) for f, exponent in self.powers)
        return total(self.argument.ctx, (D.derived(self.argument), *parts))

    @cached_property
    def exponent(self) -> Frac:
        """The exponent of x."""
        x = self.argument.ctx.gen(0)
        return total(self.argument.ctx, (exponent for factor, exponent in self.powers if factor.poly == x))

    @cached_property
    def series(self) -> Series:
        """The Taylor series of the kernel without its power of x."""
        return Series.of(self.logarithmic_derivative).exp_of_integral()


def unit(factor: Factor) -> Frac:
    """The polynomial divided by its value at 0, unless it is x."""
    return Frac(factor.poly, polynomials.at(factor.poly, 0, 0) or None)


def _integer_part(value: Frac) -> int:
    """An integer that grows by 1 when the value does: the floor where the parameters are 0."""
    size = value.ctx.nvars()
    point = [0] * size if value.denominator(*[0] * size) else modular.point_for(value.denominator)
    return int(Rat(value.numerator(*point), value.denominator(*point)).floor())


def hyperexponential_solution(operator: Operator) -> tuple[Kernel, Frac] | None:
    """One solution with no essential singularity at 0, and with constants rational in the parameters."""
    if operator.order == 1:
        return with_logarithmic_derivative(-operator.coefficients[0] / operator.coefficients[1])
    return next(hyperexponential_solutions(operator), None)


def hyperexponential_solutions(operator: Operator) -> Iterator[tuple[Kernel, Frac]]:
    """For each kernel, a basis of the solutions that are rational multiples of it."""
    for kernel in candidate_kernels(operator):
        for function, _ in rational_solutions(twisted(operator, kernel.logarithmic_derivative)):
            yield kernel, function


def with_logarithmic_derivative(value: Frac) -> tuple[Kernel, Frac] | None:
    """A kernel and a rational function whose product f has ``f'/f == value``, or None."""
    ctx = value.ctx
    factors = [place.factor for place in finite_places(value.denominator) if place.factor]
    sides = [*(Frac(f.poly.derivative(0), f.poly) for f in factors), value]
    for argument, (*exponents, scale) in rational_solutions(
        Operator.of(D, [ctx.constant(0), ctx.constant(1)]), sides
    ):
        if scale and polynomials.at(argument.denominator, 0, 0):
            return Kernel.of(argument / scale, {f: -e / scale for f, e in zip(factors, exponents)})
    return None


def candidate_kernels(operator: Operator) -> Iterator[Kernel]:
    """Each way to choose a local behaviour at every singular point whose exponents add up to an integer."""
    ctx = operator.coefficients[0].ctx
    places = [INFINITY, *finite_places(operator.polynomials()[-1])]
    choices = [behaviours(operator, place) for place in places]
    for choice in islice(product(*choices), _MOST_CHOICES):
        budget.checkpoint()
        powers = {place.factor: e for place, (_, e) in zip(places, choice) if place.factor}
        degrees = (exponent * Frac.constant(ctx, f.degree(0)) for f, exponent in powers.items())
        if as_integer(total(ctx, (choice[0][1], *degrees))) is not None:
            yield Kernel.of(total(ctx, (argument for argument, _ in choice)), powers)[0]


def behaviours(operator: Operator, place: Place, below: int | None = None) -> list[tuple[Frac, Frac]]:
    """The pairs (r, e), with e up to an integer, for which a solution begins like ``exp(r) * p**e``."""
    polys, ctx = operator.polynomials(), operator.coefficients[0].ctx
    exponents = (e - Frac.constant(ctx, _integer_part(e)) for e in roots(place.edge(polys, 0)[1]))
    found = [(Frac.constant(ctx, 0), exponent) for exponent in dict.fromkeys(exponents)]
    if place.factor is not None and (place.factor.degree(0) > 1 or place.factor.poly == ctx.gen(0)):
        return found
    orders = [place.leading(poly)[0] for poly in polys if poly]
    for slope in range(1, below or orders[-1] - min(orders) + 2):
        for constant in filter(None, roots(place.edge(polys, slope)[1])):
            term = constant * place.uniformizer(ctx) ** -slope
            rest = behaviours(twisted(operator, D.derived(term)), place, slope)
            found += [(term + argument, exponent) for argument, exponent in rest]
    return found
