"""Multiple integrals, from the inside out."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import (
    And,
    Basic,
    Dummy,
    Expr,
    Integral,
    Or,
    Symbol,
    Tuple,
    oo,
)
from sympy.core.relational import Ge, Gt, Le, Lt

from ...formulas.answer import Answer
from ...runtime.errors import UndecidedError
from .routes import derived


def innermost_first(integral: Integral, carry: bool) -> Answer:
    """The condition of an inner value must hold on the outer ranges, or be free of their variables."""
    inner, *outer = integral.limits
    if not outer or any(len(limit) != 3 for limit in outer):
        return derived(integral, carry)
    stand_ins = {t: _inside(t, lower, upper) for t, lower, upper in outer if t != inner[0]}
    back = {stand_in: t for t, stand_in in stand_ins.items()}
    value = derived(Integral(integral.function, inner).xreplace(stand_ins), carry)
    value = value.mapped(lambda part: part.xreplace(back))
    conditions = [test for test in And.make_args(value.condition) if not _holds_inside(test, outer)]
    if tests := [test for test in conditions if test.has(*stand_ins)]:
        raise UndecidedError(f"the integral over {inner[0]} is known to converge only if {And(*tests)}")
    return innermost_first(Integral(value.formula, *outer), carry).given(And(*conditions))


def _inside(t: Symbol, *ends: Expr) -> Symbol:
    """A symbol that is real or positive if the range of t is."""
    if all(end.is_extended_nonnegative for end in ends):
        return Dummy(str(t), positive=True)
    return Dummy(str(t), real=True) if all(end.is_extended_real for end in ends) else Dummy(str(t))


def _holds_inside(test: Basic, limits: Sequence[Tuple]) -> bool:
    """Whether that is plain after a map of the positive numbers onto each range."""
    if isinstance(test, And | Or):
        return (all if isinstance(test, And) else any)(_holds_inside(part, limits) for part in test.args)
    if not isinstance(test, Gt | Ge | Lt | Le):
        return False
    gap = test.gts - test.lts
    for t, lower, upper in limits:
        w = Dummy(positive=True)
        if lower.is_finite and (upper.is_finite or upper is oo):
            gap = gap.xreplace({t: lower + w if upper is oo else (lower + upper * w) / (1 + w)})
    gap = gap.factor()
    return bool(gap.is_positive if isinstance(test, Gt | Lt) else gap.is_nonnegative)
