"""Other ranges and orders for a finite sum, in which its generating functions are whole."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Add, Dummy, Expr, Mul, Pow, S, Sum, binomial, expand_mul, floor, ordered

from ..formulas.rules import NoClosedForm
from ..sums.statement import Statement
from ..terms.constants import value_at
from .validity import Assumptions, IndexRange, slope, with_integer_index

_MOST_ROWS = 3


def symmetrized(total: Sum, region: Assumptions) -> tuple[Sum, Expr] | None:
    """For half the range of a symmetric summand: the whole sum W, and the R with total = W/2 + R."""
    if len(total.limits) > 1 or total.function.has(Sum):
        return None
    term, (k, lower, upper) = with_integer_index(total)
    if upper.is_infinite:
        return None
    is_rounded = isinstance(upper.as_coeff_Add()[1], floor)
    middle = upper.replace(floor, lambda x: x) if is_rounded else upper
    inside, plain = region.inside(IndexRange(k, lower, upper)), None
    for end, side in ((middle, 1), (lower, -1))[: 2 - is_rounded]:
        for gap in (0, 1) if is_rounded else (0, 1, 2):
            centre = expand_mul(2 * end + side * gap)
            plain = plain or _canonical(term, inside)
            if not centre.is_integer or _canonical(value_at(term, {k: centre - k}), inside) != plain:
                continue
            whole = Sum(term, (k, lower, centre - lower) if side > 0 else (k, centre - upper, upper))
            if not is_rounded:
                return whole, S.Zero if gap == 1 else (1 - gap) * value_at(term, {k: centre / 2}) / 2
            # Whether there is a middle term depends on a parity, so it must vanish.
            powers = (p for p in Mul.make_args(term) if p.is_Pow)
            if any(
                expand_mul(p.base.xreplace({k: centre / 2})) == 0 and region.grants(p.exp - 1) for p in powers
            ):
                return whole, S.Zero
    return None


def _canonical(term: Expr, region: Assumptions) -> Expr:
    """A form that is the same for a term and its mirror image, if they differ only in plain ways."""
    factors: list[tuple[Expr, Expr]] = []
    for part in Mul.make_args(term):
        base, power = (expand_mul(x) for x in part.as_base_exp())
        if isinstance(base, binomial) and base.args[0].is_integer and region.holds(base.args[0]):
            top, bottom = base.args
            base = binomial(top, next(ordered([bottom, top - bottom])), evaluate=False)
        elif power.is_integer and base != -1 and base.could_extract_minus_sign():
            base, factors = -base, [*factors, (S.NegativeOne, power)]
        factors.append((base, power))
    signs = Add(*(power for base, power in factors if base == -1 and power.is_integer))
    parity = Add(*(x * (c % 2) for x, c in expand_mul(signs).as_coefficients_dict().items()))
    others = (Pow(base, power) for base, power in factors if not (base == -1 and power.is_integer))
    return Mul(*others) * S.NegativeOne**parity


def other_orders(total: Sum, region: Assumptions) -> Iterator[Expr]:
    """A double sum over a triangle, by its columns and by its diagonals."""
    summand, k, first, last = Statement.of(total)
    inners = [part for part in Mul.make_args(summand) if isinstance(part, Sum)]
    if len(inners) != 1 or len(inners[0].limits) > 1 or last.is_infinite:
        return
    row, j, lower, upper = Statement.of(inners[0])
    if j == k or summand.has_free(j) or upper.is_infinite:
        return
    try:
        direction = slope(upper - lower, k)
    except NoClosedForm:
        return
    short, long = (first, last) if direction == 1 else (last, first)
    skipped, size = (expand_mul((upper - lower).xreplace({k: end})) for end in (short, long))
    if direction not in (1, -1) or not skipped.is_Integer or not -1 <= skipped <= _MOST_ROWS:
        return
    # The terms have the coordinates p, q >= 0 with p + q <= size, and the rows are the lines p + q = const.
    p, q = Dummy("p", integer=True), Dummy("q", integer=True)
    outer = short + direction * (p + q - skipped)
    term = value_at(summand / inners[0] * row, {j: lower.xreplace({k: outer}) + p, k: outer})
    term = term.replace(lambda x: x.is_Add and x.is_polynomial(), expand_mul)
    tip = Add(*(value_at(term, {p: a, q: b}) for a in range(skipped) for b in range(skipped - a)))
    if region.grants(size + 1):
        yield Sum(term, (p, 0, size - q), (q, 0, size)) - tip
        yield Sum(term, (q, 0, size - p), (p, 0, size)) - tip
