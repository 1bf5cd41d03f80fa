"""Sums of a rational function over the roots of w**P = g, by partial fractions.

The sum of 1/(w - c) is the logarithmic derivative -P*c**(P - 1)/(c**P - g), and higher powers follow by
differentiation. A pole at 1 or -1 may be one of the roots, if the range leaves it out. A function of cos(t)
may also be summed over half of the circle.
"""

from __future__ import annotations

from functools import reduce
from typing import NamedTuple

from sympy import (
    Add,
    And,
    Dummy,
    Eq,
    Expr,
    I,
    Mod,
    Piecewise,
    Poly,
    Pow,
    S,
    cos,
    count_ops,
    divisors,
    exp,
    factorial,
    ff,
    gcd,
    ordered,
    pi,
    piecewise_fold,
    radsimp,
    roots,
    sin,
)

from ...algebra.ring import factor
from ...formulas.answer import Answer
from ...runtime.budget import checkpoint
from ...runtime.errors import UndecidedError
from ...terms.constants import is_defined, normal_form
from ...terms.trigonometry import real_form
from ..rule import Attempt
from ..statement import Statement
from .angles import with_sines
from .domain import IndexDomain, at_least, slope_of

_W, _POWER, _VALUE = Dummy("w"), Dummy("power"), Dummy("value")
_HIGHEST_DEGREE = 16


class _Circle(NamedTuple):
    """How the terms of a sum lie among the roots of w**period = value."""

    period: Expr
    value: Expr
    #: The share of each root that the sum takes: 1, or 1/2 if it runs over half of the circle.
    share: Expr
    #: The share of 1 and of -1, where they are roots and it is another one.
    exceptions: dict[Expr, Expr]


def by_residues(statement: Statement, attempt: Attempt) -> Answer | None:
    """The sum of a rational function of exp(i*t(k)), over a period or half of one."""
    if (found := _rational(statement)) is None:
        return None
    function, angle = found
    if not function.as_numer_denom()[1].has(_W) or (circle := _circle(statement, function, angle)) is None:
        return None
    # As a symbol, g is not split into its square roots when the answer is factored.
    meaning: dict[Expr, Expr] = {_VALUE: circle.value}
    circle = circle if circle.value.is_number else circle._replace(value=_VALUE)
    polynomial, fractions = _partial_fractions(function)
    total, conditions = (
        _of_powers(polynomial, circle),
        [at_least(statement.length, 0), at_least(circle.period, 1)],
    )
    powers: dict[Expr, Expr] = {}
    for pole, coefficients in fractions.items():
        partner = next((other for other in powers if (other * pole).expand() == 1), None)
        power = powers[pole] = Dummy() if partner is None else 1 / powers[partner]
        if circle.exceptions.get(pole) == 0:
            own = Add(*(c / (_W - pole) ** j for j, c in enumerate(coefficients, 1)))
            total += _beside_root(pole, coefficients, circle) - factor(function - own).xreplace({_W: pole})
            continue
        if pole in (1, -1) and circle.value in (1, -1):
            parity = Eq(Mod(circle.period, 2), int(circle.value == 1)) if pole == -1 else circle.value == -1
            power, conditions = -circle.value, [*conditions, parity]
        elif pole.is_number and circle.value.is_number and not (abs(pole) - 1).is_nonzero:
            return None  # The pole is one of the roots for some periods.
        total += _beside_pole(pole, coefficients, circle).xreplace({_POWER: power})
    total *= circle.share
    meaning |= {power: pole**circle.period for pole, power in powers.items() if power.is_Symbol}
    for root, share in circle.exceptions.items():
        if root not in fractions:
            total += (share - circle.share) * function.xreplace({_W: root})
    if not is_defined(total):
        return None
    answer = Answer.of(piecewise_fold(total), And(*conditions))
    answer = answer.rewritten(lambda value: _tidy(value, meaning, is_real=not statement.summand.has(I)))
    return IndexDomain(statement).finished(answer)


def _rational(statement: Statement) -> tuple[Expr, Expr] | None:
    """The summand as a rational function of w = exp(i*t), and the angle t."""
    k, summand = statement.index, with_sines(statement.summand)
    signs = [power for power in summand.atoms(Pow) if power.base == -1 and power.has(k)]
    calls = [call for call in ordered(summand.atoms(sin, cos, exp)) if call.has(k)]
    angles = [(call.args[0] / (I if isinstance(call, exp) else 1)).expand() for call in calls]
    slopes = [slope for angle in angles if (slope := slope_of(angle, k)) is not None]
    if signs or not calls or len(slopes) < len(angles):
        return None
    multiples = [factor(slope / slopes[0]) for slope in slopes]
    if not all(x.is_Rational for x in multiples):
        return None
    part = reduce(gcd, multiples) * (-1 if slopes[0].could_extract_minus_sign() else 1)
    unit, values = (angles[0] * part).expand(), {}
    for call, angle, multiple in zip(calls, angles, multiples):
        if abs(multiple / part) > _HIGHEST_DEGREE:
            return None
        z = _W ** (multiple / part) * exp(I * normal_form(angle - unit * multiple / part))
        values[call] = (
            z if isinstance(call, exp) else (z + 1 / z) / 2 if call.func is cos else (z - 1 / z) / 2 / I
        )
    function = summand.xreplace(values)
    if function.has(k) or not function.is_rational_function(_W):
        return None
    function = normal_form(function)
    if normal_form(function - function.xreplace({_W: -_W})) == 0:
        top, bottom = (Poly(x, _W) for x in function.as_numer_denom())
        halved = [Add(*(c * _W ** (e // 2) for (e,), c in x.terms())) for x in (top, bottom)]
        return halved[0] / halved[1], 2 * unit
    return function, unit


def _circle(statement: Statement, function: Expr, angle: Expr) -> _Circle | None:
    _, k, lower, upper = statement
    step = angle.diff(k)
    period = factor(2 * pi / step).expand()
    if not period.is_integer:
        return None
    first, last = (factor(angle.xreplace({k: end}) / step) for end in (lower, upper))
    value, missing = exp(2 * pi * I * first).expand(), (period - statement.length).expand()
    if missing == 0:
        return _Circle(period, value, S.One, {})
    if missing == 1 and (first - 1).is_zero:
        return _Circle(period, value, S.One, {S.One: S.Zero})
    # The distances of the two ends from 1 and from -1, in steps.
    gaps = {S.One: first, S.NegativeOne: (period / 2 - last).expand()}
    is_even = normal_form(function - function.xreplace({_W: 1 / _W})) == 0
    if not (is_even and all(gap in (0, S.Half, 1) for gap in gaps.values())):
        return None
    return _Circle(period, value, S.Half, {root: 1 - gap for root, gap in gaps.items() if gap != S.Half})


def _partial_fractions(function: Expr) -> tuple[dict[int, Expr], dict[Expr, list[Expr]]]:
    """The coefficient of each power of w, and for each pole c other than 0 those of 1/(w - c)**j."""
    top, bottom = (Poly(x, _W) for x in function.as_numer_denom())
    if bottom.degree() > _HIGHEST_DEGREE:
        raise UndecidedError("the denominator has too high a degree")
    poles = roots(bottom, cubics=False, quartics=False)
    if sum(poles.values()) < bottom.degree() or not all(_is_generic_or_number(pole) for pole in poles):
        raise UndecidedError("the poles are not known")
    fractions = {}
    for pole, order in poles.items():
        checkpoint()
        above, below = (_taylor(x, pole, 2 * order) for x in (top, bottom))
        fractions[pole] = _quotient(above, below[order:], order)[::-1]
    powers = {e: c for (e,), c in top.to_field().quo(bottom.to_field()).terms()}
    return powers | {-j: c for j, c in enumerate(fractions.pop(S.Zero, []), 1)}, fractions


def _is_generic_or_number(pole: Expr) -> bool:
    return not any(symbol.is_integer for symbol in pole.free_symbols)


def _taylor(poly: Poly, point: Expr, count: int) -> list[Expr]:
    return [(poly.as_expr().diff(_W, j).xreplace({_W: point}) / factorial(j)).expand() for j in range(count)]


def _quotient(top: list[Expr], bottom: list[Expr], count: int) -> list[Expr]:
    """The first coefficients of a quotient of power series."""
    found: list[Expr] = []
    for j in range(count):
        found.append(normal_form((top[j] - Add(*(found[i] * bottom[j - i] for i in range(j)))) / bottom[0]))
    return found


def _of_powers(polynomial: dict[int, Expr], circle: _Circle) -> Expr:
    """The sum of w**j is 0 unless the period divides j."""
    period, value = circle.period, circle.value
    small = sorted({d for j in polynomial if j for d in divisors(j)})
    totals = [
        (d * Add(*(c * value ** (j // d) for j, c in polynomial.items() if j % d == 0)), d) for d in small
    ]
    return Piecewise(*((x, Eq(period, d)) for x, d in totals), (period * polynomial.get(0, 0), True))


def _beside_pole(pole: Expr, coefficients: list[Expr], circle: _Circle) -> Expr:
    """The sum of the principal part at a pole that is no root. `_POWER` stands for pole**period."""
    total, current = S.Zero, -circle.period * _POWER / (_POWER - circle.value)
    for j, coefficient in enumerate(coefficients, 1):
        # The sum of 1/(w - pole)**j is current/pole**j.
        total += radsimp(coefficient / pole**j).expand() * current
        current = normal_form(circle.period * _POWER * current.diff(_POWER) / j - current)
    return total


def _beside_root(root: Expr, coefficients: list[Expr], circle: _Circle) -> Expr:
    """The sum of the principal part at 1 or -1 over the other roots, whose polynomial f gives it as -f'/f."""
    count = len(coefficients)
    others = [
        ff(circle.period, j + 1).expand(func=True) * root**j / factorial(j + 1) for j in range(count + 1)
    ]
    sums = _quotient([-(j + 1) * others[j + 1] for j in range(count)], others, count)
    return Add(*(a * b for a, b in zip(coefficients, sums)))


def _tidy(value: Expr, meaning: dict[Expr, Expr], *, is_real: bool) -> Expr:
    value = factor(normal_form(value)).xreplace(meaning)
    value = real_form(value) if is_real else value
    return value if value.is_polynomial() else min(value, factor(value), key=count_ops)
