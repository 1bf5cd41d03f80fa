"""Ranges with a weight whose moments are quotients of gamma functions: Euler's and Cauchy's beta integrals.

The rest of the integrand is written in two positive functions X and Y of the variable, such as its sine and
its cosine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Poly,
    Pow,
    S,
    cos,
    exp,
    expand_power_base,
    expand_trig,
    gamma,
    oo,
    pi,
    sin,
)

from ...runtime.errors import UndecidedError
from ..reading.substitutions import Subintegral

X, Y, _ANGLE = (Dummy(name, positive=True) for name in ("x", "y", "angle"))
_MOST_QUADRANTS = 8
_LARGEST_MULTIPLE = 4
_MOST_TERMS = 64

#: A moment, and what must have a positive real part for it to converge.
Moment = tuple[Expr, list[Expr]]


class EulerWeight(NamedTuple):
    """The moment of X**α * Y**β is ``formula(*parameters, α, β)``. The wave is a further bounded factor."""

    formula: Callable[..., Moment]
    parameters: tuple[Expr, ...] = ()
    wave: Expr = S.One

    @property
    def is_bounded(self) -> bool:
        """Whether the range is."""
        return self.formula is not _gamma

    def margins(self, alpha: Expr, beta: Expr) -> list[Expr]:
        return self.formula(*self.parameters, alpha, beta)[1]

    def moment(self, alpha: Expr, beta: Expr) -> Expr:
        if self.wave == 1:
            return self.formula(*self.parameters, alpha, beta)[0]
        if alpha != 0 or not isinstance(self.wave, cos):
            raise UndecidedError("the moments of the weight are no quotients of gamma functions")
        return _cauchy(self.wave.args[0].diff(_ANGLE), beta)


class Weighted(NamedTuple):
    """The integral of a function of X and Y against a weight, or without one over all X > 0."""

    function: Expr
    weight: EulerWeight | None


def weighted_forms(piece: Subintegral) -> Iterator[list[Weighted]]:
    """Each list adds up to the integral."""
    f, t, lower, upper = piece
    if upper == oo and lower in (0, -oo):
        yield [form for side in (1, -1)[: 1 + (lower != 0)] for form in _on_ray(f.xreplace({t: side * X}))]
    elif all((2 * end / pi).is_Integer for end in (lower, upper)):
        if 2 * (upper - lower) / pi <= _MOST_QUADRANTS:
            yield from (list(_on_quadrants(piece, parity)) for parity in (0, 1))
    elif not (upper - lower).is_infinite:
        if lower == -upper:
            yield [_on_interval(upper * f.xreplace({t: end * X})) for end in (lower, upper)]
        for start, end in ((lower, upper), (upper, lower)):
            yield [_on_interval((upper - lower) * f.xreplace({t: start + (end - start) * X}))]


def terms_of(expr: Expr) -> list[Expr]:
    """The terms after products are multiplied out. Arguments and denominators stay as they are."""
    if expr.is_Add:
        return [term for part in expr.args for term in terms_of(part)]
    if expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and expr.exp > 0:
        factors = [expr.base] * min(int(expr.exp), _MOST_TERMS + 1)
    elif expr.is_Mul:
        factors = list(expr.args)
    else:
        return [expr]
    terms = [S.One]
    for factor in factors:
        terms = list(Add.make_args(Add(*(a * b for b in terms_of(factor) for a in terms))))
        if len(terms) > _MOST_TERMS:
            raise UndecidedError("the integrand has too many terms to be taken one by one")
    return terms


def with_monomials(expr: Expr, k: Expr | int) -> Expr:
    """With the factors X and Y = 1 - X**k taken out of each rational function of X."""

    def factored(part: Expr) -> Expr:
        (power,), poly = Poly(part, X).terms_gcd()
        divisor, count = Poly(1 - X**k, X), 0
        while poly.degree() > 0 and (division := poly.div(divisor))[1].is_zero:
            poly, count = division[0], count + 1
        return X**power * Y**count * poly.as_expr()

    if not expr.has(X) or not expr.args or not isinstance(expr, Expr):
        return expr
    if expr.is_Add and expr.is_rational_function(X):
        top, bottom = expr.as_numer_denom()
        return factored(top) / factored(bottom)
    whole = expr.func(*(with_monomials(part, k) for part in expr.args))
    return expand_power_base(whole, deep=False) if whole.is_Pow else whole


def _on_interval(f: Expr) -> Weighted:
    bases = (power.base for power in f.atoms(Pow) if power.base.is_Add and power.base.is_polynomial(X))
    binomials = [Poly(base, X) for base in bases if base.has(X) and base.xreplace({X: S.One}).expand() == 0]
    k = min((poly.deflate()[0][0] for poly in binomials), default=1)
    return Weighted(with_monomials(f, k), EulerWeight(_beta, (S(k),)))


def _beta(k: Expr, alpha: Expr, beta: Expr) -> Moment:
    a, b = (alpha + 1) / k, beta + 1
    return gamma(a) * gamma(b) / gamma(a + b) / k, [a, b]


def _on_ray(f: Expr) -> Iterator[Weighted]:
    """The weight of each term is the exponential of the highest power of X in its exponent."""
    for term in terms_of(f):
        calls = [factor for factor in Mul.make_args(term) if isinstance(factor, exp)]
        phase = Add(*(call.exp for call in calls)).expand()
        rates = {power.as_coeff_exponent(X)[1]: c for power, c in phase.as_coefficients_dict(X).items()}
        k = max((k for k in rates if k.is_Rational), default=0)
        if k <= 0 or phase.coeff(X**k) != rates[k]:
            yield Weighted(term, None)
        else:
            rest = term / Mul(*calls) * exp((phase - rates[k] * X**k).expand())
            yield Weighted(rest, EulerWeight(_gamma, (-rates[k], k)))


def _gamma(rate: Expr, k: Expr, alpha: Expr, _: Expr) -> Moment:
    a = (alpha + 1) / k
    return gamma(a) * Pow(rate, -a.expand()) / k, [a, rate]


def _on_quadrants(piece: Subintegral, parity: int) -> Iterator[Weighted]:
    """Each quadrant is folded onto the first, starting from its even or its odd multiple of pi/2."""
    f, t, lower, upper = piece
    for i in range(2 * lower / pi, 2 * upper / pi):
        point = i * pi / 2 + _ANGLE if i % 2 == parity else (i + 1) * pi / 2 - _ANGLE
        image = f.xreplace({t: point}).replace(lambda call: isinstance(call, sin | cos), _split)
        for term in terms_of(image.xreplace({sin(_ANGLE): X, cos(_ANGLE): Y})):
            rest, wave = term.as_independent(_ANGLE, as_Add=False)
            if wave != 1 and (not isinstance(wave, sin | cos) or wave.args[0].diff(_ANGLE).has(_ANGLE, X, Y)):
                raise UndecidedError("the integrand is no function of a sine and a cosine, times one more")
            yield Weighted(rest, EulerWeight(_of_sine_and_cosine, wave=wave))


def _split(call: Expr) -> Expr:
    """The addition theorem takes the constant out of a sine or a cosine, and splits a small multiple."""
    a, b = call.args[0].expand().as_independent(_ANGLE, as_Add=True)
    is_small = (b / _ANGLE).is_Integer and abs(b / _ANGLE) <= _LARGEST_MULTIPLE
    c, s = (expand_trig(part) if is_small else part for part in (cos(b), sin(b)))
    return sin(a) * c + cos(a) * s if isinstance(call, sin) else cos(a) * c - sin(a) * s


def _of_sine_and_cosine(alpha: Expr, beta: Expr) -> Moment:
    return _beta(S(2), alpha, (beta - 1) / 2)


def _cauchy(rate: Expr, beta: Expr) -> Expr:
    """The integral of cos(angle)**β * cos(rate*angle) over the first quadrant."""
    below = Mul(*(gamma(((beta + sign * rate) / 2 + 1).expand()) for sign in (1, -1)))
    return pi * 2 ** (-beta - 1) * gamma(beta + 1) / below
