"""The closed forms of a sum on all the cones that its integer variables range over."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ...algebra.cones import Cone, partition
from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED
from ...formulas.rules import NoClosedForm
from ...runtime.budget import checkpoint
from ...runtime.errors import LimitExceededError, NoTelescoperError, UndecidedError
from ...terms.reading.functions import Singular
from ...terms.writing.cases import Cases, Piece
from .evaluation import Evaluator

#: The ways in which a sum turns out to have no formula.
NO_FORMULA = (NoClosedForm, NoTelescoperError, UndecidedError)


@contextmanager
def if_feasible(failures: tuple[type[Exception], ...] = NO_FORMULA) -> Iterator[None]:
    """Leave the block if it finds no formula, or passes a limit other than the timeout."""
    try:
        yield
    except LimitExceededError:
        checkpoint()
    except failures:
        pass


class RegionSearch:
    """A formula is sought on ``home``, where the symbols have their usual signs, and extended from there.

    Without ``trusts_poles``, a cone on which a term has a pole is left without a value.
    """

    def __init__(self, evaluator: Evaluator[Any], home: Cone, *, trusts_poles: bool = True) -> None:
        self._evaluator, self._width, self._trusts_poles = evaluator, len(home.free), trusts_poles
        self._failures: list[Exception] = []

    def piece(self, cone: Cone) -> Piece:
        """The cone with its value, or with None where the sum is worth having without one."""
        is_reversed = self._evaluator.parts[0].is_reversed(cone)
        if is_reversed and any(isinstance(failure, NoClosedForm) for failure in self._failures):
            return Piece(cone, None)
        try:
            value = self._evaluator.on(cone)
        except NO_FORMULA as failure:
            if len(cone.free) == self._width and not is_reversed and not isinstance(failure, UndecidedError):
                raise
            self._failures.append(failure)
            return Piece(cone, None)
        return Piece(cone, None if isinstance(value, Singular) and not self._trusts_poles else value)

    def pieces(self, region: Cone) -> Iterator[Piece]:
        return (piece for _, piece in partition(region, self.piece))

    def require_formula(self, pieces: Iterable[Piece]) -> None:
        """Raise the first failure if the pieces of full dimension have gaps, and else only zeros or poles."""
        wide = [value for cone, value in pieces if len(cone.free) == self._width]
        if None in wide and not any(isinstance(value, list) and value for value in wide):
            raise next(iter(self._failures), UndecidedError("the terms have poles for generic parameters"))

    def extend(self, cases: Cases, regions: Sequence[Cone]) -> None:
        """Give each region with negative symbols to a formula that holds on it, or leave it unevaluated."""
        excluded: list[set[int]] = []
        for region in regions:
            negatives, branch = {i for i in region.free if region.images[i].slopes[i] < 0}, None
            # One condition for each symbol is easier to read than the largest possible domain.
            if self._trusts_poles and not any(negatives >= other for other in excluded):
                with if_feasible():
                    branch = cases.covering(self.pieces(region))
            cases.extend(region, branch)
            excluded += [] if branch else [negatives]


def as_answer(cases: Cases) -> Answer:
    return Answer(cases.expression(UNEVALUATED), cases.expression(UNEVALUATED, exceptions=False))
