"""The command line's choices, and the progress that a run shows."""

from __future__ import annotations

import re
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from .cases import DefiniteSum, Term

_Case = TypeVar("_Case", Term, DefiniteSum)


@dataclass(frozen=True)
class Settings:
    only: str = ""
    limit: float = 60
    maxima_limit: float = 0.5
    with_maxima: bool = False
    ore: str | None = None
    """The Python that has ore_algebra."""
    release: str | None = None
    """A checkout of an earlier release."""
    runs: int = 3
    long: bool = False
    """Whether the works that take minutes are repeated, and compared, like the others."""
    started: float = field(default_factory=time.monotonic)

    def selects(self, name: str) -> bool:
        return re.match(self.only, name) is not None

    def say(self, doing: str) -> None:
        print(f"[{time.monotonic() - self.started:4.0f} s] {doing}", file=sys.stderr, flush=True)

    def counted(self, cases: Sequence[_Case]) -> Iterator[_Case]:
        for done, case in enumerate(cases):
            self.say(f"{case.name} ({done + 1} of {len(cases)})")
            yield case
