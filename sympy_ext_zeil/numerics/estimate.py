"""What the numerical methods report of a sum, a product or an integral: a ball, and the grounds for it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from ..algebra.backend import Ball
from .routines import unknown


class Grounds(Enum):
    """Why a ball is believed to contain the value, or why there is no ball."""

    PROVED = "the error bound is proved"
    AGREED = "two independent methods agree"
    DIVERGES = "it is proved to diverge"
    UNDEFINED = "one of its terms is undefined"
    UNKNOWN = "cannot tell"


@dataclass(frozen=True)
class Estimate:
    """A ball around a value. It may have fewer bits than were asked for; without a value it is the plane.

    The ``reason`` is a clause for a message, such as "its terms do not tend to 0". The ``scale`` is the size
    of what was added up, for `comparison.compare`.
    """

    ball: Ball
    grounds: Grounds
    reason: str = ""
    scale: Ball | None = None

    @property
    def has_value(self) -> bool:
        return self.grounds in (Grounds.PROVED, Grounds.AGREED)


def no_value(grounds: Grounds, reason: str) -> Estimate:
    """The report on what diverges, is undefined, or is beyond the methods."""
    return Estimate(unknown(), grounds, reason)
