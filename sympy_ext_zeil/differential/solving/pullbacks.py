"""Solutions ``h(x) * F(ξ(x))`` of an equation of order 2, with F a 0F1, a 1F1 or a 2F1, and a rational ξ.

The invariant r of the equation and that of F are tied by ``r == ξ'**2 * r_F(ξ) - {ξ, x}/2``, with the
Schwarzian derivative. The singular points suggest ξ up to a constant factor, and the rest is linear algebra
(after Bronstein and Lafaille 2002). The hyperexponential h follows from the Wronskians.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

from sympy import Dummy, Expr, S, elliptic_e, elliptic_k, hyper

from ...algebra import polynomials
from ...algebra.factored import Factor
from ...algebra.fraction import Frac
from ...formulas.naming.hypergeometric import named
from ...formulas.simplifying.simplify import shortest
from ..linear import D, SeriesSolution
from ..taylor import Series, as_integer
from .kernels import unit, with_logarithmic_derivative
from .places import INFINITY, finite_places, relations
from .second_order import SecondOrder, deciding_index, square_root
from .writing import BranchWriter, product

_MOST_PLACES = 5


class Pullback(NamedTuple):
    """The series ``hyper(above, [below], argument)``, whose argument is a rational function of x."""

    above: tuple[Frac, ...]
    below: Frac
    argument: Frac

    def factor_rate(self, equation: SecondOrder) -> Frac:
        """The logarithmic derivative of the h for which h times the series solves the equation."""
        z, one = self.argument, Frac.constant(self.argument.ctx, 1)
        own = self.below / z
        if len(self.above) == 1:
            own -= one
        elif self.above:
            own += (self.below - self.above[0] - self.above[1] - one) / (one - z)
        slope = D.derived(z)
        return (own * slope - D.derived(slope) / slope - equation.p) / (one + one)


def by_pullback(expansion: SeriesSolution, *, unnamed: bool = False) -> Expr | None:
    """The solution in that form, or None. Unless ``unnamed`` is set, F must have a name of its own."""
    operator, writer = expansion.homogeneous(), BranchWriter(expansion.field)
    if operator.order != 2 or (order := deciding_index(expansion, operator)) is None:
        return None
    equation, found = SecondOrder.of(operator), []
    for pullback in pullbacks(equation):
        rate, below = pullback.factor_rate(equation), as_integer(pullback.below)
        if as_integer(Series.of(rate)[-1]) != order or (below is not None and below < 1):
            continue
        factor, series = with_logarithmic_derivative(rate), _series(writer, pullback, unnamed)
        if factor is not None and series is not None:
            kernel, rational = factor
            scale = expansion.series[order] / Series.of(rational)[order]
            found.append(product(writer.term(kernel, scale * rational), [series]))
    return shortest(found) if found else None


def _series(writer: BranchWriter, pullback: Pullback, unnamed: bool) -> Expr | None:
    above, below = [writer.polynomial(a) for a in pullback.above], writer.polynomial(pullback.below)
    argument = writer.rational(pullback.argument)
    if not above:
        return named(above, [S.One, below], argument)
    # SymPy's table is slow with parameters, and then seldom has an entry.
    is_numerical = all(parameter.is_Rational for parameter in (*above, below))
    mask = Dummy("z")
    function = named(above, [S.One, below], mask) if is_numerical else None
    # An elementary 2F1 is left to the methods for Liouvillian solutions, which know its branches.
    if function is not None and (len(above) == 1 or function.has(elliptic_k, elliptic_e)):
        return function.xreplace({mask: argument})
    return hyper(above, [below], argument) if unnamed else None


def pullbacks(equation: SecondOrder) -> Iterator[Pullback]:
    """The series F(ξ) for the first ξ that fits, with each choice of signs for its exponents."""
    r = equation.invariant
    factors = [
        p.factor for p in finite_places(r.denominator) if p.factor and polynomials.at(p.factor.poly, 0, 0)
    ]
    if not r or len(factors) > _MOST_PLACES:
        return
    orders = {f: -power for f, power in r.factored().powers.items() if f in factors}
    irregular = {f: order for f, order in orders.items() if order > 2}
    if irregular or INFINITY.order(r) < 2:
        attempts = (confluent(r, shape) for shape in _confluent_shapes(r, irregular, factors))
    else:
        attempts = (_gaussian(r, z) for z in _gaussian_arguments(r, factors))
    yield from next(filter(None, attempts), [])


def _confluent_shapes(r: Frac, irregular: dict[Factor, int], factors: Sequence[Factor]) -> Iterator[Frac]:
    """A pole of r of an order m > 2 is one of ξ, of the order m - 2 for a 0F1 and half of that for a 1F1."""
    one, x = Frac.constant(r.ctx, 1), Frac(r.ctx.gen(0))
    zeros = [one, *(unit(f) for f in factors if f not in irregular)]
    for share in (1, 2) if all(order % 2 == 0 for order in irregular.values()) else (1,):
        poles = one
        for factor, order in irregular.items():
            poles *= unit(factor) ** ((order - 2) // share)
        for shape in (x**power * zero / poles for power in (1, 2, 3, 4) for zero in zeros):
            if share * max(-INFINITY.order(shape), 0) == max(2 - INFINITY.order(r), 0):
                yield shape


def _gaussian_arguments(r: Frac, factors: Sequence[Factor]) -> Iterator[Frac]:
    """The functions c*x/p that are 1 at a singular or a critical point, and c*x**2/p for a critical point.

    Here p has degree 2 at most. A 2F1 of these stays off its cut in a disc without singular points: the
    polynomials between p and p - c*x (or p - c*x**2) have no root there, since those two have none.
    """
    one, x = Frac.constant(r.ctx, 1), Frac(r.ctx.gen(0))
    for pair in combinations_with_replacement([one, *map(unit, factors)], 2):
        if polynomials.degree((divisor := pair[0] * pair[1]).numerator, 0) <= 2:
            yield from _scaled(x / divisor, factors)
            yield from _scaled(x * x / divisor, [])


def _scaled(shape: Frac, factors: Sequence[Factor]) -> list[Frac]:
    """The multiples of the shape that are 1 at the roots of a factor, or at a critical point."""
    critical = [place.factor for place in finite_places(D.derived(shape).numerator) if place.factor]
    found = []
    for factor in (*factors, *critical):
        pairs = (
            polynomials.pseudo_remainder(p, factor.poly, 0) for p in (shape.numerator, shape.denominator)
        )
        top, bottom = (Frac(rest, scale) for scale, rest in pairs)
        if top and bottom and not D.derived(top / bottom):
            found.append(shape * bottom / top)
    return list(dict.fromkeys(found))


def _weights(r: Frac, z: Frac, functions: Sequence[Frac]) -> list[Frac] | None:
    """The constants with which the functions of z add up to the invariant in the variable z, or None."""
    slope = D.derived(z)
    bend = D.derived(slope) / slope / Frac.constant(r.ctx, 2)
    pulled = (r - bend * bend + D.derived(bend)) / (slope * slope)
    for *weights, scale in relations(r.ctx, [[f] for f in (*functions, pulled)]):
        if scale:
            return [Frac(-weight, scale) for weight in weights]
    return None


def _differences(weight: Frac) -> list[Frac]:
    """The differences of the exponents at a point z where the invariant is like ``weight/z**2``."""
    root = square_root(Frac.constant(weight.ctx, 4) * weight + Frac.constant(weight.ctx, 1))
    return [] if root is None else list(dict.fromkeys([root, -root]))


def confluent(r: Frac, shape: Frac) -> list[Pullback]:
    """The 0F1 and the 1F1 of multiples of the shape whose equations have the invariant r."""
    one, two = Frac.constant(r.ctx, 1), Frac.constant(r.ctx, 2)
    if (weights := _weights(r, shape, [one, shape**-1, shape**-2])) is None:
        return []
    level, simple, double = weights
    lowers = [one + difference for difference in _differences(double)]
    if not level:
        return [Pullback((), b, simple * shape) for b in lowers if simple]
    if (root := square_root(level)) is None:
        return []
    return [
        Pullback((b / two + simple / c,), b, c * shape) for b in lowers for c in (two * root, -two * root)
    ]


def _gaussian(r: Frac, z: Frac) -> list[Pullback]:
    one, two = Frac.constant(r.ctx, 1), Frac.constant(r.ctx, 2)
    if (weights := _weights(r, z, [z**-2, (one - z) ** -2, (z * (one - z)) ** -1])) is None:
        return []
    at_zero, at_one, mixed = weights
    return [
        Pullback(((one + u - v + w) / two, (one + u - v - w) / two), one + u, z)
        for u in _differences(at_zero)
        for v in _differences(at_one)
        for w in _differences(at_zero + at_one - mixed)[:1]
    ]
