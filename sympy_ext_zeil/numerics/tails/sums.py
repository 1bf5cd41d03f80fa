"""The sum of a transseries from some index on, by the Euler–Maclaurin formula with a proved remainder.

For g(x) = exp(b*x) f(x), Poisson's formula writes the sum as one integral for each b + 2πin. Integrating each
by parts m times gives Σ c_j f^(j)(N) exp(b*N), where Σ c_j t**j = 1/(1 - exp(b + t)), and a remainder that
Cauchy's estimate bounds. If b is small, the integral for n = 0 is taken in closed form instead.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from sympy import I, pi

from ...algebra.backend import BallPoly, BallSeries, settings
from ...runtime import budget
from .. import balls
from ..balls import Ball, arb
from ..exact import vanishes
from .convergence import is_smooth
from .monomials import GEOMETRIC, LOGARITHM, POWER, TooEarlyError, Transmonomial, power_of_k
from .taylor_models import COMPLETE, TaylorModel
from .transseries import Transseries


def is_regular(monomial: Transmonomial) -> bool:
    """Whether the formula applies: z**k * k**p * log(k)**l with 1/e < |z| <= 1."""
    rate = monomial.rates.get(GEOMETRIC, arb(0))
    return is_smooth(monomial) and bool(-1 < rate <= 0)


def _bound(monomial: Transmonomial, model: TaylorModel, start: int) -> arb:
    if not monomial.is_summable:
        return arb.pos_inf()
    try:
        return abs(model.poly(Ball((1 / arb(start)).union(0)))).upper() * monomial.tail(start)
    except TooEarlyError:
        return arb.pos_inf()


def bound(term: Transseries, start: int) -> arb:
    """An upper bound for the sum of the absolute values from ``start`` on. It may be infinite."""
    return sum((_bound(monomial, model, start) for monomial, model in term.terms()), arb(0))


def earliest_start(term: Transseries, bits: int) -> int:
    """Where the formula reaches so many bits for a slow oscillation with logarithms."""
    slow = (_frequency(m, bits) for m, _ in term.terms() if is_regular(m) and m[LOGARITHM] != 0)
    return max((int(min(float(2 * bits / abs(b)), 2**60)) for b in slow if not b.contains(0)), default=0)


def disc(radius: arb) -> Ball:
    """A ball around all numbers up to that absolute value."""
    return Ball(arb(0, radius.upper()), arb(0, radius.upper())) if radius.is_finite() else balls.unknown()


def tail_sum(term: Transseries, start: int, tolerance: arb) -> Ball:
    """The sum from ``start`` on. Terms whose sum is below the tolerance are only bounded.

    For divergent powers of k it is the analytic continuation, whose differences are still finite sums.
    """
    total = Ball(0)
    for monomial, model in term.terms():
        budget.checkpoint()
        size = _bound(monomial, model, start)
        if size <= tolerance or not (is_regular(monomial) and model.length):
            total += disc(size)
            continue
        total += _euler_maclaurin(
            monomial, model.poly.truncate(min(model.length, model.poly.length())), start
        )
        if model.length != COMPLETE:
            total += disc(_bound(monomial * power_of_k(-model.length), model.without(model.length), start))
    return total


@contextmanager
def _series_of_length(length: int, bits: int) -> Iterator[BallSeries]:
    """The variable of FLINT's power series, whose length is a global setting like the precision."""
    with balls.precision(bits):
        before, settings.cap = settings.cap, length
        try:
            yield BallSeries([0, 1])
        finally:
            settings.cap = before


def _euler_maclaurin(monomial: Transmonomial, poly: BallPoly, start: int) -> Ball:
    """The sum of monomial(k) * poly(1/k) for k >= start."""
    bits = settings.prec
    b = _frequency(monomial, 4 * bits)
    p, logs = (balls.enclose(monomial[level], 2 * bits) for level in (POWER, LOGARITHM))
    has_integral = b.is_zero() or (logs.is_zero() and not abs(b) * start > 2 * bits)
    distance = (2 * arb.pi() - abs(b.imag) if has_integral else abs(b)).lower()
    if b.contains(0) and not b.is_zero():
        return balls.unknown()
    spare = int(3 * float(abs(p) + abs(logs))) + start.bit_length()
    count = _number_of_derivatives(float(distance) * min(start, 2**200) / 2, bits + spare)
    count = max(count, int(float(p.real)) + 4)
    lost = 0 if b.is_zero() or not has_integral else int(count * max(3 - balls.magnitude(b), 0))
    with _series_of_length(count + 1, bits + lost + 30) as t:
        x = start + t
        f = _horner(poly, 1 / x) * (p * x.log()).exp()
        if not logs.is_zero():
            f *= (logs * x.log().log()).exp()
        weights = _weights(_frequency(monomial, settings.prec), t, has_integral)
        total = sum((weights[j] * f[j] * arb.fac_ui(j) for j in range(count)), Ball(0)) * (b * start).exp()
    if has_integral:
        total += sum((c * _integral(monomial, b, j, start) for j, c in enumerate(poly.coeffs())), Ball(0))
    # On the circle of radius x/2 around x, f is at most this multiple of |x**p log(x)**l|.
    swell = (2 * abs(p) + abs(logs)).exp() * sum(
        abs(c) * (2 / arb(start)) ** j for j, c in enumerate(poly.coeffs())
    )
    smooth = Transmonomial({level: monomial[level] for level in (POWER, LOGARITHM)})
    integral = (smooth * power_of_k(-count)).tail(start) * (b.real * start).exp()
    return total + disc(4 * swell * arb.fac_ui(count) * (2 / distance) ** count * integral)


def _frequency(monomial: Transmonomial, bits: int) -> Ball:
    """The b with z = exp(b) whose imaginary part is least."""
    exact = monomial[GEOMETRIC]
    turns = balls.enclose(exact / (2 * pi), bits).imag.mid() + 0.5
    exact -= 2 * pi * I * int(turns.mid().floor().mid().fmpz())
    return Ball(0) if (b := balls.enclose(exact, bits)).contains(0) and vanishes(exact) else b


def _number_of_derivatives(reach: float, bits: int) -> int:
    """The m at which m!/reach**m is small enough, or least."""
    count, size = 4, arb(24) / arb(reach) ** 4
    while count + 1 < reach and size > arb(2) ** -bits:
        count += 1
        size *= count / reach
    return count


def _horner(poly: BallPoly, u: BallSeries) -> BallSeries:
    total = u * 0
    for c in reversed(poly.coeffs()):
        budget.checkpoint()
        total = total * u + c
    return total


def _weights(b: Ball, t: BallSeries, has_integral: bool) -> BallSeries:
    """1/(1 - exp(b + t)), less its pole at t = -b if that is accounted for by the integral."""
    if b.is_zero():
        return BallSeries([-arb.bernoulli(j + 1) / arb.fac_ui(j + 1) for j in range(settings.cap)])
    if not has_integral:
        return 1 / (1 - (b + t).exp())
    return 1 / (1 - (b + t).exp()) + 1 / (b + t)


def _integral(monomial: Transmonomial, b: Ball, j: int, start: int) -> Ball:
    """Of monomial(x)/x**j from ``start`` to infinity, where b = 0 or there is no logarithm."""
    budget.checkpoint()
    exponent = monomial[POWER] + 1 - j
    s, logs = (balls.enclose(c, 2 * settings.prec) for c in (exponent, monomial[LOGARITHM]))
    x = Ball(start)
    if not b.is_zero():
        return x**s * _exponential_integral(1 - s, -b * x)
    if s.contains(0) and vanishes(exponent):
        if monomial[LOGARITHM] == -1:
            return -x.log().log()
        return -(x.log() ** (logs + 1)) / balls.enclose(monomial[LOGARITHM] + 1, settings.prec)
    return (
        -(x**s) / s if logs.is_zero() else x.log() ** (logs + 1) * _exponential_integral(-logs, -s * x.log())
    )


def _exponential_integral(order: Ball, z: Ball) -> Ball:
    with balls.precision(2 * settings.prec):
        return z.expint(order)
