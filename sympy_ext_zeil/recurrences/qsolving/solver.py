"""The solution of a recurrence in q**t on a cone, as a sum of q-hypergeometric terms."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Sequence

from ...algebra.cones import Cone, ResidueSplit
from ...algebra.factored import Factored, coprime
from ...algebra.nullspace import nullspace
from ...formulas.rules import NoClosedForm
from ...runtime.errors import UndecidedError
from ...terms.q.base import Base, factored
from ...terms.q.similarity import collect, grouped, total
from ...terms.q.term import QTerm
from ..operators import twisted
from . import hypergeometric, rational
from .products import term_like

_log = logging.getLogger(__name__)


def solve(
    q: Base,
    operator: Sequence[Factored],
    rhs: Sequence[QTerm],
    t: int,
    cone: Cone,
    value: Callable[[int], list[QTerm]],
) -> list[QTerm]:
    """The S with ``sum(operator[i] * S(t + i)) == sum(rhs)`` whose ``value`` is given at each single t.

    Raises a `Split` if the cone has points at which the recurrence or its solutions are singular.
    """
    require_nonzero(q, operator[-1], cone)
    try:
        particular = [_particular(q, operator, term, t, cone) for term in rhs]
        residuals = []
        for point in range(cone.origin[t], cone.origin[t] + len(operator) - 1):
            known = (term.substitute((q.zero + point).replacing(t)).negated() for term in particular)
            residuals.append(collect([*value(point), *known], cone))
        if not any(residuals):
            return collect(particular, cone)
        return collect([*particular, *_fitted(q, _basis(q, operator, t, cone), residuals, t, cone)], cone)
    except NoClosedForm:
        if (stride := math.gcd(*(i for i, a in enumerate(operator) if a))) > 1:
            raise ResidueSplit(t, stride) from None
        raise


def require_nonzero(q: Base, value: Factored, cone: Cone) -> None:
    if not q.avoid_zeros(value.powers, cone):
        raise UndecidedError("a recurrence or its solution is singular on a whole region")


def _particular(q: Base, operator: Sequence[Factored], term: QTerm, t: int, cone: Cone) -> QTerm:
    if len(operator) == 1:
        return term.scaled(operator[0] ** -1)
    action, kernel = q.actions[t], term.kernel()
    for solution in rational.solutions(
        twisted(operator, action, kernel.quotient(t)), action, term.coefficient
    ):
        require_nonzero(q, solution.denominator(), cone)
        return kernel.scaled(solution)
    raise NoClosedForm("the right-hand side of the recurrence leads to no q-hypergeometric solution")


def _basis(q: Base, operator: Sequence[Factored], t: int, cone: Cone) -> list[QTerm]:
    action, basis = q.actions[t], []
    for quotient in hypergeometric.candidates(q, operator, t):
        # Only for a quotient that has a solution is it worth splitting the cone.
        if len(operator) > 2 and not rational.solutions(
            twisted(operator, action, quotient), action, _zero(q)
        ):
            continue
        if (term := term_like(q, quotient, t, cone)) is not None:
            for solution in rational.solutions(twisted(operator, action, term.quotient(t)), action, _zero(q)):
                require_nonzero(q, solution.denominator(), cone)
                basis.append(term.scaled(solution))
    _log.debug("the recurrence of order %d has %d q-hypergeometric solutions", len(operator) - 1, len(basis))
    return basis


def _zero(q: Base) -> Factored:
    return Factored(q.ctx, 0)


def _fitted(
    q: Base, basis: Sequence[QTerm], values: Sequence[list[QTerm]], t: int, cone: Cone
) -> list[QTerm]:
    """The combination that has the given first values. Each class of similar values is fitted by itself."""
    face = (q.zero + cone.origin[t]).replacing(t)
    rows = [[q.substitute(term.ratio({t: i}), face) for term in basis] for i in range(len(values))]
    scaled = [term.over(term.kernel().substitute(face)) for term in basis]
    places = [i for i, value in enumerate(values) for _ in value]
    result = []
    for kernel, members in grouped((term for value in values for term in value), cone):
        targets = [total([m for at, m in members if places[at] == i] or [_zero(q)]) for i in range(len(rows))]
        matrix = [[x.expand() for x in coprime([*row, -y])] for row, y in zip(rows, targets) if y or any(row)]
        vector = next((v for v in nullspace(q.ctx, matrix, len(basis) + 1) if v[-1]), None)
        if vector is None:
            raise NoClosedForm("no combination of q-hypergeometric solutions has the initial values")
        require_nonzero(q, below := factored(vector[-1]), cone)
        result += [term.times(kernel).scaled(factored(c) / below) for term, c in zip(scaled, vector) if c]
    return result
