"""Random choices that are seeded from the problem.

So a call repeats itself, in any process, and yet no one point or prime is unlucky for all inputs.
"""

from __future__ import annotations

import random
import zlib
from collections.abc import Iterable

from sympy import Basic, Dummy, Rational

_MODULUS = 2**61 - 1


def generator(*problem: object) -> random.Random:
    """A source of random numbers that depends on expressions, integers, words and collections of them."""
    return random.Random(_digest(problem))


def unpredictable() -> random.Random:
    """The system's source, for a check whose chance of error is smaller than that of guessing a seed."""
    return random.SystemRandom()


def _digest(item: object) -> int:
    """Unlike ``hash``, it is the same in each process, and for dummies that were made at different times."""
    if isinstance(item, int):
        return item % _MODULUS
    if isinstance(item, str):
        return zlib.crc32(item.encode())
    if isinstance(item, Rational):
        return _digest((item.p, item.q))
    if isinstance(item, Basic):
        if not item.args:
            return _digest("Dummy" if isinstance(item, Dummy) else str(item))
        is_unordered = item.is_Add or item.is_Mul or item.is_Boolean
        return _digest((type(item).__name__, frozenset(item.args) if is_unordered else item.args))
    if isinstance(item, set | frozenset):
        return _digest(sorted(map(_digest, item)))
    if not isinstance(item, Iterable):
        raise TypeError(f"a {type(item).__name__} cannot seed a generator")
    state = 1
    for part in item:
        state = pow(state * 1_000_003 + _digest(part) + 1, 3, _MODULUS)
    return state
