"""The one place that touches SymPy: it gives ``summation`` and ``Sum.doit`` a ``method`` keyword."""

from __future__ import annotations

import functools
from types import FunctionType
from typing import Any

from sympy import Basic, Expr, Sum, Tuple, flatten
from sympy.concrete import summations

from . import arguments, budget
from .driver.summation import evaluate
from .errors import ZeilbergerError

_HOOK = "_sympy_ext_zeil_summation"
_OUR_KEYWORDS = ("method", "conds", *budget.KEYWORDS)
_originals: dict[str, Any] = {}


def register() -> None:
    """Give ``summation`` and ``doit`` the keyword ``method``. Importing the package does this."""
    if _originals:
        return
    _originals.update(code=summations.summation.__code__, doit=Sum.doit)
    # Names that `from sympy import *` bound earlier hold the function itself, so its code must change.
    setattr(summations, _HOOK, _summation)
    summations.summation.__code__ = _trampoline.__code__
    Sum.doit = functools.wraps(Sum.doit)(_doit)


def unregister() -> None:
    """Restore SymPy exactly as it was."""
    if _originals:
        summations.summation.__code__ = _originals.pop("code")
        Sum.doit = _originals.pop("doit")
        delattr(summations, _HOOK)


def _trampoline(f: Any, *symbols: Any, **kwargs: Any) -> Any:
    """Runs as ``summation``, so among the globals of its module."""
    return globals()["_sympy_ext_zeil_summation"](f, *symbols, **kwargs)


def _summation(f: Any, *symbols: Any, **kwargs: Any) -> Any:
    if kwargs.get("method") is None:
        kwargs.pop("method", None)
        return FunctionType(_originals["code"], vars(summations))(f, *symbols, **kwargs)
    arguments.carries_over(kwargs["method"])
    for keyword in kwargs:
        if keyword not in _OUR_KEYWORDS:
            raise TypeError(
                f"summation() got an unknown keyword {keyword!r}; it takes {', '.join(_OUR_KEYWORDS)}"
            )
    if not isinstance(f, Basic):
        f = f if getattr(f, "is_Matrix", False) else arguments.expression(f, "the summand")
    for limit in symbols:
        _check_limit(limit)
    return Sum(f, *symbols).doit(deep=f.has(Sum), **kwargs)


def _check_limit(limit: object) -> None:
    entries = list(limit) if isinstance(limit, tuple | list | Tuple) else [limit]
    if not entries or not getattr(entries[0], "_diff_wrt", False):
        raise ZeilbergerError(
            f"limits must be (index, lower, upper) with a symbol as the index, not {limit!r}"
        )
    for entry in flatten(entries[1:]):
        if isinstance(entry, str | bytes):
            arguments.expression(entry, "a limit")


def _doit(self: Sum, **hints: Any) -> Expr:
    # Hints reach every part of an expression, so a method that is not ours may be meant for another part.
    if hints.get("method") not in arguments.METHODS:
        return _originals["doit"](self, **hints)
    conds = hints.get("conds", "piecewise")
    if conds not in ("piecewise", "none"):
        raise ZeilbergerError(f"conds must be 'piecewise' or 'none', not {conds!r}")

    def prepare(summand: Expr) -> Expr:
        # Inner sums must hold at all values of the index, whatever is asked of this one.
        inner = {key: value for key, value in hints.items() if key not in (*budget.KEYWORDS, "conds")}
        return summand.doit(**inner) if hints.get("deep", True) else summand

    with budget.searching({keyword: hints[keyword] for keyword in budget.KEYWORDS if keyword in hints}):
        carry = arguments.carries_over(hints["method"])
        return evaluate(self, prepare, carry=carry, conditions=conds == "piecewise")
