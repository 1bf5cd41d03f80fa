"""A user's term as the search needs it: its shift quotients, and the field of its constants."""

from __future__ import annotations

import math
from typing import NamedTuple

from sympy import Expr, Symbol, minimal_polynomial

from ..algebra import polynomials
from ..algebra.actions import Action, Shift
from ..algebra.backend import Poly
from ..algebra.factored import Factored
from ..algebra.number_field import NumberField
from ..algebra.ring import Ring
from ..runtime import arguments
from ..runtime.errors import NotHypergeometricError, UndecidedError
from ..terms.q.spelling import QPower, is_q_term
from ..terms.reading.quotients import shift_quotients
from ..terms.zeros import is_zero

N = 1
"""The number of n among the variables of a problem."""

MAX_FIELD_DEGREE = 16
"""Algebraic numbers of a higher degree together count as parameters: SymPy is too slow in their field."""


class Problem(NamedTuple):
    """A term, its shift quotients in k and in n, and the field of its algebraic constants if it has any."""

    term: Expr
    ring: Ring
    in_k: Factored
    in_n: Factored
    field: NumberField | None


def actions_of(ring: Ring) -> tuple[Action, Action]:
    """The actions on k and on n. The ring of a q-term begins with q**k and q**n."""
    if not isinstance(ring.generators[0], QPower):
        return Shift(0), Shift(N)
    from ..terms.q.ring import QRing

    q_ring = QRing(ring.generators)
    return q_ring.action(0), q_ring.action(N)


def variables_of(ring: Ring) -> list[Symbol]:
    """The symbols k and n."""
    return [x.args[1] if isinstance(x, QPower) else x for x in ring.generators[:2]]


def written(ring: Ring, value: Factored) -> Expr:
    if not isinstance(ring.generators[0], QPower):
        return ring.factored(value)
    from ..terms.q import powers

    return powers.written(ring, value)


def read_problem(term: object, n: object, k: object) -> Problem:
    """The arguments of `zeilberger`, checked and read as a hypergeometric or q-hypergeometric term."""
    expression = arguments.expression(term, "the term")
    variable, index = arguments.variable_and_index(n, k)
    if is_q_term(expression, [variable, index]):
        from ..terms.q.reader import shift_quotients as q_quotients

        return Problem(expression, *q_quotients(expression, variable, index), None)
    ring, in_k, in_n = shift_quotients(expression, variable, index)
    numbers = [g for g in ring.generators if g.is_number and g.is_algebraic]
    if (
        not numbers
        or math.prod(minimal_polynomial(g, polys=True).degree() for g in numbers) > MAX_FIELD_DEGREE
    ):
        return Problem(expression, ring, in_k, in_n, None)
    field = NumberField(ring, numbers)
    for factor in (*in_k.powers, *in_n.powers):
        if field.is_zero(factor.poly):
            raise NotHypergeometricError(
                f"{expression} is not hypergeometric: {ring.expanded(factor.poly)} is zero"
            )
    return Problem(expression, field.ring, field.refactored(in_k), field.refactored(in_n), field)


def has_constants(ring: Ring) -> bool:
    """Whether some generators are no symbols, so that they may be related as exp(x) and exp(x/2) are."""
    return not all(isinstance(generator, Symbol | QPower) for generator in ring.generators)


def require_nonzero(ring: Ring, poly: Poly) -> None:
    """Raise `UndecidedError` if a relation between the ring's constants makes a polynomial zero."""
    atoms = (ring.generators[variable] for variable in polynomials.variables_of(poly))
    if not all(isinstance(x, Symbol | QPower) for x in atoms) and is_zero(
        written(ring, Factored.whole(poly))
    ):
        constants = ", ".join(str(g) for g in ring.generators if not isinstance(g, Symbol | QPower))
        raise UndecidedError(
            f"the result divides by zero, because of a relation between {constants}; simplify the term"
        )
