"""Telescoping in a space of finite dimension: rational solutions of a parameterised first-order system.

The basis b obeys ``∂ b[i] == sum(matrix[i][j] * b[j])``. An image modulo a prime decides whether there is a
relation, and shows its denominators and degrees, so that the exact system has no unknown to spare.

F. Chyzak, An extension of Zeilberger's fast algorithm to general holonomic functions (2000).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ..algebra import modular, polynomials
from ..algebra.actions import Action, Derivative
from ..algebra.backend import ModularPoly, Poly
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..algebra.nullspace import nullspace
from ..runtime import budget
from .coupled_bounds import Bounds, Matrix

# A numerator and a denominator, both exact or both images.
_Pair = tuple[Any, Any]


class Relation(NamedTuple):
    """``sum(multiples[r] * rights[r]) * b`` is the difference, or the derivative, of ``certificate * b``."""

    multiples: list[Poly]
    certificate: list[Frac]


class _Ansatz(NamedTuple):
    """Each component is ``y / denominator``, for a polynomial y with these powers of the variable."""

    denominators: list[Factored]
    powers: list[Sequence[int]]


class CoupledSystem:
    """A space of functions on which a `Shift` or a `Derivative` acts by a matrix."""

    def __init__(self, action: Action, matrix: Matrix) -> None:
        self.action, self.matrix, self.ctx = action, matrix, matrix[0][0].ctx
        self._bounds = Bounds(matrix, action.variable)
        self._is_derivative = isinstance(action, Derivative)

    def relation(self, rights: Matrix) -> Relation | None:
        """A relation in which the last of the rights occurs, with coprime constant multiples; or None."""
        bounds, x = self._bounds, self.action.variable
        denominators = (bounds.derivative_denominators if self._is_derivative else bounds.shift_denominators)(
            rights
        )
        lengths = [d + bottom.degree(x) + 1 for d, bottom in zip(bounds.degrees(rights), denominators)]
        budget.require(
            "max_degree", max(lengths) // len(rights), "the degree of a certificate, for each shift,"
        )
        budget.report(f"order {len(rights) - 1}, a coupled system with {sum(lengths)} unknowns")
        entries = [entry for row in (*self.matrix, *rights) for entry in row if entry]
        polys = [poly for entry in entries for poly in (entry.numerator, entry.denominator)]
        draws = modular.specializations([*polys, self.ctx.constant(1)], modular.LONG_BITS)
        self._at = next(at for at in draws if all(at.number(entry.denominator) for entry in entries))
        generous = _Ansatz(denominators, [range(length) for length in lengths])
        if (image := self._image_of_solution(generous, rights)) is None:
            return None
        tight = self._tightened(generous, image[0])
        if (image := self._image_of_solution(tight, rights)) is None:
            return None
        numerators, multiples = image
        powers: list[Sequence[int]] = [[p for p, c in enumerate(y.coeffs()) if c] for y in numerators]
        return self._exactly(_Ansatz(tight.denominators, powers), rights, [bool(c) for c in multiples])

    def _image_of_solution(
        self, ansatz: _Ansatz, rights: Matrix
    ) -> tuple[list[ModularPoly], list[int]] | None:
        x = ModularPoly([0, 1], self._at.prime)
        shifted = x + 1
        equations = list(self._equations(ansatz, rights, self._image, lambda p: p.compose(shifted), x))
        width = len(equations[0])
        echelon, rank = modular.coefficient_matrix(equations, self._at.prime).rref()
        solution, column = [0] * width, 0
        for row in range(rank):
            while not echelon[row, column]:
                column += 1
            solution[column] = -int(echelon[row, width - 1])
        if solution[-1]:
            return None
        solution[-1], values = 1, iter(solution)
        numerators = [ModularPoly([next(values) for _ in powers], self._at.prime) for powers in ansatz.powers]
        return numerators, list(values)

    def _image(self, poly: Poly) -> ModularPoly:
        return self._at.polynomial(poly, self.action.variable)

    def _tightened(self, ansatz: _Ansatz, numerators: Sequence[ModularPoly]) -> _Ansatz:
        """The ansatz without the factors of its denominators that cancel in the image."""
        tight = _Ansatz([], [])
        for denominator, y in zip(ansatz.denominators, numerators):
            powers = dict(denominator.powers) if y else {}
            for factor in powers:
                image = self._image(factor.poly)
                while image.degree() > 0 and not y % image:
                    y, powers[factor] = y // image, powers[factor] - 1
            tight.denominators.append(Factored(self.ctx, 1, powers))
            tight.powers.append(range(y.degree() + 1))
        return tight

    def _exactly(self, ansatz: _Ansatz, rights: Matrix, used: Sequence[bool]) -> Relation | None:
        variable, zero = self.action.variable, self.ctx.constant(0)
        x, rows = self.ctx.gen(variable), []
        needed = [right for right, is_used in zip(rights, used) if is_used]
        for columns in self._equations(
            ansatz, needed, lambda p: p, lambda p: self.action.twisted(Frac(p)).numerator, x
        ):
            rows += polynomials.coefficient_rows(columns, variable)[::-1]
        width = sum(map(len, ansatz.powers)) + len(needed)
        vector = next((v for v in nullspace(self.ctx, rows, width) if v[-1]), None)
        if vector is None:
            return None
        content, values = polynomials.gcd(vector[-len(needed) :]), iter(vector)
        certificate = [
            Frac(sum((next(values) * x**p for p in powers), zero), content) * Frac.of(denominator**-1)
            for denominator, powers in zip(*ansatz)
        ]
        return Relation([next(values) / content if is_used else zero for is_used in used], certificate)

    def _equations(
        self,
        ansatz: _Ansatz,
        rights: Matrix,
        read: Callable[[Poly], Any],
        moved: Callable[[Any], Any],
        x: Any,
    ) -> Iterator[list[Any]]:
        """For each component of the equation, what each unknown adds to it, cleared of denominators."""
        one = x**0

        def pair(value: Frac) -> _Pair:
            return read(value.numerator), read(value.denominator)

        def product(value: Factored) -> Any:
            result = one
            for factor, power in value.powers.items():
                result *= read(factor.poly) ** power
            return result

        scales = [(product(d.denominator()), product(d.numerator())) for d in ansatz.denominators]
        fed = scales if self._is_derivative else [(moved(top), moved(bottom)) for top, bottom in scales]
        step = x if self._is_derivative else x + 1
        for j, (top, bottom) in enumerate(scales):
            budget.checkpoint()
            coupling = [_times(scale, pair(row[j])) for scale, row in zip(fed, self.matrix)]
            own = self._derived(top, bottom) if self._is_derivative else (-top, bottom)
            fractions = [(top, bottom), own, *coupling, *(pair(right[j]) for right in rights)]
            slope, level, *others = _cleared(fractions)
            columns = []
            for i, (powers, factor) in enumerate(zip(ansatz.powers, others)):
                for p in powers:
                    column = factor * step**p if factor else factor
                    if i == j:
                        column += level * x**p
                        column += slope * p * x ** (p - 1) if p and self._is_derivative else 0
                    columns.append(column)
            yield [*columns, *(-right for right in others[len(scales) :])]

    def _derived(self, top: Any, bottom: Any) -> _Pair:
        variable = (self.action.variable,) if isinstance(top, Poly) else ()
        return _times(
            (top.derivative(*variable) * bottom - top * bottom.derivative(*variable), bottom), (1, bottom)
        )


def _times(one: _Pair, other: _Pair) -> _Pair:
    top, bottom = one[0] * other[0], one[1] * other[1]
    common = top.gcd(bottom)
    return top // common, bottom // common


def _cleared(fractions: Sequence[_Pair]) -> list[Any]:
    multiple = fractions[0][1]
    for _, bottom in fractions:
        multiple *= bottom // multiple.gcd(bottom)
    cleared = [top * (multiple // bottom) for top, bottom in fractions]
    common = cleared[0]
    for poly in cleared:
        common = common if common.is_one() else common.gcd(poly)
    return cleared if common.is_one() else [poly // common for poly in cleared]
