"""Solutions that are a hypergeometric term times a polynomial in harmonic numbers.

A constant added to a harmonic number leaves its differences alone. So with a solution y, each derivative
∂y/∂H is a solution too, and y is known up to a rational function once its derivatives are. The solutions are
thus built degree by degree: integrate those at hand, and let Abramov's algorithm find the rational parts.

Abramov and Petkovšek, D'Alembertian solutions of linear differential and difference equations (1994).
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from ...algebra import polynomials
from ...algebra.affine import Affine
from ...algebra.backend import Context, Poly
from ...algebra.factored import Factor, Factored, Part, coprime
from ...algebra.fraction import Frac, cleared
from ...algebra.nullspace import relations
from ...algebra.tower import AlgebraicTower
from ...runtime.budget import checkpoint
from ...terms.similarity import collect
from ...terms.specials import ROOT, Harmonic
from ...terms.term import Term
from .family import Family
from .rational import rational_solutions

# For each product of harmonic numbers, given by their positions in ascending order, its coefficient.
Polynomial = dict[tuple[int, ...], Frac]


@dataclass(eq=False, repr=False)
class HarmonicSearch:
    """The search for y with ``family.operator(y) == c * right``, where c is a constant."""

    family: Family
    right: Factored
    #: The operator's local exponents, if they are known and c is 0. Their spread bounds the order of an H.
    exponents: Mapping[Factor, range] | None = None

    def homogeneous(self, functions: Sequence[Factored], room: int) -> list[list[Term]]:
        """A basis of the solutions with c = 0, from the rational ones. At most ``room`` more are sought."""
        found: list[Polynomial] = [{(): Frac.of(function)} for function in functions]
        while len(found) < len(functions) + room:
            if len(more := [y for y, _ in self._one_degree_more(found)]) <= len(found):
                break
            found = more
        return [self._terms(y) for y in found]

    def particular(self, functions: Sequence[Factored]) -> list[Term] | None:
        """A solution with c = 1, from the rational ones with c = 0."""
        found: list[Polynomial] = [{(): Frac.of(function)} for function in functions]
        while True:
            more = self._one_degree_more(found)
            for y, c in more:
                if c:
                    return [term.scaled(Factored.of(c) ** -1) for term in self._terms(y)]
            if len(more) <= len(found):
                return None
            found = [y for y, _ in more]

    @cached_property
    def _numbers(self) -> list[Harmonic]:
        """The harmonic numbers that can occur. H(t + a, h) needs h zeros of both end coefficients near -a."""
        _, operator, t, cone, _ = self.family
        whole = coprime([*operator, self.right])
        trailing, leading = (whole[i].shift_classes(t) for i in (0, len(operator) - 1))
        numbers = []
        for factor in (factor for factor in trailing if factor in leading):
            if factor.poly.total_degree() == 1:
                form = Affine.of(factor.poly, len(cone.origin))
                argument = (form / form.slopes[t]).reduced() - 1
                height = min(sum(side[factor].values()) for side in (trailing, leading))
                if self.exponents is not None:
                    height = min(height, len(self.exponents.get(factor, ())) - 1)
                if all(slope.denominator == 1 and slope >= 0 for slope in argument.slopes):
                    numbers += [Harmonic(argument, order) for order in range(1, height + 1)]
        return numbers

    @cached_property
    def _coefficients(self) -> tuple[list[Poly], Poly]:
        """The operator as polynomials over one denominator."""
        z = Frac(self.right.ctx.gen(ROOT)) ** int(self.family.minimal is not None)
        return _over_one([Frac.of(a) * z**i for i, a in enumerate(self.family.operator)])

    @cached_property
    def _differences(self) -> list[tuple[list[Poly], Poly]]:
        """For each harmonic number, every H(t + i) - H(t), over one denominator."""
        order, zero = len(self.family.operator) - 1, Frac.constant(self.right.ctx, 0)
        return [
            _over_one(list(accumulate(map(Frac.of, h.steps(order)), initial=zero))) for h in self._numbers
        ]

    def _one_degree_more(self, known: Sequence[Polynomial]) -> list[tuple[Polynomial, Poly]]:
        """A basis of the (y, c) for which each derivative of y is a combination of the known solutions."""
        _, operator, t, _, minimal = self.family
        integrals = list(self._integrals(known))
        if not integrals:
            return []
        rights = [*map(self._remainder, integrals), (self.right, self.right.ctx.constant(1))]
        solutions = []
        for r, (*weights, c) in rational_solutions(operator, t, rights, minimal):
            if y := _combination([{(): Frac.of(r)}, *integrals], [c**0, *weights]):
                solutions.append((y, c))
        return solutions

    def _integrals(self, known: Sequence[Polynomial]) -> Iterator[Polynomial]:
        """A basis of the polynomials without constant term whose derivatives lie in the span of the known."""
        used = sorted({h for y in known for monomial in y for h in monomial})
        for h in range(len(self._numbers)):
            if h not in used:
                yield from (_radial_integral(y, h) for y in known if set(y) == {()})
        # The derivatives v_h of one polynomial obey ∂v_h/∂g = ∂v_g/∂h.
        curls: list[dict[Hashable, Frac]] = [
            {
                (min(g, h), max(g, h), monomial): c if g < h else -c
                for g in used
                if g != h
                for monomial, c in _derivative(y, g).items()
            }
            for h in used
            for y in known
        ]
        parts = [_radial_integral(y, h) for h in used for y in known]
        for weights in _dependencies(self.right.ctx, curls, self.family.t):
            yield _combination(parts, weights)

    def _remainder(self, y: Polynomial) -> Part:
        """Minus what the operator makes of an integral. That is rational, so every H(t) may be taken as 0."""
        ctx, t, minimal = self.right.ctx, self.family.t, self.family.minimal
        (operator, scale), (weights, bottom) = self._coefficients, _over_one(list(y.values()))
        bottoms = [polynomials.shift(bottom, t, i) for i in range(len(operator))]
        common, total = polynomials.lcm(bottoms[1:]), Frac.constant(ctx, 0)
        cofactors = [(i, a * (common / bottoms[i])) for i, a in enumerate(operator) if i]
        for monomial, weight in zip(y, weights):
            checkpoint()
            differences = [self._differences[h] for h in monomial]
            terms = (
                math.prod((tops[i] for tops, _ in differences), start=polynomials.shift(weight, t, i)) * a
                for i, a in cofactors
            )
            total -= Frac(
                sum(terms, ctx.constant(0)), math.prod((d for _, d in differences), start=scale * common)
            )
        if minimal is not None:
            total = AlgebraicTower({ROOT: minimal.poly}).remainder(total)
        return Factored.of(total.denominator) ** -1, total.numerator

    def _terms(self, y: Polynomial) -> list[Term]:
        _, _, t, cone, _ = self.family
        at_origin, result = cone.number(cone.origin[t]).replacing(t), []
        for monomial, c in y.items():
            terms = self.family.times(Factored.loosely(c.numerator) / Factored.of(c.denominator))
            for h in monomial:
                number = self.family.special(self._numbers[h])
                # Less its first value, H has rational values whatever its argument is.
                first = number.substitute(at_origin)
                parts = [number, -first] if first.specials else [number]
                terms = [term * part for term in terms for part in parts]
            result += terms
        return collect(result)


def _over_one(values: Sequence[Frac]) -> tuple[list[Poly], Poly]:
    *numerators, denominator = cleared([*values, Frac.constant(values[0].ctx, 1)])
    return numerators, denominator


def _derivative(y: Polynomial, h: int) -> Polynomial:
    return {
        m[: m.index(h)] + m[m.index(h) + 1 :]: c * Frac.constant(c.ctx, m.count(h))
        for m, c in y.items()
        if h in m
    }


def _radial_integral(y: Polynomial, h: int) -> Polynomial:
    """The terms that the derivative y = ∂P/∂h adds to P, by Euler's theorem on homogeneous functions."""
    return {tuple(sorted((*m, h))): c / Frac.constant(c.ctx, len(m) + 1) for m, c in y.items()}


def _combination(parts: Sequence[Polynomial], weights: Sequence[Poly]) -> Polynomial:
    total: Polynomial = {}
    for part, weight in zip(parts, weights):
        for m, c in part.items() if weight else ():
            total[m] = total[m] + c * Frac(weight) if m in total else c * Frac(weight)
    return {m: c for m, c in total.items() if c}


def _dependencies(ctx: Context, columns: Sequence[Mapping[Hashable, Frac]], t: int) -> list[list[Poly]]:
    """A basis of the weights, free of t and z, with which sparse vectors of rational functions cancel."""
    zero = Frac.constant(ctx, 0)
    keys = dict.fromkeys(key for column in columns for key in column)
    rows = [cleared([column.get(key, zero) for column in columns]) for key in keys]
    return relations(ctx, rows, len(columns), [t, ROOT])
