"""Solutions with a sum that has a name: harmonic numbers, and partial sums of the exponential series.

If L(s) = 0, then L(s H) is hypergeometric whenever the differences of H are. So a solution r + c s H, with a
rational r and a constant c, is one more problem for Abramov's algorithm.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...algebra.affine import Affine
from ...algebra.backend import Poly
from ...algebra.cones import Cone
from ...algebra.factored import Factored, add_parts
from ...terms.similarity import collect
from ...terms.specials import Harmonic, PartialExponential, Special
from ...terms.term import Term
from .products import term_with_quotient
from .rational import rational_solutions

# Solutions, each with the multiple of the right-hand side that the operator takes it to.
Solutions = Iterator[tuple[list[Term], Poly]]


class Twisted(NamedTuple):
    """``operator`` takes r to L(r * term)/term."""

    term: Term
    operator: Sequence[Factored]
    t: int
    cone: Cone

    def special(self, special: Special) -> Term:
        return Term(Factored(self.term.ctx), {}, {}, (special,))


def with_harmonics(equation: Twisted, functions: Sequence[Factored], right: Factored) -> Solutions:
    """Solutions ``term * (r + Σ c s H)``, where the s are the given solutions of the homogeneous equation."""
    term, operator, t, cone = equation
    one, pairs, rights = term.ctx.constant(1), [], []
    for s in functions:
        for harmonic in _harmonics([operator[0], operator[-1], s, right], t, cone):
            # L(s H) = Σ A_i s(t + i) (H(t + i) - H(t))
            step = (harmonic.argument + 1).factored() ** -harmonic.order
            image = [a * s.shift(t, i) * step.shift(t, j) for i, a in enumerate(operator) for j in range(i)]
            pairs.append((s, equation.special(harmonic)))
            rights.append(add_parts([(-part, one) for part in image if part]))
    at_origin = cone.number(cone.origin[t]).replacing(t)
    for r, multipliers in rational_solutions(operator, t, [*rights, (right, one)]) if pairs else ():
        if any(multipliers[:-1]):
            parts = [term.scaled(r)]
            for (s, number), c in zip(pairs, multipliers):
                scaled = term.scaled(s * Factored.of(c))
                # Less its first value, H has rational values whatever its argument is.
                parts += [scaled * number, -scaled * number.substitute(at_origin)]
            yield collect(parts), multipliers[-1]


def _harmonics(values: Sequence[Factored], t: int, cone: Cone) -> Iterator[Harmonic]:
    """The harmonic numbers whose differences have poles in the shift classes of the values' factors."""
    heights: dict[Affine, int] = {}
    for value in values:
        for factor, powers in value.shift_classes(t).items():
            if factor.poly.total_degree() == 1:
                form = Affine.of(factor.poly, len(cone.origin))
                argument = (form / form.slopes[t]).reduced() - 1
                heights[argument] = heights.get(argument, 0) + max(map(abs, powers.values()))
    for argument, height in heights.items():
        if all(slope.denominator == 1 and slope >= 0 for slope in argument.slopes):
            yield from (Harmonic(argument, order) for order in range(1, height + 1))


def with_partial_exponential(equation: Twisted, right: Factored) -> Solutions:
    """For order 1, solutions ``r * term + c s E``, where E(t) is the sum of x**j/j! for j <= t.

    With several variables, the upper end may also be that of one of the term's factorials, such as t + m.
    """
    term, operator, t, cone = equation
    if len(operator) == 2:
        counting = (x for x in term.gammas if not x.is_parametric and x.denominator == 1)
        ends = (x.with_constant(0) for x in counting if x.slopes[t] == 1 and min(x.slopes) >= 0)
        for end in dict.fromkeys([cone.variable(t), *ends]):
            yield from _with_exponential_up_to(end, equation, right)


def _with_exponential_up_to(end: Affine, equation: Twisted, right: Factored) -> Solutions:
    term, (trailing, leading), t, cone = equation
    operator, one, following = equation.operator, term.ctx.constant(1), end + 1
    # L(s E) = -A_0 s x**(t + 1)/(t + 1)! must be a rational multiple of the term, and that fixes x.
    quotient = -trailing.shift(t, 1) / (leading * (following + 1).factored())
    if not quotient.telescopes(t):
        return
    multiple = term_with_quotient(quotient, t, cone)
    x = multiple.bases.get(t, Factored(term.ctx)) ** -1
    if any(any(factor.poly.degrees()[: len(cone.origin)]) for factor in x.powers):
        return
    step = Term.power(x, following) * Term.of_gammas(term.ctx, [(following + 1, -1)])
    s = term.scaled(-multiple.coefficient / trailing) * step**-1
    series = equation.special(PartialExponential(end, x))
    for r, (c, multiplier) in rational_solutions(operator, t, [(-multiple.coefficient, one), (right, one)]):
        yield [term.scaled(r), (s * series).scaled(Factored.of(c))], multiplier
