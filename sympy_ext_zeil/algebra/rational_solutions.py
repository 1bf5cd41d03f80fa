"""Rational solutions of a linear equation in a shift, a q-shift or a derivative, by Abramov's algorithm.

The action bounds the denominator, and then the degree of the numerator. Linear algebra gives the numerator's
coefficients, after an image modulo a prime has shown which of them are zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product, zip_longest

from ..runtime.budget import checkpoint
from . import polynomials
from .actions import Action
from .backend import ModularMatrix, ModularPoly, Poly
from .factored import Factor, Factored, Part, coprime
from .modular import LONG_BITS, Specialization, coefficient_matrix
from .nullspace import relations
from .tower import AlgebraicTower

#: The variable that stands for the root of a minimal polynomial.
_ROOT = 0


def rational_solutions(
    action: Action, operator: Sequence[Factored], rights: Sequence[Part] = (), minimal: Factor | None = None
) -> list[tuple[Part, list[Poly]]]:
    """A basis of the pairs (y, c) with ``sum(operator[i] * ∂**i y) == sum(c[j] * rights[j])``.

    Each y is a rational function and each c a list of constants. The basis is in echelon form, with c last.
    The factors of the first and the last coefficient, and of all denominators, must be irreducible.

    With ``minimal``, a polynomial in variable 0, the i-th coefficient is multiplied by z**i for a root z of
    it. Then y and the right sides are reduced polynomials in z, and the constants are free of z.
    """
    denominator = action.denominator_bound(*_cleared(operator, rights))
    polys, sides = _cleared(action.composed(operator, denominator**-1), rights)
    system = _Ansatz(action, [a.expand() for a in polys], [k.expand(large) for k, large in sides], minimal)
    return [((denominator**-1, numerator), constants) for numerator, constants in system.solutions()]


def root_powers(minimal: Factor, count: int) -> list[Poly]:
    """1, z, z**2, ... reduced by the minimal polynomial of z, all times one constant."""
    z = minimal.poly.context().gen(_ROOT)
    return AlgebraicTower({_ROOT: minimal.poly}).proportional([z**i for i in range(count)])


def _cleared(operator: Sequence[Factored], rights: Sequence[Part]) -> tuple[list[Factored], list[Part]]:
    scaled = coprime([*operator, *(known for known, _ in rights)])
    return scaled[: len(operator)], [(k, large) for k, (_, large) in zip(scaled[len(operator) :], rights)]


class _Ansatz:
    """Polynomial solutions. The unknowns are the coefficients of x**d * z**j, and then the constants c."""

    def __init__(self, action: Action, operator: list[Poly], rights: list[Poly], minimal: Factor | None):
        self.action, self.operator, self.ctx = action, operator, operator[0].context()
        self.extension = minimal.degree(_ROOT) if minimal else 1
        count = len(operator) + self.extension
        self.powers = root_powers(minimal, count) if minimal else [self.ctx.constant(1)] * count
        self.rights = [right * self.powers[0] for right in rights]
        degree = action.degree_bound([a * z for a, z in zip(operator, self.powers)], self.rights)
        self.monomials = list(product(range(degree + 1), range(self.extension)))

    def solutions(self) -> list[tuple[Poly, list[Poly]]]:
        if not (width := len(self.monomials) + len(self.rights)):
            return []
        basis, nullity = self._image().nullspace()
        if not nullity:
            return []
        found = self._exactly([i for i, row in enumerate(basis.tolist()) if any(row)])
        # An image has at least as many solutions as the system. If it has more, it was unlucky.
        return found if len(found) == nullity else self._exactly(range(width))

    def _image(self) -> ModularMatrix:
        at, t, size = Specialization.of(self.operator, LONG_BITS), self.action.variable, self.extension
        weights, zero = [at.polynomial(power, _ROOT) for power in self.powers], ModularPoly([], at.prime)
        operator, columns = [at.polynomial(a, t) for a in self.operator], []
        on_power = self.action.on_powers(self.ctx, len(operator) - 1, lambda poly: at.polynomial(poly, t))
        for degree, j in self.monomials:
            checkpoint()
            terms = [a * y for a, y in zip(operator, on_power(degree))]
            columns.append([sum((a * w[b] for a, w in zip(terms, weights[j:])), zero) for b in range(size)])
        for right in self.rights:
            parts = polynomials.coefficients(right, _ROOT) if size > 1 else [right]
            columns.append([at.polynomial(part, t) for part in parts] or [zero])
        return coefficient_matrix(list(zip_longest(*columns, fillvalue=zero)), at.prime)

    def _exactly(self, used: Sequence[int]) -> list[tuple[Poly, list[Poly]]]:
        """The solutions in which only these unknowns occur."""
        zero, z, count = self.ctx.constant(0), self.ctx.gen(_ROOT), len(self.monomials)
        on_power = self.action.on_powers(self.ctx, len(self.operator) - 1, lambda poly: poly)
        basis, columns = [], []
        for degree, j in (self.monomials[i] for i in used if i < count):
            checkpoint()
            images = on_power(degree)
            basis.append(images[0] * z**j)
            columns.append(sum((a * y * w for a, y, w in zip(self.operator, images, self.powers[j:])), zero))
        columns += [-self.rights[i - count] for i in used if i >= count]
        variables, found = [self.action.variable, *[_ROOT] * (self.extension > 1)], []
        for vector in relations(self.ctx, [columns], len(columns), variables):
            entries = dict(zip(used, vector))
            constants = [entries.get(count + i, zero) for i in range(len(self.rights))]
            found.append((sum((c * y for c, y in zip(vector, basis)), zero), constants))
        return found
