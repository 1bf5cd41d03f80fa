"""How the solutions of an operator behave at a root of a polynomial, or at infinity; rational solutions.

The first variable is x. The second is spare, and stands for the exponent or the constant that is sought.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...algebra import polynomials
from ...algebra.backend import Context, Poly
from ...algebra.factored import Factor, Factored
from ...algebra.fraction import Frac, cleared
from ...algebra.nullspace import nullspace
from ...algebra.ore import Operator
from ...runtime import budget
from ..germ import D
from ..taylor import falling, total


@dataclass(frozen=True)
class Place:
    """The roots of an irreducible polynomial p, or infinity, where 1/x takes the place of p."""

    factor: Factor | None

    def leading(self, poly: Poly) -> tuple[int, Poly]:
        """The order to which a nonzero polynomial vanishes here, and what is left of it."""
        if self.factor is None:
            return -polynomials.degree(poly, 0), polynomials.coefficients(poly, 0)[-1]
        order = 0
        while not (division := divmod(poly, self.factor.poly))[1]:
            poly, order = division[0], order + 1
        return order, poly

    def order(self, value: Frac) -> int:
        return self.leading(value.numerator)[0] - self.leading(value.denominator)[0]

    def edge(self, operator: Sequence[Poly], slope: int) -> tuple[int, Poly]:
        """What the operator does to p**s, for slope 0, or else to a function like ``exp(s / p**slope)``.

        It returns by how much the order rises, and a polynomial in s whose roots make it rise by more.
        """
        ctx = operator[0].context()
        s, step = ctx.gen(1), slope + (-1 if self.factor is None else 1)
        rate = ctx.constant(1) if self.factor is None else self.factor.poly.derivative(0)
        sign = -1 if self.factor is None else 1
        leads = {i: self.leading(poly) for i, poly in enumerate(operator) if poly}
        least = min(order - i * step for i, (order, _) in leads.items())
        result = ctx.constant(0)
        for i, (order, rest) in leads.items():
            if order - i * step == least:
                result += rest * rate**i * ((-sign * slope * s) ** i if slope else falling(sign * s, i))
        if self.factor is not None:
            result = polynomials.gcd(polynomials.coefficients(_remainder(result, self.factor.poly), 0))
        return least, result

    def uniformizer(self, ctx: Context) -> Frac:
        return Frac(ctx.gen(0)) ** -1 if self.factor is None else Frac(self.factor.poly)

    def least_order(self, operator: Sequence[Poly], sides: Sequence[Frac]) -> int | None:
        """A lower bound for the order of a rational solution, or None if only 0 is one."""
        rise, indicial = self.edge(operator, 0)
        orders = [
            *polynomials.integer_roots(indicial, 1),
            *(self.order(side) - rise for side in sides if side),
        ]
        return min(orders, default=None)


INFINITY = Place(None)


def _remainder(poly: Poly, divisor: Poly) -> Poly:
    """The remainder in x, up to a constant factor."""
    degree, lead = polynomials.degree(divisor, 0), polynomials.coefficients(divisor, 0)[-1]
    x = poly.context().gen(0)
    while (gap := polynomials.degree(poly, 0) - degree) >= 0:
        poly = poly * lead - polynomials.coefficients(poly, 0)[-1] * x**gap * divisor
    return poly


def finite_places(*polys: Poly) -> list[Place]:
    factors = dict.fromkeys(factor for poly in polys for factor in Factored.of(poly).powers)
    return [Place(factor) for factor in factors if factor.degree(0) > 0]


def roots(poly: Poly) -> list[Frac]:
    """The values of the spare variable that are rational in the parameters and make a polynomial zero."""
    linear = (polynomials.coefficients(f.poly, 1) for f in Factored.of(poly).powers if f.degree(1) == 1)
    return [Frac(-constant, slope) for constant, slope in linear]


def twisted(operator: Operator, logarithmic_derivative: Frac) -> Operator:
    """The operator that maps y to ``operator(h*y) / h``, for h with the given logarithmic derivative."""
    if not logarithmic_derivative:
        return operator
    step = Operator.of(D, [logarithmic_derivative, Frac.constant(logarithmic_derivative.ctx, 1)])
    result = Operator(D, ())
    for coefficient in reversed(operator.coefficients):
        result = result * step + Operator.of(D, [coefficient])
    return result


def derivatives(value: Frac) -> Iterator[Frac]:
    while True:
        yield value
        value = D.derived(value)


def relations(ctx: Context, columns: Sequence[Sequence[Frac]]) -> list[list[Poly]]:
    """A basis of the linear relations with constant coefficients between vectors of rational functions."""
    zero, rows = ctx.constant(0), list[list[Poly]]()
    for entries in zip(*columns):
        parts = [polynomials.coefficients(poly, 0) for poly in cleared(entries)]
        rows += [[p[j] if j < len(p) else zero for p in parts] for j in range(max(map(len, parts)))]
    return nullspace(ctx, rows, len(columns))


def rational_solutions(operator: Operator, sides: Sequence[Frac] = ()) -> list[tuple[Frac, list[Frac]]]:
    """A basis of the pairs (y, c) with ``operator(y) == sum(c[i] * sides[i])``, y rational and c constant."""
    ctx = operator.coefficients[0].ctx
    polys = cleared(operator.coefficients)
    scale = Frac(polys[-1]) / operator.coefficients[-1]
    sides = [side * scale for side in sides]
    basis = _candidates(polys, sides)
    images = [total(ctx, (Frac(p) * d for p, d in zip(polys, derivatives(y)))) for y in basis]
    if not (images or sides):
        return []
    return [
        (total(ctx, (Frac(c) * y for c, y in zip(vector, basis))), [Frac(-c) for c in vector[len(basis) :]])
        for vector in relations(ctx, [[value] for value in (*images, *sides)])
    ]


def pole_bound(operator: Sequence[Poly], sides: Sequence[Frac]) -> Frac | None:
    """A function that leaves a polynomial when a solution without branch points is divided by it."""
    ctx = operator[0].context()
    bound = Frac.constant(ctx, 1)
    for place in finite_places(operator[-1], *(side.denominator for side in sides)):
        if (order := place.least_order(operator, sides)) is None:
            return None
        budget.require("max_degree", abs(order), "the order of a pole or zero of a solution")
        bound *= place.uniformizer(ctx) ** order
    return bound


def _candidates(operator: Sequence[Poly], sides: Sequence[Frac]) -> list[Frac]:
    """Functions that span every rational solution."""
    far = INFINITY.least_order(operator, sides)
    if far is None or (bound := pole_bound(operator, sides)) is None:
        return []
    degree = INFINITY.order(bound) - far
    budget.require("max_degree", degree, "the degree of a rational solution")
    return [bound * Frac(bound.ctx.gen(0) ** j) for j in range(degree + 1)]
