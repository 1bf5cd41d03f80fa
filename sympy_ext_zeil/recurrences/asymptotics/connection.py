"""Which combination of the formal solutions a sequence is. The constants are numerical.

Far terms of the sequence, in ball arithmetic, are matched with the truncated series at two indices. The
difference of the two results is taken as the error. That is an estimate, and no proof.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any

from sympy import Expr, I, Rational, Tuple, preorder_traversal
from sympy.core.function import AppliedUndef

from ...numerics import balls
from ...numerics.balls import Ball, BallMatrix
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...terms.constants import is_defined
from ...terms.zeros import is_zero
from ..definition import Definition
from ..evaluating import enclosures, far_terms
from . import expansion, tower
from .formal import FormalSolution, rat

logger = logging.getLogger(__name__)

#: Takes constants, and returns the fraction of the needed accuracy that they have: 1 or more is enough.
Judge = Callable[[Sequence[Ball]], float]

_FIRST_POWERS = 12
#: The precision asked of the distance between a number and the fraction that it nearly is.
_FAR_BITS = 1024


def unknowns(sequence: Definition) -> list[str]:
    """The names of whatever keeps the terms from being numbers."""
    data = Tuple(*sequence.ring.generators[1:], *sequence.seeds(_settled(sequence)).values())
    return sorted(map(str, data.free_symbols | data.atoms(AppliedUndef)))


def require_finite(sequence: Definition) -> None:
    for index, value in sequence.seeds(_settled(sequence)).items():
        if not is_defined(value):
            raise UndecidedError(f"the term of index {index} is {value}, so the later ones are undefined")


def _settled(sequence: Definition) -> int:
    """The first index from which the equation alone gives the terms."""
    return max([sequence.start + sequence.order, *(index + 1 for index in sequence.initial_values)])


def height(sequence: Definition) -> int:
    """The bits that the data have. A constant that is smaller by as many more bits may still not be zero.

    A rational number has its length. Any other part has the bits of its size, as exp(-300) does, and those
    in which it agrees with a short fraction, as tanh(300) does.
    """
    data = Tuple(*filter(is_defined, sequence.initial_values.values()), *sequence.ring.generators[1:])
    parts = {part for part in preorder_traversal(data) if isinstance(part, Expr) and part.is_number}
    return int(max(filter(math.isfinite, map(_bits, parts)), default=0))


def _bits(number: Expr) -> float:
    if number.is_Rational:
        return int(number.p.bit_length() + number.q.bit_length())
    sizes = [value := balls.enclose(number, 128)]
    if balls.is_clear_of_zero(value) and abs(balls.magnitude(value)) < 32:
        parts = (Rational(float(part.mid())).limit_denominator() for part in (value.real, value.imag))
        gap = number - next(parts) - I * next(parts)
        if balls.magnitude(balls.enclose(gap, 64)) < -64:
            sizes.append(balls.enclose(gap, _FAR_BITS))
    return max((abs(balls.magnitude(size)) for size in sizes if not size.contains(0)), default=0)


def constants(sequence: Definition, basis: Sequence[FormalSolution], bits: int, judge: Judge) -> list[Ball]:
    """The constant of each solution in a homogeneous sequence of numbers, as accurate as ``judge`` asks.

    They are all exactly zero if the sequence ends in zeros.
    """
    index = past_singularities(sequence)
    if _ends(sequence, index, len(basis)):
        return [Ball(0)] * len(basis)
    resonance = max(k // solution.scale.ramification for solution in basis for k in solution.resonances)
    powers, spare = _FIRST_POWERS + resonance, 100
    while True:
        budget.require("max_shift", powers // 10, "a tenth of the length of an asymptotic series")
        # Each level of the binary splitting loses a power of the index for each solution.
        working = bits + spare + len(basis) * max(index, _index_for(powers)).bit_length() ** 2
        with balls.precision(working):
            truncations = [_Truncation(solution, powers, working) for solution in basis]
            index = max(index, _index_for(powers), *(t.valid_from() for t in truncations))
            budget.require("max_terms", index, "the index from which the asymptotic series are of use")
            logger.debug("matching %d powers of 1/n with the terms at n = %d", powers, index)
            near, far = _matched(sequence, truncations, (index, index + index // 4), working)
            found = [balls.widened(b, 4 * (a - b)) for a, b in zip(near, far)]
            share = judge(found)
            if share >= 1:
                return found
            if min(judge(near), judge(far)) < 1 and spare < 64 * (bits + index * index.bit_length()):
                spare = 2 * spare + bits
                continue
        powers, index = _next_attempt(powers, index, share * bits, bits)


def _index_for(powers: int) -> int:
    """The index at which to match so many powers. Steps are cheap, and a series costs its length squared."""
    return powers * max(24, powers // 3)


def _next_attempt(powers: int, index: int, reached: float, needed: int) -> tuple[int, int]:
    """More powers and a later index, enough for the needed bits if the k-th term is about k!/(c n)**k."""
    if reached < 30:
        return powers + powers // 2, 3 * index

    def expected(more: int) -> float:
        return more * (reached / powers + max(0, math.log2(_index_for(more) * powers / (more * index))))

    more = next(more for more in count(powers + powers // 4) if expected(more) > 1.04 * needed + 10)
    # Few powers say little about many.
    more = 4 * powers if powers < 30 < more // 4 else more
    return more, index * more // powers


def past_singularities(sequence: Definition) -> int:
    """An index beyond the initial values, and beyond nearly real roots of the outer coefficients."""
    index = max(_settled(sequence), 8)
    with balls.precision(128):
        while True:
            outer = [poly for poly in enclosures.shifted(sequence, index, 128) if poly]
            if not any((c / poly[-1]).real < 0 for poly in (outer[0], outer[-1]) for c in poly):
                return index + 1
            index *= 2
            budget.require("max_terms", index, "the index beyond which the recurrence has no singularity")


def _ends(sequence: Definition, index: int, size: int) -> bool:
    if not size:
        return True
    with balls.precision(128):
        if not all(term.contains(0) for term in enclosures.windows(sequence, [index + size], 128)[0][-size:]):
            return False
    return all(is_zero(far_terms.exact(sequence, index + size - i)) for i in range(size))


class _Truncation:
    """A formal solution up to a power of 1/n, at the working precision."""

    def __init__(self, solution: FormalSolution, powers: int, bits: int) -> None:
        convert = partial(tower.ball, bits=bits)
        scale = solution.scale
        self._gap, self._power, self._base = scale.ramification, rat(scale.power), convert(scale.base)
        self._exponential = [(rat(e), convert(c)) for e, c in scale.exponential]
        self._exponent = convert(solution.root)
        self._terms = expansion.series(solution, powers * self._gap, convert)

    def valid_from(self) -> int:
        """From about this index on, the later terms of the series are small beside one of the first."""
        sizes = [
            max((balls.magnitude(c) for c in term if not c.contains(0)), default=-math.inf)
            for term in self._terms
        ]
        first = [(j, size) for j, size in enumerate(sizes[: min(len(sizes) // 4, 8) + 1]) if size > -math.inf]
        slopes = (
            min((sizes[k] - size) / (k - j) for j, size in first)
            for k in range(len(sizes) // 2 + 1, len(sizes))
        )
        return int(4 * 2 ** min(self._gap * max(slopes, default=0), 500))

    def growth(self, index: int) -> Ball:
        n = Ball(index)
        logarithm = self._exponent * n.log() + sum(c * n**e for e, c in self._exponential)
        if self._power:
            logarithm += self._power * (n + 1).lgamma()
        return Ball(self._base**index * logarithm.exp())

    def __call__(self, index: int) -> Ball:
        t, logarithm = 1 / Ball(index).root(self._gap), Ball(index).log()
        total: Any = 0
        for term in reversed(self._terms):
            total = total * t + sum(c * logarithm**d for d, c in enumerate(term))
        return Ball(self.growth(index) * total)


def _matched(
    sequence: Definition, truncations: Sequence[_Truncation], ends: Sequence[int], bits: int
) -> list[list[Ball]]:
    size, found = len(truncations), []
    for end, window in zip(ends, enclosures.windows(sequence, ends, bits)):
        scales = [truncation.growth(end) for truncation in truncations]
        rows = [
            [y(i) / scale for y, scale in zip(truncations, scales)] for i in range(end - size + 1, end + 1)
        ]
        column = BallMatrix(rows).solve(BallMatrix([[term] for term in window[-size:]]), nonstop=True)
        found.append([column[j, 0] / scale for j, scale in enumerate(scales)])
    return found
