"""The branches for the values of parameters at which the ratio of a geometric factor is 1."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator

from sympy import Add, Basic, Eq, Expr, I, Mul, Pow, S, Symbol, Tuple, cos, exp, ordered

from ...algebra import polynomials
from ...algebra.factored import Factor
from ...terms.constants import is_defined
from ...terms.reading.masking import Mask
from ...terms.writing.cases import Cases
from ..statement import Statement

#: An equation, and what to put into the summand where it holds. None leaves the sum unevaluated there.
Branch = tuple[Basic, dict[Expr, Expr] | None]


class Ratios:
    """The powers of a masked summand that have the index in their exponents."""

    def __init__(self, part: Statement, mask: Mask, cases: Cases) -> None:
        self.part, self.mask, self.cases = part, mask, cases
        self.powers = [power for power in part.summand.atoms(Pow) if power.exp.has(part.index)]

    def may_be_one(self, polynomial: Expr) -> bool:
        """Whether a zero of the polynomial may make a ratio 1. The x = 0 of x**k does not."""
        bases = [power.base for power in self.powers if power.base.has(*polynomial.free_symbols)]
        if not polynomial.free_symbols <= Tuple(*bases).free_symbols:
            return False
        at_zero = (base.xreplace({polynomial: S.Zero}) for base in bases)
        return bool(polynomial.is_Add) or all(value != 0 and is_defined(value) for value in at_zero)

    def is_plain(self, polynomial: Expr) -> bool:
        """Whether it is a number plus a product of parameters, none of which is 0 where it vanishes."""
        constant, rest = polynomial.as_coeff_Add()
        factors = Mul.make_args(rest.as_coeff_Mul()[1])
        return bool(constant) and all(x.is_Symbol and x not in self.cases.reader.variables for x in factors)

    def implicit_branch(self, factor: Factor) -> Iterator[Branch]:
        """The branch for an equation such as x*y = 1, whose solution is no polynomial."""
        if root := root_of(factor, self.cases, is_rational=True):
            constant, rest = self.cases.reader.ring.expanded(factor.poly).as_coeff_Add()
            yield Eq(rest, -constant), {root[0]: root[1]}

    def whole_branch(self, factors: Collection[Factor]) -> tuple[Branch, list[Factor]] | None:
        """One branch for x**3 = 1, if one of its factors is not linear, and the factors that it covers."""
        if not self.powers or not set(self.powers) <= set(Mul.make_args(self.part.summand)):
            return None
        if all(root_of(factor, self.cases, is_rational=True) for factor in factors):
            return None
        index = self.part.index
        ratio = Mul(*(power.base ** power.exp.diff(index) for power in self.powers))
        gap = self.cases.reader.ring.fraction(ratio - 1)
        covered = [factor for factor in factors if gap and not gap.numerator % factor.poly]
        shown = self.mask.unmask(ratio)
        if shown.has(I) or shown.is_number or all(root_of(f, self.cases, is_rational=True) for f in covered):
            return None
        return (
            Eq(*ratio.as_numer_denom()),
            {power: power.xreplace({index: S.Zero}) for power in self.powers},
        ), covered

    def complex_branches(self, factor: Factor) -> Iterator[Branch]:
        """The branches for a factor with exp(I*t) in it, by cosines, since SymPy's Eq misjudges angles."""
        polynomial = self.cases.reader.ring.expanded(factor.poly)
        unmask, symbols = self.mask.unmask, list(ordered(polynomial.free_symbols))
        phases = [symbol for symbol in symbols if isinstance(unmask(symbol), exp) and unmask(symbol).has(I)]
        if phases == symbols == phases[:1] and (branch := self._whole_turn(phases[0], factor)):
            yield branch
        elif phases == symbols:
            root = root_of(factor, self.cases, is_rational=True)
            sign, turn = (root[0] / root[1]).as_coeff_Mul() if root else (S.Zero, S.Zero)
            powers = [power.as_base_exp() for power in Mul.make_args(turn)]
            if root and abs(sign) == 1 and all(base in phases for base, _ in powers):
                angle = Add(*(count * unmask(base).exp / I for base, count in powers)).expand()
                yield Eq(cos(angle), sign), {root[0]: root[1]}
        elif not any(total.has(*self.powers) for total in self.part.summand.atoms(Add)):
            yield from self.implicit_branch(factor)
        elif len(phases) == 1 and len(symbols) == 2:
            # A sine or cosine has two ratios, and both are 1 where its angle is a multiple of 2*pi.
            (phase,) = phases
            (other,) = set(symbols) - {phase}
            line = polynomial.xreplace({phase: S.One}).as_poly(other)
            if line.degree() == 1:
                value, angle = -line.TC() / line.LC(), unmask(phase).exp / I
                yield Eq(other, value) & Eq(cos(angle), 1), {phase: S.One, other: value}

    def _whole_turn(self, phase: Symbol, factor: Factor) -> Branch | None:
        """The branch for cos(3*t) = 1, in which exp(3*I*k*t) is constant."""
        index, ring = self.part.index, self.cases.reader.ring
        slopes = {power: power.exp.diff(index) for power in self.powers if power.base == phase}
        for step, sign in itertools.product(sorted(set(map(abs, slopes.values())), reverse=True), (1, -1)):
            if (gap := ring.fraction(phase**step - sign)) and not gap.numerator % factor.poly:
                return Eq(cos(step * self.mask.unmask(phase).exp / I), sign), {
                    power: S(sign) ** (slope * index / step) * power.xreplace({index: S.Zero})
                    for power, slope in slopes.items()
                    if slope % step == 0
                }
        return None


def root_of(factor: Factor, cases: Cases, *, is_rational: bool = False) -> tuple[Symbol, Expr] | None:
    """A parameter, and the polynomial or rational function of the others at which the factor vanishes."""
    ring = cases.reader.ring
    for variable in polynomials.variables_of(factor.poly):
        constant, *higher = polynomials.coefficients(factor.poly, variable)
        if len(higher) == 1 and (is_rational or higher[0].is_constant()):
            return ring.generators[variable], -ring.expanded(constant) / ring.expanded(higher[0])
    return None
