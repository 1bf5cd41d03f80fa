"""Images of polynomials at a random point and modulo a random prime, where linear algebra is cheap.

Independent columns may become dependent in an image, but never the other way round. Primes and points are
seeded from the polynomials of the problem. So a call repeats itself, and no input is unlucky for ever.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, repeat
from operator import mul
from random import Random

from ..runtime import randomness
from ..runtime.budget import checkpoint
from . import polynomials, reconstruction
from .backend import DensePoly, Int, ModularMatrix, ModularPoly, Poly, Residue

# From this length on, FLINT's univariate evaluation repays converting.
_LONG = 100
# From this degree on, exact values at long coordinates cost more than a loop over the terms.
_HIGH_DEGREE = 60
#: Polynomials are evaluated over Z first, so coordinates are short where bad luck costs only time.
SHORT_BITS = 19
#: The size of coordinates where bad luck would hide a result.
LONG_BITS = 48


class UnluckyError(ArithmeticError):
    """A prime or a point lies where the problem is not generic."""


def generator(problem: Iterable[Poly]) -> Random:
    """A source of random numbers that depends on the polynomials, by their lengths and first coefficients."""
    outline = tuple((len(poly), int(poly.leading_coefficient())) for poly in problem)
    return randomness.generator(hash(outline))  # the hash of integers is the same in each process


def random_primes(random: Random) -> Iterator[int]:
    """Distinct primes a little below 2**62, which fit a machine word."""
    start = 2**62 - 1 - 2 * random.getrandbits(56)
    return (candidate for candidate in range(start, 0, -2) if Int(candidate).is_prime())


def long_prime(random: Random, bits: int) -> int:
    """A prime of so many bits. Each is equally likely."""
    while not Int(candidate := random.getrandbits(bits) | 1 << (bits - 1) | 1).is_probable_prime():
        pass
    return candidate


def random_point(random: Random, size: int, bits: int = SHORT_BITS) -> list[int]:
    """Values for ``size`` variables."""
    return [random.getrandbits(bits) for _ in range(size)]


def point_for(poly: Poly, bits: int = SHORT_BITS) -> list[int]:
    """Values for all variables of a polynomial's ring, the same for equal polynomials."""
    return random_point(generator([poly]), poly.context().nvars(), bits)


class Specialization:
    """The ring homomorphism that puts a point in for the variables, and reduces modulo a prime."""

    def __init__(self, prime: int, point: Sequence[int]) -> None:
        self.prime, self.point = prime, point

    @classmethod
    def of(cls, problem: Sequence[Poly], bits: int = SHORT_BITS) -> Specialization:
        """The first of the problem's `specializations`."""
        return next(specializations(problem, bits))

    def number(self, poly: Poly) -> int:
        """The image of a polynomial, with all variables at the point."""
        return int(_value(poly, self.point) % self.prime)

    def ratio(self, top: int, bottom: int) -> int:
        """The quotient of two residues. Raises `UnluckyError` in place of dividing by zero."""
        if not bottom % self.prime:
            raise UnluckyError
        return top * pow(bottom, -1, self.prime) % self.prime

    def polynomial(self, poly: Poly, variable: int = 0) -> ModularPoly:
        """The image of a polynomial, with all variables but one at the point."""
        others: dict[str | int, int] = {v: x for v, x in enumerate(self.point) if v != variable}
        return ModularPoly(polynomials.dense(poly.subs(others), variable), self.prime)

    def independent_lines(self, rows: Sequence[Sequence[Poly]]) -> tuple[list[int], list[int]]:
        """The numbers of the rows, and of the columns, whose images are independent of those before them."""
        matrix = ModularMatrix([values(row, self.point) for row in rows], self.prime)
        return _pivots(matrix.transpose()), _pivots(matrix)


def specializations(problem: Sequence[Poly], bits: int = SHORT_BITS) -> Iterator[Specialization]:
    """Endless specializations for a problem, each with a new prime and a new point."""
    random, size = generator(problem), problem[0].context().nvars()
    return (Specialization(prime, random_point(random, size, bits)) for prime in random_primes(random))


def surely_independent(polys: Sequence[Poly]) -> bool:
    """Whether one image proves polynomials in variable 0 independent over the polynomials in the others."""
    if max(polynomials.degree(poly, 0) for poly in polys) + 1 < len(polys):
        return False
    at = Specialization.of(polys)
    return bool(coefficient_matrix([list(map(at.polynomial, polys))], at.prime).rank() == len(polys))


def coefficient_matrix(rows: Sequence[Sequence[ModularPoly]], prime: int) -> ModularMatrix:
    """The matrix whose null space has the constant vectors that annihilate each row of polynomials."""
    columns: list[list[Residue | int]] = [[] for _ in rows[0]]
    for row in rows:
        length = max(1, *(entry.length() for entry in row))
        for column, entry in zip(columns, row):
            column += entry.coeffs()
            column += [0] * (length - entry.length())
    return ModularMatrix(len(columns), len(columns[0]), list(chain(*columns)), prime).transpose()


def _pivots(matrix: ModularMatrix) -> list[int]:
    echelon, rank = matrix.rref()
    found: list[int] = []
    for column in range(matrix.ncols()):
        if len(found) < rank and echelon[len(found), column]:
            found.append(column)
    return found


def values(polys: Sequence[Poly], point: Sequence[int]) -> list[Int]:
    """The exact values of polynomials at a point."""
    checkpoint()
    return [_value(poly, point) for poly in polys]


def _value(poly: Poly, point: Sequence[int]) -> Int:
    if len(poly) >= _LONG and len(variables := polynomials.variables_of(poly)) == 1:
        return Int(polynomials.dense(poly, variables[0])(point[variables[0]]))
    return poly(*point)


def residue(poly: Poly, point: Sequence[int], prime: int) -> int:
    """The value modulo a prime at a point with long coordinates, whose powers are reduced first."""
    if len(poly) < _LONG or poly.total_degree() < _HIGH_DEGREE:
        return int(poly(*point) % prime)
    terms: Iterable[Int] = poly.coeffs()
    for x, degree, exponents in zip(point, poly.degrees(), zip(*poly.monoms())):
        if degree:
            powers = list(accumulate(repeat(Int(x), degree), lambda p, q: p * q % prime, initial=Int(1)))
            terms = map(mul, terms, map(powers.__getitem__, exponents))
    return int(sum(terms, Int(0)) % prime)


def likely_linear_factors(image: ModularPoly) -> list[tuple[DensePoly, int]]:
    """The linear factors over Z, with their powers, that the roots of an image suggest. None is certain."""
    roots = [
        (reconstruction.fraction(int(root), image.modulus(), 20), power) for root, power in image.roots()
    ]
    return [(DensePoly([-root.p, root.q]), power) for root, power in roots if root is not None]
