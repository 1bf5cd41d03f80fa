"""Terms left as SymPy writes them, since binomial(n, 20) is much longer when multiplied out."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from sympy import Add, Expr, Symbol, binomial

from ....runtime.budget import checkpoint
from ....terms.constants import is_defined
from ....terms.reading.masking import integer_like
from ...statement import Statement


def written_out(statement: Statement, places: Iterable[Expr]) -> Expr | None:
    """The sum of the terms at some places. None if one may have a pole, which SymPy could cancel."""
    integers, terms = statement.integers, []
    for place in places:
        checkpoint()
        if not _is_finite(statement.summand, {statement.index: place}, integers):
            return None
        terms.append(statement.summand.xreplace({statement.index: place}))
    return Add(*terms)


def _is_finite(expr: Expr, point: dict[Symbol, Expr], integers: Collection[Symbol]) -> bool:
    """Whether each factor is finite at all integers, for generic parameters. A zero would hide a pole."""
    if expr.is_Add or expr.is_Mul:
        return all(_is_finite(part, point, integers) for part in expr.args)
    if (value := expr.xreplace(point)) != expr:
        return _is_finite(value, {}, integers)
    base, exponent = expr.as_base_exp()
    if not base.has(*integers):
        return is_defined(expr) and (expr.is_number or not base.is_zero)
    if not (exponent.is_Integer and exponent > 0):
        return False
    if isinstance(base, binomial):
        top, bottom = (part.xreplace({s: integer_like(s) for s in integers}) for part in base.args)
        # SymPy makes binomial(-1, n) a pole as soon as it forgets that n is an integer.
        return bool(top.is_polynomial() and bottom.is_integer and not (top.is_number and top.is_negative))
    return bool(base.is_polynomial())
