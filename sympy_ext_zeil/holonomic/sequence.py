"""A sum or an integral as a sequence in n, known by the recurrence that creative telescoping gave it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from ..formulas.printing import Displayed
from ..recurrences.combining.minimal import minimal
from ..recurrences.definition import Definition
from ..recurrences.evaluating import values

if TYPE_CHECKING:
    from ..sums.engine.relation import SumRelation


class HolonomicSequence:
    """A sequence in n >= 0, with three recurrences: as telescoped, homogeneous, and of the lowest order."""

    def __init__(
        self, telescoped: Definition, pairs: Sequence[Displayed] = (), *, is_final: bool = False
    ) -> None:
        """``pairs`` are for a proof to show. A recurrence that ``is_final`` is not to be lowered."""
        self._telescoped, self.pairs, self._is_final = telescoped, pairs, is_final

    @property
    def telescoped(self) -> Definition:
        return self._telescoped

    @cached_property
    def homogeneous(self) -> Definition:
        """The homogeneous recurrence of lowest order. It keeps a right-hand side that has no recurrence."""
        return self.telescoped if self._is_final else minimal(self.telescoped, homogeneous=True)

    @property
    def lowest(self) -> Definition:
        return self.telescoped if self._is_final else minimal(self.telescoped)


class EngineSequence(HolonomicSequence):
    """The same from the general engine, which has its own way to each of the three."""

    def __init__(self, relation: SumRelation) -> None:
        self._relation, self.pairs = relation, ()

    @property
    def telescoped(self) -> Definition:
        return self._relation.inhomogeneous or self._relation.homogeneous

    @cached_property
    def homogeneous(self) -> Definition:
        return self._relation.homogeneous

    @property
    def lowest(self) -> Definition:
        return self._relation.lowest()


def from_index(first: int, sequence: Definition) -> Definition:
    """The same sequence without its terms before the index ``first``."""
    if first <= sequence.first:
        return sequence
    start = max(sequence.start, first)
    terms = values.terms(sequence, start + sequence.order) | dict(sequence.initial_values)
    kept = {index: term for index, term in terms.items() if index >= first}
    return replace(sequence, start=start, initial_values=kept)
