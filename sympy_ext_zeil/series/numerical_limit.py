"""The sum of a series whose terms a recurrence defines, as a ball.

The partial sums obey the recurrence of the terms times a difference, and binary splitting finds far ones. The
rest is bounded by a geometric series, which is a proof, or else found from the recurrence's formal solutions.
"""

from __future__ import annotations

import logging
from collections.abc import Sequence
from itertools import accumulate

from sympy import S

from ..algebra.backend import Rat
from ..numerics import balls
from ..numerics.balls import Ball
from ..numerics.estimate import Estimate, Grounds
from ..numerics.terms import NoValueError
from ..recurrences.asymptotics import connection, dominance, formal
from ..recurrences.asymptotics.tower import is_zero
from ..recurrences.combining import closure
from ..recurrences.definition import Definition
from ..recurrences.evaluating import enclosures, values
from ..runtime import budget
from ..runtime.errors import UndecidedError
from ..terms.constants import is_defined

logger = logging.getLogger(__name__)

# Series that need more terms than this, or fall by less than a thousandth, are left to their asymptotics.
_MANY_TERMS = 400_000
_FAR = 2**200
_NEAR_ONE = Rat(1, 4000)


class SuspectedDivergenceError(UndecidedError):
    """Numerically, the partial sums have a share in a formal solution that has no limit."""


class RecurrentSeries:
    """The sum of all terms of a sequence of numbers."""

    def __init__(self, terms: Definition) -> None:
        self._terms = terms if terms.rhs == 0 else closure.without_rhs(terms)
        self._sums = _partial_sums(self._terms)

    def estimate(self, bits: int) -> Estimate:
        """The sum, right to so many bits of itself, or of the first partial sums if these are larger."""
        rate = 1 - min(max(Rat(1, 1000), Rat(bits, _MANY_TERMS)), Rat(1, 10))
        with balls.precision(128):
            early = (balls.enclose(value, 128) for value in self._sums.initial_values.values())
            size = max(map(balls.magnitude, early))
            is_fast = self._falls(_FAR, rate)
        if size == float("-inf"):
            return Estimate(Ball(0), Grounds.PROVED)
        if is_fast:
            return Estimate(self._by_majorant(bits, size, (1 + rate) / 2), Grounds.PROVED)
        total = self._by_asymptotics(bits, size)
        return Estimate(total, Grounds.AGREED)

    def _falls(self, origin: int, rate: Rat) -> bool:
        """Whether ``Σ |A_i(n)| rate**i <= |A_r(n)| rate**r`` for all n >= origin, the sum being over i < r.

        Then, by induction, a bound ``K rate**n`` on r terms holds for all later ones. It is enough that the
        inequality holds for each power of n - origin.
        """
        *lower, leading = enclosures.shifted(self._terms, origin, 128)
        if any(len(poly) > len(leading) for poly in lower):
            return False
        for j, c in enumerate(leading):
            others = sum(
                abs(poly[j] / leading[-1]) * rate**i for i, poly in enumerate(lower) if j < len(poly)
            )
            if not (c / leading[-1]).real * rate ** len(lower) > others:
                return False
        return True

    def _by_majorant(self, bits: int, size: float, rate: Rat) -> Ball:
        """A far partial sum, with a geometric series of that rate as a bound for the rest."""
        index, spare, order = max(self._sums.initial_values) + 32, 64, self._terms.order
        last: tuple[int, float] | None = None
        while True:
            budget.require("max_terms", index, "the number of terms to add")
            with balls.precision(bits + spare):
                if not self._falls(index - order, rate):
                    index *= 2
                    continue
                *earlier, total = window = enclosures.windows(self._sums, [index], bits + spare)[0]
                steps = (abs(b - a) / rate**i for i, (a, b) in enumerate(zip(earlier, window[1:])))
                tail = Ball(sum(steps)) / (1 - rate)
                goal = max(size, balls.magnitude(total) if not total.contains(0) else size) - bits
                rounding = balls.magnitude(Ball(total.rad()))
                if rounding > goal - 16:
                    spare = 2 * spare + int(min(rounding - goal, 8 * (bits + spare))) + 16
                    continue
                missing = balls.magnitude(tail) - goal
                if missing <= 0:
                    logger.debug("added %d terms, and bounded the rest by a geometric series", index)
                    return balls.widened(total, tail if self._is_real else tail * Ball(1, 1))
            # Extrapolate the fall so far, with a margin.
            gain = (last[1] - missing) / (index - last[0]) if last else 0
            last = index, missing
            index += int(min(1.1 * missing / gain + 8, 15 * index)) if gain > 0 else index

    @property
    def _is_real(self) -> bool:
        data = (*self._sums.ring.generators[1:], *self._sums.initial_values.values())
        return all(balls.enclose(number, 64).imag.is_zero() for number in data)

    def _by_asymptotics(self, bits: int, size: float) -> Ball:
        """Among the formal solutions of the partial sums is 1, and its constant is their limit."""
        basis = formal.solutions(self._sums.ring, self._sums.polynomials)
        (unit,) = (j for j, solution in enumerate(basis) if _is_one(solution))
        lasting = [j for j, solution in enumerate(basis) if j != unit and not dominance.decays(solution)]
        zero_bits = bits + (connection.height(self._sums) if lasting else 0)

        def diverges(constants: Sequence[Ball]) -> bool:
            return any(balls.is_clear_of_zero(constants[j], 30) for j in lasting)

        def judge(constants: Sequence[Ball]) -> float:
            if diverges(constants):
                return 1
            total = constants[unit]
            scale = size if total.contains(0) else max(size, balls.magnitude(total))
            shares = [(scale - balls.magnitude(constants[j])) / zero_bits for j in lasting]
            return min([(scale - balls.magnitude(Ball(total.rad()))) / bits, *shares])

        constants = connection.constants(self._sums, basis, zero_bits, judge)
        if diverges(constants):
            raise SuspectedDivergenceError("its partial sums seem to have no limit")
        return constants[unit]


def _is_one(solution: formal.FormalSolution) -> bool:
    scale = solution.scale
    if scale.power or scale.exponential or solution.logarithms:
        return False
    return is_zero(scale.base - 1) and is_zero(solution.root)


def _partial_sums(terms: Definition) -> Definition:
    """The sequence whose term n is the sum of those before n."""
    stop = max([terms.start + terms.order, *(index + 1 for index in terms.initial_values)])
    known = values.terms(terms, stop)
    for index, value in known.items():
        if not is_defined(value):
            raise NoValueError(Grounds.UNDEFINED, f"term number {index - terms.first + 1} is undefined")
    sums = dict(enumerate(accumulate(known.values(), initial=S.Zero), terms.first))
    zero = terms.ring.ctx.constant(0)
    operator = tuple(a - b for a, b in zip((zero, *terms.polynomials), (*terms.polynomials, zero)))
    given = {i: s for i, s in sums.items() if i <= terms.start + terms.order or i - 1 in terms.initial_values}
    return Definition(terms.ring, operator, S.Zero, terms.start, given)
