"""Many terms of a series at once, by binary splitting, where its recurrence has short real coefficients.

One term maps the vector of the last terms and of the moments so far by a matrix of integers. These are
multiplied exactly until the entries have some share of the working precision, and then applied to the balls.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from ...algebra.backend import Ball, BallMatrix, BallPoly, DensePoly, IntegerMatrix
from ...chains.stepping import by_differences

_LONGEST_COEFFICIENT = 1000
_SHARE_OF_PRECISION = 4


class Blocks:
    """The recurrence ``Σ parts[j](n) t(n - j) = 0``, with the moments ``Σ n**i t(n)`` for i < order."""

    def __init__(self, parts: Sequence[DensePoly], order: int) -> None:
        self._parts, self._order = parts, order
        self._matrices: Iterator[IntegerMatrix] | None = None

    @classmethod
    def of(cls, parts: Sequence[BallPoly], order: int) -> Blocks | None:
        """None unless the coefficients are short binary fractions."""
        if not all(c.is_exact() and c.imag.is_zero() for part in parts for c in part):
            return None
        pairs = [[c.real.man_exp() for c in part] for part in parts]
        least = min(exponent for row in pairs for _, exponent in row)
        polys = [
            DensePoly([mantissa << int(exponent - least) for mantissa, exponent in row]) for row in pairs
        ]
        return cls(polys, order) if max(poly.height_bits() for poly in polys) < _LONGEST_COEFFICIENT else None

    def length(self, n: int, bits: int) -> int:
        """How many terms from n on to take at once, if so many bits of them are needed."""
        each = self._parts[0].height_bits() + self._order * n.bit_length()
        return max(int(bits // (_SHARE_OF_PRECISION * each)), 16)

    def advance(self, window: Sequence[Ball], n: int, count: int) -> tuple[list[Ball], list[Ball]]:
        """The last terms before ``n + count``, and the moments from n on. Calls must not leave out any n."""
        if self._matrices is None:
            self._matrices = by_differences(self._matrix, 2 * self._order - 1, n)
        level = list(islice(self._matrices, count))
        while len(level) > 1:
            level = [later * earlier for earlier, later in zip(level[::2], level[1::2])] + level[
                len(level) & ~1 :
            ]
        column = BallMatrix([[c] for c in (*window, *[Ball(0)] * self._order)])
        denominator = Ball(level[0][column.nrows() - 1, column.nrows() - 1])
        found = [entry / denominator for entry in (BallMatrix(level[0]) * column).entries()]
        return found[: len(window)], found[len(window) :]

    def _matrix(self, n: int) -> IntegerMatrix:
        span, divisor = len(self._parts) - 1, -self._parts[0](n)
        last, size = [part(n) for part in self._parts[:0:-1]], span + self._order
        units = [[divisor * int(i == j) for j in range(size)] for i in range(size)]
        moments = ([*(c * n**i for c in last), *unit[span:]] for i, unit in enumerate(units[span:]))
        return IntegerMatrix([*units[1:span], [*last, *[0] * self._order], *moments])
