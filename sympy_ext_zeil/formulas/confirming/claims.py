"""The claim that a formula is the value of a problem, and its test at one point of the parameters."""

from __future__ import annotations

import itertools
from functools import lru_cache
from typing import NamedTuple

from sympy import (
    Abs,
    AccumBounds,
    Add,
    Basic,
    Derivative,
    Dummy,
    Expr,
    Float,
    Heaviside,
    Integer,
    Integral,
    Max,
    Min,
    Mul,
    Piecewise,
    S,
    Subs,
    Symbol,
    arg,
    ceiling,
    conjugate,
    floor,
    frac,
    im,
    re,
    sign,
)

from ...numerics import balls
from ...numerics.balls import Ball, arb
from ...numerics.comparison import Verdict, compare, overall
from ...numerics.sampling import Point
from ...runtime import sympy_calls
from ...terms.constants import is_defined, value_at
from .divergence import Divergence
from .examples import with_examples
from .ranges import points_in_ranges
from .true_values import DISTRIBUTIONS, OPERATORS, TrueValue, number, size, true_value

#: Balls that overlap confirm a value if they pin down so many bits. Balls that do not overlap refute it.
_BITS = 24
_INNER_POINTS = 4
#: Stands for oo, where only the direction of an infinite value matters.
_HUGE = Integer(2) ** 4000
_NOT_ANALYTIC = (Abs, arg, ceiling, conjugate, floor, frac, im, re, sign, Heaviside, Max, Min, Piecewise)


class Claim(NamedTuple):
    """``problem == formula`` wherever the condition holds. The problem is definite, or has no operator."""

    problem: Expr
    formula: Expr
    condition: Basic
    #: The variables of indefinite integration. An antiderivative may fail at isolated values of those.
    variables: frozenset[Expr] = frozenset()
    #: Those of them that are taken to be real.
    reals: frozenset[Expr] = frozenset()

    @classmethod
    def of(cls, problem: Expr, formula: Expr, condition: Basic = S.true) -> Claim:
        """With examples for unknown functions, and with both sides of an antiderivative differentiated."""
        claim = cls(*with_examples(problem, formula, condition))
        while isinstance(claim.problem, Integral) and len(claim.problem.limits[-1]) == 1:
            claim = claim._differentiated()
        return claim._replace(problem=_with_own_variable(claim.problem))

    def _differentiated(self) -> Claim:
        *inner, (x,) = self.problem.limits
        integrand = Integral(self.problem.function, *inner) if inner else self.problem.function
        is_real = any(call.has(x) for call in integrand.atoms(*_NOT_ANALYTIC, *DISTRIBUTIONS))
        claim = self._replace(
            variables=self.variables | {x}, reals=self.reals | {x} if is_real else self.reals
        )
        if not inner and integrand.has(*DISTRIBUTIONS):
            # A derivative would not show the height of a jump.
            start = Dummy(real=True)
            rise = self.formula - self.formula.xreplace({x: start})
            return claim._replace(problem=Integral(integrand, (x, start, x)), formula=rise)
        slope = sympy_calls.attempt(lambda: _derivative(self.formula, x, is_real))
        return claim._replace(
            problem=integrand, formula=Derivative(self.formula, x) if slope is None else slope
        )

    @property
    def symbols(self) -> set[Expr]:
        parts = (self.problem, self.formula, self.condition)
        return {symbol for part in parts for symbol in part.free_symbols if isinstance(symbol, Symbol)}

    def verdict(self, point: Point, *, is_special: bool = False) -> Verdict | None:
        """None if the point is no evidence either way.

        At a special value of a parameter the formula may be undefined, or may continue a sum past a pole.
        """
        sides = sympy_calls.attempt(lambda: (self.problem.xreplace(point), _formula_at(self.formula, point)))
        if sides is None or (is_special and sides[1] is S.NaN):
            return None
        problem, value = sides
        if is_special and not isinstance(self.problem, Integral) and _has_undefined_term(problem):
            return None
        return _verdict(problem, value)


def has_finite_value(problem: Expr, point: Point) -> bool:
    """Whether the numerical methods find one."""
    concrete = sympy_calls.attempt(lambda: _with_own_variable(problem).xreplace(point))
    value = None if concrete is None else true_value(concrete)
    return isinstance(value, Expr | Ball) and bool(_ball(value).is_finite())


def _with_own_variable(problem: Expr) -> Expr:
    """The index is made an integer, or binomial(-2, k) would be a pole."""
    if not isinstance(problem, OPERATORS) or len(problem.limits) > 1:
        return problem
    x, *ends = problem.limits[0]
    own = Dummy() if isinstance(problem, Integral) else Dummy(integer=True)
    return problem.func(problem.function.xreplace({x: own}), (own, *ends))


def _derivative(formula: Expr, x: Expr, is_real: bool) -> Expr:
    """Away from the jumps, at which SymPy leaves the derivative of floor and its like unevaluated."""
    own = Dummy(real=True) if is_real and not x.is_real else x
    slope = formula.xreplace({x: own}).diff(own)
    steps = (
        part
        for part in slope.atoms(Derivative, Subs)
        if isinstance((part.expr if isinstance(part, Subs) else part).args[0], floor | ceiling | sign)
    )
    return slope.xreplace(dict.fromkeys(steps, S.Zero)).xreplace({own: x})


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


def _has_undefined_term(problem: Expr) -> bool:
    """Among the first terms, where a small special value puts a pole."""
    if not isinstance(problem, OPERATORS):
        return not is_defined(problem)
    index, lower, upper = problem.limits[0]
    if not (upper - lower).is_infinite:
        value = true_value(problem)
        return isinstance(value, Expr) and not is_defined(value)
    places = (Integer(i) for i in range(-8, 9) if lower.is_extended_real and lower <= i <= upper)
    terms = sympy_calls.attempt(lambda: [problem.function.xreplace({index: place}) for place in places])
    return not all(term.has(*OPERATORS) or is_defined(term) for term in terms or ())


def _verdict(problem: Expr, value: Expr) -> Verdict:
    if isinstance(problem, Integral) and len(problem.limits) > 1:
        verdict = _iterated(problem, value)
        if verdict is not Verdict.UNKNOWN:
            return verdict
    if isinstance(problem, Integral) and any(len(limit) < 3 for limit in problem.limits):
        return Verdict.UNKNOWN
    truth = true_value(problem)
    claimed = number(value)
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


def _iterated(integral: Integral, value: Expr) -> Verdict:
    """SymPy's value of the innermost integral takes its place, once that is confirmed inside the region."""
    innermost, *outer = integral.limits
    inner = Integral(integral.function, innermost)
    formula = _inner_formula(inner, tuple(outer))
    if formula is None or any(len(limit) < 3 for limit in outer):
        return Verdict.UNKNOWN
    claim = Claim.of(inner, formula)
    points = itertools.islice(points_in_ranges(outer, seed=integral), _INNER_POINTS)
    verdict = overall(found for point in points if (found := claim.verdict(point)) is not None)
    if verdict is not Verdict.EQUAL:
        return verdict
    return _verdict(_with_own_variable(Integral(formula, *outer)), value)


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
