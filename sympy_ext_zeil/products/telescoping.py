"""Products in which a piece, of any form, meets a shift of itself: G(k + 1)/G(k) gives G(stop)/G(lower)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sympy import And, Basic, Eq, Expr, Mul, S, Symbol, Tuple, ordered, preorder_traversal

from ..algebra.ring import factor
from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import branch_at, either
from ..formulas.simplifying.simplify import simplified
from ..runtime.errors import UndecidedError
from ..series.convergence_proofs.cases import ParameterCase, explore
from ..series.convergence_proofs.expanding import Nonzero
from ..series.convergence_proofs.expansion import AsymptoticSum, UndefinedTermError
from ..series.convergence_proofs.scale import ONE
from ..series.convergence_proofs.verdicts import judged
from .regularity import regular_range
from .statement import Powers, ProductSolver, ProductStatement, Rule, multiplied

#: Shifts that are always tried. Longer ones must show in a linear argument.
_NEAR = 4
_LONGEST_SHIFT = 100


class _Member(NamedTuple):
    """``(scale * u(k + shift))**count`` for the first piece u of its class."""

    shift: int
    scale: Expr
    count: Expr


def _split(statement: ProductStatement) -> tuple[Powers, Powers]:
    """The candidates with their integer exponents, and the pieces that the rational rules do better."""
    k, candidates, rest = statement.index, {}, {}
    for base, exponent in statement.powers.items():
        is_polynomial = base.is_polynomial(k) and (statement.is_infinite or not base.diff(k).has(k))
        number, unit = exponent.as_coeff_Mul(rational=True)
        count, unit = (S(number.p), unit / number.q) if not unit.has(k) else (S.One, exponent)
        if not base.has(k) or is_polynomial:
            rest[base] = exponent
        elif unit.could_extract_minus_sign():
            candidates[base**-unit] = -count
        else:
            candidates[base**unit] = count
    return candidates, rest


def _offsets(piece: Expr, k: Symbol) -> Iterator[Expr]:
    for part in preorder_traversal(piece):
        if part == k or (
            part.is_Add and part.is_polynomial(k) and (slope := part.diff(k)) and not slope.has(k)
        ):
            yield (part / part.diff(k)).expand() - k


def _as_shift(piece: Expr, first: Expr, k: Symbol) -> tuple[int, Expr] | None:
    """h and c with piece(k) = c*first(k + h)."""
    if piece.func != first.func:
        return None
    gaps = {a - b for a in _offsets(piece, k) for b in _offsets(first, k)}
    shifts = {int(gap) for gap in gaps if gap.is_Integer and abs(gap) <= _LONGEST_SHIFT}
    plain = _plain(piece)
    for shift in sorted(shifts | set(range(-_NEAR, _NEAR + 1)), key=abs):
        if not (scale := factor(plain / _plain(first.xreplace({k: k + shift})))).has(k):
            return shift, scale
    return None


def _plain(piece: Expr) -> Expr:
    return piece.expand(log=False, power_base=False)


def _telescoped(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    k, (candidates, rest) = statement.index, _split(statement)
    classes: dict[Expr, list[_Member]] = {}
    for piece in ordered(candidates):
        shifts = ((first, _as_shift(piece, first, k)) for first in classes)
        first, (shift, scale) = next(((u, found) for u, found in shifts if found), (piece, (0, S.One)))
        classes.setdefault(first, []).append(_Member(shift, scale, candidates[piece]))
    if all(len(members) == 1 for members in classes.values()):
        return None
    antiquotient, left_over, conditions = [], [statement.of(rest).factor], []
    for first, members in classes.items():
        least, most = min(m.shift for m in members), max(m.shift for m in members)
        lowest = first.xreplace({k: k + least})
        left_over += [lowest ** sum(m.count for m in members), *(m.scale**m.count for m in members)]
        for shift in range(least, most):
            antiquotient.append(
                first.xreplace({k: k + shift}) ** sum(m.count for m in members if m.shift > shift)
            )
        conditions += [regular_range(lowest, statement)] if least < most else []
    return between_ends(Mul(*antiquotient), statement._replace(factor=Mul(*left_over)), solver).given(
        And(*conditions)
    )


def between_ends(antiquotient: Expr, rest: ProductStatement, solver: ProductSolver) -> Answer:
    """The product of G(k + 1)/G(k) and of another factor, for a G that is regular in the range."""
    k, start = rest.index, rest.at(antiquotient, rest.lower)
    if not rest.is_infinite:
        return multiplied(Answer.of(rest.at(antiquotient, rest.stop) / start), solver.solve(rest))
    if not rest.factor.has(k):
        antiquotient, rest = antiquotient * rest.factor ** (k - rest.lower), rest._replace(factor=S.One)
    other = solver.solve(rest)
    limit = explore(Tuple(antiquotient / start), lambda problem, case: _limit(problem[0], k, case), _by_cases)
    if limit is UNEVALUATED:
        raise UndecidedError("the limit of its partial products is not known")
    return multiplied(Answer.of(limit), other)


def _by_cases(test: Basic, yes: Expr, no: Expr) -> Expr:
    """A special value of a parameter gets a branch only if the general formula would be wrong there."""
    if yes == no or (
        isinstance(test, Eq)
        and test.lhs.is_Symbol
        and set(branch_at(no, dict([test.args]))) <= {yes, UNEVALUATED}
    ):
        return no
    return either(test, yes, no)


def _limit(partial: Expr, k: Symbol, case: ParameterCase) -> Expr:
    def of_lead(expansion: AsymptoticSum) -> Expr:
        if (lead := expansion.lead()) is None or (trend := lead[0].trend(case)) < 0:
            return S.Zero
        value = simplified(lead[1].replace(Nonzero, lambda constant: constant))
        if lead[0] == ONE:
            return value
        is_infinite = trend > 0 and lead[0].is_positive and (value.is_positive or value.is_negative)
        return value * S.Infinity if is_infinite else UNEVALUATED

    try:
        return S.NaN if partial.has(S.NaN, S.ComplexInfinity) else judged(partial, k, case, of_lead)
    except (UndecidedError, UndefinedTermError):
        return UNEVALUATED


TELESCOPING: Rule = Rule(
    "cancel pieces against shifts of themselves", lambda statement: len(_split(statement)[0]) > 1, _telescoped
)
