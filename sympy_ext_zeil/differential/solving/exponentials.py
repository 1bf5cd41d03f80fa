"""Solutions that are sums of exp(c*x) with rational functions as coefficients, for algebraic numbers c.

The c with one minimal polynomial q are treated together: the solution is G(E), where G is an operator and E
solves q(d/dx) E = 0. Whether L G is a left multiple of q(d/dx) is a linear question about G.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sympy import Add, Expr, Poly, S, cos, cosh, exp, expand_complex, factor_terms, roots, sin, sinh

from ...algebra import polynomials
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ...formulas.rules import NoClosedForm
from ...formulas.simplifying.simplify import shortest
from ..linear import D
from ..taylor import Series, total
from .places import INFINITY, pole_bound, relations
from .quadrature import open_indices
from .writing import BranchWriter, product

_MOST_UNKNOWNS = 150


class ExponentialSolution(NamedTuple):
    """``sum(weights[j] * E.diff(x, j))``, where E begins like ``x**(r - 1)/(r - 1)!`` for an order r."""

    characteristic: Operator
    weights: list[Frac]

    def series(self) -> Series:
        *lower, leading = self.characteristic.coefficients
        ctx, order = leading.ctx, len(lower)

        def rule(n: int) -> Frac:
            if n < order:
                return Frac.constant(ctx, int(n == order - 1))
            return -total(ctx, (c * moments[n - order + i] for i, c in enumerate(lower))) / leading

        moments, divisors = Series(ctx, 0, rule), Series.of(Frac.constant(ctx, 1)).exp_of_integral()
        parts, derivative = [], Series(ctx, 0, lambda n: moments[n] * divisors[n])
        for weight in self.weights:
            parts.append(Series.of(weight) * derivative)
            derivative = derivative.derivative()
        return Series.sum(ctx, parts)


def by_exponentials(writer: BranchWriter, operator: Operator, series: Series) -> Expr | None:
    """The solution with the given series as a sum of rational functions times exponentials, or None.

    The possible exponents are read from the equation at infinity. An ansatz gives a basis of such solutions,
    and the first coefficients of the series select one of their combinations.
    """
    ctx, polys = series.ctx, operator.polynomials()
    factors = {f: count for f, count in Factored.of(INFINITY.edge(polys, 1)[1]).powers.items() if f.degree(1)}
    if all(factor.poly == ctx.gen(1) for factor in factors) or (bound := pole_bound(polys, [])) is None:
        return None
    degree = max(polynomials.degree(poly, 0) for poly in polys) + polynomials.degree(bound.denominator, 0)
    degree = max(degree, *(count - 1 for count in factors.values()))
    if (degree + 1) * max(factor.degree(1) for factor in factors) > _MOST_UNKNOWNS:
        return None
    multipliers = [bound * Frac(ctx.gen(0) ** j) for j in range(degree + 1)]
    characteristics = [Operator.of(D, polynomials.coefficients(factor.poly, 1)) for factor in factors]
    basis = [found for q in characteristics for found in _solutions(operator, q, multipliers)]
    indices = open_indices(operator)
    columns = [[each[n] for n in indices] for each in (*(found.series() for found in basis), series)]
    for *constants, scale in relations(ctx, columns):
        if scale:
            terms = []
            for q in characteristics:
                own = [
                    (Frac(-c, scale), b.weights) for c, b in zip(constants, basis) if b.characteristic is q
                ]
                weights = [total(ctx, (c * vector[j] for c, vector in own)) for j in range(q.order)]
                terms += [_written(writer, ExponentialSolution(q, weights))] if any(weights) else []
            return Add(*terms)
    return None


def _solutions(
    operator: Operator, characteristic: Operator, multipliers: Sequence[Frac]
) -> list[ExponentialSolution]:
    """A basis of the solutions whose weights are linear combinations of the multipliers."""
    ctx, order = multipliers[0].ctx, characteristic.order
    zero, columns = Frac.constant(ctx, 0), []
    for multiplier in multipliers:
        image = operator * Operator.of(D, [multiplier])
        for _ in range(order):
            image = divmod(image, characteristic)[1]
            columns.append([*image.coefficients, *[zero] * (order - 1 - image.order)])
            image = Operator.of(D, [zero, *image.coefficients])
    return [
        ExponentialSolution(
            characteristic,
            [total(ctx, (Frac(c) * m for c, m in zip(vector[j::order], multipliers))) for j in range(order)],
        )
        for vector in relations(ctx, columns)
    ]


def _written(writer: BranchWriter, solution: ExponentialSolution) -> Expr:
    *lower, leading = solution.characteristic.coefficients
    z, weights = writer.variable, solution.weights
    if len(lower) == 1:
        return product(writer.rational(weights[0]), [exp(writer.rational(-lower[0] / leading) * z)])
    if len(lower) > 2:
        return _over_roots(writer, solution)
    mean = -lower[1] / (leading + leading)
    root, is_circular = writer.root(mean * mean - lower[0] / leading)
    even, odd = (cos, sin) if is_circular else (cosh, sinh)
    oscillation = product(writer.rational(weights[1]), [even(root * z)])
    oscillation += product(writer.rational(weights[0] + mean * weights[1]), [odd(root * z), 1 / root])
    return exp(writer.rational(mean) * z) * shortest([oscillation, factor_terms(oscillation)])


def _over_roots(writer: BranchWriter, solution: ExponentialSolution) -> Expr:
    """E is the sum of exp(c*x)/q'(c) over the roots c of the monic q. Conjugate roots go together."""
    coefficients = [writer.rational(c) for c in reversed(solution.characteristic.coefficients)]
    q = Poly(coefficients, writer.field.generators[1]).monic()
    found = roots(q, cubics=False, quartics=False) if all(c.is_Rational for c in coefficients) else {}
    if len(found) < q.degree():
        raise NoClosedForm("the exponents are no simple radicals")
    terms, z = [], writer.variable
    inverse = q.diff().invert(q)
    for root in found:
        real, imaginary = expand_complex(root).as_real_imag()
        if imaginary.is_negative:
            continue
        even, odd = S.Zero, S.Zero
        for j, weight in enumerate(solution.weights):
            residue = (inverse * Poly(q.gen**j, q.gen)).rem(q).as_expr().subs(q.gen, root)
            a, b = (part.expand() for part in expand_complex(residue).as_real_imag())
            even, odd = even + a * writer.rational(weight), odd - b * writer.rational(weight)
        oscillation = even * cos(imaginary * z) + odd * sin(imaginary * z)
        terms.append((1 if imaginary == 0 else 2) * exp(real * z) * oscillation)
    return Add(*terms)
