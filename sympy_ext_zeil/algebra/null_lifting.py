"""A null vector over Z from its images modulo word-size primes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, compress, repeat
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
    image, length = images.image(first), images.length
    monomials, shape = list(image), list(chain.from_iterable(image.values()))
    # Highest terms first: they have the shortest coefficients. The last entry's is scaled to 1.
    slots = [(entry, sum(m) + j) for m in monomials for entry in range(width) for j in range(length)]
    places = sorted(compress(range(len(shape)), shape), key=slots.__getitem__, reverse=True)
    exponents = [
        tuple(map(dict(zip(variables, (j, *m))).get, range(ctx.nvars()), repeat(0)))
        for m in monomials
        for j in range(length)
    ]

    def residues(prime: int) -> tuple[int, list[int]]:
        values = shape if prime == first else list(chain.from_iterable(images.image(prime).values()))
        kept = [values[place] for place in places]
        if not kept[0] or len(values) - values.count(0) > len(kept) - kept.count(0):
            raise UnluckyError  # this prime or the first one divides a coefficient
        unit = pow(kept[0], -1, prime)
        return prime, [value * unit % prime for value in kept]

    for integers in reconstruction.lifted(map(residues, chain([first], primes))):
        terms: list[dict[tuple[int, ...], int]] = [{} for _ in range(width)]
        for place, value in zip(places, integers):
            terms[place // length % width][exponents[place // (length * width) * length + place % length]] = (
                value
            )
        yield [ctx.from_dict(entry) for entry in terms]
