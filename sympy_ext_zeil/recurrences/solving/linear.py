"""Linear algebra over the constants, which are whatever is free of the variable t and of the root z."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

from ...algebra import polynomials
from ...algebra.backend import Context, Int, IntegerMatrix, Poly
from ...algebra.fraction import Frac, cleared
from ...algebra.nullspace import nullspace
from ...terms.specials import ROOT


def dependencies(ctx: Context, columns: Sequence[Mapping[Hashable, Frac]], t: int) -> list[list[Poly]]:
    """A basis of the constant weights with which some sparse vectors of rational functions cancel."""
    zero = Frac.constant(ctx, 0)
    keys = dict.fromkeys(key for column in columns for key in column)
    rows = [cleared([column.get(key, zero) for column in columns]) for key in keys]
    return constant_nullspace(ctx, rows, len(columns), t)


def constant_nullspace(ctx: Context, rows: Sequence[Sequence[Poly]], width: int, t: int) -> list[list[Poly]]:
    """The constant vectors that all the rows annul, in the echelon form of `nullspace`."""
    if all({*polynomials.variables_of(entry)} <= {t, ROOT} for row in rows for entry in row):
        return _over_integers(ctx, rows, width)
    return nullspace(ctx, [equation for row in rows for equation in _equations(row, t)], width)


def _over_integers(ctx: Context, rows: Sequence[Sequence[Poly]], width: int) -> list[list[Poly]]:
    equations: dict[Hashable, list[Int | int]] = {}
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            for monomial, coefficient in entry.terms():
                if (i, monomial) not in equations:
                    equations[i, monomial] = [0] * width
                equations[i, monomial][j] = coefficient
    echelon, scale, rank = IntegerMatrix([*equations.values(), [0] * width]).rref()
    pivots = {next(j for j, entry in enumerate(row) if entry): row for row in echelon.tolist()[:rank]}
    vectors = (
        [-pivots[j][free] if j in pivots else scale * int(j == free) for j in range(width)]
        for free in range(width)
        if free not in pivots
    )
    return [polynomials.primitive([ctx.constant(entry) for entry in vector]) for vector in vectors]


def _equations(row: Sequence[Poly], t: int) -> list[list[Poly]]:
    """One equation for each monomial in t and z, the highest first."""
    found: dict[tuple[int, int], list[dict[tuple[int, ...], Int]]] = {}
    for i, entry in enumerate(row):
        for monomial, coefficient in entry.terms():
            key = (monomial[t], monomial[ROOT])
            if key not in found:
                found[key] = [{} for _ in row]
            found[key][i][tuple(0 if v in (t, ROOT) else e for v, e in enumerate(monomial))] = coefficient
    return [
        [row[0].context().from_dict(entry) for entry in found[key]] for key in sorted(found, reverse=True)
    ]
