"""Settling an identity by a recurrence for the difference of its sides, and the values that leaves open."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from sympy import Expr, Function, S

from .. import budget, printing
from ..algebra.factored import Factored
from ..printing import Line
from ..recurrences.annihilators import Annihilator
from .claims import Argument, failure
from .comparison import Comparison


class Induction(Argument):
    """Making one carries the argument out."""

    def __init__(self, comparison: Comparison) -> None:
        self._claim, self._sides, self._comparison = comparison.claim, comparison.sides, comparison
        self._left, self._right = self._sides.annihilators()
        self._difference = self._left + self._right
        self.counterexample = self._first_failure()

    def _first_failure(self) -> int | None:
        """It is at an open index: at any other, the recurrence makes a difference zero that was so before."""
        n, start, difference = self._claim.n, self._claim.start, self._difference
        allowed = budget.limit("max_exceptional") + difference.order + 1
        indices = list(islice(difference.open_indices(start), allowed)) or [start]
        if (index := self._comparison.first_failure(indices)) is not None:
            return index
        exceptional = max(difference.start - start, 0) + sum(i >= start for i in difference.singular_points)
        budget.require("max_exceptional", exceptional, f"the number of exceptional {n}")
        return None

    def _lines(self) -> Sequence[Line]:
        n = self._claim.n
        names = {total: Function(f"S{i}")(n) for i, total in enumerate(self._sides.sums, 1)}
        lines: list[Line] = []
        for total, found in self._sides.sums.items():
            lines.append(["Let ", names[total], " = ", total])
            lines += [["  ", *line] for pair in found._pairs for line in pair._shown()]
            lines.append(["Summing over ", total.variables[0], " gives"])
            lines.append(
                ["  ", *printing.recurrence(found.coefficients, names[total], found.rhs, found.start)]
            )
        unknowns = []
        for letter, side, operator in zip("LR", self._sides.expressions, (self._left, self._right)):
            unknowns.append(unknown := names.get(side, Function(letter)(n)))
            if side not in names or self._sides.sums[side].rhs != 0:
                definition = [] if side in names else [" = ", side.xreplace(names)]
                lines += [["The side ", unknown, *definition, " satisfies"], _indented(operator, unknown)]
        difference = Function("D")(n)
        lines.append(["So ", difference, " = ", unknowns[0], " - ", unknowns[1], " satisfies"])
        lines.append(_indented(self._difference, difference))
        if self._comparison.agreeing:
            common = [(unknowns[0].func(index), value) for index, value in self._comparison.agreeing.items()]
            lines.append(["Where this leaves ", difference, " open, both sides have the values"])
            lines += [["  ", *line] for line in printing.equalities(common)]
        if self.counterexample is None:
            return [*lines, ["By induction, ", difference, " = ", S.Zero, " throughout"]]
        return [*lines, failure([n, " = ", S(self.counterexample)], *self._comparison.failing)]

    def _summary(self) -> str | None:
        sizes = [printing.characters(a.polynomials) for a in (self._left, self._right, self._difference)]
        sizes.append(printing.length([*self._comparison.agreeing.values(), *self._comparison.failing]))
        if max(sizes) <= printing.MAX_CHARACTERS and not any(r._summary() for r in self._sides.sums.values()):
            return None
        ending = "" if self.counterexample is None else f" before {self._claim.n} = {self.counterexample}"
        return (
            f"The difference satisfies a recurrence of order {self._difference.order}, and is zero at the "
            f"{len(self._comparison.agreeing)} places that this leaves open{ending}\n"
            "(too large to print in full)"
        )


def _indented(operator: Annihilator, unknown: Expr) -> Line:
    coefficients = [operator.ring.factored(Factored.of(poly)) for poly in operator.polynomials]
    return ["  ", *printing.recurrence(coefficients, unknown, S.Zero, operator.start)]
