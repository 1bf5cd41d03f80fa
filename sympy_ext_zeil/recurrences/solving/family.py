"""The solutions that share one hypergeometric factor."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...algebra import polynomials
from ...algebra.cones import Cone
from ...algebra.factored import Factor, Factored
from ...algebra.fraction import Frac
from ...terms.similarity import collect
from ...terms.specials import ROOT, RootPower, Special, power_of_root
from ...terms.term import Term
from .products import require_parameters_only


class Family(NamedTuple):
    """The solutions ``r * term`` of a recurrence L, for rational functions r of the variable t.

    ``operator`` takes r to ``L(r * term) / term``. With ``minimal``, the term also has the factor z**t, for a
    root z of that polynomial.
    """

    term: Term
    operator: Sequence[Factored]
    t: int
    cone: Cone
    minimal: Factor | None = None

    def special(self, special: Special) -> Term:
        return Term(Factored(self.term.ctx), {}, {}, (special,))

    def times(self, function: Factored) -> list[Term]:
        """``term * function``, or for a root z the constant coefficient of ``z**t * term * function``."""
        if self.minimal is None:
            return [self.term.scaled(function)]
        require_parameters_only(self.minimal, self.cone)
        parts = []
        for power, numerator in enumerate(polynomials.coefficients(function.numerator().expand(), ROOT)):
            for j in range(self.minimal.degree(ROOT)):
                scale = (Frac(numerator) * power_of_root(self.minimal, power + j)[0]).factored()
                special = self.special(RootPower(self.cone.variable(self.t), self.minimal, j))
                parts.append((self.term * special).scaled(scale / function.denominator()))
        return collect(parts)
