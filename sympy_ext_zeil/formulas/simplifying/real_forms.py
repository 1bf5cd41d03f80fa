"""Conjugate terms joined into real ones.

Each function of p + I*q is split as if p and q were real. These are identities for complex p and q too.
"""

from __future__ import annotations

from sympy import (
    Expr,
    I,
    Pow,
    S,
    atan,
    cos,
    cosh,
    cot,
    coth,
    erf,
    erfi,
    exp,
    expand_trig,
    log,
    ordered,
    sin,
    sinh,
    tan,
    tanh,
)

from ...terms.constants import Field


def real_form(formula: Expr) -> Expr:
    """The formula without I, or as it is."""
    if not formula.has(I):
        return formula
    split = _split(formula)
    multiples = {
        call: expand_trig(call)
        for call in split.atoms(sin, cos)
        if call.args[0].as_coeff_Mul()[0] in range(2, 5)
    }
    for candidate in dict.fromkeys([split, split.xreplace(multiples)]):
        real, imaginary = _parts(candidate)
        if imaginary == 0 and not real.has(I):
            return real
    return formula


def _parts(value: Expr) -> tuple[Expr, Expr]:
    """The two parts of a rational function of I. Squares of sines are written by cosines."""
    sines = list(ordered(value.atoms(sin)))
    field = Field([I, *(f(*call.args) for call in sines for f in (sin, cos))], [value])
    circles = [
        field.read(sin(*w.args)) ** 2 + field.read(cos(*w.args)) ** 2 - field.read(S.One) for w in sines
    ]
    fraction = field.read(value)
    conjugate = fraction.denominator.compose(-field.ctx.gen(0), *field.ctx.gens()[1:])
    if conjugate == fraction.denominator:
        conjugate = field.ctx.constant(1)
    above, below = (field.reduced(side * conjugate) for side in (fraction.numerator, fraction.denominator))
    for circle in circles:
        above, below = above % circle.numerator, below % circle.numerator
    real = above.subs({0: 0})
    quotients = (field.quotient(side, below) for side in (real, (above - real) / field.ctx.gen(0)))
    first, second = map(field.expression, quotients)
    return first, second


def _split(value: Expr) -> Expr:
    """With I outside all the functions that allow it."""
    if not value.has(I) or value.is_Atom:
        return value
    arguments = [_split(argument) for argument in value.args]
    if value.is_Add or value.is_Mul or (value.is_Pow and value.exp.is_Integer):
        return value.func(*arguments)
    if isinstance(value, erf) and not (x := arguments[0] / I).has(I):
        return I * erfi(x)
    if not isinstance(value, exp | log | Pow | cot | tan | coth | tanh) or (
        value.args[-1].has(I) and value.is_Pow
    ):
        return value
    p, q = _parts(arguments[0])
    if isinstance(value, exp):
        return exp(p) * (cos(q) + I * sin(q))
    if isinstance(value, cot | tan):
        sign = 1 if isinstance(value, tan) else -1
        return (sin(2 * p) + sign * I * sinh(2 * q)) / (cosh(2 * q) + sign * cos(2 * p))
    if isinstance(value, coth | tanh):
        sign = 1 if isinstance(value, tanh) else -1
        return (sinh(2 * p) + sign * I * sin(2 * q)) / (cosh(2 * p) + sign * cos(2 * q))
    # In a series this is 1 - z with |z| <= 1, which lies in the right half plane.
    if not (p.is_positive or (not p.is_number and value.args[0].as_coeff_Add()[0] == 1)):
        return value
    square, angle = _parts(p**2 + q**2)[0], atan(q / p)
    if isinstance(value, log):
        return log(square) / 2 + I * angle
    return square ** (value.exp / 2) * (cos(value.exp * angle) + I * sin(value.exp * angle))
