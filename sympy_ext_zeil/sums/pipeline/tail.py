"""The recurrence that a sum with one integer variable n obeys for all large n."""

from __future__ import annotations

from typing import Any, Generic

from sympy import Expr, S, Symbol

from ...algebra.cones import Cone, SignSplit
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...terms.reading.functions import Singular
from ...terms.writing.cases import Piece
from .evaluation import Evaluator
from .relations import ResidueClasses, SegmentRecurrence
from .terms import T

#: The number of n among the variables.
N = 1


class TailRecurrence(Generic[T]):
    """Σ operator[i] S(n + i) = rhs from ``start`` on, where no lines cross and no divisor is 0.

    ``line`` is the cone n >= 0. ``sources`` are the terms that were telescoped, each with its telescoper.
    """

    def __init__(self, evaluator: Evaluator[T], line: Cone, n: Symbol) -> None:
        kind, tail = evaluator.kind, line
        while True:
            try:
                classes = ResidueClasses.of(kind, evaluator.parts, tail, N)
                if isinstance(classes, Singular):
                    raise UndecidedError(f"a term has a pole for infinitely many {n}")
                parts, short = classes.recurrences(carry=evaluator.carry), classes.short_sums()
                whole = classes.combined([*parts, short] if any(short.rhs) or not parts else parts)
                break
            except SignSplit as split:
                tail = split.parts(tail)[-1]
                budget.require("max_exceptional", tail.origin[N], "the number of exceptional values")
        self.operator, self.start, self.segments = whole.operator, tail.origin[N], classes.segments[0]
        self.sources = [part.source for part in parts if part.source]
        self.rhs = _right_side(classes, whole, line)


def _right_side(classes: ResidueClasses[Any], recurrence: SegmentRecurrence[Any], line: Cone) -> Expr:
    kind, cones = classes.kind, [cone.rescaled() for cone in classes.cones]
    values = (kind.collect((x.on(kind, c.images) for x in row), c) for c, row in zip(cones, recurrence.rhs))
    return kind.cases(line, map(Piece, cones, values)).expression(S.NaN)
