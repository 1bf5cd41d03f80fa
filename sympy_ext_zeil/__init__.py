"""Symbolic summation for SymPy, by Zeilberger's algorithm and the holonomic approach, on FLINT.

Importing the package gives ``summation``, ``product``, ``rsolve`` and their like the keyword ``method``:

>>> from sympy import binomial, summation, symbols
>>> import sympy_ext_zeil
>>> n, k = symbols("n k", integer=True, nonnegative=True)
>>> summation(binomial(n, k)**2, (k, 0, n), method="zeilberger_linsys")
binomial(2*n, n)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .plugin import register, unregister
from .runtime import exports
from .runtime.default import as_default
from .runtime.errors import (
    LimitExceededError,
    NoTelescoperError,
    NotHypergeometricError,
    TimeLimitError,
    UndecidedError,
    ZeilbergerError,
)
from .stored import keep_old_names

if TYPE_CHECKING:
    from .chains.chain import Chain
    from .differential.equation import DifferentialEquation
    from .driver.explaining import explain
    from .generating.coefficient import coefficient
    from .holonomic.find import find_recurrence
    from .holonomic.find_equation import find_differential_equation
    from .holonomic.sums import sum_recurrence
    from .proofs.identity import prove_identity
    from .proofs.proof import Proof
    from .recurrences.guess import guess_recurrence
    from .recurrences.recurrence import Recurrence
    from .special.stirling import stirling1, stirling2
    from .telescoping.search import clear_cache
    from .telescoping.zpair import ZPair, has_telescoper, zeilberger
    from .terms.qfunctions import qbinomial, qpochhammer

__all__ = [
    "Chain",
    "DifferentialEquation",
    "LimitExceededError",
    "NoTelescoperError",
    "NotHypergeometricError",
    "Proof",
    "Recurrence",
    "TimeLimitError",
    "UndecidedError",
    "ZPair",
    "ZeilbergerError",
    "as_default",
    "clear_cache",
    "coefficient",
    "explain",
    "find_differential_equation",
    "find_recurrence",
    "guess_recurrence",
    "has_telescoper",
    "prove_identity",
    "qbinomial",
    "qpochhammer",
    "register",
    "stirling1",
    "stirling2",
    "sum_recurrence",
    "unregister",
    "zeilberger",
]

# Each loads on first use, which keeps the import short.
_HOMES = {
    "Chain": "chains.chain",
    "DifferentialEquation": "differential.equation",
    "Proof": "proofs.proof",
    "Recurrence": "recurrences.recurrence",
    "ZPair": "telescoping.zpair",
    "clear_cache": "telescoping.search",
    "coefficient": "generating.coefficient",
    "explain": "driver.explaining",
    "find_differential_equation": "holonomic.find_equation",
    "find_recurrence": "holonomic.find",
    "guess_recurrence": "recurrences.guess",
    "has_telescoper": "telescoping.zpair",
    "prove_identity": "proofs.identity",
    "qbinomial": "terms.qfunctions",
    "qpochhammer": "terms.qfunctions",
    "stirling1": "special.stirling",
    "stirling2": "special.stirling",
    "sum_recurrence": "holonomic.sums",
    "zeilberger": "telescoping.zpair",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


exports.lookup = __getattr__
keep_old_names()
register()
