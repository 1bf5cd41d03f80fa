"""Rational functions as a numerator and a denominator, where sums are cheap."""

from __future__ import annotations

from collections.abc import Sequence

from . import polynomials
from .backend import Context, Int, Poly, Rat
from .factored import Factored


class Frac:
    """A quotient of polynomials in lowest terms, the denominator's leading coefficient positive."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: Poly, denominator: Poly | None = None) -> None:
        if denominator is None:
            denominator = numerator.context().constant(1)
        elif not denominator:
            raise ZeroDivisionError("a rational function with denominator zero")
        elif not denominator.is_one():
            common = numerator.gcd(denominator)
            if denominator.leading_coefficient() < 0:
                common = -common
            numerator, denominator = numerator / common, denominator / common
        self.numerator: Poly = numerator
        self.denominator: Poly = denominator

    @classmethod
    def constant(cls, ctx: Context, value: Rat | Int | int) -> Frac:
        value = Rat(value)
        return cls(ctx.constant(value.p), ctx.constant(value.q))

    @classmethod
    def of(cls, factored: Factored) -> Frac:
        return cls(factored.numerator().expand(), factored.denominator().expand())

    @property
    def ctx(self) -> Context:
        return self.numerator.context()

    def factored(self) -> Factored:
        return Factored.of(self.numerator) / Factored.of(self.denominator)

    def __add__(self, other: Frac) -> Frac:
        if self.denominator == other.denominator:
            return Frac(self.numerator + other.numerator, self.denominator)
        common = self.denominator.gcd(other.denominator)
        mine, theirs = self.denominator / common, other.denominator / common
        return Frac(self.numerator * theirs + other.numerator * mine, self.denominator * theirs)

    def __neg__(self) -> Frac:
        return Frac(-self.numerator, self.denominator)

    def __sub__(self, other: Frac) -> Frac:
        return self + -other

    def __mul__(self, other: Frac) -> Frac:
        return Frac(self.numerator * other.numerator, self.denominator * other.denominator)

    def __truediv__(self, other: Frac) -> Frac:
        return Frac(self.numerator * other.denominator, self.denominator * other.numerator)

    def __pow__(self, exponent: int) -> Frac:
        if exponent < 0:
            return Frac(self.denominator**-exponent, self.numerator**-exponent)
        return Frac(self.numerator**exponent, self.denominator**exponent)

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Frac)
            and self.numerator == other.numerator
            and self.denominator == other.denominator
        )

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator})"

    def shift(self, variable: int, amount: int) -> Frac:
        return Frac(*(polynomials.shift(p, variable, amount) for p in (self.numerator, self.denominator)))

    def at(self, variable: int, value: int) -> Frac:
        return Frac(*(polynomials.at(p, variable, value) for p in (self.numerator, self.denominator)))

    def compose(self, images: Sequence[Poly]) -> Frac:
        return Frac(self.numerator.compose(*images), self.denominator.compose(*images))


def cleared(fractions: Sequence[Frac]) -> list[Poly]:
    """The fractions times their least common denominator."""
    common = polynomials.lcm([fraction.denominator for fraction in fractions])
    return [fraction.numerator * (common / fraction.denominator) for fraction in fractions]
