"""Formulas for a sum of q-terms on a cone, and an answer with as few branches as will do."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sympy import Add, Expr, Mul, S, powsimp

from ...algebra.affine import Affine
from ...algebra.cones import Cone, partition
from ...algebra.factored import Factored
from ...algebra.ring import rational
from ...algebra.strips import Strip
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ..qfunctions import qbinomial, qpochhammer
from ..reading.functions import Singular
from ..writing.cases import Cases, Piece
from . import shapes
from .powers import written
from .reader import QReader, QValue
from .shapes import Binomial, Pochhammer, Shape
from .similarity import equal
from .term import QTerm


class QWriter:
    """Writes in the original variables what is given in the coordinates of a cone."""

    def __init__(self, reader: QReader, cone: Cone) -> None:
        self.reader, self.cone, self.q = reader, cone, reader.q
        self._names = {x: reader.linear.expression(form) for x, form in zip(reader.variables, cone.inverse)}
        self._base = reader.ring.generators[0].args[0]

    def verbatim(self, terms: Sequence[QTerm]) -> Expr:
        return Add(*(self._shape(shapes.verbatim(term)) for term in terms))

    def formulas(self, terms: Sequence[QTerm]) -> Iterator[Expr]:
        """Formulas that are proved right on the cone, the shortest first."""
        choices = [[self._shape(shape) for shape in shapes.shapes(term, self.cone)] for term in terms]
        ordered = [
            sorted(dict.fromkeys(choice), key=lambda formula: formula.count_ops()) for choice in choices
        ]
        for rank in range(max(map(len, ordered), default=0) if all(ordered) else 0):
            formula = Add(*(choice[min(rank, len(choice) - 1)] for choice in ordered))
            if agrees(self.reader, formula, self.cone, list(terms)):
                yield formula
        yield self.verbatim(terms)

    def rational(self, value: Factored) -> Expr:
        return written(self.reader.ring, value, self._names)

    def _form(self, form: Affine) -> Expr:
        return self.reader.linear.expression(form.substitute(self.cone.inverse))

    def _shape(self, shape: Shape) -> Expr:
        rest, ring, variables = shape.rest, self.reader.ring, self.reader.variables
        powers = [(self._base, self.reader.linear.ring.expanded(rest.square) / 2)] if rest.square else []
        for i, rate in rest.rates.items():
            number = rational(rate.unit)
            powers += [
                (part, variables[i]) for part in (S(-1 if number < 0 else 1), abs(number)) if part != 1
            ]
            powers += [(ring.expanded(f.poly), power * variables[i]) for f, power in rate.powers.items()]
        named = (self._named(part) ** sign for part, sign in shape.named)
        return Mul(written(ring, rest.coefficient, self._names, powers), *named)

    def _named(self, part: Pochhammer | Binomial) -> Expr:
        base = self._base**part.step
        if isinstance(part, Binomial):
            ends = [self._form(part.one), self._form(part.other)]
            ends.sort(key=lambda end: (end.count_ops(), len(end.free_symbols), str(end)))
            return qbinomial(Add(*ends), ends[0], base)
        start = part.start * self.q.power(part.low * part.step)
        return qpochhammer(
            self.rational(start), base, self._form(part.high - part.low) if part.high else S.Infinity
        )


def agrees(reader: QReader, formula: Expr, cone: Cone, value: QValue) -> bool:
    """Whether it can be shown that plain substitution gives the value, or is not finite where that is not."""
    try:
        for part, found in partition(cone, lambda part: reader.on(formula, Strip.over(part))):
            if isinstance(found, Singular) or isinstance(value, Singular):
                is_infinite = found is Singular.POLE or (found is Singular.UNDEFINED and reader.q.rank <= 2)
                if not (is_infinite and isinstance(value, Singular)):
                    return False
            elif not equal(
                found, value if part is cone else [t.substitute(part.within(cone)) for t in value], part
            ):
                return False
    except (NotHypergeometricError, UndecidedError):
        return False
    return True


def with_binomials(formula: Expr) -> Expr:
    """The formula with qbinomial(m + n, n, q) in place of (q**(m + 1); q)_n / (q; q)_n."""
    for above in formula.as_numer_denom()[0].atoms(qpochhammer) if formula.is_Mul else ():
        a, q, length = above.args
        (base, exponent), (root, step) = powsimp(a).as_base_exp(), q.as_base_exp()
        powers = formula.as_powers_dict()
        pairs = min(-powers.get(qpochhammer(q, q, length), 0), powers.get(above, 0))
        for _ in range(pairs if base == root and (exponent / step).is_integer else 0):
            formula = _times_binomial(formula * qpochhammer(q, q, length) / above, exponent / step, length, q)
    return formula


def _times_binomial(rest: Expr, first: Expr, length: Expr, q: Expr) -> Expr:
    """``rest * (q**first; q)_length / (q; q)_length``, with a top that is not negative if there is one."""
    if not (-first).is_nonnegative:
        return rest * qbinomial((first + length - 1).expand(), length, q)
    rest = powsimp(rest * (-1) ** length * q ** (length * (2 * first + length - 1) / 2), combine="exp")
    rest = rest.replace(lambda part: part.is_Pow, lambda power: power.base ** power.exp.factor())
    return rest * qbinomial((-first).expand(), length, q)


class QCases(Cases):
    """`Cases` for pieces whose values are lists of `QTerm`."""

    def __init__(self, reader: QReader, domain: Cone, pieces: Iterable[tuple[Cone, Any]]) -> None:
        self._terms = reader
        super().__init__(reader.linear, domain, (Piece(*piece) for piece in pieces))

    def agrees(self, formula: Expr, cone: Cone, value: Any) -> bool:
        return agrees(self._terms, formula, cone, value)

    def formulas(self, cone: Cone, value: Any) -> Iterator[Expr]:
        return QWriter(self._terms, cone).formulas(value)
