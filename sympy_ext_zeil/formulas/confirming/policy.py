"""What is kept of SymPy's value of a sum, a product or an integral.

Each branch is compared with the true value at points of its own region. A branch that is confirmed is kept,
one that is confirmed in part gets a narrower condition, and one that is refuted is withheld. An answer of
which nothing can be told is returned with a warning.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import reduce

from sympy import And, Basic, Dummy, Eq, Expr, Integral, Not, Piecewise, S, Sum, piecewise_fold
from sympy.logic.boolalg import to_nnf

from ...numerics.sampling import Point
from ...runtime import sympy_calls
from ...runtime.errors import brief
from ...runtime.warning import warn
from ..answer import Answer
from ..cases import UNEVALUATED, Row, rows
from .claims import ClaimedValue
from .examples import with_examples
from .regions import Examination, Regions
from .true_values import MOST_TERMS, OPERATORS
from .verdicts import is_a_value

#: Asks SymPy for the value of a problem. None if it fails.
Ask = Callable[[Expr], Expr | None]


def by_sympy(problem: Expr, ask: Ask, regions: Regions = tuple) -> Expr:
    """SymPy's value as far as it is confirmed, and the problem itself elsewhere.

    >>> from sympy import Integral, S, Symbol
    >>> t = Symbol("t")
    >>> by_sympy(Integral(t, (t, 0, 1)), lambda problem: S.Half)
    1/2
    >>> by_sympy(Integral(t, (t, 0, 1)), lambda problem: S.One)
    Integral(t, (t, 0, 1))
    """
    proposal = ask(problem)
    if proposal is None:
        return problem
    answer = confirmed(problem, proposal, regions=regions, ask=ask)
    if answer is not None:
        return answer.exact.xreplace({UNEVALUATED: problem})
    warn(f"the value of {brief(problem)} is SymPy's, and could be neither confirmed nor refuted")
    return proposal


def confirmed(
    problem: Expr, proposal: Expr, given: Basic = S.true, *, regions: Regions = tuple, ask: Ask | None = None
) -> Answer | None:
    """The part of a proposed value that is confirmed where ``given`` holds, or None if we cannot tell.

    ``regions`` gives conditions to try if the proposal fails as it stands. ``ask`` supplies the value at an
    integer where the proposal is undefined.
    """
    if _is_written_out(problem, proposal):
        return Answer.of(proposal)
    if problem.function.is_Matrix:
        return Answer.of(UNEVALUATED) if proposal.has(problem.func) else None
    branches, kept, findings = _branches(problem, proposal), list[Row](), list[Basic | None]()
    for i, (formula, own) in enumerate(branches):
        if formula is not UNEVALUATED:
            reached = And(given, *(to_nnf(Not(test), simplify=False) for _, test in branches[:i]))
            examination = Examination(ClaimedValue.of(problem, formula, reached))
            part = _confirmed_part(examination, problem, own, regions)
            findings.append(part)
            for pin in examination.exceptions if ask and part not in (None, S.false) else ():
                kept += _at_exception(problem, pin, own, ask)
            kept.append((formula, S.false if part is None else part))
        kept.append((UNEVALUATED, own))
    claims = [row for row in branches if row[0] is not UNEVALUATED]
    if claims and findings == [own for _, own in claims] and not proposal.has(problem.func):
        return Answer.of(proposal)
    if claims and all(part is None for part in findings):
        is_worth_a_warning = all(
            is_a_value(formula) and not formula.has(problem.func) for formula, _ in claims
        )
        return None if is_worth_a_warning else Answer.of(UNEVALUATED)
    return Answer.of(_joined(kept))


def _is_written_out(problem: Expr, proposal: Expr) -> bool:
    """Whether the proposal is the few terms themselves, whatever they are."""
    if isinstance(problem, Integral) or len(problem.limits) > 1:
        return False
    index, lower, upper = problem.limits[0]
    if not ((count := upper - lower + 1).is_Integer and 0 < count <= MOST_TERMS):
        return False
    combine = operator.add if isinstance(problem, Sum) else operator.mul
    terms = (problem.function.subs(index, lower + i) for i in range(count))
    return bool(proposal == sympy_calls.attempt(lambda: reduce(combine, terms)))


def _confirmed_part(examination: Examination, problem: Expr, own: Basic, regions: Regions) -> Basic | None:
    claim = examination.claim
    if claim.problem == claim.formula:
        return own
    if (example := with_examples(problem, S.Zero, own)[2]) != own:
        # The condition speaks of an unknown function, and a narrower one would speak of its example.
        part = examination.confirmed_part(example, regions)
        return own if part == example else None if part is None else S.false
    part = examination.confirmed_part(own, regions)
    return part if part is None or part.free_symbols <= problem.free_symbols else S.false


def _branches(problem: Expr, proposal: Expr) -> list[Row]:
    """The flat list of cases, with `UNEVALUATED` where SymPy has only rewritten the problem."""
    masks = {part: Dummy() for part in proposal.atoms(*OPERATORS)}
    masked = proposal.xreplace(masks)
    folded = sympy_calls.attempt(lambda: piecewise_fold(masked)) if masked.has(Piecewise) else None
    unsolved = {
        mask: S.Zero
        for part, mask in masks.items()
        if isinstance(part, problem.func) and len(part.limits) >= len(problem.limits)
        if not problem.function.has(part)
    }
    back = {mask: part for part, mask in masks.items()}

    def is_open(formula: Expr) -> bool:
        return bool(formula.has(*unsolved)) and formula.xreplace(unsolved) in (S.Zero, S.NaN)

    return [
        (UNEVALUATED if is_open(formula) else formula.xreplace(back), S(test.xreplace(back)))
        for formula, test in rows(masked if folded is None else folded)
    ]


def _at_exception(problem: Expr, pin: Point, own: Basic, ask: Ask | None) -> list[Row]:
    special = sympy_calls.attempt(lambda: problem.subs(pin))
    proposal = ask(special) if ask and isinstance(special, OPERATORS) else None
    answer = None if proposal is None else confirmed(special, proposal)
    there = And(own, *(Eq(*pair) for pair in pin.items()))
    return [] if answer is None else [(formula, And(test, there)) for formula, test in answer.cases()]


def _joined(cases: Sequence[Row]) -> Expr:
    """One Piecewise, without the unevaluated rows that nothing reaches, or that the last one would repeat."""
    live = [row for row in cases if row[1] is not S.false]
    live = [row for i, row in enumerate(live) if not i or row[1] != live[i - 1][1]]
    while live and live[-1][0] is UNEVALUATED:
        live.pop()
    return Piecewise(*live, (UNEVALUATED, True))
