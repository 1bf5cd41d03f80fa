"""A ball around any number that is made of sums, products and integrals, with the grounds for it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from sympy import Add, Basic, Dummy, Expr, Float, Integral, Product, Rational, S, Sum

from ..runtime import budget
from ..runtime.errors import brief
from . import balls
from .balls import Ball, arb
from .estimate import Estimate, Grounds, no_value
from .quadrature import integral
from .tails.bounding import GroupedTail, is_real, periods
from .tails.extrapolation import extrapolated
from .tails.monomials import NoTransseriesError
from .terms import OPERATORS, BallTerm, Head, NoValueError, Run, runs, substituted

#: A finite range up to this length is added up without a look at its tail.
_SHORT = 2000
_GUARD_BITS = 32
#: What is still near 0 after this many more bits than its terms explain is given up.
_MOST_CANCELLED_BITS = 500
#: From here on, a route that avoids evaluating each term by itself is the cheaper one.
_MANY_BITS = 1000

Route = Callable[[Run, int], Estimate]


def estimate(expr: Expr, bits: int, *, quick: bool = False) -> Estimate:
    """Enclose an expression without free symbols, to so many bits if they can be had.

    A value 0 comes as a small ball around it. With ``quick``, the effort is modest.

    >>> from sympy import Sum, Symbol, log, oo
    >>> k = Symbol("k")
    >>> found = estimate(Sum(1/(k*log(k)**2), (k, 2, oo)), 60)
    >>> balls.rounded(found.ball, 15), found.grounds.name
    (2.10974280123689, 'PROVED')
    """
    return Estimator(quick).number(expr, bits)


def outermost(expr: Basic) -> Iterator[Expr]:
    """The sums, products and integrals that lie inside no other."""
    if isinstance(expr, OPERATORS):
        yield expr
    else:
        for argument in expr.args:
            yield from outermost(argument)


@dataclass(frozen=True)
class Estimator:
    """Chooses the method for each run. Higher layers may add routes, which come before extrapolation."""

    quick: bool = False
    more_routes: tuple[Route, ...] = ()

    def number(self, expr: Expr, bits: int) -> Estimate:
        if expr.is_Rational:
            return Estimate(balls.enclose(expr, bits), Grounds.PROVED)
        expr = expr.xreplace({number: Rational(number) for number in expr.atoms(Float)})
        if isinstance(expr, OPERATORS):
            return self.problem(expr, bits)
        if not (problems := list(dict.fromkeys(outermost(expr)))):
            grounds = Grounds.AGREED if balls.function(expr) is None else Grounds.PROVED
            return _checked(Estimate(balls.enclose(expr, bits), grounds))
        return self._combined(expr, problems, bits)

    def _combined(self, expr: Expr, problems: list[Expr], bits: int) -> Estimate:
        """Raise the precision of the parts until it has outrun the cancellation between them."""
        names = [Dummy() for _ in problems]
        outer = expr.xreplace(dict(zip(problems, names)))
        proved = balls.function(outer, names)
        if (compiled := proved or balls.function(outer, names, estimates=True)) is None:
            return no_value(Grounds.UNKNOWN, "a function in it cannot be evaluated")
        extra = 8
        while True:
            parts = [self.problem(problem, bits + extra) for problem in problems]
            for problem, part in zip(problems, parts):
                if not part.has_value:
                    return replace(part, reason=f"{part.reason}, in {brief(problem)}")
            with balls.precision(bits + extra + _GUARD_BITS):
                ball = compiled(*(part.ball for part in parts))
            is_stuck = any(balls.accurate_bits(part.ball) < bits + extra for part in parts)
            if is_stuck or (extra := self._more_bits(ball, bits, extra, 0)) < 0:
                is_proved = proved is not None and all(part.grounds is Grounds.PROVED for part in parts)
                return _checked(Estimate(ball, Grounds.PROVED if is_proved else Grounds.AGREED))

    def _more_bits(self, ball: Ball, bits: int, extra: int, explained: int) -> int:
        """How many bits to add in the next attempt, or -1 if there is to be none."""
        missing, most = (
            bits - balls.accurate_bits(ball),
            (64 if self.quick else _MOST_CANCELLED_BITS) + explained,
        )
        if missing <= 0 or extra >= most:
            return -1
        if ball.is_finite() and not ball.contains(0):
            return extra + missing + 8
        return min(max(3 * extra, 150, explained), most)

    def problem(self, problem: Sum | Product | Integral, bits: int) -> Estimate:
        if isinstance(problem, Integral):
            return integral.estimate(problem, bits, quick=self.quick)
        try:
            pieces = runs(problem)
        except NoValueError as error:
            return no_value(error.grounds, error.reason)
        found = _joined([self.run(piece, bits + 4) for piece in pieces], isinstance(problem, Product), bits)
        if len(pieces) > 1 and found.has_value and balls.accurate_bits(found.ball) < bits:
            # The two halves of a bilateral sum cancel.
            return (
                self.number(sum(piece.problem for piece in pieces), bits)
                if isinstance(problem, Sum)
                else found
            )
        return found

    def run(self, run: Run, bits: int) -> Estimate:
        """The first result that is accurate or a proof that there is none, or else the best."""
        routes = [self.bounded, *self.more_routes, self._extrapolated]
        if bits > _MANY_BITS and self.more_routes:
            routes = [
                lambda run, _: self.bounded(run, 32),
                *self.more_routes,
                self.bounded,
                self._extrapolated,
            ]
        best = no_value(Grounds.UNKNOWN, "")
        for route in routes:
            try:
                found = route(run, bits)
            except NoValueError as error:
                found = no_value(error.grounds, error.reason)
            if found.grounds in (Grounds.DIVERGES, Grounds.UNDEFINED) and not best.has_value:
                return found
            if not found.has_value:
                best = best if best.has_value or best.reason else found
            elif not best.has_value or (
                found.ball.rad() < best.ball.rad() and found.ball.overlaps(best.ball)
            ):
                best = found
            if best.has_value and _is_final(best, bits):
                break
        return best

    @property
    def _most_terms(self) -> int:
        return 3000 if self.quick else budget.limit("max_terms")

    def bounded(self, run: Run, bits: int) -> Estimate:
        """The value of a run, with a proved bound for its tail."""
        term = BallTerm(run.term, [run.index], self.number)
        if run.stop is not None and run.stop - run.first <= min(_SHORT, self._most_terms):
            return self._refined(run, term, bits, partial(_whole, run.stop))
        best = no_value(Grounds.UNKNOWN, "")
        for period in periods(run):
            try:
                found = self._refined(run, term, bits, GroupedTail(run, period, self._most_terms).value)
            except NoTransseriesError as error:
                found = no_value(Grounds.UNKNOWN, str(error))
            except NoValueError as error:
                if error.grounds is not Grounds.UNKNOWN:
                    raise
                found = no_value(error.grounds, error.reason)
            if not best.has_value or found.ball.rad() < best.ball.rad():
                best = found
            if best.has_value and _is_final(best, bits):
                return best
        if run.stop is not None and run.stop - run.first <= self._most_terms:
            return self._refined(run, term, bits, partial(_whole, run.stop))
        return best

    def _refined(self, run: Run, term: BallTerm, bits: int, finish: Callable[[Head, int], Ball]) -> Estimate:
        """Raise the precision until it has outrun the cancellation between the terms."""
        extra = 12
        while extra >= 0:
            with balls.precision(bits + extra + _GUARD_BITS):
                head = Head(run, term, bits + extra)
                ball = finish(head, bits + extra)
                if not run.is_product and ball.is_finite() and not ball.rad() <= 1024 * head.tolerance:
                    break
            # Terms that rise to 2**m may well add up to 2**-m.
            explained = 0 if self.quick else int(2.2 * min(head.rise, 20_000))
            extra = self._more_bits(ball, bits, extra, explained) if extra < 200 or not run.is_product else -1
        if head.total.imag.is_zero() and not ball.imag.is_zero() and _has_real_tail(run):
            ball = Ball(ball.real)
        grounds = Grounds.PROVED if term.is_proved else Grounds.AGREED
        return _checked(Estimate(ball, grounds, scale=None if run.is_product else Ball(head.largest)))

    def _hides_divergence(self, run: Run) -> bool:
        """Extrapolation cannot see a divergent part of the term that is smaller than its precision."""
        factor, varying = run.term.as_independent(run.index, as_Add=False)
        if run.is_product or not varying.is_Add:
            return False

        def diverges(term: Expr) -> bool:
            try:
                Estimator(quick=True).bounded(replace(run, term=factor * term), 8)
            except NoValueError as error:
                return error.grounds is Grounds.DIVERGES
            return False

        part = Add(*filter(diverges, varying.args))
        if part in (0, varying) or not diverges(part):
            return False
        return Estimator(self.quick).run(replace(run, term=varying - part), 24).has_value

    def _extrapolated(self, run: Run, bits: int) -> Estimate:
        if run.stop is not None:
            return no_value(Grounds.UNKNOWN, "it has more than max_terms terms")
        if self._hides_divergence(run):
            return no_value(Grounds.UNKNOWN, "one part of its term diverges, and the rest seems to converge")
        term, extra = BallTerm(run.term, [run.index], self.number), 12
        most, seconds = (300, 0.05) if self.quick else (min(self._most_terms, 20 * bits + 5000), 0.5)
        while extra >= 0:
            ball, largest = extrapolated(run, term, bits + extra, most, seconds)
            with balls.precision(64):
                if not ball.rad() <= largest * arb(2) ** (8 - bits - extra):
                    break
            extra = self._more_bits(ball, bits, extra, 0) if extra < 150 else -1
        return _checked(Estimate(ball, Grounds.AGREED, scale=None if run.is_product else Ball(largest)))


def _whole(stop: int, head: Head, bits: int) -> Ball:
    head.extend(stop)
    return head.total


def _has_real_tail(run: Run) -> bool:
    return is_real(substituted(run.term, {run.index: Dummy(integer=True, positive=True) + S(16)}))


def _is_final(found: Estimate, bits: int) -> bool:
    """Whether it has the bits, or is so near 0 that another route will do no better."""
    is_tiny = (
        found.scale is not None and balls.magnitude(found.ball) < balls.magnitude(found.scale) - bits - 50
    )
    return is_tiny or balls.accurate_bits(found.ball) >= bits


def _checked(found: Estimate) -> Estimate:
    return found if found.ball.is_finite() else no_value(Grounds.UNKNOWN, "no error bound is small enough")


def _joined(parts: list[Estimate], is_product: bool, bits: int) -> Estimate:
    """Of the runs of one problem. Each half of a bilateral one must have a value."""
    failures = [part for part in parts if not part.has_value]
    if failures or len(parts) == 1:
        return min(failures or parts, key=lambda part: part.grounds is Grounds.UNKNOWN)
    with balls.precision(bits + _GUARD_BITS):
        ball = math.prod(part.ball for part in parts) if is_product else sum(part.ball for part in parts)
        scale = None if is_product else Ball(sum(abs(part.scale or part.ball) for part in parts))
    is_proved = all(part.grounds is Grounds.PROVED for part in parts)
    return Estimate(Ball(ball), Grounds.PROVED if is_proved else Grounds.AGREED, scale=scale)
