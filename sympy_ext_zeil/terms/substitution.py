"""Putting expressions in for symbols, round a fault of SymPy 1.14.

It takes e/6 for an integer if e is even, as 2**p is, and so gets floor(e/6) and cos(pi*e/6) wrong.
"""

from __future__ import annotations

from collections.abc import Mapping

from sympy import Basic, Expr, Mod, Pow, Rational, Symbol, ceiling, cos, exp, floor, sin


def substituted(expr: Expr, values: Mapping[Symbol, Expr]) -> Expr:
    """As ``xreplace``, but the calls that SymPy would get wrong stay unevaluated."""
    even = [s for s, value in values.items() if any(part.is_even for part in value.atoms(Symbol, Pow))]
    calls = expr.atoms(floor, ceiling, Mod, sin, cos, exp) if even else ()
    kept = {
        call: call.func(*(substituted(argument, values) for argument in call.args), evaluate=False)
        for call in calls
        if call.has(*even) and _has_odd_divisor(call)
    }
    return expr.xreplace({**values, **kept})


def _has_odd_divisor(call: Basic) -> bool:
    divisors = [number.q for number in call.atoms(Rational)]
    divisors += [call.args[1].p] if isinstance(call, Mod) and call.args[1].is_Rational else []
    return any(divisor.bit_count() > 1 for divisor in divisors)
