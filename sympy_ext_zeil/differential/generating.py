"""From the recurrence of a sequence to the differential equation of its generating function, and back."""

from __future__ import annotations

from sympy import Expr, S, Symbol, cos, expand_trig, sin

from ..algebra import polynomials
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..recurrences.axis import integer_zeros
from ..recurrences.combining import closure
from ..recurrences.definition import Definition
from ..recurrences.evaluating import values
from ..runtime.errors import ZeilbergerError
from ..terms.constants import Field, is_defined
from .germ import Germ, normalized
from .taylor import from_theta_form, theta_form, total


def of_sequence(sequence: Definition, x: Symbol) -> Germ:
    """The sum of ``S(n) * x**n`` over those n >= 0 that the sequence has."""
    n, *parameters = sequence.ring.generators
    constants = (*parameters, sequence.rhs, *sequence.initial_values.values())
    if x != n and any(constant.has(x) for constant in constants):
        raise ZeilbergerError(
            f"the sequence depends on {x}, so its generating function needs another variable"
        )
    if sequence.rhs != 0:
        sequence = closure.without_rhs(sequence)
    order, start = sequence.order, max(sequence.start, 0)
    head = _coefficients(sequence, start + order)
    field = Field([x, *sequence.ring.generators[1:]], head)
    images = field.ctx.gens()[: len(sequence.ring.generators)]
    parts = {
        order - i: polynomials.shift(poly.compose(*images, ctx=field.ctx), 0, -i)
        for i, poly in enumerate(sequence.polynomials)
        if poly
    }
    operator, lift = from_theta_form(parts)
    # From the power start + order on, the recurrence makes each coefficient of the image zero.
    image = (
        Frac(polynomials.at(band, 0, k)) * field.read(term) * Frac(field.ctx.gen(0)) ** (k + d + lift)
        for d, band in parts.items()
        for k, term in enumerate(head[: max(start + order - d, 0)])
    )
    germ = normalized(field, [Frac(poly) for poly in operator], total(field.ctx, image))
    return germ.with_values(lambda count: _coefficients(sequence, count))


def _coefficients(sequence: Definition, count: int) -> list[Expr]:
    terms = values.terms(sequence, count)
    found = [terms.get(index, S.Zero) for index in range(count)]
    for index, term in enumerate(found):
        if not is_defined(term):
            raise ZeilbergerError(f"the term of index {index} is {term}, so there is no generating function")
    # The recurrence of sin(n*y) has cos(y), and arithmetic would take sin(2*y) for a new constant.
    return [expand_trig(term) if term.has(sin, cos) else term for term in found]


def coefficient_sequence(germ: Germ, n: Symbol) -> Definition:
    """The Taylor coefficients at the germ's point. The right-hand side must be a polynomial."""
    centred = germ.centred
    x, *parameters = centred.ring.generators
    if n != x and any(c.has(n) for c in (*parameters, germ.rhs, *(germ.values or {}).values())):
        raise ZeilbergerError(f"the function depends on {n}, so its coefficients need another index")
    field, parts = Field([n, *parameters]), theta_form(centred.polynomials)
    lowest, highest = min(parts), max(parts)
    zero = field.ctx.constant(0)
    polys = [polynomials.shift(parts.get(highest - i, zero), 0, i) for i in range(highest - lowest + 1)]
    start = 0 if germ.rhs == 0 else max(0, centred.rhs.as_poly(x).degree() + 1 - highest)
    for factor, power in Factored.of(polynomials.gcd(polys)).powers.items():
        roots = integer_zeros(field, factor.poly, start) if factor.degree(0) else []
        polys, start = [p / factor.poly**power for p in polys], max([start, *(r + 1 for r in roots)])
    polys, order = polynomials.primitive(polys), highest - lowest
    indices = [*range(start + order), *(root + order for root in integer_zeros(field, polys[-1], start))]
    terms = germ.taylor(max(indices, default=-1) + 1)
    return Definition(field, tuple(polys), S.Zero, start, {index: terms[index] for index in indices})
