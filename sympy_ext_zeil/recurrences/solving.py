"""A recurrence's closed form as a SymPy expression."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sympy import Dummy, Expr, S

from ..algebra import polynomials
from ..algebra.affine import compose, substitute
from ..algebra.backend import Poly
from ..algebra.cones import Cone, partition
from ..algebra.factored import Factored
from ..algebra.fraction import cleared
from ..algebra.ring import Ring
from ..algebra.strips import Strip
from ..errors import NotHypergeometricError, UndecidedError
from ..terms.cases import Cases, Piece
from ..terms.functions import Singular, Value
from ..terms.masking import Mask
from ..terms.reader import Reader
from ..terms.similarity import collect
from ..terms.term import Term
from .operators import common_operator
from .solver import NoClosedForm, Solver

_N = 1


def closed_form(
    ring: Ring,
    coefficients: Sequence[Poly],
    variable: int,
    rhs: Expr,
    start: int,
    value: Callable[[int], Expr],
    first: int = 0,
) -> Expr | None:
    """A formula for all terms from ``first`` on, of a sequence that obeys the recurrence from ``start`` on."""
    n, order = ring.generators[variable], len(coefficients) - 1
    roots = [root for root in polynomials.integer_roots(coefficients[-1], variable) if root >= start]
    index = Dummy("n", integer=True)
    mask = Mask((index,), ())
    try:
        *operator, right = (
            mask.apply(e.xreplace({n: index})) for e in (*map(ring.expanded, coefficients), rhs)
        )
        given = {i: mask.apply(value(i)) for i in (*range(first, start + order), *(r + order for r in roots))}
        symbols = set().union(*(expr.free_symbols for expr in (*operator, right, *given.values())))
        reader = Reader((Dummy("k"), index), symbols)
        sequence = _Sequence(reader, operator, right, max([start, *(root + 1 for root in roots)]), given)
        domain = reader.orthant().raised(_N, first)
        cases = Cases(reader, domain, [Piece(*found) for found in partition(domain, sequence.on)])
    except (NoClosedForm, NotHypergeometricError, UndecidedError):
        return None
    if cases.branches[-1].formula is None:
        return None
    return mask.unmask(cases.expression(S.NaN)).xreplace({index: n})


class _Sequence:
    """A recurrence that fixes each term from ``regular + order`` on, and before that each not ``given``."""

    def __init__(
        self, reader: Reader, operator: Sequence[Expr], rhs: Expr, regular: int, given: dict[int, Expr]
    ) -> None:
        fractions = [reader.ring.fraction(coefficient) for coefficient in (*operator, S.One)]
        *self.operator, scale = cleared([fraction for fraction in fractions if fraction is not None])
        self.rhs = reader.read(rhs * reader.ring.expanded(scale))
        self.regular = regular
        self.line = reader.orthant()
        point = Strip.over(self.line.fixed(_N, 0))
        self.values = {i: reader.read(expr).on(point) for i, expr in given.items()}

    def on(self, cone: Cone) -> Value:
        n = cone.images[_N]
        if not cone.free:
            return self._value(int(n.constant))
        # Zero coefficients at the low end only shift the recurrence.
        lowest = next(i for i, coefficient in enumerate(self.operator) if coefficient)
        cone.holds(n - self.regular - lowest)
        shifted = [polynomials.shift(coefficient, _N, -lowest) for coefficient in self.operator[lowest:]]
        operator, (weights,) = common_operator([shifted], _N, int(n.slopes[_N]))
        rhs = [
            term.scaled(substitute(weight.factored(), cone.images))
            for j, weight in enumerate(weights)
            for term in _finite(self.rhs.on(Strip.over(cone.translated(_N, j - lowest))))
        ]
        local = [compose(coefficient, cone.images)[0] for coefficient in operator]

        def value(t: int) -> list[Term]:
            return _finite(self._value(int(n.slopes[_N] * t + n.constant)))

        return Solver(local, collect(rhs), _N, cone, value).solve()

    def _value(self, index: int) -> Value:
        order = len(self.operator) - 1
        for i in range(min(self.values, default=index) if order else index, index + 1):
            if i not in self.values:
                *lower, leading = (Factored.of(polynomials.at(a, _N, i - order)) for a in self.operator)
                terms = list(_finite(self.rhs.on(Strip.over(self.line.fixed(_N, i - order)))))
                for j, a in enumerate(lower):
                    terms += [term.scaled(-a) for term in _finite(self.values[i - order + j] if a else [])]
                self.values[i] = collect(term.scaled(leading**-1) for term in terms)
        return self.values[index]


def _finite(value: Value) -> list[Term]:
    if isinstance(value, Singular):
        raise UndecidedError("the sequence is undefined")
    return value
