"""Creative telescoping with a shift in k and a derivative in x (Chyzak 2000).

A term is a hypergeometric factor h(k) times an element of a space on which both act by matrices.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sympy import Add, Dummy, Expr, I, Mul, S, Symbol, gamma

from ...algebra import polynomials
from ...algebra.actions import Shift
from ...algebra.backend import Poly
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...differential.closure.module import Module
from ...differential.closure.monomials import expression
from ...differential.closure.span import Span
from ...differential.linear import D
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ...special.lookup import gamma_factors, record_of
from ...special.sequences import POLYNOMIALS
from ...telescoping.coupled import CoupledSystem
from ...terms.constants import Field, normal_form

_SHIFT = Shift(1)
_MOST_DIMENSIONS = 8


class MixedRelation(NamedTuple):
    """``sum(coefficients[i] * term.diff(x, i))`` is the difference in k of the ``certificate``."""

    coefficients: list[Expr]
    certificate: Expr


def relation(term: Expr, k: Symbol, x: Symbol, last: Expr, highest: int, size: float) -> MixedRelation:
    """The relation of least order, up to the ``highest``. It holds for the integers k from 0 to ``last``.

    It is refused if its coefficients have more than ``size`` terms in all.
    """
    factor, quotient = hypergeometric_factor(term, k, x)
    _require_natural_degrees(term, k)
    module = Module(x, [k], algebraic=True)
    try:
        element = module.read(term / factor)
        span = Span(module, [element], [D, _SHIFT], _MOST_DIMENSIONS, [quotient])
    except NotHypergeometricError as reason:
        raise UndecidedError(str(reason)) from None
    field, twist = span.field, span.field.read(quotient)
    matrix = [[twist * entry for entry in row] for row in span.matrices[_SHIFT]]
    _require_regular(field, (entry for row in matrix for entry in row), last)
    scalars = _Scalars(field, matrix)
    system, rights = CoupledSystem(_SHIFT, scalars.rows(matrix)), list[list[Frac]]()
    for _, vector in zip(range(highest + 1), span.orbit(span.coordinates(element), D)):
        _require_regular(field, vector, last)
        first, *others = scalars.rows([vector])
        if (found := system.relation([*rights, first])) is not None:
            if sum(map(len, found.multiples)) > size:
                raise UndecidedError("the differential equation of the sum is too large to be solved")
            _require_regular(field, found.certificate, last + 1)
            multiples = scalars.joined(
                [Frac(m) for m in (*found.multiples, *[field.ctx.constant(0)] * len(others))]
            )
            parts = zip(scalars.joined(found.certificate), span.basis)
            certificate = Add(*(field.expression(c) * expression(monomial) for c, monomial in parts if c))
            return MixedRelation([field.expanded(m.numerator) for m in multiples], factor * certificate)
        rights += [first, *others]
    raise UndecidedError(f"the sum has no differential equation up to order {highest} that was found")


def hypergeometric_factor(term: Expr, k: Symbol, x: Symbol | None = None) -> tuple[Expr, Expr]:
    """The product h of the term's gamma functions of k, binomials and their like; and h(k + 1)/h(k)."""
    generic = {symbol: Dummy() for symbol in term.free_symbols}
    factors, quotient = [], S.One
    for factor in Mul.make_args(term):
        call, power = factor.as_base_exp()
        if power.is_Integer and call.has(k) and x not in call.free_symbols and gamma_factors(call):
            factors.append(factor)
            for argument, exponent in (pair for pair in gamma_factors(call) if pair[0].has(k)):
                here, following = (argument.xreplace({k: j}).xreplace(generic) for j in (k, k + 1))
                if not (following - here).expand().is_Integer:
                    raise UndecidedError(f"the shifts of {call.func} are no rational multiples of it")
                quotient *= normal_form(gamma(following) / gamma(here)) ** (exponent * power)
    return Mul(*factors), quotient.xreplace({own: symbol for symbol, own in generic.items()})


class _Scalars:
    """The solver takes I for a parameter. Where the shift has I, each coordinate is split into two parts."""

    def __init__(self, field: Field, matrix: Sequence[Sequence[Frac]]) -> None:
        self._field, self._unit = field, field.position.get(I)
        polys = (p for row in matrix for entry in row for p in (entry.numerator, entry.denominator))
        if self._unit is not None and not any(polynomials.degree(p, self._unit) > 0 for p in polys):
            self._unit = None

    def rows(self, vectors: Sequence[Sequence[Frac]]) -> list[list[Frac]]:
        """Each vector, and after it I times that vector, in the basis b[0], I*b[0], b[1], ..."""
        if self._unit is None:
            return [list(vector) for vector in vectors]
        scales = (Frac.constant(self._field.ctx, 1), Frac(self._field.ctx.gen(self._unit)))
        return [[part for c in vector for part in self._parts(c * s)] for vector in vectors for s in scales]

    def joined(self, parts: Sequence[Frac]) -> list[Frac]:
        if self._unit is None:
            return list(parts)
        unit = Frac(self._field.ctx.gen(self._unit))
        return [real + unit * imaginary for real, imaginary in zip(parts[::2], parts[1::2])]

    def _parts(self, value: Frac) -> list[Frac]:
        assert self._unit is not None
        field, zero = self._field, self._field.ctx.constant(0)
        value = field.quotient(field.reduced(value.numerator), field.reduced(value.denominator))
        parts = [*polynomials.coefficients(value.numerator, self._unit), zero, zero]
        return [Frac(part, value.denominator) for part in parts[:2]]


def _require_natural_degrees(term: Expr, k: Symbol) -> None:
    """The recurrences of most polynomials do not reach below the degree 0."""
    for call in term.atoms(*POLYNOMIALS):
        if call.has(k) and record_of(call).first_index is not None and not call.args[0].is_nonnegative:
            raise UndecidedError(f"the degree of {call.func} may be negative, or falls with the index")


def _require_regular(field: Field, values: Iterable[Frac], last: Expr) -> None:
    denominators = (value.denominator for value in values if polynomials.degree(value.denominator, 1) > 0)
    for factor in {factor for poly in denominators for factor in Factored.of(poly).powers}:
        if factor.degree(1) > 0 and _may_vanish(field, factor.poly, last):
            raise UndecidedError("the recurrence of the terms may have a pole within the range of the sum")


def _may_vanish(field: Field, poly: Poly, last: Expr) -> bool:
    """Whether an irreducible polynomial may be 0 at a k from 0 to ``last``, for generic x and parameters."""
    k, value = field.generators[1], field.expanded(poly)
    if not all(symbol.is_integer for symbol in value.free_symbols) or value.is_zero is False:
        return False
    if polynomials.variables_of(poly) == [1]:
        return any(root >= 0 for root in polynomials.integer_roots(poly, 1))
    if last is S.Infinity or polynomials.degree(poly, 1) > 1:
        return True
    ends = [value.xreplace({k: end}).expand() for end in (S.Zero, last)]
    return not (all(end.is_positive for end in ends) or all(end.is_negative for end in ends))
