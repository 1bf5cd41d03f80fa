"""The closed form of a sequence on a cone, from its recurrence and its first values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from ...algebra import polynomials
from ...algebra.actions import Shift
from ...algebra.affine import Affine
from ...algebra.backend import Poly
from ...algebra.cones import Cone, ResidueSplit, SignSplit
from ...algebra.factored import Factor, Factored
from ...algebra.fraction import Frac, cleared
from ...algebra.nullspace import nullspace
from ...algebra.strips import Strip
from ...formulas.rules import NoClosedForm
from ...runtime.errors import UndecidedError
from ...terms.similarity import collect, rational_quotient, similarity_class
from ...terms.specials import ROOT
from ...terms.term import Term
from ..operators import twisted
from . import partial_sums
from .family import Family
from .harmonics import HarmonicSearch
from .hypergeometric import candidate_kernels, edges, interlacing_step, local_exponents
from .products import term_with_quotient
from .rational import rational_solutions

# A cone that has been split by residues this often is not split again in the hope of a closed form.
_MOST_CONGRUENCES = 2


def avoid_zeros(factors: Iterable[Poly], cone: Cone) -> None:
    """Split the cone until none of the irreducible polynomials vanishes on it."""
    region = Strip.over(cone)
    for poly in factors:
        if poly.total_degree() == 1 and not (form := Affine.of(poly, len(cone.origin))).is_parametric:
            vanishes = region.is_zero(form)
        else:
            vanishes = region.vanishes(poly)
        if vanishes:
            raise UndecidedError("a denominator vanishes identically")


def denominators(terms: Iterable[Term]) -> list[Poly]:
    return [f.poly for term in terms for f, power in term.coefficient.powers.items() if power < 0]


@dataclass(eq=False, repr=False)
class Solver:
    """Solves Σ operator[i] S(t + i) = rhs, which holds on the whole cone.

    ``value`` gives S at a value of t, as a closed form in the cone's other coordinates. Whatever keeps one
    formula from holding on the whole cone raises a `Split`.
    """

    operator: Sequence[Poly]
    rhs: list[Term]
    t: int
    cone: Cone
    value: Callable[[int], list[Term]]

    def solve(self) -> list[Term]:
        leading = self._factored[-1]
        if len(self.operator) == 1:
            avoid_zeros((factor.poly for factor in leading.powers), self.cone)
            return [term.scaled(leading**-1) for term in self.rhs]
        try:
            particular = self.particular(self.rhs)
        except NoClosedForm:
            self._try_residues(self._alternation())
            raise
        try:
            return self._with_first_values(particular, leading)
        except NoClosedForm:
            self._try_residues(interlacing_step(self.operator, self.t))
            raise

    def _try_residues(self, step: int | None) -> None:
        if step and sum(bool(condition.modulus) for condition in self.cone.conditions) < _MOST_CONGRUENCES:
            raise ResidueSplit(self.t, step)

    def _with_first_values(self, particular: list[Term], leading: Factored) -> list[Term]:
        avoid_zeros([*(factor.poly for factor in leading.powers), *denominators(particular)], self.cone)
        first = self.cone.origin[self.t]
        points = range(first, first + len(self.operator) - 1)
        remainders = [collect([*self.value(i), *(-term for term in self._at(particular, i))]) for i in points]
        if not any(remainders):
            return collect(particular)
        for basis in self.bases():
            avoid_zeros(denominators(term for solution in basis for term in solution), self.cone)
            fitted = self._fit(basis, points, remainders)
            if fitted is not None:
                result = collect([*particular, *fitted])
                avoid_zeros(denominators(result), self.cone)
                return result
        # At a zero of A_0 the sequence may shed the part of it that has no closed form.
        for root in polynomials.integer_roots(self.operator[0], self.t):
            if root >= first:
                raise SignSplit(self.cone.variable(self.t) - root - 1)
        raise NoClosedForm

    def _at(self, terms: Iterable[Term], point: int) -> list[Term]:
        images = self.cone.number(point).replacing(self.t)
        return collect(term.substitute(images) for term in terms)

    @cached_property
    def _factored(self) -> list[Factored]:
        """Only the factors of the first and the last coefficient say anything about the solutions."""
        ends = (0, len(self.operator) - 1)
        return [(Factored.of if i in ends else Factored.loosely)(a) for i, a in enumerate(self.operator)]

    @cached_property
    def _exponents(self) -> dict[Factor, range]:
        return local_exponents(self.operator, self.t)

    def particular(self, rhs: list[Term]) -> list[Term]:
        return [part for term in rhs for part in self._particular(term)]

    def _particular(self, term: Term) -> list[Term]:
        if term.specials:
            raise UndecidedError("the right-hand side is no sum of hypergeometric terms")
        operator = twisted(self._factored, Shift(self.t), term.kernel_ratio({self.t: 1}))
        right = term.coefficient
        solutions = rational_solutions(operator, self.t, [(right, term.ctx.constant(1))])
        for function, (multiplier,) in solutions:
            if multiplier:
                return [term.with_coefficient(function / Factored.of(multiplier))]
        family = Family(term.kernel(), operator, self.t, self.cone)
        functions = [function for function, _ in solutions]
        found = HarmonicSearch(family, right).particular(functions) or partial_sums.particular(family, right)
        if found is None:
            raise NoClosedForm
        return found

    def bases(self) -> Iterator[list[list[Term]]]:
        """Independent solutions of the homogeneous equation: the hypergeometric ones, then more."""
        order, zero = len(self.operator) - 1, Factored(self.operator[0].context(), 0)
        if order == 1:
            yield [[term_with_quotient(-self._factored[0] / self._factored[1], self.t, self.cone)]]
            return
        families = list(self._families())
        parts = [[family.times(function) for function in functions] for family, functions in families]
        if parts:
            yield list(chain(*parts))
        for i, (family, functions) in enumerate(families):
            count = sum(map(len, parts))
            parts[i] = HarmonicSearch(family, zero, self._exponents).homogeneous(functions, order - count)
            if sum(map(len, parts)) < order and family.minimal is None:
                parts[i] += partial_sums.homogeneous(family, functions)
            if sum(map(len, parts)) > count:
                yield list(chain(*parts))

    def _families(self) -> Iterator[tuple[Family, list[Factored]]]:
        """Each kernel of hypergeometric solutions, with their rational parts."""
        for quotient, minimal in candidate_kernels(self.operator, self.t, self._exponents):
            operator = twisted(self._factored, Shift(self.t), quotient)
            if functions := [function for function, _ in rational_solutions(operator, self.t, (), minimal)]:
                term = term_with_quotient(quotient, self.t, self.cone)
                yield Family(term, operator, self.t, self.cone, minimal), functions

    def _fit(
        self, basis: Sequence[list[Term]], points: range, remainders: Sequence[list[Term]]
    ) -> list[Term] | None:
        """The combination of the basis that has the given first values, if there is one."""
        ctx = self.operator[0].context()
        one, zero = Term.rational(Factored(ctx)), Frac.constant(ctx, 0)

        def multiple(terms: Iterable[Term], of: Term) -> Frac:
            return sum((Frac.of(rational_quotient(term, of)) for term in terms), zero)

        matrix = [[multiple(self._at(solution, i), one) for solution in basis] for i in points]
        classes: dict[Hashable, Term] = {similarity_class(t): t for values in remainders for t in values}
        result = []
        for key, constant in classes.items():
            column = [
                multiple((t for t in row if similarity_class(t) == key), constant) for row in remainders
            ]
            rows = [cleared([*row, -entry]) for row, entry in zip(matrix, column)]
            vector = next((v for v in nullspace(ctx, rows, len(basis) + 1) if v[-1]), None)
            if vector is None:
                return None
            for solution, entry in zip(basis, vector):
                scale = constant.with_coefficient(Frac(entry, vector[-1]).factored())
                result += [term * scale for term in solution]
        return result

    def _alternation(self) -> int | None:
        """2 if the right-hand side alternates against a solution: (-1)**t/t sums on even t and on odd t."""
        t = self.t
        for slope, characteristic in edges(self.operator, t) if len(self.operator) == 2 else ():
            for quotient in (term.kernel_ratio({t: 1}) for term in self.rhs):
                top, bottom = (
                    polynomials.coefficients(side.expand(), t)[-1]
                    for side in (quotient.numerator(), quotient.denominator())
                )
                opposite = bottom * quotient.ctx.gen(ROOT) + top
                if quotient.degree(t) == slope and polynomials.degree(characteristic.gcd(opposite), ROOT) > 0:
                    return 2
        return None
