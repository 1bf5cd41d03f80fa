"""Comparing the sides of an identity exactly, at single values of n."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from sympy import Expr, Integral, S, Sum, Symbol

from ..formulas import printing
from ..formulas.printing import Line
from ..holonomic.parts import SequenceParts
from ..holonomic.sequence import HolonomicSequence
from ..numerics import comparison as numbers
from ..numerics.sampling import generic_points
from ..recurrences.definition import Definition
from ..runtime import budget
from ..runtime.errors import NoTelescoperError, NotHypergeometricError, UndecidedError, brief
from ..terms.constants import Field, is_defined, value_at
from ..terms.zeros import compare
from . import integer_parameters
from .claims import Argument, Claim, failure

# So many values are tried before recurrences in several parameters are combined, which can take minutes.
_EARLY_VALUES = 10


class _ClaimedParts(SequenceParts):
    def define(self, call: Expr, sequence: Definition) -> None:
        """Let a call stand for the sequence of a recurrence."""
        self.parts[call], self._tables[call] = HolonomicSequence(sequence, is_final=True), {}

    def _part(self, part: Expr) -> HolonomicSequence:
        try:
            found = super()._part(part)
        except (NotHypergeometricError, NoTelescoperError) as error:
            raise UndecidedError(f"no recurrence is known for {brief(part)}: {error}") from error
        if isinstance(part, Integral):
            from ..integrals.recurrence import require_unconditional

            require_unconditional(part, found.telescoped)
        return found


def _with_symbols(sequence: Definition, symbols: Mapping[Symbol, Symbol]) -> Definition:
    if not symbols:
        return sequence
    values = {index: value.xreplace(symbols) for index, value in sequence.initial_values.items()}
    ring = Field([generator.xreplace(symbols) for generator in sequence.ring.generators])
    return replace(sequence, ring=ring, rhs=sequence.rhs.xreplace(symbols), initial_values=values)


def mismatch(left: Expr, right: Expr, n: Symbol, index: int) -> tuple[Expr, Expr] | None:
    """The values of the sides at an index if they differ, with nan for one that is undefined."""
    left_is_finite, right_is_finite, are_equal = compare(left, right)
    if not (left_is_finite or right_is_finite):
        raise UndecidedError(f"both sides are undefined at {n} = {index}; try start={index + 1}")
    return None if are_equal else (left if left_is_finite else S.NaN, right if right_is_finite else S.NaN)


class Comparison:
    """The two sides of a claim, for generic parameters, and their values at the indices compared so far."""

    def __init__(self, claim: Claim, carry: bool) -> None:
        generic = integer_parameters.stand_ins(claim)
        self.claim, self.carry = claim, carry
        self.sides = [side.xreplace(generic) for side in (claim.lhs, claim.rhs)]
        self.parts = _ClaimedParts(self.sides, claim.n, carry)
        for call, recurrence in claim.given:
            self.parts.define(call, _with_symbols(recurrence._definition, generic))
        self.agreeing: dict[int, Expr] = {}
        self.failing: Sequence[Expr] = ()

    def first_failure(
        self, indices: Iterable[int], agree_at_integers: Callable[[int], bool] = lambda index: False
    ) -> int | None:
        n, self.agreeing = self.claim.n, {}
        for index in indices:
            budget.report(f"comparing values, {n} = {index}")
            left, right = (self.parts.value(side, index) for side in self.sides)
            failing = mismatch(left, right, n, index)
            if failing and (S.NaN in failing or not agree_at_integers(index)):
                self.failing = failing
                integer_parameters.require_witness(self.claim, index, self.failing[0] - self.failing[1])
                return index
            self.agreeing[index] = min(left, right, key=lambda value: printing.length([value]))
        return None


class _Refutation(Argument):
    def __init__(self, comparison: Comparison, counterexample: int) -> None:
        self._comparison, self.counterexample = comparison, counterexample

    def _lines(self) -> Sequence[Line]:
        n, agreeing = self._comparison.claim.n, self._comparison.agreeing
        lines: list[Line] = [["At ", n, " = ", S(i), " both sides are ", x] for i, x in agreeing.items()]
        return [*lines, failure([n, " = ", S(self.counterexample)], *self._comparison.failing)]

    def _summary(self) -> str | None:
        comparison = self._comparison
        if printing.length([*comparison.agreeing.values(), *comparison.failing]) <= printing.MAX_CHARACTERS:
            return None
        place = f"{comparison.claim.n} = {self.counterexample}"
        return f"The sides agree before {place}, and differ there\n(too large to print in full)"


def early_refutation(comparison: Comparison) -> Argument | None:
    """Refute a mistyped identity by its first values, before any recurrences are combined.

    Numbers for the parameters only show how far to compare exactly.
    """
    claim = comparison.claim
    points = generic_points(claim.parameters, seed=(claim.lhs, claim.rhs))
    if claim.given or len(claim.parameters) < 2 or (point := next(points, None)) is None:
        return None
    for index in range(claim.start, _EARLY_VALUES) if claim.start >= 0 else ():
        left, right = (value_at(side, {**point, claim.n: index}) for side in (claim.lhs, claim.rhs))
        if left.has(Sum) or right.has(Sum) or not (is_defined(left) and is_defined(right)):
            return None
        if numbers.compare(left, right) is numbers.Verdict.DIFFERENT:
            found = comparison.first_failure(range(claim.start, index + 1))
            return None if found is None else _Refutation(comparison, found)
    return None
