"""A range of the index over a cone, cut up until every question about it has one answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from ..runtime.budget import checkpoint
from ..runtime.errors import UndecidedError
from .affine import Affine, compose
from .backend import Int, Poly
from .cones import Cone, ResidueSplit, Split
from .factored import Factored
from .polynomials import variables_of

Answer = TypeVar("Answer")


@dataclass(eq=False, repr=False)
class Cut(Split):
    """The answer changes between the index ``first - 1`` and the index ``first``."""

    first: Affine


@dataclass(eq=False, repr=False)
class FractionalSlope(ResidueSplit):
    """A form is an integer on some residue classes only, so that they need coordinates of their own."""


@dataclass(frozen=True)
class Strip:
    """The points of a cone, each with the indices from ``low`` to ``high``.

    That range is never empty. An end that is None is infinite.
    """

    cone: Cone
    low: Affine | None
    high: Affine | None

    @classmethod
    def over(cls, cone: Cone) -> Strip:
        """A cone by itself, for questions without the index."""
        return cls(cone, cone.number(0), cone.number(0))

    @property
    def length(self) -> int | None:
        """The number of indices, if it is the same over the whole cone."""
        if self.low is None or self.high is None or self.low.slopes != self.high.slopes:
            return None
        return int(self.high.constant - self.low.constant) + 1

    def is_integer(self, form: Affine) -> bool:
        """Whether the form's values are integers. Its slopes must be, to make a term hypergeometric."""
        for variable, slope in enumerate(form.slopes):
            if slope.denominator != 1:
                raise FractionalSlope(variable, slope.denominator)
        return not form.is_parametric and form.constant.denominator == 1

    def holds(self, form: Affine) -> bool:
        """Whether ``form >= 0`` throughout. Where that varies, this raises a `Cut` or another `Split`."""
        slope = form.slopes[0]
        if not slope:
            return self.cone.holds(form)
        rest = form - form.variable(0) * slope
        least, most = (self.low, self.high) if slope > 0 else (self.high, self.low)
        if most is not None and self.cone.never(rest + most * slope):
            return False
        if least is not None and self.cone.holds(rest + least * slope):
            return True
        if most is not None and not self.cone.holds(rest + most * slope):
            return False
        edge = self.cone.floor(rest / max(slope, -slope))
        raise Cut(-edge if slope > 0 else edge + 1)

    def is_zero(self, form: Affine) -> bool:
        if self.cone.misses_zero(form):
            return False
        return self.holds(form) and self.holds(-form)

    def vanishes(self, poly: Poly) -> bool:
        """Whether a polynomial is zero, for generic values of its parameters."""
        rank = len(self.cone.origin)
        if self.low is not None and self.length == 1:
            poly = compose(poly, self.low.replacing(0))[0]
        rows: dict[tuple[int, ...], dict[tuple[int, ...], Int]] = {}
        for monomial, coefficient in poly.terms():
            padding = (0,) * (len(monomial) - rank)
            rows.setdefault(monomial[rank:], {})[(*monomial[:rank], *padding)] = coefficient
        parts = sorted(map(poly.context().from_dict, rows.values()), key=lambda part: part.total_degree())
        if any(part.is_constant() or self._keeps_its_sign(part) for part in parts):
            return False
        return all(any(self._factor_vanishes(f.poly) for f in Factored.of(part).powers) for part in parts)

    def _factor_vanishes(self, poly: Poly) -> bool:
        if poly.total_degree() == 1:
            return self.is_zero(Affine.of(poly, len(self.cone.origin)))
        if len(variables_of(poly)) == 1 or self._keeps_its_sign(poly):
            return False
        if self.low is not None and self.length is not None:
            self.holds(self.low - self.low.variable(0))  # cuts a short strip into single indices
        for end, shifted in self._from_corners(poly):
            if _one_sign(shifted):
                # A zero is at the origin of each coordinate that has a term to itself: cut those off.
                for i in variables_of(shifted):
                    if any(sum(monomial) == monomial[i] for monomial in shifted.monoms()):
                        self.is_zero(self.cone.variable(i) - (self.cone.origin[i] if i else end))
        raise UndecidedError("the integer zeros of a nonlinear denominator are not known")

    def _keeps_its_sign(self, poly: Poly) -> bool:
        even = all(power % 2 == 0 for monomial in poly.monoms() for power in monomial)
        views = [poly] if even else []
        views += [shifted for _, shifted in self._from_corners(poly)]
        return any(_one_sign(view) and not any(view.monomial(len(view) - 1)) for view in views)

    def _from_corners(self, poly: Poly) -> Iterator[tuple[Affine, Poly]]:
        """The polynomial in nonnegative coordinates that start at an end of the strip."""
        cone = self.cone
        moved = [cone.variable(i) + origin for i, origin in enumerate(cone.origin)]
        for end, direction in ((self.low, 1), (self.high, -1)):
            if end is not None:
                corner = [end.substitute(moved) + cone.variable(0) * direction, *moved[1:]]
                yield end, compose(poly, corner)[0]


def _one_sign(poly: Poly) -> bool:
    return len({coefficient > 0 for coefficient in poly.coeffs()}) == 1


def segments(strip: Strip, question: Callable[[Strip], Answer]) -> Iterator[tuple[Strip, Answer]]:
    """Cut a strip, from left to right, into parts on which ``question`` raises no `Cut`."""
    pending = [strip]
    while pending:
        checkpoint()
        part = pending.pop()
        try:
            answer = question(part)
        except Cut as cut:
            pending += [Strip(part.cone, cut.first, part.high), Strip(part.cone, part.low, cut.first - 1)]
        else:
            yield part, answer
