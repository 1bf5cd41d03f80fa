"""Warnings that point at the user's own line."""

from __future__ import annotations

import sys
import warnings


def warn(message: str) -> None:
    """Warn at the user's line, however deep in SymPy's ``doit`` the problem was met."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in ("sympy", "sympy_ext_zeil"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
