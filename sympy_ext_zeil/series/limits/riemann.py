"""Riemann sums: a sum over k whose term is a function of t = k/n and of h = 1/n."""

from __future__ import annotations

from sympy import (
    Dummy,
    Expr,
    Function,
    Integral,
    Mul,
    Pow,
    Sum,
    Symbol,
    count_ops,
    factor_terms,
    factorial,
    powdenest,
)

from ...numerics import balls
from ...numerics.balls import Ball, arb
from ...runtime import budget
from ...special.lookup import record_of
from ...terms.zeros import is_zero

_MOST_DERIVATIVES = 4
_MOST_BOXES = 200
_NEAR_ZERO = 2**-10
_LARGEST_STEP = 2**-20


def scale_and_integral(total: Sum, n: Symbol) -> tuple[Expr, Integral] | None:
    """A power of n and an integral, to which the sum divided by that power tends. None if it is no such sum.

    The term must be ``n**p * F(t, h)``, where F is continuous up to h = 0 on the closed range of t. If F and
    some of its derivatives in h vanish there, Taylor's theorem takes the first that does not.
    """
    ((k, lower, upper),) = total.limits
    t, h = Dummy("t", positive=True), Dummy("h", positive=True)
    ends = [(end / n).expand().subs(n, 1 / h) for end in (lower, upper)]
    if total.free_symbols != {n} or not all(end.is_polynomial(h) and end.diff(h).is_Integer for end in ends):
        return None
    a, b = (end.subs(h, 0) for end in ends)
    if not (a.is_Rational and b.is_Rational and 0 <= a < b):
        return None
    scale, term = _separated(total.function.subs(k, t / h).subs(n, 1 / h), h)
    # A limit such as n + 1 reaches a few steps beyond the range.
    margins = [max(sign * int(end.diff(h)), 0) * _LARGEST_STEP for sign, end in zip((-1, 1), ends)]
    for order in range(_MOST_DERIVATIVES):
        if not _is_continuous(term, t, h, arb(a.p) / a.q - margins[0], arb(b.p) / b.q + margins[1]):
            return None
        if not is_zero(integrand := term.subs(h, 0)):
            return (scale * h ** (order - 1)).subs(h, 1 / n), Integral(
                integrand / factorial(order), (t, a, b)
            )
        term = term.diff(h)
    return None


def _separated(term: Expr, h: Symbol) -> tuple[Expr, Expr]:
    """The powers of h that are factors of the term, and the rest."""
    whole = term.replace(lambda part: part.is_Add, lambda part: factor_terms(part.together()))
    factors = Mul.make_args(
        powdenest(whole.expand(power_base=True, deep=False, mul=False, multinomial=False))
    )
    scale = Mul(
        *(factor for factor in factors if factor.as_base_exp()[0] == h and factor.as_base_exp()[1].is_number)
    )
    return scale, Mul(*factors) / scale


def _is_continuous(term: Expr, t: Symbol, h: Symbol, low: arb, high: arb) -> bool:
    """Whether it has no function with jumps, and is real and bounded on boxes that cover the range."""
    roots = sorted(
        (p for p in term.atoms(Pow) if p.exp.is_Rational and p.exp.q > 1 and p.exp > 0), key=count_ops
    )
    stages = [
        balls.function(part, [t, h, *roots[:i]]) for i, part in enumerate([*(p.base for p in roots), term])
    ]
    functions = [stage for stage in stages if stage is not None]
    if len(functions) < len(stages) or any(record_of(call).cuts is None for call in term.atoms(Function)):
        return False

    def is_bounded(box: arb) -> bool:
        point = [Ball(box), Ball(arb(_LARGEST_STEP / 2, _LARGEST_STEP / 2))]
        for root, radicand in zip(roots, functions):
            point.append(_root(radicand(*point), root.exp))
        value = functions[-1](*point)
        return bool(value.is_finite() and value.imag.is_zero())

    pending = [(low, high)]
    with balls.precision(64):
        for _ in range(_MOST_BOXES):
            budget.checkpoint()
            left, right = pending.pop()
            if not is_bounded(left.union(right)):
                pending += [(left, middle := (left + right) / 2), (middle, right)]
            if not pending:
                return True
    return False


def _root(radicand: Ball, exponent: Expr) -> Ball:
    """A root is continuous at 0, where Arb gives no value. A ball that is not close to 0 must be divided."""
    power = Ball(exponent.p) / exponent.q
    if radicand.imag.is_zero() and radicand.contains(0) and abs(radicand) < _NEAR_ZERO:
        return Ball((Ball(_NEAR_ZERO) ** power).real.union(0))
    return Ball(radicand**power)
