"""The constants of a general solution that give it the values asked for, at integer or symbolic indices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from sympy import Expr, Matrix, S, Symbol

from ...formulas.rules import NoClosedForm
from ...formulas.simplifying.simplify import shortest, simplified
from ...terms.constants import is_defined, normal_form, value_at
from ...terms.zeros import is_zero

#: A formula in n for each unknown.
Formulas = Mapping[Expr, Expr]


class NoSolution(NoClosedForm):
    """No sequence satisfies the equations and has the given values."""


def put_in(expr: Expr, formulas: Formulas) -> Expr:
    """The expression with each term of an unknown replaced by its formula's value there."""
    calls = ((call, unknown) for unknown in formulas for call in expr.atoms(unknown.func))
    return expr.xreplace({call: value_at(formulas[f], {f.args[0]: call.args[0]}) for call, f in calls})


def fitted(formulas: Formulas, constants: Sequence[Symbol], demands: Sequence[Expr]) -> dict[Expr, Expr]:
    """The formulas, linear in the constants, with those fixed that make the demands vanish."""
    if not demands:
        return dict(formulas)
    conditions = [put_in(demand, formulas) for demand in demands]
    if not all(map(is_defined, conditions)):
        raise NoClosedForm("the general solution is undefined at the index of a given value")
    origin = dict.fromkeys(constants, S.Zero)
    rows = Matrix([[*(gap.diff(c) for c in constants), gap.xreplace(origin)] for gap in conditions])
    echelon, pivots = rows.applyfunc(normal_form).rref(iszerofunc=is_zero, simplify=False)
    if len(constants) in pivots:
        raise NoSolution("no solution has all the given values")
    unknowns = Matrix([*constants, S.One])
    chosen = {
        constants[j]: constants[j] - echelon.row(i).applyfunc(normal_form).dot(unknowns)
        for i, j in enumerate(pivots)
    }
    return {f: _tidied(formula.xreplace(chosen)) for f, formula in formulas.items()}


def _tidied(formula: Expr) -> Expr:
    return shortest([formula, simplified(formula)])
