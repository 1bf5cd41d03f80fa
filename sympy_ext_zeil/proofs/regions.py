"""Settling an identity in several integers through closed forms of its sums that hold at all of them.

The sign changes of the factorials cut the integer points into cones. On each, the difference of the sides is
a sum of hypergeometric terms, and similar terms cancel or do not.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from sympy import Dummy, Expr, Integral, S, Sum, Symbol

from ..algebra.cones import Cone, partition
from ..algebra.strips import Strip
from ..driver.summation import derive
from ..formulas import printing
from ..formulas.answer import UNEVALUATED
from ..formulas.printing import Line
from ..holonomic.parts import outermost_parts
from ..runtime.errors import UndecidedError, brief
from ..sums.statement import Reading, Statement
from ..terms.constants import value_at
from ..terms.q.spelling import is_q_term
from ..terms.reading.functions import Singular
from ..terms.reading.masking import Mask
from ..terms.similarity import equal
from ..terms.zeros import compare
from .claims import Argument, Claim, failure


class Regions(Argument):
    """A proof by closed forms, cone by cone. The constructor carries it out, and sets ``counterexample``."""

    def __init__(self, claim: Claim, *, carry: bool) -> None:
        self._claim, self._integers = claim, claim.integer_parameters
        self._steps = Dummy(claim.n.name, integer=True, nonnegative=True)
        self._forms = {
            total: self._closed_form(total, carry) for total in outermost_parts(claim.lhs, claim.rhs)
        }
        self._place: dict[Symbol, int] = {}
        self._failing: Sequence[Expr] = ()
        self.counterexample = self._first_failure(list(self._doubtful_corners()))

    def _closed_form(self, total: Sum | Integral, carry: bool) -> Expr:
        moved = {self._claim.n: self._steps + self._claim.start}
        if isinstance(total, Integral):
            from ..integrals.values.routes import unconditional

            return unconditional(total.xreplace(moved), carry)
        if len(total.limits) > 1:
            raise UndecidedError(f"{brief(total)} is a multiple sum")
        ((k, lower, upper),) = total.limits
        statement = Statement(total.function.xreplace(moved), k, lower.xreplace(moved), upper.xreplace(moved))
        if not all(symbol.is_integer for symbol in statement.limit_symbols):
            raise UndecidedError(f"a limit of {brief(total)} need not be an integer")
        form = derive(statement, carry=carry).exact
        if form.has(UNEVALUATED):
            raise UndecidedError(f"{brief(total)} has no closed form at all integers")
        return form

    def _doubtful_corners(self) -> Iterator[dict[Symbol, int]]:
        """For each cone on which the sides are not shown to be finite and equal, a point of least n."""
        claim, variables = self._claim, [self._steps, *self._integers]
        known = {**self._forms, claim.n: self._steps + claim.start}
        reading, agree = _comparison([side.xreplace(known) for side in (claim.lhs, claim.rhs)], variables)
        for domain in reading.domains():
            for cone in (cone for cone, agrees in partition(domain, agree) if not agrees):
                corner = {
                    x: int(cone.at_origin(form)) for x, form in zip(reading.reader.variables, cone.images)
                }
                yield {claim.n: corner[self._steps] + claim.start} | {m: corner[m] for m in self._integers}

    def _first_failure(self, corners: Sequence[dict[Symbol, int]]) -> int | None:
        claim = self._claim
        if not corners:
            return None
        least = min(corner[claim.n] for corner in corners)
        for corner in corners:
            if corner[claim.n] == least:
                left, right = (self._value(side, corner) for side in (claim.lhs, claim.rhs))
                if compare(left, right) == (True, True, False):
                    self._place, self._failing = corner, (left, right)
                    return least
        raise UndecidedError(f"the closed forms are not seen to agree at {claim.n} = {least}")

    def _value(self, side: Expr, point: dict[Symbol, int]) -> Expr:
        """A sum is added up, but an integral is known by its closed form only."""
        integrals = {part: form for part, form in self._forms.items() if isinstance(part, Integral)}
        steps = point[self._claim.n] - self._claim.start
        return value_at(side.xreplace(integrals), {**point, self._steps: steps})

    def _lines(self) -> Sequence[Line]:
        n = self._claim.n
        back = {self._steps: n - self._claim.start}
        lines: list[Line] = [["Summation gives, for all the integers in question,"]] if self._forms else []
        lines += [["  ", total, " = ", form.xreplace(back)] for total, form in self._forms.items()]
        if self.counterexample is None:
            return [*lines, ["The sides then cancel in each region between sign changes of the factorials"]]
        place = [piece for symbol, value in self._place.items() for piece in (", ", symbol, " = ", S(value))]
        return [*lines, failure(place[1:], *self._failing)]

    def _summary(self) -> str | None:
        if printing.length([*self._forms.values(), *self._failing]) <= printing.MAX_CHARACTERS:
            return None
        ending = "" if self.counterexample is None else f" before {self._claim.n} = {self.counterexample}"
        return f"The closed forms of the sums make the sides equal{ending}\n(too large to print in full)"


def _comparison(sides: Sequence[Expr], variables: Sequence[Symbol]) -> tuple[Reading, Callable[[Cone], bool]]:
    """The integers of two closed forms, and the question whether these are finite and equal on a cone."""
    if any(is_q_term(side, variables) for side in sides):
        from ..sums.q.ranges import comparison

        return comparison(sides, variables)
    mask, k = Mask(variables, ()), Dummy("k", integer=True)
    mask.with_harmonics = True
    sides = [mask.apply(side) for side in sides]
    # The engine reads sums, so each side is one of a single term.
    reading = Reading([Statement(side, k, S.Zero, S.Zero) for side in sides], variables)
    nodes = [reading.reader.read(side) for side in sides]

    def agree(cone: Cone) -> bool:
        left, right = (node.on(Strip.over(cone)) for node in nodes)
        return not isinstance(left, Singular) and not isinstance(right, Singular) and equal(left, right)

    return reading, agree
