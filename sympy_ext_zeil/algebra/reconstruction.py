"""Integers from their residues: Chinese remaindering and rational reconstruction.

The results are likely, not certain. Whoever uses one tests it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from ..runtime.budget import checkpoint
from .backend import Rat

# What counts as no coincidence: one quotient of so many bits, or all numbers so much below the modulus.
_SPARE_BITS = 16
_SHORTER_BITS = 4
_MOST_FAILURES = 2000


def fraction(residue: int, modulus: int, spare_bits: int = _SPARE_BITS) -> Rat | None:
    """The fraction that a residue stands for, if it is ``spare_bits`` shorter than the modulus. Else None.

    It is where Euclid's algorithm meets a huge quotient (Monagan 2004).
    """
    (r0, t0), (r1, t1) = (modulus, 0), (residue, 1)
    while r1:
        quotient = r0 // r1
        if quotient >> spare_bits:
            return Rat(r1, t1)
        (r0, t0), (r1, t1) = (r1, t1), (r0 - quotient * r1, t0 - quotient * t1)
    return None if residue else Rat(0)


def lifted(images: Iterable[tuple[int, Sequence[int]]]) -> Iterator[list[int]]:
    """Guesses at a vector of coprime integers, from pairs of a prime and the vector's image modulo it.

    In all images the same entry is scaled to 1. Each guess rests on more primes than the last, and from some
    point on they are right. Fewer primes are needed if the shortest entries come first.
    """
    modulus, values = 1, list[int]()
    for prime, residues in images:
        inverse, pairs = pow(modulus, -1, prime), zip(values or [0] * len(residues), residues)
        values = [old + modulus * ((new - old % prime) * inverse % prime) for old, new in pairs]
        modulus *= prime
        if (integers := _integers(values, modulus)) is not None:
            yield integers


def _integers(residues: Sequence[int], modulus: int) -> list[int] | None:
    """The residues times their least common denominator, if they look like fractions."""
    scale, half, bound, failures = 1, modulus // 2, modulus >> _SHORTER_BITS, 0
    for residue in residues:
        if abs((residue * scale + half) % modulus - half) > bound:
            checkpoint()
            # A long numerator may hide its denominator, which a later, shorter one then shows.
            if (found := fraction(residue * scale % modulus, modulus)) is None:
                failures += 1
            else:
                scale *= int(found.q)
            if scale > bound or failures > _MOST_FAILURES // modulus.bit_length():
                return None
    integers = [(residue * scale + half) % modulus - half for residue in residues]
    return integers if max(map(abs, integers)) <= bound and math.gcd(*integers) == 1 else None
