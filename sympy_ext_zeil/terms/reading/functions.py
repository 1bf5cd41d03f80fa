"""The factorial-like functions on a region, with the values that SymPy gives them at integers.

The records give each as a quotient of gamma functions. The rules here add what SymPy does at their poles.
Each question is put so that "yes" leads to a nonzero term.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from fractions import Fraction

import sympy

from ...algebra.affine import Affine
from ...algebra.backend import Rat, context
from ...algebra.factored import Factored
from ...algebra.strips import Strip
from ...runtime.errors import UndecidedError
from ...special.lookup import RECORDS
from ..specials import Harmonic
from ..term import Term


class Singular(Enum):
    """What is not finite. As with SymPy's zoo and nan, only a pole has the inverse 0."""

    POLE = "pole"
    UNDEFINED = "undefined"


# A sum of dissimilar terms; the empty sum is 0.
Value = list[Term] | Singular


def _gammas(*gammas: tuple[Affine, int]) -> Term:
    form = gammas[0][0]
    return Term.of_gammas(context(len(form.slopes) + len(form.weights)), gammas)


def _quotient(function: type, *arguments: Affine) -> Term:
    """The function as the quotient of gamma functions that its record states."""
    gammas = RECORDS[function, len(arguments)].gammas
    assert gammas is not None
    return _gammas(*gammas(*arguments))


def _times_power(term: Term, base: int, exponent: Affine) -> Value:
    if exponent.denominator > 1:
        raise UndecidedError("an exponent is an integer on some residue classes only")
    return [term * Term.power(Factored(term.ctx, base), exponent)]


def _is_regular(region: Strip, x: Affine) -> bool:
    """Whether Γ(x) is finite."""
    return not region.is_integer(x) or region.holds(x - 1)


def gamma(region: Strip, x: Affine) -> Value:
    return [_gammas((x, 1))] if _is_regular(region, x) else Singular.POLE


def factorial(region: Strip, x: Affine) -> Value:
    return gamma(region, x + 1)


def binomial(region: Strip, top: Affine, bottom: Affine) -> Value:
    """SymPy's binomial is 0 at a negative integer bottom, and has finite values at a negative top."""
    if not _is_regular(region, bottom + 1):
        return []
    if _is_regular(region, top + 1):
        if not _is_regular(region, top - bottom + 1):
            return []
        return [_quotient(sympy.binomial, top, bottom)]
    if not region.is_integer(bottom):
        return Singular.POLE
    return _times_power(_quotient(sympy.binomial, bottom - top - 1, bottom), -1, bottom)


def rising(region: Strip, x: Affine, length: Affine) -> Value:
    """SymPy's rf is the finite product wherever both of its gamma functions have poles."""
    if _is_regular(region, x):
        return [_quotient(sympy.rf, x, length)] if _is_regular(region, x + length) else Singular.POLE
    if not region.is_integer(length) or not region.holds(-x - length):
        return []
    return _times_power(_quotient(sympy.ff, -x, length), -1, length)


def falling(region: Strip, x: Affine, length: Affine) -> Value:
    return rising(region, x - length + 1, length)


def catalan(region: Strip, x: Affine) -> Value:
    if not region.is_integer(x):
        if not _is_regular(region, x * 2 + 1):
            return Singular.POLE
    elif not region.holds(x):
        return [Term.rational(Factored(x.poly().context(), Rat(-1, 2)))] if region.holds(x + 1) else []
    return [_quotient(sympy.catalan, x)]


def double_factorial(region: Strip, x: Affine) -> Value:
    if not region.is_integer(x):
        raise UndecidedError("factorial2 is defined at integers only")
    half = x / 2
    if region.is_integer(half):
        return _times_power(_gammas((half + 1, 1)), 2, half) if region.holds(half) else Singular.UNDEFINED
    return _times_power(_gammas((half + 1, 1), (x.number(Fraction(1, 2)), -1)), 2, (x + 1) / 2)


def beta(region: Strip, x: Affine, y: Affine) -> Value:
    if not (_is_regular(region, x) and _is_regular(region, y)):
        if any(region.is_integer(z) and region.is_zero(z) for z in (x, y)):
            return Singular.POLE
        raise UndecidedError("SymPy gives beta no consistent value at negative integers")
    return [_quotient(sympy.beta, x, y)] if _is_regular(region, x + y) else []


def harmonic(region: Strip, x: Affine, order: Affine | None = None) -> Value:
    if x.slopes[0] or not (order is None or (order.is_number and order.constant in range(1, 1000))):
        raise UndecidedError("a harmonic number is no hypergeometric term")
    if not _is_regular(region, x + 1):
        return Singular.UNDEFINED
    special = Harmonic(x, 1 if order is None else int(order.constant))
    term = Term(Factored(x.poly().context()), {}, {}, (special,))
    return [term.substitute(x.variable(0).replacing(0))]


def kronecker_delta(region: Strip, x: Affine, y: Affine) -> Value:
    if (x - y).is_parametric:
        raise UndecidedError("a KroneckerDelta compares a parameter that need not be an integer")
    return [_gammas((x.number(1), 1))] if region.is_zero(x - y) else []


RULES: dict[type, Callable[..., Value]] = {
    sympy.gamma: gamma,
    sympy.factorial: factorial,
    sympy.binomial: binomial,
    sympy.RisingFactorial: rising,
    sympy.FallingFactorial: falling,
    sympy.catalan: catalan,
    sympy.factorial2: double_factorial,
    sympy.beta: beta,
    sympy.KroneckerDelta: kronecker_delta,
    sympy.harmonic: harmonic,
}
