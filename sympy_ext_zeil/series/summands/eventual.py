"""A summand at large indices, where it is a sum of products without cases."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import (
    Add,
    Dummy,
    Eq,
    EulerGamma,
    Expr,
    KroneckerDelta,
    Piecewise,
    S,
    Sum,
    Symbol,
    binomial,
    ceiling,
    exp,
    factorial,
    fibonacci,
    floor,
    harmonic,
    lucas,
    polygamma,
    uppergamma,
)
from sympy.core.relational import Relational

from ...runtime.errors import UndecidedError
from ...terms import trigonometry
from ...terms.binet import binet
from ...terms.reading.linearity import is_linear_in
from .factors import FactoredTerm, products

_MOST_STARTS = 4


def terms_of(summand: Expr, index: Symbol) -> list[FactoredTerm]:
    """The summand as a sum of products, with powers for trigonometric factors and Fibonacci numbers.

    A zero that stands for the poles of a binomial's denominator stays a term by itself.
    """
    for call in summand.atoms(fibonacci, lucas):
        if len(call.args) == 1 and call.has(index) and (x := call.args[0]).is_integer:
            shift = Add(*(t for t in Add.make_args(x) if t.free_symbols and not t.has(index)))
            here, before = (binet(call.func, x - shift - i) for i in (0, 1))
            powers = fibonacci(shift + 1) * here + fibonacci(shift) * before
            summand = summand.xreplace({call: powers})
    summand = summand.xreplace(
        {call: _partial_sum(call) for call in summand.atoms(uppergamma) if call.has(index)}
    )
    digammas = (call for call in summand.atoms(polygamma) if call.args[0] == 0 and call.has(index))
    summand = summand.xreplace({call: harmonic(call.args[1] - 1) - EulerGamma for call in digammas})
    summand = summand.xreplace({inner: _factored_out(inner) for inner in summand.atoms(Sum)})
    if trigonometry.has_trigonometric_factor(summand, index):
        summand = trigonometry.as_exponentials(summand, index)
    zero = binomial(0, 1, evaluate=False)
    silent = [term for term in Add.make_args(summand) if term.has(zero)]
    return [FactoredTerm.of(term, index) for term in (*silent, *products(summand - Add(*silent), index))]


def _partial_sum(call: Expr) -> Expr:
    """An inner sum of the exponential series, which was written as uppergamma."""
    count, x = call.args
    i = Dummy("i", integer=True)
    return (
        factorial(count - 1) * exp(-x) * Sum(x**i / factorial(i), (i, 0, count - 1))
        if count.is_integer
        else call
    )


def _factored_out(inner: Expr) -> Expr:
    """The inner sum with its constant factors outside, such as the x**k of a power series."""
    outside, inside = inner.function.as_independent(*inner.variables, as_Add=False)
    return outside * Sum(inside, *inner.limits)


def without_cases(summand: Expr, index: Symbol) -> tuple[Expr, list[Expr]]:
    """The summand for large indices, and the places from which each of its comparisons stays as it is."""
    tests = {delta: Eq(*delta.args[:2]) for delta in summand.atoms(KroneckerDelta) if delta.has(index)}
    for cases in summand.atoms(Piecewise):
        tests |= {test: test for _, cond in cases.args for test in cond.atoms(Relational) if test.has(index)}
    cuts, changes = [], {}
    for call, test in tests.items():
        gap = test.lhs - test.rhs
        slope = gap.diff(index) if is_linear_in(gap, [index]) else S.Zero
        if not (slope.is_positive or slope.is_negative):
            raise UndecidedError(f"it is not known whether {test} holds for large {index}")
        cuts.append(floor((index - gap / slope).expand()) + 1)
        changes[call] = test.func(slope, 0) if call is test else S.Zero
    return summand.xreplace(changes), cuts


def latest(starts: Sequence[Expr]) -> list[Expr]:
    """The starts that may be the largest for some values of the parameters, in their order."""
    kept: list[Expr] = []
    for start in map(_rounded_up, starts):
        if not any((other - start).expand().is_nonnegative for other in kept):
            kept = [*(other for other in kept if not (start - other).expand().is_nonnegative), start]
    if len(kept) > _MOST_STARTS:
        raise UndecidedError("there are too many places at which the regular terms may begin")
    return kept


def _rounded_up(start: Expr) -> Expr:
    constant, rest = start.expand().as_coeff_Add()
    return ceiling(start) if start.is_number else ceiling(constant) + rest if rest.is_integer else start
