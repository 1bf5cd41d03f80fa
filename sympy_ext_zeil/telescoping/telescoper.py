"""What the search returns, still in FLINT's polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..algebra.backend import Poly
from ..algebra.factored import Factored
from .certificate import certificate, certificate_size
from .solvability import Solution


class Step(NamedTuple):
    """What happened at one order J of the search."""

    order: int
    """J."""
    equations: int
    """The number of equations in the J-th system, as it stood when this step took it up."""
    unknowns: int
    """Its unknowns: the coefficients of the polynomial y, and A_0, ..., A_J."""
    height: int
    """The height of the simplificator: by how much it lowers the degree of the right side."""
    increment: int
    """The J-increment: how many of the highest equations were free of A_0, ..., A_{J-1} from the start."""
    carried: bool
    """Whether the step started from what the one before it left."""
    outcome: str
    """``"solved"``, or what showed that the system has no solution."""


class Telescoper:
    """``sum(A_i * F(n+i, k)) == G(n, k+1) - G(n, k)`` for ``G = R * F``, with A_i in ``coefficients``.

    ``source`` is the certificate R, or the solution that gives it on demand.
    """

    def __init__(
        self, coefficients: Sequence[Poly], steps: Sequence[Step], source: Solution | tuple[Factored, Poly]
    ) -> None:
        self.coefficients = tuple(coefficients)
        self.order = len(coefficients) - 1
        self.steps = tuple(steps)
        self._source = source

    @classmethod
    def of(cls, solution: Solution, steps: Sequence[Step]) -> Telescoper:
        multiples = solution.multiples[-solution.ansatz.order - 1 :]
        return cls([multiple.numerator for multiple in multiples], steps, solution)

    def certificate(self) -> tuple[Factored, Poly]:
        """R in lowest terms: its known factors, times one polynomial that is not factored and may be 0."""
        source = self._source
        if isinstance(source, Solution):
            self._source = source = certificate(source)
        return source

    def certificate_size(self) -> int:
        """Roughly how many terms the certificate's polynomial has, found without expanding it."""
        source = self._source
        return certificate_size(source) if isinstance(source, Solution) else len(source[1])
