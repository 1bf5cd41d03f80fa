"""Circular and hyperbolic summands as differences, for angles in geometric or arithmetic progression."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, reduce

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Pow,
    S,
    Symbol,
    cos,
    cosh,
    cot,
    coth,
    csc,
    csch,
    gcd,
    ordered,
    pi,
    sec,
    sech,
    sin,
    sinh,
    tan,
    tanh,
)

from ...algebra.ring import factor
from ...runtime.budget import checkpoint
from ...special.lookup import record_of
from .domain import IndexDomain, slope_of
from .shifts import is_weight, simplified_weight, weights_of

CIRCULAR = (sin, cos, tan, cot, sec, csc)
_HYPERBOLIC = (sinh, cosh, tanh, coth, sech, csch)
_LARGEST_MULTIPLE = 12


def with_sines(expr: Expr) -> Expr:
    """The expression with tan, cot, sec, csc and their hyperbolic kin by their definitions."""
    calls = ((call, record_of(call).definition) for call in expr.atoms(*CIRCULAR, *_HYPERBOLIC))
    return expr.xreplace({call: definition(*call.args) for call, definition in calls if definition})


def by_doubling(summand: Expr, domain: IndexDomain) -> Expr:
    """The summand as a difference, if it is a rational function of sin(u) and cos(u), or of x**u.

    Here u is a multiple of r**k. The ansatz is c*w(k)*B(u), for the summand's own geometric factor w and a
    function B with a pole or a zero of low order. A doubling formula is then an identity of rational
    functions.
    """
    return _by_doubling(summand, domain.index)


# The same summand comes again for each first term that is split off.
@lru_cache(maxsize=8)
def _by_doubling(summand: Expr, k: Symbol) -> Expr:
    geometric = Mul(*(x for x in Mul.make_args(summand) if is_weight(x, k) and not x.is_rational_function(k)))
    rest = with_sines(summand / geometric)
    growth = simplified_weight(geometric.xreplace({k: k + 1}) / geometric, k)
    calls = [call for call in rest.atoms(sin, cos, sinh, cosh) if call.has(k)]
    powers = [power for power in rest.atoms(Pow) if power.exp.has(k) and not is_weight(power, k)]
    angles = [call.args[0] for call in calls] + [power.exp for power in powers]
    if not angles or growth.has(k) or (found := _common_angle(angles, k)) is None:
        return summand
    unit, multiples, ratio = found
    algebra = _Multiples(calls, powers, unit, dict(zip([*calls, *powers], multiples)))
    if not algebra.is_uniform or (rational := algebra.rational(rest)).has(k):
        return summand
    steps = {m / ratio for m in multiples} | set(multiples) | {m / 2 for m in multiples}
    for step in sorted(m for m in steps if m.is_Integer and (m * ratio).is_Integer and m * ratio <= 24):
        for (now, shape), (later, _) in zip(algebra.shapes(step), algebra.shapes(step * ratio)):
            checkpoint()
            difference = growth * later - now
            scale = factor(rational.diff(algebra.t) / difference.diff(algebra.t))
            if not scale.has(algebra.t) and scale != 0:
                term = scale * geometric * shape
                return term.xreplace({k: k + 1}) - term + factor(rational - scale * difference) * geometric
    return summand


def _common_angle(angles: list[Expr], k: Symbol) -> tuple[Expr, list[Expr], Expr] | None:
    """An angle, the multiples of it that these are, and the factor by which a step of the index scales it."""
    ratio = simplified_weight(angles[0].xreplace({k: k + 1}) / angles[0], k)
    quotients = [simplified_weight(angle / angles[0], k) for angle in angles]
    if not all(x.is_Rational and x > 0 for x in (ratio, *quotients)) or ratio == 1:
        return None
    part = reduce(gcd, quotients) / ratio.p / ratio.q
    multiples = [x / part for x in quotients]
    return (angles[0] * part, multiples, ratio) if max(multiples) <= _LARGEST_MULTIPLE else None


class _Multiples:
    """Functions of the multiples of u, as rational functions of t = tan(u/2), tanh(u/2) or x**u."""

    def __init__(
        self, calls: list[Expr], powers: list[Expr], unit: Expr, multiples: dict[Expr, Expr]
    ) -> None:
        kinds = {isinstance(call, sin | cos) for call in calls} | {power.base for power in powers}
        self.is_uniform, self.t = len(kinds) == 1, Dummy("t")
        self._base = powers[0].base if powers else None
        self._is_circular = any(isinstance(call, sin | cos) for call in calls)
        self._unit, self._multiples = unit, multiples

    def rational(self, expr: Expr) -> Expr:
        values = {
            x: self.t**m if x.is_Pow else self._cosine_and_sine(m)[isinstance(x, sin | sinh)]
            for x, m in self._multiples.items()
        }
        return factor(expr.xreplace(values))

    def shapes(self, multiple: Expr) -> Iterator[tuple[Expr, Expr]]:
        """The functions B of a multiple of u, each as a rational function and as it is written."""
        u = (multiple * self._unit).powsimp()
        if self._base is not None:
            z, written = self.t**multiple, self._base**u
            for sign in (-1, 1):
                yield 1 / (1 + sign * z), 1 / (1 + sign * written)
                yield z / (1 + sign * z) ** 2, written / (1 + sign * written) ** 2
            return
        c, s = self._cosine_and_sine(multiple)
        sine, cosine, tangent, cotangent, *_ = CIRCULAR if self._is_circular else _HYPERBOLIC
        yield from [(c / s, cotangent(u)), (s / c, tangent(u)), (s, sine(u)), (c, cosine(u))]
        yield from [(s**power, sine(u) ** power) for power in (-2, -1, 2)]
        yield from [(c**power, cosine(u) ** power) for power in (-2, -1)]

    def _cosine_and_sine(self, multiple: Expr) -> tuple[Expr, Expr]:
        t, square = self.t, -1 if self._is_circular else 1
        c, s = S.One, S.Zero
        for _ in range(2 * int(multiple)):
            c, s = (c + square * t * s).expand(), (s + t * c).expand()
        return c / (1 - square * t**2) ** multiple, s / (1 - square * t**2) ** multiple


def with_partial_fractions(summand: Expr, domain: IndexDomain) -> Expr:
    """The summand with each quotient of sines by Hermite's cotangent identity.

    If the angles differ by constants and the poles are simple, the quotient is a constant plus a multiple of
    cot(A), or else of 1/sin(A), for each angle A of the denominator.
    """
    k = domain.index
    if not any(call.has(k) for call in summand.atoms(*CIRCULAR)):
        return summand
    terms = [
        (weight, _by_hermite(kernel, k)) for kernel, weight in weights_of(with_sines(summand), k).items()
    ]
    if any(split is None for _, split in terms):
        return summand
    return Add(*(weight * split for weight, split in terms))


def _by_hermite(kernel: Expr, k: Symbol) -> Expr | None:
    above: list[Expr] = []
    below: list[Expr] = []
    for part in ordered(Mul.make_args(kernel) if kernel != 1 else ()):
        call, power = part.as_base_exp()
        if not (isinstance(call, sin | cos) and power.is_Integer and power >= -1):
            return None
        angle = call.args[0].expand() + (pi / 2 if isinstance(call, cos) else 0)
        (above if power > 0 else below).extend([angle] * abs(power))
    slopes = {slope_of(angle, k) for angle in above + below}
    if len(slopes) > 1 or None in slopes or len(above) > len(below):
        return None
    shape = (lambda angle: 1 / sin(angle)) if (len(below) - len(above)) % 2 else cot
    total = cos(Add(*above) - Add(*below)) if len(above) == len(below) else S.Zero
    for i, pole in enumerate(below):
        others = below[:i] + below[i + 1 :]
        total += shape(pole) * Mul(*(sin(a - pole) for a in above)) / Mul(*(sin(a - pole) for a in others))
    return total
