"""The solver for one variable, which also knows orthogonal polynomials and Bessel functions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ...terms.specials import Named
from ...terms.term import Term
from ..operators import twisted
from . import systems
from .family import Family
from .recognition import named_solutions
from .solver import NoClosedForm, Solver


@dataclass
class NamingSolver(Solver):
    #: The least t at which the formula will be read. SymPy refuses some polynomials of negative index.
    lowest: int = 0

    def particular(self, rhs: list[Term]) -> list[Term]:
        named = [term for term in rhs if term.specials and all(isinstance(s, Named) for s in term.specials)]
        result = super().particular([term for term in rhs if term not in named])
        for kernel, right in systems.grouped(named):
            operator = twisted(self._factored, self.t, kernel.kernel_ratio({self.t: 1}))
            found = systems.particular(Family(kernel, operator, self.t, self.cone), right, self.lowest)
            if found is None:
                raise NoClosedForm
            result += found
        return result

    def bases(self) -> Iterator[list[list[Term]]]:
        is_irreducible = True
        for basis in super().bases():
            is_irreducible = False
            yield basis
        if is_irreducible and len(self.operator) == 3:
            yield from ([terms] for terms in named_solutions(self._factored, self.t, self.cone, self.lowest))
