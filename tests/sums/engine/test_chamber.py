"""Walls against the zeros of a denominator, compared with the zeros found by trying."""

import pytest
from oracle import grid, j, k, n
from random_sequences import added_up
from sympy import KroneckerDelta, Sum, binomial, symbols

from sympy_ext_zeil import find_recurrence
from sympy_ext_zeil.algebra.affine import Affine
from sympy_ext_zeil.algebra.ring import Ring
from sympy_ext_zeil.sums.engine.chamber import Chamber, CurvedWallError

u, v = symbols("u v")
RING = Ring([u, v])


def walls_against(curve):
    chamber = Chamber((7, 3), Affine.of(RING.ctx.gen(0), 2).number(0))
    chamber.avoid(RING.fraction(curve).numerator)
    return list(chamber.walls())


@pytest.mark.parametrize(
    "ellipse", [(u - 9) ** 2 + (v - 2) ** 2 - 25, (u - 3 * v) ** 2 + (v - 4) ** 2 - 1], ids=str
)
def test_a_wall_lies_beyond_an_ellipse(ellipse):
    zeros = [(a, b) for a in range(-5, 25) for b in range(-5, 10) if ellipse.xreplace({u: a, v: b}) == 0]
    (wall,) = walls_against(ellipse)
    assert zeros
    assert all(wall.slopes[0] * a + wall.slopes[1] * b + wall.constant < 0 for a, b in zeros)


def test_no_wall_keeps_off_pells_equation():
    with pytest.raises(CurvedWallError):
        walls_against(u**2 - 2 * v**2 - 1)


@pytest.mark.parametrize(
    "factor",
    [KroneckerDelta(j, k), j * KroneckerDelta(j, k + 1), abs(j - k)],
    ids=str,
)
def test_the_diagonal_of_two_ranges_with_the_same_limits(factor):
    total = Sum(binomial(n, k) * Sum(binomial(n, j) * factor, (j, 0, n)), (k, 0, n))
    assert find_recurrence(total, n).terms(9) == [added_up(total, point) for point in grid(n=range(9))]
