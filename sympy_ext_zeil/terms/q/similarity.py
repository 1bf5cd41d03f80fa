"""Adding q-terms. Two are similar if their quotient is rational, which their shift quotients show."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ...algebra.actions import Action
from ...algebra.cones import Cone
from ...algebra.factored import Factor, Factored, add_parts, cancelled
from ...runtime.budget import checkpoint, require
from .base import if_quickly_factored
from .term import Factorial, QTerm, normal_start


def rational_part(quotient: Factored, action: Action) -> tuple[Factored, Factored]:
    """``(R, rest)`` with ``quotient == rest * σR / R``, and in rest one factor of each class at most."""
    powers: dict[Factor, int] = {}
    for members in action.classes(quotient.powers).values():
        lowest, running = min(members), 0
        require("max_shift", max(members) - lowest, "the shift between two factors of the term")
        for offset in range(max(members), lowest, -1):
            running += quotient.powers[members[offset]] if offset in members else 0
            if running:
                powers[action.neighbour(members[lowest], offset - 1 - lowest)] = running
    rational = Factored(quotient.ctx, 1, powers)
    return rational, action.times(quotient, rational**-1)


def monomial_term(like: QTerm, quotient: Factored, t: int) -> QTerm | None:
    """The term without factorials whose shift quotient in t is a given monomial."""
    q = like.q
    if (power := q.as_power(quotient)) is None:
        return None
    constant, form = power
    x = q.identity[t]
    double = x.poly() * (form * 2 - (x + 1) * form.slopes[t]).poly()
    return QTerm.geometric(q, constant, x).times(QTerm.quadratic(q, double))


def elementary(term: QTerm, cone: Cone) -> QTerm | None:
    """The same term without factorials, if they cancel."""
    term = _with_neighbours_cancelled(_in_one_step(term))
    if not term.factorials:
        return term
    if any(length is None for _, _, length in term.factorials):
        return None
    q, kernel = term.q, term.kernel()
    found = QTerm.rational(q, q.one)
    for t in range(q.rank):
        checkpoint()
        rational, rest = rational_part(kernel.over(found).quotient(t), q.actions[t])
        if (monomial := monomial_term(term, rest, t)) is None:
            return None
        found = found.times(monomial).scaled(rational)
    corner = [q.zero + origin for origin in cone.origin]
    if any(f.start == q.value**f.step and f.length and cone.at_origin(f.length) < 0 for f in term.factorials):
        return None
    # On a short strip, (q; q)_k (q; q)_(5-k) is a rational function times an infinite constant.
    if not q.substitute(found.coefficient.numerator() * found.coefficient.denominator(), corner):
        return None
    return found.scaled(term.coefficient * kernel.over(found).substitute(corner).coefficient)


def _in_one_step(term: QTerm) -> QTerm:
    """The same term with its infinite products dissected, so that all have the same base."""
    q, infinite = term.q, {f: power for f, power in term.factorials.items() if f.length is None}
    common = math.lcm(*(f.step for f in infinite))
    for (start, step, _), power in infinite.items():
        starts = [normal_start(q, start * q.value**i, common) for i in range(0, common, step)]
        change = [(Factorial(start, step, None), -1), *((Factorial(c, common, None), 1) for c, _ in starts)]
        scale = Factored.product(q.ctx, (q.rising(c, common, offset) for c, offset in starts))
        term = term.times(QTerm.of_factorials(q, change).scaled(scale**-1).raised(power))
    return term


def _with_neighbours_cancelled(term: QTerm) -> QTerm:
    """The same term with only the shortest of the factorials whose lengths differ by a number."""
    q, shortest = term.q, dict[tuple[object, ...], Factorial]()
    finite = [(f, f.length) for f in term.factorials if f.length]
    result = term._replace(factorials={f: power for f, power in term.factorials.items() if not f.length})
    for factorial, length in sorted(finite, key=lambda pair: pair[1].constant):
        start, step, least = shortest.setdefault((*factorial[:2], length.slopes), factorial)
        assert least is not None
        require("max_shift", gap := int(length.constant - least.constant), "the shift between two factorials")
        extra = QTerm.of_factorials(q, [(Factorial(start, step, least), 1)])
        extra = extra.scaled(q.rising(start * q.power(least * step), step, gap))
        result = result.times(extra.raised(term.factorials[factorial]))
    return result


def rational_ratio(term: QTerm, kernel: QTerm, cone: Cone) -> Factored | None:
    """The first term over the second, if that is a rational function."""
    if (term.factorials, term.rates, term.square) == (kernel.factorials, kernel.rates, kernel.square):
        return term.coefficient / kernel.coefficient
    found = elementary(term.over(kernel), cone)
    return found.coefficient if found and found.is_rational else None


def grouped(terms: Iterable[QTerm], cone: Cone) -> list[tuple[QTerm, list[tuple[int, Factored]]]]:
    """Dissimilar kernels, each with the terms that are multiples of it, as positions and multiples."""
    groups: list[tuple[QTerm, list[tuple[int, Factored]]]] = []
    for position, term in enumerate(terms):
        for kernel, members in groups:
            if (multiple := rational_ratio(term, kernel, cone)) is not None:
                members.append((position, multiple))
                break
        else:
            groups.append((term.kernel(), [(position, term.coefficient)]))
    return groups


def total(values: Sequence[Factored]) -> Factored:
    if len(values) == 1:
        return values[0]
    known, rest = cancelled(add_parts([(value, value.ctx.constant(1)) for value in values]))
    return known * if_quickly_factored(rest)


def collect(terms: Iterable[QTerm], cone: Cone) -> list[QTerm]:
    """The same sum, as dissimilar nonzero terms. The terms are regular at the cone's origin."""
    groups = grouped((term for term in terms if term.coefficient), cone)
    sums = (kernel.scaled(total([multiple for _, multiple in members])) for kernel, members in groups)
    return [term for term in sums if term.coefficient]


def equal(left: Sequence[QTerm], right: Sequence[QTerm], cone: Cone) -> bool:
    for _, members in grouped([*left, *(term.negated() for term in right)], cone):
        if add_parts([(value, value.ctx.constant(1)) for _, value in members])[1]:
            return False
    return True
