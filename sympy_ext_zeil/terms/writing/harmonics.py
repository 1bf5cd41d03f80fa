"""A short way to write a sum with harmonic numbers.

The solver finds H(3n) as three of them, a third apart, and H(n + 9) as H(n) and a long fraction.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce

from ...algebra.affine import Affine
from ...algebra.cones import Cone
from ...algebra.factored import Factored, Part, add_parts, cancelled, in_lowest_terms
from ...runtime.budget import checkpoint
from ..similarity import collect, rational_quotient, similarity_class
from ..specials import Harmonic
from ..term import Term

# For each product of harmonic numbers, its coefficient.
Polynomial = dict[tuple[Harmonic, ...], Part]


def shortened(terms: Sequence[Term], cone: Cone) -> list[Term]:
    """The same sum with fewer harmonic numbers, which are shifted to absorb poles of their coefficients."""
    families: dict[Hashable, tuple[Term, Polynomial]] = {}
    for term in _joined(terms):
        bare = replace(term, specials=tuple(s for s in term.specials if not isinstance(s, Harmonic)))
        first, polynomial = families.setdefault(similarity_class(bare), (bare, {}))
        polynomial[_product(_numbers(term))] = rational_quotient(bare, first), term.ctx.constant(1)
    return [
        replace(first, coefficient=in_lowest_terms(part), specials=(*product, *first.specials))
        for first, polynomial in families.values()
        for product, part in _absorbed(polynomial, cone).items()
    ]


def cancel_by_gauss(terms: Sequence[Term]) -> bool:
    """Whether the multiplication formula shows that a sum is zero."""
    return any(number.argument.denominator > 1 for number in _varying(terms)) and not _joined(terms)


def _numbers(term: Term) -> list[Harmonic]:
    return [special for special in term.specials if isinstance(special, Harmonic)]


def _product(numbers: Iterable[Harmonic]) -> tuple[Harmonic, ...]:
    return tuple(
        sorted(numbers, key=lambda h: (h.argument.slopes, h.argument.weights, h.argument.constant, h.order))
    )


def _absorbed(polynomial: Polynomial, cone: Cone) -> Polynomial:
    """Shift the harmonic numbers while that cancels poles of the coefficients."""
    while len(polynomial) > 1:
        checkpoint()
        best = min(_moves(polynomial, cone), key=_size, default=polynomial)
        if _size(best) >= _size(polynomial):
            break
        polynomial = best
    return polynomial


def _moves(polynomial: Polynomial, cone: Cone) -> Iterator[Polynomial]:
    """The same polynomial with one harmonic number shifted, or with all those of one argument shifted."""
    numbers = list(dict.fromkeys(number for product in polynomial for number in product))
    lowest, _ = polynomial[min(polynomial, key=len)]
    for argument in dict.fromkeys(number.argument for number in numbers):
        alike = [number for number in numbers if number.argument == argument]
        for count in _shifts(argument, lowest):
            if _is_finite(argument + count, cone):
                singles = [_shifted(polynomial, number, count) for number in alike]
                yield from singles
                if len(alike) > 1:
                    yield reduce(lambda moved, number: _shifted(moved, number, count), alike[1:], singles[0])


def _shifted(polynomial: Polynomial, number: Harmonic, count: int) -> Polynomial:
    moved, parts = replace(number, argument=number.argument + count), defaultdict(list)
    known, large = add_parts([(-step, step.ctx.constant(1)) for step in number.steps(count)])
    for product, (factor, poly) in polynomial.items():
        others, power = [other for other in product if other != number], product.count(number)
        for i in range(power + 1):
            part = factor * known**i, poly * large**i * math.comb(power, i)
            parts[_product([*others, *[moved] * (power - i)])].append(part)
    sums = {product: cancelled(add_parts(summands)) for product, summands in parts.items()}
    return {product: part for product, part in sums.items() if part[1]}


def _shifts(argument: Affine, function: Factored) -> set[int]:
    """One step either way, and the steps to both ends of the function's poles beside the argument."""
    offsets = []
    for pole in function.denominator().powers if not argument.is_number else ():
        if pole.poly.total_degree() == 1:
            form = Affine.of(pole.poly, len(argument.slopes))
            pairs = zip((*argument.slopes, *argument.weights), (*form.slopes, *form.weights))
            scale = next((Fraction(mine) / theirs for mine, theirs in pairs if theirs), Fraction(0))
            difference = form * scale - argument
            if difference.is_number and difference.denominator == 1:
                offsets.append(int(difference.constant))
    return {1, -1, max(offsets, default=0), min(offsets, default=1) - 1} - {0}


def _size(polynomial: Polynomial) -> tuple[int, int, float]:
    """A sort key: the number of terms and poles, then the length of the numerators, then the shifts."""
    poles = sum(-power for known, _ in polynomial.values() for power in known.powers.values() if power < 0)
    lengths = (len(known.numerator().expand(large)) for known, large in polynomial.values())
    shifts = (abs(float(number.argument.constant)) for product in polynomial for number in product)
    return len(polynomial) + poles, sum(lengths), sum(shifts)


def _joined(terms: Sequence[Term]) -> list[Term]:
    """The same sum, after Gauss's multiplication formula has been applied wherever it shortens it."""
    current = collect(terms)
    while True:
        best = min(_rewritings(current), key=_cost, default=current)
        if _cost(best) >= _cost(current):
            return current
        current = best


def _is_finite(argument: Affine, cone: Cone) -> bool:
    """Whether the argument of a harmonic number is nowhere a negative integer."""
    scale = argument.denominator
    spacing = math.gcd(scale, *(int(slope * scale) for slope in argument.slopes))
    is_fractional = argument.is_parametric or bool(argument.constant * scale % spacing)
    return is_fractional or cone.surely((argument + 1) * scale - 1)


def _varying(terms: Sequence[Term]) -> list[Harmonic]:
    numbers = dict.fromkeys(number for term in terms for number in _numbers(term))
    return [h for h in numbers if max(h.argument.slopes) > 0 <= min(h.argument.slopes)]


def _cost(terms: Sequence[Term]) -> tuple[int, int]:
    """How many harmonic numbers there are, and how fractional. One at n - 1/2 counts as two."""
    arguments = [number.argument for number in _varying(terms)]
    halves = sum(x.denominator == 2 and not x.is_parametric for x in arguments)
    return len(arguments) + halves, sum(x.denominator - 1 for x in arguments)


def _rewritings(terms: Sequence[Term]) -> Iterator[list[Term]]:
    for number in _varying(terms):
        spacing = number.argument.denominator
        for count in (count for count in range(2, len(terms) + 2) if spacing % count == 0):
            checkpoint()
            parts = [
                Term(Factored(terms[0].ctx, c), {}, {}, (Harmonic(x, number.order),))
                for x, c in _by_gauss(number, count)
                if x != x.number(0)
            ]
            yield _replaced(terms, number, collect(parts))


def _replaced(terms: Sequence[Term], number: Harmonic, parts: Sequence[Term]) -> list[Term]:
    result = []
    for term in terms:
        products = [replace(term, specials=tuple(s for s in term.specials if s != number))]
        for _ in range(term.specials.count(number)):
            products = [product * part for product in products for part in parts]
        result += products
    return collect(result)


def _by_gauss(special: Harmonic, count: int) -> Iterator[tuple[Affine, int]]:
    """H(x) as a combination of others, for an x whose constant lies in (-1, 0].

    The sum of H(y - j/count) over j < count is ``count**order * H(count*y)`` and a constant. So the values
    where all variables are 0 are subtracted.
    """
    x = special.argument
    y = x + Fraction(math.floor(-x.constant * count), count)
    yield x.offset(), 1
    for top, own, sign in ((y, x, 1), (y.offset(), x.offset(), -1)):
        yield top * count, sign * count**special.order
        members = (top - Fraction(j, count) for j in range(count))
        yield from ((member, -sign) for member in members if member != own)
