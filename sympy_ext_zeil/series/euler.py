"""Euler sums: series of harmonic numbers and their products over rational functions.

Partial fractions and shifts of the index turn such a series into multiple zeta values, which `euler_values`
reduces. Divergent parts are carried along as powers of the harmonic series, and must cancel in the end.
"""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from math import comb

from sympy import Add, Expr, S, Sum, Symbol, count_ops, factor_terms, harmonic

from ..algebra import polynomials
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..differential.solving.iterated import collected
from ..differential.taylor import Series
from ..runtime import budget
from ..special.rewriting import by_difference
from ..terms.constants import Field, is_defined, value_at
from . import euler_values
from .euler_parameters import with_exponent, with_parameter
from .euler_terms import MOST_SHIFT, EulerSumReader, NotEulerSum, in_harmonics
from .euler_values import Index

logger = logging.getLogger(__name__)

#: Rational multiples of multiple zeta values. The empty index stands for 1.
Combination = dict[Index, Fraction]


def euler_sum(summand: Expr, k: Symbol, lower: int) -> Expr | None:
    """The sum from ``lower`` to infinity. None if it diverges, does not reduce, or is no Euler sum.

    The summand is a polynomial in ``(-1)**k``, harmonic numbers of k or 2*k plus integers, and nested sums
    of their kind. Its coefficients are rational functions with poles at integers or half-integers.
    Without signs and halves, a pole may also be at -m for a natural number m.

    >>> from sympy import Symbol, harmonic
    >>> k = Symbol("k", integer=True)
    >>> euler_sum(harmonic(k)**2/(k + 1)**2, k, 1)
    11*pi**4/360
    """
    plain = in_harmonics(summand, k)
    if (value := with_exponent(plain, k, lower)) is not None:
        return value
    field = Field([k], _constants(plain, {k}))
    for step in (1, 2):
        try:
            start, combination = _as_zeta_values(plain, k, lower, field, step)
        except NotEulerSum:
            continue
        logger.debug("the series is a combination of %d multiple zeta values", len(combination))
        tail, head = euler_values.value(combination), value_at(Sum(summand, (k, lower, start - 1)), {})
        if tail is None or not is_defined(head):
            return None
        total = (value_at(Sum(plain, (k, lower, start - 1)), {}) + tail).expand()
        return _shortest(total) if total.free_symbols else total
    return None


def _shortest(total: Expr) -> Expr:
    """A pole at -m leaves harmonic numbers of m, and those of m - 1 may be shorter."""
    lowered = {call: by_difference(call, 1) for call in total.atoms(harmonic) if call.args[0].is_positive}
    forms = [total] if total.has(Sum) else [total, total.xreplace(lowered).expand()]
    return min([*forms, *map(factor_terms, forms)], key=count_ops)


def _constants(expr: Expr, indices: set[Symbol]) -> Iterator[Expr]:
    if not expr.free_symbols & indices:
        yield expr
    elif isinstance(expr, Sum):
        yield from _constants(expr.function, indices | set(expr.variables))
    else:
        for part in expr.args:
            yield from _constants(part, indices) if isinstance(part, Expr) else ()


def _as_zeta_values(
    summand: Expr, k: Symbol, lower: int, field: Field, step: int
) -> tuple[int, dict[Index, Expr]]:
    """An index from which the series is regular, and its sum from there on."""
    reader = EulerSumReader(field, step)
    terms = reader.read(summand, k)
    if step == 2:
        half = Frac.constant(field.ctx, 1) / Frac.constant(field.ctx, 2)
        terms = collected(
            ((sign, index), value * half) for (_, index), value in terms.items() for sign in (1, -1)
        )
    parts = [(*key, *part) for key, value in terms.items() for part in _partial_fractions(value, field)]
    fixed = [(e, index, int(c), p, weight) for e, index, c, p, weight in parts if c.is_Integer]
    start = max(lower, reader.start, *(1 - shift // step for _, _, shift, _, _ in fixed))
    if max(start, start - lower) > MOST_SHIFT:
        raise NotEulerSum
    found = collected(
        (each, weight * Frac(field.ctx.constant(c.numerator), field.ctx.constant(c.denominator)))
        for sign, index, shift, power, weight in fixed
        for each, c in _tail(sign, index, shift, power, step * start).items()
    )
    combination = {index: field.expression(weight) for index, weight in found.items()}
    for sign, index, pole, power, weight in (part for part in parts if not part[2].is_Integer):
        if any(e < 0 for e in (sign, *(e for _, e in index))) or not (
            pole.is_integer and pole.is_nonnegative
        ):
            raise NotEulerSum
        sums = _nested(index, start)
        head = Add(*(S(sums[m]) / (m + pole) ** power for m in range(1, start)))
        for each, c in (((), -head), *with_parameter(index, power, pole)):
            combination[each] = combination.get(each, S.Zero) + field.expression(weight) * c
    return start, combination


def _partial_fractions(value: Frac, field: Field) -> Iterator[tuple[Expr, int, Frac]]:
    """The triples (c, p, w) of the terms w/(m + c)**p."""
    if polynomials.degree(value.numerator, 0) >= polynomials.degree(value.denominator, 0):
        raise NotEulerSum
    for factor, power in Factored.of(value.denominator).powers.items():
        if factor.degree(0) < 1:
            continue
        offset = factor.poly - value.ctx.gen(0)
        shift = field.expanded(offset)
        if polynomials.degree(offset, 0) > 0 or (shift.is_number and not _is_small_integer(shift)):
            raise NotEulerSum
        series = Series.of(
            Frac(*(polynomials.shift(p, 0, -offset) for p in (value.numerator, value.denominator)))
        )
        yield from ((shift, p, series[-p]) for p in range(1, power + 1) if series[-p])


def _is_small_integer(x: Expr) -> bool:
    return bool(x.is_Integer and abs(x) <= MOST_SHIFT)


def _added(parts: Iterable[tuple[Fraction | int, Combination]]) -> Combination:
    found: Combination = defaultdict(Fraction)
    for factor, combination in parts:
        for index, c in combination.items():
            found[index] += factor * c
    return {index: c for index, c in found.items() if c}


def _nested(index: Index, stop: int) -> list[Fraction]:
    """The nested sum below m, for each m less than ``stop``."""
    if not index:
        return [Fraction(1)] * stop
    (s, sign), inner, sums = index[0], _nested(index[1:], stop), [Fraction(0), Fraction(0)]
    for n in range(1, stop - 1):
        sums.append(sums[-1] + sign**n * inner[n] / n**s)
    return sums


def _tail(sign: int, index: Index, shift: int, power: int, start: int) -> Combination:
    """The sum of ``sign**m * (the nested sum below m) / (m + shift)**power`` over m >= start."""
    sums = _nested(index, start)
    head = sum(sign**m * sums[m] / (m + shift) ** power for m in range(max(1, 1 - shift), start))
    return _added([(1, _whole(sign, index, shift, power)), (-head, {(): Fraction(1)})])


@lru_cache(maxsize=4096)
def _whole(sign: int, index: Index, shift: int, power: int) -> Combination:
    """The same from the first m past both 0 and the pole. Each step moves the pole towards 0."""
    budget.checkpoint()
    if shift == 0:
        return {((power, sign), *index): Fraction(1)}
    if shift > 0:
        moved, factor, pole, start = _tail(sign, index, shift - 1, power, 2), -1, shift, 1
    else:
        moved, factor, pole, start = _whole(sign, index, shift + 1, power), sign, shift + 1, -shift
    parts: list[tuple[Fraction | int, Combination]] = [(sign, moved)]
    # The nested sums below m and below m + 1 differ by a shorter one, over a power of m.
    for s, own in index[:1]:
        for c, p, weight in _two_poles(s, pole, power):
            parts.append((factor * weight, _tail(sign * own, index[1:], c, p, start)))
    return _added(parts)


def _two_poles(s: int, c: int, p: int) -> list[tuple[int, int, Fraction]]:
    """The partial fractions of 1/(m**s * (m + c)**p)."""
    if c == 0:
        return [(0, s + p, Fraction(1))]
    at_zero = [(0, s - i, Fraction((-1) ** i * comb(p + i - 1, i), c ** (p + i))) for i in range(s)]
    return at_zero + [(c, p - i, Fraction((-1) ** s * comb(s + i - 1, i), c ** (s + i))) for i in range(p)]
