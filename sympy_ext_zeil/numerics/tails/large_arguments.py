"""Special functions of a large argument: Stirling's series and its relatives, and cruder bounds."""

from __future__ import annotations

import math
from collections.abc import Callable

import sympy
from sympy import Dummy, Expr, GoldenRatio, Rational, S, bernoulli, cos, exp, gamma, pi, sqrt, zeta

from ...algebra.backend import Rat, settings
from .. import balls
from ..balls import Ball, arb
from .monomials import NoExpansionError, TooEarlyError
from .transseries import Transseries

#: Each occurrence stands for a number of absolute value at most 1, which may depend on the index.
DISC = Dummy("disc")


def _bessel(order: Expr, z: Expr) -> Expr:
    """The first term of the power series of J or I, and a bound for the others."""
    return (z / 2) ** order / gamma(order + 1) * (1 + DISC * (exp(abs(z) ** 2 / (4 * order)) - 1))


def _double_factorial(n: Expr) -> Expr | None:
    scale = 1 if n.is_even else sqrt(2 / pi) if n.is_odd else None
    return None if scale is None else scale * 2 ** (n / 2) * gamma(n / 2 + 1)


def _whole(form: Callable[..., Expr]) -> Callable[..., Expr | None]:
    return lambda n, *others: form(n, *others) if n.is_integer else None


#: By function and number of arguments: the position of an argument, and a form of the function that holds
#: where that argument is real and at least 2. The form is None if the other arguments do not allow it.
LARGE_ARGUMENT_FORMS: dict[tuple[type, int], tuple[int, Callable[..., Expr | None]]] = {
    (sympy.factorial2, 1): (0, _double_factorial),
    (sympy.subfactorial, 1): (0, _whole(lambda n: gamma(n + 1) / S.Exp1 + DISC / n)),
    (sympy.fibonacci, 1): (0, _whole(lambda n: (GoldenRatio**n - (-1 / GoldenRatio) ** n) / sqrt(5))),
    (sympy.lucas, 1): (0, _whole(lambda n: GoldenRatio**n + (-1 / GoldenRatio) ** n)),
    (zeta, 1): (0, lambda s: 1 + 2**-s + 4 * DISC * 3**-s),
    (zeta, 2): (0, lambda s, a: a**-s + (a + 2) * DISC * (a + 1) ** -s if a.is_positive else None),
    (sympy.dirichlet_eta, 1): (0, lambda s: 1 - 2**-s + DISC * 3**-s),
    (bernoulli, 1): (0, _whole(lambda n: -2 * cos(pi * n / 2) * gamma(n + 1) * zeta(n) / (2 * pi) ** n)),
    (bernoulli, 2): (0, _whole(lambda n, x: 4 * DISC * gamma(n + 1) * exp(2 * pi * abs(x)) / (2 * pi) ** n)),
    (sympy.euler, 1): (
        0,
        _whole(lambda n: 2 * cos(pi * n / 2) * gamma(n + 1) * (2 / pi) ** (n + 1) * (1 + DISC * 3**-n)),
    ),
    (sympy.euler, 2): (0, _whole(lambda n, x: 2 * DISC * gamma(n + 1) * exp(pi * abs(x)) / pi**n)),
    (sympy.besselj, 2): (0, _bessel),
    (sympy.besseli, 2): (0, _bessel),
    (sympy.jn, 2): (0, lambda n, z: sqrt(pi / 2) / sqrt(z) * _bessel(n + S.Half, z)),
    (sympy.totient, 1): (0, lambda n: DISC * n),
    (sympy.mobius, 1): (0, lambda n: DISC),
    (sympy.divisor_sigma, 1): (0, lambda n: DISC * n**2),
    (sympy.divisor_sigma, 2): (0, lambda n, s: DISC * n ** (abs(s) + 1)),
}


def _bernoulli_number(j: int) -> Expr:
    number = Rat.bernoulli(j)
    return Rational(int(number.p), int(number.q))


def _disc(radius: arb, is_real: bool) -> Ball:
    margin = arb(0, radius.abs_upper())
    return Ball(margin, 0 if is_real else margin)


def _reciprocal(w: Transseries) -> Transseries:
    """1/w, for a w that tends to infinity in the right half plane."""
    unit, _ = w.dominant()
    if unit.trend <= 0 or not unit.is_positive:
        raise NoExpansionError("an argument does not tend to infinity")
    if not w.enclosure(unit).real > 0:
        raise TooEarlyError("an argument is not yet positive")
    return w.power(S.NegativeOne)


def log_gamma(w: Transseries) -> Transseries:
    """Stirling's series, with the bound for its remainder in DLMF 5.11(ii)."""

    def coefficient(j: int) -> Expr:
        return _bernoulli_number(j + 1) / (j * (j + 1)) if j % 2 else S.Zero

    def rest(n: int, within: Ball) -> Ball:
        j = n | 1
        size = arb.bernoulli(j + 1) / (j * (j + 1)) * 2 ** (j // 2 + 1) * within.abs_upper() ** (j - n)
        return _disc(size, within.imag.is_zero())

    series = _reciprocal(w).series(coefficient, rest)
    return (
        (w + w.constant(-S.Half)) * w.log() + w * w.constant(-1) + w.constant(sympy.log(2 * pi) / 2) + series
    )


def hurwitz_zeta(s: Expr, w: Transseries) -> Transseries:
    """ζ(s, w) for a real w, by the Euler–Maclaurin formula. For s = 1 it is -ψ(w), the finite part."""
    order = balls.enclose(s, settings.prec)

    def coefficient(j: int) -> Expr:
        if j < 2:
            return S.Half if j else S.Zero if s == 1 else 1 / (s - 1)
        return _bernoulli_number(j) / math.factorial(j) * sympy.Mul(*(s + i for i in range(j - 1)))

    def rest(n: int, within: Ball) -> Ball:
        if not (within.imag.is_zero() and order.real + n > 1):
            raise NoExpansionError("an argument of zeta is out of range")
        # Each of the last term and the integral after it is below 4/(2π)**n times its other factors.
        factors = abs(order.rising(n - 1)) + abs(order.rising(n)) / (order.real + n - 1)
        return _disc(4 * factors / (2 * arb.pi()) ** n, order.imag.is_zero())

    series = _reciprocal(w).series(coefficient, rest)
    return series + w.log() * w.constant(-1) if s == 1 else series * w.power(1 - s)
