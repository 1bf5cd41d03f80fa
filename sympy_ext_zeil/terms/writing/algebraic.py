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
    RootSum,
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
from ...algebra.factored import Factor
from ...algebra.ring import Ring
from ..specials import ROOT

_LARGEST_FIBONACCI_STEP = 12


def root_combination(ring: Ring, minimal: Factor, multiples: Sequence[Expr], n: Expr) -> Expr:
    """Σ multiples[j] * (the coefficient of z**j in z**n), for a root z of ``minimal``."""
    coefficients = [ring.expanded(c) for c in polynomials.coefficients(minimal.poly, ROOT)]
    if len(coefficients) > 3:
        return _over_all_roots(minimal, coefficients, multiples, n)
    # The sequence starts with first and second, and z**2 = trace * z - norm.
    first, second = multiples
    trace, norm = -coefficients[1] / coefficients[2], coefficients[0] / coefficients[2]
    discriminant = (trace**2 - 4 * norm).factor()
    odd_part = (second - first * trace / 2).factor()
    if discriminant.is_Rational and discriminant < 0:
        angle = acos(trace / (2 * sqrt(norm)))
        sine = (2 * odd_part / sqrt(-discriminant)) * sin(n * angle)
        return norm ** (n / 2) * (first * cos(n * angle) + sine)
    for step in range(1, _LARGEST_FIBONACCI_STEP + 1):
        scale = trace / lucas(step)
        if (scale**2 * (-1) ** step - norm).cancel() == 0:
            current = (second / scale - first * fibonacci(step - 1)) / fibonacci(step)
            return scale**n * fibonacci_combination(first, current.factor(), step * n)
    # Both signs of the root appear, so any square root will do.
    number, symbolic = discriminant.as_coeff_Mul()
    powers = [factor.as_base_exp() for factor in Mul.make_args(symbolic)]
    squarefree = (sign(number) * Mul(*(base ** (exponent % 2) for base, exponent in powers))).expand()
    root = sqrt(abs(number)) * Mul(*(base ** (exponent // 2) for base, exponent in powers)) * sqrt(squarefree)
    return Add(*((first / 2 + s * odd_part / root) * ((trace + s * root) / 2) ** n for s in (1, -1)))


def fibonacci_combination(previous: Expr, current: Expr, n: Expr) -> Expr:
    """``previous * F(n - 1) + current * F(n)``, with a single Fibonacci or Lucas number if it can be."""
    for shift in sorted(range(-20, 21), key=abs):
        for function in (fibonacci, lucas):
            left, right = function(shift), function(shift + 1)
            if (previous * right - current * left).expand() == 0:
                return (current / right if right else previous / left) * function(n + shift)
    return previous * fibonacci(n + 1) + (current - previous).factor() * fibonacci(n)


def _over_all_roots(
    minimal: Factor, coefficients: Sequence[Expr], multiples: Sequence[Expr], n: Expr
) -> Expr:
    z = Dummy("z")
    polynomial = SymPoly(coefficients[::-1], z)
    # By Lagrange's formula, the root z contributes weight(z) * z**n.
    quotients = [SymPoly(coefficients[:j:-1], z) for j in range(len(multiples))]
    inverse = polynomial.diff(z).to_field().invert(polynomial.to_field())
    weight = Add(
        *(m * (q * inverse).rem(polynomial).as_expr() for m, q in zip(multiples, quotients))
    ).expand()
    if polynomials.variables_of(minimal.poly) == [ROOT]:
        for centre in (0, 1):
            period = int(
                polynomials.dense(polynomials.shift(minimal.poly, ROOT, centre), ROOT).is_cyclotomic()
            )
            if period:
                return _around_a_circle(SymPoly(weight.subs(z, z + centre), z), centre, period, n)
    return RootSum(polynomial, Lambda(z, weight.collect(z) * z**n))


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
