"""Polylogarithms of algebraic numbers, by their functional equations.

The equations at the arguments that occur, and at their images, make a linear system. It may fix a value, as
that of polylog(3, 1/2), or relate two.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Add, Expr, Matrix, S, dirichlet_eta, log, ordered, pi, polylog, zeta

from ...algebra.tower import is_radical
from ...terms.constants import Field, normal_form
from .polygammas import at_a_root_of_unity, order_of

_MOST_CALLS = 6

#: Multiples of the polylogarithm at some arguments, and their sum.
Equation = tuple[list[tuple[Expr, Expr]], Expr]


def with_fewer_polylogarithms(formula: Expr) -> Expr:
    """The formula with the values of polylogarithms, or the relations between them, put in."""
    etas = (call for call in formula.atoms(dirichlet_eta) if len(call.args) == 1 and call.args[0].is_Integer)
    formula = formula.xreplace({call: call.rewrite(zeta) for call in etas})
    formula = formula.xreplace({call: _plain(*call.args) for call in _at_numbers(formula)})
    for n in (2, 3):
        calls = [call for call in _at_numbers(formula) if call.args[0] == n and _is_inside(call.args[1])]
        if 0 < len(calls) <= _MOST_CALLS:
            formula = formula.xreplace(_solved(n, calls))
    return formula


def _at_numbers(formula: Expr) -> list[Expr]:
    return [
        c for c in ordered(formula.atoms(polylog)) if c.is_number and c.args[0].is_Integer and c.args[0] > 1
    ]


def _plain(n: Expr, z: Expr) -> Expr:
    z = normal_form(z) if _is_algebraic(z) else z
    if order := order_of(z):
        return z * at_a_root_of_unity(z, order, n, S.One)
    if n <= 3 and _is_algebraic(z) and (z + 1).is_negative:
        ((_, sign), _), total = _inverted(int(n), z)
        return total - sign * polylog(n, normal_form(1 / z), evaluate=False)
    return polylog(n, z, evaluate=False)


def _is_algebraic(z: Expr) -> bool:
    """Whether z is written in radicals of integers, whose `normal_form` is cheap."""
    return all(map(is_radical, Field([], [z]).generators))


def _is_inside(z: Expr) -> bool:
    return _is_algebraic(z) and bool(z.is_real and abs(z) < 1)


def _solved(n: int, calls: Sequence[Expr]) -> dict[Expr, Expr]:
    """The calls that the equations give in terms of earlier ones."""
    given = {call.args[1]: call for call in reversed(calls)}
    points = {abs(z) for z in given} | {normal_form(z / (z - 1)) for z in given if z < 0}
    points |= {normal_form(1 - x) for x in points}
    equations = [equation for x in ordered(points) for equation in _equations(n, x)]
    others = dict.fromkeys(z for terms, _ in equations for z, _ in terms if z not in given)
    columns = [*others, *given]
    rows = [[Add(*(c for x, c in terms if x == z)) for z in columns] for terms, _ in equations]
    echelon, pivots = Matrix(rows).row_join(-Matrix.eye(len(rows))).rref()
    values = [*others, *given.values(), *(total for _, total in equations)]
    return {
        values[j]: -Add(*(c * value for c, value in zip(echelon[i, j + 1 :], values[j + 1 :])))
        for i, j in enumerate(pivots)
        if len(others) <= j < len(columns)
    }


def _equations(n: int, x: Expr) -> Iterator[Equation]:
    """The duplication formula and the equations of Euler and Landen, for 0 < x < 1."""
    one, rest, quotient = S.One, normal_form(1 - x), normal_form(x / (x - 1))
    yield [(x, one), (-x, one), (normal_form(x**2), -(S(2) ** (1 - n)))], S.Zero
    if quotient == -1:
        yield [(quotient, one)], (S(2) ** (1 - n) - 1) * zeta(n)
    elif quotient < -1:
        yield _inverted(n, quotient)
    if n == 2:
        yield [(x, one), (rest, one)], zeta(2) - log(x) * log(rest)
        yield [(x, one), (quotient, one)], -(log(rest) ** 2) / 2
    else:
        total = zeta(3) + zeta(2) * log(rest) - log(x) * log(rest) ** 2 / 2 + log(rest) ** 3 / 6
        yield [(x, one), (rest, one), (quotient, one)], total


def _inverted(n: int, z: Expr) -> Equation:
    """The inversion formula, for z < 0."""
    size = log(-z)
    total = -(pi**2 + 3 * size**2) / 6 if n == 2 else -size * (pi**2 + size**2) / 6
    return [(normal_form(1 / z), S((-1) ** n)), (z, S.One)], total
