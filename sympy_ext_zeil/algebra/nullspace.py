"""Null spaces of matrices of polynomials."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from operator import mul

from ..runtime.budget import checkpoint
from . import leading, modular, polynomials
from .backend import Context, Int, IntegerMatrix, Poly

# Up to this many terms in all, elimination is over before an image would have been taken.
_SMALL = 100
# Crossovers measured on the systems of telescoping, with and without parameters.
_LEAST_ROWS = 4
_LONG_ENTRY = 8
_LARGE_IN_ONE = 600
_LARGE_IN_SEVERAL = 2500
_MOST_SURVIVING = 0.4
_MOST_FREE_COLUMNS = 4


def nullspace(
    ctx: Context, rows: Sequence[Sequence[Poly]], width: int, *, proved: bool = True
) -> list[list[Poly]]:
    """A basis of the vectors v with ``rows * v == 0``, each without a common factor.

    There is one vector for each column that depends on the columns before it, in the order of those
    columns. The vector's last nonzero entry is in its column, and it is zero in the other such columns.

    A caller who multiplies the vectors out anyway may pass ``proved=False``. A large vector is then only
    tested at a random point. That a column has no vector is always proved.
    """
    rows = [row for row in rows if any(row)]
    if sum(len(entry) for row in rows for entry in row) <= _SMALL:
        return _by_elimination(ctx, rows, width)
    rows.sort(key=lambda row: sum(int(entry.total_degree()) for entry in row))
    at = modular.Specialization.of([*rows[0], *rows[-1]])
    chosen, pivots = at.independent_lines(rows)
    free = [column for column in range(width) if column not in pivots]
    if len(free) > _MOST_FREE_COLUMNS:
        return _by_elimination(ctx, rows, width)
    basis = []
    for column in free:
        columns = [*(pivot for pivot in pivots if pivot < column), column]
        narrow = [[row[c] for c in columns] for row in rows]
        own = chosen if len(columns) > len(chosen) else at.independent_lines(narrow)[0]
        square = [polynomials.primitive(narrow[i]) for i in own]
        vector = next(v for v in _candidates(ctx, square) if _annihilates(v, square, proved))
        if not _annihilates(vector, [row for i, row in enumerate(narrow) if i not in own], proved):
            return _by_elimination(ctx, rows, width)  # the image was unlucky
        entries = dict(zip(columns, _signed(vector)))
        basis.append([entries.get(c, ctx.constant(0)) for c in range(width)])
    return basis


def relations(
    ctx: Context, rows: Sequence[Sequence[Poly]], width: int, variables: Sequence[int]
) -> list[list[Poly]]:
    """As `nullspace`, but the vectors are free of the given variables: the coefficients are compared."""
    if all({*polynomials.variables_of(entry)} <= {*variables} for row in rows for entry in row):
        return _over_integers(ctx, rows, width)
    for variable in variables:
        rows = [part for row in rows for part in polynomials.coefficient_rows(row, variable)[::-1]]
    return nullspace(ctx, rows, width)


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


def _annihilates(vector: Sequence[Poly], rows: Sequence[Sequence[Poly]], exactly: bool) -> bool:
    if exactly or not rows or sum(map(len, vector)) <= _SMALL:
        return not any(leading.combination(vector, row) for row in rows)
    point = modular.random_point(modular.generator(vector), vector[0].context().nvars(), 40)
    values = modular.values(vector, point)
    return not any(sum(map(mul, values, modular.values(row, point))) for row in rows)


def _candidates(ctx: Context, rows: Sequence[Sequence[Poly]]) -> Iterable[list[Poly]]:
    """Guesses at the null vector, if all columns but the last are a basis. The algorithm is chosen here.

    Elimination makes the most of zeros, but swells with every step of a full matrix. In one variable,
    interpolating the maximal minors avoids that. In several, the minors are often far larger than the vector,
    which is then found from images, at a price for each of its terms that only a large matrix repays.
    """
    variables = sorted({v for row in rows for entry in row for v in polynomials.variables_of(entry)})
    lengths = [len(entry) for row in rows for entry in row]
    is_full = 2 * lengths.count(0) < len(lengths) or sum(lengths) >= _LONG_ENTRY * len(lengths)
    if is_full and len(rows) >= _LEAST_ROWS:
        if len(variables) == 1 and sum(lengths) >= _LARGE_IN_ONE:
            from .null_vector import candidates_by_minors  # small terms do without it

            return candidates_by_minors(rows, variables[0])
        if len(variables) > 1 and sum(lengths) >= _LARGE_IN_SEVERAL:
            variables.sort(key=lambda v: -sum(polynomials.degree(entry, v) for row in rows for entry in row))
            if len(variables) > 2 or _surviving_share(rows, variables) <= _MOST_SURVIVING:
                from .null_lifting import candidates_by_images  # few terms need it

                return candidates_by_images(rows, variables)
    order = sorted(range(len(rows) + 1), key=lambda column: sum(len(row[column]) for row in rows))
    (vector,) = _by_elimination(ctx, [[row[column] for column in order] for row in rows], len(order))
    return [[vector[order.index(column)] for column in range(len(order))]]


def _surviving_share(rows: Sequence[Sequence[Poly]], variables: Sequence[int]) -> float:
    """The null vector's degree in the first variable over that of the minors, roughly."""
    from .null_vector import degrees_on_a_line

    x, *others = variables
    at = modular.Specialization.of(rows[0])
    degrees = degrees_on_a_line(rows, x, {v: at.point[v] for v in others}, at.prime)
    bound = sum(max(polynomials.degree(entry, x) for entry in column) for column in zip(*rows))
    return max(degrees, default=0) / (1 + bound)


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
