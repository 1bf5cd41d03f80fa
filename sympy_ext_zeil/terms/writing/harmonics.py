"""A short way to write a sum with harmonic numbers.

The solver finds H(3n) as three of them, a third apart, and H(n + 9) as H(n) and a long fraction.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from ...algebra.affine import Affine
from ...algebra.cones import Cone
from ...algebra.factored import Factored, Part, add_parts, cancelled, in_lowest_terms
from ..similarity import collect, rational_quotient, similarity_class
from ..specials import Harmonic
from ..term import Term


def shortened(terms: Sequence[Term], cone: Cone) -> list[Term]:
    result = _joined(terms)
    for position, plain in enumerate(result):
        if not any(isinstance(special, Harmonic) for special in plain.specials):
            _absorb(result, position, cone)
    return [term for term in result if term]


def _absorb(terms: list[Term], position: int, cone: Cone) -> None:
    """Shift the harmonic numbers of similar terms while that cancels poles of the term at a position."""
    plain, one = terms[position], terms[position].ctx.constant(1)
    rest: Part = (plain.coefficient, one)
    weights = {}
    for i, term in enumerate(terms):
        others = tuple(special for special in term.specials if not isinstance(special, Harmonic))
        bare = replace(term, specials=others)
        if len(others) + 1 == len(term.specials) and similarity_class(bare) == similarity_class(plain):
            weights[i] = rational_quotient(bare, plain)

    def moves() -> Iterator[tuple[Part, int, Harmonic]]:
        for i, weight in weights.items():
            (special,) = (special for special in terms[i].specials if isinstance(special, Harmonic))
            for count in _shifts(special.argument, rest[0]):
                if _is_finite(special.argument + count, cone):
                    steps = [(weight * step, -one) for step in special.steps(count)]
                    moved = Harmonic(special.argument + count, special.order)
                    yield cancelled(add_parts([rest, *steps])), i, moved

    while rest[1] and (best := min(moves(), key=lambda move: _size(move[0]), default=None)):
        if _size(best[0]) >= _size(rest):
            break
        rest, i, moved = best
        terms[i] = replace(terms[i], specials=(moved, *plain.specials))
    terms[position] = plain.with_coefficient(in_lowest_terms(rest))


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


def _size(part: Part) -> tuple[int, int]:
    known, large = part
    if not large:
        return -1, 0
    poles = sum(-power for power in known.powers.values() if power < 0)
    return poles, len(large * known.numerator().expand())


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


def _varying(term: Term) -> Harmonic | None:
    special = term.specials[0] if len(term.specials) == 1 else None
    if not isinstance(special, Harmonic):
        return None
    return special if max(special.argument.slopes) > 0 <= min(special.argument.slopes) else None


def _cost(terms: Sequence[Term]) -> tuple[int, int]:
    """How many harmonic numbers there are, and how fractional. One at n - 1/2 counts as two."""
    arguments = [special.argument for term in terms if (special := _varying(term))]
    halves = sum(x.denominator == 2 and not x.is_parametric for x in arguments)
    return len(arguments) + halves, sum(x.denominator - 1 for x in arguments)


def _rewritings(terms: Sequence[Term]) -> Iterator[list[Term]]:
    for position, term in enumerate(terms):
        if special := _varying(term):
            others = [*terms[:position], *terms[position + 1 :]]
            spacing = special.argument.denominator
            for count in (count for count in range(2, len(terms) + 2) if spacing % count == 0):
                parts = (
                    (Harmonic(x, special.order), c) for x, c in _by_gauss(special, count) if x != x.number(0)
                )
                new = (replace(term, specials=(h,)).scaled(Factored(term.ctx, c)) for h, c in parts)
                yield collect([*others, *new])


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
