r"""Proved constants of the largest formal solutions, by singularity analysis (Flajolet and Odlyzko 1990).

The generating function is continued to each singularity ξ on its circle of convergence. If ξ is regular, the
function is a series in :math:`(1 - x/\xi)^\alpha` and logarithms there, and each power contributes
:math:`\xi^{-n}\,\Gamma(n - \alpha)/(\Gamma(-\alpha)\,n!)` to the n-th term. A formal solution has none of the
first terms of the others, so its constant is the coefficient of its own first term in that expansion.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Sequence
from itertools import islice
from typing import Any

from sympy import Dummy, S, factorial

from ...algebra import polynomials
from ...algebra.backend import Ball, BallPoly, BallSeries, settings
from ...differential import generating
from ...differential.continuation.problem import InitialValueProblem, ball
from ...differential.continuation.singular import LocalSolution, SingularPoint
from ...differential.continuation.step import TaylorStep
from ...differential.continuation.walk import Walk
from ...numerics import balls
from ...runtime.errors import UndecidedError
from ..definition import Definition
from ..evaluating import enclosures
from . import comparing, tower, truncated
from .connection import Judge
from .formal import FormalSolution
from .roots import multiplicity

logger = logging.getLogger(__name__)

# The series of a continuation can be bounded only past their exponents, so large ones cost too much.
_LARGEST_INDEX = 300
_ATTEMPTS = 4


def constants(
    sequence: Definition, basis: Sequence[FormalSolution], bits: int, judge: Judge
) -> list[Ball] | None:
    """As `connection.constants`, for a basis in descending order, but in proved balls. Or None.

    The solutions that are exponentially smaller than the first get 0. One of the others is proved present.
    """
    top = basis[0].scale
    largest = [
        y
        for y in basis
        if y.scale.power == top.power and not comparing.sign(comparing.MODULUS, y.scale.base, top.base)
    ]
    if any(y.scale.ramification > 1 for y in largest) or not _is_moderate(sequence, largest):
        return None
    germ = generating.of_sequence(_over_factorials(sequence, int(top.power)), Dummy("x"))
    try:
        problem = InitialValueProblem(germ, [], tower.RootField(sequence.ring))
        places = {scale: _Singularity(problem, scale.base, bits) for scale in {y.scale: 0 for y in largest}}
    except UndecidedError as reason:
        logger.debug("the constants cannot be proved: %s", reason)
        return None
    working = bits + max(place.walk.spare_bits for place in places.values())
    for attempt in range(_ATTEMPTS):
        with balls.precision(working << attempt):
            found: dict[FormalSolution, Ball] = {}
            for scale, place in places.items():
                found |= place.constants([y for y in largest if y.scale is scale])
            result = [found.get(y, Ball(0)) for y in basis]
            if judge(result) >= 1:
                return result
            if all(c.contains(0) and balls.magnitude(c) < -bits for c in result):
                break
    return None


def _is_moderate(sequence: Definition, solutions: Sequence[FormalSolution]) -> bool:
    with balls.precision(64):
        leading = BallPoly(enclosures.shifted(sequence, 0, 64)[-1])
        sizes: list[Any] = [leading.root_bound()] if leading.degree() > 0 else []
        sizes += [abs(ball(y.root)) for y in solutions]
    indices = [sequence.start, *sequence.initial_values]
    has_factorials = sequence.start >= 0 or not solutions[0].scale.power
    return has_factorials and all(size < _LARGEST_INDEX for size in (*sizes, *indices))


def _over_factorials(sequence: Definition, power: int) -> Definition:
    """The terms from the start on, over ``n!**power``. The factor that all coefficients get is never zero."""
    ctx, order = sequence.ring.ctx, sequence.order
    n = ctx.gen(0)

    def weight(i: int) -> Any:
        shifts = range(1, i + 1) if power > 0 else range(i + 1, order + 1)
        return polynomials.product(ctx, (n + j for j in shifts)) ** abs(power)

    polys = [poly * weight(i) for i, poly in enumerate(sequence.polynomials)]
    if all(polynomials.degree(poly, 0) < 1 for poly in polys):  # the equation would have no derivative
        polys = [poly * (n + 1 - min(sequence.start, 0)) for poly in polys]
    seeds = sequence.seeds(_LARGEST_INDEX)
    given = {i: value / factorial(i) ** power if power else value for i, value in seeds.items()}
    return Definition(sequence.ring, tuple(polys), S.Zero, sequence.start, given)


class _Singularity:
    """The generating function at the point 1/base."""

    def __init__(self, problem: InitialValueProblem, base: Any, bits: int) -> None:
        self._base, self._point = base, SingularPoint(problem.field, problem.homogeneous(), 1 / base)
        if any(y.highest_logarithm >= settings.cap for y in self._point.basis):
            raise UndecidedError("there are too many logarithms")
        self.walk = Walk(problem, [self._point.point], self._point, bits)

    def constants(self, solutions: Sequence[FormalSolution]) -> dict[FormalSolution, Ball]:
        """Those of the formal solutions with this base, at the working precision."""
        step, coordinates = self.walk.coordinates()
        pairs = list(zip(self._point.basis, coordinates))
        return {y: sum((c * self._share(y, local, step) for local, c in pairs), Ball(0)) for y in solutions}

    def _share(self, y: FormalSolution, local: LocalSolution, step: TaylorStep) -> Ball:
        """The coefficient of the first term of y in the Taylor coefficients of a local solution."""
        gap = -ball(y.root) - 1 - ball(local.exponent)
        depth = round(float(gap.real))
        if (
            depth < 0
            or not gap.contains(depth)
            or not multiplicity(self._point.indicial, -y.root - 1 - depth)
        ):
            return Ball(0)
        layers, total = local.first_terms(step, depth + 1)[y.logarithms :], Ball(0)
        unit = (-step.length * ball(self._base)).log()  # 1 - x/ξ is exp(unit) times the variable of the step
        for m in range(depth + 1 if layers else 0):
            # A logarithm is a derivative in the exponent, so each is a coefficient of a series in that.
            a = BallSeries([-ball(local.exponent) - m, -1], prec=len(layers))
            part = (a * unit).exp() * a.rgamma() * _gamma_quotient(a, depth - m)
            total += sum(layer[m] * part[k] for k, layer in enumerate(layers))
        return Ball(total * (-1) ** y.logarithms / math.factorial(y.logarithms))


def _gamma_quotient(a: BallSeries, index: int) -> Any:
    """The coefficient of ``n**-index`` in ``gamma(n + a)/(n! * n**(a - 1))``, from Stirling's series."""
    logarithm: list[Any] = [0]
    for j in range(2, index + 2):
        values = (a[0].bernoulli_poly(j - i) * math.comb(j, i) * a[1] ** i for i in range(j + 1))
        bernoulli = BallSeries(list(islice(values, a.prec)), prec=a.prec)
        logarithm.append((bernoulli - Ball(1).bernoulli_poly(j)) * (-1) ** j / (j * (j - 1)))
    return truncated.exponential(Ball(1), logarithm)[index]
