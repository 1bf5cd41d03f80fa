"""The shift quotients that a q-hypergeometric solution can have (Abramov, Paule and Petkovšek 1998).

Up to a rational factor, a solution is fixed by one exponent for each class of factors of A_0 and A_J, and by
its behaviour at x = 0. That at infinity follows, and rules out most candidates (Cluzeau and van Hoeij 2006).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from ...algebra.actions import QShift
from ...algebra.factored import Factor, Factored
from ...algebra.places import lower_hull
from ...algebra.polynomials import end_term
from ...runtime import budget
from ...terms.q.base import Base, factored
from .rational import roots


def candidates(q: Base, operator: Sequence[Factored], t: int) -> Iterator[Factored]:
    """The shift quotients to try, at most one for each class of similar terms. A_0 must not be zero."""
    if len(operator) == 2:
        yield -operator[0] / operator[1]
        return
    action = q.actions[t]
    at_zero, at_infinity = (_asymptotes(q, operator, action, end) for end in (0, -1))
    factors, ranges = _classes(operator[0], operator[-1], action)
    degrees = {high - low for low, _ in at_zero for high, _ in at_infinity}
    ends = [[factored(end_term(factor.poly, t, end)[1]) for factor in factors] for end in (0, -1)]
    for count, powers in enumerate(product(*ranges) if degrees else ()):
        budget.checkpoint()
        budget.require("max_terms", count, "the number of candidate solutions")
        if (degree := sum(factor.degree(t) * power for factor, power in zip(factors, powers))) not in degrees:
            continue
        first, last = (Factored.product(q.ctx, (c**power for c, power in zip(row, powers))) for row in ends)
        for low, constant in at_zero:
            if (low + degree, _reduced(q, constant / first * last)) in at_infinity:
                yield (
                    constant
                    / first
                    * Factored(q.ctx, 1, {q.generators[t]: low, **dict(zip(factors, powers))})
                )


def _classes(trailing: Factored, leading: Factored, action: QShift) -> tuple[list[Factor], list[range]]:
    factors, ranges = [], []
    for members in action.classes({**trailing.powers, **leading.powers}).values():
        above, below = (sum(side.powers.get(f, 0) for f in members.values()) for side in (trailing, leading))
        factors.append(members[min(members)])
        ranges.append(range(-below, above + 1))
    return factors, ranges


def _asymptotes(
    q: Base, operator: Sequence[Factored], action: QShift, end: int
) -> list[tuple[int, Factored]]:
    """The ``(e, c)`` for which a quotient can be near ``c * x**e``, from the edges of the Newton polygon."""
    t, x = action.variable, q.ctx.gen(action.variable)
    ends = {i: end_term(a.expand(), t, end) for i, a in enumerate(operator) if a}
    sign, found = 1 if end == 0 else -1, []
    hull = lower_hull({i: sign * exponent for i, (exponent, _) in ends.items()})
    for slope, edge in sorted((int(-sign * rise), edge) for rise, edge in hull if rise.denominator == 1):
        scales = [q.value ** (slope * i * (i - 1) // 2) for i in edge]
        terms = (
            (scale * scales[-1].denominator()).expand(ends[i][1] * x**i) for i, scale in zip(edge, scales)
        )
        found += [(slope, _reduced(q, root)) for root in roots(sum(terms, x * 0), t)]
    return list(dict.fromkeys(found))


def _reduced(q: Base, constant: Factored) -> Factored:
    return constant / q.value ** q.steps(constant)
