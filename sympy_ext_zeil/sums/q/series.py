"""q-series as infinite products, for |q| < 1.

A parameter z is put into the series. If telescoping gives S(z) = ρ(z) S(q z), then S(1) is the product of all
ρ(q**j) times S(0), and S(0) is a simpler series. A term that has a limit and whose ratios do not tend to 1
has the limit 0, so where the series converges, the boundary term at infinity needs no estimate.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from sympy import Abs, And, Basic, S

from ...algebra import polynomials
from ...algebra.actions import QShift
from ...algebra.cones import Cone
from ...algebra.factored import Factor, Factored
from ...formulas.rules import NoClosedForm
from ...recurrences.qsolving.rational import roots
from ...recurrences.qsolving.solver import require_nonzero
from ...runtime import budget
from ...runtime.errors import LimitExceededError, NoTelescoperError, UndecidedError
from ...telescoping.search import find_telescoper
from ...telescoping.telescoper import Telescoper
from ...terms.q.base import Base, factored
from ...terms.q.reader import QReader
from ...terms.q.similarity import rational_part, total
from ...terms.q.term import QTerm
from ...terms.q.writer import QWriter
from ..pipeline.terms import Segment
from .infinite import Infinite, at, near_zero, product
from .ranges import SPARE

_log = logging.getLogger(__name__)
_MOST_STEPS = 3
# With more factors than this, z is only put beside the series' own parameters.
_MOST_FACTORS = 4


class QSeries(NamedTuple):
    """Σ_k weight(q**k) Π_{j<k} ratio(q**j), over k >= 0."""

    ratio: Factored
    weight: Factored

    @classmethod
    def of(cls, q: Base, ratio: Factored, weight: Factored) -> QSeries:
        """The series, with any power of q**k moved from the weight into the ratio."""
        exponent = weight.powers.get(q.generators[0], 0)
        return cls(ratio * q.value**exponent, weight / q.power(q.identity[0] * exponent))


def infinite_sum(
    segments: Sequence[Segment[QTerm]], reader: QReader, cone: Cone, carry: bool
) -> tuple[list[QTerm], Basic]:
    """The value of segments without an end, and a condition under which they converge."""
    q, terms, conditions = reader.q, [], []
    for term in (half for segment in segments for half in from_zero(segment)):
        series = QSeries.of(q, term.kernel().quotient(0), term.coefficient)
        conditions.append(convergence(series, reader, cone))
        parts = _Summer(q, reader.ring.position[SPARE], carry).value(series, _MOST_STEPS)
        if parts is None:
            raise NoClosedForm("no first-order equation in a parameter leads from the q-series to a product")
        first = term.kernel().substitute(q.zero.replacing(0))
        terms += [first.times(value) for part in parts for value in part.as_terms(q, cone)]
    return terms, And(*conditions)


def from_zero(segment: Segment[QTerm]) -> list[QTerm]:
    """Terms whose sums over k >= 0 add up to the segment's."""
    term, (low, high), k = segment.term, (segment.strip.low, segment.strip.high), segment.term.q.identity[0]
    indices = [low + k] if low else [high - k] if high else [k, -k - 1]
    return [term.substitute(index.replacing(0)) for index in indices]


def convergence(series: QSeries, reader: QReader, cone: Cone) -> Basic:
    """The condition that the ratio test gives, with |q| < 1. Raises if the terms cannot tend to 0."""
    q, writer = reader.q, QWriter(reader, cone)
    require_nonzero(q, near_zero(series.weight.denominator(), 0)[1], cone)
    exponent, limit = near_zero(series.ratio, 0)
    constant, form = q.as_power(limit) or (limit, q.zero)
    steps = q.logarithm(constant) or q.logarithm(-constant)
    is_implied = exponent > 0 or (
        q.logarithm(constant**2) is not None and cone.surely(form + (steps or 0) - 1)
    )
    size = limit if not cone.surely(form) else constant if constant.powers else limit
    sizes = [q.value] if is_implied else [q.value, size]
    condition = And(*(Abs(writer.rational(size)) < 1 for size in sizes))
    if (
        exponent < 0
        or condition is S.false
        or (not is_implied and constant.is_one() and not any(form.slopes))
    ):
        raise UndecidedError("the terms of the q-series do not tend to 0")
    return condition


class _Summer:
    """Sums q-series by equations in the parameter that is variable z of the ring."""

    def __init__(self, q: Base, z: int, carry: bool) -> None:
        self.q, self.z, self.carry = q, z, carry
        self.on_z, self.factor = QShift(z, q.value), Factored(q.ctx, 1, {Factor(q.ctx.gen(z)): 1})

    def value(self, series: QSeries, steps: int) -> list[Infinite] | None:
        """Products that add up to the series, after at most ``steps`` reductions to a simpler one."""
        if not (series.ratio and series.weight):
            first = at(series.weight, 0, 1)
            return None if first is None else [Infinite(first)]
        if (found := self._telescoped(series)) is not None or not steps:
            return found
        if series.weight.powers.get(Factor(self.q.ctx.gen(0) - 1), 0) > 0:
            return self.value(self._without_first_term(series), steps)
        series, scale, added = self._from_natural_start(series)
        for variant in self._with_parameter(series):
            budget.checkpoint()
            if (limit := self._at_zero(variant)) is None or limit == series:
                continue
            if (factor := self._first_order(variant)) and (rest := self.value(limit, steps - 1)) is not None:
                _log.debug("a first-order equation in a parameter reduces the q-series to a simpler one")
                return [*(part.times(factor).times(Infinite(scale)) for part in rest), Infinite(-added)]
        return None

    def _telescoper(self, series: QSeries, in_z: Factored) -> Telescoper | None:
        on_k = self.q.actions[0]
        try:
            with budget.tightened(max_order=1):
                in_k = on_k.times(series.ratio, series.weight)
                return find_telescoper(in_k, in_z, self.on_z, carry=self.carry, on_k=on_k)
        except (LimitExceededError, NoTelescoperError):
            budget.checkpoint()  # a timeout is for the caller
            return None

    def _ends(self, series: QSeries, telescoper: Telescoper) -> tuple[Factored | None, Factored]:
        """The antidifference at k = 0, and its limit over the product of the normalized ratios."""
        known, large = telescoper.certificate()
        multiple = known * factored(large) * series.weight
        if not multiple:
            return multiple, multiple
        (order, last), (exponent, limit) = near_zero(multiple, 0), near_zero(series.ratio, 0)
        stays = exponent == 0 and (limit * self.q.value**order).is_one()
        return at(multiple, 0, 1), last if stays else Factored(self.q.ctx, 0)

    def _telescoped(self, series: QSeries) -> list[Infinite] | None:
        """The value by Gosper's algorithm, or None."""
        telescoper = self._telescoper(series, self.q.one)
        if telescoper is None or telescoper.order:
            return None
        (first, last), scale = self._ends(series, telescoper), factored(telescoper.coefficients[0])
        whole = product(self.q, series.ratio / near_zero(series.ratio, 0)[1], 0) if last else Infinite(last)
        if first is None or whole is None:
            return None
        return [whole.times(Infinite(last / scale)), Infinite(-first / scale)]

    def _without_first_term(self, series: QSeries) -> QSeries:
        """The series from k = 1 on, if a power of 1 - q**k in the weight makes the first term 0."""
        q, on_k, line = self.q, self.q.actions[0], Factor(self.q.ctx.gen(0) - 1)
        zero = on_k.stepped(Factored(q.ctx, 1, {line: series.weight.powers[line]}), 1)
        ratio, weight = (on_k.stepped(part, 1) for part in series)
        scale = q.substitute(series.ratio * zero, q.zero.replacing(0))
        return QSeries(on_k.times(ratio, zero), weight / zero * scale)

    def _from_natural_start(self, series: QSeries) -> tuple[QSeries, Factored, Factored]:
        """The series extended back to its natural start: it is ``scale * longer - added``, in that order."""
        q, step = self.q, self.q.actions[0].stepped
        count = min((-j - 1 for j in self._poles(series.ratio) if j < 0), default=0)
        budget.require("max_exceptional", count, "the number of terms before the start of a q-series")
        scale, added = q.one, [Factored(q.ctx, 0)]
        for j in range(-1, -count - 1, -1):
            ratio, weight = (at(step(part, j), 0, 1) for part in series)
            if not ratio or weight is None:
                return series, q.one, added[0]
            scale /= ratio
            added.append(scale * weight)
        return QSeries(*(step(part, -count) for part in series)), scale, total(added)

    def _poles(self, value: Factored) -> list[int]:
        found = (self.q.logarithm(root) for f in value.denominator().powers for root in roots(f.poly, 0))
        return [index for index in found if index is not None]

    def _with_parameter(self, series: QSeries) -> Iterator[QSeries]:
        """Series in z that are the given one at z = 1."""
        q, (ratio, weight) = self.q, series
        sides = (side.expand() for side in (ratio.numerator(), ratio.denominator()))
        # A series in q**3 takes its parameter in steps of q**3.
        stride = math.gcd(*(int(monomial[0]) for side in sides for monomial in side.monoms())) or 1
        outside = self.factor**stride
        yield QSeries(ratio * outside, weight)
        inside = {i for factor in q.value.powers for i in polynomials.variables_of(factor.poly)}
        present = {
            i for part in series for factor in part.powers for i in polynomials.variables_of(factor.poly)
        }
        for power in (1, 2, -1):
            for variable in sorted(present - inside - {0}):
                yield QSeries(*(QShift(variable, outside).stepped(part, power) for part in series))
        yield QSeries(ratio * outside**2, weight)
        moving = [f for f in ratio.powers if f.degree(0) > 0 and len(f.poly) > 1]
        for count in range(1, len(moving) + 1) if len(moving) <= _MOST_FACTORS else ():
            for chosen in combinations(moving, count):
                part = Factored(q.ctx, 1, {f: 1 if ratio.powers[f] > 0 else -1 for f in chosen})
                for inner, outer in ((1, 1), (1, 0), (2, 0), (1, 2), (2, 1), (2, 2)):
                    moved = QShift(0, self.factor).stepped(part, inner)
                    yield QSeries(ratio / part * moved * outside**outer, weight)

    def _at_zero(self, series: QSeries) -> QSeries | None:
        """The limit as z runs through the powers of q, if the convergence is dominated."""
        ratio, weight = (at(part, self.z, 0) for part in series)
        below = (series.ratio.denominator() * series.weight.denominator()).powers
        if ratio is None or weight is None or any(not f.poly.subs({0: 0, self.z: 0}) for f in below):
            return None
        exponent, limit = near_zero(series.ratio, 0)
        is_monomial = all(len(f.poly) == 1 or f.degree(self.z) < 1 for f in limit.powers)
        if not (exponent or is_monomial) or max([-1, *self._poles(ratio), *self._poles(weight)]) >= 0:
            return None
        return QSeries.of(self.q, ratio, weight)

    def _first_order(self, series: QSeries) -> Infinite | None:
        """S(1) / S(0), if S(z) / S(q z) is rational."""
        q = self.q
        change, rest = rational_part(self.on_z.times(q.one, series.ratio), q.actions[0])
        if (steps := q.logarithm(rest)) is None or not (first := at(change, 0, 1)):
            return None
        in_z = self.on_z.times(change / first * q.power(q.identity[0] * steps), series.weight)
        telescoper = self._telescoper(series, in_z)
        if telescoper is None or telescoper.order != 1 or not telescoper.coefficients[0]:
            return None
        start, end = self._ends(series, telescoper)
        factor = -factored(telescoper.coefficients[1]) / factored(telescoper.coefficients[0])
        if start is None or start or end or near_zero(factor, self.z) != (0, q.one):
            return None
        return product(q, factor, self.z)
