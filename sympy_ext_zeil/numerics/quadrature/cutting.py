"""The path of integration, cut at the points where the integrand is singular or changes its formula."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cmp_to_key
from itertools import pairwise
from typing import NamedTuple

import sympy
from sympy import Abs, Add, Dummy, Expr, I, Pow, Rational, S, ceiling, cos, exp, floor, log, oo, pi, sin
from sympy.core.relational import Relational

from ...runtime import budget
from .. import balls
from ..balls import Ball, arb
from ..comparison import sign
from .analytic import cuts_of_call, is_analytic_at

#: The variable of every ray, and that of the path before it is cut.
U, _T = Dummy("u", positive=True), Dummy("t", real=True)
_MAX_PERIODIC, _MAX_DEGREE, _GRID = 100, 60, 48
_STEPS = (Abs, sympy.sign, sympy.Heaviside, sympy.arg, floor, ceiling)
_DENOMINATORS = {sympy.tan: cos, sympy.sec: cos, sympy.cot: sin, sympy.csc: sin}


class Ray(NamedTuple):
    """An integral over U from 0 to ``length``, which may be oo. Only 0 and oo may be singular points.

    A singular point that was found numerically is not exactly at 0, but within ``blur`` of it.
    """

    integrand: Expr
    length: Expr
    blur: Expr = S.Zero


class PoleError(Exception):
    """The integrand has a pole on the path."""

    def __init__(self, changes_sign: bool) -> None:
        self.changes_sign = changes_sign


def rays(integrand: Expr, t: Expr, lower: Expr, upper: Expr, bits: int) -> list[Ray]:
    """Rays whose integrals add up to that along the straight line. An end may be oo times a direction."""
    if lower == upper:
        return []
    if upper.is_infinite and lower.is_infinite:
        return rays(-integrand, t, S.Zero, lower, bits) + rays(integrand, t, S.Zero, upper, bits)
    if lower.is_infinite:
        return rays(-integrand, t, upper, lower, bits)
    if upper.is_infinite:
        origin, direction, length = lower, upper.xreplace({oo: S.One, -oo: S.NegativeOne}), oo
    elif side := sign(upper - lower):
        origin, direction, length = lower, S(side), side * (upper - lower)
    else:
        origin, direction, length = lower, upper - lower, S.One
    along = with_plain_steps(integrand.xreplace({t: origin + direction * _T})) * direction
    return list(_cut(along, S.Zero, length, {}, bits))


def refuse_poles_between(integrand: Expr, t: Expr, lower: Expr, upper: Expr) -> None:
    """Raise `PoleError` if a factor of the denominator is seen to change its sign in a finite range."""
    along = integrand.xreplace({t: _T})
    for g, exponent in along.as_powers_dict().items():
        if g.has(_T) and S(exponent).is_negative:
            _numerical_zeros(g, along, lower, upper, 12)


def with_plain_steps(expr: Expr) -> Expr:
    """With floor for frac and Mod, and with Abs for Max and Min."""
    expr = expr.replace(sympy.frac, lambda x: x - floor(x))
    expr = expr.replace(sympy.Mod, lambda x, m: x - m * floor(x / m))
    return expr.replace(lambda call: isinstance(call, sympy.Max | sympy.Min), lambda call: call.rewrite(Abs))


def critical(expr: Expr, t: Expr) -> set[Expr]:
    """Functions of t at whose zeros the expression may be singular. For ``floor(g)`` that is sin(pi*g)."""
    found = {power.base for power in expr.atoms(Pow) if not (power.exp.is_Integer and power.exp > 0)}
    found |= {test.lhs - test.rhs for test in expr.atoms(Relational)}
    for call in expr.atoms(sympy.Function):
        if isinstance(call, floor | ceiling):
            found.add(sin(pi * call.args[0], evaluate=False))
        elif isinstance(call, _STEPS):
            found.add(call.args[0])
        elif call.func in _DENOMINATORS:
            found.add(_DENOMINATORS[call.func](call.args[0]))
        elif isinstance(call, sympy.coth | sympy.csch | sympy.Ei | sympy.acot | sympy.gamma):
            found.add(call.args[0])
        else:
            found.update(cuts_of_call(call) or ())
    factors = (factor.as_base_exp()[0] for g in found for factor in sympy.Mul.make_args(g))
    return {g.args[0] - 1 if isinstance(g, log) else g for g in factors if g.has(t)}


def _cut(expr: Expr, lower: Expr, upper: Expr, blurs: dict[Expr, Expr], bits: int) -> Iterator[Ray]:
    budget.checkpoint()
    points: dict[Expr, Expr] = {}
    signs = {}
    for g in sympy.ordered(critical(expr, _T)):
        zeros = _exact_zeros(g, lower, upper)
        if zeros is None and not blurs:
            points |= _numerical_zeros(g, expr, lower, upper, bits)
        elif zeros is not None and not zeros:
            signs[g] = True
        points |= dict.fromkeys(zeros or (), S.Zero)
    if (plain := _resolved(expr, set(signs), _inner_point(lower, upper))) != expr:
        yield from _cut(plain, lower, upper, blurs, bits)
    elif points:
        ends = [lower, *_ascending(points), upper]
        for a, b in pairwise(ends):
            known = {x: blur for x in (a, b) if (blur := (blurs | points).get(x, S.Zero)) != 0}
            is_last = b is oo and len(points) >= _MAX_PERIODIC
            yield from _halves(expr, a, b, known) if is_last else _cut(expr, a, b, known, bits)
    else:
        yield from _halves(expr, lower, upper, blurs)


def _order(a: Expr, b: Expr) -> int:
    return sign(a - b) or 0


def _ascending(points: dict[Expr, Expr]) -> list[Expr]:
    """Of points that coincide within their blur, the exact one is kept."""
    kept: list[Expr] = []
    for x in sorted(points, key=cmp_to_key(_order)):
        if kept and sign(x - kept[-1] - points[x] - points[kept[-1]]) != 1:
            x = x if points[x] == 0 else kept[-1]
            kept.pop()
        kept.append(x)
    return kept


def _inner_point(lower: Expr, upper: Expr) -> Expr:
    return lower + 1 if upper is oo else (lower + upper) / 2


def _halves(expr: Expr, lower: Expr, upper: Expr, blurs: dict[Expr, Expr]) -> Iterator[Ray]:
    for end, side in ((lower, 1), (upper, -1)):
        if end is not oo:
            moved = expr.xreplace({_T: end + side * U})
            yield Ray(_centred(moved), (upper - lower) / 2, blurs.get(end, S.Zero))


def _centred(expr: Expr) -> Expr:
    """Polynomials that vanish at U = 0 are multiplied out, so that no digits cancel there."""
    sums = (g for g in expr.atoms(Add) if g.has(U) and g.is_polynomial(U) and _degree(g, U) <= _MAX_DEGREE)
    return expr.xreplace({g: g.expand() for g in sums if g.xreplace({U: S.Zero}).expand() == 0})


def _degree(polynomial: Expr, t: Expr) -> int:
    """A bound, found without multiplying out."""
    if not polynomial.has(t) or polynomial == t:
        return int(polynomial == t)
    if polynomial.is_Pow:
        return _degree(polynomial.base, t) * int(polynomial.exp)
    degrees = [_degree(part, t) for part in polynomial.args]
    return max(degrees) if polynomial.is_Add else sum(degrees)


def _resolved(expr: Expr, steady: set[Expr], point: Expr) -> Expr:
    """Each step function takes the formula that it has at the point, and negative bases leave the cut.

    The ``steady`` functions are continuous and have no zero in the range.
    """
    rules = {}
    for call in expr.atoms(Pow, log, Relational, *_STEPS):
        if not call.has(_T) or (call.is_Pow and call.exp.is_Integer):
            continue
        g = call.lhs - call.rhs if call.is_Relational else call.args[0]
        needed = critical(call if isinstance(call, floor | ceiling) else sympy.sign(g, evaluate=False), _T)
        side = sign(g.xreplace({_T: point})) if needed <= steady else None
        if not side or not all(part.is_extended_real for part in g.as_numer_denom()):
            continue
        if isinstance(call, Abs):
            rules[call] = side * g
        elif not isinstance(call, Pow | log):
            rules[call] = call.xreplace({_T: point})
        elif side < 0:
            rules[call] = (-g) ** call.exp * exp(I * pi * call.exp) if call.is_Pow else log(-g) + I * pi
    return expr.xreplace(rules)


def _exact_zeros(g: Expr, lower: Expr, upper: Expr) -> list[Expr] | None:
    """The zeros inside the range, if they have short forms. Of infinitely many, the first."""
    if g.is_positive or g.is_negative or isinstance(g, exp):
        return []
    if isinstance(g, sin | cos):
        zeros = _periodic_zeros(g.args[0] / pi + (S.Half if isinstance(g, cos) else 0), lower, upper)
    elif (angle := _touching(g)) is not None:
        zeros = _periodic_zeros(angle / (2 * pi), lower, upper)
    elif g.is_polynomial(_T) and _degree(g, _T) <= _MAX_DEGREE:
        zeros = _polynomial_zeros(g.as_poly(_T), lower, upper)
    else:
        return None
    if zeros is None:
        return None
    return [x for x in zeros if sign(x - lower) == 1 and (upper is oo or sign(upper - x) == 1)]


def _touching(g: Expr) -> Expr | None:
    """An angle for which g is a multiple of 1 - cos(angle). Such a g has zeros and never changes its sign."""
    level, rest = g.as_independent(_T, as_Add=True)
    factor, wave = rest.as_independent(_T, as_Add=False)
    if not isinstance(wave, sin | cos) or level not in (factor, -factor):
        return None
    return wave.args[0] - (pi / 2 if isinstance(wave, sin) else 0) - (pi if level == factor else 0)


def _periodic_zeros(turns: Expr, lower: Expr, upper: Expr) -> list[Expr] | None:
    """The points at which a linear function is an integer."""
    slope = turns.diff(_T)
    if slope.has(_T) or not (side := sign(slope)):
        return None
    start, slope = side * turns.xreplace({_T: S.Zero}), side * slope
    first = floor(start + slope * lower)
    count = _MAX_PERIODIC if upper is oo else ceiling(start + slope * upper) - first
    if not (first.is_Integer and S(count).is_Integer and count <= 10 * _MAX_PERIODIC):
        return None
    return [(first + i - start) / slope for i in range(1, count + 1)]


def _polynomial_zeros(poly: sympy.Poly, lower: Expr, upper: Expr) -> list[Expr] | None:
    if poly.degree() < 1:
        return []
    if poly.degree() == 1:
        return [-poly.nth(0) / poly.nth(1)]
    if poly.degree() == 2 and not poly.has(I):
        a, b, c = poly.all_coeffs()
        return [(-b + side * sympy.sqrt((b**2 - 4 * a * c).expand())) / (2 * a) for side in (1, -1)]
    if not all(c.is_Rational for c in poly.coeffs()):
        return None
    zeros = []
    for factor, _ in poly.factor_list()[1]:
        if factor.degree() <= 2:
            zeros += _polynomial_zeros(factor, lower, upper) or []
        elif factor.count_roots(floor(lower), None if upper is oo else ceiling(upper)):
            return None
    return zeros


def _numerical_zeros(g: Expr, expr: Expr, lower: Expr, upper: Expr, bits: int) -> dict[Expr, Expr]:
    """Points near which g changes its sign, each with its error. Two that are close may be missed."""
    function, zeros = balls.function(g, [_T]), {}
    if function is None:
        return {}
    with balls.precision(4 * bits + 20):
        a, b = (balls.enclose(x, 4 * bits).real for x in (lower, _inner_point(lower, upper) * 2 - lower))
        steps = [arb(2) ** -12, *(arb(2 * i + 1) / (2 * _GRID + 1) for i in range(_GRID)), 1 - arb(2) ** -12]
        grid = [(a + (b - a) * (4 * x / (1 - x) if upper is oo else x)).mid() for x in steps]
        values = [function(Ball(x)) for x in grid]
        for (x, left), (y, right) in pairwise(zip(grid, values)):
            if left.imag.is_zero() and right.imag.is_zero() and left.real * right.real < 0:
                for _ in range(4 * bits):
                    middle = ((x + y) / 2).mid()
                    x, y = (middle, y) if function(Ball(middle)).real * left.real > 0 else (x, middle)
                _refuse_pole(g, expr, Ball(x.union(y) + arb(0, (y - x).upper())))
                zeros[_rational(x)] = 2 * _rational((y - x).upper())
    return zeros


def _rational(x: arb) -> Expr:
    mantissa, exponent = map(int, x.mid().man_exp())
    return Rational(mantissa) * Rational(2) ** exponent


def _refuse_pole(g: Expr, expr: Expr, near: Ball) -> None:
    """Raise if g, which changes its sign within the ball, divides a function that is nonzero there."""
    exponent = expr.as_powers_dict().get(g, S.Zero) if not expr.is_Add else S.Zero
    if S(exponent).is_comparable and exponent <= -1 and is_analytic_at(g, _T, near):
        value, rest = (balls.by_arb(x, {_T: near}) for x in (g, expr / g**exponent))
        if value is not None and value.imag.is_zero() and rest is not None and balls.is_clear_of_zero(rest):
            raise PoleError(bool(exponent == -1 and is_analytic_at(expr / g**exponent, _T, near)))
