"""The singular places and the rational solutions of a differential operator with rational coefficients.

The first variable is x. The second is spare, and stands for the exponent or the constant that is sought.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra import nullspace, places, polynomials
from ...algebra import rational_solutions as abramov
from ...algebra.backend import Context, Poly
from ...algebra.factored import Factored
from ...algebra.fraction import Frac, cleared
from ...algebra.ore import Operator
from ...algebra.places import Place
from ..linear import D

INFINITY = Place(None)


def finite_places(*polys: Poly) -> list[Place]:
    """One place for each irreducible factor of the polynomials that contains x."""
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


def relations(ctx: Context, columns: Sequence[Sequence[Frac]]) -> list[list[Poly]]:
    """A basis of the linear relations with constant coefficients between vectors of rational functions."""
    return nullspace.relations(ctx, [cleared(row) for row in zip(*columns)], len(columns), [0])


def rational_solutions(operator: Operator, sides: Sequence[Frac] = ()) -> list[tuple[Frac, list[Frac]]]:
    """A basis of the pairs (y, c) with ``operator(y) == sum(c[i] * sides[i])``, y rational and c constant."""
    *lower, leading = cleared(operator.coefficients)
    polys = [*(Factored.whole(p) if p else Factored.of(p) for p in lower), Factored.of(leading)]
    scaled = (side * Frac(leading) / operator.coefficients[-1] for side in sides)
    rights = [(Factored.of(side.denominator) ** -1, side.numerator) for side in scaled]
    found = abramov.rational_solutions(D, polys, rights)
    return [(Frac.of(known) * Frac(top), list(map(Frac, constants))) for (known, top), constants in found]


def pole_bound(operator: Sequence[Poly], sides: Sequence[Poly]) -> Frac | None:
    """A function that leaves no finite pole when a solution without branch points is divided by it."""
    bound = places.pole_bound(finite_places(operator[-1]), operator, sides)
    return None if bound is None else Frac.of(bound)
