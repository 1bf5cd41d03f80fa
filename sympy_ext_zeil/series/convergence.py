"""Where a series converges, and where it tends to oo or -oo, from the growth of its terms.

Terms like ``z**j * j**s`` have a sum for |z| < 1. On the circle of convergence
they have one for re(s) < -1, and by Dirichlet's test for re(s) < 0 if z is not 1.
A power of j! overrules all of that.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sympy import (
    Abs,
    Add,
    And,
    Basic,
    Eq,
    Expr,
    I,
    Mul,
    Ne,
    Not,
    Or,
    S,
    cos,
    degree,
    exp,
    gamma,
    harmonic,
    log,
    re,
    sift,
    sin,
    sqrt,
)

from ..runtime import sympy_calls
from ..terms.constants import normal_form
from ..terms.reading.linearity import is_linear_in
from .summands.parts import J, Part, coefficients


class Growth(NamedTuple):
    """Terms like ``j!**factorials * ratio**j * j**exponent * log(j)**logarithms``, at most."""

    factorials: Expr
    ratio: Expr
    #: It is oo if it is not known.
    exponent: Expr
    logarithms: Expr = S.Zero
    #: 1 or -1 if the terms do grow so and end with that sign, and else 0.
    sign: int = 0
    #: The conditions on the parameters under which the exponent is right, and under which the ratio is.
    on_circle: Basic = S.true
    anywhere: Basic = S.true


def growth_of(part: Part) -> Growth | None:
    """The growth of a part's terms. None if it has a factor such as a named sequence or an inner sum."""
    *lower, leading = coefficients(part.numerator)
    exponent = len(lower) - len(part.poles) + Add(*part.uppers) - Add(*part.lowers)
    logarithms, is_real = S.Zero, _are_conjugates(part.poles)
    for factor in Mul.make_args(part.rest) if part.rest != 1 else ():
        base, power = factor.as_base_exp()
        if power.has(J):
            return None
        is_real &= bool(power.is_real)
        if base.is_polynomial(J):
            exponent += degree(base, J) * power
            is_real &= all(c.is_real for c in coefficients(base))
            if coefficients(base)[-1] != 1:
                return None
        elif isinstance(base, harmonic | log) and _rises(base.args[0]) and _order(base).is_positive:
            logarithms += power if _order(base) == 1 else 0
            is_real &= bool(base.args[0].is_real)
        else:
            return None
    constant = Mul(part.scale, leading, *(_gamma_sign(x) for x in (*part.uppers, *part.lowers)))
    sign = 1 if constant.is_positive else -1 if constant.is_negative else 0
    is_real &= all((c / leading).is_real for c in lower)
    factorials = S(len(part.uppers) - len(part.lowers))
    return Growth(
        factorials, part.ratio, exponent, logarithms, sign if is_real and part.ratio.is_positive else 0
    )


def _rises(argument: Expr) -> bool:
    return bool(is_linear_in(argument, [J]) and argument.diff(J).is_positive)


def _order(call: Expr) -> Expr:
    """The order of a harmonic number, 1 for a logarithm, and 0 for an order that may be below 1."""
    order = call.args[1] if len(call.args) > 1 else S.One
    return order if order == 1 or (order - 1).is_positive else S.Zero


def _are_conjugates(poles: Sequence[Expr]) -> bool:
    others = [pole for pole in poles if not pole.is_real]
    return Counter(others) == Counter(pole.conjugate() for pole in others)


def _gamma_sign(x: Expr) -> Expr:
    return S.One if x.is_positive else gamma(x) if x.is_Rational else S.NaN


def condition(growths: Sequence[Growth]) -> Basic:
    """The condition on the parameters under which each of the series converges."""
    if any(growth.factorials > 0 for growth in growths):
        return S.false
    geometric = [growth for growth in growths if growth.factorials == 0]
    ratios = {growth.ratio for growth in geometric}
    return And(
        *(growth.anywhere for growth in growths),
        *(
            _condition(growth, is_on_circle=any(_modulus(growth.ratio * z) == 1 for z in ratios))
            for growth in geometric
            if not any(_is_smaller(growth.ratio, z) for z in ratios)
        ),
    )


def _condition(growth: Growth, *, is_on_circle: bool) -> Basic:
    """The condition for one series. Beside a series in 1/z, one in z can converge only where |z| = 1."""
    size, radius = modulus_sides(growth.ratio)
    inside = S.false if is_on_circle else less(size, radius)
    if growth.exponent is S.Infinity or inside is S.true:
        return inside
    exponent, logarithms, is_not_one = re(growth.exponent), re(growth.logarithms), _is_not_one(growth.ratio)
    absolutely = less(logarithms if exponent == -1 else exponent, S.NegativeOne)
    falls = less(logarithms if exponent == 0 else exponent, S.Zero)
    if growth.ratio.is_positive:  # it meets the circle only at 1
        is_not_one = S.false
    on_circle = And(
        falls if is_not_one is S.true else Or(absolutely, And(falls, is_not_one)), growth.on_circle
    )
    if on_circle is S.false:
        return inside
    closed = _is_zero(size - radius) if is_on_circle else Not(less(radius, size))
    return And(closed, on_circle) if on_circle in (S.true, is_not_one) else Or(inside, And(closed, on_circle))


def vanishing(growth: Growth) -> Basic:
    """The condition under which the terms tend to 0."""
    if growth.factorials != 0:
        return S(growth.factorials < 0)
    size, radius = modulus_sides(growth.ratio)
    return Or(less(size, radius), And(Not(less(radius, size)), less(re(growth.exponent), S.Zero)))


def _is_zero(gap: Expr) -> Basic:
    constant, rest = (-gap if gap.as_coeff_Add()[1].could_extract_minus_sign() else gap).as_coeff_Add()
    return Eq(normal_form(gap), 0) if gap.is_number else Eq(rest, -constant)


def modulus_sides(z: Expr) -> tuple[Expr, Expr]:
    """Two real expressions that compare as |z| and 1 do."""
    if z.is_number:
        return _modulus(z), S.One
    constant, rest = z.as_independent(*z.free_symbols, as_Add=False)
    exponentials, others = sift(Mul.make_args(rest), lambda factor: isinstance(factor, exp), binary=True)
    radius, rate = normal_form(1 / _modulus(constant)), Add(*(re(call.exp) for call in exponentials))
    if not others:
        return rate, log(radius)
    base, power = (rest := Mul(*others)).as_base_exp()
    if power.is_Rational and rate == 0:
        radius **= 1 / power
        return (Abs(base), radius) if power > 0 else (radius, Abs(base))
    return exp(rate) * Abs(rest, evaluate=bool(rest.is_real)), radius


def _modulus(z: Expr) -> Expr:
    if z.is_Rational or not z.is_number:
        return abs(z) if z.is_Rational else S.NaN
    if z.is_real:
        return abs(z)
    square = Add(*(part**2 for part in z.as_real_imag()))
    plain = sympy_calls.simplify_trig(square) if square.has(sin, cos) else None
    return normal_form(square if plain is None else plain) ** S.Half


def _is_smaller(z: Expr, other: Expr) -> bool:
    size = _modulus(z / other) if z.free_symbols else S.NaN
    return size is not S.NaN and bool((1 - size).is_positive)


def less(left: Expr, right: Expr) -> Basic:
    """``left < right``, decided if the assumptions allow, and else with its numbers on the right."""
    gap = right - left
    if gap.is_number or (gap.is_positive is None and gap.is_rational_function()):
        gap = normal_form(gap)
    if gap.is_positive is None and not gap.is_number and isinstance(left, Abs) and left.args[0].is_real:
        gap = normal_form(right**2 - left.args[0] ** 2)
    if (verdict := gap.is_positive) is not None and (verdict or gap.is_real):
        return S(verdict)
    if right.is_number:
        constant, left = left.as_coeff_Add()
        content, left = left.as_content_primitive() if left.is_Add else (S.One, left)
        right = (right - constant) / content
        return -left > -right if left.could_extract_minus_sign() else left < right
    return right > left


def _is_not_one(z: Expr) -> Basic:
    if z.is_number:
        return Ne(normal_form(z), 1)
    constant, rest = z.as_independent(*z.free_symbols, as_Add=False)
    if isinstance(rest, exp) and constant in (1, -1) and not (angle := (rest.exp / I).expand()).has(I):
        return Ne(cos(angle), constant)
    if rest.is_Pow and rest.exp == 2:
        return And(*(Ne(rest.base, sign * sqrt(normal_form(1 / constant))) for sign in (1, -1)))
    return Ne(rest, normal_form(1 / constant))


def infinity(growths: Sequence[Growth]) -> Expr | None:
    """oo or -oo, if the sum of the series tends to it wherever `condition` fails."""
    doubtful = [growth for growth in growths if condition([growth]) is not S.true]
    leading = [
        growth
        for growth in doubtful
        if not any(other.sign and _outgrows(other, growth) for other in doubtful)
    ]
    signs = {growth.sign for growth in leading}
    return signs.pop() * S.Infinity if signs in ({1}, {-1}) else None


def _outgrows(first: Growth, second: Growth) -> bool:
    """Whether the terms of the second are small beside those of the first, which surely diverges."""
    if condition([first]) is not S.false or not (first.ratio.is_number and second.ratio.is_number):
        return False
    gaps = (
        first.factorials - second.factorials,
        normal_form(_modulus(first.ratio) - _modulus(second.ratio)),
        first.exponent - re(second.exponent),
        first.logarithms - re(second.logarithms),
    )
    return bool(next((gap for gap in gaps if gap != 0), S.Zero).is_extended_positive)


def cannot_cancel(growths: Sequence[Growth]) -> bool:
    """Whether one of the series diverges in a way of its own, which the others cannot make up for."""
    divergent = Counter(g[:2] for g in growths if condition([g]) is not S.true)
    return (all(ratio.is_number for _, ratio in divergent) and 1 in divergent.values()) or len(growths) == 1
