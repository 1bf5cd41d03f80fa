"""From what a derivation took for granted to the values of the parameters at which it holds.

An integral is continuous in a real or complex parameter where it converges. So a divisor that has such a
parameter needs no care: where it vanishes, a formula is undefined or right. Integers have no such excuse.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping

from sympy import And, Expr, I, Rational, S, Symbol, default_sort_key
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ..runtime import budget
from ..runtime.errors import UndecidedError
from .problem import T
from .reading.singularities import irreducible_factors

_INTEGERS = [S(i) for i in (2, 1, 0, 3, 5, -1, -2, -3, 8)]
_OTHERS = [
    *(
        Rational(p, q)
        for p, q in ((3, 7), (7, 3), (-2, 5), (-8, 3), (6, 5), (17, 4), (1, 9), (-9, 8), (41, 3))
    ),
    Rational(3, 4) + I / 3,
    Rational(-5, 4) + I / 2,
]
_DRAWS = 120
# A condition that only the parameters can meet is given this many n to become possible.
_PATIENCE = 8


def holds(condition: Boolean, point: dict[Symbol, Expr]) -> bool:
    try:
        return condition.xreplace(point) is S.true
    except TypeError:  # SymPy's way to say that a side of an inequality is not real
        return False


def at(expr: Expr, point: Mapping[Symbol, Expr]) -> Expr:
    try:
        return expr.xreplace(point)
    except (ValueError, TypeError) as error:  # as for a Hermite polynomial of negative degree
        raise UndecidedError(f"{expr} is undefined at {point}") from error


def allows(symbol: Symbol, value: Expr) -> bool:
    return all(getattr(value, f"is_{fact}") == truth for fact, truth in symbol.assumptions0.items())


def samples(symbols: Iterable[Symbol], condition: Boolean) -> Iterator[dict[Symbol, Expr]]:
    """Distinct reproducible points that the assumptions and the condition allow."""
    choices = {}
    for symbol in sorted(symbols, key=default_sort_key):
        values = _INTEGERS if symbol.is_integer else _OTHERS
        choices[symbol] = [value for value in values if allows(symbol, value)]
    generator, seen = random.Random(0), set()
    for draw in range(_DRAWS if all(choices.values()) else 0):
        point = {
            symbol: values[(draw + i) % len(values)] if draw < 4 else generator.choice(values)
            for i, (symbol, values) in enumerate(choices.items())
        }
        if (key := tuple(point.values())) not in seen and holds(condition, point):
            yield point
        seen.add(key)


def integer_divisors(divisors: Iterable[Expr]) -> list[Expr]:
    """Their irreducible factors that depend on integers alone, and are not known to be nonzero."""
    factors = {f for divisor in divisors if divisor.free_symbols for f in irreducible_factors(divisor, T)}
    open_ = (f for f in factors if f.free_symbols and (f.is_integer or _has_only_integers(f)))
    return sorted((f for f in open_ if f.is_zero is not False), key=default_sort_key)


def _has_only_integers(factor: Expr) -> bool:
    return all(symbol.is_integer for symbol in factor.free_symbols)


def integer_roots(factor: Expr, n: Symbol) -> list[int] | None:
    """Of an irreducible polynomial in n alone. None for any other factor."""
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
        if not lasting.has(n) or next(samples(condition.free_symbols, condition), None) is not None:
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
