"""The recurrence of a real sequence in sines and cosines, where it was found in complex exponentials."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from sympy import Expr, I, Piecewise, Pow, S, cos, exp, expand_trig, piecewise_fold, preorder_traversal, sin

from ...algebra import leading, polynomials
from ...algebra.fraction import cleared
from ...runtime.errors import UndecidedError
from ...terms.constants import Field
from ...terms.trigonometry import real_form
from ...terms.zeros import is_zero
from ..definition import Definition


def is_real_trigonometric(expr: Expr) -> bool:
    """Whether it has a sine or cosine, and no constant in it is complex."""
    constants = (part for part in preorder_traversal(expr) if isinstance(part, Expr) and part.is_number)
    return expr.has(sin, cos) and all(constant.is_extended_real for constant in constants)


def in_real_form(data: Definition, source: Expr) -> Definition:
    """The equation divided by the constant that makes it real, if there is one.

    ``source`` is the expression for the sequence.
    """
    is_complex = any(part.has(I) for part in (*data.ring.generators, data.rhs, *data.initial_values.values()))
    if data.is_q or not (is_complex and is_real_trigonometric(source)):
        return data
    data = replace(data, initial_values={i: _in_plain_angles(x) for i, x in data.initial_values.items()})
    last = data.polynomials[-1]
    unit = data.ring.expanded(leading.coefficients(last, polynomials.degree(last, 0) + 1)[-1])
    with suppress(UndecidedError):
        if not is_zero(unit):
            return _divided(data, unit) or data
    return data


def _in_plain_angles(value: Expr) -> Expr:
    """The value in cos(x), as the coefficients are. To the solver, cos(2*x) would be another parameter."""
    waves = {call: call.rewrite(exp) for call in value.atoms(sin, cos) if call.free_symbols}
    if not (waves or value.has(I)):
        return value
    real = real_form(value.xreplace(waves).expand())
    return value if real.has(I) else _in_cosines(real)


def _in_cosines(expr: Expr) -> Expr:
    expr = expand_trig(expr).expand()
    sines = (p for p in expr.atoms(Pow) if isinstance(p.base, sin) and p.exp.is_Integer and p.exp > 1)
    return expr.xreplace(
        {p: (1 - cos(*p.base.args) ** 2) ** (p.exp // 2) * p.base ** (p.exp % 2) for p in sines}
    ).expand()


def _real_quotient(rhs: Expr, unit: Expr) -> Expr:
    if isinstance(rhs, Piecewise):
        return Piecewise(*((real_form(value / unit), condition) for value, condition in rhs.args))
    return real_form(rhs / unit)


def _divided(data: Definition, unit: Expr) -> Definition | None:
    ratios = [data.ring.expanded(poly) / unit for poly in data.polynomials]
    reals, rhs = [expand_trig(real_form(ratio)) for ratio in ratios], _real_quotient(data.rhs, unit)
    # The real part of the equation holds. With the same leading coefficient, it leaves the same terms open.
    if any(x.has(I) for x in (*reals, rhs)) or not is_zero(ratios[-1] - reals[-1]):
        return None
    field = Field([data.n], reals)
    *polys, scale = cleared([*map(field.read, (*reals, S.One))])
    return replace(
        data, ring=field, polynomials=tuple(polys), rhs=piecewise_fold(rhs * field.expanded(scale))
    )
