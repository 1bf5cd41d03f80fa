"""Terms left as SymPy writes them, since binomial(n, 20) is much longer when multiplied out."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from sympy import Add, Expr, Mul, Symbol, binomial

from ..budget import checkpoint
from ..recurrences.constants import is_defined
from ..terms.masking import integer_like
from .statement import Statement


def written_out(statement: Statement, places: Iterable[Expr]) -> Expr | None:
    """The sum of the terms at some places. None if one may have a pole, which SymPy could cancel."""
    integers, terms = statement.integers, []
    for place in places:
        checkpoint()
        terms.append(term := statement.summand.xreplace({statement.index: place}))
        if term and not all(_is_finite(factor, integers) for factor in Mul.make_args(term)):
            return None
    return Add(*terms)


def _is_finite(factor: Expr, integers: Collection[Symbol]) -> bool:
    """At all integers, for generic parameters."""
    base, exponent = factor.as_base_exp()
    if not base.has(*integers):
        return is_defined(base) and not base.is_zero
    if not (exponent.is_Integer and exponent > 0):
        return False
    if isinstance(base, binomial):
        top, bottom = (part.xreplace({s: integer_like(s) for s in integers}) for part in base.args)
        return bool(top.is_polynomial() and bottom.is_integer)
    return bool(base.is_polynomial())
