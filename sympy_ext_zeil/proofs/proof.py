"""The public class for the verdict on an identity between sequences."""

from __future__ import annotations

from collections.abc import Sequence

from ..formulas import printing
from ..formulas.printing import Displayed, Line
from ..stored import stamped
from .claims import Argument, Claim, Transcript


class Proof(Displayed):
    """The verdict of :func:`prove_identity`. It prints as an argument that a reader can check.

    A proof is true in a condition if its identity holds. Two proofs are equal if their claims are.

    >>> from sympy import Sum, binomial, symbols
    >>> from sympy_ext_zeil import prove_identity
    >>> n, k = symbols("n k", integer=True)
    >>> prove_identity(Sum(binomial(n, k), (k, 0, n)), 2**n, n)
    Proved: Sum(binomial(n, k), (k, 0, n)) = 2**n  for n >= 0
    Let S1(n) = Sum(binomial(n, k), (k, 0, n))
      F(n, k) = binomial(n, k)
      -2*F(n, k) + F(n + 1, k) = G(n, k + 1) - G(n, k)
      G(n, k) = k*F(n, k)/(k - n - 1)
    Summing over k from 0 to n - 1 leaves G(n, n) - G(n, 0), where
      G(n, n) = -n and G(n, 0) = 0
    The terms of the sums outside that range add n to the left side
    These cancel, so
      -2*S1(n) + S1(n + 1) = 0  for n >= 0
    The side R(n) = 2**n satisfies
      -2*R(n) + R(n + 1) = 0  for n >= 0
    So D(n) = S1(n) - R(n) satisfies
      -2*D(n) + D(n + 1) = 0  for n >= 0
    Where this leaves D(n) open, both sides have the values
      S1(0) = 1
    By induction, D(n) = 0 throughout
    """

    def __init__(self, claim: Claim, argument: Argument) -> None:
        self._claim, self._argument = claim, argument

    @property
    def holds(self) -> bool:
        """Whether the sides agree for every integer from ``start`` on."""
        return self.counterexample is None

    @property
    def counterexample(self) -> int | None:
        """The least :math:`n` at which the sides differ, or None."""
        return self._argument.counterexample

    def __bool__(self) -> bool:
        return self.holds

    def __eq__(self, other: object) -> bool:
        return self._claim == other._claim if type(other) is Proof else NotImplemented

    def __hash__(self) -> int:
        return hash(self._claim)

    def __reduce__(self) -> tuple[object, ...]:
        # FLINT's polynomials do not pickle, so a proof travels as its verdict and its lines.
        return stamped(Proof, self._claim, Transcript(self._argument))

    def _lines(self) -> Sequence[Line]:
        claim, verdict = self._claim, "Proved: " if self.holds else "False: "
        heading = [verdict, claim.lhs, " = ", claim.rhs, "  for ", printing.at_least(claim.n, claim.start)]
        return [heading, *self._argument._shown()]

    def _summary(self) -> str | None:
        claim = self._claim
        if printing.length([claim.lhs, claim.rhs]) <= printing.MAX_CHARACTERS:
            return None
        if self.holds:
            return f"Proved for {claim.n} >= {claim.start} (too large to print)"
        return f"False, first at {claim.n} = {self.counterexample} (too large to print)"
