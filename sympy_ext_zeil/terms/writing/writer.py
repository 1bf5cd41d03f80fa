"""Writing a sum of terms on a cone as formulas in the original variables, the best-looking first."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import islice

from sympy import (
    Add,
    Expr,
    Mul,
    Rational,
    S,
    binomial,
    catalan,
    exp,
    factorial,
    ff,
    gamma,
    harmonic,
    rf,
    uppergamma,
)

from ...algebra.affine import Affine, substitute
from ...algebra.cones import Cone
from ...algebra.factored import Factored
from ..reading.reader import Reader
from ..similarity import rational_quotient, similarity_class
from ..specials import ROOT, Harmonic, PartialExponential, RootPower, RunningProduct, Special
from ..term import Term
from . import algebraic
from .blocks import Arrangement, Block, Gammas, Taste, direction, group
from .gammas import consolidated, shifted_product
from .harmonics import shortened
from .powers import Powers, parity
from .verification import agrees

_MOST_VARIANTS = 5
_SHORTEST_RUN = 4

Written = tuple[Rational, list[Expr]]


class Writer:
    """Each formula is right on ``cone``. Those that may be right on all of ``domain`` are preferred."""

    def __init__(self, reader: Reader, cone: Cone, domain: Cone) -> None:
        self.reader = reader
        self.cone = cone
        self.domain = domain
        self.taste = Taste(self._is_positive, self._is_integer)

    def formulas(self, terms: Sequence[Term]) -> Iterator[Expr]:
        if any(isinstance(special, Harmonic) for term in terms for special in term.specials):
            terms = shortened(terms, self.cone)
        summands = [(self._variants(term), special) for term, special in self._summands(terms)]
        current: list[Written | None] = [None] * len(summands)
        for _ in range(_MOST_VARIANTS if summands else 1):
            following = [next(variants, old) for (variants, _), old in zip(summands, current)]
            if summands and following == current:
                return
            current = following
            yield _joined([(w[0], [*w[1], special]) for w, (_, special) in zip(current, summands) if w])

    def _is_integer(self, form: Affine) -> bool:
        return not form.is_parametric and self.cone.local(form).denominator == 1

    def _is_positive(self, form: Affine) -> bool:
        return not form.is_parametric and self.domain.never(-self.domain.local(form))

    def _original(self, form: Affine) -> Expr:
        return self.reader.expression(form.substitute(self.cone.inverse))

    # Factors beyond gamma functions.

    def _summands(self, terms: Sequence[Term]) -> Iterator[tuple[Term, Expr]]:
        """Terms without specials, each with its special factors written out."""
        families: dict[Hashable, list[Term]] = {}
        for term in terms:
            root = next((special for special in term.specials if isinstance(special, RootPower)), None)
            if root is None:
                yield replace(term, specials=()), Mul(*map(self._special, term.specials))
            else:
                others = tuple(special for special in term.specials if special is not root)
                key = similarity_class(replace(term, specials=(replace(root, index=0), *others)))
                families.setdefault(key, []).append(replace(term, specials=(root, *others)))
        for family in families.values():
            first = family[0]
            assert isinstance(first.specials[0], RootPower)
            root = first.specials[0]
            multiples = [S.Zero] * root.minimal.degree(ROOT)
            for term in family:
                assert isinstance(term.specials[0], RootPower)
                multiple = substitute(rational_quotient(term, first), self.cone.inverse)
                multiples[term.specials[0].index] = self.reader.ring.factored(multiple)
            n = self._original(root.argument)
            written = algebraic.root_combination(self.reader.ring, root.minimal, multiples, n)
            yield replace(first.kernel(), specials=()), Mul(written, *map(self._special, first.specials[1:]))

    def _special(self, special: Special) -> Expr:
        n = self._original(special.argument)
        if isinstance(special, RunningProduct):
            return algebraic.running_product(self.reader.ring, special.factor, n) ** special.exponent
        if isinstance(special, PartialExponential):
            x = self.reader.ring.factored(special.base)
            return exp(x) * uppergamma(n + 1, x) / factorial(n)
        if isinstance(special, RootPower):
            multiples = [S(int(j == special.index)) for j in range(special.minimal.degree(ROOT))]
            return algebraic.root_combination(self.reader.ring, special.minimal, multiples, n)
        if special.argument.is_parametric and max(special.argument.weights) <= 0:
            # Only differences occur, and those of H(-x - 1) are the same up to sign. It is finite for x < 0.
            return (-1) ** (special.order + 1) * harmonic(-n - 1, special.order)
        return harmonic(n, special.order)

    # One hypergeometric term.

    def _variants(self, term: Term) -> Iterator[Written]:
        inverse = self.cone.inverse
        merged = consolidated(term)
        coefficient = substitute(merged.coefficient, inverse)
        powers = Powers(self.reader, ((base, inverse[i]) for i, base in merged.bases.items()))
        gammas = [(argument.substitute(inverse), exponent) for argument, exponent in merged.gammas.items()]
        found = []
        for blocks in islice(self._arrangements(coefficient, gammas), 2 * _MOST_VARIANTS):
            written = self._write(coefficient, gammas, powers, blocks)
            if written not in found and (not blocks or self._is_right(written, term)):
                found.append(written)
                yield written
        if not found:
            yield S.One, [self.verbatim(term)]

    def verbatim(self, term: Term) -> Expr:
        """The term as it stands, which is regular on its cone."""
        inverse = self.cone.inverse
        powers = Powers(self.reader, ((base, inverse[i]) for i, base in term.bases.items()))
        unit, factors = powers.write(substitute(term.coefficient, inverse), self.cone.number(0))
        return Mul(unit, *factors, *(self._gamma(x.substitute(inverse)) ** e for x, e in term.gammas.items()))

    def _is_right(self, written: Written, term: Term) -> bool:
        return agrees(self.reader, Mul(written[0], *written[1]), self.cone, [term])

    def _arrangements(self, coefficient: Factored, gammas: Gammas) -> Iterator[Sequence[Block]]:
        scored: list[tuple[float, Sequence[Block]]] = []
        starts = {
            (*group(gammas, self._is_integer, binomials=binomials), *runs): None
            for runs in (self._runs(coefficient, gammas), [])
            for binomials in (True, False)
        }
        for blocks in starts:
            rest = _left_over(coefficient, gammas, blocks)
            factors = {direction(form): power for form, power in self._linear_factors(rest)}
            scored += self.taste.improvements(Arrangement(blocks, factors))
        return (blocks for cost, blocks in sorted(scored, key=lambda item: item[0]) if cost < 1e9)

    def _linear_factors(self, value: Factored) -> list[tuple[Affine, int]]:
        linear = ((f.poly, power) for f, power in value.powers.items() if f.poly.total_degree() == 1)
        return [(Affine.of(poly, self.reader.rank), power) for poly, power in linear]

    def _runs(self, coefficient: Factored, gammas: Gammas) -> list[Block]:
        """Binomials for long runs such as n (n - 1) (n - 2) (n - 3), which no gamma function could absorb."""
        taken = {direction(argument.with_constant(0)) for argument, _ in gammas}
        powers = {
            f: p for f, p in self._linear_factors(coefficient) if direction(f.with_constant(0)) not in taken
        }
        blocks = []
        for top in sorted(powers, key=lambda form: -form.constant):
            while powers[top]:
                sign, length = (1 if powers[top] > 0 else -1), 0
                while powers.get(top - length, 0) * sign > 0:
                    length += 1
                if length < _SHORTEST_RUN:
                    break
                for i in range(length):
                    powers[top - i] -= sign
                blocks.append(Block("binomial", top, top.number(length), sign))
        return blocks

    def _write(
        self, coefficient: Factored, gammas: Gammas, powers: Powers, blocks: Sequence[Block]
    ) -> Written:
        rest, sign = _left_over(coefficient, gammas, blocks), self.cone.number(0)
        factors = []
        for block in blocks:
            kind, x, y, exponent = block
            mirrored = y - x - 1 if kind == "binomial" else -x
            cancels = any(parity(powers.sign + sign).slopes) and not any(
                parity(powers.sign + sign + y).slopes
            )
            is_negative = x.is_parametric and max(x.weights) <= 0
            is_shorter = kind == "binomial" and not any(mirrored.slopes)
            show = self.reader.expression
            if kind == "gamma":
                factor = self._gamma(x)
            elif is_negative and self._is_integer(y) and (cancels or is_shorter):
                factor, sign = (binomial if kind == "binomial" else ff)(show(mirrored), show(y)), sign + y
            elif kind == "rf":
                is_falling = not any((x + y).slopes)
                factor = ff(show(x + y - 1), show(y)) if is_falling else rf(show(x), show(y))
            elif x == y * 2 and exponent > 0 and _has_factor(rest, (y + 1).factored() ** -1):
                factor, rest = catalan(show(y)), rest * (y + 1).factored()
            else:
                factor = binomial(show(x), show(y))
            factors.append(factor**exponent)
        unit, others = powers.write(rest, sign)
        return unit, others + factors

    def _gamma(self, argument: Affine) -> Expr:
        if self._is_integer(argument):
            return factorial(self.reader.expression(argument - 1))
        return gamma(self.reader.expression(argument))


def _has_factor(value: Factored, part: Factored) -> bool:
    return all(value.powers.get(factor, 0) * power > 0 for factor, power in part.powers.items())


def _left_over(coefficient: Factored, gammas: Gammas, blocks: Sequence[Block]) -> Factored:
    """The rational function that the blocks must be multiplied by."""
    inverses = [(argument, -exponent) for block in blocks for argument, exponent in block.gammas()]
    parts, constants = shifted_product([*gammas, *inverses])
    numbers = Term.of_gammas(coefficient.ctx, constants.items())
    assert not numbers.gammas
    return Factored.product(coefficient.ctx, (coefficient, numbers.coefficient, *parts))


def _joined(summands: Sequence[Written]) -> Expr:
    """The sum, with the factors that all its terms share taken out."""
    if len(summands) < 2:
        return Add(*(_product(unit, factors) for unit, factors in summands))
    shared = reduce(operator.and_, (Counter(factors) for _, factors in summands))
    del shared[S.One]
    units = {abs(unit) for unit, _ in summands}
    scale = units.pop() if len(units) == 1 and shared else S.One
    rests = (
        _product(unit / scale, list((Counter(factors) - shared).elements())) for unit, factors in summands
    )
    return Mul(scale, Add(*rests), *shared.elements())


def _product(unit: Rational, factors: Sequence[Expr]) -> Expr:
    """A minus sign goes into a difference, if there is one: x*(1 - x) for -x*(x - 1)."""
    for i, factor in enumerate(factors if unit < 0 else ()):
        base, exponent = factor.as_base_exp()
        if (
            base.is_Add
            and exponent.is_Integer
            and exponent % 2
            and any(t.as_coeff_Mul()[0] < 0 for t in base.args)
        ):
            return Mul(-unit, *factors[:i], (-base) ** exponent, *factors[i + 1 :])
    return Mul(unit, *factors)
