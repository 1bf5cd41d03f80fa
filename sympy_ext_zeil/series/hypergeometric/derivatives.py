"""A hypergeometric series times a harmonic number, as the derivative of another series by a parameter.

The derivative of ``rf(c + e, j)/rf(c, j)`` at e = 0 is ``harmonic(j + c - 1) - harmonic(c - 1)``. The series
may be differentiated term by term, since it converges for all e near 0.
"""

from __future__ import annotations

from dataclasses import replace

from sympy import Add, Dummy, EulerGamma, Expr, S, besseli, besselj, besselk, bessely, pi, polygamma

from ...formulas.naming.hypergeometric import by_definition
from ...formulas.simplifying.simplify import simplified
from ...terms.constants import is_defined
from ..summands.parts import J, Part, merged, shift_class
from .theorems import by_theorems
from .values import by_gammas, closed_value

_E, _X = Dummy("e"), Dummy("x")


def by_derivative(part: Part) -> Expr | None:
    """The sum of a part whose other factor is one harmonic number, if the varied series has a value."""
    x, *order = part.rest.args
    slope, start = x.diff(J), x.xreplace({J: S.Zero}) + 1
    if order not in ([], [1]) or not (slope.is_Integer and slope > 0):
        return None
    plain = replace(part, rest=S.One)
    # The harmonic number of m*j is the mean of m with the slope 1.
    slopes = [_derivative(plain, (start + i) / slope) for i in range(slope)]
    if None in slopes or (value := _value(plain)) is None:
        return None
    return (polygamma(0, start) + EulerGamma) * value + Add(*slopes) / slope


def _derivative(part: Part, c: Expr) -> Expr | None:
    for own, above, below in ((part.lowers, c, c - _E), (part.uppers, c + _E, c)):
        if shift_class(c) not in map(shift_class, own):
            continue
        (varied,) = merged([replace(part, uppers=(*part.uppers, above), lowers=(*part.lowers, below))])
        if (value := _value(varied)) is None:
            continue
        if is_defined(derivative := _to_first_order(simplified(value)).diff(_E).xreplace({_E: S.Zero})):
            return derivative
    return None


def _value(part: Part) -> Expr | None:
    if not part.uppers:
        return closed_value(part, name=by_definition)
    value = by_gammas(part)
    return by_theorems(part) if value is None else value


def _to_first_order(value: Expr) -> Expr:
    """With the tangent for each Bessel function whose order varies about an integer, and nan for others."""
    changes = {}
    for call in (call for call in value.atoms(besselj, besseli) if call.order.has(_E)):
        n, x = call.order.xreplace({_E: S.Zero}), call.argument
        slope = _by_order(call.func, int(n)).xreplace({_X: x}) if n.is_Integer else S.NaN
        changes[call] = call.func(n, x) + (call.order - n) * slope
    return value.xreplace(changes)


def _by_order(function: type, n: int) -> Expr:
    """The derivative by the order. At 0 it defines the second kind, and the ladder relations move it."""
    if n == 0:
        return pi * bessely(0, _X) / 2 if function is besselj else -besselk(0, _X)
    step = 1 if n > 0 else -1
    near = _by_order(function, n - step)
    ladder = near.diff(_X) - step * (function(n - step, _X) + (n - step) * near) / _X
    return -ladder if function is besselj and step > 0 else ladder
