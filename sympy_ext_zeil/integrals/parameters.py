"""The values of the parameters at which a derivation holds, from its conditions and its divisors.

An integral is continuous in a real or complex parameter where it converges. So a divisor that has such a
parameter needs no care: where it vanishes, a formula is undefined or right. Other divisors make cases.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from sympy import And, Expr, S, Symbol, default_sort_key
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ..numerics.sampling import generic_points
from ..runtime import budget
from ..runtime.errors import UndecidedError
from .problem import T
from .reading.singularities import irreducible_factors

# A condition that only the parameters can meet is given this many n to become possible.
_PATIENCE = 8


def at(expr: Expr, point: Mapping[Symbol, Expr]) -> Expr:
    """The expression at a point. Where SymPy refuses to form it, the derivation is refused."""
    try:
        return expr.xreplace(point)
    except (ValueError, TypeError) as error:  # as for a Hermite polynomial of negative degree
        raise UndecidedError(f"{expr} is undefined at {point}") from error


def is_satisfiable(condition: Boolean) -> bool:
    """Whether a point is found at which the condition holds. A narrow region may be missed."""
    return next(generic_points(condition.free_symbols, condition, seed=condition), None) is not None


def integer_divisors(divisors: Iterable[Expr]) -> list[Expr]:
    """The irreducible factors of the divisors that depend on integers alone, and may be zero."""
    factors = {f for divisor in divisors if divisor.free_symbols for f in irreducible_factors(divisor, T)}
    open_ = (f for f in factors if f.free_symbols and (f.is_integer or _has_only_integers(f)))
    return sorted((f for f in open_ if f.is_zero is not False), key=default_sort_key)


def _has_only_integers(factor: Expr) -> bool:
    return all(symbol.is_integer for symbol in factor.free_symbols)


def integer_roots(factor: Expr, n: Symbol) -> list[int] | None:
    """The integer roots of an irreducible polynomial in n alone. None for any other factor."""
    poly = factor.as_poly(n) if factor.free_symbols == {n} else None
    if poly is None or not all(c.is_Rational for c in poly.coeffs()):
        return None
    root = -poly.TC() / poly.LC()
    return [int(root)] if poly.degree() == 1 and root.is_Integer else []


def onset(conditions: Iterable[Boolean], n: Symbol, first: int) -> tuple[int, Boolean]:
    """An n from which on the conditions hold, and what that takes of the other parameters."""
    whole = And(*conditions)
    lasting = whole.xreplace({test: S.false for test in whole.atoms(Relational) if not _lasts(test, n)})
    if lasting is S.false:
        raise UndecidedError(f"the integral is not known to converge for all large {n}")
    patience = _PATIENCE
    for index in range(first, first + budget.limit("max_exceptional") + 1):
        budget.checkpoint()
        condition = lasting.xreplace({n: S(index)})
        if condition is S.false:
            continue
        if not lasting.has(n) or is_satisfiable(condition):
            return index, condition
        if not (patience := patience - 1):
            break
    raise UndecidedError(f"found no {n} from which on the integral converges; that takes {whole}")


def _lasts(test: Relational, n: Symbol) -> bool:
    """Whether an inequality that holds for one n holds for the next."""
    if not test.has(n):
        return True
    gap = test.gts - test.lts
    return bool((gap.xreplace({n: n + 1}) - gap).expand().is_nonnegative)
