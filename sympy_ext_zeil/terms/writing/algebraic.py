"""Writing sequences with algebraic constants: Fibonacci numbers, cosines and sines, powers of roots."""

from __future__ import annotations

import math
from collections.abc import Sequence

from sympy import (
    Add,
    Dummy,
    Expr,
    Lambda,
    Mul,
    Product,
    S,
    acos,
    cos,
    fibonacci,
    lucas,
    pi,
    rf,
    roots,
    sign,
    sin,
    sqrt,
)
from sympy import Poly as SymPoly

from ...algebra import polynomials
from ...algebra.backend import Poly
from ...algebra.factored import Factor, Factored
from ...algebra.fraction import Frac, cleared
from ...algebra.ring import Ring, rational
from ..specials import ROOT
from .root_sums import RootSum, Z, quotient_modulo

_MOST_MULTIPLE = 8


def root_combination(ring: Ring, minimal: Factor, multiples: Sequence[Factored], n: Expr) -> Expr:
    """Σ multiples[j] * (the coefficient of z**j in z**n), for a root z of ``minimal``."""
    polys = polynomials.coefficients(minimal.poly, ROOT)
    if len(polys) > 3:
        return _over_all_roots(ring, minimal.poly, multiples, n)
    # The sequence starts with first and second, and z**2 = trace * z - norm.
    coefficients, (first, second) = list(map(ring.expanded, polys)), map(ring.factored, multiples)
    trace, norm = -coefficients[1] / coefficients[2], coefficients[0] / coefficients[2]
    discriminant = (trace**2 - 4 * norm).factor()
    odd_part = (second - first * trace / 2).factor()
    if discriminant.is_Rational and discriminant < 0:
        angle = acos(trace / (2 * sqrt(norm)))
        sine = (2 * odd_part / sqrt(-discriminant)) * sin(n * angle)
        return sqrt(norm) ** n * (first * cos(n * angle) + sine)
    # Both signs of the root appear, so any square root will do.
    number, symbolic = discriminant.as_coeff_Mul()
    powers = [factor.as_base_exp() for factor in Mul.make_args(symbolic)]
    squarefree = (sign(number) * Mul(*(base ** (exponent % 2) for base, exponent in powers))).expand()
    root = sqrt(abs(number)) * Mul(*(base ** (exponent // 2) for base, exponent in powers)) * sqrt(squarefree)
    powers = [((trace + s * root) / 2) ** n for s in (1, -1)]
    if coefficients[0].is_Rational and not coefficients[2].is_Rational:  # 1/z is the simpler root
        powers = [((trace / norm).cancel() / 2 - s * (root / norm).factor() / 2) ** -n for s in (1, -1)]
    return Add(*((first / 2 + s * odd_part / root) * power for s, power in zip((1, -1), powers)))


def fibonacci_combination(previous: Expr, current: Expr, n: Expr) -> Expr:
    """``previous * F(n - 1) + current * F(n)``, with a single Fibonacci or Lucas number if it can be."""
    ratio = (previous / current).cancel() if current else S.ComplexInfinity
    for shift in sorted(range(-20, 21), key=abs):
        for function in (fibonacci, lucas):
            left, right = function(shift), function(shift + 1)
            if left / right == ratio:
                return (current / right if right else previous / left) * function(n + shift)
    return previous * fibonacci(n + 1) + (current - previous).factor() * fibonacci(n)


def _over_all_roots(ring: Ring, minimal: Poly, multiples: Sequence[Factored], n: Expr) -> Expr:
    """The combination as a sum over the roots z, each with top(z) * z**n / minimal'(z) (Lagrange)."""
    over = Ring([Z, *ring.generators[1:]])
    *weights, scale = cleared([*map(Frac.of, multiples), Frac.constant(ring.ctx, 1)])
    coefficients = polynomials.coefficients(minimal, ROOT)
    quotients = (
        polynomials.from_coefficients(ring.ctx, coefficients[j + 1 :], ROOT) for j in range(len(weights))
    )
    top = Frac(sum((w * q for w, q in zip(weights, quotients)), scale * 0), scale)
    slope = Frac(minimal.derivative(ROOT))
    weight = quotient_modulo(top, slope, minimal)
    is_numerical = polynomials.variables_of(minimal) == [ROOT]
    for centre in (0, 1) if is_numerical else ():
        if period := int(polynomials.dense(polynomials.shift(minimal, ROOT, centre), ROOT).is_cyclotomic()):
            moved = over.expanded(polynomials.shift(weight.numerator, ROOT, centre)) / over.expanded(
                weight.denominator
            )
            return _around_a_circle(SymPoly(moved, Z), centre, period, n)
    # With parameters the derivative may vanish at a root, where no substitution would show it.
    # A root of multiplicity m, with a weight of degree m - 1 in n, divides by up to 2m - 1 derivatives.
    exponents = range(2 * min(max(top.numerator.degrees()[1:]), _MOST_MULTIPLE) + 2) if is_numerical else [0]
    forms = (quotient_modulo(top * slope**e, slope, minimal) / slope**e for e in exponents)
    shortest = min((form.factored() for form in forms), key=lambda form: _digits(form))
    factors = (over.expanded(factor.poly) ** power for factor, power in shortest.powers.items())
    summand = Mul(Z**n, *factors).powsimp(combine="exp")
    return rational(shortest.unit) * RootSum(over.expanded(minimal), Lambda(Z, summand), Z)


def _digits(value: Factored) -> int:
    numbers = [value.unit.p, value.unit.q, *(c for factor in value.powers for c in factor.poly.coeffs())]
    return sum(8 + number.bit_length() // 3 for number in numbers)


def _around_a_circle(weight: SymPoly, centre: int, period: int, n: Expr) -> Expr:
    """Σ weight(ω) (centre + ω)**n over the primitive roots of unity ω, conjugates taken together."""
    terms = []
    for j in range(1, (period + 1) // 2):
        if math.gcd(j, period) == 1:
            angle = 2 * pi * j / period
            size, turn = (2 * cos(angle / 2), angle / 2) if centre else (S.One, angle)
            real, imaginary = (
                Add(*(c * part(power * angle) for (power,), c in weight.terms())).expand()
                for part in (cos, sin)
            )
            terms.append(2 * size**n * (real * cos(n * turn) - imaginary * sin(n * turn)))
    return Add(*terms)


def running_product(ring: Ring, factor: Factor, n: Expr) -> Expr:
    """Π factor(j) for 0 <= j < n: for a quadratic factor, the rising factorials of its roots."""
    j = Dummy("j", integer=True)
    polynomial = SymPoly([ring.expanded(c) for c in polynomials.coefficients(factor.poly, ROOT)][::-1], j)
    if polynomial.degree() > 2:
        return Product(polynomial.as_expr(), (j, 0, n - 1))
    return polynomial.LC() ** n * Mul(*(rf(-root, n) ** power for root, power in roots(polynomial).items()))
