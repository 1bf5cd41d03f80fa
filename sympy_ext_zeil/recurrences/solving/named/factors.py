"""Orthogonal polynomials and Bessel functions as factors of a term, from their defining recurrences."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cache

from sympy import Dummy, S

from ....algebra import polynomials
from ....algebra.affine import Affine
from ....algebra.backend import Poly
from ....algebra.fraction import Frac
from ....algebra.ring import Ring
from ....runtime.errors import UndecidedError
from ....special.lookup import RECORDS
from ....special.sequences import BESSELS, POLYNOMIALS
from ....terms.specials import ROOT, Named, ThreeTerms

FUNCTIONS = (*POLYNOMIALS, *BESSELS)

# A combination of products of named factors.
Combination = dict[tuple[Named, ...], Frac]


@cache
def generic(function: type) -> tuple[Ring, list[Frac]]:
    """The coefficients of a function's recurrence, in a ring of its index and its other arguments."""
    (record,) = (record for record in RECORDS.values() if record.function is function)
    assert record.recurrence is not None
    ring = Ring([Dummy() for _ in range(record.count)])
    coefficients = (ring.fraction(S(c)) for c in record.recurrence(*ring.generators))
    return ring, [c for c in coefficients if c is not None]


@cache
def _first_polynomials(function: type) -> list[Frac]:
    ring, _ = generic(function)
    values = (ring.fraction(function(i, *ring.generators[1:])) for i in (0, 1))
    return [value for value in values if value is not None]


def evaluated(value: Frac, point: Sequence[Frac]) -> Frac:
    """A rational function at a point whose coordinates lie in another ring."""
    ctx = point[0].ctx

    def at(poly: Poly) -> Frac:
        terms = (
            math.prod((x ** int(e) for x, e in zip(point, monomial) if e), start=Frac.constant(ctx, c))
            for monomial, c in poly.terms()
        )
        return sum(terms, Frac.constant(ctx, 0))

    return at(value.numerator) / at(value.denominator)


def sequence(function: type, arguments: Sequence[Frac], first: Sequence[Frac] = ()) -> ThreeTerms:
    """``function(j + arguments[0], *arguments[1:])``. Only a polynomial knows its ``first`` two values."""
    offset, *others = arguments
    point = [Frac(offset.ctx.gen(ROOT)) + offset, *others]
    coefficients = tuple(evaluated(c, point) for c in generic(function)[1])
    leading = coefficients[-1].numerator
    if not all(coefficients[::2]) or any(root >= 0 for root in polynomials.integer_roots(leading, ROOT)):
        raise UndecidedError(f"the recurrence of {function.__name__} breaks down at these parameters")
    values = first or [evaluated(value, point) for value in _first_polynomials(function)]
    return ThreeTerms(function, tuple(arguments), coefficients, tuple(values))


def scaled(named: ThreeTerms, radicand: int) -> ThreeTerms | None:
    """The sequence at its argument over sqrt(radicand), see `ThreeTerms.radicand`.

    None unless the family is even and odd in turn, since only then its recurrence stays rational.
    """
    ring, (_, middle, _) = generic(named.function)
    if radicand != 1 and middle.at(len(ring.generators) - 1, 0):
        return None
    trailing, *others = named.coefficients
    return named._replace(
        coefficients=(trailing * Frac.constant(trailing.ctx, radicand), *others), radicand=radicand
    )


def coefficients_at(named: ThreeTerms, index: Affine) -> list[Frac]:
    images = [index.poly(), *named.coefficients[0].ctx.gens()[1:]]
    return [c.compose(images) for c in named.coefficients]


def slot(factor: Named) -> Named:
    """The factor without the constant of its index: a key that all its shifts share."""
    return Named(factor.argument.with_constant(0), factor.sequence)


def in_basis(product: Sequence[Named], bases: Mapping[Named, int], scale: Frac) -> Combination:
    """``scale * product`` by two neighbours for each slot. ``bases`` has the lower one's offset."""
    total: Combination = {(): scale}
    for factor in product:
        earlier, total = total, {}
        for neighbour, weight in _by_neighbours(factor, bases[slot(factor)]):
            for others, c in earlier.items():
                key = tuple(sorted((*others, neighbour), key=lambda f: _place(f, list(bases))))
                total[key] = total[key] + c * weight if key in total else c * weight
    return total


def _place(factor: Named, slots: Sequence[Named]) -> tuple[int, int]:
    return slots.index(slot(factor)), int(factor.argument.constant)


def _by_neighbours(factor: Named, base: int) -> list[tuple[Named, Frac]]:
    index = int(factor.argument.constant)
    # The weights of the terms at index and at index + 1.
    low, high = (Frac.constant(factor.sequence.first[0].ctx, i) for i in (1, 0))
    while index != base:
        a, b, c = coefficients_at(factor.sequence, factor.argument.with_constant(index - (index > base)))
        if index > base:
            index, low, high = index - 1, -high * a / c, low - high * b / c
        else:
            index, low, high = index + 1, high - low * b / a, -low * c / a
    return [
        (Named(factor.argument.with_constant(base + i), factor.sequence), w)
        for i, w in enumerate((low, high))
    ]
