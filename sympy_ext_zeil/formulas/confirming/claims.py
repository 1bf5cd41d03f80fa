"""The claim that a formula is the value of a problem, in a form that can be tested at points."""

from __future__ import annotations

from typing import NamedTuple

from sympy import (
    Abs,
    Basic,
    Derivative,
    Dummy,
    Expr,
    Ge,
    Gt,
    Heaviside,
    Integral,
    Le,
    Lt,
    Max,
    Min,
    Piecewise,
    S,
    Subs,
    Symbol,
    Tuple,
    arg,
    ceiling,
    conjugate,
    floor,
    frac,
    im,
    re,
    sign,
)

from ...runtime import sympy_calls
from .examples import with_examples
from .true_values import DISTRIBUTIONS, OPERATORS

_NOT_ANALYTIC = (Abs, arg, ceiling, conjugate, floor, frac, im, re, sign, Heaviside, Max, Min, Piecewise)


class ClaimedValue(NamedTuple):
    """``problem == formula`` wherever the condition holds. The problem is definite, or has no operator."""

    problem: Expr
    formula: Expr
    condition: Basic
    #: The variables of indefinite integration. An antiderivative may fail at isolated values of those.
    variables: frozenset[Expr] = frozenset()
    #: The symbols that are taken to be real, since the integrand has no meaning otherwise.
    reals: frozenset[Expr] = frozenset()

    @classmethod
    def of(cls, problem: Expr, formula: Expr, condition: Basic = S.true) -> ClaimedValue:
        """With examples for unknown functions, and with both sides of an antiderivative differentiated."""
        problem, formula, condition = with_examples(problem, formula, condition)
        if not isinstance(problem, Integral):
            return cls(with_own_variables(problem), formula, condition)
        claim = cls(_with_indefinite_outermost(problem), formula, condition, reals=_real_symbols(problem))
        while isinstance(claim.problem, Integral) and len(claim.problem.limits[-1]) == 1:
            claim = claim._differentiated()
        return claim._replace(problem=with_own_variables(claim.problem))

    def _differentiated(self) -> ClaimedValue:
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


def with_own_variables(problem: Expr) -> Expr:
    """Bound variables that differ from each parameter. An index is an integer, for binomial(-2, k)."""
    if not isinstance(problem, OPERATORS):
        return problem
    function, limits = problem.function, list[Basic]()
    for x, *ends in problem.limits:
        is_whole = not isinstance(problem, Integral) and not ends[0].is_noninteger
        own = {x: Dummy(integer=is_whole or None)} if ends else {}
        function = function.xreplace(own)
        limits = [*(limit.xreplace(own) for limit in limits), Tuple(x.xreplace(own), *ends)]
    return problem.func(function, *limits)


def _with_indefinite_outermost(integral: Integral) -> Expr:
    """Independent limits are interchanged. The limit (x, y) asks for an antiderivative in y."""
    function, definite, indefinite = integral.function, list[Basic](), list[Basic]()
    for i, limit in enumerate(integral.limits):
        x, *ends = limit
        if len(ends) == 1 and ends[0].is_Symbol and not function.has(ends[0]):
            function, limit = function.xreplace({x: ends[0]}), Tuple(*ends)
        if len(limit) == 1 and any(other.has(x, *limit) for other in integral.limits[i + 1 :] if other[1:]):
            return integral
        (indefinite if len(limit) == 1 else definite).append(limit)
    return Integral(function, *definite, *indefinite)


def _real_symbols(integral: Integral) -> frozenset[Expr]:
    steps = integral.function.atoms(*DISTRIBUTIONS, Heaviside, Max, Min, Lt, Le, Gt, Ge)
    parts = [*steps, *(limit for limit in integral.limits if any(step.has(limit[0]) for step in steps))]
    return frozenset(symbol for part in parts for symbol in part.free_symbols)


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
