"""Whether a series converges, by proof. With parameters, the answer is the exact condition on them.

A series converges if all its terms are defined and its partial sums have a finite limit. Over all integers,
each half must converge.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress

from sympy import (
    Abs,
    Add,
    And,
    Basic,
    Dummy,
    Expr,
    Mul,
    Pow,
    Product,
    S,
    Sum,
    Symbol,
    Tuple,
    ceiling,
    cos,
    exp,
    floor,
    sin,
)

from ..numerics.estimate import Grounds
from ..numerics.tails.bounding import periods
from ..numerics.tails.monomials import NoTransseriesError
from ..numerics.terms import NoValueError, Run, outermost_level, substituted
from ..runtime.errors import UndecidedError, brief
from ..sums.statement import Statement
from ..terms.constants import is_defined, value_at
from ..terms.reading.masking import exact
from .convergence_proofs.cases import ParameterCase, either, explore
from .convergence_proofs.expansion import UndefinedTermError
from .convergence_proofs.lines import as_intervals
from .convergence_proofs.poles import are_defined
from .convergence_proofs.verdicts import converges, is_bounded, judged, tends_to_zero

#: Decides for the late terms, given the term, its index and the case.
TailTest = Callable[[Expr, Symbol, ParameterCase], bool]
Prepare = Callable[[Expr], Expr]
_MOST_TERMS = 1000


def of_sum(total: Sum, prepare: Prepare) -> Basic:
    """True, false, or the exact condition on the parameters. Raises UndecidedError without a proof.

    ``prepare`` evaluates the sums and products inside the term, or leaves them.

    >>> from sympy import Sum, Symbol, oo
    >>> k, p = Symbol("k"), Symbol("p", real=True)
    >>> of_sum(Sum((-1)**k/k**p, (k, 1, oo)), lambda term: term)
    p > 0
    """
    return of_problem(total, prepare, tail_converges)


def of_problem(problem: Sum | Product, prepare: Prepare, test: TailTest) -> Basic:
    """The condition under which each endless end of a sum or a product is defined, and passes the test."""
    term, index, lower, upper = map(exact, outermost_level(problem))
    if lower is S.Infinity or upper is S.NegativeInfinity:
        term, lower, upper = 1 / term if isinstance(problem, Product) else term, upper + 1, lower - 1
    if not (lower.is_infinite or upper.is_infinite):
        is_short = lower.is_Integer and upper.is_Integer and abs(upper - lower) < _MOST_TERMS
        return S(not is_short or is_defined(value_at(problem, {})))
    if term.has(Sum, Product):
        own = Statement(term, index, lower, upper).integer_index()
        term = prepare(term.subs(index, own)).xreplace({own: index})
    k = Dummy(str(index), integer=True, positive=True)
    if any(
        _is_misread(call.args[0].xreplace({index: k})) for call in term.atoms(sin, cos, exp, floor, ceiling)
    ):
        raise UndecidedError(
            f"no test decides whether {brief(problem)} converges: it has a periodic function of a power"
        )
    ends = [(1, lower if lower.is_finite is not False else S.Zero)] if upper is S.Infinity else []
    ends += [(-1, -upper if upper.is_finite is not False else S.One)] if lower is S.NegativeInfinity else []
    conditions, failure = [], None
    for side, first in ends:
        offset = first if first.is_integer is False else S.Zero
        try:
            conditions.append(
                _of_end(
                    problem.func, substituted(term, {index: side * (k + offset)}), k, first - offset, test
                )
            )
        except UndecidedError as error:
            failure = error
    if failure and S.false not in conditions:
        raise UndecidedError(f"no test decides whether {brief(problem)} converges: {failure}")
    return as_intervals(And(*conditions))


def _is_misread(argument: Expr) -> bool:
    """SymPy 1.14 takes 2**k/7 for an integer if k is positive."""
    number, rest = argument.as_coeff_Mul(rational=True)
    return number.q.bit_count() > 1 and any(power.is_even for power in rest.atoms(Pow))


def _of_end(kind: type, term: Expr, k: Symbol, first: Expr, test: TailTest) -> Basic:
    def decide(problem: Tuple, case: ParameterCase) -> Basic:
        term, first = problem
        try:
            return S(is_defined(term) and test(term, k, case) and _has_no_pole(term, k, first, case))
        except UndefinedTermError:
            return S.false

    try:
        return explore(Tuple(term, first), decide, either)
    except UndecidedError:
        if term.free_symbols - {k} or not first.is_Integer:
            raise
        if (verdict := _by_balls(Run(term, k, int(first), None, kind is Product))) is None:
            raise
        return S(verdict)


def _has_no_pole(term: Expr, k: Symbol, first: Expr, case: ParameterCase) -> bool:
    try:
        return are_defined(term, k, first, case)
    except UndecidedError:
        if not first.is_Integer or (period := len(classes := residue_classes(term, k))) == 1:
            raise
        return all(
            are_defined(part, k, ceiling((first - i) / period), case) for i, part in enumerate(classes)
        )


def _by_balls(run: Run) -> bool | None:
    """Explicit bounds also decide for factors that only stay between two numbers, as 1/(2 + sin(k)) does."""
    from ..numerics.summation import Estimator  # few series need it

    try:
        found = Estimator(quick=True).bounded(run, 8)
    except NoValueError as error:
        return False if error.grounds in (Grounds.DIVERGES, Grounds.UNDEFINED) else None
    except NoTransseriesError:
        return None
    if found.grounds is not Grounds.PROVED or (run.is_product and found.ball.contains(0)):
        return None
    return True


def tail_converges(term: Expr, k: Symbol, case: ParameterCase) -> bool:
    """Whether the series of the late terms converges."""
    try:
        return judged(term, k, case, converges)
    except UndecidedError:
        for method in (_in_groups, _by_comparison, _by_reciprocal):
            with suppress(UndecidedError):
                if (verdict := method(term, k, case)) is not None:
                    return verdict
        raise


def tail_vanishes(term: Expr, k: Symbol, case: ParameterCase) -> bool:
    """Whether the terms tend to 0."""
    try:
        return judged(term, k, case, tends_to_zero)
    except UndecidedError:
        if len(classes := residue_classes(term, k)) == 1:
            raise
        return all(judged(part, k, case, tends_to_zero) for part in classes)


def residue_classes(term: Expr, k: Symbol, multiple: int = 1) -> list[Expr]:
    """The term at p*k, p*k + 1, ... where p is a period of its signs, floors and sines."""
    period = math.lcm(multiple, max(periods(Run(term, k, 0, None, False))))
    classes = [substituted(term, {k: period * k + residue}) for residue in range(period)]
    return [part.replace(lambda x: x.is_Pow and x.base == -1, _plain_sign) for part in classes]


def _plain_sign(power: Expr) -> Expr:
    return S.NegativeOne ** Add(*(term for term in Add.make_args(power.exp.expand()) if not term.is_even))


def _in_groups(term: Expr, k: Symbol, case: ParameterCase) -> bool | None:
    """Terms that tend to 0 may be bracketed."""
    if len(classes := residue_classes(term, k)) == 1:
        return None
    return all(judged(part, k, case, tends_to_zero) for part in classes) and judged(
        Add(*classes), k, case, converges
    )


def _by_reciprocal(term: Expr, k: Symbol, case: ParameterCase) -> bool | None:
    """Terms with a bounded reciprocal do not tend to 0, as those of x**k/(1 - x**k) for |x| = 1."""
    return False if judged(1 / term, k, case, is_bounded) else None


def _by_comparison(term: Expr, k: Symbol, case: ParameterCase) -> bool | None:
    """A power of |sin| or |cos| lies between an even power and 1."""
    for part in Mul.make_args(term):
        base, exponent = part.as_base_exp()
        if not (isinstance(base, Abs) and isinstance(wave := base.args[0], sin | cos) and wave.is_real):
            continue
        lead = judged(rest := term / part, k, case, lambda expansion: expansion.lead())
        if exponent.is_Rational and exponent > 0 and lead is not None:
            if tail_converges(Abs(rest, evaluate=False), k, case):
                return True
            if lead[0].is_positive and not tail_converges(
                rest * wave ** (2 * ceiling(exponent / 2)), k, case
            ):
                return False
    return None
