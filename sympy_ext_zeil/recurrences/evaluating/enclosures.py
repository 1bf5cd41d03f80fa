"""Far terms of a recurrence in ball arithmetic.

The order must be positive, there must be no parameters, and the term asked for must be no initial value.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import mul
from typing import Any

from ...algebra import polynomials
from ...algebra.backend import Poly
from ...chains.stepping import by_differences
from ...numerics import balls
from ...numerics.balls import Ball
from ...runtime.budget import checkpoint
from ..definition import Definition
from .splitting import Matrix, Splitting
from .values import Arithmetic


def by_splitting(sequence: Definition, index: int, bits: int) -> Ball:
    """A term of a homogeneous recurrence, by binary splitting, which widens balls far less than steps do."""
    return windows(sequence, [index], bits)[0][-1]


def windows(sequence: Definition, ends: Sequence[int], bits: int) -> list[list[Ball]]:
    """For each of some rising indices, as many terms as the order, up to that index.

    No initial value may lie between the indices.
    """
    seeds = {i: (balls.enclose(value, bits), 1) for i, value in sequence.seeds(ends[0]).items()}
    if len(sequence.ring.generators) == 1:
        splitting, coefficients = (
            Splitting(1, _in_balls),
            Arithmetic(sequence, []).coefficients(sequence.start),
        )
    else:
        splitting, coefficients = Splitting(Ball(1), _in_balls), _coefficients(sequence, bits)
    columns = [splitting.window(sequence, coefficients, seeds, ends[0])]
    for before, after in pairwise(ends):
        columns.append(splitting.advance(columns[-1], coefficients, after - before))
    return [[Ball(entry) / denominator for (entry,) in rows] for rows, denominator in columns]


def _in_balls(matrix: Matrix) -> Matrix:
    return [[Ball(entry) for entry in row] for row in matrix[0]], Ball(matrix[1])


def shifted(sequence: Definition, origin: int, bits: int) -> list[list[Ball]]:
    """The coefficients of the equation at n = origin + x, each as a polynomial in x."""
    at = _constants(sequence, bits)
    moved = (polynomials.coefficients(polynomials.shift(poly, 0, origin), 0) for poly in sequence.polynomials)
    return [[balls.evaluate(c, at) for c in poly] for poly in moved]


def _constants(sequence: Definition, bits: int) -> list[Ball]:
    return [Ball(0), *(balls.enclose(constant, bits) for constant in sequence.ring.generators[1:])]


def by_steps(sequence: Definition, index: int, bits: int) -> Ball:
    """A term of a recurrence that may have a right-hand side, from one index to the next."""
    order, seeds = (
        sequence.order,
        {i: balls.enclose(value, bits) for i, value in sequence.seeds(index).items()},
    )
    window = [seeds[sequence.start + i] for i in range(order)]
    for n, (*lower, leading) in zip(range(sequence.start, index - order + 1), _coefficients(sequence, bits)):
        checkpoint()
        if n + order in seeds:
            term = seeds[n + order]
        else:
            term = (balls.enclose(sequence.rhs_at(n), bits) - sum(map(mul, lower, window))) / leading
        window = [*window[1:], term]
    return window[-1]


def _coefficients(sequence: Definition, bits: int) -> Iterator[tuple[Any, ...]]:
    at = _constants(sequence, bits)

    def stepped(poly: Poly) -> Iterator[Ball]:
        degree = polynomials.degree(poly, 0)
        return by_differences(
            lambda n: balls.evaluate(polynomials.at(poly, 0, n), at), degree, sequence.start
        )

    return zip(*map(stepped, sequence.polynomials))
