"""Solutions through first-order factors: for a solution h, f = h * Integral((f' - f*h'/h) / h)."""

from __future__ import annotations

from ...algebra import polynomials
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ..linear import D, SeriesSolution
from ..taylor import Series, theta_form
from . import iterated
from .iterated import Function
from .kernels import Kernel, hyperexponential_solution


def by_quadrature(operator: Operator, series: Series, constants: SeriesSolution) -> Function | None:
    """The solution with a given Laurent series, as iterated integrals."""
    if all(constants.is_zero(series[n]) for n in open_indices(operator)):
        return {}
    if (solution := hyperexponential_solution(operator)) is None:
        return None
    kernel, rational = solution
    ctx, zero = series.ctx, Frac.constant(series.ctx, 0)
    one = Frac.constant(ctx, 1)
    rate = kernel.logarithmic_derivative + D.derived(rational) / rational
    quotient, _ = divmod(operator, Operator.of(D, [-rate, one]))
    inner = by_quadrature(quotient, series.derivative() - Series.of(rate) * series, constants)
    if inner is None:
        return None
    inverse, scale = Kernel.one(ctx).over(kernel)
    if (integral := iterated.integral(iterated.multiplied(inner, inverse, scale / rational))) is None:
        return None
    if not kernel.exponent:
        quotient_series = series * Series.of(scale / rational) * inverse.series
        constant = quotient_series[0] - iterated.expansion(ctx, integral, zero)[0]
        integral = iterated.collected([*integral.items(), ((Kernel.one(ctx), ()), constant)])
    return iterated.multiplied(integral, kernel, rational)


def open_indices(operator: Operator) -> list[int]:
    """A Laurent series that the operator annihilates is zero if its coefficients at these indices are."""
    return polynomials.integer_roots(next(iter(theta_form(operator.polynomials()).values())), 0)
