"""Rational functions as multisets of irreducible factors, where products and shifts are bookkeeping."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat
from threading import RLock
from typing import ClassVar
from weakref import WeakValueDictionary, ref

from flint import fmpq_mpoly

from ..runtime.budget import checkpoint, require
from . import modular, polynomials
from .backend import Context, Int, Poly, Rat

_MOST_TERMS_TO_FACTOR = 400
_MOST_DEGREE_PER_TERM = 25
_LEAST_TERMS_TO_TEST = 60
_LEAST_DEGREE_TO_MOVE = 7
_BATCH_LENGTH = 10
_HASH_MODULUS = 2**31 - 1


class _Contents:
    """A polynomial as a key. The hash reads a few terms only, and nothing is ever written out as text."""

    __slots__ = ("_hash", "degrees", "poly")

    def __init__(self, poly: Poly) -> None:
        self.poly, self.degrees, length = poly, tuple(map(int, poly.degrees())), len(poly)
        sample = [int(poly.coefficient(i) % _HASH_MODULUS) for i in range(length)[:: 1 + length // 8]]
        self._hash = hash((length, self.degrees, *sample))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Contents) and self.degrees == other.degrees and self.poly == other.poly


class Factor:
    """An irreducible polynomial with content 1 and a positive leading coefficient.

    Equal factors are one object. So dictionaries of them run at the speed of C, and each shift is made once.
    """

    __slots__ = ("__weakref__", "_degrees", "_shifts", "poly")
    _living: ClassVar[WeakValueDictionary[_Contents, Factor]] = WeakValueDictionary()
    _lock: ClassVar[RLock] = RLock()
    poly: Poly
    _degrees: tuple[int, ...]
    _shifts: dict[tuple[int, int], ref[Factor]]

    def __new__(cls, poly: Poly) -> Factor:
        key = _Contents(poly)
        with cls._lock:
            if (factor := cls._living.get(key)) is None:
                factor = super().__new__(cls)
                factor.poly, factor._degrees, factor._shifts = poly, key.degrees, {}
                cls._living[key] = factor
        return factor

    def __repr__(self) -> str:
        return str(self.poly)

    def degree(self, variable: int) -> int:
        return self._degrees[variable]

    def shift(self, variable: int, amount: int) -> Factor:
        if not amount or self._degrees[variable] < 1:
            return self
        known = self._shifts.get((variable, amount))
        if known is None or (shifted := known()) is None:
            shifted = Factor(polynomials.shift(self.poly, variable, amount))
            self._shifts[variable, amount] = ref(shifted)
        return shifted

    def shift_class(self, variable: int) -> tuple[Factor, int]:
        """``(p, h)`` with ``self == p.shift(variable, h)``, and the same p for all shifts of this factor.

        The factor must contain the variable.
        """
        degree = self._degrees[variable]
        leading = self.poly // self.poly.context().gen(variable) ** degree
        # A shift by 1 adds degree * leading to the second coefficient; one monomial of it tells h.
        monomial = list(leading.monomial(0))
        monomial[variable] = degree - 1
        offset = int(self.poly[tuple(monomial)] // (degree * leading.leading_coefficient()))
        return self.shift(variable, -offset), offset


def group_shifts(factors: Iterable[Factor], variable: int) -> dict[Factor, dict[int, Factor]]:
    """The factors that contain the variable, by their class and their offset in it."""
    classes: dict[Factor, dict[int, Factor]] = {}
    for factor in factors:
        if factor.degree(variable) > 0:
            representative, offset = factor.shift_class(variable)
            classes.setdefault(representative, {})[offset] = factor
    return classes


class Factored:
    """``unit`` times a product of factors to nonzero integer powers. Immutable and hashable."""

    __slots__ = ("ctx", "powers", "unit")

    def __init__(self, ctx: Context, unit: Rat | Int | int = 1, powers: Mapping[Factor, int] | None = None):
        self.ctx = ctx
        self.unit = Rat(unit)
        self.powers = {factor: power for factor, power in powers.items() if power} if powers and unit else {}

    @classmethod
    def of(cls, poly: Poly) -> Factored:
        """Factor a polynomial."""
        if poly.is_constant():
            return cls(poly.context(), poly.leading_coefficient())
        if poly.total_degree() == 1:
            return cls.whole(poly)
        if (
            len(poly) >= _LEAST_TERMS_TO_TEST
            and (content := _content_if_rest_is_irreducible(poly)) is not None
        ):
            return cls.of(content) * cls.whole(poly / content)
        if _may_split_at_small_integers(poly):
            point = modular.point_for(poly)
            moved = cls._by_flint(_translated(poly, point), "factor")
            back = [-value for value in point]
            powers = {Factor(_translated(factor.poly, back)): power for factor, power in moved.powers.items()}
            return cls(moved.ctx, moved.unit, powers)
        return cls._by_flint(poly, "factor")

    @classmethod
    def whole(cls, poly: Poly) -> Factored:
        """A nonzero polynomial as a number times a single factor, which may be reducible."""
        content = poly.primitive()[0]
        unit = content if poly.leading_coefficient() > 0 else -content
        return cls(poly.context(), unit, {} if poly.is_constant() else {Factor(poly / unit): 1})

    @classmethod
    def loosely(cls, poly: Poly) -> Factored:
        """Factor, but a huge polynomial only into squarefree parts: more can take minutes, or all memory."""
        # Such as x**500 - 1, whose factors are longer than itself.
        is_sparse = poly.total_degree() > _MOST_DEGREE_PER_TERM * len(poly) > 0
        if len(poly) <= _MOST_TERMS_TO_FACTOR and not is_sparse:
            return cls.of(poly)
        return cls._by_flint(poly, "factor_squarefree")

    @classmethod
    def _by_flint(cls, poly: Poly, method: str) -> Factored:
        ctx = poly.context()
        try:
            factors = getattr(poly, method)()[1]
        except OverflowError:
            # python-flint 0.9 cannot sort factors over Z whose coefficients pass 2**31. Over Q it can.
            factors = [(_over_integers(f, ctx), power) for f, power in getattr(fmpq_mpoly(poly), method)()[1]]
        powers = {Factor(factor): int(power) for factor, power in factors}
        leading = math.prod(
            (f.poly.leading_coefficient() ** power for f, power in powers.items()), start=Int(1)
        )
        return cls(ctx, Rat(poly.leading_coefficient(), leading), powers)

    @classmethod
    def product(cls, ctx: Context, parts: Iterable[Factored]) -> Factored:
        unit = Rat(1)
        powers: dict[Factor, int] = {}
        for part in parts:
            unit *= part.unit
            for factor, power in part.powers.items():
                powers[factor] = powers.get(factor, 0) + power
        return cls(ctx, unit, powers)

    @classmethod
    def shared(cls, values: Sequence[Factored]) -> Factored:
        """Each factor to the least power that the values have of it."""
        factors = dict.fromkeys(factor for value in values for factor in value.powers)
        return cls(values[0].ctx, 1, {f: min(value.powers.get(f, 0) for value in values) for f in factors})

    def __mul__(self, other: Factored) -> Factored:
        return self._times(other, 1, self.unit * other.unit)

    def __truediv__(self, other: Factored) -> Factored:
        return self._times(other, -1, self.unit / other.unit)

    def _times(self, other: Factored, sign: int, unit: Rat) -> Factored:
        result = Factored(self.ctx, unit)
        if unit:
            result.powers = powers = self.powers.copy()
            for factor, power in other.powers.items():
                if total := powers.get(factor, 0) + sign * power:
                    powers[factor] = total
                else:
                    del powers[factor]
        return result

    def __pow__(self, exponent: int) -> Factored:
        if exponent == 1:
            return self
        return Factored(self.ctx, self.unit**exponent, {f: p * exponent for f, p in self.powers.items()})

    def __neg__(self) -> Factored:
        return Factored(self.ctx, -self.unit, self.powers)

    def __bool__(self) -> bool:
        return bool(self.unit)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Factored) and self.unit == other.unit and self.powers == other.powers

    def __hash__(self) -> int:
        return hash((int(self.unit.p), int(self.unit.q), frozenset(self.powers.items())))

    def __repr__(self) -> str:
        return "*".join([str(self.unit), *(f"({factor})^{power}" for factor, power in self.powers.items())])

    def is_one(self) -> bool:
        return not self.powers and self.unit == 1

    def shift(self, variable: int, amount: int) -> Factored:
        return Factored(self.ctx, self.unit, {f.shift(variable, amount): p for f, p in self.powers.items()})

    def shift_classes(self, variable: int) -> dict[Factor, dict[int, int]]:
        """For each class of factors that are shifts of each other, the power at each shift."""
        return {
            representative: {offset: self.powers[factor] for offset, factor in members.items()}
            for representative, members in group_shifts(self.powers, variable).items()
        }

    def telescopes(self, variable: int) -> bool:
        """Whether this is a constant times the shift quotient of a rational function."""
        return not any(sum(powers.values()) for powers in self.shift_classes(variable).values())

    def numerator(self) -> Factored:
        return Factored(self.ctx, self.unit.p, {f: p for f, p in self.powers.items() if p > 0})

    def denominator(self) -> Factored:
        return Factored(self.ctx, self.unit.q, {f: -p for f, p in self.powers.items() if p < 0})

    def degree(self, variable: int) -> int:
        """The degree of the numerator less that of the denominator."""
        return sum(factor.degree(variable) * power for factor, power in self.powers.items())

    def expand(self, times: Poly | int = 1) -> Poly:
        """The polynomial that this is, times another. A few factors at a time are fastest."""
        if self.unit.q != 1 or any(power < 0 for power in self.powers.values()):
            raise ArithmeticError(f"{self} is no polynomial over the integers")
        one = self.ctx.constant(1)
        result, batch = one * times, one * self.unit.p
        for factor, power in self.powers.items():
            for poly in [factor.poly**power] if len(factor.poly) == 1 else repeat(factor.poly, power):
                batch *= poly
                if len(batch) >= _BATCH_LENGTH:
                    checkpoint()
                    result, batch = result * batch, one
                    require("max_terms", len(result), "the number of terms of a polynomial")
        return result * batch


def _content_if_rest_is_irreducible(poly: Poly) -> Poly | None:
    """The content in the first variable, if an image in it proves the rest irreducible. Else None."""
    first, *others = polynomials.variables_of(poly)
    if not others:
        return None
    point = modular.point_for(poly)
    image = polynomials.dense(poly.subs({variable: point[variable] for variable in others}), first)
    if [factor.degree() for factor, _ in image.factor()[1]] != [polynomials.degree(poly, first)]:
        return None
    return polynomials.gcd(polynomials.coefficients(poly, first))


def _may_split_at_small_integers(poly: Poly) -> bool:
    """Whether the polynomial may have many factors at small values of its variables.

    A sum of binomials does. FLINT starts from such an image, and then tries each subset of its factors. A
    sparse polynomial does not count, since it would fill up when moved to a generic point.
    """
    degrees = [int(degree) for degree in poly.degrees() if degree]
    is_dense = math.prod(degree + 1 for degree in degrees) <= 8 * len(poly)
    return len(degrees) > 1 and is_dense and max(degrees) >= _LEAST_DEGREE_TO_MOVE


def _translated(poly: Poly, steps: Sequence[int]) -> Poly:
    return poly.compose(*(variable + step for variable, step in zip(poly.context().gens(), steps)))


def _over_integers(poly: fmpq_mpoly, ctx: Context) -> Poly:
    monic = poly / poly.leading_coefficient()
    scale = math.lcm(*(int(coefficient.q) for coefficient in monic.coeffs()))
    return ctx.from_dict({monomial: (coefficient * scale).p for monomial, coefficient in monic.terms()})


# A rational function as small known factors times one polynomial that is not worth factoring.
Part = tuple[Factored, Poly]


def add_parts(parts: Sequence[Part]) -> Part:
    """The sum, with the common denominator and whatever else the parts share as its known factors."""
    ctx = parts[0][0].ctx
    denominator = math.lcm(*(int(known.unit.q) for known, _ in parts))
    shared = Factored.shared([known for known, _ in parts]) * Factored(ctx, Rat(1, denominator))
    total = ctx.constant(0)
    for known, large in parts:
        checkpoint()
        total += (known / shared).expand(large)
    return shared, total


def in_lowest_terms(part: Part) -> Factored:
    """The rational function with common factors cancelled, and its polynomial factored."""
    known, large = cancelled(part)
    return known * Factored.loosely(large)


def cancelled(part: Part) -> Part:
    """The rational function with common factors cancelled. Its polynomial stays unfactored."""
    known, large = part
    powers = dict(known.powers)
    for factor in known.denominator().powers if large else ():
        while powers[factor] < 0:
            checkpoint()
            quotient, remainder = divmod(large, factor.poly)
            if remainder:
                break
            large, powers[factor] = quotient, powers[factor] + 1
    return Factored(known.ctx, known.unit, powers), large


def coprime(values: Sequence[Factored]) -> list[Factored]:
    """Proportional polynomials without a common factor of positive degree."""
    scale = Factored(values[0].ctx, math.lcm(*(int(value.unit.q) for value in values)))
    scale /= Factored.shared([value for value in values if value])
    return [value * scale for value in values]
