"""Recurrences in q**n from SymPy: for a closed form, and from the coefficients that a user types."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import add

from sympy import Dummy, Expr, Pow, Symbol

from ...algebra.backend import Poly
from ...algebra.cones import Cone, partition
from ...algebra.factored import Factored, coprime
from ...algebra.strips import Strip
from ...runtime.budget import require
from ...runtime.errors import NotHypergeometricError, UndecidedError, ZeilbergerError
from ...terms.constants import Field
from ...terms.q.powers import written
from ...terms.q.reader import QReader
from ...terms.q.survey import q_ring_for
from ...terms.q.term import QTerm
from ...terms.reading.functions import Singular
from ...terms.reading.reader import Reader
from ..combining.annihilators import Annihilator
from ..definition import Definition


def reader_for(exprs: Sequence[Expr], n: Symbol, bases: Sequence[Expr] = ()) -> QReader:
    """A reader of q-terms for expressions whose only integer variable is n, which gets the number 1."""
    linear = Reader((Dummy("k", integer=True), n), {n})
    return QReader(q_ring_for(exprs, linear.variables, bases), linear)


def on_axis(reader: QReader, operator: Sequence[Poly]) -> tuple[Field, list[Poly]]:
    """Polynomials of the reader that are free of the summation index, in a ring that begins with q**n."""
    field = Field(reader.ring.generators[1:])
    return field, [field.embed(reader.ring, poly) for poly in operator]


def annihilator(expr: Expr, n: Symbol, bases: Sequence[Expr] = ()) -> Annihilator:
    """A recurrence for a sum of q-hypergeometric terms at n >= 0. The ``bases`` must be powers of its q."""
    reader = reader_for([expr], n, bases)
    pieces = partition(reader.linear.orthant(), lambda cone: reader.on(expr, Strip.over(cone)))
    tails = [(cone, value) for cone, value in pieces if cone.free]
    start = max(int(cone.at_origin(cone.images[1]) - cone.images[1].slopes[1]) + 1 for cone, _ in tails)
    parts = [Annihilator(*on_axis(reader, [reader.q.ctx.constant(1)]), start)]
    for cone, value in tails:
        if isinstance(value, Singular):
            raise UndecidedError(f"{expr} is undefined for infinitely many {n}")
        for term in value:
            if (operator := _on_class(term, cone)) is not None:
                parts.append(Annihilator(*on_axis(reader, operator), start))
            elif bases:
                raise UndecidedError(f"no recurrence is known for {expr}")
            else:
                return annihilator(expr, n, [_root(reader.ring.generators[0].args[0], cone)])
    return reduce(add, parts[1:] or parts)


def _root(base: Expr, cone: Cone) -> Expr:
    root, exponent = base.as_base_exp()
    return root ** (exponent / int(cone.images[1].slopes[1]))


def _on_class(term: QTerm, cone: Cone) -> list[Poly] | None:
    """An operator in steps of the class's modulus. Off the class the term is 0, and obeys it too."""
    q, modulus = term.q, int(cone.images[1].slopes[1])
    require("max_order", modulus, "the period of a q-term")
    quotient = term.quotient(1)
    sides = [-quotient.numerator().expand(), quotient.denominator().expand()]
    monomials = [q.monomials(side, cone.inverse) for side in sides]
    if any(form.denominator > 1 for side in monomials for form, _ in side):
        return None
    (a, lower), (b, leading) = (q.composed(side, cone.inverse) for side in sides)
    a, b = coprime([a, b])
    return [a.expand(lower), *[lower * 0] * (modulus - 1), b.expand(leading)]


def typed(
    coefficients: Sequence[Expr], rhs: Expr, n: Symbol, start: int, given: Mapping[int, Expr]
) -> tuple[Definition, list[int]]:
    """The equation with polynomials in q**n as coefficients, and the n at which the typed one has a pole."""
    powers = [power for c in coefficients for power in c.atoms(Pow) if power.exp.has(n)]
    bases = [power.base ** power.exp.diff(n) for power in powers if not power.exp.diff(n).has(n)]
    try:
        reader = reader_for([*coefficients, rhs], n, [base for base in bases if base != -1])
        line = reader.linear.orthant().raised(1, start)
        pieces = list(partition(line, lambda cone: [reader.on(c, Strip.over(cone)) for c in coefficients]))
    except NotHypergeometricError as error:
        raise ZeilbergerError(
            f"the coefficients must be rational functions of {n} or of q**{n}: {error}"
        ) from None
    (tail, values), *others = sorted(pieces, key=lambda piece: not piece[0].free)
    terms = [term for value in values if isinstance(value, list) for term in value]
    if (
        tail.images != line.images
        or len(terms) != sum(map(bool, values))
        or not all(t.is_rational for t in terms)
    ):
        raise ZeilbergerError(
            f"the coefficients must be rational functions of {n} or of q**{n}, unlike {coefficients}"
        )
    poles = [
        int(cone.images[1].constant) for cone, row in others if any(isinstance(x, Singular) for x in row)
    ]
    rationals = [
        value[0].coefficient if isinstance(value, list) and value else Factored(reader.q.ctx, 0)
        for value in values
    ]
    # A common factor in q**n stays, since the equation says nothing where that is zero.
    multiplier = Factored.shared([reader.q.one, *(value.denominator() ** -1 for value in rationals)]) ** -1
    multiplier *= (coprime([reader.q.one, *(Factored(reader.q.ctx, value.unit) for value in rationals)]))[0]
    polys = [(value * multiplier).expand() for value in rationals]
    field, polys = on_axis(reader, polys)
    return Definition(field, tuple(polys), rhs * written(reader.ring, multiplier), start, given), sorted(
        poles
    )
