"""Rules that replace a product by simpler ones."""

from __future__ import annotations

from functools import reduce

from sympy import (
    Abs,
    And,
    Basic,
    Dummy,
    Eq,
    Expr,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Mul,
    Piecewise,
    S,
    Sum,
    Tuple,
    ceiling,
    fibonacci,
    floor,
    lucas,
)
from sympy.core.relational import Relational

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import by_cases, rows
from ..formulas.rules import FAILURES, NoClosedForm, always
from ..series.convergence_proofs.cases import either, explore
from ..series.convergence_proofs.expansion import UndefinedTermError
from ..series.convergent import residue_classes, tail_vanishes
from ..terms.reading.spelling import readable
from .rational import shortened
from .statement import ProductSolver, ProductStatement, Rule, multiplied, raised

_FIRST_FACTORS = 6


def in_classes(statement: ProductStatement, solver: ProductSolver, multiple: int = 1) -> Answer | None:
    """A finite range is split into residue classes. Factors that tend to 1 may be bracketed instead."""
    factor, k, lower, upper = statement
    if (period := len(classes := residue_classes(factor, k, multiple))) == 1:
        return None
    if (
        lower.is_Integer
        and not statement.is_infinite
        and not statement.length.is_negative
        and not factor.has(*upper.free_symbols)
    ):
        return _by_length(residue_classes(statement.at(factor, k + lower), k, period), statement, solver)
    if not statement.is_infinite:
        answer = Answer.of(S.One)
        for i, part in enumerate(classes):
            ends = ceiling((lower - i) / period), floor((upper - i) / period)
            answer = multiplied(answer, solver.solve(ProductStatement(part, k, *ends)))
        return answer
    if not lower.is_Integer:
        return None
    classes = residue_classes(statement.at(factor, k + lower), k, period)
    if (condition := _bracketable(classes, statement)) is S.false:
        raise NoClosedForm("its factors do not tend to 1")
    return solver.solve(ProductStatement(Mul(*classes), k, S.Zero, upper)).given(condition)


def _by_length(classes: list[Expr], statement: ProductStatement, solver: ProductSolver) -> Answer:
    """One case for each residue of the number of factors."""
    period, length, count = len(classes), statement.length, Dummy(integer=True, nonnegative=True)
    cases = []
    for residue in range(period):
        whole = _by_count(classes, residue, statement._replace(lower=S.Zero, upper=count - 1), solver)
        value = by_cases(
            (x if x is UNEVALUATED else shortened(x).exact, test) for x, test in rows(whole.exact)
        )
        test = Eq(Mod(length, period), residue) if residue < period - 1 else S.true
        cases.append((value.xreplace({count: (length - residue) / period}), test))
    return Answer.of(by_cases(cases), length >= 0)


def _by_count(classes: list[Expr], extra: int, groups: ProductStatement, solver: ProductSolver) -> Answer:
    """The product over whole groups, and over so many factors of the next group.

    Each class keeps its zeros and poles if it is multiplied by itself. Fibonacci numbers cancel only
    together.
    """
    if groups.factor.has(fibonacci, lucas):
        odd = Mul(*(groups.at(part, groups.stop) for part in classes[:extra]))
        return multiplied(solver.solve(groups._replace(factor=Mul(*classes))), Answer.of(odd))
    parts = (
        groups._replace(factor=part, upper=groups.upper + int(i < extra)) for i, part in enumerate(classes)
    )
    return reduce(multiplied, map(solver.solve, parts))


def _bracketable(classes: list[Expr], statement: ProductStatement) -> Basic:
    k = Dummy(integer=True, positive=True)
    gaps = Tuple(*(statement.at(part, k) - 1 for part in classes))
    try:
        return explore(gaps, lambda gaps, case: S(all(tail_vanishes(gap, k, case) for gap in gaps)), either)
    except UndefinedTermError:
        return S.false


def _by_last_branch(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    """Cases that change at fixed indices are all decided beyond the last of those."""
    k, factor = statement.index, readable(statement.factor, statement.index)
    deltas = {delta: Eq(*delta.args) for delta in factor.atoms(KroneckerDelta) if len(delta.args) == 2}
    factor = factor.xreplace({delta: Piecewise((1, test), (0, True)) for delta, test in deltas.items()})
    gaps = {test: test.lhs - test.rhs for test in factor.atoms(Relational) if test.has(k)}
    if not gaps or not all(gap.is_polynomial(k) and gap.diff(k).is_Rational for gap in gaps.values()):
        return None
    places = [k - gap / gap.diff(k) for gap in gaps.values()]
    if not all(place.is_Rational for place in places):
        return None
    condition = statement.starts_at(floor(max(places)) + 1)
    late = factor.xreplace({test: test.func(gap.diff(k), 0) for test, gap in gaps.items()})
    return solver.solve(statement._replace(factor=late)).given(condition)


def _at_a_pole(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    """A later rule might cancel a pole against a zero, and so miss that one factor is undefined."""
    return Answer.of(S.NaN) if statement.where_defined() is S.false else None


def _with_a_zero(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    """One factor 0 decides, if none of the others is infinite."""
    factor, _, lower, upper = statement
    zero = next((lower + i for i in range(_FIRST_FACTORS) if statement.at(factor, lower + i) == 0), None)
    if zero is None or (defined := statement.where_defined()) is None:
        return None
    return Answer.of(S.Zero, And(defined, statement.is_infinite or upper >= zero))


def _outside(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    """An absolute value, or a constant power of positive numbers, is taken of the whole product."""
    k, step = statement.index, Dummy(integer=True, nonnegative=True)
    for part in Mul.make_args(statement.factor):
        base, exponent = part.as_base_exp()
        if not base.has(k) or exponent.has(k):
            continue
        if isinstance(base, Abs):
            inner, condition = base.args[0], S.true
        elif not exponent.is_Integer and statement.at(base, statement.lower + step).is_positive:
            inner, condition = base, statement.starts_at(statement.lower)
        else:
            continue
        answer = solver.solve(statement._replace(factor=inner))
        if statement.is_infinite and (answer.formula == 0 or answer.formula.has(S.Infinity)):
            return None
        answer = raised(answer.rewritten(abs) if isinstance(base, Abs) else answer, exponent)
        return multiplied(
            answer.given(condition), solver.solve(statement._replace(factor=statement.factor / part))
        )
    return None


def in_part(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    """What can be multiplied, times the product of the rest. Only a finite product may be split so."""
    k, answer, rest = statement.index, Answer.of(S.One), []
    for part in Mul.make_args(statement.factor):
        base, exponent = part.as_base_exp()
        try:
            answer = multiplied(answer, solver.solve(statement._replace(factor=part)))
        except FAILURES:
            if base.has(k):
                rest.append(part)
            else:
                answer = multiplied(answer, Answer.of(base ** solver.solve_sum(Sum(exponent, statement[1:]))))
    if Mul(*rest) == statement.factor:
        return None
    return multiplied(
        answer, Answer.of(statement._replace(factor=Mul(*rest)).as_product() if rest else S.One)
    )


POLE: Rule = Rule(
    "look for an undefined factor",
    lambda statement: statement.is_infinite and statement.as_product().free_symbols == set(),
    _at_a_pole,
)
LAST_BRANCH: Rule = Rule(
    "start beyond the last change of cases",
    lambda statement: statement.factor.has(Piecewise, KroneckerDelta, Min, Max),
    _by_last_branch,
)
CLASSES: Rule = Rule("take each residue class of the index by itself", always, in_classes)
OUTSIDE: Rule = Rule("take a power or an absolute value outside", always, _outside)
ZERO: Rule = Rule("look for a factor 0", always, _with_a_zero)
