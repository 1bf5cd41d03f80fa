"""The integer points far out in one direction, and the inequalities under which an argument holds there.

Each question about a sign is answered for that direction, and is recorded as an inequality, called a wall.
So whatever was derived holds at every integer point that is on the right side of all the walls.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from sympy import prime

from ...algebra import polynomials
from ...algebra.affine import Affine, Number, ratio
from ...algebra.backend import Int, Poly
from ...algebra.cones import Cone
from ...algebra.factored import Factored
from ...algebra.strips import FractionalSlope, Strip
from ...runtime.errors import UndecidedError

Images = Sequence[Affine]


class CurvedWallError(UndecidedError):
    """A denominator may vanish at integer points that lie on no line."""


class Chamber:
    """A direction with its walls. The entries of ``direction`` in use obey no small linear relation."""

    def __init__(self, direction: tuple[Number, ...], zero: Affine) -> None:
        self.direction, self.zero = direction, zero
        self._constants: dict[tuple[Number, ...], int] = {}

    def fresh(self, variable: int | None = None, position: Number = 0) -> Chamber:
        """A chamber in the same direction without walls, perhaps with a position for one more variable."""
        direction = (position if i == variable else x for i, x in enumerate(self.direction))
        return Chamber(tuple(direction), self.zero)

    def position(self, form: Affine) -> Number:
        return sum([slope * x for slope, x in zip(form.slopes, self.direction) if slope])

    def walls(self) -> Iterator[Affine]:
        """The linear forms that must not be negative."""
        return (Affine(slopes, self.zero.weights, constant) for slopes, constant in self._constants.items())

    def holds(self, form: Affine) -> bool:
        """Whether ``form >= 0`` far out in the direction. The answer becomes a wall."""
        if not any(form.slopes):
            return form.constant >= 0
        scale = form.denominator
        slopes, constant = [int(slope * scale) for slope in form.slopes], int(form.constant * scale)
        is_positive = self.position(form) > 0
        if not is_positive:
            slopes, constant = [-slope for slope in slopes], -constant - 1
        common = math.gcd(*slopes)
        key, constant = tuple([slope // common for slope in slopes]), constant // common
        self._constants[key] = min(constant, self._constants.get(key, constant))
        return is_positive

    def require(self, forms: Iterable[Affine]) -> None:
        if not all(map(self.holds, forms)):
            raise UndecidedError("a relation between the terms does not hold where it is needed")

    def absorb(self, other: Chamber) -> None:
        """Take over the walls of a chamber with the same direction."""
        for key, constant in other._constants.items():
            self._constants[key] = min(constant, self._constants.get(key, constant))

    def is_zero(self, form: Affine) -> bool:
        if not any(form.slopes):
            return not form.constant
        scaled = form * form.denominator
        if not scaled.constant % math.gcd(*map(int, scaled.slopes)):
            self.require([(scaled if self.position(form) > 0 else -scaled) - 1])
        return False

    def floor(self, form: Affine) -> Affine:
        for variable, slope in enumerate(form.slopes):
            if slope.denominator != 1:
                raise FractionalSlope(variable, slope.denominator)
        return form.with_constant(math.floor(form.constant))

    def avoid(self, poly: Poly) -> None:
        """Put up walls against the zeros of a polynomial that is not 0, for generic parameters."""
        rank = len(self.direction)
        for factor in Factored.of(poly).powers if any(poly.degrees()[:rank]) else ():
            if not any(factor.poly.degrees()[rank:]):
                self._avoid_irreducible(factor.poly)
            elif sum(map(bool, factor.poly.degrees()[:rank])) > 1:
                self.avoid(min(_without_parameters(factor.poly, rank), key=lambda part: part.total_degree()))

    def _avoid_irreducible(self, poly: Poly) -> None:
        if poly.total_degree() == 1:
            self.is_zero(Affine.of(poly, len(self.direction)))
        elif not _is_along_one_form(poly):
            signs = [1 if x >= 0 else -1 for x in self.direction]
            gens = poly.context().gens()
            turned = poly.compose(*(sign * x for sign, x in zip(signs, gens)), *gens[len(signs) :])
            variables = sorted(polynomials.variables_of(poly))
            if len({coefficient > 0 for coefficient in turned.coeffs()}) == 1:
                self.require(self.zero.variable(i) * signs[i] - 1 for i in variables)
            elif len(variables) == 2 and (end := _end_of_ellipse(turned, *variables)) is not None:
                self.require([self.zero.variable(variables[0]) * signs[variables[0]] - end])
            else:
                raise CurvedWallError("the integer zeros of a nonlinear denominator are not known")


def _without_parameters(poly: Poly, rank: int) -> list[Poly]:
    """The coefficients of the monomials in the parameters."""
    rows: dict[tuple[int, ...], dict[tuple[int, ...], Int]] = {}
    for monomial, coefficient in poly.terms():
        rows.setdefault(monomial[rank:], {})[(*monomial[:rank], *(0,) * (len(monomial) - rank))] = coefficient
    return [poly.context().from_dict(row) for row in rows.values()]


def _end_of_ellipse(poly: Poly, outer: int, inner: int) -> int | None:
    """A value of the outer variable from which on a quadratic in the inner one has no real zero."""
    if polynomials.degree(poly, inner) != 2:
        return None
    c, b, a = polynomials.coefficients(poly, inner)
    *lower, leading = map(int, polynomials.dense(b * b - 4 * a * c, outer))
    if leading >= 0:
        return None
    # Cauchy's bound for the positive roots of the discriminant.
    return 2 + max([0, *lower]) // -leading


def _is_along_one_form(poly: Poly) -> bool:
    """Whether it is a polynomial in one linear form. If irreducible and not linear, it then has no zero."""
    first, *others = (poly.derivative(variable) for variable in polynomials.variables_of(poly))
    return all(first * other.leading_coefficient() == other * first.leading_coefficient() for other in others)


@dataclass(frozen=True)
class Region(Strip):
    """A chamber as the reader of hypergeometric terms sees it."""

    chamber: Chamber = field(kw_only=True)

    @classmethod
    def of(cls, chamber: Chamber, orthant: Cone, images: Images) -> Region:
        return cls(replace(orthant, images=tuple(images)), None, None, chamber=chamber)

    def holds(self, form: Affine) -> bool:
        return self.chamber.holds(form)

    def is_zero(self, form: Affine) -> bool:
        return self.chamber.is_zero(form)

    def vanishes(self, poly: Poly) -> bool:
        if poly:
            self.chamber.avoid(poly)
        return not poly


def between(low: Number, high: Number, variable: int) -> Number:
    """A position that no line of small slopes goes through.

    Each variable divides its range in its own ratio, or two with the same limits would meet on the diagonal.
    """
    digits = math.isqrt(prime(variable - 1) * 10**18) % 10**9
    return low + (high - low) * ratio(digits, 1_000_000_007)
