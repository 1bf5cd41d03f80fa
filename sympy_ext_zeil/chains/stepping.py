"""Running a chain. Its constants may be anything that adds and multiplies."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise, repeat
from typing import Any


def sums(heads: Sequence[Any], tail: Iterator[Any]) -> Iterator[Any]:
    """The values of {heads[0], +, heads[1], +, ..., tail}. The tail is read no sooner than it is needed."""
    for head in reversed(heads):
        tail = accumulate(tail, initial=head)
    return tail


def by_differences(polynomial: Callable[[int], Any], degree: int, start: int) -> Iterator[Any]:
    """A polynomial's values from ``start`` on, at one addition for each degree."""
    row = [polynomial(start + i) for i in range(max(degree, 0) + 1)]
    differences = []
    while row:
        differences.append(row[0])
        row = [after - before for before, after in pairwise(row)]
    return sums(differences[:-1], repeat(differences[-1]))
