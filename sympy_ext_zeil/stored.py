"""The modules that pickles of earlier releases name, and where their classes are now."""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType

_MOVED = {"sums.claims": "proofs.claims", "sums.proofs": "proofs.proof"}


class _Forward(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(f"{__package__}.{_MOVED[self.__name__.partition('.')[2]]}"), name)


def keep_old_names() -> None:
    for old in _MOVED:
        sys.modules.setdefault(f"{__package__}.{old}", _Forward(f"{__package__}.{old}"))
