"""Definite hypergeometric summation for SymPy, by Zeilberger's algorithm on FLINT.

Importing the package gives ``summation`` and ``doit`` the keyword ``method``:

>>> from sympy import binomial, summation, symbols
>>> import sympy_ext_zeil
>>> n, k = symbols("n k", integer=True, nonnegative=True)
>>> summation(binomial(n, k)**2, (k, 0, n), method="zeilberger_linsys")
binomial(2*n, n)
"""

from .errors import (
    LimitExceededError,
    NoTelescoperError,
    NotHypergeometricError,
    UndecidedError,
    ZeilbergerError,
)
from .plugin import register, unregister
from .proofs.proof import Proof, prove_identity
from .recurrences.recurrence import Recurrence
from .stored import keep_old_names
from .sums.api import sum_recurrence
from .telescoping.search import clear_cache
from .telescoping.zpair import ZPair, has_telescoper, zeilberger

__all__ = [
    "LimitExceededError",
    "NoTelescoperError",
    "NotHypergeometricError",
    "Proof",
    "Recurrence",
    "UndecidedError",
    "ZPair",
    "ZeilbergerError",
    "clear_cache",
    "has_telescoper",
    "prove_identity",
    "register",
    "sum_recurrence",
    "unregister",
    "zeilberger",
]

keep_old_names()
register()
