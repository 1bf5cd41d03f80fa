"""The solver for one variable, which also knows orthogonal polynomials and Bessel functions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from ....algebra.actions import Shift
from ....formulas.rules import NoClosedForm
from ....terms.specials import Named, RootPower, ThreeTerms
from ....terms.term import Term
from ...operators import twisted
from ..family import Family
from ..solver import Solver
from . import systems
from .recognition import Recognition


@dataclass
class NamingSolver(Solver):
    """A solver that also tries named sequences, for right-hand sides and for operators of order 2."""

    #: The least t at which the formula will be read. SymPy refuses some polynomials of negative index.
    lowest: int = 0
    #: The Bessel functions in the initial values.
    hints: Sequence[ThreeTerms] = ()

    def particular(self, rhs: list[Term]) -> list[Term]:
        named = [term for term in rhs if term.specials and all(isinstance(s, Named) for s in term.specials)]
        result = super().particular([term for term in rhs if term not in named])
        for kernel, right in systems.grouped(named):
            operator = twisted(self._factored, Shift(self.t), kernel.kernel_ratio({self.t: 1}))
            found = systems.particular(Family(kernel, operator, self.t, self.cone), right, self.lowest)
            if found is None:
                raise NoClosedForm
            result += found
        return result

    def bases(self) -> Iterator[list[list[Term]]]:
        """Bases of solutions, a named one first: as powers of roots, gegenbauer(n, 2, x) is long."""
        bases = super().bases()
        first = list(islice(bases, 1))
        terms = (term for basis in first for solution in basis for term in solution)
        if len(self.operator) == 3 and self.operator[1] and all(map(_has_parametric_root, terms)):
            singular = [factor for factor, exponents in self._exponents.items() if len(exponents) > 1]
            recognition = Recognition(self._factored, self.t, self.cone, singular, self.hints)
            yield from ([solution] for solution in recognition.multiples(self.lowest))
            yield from ([solution] for solution in (() if first else recognition.combinations()))
        yield from chain(first, bases)


def _has_parametric_root(term: Term) -> bool:
    return any(isinstance(s, RootPower) and any(s.minimal.poly.degrees()[1:]) for s in term.specials)
