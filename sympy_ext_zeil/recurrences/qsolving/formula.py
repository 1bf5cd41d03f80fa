"""`Recurrence.solve` for coefficients in q**n."""

from __future__ import annotations

from contextlib import suppress
from functools import cache

from sympy import Expr, S

from ...algebra import polynomials
from ...algebra.cones import Cone, partition
from ...algebra.strips import Strip
from ...formulas.rules import NoClosedForm
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ...terms.constants import Field, is_defined
from ...terms.q.base import factored, if_quickly_factored
from ...terms.q.reader import QReader, QValue
from ...terms.q.spelling import spelled
from ...terms.q.term import QTerm
from ...terms.q.writer import QCases, with_binomials
from ...terms.reading.functions import Singular
from ..combining import closure
from ..combining.annihilators import Annihilator
from ..definition import Definition
from ..evaluating import values
from ..joining import embedded
from .sequences import reader_for
from .solver import solve


def solution(data: Definition) -> Expr | None:
    """A formula in q-hypergeometric terms, or an ordinary one if the coefficients are constant; or None."""
    with suppress(NoClosedForm, NotHypergeometricError, UndecidedError):
        return _Solution(data).formula()
    if any(polynomials.degree(poly, 0) > 0 for poly in data.polynomials):
        return None
    from ..solving import solution as ordinary

    field = Field([data.n, *data.ring.generators[1:]])
    return ordinary.solution(Definition(field, data.polynomials, data.rhs, data.start, data.initial_values))


class _Solution:
    def __init__(self, data: Definition) -> None:
        self.data, self.rhs = data, spelled(data.rhs)
        given = [value for value in data.initial_values.values() if is_defined(value)]
        base, constants = data.ring.generators[0].args[0], data.ring.generators[1:]
        self.reader: QReader = reader_for([self.rhs, *constants, *given], data.n, [base])
        self.terms = cache(lambda stop: values.terms(data, stop))

    def formula(self) -> Expr:
        domain = self.reader.linear.orthant().raised(1, self.data.first)
        return with_binomials(QCases(self.reader, domain, partition(domain, self._on)).expression(S.NaN))

    def _value(self, index: int) -> QValue:
        term = self.terms(index + 4 - index % 4)[index]
        if not is_defined(term):
            return Singular.UNDEFINED
        constant = self.reader.ring.constant(term)
        value = if_quickly_factored(constant.numerator) / factored(constant.denominator)
        return [QTerm.rational(self.reader.q, value)] if value else []

    def _on(self, cone: Cone) -> QValue:
        data, q, image = self.data, self.reader.q, cone.images[1]
        slope, offset = int(image.slopes[1]), int(image.constant)
        if not slope:
            return self._value(offset)
        operator, rhs = Annihilator(data.ring, data.polynomials, data.start), self.rhs
        if slope > 1:
            operator, rhs = closure.annihilator(data).subsequence(slope, offset), S.Zero
        lag = next(i for i, poly in enumerate(operator.polynomials) if poly)
        cone.holds(q.identity[1] - operator.regular_start - lag)
        right = self.reader.on(rhs.xreplace({data.n: data.n - lag}), Strip.over(cone))
        if isinstance(right, Singular):
            raise UndecidedError(f"the right-hand side {rhs} is undefined")

        def value(point: int) -> list[QTerm]:
            if isinstance(found := self._value(slope * point + offset), Singular):
                raise UndecidedError("a term is undefined")
            return found

        polys = embedded(self.reader.ring, operator.ring, operator.polynomials[lag:], 1)
        return solve(q, [q.actions[1].stepped(factored(poly), -lag) for poly in polys], right, 1, cone, value)
