"""The search for slow series from which a given fast one comes. It only proposes: `acceleration` proves.

A family of slow series has parameters. When these move by a step, the sum changes by a rational function and
by a quotient of gamma functions. The product of those quotients along a line is the kernel of a fast series.
The step fixes its ratio, and the parameters modulo 1 fix its factorials. See Chu and Zhang, *Accelerating
Dougall's 5F4-sum and infinite series involving π* (2014).
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from operator import le, mul
from typing import NamedTuple

from ...runtime import budget

#: An affine function of the parameters: its coefficients, and last its constant.
Form = tuple[int, ...]
Step = tuple[int, ...]

_LONGEST_STEP = 7
_MOST_POINTS = 35_000
_LARGEST_OFFSET = 3


class SlowFamily(NamedTuple):
    """The series of ``weight * sign**k * Π rf(upper, k)/rf(lower, k)``.

    The weight is 1, or in a well-poised family 2*k plus the first parameter.
    """

    sign: int
    is_well_poised: bool
    uppers: tuple[Form, ...]
    lowers: tuple[Form, ...]
    #: The differences of a lower and an upper parameter, whose gamma functions the kernel has above.
    gaps: tuple[Form, ...]
    #: The gamma functions that it has below, beside those of the lower parameters.
    excess: tuple[Form, ...]

    @property
    def size(self) -> int:
        return len(self.uppers[0]) - 1

    @property
    def gammas(self) -> list[tuple[Form, int]]:
        above, below = (*self.uppers, *self.gaps), (*self.lowers, *self.excess)
        return [(form, 1) for form in above] + [(form, -1) for form in below]


class Seed(NamedTuple):
    """The series of a family at ``start + n*step``, for n = 0, 1, 2, ..."""

    family: SlowFamily
    start: tuple[Fraction, ...]
    step: Step

    def at(self, form: Form) -> Fraction:
        return sum(map(mul, form, self.start), Fraction(form[-1]))

    def slope(self, form: Form) -> int:
        return _slope(form, self.step)


def _slope(form: Form, step: Step) -> int:
    return sum(map(mul, form, step))


def _well_poised(count: int) -> SlowFamily:
    """The parameters are a and ``count`` others. Each b of these stands over 1 + a - b."""

    def less(*places: int) -> Form:
        return (1, *(-(i in places) for i in range(count)), 1)

    uppers = tuple((0, *(int(i == place) for i in range(count)), 0) for place in range(count))
    gaps = tuple(less(*pair) for pair in combinations(range(count), 2))
    excess = ((2, -1, -1, -1, -1, 1),) if count == 4 else ()
    return SlowFamily((-1) ** count, True, uppers, tuple(map(less, range(count))), gaps, excess)


_PLAIN = SlowFamily(
    1,
    False,
    uppers=((1, 0, 0, 0, 0), (0, 1, 0, 0, 0)),
    lowers=((0, 0, 1, 0, 0), (0, 0, 0, 1, 0)),
    gaps=((-1, 0, 1, 0, 0), (-1, 0, 0, 1, 0), (0, -1, 1, 0, 0), (0, -1, 0, 1, 0)),
    excess=((-1, -1, 1, 1, -1),),
)
_FAMILIES = (_PLAIN, _well_poised(3), _well_poised(4))


def proposals(rate: Fraction, uppers: Sequence[Fraction], lowers: Sequence[Fraction]) -> Iterator[Seed]:
    """Seeds whose fast series has a ratio of this size, and these parameters modulo 1.

    The first series of each has a rational term, or the lower parameter 1. No gamma function of the
    kernel meets a pole, and the sums of the series grow at most like a power of n.
    """
    period = 2 * math.lcm(*(x.denominator for x in (*uppers, *lowers)))
    for family in _FAMILIES:
        fitting = [
            d for d in range(1, _LONGEST_STEP * 2) if period % d == 0 and d**family.size <= _MOST_POINTS
        ]
        largest = [d for d in fitting if not any(e > d and e % d == 0 for e in fitting)]
        for step in _steps(family).get(rate, ()):
            points = {point for d in largest for point in _points(family, step, d, uppers, lowers)}
            seen = set()
            for point in sorted(points, key=lambda point: (max(x.denominator for x in point), point)):
                seed = Seed(family, point, step)
                key = tuple(sorted((sign, seed.slope(f), seed.at(f) % 1) for f, sign in family.gammas))
                if key not in seen and (lifted := _lifted(seed)) is not None:
                    seen.add(key)
                    yield lifted


@cache
def _steps(family: SlowFamily) -> dict[Fraction, list[Step]]:
    """The steps, up to the family's symmetries, by the size of the ratio that they give."""
    if family.is_well_poised:
        others = (
            combinations_with_replacement(range(-1, a + 1), family.size - 1) for a in range(_LONGEST_STEP + 1)
        )
        steps = [(a, *b) for a, choices in enumerate(others) for b in choices]
    else:
        pairs = list(combinations_with_replacement(range(-1, _LONGEST_STEP - 1), 2))
        steps = [(*a, *b) for a in pairs for b in pairs if a[0] <= b[0] and a[1] <= b[1]]
    found: dict[Fraction, list[Step]] = {}
    gammas = family.gammas
    for step in (step for step in steps if _is_tame(family, step)):
        slopes = [_slope(form, step) * sign for form, sign in gammas]
        above, below = (math.prod(abs(m) ** abs(m) for m in slopes if m * side > 0) for side in (1, -1))
        found.setdefault(Fraction(above, below), []).append(step)
    return found


def _is_tame(family: SlowFamily, step: Step) -> bool:
    """Whether each upper parameter has a lower one that rises as fast, so that the sums grow like a power."""
    uppers = sorted(abs(_slope(form, step)) for form in family.uppers)
    return all(map(le, uppers, sorted(_slope(form, step) for form in family.lowers)))


def _points(
    family: SlowFamily, step: Step, denominator: int, uppers: Sequence[Fraction], lowers: Sequence[Fraction]
) -> Iterator[tuple[Fraction, ...]]:
    """The points in (0, 1] with a denominator, at which the kernel has the given parameters modulo 1.

    A multiset of classes is coded as one integer, with a digit for each class.
    """
    digits: dict[Fraction, int] = {}

    def code(classes: Sequence[Fraction]) -> int:
        return sum(digits.setdefault(x % 1, 256 ** len(digits)) for x in classes)

    columns = []
    for form, sign in family.gammas:
        budget.checkpoint()
        if m := _slope(form, step):
            starts = (Fraction(r, denominator) for r in range(denominator))
            codes = [code([(x + i) / m for i in range(abs(m))]) * (sign if m > 0 else -sign) for x in starts]
            columns.append(map(codes.__getitem__, _residues(form, denominator)))
    wanted = code(uppers) - code(lowers)
    grid = product(range(1, denominator + 1), repeat=family.size)
    for point, total in zip(grid, map(sum, zip(*columns))):
        if total == wanted:
            yield tuple(Fraction(x, denominator) for x in point)


@cache
def _residues(form: Form, denominator: int) -> bytes:
    values = [0]
    for c in form[:-1]:
        values = [(value + c * x) % denominator for value in values for x in range(1, denominator + 1)]
    return bytes(values)


def _lifted(seed: Seed) -> Seed | None:
    """The nearest seed that differs by integers, and whose first series converges and has a value."""
    family = seed.family
    is_rational = Counter(seed.at(f) % 1 for f in family.uppers) == Counter(
        seed.at(f) % 1 for f in family.lowers
    )
    if not is_rational and all(seed.at(form) % 1 for form in family.lowers):
        return None
    if any(seed.slope(form) < 0 and seed.at(form) % 1 == 0 for form, _ in family.gammas):
        return None
    rising = [form for form, _ in family.gammas if seed.slope(form) >= 0]
    scale = math.lcm(*(x.denominator for x in seed.start))
    base = [int(x * scale) for x in seed.start]
    for offsets in _offsets(family.size):
        point = (*(x + scale * offset for x, offset in zip(base, offsets)), scale)
        if any(_slope(form, point) <= 0 for form in rising):
            continue
        uppers, lowers = ([_slope(form, point) for form in side] for side in (family.uppers, family.lowers))
        if sum(lowers) - sum(uppers) > scale * (1 + family.is_well_poised) and (
            is_rational or scale in lowers
        ):
            return seed._replace(start=tuple(Fraction(x, scale) for x in point[:-1]))
    return None


@cache
def _offsets(size: int) -> list[Step]:
    return sorted(product(range(_LARGEST_OFFSET + 1), repeat=size), key=sum)
