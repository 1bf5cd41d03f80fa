"""The points at which a continuation expands the solution. They are short binary fractions near the path.

Each step lies, with its piece of the path, in a disc without singular points. So both lead to the same value.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from ...algebra.backend import Ball, BallPoly, arb
from ...numerics import balls
from ...recurrences.asymptotics import roots
from ...runtime import budget
from ...runtime.errors import UndecidedError, ZeilbergerError
from .problem import InitialValueProblem, ball
from .singular import SingularPoint, is_apparent
from .step import TaylorStep

_PRECISIONS = (128, 512, 2048)
#: The share of the distance to the nearest singular point that a step takes. It makes for the fewest terms.
_SHARE = 0.4
_MOST_HALVINGS = 200
#: A step costs about as much as so many terms, which is how ``max_terms`` limits their number.
_TERMS_PER_STEP = 100


class Route(NamedTuple):
    """The ends of the steps, and the bits that each is expected to lose."""

    centres: list[Ball]
    losses: list[float]


def route(
    problem: InitialValueProblem, vertices: Sequence[Any], end: SingularPoint | None, bits: int
) -> Route:
    """From the point of the initial values through the vertices, to near the last. ``bits`` are wanted."""
    corners = [problem.start, *vertices]
    is_singular = [bool(roots.multiplicity(problem.operator[-1], problem.start)), *[False] * len(vertices)]
    is_singular[-1] = end is not None
    for precision in _PRECISIONS:
        with balls.precision(precision):
            ends = list(zip(map(ball, corners), is_singular))
            singularities = problem.singularities()
            met = [_on_segment(singularities, *pair) for pair in pairwise(ends)]
            obstacles = [xi for points in met for xi in points if not _may_be_passed(problem, xi, ends)]
        if not obstacles:
            with balls.precision(4 * precision):
                return _Planner(problem, 24 + bits // 32).route(vertices, met, end)
    raise ZeilbergerError(
        f"the path passes through {problem.germ.x} = {balls.rounded(obstacles[0], 6)}, a singular point "
        f"of the equation; give points that lead round it, "
        f"as in path=[{balls.rounded(_beside(obstacles[0], ends), 3)}]"
    )


def _may_be_passed(problem: InitialValueProblem, point: Ball, ends: Sequence[tuple[Ball, bool]]) -> bool:
    """Whether a singular point between the corners is apparent, so that any way round it gives the same."""
    if any(point.overlaps(corner) for corner, _ in ends):
        return False
    with suppress(UndecidedError):
        exact = [xi for xi, _ in roots.roots(problem.field, problem.operator[-1]) if ball(xi).overlaps(point)]
        return len(exact) == 1 and is_apparent(problem.homogeneous(), exact[0])
    return False


def _on_segment(points: Sequence[Ball], start: tuple[Ball, bool], end: tuple[Ball, bool]) -> list[Ball]:
    """The points that may lie on a segment. Each end comes with whether it is known to be one of them."""
    for corner, is_one in (start, end):
        if is_one and sum(point.overlaps(corner) for point in points) == 1:
            points = [point for point in points if not point.overlaps(corner)]
    shares = ((point, (point - start[0]) / (end[0] - start[0])) for point in points)
    return [point for point, t in shares if t.imag.contains(0) and not (t.real < 0 or t.real > 1)]


def _beside(point: Ball, ends: Sequence[tuple[Ball, bool]]) -> Ball:
    return Ball((point + (point - ends[0][0]) * Ball(0, 0.25)).mid())


def near(point: Ball, scale: int) -> Ball:
    """The multiple of 2**scale that is nearest to a point."""
    unit = arb(2) ** scale
    return Ball(*((part.mid() / unit + 0.5).mid().floor().mid() * unit for part in (point.real, point.imag)))


class _Planner:
    def __init__(self, problem: InitialValueProblem, most_growth: int) -> None:
        self._operator, self._singularities = problem.in_balls()[0], problem.singularities()
        self._most_growth, self._route = most_growth, Route([], [])
        self._valuation = roots.multiplicity(problem.operator[-1], problem.start)
        self._centre = self._place = ball(problem.start)
        self._reach = arb.pos_inf()

    def route(
        self, corners: Sequence[Any], met: Sequence[Sequence[Ball]], end: SingularPoint | None
    ) -> Route:
        """``met`` has the apparent singularities on the way to each corner."""
        vertices = [self._place]
        for corner, points in zip(map(ball, corners), met):
            vertices += [*self._detours(vertices[-1], corner, points), corner]
        for vertex in vertices[1:] if end is None else vertices[1:-1]:
            while not self._advance(vertex):
                pass
        if end is not None:
            last = vertices[-1]
            way = self._place - last
            radius = self._shortened(
                min(self._room(last), abs(way).mid()),
                lambda reach: (
                    end.step(way * (2 * reach / abs(way)).mid()).majorant.bound(Ball(0), 0, 4).growth
                ),
            )[0]
            while abs(self._centre - last).mid() > 1.1 * radius:
                self._advance(last)
        return self._route

    def _detours(self, start: Ball, stop: Ball, points: Sequence[Ball]) -> Iterator[Ball]:
        """Three vertices beside each point of a segment, in a disc that holds no other singular point."""
        for point in sorted(points, key=lambda point: abs(point - start).mid()):
            radius = min(self._room(point), (abs(point - start) / 3).mid(), (abs(point - stop) / 3).mid())
            yield from ((point + turn * radius * (stop - start).sgn()).mid() for turn in (-1, Ball(0, 1), 1))

    def _room(self, centre: Ball) -> arb:
        distances = (abs(point - centre).mid() for point in self._singularities if not point.overlaps(centre))
        return min((arb(_SHARE * d).mid() for d in distances), default=arb.pos_inf())

    def _advance(self, vertex: Ball) -> bool:
        """Take one step towards a vertex. True if that is reached."""
        count = _TERMS_PER_STEP * len(self._route.centres)
        budget.require("max_terms", count, "the number of terms that the path takes")
        way = vertex - self._place
        distance = abs(way).mid()

        def place(reach: arb) -> Ball:
            return vertex if reach >= distance else (self._place + way * (reach / distance)).mid()

        def centre(reach: arb) -> Ball:
            gap = balls.magnitude(place(reach) - self._centre)
            return self._centre if gap == -math.inf else near(place(reach), math.floor(gap) - 4)

        def growth(reach: arb) -> float:
            length = centre(reach) - self._centre
            step = TaylorStep(self._operator, BallPoly(), self._centre, length, self._valuation)
            return step.majorant.bound(Ball(0), 0, 4).growth

        reach, lost = self._shortened(min(self._room(self._centre), 2 * self._reach, distance), growth)
        if not (following := centre(reach)).overlaps(self._centre):
            self._route.centres.append(following)
            self._route.losses.append(lost + 2 * len(self._operator) + max(map(len, self._operator)))
            self._centre, self._valuation = following, 0
        self._place, self._reach = place(reach), reach if reach < distance else arb.pos_inf()
        return bool(reach >= distance)

    def _shortened(self, reach: arb, growth: Callable[[arb], float]) -> tuple[arb, float]:
        """A length over which the bound on the error grows moderately, and that growth."""
        for _ in range(_MOST_HALVINGS):
            budget.checkpoint()
            if (found := growth(reach)) <= self._most_growth:
                return reach, found
            reach = (reach / 2).mid()
        raise UndecidedError("the solutions change too fast along the path for their series to be bounded")
