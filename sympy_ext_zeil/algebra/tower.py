"""Arithmetic in a tower of algebraic extensions, each given by a polynomial that one variable is a root of.

The polynomials form a triangular set. They need not be irreducible, so nothing is factored. In return, a
nonzero remainder may stand for zero, as ``sqrt(2)*sqrt(3) - sqrt(6)`` does. Where a true field is needed,
see `number_field`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from sympy import Expr, I

from . import polynomials
from .backend import Poly
from .fraction import Frac, cleared
from .nullspace import relations
from .ring import Ring


def is_radical(atom: Expr) -> bool:
    """Whether the expression is I, or a root of an integer."""
    return atom is I or bool(
        atom.is_Pow and atom.base.is_Integer and atom.exp.is_Rational and atom.exp.p == 1
    )


class AlgebraicTower:
    """Roots, by the number of their variable, each with its polynomial. The newest root comes first.

    The polynomial of a root may contain older roots, but not in its leading coefficient.
    """

    def __init__(self, relations: Mapping[int, Poly]) -> None:
        self.relations = dict(relations)
        self._is_monic = all(_leads(root, relation) for root, relation in relations.items())

    @classmethod
    def of_radicals(cls, ring: Ring) -> AlgebraicTower:
        """The tower of those generators of a ring that are radicals."""
        powers = {i: atom.as_base_exp() for i, atom in enumerate(ring.generators) if is_radical(atom)}
        return cls({i: ring.ctx.gen(i) ** exponent.q - int(base) for i, (base, exponent) in powers.items()})

    def extended(self, root: int, relation: Poly) -> AlgebraicTower:
        """The tower with one more root on top."""
        return AlgebraicTower({root: relation, **self.relations})

    def reduced(self, poly: Poly) -> Poly:
        """The same element, with each root to a power below the degree of its polynomial.

        The leading term of each polynomial must be the power of its root. Otherwise use `remainder`.
        """
        for relation in self.relations.values():
            poly %= relation
        return poly

    def remainder(self, value: Frac) -> Frac:
        """The same element with its numerator reduced, in any tower."""
        if self._is_monic:
            return Frac(self.reduced(value.numerator), value.denominator)
        top, bottom = value.numerator, value.denominator
        for root, relation in self.relations.items():
            scale, top = polynomials.pseudo_remainder(top, relation, root)
            bottom = bottom * scale
        return Frac(top, bottom)

    def proportional(self, polys: Sequence[Poly]) -> list[Poly]:
        """The elements reduced, all times one factor that is free of the roots."""
        if self._is_monic:
            return [self.reduced(poly) for poly in polys]
        return cleared([self.remainder(Frac(poly)) for poly in polys])

    def quotient(self, top: Poly, bottom: Poly, is_zero: Callable[[Poly], bool] = Poly.is_zero) -> Frac:
        """``top / bottom``, reduced, with a denominator that is free of the roots.

        Both are multiplied by the conjugates of the denominator. If ``is_zero`` says that this makes the
        denominator zero, as it can where roots depend on each other, that root stays in the denominator.
        """
        top, bottom = self.proportional([top, bottom])
        for root in self.relations:
            if polynomials.degree(bottom, root) > 0:
                cofactor = self._cofactor(bottom, root)
                above, below = self.proportional([top * cofactor, bottom * cofactor])
                if not is_zero(below):
                    top, bottom = above, below
        return Frac(top, bottom)

    def _cofactor(self, poly: Poly, root: int) -> Poly:
        """A polynomial whose reduced product with this one is free of the root."""
        ctx, degree = poly.context(), polynomials.degree(self.relations[root], root)
        products = self.proportional([poly * ctx.gen(root) ** i for i in range(degree)])
        irrational = [product - polynomials.at(product, root, 0) for product in products]
        return polynomials.from_coefficients(ctx, relations(ctx, [irrational], degree, [root])[0], root)

    def norm(self, poly: Poly) -> Poly:
        """A polynomial without the roots that vanishes wherever this one does: the iterated resultant."""
        for root, relation in self.relations.items():
            if polynomials.degree(poly, root) > 0:
                poly = poly.resultant(relation, root)
        return poly


def _leads(root: int, relation: Poly) -> bool:
    """Whether FLINT's division by the polynomial is that in the root's variable."""
    return bool(
        relation.leading_coefficient() == 1 and sum(relation.monomial(0)) == relation.monomial(0)[root]
    )
