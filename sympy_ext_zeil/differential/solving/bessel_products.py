"""Solutions that are a product of two Bessel functions, ``0F1(; p; u*z) * 0F1(; q; v*z)`` with z = x or x**2.

The exponents at 0 propose p and q. At infinity it grows like a 0F1 of ``(sqrt(u) ± sqrt(v))**2 * z``,
which proposes u and v. Putting the product into the equation decides.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from sympy import Expr, Mul, S

from ...algebra import polynomials
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ...formulas.naming.hypergeometric import named
from ..linear import D, SeriesSolution
from ..taylor import Series, as_integer, theta_form
from .cylinders import growth_polynomials
from .places import roots
from .quadrature import open_indices
from .second_order import square_root
from .writing import BranchWriter


class _Bessel(NamedTuple):
    """The series ``0F1(; below; scale*x**step)``."""

    below: Frac
    scale: Frac
    step: int

    def series(self) -> Series:
        ctx, step = self.scale.ctx, self.step

        def rule(n: int) -> Frac:
            if n == 0 or n % step:
                return Frac.constant(ctx, int(n == 0))
            k = Frac.constant(ctx, n // step)
            return series[n - step] * self.scale / (k * (self.below + Frac.constant(ctx, n // step - 1)))

        series = Series(ctx, 0, rule)
        return series

    def second_derivative(self) -> tuple[Frac, Frac]:
        """The multiples of the function and of its derivative that add up to its second derivative."""
        x, one = Frac(self.scale.ctx.gen(0)), Frac.constant(self.scale.ctx, 1)
        step = Frac.constant(x.ctx, self.step)
        return step * step * self.scale * x ** (self.step - 2), (step * (one - self.below) - one) / x


def by_bessel_product(expansion: SeriesSolution) -> Expr | None:
    """The solution as a multiple of such a product, or None."""
    operator, series, writer = expansion.homogeneous(), expansion.series, BranchWriter(expansion.field)
    if operator.order < 4 or not series[0]:
        return None
    for pair in _candidates(operator):
        found = pair[0].series() * pair[1].series()
        indices = (pair[0].step, *open_indices(operator))
        if all(expansion.is_zero(series[n] - series[0] * found[n]) for n in indices) and _solves(
            operator, *pair
        ):
            arguments = (
                (writer.polynomial(f.below), writer.rational(f.scale) * writer.x**f.step) for f in pair
            )
            return Mul(writer.rational(series[0]), *(named([], [S.One, below], z) for below, z in arguments))
    return None


def _candidates(operator: Operator) -> Iterator[tuple[_Bessel, _Bessel]]:
    ctx = operator.coefficients[0].ctx
    one, two = Frac.constant(ctx, 1), Frac.constant(ctx, 2)
    indicial = next(iter(theta_form(operator.polynomials()).values()))
    exponents = roots(indicial.compose(ctx.gen(1), *ctx.gens()[1:]))
    for step in (1, 2):
        lowers = [one - exponent / Frac.constant(ctx, step) for exponent in exponents]
        lowers = [b for b in lowers if (whole := as_integer(b)) is None or whole > 0]
        factors = growth_polynomials(operator, step)
        for poly in (*factors, *(a * b for a, b in combinations(factors, 2))):
            if polynomials.degree(poly, 1) == 2:
                # With these roots, it is a multiple of s**2 - 2*(u + v)*s + (u - v)**2.
                last, middle, first = map(Frac, polynomials.coefficients(poly, 1))
                if gap := square_root(last / first):
                    u, v = ((sign - middle / (two * first)) / two for sign in (gap, -gap))
                    yield from (
                        (_Bessel(p, u, step), _Bessel(q, v, step)) for p, q in product(lowers, lowers)
                    )


def _solves(operator: Operator, first: _Bessel, second: _Bessel) -> bool:
    """Apply the operator to F*G, in the basis F*G, F'*G, F*G' and F'*G'."""
    (a, b), (c, d) = first.second_derivative(), second.second_derivative()
    zero = Frac.constant(a.ctx, 0)
    vector, image = [Frac.constant(a.ctx, 1), zero, zero, zero], [zero] * 4
    for coefficient in operator.coefficients:
        image = [old + coefficient * new for old, new in zip(image, vector)]
        plain, left, right, both = vector
        moved = (
            a * left + c * right,
            plain + b * left + c * both,
            plain + d * right + a * both,
            left + right + (b + d) * both,
        )
        vector = [D.derived(old) + new for old, new in zip(vector, moved)]
    return not any(image)
