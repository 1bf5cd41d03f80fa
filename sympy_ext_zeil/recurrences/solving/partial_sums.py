"""Solutions with a partial sum E of the exponential series: subfactorials and incomplete gamma functions.

If L(s) = 0, then L(s E) is hypergeometric, as the differences of E are. So a solution r + c s E, with a
hypergeometric r and a constant c, is one more problem for Abramov's algorithm.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...algebra import polynomials
from ...algebra.actions import Shift
from ...algebra.affine import Affine
from ...algebra.factored import Factored, add_parts, coprime
from ...algebra.fraction import Frac
from ...terms.specials import ROOT, PartialExponential
from ...terms.term import Term
from ..operators import twisted
from .family import Family
from .hypergeometric import edges
from .products import term_with_quotient
from .rational import rational_solutions


def homogeneous(family: Family, functions: Sequence[Factored]) -> Iterator[list[Term]]:
    """The solutions ``r + s * E(t)``, where s is ``term * function`` and E(t) sums x**j/j! for j <= t."""
    term, operator, t, cone, _ = family
    one, end = term.ctx.constant(1), cone.variable(t)
    for x in _bases(family):
        step = Term.power(x, end) * Term.of_gammas(term.ctx, [(end + 1, -1)])
        growth = twisted([Factored(term.ctx)] * len(operator), Shift(t), step.quotient(t))
        images = (
            [-a * s.shift(t, i) * growth[j] for i, a in enumerate(operator) for j in range(1, i + 1) if a]
            for s in functions
        )
        rights = [add_parts([(part, one) for part in image]) for image in images]
        series = term * family.special(PartialExponential(end, x))
        for r, weights in rational_solutions([a * g for a, g in zip(operator, growth)], t, rights):
            if any(weights):
                multiples = (series.scaled(s * Factored.of(c)) for s, c in zip(functions, weights))
                yield [(term * step).scaled(r), *multiples]


def _bases(family: Family) -> Iterator[Factored]:
    """The x for which a solution may grow like x**t/t!."""
    for slope, characteristic in edges([a.expand() for a in coprime(family.operator)], family.t):
        for factor in Factored.of(characteristic).powers if slope == -1 else ():
            if factor.degree(ROOT) == 1 and not any(factor.poly.degrees()[1 : len(family.cone.origin)]):
                constant, leading = polynomials.coefficients(factor.poly, ROOT)
                yield Frac(-constant, leading).factored()


def particular(family: Family, right: Factored) -> list[Term] | None:
    """For order 1, a solution of ``operator(y) == right``.

    With several variables, the upper end may also be that of one of the term's factorials, such as t + m.
    """
    term, operator, t, cone, _ = family
    if len(operator) != 2:
        return None
    counting = (x for x in term.gammas if not x.is_parametric and x.denominator == 1)
    ends = (x.with_constant(0) for x in counting if x.slopes[t] == 1 and min(x.slopes) >= 0)
    solutions = (_up_to(end, family, right) for end in dict.fromkeys([cone.variable(t), *ends]))
    return next(filter(None, solutions), None)


def _up_to(end: Affine, family: Family, right: Factored) -> list[Term] | None:
    term, (trailing, leading), t, cone, _ = family
    one, following = term.ctx.constant(1), end + 1
    # L(s E) = -A_0 s x**(t + 1)/(t + 1)! must be a rational multiple of the term, and that fixes x.
    quotient = -trailing.shift(t, 1) / (leading * (following + 1).factored())
    if not quotient.telescopes(t):
        return None
    multiple = term_with_quotient(quotient, t, cone)
    x = multiple.bases.get(t, Factored(term.ctx)) ** -1
    if any(any(factor.poly.degrees()[: len(cone.origin)]) for factor in x.powers):
        return None
    step = Term.power(x, following) * Term.of_gammas(term.ctx, [(following + 1, -1)])
    s = term.scaled(-multiple.coefficient / trailing) * step**-1
    series = family.special(PartialExponential(end, x))
    rights = [(-multiple.coefficient, one), (right, one)]
    for r, (c, multiplier) in rational_solutions(family.operator, t, rights):
        if multiplier:
            parts = [term.scaled(r), (s * series).scaled(Factored.of(c))]
            return [part.scaled(Factored.of(multiplier) ** -1) for part in parts]
    return None
