"""The general solution of a recurrence, with constants that are named as ``rsolve`` names them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from sympy import Add, Expr, Matrix, Piecewise, Symbol, count_ops, default_sort_key

from ...terms.constants import normal_form
from ..definition import Definition
from .solution import solution


def with_plain_constants(data: Definition, constants: Sequence[Symbol]) -> Definition:
    """The general solution with new constants, so that each multiplies one solution of a basis.

    The initial values of ``data`` are the old constants. The formula then reads ``C0 + C1*2**n`` rather than
    ``2*C0 - C1 + (C1 - C0)*2**n``.
    """
    formula = solution(data)
    if formula is None or formula.has(Piecewise):
        return data
    weights: dict[Expr, Expr] = {}
    for term in Add.make_args(formula.expand(power_base=False)):
        weight, sequence = term.as_independent(data.n, as_Add=False)
        if sequence.has(*constants):
            return data
        weights[sequence] = weights.get(sequence, 0) + weight
    sequences = sorted(weights, key=lambda sequence: (count_ops(sequence), default_sort_key(sequence)))
    forms = Matrix([weights[sequence] for sequence in sequences])
    chosen = forms.extract(list(forms.jacobian(constants).T.rref(simplify=True)[1]), [0])
    if len(chosen) < len(constants):
        return data
    offsets = chosen.xreplace(dict.fromkeys(constants, 0))
    old = dict(zip(constants, chosen.jacobian(constants).LUsolve(Matrix(constants) - offsets)))
    return replace(
        data, initial_values={i: normal_form(x.xreplace(old)) for i, x in data.initial_values.items()}
    )
