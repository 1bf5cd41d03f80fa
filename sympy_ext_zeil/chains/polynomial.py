"""Products of simple pure-sum chains, given by their constants. The arithmetic runs on FLINT."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, zip_longest

from sympy import Dummy, Expr, Symbol

from ..algebra import polynomials
from ..algebra.backend import Rat
from ..algebra.fraction import Frac
from ..runtime import budget
from ..terms.constants import Field


def degree(expr: Expr, x: Symbol) -> int | None:
    """A bound that is found without expanding, or None for what is no polynomial."""
    if expr == x or x not in expr.free_symbols:
        return int(expr == x)
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        inner = degree(expr.base, x)
        return None if inner is None else inner * int(expr.exp)
    if not (expr.is_Add or expr.is_Mul):
        return None
    degrees = [found for argument in expr.args if (found := degree(argument, x)) is not None]
    if len(degrees) < len(expr.args):
        return None
    return max(degrees) if expr.is_Add else sum(degrees)


def of_polynomial(expr: Expr, x: Symbol, start: Expr, step: Expr) -> list[Expr]:
    """The quick step: Horner's rule, each product being one by the chain {start, +, step}."""
    field = Field([x], [expr, start, step])
    value, first, difference = field.read(expr), field.read(start), field.read(step)
    chain = [Frac.constant(field.ctx, 0)]
    for i, coefficient in enumerate(reversed(polynomials.coefficients(value.numerator, 0))):
        chain = _times_linear(chain, first, difference) if i else chain
        chain[0] += Frac(coefficient, value.denominator)
    return _written(field, chain)


def product(left: Sequence[Expr], right: Sequence[Expr]) -> list[Expr]:
    """CRProd. By (3) the right chain is Σ ψ_j binomial(i, j), so (26) suffices, in quadratic time."""
    budget.require("max_degree", len(left) + len(right) - 2, "the length of a chain")
    field = Field([Dummy()], [*left, *right])
    zero = Frac.constant(field.ctx, 0)
    multiple, total = list(map(field.read, left)), [zero]
    for j, weight in enumerate(map(field.read, right)):
        if j:
            multiple = _times_linear(multiple, *(Frac.constant(field.ctx, Rat(c, j)) for c in (1 - j, 1)))
        total = [a + weight * b for a, b in zip_longest(total, multiple, fillvalue=zero)]
    return _written(field, total)


def _times_linear(chain: Sequence[Frac], first: Frac, difference: Frac) -> list[Frac]:
    """The product with {first, +, difference}, by (26)."""
    budget.checkpoint()
    result, rise = [chain[0] * first], difference
    for earlier, entry in pairwise(chain):
        result.append(earlier * rise + entry * (first + rise))
        rise += difference
    return [*result, chain[-1] * rise]


def _written(field: Field, chain: Sequence[Frac]) -> list[Expr]:
    return [field.expanded(field.reduced(c.numerator)) / field.expanded(c.denominator) for c in chain]
