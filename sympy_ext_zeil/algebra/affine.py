"""Affine forms with rational coefficients: the arguments of factorials, and the limits of sums."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq_mpoly_ctx

from .backend import Poly, Rat, context
from .factored import Factor, Factored

Number = int | Fraction


def ratio(numerator: Number, denominator: Number) -> Number:
    """An exact quotient, as an int where it is one, because ints are much faster."""
    return _plain(Fraction(numerator, denominator))


def _plain(value: Number) -> Number:
    return value.numerator if value.denominator == 1 else value


class Affine:
    """``slopes * variables + weights * parameters + constant``. Immutable and hashable.

    Variables take integer values, and parameters generic ones. In a ring the variables come first.
    """

    __slots__ = ("constant", "slopes", "weights")

    def __init__(self, slopes: tuple[Number, ...], weights: tuple[Number, ...], constant: Number) -> None:
        self.slopes = slopes
        self.weights = weights
        self.constant = constant

    @classmethod
    def of(cls, poly: Poly, rank: int) -> Affine:
        """A polynomial of degree at most 1, in a ring with ``rank`` variables."""
        entries, constant = [0] * poly.context().nvars(), 0
        for monomial, coefficient in poly.terms():
            if any(monomial):
                entries[monomial.index(1)] = int(coefficient)
            else:
                constant = int(coefficient)
        return cls(tuple(entries[:rank]), tuple(entries[rank:]), constant)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Affine)
            and self.constant == other.constant
            and self.slopes == other.slopes
            and self.weights == other.weights
        )

    def __hash__(self) -> int:
        return hash((self.slopes, self.weights, self.constant))

    def __repr__(self) -> str:
        return repr(self.factored())

    def __add__(self, other: Affine | Number) -> Affine:
        if not isinstance(other, Affine):
            return Affine(self.slopes, self.weights, self.constant + other)
        return Affine(
            tuple([a + b for a, b in zip(self.slopes, other.slopes)]),
            tuple([a + b for a, b in zip(self.weights, other.weights)]),
            self.constant + other.constant,
        )

    def __neg__(self) -> Affine:
        return Affine(tuple([-a for a in self.slopes]), tuple([-a for a in self.weights]), -self.constant)

    def __sub__(self, other: Affine | Number) -> Affine:
        return self + -other

    def __rsub__(self, other: Number) -> Affine:
        return -self + other

    def __mul__(self, scale: Number) -> Affine:
        return Affine(
            tuple([_plain(a * scale) for a in self.slopes]),
            tuple([_plain(a * scale) for a in self.weights]),
            _plain(self.constant * scale),
        )

    def __truediv__(self, divisor: Number) -> Affine:
        return self * ratio(1, divisor)

    def number(self, value: Number) -> Affine:
        """A constant in this form's ring."""
        return Affine((0,) * len(self.slopes), (0,) * len(self.weights), value)

    def variable(self, index: int) -> Affine:
        """A variable of this form's ring."""
        return Affine(tuple(int(i == index) for i in range(len(self.slopes))), (0,) * len(self.weights), 0)

    def with_constant(self, constant: Number) -> Affine:
        return Affine(self.slopes, self.weights, constant)

    def offset(self) -> Affine:
        """The part without variables."""
        return Affine((0,) * len(self.slopes), self.weights, self.constant)

    def reduced(self) -> Affine:
        """The form plus the integer that brings its constant into (0, 1]."""
        return self.with_constant(self.constant % 1 or 1)

    @property
    def is_number(self) -> bool:
        return not any(self.slopes) and not any(self.weights)

    @property
    def is_parametric(self) -> bool:
        return any(self.weights)

    @property
    def denominator(self) -> int:
        return math.lcm(*(a.denominator for a in (*self.slopes, *self.weights, self.constant)))

    def substitute(self, images: Sequence[Affine]) -> Affine:
        """Replace each variable by its image, which has no parameter."""
        slopes: list[Number] = [0] * len(self.slopes)
        constant = self.constant
        for slope, image in zip(self.slopes, images):
            if slope:
                constant += slope * image.constant
                for i, inner in enumerate(image.slopes):
                    if inner:
                        slopes[i] = _plain(slopes[i] + slope * inner)
        return Affine(tuple(slopes), self.weights, _plain(constant))

    def replacing(self, variable: int) -> list[Affine]:
        """The substitution that puts this form for one variable and keeps the others."""
        return [self if i == variable else self.variable(i) for i in range(len(self.slopes))]

    def poly(self) -> Poly:
        """The form times its denominator."""
        entries, scale = (*self.slopes, *self.weights), self.denominator
        ctx = context(len(entries))
        result = ctx.constant(int(self.constant * scale))
        for i, entry in enumerate(entries):
            if entry:
                result += int(entry * scale) * ctx.gen(i)
        return result

    def factored(self) -> Factored:
        return self.rising(1)

    def rising(self, count: int) -> Factored:
        """Γ(self + count) / Γ(self), for a count of either sign."""
        first, scale = self.poly(), self.denominator
        entries = [int(entry * scale) for entry in (*self.slopes, *self.weights) if entry]
        common, constant = math.gcd(*entries), int(self.constant * scale)
        unit, powers = Rat(1, scale) ** abs(count), {}
        for i in range(min(count, 0), max(count, 0)):
            if entries:
                content = math.gcd(common, constant + scale * i) * (1 if entries[0] > 0 else -1)
                powers[Factor((first + scale * i) / content)] = 1
            unit *= content if entries else constant + scale * i
        return Factored(first.context(), unit, powers) ** (1 if count >= 0 else -1)


def compose(poly: Poly, images: Sequence[Affine]) -> tuple[Poly, int]:
    """Replace a polynomial's variables by forms: the result's numerator and its denominator."""
    ctx = poly.context()
    if all(image.denominator == 1 for image in images):
        return poly.compose(*(image.poly() for image in images), *ctx.gens()[len(images) :]), 1
    field = fmpq_mpoly_ctx.get(ctx.names(), "lex")
    forms = [field.from_dict(dict(image.poly().terms())) / image.denominator for image in images]
    result = field.from_dict(dict(poly.terms())).compose(*forms, *field.gens()[len(images) :])
    scale = math.lcm(*(int(coefficient.q) for coefficient in result.coeffs()))
    return ctx.from_dict({monomial: (c * scale).p for monomial, c in result.terms()}), scale


def substitute(value: Factored, images: Sequence[Affine]) -> Factored:
    """Replace the variables by forms. A denominator that becomes zero is a ZeroDivisionError."""
    moved = [i for i, image in enumerate(images) if image != image.variable(i)]
    whole = all(image.denominator == 1 for image in images)
    polys = [*(image.poly() for image in images), *value.ctx.gens()[len(images) :]] if value.powers else []
    kept: dict[Factor, int] = {}
    parts = []
    for factor, power in value.powers.items():
        degrees = factor.poly.degrees()
        if all(degrees[i] == 0 for i in moved):
            kept[factor] = power
        elif whole:
            parts.append(Factored.loosely(factor.poly.compose(*polys)) ** power)
        else:
            numerator, scale = compose(factor.poly, images)
            parts.append((Factored.loosely(numerator) / Factored(value.ctx, scale)) ** power)
    return Factored.product(value.ctx, (Factored(value.ctx, value.unit, kept), *parts))
