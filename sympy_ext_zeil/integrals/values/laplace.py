"""Damped sines times powers, on the positive axis: Euler's gamma integral at a complex rate.

The terms may diverge at 0 one by one, as in Frullani's and Dirichlet's integrals. With one more factor t**ε,
each is continued analytically in ε. The poles cancel since the whole converges, so the finite parts add up.
"""

from __future__ import annotations

from sympy import (
    Abs,
    Add,
    And,
    Dummy,
    E,
    Expr,
    I,
    Poly,
    S,
    Tuple,
    atan,
    cos,
    factorial,
    gamma,
    im,
    log,
    oo,
    pi,
    polygamma,
    re,
    sign,
    sin,
)

from ...differential.closure.module import Module
from ...differential.closure.monomials import Monomial
from ...formulas.answer import Answer
from ...runtime.errors import UndecidedError
from ..problem import PreparedIntegral, T
from ..reading.singularities import is_real, positive

_REFUSAL = "it is no sum of powers times damped sines and cosines"


def by_finite_parts(problem: PreparedIntegral) -> Answer:
    """The sum of the finite parts of the terms."""
    if any(sorted((abs(lower), abs(upper))) != [0, oo] for _, _, lower, upper in problem.pieces):
        raise UndecidedError("the range does not run from 0 to infinity")
    values = []
    for f, _, lower, _ in problem.pieces:
        for monomial, coefficient in Module(T).read(f if lower == 0 else f.xreplace({T: -T})).items():
            top, bottom = (Poly(side, T) for side in coefficient.as_numer_denom())
            if not bottom.is_monomial:
                raise UndecidedError(_REFUSAL)
            values += [_term(monomial, k - bottom.degree()).times(c / bottom.LC()) for (k,), c in top.terms()]
    condition = And(*problem.validity.conditions, *(value.condition for value in values))
    if condition is S.false:
        raise UndecidedError(_REFUSAL)
    return Answer.of(Add(*(value.formula for value in values)), condition)


def _term(monomial: Monomial, power: int) -> Answer:
    """The finite part for ``T**power`` times the monomial, which is ``T**α * exp(-a*T**k) * cos(b*T**k)``."""
    z, phase, angle, wave = S(power + 1), S.Zero, S.Zero, cos
    for base, exponent in monomial:
        if base is E:
            phase = exponent
        elif base == T:
            z += exponent
        elif isinstance(base, sin | cos) and exponent == 1:
            angle, wave = base.args[0], base.func
        else:
            raise UndecidedError(_REFUSAL)
    if phase == 0 == angle:
        return Answer.of(S.Zero)
    k = (angle if phase == 0 else phase).factor().as_coeff_exponent(T)[1]
    a, b = (-phase / T**k).expand(), (angle / T**k).expand()
    if a.has(T) or b.has(T) or not k > 0 or any(s.is_integer for s in Tuple(z, a, b).free_symbols):
        raise UndecidedError(_REFUSAL)
    if a == 0:
        return Answer.of(_finite_part(z / k, wave, a, b, Abs(b), pi / 2 * sign(b)) / k, _is_nonzero_real(b))
    radius = a if b == 0 else (a**2 + b**2) ** S.Half
    return Answer.of(
        _finite_part(z / k, wave, a, b, radius, atan(b / a)) / k,
        And(*(positive(re(a) + side * im(b)) for side in (1, -1))),
    )


def _is_nonzero_real(b: Expr) -> Expr:
    return is_real(b) & positive(b**2)


def _finite_part(z: Expr, wave: type, a: Expr, b: Expr, radius: Expr, angle: Expr) -> Expr:
    """That of ``gamma(z) * radius**-z * wave(z*angle)``, where a + I*b has this radius and this angle."""
    if not z.is_Integer:
        return gamma(z) * radius**-z * wave(z * angle)
    # The formal real and imaginary parts of (a + I*b)**|z| are polynomials.
    x, y = Dummy(real=True), Dummy(real=True)
    even, odd = (part.xreplace({x: a, y: b}) for part in ((x + I * y) ** abs(z)).expand().as_real_imag())
    if z > 0:
        return gamma(z) * (even if wave is cos else odd) / (a**2 + b**2) ** z
    size = polygamma(0, 1 - z) - (log(radius) if a == 0 or b == 0 else log(radius**2) / 2)
    return (
        (-1) ** z / factorial(-z) * (even * size + odd * angle if wave is cos else even * angle - odd * size)
    )
