"""The guard's look beyond small integers: at those where a term or SymPy's answer divides by zero."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from sympy import Dummy, Expr, FiniteSet, Integer, Max, Min, Poly, Pow, Rational, S, Sum, Symbol, ordered
from sympy.functions import (
    acoth,
    atanh,
    beta,
    cot,
    coth,
    csc,
    csch,
    factorial,
    gamma,
    harmonic,
    log,
    loggamma,
    polygamma,
    sec,
    tan,
    zeta,
)
from sympy.solvers.solveset import invert_real

from ...terms.constants import is_defined
from ..statement import Statement
from . import guard
from .guard import Point

_SMALL = (0, 1, 2, 3, -1, -2)
_MOST_ZEROS = 3
_MOST_TRIALS = 40
# Further out, SymPy may never end evaluating an answer.
_FURTHEST = 5000
_FURTHEST_SCANNED = 100
# A scan ends at numbers of this size, since 2**2**k soon fills the memory.
_MOST_BITS = 2000
_WITH_POLES = (tan, cot, sec, csc, coth, csch, atanh, acoth, zeta, beta, gamma, loggamma, polygamma)


def hides_a_pole(statement: Statement, answer: Expr) -> bool:
    """Whether a pole is found in the range at which the answer is finite, or too far out to tell."""
    summand, index, *limits = statement
    integers, generic = guard.sampled_symbols(statement)
    ends = [limit for limit in limits if limit.is_Integer]
    margin = 3 + sum(abs(number) for limit in limits for number in limit.atoms(Integer))
    for zero in itertools.chain(_zeros(summand, [index, *integers], ends), _other_poles(summand, index)):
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


def _other_poles(summand: Expr, index: Symbol) -> Iterator[Point]:
    """Those of functions, and of divisors that are no polynomials over Q, if they have no other symbol."""
    divisors = [
        d for d in _divisors(summand) if d.free_symbols == {index} and not _is_over_q(d.as_poly(index))
    ]
    calls = [call for call in ordered(summand.atoms(*_WITH_POLES)) if call.free_symbols == {index}]
    for divisor in divisors:
        yield from ({index: root} for root in _inverse_images_of_zero(divisor, index))
    parts = [*(1 / divisor for divisor in divisors), *calls]
    for step, part in itertools.product((1, -1), parts):
        yield from ({index: pole} for pole in itertools.islice(_scanned(part, index, step), _MOST_ZEROS))


def _is_over_q(poly: Poly | None) -> bool:
    return poly is not None and (poly.domain.is_ZZ or poly.domain.is_QQ)


def _inverse_images_of_zero(divisor: Expr, index: Symbol) -> list[Expr]:
    unknown = Dummy(real=True)
    isolated, roots = invert_real(divisor.xreplace({index: unknown}), 0, unknown)
    if isolated != unknown:
        return []
    return [root for part in ordered(roots.atoms(FiniteSet)) for root in part if root.is_Integer]


def _scanned(part: Expr, index: Symbol, step: int) -> Iterator[Expr]:
    for place in map(Integer, range(0, step * (_FURTHEST_SCANNED + 1), step)):
        value = guard.evaluated(part, {index: place})
        if not is_defined(value):
            yield place
        elif any(max(abs(r.p), r.q).bit_length() > _MOST_BITS for r in value.atoms(Rational)):
            return


def _divisors(expr: Expr) -> list[Expr]:
    """What makes a part of the expression infinite by being 0."""
    found = {power.base for power in expr.atoms(Pow) if power.exp.is_negative}
    found |= {call.args[0] for call in expr.atoms(log, gamma)}
    found |= {call.args[0] + 1 for call in expr.atoms(factorial, harmonic)}
    return [part.as_numer_denom()[0] for part in ordered(found)]


def _integer_roots(poly: Poly) -> list[Expr]:
    return [root for root in poly.ground_roots() if root.is_Integer] if _is_over_q(poly) else []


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
