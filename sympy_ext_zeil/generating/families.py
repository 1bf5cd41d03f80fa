"""A quick look at whether an expression has something that only a generating function can sum."""

from __future__ import annotations

from collections.abc import Collection

from sympy import Basic, Expr, Sum, preorder_traversal

from ..special.lookup import record_of


def is_named(call: Basic) -> bool:
    """Whether a function has a generating function, but no recurrence in its index."""
    record = record_of(call)
    return record.generating is not None and record.recurrence is None


def has_coefficients(expr: Expr, n: Expr) -> bool:
    """Whether a named number or such a power runs with n or with an index of summation."""
    indices = [n, *(index for total in expr.atoms(Sum) for index in total.variables)]
    parts = preorder_traversal(expr)
    return any(is_open_power(part, indices) or (is_named(part) and part.has(*indices)) for part in parts)


def is_open_power(part: Expr, indices: Collection[Expr]) -> bool:
    """Whether it is a power such as k**n or k**k, with an index in the base and symbols in the exponent."""
    return bool(part.is_Pow and part.exp.free_symbols and part.base.has(*indices))
