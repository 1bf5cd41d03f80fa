"""Creative telescoping under the integral sign: ``sum(A_i * ∂**i F) == dG/dt``, integrated over the pieces.

A hyperexponential F goes to Abramov and Le's solver, with the derivative as its action (G. Almkvist and
D. Zeilberger, The method of differentiating under the integral sign, 1990). Others make a coupled system.
"""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from sympy import Add, Expr, S, Symbol, default_sort_key

from ..algebra import polynomials
from ..algebra.actions import Derivative, Shift
from ..algebra.backend import Poly
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..differential.closure.module import Module
from ..differential.closure.monomials import Element, Monomial, expression
from ..differential.closure.span import closure
from ..runtime import budget
from ..runtime.errors import NoTelescoperError, UndecidedError
from ..telescoping.coupled import CoupledSystem
from ..telescoping.search import find_telescoper
from ..terms.constants import Field
from ..terms.zeros import vanishes
from .ends.limits import DivergenceError, Validity, convergence, difference
from .problem import PreparedIntegral, T

_log = logging.getLogger(__name__)
_MAX_DIMENSION = 60
# A finite space is closed within a few shifts or derivatives in the parameter.
_MAX_STEPS = 6


class IntegratedRelation(NamedTuple):
    """``sum(multiples[i] * ∂**i I) == boundary``. The field's generators begin with T and the parameter."""

    field: Field
    multiples: Sequence[Poly]
    boundary: Expr
    validity: Validity


#: An element for each of the distinct integrands.
_Vector = list[Element]


def primitive(problem: PreparedIntegral) -> IntegratedRelation | None:
    """The relation of order 0, which needs no parameter: F is a derivative in its own space."""
    symbols = {s for piece in problem.pieces for s in piece.integrand.free_symbols if s.is_integer}
    space = _Space(problem, sorted(symbols, key=default_sort_key))
    return space.coupled([space.read()])


def telescoped(
    problem: PreparedIntegral, parameter: Symbol, *, is_discrete: bool, carry: bool
) -> IntegratedRelation:
    """The relation of least order, for the shift of the parameter or for the derivative in it."""
    space = _Space(problem, [parameter])
    module, rights = space.module, [space.read()]

    action = Shift(1) if is_discrete else Derivative(1)
    if any(closure(module, element, [action], _MAX_STEPS, _MAX_DIMENSION) is None for element in rights[0]):
        if (relation := space.coupled(rights)) is not None:
            return relation
        moves = "shifts" if is_discrete else "derivatives"
        raise NoTelescoperError(f"the {moves} of the integrand in {parameter} span no finite dimension")
    for order in count():
        budget.require("max_order", order, "the least order that a telescoper can have")
        if (relation := space.coupled(rights)) is not None:
            break
        if is_discrete:
            _require_fixed_poles(rights[0], parameter)
            rights.append(space.read({parameter: parameter + order + 1}))
        else:
            rights.append([module.derivative(element, parameter) for element in rights[-1]])
        if order == 0 and (relation := space.hyperexponential(rights, is_discrete, carry)) is not None:
            break
    assert relation is not None
    _log.debug("the integrand has a telescoper of order %d in %s", len(relation.multiples) - 1, parameter)
    if not is_discrete:
        _require_convergent_derivatives(space, rights[0], parameter, relation)
    return relation


def _require_fixed_poles(vector: _Vector, n: Symbol) -> None:
    coefficients = [coefficient for element in vector for coefficient in element.values()]
    field = Field([T, n], coefficients)
    for coefficient in coefficients:
        for factor in Factored.of(field.read(coefficient).denominator).powers:
            if factor.degree(0) > 0 and factor.degree(1) > 0:
                raise NoTelescoperError(f"a pole of the integrand moves with {n}")


def _require_convergent_derivatives(
    space: _Space, vector: _Vector, x: Symbol, relation: IntegratedRelation
) -> None:
    """The derivatives in x may be taken under the integral sign only if their integrals converge."""
    for _ in relation.multiples[1:]:
        vector = [space.module.derivative(element, x) for element in vector]
        field = Field([T], [c for element in vector for c in element.values()])
        for piece in space.problem.pieces:
            element = vector[space.integrands.index(piece.integrand)]
            integrand = _written(field, ((monomial, field.read(c)) for monomial, c in element.items()))
            try:
                relation.validity.include(convergence(piece._replace(integrand=integrand)))
            except (DivergenceError, UndecidedError):
                raise UndecidedError(f"a derivative in {x} is not known to have an integral") from None


def _written(field: Field, terms: Iterable[tuple[Monomial, Frac]]) -> Expr:
    return Add(
        *(
            field.factored(Factored.loosely(c.numerator) / Factored.of(c.denominator)) * expression(monomial)
            for monomial, c in terms
            if c
        )
    )


class _Space:
    """The direct sum of the spaces that the distinct integrands of a problem span."""

    def __init__(self, problem: PreparedIntegral, parameters: Sequence[Symbol]) -> None:
        self.problem, self.module = problem, Module(T, parameters)
        self.integrands = list(dict.fromkeys(piece.integrand for piece in problem.pieces))

    def read(self, point: dict[Symbol, Expr] | None = None) -> _Vector:
        return [self.module.read(integrand.xreplace(point or {})) for integrand in self.integrands]

    def _basis(self, rights: Sequence[_Vector]) -> dict[tuple[int, Monomial], Element]:
        """For each integrand, monomials whose span is closed under d/dt, each with its derivative."""
        basis: dict[tuple[int, Monomial], Element] = {}
        for i, elements in enumerate(zip(*rights)):
            start = {monomial: None for element in elements for monomial in element}
            images = closure(self.module, start, [Derivative(0)], _MAX_DIMENSION, _MAX_DIMENSION)
            if images is None:
                raise UndecidedError(f"the integrand spans more than {_MAX_DIMENSION} dimensions")
            basis |= {(i, monomial): image[Derivative(0)] for monomial, image in images.items()}
        return basis or {(0, frozenset()): {}}

    def _field(self, elements: Iterable[Element]) -> Field:
        return Field(self.module.variables, [c for element in elements for c in element.values()])

    def coupled(self, rights: Sequence[_Vector]) -> IntegratedRelation | None:
        basis = self._basis(rights)
        field = self._field([*basis.values(), *(element for right in rights for element in right)])
        matrix = [
            [field.read(image.get(monomial, S.Zero) if i == j else S.Zero) for j, monomial in basis]
            for (i, _), image in basis.items()
        ]
        rows = [[field.read(right[i].get(monomial, S.Zero)) for i, monomial in basis] for right in rights]
        found = CoupledSystem(Derivative(0), matrix).relation(rows)
        if found is None:
            return None
        used = [entry for row in (*matrix, *rows) for entry in row]
        return self._integrated(field, found.multiples, dict(zip(basis, found.certificate)), used)

    def hyperexponential(
        self, rights: Sequence[_Vector], is_discrete: bool, carry: bool
    ) -> IntegratedRelation | None:
        """The relation by Almkvist and Zeilberger's algorithm, if F and ∂F span one dimension. Else None."""
        if len(basis := self._basis(rights)) > 1:
            return None
        (((i, monomial), image),) = basis.items()
        field = self._field([image, rights[0][i], rights[1][i]])
        slope, size, moved = (
            field.read(e.get(monomial, S.Zero)) for e in (image, rights[0][i], rights[1][i])
        )
        in_t, in_n = slope + Derivative(0).derived(size) / size, moved / size
        action = Shift(1) if is_discrete else Derivative(1)
        found = find_telescoper(in_t.factored(), in_n.factored(), action, carry=carry, on_k=Derivative(0))
        known, rest = found.certificate()
        certificate = Frac.of(known) * Frac(rest) * size
        shifts = [size.shift(1, j) for j in range(found.order + 1)] if is_discrete else []
        return self._integrated(field, found.coefficients, {(i, monomial): certificate}, [slope, *shifts])

    def _integrated(
        self,
        field: Field,
        multiples: Sequence[Poly],
        certificate: dict[tuple[int, Monomial], Frac],
        used: Sequence[Frac],
    ) -> IntegratedRelation:
        validity = Validity()
        validity.include(self.problem.validity)
        validity.divisors |= self.module.divisors
        denominators = (value.denominator for value in (*certificate.values(), *used))
        contents = [polynomials.gcd(polynomials.coefficients(poly, 0)) for poly in denominators]
        divisor = polynomials.lcm(contents)
        if vanishes(field, divisor * multiples[-1]):
            raise UndecidedError("a relation between the constants of the integrand divides by zero")
        validity.divisors.add(field.factored(Factored.of(divisor)))
        primitives = {
            integrand: _written(field, ((monomial, c) for (j, monomial), c in certificate.items() if j == i))
            for i, integrand in enumerate(self.integrands)
        }
        pieces = (piece._replace(integrand=primitives[piece.integrand]) for piece in self.problem.pieces)
        return IntegratedRelation(
            field, multiples, Add(*(difference(piece, validity) for piece in pieces)), validity
        )
