"""The one comparison of numbers, in ball arithmetic and with three outcomes.

Only `Verdict.DIFFERENT` refutes, and only `Verdict.EQUAL` confirms. Neither is a proof of equality: for
that, see `terms.zeros`.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum

from sympy import And, Basic, Expr, Float, Not, Or, S
from sympy.core.relational import Relational

from . import balls
from .balls import Ball, arb

#: The precision of a comparison that asks for no other: about 19 digits.
BITS = 64
# The last bits of a Float are rounding errors of whatever computed it.
_NOISE = 10


class Verdict(Enum):
    EQUAL = "equal to the precision asked"
    DIFFERENT = "different"
    UNKNOWN = "cannot tell"

    def __bool__(self) -> bool:
        raise TypeError("a verdict has three values; compare it with one of them")


def compare(left: Expr | Ball, right: Expr | Ball, bits: int = BITS, *, scale: Ball | None = None) -> Verdict:
    """Whether two numbers agree in so many bits, relative to their size. Floats limit the bits.

    Against 0 no ball has a relative accuracy. So a caller that knows the size of what was added up, such as
    the largest term of a sum, may give that as the ``scale`` to which the bits refer.
    """
    exact = [side for side in (left, right) if isinstance(side, Expr)]
    if len(exact) == 2 and all(side.is_Rational for side in exact):
        return Verdict.EQUAL if left == right else Verdict.DIFFERENT
    precisions = [number._prec - _NOISE for side in exact for number in side.atoms(Float)]
    bits = max(min([bits, *precisions]), 1)
    a, b = (balls.enclose(side, bits + 16) if isinstance(side, Expr) else side for side in (left, right))
    if not (a.is_finite() and b.is_finite()):
        return Verdict.UNKNOWN
    if len(exact) == 2 and left == right:
        return Verdict.EQUAL
    with balls.precision(bits + 32):
        gap, size = abs(a - b), abs(a).max(abs(b))
        tolerance = (size if scale is None else size.max(abs(scale))) * arb(2) ** -bits
        if gap > (tolerance if precisions else 0):
            return Verdict.DIFFERENT
        return Verdict.EQUAL if gap <= tolerance else Verdict.UNKNOWN


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """Of tests at several points: one refutes, and a confirmation needs at least one that could tell."""
    result = Verdict.UNKNOWN
    for verdict in verdicts:
        if verdict is Verdict.DIFFERENT:
            return verdict
        if verdict is Verdict.EQUAL:
            result = verdict
    return result


def sign(number: Expr) -> int | None:
    """-1, 0 or 1 for a real number, or None if a ball cannot tell, as for a zero in disguise."""
    if number.is_Rational:
        return int(number.p > 0) - int(number.p < 0)
    ball = balls.enclose(number, BITS)
    outcomes = ((-1, "<"), (0, "=="), (1, ">"))
    return next((value for value, operator in outcomes if balls.relation_holds(operator, ball)), None)


def holds(condition: Basic, point: dict[Expr, Expr]) -> bool | None:
    """Whether a condition holds at a point, or None if balls cannot tell.

    An inequality between numbers that are not real, or not defined, does not hold.
    """
    if isinstance(condition, And | Or):
        decisive = isinstance(condition, Or)
        verdicts = {holds(part, point) for part in condition.args}
        return decisive if decisive in verdicts else None if None in verdicts else not decisive
    if isinstance(condition, Not):
        verdict = holds(condition.args[0], point)
        return None if verdict is None else not verdict
    if not isinstance(condition, Relational):
        try:
            value = S(condition.xreplace(point))
        except TypeError:  # SymPy's way to say that a side of an inequality is not real
            return False
        return bool(value) if value in (S.true, S.false) else None
    gap = S(condition.lhs.xreplace(point)) - S(condition.rhs.xreplace(point))
    if gap in (S.Infinity, S.NegativeInfinity):
        gap = S.One if gap is S.Infinity else S.NegativeOne
    if gap.has(S.NaN, S.ComplexInfinity):
        return False
    ball = balls.enclose(gap, BITS)
    if condition.rel_op not in ("==", "!=") and ball.is_finite() and not ball.imag.contains(0):
        return False
    return balls.relation_holds(condition.rel_op, ball)
