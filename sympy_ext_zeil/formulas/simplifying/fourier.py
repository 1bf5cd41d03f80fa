"""Series in z and in 1/z that together are the Fourier series of a polynomial or an exponential.

Both converge only on the unit circle, so the angle of z is real.
"""

from __future__ import annotations

import itertools

from sympy import (
    Add,
    Dummy,
    Expr,
    I,
    Mod,
    S,
    atan,
    atanh,
    bernoulli,
    cos,
    euler,
    exp,
    factorial,
    floor,
    gamma,
    lerchphi,
    log,
    ordered,
    pi,
    polylog,
    powsimp,
    sin,
    zeta,
)

from ...terms.constants import Field

_LARGEST_SHIFT = 100


def by_fourier_series(formula: Expr) -> Expr:
    """The formula with each such pair of polylogarithms or Lerch functions replaced by its sum."""
    return _by_exponentials(_by_hurwitz(_by_euler(_by_bernoulli(formula))))


def _by_exponentials(formula: Expr) -> Expr:
    """Two Lerch functions make the sum of z**k/(k + c)**s over all integers k."""
    for first, second in itertools.permutations(list(ordered(formula.atoms(lerchphi))), 2):
        (z, s, c), (inverse, order, d) = first.args, second.args
        if not (s == order and s.is_Integer and s > 0 and z * inverse == 1 and formula.has(first)):
            continue
        angle, gap = _angle(z), (c + d).expand()
        if angle is None or _is_reversed(angle) or not (gap.is_Integer and abs(gap) <= _LARGEST_SHIFT):
            continue
        if all(symbol.is_integer for symbol in c.free_symbols) and not (c.is_number or c.has(I)):
            continue  # the sum over all integers has a pole where c is one of them
        # The second function has the terms from k = -gap down, and the first those from k = 0 up.
        between = Add(*(z**k / (k + c) ** s for k in range(min(1 - gap, 0), max(1 - gap, 0))))
        rest = _over_all_integers(z, angle, s, c) - first - (between if gap > 0 else -between)
        candidate = formula.xreplace({second: (-1) ** s * z**gap * rest})
        if not _has(candidate, first):
            formula = candidate.xreplace({first: S.Zero})
    return formula


def _over_all_integers(z: Expr, angle: Expr, s: Expr, c: Expr) -> Expr:
    x, whole = Dummy("x"), c.as_coeff_Add(rational=True)[0] // 1
    simple = pi * exp(I * x * (pi - Mod(angle, 2 * pi))) / sin(pi * x)
    return ((-1) ** (s - 1) * simple.diff(x, s - 1) / factorial(s - 1)).xreplace({x: c - whole}) / z**whole


def _is_reversed(angle: Expr) -> bool:
    varying = Add(*(term for term in Add.make_args(angle) if not (term / pi).is_Rational))
    return bool(varying.could_extract_minus_sign())


def _by_bernoulli(formula: Expr) -> Expr:
    """Polylogarithms of z and 1/z make a polynomial in the angle of z."""
    inverses = [call for call in formula.atoms(atanh, atan) if _angle(call.args[0]) is not None]
    units = {call: S.One if call.func is atanh else I for call in inverses}
    formula = formula.xreplace(
        {call: (log(1 + u * call.args[0]) - log(1 - u * call.args[0])) / (2 * u) for call, u in units.items()}
    )
    calls = [
        (call, *call.args)
        for call in ordered(formula.atoms(polylog))
        if call.args[0].is_even is not None and call.args[0].is_integer
    ]
    calls += [(call, S.One, 1 - call.args[0]) for call in ordered(formula.atoms(log))]
    for (first, s, z), (second, order, inverse) in itertools.combinations(calls, 2):
        if s != order or z * inverse != 1 or (angle := _angle(z)) is None:
            continue
        if _is_reversed(angle):
            first, second, angle = second, first, _angle(inverse)
        turn = (-1) ** (s / 2) if s.is_even else I * (-1) ** ((s - 1) / 2)
        polynomial = -turn * (2 * pi) ** s * bernoulli(s, Mod(angle, 2 * pi) / (2 * pi)) / factorial(s)
        if s == 1:
            size = log(2 - 2 * cos(angle))
            formula = formula.xreplace({first: (size - polynomial) / 2, second: (size + polynomial) / 2})
        elif not _has(candidate := formula.xreplace({second: (-1) ** s * (polynomial - first)}), first):
            formula = candidate.xreplace({first: S.Zero})
    return formula


def _by_euler(formula: Expr) -> Expr:
    """Two periodic Bernoulli functions, half a period apart, differ by a periodic Euler function."""
    for first, second in itertools.permutations(list(ordered(formula.atoms(bernoulli))), 2):
        if len(first.args) != 2 or len(mods := first.args[1].atoms(Mod)) != 1:
            continue
        (s, u), mod = first.args, mods.pop()
        x = 2 * mod.args[0] / mod.args[1]
        if u != mod / mod.args[1] or second != bernoulli(s, Mod((x + 1) * pi, 2 * pi).expand() / (2 * pi)):
            continue
        gap = s * (-1) ** floor(x) * euler(s - 1, Mod(x, 1)) / 2**s
        if not _has(candidate := formula.xreplace({second: first + gap}), first):
            formula = candidate.xreplace({first: S.Zero})
    return formula


def _by_hurwitz(formula: Expr) -> Expr:
    """At an order that need not be an integer, polylogarithms of z and 1/z make Hurwitz's zeta function."""
    calls = [call for call in ordered(formula.atoms(polylog)) if not call.args[0].is_integer]
    for first, second in itertools.permutations(calls, 2):
        (s, z), w = first.args, Dummy()
        if second.args != (s, 1 / z) or (angle := _angle(z)) is None:
            continue
        total = (2 * pi) ** s * zeta(1 - s, 1 - Mod(-angle / (2 * pi), 1)) / gamma(s)
        candidate = formula.xreplace({first: w, second: total * exp(-I * pi * s / 2) - w * exp(-I * pi * s)})
        if candidate.diff(w).expand() == 0:
            formula = candidate.xreplace({w: S.Zero}).expand()
    return formula


def _angle(z: Expr) -> Expr | None:
    """The x of exp(I*x), which may be multiplied by a power of I."""
    z = powsimp(z, deep=False)
    for turns in (0, 1, 2, -1):
        if isinstance(turn := z / I**turns, exp) and not (angle := (turn.exp / I).expand()).has(I):
            return angle + turns * pi / 2
    return None


def _has(formula: Expr, atom: Expr) -> bool:
    field = Field([atom], [formula])
    value = field.read(formula)
    return bool(value.numerator.degrees()[0] > 0 or value.denominator.degrees()[0] > 0)
