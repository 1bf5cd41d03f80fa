"""When a proof for generic parameters also covers those that are declared integers.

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
    ceiling,
    cos,
    cosh,
    exp,
    factorial,
    floor,
    gamma,
    harmonic,
    sin,
    sinh,
)
from sympy.core.function import AppliedUndef
from sympy.functions.special.polynomials import OrthogonalPolynomial

from ..errors import UndecidedError
from ..recurrences.constants import Field, is_defined, normal_form, value_at
from ..recurrences.zeros import is_zero, sample_points
from .claims import Claim

_WITNESS_ATTEMPTS = 20
_MEROMORPHIC = (gamma, factorial, exp, sin, cos, sinh, cosh)

# Values of n and the summation index. What is linear in them lies between its values at these.
_Corners = Sequence[Mapping[Symbol, Expr]]


def stand_ins(claim: Claim) -> dict[Symbol, Symbol]:
    """A generic symbol for each integer parameter. Raises UndecidedError where that would not be sound."""
    sides, n, parameters = (claim.lhs, claim.rhs), claim.n, claim.parameters
    integers = set(claim.integer_parameters)
    for total in claim.sums:
        if any(limit.free_symbols - {n} for limit in total.limits[-1][1:]):
            raise UndecidedError(f"the limits of {total} depend on a parameter, and not on {n} alone")
    for side in sides:
        for call in side.atoms(floor, ceiling, AppliedUndef):
            if call.is_integer and call.has(*parameters):
                raise UndecidedError(f"{call} is an integer that depends on a parameter")
        _require_continuous(
            side, integers, parameters, [{n: claim.start + Dummy(integer=True, nonnegative=True)}]
        )
    names = [symbol.name for side in sides for symbol in side.atoms(Symbol) - integers] + [n.name]
    names += [symbol.name for symbol in integers]
    return {m: Symbol(m.name) if names.count(m.name) == 1 else Dummy(m.name) for m in integers}


def require_witness(claim: Claim, index: int, generic_value: Expr) -> None:
    """Raise UndecidedError unless sides that differ for generic parameters differ for integers too.

    The m of ``binomial(k, m)`` may be meant as an integer, even if it is not declared one.
    """
    if is_defined(generic_value) and all(atom.is_Symbol for atom in Field([], [generic_value]).generators):
        return  # A rational function that vanishes at all the integers is zero.
    difference, n = claim.lhs - claim.rhs, claim.n
    calls = difference.atoms(binomial, RisingFactorial, FallingFactorial)
    lengths = set().union(*(call.args[1].free_symbols for call in calls))
    integers = {m: m for m in claim.integer_parameters}
    for m in lengths & claim.parameters:
        if m.is_integer is None:
            integers[m] = Dummy(
                m.name, integer=True, positive=m.is_positive, nonnegative=not m.is_nonpositive
            )
    if not integers:
        return
    for point in sample_points(set(integers.values()), _WITNESS_ATTEMPTS):
        found = normal_form(value_at(difference, {m: point[integers[m]] for m in integers} | {n: index}))
        if is_defined(found) and not is_zero(found):
            return
    names = ", ".join(sorted(map(str, integers)))
    raise UndecidedError(
        f"at {n} = {index} the sides differ for generic {names}, but at no integer that was tried"
    )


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
        raise UndecidedError(f"a proof for generic {names} need not cover integers, where {expr} may jump")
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

    if expr.is_Add or expr.is_Mul or isinstance(expr, _MEROMORPHIC):
        return True
    if expr.is_Pow:
        if not expr.exp.has(*integers):
            return bool(expr.exp.xreplace({x: Dummy(integer=True) for x in corners[0]}).is_integer)
        return not expr.base.has(*integers, *corners[0]) and not expr.base.is_zero
    if isinstance(expr, binomial | FallingFactorial):
        return not expr.args[1].has(*integers) or avoids_poles(expr.args[0] + 1)
    if isinstance(expr, RisingFactorial):
        return not expr.args[1].has(*integers) or avoids_poles(expr.args[0])
    if isinstance(expr, beta):
        return all(map(avoids_poles, expr.args))
    if isinstance(expr, harmonic):
        return not any(order.has(*integers) for order in expr.args[1:])
    if isinstance(expr, catalan):
        return avoids_poles(expr.args[0] + 1)
    return isinstance(expr, OrthogonalPolynomial) and not expr.args[0].has(*integers)
