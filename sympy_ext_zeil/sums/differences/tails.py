"""The tails of the binomial, the negative binomial and Poisson's law, as incomplete beta and gamma functions.

Each is the indefinite sum of the law's probabilities (DLMF 8.17.5, 8.17.24 and 8.8.12). The first two are
named only for a summand that is a probability, since otherwise the name says no more than the sum.
"""

from __future__ import annotations

from sympy import (
    Abs,
    And,
    Eq,
    Expr,
    Mul,
    Piecewise,
    Pow,
    S,
    Symbol,
    betainc_regularized,
    binomial,
    exp,
    gamma,
    ordered,
    piecewise_fold,
    uppergamma,
)

from ...algebra.ring import factor
from ...formulas.answer import Answer
from ...formulas.cases import rows
from ...special.lookup import gamma_factors
from ..rule import Attempt
from ..statement import Statement
from .domain import IndexDomain, at_least, exceeds, slope_of
from .shifts import is_weight, simplified_weight


def by_tails(statement: Statement, attempt: Attempt) -> Answer | None:
    """The sum of a geometric term times a binomial coefficient, or over a gamma function."""
    summand, k, *_ = statement
    parts = Mul.make_args(summand)
    geometric = Mul(*(part for part in parts if is_weight(part, k)))
    call = Mul(*(part for part in parts if not is_weight(part, k)))
    if not (isinstance(call, binomial) or gamma_factors(1 / call)):
        return None
    ratio = simplified_weight(geometric.xreplace({k: k + 1}) / geometric, k)
    if ratio.has(k):
        return None
    if not isinstance(call, binomial):
        return _poisson(statement, 1 / call, ratio)
    top, bottom = call.args
    if not top.has(k) and slope_of(bottom, k) == 1 and ratio != -1:
        return _binomial(statement, geometric, ratio, top, bottom)
    if slope_of(top, k) == 1 and ratio != 1:
        for moving, fixed in ((bottom, top - bottom), (top - bottom, bottom)):
            if not fixed.expand().has(k) and (moving == bottom or fixed.is_integer):
                return _negative_binomial(statement, geometric, ratio, fixed.expand() + 1, moving.expand())
    return None


def _constant_factor(geometric: Expr, k: Symbol, count: Expr, law: Expr, size: Expr) -> Expr | None:
    """The geometric factor at count = 0 over that of the law, if this is free of the law's size."""
    first = geometric.xreplace({k: k - count}) / law
    first = first.xreplace({p: factor(p.base) ** p.exp.expand() for p in first.atoms(Pow)})
    for symbol in ordered(size.free_symbols):
        if not symbol.is_integer:
            first = first.powsimp()
        elif simplified_weight(first.xreplace({symbol: symbol + 1}) / first, symbol) == 1:
            first = first.xreplace({symbol: S.Zero})
    return None if first.has(*size.free_symbols) else factor(first)


def _binomial(statement: Statement, geometric: Expr, ratio: Expr, n: Expr, count: Expr) -> Answer | None:
    _, k, lower, upper = statement
    p, q = factor(ratio / (1 + ratio)), factor(1 / (1 + ratio))
    if not (n.is_integer and count.is_integer) or n.is_number:
        return None
    if (scale := _constant_factor(geometric, k, count, q**n, n)) is None:
        return None
    first, last = (count.xreplace({k: end}) for end in (lower, upper))

    def from_(j: Expr) -> Expr:
        """The probability of at least j successes."""
        if j.is_infinite:
            return S.Zero
        tail = betainc_regularized(j, n - j + 1, 0, p)
        return Piecewise((S.One, j <= 0), (tail, j <= n), (S.Zero, True))

    if first.is_nonpositive and not last.is_infinite:
        below = betainc_regularized(n - last, last + 1, 0, q)
        value = Piecewise((S.Zero, last < 0), (below, last < n), (S.One, True))
    else:
        value = piecewise_fold(from_(first) - from_(last + 1))
    return Answer(value, _with_most_names(value), n >= 0).times(scale)


def _negative_binomial(statement: Statement, geometric: Expr, q: Expr, r: Expr, count: Expr) -> Answer | None:
    _, k, lower, upper = statement
    p = factor(1 - q)
    if (
        not count.is_integer
        or r.is_number
        or (scale := _constant_factor(geometric, k, count, p**r, r)) is None
    ):
        return None
    first, last = (count.xreplace({k: end}) for end in (lower, upper))

    condition = And(at_least(first, 0), exceeds(r, 0))
    if statement.is_series:
        tail = betainc_regularized(first, r, 0, q)
        value = Piecewise((tail, first > 0), (S.One, True))
        return Answer(value, tail, And(condition, Abs(q) < 1)).times(scale)
    upper_part, lower_part = (betainc_regularized(r, j, 0, p) for j in (last + 1, first))
    value = Piecewise((upper_part - lower_part, first > 0), (upper_part, True))
    answer = Answer(value, _with_most_names(value), And(condition, at_least(last, 0))).times(scale)
    return answer.unless(Eq(last, first - 1), S.Zero) if first == 0 else answer


def _with_most_names(value: Expr) -> Expr:
    return max((formula for formula, _ in rows(value)), key=lambda x: len(x.atoms(betainc_regularized)))


def _poisson(statement: Statement, divisor: Expr, z: Expr) -> Answer | None:
    """The sum of z**k/gamma(k + a). With an integer a it has been found as a hypergeometric sum."""
    summand, k, lower, upper = statement
    moving = [(argument, power) for argument, power in gamma_factors(divisor) if argument.has(k)]
    if statement.is_series or len(moving) != 1 or moving[0][1] != 1 or slope_of(moving[0][0], k) != 1:
        return None
    domain = IndexDomain(statement)
    if not (domain.is_nonzero(divisor) and domain.is_nonzero(z)):
        return None
    first, beyond = ((moving[0][0] - 1).xreplace({k: end}).expand() for end in (lower, upper + 1))
    scale = summand.xreplace({k: lower}) * gamma(first + 1) * exp(z) / z**first
    value = scale * (uppergamma(beyond, z) / gamma(beyond) - uppergamma(first, z) / gamma(first))
    return None if first.is_integer else domain.finished(Answer.of(value))
