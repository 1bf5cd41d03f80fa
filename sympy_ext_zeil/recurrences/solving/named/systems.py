"""Solutions that are rational combinations of products of named sequences.

The weights obey a first-order system. One combination of them obeys a single recurrence, whose rational
solutions give the rest: the method of the cyclic vector.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import tee

from ....algebra.backend import Poly
from ....algebra.factored import Factored
from ....algebra.fraction import Frac, cleared
from ....algebra.nullspace import nullspace
from ....algebra.ore import first_dependence
from ....runtime.errors import UndecidedError
from ....terms.similarity import rational_quotient, similarity_class
from ....terms.specials import Named
from ....terms.term import Term
from ...operators import shifted_rows
from ..family import Family
from ..rational import rational_solutions
from .factors import Combination, in_basis, slot

Matrix = list[list[Frac]]


def grouped(terms: Sequence[Term]) -> Iterator[tuple[Term, Combination]]:
    """Terms with named factors, as kernels times combinations that the shift maps to their like."""
    groups: dict[Hashable, tuple[Term, Combination]] = {}
    for term in terms:
        bare, product = replace(term, specials=()), tuple(s for s in term.specials if isinstance(s, Named))
        key = similarity_class(bare), frozenset(Counter(map(slot, product)).items())
        first, combination = groups.setdefault(key, (bare, {}))
        combination[product] = Frac.of(rational_quotient(bare, first))
    return ((first.kernel(), combination) for first, combination in groups.values())


def particular(family: Family, right: Combination, lowest: int) -> list[Term] | None:
    """A solution of ``operator(y) == right``, with no negative index from t = ``lowest`` on."""
    bases: dict[Named, int] = {}
    for factor in (factor for product in right for factor in product):
        slope, offset = int(factor.argument.slopes[family.t]), int(factor.argument.constant)
        if slope * lowest + offset < 0:
            raise UndecidedError("a named sequence has a negative index")
        base = max(offset - slope * (len(family.operator) - 1), -slope * lowest)
        bases[slot(factor)] = min(base, bases.get(slot(factor), base))
    for terms, c in combinations(family, next(iter(right)), bases, right):
        if c:
            return [term.scaled(Factored.of(c) ** -1) for term in terms]
    return None


def combinations(
    family: Family, product: Sequence[Named], bases: Mapping[Named, int], right: Combination
) -> Iterator[tuple[list[Term], Poly]]:
    """A basis of the (y, c) with ``operator(y) == c * right``, for y in the span of a product's shifts."""
    term, operator, t, _, _ = family
    one, zero = (Frac.constant(term.ctx, i) for i in (1, 0))
    basis, later = (
        list(in_basis(product, bases, one)),
        {s: c + int(s.argument.slopes[t]) for s, c in bases.items()},
    )
    backwards = [list(in_basis(element, later, one).values()) for element in basis]
    side = dict.fromkeys(basis, zero)
    for element, weight in right.items():
        for key, part in in_basis(element, bases, weight).items():
            side[key] += part
    matrix = _companion([Frac.of(a) for a in operator], backwards, [side[key] for key in basis])
    for weights, c in _rational_vectors(matrix, t):
        yield [replace(term, specials=key).scaled(w.factored()) for key, w in zip(basis, weights) if w], c


def _companion(operator: Sequence[Frac], backwards: Matrix, right: Sequence[Frac]) -> Matrix:
    """The matrix that takes the coordinates of y(t), ..., y(t + J - 1), and c, to those one step later."""
    *lower, leading = operator
    size, zero = len(backwards), leading - leading
    width, columns = size * len(lower), list(zip(*backwards))
    rows = [
        [zero] * (size * i) + [*column] + [zero] * (width - size * i - size + 1)
        for i in range(1, len(lower))
        for column in columns
    ]
    for column in columns:
        constant = sum((x * y for x, y in zip(column, right)), zero)
        rows.append([*(-a * x / leading for a in lower for x in column), constant / leading])
    return [*rows, [zero] * width + [leading / leading]]


def _rational_vectors(matrix: Matrix, t: int) -> Iterator[tuple[list[Frac], Poly]]:
    """A basis of the rational solutions of Y(t + 1) = matrix Y(t), each with its constant last entry."""
    ctx, size = matrix[0][0].ctx, len(matrix) - 1
    for spread in (0, 1, ctx.gen(t)):
        start = [Frac(ctx.constant(1) * spread**i * (i < size)) for i in range(size + 1)]
        searched, kept = tee(shifted_rows(start, matrix, t))
        operator = first_dependence(ctx, (row[:-1] for row in searched))
        if len(operator) > size:
            break
    else:
        raise UndecidedError("a system of recurrences could not be uncoupled")
    rows = [row for _, row in zip(operator, kept)]
    right = sum((Frac(a) * row[-1] for a, row in zip(operator, rows)), start[-1])
    factored = [(Factored.of if i in (0, size) else Factored.loosely)(a) for i, a in enumerate(operator)]
    side = Factored.of(right.denominator) ** -1, right.numerator
    for function, (c,) in rational_solutions(factored, t, [side]):
        y = Frac.of(function)
        equations = [
            cleared([*row[:-1], row[-1] * Frac(c) - y.shift(t, i)]) for i, row in enumerate(rows[:-1])
        ]
        ((*weights, scale),) = nullspace(ctx, equations, size + 1)
        yield [Frac(weight, scale) for weight in weights], c
