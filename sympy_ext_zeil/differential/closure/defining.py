"""The germ of an expression: its equation, and initial conditions at a point where it is a power series."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from sympy import Dummy, Expr, Function, S, Symbol, gamma, roots, sin

from ...algebra import polynomials
from ...algebra.factored import Factored
from ...runtime import sympy_calls
from ...runtime.errors import UndecidedError
from ...special.equations import Defined, Known
from ...terms.zeros import is_zero
from ..germ import Germ
from ..local.expander import taylor
from ..local.puiseux import Gauge
from ..minimal import minimal
from .span import equation_of

#: Where initial conditions are sought if the caller names no point.
POINTS = (S.Zero, S.One, S.Half, S(2), S.NegativeOne)


def germ_of(expr: Expr, x: Symbol, known: Known, points: Sequence[Expr] = POINTS) -> Germ:
    """The equation of an expression, with initial values if it is a power series at one of the points."""
    equation = equation_of(expr, x, known)
    for point in points:
        germ = replace(equation, point=point)
        if not germ.is_determined:
            continue
        try:
            # Past the largest exponent, no other kind of term can set in.
            values = taylor(expr, x, point, deciding_order(germ), known)
        except UndecidedError:
            continue
        germ = minimal(replace(germ, values={index: values[index] for index in germ.open_indices}))
        return replace(germ, values={i: _without_needless_poles(v) for i, v in (germ.values or {}).items()})
    return equation


def _without_needless_poles(value: Expr) -> Expr:
    """Exact arithmetic has n*gamma(n) for gamma(n + 1), which would be undefined at n = 0."""
    simpler = sympy_calls.gammasimp(value) if value.has(gamma) else None
    # The reflection formula would bring in new poles, which a sine cancels only in the limit.
    return value if simpler is None or simpler.atoms(sin) - value.atoms(sin) else simpler


def exponents(germ: Germ) -> list[Expr]:
    """The roots of the indicial polynomial, but for irrational ones that radicals of degree 2 do not give."""
    ring, found = germ.centred.ring, [S(index) for index in germ.open_indices]
    for factor in Factored.of(germ.indicial).powers:
        coefficients = [ring.expanded(c) for c in reversed(polynomials.coefficients(factor.poly, 0))]
        if len(coefficients) > 1 and not is_zero(coefficients[0]):
            found += roots(coefficients, cubics=False, quartics=False)
    return list(dict.fromkeys(exponent.expand() for exponent in found))


def deciding_order(germ: Germ) -> int:
    """A nonzero solution of the homogeneous equation has a term below this order in its expansion."""
    return max([0, *(math.floor(Gauge.of(exponent).rational) for exponent in exponents(germ))]) + 1


def placeholder(germ: Germ, known: dict[type, Defined], source: Expr | None = None) -> type:
    """A new undefined function that stands for the germ. It is entered in ``known``."""
    z = Dummy("z")

    def coefficient(point: Expr, index: int) -> Expr | None:
        return germ.taylor(index + 1)[index] if point == germ.point and germ.values is not None else None

    coefficients = [germ.ring.expanded(poly).xreplace({germ.x: z}) for poly in germ.polynomials]
    return named(Defined(z, coefficients, germ.rhs.subs(germ.x, z), coefficient, source), known)


def named(definition: Defined, known: dict[type, Defined]) -> type:
    """A new undefined function, which is entered in ``known`` with its definition."""
    function: type = Function(f"f{len(known) + 1}", is_placeholder=True)
    known[function] = definition
    return function


def with_polynomial_rhs(germ: Germ) -> Germ:
    """The same function, by an equation of higher order if its right-hand side is no polynomial."""
    if germ.rhs.is_polynomial(germ.x):
        return germ
    known: dict[type, Defined] = {}
    equation = replace(equation_of(placeholder(germ, known)(germ.x), germ.x, known), point=germ.point)
    return equation if germ.values is None else equation.with_values(germ.taylor)
