"""Pickles: the version of their format, and the modules that those of earlier releases name."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

from .runtime.errors import ZeilbergerError

#: It rises with any change that an earlier release would misread. Pickles of 0.1.0 have no number.
FORMAT = 1
_MOVED = {
    "errors": "runtime.errors",
    "printing": "formulas.printing",
    "sums.claims": "proofs.claims",
    "sums.proofs": "proofs.proof",
}


def stamped(restore: Callable[..., object], *data: object) -> tuple[Any, ...]:
    """What ``__reduce__`` returns. The stamp is opened first, before anything that may have moved."""
    return _opened, (_Stamp(), restore, *data)


class _Stamp:
    def __reduce__(self) -> tuple[Any, ...]:
        return _known_format, (FORMAT,)


def _known_format(version: int) -> int:
    if version > FORMAT:
        raise ZeilbergerError(
            f"this result was stored in format {version}; upgrade sympy_ext_zeil to open it"
        )
    return version


def _opened(version: int, restore: Callable[..., object], *data: object) -> object:
    return restore(*data)


class _Forward(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(f"{__package__}.{_MOVED[self.__name__.partition('.')[2]]}"), name)


def keep_old_names() -> None:
    for old in _MOVED:
        sys.modules.setdefault(f"{__package__}.{old}", _Forward(f"{__package__}.{old}"))
