"""Null spaces of matrices of polynomials."""

from __future__ import annotations

from collections.abc import Sequence

from ..budget import checkpoint
from . import leading, modular, polynomials
from .backend import Context, Poly
from .null_lines import null_vector_by_lines, surviving_share
from .null_vector import null_vector

# Up to this many terms in all, elimination is over before an image would have been taken.
_SMALL = 100
_INTERPOLATED_ROWS = 4
# Crossovers measured on convolutions of Rothe's kind against powers of binomials with a parameter.
_LARGE = 3000
_MOST_SURVIVING = 0.26


def nullspace(ctx: Context, rows: Sequence[Sequence[Poly]], width: int) -> list[list[Poly]]:
    """A basis of the vectors v with ``rows * v == 0``, each without a common factor.

    There is one vector for each column that depends on the columns before it, in the order of those
    columns. The vector's last nonzero entry is in its column, and it is zero in the other such columns.
    """
    rows = [row for row in rows if any(row)]
    if sum(len(entry) for row in rows for entry in row) <= _SMALL:
        return _by_elimination(ctx, rows, width)
    rows.sort(key=lambda row: sum(int(entry.total_degree()) for entry in row))
    chosen = modular.independent_rows(rows)
    if len(chosen) == width:
        return []
    if len(chosen) < width - 1 or not chosen:
        return _by_elimination(ctx, rows, width)
    # The chosen rows leave room for one vector. It fails the others only if the image was unlucky.
    vector = _only_null_vector(ctx, [polynomials.primitive(rows[i]) for i in chosen])
    others = (row for i, row in enumerate(rows) if i not in chosen)
    return [] if any(leading.combination(vector, row) for row in others) else [vector]


def _only_null_vector(ctx: Context, rows: Sequence[Sequence[Poly]]) -> list[Poly]:
    """For independent rows, one fewer than the columns. The algorithm is chosen here.

    Elimination over polynomials swells with every step. In one variable, interpolation avoids that, and wins
    from a few rows on. In several it needs a number of points exponential in the number of variables, and
    wins only on a large matrix whose minors are mostly common factor.
    """
    variables = sorted({v for row in rows for entry in row for v in polynomials.variables_of(entry)})
    if len(variables) == 1 and len(rows) >= _INTERPOLATED_ROWS:
        (variable,) = variables
        dense = null_vector([[polynomials.dense(entry, variable) for entry in row] for row in rows])
        return polynomials.primitive([leading.sparse(ctx, entry, variable) for entry in dense])
    is_large = sum(len(entry) for row in rows for entry in row) >= _LARGE and len(rows) >= _INTERPOLATED_ROWS
    is_promising = (
        is_large and len(variables) in (2, 3) and surviving_share(rows, variables) <= _MOST_SURVIVING
    )
    if is_promising and (found := null_vector_by_lines(rows, variables)):
        return found
    order = sorted(range(len(rows) + 1), key=lambda column: sum(len(row[column]) for row in rows))
    (vector,) = _by_elimination(ctx, [[row[column] for column in order] for row in rows], len(order))
    return _signed([vector[order.index(column)] for column in range(len(order))])


def _by_elimination(ctx: Context, rows: Sequence[Sequence[Poly]], width: int) -> list[list[Poly]]:
    """Elimination without fractions, each row kept free of common factors."""
    pending = [list(row) for row in rows]
    pivots: dict[int, list[Poly]] = {}
    basis = []
    for column in range(width):
        candidates = [row for row in pending if row[column]]
        if not candidates:
            basis.append(_back_substitute(ctx, pivots, column, width))
            continue
        pivots[column] = pivot = min(candidates, key=lambda row: len(row[column]))
        pending = [new for row in pending if row is not pivot and any(new := _eliminate(row, pivot, column))]
    return basis


def _back_substitute(ctx: Context, pivots: dict[int, list[Poly]], free: int, width: int) -> list[Poly]:
    """The null vector that ends in a free column. Scaled only as far as needed, it stays primitive."""
    vector = [ctx.constant(int(column == free)) for column in range(width)]
    for column, row in reversed(pivots.items()):
        rest = leading.combination(vector[column + 1 : free + 1], row[column + 1 : free + 1])
        common = rest.gcd(row[column])
        scale = row[column] / common
        vector = [scale * entry for entry in vector]
        vector[column] = -rest / common
    return _signed(vector)


def _signed(vector: list[Poly]) -> list[Poly]:
    is_positive = next(entry for entry in reversed(vector) if entry).leading_coefficient() > 0
    return vector if is_positive else [-entry for entry in vector]


def _eliminate(row: list[Poly], pivot: list[Poly], column: int) -> list[Poly]:
    if not row[column]:
        return row
    checkpoint()
    common = row[column].gcd(pivot[column])
    keep, remove = pivot[column] / common, row[column] / common
    result = [keep * mine - remove * theirs for mine, theirs in zip(row, pivot)]
    return polynomials.primitive(result) if any(result) else result
