"""Integrals up to infinity of functions that oscillate and decay slowly.

The integrand is split into its mean and waves. A wave times a smooth step, here the error function, has an
exponentially small integral beyond the step (J. P. Boyd's Erfc filter). So the waves are cut off smoothly,
and only the mean is integrated up to infinity.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from sympy import (
    Add,
    Dummy,
    Expr,
    I,
    Mul,
    S,
    Symbol,
    besselj,
    bessely,
    cos,
    exp,
    expand_mul,
    im,
    re,
    sin,
    sinc,
)

from .. import balls
from ..balls import Ball, arb, unknown
from ..comparison import sign
from .growth import asymptote
from .rules import Effort, RealFunction, agreed, gauss

_MAX_WAVES = 200


class Waves(NamedTuple):
    """A function as its mean plus the sum of ``amplitudes[phase] * exp(I*phase)``, up to constant phases."""

    mean: Expr
    amplitudes: dict[Expr, Expr]


def waves(expr: Expr, t: Symbol) -> Waves | None:
    """None unless the expression is a polynomial in oscillating functions, with some of them in it."""
    expr = expr.replace(sinc, lambda x: sin(x) / x)
    rules, phases = {}, {}
    for call in expr.atoms(sin, cos, exp, besselj, bessely):
        fixed, phase = expand_mul(call.args[-1]).as_independent(t, as_Add=True)
        if isinstance(call, exp):
            phase = Add(
                *(
                    term.as_independent(t)[0].as_real_imag()[1] * term.as_independent(t)[1]
                    for term in Add.make_args(phase)
                )
            )
        if phase == 0 or not phase.is_extended_real or not _grows(phase, t):
            continue
        phases[wave := Dummy()] = phase
        if isinstance(call, exp):
            rules[call] = exp(expand_mul(call.exp - I * phase)) * wave
        else:
            up, down = _amplitudes(call, fixed, phase)
            rules[call] = up * wave + down / wave
    terms = _multiplied_out(expr.xreplace(rules), phases) if rules else None
    return None if terms is None else Waves(terms.pop(S.Zero, S.Zero), terms)


def _grows(phase: Expr, t: Symbol) -> bool:
    leading = asymptote(phase, t)
    return leading is not None and bool(leading.power.is_extended_positive)


def _amplitudes(call: Expr, fixed: Expr, phase: Expr) -> tuple[Expr, Expr]:
    """The factors of exp(I*phase) and of exp(-I*phase). For Bessel functions they are Hankel functions."""
    if isinstance(call, sin | cos):
        up, down = exp(I * fixed), exp(-I * fixed)
    else:
        first, second = besselj(*call.args), bessely(*call.args)
        up, down = (first + I * second) * exp(-I * phase), (first - I * second) * exp(I * phase)
    return (up / 2, down / 2) if isinstance(call, cos | besselj) else (-I * up / 2, I * down / 2)


def _multiplied_out(expr: Expr, phases: dict[Expr, Expr]) -> dict[Expr, Expr] | None:
    """The amplitude of each phase, where each symbol in ``phases`` stands for the wave of its phase."""
    if not expr.has(*phases):
        return {S.Zero: expr}
    base, exponent = expr.as_base_exp()
    if base in phases and exponent.is_Integer:
        return {expand_mul(exponent * phases[base]): S.One}
    is_power = expr.is_Pow and exponent.is_Integer and 0 < exponent < _MAX_WAVES
    if not (expr.is_Add or expr.is_Mul or is_power):
        return None
    total = {} if expr.is_Add else {S.Zero: S.One}
    for argument in [base] * exponent if is_power else expr.args:
        if (part := _multiplied_out(argument, phases)) is None or len(total) > _MAX_WAVES:
            return None
        products = ((p + q, Mul(a, b)) for p, a in total.items() for q, b in part.items())
        terms, total = [*total.items(), *part.items()] if expr.is_Add else list(products), {}
        for phase, amplitude in terms:
            total[phase] = total.get(phase, S.Zero) + amplitude
    return {phase: amplitude for phase, amplitude in total.items() if amplitude != 0}


def turns_without_end(expr: Expr, t: Symbol) -> bool:
    """Whether the leading term is c*t**(a + I*b) with a >= -1 and b != 0, which has no integral."""
    angle, rest = S.Zero, S.One
    for factor in Mul.make_args(expr):
        is_power = factor.is_Pow and factor.exp.is_number
        base = asymptote(factor.base, t) if is_power else None
        if base and base.power.is_finite and base.logs == 0 and sign(base.coefficient) == 1:
            angle, factor = angle + base.power * im(factor.exp), factor.base ** re(factor.exp)
        rest *= factor
    leading = asymptote(rest, t) if sign(angle) else None
    return leading is not None and leading.logs == 0 and leading.trend(-1) in (0, 1)


def swings(split: Waves, t: Symbol) -> bool:
    """Whether the integrals of the waves over single periods are proved not to tend to 0."""
    sizes = [asymptote(amplitude / phase.diff(t), t) for phase, amplitude in split.amplitudes.items()]
    is_distinct = all(_grows(p - q, t) for p in split.amplitudes for q in split.amplitudes if p != q)
    return None not in sizes and any(size and size.trend() in (0, 1) for size in sizes) and is_distinct


def dies_down(split: Waves, t: Symbol, start: arb) -> bool:
    """Whether those integrals fall, as three points far out suggest."""
    for phase, amplitude in split.amplitudes.items():
        function = balls.function(amplitude / phase.diff(t), [t], estimates=True)
        sizes = [abs(function(Ball((start * 2**i).mid()))) for i in (10, 20, 30)] if function else []
        if not (sizes and sizes[2] <= sizes[1] * 0.95 and sizes[1] <= sizes[0] * 0.95):
            return False
    return True


def filtered(
    split: Waves, t: Symbol, start: arb, functions: tuple[RealFunction, RealFunction], effort: Effort
) -> Ball:
    """The integral of the waves from ``start`` on. ``functions`` are the whole integrand and its mean.

    Two steps of different places and widths must give the same value.
    """
    turns = [balls.function(phase * (sign(_leading(phase, t)) or 1), [t]) for phase in split.amplitudes]
    reach = math.sqrt((effort.bits + 8) * math.log(2))  # erfc(reach) is below the tolerance

    def slowest(x: arb) -> arb:
        gains = [(turn(Ball(x)) - turn(Ball(start))).real if turn else arb(0) for turn in turns]
        return min(gain.mid() for gain in gains)

    results = []
    for stretch in (5, 6):
        length = _first_beyond(lambda x: slowest(start + x), stretch * reach**2, start)

        def damped(x: arb, length: arb = length) -> Ball:
            step = (reach * (2 * (x - start) / length - 1)).erfc() / 2
            return (functions[0](x) - functions[1](x)) * step

        results.append(gauss(damped, start, start + length, effort) if length.is_finite() else unknown())
    return agreed(results[0], results[1], effort)


def _leading(phase: Expr, t: Symbol) -> Expr:
    leading = asymptote(phase, t)
    return S.One if leading is None else leading.coefficient


def _first_beyond(rising: Callable[[arb], arb], level: float, guess: arb) -> arb:
    """An x, too large by a tenth at most, at which a rising function has passed a level."""
    x = guess.mid()
    for factor, is_beyond in ((2, True), (0.5, False), (1.1, True)):
        for _ in range(1000):
            if bool(rising(x) > level) == is_beyond:
                break
            x = (x * factor).mid()
        else:
            return arb.nan()
    return x
