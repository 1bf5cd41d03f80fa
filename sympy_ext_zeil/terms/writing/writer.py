"""Writing a sum of terms on a cone as formulas in the original variables, the best-looking first."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice

from sympy import Add, Expr, Mul, Rational, S, binomial, catalan, factorial, ff, gamma, rf

from ...algebra.affine import Affine, substitute
from ...algebra.cones import Cone
from ...algebra.factored import Factored
from ..reading.reader import Reader
from ..term import Term
from .blocks import Arrangement, Block, CostModel, Gammas, direction, group
from .factors import FactorWriter
from .gammas import consolidated, shifted_product
from .powers import Powers, parity
from .verification import agrees

_MOST_VARIANTS = 5
_SHORTEST_RUN = 4

Written = tuple[Rational, list[Expr]]


class Writer:
    """Writes the terms that are given on a cone, in the cone's coordinates, as SymPy formulas.

    Each formula is right on ``cone``. Those that may be right on all of ``domain`` are preferred.
    """

    def __init__(self, reader: Reader, cone: Cone, domain: Cone) -> None:
        self.reader = reader
        self.cone = cone
        self.domain = domain
        self.costs = CostModel(self._is_positive, self._is_integer)

    def formulas(self, terms: Sequence[Term]) -> Iterator[Expr]:
        """A few formulas for the sum of the terms, the best first."""
        parts = FactorWriter(self.reader, self.cone, self.domain).summands(terms)
        summands = [(self._variants(term), factors) for term, factors in parts]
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
            scored += self.costs.improvements(Arrangement(blocks, factors))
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
        """The term as a number and a list of factors, with its gamma functions grouped as the blocks say."""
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
