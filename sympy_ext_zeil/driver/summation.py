"""What ``summation(..., method=...)`` does with a Sum: it hands it to the rules."""

from __future__ import annotations

from collections.abc import Callable

from sympy import (
    Derivative,
    Expr,
    I,
    Integral,
    Limit,
    MatrixBase,
    Piecewise,
    Product,
    Sum,
    Symbol,
    count_ops,
    harmonic,
)

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.piecewise import for_calculus
from ..formulas.rules import Search
from ..generating.rules import GENERATING_FUNCTIONS
from ..runtime.errors import brief
from ..runtime.warning import warn
from ..sums.rule import Attempt
from ..sums.statement import Statement
from ..terms.writing.parities import with_digammas
from .rules import DERIVATIONS, RULES

Prepare = Callable[[Expr], Expr]


def evaluate(whole: Sum, prepare: Prepare, *, carry: bool, conditions: bool) -> Expr:
    """The value of a Sum, or the Sum itself if no rule finds one.

    ``prepare`` evaluates the sums, integrals and the like inside the summand, or leaves them.
    """
    value = value_of(whole, prepare, Attempt(RULES, DERIVATIONS, carry, conditions))
    if strays := [symbol for symbol in value.free_symbols - whole.free_symbols if isinstance(symbol, Symbol)]:
        warn(f"a formula for {brief(whole)} depends on {strays[0]}, and is withheld")
        return whole
    return for_calculus(value)


def derive(statement: Statement, *, carry: bool) -> Answer:
    """The answer to one sum without floats, by derivation alone: with no guard, and without SymPy."""
    return Attempt(RULES, DERIVATIONS, carry).derive(statement)


def value_of(whole: Sum, prepare: Prepare, attempt: Attempt) -> Expr:
    """The value of a Sum by the rules of the attempt: entry by entry for a matrix, and inner sums first."""
    summand, limits = whole.function, whole.limits
    if summand.has(Sum) and not summand.has(Product, Integral, Derivative, Limit) and not summand.is_Matrix:
        # The closed form of an inner sum may hide the generating function that the outer one needs.
        answer = Search(Statement.of(whole)).first([GENERATING_FUNCTIONS], attempt)
        if answer is not None:
            return (answer.exact if attempt.conditions else answer.bare).xreplace({UNEVALUATED: whole})
    if summand.has(Sum, Product, Integral, Derivative, Limit):
        # To what is inside, the indices are integers.
        indices = {limit[0]: Statement(summand, *limit).integer_index() for limit in limits}
        summand = prepare(summand.xreplace(indices) if summand.has(Sum, Product, Integral) else summand)
        summand = summand.xreplace({own: index for index, own in indices.items()})
    if isinstance(summand, MatrixBase):
        return summand.applyfunc(lambda entry: value_of(Sum(entry, *limits), prepare, attempt))
    *inner, outer = limits
    value = attempt.evaluate(Statement(Sum(summand, *inner) if inner else summand, *outer))
    if isinstance(value, Sum) and whole.function.has(Product) and summand != whole.function:
        # SymPy writes a product of j**2 + 1 with I, and then its factors are not seen to be conjugate.
        value = min(attempt.evaluate(Statement.of(whole)), value, key=_difficulty)
    if isinstance(value, Sum) and _is_obscure(value, whole):
        return whole
    return with_digammas(value) if value.has(harmonic) else value


def _difficulty(value: Expr) -> tuple[bool, int]:
    return isinstance(value, Sum), count_ops(value)


def _is_obscure(value: Sum, whole: Sum) -> bool:
    """Whether the closed form of something inside has made a sum that stays harder to read."""
    return any(value.has(kind) and not whole.has(kind) for kind in (Piecewise, I))
