"""Series at 1, -1 or 1/2 that are contiguous to those of Gauss, Kummer, Bailey, Dixon, Watson and Whipple.

A family says which parameters go together. Its members that differ from the given parameters by integers span
all contiguous series. Their values come from a recurrence in a parameter, and from the limit as that grows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Mul, RisingFactorial, S, symbols

from ...formulas.naming.hypergeometric import at_a_half, kummer
from ...terms.constants import is_defined
from ..summands.parts import Part, kernel_class
from .contiguous import combination
from .well_poised import over_its_limit, well_poised

_A, _B, _C = symbols("a b c", cls=Dummy)
_MOST_MEMBERS = 4
_MOST_MATCHES = 3

Point = dict[Expr, Expr]


class _Family(NamedTuple):
    """Each symbol is itself one of the parameters."""

    z: Expr
    above: tuple[Expr, ...]
    below: tuple[Expr, ...]
    #: The sum for generic parameters.
    value: Callable[[_Family], Expr | None]

    def member(self, point: Point) -> Part:
        above, below = (tuple(x.xreplace(point).expand() for x in side) for side in (self.above, self.below))
        return Part(ratio=self.z, uppers=above, lowers=(*below, S.One))


def _by_kummer(family: _Family) -> Expr | None:
    return (kummer if family.z == -1 else at_a_half)(*family.above, *family.below)


def _as_well_poised(family: _Family) -> Expr | None:
    return well_poised(family.above, family.below, [S.One], family.z)


def _by_large_c(family: _Family) -> Expr | None:
    """The last factor ``rf(c, j)/rf(2*c + x, j)`` falls to ``2**-j``, so the sum tends to a 2F1 at 1/2."""
    j = Dummy("j")
    above, below = (
        Mul(*(RisingFactorial(x, j) for x in side)) for side in (family.above, (*family.below, 1))
    )
    quotient = over_its_limit(above / below, _C, j)
    limit = at_a_half(family.above[0], family.above[1], family.below[0])
    return None if quotient is None or limit is None else quotient * limit


_FAMILIES = (
    _Family(S.NegativeOne, (_A, _B), (1 + _A - _B,), _by_kummer),
    _Family(S.Half, (_A, 2 * _B - _A - 1), (_B,), _by_kummer),
    _Family(S.Half, (_A, 1 - _A), (_B,), _by_kummer),
    _Family(S.One, (_A, _B, _C), (1 + _A - _B, 1 + _A - _C), _as_well_poised),
    _Family(S.One, (_A, 2 * _B - _A - 1, _C), (_B, 2 * _C), _by_large_c),
    _Family(S.One, (_A, 1 - _A, _C), (_B, 2 * _C + 1 - _B), _by_large_c),
)


def by_theorems(part: Part) -> Expr | None:
    """The sum of a convergent series in gamma functions, or None."""
    for family in _FAMILIES:
        for _, point in zip(range(_MOST_MATCHES), _matches(family, part)):
            members, values = [], []
            for _, (member, value) in zip(range(_MOST_MEMBERS), _neighbours(family, point)):
                members.append(member)
                values.append(value)
                if (found := combination(part, members)) is not None:
                    return Add(found.constant, *(w * value for w, value in zip(found.weights, values)))
    return None


def _matches(family: _Family, part: Part) -> Iterator[Point]:
    """The points whose members are contiguous to the part, the nearest first."""
    if family.z != part.ratio or len(family.above) != len(part.uppers):
        return
    wanted, points = kernel_class(part), {}
    for above, below in product(permutations(part.uppers), permutations(part.lowers, len(family.below))):
        point = {x: y for x, y in zip((*family.above, *family.below), (*above, *below)) if x.is_Symbol}
        if kernel_class(member := family.member(point)) == wanted:
            points[tuple(point.items())] = _distance(member, (*above, *below))
    yield from map(dict, sorted(points, key=points.__getitem__))


def _distance(member: Part, given: Sequence[Expr]) -> int:
    gaps = (x - y for x, y in zip((*member.uppers, *member.lowers), given))
    return sum(abs(int(gap)) for gap in gaps if gap.is_Integer)


def _neighbours(family: _Family, point: Point) -> Iterator[tuple[Part, Expr]]:
    """The members near a point that have a finite value, with that value."""
    if (formula := _generic(family)) is None:
        return
    for steps in sorted(product(range(3), repeat=len(point)), key=lambda steps: (sum(steps), steps[::-1])):
        moved = {x: y + step for (x, y), step in zip(point.items(), steps)}
        member = family.member(moved)
        if any(x.is_integer and not x.is_positive for x in (*member.uppers, *member.lowers)):
            continue
        excess = Add(*member.lowers) - Add(*member.uppers)
        if family.z == 1 and excess.is_integer and not (excess - 1).is_positive:
            continue
        if is_defined(value := formula.xreplace(moved)):
            yield member, value


@cache
def _generic(family: _Family) -> Expr | None:
    return family.value(family)
