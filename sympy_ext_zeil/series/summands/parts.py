"""One part of the general term of a series, in an index J that starts at 0."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

from sympy import Add, Dummy, Expr, Mul, RisingFactorial, S, default_sort_key

from ...algebra import polynomials
from ...algebra.fraction import Frac
from ...runtime import budget
from ...terms.constants import Field

J = Dummy("j", integer=True, nonnegative=True)


@dataclass(frozen=True)
class Part:
    """``scale * numerator / Π (J + pole) * ratio**J * Π rf(upper, J) / Π rf(lower, J) * rest``.

    The numerator is a polynomial in J. No pole and no lower parameter is an integer below 1.
    """

    scale: Expr = S.One
    numerator: Expr = S.One
    poles: tuple[Expr, ...] = ()
    ratio: Expr = S.One
    uppers: tuple[Expr, ...] = ()
    lowers: tuple[Expr, ...] = ()
    #: The factors that are not hypergeometric, and divisors whose roots are no radicals.
    rest: Expr = S.One

    @property
    def has_factorials(self) -> bool:
        return bool(self.uppers or self.lowers)

    def coefficient(self) -> Expr:
        """The term without its scale and its power."""
        above = Mul(self.numerator, self.rest, *(RisingFactorial(a, J) for a in self.uppers))
        return above / Mul(*(J + c for c in self.poles), *(RisingFactorial(b, J) for b in self.lowers))


def coefficients(polynomial: Expr) -> list[Expr]:
    """The coefficients of a polynomial in J, the constant first. The polynomial 0 has none."""
    if not polynomial.has(J):
        return [polynomial] if polynomial != 0 else []
    field = Field([J], [polynomial])
    return [field.expression(c) for c in fractions(field, polynomial)]


def fractions(field: Field, polynomial: Expr) -> list[Frac]:
    """As `coefficients`, in a field whose first generator is J."""
    value = field.read(polynomial)
    return [Frac(c, value.denominator) for c in polynomials.coefficients(value.numerator, 0)]


def shift_class(offset: Expr) -> Expr:
    """One representative for all offsets that differ by integers. For a fraction it lies in (0, 1]."""
    return offset + (1 - offset.as_coeff_Add(rational=True)[0]) // 1


def in_order(offsets: Iterable[Expr]) -> tuple[Expr, ...]:
    return tuple(sorted(offsets, key=default_sort_key))


def merged(parts: Iterable[Part]) -> list[Part]:
    """The parts, with those whose quotient is rational added up, in the lowest parameters of each class."""
    groups: dict[object, list[Part]] = {}
    for part in parts:
        groups.setdefault(kernel_class(part), []).append(part)
    sums = (_added(aligned(group)) for group in groups.values())
    return [part for part in sums if part.numerator != 0]


def aligned(parts: Sequence[Part]) -> list[Part]:
    """Parts whose quotients are rational, in the same lowest parameters."""
    lowest = lowest_of(parts)
    return [_rebased(part, lowest) for part in parts]


def kernel_class(part: Part) -> Hashable:
    """What two parts have in common exactly if their quotient is rational."""
    net = Counter(map(shift_class, part.uppers))
    net.subtract(map(shift_class, part.lowers))
    return part.ratio, part.rest, frozenset(item for item in net.items() if item[1])


def lowest_of(parts: Sequence[Part]) -> dict[Expr, Expr]:
    """The least parameter or pole in each class. That of a class of numbers is at most 1."""
    lowest: dict[Expr, Expr] = {}
    for offset in (x for part in parts for x in (*part.uppers, *part.lowers, *part.poles)):
        key = shift_class(offset)
        least = lowest.get(key, key if key.is_Rational and _has_factorial_in(parts, key) else offset)
        lowest[key] = offset if offset - least < 0 else least
    return lowest


def _has_factorial_in(parts: Sequence[Part], key: Expr) -> bool:
    part = parts[0]
    return [*map(shift_class, part.uppers)].count(key) != [*map(shift_class, part.lowers)].count(key)


def _rebased(part: Part, lowest: dict[Expr, Expr]) -> Part:
    """The part in the lowest parameters, by rf(t + n, J) = rf(t, J) * rf(J + t, n) / rf(t, n)."""
    steps: Counter[Expr] = Counter()
    net: Counter[Expr] = Counter()
    for sign, parameters in ((1, part.uppers), (-1, part.lowers)):
        for parameter in parameters:
            base = lowest[shift_class(parameter)]
            budget.require("max_shift", int(parameter - base), "the distance of two parameters of a series")
            net[base] += sign
            steps.update({base + i: sign for i in range(parameter - base)})
    scale = part.scale / Mul(*(offset**count for offset, count in steps.items()))
    steps.subtract(part.poles)
    numerator = Mul(part.numerator, *(J + offset for offset in steps.elements()))
    poles, uppers, lowers = (in_order(counter.elements()) for counter in (-steps, net, -net))
    return replace(part, scale=scale, numerator=numerator, poles=poles, uppers=uppers, lowers=lowers)


def _added(parts: Sequence[Part]) -> Part:
    """The sum of parts with one kernel, over their common denominator and in lowest terms."""
    first, poles = parts[0], Counter[Expr]()
    for part in parts:
        poles |= Counter(part.poles)
    scale = first.scale if all((part.scale / first.scale).is_Rational for part in parts) else S.One
    numerator = Add(
        *(
            Mul(
                part.scale / scale, part.numerator, *(J + c for c in (poles - Counter(part.poles)).elements())
            )
            for part in parts
        )
    )
    if not numerator.has(J) and len(parts) == 1:
        return first
    field = Field([J], [numerator, *poles])
    value, kept = field.read(numerator), []
    for pole in poles.elements():
        quotient = value / (field.read(J) + field.read(pole))
        if polynomials.degree(quotient.denominator, 0) > 0:
            kept.append(pole)
        else:
            value = quotient
    numerator = field.expanded(value.numerator) / field.expanded(value.denominator)
    return replace(first, scale=scale, numerator=numerator, poles=in_order(kept))
