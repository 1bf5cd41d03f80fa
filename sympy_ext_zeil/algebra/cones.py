"""Sets of integer points, cut up until every question about them has one answer.

A cone is the image of a shifted orthant under an integer affine map. In its own coordinates the sign of a
form can be read off. Where the sign varies the question raises a `Split`, and `partition` asks again on
the parts, which are cones too (Elliott's reduction).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from ..runtime.budget import checkpoint, require
from .affine import Affine, Number

Answer = TypeVar("Answer")


class Condition(NamedTuple):
    """``form >= 0`` if ``modulus`` is None, ``form == 0`` if it is 0, else ``form % modulus == 0``."""

    form: Affine
    modulus: int | None = None


class Split(Exception):
    """A question has different answers on a cone."""

    def parts(self, cone: Cone) -> list[Cone]:
        raise NotImplementedError


@dataclass(eq=False, repr=False)
class SignSplit(Split):
    """``form >= 0`` holds on a part of the cone only."""

    form: Affine

    def parts(self, cone: Cone) -> list[Cone]:
        slopes = self.form.slopes
        rising = max(cone.free, key=lambda i: slopes[i])
        falling = min(cone.free, key=lambda i: slopes[i])
        if slopes[rising] > 0 > slopes[falling]:
            return [cone.sheared(rising, falling, 0), cone.sheared(falling, rising, 1)]
        variable = rising if slopes[rising] > 0 else falling
        count = 1
        if sum(map(bool, slopes)) == 1:
            slope, value = slopes[variable], cone.at_origin(self.form)
            count = int(-(value // slope) if slope > 0 else value // -slope + 1)
        first = cone.origin[variable]
        require("max_exceptional", count, "the number of exceptional values")
        return [
            *(cone.fixed(variable, first + i) for i in range(count)),
            cone.raised(variable, first + count),
        ]


@dataclass(eq=False, repr=False)
class ResidueSplit(Split):
    """The answer depends on a variable's residue."""

    variable: int
    modulus: int

    def parts(self, cone: Cone) -> list[Cone]:
        require("max_exceptional", self.modulus, "the number of residue classes")
        return [cone.thinned(self.variable, self.modulus, i).rescaled() for i in range(self.modulus)]


@dataclass(frozen=True)
class Cone:
    """The points ``images(x)``, where each free coordinate x[i] runs through ``origin[i] + strides[i] * N``.

    Variable 0 is the index of summation, which a cone leaves alone. ``inverse`` gives the coordinates, and
    ``conditions`` describe the cone, both in the original variables.
    """

    images: tuple[Affine, ...]
    inverse: tuple[Affine, ...]
    free: tuple[int, ...]
    origin: tuple[int, ...]
    strides: tuple[int, ...]
    conditions: tuple[Condition, ...] = ()

    @classmethod
    def orthant(cls, rank: int, parameters: int) -> Cone:
        """All points with nonnegative coordinates."""
        zero = Affine((0,) * rank, (0,) * parameters, 0)
        identity = tuple(zero.variable(i) for i in range(rank))
        return cls(identity, identity, tuple(range(1, rank)), (0,) * rank, (1,) * rank)

    def variable(self, index: int) -> Affine:
        return self.images[0].variable(index)

    def number(self, value: Number) -> Affine:
        return self.images[0].number(value)

    def local(self, form: Affine) -> Affine:
        """A form of the original variables, in this cone's coordinates."""
        return form.substitute(self.images)

    def within(self, whole: Cone) -> list[Affine]:
        """The coordinates of a cone that contains this one, in this one's."""
        return [self.local(form) for form in whole.inverse]

    def at_origin(self, form: Affine) -> Number:
        return form.constant + sum([slope * x for slope, x in zip(form.slopes, self.origin) if slope])

    # Questions about forms in the cone's coordinates, without parameters and without the index.

    def surely(self, form: Affine) -> bool:
        """Whether ``form >= 0`` at every point."""
        return min(form.slopes) >= 0 and self.at_origin(form) >= 0

    def never(self, form: Affine) -> bool:
        """Whether ``form < 0`` at every point."""
        return max(form.slopes) <= 0 and self.at_origin(form) < 0

    def holds(self, form: Affine) -> bool:
        """Whether ``form >= 0`` throughout. Where that varies, this raises a `SignSplit`."""
        if self.surely(form):
            return True
        if self.never(form):
            return False
        raise SignSplit(form)

    def floor(self, form: Affine) -> Affine:
        for i in self.free:
            if (form.slopes[i] * self.strides[i]).denominator != 1:
                raise ResidueSplit(i, form.slopes[i].denominator)
        return form - self.at_origin(form) % 1

    def misses_zero(self, form: Affine) -> bool:
        """Whether its sign, or the spacing of its values, shows that the form is nowhere zero."""
        scaled = form * form.denominator
        spacing = math.gcd(*(int(slope) * stride for slope, stride in zip(scaled.slopes, self.strides)))
        if spacing and self.at_origin(scaled) % spacing:
            return True
        return not form.slopes[0] and (self.never(form) or self.never(-form))

    def status(self, condition: Condition) -> bool | None:
        """Whether a condition on the original variables is true everywhere, or false everywhere, or None."""
        form = self.local(condition.form)
        if condition.modulus is None:
            return True if self.surely(form) else False if self.never(form) else None
        if condition.modulus == 0:
            return False if self.misses_zero(form) else True if form.is_number else None
        spacing = math.gcd(condition.modulus, *map(int, form.slopes))
        return False if form.constant % spacing else True if spacing == condition.modulus else None

    # Parts.

    def fixed(self, variable: int, value: int) -> Cone:
        difference = self.inverse[variable] - value
        cone = self._mapped(variable, self.number(value))
        return replace(
            cone._given(Condition(difference, 0), Condition(difference), Condition(-difference)),
            free=tuple(i for i in self.free if i != variable),
        )

    def raised(self, variable: int, value: int) -> Cone:
        """The part where a coordinate is at least ``value``."""
        cone = self._given(Condition(self.inverse[variable] - value))
        return replace(cone, origin=_with(self.origin, variable, value))

    def sheared(self, larger: int, smaller: int, gap: int) -> Cone:
        """The part where one coordinate is further from its origin than another, by ``gap`` at least."""
        cone = self._mapped(larger, self.variable(larger) + self.variable(smaller) - self.origin[smaller])
        excess = self.inverse[larger] - self.inverse[smaller] + self.origin[smaller]
        cone = replace(cone, inverse=_with(self.inverse, larger, excess))
        return cone.raised(larger, self.origin[larger] + gap)

    def ray(self, moving: Sequence[int], offset: int) -> Cone:
        """A ray inside the cone, along which the given coordinates grow alike and the others rest."""
        cone, t = self, moving[0]
        for i in self.free:
            if i != t:
                growth = self.variable(t) - self.origin[t] if i in moving else self.number(0)
                cone = cone._mapped(i, growth + self.origin[i] + offset)
        return replace(cone, free=(t,))

    def mirrored(self, variable: int) -> Cone:
        """The image under x -> -x of a coordinate."""
        cone = self._mapped(variable, -self.variable(variable))
        return replace(cone, inverse=_with(self.inverse, variable, -self.inverse[variable]))

    def translated(self, variable: int, amount: int) -> Cone:
        """The points moved along an original variable, in the same coordinates."""
        back = (self.variable(variable) - amount).replacing(variable)
        return replace(
            self,
            images=_with(self.images, variable, self.images[variable] + amount),
            inverse=tuple(form.substitute(back) for form in self.inverse),
        )

    def thinned(self, variable: int, modulus: int, skip: int) -> Cone:
        """Every ``modulus``-th value of a coordinate, from ``skip`` past its origin, not yet rescaled."""
        first = self.origin[variable] + skip
        form = self.inverse[variable] - first
        return replace(
            self._given(Condition(form * form.denominator, modulus * form.denominator)),
            origin=_with(self.origin, variable, first),
            strides=_with(self.strides, variable, modulus),
        )

    def rescaled(self) -> Cone:
        """The same points, in coordinates with all strides 1."""
        cone = self
        for i, stride in enumerate(self.strides):
            if stride > 1:
                first, residue = divmod(self.origin[i], stride)
                cone = replace(
                    cone._mapped(i, self.variable(i) * stride + residue),
                    inverse=_with(cone.inverse, i, (cone.inverse[i] - residue) / stride),
                    origin=_with(cone.origin, i, first),
                    strides=_with(cone.strides, i, 1),
                )
        return cone

    def _mapped(self, variable: int, image: Affine) -> Cone:
        substitution = image.replacing(variable)
        return replace(self, images=tuple(form.substitute(substitution) for form in self.images))

    def _given(self, *conditions: Condition) -> Cone:
        return replace(self, conditions=(*self.conditions, *conditions))


def _with(entries: tuple[Answer, ...], index: int, entry: Answer) -> tuple[Answer, ...]:
    return (*entries[:index], entry, *entries[index + 1 :])


def partition(cone: Cone, question: Callable[[Cone], Answer]) -> Iterator[tuple[Cone, Answer]]:
    """Cut a cone into parts on which ``question`` raises no `Split`. Wider parts tend to come first."""
    pending, count = [cone], 0
    while pending:
        checkpoint()
        part = pending.pop()
        try:
            answer = question(part)
        except Split as split:
            if isinstance(split, ResidueSplit) and split.variable == 0:
                raise  # the index is the caller's to split
            parts = split.parts(part)
            count += len(parts) - 1
            require("max_exceptional", count, "the number of cases")
            pending += parts
        else:
            yield part, answer
