"""Zeros in disguise, which must not choose the side of a branch cut or of a jump."""

from __future__ import annotations

from sympy import Add, Expr, I, Symbol, sift

from ...runtime.errors import UndecidedError
from ...terms.constants import is_defined
from ...terms.zeros import is_zero


def without_disguised_zeros(expr: Expr, x: Symbol) -> Expr:
    """Drop the constants such as ``log(6) - log(2) - log(3)`` from the arguments of functions and powers."""

    def is_proved_zero(value: Expr) -> bool:
        try:
            return is_defined(value) and is_zero(value)
        except UndecidedError:
            return False

    def cleaned(total: Expr) -> Expr:
        # The real and the imaginary part of a constant may vanish on their own.
        groups = sift(total.args, lambda term: (term.as_independent(x, as_Add=False)[1], term.has(I)))
        parts = ((Add(*(term / varying for term in terms)), terms) for (varying, _), terms in groups.items())
        return Add(*(term for c, terms in parts if len(terms) < 2 or not is_proved_zero(c) for term in terms))

    return expr.replace(
        lambda part: part.is_Function or part.is_Pow,
        lambda call: call.replace(lambda part: part.is_Add, cleaned),
    )
