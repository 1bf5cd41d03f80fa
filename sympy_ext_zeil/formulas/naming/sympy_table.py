"""The names that SymPy's ``hyperexpand`` gives to a pFq, checked for their branches.

SymPy's formulas are meant for the Riemann surface of log(z). One is kept only if, with principal branches,
it agrees with the series along each axis and in each quadrant in which it is to be used.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

from sympy import (
    Add,
    Dummy,
    Ei,
    Expr,
    I,
    Mul,
    S,
    besseli,
    besselj,
    exp,
    exp_polar,
    expand_log,
    hyper,
    log,
    meijerg,
    ordered,
    pi,
    polar_lift,
    sqrt,
)

from ...numerics import balls
from ...numerics.comparison import BITS, Verdict, compare, overall
from ...numerics.sampling import generic_points
from ...runtime import budget, sympy_calls
from ..simplifying.radicals import any_root, looks_negative

Parameters = Sequence[Expr]

# SymPy has no formula for more parameters, and takes a step for each unit of their size.
_MOST_PARAMETERS = 3
_LARGEST_PARAMETERS = 14
_SECONDS = 3.0
#: The formulas are in the square root of the argument, or of its negative.
_W = Dummy("w", positive=True)
_A = Dummy("a")
# The directions of a principal square root, and those that only the other root takes.
_PRINCIPAL = (S.One, I, (3 + 4 * I) / 5, (4 - 3 * I) / 5, (5 - 12 * I) / 13)
_OPPOSITE = tuple(-direction for direction in _PRINCIPAL)


def from_table(above: Parameters, below: Parameters, z: Expr) -> Expr | None:
    """``hyper(above, below, z)`` in other functions, on its whole disc of convergence, or None."""
    if not _may_have_a_name(above, below):
        return None
    above, below, originals = _in_a_plain_parameter(above, below)
    sign = -1 if looks_negative(z) else 1
    if (formula := _expanded(tuple(above), tuple(below), sign)) is None:
        return None
    series, root = hyper(above, below, sign * _W**2), any_root(sign * z, 2)
    if not _agrees(formula, series, _PRINCIPAL[:1] if root.is_positive else _PRINCIPAL):
        return None
    if not (root.is_positive or root == sqrt(sign * z) or _agrees(formula, series, _OPPOSITE)):
        root = sqrt(sign * z)
    return formula.xreplace({_W: root, **originals})


def _may_have_a_name(above: Parameters, below: Parameters) -> bool:
    """A 1F1 or 2F1 in two independent parameters has a name only if it reduces to a lower order."""
    if max(len(above), len(below)) > _MOST_PARAMETERS or len(above) > len(below) + 1:
        return False
    parts = {abs(x.as_coeff_Add()[1].as_content_primitive()[1]) for x in (*above, *below) if x.free_symbols}
    reduces = any((a - b).is_Integer for a in above for b in (*below, S.Zero))
    return len(below) != 1 or len(parts) < 2 or reduces


def _in_a_plain_parameter(
    above: Parameters, below: Parameters
) -> tuple[Parameters, Parameters, dict[Expr, Expr]]:
    """With a symbol for a parameter such as n/2 + 1, if that saves SymPy steps; and its meaning."""
    first = next((a for a in above if a.is_Add and len(a.free_symbols) == 1), None)
    if first is None or not (slope := first.diff(n := first.free_symbols.pop())).is_Rational:
        return above, below, {}
    image = {n: (_A - first.xreplace({n: S.Zero})) / slope}
    upper, lower = ([x.xreplace(image).expand() for x in side] for side in (above, below))
    return (
        (upper, lower, {_A: first}) if _size(*upper, *lower) < _size(*above, *below) else (above, below, {})
    )


def _size(*parameters: Expr) -> Expr:
    return Add(*(abs(x.as_coeff_Add(rational=True)[0]) for x in parameters))


@lru_cache(maxsize=256)
def _expanded(above: tuple[Expr, ...], below: tuple[Expr, ...], sign: int) -> Expr | None:
    """At ``sign * _W**2``. SymPy is slow to raise parameters, which a derivative does for all at once."""
    if _size(*above, *below) > _LARGEST_PARAMETERS:
        return None
    if below and all(x.is_Rational and x > 1 for x in (*above, *below)):
        upper, lower = (tuple(x - 1 for x in side) for side in (above, below))
        # The derivative of a Bessel function would bring in two more orders.
        if (primitive := _expanded(upper, lower, sign)) is not None and not primitive.has(besseli, besselj):
            return primitive.diff(_W) * Mul(*lower) / (2 * sign * _W * Mul(*upper))
    formula = sympy_calls.expand_hyper(hyper(above, below, sign * _W**2), seconds=_SECONDS)
    return None if formula is None or formula.has(hyper, meijerg) else _on_the_plane(formula)


def _on_the_plane(formula: Expr) -> Expr:
    """The formula without polar numbers, and with positive arguments in logarithms and Bessel functions."""
    half_turn = exp_polar(I * pi)
    turned = {call: Ei(call.args[0]) + I * pi for call in formula.atoms(Ei) if call.has(half_turn)}
    for call in formula.atoms(besseli):
        if half_turn in Mul.make_args(call.argument):
            turned[call] = exp(I * pi * call.order) * besseli(call.order, call.argument / half_turn)
    formula = formula.xreplace(turned).replace(polar_lift, lambda x: x).replace(exp_polar, exp)
    changes = {call: expand_log(call) for call in formula.atoms(log) if call.args[0].is_Mul}
    for call in formula.atoms(besseli):
        if (x := call.argument / I).is_positive:
            changes[call] = exp(I * pi * call.order / 2) * besselj(call.order, x)
    return formula.xreplace(changes)


def _agrees(formula: Expr, series: Expr, directions: Sequence[Expr]) -> bool:
    """Whether the two are equal in each direction of the root, for parameters of either sign or none."""
    symbols = list(ordered(series.free_symbols - {_W}))
    left, right = (balls.function(side, [_W, *symbols], estimates=True) for side in (formula, series))
    if left is None or right is None:
        return False
    # Far from 0, where a branch cut that enters the disc has the most room.
    size = next(generic_points([_W], (S(3) / 4 < _W) & (_W < 1), seed=series))[_W]
    size *= 1 if len(series.ap) > len(series.bq) else 3
    points = list(islice(generic_points(symbols, seed=series), 3))

    def verdict(*numbers: Expr) -> Verdict:
        budget.checkpoint()
        with balls.precision(3 * BITS):
            arguments = [balls.enclose(number, 3 * BITS) for number in numbers]
            return compare(left(*arguments), right(*arguments))

    return all(
        overall(verdict(size * direction, *map(point.get, symbols)) for point in points) is Verdict.EQUAL
        for direction in directions
    )
