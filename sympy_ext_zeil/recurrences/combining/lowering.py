"""The recurrence of lowest order with coefficients in n: guessed from its terms, and then proved.

If L S = 0 and L = Q M, then M S is a solution of Q. So it is 0 once it is 0 at as many indices as Q has
order, past the last zero of Q's leading coefficient.
"""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence

from sympy import Expr, I, Piecewise, Pow, cos, sin

from ...algebra import polynomials
from ...algebra.actions import Shift
from ...algebra.backend import Poly
from ...algebra.fraction import Frac
from ...algebra.guessing import Guesser
from ...algebra.modular import Specialization
from ...algebra.ore import Operator
from ...runtime.errors import UndecidedError
from ...terms.constants import Field, is_defined
from ..axis import integer_zeros
from ..definition import Definition
from ..evaluating import values
from ..periods import has_periodic_power
from . import closure
from .annihilators import Annihilator

_log = logging.getLogger(__name__)
# At a zero of A_0 a sequence may shed a part. Further out, the lower order is not worth its initial values.
_LATEST_SHEDDING = 60


def lowest(sequence: Definition, *, homogeneous: bool = False) -> Definition:
    """The same sequence at the least order found. A right-hand side stays only if that is shorter."""
    try:
        whole = sequence if sequence.rhs == 0 else closure.without_rhs(sequence)
        most = sequence.order if sequence.order and not homogeneous else whole.order
        found = _lowered(whole, min(most, whole.order - 1)) or whole
    except UndecidedError:
        return sequence
    return sequence if 0 < sequence.order < found.order and not homogeneous else found


def _lowered(sequence: Definition, most: int) -> Definition | None:
    """The sequence by a right factor of its operator, looked for up to the order ``most``."""
    if most < 1:
        return None
    ring, order = sequence.ring, sequence.order
    start = Annihilator(ring, sequence.polynomials, sequence.start).regular_start
    if trailing := sequence.polynomials[0]:
        zeros = (root for root in polynomials.integer_roots(trailing, 0) if root < start + _LATEST_SHEDDING)
        start = max([start, *(root + 1 for root in zeros)])
    terms = values.terms(sequence, start + order)
    given = [terms[start + i] for i in range(order)]
    # Cases on a parameter would enter the coefficients, which might then vanish in one of them.
    if not all(is_defined(term) and not term.has(Piecewise) for term in given):
        return None
    field = Field(ring.generators, given)
    operator, seeds = [field.embed(ring, p) for p in sequence.polynomials], [field.read(x) for x in given]
    factors = (
        _proved(field, operator, guess, seeds, start)
        for guess in _guesses(field, operator, seeds, start, most)
    )
    if (proved := next(filter(None, factors), None)) is None:
        return None
    if any(has_periodic_power(field.generators[i]) for i in polynomials.variables_of(proved[-1])):
        return None
    _log.debug("the recurrence of order %d has a right factor of order %d that fits", order, len(proved) - 1)
    lower = Annihilator(field, proved, start)
    return closure.defined(lower, sequence.first, lambda stop: values.terms(sequence, stop))


def _guesses(
    field: Field, operator: Sequence[Poly], seeds: Sequence[Frac], start: int, most: int
) -> Iterable[list[Poly]]:
    """Lower operators that fit the solution whose terms from ``start`` on begin with the seeds."""
    if not any(seeds):
        return [[operator[0].context().constant(1)]]

    def images(at: Specialization, length: int) -> list[int]:
        terms = [at.ratio(at.number(seed.numerator), at.number(seed.denominator)) for seed in seeds]
        *lower, leading = map(at.polynomial, operator)
        for i, n in enumerate(range(start, start + length - len(seeds))):
            terms.append(at.ratio(-sum(int(a(n)) * x for a, x in zip(lower, terms[i:])), int(leading(n))))
        return terms

    given = max(polynomials.degree(poly, 0) for poly in operator)
    # A positive degree buys a lower order with coefficients that have the seeds in them. The guesser takes
    # related constants for parameters, and in several of those it needs minutes for an unreadable result.
    used = {
        v for seed in seeds for p in (seed.numerator, seed.denominator) for v in polynomials.variables_of(p)
    }
    is_tower = sum(_is_irrational(field.generators[v]) for v in used) > 1
    problem = [*operator, *(part for seed in seeds for part in (seed.numerator, seed.denominator))]
    return Guesser(Shift(0), images, problem, first=start).operators(
        most,
        lambda order: 0 if is_tower else max(given + 2, min(2 * given + 4, 240 // (order + 1))),
        thorough=False,
    )


def _is_irrational(generator: Expr) -> bool:
    """Whether it is a constant such as sqrt(5), or sin(2*pi/7)."""
    return bool(
        generator.is_number and generator.is_algebraic is not False and generator.has(I, Pow, sin, cos)
    )


def _proved(
    field: Field, operator: Sequence[Poly], guess: Sequence[Poly], seeds: Sequence[Frac], start: int
) -> list[Poly] | None:
    """The greatest common right factor of the two, if it annihilates the sequence from ``start`` on."""
    whole, factor = Operator.of(Shift(0), operator), Operator.of(Shift(0), guess)
    dividend = whole
    while (division := divmod(dividend, factor))[1]:
        dividend, factor = factor, Operator.of(Shift(0), division[1].polynomials())
    cofactor = division[0] if dividend is whole else divmod(whole, factor)[0]
    singular = integer_zeros(field, cofactor.polynomials()[-1], start)
    places = max([start, *(root + 1 for root in singular)]) - start + cofactor.order
    found = [coefficient.numerator for coefficient in factor.coefficients]
    terms = list(seeds)

    def applied(polys: Sequence[Poly], i: int) -> Frac:
        parts = (Frac(polynomials.at(poly, 0, start + i)) * term for poly, term in zip(polys, terms[i:]))
        return sum(parts, Frac.constant(field.ctx, 0))

    for i in range(places + factor.order - len(seeds)):
        terms.append(-applied(operator[:-1], i) / Frac(polynomials.at(operator[-1], 0, start + i)))
    fits = not any(field.reduced(applied(found, i).numerator) for i in range(places))
    return polynomials.primitive(found) if fits and _content_is_harmless(found, start) else None


def _content_is_harmless(operator: Sequence[Poly], start: int) -> bool:
    return all(root < start for root in polynomials.integer_roots(polynomials.gcd(operator), 0))
