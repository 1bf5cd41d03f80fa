"""Multiple zeta values, alternating ones too, as polynomials in zeta values, log(2) and polylog(n, 1/2).

The index ((s1, e1), (s2, e2), ...) stands for the sum of e1**n1/n1**s1 * e2**n2/n2**s2 * ... over n1 > n2 >
... > 0. A product of two is a sum of others in two ways: as nested sums, and as iterated integrals. Linear
algebra on these double shuffle relations (Ihara, Kaneko and Zagier 2006), and on two more for alternating
sums, does the rest. The relations up to a depth are closed among themselves, so a sum of small depth reduces
quickly at any weight.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from itertools import accumulate, islice, product
from math import prod
from operator import mul

from sympy import Add, Dummy, Expr, Rational, S, log, polylog, zeta

from ..algebra.backend import IntegerMatrix
from ..runtime import budget
from ..terms.constants import normal_form

Index = tuple[tuple[int, int], ...]
HARMONIC: Index = ((1, 1),)
# The most unknowns of a linear system. All alternating sums of weight 6 are just within it.
_MOST_INDICES = 330
#: The value of the harmonic series up to a far index.
DIVERGENCE = Dummy("T")


@cache
def stuffle(left: Index, right: Index) -> Mapping[Index, int]:
    """The product of two nested sums with the same upper limit."""
    if not (left and right):
        return {left + right: 1}
    (s, e), (t, f), found = left[0], right[0], Counter[Index]()
    ways = ((left[0], left[1:], right), (right[0], left, right[1:]), ((s + t, e * f), left[1:], right[1:]))
    for first, u, v in ways:
        for rest, count in stuffle(u, v).items():
            found[(first, *rest)] += count
    return found


def _shuffle(left: Index, right: Index) -> Counter[Index]:
    """The product of the same two as iterated integrals."""
    u, v = _word(left), _word(right)
    row = [Counter([v[:j]]) for j in range(len(v) + 1)]
    for letter in u:
        for j, words in enumerate(row):
            row[j] = Counter({(*word, letter): count for word, count in words.items()})
            if j:
                row[j].update({(*word, v[j - 1]): count for word, count in row[j - 1].items()})
    return Counter({_index(word): count for word, count in row[-1].items()})


def _word(index: Index) -> tuple[int, ...]:
    """The iterated integral over [0, 1], in dt/t (the letter 0) and a*dt/(1 - a*t) (the letter a)."""
    letters = accumulate((e for _, e in index), mul)
    return tuple(letter for (s, _), a in zip(index, letters) for letter in (*[0] * (s - 1), a))


def _index(word: tuple[int, ...]) -> Index:
    found, zeros, sign = [], 0, 1
    for letter in word:
        zeros += 1
        if letter:
            found.append((zeros, letter * sign))
            zeros, sign = 0, letter
    return tuple(found)


def _indices(weight: int, signs: tuple[int, ...], depth: int) -> Iterator[Index]:
    """All indices of a weight with at most ``depth`` entries."""
    if weight == 0:
        yield ()
    for s, e in product(range(1 if depth > 1 else max(weight, 1), weight + 1), signs) if depth else ():
        yield from (((s, e), *rest) for rest in _indices(weight - s, signs, depth - 1))


def _convergent(weight: int, signs: tuple[int, ...], depth: int) -> Iterator[Index]:
    return (index for index in _indices(weight, signs, depth) if index[:1] != HARMONIC)


def _relations(weight: int, signs: tuple[int, ...], depth: int) -> Iterator[Counter[Index]]:
    for low in range(1, weight // 2 + 1):
        # With the harmonic series as one factor, the divergent terms of the two products cancel.
        for u in (_indices if low == 1 else _convergent)(low, signs, depth - 1):
            for v in _convergent(weight - low, signs, depth - len(u)):
                budget.checkpoint()
                relation = _shuffle(u, v)
                relation.subtract(stuffle(u, v))
                yield relation
    if -1 in signs:
        yield from _alternating_relations(weight, depth)


def _alternating_relations(weight: int, depth: int) -> Iterator[Counter[Index]]:
    # The substitution t = (1 - u)/(1 + u) reverses a word, and turns each letter into these.
    images = {0: [(1, 1), (-1, -1)], 1: [(0, 1), (-1, 1)], -1: [(-1, 1)]}
    for index in _convergent(weight, (1, -1), depth) if depth == weight else ():
        relation = Counter({index: -1})
        for choice in product(*(images[letter] for letter in reversed(_word(index)))):
            relation[_index(tuple(letter for letter, _ in choice))] += prod(c for _, c in choice)
        yield relation
    for index in _convergent(weight, (1,), depth):
        # The sum over all signs keeps the terms in which every n is even.
        variants = product(*(((s, 1), (s, -1)) for s, _ in index))
        relation = Counter(dict.fromkeys(variants, 2 ** (weight - len(index))))
        relation[index] -= 1
        yield relation


def _products(
    weight: int, depth: int, names: list[tuple[Expr, Index]]
) -> Iterator[tuple[Expr, Counter[Index]]]:
    if weight == 0:
        yield S.One, Counter([()])
    for i, (name, index) in enumerate(names):
        if (own := sum(s for s, _ in index)) <= weight and len(index) <= depth:
            for rest, indices in _products(weight - own, depth - len(index), names[i:]):
                found = Counter[Index]()
                for other, count in indices.items():
                    found.update({each: count * times for each, times in stuffle(index, other).items()})
                yield name * rest, found


@cache
def _table(weight: int, signs: tuple[int, ...], depth: int) -> dict[Index, Expr]:
    """The value of each convergent index of a weight, up to a depth. One that does not reduce is a symbol."""
    names: list[tuple[Expr, Index]] = [(zeta(s), ((s, 1),)) for s in range(2, weight + 1)]
    if -1 in signs and depth < weight:
        names += [((S(2) ** (1 - s) - 1) * zeta(s), ((s, -1),)) for s in range(2, weight + 1)]
    if -1 in signs:
        names.append((-log(2), ((1, -1),)))
        # Substitute t = (1 - u)/2 in the iterated integral of the polylogarithm.
        names += [(-polylog(s, S.Half), _index((-1, *[1] * (s - 1)))) for s in range(4, weight + 1)]
    indices, products = list(_convergent(weight, signs, depth)), list(_products(weight, depth, names))
    relations = _relations(weight, signs, depth)
    rows = [[relation[index] for index in indices] + [0] * len(products) for relation in relations]
    for i, (_, expansion) in enumerate(products):
        rows.append([expansion[index] for index in indices] + [-int(i == j) for j in range(len(products))])
    values = [*(Dummy() for _ in indices), *(name for name, _ in products)]
    echelon, _, rank = IntegerMatrix(rows).rref()
    table = dict(zip(indices, values))
    for row in echelon.tolist()[:rank]:
        (pivot, scale), *others = ((j, int(entry)) for j, entry in enumerate(row) if entry)
        if pivot < len(indices):
            table[indices[pivot]] = Add(*(Rational(-entry, scale) * values[j] for j, entry in others))
    return table


@cache
def _regularized(index: Index) -> Mapping[tuple[int, Index], Fraction]:
    """The sum up to a far limit, as powers of the harmonic series times convergent sums."""
    if index[:1] != HARMONIC:
        return {(0, index): Fraction(1)}
    terms = stuffle(HARMONIC, index[1:])
    found = {(power + 1, rest): c for (power, rest), c in _regularized(index[1:]).items()}
    for other, count in terms.items():
        for key, c in _regularized(other).items() if other != index else ():
            found[key] = found.get(key, 0) - count * c
    return {key: c / terms[index] for key, c in found.items()}


def value(combination: Mapping[Index, Expr]) -> Expr | None:
    """The combination in named constants. None if it diverges, or is not found to reduce."""
    signs = (1, -1) if any(e < 0 for index in combination for _, e in index) else (1,)
    weight = max((sum(s for s, _ in index) for index in combination), default=0)
    own = max(map(len, combination), default=0)
    parameters = set().union(*(c.free_symbols for c in combination.values()))
    # Some relations pass through deeper sums, and polylog(n, 1/2) has the depth n.
    for depth in (own, weight if -1 in signs else own + 1):
        if next(islice(_convergent(weight, signs, depth), _MOST_INDICES, None), None) is not None:
            return None
        total = Add(*(term for item in combination.items() for term in _reduced(*item, signs, depth)))
        if parameters and total.free_symbols - parameters:
            total = normal_form(total)
        if total.free_symbols <= parameters:
            return total
    return None


def _reduced(index: Index, coefficient: Expr, signs: tuple[int, ...], depth: int) -> Iterator[Expr]:
    for (power, rest), c in _regularized(index).items():
        weight = sum(s for s, _ in rest)
        reduced = _table(weight, signs, min(depth, weight))[rest] if rest else S.One
        yield (coefficient * Rational(c.numerator, c.denominator) * DIVERGENCE**power * reduced).expand()
