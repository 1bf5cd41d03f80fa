"""Earlier names for what `sequences` and `lookup` now read from the records."""

from __future__ import annotations

from typing import Any

from sympy import Expr, cos, cosh, sin, sinh

from .lookup import RECORDS, record_of
from .sequences import SEQUENCES as _SEQUENCES
from .sequences import TWO_SIDED as TWO_SIDED
from .sequences import by_lowest_indices as by_lowest_indices
from .sequences import whole_part as whole_part

SEQUENCES: dict[type, Any] = {
    f: lambda *arguments, f=f: RECORDS[f, len(arguments)].recurrence(*arguments)
    for f in _SEQUENCES  # type: ignore
}
THREE_TERMS = SEQUENCES
WAVES = {sin: cos, cos: cos, sinh: cosh, cosh: cosh}
FUNCTIONS = (*SEQUENCES, *WAVES)


def first_index(call: Expr) -> int | None:
    return record_of(call).first_index
