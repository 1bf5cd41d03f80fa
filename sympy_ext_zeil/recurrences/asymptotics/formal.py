r"""The formal solutions of a recurrence at infinity, after Birkhoff and Trjitzinsky.

A recurrence of order r whose first coefficient is not zero has r independent ones, of the form

.. math:: n!^\mu \, \lambda^n \exp\Bigl(\sum_{0<e<1} c_e n^e\Bigr) \, n^\alpha (\log^d n + \dots),

where the dots are a series in a root of 1/n with polynomials in log n as coefficients. Each is the asymptotic
expansion of a true solution. Newton polygons give the factors from left to right: each one found is divided
out of the unknown. See Wimp and Zeilberger, "Resurrecting the asymptotics of linear recurrences" (1985).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from sympy import Expr, Rational

from ...algebra import polynomials
from ...algebra.backend import Poly, Rat
from ...algebra.places import lower_hull
from ...algebra.ring import Ring
from ...numerics import balls
from ...runtime.budget import checkpoint
from . import truncated
from .roots import multiplicity, roots
from .tower import RootField, ball, expression, is_zero, largest
from .truncated import Series


@dataclass(frozen=True, eq=False)
class Scale:
    """The factors ``n!**power * base**n * exp(Σ c*n**e)`` of a formal solution, and its recurrence.

    ``equation`` has each coefficient of the recurrence as a list, by the powers of n.
    """

    equation: Sequence[Sequence[Any]]
    power: Fraction
    base: Any
    exponential: tuple[tuple[Fraction, Any], ...] = ()

    @property
    def ramification(self) -> int:
        """Series run in t = n**(-1/ramification)."""
        return math.lcm(self.power.denominator, *(e.denominator for e, _ in self.exponential))

    def operator(self, length: int, convert: Callable[[Any], Any] = lambda x: x) -> list[Series]:
        """The equation of the unknown divided by these factors. Its largest coefficients start with t**0."""
        gap, one, base = self.ramification, convert(Rat(1)), convert(self.base)
        top = max(len(poly) + self.power * i for i, poly in enumerate(self.equation) if poly)
        result, rising = [], truncated.spread([one], 0, 1, length)
        for i, poly in enumerate(self.equation):
            if i:
                step = truncated.binomial(base, i, convert(rat(self.power)), length // gap + 1)
                rising = truncated.product(rising, truncated.spread(step, 0, gap, length))
            offset = int((top - len(poly) - self.power * i) * gap) if poly else 0
            series = truncated.spread([convert(c) for c in poly[::-1]], offset, gap, length)
            series = truncated.product(series, rising)
            if i and self.exponential:
                series = truncated.product(series, self._exponential_ratio(i, length, convert))
            result.append(series)
        return result

    def _exponential_ratio(self, shift: int, length: int, convert: Callable[[Any], Any]) -> Series:
        gap, total = self.ramification, [0] * length
        for e, c in self.exponential:
            values = truncated.binomial(convert(c), shift, convert(rat(e)), length // gap + 2)[1:]
            part = truncated.spread(values, int((1 - e) * gap), gap, length)
            total = [a + b for a, b in zip(total, part)]
        return truncated.exponential(convert(Rat(1)), total)


@dataclass(frozen=True, eq=False)
class FormalSolution:
    """``n!**factorial_power * base**n * exp(Σ c*n**e) * n**exponent * (log(n)**logarithms + ...)``.

    With parameters, this holds for their generic values.
    """

    scale: Scale
    root: Any
    logarithms: int
    #: The indicial polynomial is the coefficient of this power of t in the equation.
    depth: int
    #: For each k >= 0 such that ``n**exponent * t**k`` starts solutions, how many it starts.
    resonances: Mapping[int, int]

    @property
    def factorial_power(self) -> Rational:
        return Rational(self.scale.power)

    @cached_property
    def base(self) -> Expr:
        return expression(self.scale.base)

    @cached_property
    def exponential(self) -> tuple[tuple[Rational, Expr], ...]:
        """The pairs (e, c), with e falling and between 0 and 1, and c not zero."""
        return tuple((Rational(e), expression(c)) for e, c in self.scale.exponential)

    @cached_property
    def exponent(self) -> Expr:
        return expression(self.root)


def rat(value: Fraction) -> Rat:
    return Rat(value.numerator, value.denominator)


def solutions(ring: Ring, operator: Sequence[Poly]) -> list[FormalSolution]:
    """A basis of formal solutions of ``Σ operator[i](n) S(n + i) = 0``, with n the ring's first generator."""
    field, equation = RootField(ring), []
    for poly in operator:
        coefficients = [field.number(c) for c in polynomials.coefficients(field.embed(ring, poly), 0)]
        while coefficients and is_zero(coefficients[-1]):
            coefficients.pop()
        equation.append(coefficients)
    corners = {i: (Fraction(-len(poly)), poly[-1]) for i, poly in enumerate(equation) if poly}
    return [
        solution
        for slope, characteristic in _edges(corners)
        for base, count in roots(field, characteristic)
        for solution in _refined(largest(field, [base]), Scale(equation, slope, base), count)
    ]


def _edges(points: Mapping[int, tuple[Fraction, Any]]) -> Iterator[tuple[Fraction, list[Any]]]:
    """The lower hull of points (i, height), each with a coefficient: each edge's slope and polynomial."""
    for slope, edge in lower_hull({i: height for i, (height, _) in points.items()}):
        yield slope, [points[i][1] if i in edge else Rat(0) for i in range(edge[0], edge[-1] + 1)]


def _refined(field: RootField, scale: Scale, count: int) -> Iterator[FormalSolution]:
    """The solutions that begin with a scale, whose base is a root of multiplicity ``count``.

    In powers of the difference Δ, exp(c n**e) has Δ ~ c e n**(e - 1), and a power of n has Δ ~ 1/n.
    No term beyond n**-count takes part in either balance.
    """
    checkpoint()
    gap = scale.ramification
    operator, points = scale.operator(count * gap + 1), {}
    for j in range(count + 1):
        for k in range((count - j) * gap + 1):
            c = sum((math.comb(i, j) * series[k] for i, series in enumerate(operator)), Rat(0))
            if not is_zero(c):
                points[j] = (Fraction(k, gap), c)
                break
    for slope, poly in _edges(points):
        if 0 < (e := 1 + slope) < min((e for e, _ in scale.exponential), default=1):
            for root, _ in roots(field, poly):
                finer = replace(scale, exponential=(*scale.exponential, (e, root / rat(e))))
                yield from _refined(largest(field, [root]), finer, count)
    depth = min(height + j for j, (height, _) in points.items())
    indicial = from_falling_factorials({j: c for j, (height, c) in points.items() if height + j == depth})
    if len(indicial) > 1:
        yield from _powers(field, scale, indicial, int(depth * gap))


def from_falling_factorials(weights: Mapping[int, Any]) -> list[Any]:
    """``Σ weights[j] x (x - 1) ... (x - j + 1)``."""
    poly: list[Any] = []
    for j in range(max(weights), -1, -1):
        poly = [a - j * b for a, b in zip([weights.get(j, Rat(0)), *poly], [*poly, 0])]
    return poly


def _powers(field: RootField, scale: Scale, indicial: Sequence[Any], depth: int) -> Iterator[FormalSolution]:
    for root, resonances in exponents(field, indicial, Rat(-1, scale.ramification)):
        for logarithms in range(resonances[0]):
            yield FormalSolution(scale, root, logarithms, depth, resonances)


def exponents(field: RootField, indicial: Sequence[Any], step: Rat) -> Iterator[tuple[Any, dict[int, int]]]:
    """Each root, with the multiplicities of the roots ``root + k*step`` by k >= 0. 1/step is an integer."""
    found = list(roots(field, indicial))
    for root, count in found:
        resonances = {0: count}
        for other, _ in found if len(found) > 1 else ():
            k = _steps_between(field, other, root, int(1 / step))
            if k > 0 and (repeats := multiplicity(indicial, root + k * step)):
                resonances[k] = repeats
        yield root, resonances


def _steps_between(field: RootField, root: Any, other: Any, gap: int) -> int:
    """The only integer that ``(root - other)*gap`` can be. The two may lie in different fields."""
    if isinstance(root, Rat) and isinstance(other, Rat):
        return int(((root - other) * gap).floor())
    if field.has_parameters:
        difference = ((expression(root) - expression(other)) * gap).expand()
        return int(difference) if difference.is_Integer else 0
    with balls.precision(128):
        return round(float(((ball(root, 128) - ball(other, 128)) * gap).real))
