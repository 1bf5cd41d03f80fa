"""Exact comparison of the absolute values, the real parts or the imaginary parts of two numbers.

Balls prove that two numbers differ. They are proved equal if both are roots of one polynomial, and lie in a
ball on which its derivative has no zero. Resultants give that polynomial.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from operator import add, mul, sub
from typing import Any

from ...algebra import polynomials
from ...algebra.backend import Poly
from ...algebra.fraction import Frac
from ...numerics import balls
from ...numerics.balls import Ball
from ...runtime import budget
from ...runtime.errors import UndecidedError, brief
from ...terms.zeros import is_zero
from .tower import Number, RootField, ball, expression

#: What is compared is this function of a number and its complex conjugate.
Aspect = Callable[[Any, Any], Any]
MODULUS, REAL_PART, IMAGINARY_PART = mul, add, sub

_PRECISIONS = (128, 512, 2048, 8192, 32768)


@lru_cache(maxsize=1024)
def sign(aspect: Aspect, one: Any, other: Any) -> int:
    """1, 0 or -1 as the first is larger, equal or smaller in one aspect. Else `UndecidedError`."""
    if one is other:
        return 0
    if not (isinstance(one, Number) or isinstance(other, Number)):
        left, right = aspect(one, one), aspect(other, other)
        return int(left > right) - int(left < right)
    for bits in _PRECISIONS:
        budget.checkpoint()
        with balls.precision(bits):
            a, b = ball(one, bits), ball(other, bits)
            gap = aspect(a, a.conjugate()) - aspect(b, b.conjugate())
            part = gap.imag if aspect is IMAGINARY_PART else gap.real
            if part.is_zero() or not part.contains(0):
                return int(part > 0) - int(part < 0)
            if _are_equal(aspect, one, other, bits):
                return 0
        if bits == _PRECISIONS[1]:  # the constants may be complex, or related as sin(1) and cos(1) are
            x, y = expression(one), expression(other)
            with suppress(UndecidedError):
                if is_zero(aspect(x, x.conjugate()) - aspect(y, y.conjugate())):
                    return 0
    raise UndecidedError(f"cannot tell which grows faster of two solutions with {brief(x)} and {brief(y)}")


def _are_equal(aspect: Aspect, one: Any, other: Any, bits: int) -> bool:
    field = (one if isinstance(one, Number) else other).field
    p, q = _annihilator(field, one), _annihilator(field, other)
    # Only over real constants is the conjugate of a root a root too.
    constants = (field.generators[i] for i in polynomials.variables_of(p * q) if i)
    if not all(balls.enclose(constant, 64).imag.is_zero() for constant in constants):
        return False
    a, b = ball(one, bits), ball(other, bits)
    if aspect is not IMAGINARY_PART and _coincide(field, p * q, a.conjugate(), b, bits):
        return True
    both = _composed(aspect, p) * _composed(aspect, q)
    return _coincide(field, both, aspect(a, a.conjugate()), aspect(b, b.conjugate()), bits)


def _annihilator(field: RootField, value: Any) -> Poly:
    """A polynomial in variable 0 and the transcendental constants, of which the number is a root."""
    tower, fraction = (value.field if isinstance(value, Number) else field).tower, field.fraction_of(value)
    return _squarefree(tower.norm(fraction.denominator * field.ctx.gen(0) - fraction.numerator))


def _composed(aspect: Aspect, poly: Poly) -> Poly:
    """A polynomial whose roots are the products, the sums or the differences of two roots of this one."""
    z, y, *others = poly.context().gens()
    second = Frac(z, y) if aspect is MODULUS else Frac(z - y if aspect is REAL_PART else y - z)
    terms = (Frac(c) * second**i for i, c in enumerate(polynomials.coefficients(poly, 0)))
    return _squarefree(poly.compose(y, y, *others).resultant(sum(terms, Frac(0 * z)).numerator, 1))


def _squarefree(poly: Poly) -> Poly:
    return poly / poly.gcd(poly.derivative(0)) if poly else poly


def _coincide(field: RootField, poly: Poly, one: Ball, other: Ball, bits: int) -> bool:
    """Whether two roots of the polynomial are proved to be the same root."""
    slopes = polynomials.coefficients(_squarefree(poly).derivative(0), 0)
    hull = one.union(other)
    return not sum((field.ball(c, bits) * hull**i for i, c in enumerate(slopes)), Ball(0)).contains(0)
