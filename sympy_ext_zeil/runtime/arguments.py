"""Checks on what users pass to the public calls."""

from __future__ import annotations

from sympy import Expr, Symbol, SympifyError, sympify

from .errors import UnknownOptionError, ZeilbergerError

METHODS = ("zeilberger_linsys", "zeilberger")


def expression(value: object, role: str) -> Expr:
    """``value`` as a SymPy expression. A string is refused, because parsing one would run it as code."""
    if isinstance(value, str | bytes):
        raise ZeilbergerError(f"{role} must be a SymPy expression, not the string {value!r}")
    try:
        converted = sympify(value, strict=True)
    except SympifyError:
        converted = None
    if not isinstance(converted, Expr):
        raise ZeilbergerError(f"{role} must be a SymPy expression, not {value!r}")
    return converted


def symbol(value: object, role: str) -> Symbol:
    if not isinstance(value, Symbol):
        raise ZeilbergerError(f"{role} must be a symbol, not {value!r}")
    return value


def variable_and_index(n: object, k: object) -> tuple[Symbol, Symbol]:
    variable, index = symbol(n, "the variable n"), symbol(k, "the index k")
    if variable == index:
        raise ZeilbergerError(f"the variable n and the index k must differ, but both are {index}")
    return variable, index


def carries_over(method: object) -> bool:
    """Whether the named method carries the work on one linear system over to the next."""
    if method not in METHODS:
        raise UnknownOptionError(
            f"unknown method {method!r}; the known ones are {', '.join(map(repr, METHODS))}"
        )
    return method == "zeilberger_linsys"
