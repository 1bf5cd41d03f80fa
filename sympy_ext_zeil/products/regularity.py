"""Proofs that an expression is finite and not 0, at all integers and for generic parameters.

A quotient G(k + 1)/G(k) telescopes only across such values.
"""

from __future__ import annotations

from sympy import Basic, Dummy, Expr, Indexed, Pow, S, Symbol, exp, fibonacci, harmonic, lucas
from sympy.core.function import AppliedUndef

from ..numerics.tails.zeros import doubtful_indices
from ..runtime.errors import UndecidedError, brief
from ..special.lookup import record_of
from .statement import ProductStatement

_LATEST_START = 4


def is_regular(expr: Expr) -> bool:
    """True is a proof. What is not constant in a generic parameter is 0 only at special values of it."""
    expr = expr.xreplace({call: Dummy() for call in expr.atoms(AppliedUndef, Indexed)})
    if expr.is_Mul:
        return all(map(is_regular, expr.args))
    if expr.is_Pow or isinstance(expr, exp):
        return is_regular(expr.as_base_exp()[0])
    if isinstance(expr, fibonacci | lucas | harmonic) and len(expr.args) == 1:
        return bool(expr.args[0].is_positive)
    if any(form.is_zero is False and form.is_finite for form in (expr, expr.expand())):
        return True
    return any(_varies(expr, x) for x in expr.free_symbols if not x.is_integer)


def _varies(expr: Expr, x: Symbol) -> bool:
    """Whether it is analytic and not constant in x, whatever the integers are."""
    parts = [part for part in expr.args if part.has(x)]
    if len(parts) != 1:
        powers = expr.as_poly(x) if expr.is_Add else None
        return expr == x or (powers is not None and any(map(is_regular, powers.all_coeffs()[:-1])))
    if isinstance(expr, Pow):
        return _varies(parts[0], x) and is_regular(expr.exp if parts[0] == expr.base else expr.base - 1)
    if expr.is_Mul:
        return _varies(parts[0], x) and is_regular(expr / parts[0])
    is_analytic = len(expr.args) == 1 and record_of(expr).cuts is not None
    return (expr.is_Add or is_analytic) and _varies(parts[0], x)


def regular_range(piece: Expr, statement: ProductStatement) -> Basic:
    """The condition under which the piece is regular at both ends of the range and between them."""
    k, lower, step = statement.index, statement.lower, Dummy(integer=True, nonnegative=True)
    if is_regular(piece.xreplace({k: Dummy(integer=True)})):
        return S.true
    near = range(_LATEST_START + 1)
    for first in [lower + i for i in near] if lower.is_Integer else [*map(S, near), lower]:
        if is_regular(piece.xreplace({k: first + step})):
            return statement.starts_at(first)
    start = int(lower) if lower.is_Integer else 0
    found = [doubtful_indices(form, k, start) for form in (piece, 1 / piece)]
    if None in found:
        raise UndecidedError(f"{brief(piece)} may be 0 or undefined in the range")
    return statement.starts_at(S(max([start - 1, *(i for indices in found for i in indices or ())]) + 1))
