"""Euler sums with an integer parameter, in a pole or in an exponent."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from math import comb

from sympy import Add, Dummy, Expr, Mul, S, Sum, Symbol, harmonic, zeta

from ..runtime import budget
from .euler_values import Index

#: The exponents (s1, s2, ...) of the sum of 1/(n1**s1 * n2**s2 * ...) over c >= n1 >= n2 >= ... >= 1.
Nest = tuple[int, ...]


def with_parameter(index: Index, power: int, c: Expr) -> Iterator[tuple[Index, Expr]]:
    """The sum of ``(the nested sum below m)/(m + c)**power`` over m >= 1, for a natural number c.

    It is given as multiple zeta values, each with a coefficient in harmonic sums of c.
    """
    return ((each, count * _written(nest, c)) for (each, nest), count in _solved(index, power).items())


@cache
def _solved(index: Index, power: int) -> Mapping[tuple[Index, Nest], int]:
    """From c - 1 to c, the series loses that of a shorter nested sum over ``m**s * (m + c)**power``.

    Its partial fractions have powers of 1/c as weights. So adding up the steps nests one more sum.
    """
    budget.checkpoint()
    found: dict[tuple[Index, Nest], int] = defaultdict(int, {(((power, 1), *index), ()): 1})
    if not index:
        found[(), (power,)] -= 1
        return found
    (s, _), shorter = index[0], index[1:]
    for i in range(s):
        found[((s - i, 1), *shorter), (power + i,)] -= (-1) ** i * comb(power + i - 1, i)
    for i in range(power):
        for (each, nest), count in _solved(shorter, power - i).items():
            found[each, (s + i, *nest)] -= (-1) ** s * comb(s + i - 1, i) * count
    return found


@cache
def _written(nest: Nest, c: Expr) -> Expr:
    """In harmonic numbers if the exponents are equal, by Newton's identities, and else as a `Sum`."""
    if len(set(nest)) < 2:
        terms = (
            harmonic(c, nest[0] * i) * _written(nest[i:], c) / len(nest) for i in range(1, len(nest) + 1)
        )
        return Add(*terms) if nest else S.One
    if len(nest) == 2 and nest[0] < nest[1]:
        return harmonic(c, nest[0]) * harmonic(c, nest[1]) + harmonic(c, sum(nest)) - _written(nest[::-1], c)
    i = Dummy("i", integer=True, positive=True)
    return Sum(_written(nest[1:], i) / i ** nest[0], (i, 1, c))


def with_exponent(summand: Expr, k: Symbol, lower: int) -> Expr | None:
    """The sum of ``harmonic(k + c)/(k + d)**s``, for a symbolic integer s > 1 and d = c or c + 1. Or None.

    Partial fractions make zeta(s + 1) the sum of all double zeta values of that weight. All but zeta(s, 1)
    pair off, since ``zeta(a, b) + zeta(b, a) = zeta(a)*zeta(b) - zeta(a + b)``.
    """
    scale, rest = summand.as_independent(k, as_Add=False)
    calls = [f for f in Mul.make_args(rest) if isinstance(f, harmonic) and f.args[1:] in ((), (1,))]
    if len(calls) != 1:
        return None
    (base, exponent), top = (rest / calls[0]).as_base_exp(), calls[0].args[0]
    s, first, own = -exponent, base.xreplace({k: S(lower)}), 1 + top - base
    if s.is_number or s.has(k) or not (s.is_integer and (s - 1).is_positive) or own not in (0, 1):
        return None
    if not ((base - k).is_Integer and 0 < first <= budget.limit("max_shift")):
        return None
    j = Dummy("j", integer=True, positive=True)
    head = Add(*(harmonic(m - 1 + own) / S(m) ** s for m in range(1, first)))
    return scale * ((s / 2 + own) * zeta(s + 1) - Sum(zeta(j + 1) * zeta(s - j), (j, 1, s - 2)) / 2 - head)
