"""Constants such as (-1)**m for an integer m, by which no formula may divide.

SymPy makes their squares 1. That turns (c**2 - 1)/(c - 1), which is only undefined at c = 1, into a wrong 0.
"""

from __future__ import annotations

from sympy import Expr, I, Pow, S, exp, log, pi


def has_periodic_power(expr: Expr) -> bool:
    """Whether it has a root of unity to the power of an integer symbol."""
    powers = (power.as_base_exp() for power in expr.atoms(Pow, exp))
    return any(
        (exponent.diff(symbol) * log(base) / (pi * I)).is_Rational
        for base, exponent in powers
        if base in (S.NegativeOne, I, -I, S.Exp1)
        for symbol in exponent.free_symbols
        if symbol.is_integer
    )
