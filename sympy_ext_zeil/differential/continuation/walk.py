"""The solution of an initial value problem, carried along a path."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import mul
from typing import Any

from ...algebra.backend import Ball, settings
from ...numerics import balls
from ...recurrences.asymptotics import roots, tower
from ...runtime import budget
from ...runtime.errors import UndecidedError
from .problem import InitialValueProblem, ball
from .route import near, route
from .singular import SingularPoint, indicial
from .step import TaylorStep

# The bounds on the errors of the steps multiply. Past so many lost bits, exact initial values pay.
_MOST_LOSS = 1000
_BURST = 8


class Walk:
    """A path through exact vertices, planned for a number of bits. ``end`` is for a singular last one."""

    def __init__(
        self, problem: InitialValueProblem, vertices: Sequence[Any], end: SingularPoint | None, bits: int
    ) -> None:
        if indicial(problem.operator, problem.start) is None:
            raise UndecidedError(
                f"{tower.expression(problem.start)} is an irregular singular point of the equation, "
                f"where the power series may diverge"
            )
        self._problem, self._last, self._end = problem, vertices[-1], end
        self._valuation = roots.multiplicity(problem.operator[-1], problem.start)
        self._centres, losses = route(problem, vertices, end, bits)
        self._by_matrices = sum(losses) > max(_MOST_LOSS, bits * problem.germ.order)
        #: How many bits more than are wanted the working precision should have.
        self.spare_bits = 64 + int(max(losses) + 2 * len(losses) if self._by_matrices else sum(losses))

    def value(self) -> Ball:
        """The value at an ordinary last vertex, at the working precision."""
        end, centres = ball(self._last), list(self._centres)
        # A step by a long number is slow. Ever closer approximations need ever fewer terms (bit-burst).
        gap = balls.magnitude(end - centres[-1]) if centres else -math.inf
        length = 2 * _BURST
        while math.isfinite(gap) and length * _BURST < settings.prec:
            if (closer := near(end, math.floor(gap) - length)) != centres[-1]:
                centres.append(closer)
            length *= _BURST
        return self._taylor([*centres, end])[0]

    def coordinates(self) -> tuple[TaylorStep, list[Ball]]:
        """The step out of a singular last vertex, and the solution in terms of the basis there."""
        assert self._end is not None
        taylor, centre = self._taylor(self._centres), [ball(self._problem.start), *self._centres][-1]
        # The homogeneous equation may be of higher order. The inhomogeneous one gives the next derivatives.
        given, at_centre = (
            {i: [c] for i, c in enumerate(taylor)},
            TaylorStep(*self._problem.in_balls(), centre, Ball(1)),
        )
        (taylor,) = at_centre.first_terms(Ball(0), given, 0, len(self._end.basis), True)
        step = self._end.step(centre - ball(self._last))
        return step, self._end.coordinates(step, taylor)

    def _taylor(self, centres: Sequence[Ball]) -> list[Ball]:
        """The first Taylor coefficients at the last centre."""
        (operator, rhs), centre = self._problem.in_balls(), ball(self._problem.start)
        taylor = {i: balls.enclose(value, settings.prec) for i, value in self._problem.values.items()}
        for count, following in enumerate(centres):
            budget.report(f"continuing the solution, step {count + 1} of {len(centres)}")
            step = TaylorStep(operator, rhs, centre, following - centre, 0 if count else self._valuation)
            if self._by_matrices and count:
                units = ({j: Ball(int(i == j)) for j in taylor} for i in taylor)
                columns = [_stepped(step, unit, False) for unit in units]
                forced = _stepped(step, dict.fromkeys(taylor, Ball(0)), True)
                found = [sum(map(mul, row, taylor.values()), c) for c, *row in zip(forced, *columns)]
            else:
                found = _stepped(step, taylor, True)
            taylor, centre = dict(enumerate(found)), following
        return [taylor[i] for i in range(len(operator) - 1)]


def _stepped(step: TaylorStep, taylor: dict[int, Ball], forced: bool) -> list[Ball]:
    return step.summed(Ball(0), {i: [c * step.length**i] for i, c in taylor.items()}, forced=forced)
