"""Images of polynomials at a point and modulo a prime, where linear algebra is cheap.

Independent columns may become dependent in an image, but never the other way round.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count

from ..runtime.budget import checkpoint
from . import polynomials
from .backend import DensePoly, Int, ModularMatrix, ModularPoly, Poly, Rat

# From this length on, FLINT's univariate evaluation repays converting.
_LONG = 100


def primes() -> Iterator[int]:
    """Distinct primes that fit a machine word."""
    return map(_prime, count())


@cache
def _prime(index: int) -> int:
    start = 2**62 - 1 - index * 2**20
    return next(candidate for candidate in range(start, 0, -2) if Int(candidate).is_prime())


def sample_point(size: int) -> list[int]:
    """Values for ``size`` variables, with no small linear relation between them."""
    return [pow(48271, 7 + variable, 2**19 - 1) for variable in range(size)]


def image(poly: Poly) -> ModularPoly:
    """A polynomial in variable 0, with the others at the sample point."""
    ctx, prime = poly.context(), next(primes())
    point: dict[str | int, int] = dict(enumerate(sample_point(ctx.nvars() - 1), 1))
    return ModularPoly(polynomials.dense(poly.subs(point), 0), prime)


def surely_independent(polys: Sequence[Poly]) -> bool:
    """Whether one image proves polynomials in variable 0 independent over the polynomials in the others."""
    point: dict[str | int, int] = dict(enumerate(sample_point(polys[0].context().nvars() - 1), 1))
    length = 1 + max(int(poly.degrees()[0]) for poly in polys)
    if length < len(polys):
        return False
    image = ModularMatrix(len(polys), length, next(primes()))
    for row, poly in enumerate(polys):
        for monomial, value in poly.subs(point).terms():
            image[row, int(monomial[0])] = value
    return bool(image.rank() == len(polys))


def independent_lines(rows: Sequence[Sequence[Poly]]) -> tuple[list[int], list[int]]:
    """The numbers of the rows, and of the columns, whose images are independent of those before them."""
    matrix = ModularMatrix([values(row) for row in rows], next(primes()))
    return _pivots(matrix.transpose()), _pivots(matrix)


def _pivots(matrix: ModularMatrix) -> list[int]:
    echelon, rank = matrix.rref()
    pivots: list[int] = []
    for column in range(matrix.ncols()):
        if len(pivots) < rank and echelon[len(pivots), column]:
            pivots.append(column)
    return pivots


def values(polys: Sequence[Poly], point: Sequence[int] | None = None) -> list[Int]:
    """The values at the sample point, or at the one given."""
    checkpoint()
    point = point or sample_point(polys[0].context().nvars())
    return [_value(poly, point) for poly in polys]


def _value(poly: Poly, point: Sequence[int]) -> Int:
    if len(poly) >= _LONG and len(variables := polynomials.variables_of(poly)) == 1:
        return Int(polynomials.dense(poly, variables[0])(point[variables[0]]))
    return poly(*point)


def likely_linear_factors(image: ModularPoly) -> list[tuple[DensePoly, int]]:
    """The linear factors over Z, with their powers, that the roots of an image suggest. None is certain."""
    roots = [(_small_fraction(int(root), image.modulus()), power) for root, power in image.roots()]
    return [(DensePoly([-root.p, root.q]), power) for root, power in roots if root is not None]


def _small_fraction(residue: int, prime: int) -> Rat | None:
    """The fraction that a residue stands for, if there is one too small to be a coincidence."""
    bound = int(Int(prime).root(3))
    (r0, t0), (r1, t1) = (prime, 0), (residue, 1)
    while r1 > bound:
        quotient = r0 // r1
        (r0, t0), (r1, t1) = (r1, t1), (r0 - quotient * r1, t0 - quotient * t1)
    return Rat(r1, t1) if abs(t1) <= bound else None
