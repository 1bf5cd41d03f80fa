"""The test of a claim at one point of its parameters."""

from __future__ import annotations

import itertools
from functools import lru_cache

from sympy import (
    AccumBounds,
    Add,
    Basic,
    Dummy,
    Expr,
    Float,
    Integer,
    Integral,
    Mul,
    Piecewise,
    S,
    ordered,
    preorder_traversal,
)

from ...numerics import balls
from ...numerics.balls import Ball, BallFunction, arb
from ...numerics.comparison import Verdict, compare, overall
from ...numerics.sampling import Point
from ...runtime import sympy_calls
from ...terms.constants import is_defined, value_at
from .claims import ClaimedValue, with_own_variables
from .divergence import Divergence
from .ranges import points_in_ranges
from .true_values import OPERATORS, TrueValue, number, size, true_value

#: Balls that overlap confirm a value if they pin down so many bits. Balls that do not overlap refute it.
_BITS = 24
_INNER_POINTS = 4
#: A special value of a parameter puts a pole at an index below this.
_NEAR = 16
#: Stands for oo, where only the direction of an infinite value matters.
_HUGE = Integer(2) ** 4000
#: A formula of so many nodes is compiled once, since SymPy takes long to put numbers into it.
_LONG = 200


def verdict_at(claim: ClaimedValue, point: Point, *, is_special: bool = False) -> Verdict | None:
    """None if the point is no evidence either way.

    At a special value of a parameter the formula may be undefined, or may continue a sum past a pole.
    """
    if (problem := sympy_calls.attempt(lambda: claim.problem.xreplace(point))) is None:
        return None
    value = _long_formula_at(claim.formula, point)
    value = sympy_calls.attempt(lambda: _formula_at(claim.formula, point)) if value is None else value
    if value is None:
        return Verdict.UNKNOWN
    if is_special and value is S.NaN:
        return None
    verdict = _verdict(problem, value)
    is_excusable = is_special and verdict is not Verdict.EQUAL and not isinstance(claim.problem, Integral)
    return None if is_excusable and _has_undefined_term(claim.problem, point) else verdict


def has_finite_value(problem: Expr, point: Point) -> bool:
    """Whether the numerical methods find one."""
    concrete = sympy_calls.attempt(lambda: with_own_variables(problem).xreplace(point))
    value = None if concrete is None else true_value(concrete)
    return isinstance(value, Expr | Ball) and bool(_ball(value).is_finite())


def _long_formula_at(formula: Expr, point: Point) -> Ball | None:
    if (compiled := _compiled(formula)) is None:
        return None
    with balls.precision(8 * _BITS):
        ball = compiled(
            *(balls.enclose(point[symbol], 8 * _BITS) for symbol in ordered(formula.free_symbols))
        )
    return ball if balls.accurate_bits(ball) >= 2 * _BITS else None


@lru_cache(maxsize=8)
def _compiled(formula: Expr) -> BallFunction | None:
    is_long = sum(1 for _ in itertools.islice(preorder_traversal(formula), _LONG)) == _LONG
    return (
        balls.function(formula, list(ordered(formula.free_symbols)))
        if is_long and not formula.has(Float)
        else None
    )


def _formula_at(formula: Expr, point: Point) -> Expr:
    """A number, an infinity with a direction, or nan."""
    value = formula.xreplace(point) if formula.has(Integral) else value_at(formula, point)
    return value if is_a_value(value) else S.NaN


def is_a_value(formula: Expr) -> bool:
    """Whether it is finite, or a multiple of oo. SymPy also writes nonsense such as zeta(s, -oo)."""
    if formula.has(S.NaN, S.ComplexInfinity, AccumBounds):
        return False
    factors = (factor for term in Add.make_args(formula) for factor in Mul.make_args(term))
    return all(f.is_Atom or f.has(*OPERATORS, Piecewise) or is_defined(f) for f in factors)


def _has_undefined_term(problem: Expr, point: Point) -> bool:
    """Among the first terms, where a small special value puts a pole."""
    if not isinstance(problem, OPERATORS):
        return not is_defined(problem.xreplace(point))
    index, *limits = problem.limits[0]
    ends = [end.xreplace(point) for end in limits]
    if not all(end.is_Integer or end.is_infinite for end in ends):
        return False
    first, stop = sorted([ends[0], ends[1] + 1])
    places = (Integer(i) for i in range(-_NEAR, _NEAR) if first <= i < stop)
    terms = (value_at(problem.function, point | {index: place}) for place in places)
    return bool(sympy_calls.attempt(lambda: any(not (t.has(*OPERATORS) or is_defined(t)) for t in terms)))


def _verdict(problem: Expr, value: Expr | Ball) -> Verdict:
    if isinstance(problem, Integral) and len(problem.limits) > 1:
        verdict = _iterated(problem, value)
        if verdict is not Verdict.UNKNOWN:
            return verdict
    if isinstance(problem, Integral) and any(len(limit) < 3 for limit in problem.limits):
        return Verdict.UNKNOWN
    truth = true_value(problem)
    claimed = number(value) if isinstance(value, Expr) else value
    if isinstance(claimed, Expr) and not is_defined(claimed):
        return _without_finite_value(truth, claimed)
    if isinstance(truth, Divergence) or (isinstance(truth, Expr) and not is_defined(truth)):
        return Verdict.DIFFERENT if _ball(claimed).is_finite() else Verdict.UNKNOWN
    return _compared(problem, truth, claimed)


def _without_finite_value(truth: TrueValue, claimed: Expr) -> Verdict:
    if isinstance(truth, Divergence):
        if claimed is S.NaN or truth.direction is None:
            return Verdict.EQUAL if claimed is S.NaN else Verdict.DIFFERENT
        far = _ball(claimed.xreplace({S.Infinity: _HUGE, S.NegativeInfinity: -_HUGE}))
        # SymPy's oo + oo*I keeps only the quadrant.
        return Verdict.EQUAL if (far / abs(far) / truth.direction).real > 0.7 else Verdict.DIFFERENT
    if isinstance(truth, Expr) and not is_defined(truth):
        return Verdict.EQUAL if claimed in (S.NaN, truth) else Verdict.UNKNOWN
    return Verdict.DIFFERENT if _ball(truth).is_finite() else Verdict.UNKNOWN


def _ball(value: Expr | Ball) -> Ball:
    return balls.enclose(value, 2 * _BITS) if isinstance(value, Expr) else value


def _compared(problem: Expr, truth: Expr | Ball, claimed: Expr | Ball) -> Verdict:
    floats = problem.atoms(Float) | (claimed.atoms(Float) if isinstance(claimed, Expr) else set())
    if floats:
        # SymPy has rounded at each step, and so lost bits of the terms, and not only of their sum.
        bits = min(2 * _BITS, *(value._prec for value in floats)) * 2 // 3
        ball = _ball(truth)
        noise = (abs(ball) + abs(size(problem))) * arb(2) ** -bits
        return compare(balls.widened(ball, noise), _ball(claimed), min(_BITS, bits - 4), scale=size(problem))
    verdict = compare(truth, claimed, _BITS)
    if verdict is Verdict.UNKNOWN and _ball(claimed).contains(0):
        return compare(truth, claimed, _BITS, scale=size(problem))
    return verdict


def _iterated(integral: Integral, value: Expr | Ball) -> Verdict:
    """SymPy's value of the innermost integral takes its place, once that is confirmed inside the region."""
    innermost, *outer = integral.limits
    inner = Integral(integral.function, innermost)
    formula = _inner_formula(inner, tuple(outer))
    if formula is None or any(len(limit) < 3 for limit in outer):
        return Verdict.UNKNOWN
    claim = ClaimedValue.of(inner, formula)
    points = itertools.islice(points_in_ranges(outer, seed=integral), _INNER_POINTS)
    verdict = overall(found for point in points if (found := verdict_at(claim, point)) is not None)
    if verdict is not Verdict.EQUAL:
        return verdict
    return _verdict(with_own_variables(Integral(formula, *outer)), value)


@lru_cache(maxsize=32)
def _inner_formula(inner: Integral, outer: tuple[Basic, ...]) -> Expr | None:
    inside = {
        x: Dummy(positive=True) if all(end.is_extended_nonnegative for end in ends) else Dummy(real=True)
        for x, *ends in outer
        if x != inner.limits[0][0] and all(end.is_extended_real is not False for end in ends)
    }
    formula = sympy_calls.doit(inner.xreplace(inside), deep=False)
    if formula is None or isinstance(formula, Integral):
        return None
    return formula.xreplace({dummy: x for x, dummy in inside.items()})
