"""Null spaces of matrices of polynomials."""

from __future__ import annotations

from collections.abc import Sequence

from ..budget import checkpoint
from . import polynomials
from .backend import Context, Poly


def nullspace(ctx: Context, rows: Sequence[Sequence[Poly]], width: int) -> list[list[Poly]]:
    """A basis of the vectors v with ``rows * v == 0``, each without a common factor.

    There is one vector for each column that depends on the columns before it, in the order of those
    columns. The vector's last nonzero entry is in its column, and it is zero in the other such columns.
    """
    pending = [list(row) for row in rows if any(row)]
    pivots: dict[int, list[Poly]] = {}
    for column in range(width):
        candidates = [row for row in pending if row[column]]
        if not candidates:
            continue
        pivot = min(candidates, key=lambda row: len(row[column]))
        pending = [new for row in pending if row is not pivot and any(new := _eliminate(row, pivot, column))]
        pivots = {c: _eliminate(row, pivot, column) for c, row in pivots.items()} | {column: pivot}
    basis = []
    for free in (column for column in range(width) if column not in pivots):
        vector = [ctx.constant(0)] * width
        vector[free] = polynomials.lcm([ctx.constant(1), *(row[c] for c, row in pivots.items() if row[free])])
        for column, row in pivots.items():
            if row[free]:
                vector[column] = -row[free] * (vector[free] / row[column])
        basis.append(polynomials.primitive(vector))
    return basis


def _eliminate(row: list[Poly], pivot: list[Poly], column: int) -> list[Poly]:
    if not row[column]:
        return row
    checkpoint()
    common = row[column].gcd(pivot[column])
    keep, remove = pivot[column] / common, row[column] / common
    result = [keep * mine - remove * theirs for mine, theirs in zip(row, pivot)]
    return polynomials.primitive(result) if any(result) else result
