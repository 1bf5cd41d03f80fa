"""The operator of least order that annihilates some terms, fitted modulo primes. It only proposes.

The terms are those of a sequence, for a shift or a q-shift, or the coefficients of a power series, for the
derivative. One image finds the order and the degree. More images give the coefficients: by interpolation in
the parameters, and by `reconstruction` over Z. Start with `guesses`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement, count, islice
from operator import mul
from typing import NamedTuple

from ..runtime import budget
from . import modular, polynomials, reconstruction
from .actions import Action, QShift
from .backend import ModularMatrix, Poly
from .fraction import Frac
from .modular import Specialization, UnluckyError

#: Gives the images of so many first terms. It raises `UnluckyError` in place of dividing by zero.
TermImages = Callable[[Specialization, int], Sequence[int]]
#: A monomial in the parameters, as the numbers of its variables with repeats.
_Monomial = tuple[int, ...]

#: Given terms must yield so many more equations than the operator has coefficients.
SPARE_TERMS = 3
_SPARE_EQUATIONS = 6
_ATTEMPTS = 3
# With many terms each order costs a large system, so the orders up to this one go first.
_USUAL_ORDER = 6
# The largest systems that are worth their time: of unknown coefficients, and of monomials in the parameters.
_MOST_UNKNOWNS = 900
_MANY_UNKNOWNS = 300
_MOST_MONOMIALS = 400
_MOST_PRIMES = 200


def guesses(action: Action, terms: Sequence[Frac], first: int = 0) -> Iterator[list[Poly]]:
    """The coefficients of operators that fit all the terms. The first has the least order, and then degree.

    The terms have the indices from ``first`` on, which is 0 for a power series. They are free of the action's
    variable. A few terms that break the rule show as a common factor of the coefficients.

    >>> from sympy_ext_zeil.algebra.actions import Shift
    >>> from sympy_ext_zeil.algebra.backend import context
    >>> next(guesses(Shift(0), [Frac.constant(context(1), c) for c in (1, 1, 2, 5, 14, 42, 132, 429)]))
    [-4*x0 - 2, x0 + 2]
    """
    if not (size := len(terms)):
        return iter(())
    # Zeros between the terms split the system into smaller ones, each with fewer equations.
    nonzero = sum(map(bool, terms)) if any(terms[size // 2 :]) else size

    def max_degree(order: int) -> int:
        return (nonzero * (size - order) // size - SPARE_TERMS) // math.ceil((order + 1) * nonzero / size) - 1

    def images(at: Specialization, length: int) -> list[int]:
        return [at.ratio(at.number(term.numerator), at.number(term.denominator)) for term in terms[:length]]

    problem = [part for term in terms for part in (term.numerator, term.denominator)]
    guesser = Guesser(action, images, problem, first=first, length=size)
    most = min(budget.limit("max_order"), size // 2)
    bounds = [_USUAL_ORDER, most] if size > _MANY_UNKNOWNS // 2 and most > _USUAL_ORDER else [most]
    return (operator for bound in bounds for operator in guesser.operators(bound, max_degree))


class _Shape(NamedTuple):
    order: int
    degree: int
    leading_degree: int


class Guesser:
    """For terms that are computed modulo a prime on demand, so that exact ones are never needed.

    ``problem`` has the polynomials on which the terms depend. The first term has the index ``first``, and
    the equations for the first ``skip`` indices need not hold. If there are only ``length`` terms, all count.
    """

    def __init__(
        self,
        action: Action,
        images: TermImages,
        problem: Sequence[Poly],
        *,
        first: int = 0,
        skip: int = 0,
        length: int | None = None,
    ) -> None:
        self._action, self._images, self._ctx = action, images, problem[0].context()
        self._first, self._skip, self._length, self._spare = first, skip, length, _SPARE_EQUATIONS
        base = [factor.poly for factor in action.base.powers] if isinstance(action, QShift) else []
        variables = {variable for poly in (*problem, *base) for variable in polynomials.variables_of(poly)}
        self._parameters = sorted(variables - {action.variable})
        self._random = modular.generator(problem)
        self._primes = modular.random_primes(self._random)

    def operators(
        self, max_order: int, max_degree: Callable[[int], int], *, thorough: bool = True
    ) -> Iterator[list[Poly]]:
        """Operators that fit, that of least order first. ``max_degree`` gives the limit for each order.

        Unless the search is ``thorough``, it ends when an order fails, though lower ones allow more degree.
        """
        for _ in range(_ATTEMPTS):
            try:
                for shape in reversed(self._shapes(max_order, max_degree, thorough)):
                    if (operator := self._lifted(shape)) is None:
                        return
                    yield operator
            except UnluckyError:  # or the equations were too few, as for a series with many zeros
                self._spare *= 4
            else:
                return

    def _shapes(self, order: int, max_degree: Callable[[int], int], thorough: bool) -> list[_Shape]:
        """By falling order. Low degrees go first: they are cheap, and shrink what is left to try."""
        at, tried, shapes = self._at(next(self._primes)), -1, []
        while order > 0:
            most = min(max_degree(order), _MOST_UNKNOWNS // (order + 1) - 1)
            if most <= tried:
                order = order - 1 if thorough else 0
                continue
            tried = max(0, 3 * tried + 2)
            tried = most if 2 * tried > most else tried
            if (vector := _first_dependence(self._columns(order, tried, at), at.prime)) is not None:
                least, leading = divmod(len(vector) - 1, tried + 1)
                shapes.append(_Shape(least, max(i % (tried + 1) for i, c in enumerate(vector) if c), leading))
                order = least - 1
            elif shapes and tried == most and (order + 1) * (most + 1) > _MANY_UNKNOWNS:
                break  # a right factor of yet lower order would have had a multiple of this size
        return shapes

    def _at(self, prime: int) -> Specialization:
        return Specialization(prime, modular.random_point(self._random, self._ctx.nvars(), modular.LONG_BITS))

    def _columns(
        self, order: int, degree: int, at: Specialization, *, in_full: bool = False
    ) -> list[Sequence[int]]:
        """The images of ``x**j * ∂**i`` applied to the terms, by i and then j.

        Of a given ``length``, only the final check takes all terms, until a fit to the first ones fails it.
        """
        budget.checkpoint()
        stop = self._skip + (order + 1) * (degree + 1) + self._spare
        if self._length and (in_full or self._spare > _SPARE_EQUATIONS or stop > self._length - order):
            stop = self._length - order
        terms, columns = self._images(at, stop + order), []
        for _ in range(order + 1):
            column = terms[:stop]
            for j in range(degree + 1):
                column = self._action.times_variable(column, self._first, at) if j else column
                columns.append(column[self._skip :])
            terms = self._action.on_terms(terms, at.prime)
        return columns

    def _fitted(self, shape: _Shape, at: Specialization, *, in_full: bool = False) -> list[int]:
        """The image of the operator's coefficients, the last of which is 1."""
        vector = _first_dependence(self._columns(shape.order, shape.degree, at, in_full=in_full), at.prime)
        if vector is None or divmod(len(vector) - 1, shape.degree + 1) != (shape.order, shape.leading_degree):
            raise UnluckyError
        return vector

    def _lifted(self, shape: _Shape) -> list[Poly] | None:
        """The operator over Z, once a new image agrees with it. None if it is too large."""
        if (start := self._interpolated(shape, prime := next(self._primes), self._monomials())) is None:
            return None
        monomials, x = start[0], self._action.variable
        basis = [polynomials.product(self._ctx, map(self._ctx.gen, monomial)) for monomial in monomials]

        def images() -> Iterator[tuple[int, list[int]]]:
            yield prime, start[1][::-1]  # the leading coefficients are the shortest
            for other in islice(self._primes, _MOST_PRIMES):
                if (image := self._interpolated(shape, other, iter([monomials]))) is None:
                    raise UnluckyError
                yield other, image[1][::-1]

        check = self._at(next(self._primes))
        expected = self._fitted(shape, check, in_full=True)
        for integers in reconstruction.lifted(images()):
            entries = [sum((integers.pop() * b for b in basis), basis[0] * 0) for _ in expected]
            scale = check.number(entries[-1])
            if scale and all(check.number(a) == c * scale % check.prime for a, c in zip(entries, expected)):
                blocks = (entries[i : i + shape.degree + 1] for i in range(0, len(entries), shape.degree + 1))
                return [polynomials.from_coefficients(self._ctx, block, x) for block in blocks]
        return None

    def _interpolated(
        self, shape: _Shape, prime: int, supports: Iterator[list[_Monomial]]
    ) -> tuple[list[_Monomial], list[int]] | None:
        """The first support that suffices, and its coefficients in each coefficient of the operator."""
        if not self._parameters:
            return [()], self._fitted(shape, self._at(prime))
        weights = [self._random.randrange(prime) for _ in range((shape.order + 1) * (shape.degree + 1))]
        points, vectors = list[Sequence[int]](), list[list[int]]()
        for monomials in supports:
            size = len(monomials)
            while len(points) <= 2 * size:
                points.append((at := self._at(prime)).point)
                vectors.append(self._fitted(shape, at))
            # A random combination of the coefficients has their common denominator.
            table = [[math.prod(point[i] for i in m) % prime for point in points] for m in monomials]
            mixed = [sum(map(mul, weights, vector)) % prime for vector in vectors]
            found = _first_dependence([*table, *([*map(mul, column, mixed)] for column in table)], prime)
            if found is not None:
                scales = [sum(map(mul, found[size:], row)) for row in zip(*table)]
                square = ModularMatrix([list(row) for row in islice(zip(*table), size)], prime)
                right = ModularMatrix([[s * x for x in v] for s, v in zip(scales[:size], vectors)], prime)
                if len(found) <= size or square.rank() < size:
                    raise UnluckyError
                return monomials, [int(x) for x in square.solve(right).transpose().entries()]
        return None

    def _monomials(self) -> Iterator[list[_Monomial]]:
        """All monomials in the parameters up to total degree 0, 1, 2, ..."""
        monomials: list[_Monomial] = []
        for degree in count():
            monomials = [*monomials, *combinations_with_replacement(self._parameters, degree)]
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
