"""A series as the limit of its partial sums, where those have a closed form."""

from __future__ import annotations

from sympy import Add, And, Basic, Dummy, Expr, Mul, S, gamma, harmonic, piecewise_fold, zeta

from ..formulas.answer import UNEVALUATED
from ..formulas.cases import by_cases, rows
from ..formulas.simplifying.simplify import simplified_series
from ..runtime.errors import UndecidedError
from ..sums.rule import Attempt
from ..sums.statement import Statement
from ..terms.constants import is_defined
from . import convergence
from .summands.eventual import latest, terms_of, without_cases
from .summands.parts import Part, coefficients, merged


def by_partial_sums(statement: Statement, attempt: Attempt) -> Expr:
    """The limit of the partial sums of a series from a finite limit up to +oo, if they have a formula."""
    count = Dummy("count", integer=True, nonnegative=True)
    partial = attempt.derive(statement._replace(upper=statement.lower + count)).exact
    eventual, _ = without_cases(piecewise_fold(partial), count)
    value = by_cases((_limit(formula, count), test) for formula, test in rows(eventual))
    if value is UNEVALUATED:
        raise UndecidedError("the limit of the partial sums is not known")
    return value


def _limit(formula: Expr, count: Dummy) -> Expr:
    if formula is UNEVALUATED or not is_defined(formula):
        return formula
    terms = terms_of(formula, count)
    poles = (root + 1 for term in terms for root in term.roots if root.is_integer)
    start, *others = latest([S.Zero, *poles, *(start for term in terms for start in term.starts)])
    if others or not start.is_integer:
        return UNEVALUATED
    limits = [_of_part(part) for part in merged(term.from_(start) for term in terms)]
    value = simplified_series(Add(*(limit for limit, _ in limits)))
    return by_cases(
        [(value, And(S(is_defined(value)), *(test for _, test in limits))), (UNEVALUATED, S.true)]
    )


def _of_part(part: Part) -> tuple[Expr, Basic]:
    """The limit of the terms of a part, and a condition under which they have it."""
    if (growth := convergence.growth_of(part)) is None:
        return S.Zero, S.false
    if growth[:4] != (0, 1, 0, 0):
        return S.Zero, convergence.vanishing(growth)
    if not all(
        isinstance(factor.as_base_exp()[0], harmonic) for factor in Mul.make_args(part.rest) if factor != 1
    ):
        return S.Zero, S.false
    rest = part.rest.replace(harmonic, lambda _, order=S.One: zeta(order))
    gammas = Mul(*map(gamma, part.lowers)) / Mul(*map(gamma, part.uppers))
    return part.scale * coefficients(part.numerator)[-1] * gammas * rest, S.true
