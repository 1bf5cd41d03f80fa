"""Settling an identity by a recurrence for the difference of its sides, and the values that leaves open."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from sympy import Dummy, Expr, Function, S, Symbol

from ..formulas import printing
from ..formulas.printing import Line
from ..holonomic.sequence import HolonomicSequence
from ..recurrences.combining.annihilators import Annihilator
from ..recurrences.recurrence import Recurrence
from ..runtime import budget
from ..runtime.errors import UndecidedError
from ..sums.statement import possible_signs
from ..telescoping.zpair import ZPair
from ..terms.constants import value_at
from .boundary import boundary_lines
from .claims import Argument, Claim, failure
from .comparison import Comparison


class Induction(Argument):
    """A proof by induction: the difference of the sides has a recurrence, and vanishes where that is open.

    The constructor carries the argument out, and sets ``counterexample``.
    """

    def __init__(self, comparison: Comparison) -> None:
        self._claim, self._parts, self._comparison = comparison.claim, comparison.parts.parts, comparison
        self._left, self._right = map(comparison.parts.annihilator, comparison.sides)
        self._difference = self._left + self._right
        self.counterexample = self._first_failure()

    def _first_failure(self) -> int | None:
        """The least n at which the sides differ. It is one that the recurrence does not determine."""
        n, start, difference = self._claim.n, self._claim.start, self._difference
        allowed = budget.limit("max_exceptional") + difference.order + 1
        indices = list(islice(difference.open_indices(start), allowed)) or [start]
        if (index := self._comparison.first_failure(indices, self._agree_at_integers)) is not None:
            return index
        exceptional = max(difference.start - start, 0) + sum(i >= start for i in difference.singular_points)
        budget.require("max_exceptional", exceptional, f"the number of exceptional {n}")
        return None

    def _agree_at_integers(self, index: int) -> bool:
        """By induction on an integer parameter, for values such as (-1)**m*fibonacci(m) and -fibonacci(-m).

        The induction on n must then go through at every value of the parameters.
        """
        claim, difference = self._claim, self._difference
        if (
            claim.given
            or not claim.integer_parameters
            or difference.coefficients[-1].free_symbols - {claim.n}
        ):
            return False
        m, *_ = claim.integer_parameters
        own, carry = Dummy(m.name, integer=True), self._comparison.carry
        try:
            for sign, least in possible_signs(m):
                left, right = (
                    value_at(side, {claim.n: index, m: sign * own}) for side in (claim.lhs, claim.rhs)
                )
                if (
                    Induction(Comparison(Claim.read(left, right, own, least), carry)).counterexample
                    is not None
                ):
                    return False
        except UndecidedError:
            return False
        return True

    def _lines(self) -> Sequence[Line]:
        n = self._claim.n
        given = dict(self._claim.given)
        names = {x: x if x in given else Function(f"S{i}")(n) for i, x in enumerate(self._parts, 1)}
        lines = [line for part, name in names.items() for line in _derivation(part, self._parts[part], name)]
        unknowns = []
        for letter, side, operator in zip("LR", self._comparison.sides, (self._left, self._right)):
            unknowns.append(unknown := names.get(side, Function(letter)(n)))
            shown = self._parts[side].telescoped if side in names else None
            if shown is None or shown.rhs != 0 or shown.order != operator.order:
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
        is_long = any(Recurrence._of(part.telescoped)._summary() for part in self._parts.values())
        if max(sizes) <= printing.MAX_CHARACTERS and not is_long:
            return None
        ending = "" if self.counterexample is None else f" before {self._claim.n} = {self.counterexample}"
        return (
            f"The difference satisfies a recurrence of order {self._difference.order}, and is zero at the "
            f"{len(self._comparison.agreeing)} places that this leaves open{ending}\n"
            "(too large to print in full)"
        )


def _derivation(total: Expr, part: HolonomicSequence, name: Expr) -> list[Line]:
    found = Recurrence._of(part.telescoped)
    equation = ["  ", *printing.recurrence(found.coefficients, name, found.rhs, found.start)]
    if name == total:
        values = printing.equalities([(name.func(i), value) for i, value in found.initial_values.items()])
        return [["The sequence ", name, " is defined by"], equation, *(["  ", *line] for line in values)]
    pairs = (["  ", *line] for pair in part.pairs for line in pair._shown())
    return [["Let ", name, " = ", total], *pairs, *_summing(total, part, found, name.args[0]), equation]


def _summing(total: Expr, part: HolonomicSequence, found: Recurrence, n: Symbol) -> list[Line]:
    """How the certificate leads to the recurrence."""
    pair = part.pairs[0] if len(part.pairs) == 1 else None
    if isinstance(pair, ZPair) and (lines := boundary_lines(total, pair, found, n)):
        return lines
    step = "Summing" if part.pairs else "Creative telescoping"
    ends = "which cancel" if found.rhs == 0 else "which are the right side"
    return [[f"{step} over ", total.variables[-1], f" leaves boundary terms, {ends}, and gives"]]


def _indented(operator: Annihilator, unknown: Expr) -> Line:
    return ["  ", *printing.recurrence(operator.coefficients, unknown, S.Zero, operator.start)]
