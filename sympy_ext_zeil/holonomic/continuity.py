"""When what is derived for generic parameters also covers those that are declared integers.

An identity between functions that are continuous in a parameter, poles allowed, passes from generic values to
every value at which both sides are defined. ``binomial(m, k)`` is such a function of m. But
``binomial(k - 3, m)`` is not: where its top is a negative integer, it has a value only for an integer m.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from sympy import (
    Dummy,
    Expr,
    FallingFactorial,
    Piecewise,
    RisingFactorial,
    Sum,
    Symbol,
    beta,
    binomial,
    catalan,
    exp,
    factorial,
    gamma,
    gegenbauer,
    harmonic,
)
from sympy.functions.special.bessel import BesselBase
from sympy.functions.special.polynomials import OrthogonalPolynomial

from ..runtime.errors import UndecidedError, brief
from ..special.lookup import record_of
from ..terms.qfunctions import qbinomial, qpochhammer

# Values of n and the summation index. What is linear in them lies between its values at these.
_Corners = Sequence[Mapping[Symbol, Expr]]


def require_continuous(expr: Expr, n: Symbol, start: int) -> None:
    """Raise UndecidedError if a part may jump at an integer value of a parameter, for some n >= start."""
    parameters = expr.free_symbols - {n}
    integers = {symbol for symbol in parameters if symbol.is_integer}
    _require_continuous(expr, integers, parameters, [{n: start + Dummy(integer=True, nonnegative=True)}])


def _require_continuous(
    expr: Expr, integers: set[Symbol], parameters: set[Symbol], corners: _Corners
) -> None:
    if expr.is_Symbol or not (present := expr.free_symbols & integers):
        return
    parts = expr.args
    if isinstance(expr, Sum):
        *inner, (k, *limits) = expr.limits
        ends = [limit if limit.is_finite is not False else _beyond(limits, limit) for limit in limits]
        corners = [{**corner, k: end.xreplace(corner)} for corner in corners for end in ends]
        parts = [Sum(expr.function, *inner) if inner else expr.function]
    elif isinstance(expr, Piecewise) and not any(case.cond.has(*integers) for case in expr.args):
        parts = [case.expr for case in expr.args]
    elif not _is_continuous(expr, integers, parameters - integers, corners):
        names = ", ".join(sorted(map(str, present)))
        raise UndecidedError(
            f"what holds for generic {names} need not cover integers, where {brief(expr)} may jump"
        )
    for part in parts:
        _require_continuous(part, integers, parameters, corners)


def _beyond(limits: Sequence[Expr], infinite: Expr) -> Expr:
    """Any integer on the way to an infinite limit."""
    finite = [limit for limit in limits if limit.is_finite is not False]
    distance = Dummy(integer=True, nonnegative=True)
    return sum(finite) + (distance if infinite > 0 else -distance)


def _is_continuous(expr: Expr, integers: set[Symbol], generic: set[Symbol], corners: _Corners) -> bool:
    """Whether the outermost operation is continuous at the values that its arguments take."""

    def avoids_poles(argument: Expr) -> bool:
        """Whether gamma of it is finite throughout."""
        if not argument.is_polynomial() or any(argument.diff(x, y) for x in corners[0] for y in corners[0]):
            return False
        is_generic = any((slope := argument.diff(x)).is_number and slope != 0 for x in generic)
        return is_generic or all(argument.xreplace(corner).expand().is_positive for corner in corners)

    if isinstance(expr, BesselBase) and expr.args[1].has(*integers):
        return False  # at the argument 0
    record = record_of(expr)
    if (
        expr.is_Add
        or expr.is_Mul
        or expr.func in (gamma, factorial, exp)
        or record.addition
        or record.first_index is None
    ):
        return True
    if expr.is_Pow:
        if not expr.exp.has(*integers):
            return bool(expr.exp.xreplace({x: Dummy(integer=True) for x in corners[0]}).is_integer)
        return not expr.base.has(*integers, *corners[0]) and not expr.base.is_zero
    if isinstance(expr, binomial | FallingFactorial | qbinomial):
        return not expr.args[1].has(*integers) or avoids_poles(expr.args[0] + 1)
    if isinstance(expr, qpochhammer):
        return not expr.args[2].has(*integers) or avoids_poles(expr.args[2] + 1)
    if isinstance(expr, RisingFactorial):
        return not expr.args[1].has(*integers) or avoids_poles(expr.args[0])
    if isinstance(expr, beta):
        return all(map(avoids_poles, expr.args))
    if isinstance(expr, harmonic):
        return not any(order.has(*integers) for order in expr.args[1:])
    if isinstance(expr, catalan):
        return avoids_poles(expr.args[0] + 1)
    if isinstance(expr, gegenbauer) and expr.args[1].has(*integers) and not avoids_poles(expr.args[1] + 1):
        return False  # SymPy makes it 0 at the parameter -1, even in degree 0
    return isinstance(expr, OrthogonalPolynomial) and not expr.args[0].has(*integers)
