"""A null vector of low degree in a few variables, interpolated from its values on lines through one point.

Elimination must build the maximal minors, even where they are nearly all common factor. On a line that factor
is cheap to remove, and the vectors on all lines share one scale through their values at the common point.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from itertools import product

from ..budget import checkpoint
from . import leading, modular, polynomials
from .backend import DensePoly, Int, Poly
from .null_vector import likely_degree, null_vector

Matrix = Sequence[Sequence[Poly]]
# Steps from the first direction, in each variable but the first.
Node = tuple[int, ...]


def surviving_share(rows: Matrix, variables: Sequence[int]) -> float:
    """An estimate of the null vector's degree over that of the minors, from a line along the first axis."""
    first, *others = variables
    point = modular.sample_point(rows[0][0].context().nvars())
    fixed: dict[str | int, int] = {variable: point[variable] for variable in others}
    line = [[polynomials.dense(entry.subs(fixed), first) for entry in row] for row in rows]
    degree = likely_degree(line)
    return 1.0 if degree is None else (1 + degree) / (1 + sum(max(e.degree() for e in row) for row in line))


def null_vector_by_lines(rows: Matrix, variables: Sequence[int]) -> list[Poly] | None:
    """For m x (m + 1) of full rank, the vector without a common factor. None if a line was unlucky."""
    ctx, (t, *others) = rows[0][0].context(), variables
    centre = {variable: _small(variable) for variable in variables}
    images = list(ctx.gens())
    for variable in variables:
        images[variable] += centre[variable]
    # Now t runs along a line, and the other variables give its direction.
    pencil = [[_regraded(entry.compose(*images), t, others, 1) for entry in row] for row in rows]
    first = [_small(ctx.nvars() + variable) for variable in others]

    def on_line(node: Node) -> list[DensePoly]:
        direction: dict[str | int, int] = {v: start + step for v, start, step in zip(others, first, node)}
        return _primitive_on_line([[polynomials.dense(e.subs(direction), t) for e in row] for row in pencil])

    degree = max((entry.degree() for entry in on_line((0,) * len(others))), default=0)
    nodes = [node for node in product(range(degree + 1), repeat=len(others)) if sum(node) <= degree]
    vectors = {node: on_line(node) for node in nodes}
    if not all(vector and vector[-1][0] for vector in vectors.values()):
        return None
    scale = Int(math.lcm(*(int(vector[-1][0]) for vector in vectors.values())))
    values = {node: [e * (scale // vector[-1][0]) for e in vector] for node, vector in vectors.items()}
    steps = [ctx.gen(variable) - start for variable, start in zip(others, first)]
    for variable in variables:
        images[variable] -= 2 * centre[variable]
    vector = _interpolated(values, degree, steps, t)
    if any(2 * monomial[t] < sum(monomial) for entry in vector for monomial in entry.monoms()):
        return None
    vector = polynomials.primitive([_regraded(entry, t, others, -1).compose(*images) for entry in vector])
    return None if any(leading.combination(vector, row) for row in rows) else vector


def _small(index: int) -> int:
    """A coordinate that keeps coefficients short, and yet is seldom a root."""
    return 100 + modular.sample_point(index + 1)[index] % 900


def _regraded(poly: Poly, t: int, others: Sequence[int], power: int) -> Poly:
    """With each of the other variables multiplied by ``t**power``."""
    terms = {(*m[:t], m[t] + power * sum(m[v] for v in others), *m[t + 1 :]): c for m, c in poly.terms()}
    return poly.context().from_dict(terms)


def _primitive_on_line(rows: Sequence[Sequence[DensePoly]]) -> list[DensePoly]:
    """Empty where the rank drops."""
    if likely_degree(rows) is None:
        return []
    vector = null_vector(rows)
    common = reduce(DensePoly.gcd, vector)
    return [entry // common for entry in vector]


def _interpolated(
    values: dict[Node, list[DensePoly]], degree: int, steps: Sequence[Poly], t: int
) -> list[Poly]:
    """``degree!`` times the polynomials with these values, by Newton's forward differences."""
    ctx = steps[0].context()
    for axis, level in product(range(len(steps)), range(1, degree + 1)):
        for node in sorted((node for node in values if node[axis] >= level), reverse=True):
            before = values[(*node[:axis], node[axis] - 1, *node[axis + 1 :])]
            values[node] = [a - b for a, b in zip(values[node], before)]
    result = [ctx.constant(0)] * len(values[(0,) * len(steps)])
    for node, differences in values.items():
        checkpoint()
        basis = polynomials.product(ctx, (step - i for step, count in zip(steps, node) for i in range(count)))
        basis *= math.factorial(degree) // math.prod(map(math.factorial, node))
        result = [total + basis * leading.sparse(ctx, d, t) for total, d in zip(result, differences)]
    return result
