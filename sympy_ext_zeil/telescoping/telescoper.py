"""What the search returns, still in FLINT's polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from ..algebra.backend import Poly
from ..algebra.factored import Factored
from .certificate import certificate, certificate_size
from .solvability import SolvedSystem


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
    algorithm: str = "linear systems"
    """``"linear systems"`` for the paper's solver, ``"reduction"``, or ``"partial fractions"``."""
    shear: int = 0
    """The integer t if the algorithm ran on ``F(n, k + t*n)``, which has the same telescoper."""


class Source(Protocol):
    """What an algorithm leaves, from which the certificate can be put together."""

    def certificate(self, coefficients: Sequence[Poly]) -> tuple[Factored, Poly]: ...

    def certificate_size(self, coefficients: Sequence[Poly]) -> int: ...


class _Systems:
    def __init__(self, solution: SolvedSystem) -> None:
        self.solution = solution

    def certificate(self, coefficients: Sequence[Poly]) -> tuple[Factored, Poly]:
        return certificate(self.solution)

    def certificate_size(self, coefficients: Sequence[Poly]) -> int:
        return certificate_size(self.solution)


def failed_check() -> ArithmeticError:
    return ArithmeticError("a telescoper failed its check; please report this term as a bug")


class Telescoper:
    """``sum(A_i * F(n+i, k)) == G(n, k+1) - G(n, k)`` for ``G = R * F``, with A_i in ``coefficients``.

    ``source`` is the certificate R, or what gives it on demand.
    """

    def __init__(
        self, coefficients: Sequence[Poly], steps: Sequence[Step], source: Source | tuple[Factored, Poly]
    ) -> None:
        self.coefficients = tuple(coefficients)
        self.order = len(coefficients) - 1
        self.steps = tuple(steps)
        self._source = source

    @classmethod
    def of(cls, solution: SolvedSystem, steps: Sequence[Step]) -> Telescoper:
        multiples = solution.multiples[-solution.ansatz.order - 1 :]
        return cls([multiple.numerator for multiple in multiples], steps, _Systems(solution))

    def certificate(self) -> tuple[Factored, Poly]:
        """R in lowest terms: its known factors, times one polynomial that is not factored and may be 0."""
        source = self._source
        if not isinstance(source, tuple):
            self._source = source = source.certificate(self.coefficients)
        return source

    def certificate_size(self) -> int:
        """Roughly how many terms the certificate's polynomial has, found without expanding it."""
        source = self._source
        return len(source[1]) if isinstance(source, tuple) else source.certificate_size(self.coefficients)
