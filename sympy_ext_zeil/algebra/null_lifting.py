"""A null vector over Z from its images modulo word-size primes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from random import Random

from ..runtime.budget import checkpoint
from . import modular, reconstruction
from .backend import Poly
from .modular import UnluckyError
from .null_images import Images


def candidates_by_images(rows: Sequence[Sequence[Poly]], variables: Sequence[int]) -> Iterator[list[Poly]]:
    """Guesses at the primitive null vector of an m x (m + 1) matrix whose first m columns are independent.

    They rest on more and more primes, and one of them is right.
    """
    random = modular.generator(entry for row in rows for entry in row)
    primes = modular.random_primes(random)
    while True:
        with suppress(UnluckyError, ZeroDivisionError):  # a matrix of numbers was singular
            yield from _candidates(rows, variables, primes, random)
        checkpoint()


def _candidates(
    rows: Sequence[Sequence[Poly]], variables: Sequence[int], primes: Iterator[int], random: Random
) -> Iterator[list[Poly]]:
    ctx, width, first = rows[0][0].context(), len(rows) + 1, next(primes)
    images = Images(rows, variables, random, first)
    monomials, shape = images.image(first)
    places = [place for place, value in enumerate(shape) if value]
    # Highest terms first: they have the shortest coefficients. The last entry's is scaled to 1.
    places.sort(key=lambda place: (place % width, sum(monomials[place // width])), reverse=True)
    exponents = [[0] * ctx.nvars() for _ in monomials]
    for full, monomial in zip(exponents, monomials):
        for variable, exponent in zip(variables, monomial):
            full[variable] = exponent

    def residues(prime: int) -> tuple[int, list[int]]:
        image = shape if prime == first else images.image(prime)[1]
        if sum(map(bool, image)) > sum(bool(image[place]) for place in places):
            raise UnluckyError  # the first prime divides a coefficient
        unit = 1 / image[places[0]]
        return prime, [int(image[place] * unit) for place in places]

    for integers in reconstruction.lifted(map(residues, chain([first], primes))):
        terms: list[dict[tuple[int, ...], int]] = [{} for _ in range(width)]
        for place, value in zip(places, integers):
            terms[place % width][tuple(exponents[place // width])] = value
        yield [ctx.from_dict(entry) for entry in terms]
