"""Rational functions of q**k, q**n, ...: their values on lines, and where they vanish."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...algebra import polynomials
from ...algebra.actions import QShift
from ...algebra.affine import Affine
from ...algebra.backend import Int, Poly
from ...algebra.cones import Cone
from ...algebra.factored import Factor, Factored, Part, add_parts
from ...algebra.fraction import Frac
from ...algebra.strips import Strip
from ...runtime.budget import checkpoint, require
from .ring import QRing, valuation

# Factoring a binomial or a trinomial is always quick.
_SHORT = 3
_MOST_DEGREE = 50


class Base:
    """The base q of a ring whose first generators are its powers, one for each variable of ``zero``."""

    def __init__(self, ring: QRing, zero: Affine) -> None:
        self.ring, self.ctx, self.zero, self.rank = ring, ring.ctx, zero, len(zero.slopes)
        self.value = ring.action(0).base
        self.actions = [QShift(i, self.value) for i in range(self.rank)]
        self.identity = tuple(zero.variable(i) for i in range(self.rank))
        self.one = Factored(self.ctx)
        self.generators = [Factor(self.ctx.gen(i)) for i in range(self.rank)]
        self._binomials: dict[Factored, Factored] = {}
        self._images: dict[tuple[Factor, tuple[Affine, ...]], Factored] = {}

    def power(self, form: Affine) -> Factored:
        """``q**form``, for integer coefficients."""
        powers = dict(zip(self.generators, map(int, form.slopes)))
        return Factored(self.ctx, 1, powers) * self.value ** int(form.constant)

    def steps(self, constant: Factored) -> int:
        """A measure that grows by 1 when the constant is multiplied by q. It is j for q**j."""
        return valuation(self.actions[0], constant) // self.actions[0].weight

    def logarithm(self, constant: Factored) -> int | None:
        steps = self.steps(constant)
        return steps if constant == self.value**steps else None

    def is_constant(self, factor: Factor) -> bool:
        return not any(factor.poly.degrees()[: self.rank])

    def as_power(self, value: Factored) -> tuple[Factored, Affine] | None:
        """``(c, form)`` with ``value == c * q**form``, if it is of that kind."""
        form = Affine(tuple(value.powers.get(x, 0) for x in self.generators), self.zero.weights, 0)
        constant = value / self.power(form)
        return (constant, form) if all(map(self.is_constant, constant.powers)) else None

    def one_minus(self, value: Factored) -> Factored:
        if value not in self._binomials:
            below = value.denominator()
            self._binomials[value] = factored(below.expand() - value.numerator().expand()) / below
        return self._binomials[value]

    def rising(self, start: Factored, step: int, count: int) -> Factored:
        """``(start; q**step)_count``."""
        require("max_terms", count**2 // 10, "the size of a q-Pochhammer symbol")
        checkpoint()
        factors = (
            self.one_minus(start * self.value ** (step * i)) for i in range(min(count, 0), max(count, 0))
        )
        return Factored.product(self.ctx, factors) ** (1 if count >= 0 else -1)

    def monomials(self, poly: Poly, images: Sequence[Affine]) -> list[tuple[Affine, Poly]]:
        """The polynomial as a sum of ``q**form * constant``, with forms in place of the variables."""
        rows: dict[tuple[int, ...], dict[tuple[int, ...], Int]] = {}
        padding = (0,) * self.rank
        for monomial, number in poly.terms():
            rows.setdefault(monomial[: self.rank], {})[padding + monomial[self.rank :]] = number
        return [
            (
                Affine(tuple(map(int, powers)), self.zero.weights, 0).substitute(images),
                self.ctx.from_dict(row),
            )
            for powers, row in rows.items()
        ]

    def composed(self, poly: Poly, images: Sequence[Affine]) -> Part:
        parts = [(self.power(form), constant) for form, constant in self.monomials(poly, images)]
        return add_parts(parts) if parts else (self.one, poly)

    def substitute(self, value: Factored, images: Sequence[Affine]) -> Factored:
        """Put integer forms in for the variables. Raises ZeroDivisionError if a denominator vanishes."""
        images = tuple(images)
        moved = [i for i, image in enumerate(images) if image != self.identity[i]]
        kept, parts = {}, []
        for factor, power in value.powers.items():
            degrees = factor.poly.degrees()
            if not any(degrees[i] for i in moved):
                kept[factor] = power
                continue
            if (factor, images) not in self._images:
                known, rest = self.composed(factor.poly, images)
                self._images[factor, images] = known * factored(rest)
            parts.append(self._images[factor, images] ** power)
        return Factored.product(self.ctx, (Factored(self.ctx, value.unit, kept), *parts))

    def avoid_zeros(self, factors: Iterable[Factor], cone: Cone, images: Sequence[Affine] = ()) -> bool:
        """Whether no factor has a zero on the cone. Raises a `Split` if one is zero on a part only."""
        return not any(self.vanishes(factor.poly, Strip.over(cone), images) for factor in factors)

    def vanishes(self, poly: Poly, strip: Strip, images: Sequence[Affine] = ()) -> bool:
        """Whether a polynomial is zero, for a generic q and generic constants."""
        if len(poly) < 2 or not any(poly.degrees()[: self.rank]):
            return not poly
        rows = sorted(self._independent_parts(poly), key=len)
        is_positive = self.value.unit > 0 and all(len(factor.poly) == 1 for factor in self.value.powers)
        if any(len(row) == 1 or (is_positive and len({c > 0 for c in row.coeffs()}) == 1) for row in rows):
            return False
        terms = (self.monomials(row, images or self.identity) for row in rows)
        return all(self._cancel([(form, Frac(c)) for form, c in row], strip) for row in terms)

    def _independent_parts(self, poly: Poly) -> list[Poly]:
        """The coefficients of the monomials in those constants that q does not contain."""
        inside = {i for factor in self.value.powers for i in polynomials.variables_of(factor.poly)}
        others = [i for i in range(self.rank, self.ctx.nvars()) if i not in inside]
        parts = [poly]
        for variable in others:
            parts = [c for part in parts for c in polynomials.coefficients(part, variable) if c]
        return parts

    def _cancel(self, terms: list[tuple[Affine, Frac]], strip: Strip) -> bool:
        """Whether a sum of monomials is zero on the strip.

        It is not if one term has a lower valuation than all others. Terms that tie are added first.
        """
        gauge = self.actions[0]
        if len(terms) == 2:
            (one, a), (other, b) = terms
            gap = gauge.logarithm(-a.numerator * b.denominator, b.numerator * a.denominator)
            return gap is not None and strip.is_zero(other - one - gap)
        if len(terms) < 2:
            return not terms
        checkpoint()
        orders = [gauge.valuation(c.numerator) - gauge.valuation(c.denominator) for _, c in terms]
        heights = [form * gauge.weight + order for (form, _), order in zip(terms, orders)]
        low = min(range(len(terms)), key=lambda i: (sum(heights[i].slopes), heights[i].constant))
        while (i := _rival(heights, low, strip)) is not None:
            if strip.is_zero(heights[i] - heights[low]):
                gap = (orders[low] - orders[i]) // gauge.weight
                total = terms[low][1] + terms[i][1] * Frac.of(self.value**gap)
                others = [term for j, term in enumerate(terms) if j not in (i, low)]
                return self._cancel([*others, (terms[low][0], total)] if total else others, strip)
            low = i
        return False


def _rival(heights: Sequence[Affine], low: int, strip: Strip) -> int | None:
    return next(
        (i for i, h in enumerate(heights) if i != low and not strip.holds(h - heights[low] - 1)), None
    )


def factored(poly: Poly) -> Factored:
    if len(poly) <= _SHORT:
        return Factored.of(poly)
    monomial = poly.term_content()
    return Factored.of(monomial) * Factored.loosely(poly / monomial)


def if_quickly_factored(poly: Poly) -> Factored:
    """The numerator of a sum, factored only if it is small: its degree in q grows like n**2."""
    if len(poly) <= _SHORT or poly.total_degree() <= _MOST_DEGREE:
        return factored(poly)
    monomial = poly.term_content()
    return Factored.of(monomial) * Factored.whole(poly / monomial)
