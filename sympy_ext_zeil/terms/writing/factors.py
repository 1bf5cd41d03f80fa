"""Writing the factors of a closed form that are no quotients of gamma functions."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from sympy import Add, Expr, Mul, count_ops, exp, harmonic, sqrt, subfactorial, uppergamma

from ...algebra.affine import Affine, substitute
from ...algebra.backend import Rat
from ...algebra.cones import Cone
from ...algebra.factored import Factored
from ...algebra.ring import rational
from ..reading.reader import Reader
from ..similarity import collect, rational_quotient, similarity_class
from ..specials import ROOT, Harmonic, Named, PartialExponential, RootPower, RunningProduct, Special
from ..term import Term
from . import algebraic
from .harmonics import shortened

_EXPONENTIAL_SHIFTS = (1, 2, 3, -1, -2)


class FactorWriter:
    """Writes the factors of `terms.specials`: harmonic numbers, powers of roots, named sequences."""

    def __init__(self, reader: Reader, cone: Cone, domain: Cone) -> None:
        self.reader = reader
        self.cone = cone
        self.domain = domain

    def summands(self, terms: Sequence[Term]) -> Iterator[tuple[Term, Expr]]:
        """The sum as hypergeometric terms, each with its other factors written out."""
        if any(isinstance(special, Harmonic) for term in terms for special in term.specials):
            terms = shortened(terms, self.cone)
        roots: dict[Hashable, list[Term]] = {}
        others: dict[Hashable, list[Term]] = {}
        for term in map(self._times_factorials, self._with_exponentials_shifted(terms)):
            root = next((special for special in term.specials if isinstance(special, RootPower)), None)
            if root is None:
                shape = term.coefficient.powers, term.gammas, term.bases
                others.setdefault(tuple(frozenset(part.items()) for part in shape), []).append(term)
            else:
                rest = tuple(special for special in term.specials if special is not root)
                key = similarity_class(replace(term, specials=(replace(root, index=0), *rest)))
                roots.setdefault(key, []).append(replace(term, specials=(root, *rest)))
        for family in others.values():
            yield from self._proportional(family)
        for family in roots.values():
            yield from self._powers_of_roots(family)

    def _original(self, form: Affine) -> Expr:
        return self.reader.expression(form.substitute(self.cone.inverse))

    def _product(self, specials: Sequence[Special]) -> Expr:
        return Mul(*map(self._special, specials))

    def _proportional(self, terms: Sequence[Term]) -> Iterator[tuple[Term, Expr]]:
        """Join terms that differ only in a number and in special factors: (n + 1)*(H(n)**2 - H(n, 2))."""
        first, units = terms[0], [term.coefficient.unit for term in terms]
        if len(terms) == 1 or not (first.coefficient.powers or first.gammas or first.bases):
            yield from ((replace(term, specials=()), self._product(term.specials)) for term in terms)
            return
        content = Rat(math.gcd(*(int(u.p) for u in units)), math.lcm(*(int(u.q) for u in units)))
        content *= 1 if max(units) > 0 else -1
        shared = Term(Factored(first.ctx, content, first.coefficient.powers), first.gammas, first.bases)
        total = Add(*(rational(u / content) * self._product(t.specials) for u, t in zip(units, terms)))
        is_linear = all(len(term.specials) < 2 for term in terms)
        yield shared, total if is_linear else min(total, total.factor(), key=count_ops)

    def _powers_of_roots(self, family: Sequence[Term]) -> Iterator[tuple[Term, Expr]]:
        from .lucas import by_name  # few sums need it

        (root, *others), kernel = family[0].specials, replace(family[0].kernel(), specials=())
        assert isinstance(root, RootPower)
        multiples = [Factored(kernel.ctx, 0)] * root.minimal.degree(ROOT)
        for term in family:
            assert isinstance(term.specials[0], RootPower)
            multiples[term.specials[0].index] = rational_quotient(term, kernel)
        ring, n, rest = self.reader.ring, self._original(root.argument), self._product(others)
        if (named := by_name(ring, root.minimal, multiples, n)) is not None:
            kernel *= Term.power(named[0], root.argument)
            yield from ((kernel.scaled(weight), call * rest) for weight, call in named[1])
        else:
            multiples = [substitute(multiple, self.cone.inverse) for multiple in multiples]
            yield kernel, algebraic.root_combination(ring, root.minimal, multiples, n) * rest

    def _special(self, special: Special) -> Expr:
        """One factor in SymPy. A partial exponential series comes times the factorial of its argument."""
        n, ring = self._original(special.argument), self.reader.ring
        if isinstance(special, RunningProduct):
            return algebraic.running_product(ring, special.factor, n) ** special.exponent
        if isinstance(special, PartialExponential):
            x = ring.factored(special.base)
            return subfactorial(n) if x == -1 else exp(x) * uppergamma(n + 1, x)
        if isinstance(special, Named):
            function, arguments, _, _, radicand = special.sequence
            offset, *others, x = (
                ring.expanded(x.numerator) / ring.expanded(x.denominator) for x in arguments
            )
            root = sqrt(radicand).conjugate()
            return root**n * function(n + offset, *others, x / root)
        if isinstance(special, RootPower):
            multiples = [
                Factored(ring.ctx, int(j == special.index)) for j in range(special.minimal.degree(ROOT))
            ]
            return algebraic.root_combination(ring, special.minimal, multiples, n)
        if special.argument.is_parametric and max(special.argument.weights) <= 0:
            # Only differences occur, and those of H(-x - 1) are the same up to sign. It is finite for x < 0.
            return (-1) ** (special.order + 1) * harmonic(-n - 1, special.order)
        return harmonic(n, special.order)

    def _times_factorials(self, term: Term) -> Term:
        ends = (special.argument for special in term.specials if isinstance(special, PartialExponential))
        return term * Term.of_gammas(term.ctx, [(end + 1, -1) for end in ends])

    def _with_exponentials_shifted(self, terms: Sequence[Term]) -> Sequence[Term]:
        """Move the end of a partial exponential series where that saves a term.

        This gives subfactorial(n + 1) in place of (n + 1)*subfactorial(n) - (-1)**n.
        """
        for i, term in enumerate(terms):
            if len(term.specials) == 1 and isinstance(series := term.specials[0], PartialExponential):
                for count in _EXPONENTIAL_SHIFTS:
                    end = series.argument + count
                    if self.domain.surely(self.domain.local(end.substitute(self.cone.inverse))):
                        rest = [replace(term, specials=()) * -step for step in _steps(series, count)]
                        moved = replace(term, specials=(replace(series, argument=end),))
                        if len(shorter := collect([*terms[:i], moved, *terms[i + 1 :], *rest])) < len(terms):
                            return shorter
        return terms


def _steps(series: PartialExponential, count: int) -> Iterator[Term]:
    """The terms that make up E(argument + count) - E(argument)."""
    for offset in range(min(count, 0) + 1, max(count, 0) + 1):
        j = series.argument + offset
        step = Term.power(series.base, j) * Term.of_gammas(series.base.ctx, [(j + 1, -1)])
        yield step if count > 0 else -step
