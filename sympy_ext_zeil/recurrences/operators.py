"""Linear recurrence operators: lists of coefficients A_0, ..., A_J, acting by shifts of one variable."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ..algebra import nullspace, polynomials
from ..algebra.actions import Action, Shift
from ..algebra.backend import Poly
from ..algebra.factored import Factored
from ..algebra.fraction import Frac, cleared
from ..algebra.tower import AlgebraicTower
from ..runtime.budget import checkpoint


def twisted(operator: Sequence[Factored], action: Action, quotient: Factored) -> list[Factored]:
    """The operator that takes r to L(h r)/h, for a term h with the given shift quotient."""
    result, scale = [], Factored(quotient.ctx)
    for i, coefficient in enumerate(operator):
        result.append(coefficient * scale)
        scale *= action.stepped(quotient, i)
    return result


def shifted_rows(row: list[Frac], matrix: Sequence[Sequence[Frac]], t: int) -> Iterator[list[Frac]]:
    """The shifts of ``row * Y``, as rows, where Y(t + 1) = matrix Y(t)."""
    zero = Frac.constant(row[0].ctx, 0)
    while True:
        yield row
        checkpoint()
        moved = [entry.shift(t, 1) if entry else entry for entry in row]
        row = [sum((x * y for x, y in zip(moved, column) if x and y), zero) for column in zip(*matrix)]


class CommonOperator(NamedTuple):
    """Σ_l operator[l](t) S(t + l*step) = Σ_g Σ_j weights[g][j](t) rhs_g(t + j), for S = Σ_g S_g."""

    operator: list[Poly]
    weights: list[list[Frac]]


def common_operator(
    operators: Sequence[Sequence[Poly]], t: int | Action, step: int, relations: Sequence[Poly] = ()
) -> CommonOperator:
    """The least operator in steps of ``step`` for a sum of sequences S_g with ``operators[g] S_g = rhs_g``.

    The result holds wherever no leading coefficient vanishes at t or later. It is free of the parameters
    that are algebraic integers, each given by its minimal polynomial among the ``relations``.
    ``t`` is a shift or q-shift, or the number of the variable of an ordinary shift.
    """
    ctx = operators[0][0].context()
    if len(operators) == 1 and step == 1 and not relations:
        return CommonOperator(list(operators[0]), [[Frac.constant(ctx, 1)]])
    from ..algebra.ore import Operator  # few sums need it

    action = Shift(t) if isinstance(t, int) else t
    divisors = [Operator.of(action, operator) for operator in operators]
    width = sum(d.order for d in divisors) * math.prod(int(r.total_degree()) for r in relations) + 1
    tables = (islice(divisor.remainders(), 0, step * (width - 1) + 1, step) for divisor in divisors)
    rows = [cleared(row) for table in tables for row in zip(*table)]
    roots = {polynomials.variables_of(relation)[0]: relation for relation in relations}
    rows = list(map(AlgebraicTower(roots).proportional, rows))
    result = nullspace.relations(ctx, rows, width, list(roots))[0]
    while not result[-1]:
        result.pop()
    spread = Operator.of(action, (a * int(i == 0) for a in result for i in range(step)))
    return CommonOperator(result, [list(divmod(spread, divisor)[0].coefficients) for divisor in divisors])
