"""One term in ball arithmetic: of a recurrence of positive order without parameters, and no initial one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import mul

from ...algebra import balls, polynomials
from ...algebra.backend import Poly
from ...algebra.balls import Ball
from ...budget import checkpoint
from ..definition import Definition
from .splitting import Splitting
from .values import by_differences


def by_splitting(sequence: Definition, index: int, bits: int) -> Ball:
    """For a homogeneous recurrence. A balanced product widens the balls far less than single steps do."""
    seeds = {i: (balls.enclose(value, bits), 1) for i, value in sequence.seeds(index).items()}
    splitting = Splitting(Ball(1), lambda matrix: matrix)
    numerator, denominator = splitting.term(sequence, _coefficients(sequence, bits), seeds, index)
    return Ball(numerator / denominator)


def by_steps(sequence: Definition, index: int, bits: int) -> Ball:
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


def _coefficients(sequence: Definition, bits: int) -> Iterator[Sequence[Ball]]:
    at = [Ball(0), *(balls.enclose(constant, bits) for constant in sequence.ring.generators[1:])]

    def stepped(poly: Poly) -> Iterator[Ball]:
        degree = polynomials.degree(poly, 0)
        return by_differences(
            lambda n: balls.evaluate(polynomials.at(poly, 0, n), at), degree, sequence.start
        )

    return zip(*map(stepped, sequence.polynomials))
