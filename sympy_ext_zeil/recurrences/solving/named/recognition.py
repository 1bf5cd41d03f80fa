"""Recognising orthogonal polynomials among the solutions of a recurrence of order 2.

A hypergeometric factor does not change ``I(t) = A_0(t + 1) A_2(t) / (A_1(t) A_1(t + 1))``. Its behaviour at
infinity gives a polynomial's argument, and its zeros give the other parameters and the index. A solution
r P(t) + s P(t + 1) has another I, but the same behaviour at infinity, and the same parameters up to integers.

Y. Cha, M. van Hoeij and G. Levy, Solving recurrence relations using local invariants (2010).
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from sympy import jacobi

from ....algebra import polynomials
from ....algebra.actions import Shift
from ....algebra.affine import Affine
from ....algebra.backend import Rat
from ....algebra.cones import Cone
from ....algebra.factored import Factor, Factored
from ....algebra.fraction import Frac
from ....runtime.budget import checkpoint
from ....runtime.errors import UndecidedError
from ....special.sequences import POLYNOMIALS
from ....terms.specials import ROOT, Named, ThreeTerms
from ....terms.term import Term
from ...operators import twisted
from ..family import Family
from ..products import term_with_quotient
from . import factors, systems

_FARTHEST_HINT = 6


class _Growth(NamedTuple):
    """The leading term of I, or of I - 1/4 where the two characteristic roots meet."""

    roots_meet: bool
    degree: int
    coefficient: Frac


class _Pattern(NamedTuple):
    """I's growth, its factors j + offset, and for each parameter p the (s, c) of a factor j + s*p + c."""

    function: type
    growth: _Growth
    offsets: list[Frac]
    parameters: list[tuple[Rat, Rat]]
    singularities: int


class _Candidate(NamedTuple):
    """A family at the argument x/sqrt(radicand)."""

    pattern: _Pattern
    x: Frac
    radicand: int

    def sequences(self, parameters: Sequence[Frac]) -> list[ThreeTerms]:
        """The family's sequence at these parameters, or none if they are degenerate."""
        checkpoint()
        # SymPy turns these into other functions, with poles and radicals.
        if self.pattern.function is jacobi and parameters[0] in (parameters[1], -parameters[1]):
            return []
        try:
            sequence = factors.sequence(self.pattern.function, [self.x - self.x, *parameters, self.x])
        except UndecidedError:
            return []
        return list(filter(None, [factors.scaled(sequence, self.radicand)]))


class Recognition:
    """Finds the named solutions of an operator with three terms.

    ``singular`` has the classes of the singularities that no change of the unknown removes, and ``hints`` the
    Bessel functions in the initial values.
    """

    def __init__(
        self,
        operator: Sequence[Factored],
        t: int,
        cone: Cone,
        singular: Sequence[Factor],
        hints: Sequence[ThreeTerms],
    ) -> None:
        self.operator, self.t, self.cone, self.singular, self.hints = operator, t, cone, singular, hints
        self.invariant = _invariant([Frac.of(a) for a in operator], t)
        growth = _growth(self.invariant, t)
        patterns = (pattern for pattern in _patterns() if pattern.singularities >= len(singular))
        candidates = (candidate for pattern in patterns for candidate in _candidates(pattern, growth))
        self.candidates = sorted(candidates, key=lambda candidate: abs(candidate.radicand))

    def multiples(self, lowest: int) -> Iterator[list[Term]]:
        """Hypergeometric multiples of one function, whose index is not negative from t = ``lowest`` on."""
        operator, t, cone = self.operator, self.t, self.cone
        zeros = _offsets(Factored.of(self.invariant.numerator), t) if self.candidates else []
        found = (f for c in self.candidates for f in _with_equal_zeros(c, zeros, cone.variable(t), lowest))
        hinted = (
            Named(cone.variable(t) + i, hint) for hint in self.hints for i in range(-lowest, _FARTHEST_HINT)
        )
        for factor in itertools.chain(found, hinted):
            theirs = factors.coefficients_at(factor.sequence, factor.argument)
            if theirs[1] and _invariant(theirs, t) == self.invariant:
                quotient = operator[0] / operator[1] * (theirs[1] / theirs[0]).factored()
                term = term_with_quotient(quotient, t, cone)
                yield [term * Family(term, operator, t, cone).special(factor)]

    def combinations(self) -> Iterator[list[Term]]:
        """Hypergeometric multiples of r P(t) + s P(t + 1), for rational r and s."""
        operator, t, cone = self.operator, self.t, self.cone
        offsets = _offsets(Factored(operator[0].ctx, 1, dict.fromkeys(self.singular, 1)), t)
        # With radicals, a combination is harder to read than any sum that it stands for.
        rational = (candidate for candidate in self.candidates if candidate.radicand == 1)
        sequences = (sequence for candidate in rational for sequence in _up_to_integers(candidate, offsets))
        for sequence in itertools.chain(sequences, self.hints):
            factor = Named(cone.variable(t), sequence)
            trailing, _, leading = factors.coefficients_at(sequence, factor.argument)
            if set(self.singular) <= (trailing * leading).factored().shift_classes(t).keys():
                yield from _combinations(operator, factor, t, cone)


def _invariant(coefficients: Sequence[Frac], t: int) -> Frac:
    trailing, middle, leading = coefficients
    return trailing.shift(t, 1) * leading / (middle * middle.shift(t, 1))


def _leading_term(value: Frac, t: int) -> tuple[int, Frac]:
    top, bottom = (polynomials.coefficients(poly, t) for poly in (value.numerator, value.denominator))
    return len(top) - len(bottom), Frac(top[-1], bottom[-1]) if top else value


def _growth(invariant: Frac, t: int) -> _Growth:
    quarter = Frac.constant(invariant.ctx, Rat(1, 4))
    roots_meet = _leading_term(invariant, t) == (0, quarter)
    return _Growth(roots_meet, *_leading_term(invariant - quarter if roots_meet else invariant, t))


def _offsets(value: Factored, t: int) -> list[Frac]:
    """The c for which t + c is a factor."""
    return [Frac(*polynomials.coefficients(f.poly, t)) for f in value.powers if f.degree(t) == 1]


@cache
def _patterns() -> list[_Pattern]:
    """The pattern of each family but Chebyshev's, whose constant coefficients `writing.lucas` names."""
    patterns = []
    for function in POLYNOMIALS:
        ring, coefficients = factors.generic(function)
        invariant = _invariant(coefficients, ROOT)
        if offsets := _offsets(Factored.of(invariant.numerator), ROOT):
            parameters = [
                next(_line(c, i) for c in offsets if polynomials.variables_of(c.numerator) == [i])
                for i in range(1, len(ring.generators) - 1)
            ]
            constants = [c for c in offsets if c.numerator.is_constant()]
            classes = (coefficients[0] * coefficients[2]).factored().shift_classes(ROOT)
            patterns.append(_Pattern(function, _growth(invariant, ROOT), constants, parameters, len(classes)))
    return sorted(patterns, key=lambda pattern: len(pattern.parameters))


def _line(value: Frac, variable: int) -> tuple[Rat, Rat]:
    c, scale = (
        _number(Frac(p, value.denominator)) for p in polynomials.coefficients(value.numerator, variable)
    )
    return scale, c


def _number(value: Frac) -> Rat:
    """The constant term, for a polynomial over the rationals."""
    return Rat(value.numerator[(0,) * value.ctx.nvars()], value.denominator.leading_coefficient())


def _candidates(pattern: _Pattern, growth: _Growth) -> Iterator[_Candidate]:
    """The argument at which a family has this growth. Its sign only alternates, or swaps the parameters."""
    if pattern.growth[:2] != growth[:2] or not growth.coefficient:
        return
    point = [Frac(growth.coefficient.ctx.gen(ROOT))] * pattern.growth.coefficient.ctx.nvars()
    equation = factors.evaluated(pattern.growth.coefficient, point) - growth.coefficient
    constant, *higher = polynomials.coefficients(equation.numerator, ROOT)
    power = Frac(-constant, higher[-1])
    if len(higher) == 1:
        yield _Candidate(pattern, power, 1)
        return
    square = power.factored()
    number = square.unit.p * square.unit.q
    radicand = math.prod(int(p) for p, e in abs(number).factor_smooth(20) if e % 2) * (
        1 if number > 0 else -1
    )
    # For a sequence of numbers, a polynomial at an imaginary point says less than the sum does.
    if not any(e % 2 for e in square.powers.values()) and (radicand > 0 or square.powers):
        unit = Rat((number * radicand).isqrt(), square.unit.q)
        x = Factored(square.ctx, unit, {factor: e // 2 for factor, e in square.powers.items()})
        yield _Candidate(pattern, Frac.of(x), radicand)


def _is_integer(value: Frac) -> bool:
    return value.denominator.is_one() and value.numerator.is_constant()


def _with_equal_zeros(
    candidate: _Candidate, zeros: Sequence[Frac], t: Affine, lowest: int
) -> Iterator[Named]:
    pattern, constant = candidate.pattern, partial(Frac.constant, candidate.x.ctx)
    for shift in (zero - constant(_number(pattern.offsets[0])) for zero in zeros):
        if _is_integer(shift) and _number(shift) + lowest >= 0:
            choices = (
                [(zero - shift - constant(c)) / constant(s) for zero in zeros] for s, c in pattern.parameters
            )
            for parameters in itertools.product(*choices):
                yield from (
                    Named(t + int(_number(shift)), found) for found in candidate.sequences(parameters)
                )


def _up_to_integers(candidate: _Candidate, offsets: Sequence[Frac]) -> Iterator[ThreeTerms]:
    choices, constant = [], partial(Frac.constant, candidate.x.ctx)
    for scale, _ in candidate.pattern.parameters:
        values = (
            (c + constant(i)) / constant(scale) for c in (constant(0), *offsets) for i in range(int(scale))
        )
        choices.append(dict.fromkeys(c - constant(_number(c).floor()) for c in values))
    for parameters in itertools.product(*choices):
        # With integer parameters, a family is a combination of a simpler one.
        if not parameters or any(parameters):
            yield from candidate.sequences(parameters)


def _combinations(operator: Sequence[Factored], factor: Named, t: int, cone: Cone) -> Iterator[list[Term]]:
    """Solutions h*(r P(t) + s P(t + 1)) for one family P.

    The determinant A_0/A_2 has the shift quotient of the hypergeometric h twice, and the trace has it once.
    """
    trailing, middle, leading = factors.coefficients_at(factor.sequence, factor.argument)
    twice = operator[0] / operator[2] * (leading / trailing).factored()
    totals = {f: sum(powers.values()) for f, powers in twice.shift_classes(t).items()}
    if not middle or any(total % 2 for total in totals.values()):
        return
    quotient = Factored(twice.ctx, 1, {f: total // 2 for f, total in totals.items()})
    _, constant = _leading_term(Frac.of(operator[1] / operator[2] / quotient) * leading / middle, t)
    quotient *= constant.factored()
    family = Family(term_with_quotient(quotient, t, cone), twisted(operator, Shift(t), quotient), t, cone)
    yield from (terms for terms, _ in systems.combinations(family, [factor], {factor: 0}, {}))
