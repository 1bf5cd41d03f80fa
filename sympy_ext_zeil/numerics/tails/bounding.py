"""A sum or a product with a proved error bound: its first terms, and the transseries of the others."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import reduce
from operator import add

import sympy
from sympy import Dummy, Expr, Mod, Pow, Rational, pi

from ...runtime import budget
from .. import balls
from ..balls import Ball, arb
from ..estimate import Grounds
from ..terms import Head, NoValueError, Run, substituted
from . import convergence, sums
from .expanding import TransseriesBuilder
from .monomials import NoTransseriesError, TooEarlyError
from .taylor_models import Horizon
from .transseries import Transseries

_LONGEST_PERIOD = 24
_FIRST_TERMS = 16
#: The precision of an expansion that serves only for bounds.
_ROUGH_BITS = 96
_MOST_FORMULA_ATTEMPTS = 4


def periods(run: Run) -> list[int]:
    """By how many terms to group, so that floors and signs are constant within each residue class."""
    k, lengths, has_jumps = run.index, [1], False
    for node in run.term.atoms(sympy.Function, Pow):
        if not node.has(k):
            continue
        if isinstance(node, sympy.floor | sympy.ceiling | sympy.frac | Mod | sympy.factorial2):
            divisor = (
                node.args[1] if isinstance(node, Mod) else 2 if isinstance(node, sympy.factorial2) else 1
            )
            slope, has_jumps = (node.args[0] / divisor).diff(k), True
        elif node.is_Pow and node.base.is_negative:
            is_linear = not node.exp.diff(k).has(k)
            slope = Rational(1, 2 if is_linear or not node.exp.is_polynomial(k) else 4)
        elif isinstance(node, sympy.sin | sympy.cos):
            slope = node.args[0].diff(k) / (2 * pi)
        else:
            continue
        lengths.append(slope.q if slope.is_Rational else 1)
    period = math.lcm(*lengths)
    if period == 1 or period > _LONGEST_PERIOD or run.stop is not None:
        return [1]
    return [period, 1] if has_jumps else [1, period]


class GroupedTail:
    """The terms of a run, or their logarithms for a product, in groups of ``period``, numbered by j."""

    def __init__(self, run: Run, period: int, most_terms: int) -> None:
        self._run, self._period, self._j = run, period, Dummy("j", integer=True, positive=True)
        self._classes = [substituted(run.term, {run.index: period * self._j + r}) for r in range(period)]
        self._base = max(-(-run.first // period), 0)
        self._last = (run.first + most_terms) // period
        with balls.precision(_ROUGH_BITS):
            parts = self._first_expansion(6)
            self._rough = reduce(add, parts)
            if run.stop is None and self._is_open():
                parts = self._first_expansion(20)
                self._rough = reduce(add, parts)
            self._verdict = None if run.stop is not None else self._obstacle(parts)

    def _expansions(self, start: int, order: int) -> list[Transseries]:
        expand = TransseriesBuilder(self._j, Horizon(start, order))
        return [expand.logarithm(term) if self._run.is_product else expand(term) for term in self._classes]

    def _first_expansion(self, order: int) -> list[Transseries]:
        """From the least index that allows one. A very late one can still prove divergence."""
        for count in [_FIRST_TERMS * 4**i for i in range(9)] + [2**50, 2**200]:
            try:
                return self._expansions(self._base + count, order)
            except TooEarlyError as error:
                cause = error
        raise cause

    def _is_open(self) -> bool:
        """Whether leading terms have cancelled, so that a longer expansion may tell more."""
        doubtful = convergence.doubtful_part(self._rough)
        return bool(doubtful.parts) and not convergence.why_divergent(self._rough)

    def _obstacle(self, parts: list[Transseries]) -> NoValueError | Ball | None:
        """None if the tail converges. For a product that tends to 0, that value."""
        doubtful, are_small = (
            convergence.doubtful_part(self._rough),
            all(part.tends_to_zero for part in parts),
        )
        if not doubtful.parts and are_small:
            return None
        reason = convergence.why_divergent(self._rough)
        if not self._run.is_product:
            if any(map(convergence.stays_away_from_zero, parts)):
                reason = "its terms do not tend to 0"
            if reason:
                return NoValueError(Grounds.DIVERGES, reason)
        elif reason and doubtful.dominant()[0].is_positive:
            slope = doubtful.dominant()[1].poly[0].real
            if slope > 0:
                return NoValueError(Grounds.DIVERGES, "its partial products grow without bound")
            if slope < 0 and (are_small or self._period == 1):
                return Ball(0)
        return NoValueError(Grounds.UNKNOWN, "no test shows that it converges")

    def value(self, head: Head, bits: int) -> Ball:
        """Within the head's tolerance if that can be had, and else the best enclosure that was found."""
        start = self._rough.horizon.start
        if isinstance(self._verdict, NoValueError) and not self._run.is_product:
            raise self._verdict
        if start > self._last:
            raise NoValueError(Grounds.UNKNOWN, "its terms settle only after more than max_terms of them")
        head.extend(self._limited(start))
        if self._run.is_product and (head.total.is_zero() or isinstance(self._verdict, Ball)):
            return Ball(0)
        if isinstance(self._verdict, NoValueError):
            if head.total.contains(0):
                raise NoValueError(Grounds.UNKNOWN, "one of its factors may be 0")
            raise self._verdict
        best, least = balls.unknown(), arb.pos_inf()
        for tail in self._tails(head, bits):
            if tail.is_finite() and not tail.rad() > least:
                best = head.total * tail.exp() if self._run.is_product else head.total + tail
                least = tail.rad()
            if tail.is_finite() and tail.rad() <= 4 * self._allowed(head, tail, bits):
                break
        return best

    def _allowed(self, head: Head, tail: Ball, bits: int) -> arb:
        return head.tolerance.max(tail.abs_lower() * arb(2) ** -bits)

    def _limited(self, j: int) -> int:
        return self._period * j if self._run.stop is None else min(j, self._run.stop)

    def _bound(self, j: int) -> arb:
        with balls.precision(_ROUGH_BITS):
            return sums.bound(self._rough, j)

    def _tails(self, head: Head, bits: int) -> Iterator[Ball]:
        """Enclosures of the rest, as the head grows: by a bound, or if that is slow by the formula."""
        j, attempts = self._rough.horizon.start, 0
        has_formula = any(sums.is_regular(m) and model.length for m, model in self._rough.terms())
        due = max(2 * bits, 4 * (j - self._base) + 4 * max(j - self._base - _FIRST_TERMS, 0))
        due = max(due, min(sums.earliest_start(self._rough, bits), self._last // 2))
        while j <= self._last:
            head.extend(self._limited(j))
            if head.stop == self._run.stop:
                yield Ball(0)
            yield sums.disc(self._bound(j))
            count = j - self._base
            if has_formula and attempts < _MOST_FORMULA_ATTEMPTS and max(count, j // 64) >= due:
                if not self._bound(j + 3 * count) <= head.tolerance:
                    yield self._by_formula(j, head.tolerance, bits, attempts)
                    attempts, due = attempts + 1, 4 * max(count, j // 64)
            elif count > max(64 * bits, 2 * due if not attempts else 0) and not self._is_in_reach(head):
                return
            budget.report(f"adding term {head.stop}")
            j += max(count * 2 // 5, 8) if j == self._last else min(max(count * 2 // 5, 8), self._last - j)

    def _is_in_reach(self, head: Head) -> bool:
        is_short = self._run.stop is not None and self._run.stop <= self._last
        return is_short or bool(self._bound(self._last) <= head.tolerance)

    def _by_formula(self, j: int, tolerance: arb, bits: int, attempt: int) -> Ball:
        # A coefficient gains log2(j/radius) bits, and the radius is below the first index that was allowed.
        gain = max(math.log2(j / (self._rough.horizon.start - self._base)) + 2, 3)
        unit = self._rough.dominant()[0]
        growth = max(-unit.split[1], 0)
        try:
            term = reduce(add, self._expansions(j, int(bits / gain) + 4 + growth + 4 * attempt))
        except NoTransseriesError:
            return balls.unknown()
        total = sums.tail_sum(term, j, tolerance / 64)
        return (
            total if self._run.stop is None else total - sums.tail_sum(term, self._run.stop, tolerance / 64)
        )


def is_real(term: Expr) -> bool:
    """Whether SymPy's assumptions show that the term is real wherever it is finite."""
    if term.is_Add or term.is_Mul:
        return all(map(is_real, term.args))
    if term.is_Pow and term.exp.is_integer:
        return is_real(term.base)
    return bool(term.is_extended_real)
