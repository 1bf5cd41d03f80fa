"""A recurrence of lower order, fitted to a sequence's terms modulo primes. It only proposes."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, count, islice
from operator import mul

from ...algebra import modular, polynomials
from ...algebra.backend import ModularMatrix, ModularPoly, Poly, Rat
from ...algebra.fraction import Frac
from ...runtime import budget

_SPARE_EQUATIONS = 4
# The largest systems that are worth their time: of unknown coefficients, and of monomials in the parameters.
_MOST_UNKNOWNS = 900
_MOST_MONOMIALS = 400
_MOST_PRIMES = 200


class Guesser:
    """For the solution of ``operator`` with the ``seeds`` from ``start`` on, past all singular points.

    Variable 0 is n, and the others are parameters.
    """

    def __init__(self, operator: Sequence[Poly], seeds: Sequence[Frac], start: int) -> None:
        self.operator, self.seeds, self.start = operator, seeds, start
        self.ctx = operator[0].context()
        polys = [*operator, *(part for seed in seeds for part in (seed.numerator, seed.denominator))]
        self.parameters = sorted({v for poly in polys for v in polynomials.variables_of(poly)} - {0})
        self._random = random.Random(0)

    def lower_operator(self) -> list[Poly] | None:
        shape = self._least_shape()
        return None if shape is None else self._lifted(*shape)

    def _least_shape(self) -> tuple[int, int] | None:
        """The order and the degree. Low degrees go first: they are cheap, and shrink what is left to try."""
        order, degree, found = len(self.operator) - 2, 0, None
        given = max(polynomials.degree(poly, 0) for poly in self.operator)
        prime, point = next(modular.primes()), self._point()
        while order > 0:
            most = min(max(given + 2, min(2 * given + 4, 240 // (order + 1))), _MOST_UNKNOWNS // (order + 1))
            degree = most if 2 * degree > most else degree
            if (vector := self._fitted(order, degree, point, prime)) is not None:
                least = (len(vector) - 1) // (degree + 1)
                found = least, max(i % (degree + 1) for i, entry in enumerate(vector) if entry)
                order = least - 1
            elif degree == most:
                break
            else:
                degree = 3 * degree + 2
        return found

    def _point(self) -> list[int]:
        return [self._random.randrange(2**40) for _ in self.parameters]

    def _terms(self, point: Sequence[int], prime: int, length: int) -> list[int]:
        values: dict[str | int, int] = dict(zip(self.parameters, point))

        def image(poly: Poly) -> ModularPoly:
            return ModularPoly(polynomials.dense(poly.subs(values), 0), prime)

        terms = [int(image(seed.numerator)[0] / image(seed.denominator)[0]) for seed in self.seeds]
        *lower, leading = map(image, self.operator)
        for i in range(length - len(terms)):
            n = self.start + i
            total = sum(int(a(n)) * term for a, term in zip(lower, terms[i:]))
            terms.append(int(-total / leading(n)))
        return terms

    def _fitted(self, order: int, degree: int, point: Sequence[int], prime: int) -> list[int] | None:
        """The coefficients of n**j * S(n + i), by i and then j, as far as the first dependence needs."""
        budget.checkpoint()
        height = (order + 1) * (degree + 1) + _SPARE_EQUATIONS
        terms, places = self._terms(point, prime, height + order), range(self.start, self.start + height)
        columns = []
        for i in range(order + 1):
            columns.append(terms[i : i + height])
            for _ in range(degree):
                columns.append([x % prime for x in map(mul, columns[-1], places)])
        return _first_dependence(columns, prime)

    def _lifted(self, order: int, degree: int) -> list[Poly] | None:
        """By Chinese remainders, until the fractions that the residues stand for are too small for chance."""
        residues: list[int] = []
        modulus, monomials = 1, None
        for prime in islice(modular.primes(), _MOST_PRIMES):
            if (image := self._interpolated(order, degree, prime, monomials)) is None:
                return None
            monomials, values = image
            inverse = pow(modulus, -1, prime)
            pairs = zip(residues or [0] * len(values), values)
            residues = [old + modulus * ((new - old) * inverse % prime) for old, new in pairs]
            modulus *= prime
            if (integers := _proportional_integers(residues, modulus)) is not None:
                gens, entries = self.ctx.gens(), iter(integers)
                basis = [
                    math.prod((gens[self.parameters[i]] for i in m), start=gens[0] ** 0) for m in monomials
                ]
                return [
                    sum(
                        (next(entries) * b * gens[0] ** j for j in range(degree + 1) for b in basis),
                        0 * gens[0],
                    )
                    for _ in range(order + 1)
                ]
        return None

    def _interpolated(
        self, order: int, degree: int, prime: int, known: list[tuple[int, ...]] | None
    ) -> tuple[list[tuple[int, ...]], list[int]] | None:
        """Monomials in the parameters, and their coefficients in each coefficient of the operator."""
        width = (order + 1) * (degree + 1)
        weights = [self._random.randrange(prime) for _ in range(width)]
        points: list[list[int]] = []
        vectors: list[list[int]] = []
        for monomials in [known] if known else self._monomials():
            while len(points) < (2 * len(monomials) + 1 if self.parameters else 1):
                points.append(self._point())
                if (vector := self._fitted(order, degree, points[-1], prime)) is None:
                    return None
                vectors.append(vector + [0] * (width - len(vector)))
            if not self.parameters:
                return monomials, vectors[0]
            # A random combination of the coefficients has their common denominator.
            table = [[math.prod(point[i] for i in m) % prime for point in points] for m in monomials]
            mixed = [sum(map(mul, weights, vector)) % prime for vector in vectors]
            found = _first_dependence([*table, *([*map(mul, column, mixed)] for column in table)], prime)
            if found is not None:
                size = len(monomials)
                scales = [sum(map(mul, found[size:], row)) for row in zip(*table)]
                square = ModularMatrix([list(row) for row in islice(zip(*table), size)], prime)
                right = ModularMatrix([[s * x for x in v] for s, v in zip(scales[:size], vectors)], prime)
                return monomials, [int(x) for x in square.solve(right).transpose().entries()]
        return None

    def _monomials(self) -> Iterator[list[tuple[int, ...]]]:
        """All up to each total degree, each as the numbers of its factors."""
        monomials: list[tuple[int, ...]] = []
        for degree in count():
            monomials = [*monomials, *combinations_with_replacement(range(len(self.parameters)), degree)]
            if len(monomials) > _MOST_MONOMIALS:
                return
            yield monomials


def _first_dependence(columns: Sequence[Sequence[int]], prime: int) -> list[int] | None:
    """The first column that depends on those before it, as a null vector that ends there with 1."""
    flat = [entry for column in columns for entry in column]
    echelon, rank = ModularMatrix(len(columns), len(columns[0]), flat, prime).transpose().rref()
    if rank == len(columns):
        return None
    last = next((i for i in range(rank) if not echelon[i, i]), rank)
    return [*(int(-echelon[i, last]) for i in range(last)), 1]


def _proportional_integers(residues: Sequence[int], modulus: int) -> list[int] | None:
    """Small integers in the proportion of the residues, by rational reconstruction."""
    bound, scale, fractions = math.isqrt(modulus >> 24), 1, []
    for residue in residues:
        (r0, t0), (r1, t1) = (modulus, 0), (residue * scale % modulus, 1)
        while r1 > bound:
            quotient = r0 // r1
            (r0, t0), (r1, t1) = (r1, t1), (r0 - quotient * r1, t0 - quotient * t1)
        fractions.append(Rat(r1, t1 * scale))
        scale *= abs(t1)
        if scale > bound:
            return None
    return [int((fraction * scale).p) for fraction in fractions]
