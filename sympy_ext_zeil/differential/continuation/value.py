"""The value of a germ at the end of a path, as a float whose digits are proved."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

from mpmath.libmp import dps_to_prec, from_man_exp, prec_to_dps
from sympy import Expr, Float, I, S

from ...algebra.backend import Ball, Rat
from ...numerics import balls
from ...recurrences.asymptotics import comparing, roots, tower
from ...recurrences.evaluating import far_terms
from ...runtime.errors import UndecidedError, ZeilbergerError
from ...terms.constants import Field, is_defined, normal_form
from ...terms.zeros import is_zero
from ..germ import Germ
from ..minimal import minimal
from .problem import InitialValueProblem
from .singular import SingularPoint, indicial
from .walk import Walk

_ATTEMPTS = 10


def value(germ: Germ, points: Sequence[Expr], digits: int) -> Expr:
    """The germ continued through the points, or its limit at the last. The right side is a polynomial."""
    vertices = [p for before, p in zip([germ.point, *points], points) if not is_zero(p - before)]
    problem = InitialValueProblem(germ, vertices)
    if not vertices:
        return far_terms.rounded(germ.taylor(1)[0], digits)
    if not germ.order:
        return _of_rational_function(germ, vertices[-1], digits)
    if germ.rhs == 0 and all(c == 0 for c in problem.values.values()):
        return S.Zero
    try:
        return _continued(problem, vertices, digits)
    except UndecidedError:
        # The solutions that stand in the way may be absent, which an equation of lower order proves.
        if (lower := minimal(germ)).order >= germ.order:
            raise
        return value(lower, points, digits)


def _of_rational_function(germ: Germ, point: Expr, digits: int) -> Expr:
    field = Field(germ.ring.generators, [quotient := germ.rhs / germ.ring.expanded(germ.polynomials[0])])
    if not is_defined(found := normal_form(field.expression(field.read(quotient)).subs(germ.x, point))):
        raise _no_limit(germ, point)
    return far_terms.rounded(found, digits)


def _no_limit(germ: Germ, point: Expr) -> ZeilbergerError:
    return ZeilbergerError(f"the function has no finite limit at the singular point {germ.x} = {point}")


def _continued(problem: InitialValueProblem, points: Sequence[Expr], digits: int) -> Expr:
    vertices, bits = list(map(problem.number, points)), dps_to_prec(digits) + 10
    if not roots.multiplicity(problem.operator[-1], vertices[-1]):
        walk = Walk(problem, vertices, None, bits)
        return _rounded(_refined(walk.value, bits, walk.spare_bits), digits)
    if indicial(problem.operator, vertices[-1]) is None:
        raise UndecidedError(
            f"{problem.germ.x} = {points[-1]} is an irregular singular point, where no limit can be computed"
        )
    end = SingularPoint(problem.field, problem.homogeneous(), vertices[-1])
    walk = Walk(problem, vertices, end, bits)
    # The limit is the multiple of the solution that begins with 1, if none of those without a limit is there.
    lasting = [
        j for j, y in enumerate(end.basis) if comparing.sign(comparing.REAL_PART, y.exponent, Rat(0)) <= 0
    ]
    constant = [j for j in lasting if tower.is_zero(end.basis[j].exponent) and not end.basis[j].logarithms]
    if unbounded := [j for j in lasting if j not in constant]:
        for more in (bits, 4 * bits + 500):
            with balls.precision(more + walk.spare_bits):
                coordinates = walk.coordinates()[1]
            if not all(coordinates[j].contains(0) for j in unbounded):
                raise _no_limit(problem.germ, points[-1])
        raise UndecidedError(
            f"some solutions of the equation have no limit at {problem.germ.x} = {points[-1]}, and it could "
            f"not be proved that the function is free of them"
        )
    if not constant:
        return S.Zero
    return _rounded(_refined(partial(_coordinate, walk, constant[0]), bits, walk.spare_bits), digits)


def _coordinate(walk: Walk, index: int) -> Ball:
    return walk.coordinates()[1][index]


def _refined(compute: Callable[[], Ball], bits: int, spare: int) -> Ball:
    """A ball of so many accurate bits, or one around 0 that is far smaller than cancellation explains."""
    working = bits + spare
    for _ in range(_ATTEMPTS):
        with balls.precision(working):
            found = compute()
        accuracy, size = balls.accurate_bits(found), balls.magnitude(found)
        if accuracy >= bits:
            return found
        if not found.contains(0):
            working += bits - accuracy + 64
        elif -size > 2 * bits + 1000 + 2 * max(working + size, 0):
            return found
        else:
            working *= 2
    raise UndecidedError(f"the value cancels too much to be found with {working} bits")


def _rounded(ball: Ball, digits: int) -> Expr:
    """Each part with the digits that are certain. A ball around 0 is written as SymPy does, like 0.e-400."""
    if ball.is_zero():
        return S.Zero
    if ball.contains(0):
        return Float(from_man_exp(1, math.ceil(balls.magnitude(ball))), precision=1)
    real, imaginary = (
        balls.rounded(part, min(digits, prec_to_dps(balls.accurate_bits(part) - 4)))
        if balls.is_clear_of_zero(part, 10)
        else S.Zero
        for part in (Ball(ball.real), Ball(ball.imag))
    )
    return real + imaginary * I
