"""Liouvillian solutions of an equation of order 2: the second case of Kovacic's algorithm (1986).

If the symmetric square has a hyperexponential solution P, that is the product of two solutions
``sqrt(P) * exp(±∫ω)``, with a rational ω**2. Here ω is a rational function times the root R of a polynomial
``1 + b*x + c*x**2``, so that its integral is elementary.
"""

from __future__ import annotations

from sympy import Add, Expr, Mul, exp, sqrt

from ...algebra import polynomials
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ..linear import D, SeriesSolution
from ..taylor import Series, as_integer
from . import iterated
from .kernels import Kernel, hyperexponential_solutions, with_logarithmic_derivative
from .places import relations
from .quadrature import open_indices
from .second_order import SecondOrder, square_root
from .writing import BranchWriter, product


def by_symmetric_square(expansion: SeriesSolution) -> Expr | None:
    """The solution as a combination of two such functions, or None."""
    if (operator := expansion.homogeneous()).order != 2:
        return None
    equation = SecondOrder.of(operator)
    # With rational exponents there may be several such products, of which only one has a simple root R.
    products = hyperexponential_solutions(_symmetric_square(equation))
    pairs = filter(None, (_rates(equation, *solution) for solution in products))
    found = (_combination(expansion, operator, *rates) for rates in pairs)
    return next((formula for formula in found if formula is not None), None)


def _symmetric_square(equation: SecondOrder) -> Operator:
    """The operator that annihilates each product of two solutions."""
    p, q = equation
    one, two, three, four = (Frac.constant(p.ctx, n) for n in (1, 2, 3, 4))
    return Operator.of(
        D, [four * p * q + two * D.derived(q), two * p * p + D.derived(p) + four * q, three * p, one]
    )


def _combination(
    expansion: SeriesSolution, operator: Operator, even: Frac, kernel: Kernel, odd: Frac
) -> Expr | None:
    """The solution in terms of the two whose logarithmic derivatives are ``even ± odd*kernel``."""
    writer, columns, formulas = BranchWriter(expansion.field), [], []
    for signed in (odd, -odd):
        rate = Series.of(even) + Series.of(signed) * kernel.series
        order = as_integer(rate[-1])
        if order is None or any(rate[n] for n in range(rate.low, -1)):
            continue
        if (formula := _exponential(writer, even, kernel, signed, rate[-1])) is None:
            return None
        columns.append(rate.exp_of_integral().shifted(order))
        formulas.append(writer.x**order * formula)
    indices, square = open_indices(operator), Series.of(kernel.times(kernel)[1])
    vectors = [[series[n] for n in indices] for series in (*columns, expansion.series)]
    for *weights, scale in relations(even.ctx, vectors):
        # A sum of both may be analytic at the nearer root of R, and then meet a cut before the other.
        if scale and not (sum(map(bool, weights)) == 2 and square[1] and square[2]):
            return Add(*(product(writer.rational(Frac(-w, scale)), [f]) for w, f in zip(weights, formulas)))
    return None


def _rates(equation: SecondOrder, factor: Kernel, rational: Frac) -> tuple[Frac, Kernel, Frac] | None:
    """``(u, R, v)`` for which ``u ± v*R`` are the logarithmic derivatives of the factors of this product."""
    (p, q), ctx = equation, equation.p.ctx
    one, two = Frac.constant(ctx, 1), Frac.constant(ctx, 2)
    even = (factor.logarithmic_derivative + D.derived(rational) / rational) / two
    # The even part of the Riccati equation gives the square of ω.
    excess = -(D.derived(even) + even * even + p * even + q)
    if not excess:
        return None
    factors = [f for f, power in excess.factored().powers.items() if power % 2 and f.degree(0) > 0]
    if sum(f.degree(0) for f in factors) not in (1, 2) or not all(
        polynomials.at(f.poly, 0, 0) for f in factors
    ):
        return None
    kernel = Kernel(Frac.constant(ctx, 0), frozenset((f, one / two) for f in factors))
    odd = square_root(excess / kernel.times(kernel)[1])
    # The odd part of the Riccati equation must vanish too.
    if odd is None or D.derived(odd) + odd * (kernel.logarithmic_derivative + two * even + p):
        return None
    return even, kernel, odd


def _exponential(writer: BranchWriter, even: Frac, kernel: Kernel, odd: Frac, order: Frac) -> Expr | None:
    """The function with the logarithmic derivative ``even + odd*R - order/x`` that is 1 at 0."""
    ctx, square = even.ctx, kernel.times(kernel)[1]
    x, root = Frac(ctx.gen(0)), sqrt(writer.off_the_cut(square))
    if (integral := iterated.integral({(kernel, ()): odd})) is None:
        return None
    zero, one = Frac.constant(ctx, 0), Kernel.one(ctx)
    exact = integral.get((kernel, ()), zero)
    # These are the multiples of the integrals of 1/R and of 1/(x*R).
    level, polar = (integral.get((one, (iterated.Letter(kernel, f / square),)), zero) for f in (x / x, x**-1))
    rest = with_logarithmic_derivative(even + (polar - order) / x)
    if rest is None or not polynomials.at(exact.denominator, 0, 0):
        return None
    if (powers := _powers(writer, square, root, level, polar)) is None:
        return None
    phase = writer.rational(exact) * root - writer.rational(exact.at(0, 0))
    return Mul(writer.term(rest[0], rest[1] / rest[1].at(0, 0)), exp(phase), powers)


def _powers(writer: BranchWriter, square: Frac, root: Expr, level: Frac, polar: Frac) -> Expr | None:
    """The exponential of the integral from 0 of ``level/R + polar*(1/R - 1)/x``.

    With a**2 == c, these are logarithms of 1 ± a*x + R. Where R has no zero in a disc about 0, both R and
    1 ± a*x have a positive real part, so the principal powers are analytic there.
    """
    series, z = Series.of(square), writer.variable
    if not series[2]:
        return ((1 + root) / 2) ** writer.rational(-polar - polar)
    if (a := square_root(series[2])) is None:
        return (
            None
            if level
            else ((2 + writer.rational(series[1]) * z + 2 * root) / 4) ** writer.rational(-polar)
        )
    pairs = ((writer.rational(s), writer.polynomial(level / s - polar)) for s in (a, -a))
    return Mul(*((1 + slope * z + root) ** exponent / 2**exponent for slope, exponent in pairs))
