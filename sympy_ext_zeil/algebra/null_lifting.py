"""A null vector over Z from its images modulo word-size primes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from random import Random

from ..runtime.budget import checkpoint
from . import modular
from .backend import Poly
from .null_images import Images, UnluckyError

# What counts as no coincidence: one quotient of so many bits, or all numbers so much below the modulus.
_SPARE_BITS = 16
_SHORTER_BITS = 4
_MOST_FAILURES = 2000


def candidates_by_images(rows: Sequence[Sequence[Poly]], variables: Sequence[int]) -> Iterator[list[Poly]]:
    """For m x (m + 1), its first m columns independent: guesses at the vector without a common factor.

    They rest on more and more primes, and one of them is right.
    """
    primes, random = modular.primes(), Random(0)
    while True:
        with suppress(UnluckyError, ZeroDivisionError):  # a matrix of numbers was singular
            yield from _candidates(rows, variables, primes, random)
        checkpoint()


def _candidates(
    rows: Sequence[Sequence[Poly]], variables: Sequence[int], primes: Iterator[int], random: Random
) -> Iterator[list[Poly]]:
    ctx, width, modulus = rows[0][0].context(), len(rows) + 1, next(primes)
    images = Images(rows, variables, random, modulus)
    monomials, image = images.image(modulus)
    places = [place for place, value in enumerate(image) if value]
    # Highest terms first: they have the shortest coefficients. The last entry's is scaled to 1.
    places.sort(key=lambda place: (place % width, sum(monomials[place // width])), reverse=True)
    unit = 1 / image[places[0]]
    values = [int(image[place] * unit) for place in places]
    exponents = [[0] * ctx.nvars() for _ in monomials]
    for full, monomial in zip(exponents, monomials):
        for variable, exponent in zip(variables, monomial):
            full[variable] = exponent
    while True:
        if (integers := _integers(values, modulus)) is not None:
            terms: list[dict[tuple[int, ...], int]] = [{} for _ in range(width)]
            for place, value in zip(places, integers):
                terms[place % width][tuple(exponents[place // width])] = value
            yield [ctx.from_dict(entry) for entry in terms]
        _, image = images.image(prime := next(primes))
        residues = [image[place] for place in places]
        if sum(map(bool, image)) > sum(map(bool, residues)):
            raise UnluckyError  # the first prime divides a coefficient
        unit, inverse = 1 / residues[0], pow(modulus, -1, prime)
        values = [v + modulus * int((r * unit - v % prime) * inverse) for v, r in zip(values, residues)]
        modulus *= prime


def _integers(residues: Sequence[int], modulus: int) -> list[int] | None:
    """The residues times their least common denominator, if they look like fractions."""
    scale, half, bound, failures = 1, modulus // 2, modulus >> _SHORTER_BITS, 0
    for residue in residues:
        if abs((residue * scale + half) % modulus - half) > bound:
            checkpoint()
            # A long numerator may hide its denominator, which a later, shorter one then shows.
            denominator = _denominator(residue * scale % modulus, modulus)
            scale, failures = scale * (denominator or 1), failures + (denominator is None)
            if scale > bound or failures > _MOST_FAILURES // modulus.bit_length():
                return None
    integers = [(residue * scale + half) % modulus - half for residue in residues]
    return integers if max(map(abs, integers)) <= bound and math.gcd(*integers) == 1 else None


def _denominator(residue: int, modulus: int) -> int | None:
    """That of the fraction at which Euclid's algorithm meets a huge quotient (Monagan 2004)."""
    (r0, t0), (r1, t1) = (modulus, 0), (residue, 1)
    while r1:
        quotient = r0 // r1
        if quotient >> _SPARE_BITS:
            return abs(t1)
        (r0, t0), (r1, t1) = (r1, t1), (r0 - quotient * r1, t0 - quotient * t1)
    return None
