"""A quick look at whether an expression has something that only a generating function can sum."""

from __future__ import annotations

from collections.abc import Collection

from sympy import Basic, Expr

from ..special.lookup import record_of


def is_named(call: Basic) -> bool:
    """Whether a function has a generating function, but no recurrence in its index."""
    record = record_of(call)
    return record.generating is not None and record.recurrence is None


def is_open_power(part: Expr, indices: Collection[Expr]) -> bool:
    """Whether it is a power such as k**n or k**k, with an index in the base and symbols in the exponent."""
    return bool(part.is_Pow and part.exp.free_symbols and part.base.has(*indices))
