"""The guard's look beyond small integers: at those where a term or SymPy's answer divides by zero."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from sympy import Expr, Integer, Max, Min, Poly, Pow, S, Sum, Symbol, factorial, gamma, harmonic, log, ordered

from ..recurrences.constants import is_defined
from . import guard
from .guard import Point
from .statement import Statement

_SMALL = (0, 1, 2, 3, -1, -2)
_MOST_ZEROS = 3
_MOST_TRIALS = 40
# Further out, SymPy may never end evaluating an answer.
_FURTHEST = 5000


def hides_a_pole(statement: Statement, answer: Expr) -> bool:
    """Whether a pole is found in the range at which the answer is finite, or too far out to tell."""
    summand, index, *limits = statement
    integers, generic = guard.sampled_symbols(statement)
    ends = [limit for limit in limits if limit.is_Integer]
    margin = 3 + sum(abs(number) for limit in limits for number in limit.atoms(Integer))
    for zero in _zeros(summand, [index, *integers], ends):
        far = 2 * max(map(abs, zero.values())) + margin
        for point in _completed(zero, [*integers, index], (1, far, -far)):
            if not _is_in_range(statement, point):
                continue
            if far > _FURTHEST:
                return True
            term, value = (guard.evaluated(expr, generic | point) for expr in (summand, answer))
            if not is_defined(term) and not value.has(Sum) and is_defined(*guard.numerical([value])):
                return True
            break
    return False


def suspects(statement: Statement, answer: Expr) -> list[Point]:
    """Values of the integers at which the answer divides by zero."""
    integers, _ = guard.sampled_symbols(statement)
    zeros = (zero for zero in _zeros(answer, integers) if max(map(abs, zero.values())) <= _FURTHEST)
    return [point for zero in zeros for point in itertools.islice(_completed(zero, integers, (2, 3, -2)), 1)]


def _zeros(expr: Expr, integers: Sequence[Symbol], sizes: Sequence[Expr] = ()) -> Iterator[Point]:
    """A few for each polynomial divisor and each of its symbols, with small values for its other symbols."""
    for divisor in _divisors(expr):
        symbols = [symbol for symbol in integers if divisor.has(symbol)]
        if not symbols or divisor.free_symbols != set(symbols) or not divisor.is_polynomial(*symbols):
            continue
        for unknown in symbols:
            trials = _completed({}, [s for s in symbols if s != unknown], (*sizes, *_SMALL))
            zeros = (
                point | {unknown: root}
                for point in trials
                for root in _integer_roots(Poly(divisor.xreplace(point), unknown))
                if guard.is_allowed(unknown, root)
            )
            yield from itertools.islice(zeros, _MOST_ZEROS)


def _divisors(expr: Expr) -> list[Expr]:
    """What makes a part of the expression infinite by being 0."""
    found = {power.base for power in expr.atoms(Pow) if power.exp.is_negative}
    found |= {call.args[0] for call in expr.atoms(log, gamma)}
    found |= {call.args[0] + 1 for call in expr.atoms(factorial, harmonic)}
    return [part.as_numer_denom()[0] for part in ordered(found)]


def _integer_roots(poly: Poly) -> list[Expr]:
    is_rational = poly.domain.is_ZZ or poly.domain.is_QQ
    return [root for root in poly.ground_roots() if root.is_Integer] if is_rational else []


def _completed(point: Point, symbols: Sequence[Symbol], sizes: Sequence[Expr | int]) -> Iterator[Point]:
    missing = [symbol for symbol in symbols if symbol not in point]
    choices = ([value for size in sizes if guard.is_allowed(s, value := S(size))] for s in missing)
    for values in itertools.islice(itertools.product(*choices), _MOST_TRIALS):
        yield point | dict(zip(missing, values))


def _is_in_range(statement: Statement, point: Point) -> bool:
    """A reversed range runs from upper + 1 to lower - 1."""
    ends = [guard.evaluated(end, point) for end in (statement.lower, statement.upper + 1)]
    is_known = all(end.is_Integer or end in (S.Infinity, S.NegativeInfinity) for end in ends)
    return is_known and bool(Min(*ends) <= point[statement.index] < Max(*ends))
