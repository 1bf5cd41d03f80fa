"""Joining harmonic numbers at fractions: the solver finds harmonic(3*n) as three, a third apart."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from ..algebra.affine import Affine
from ..algebra.factored import Factored
from .similarity import collect
from .specials import Harmonic
from .term import Term


def joined_harmonics(terms: Sequence[Term]) -> list[Term]:
    """The same sum, after Gauss's multiplication formula has been applied wherever it shortens it."""
    current = collect(terms)
    while True:
        best = min(_rewritings(current), key=_cost, default=current)
        if _cost(best) >= _cost(current):
            return current
        current = best


def _varying(term: Term) -> Harmonic | None:
    special = term.specials[0] if len(term.specials) == 1 else None
    return special if isinstance(special, Harmonic) and any(special.argument.slopes) else None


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
