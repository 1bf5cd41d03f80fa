"""The values of parameters at which a formula divides by zero, and must not."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Add, Basic, Eq, Expr, I, Mul, Pow, S, Symbol, Tuple, cos, exp, ordered

from ...algebra import polynomials
from ...algebra.factored import Factor, Factored
from ...errors import UndecidedError
from ...recurrences.constants import is_defined
from ...recurrences.zeros import is_zero
from ...terms.reading.masking import Mask
from ...terms.specials import ROOT, PartialExponential, RootPower
from ...terms.term import Term
from ...terms.writing.cases import Cases
from ..statement import Statement

#: An equation, and what to put into the summand where it holds. None leaves the sum unevaluated there.
Branch = tuple[Basic, dict[Expr, Expr] | None]


def special_values(part: Statement, mask: Mask, cases: Cases, formula: Expr) -> Iterator[Branch]:
    """Equations that need a branch, each with its solution for one parameter if there is a simple one.

    There are three kinds: the x = 1 of a geometric series; zeros of a stand-in that hides an integer, as the
    base of n**k does; and relations that always hold between stand-ins. At other special values of parameters
    an answer may be undefined.
    """
    denominators = _parametric_denominators(cases)
    if not (factors := dict.fromkeys([*denominators, *_discriminants(cases)])):
        return
    ring, ratios = cases.reader.ring, _Ratios(part, mask, cases)
    inverses = (p for p in formula.atoms(Pow) if p.exp.is_Integer and p.exp < 0)
    divisors = [divisor.numerator for p in inverses if (divisor := ring.fraction(p.base))]
    hiding = {s for s in mask.stand_ins.values() if mask.unmask(s).free_symbols & mask.integers}
    for factor in factors:
        polynomial = ring.expanded(factor.poly)
        symbols, shown = polynomial.free_symbols, mask.unmask(polynomial)
        if shown != polynomial and (shown == 0 or is_zero(shown)):
            relation = _root(factor, cases, is_rational=True)
            if relation is None:
                raise UndecidedError("the formula divides by zero, because of a relation between constants")
            yield S.true, {relation[0]: relation[1]}
            return
        is_geometric = ratios.may_be_one(polynomial) and not all(d % factor.poly for d in divisors)
        if not (symbols & hiding or is_geometric) or Eq(shown, 0) is S.false:
            continue
        if symbols & hiding and len([call for call in shown.atoms(exp) if call.has(I)]) > 1:
            raise UndecidedError("SymPy cannot be trusted to compare two points on the unit circle")
        if is_geometric and shown.has(I) and not symbols & hiding:
            yield from ratios.complex_branches(factor) if factor in denominators else ()
        elif root := _root(factor, cases) if symbols.isdisjoint(cases.reader.variables) else None:
            if factor in denominators or not is_defined(formula.subs(*root)):
                yield Eq(*root), {root[0]: root[1]}
        elif symbols & hiding:
            yield Eq(polynomial, 0), None
        elif factor in denominators:
            yield from ratios.implicit_branch(factor)


class _Ratios:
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

    def implicit_branch(self, factor: Factor) -> Iterator[Branch]:
        """For x*y = 1 or x**2 + x = 1, which no polynomial solves."""
        ring, index = self.cases.reader.ring, self.part.index
        polynomial = ring.expanded(factor.poly)
        constant, rest = polynomial.as_coeff_Add()
        if root := _root(factor, self.cases, is_rational=True):
            yield Eq(rest, -constant), {root[0]: root[1]}
            return
        powers = [power for power in self.powers if power.base.has(*polynomial.free_symbols)]
        gap = ring.fraction(Mul(*(power.base ** power.exp.diff(index) for power in powers)) - 1)
        if set(powers) <= set(Mul.make_args(self.part.summand)) and gap and not gap.numerator % factor.poly:
            yield Eq(rest, -constant), {power: power.xreplace({index: S.Zero}) for power in powers}

    def complex_branches(self, factor: Factor) -> Iterator[Branch]:
        """Angles are compared by a cosine, because SymPy's Eq takes some equal roots of unity for unequal."""
        polynomial = self.cases.reader.ring.expanded(factor.poly)
        unmask, symbols = self.mask.unmask, list(ordered(polynomial.free_symbols))
        phases = [symbol for symbol in symbols if isinstance(unmask(symbol), exp) and unmask(symbol).has(I)]
        if phases == symbols:
            root = _root(factor, self.cases, is_rational=True)
            sign, turn = (root[0] / root[1]).as_coeff_Mul() if root else (S.Zero, S.Zero)
            powers = [power.as_base_exp() for power in Mul.make_args(turn)]
            if root and abs(sign) == 1 and all(base in phases for base, _ in powers):
                angle = Add(*(count * unmask(base).exp / I for base, count in powers)).expand()
                yield Eq(cos(angle), sign), {root[0]: root[1]}
        elif not any(total.has(*self.powers) for total in self.part.summand.atoms(Add)):
            yield from self.implicit_branch(factor)
        elif len(phases) == 1 and len(symbols) == 2:
            # A wave has two ratios, and both are 1 where its angle is a multiple of 2*pi.
            (phase,) = phases
            (other,) = set(symbols) - {phase}
            line = polynomial.xreplace({phase: S.One}).as_poly(other)
            if line.degree() == 1:
                value, angle = -line.TC() / line.LC(), unmask(phase).exp / I
                yield Eq(other, value) & Eq(cos(angle), 1), {phase: S.One, other: value}


def empty_at_poles(statement: Statement, mask: Mask) -> Iterator[Basic]:
    """Where a stand-in has a pole and yet the sum is 0, as for exp(k/n) with k from 1 to n, at n = 0."""
    if not mask.stand_ins:
        return
    length = statement.length
    if len(length.free_symbols) == 1 and length.is_polynomial() and length.as_poly().is_linear:
        (n,) = length.free_symbols
        root = -length.subs(n, 0) / length.diff(n)
        hidden = (mask.unmask(value) for value in mask.stand_ins)
        if root.is_Integer and not all(is_defined(value.subs(n, root)) for value in hidden):
            yield Eq(n, root)


def _parametric_denominators(cases: Cases) -> list[Factor]:
    values = [term.coefficient for term in _terms(cases)]
    values += [s.base for term in _terms(cases) for s in term.specials if isinstance(s, PartialExponential)]
    factors = (f for value in values for f, power in value.powers.items() if power < 0)
    return [factor for factor in dict.fromkeys(factors) if any(factor.poly.degrees()[cases.reader.rank :])]


def _discriminants(cases: Cases) -> list[Factor]:
    """The factors at whose zeros two characteristic roots meet, or one of them is infinite."""
    minimals = (s.minimal.poly for term in _terms(cases) for s in term.specials if isinstance(s, RootPower))
    values = (Factored.of(p.resultant(p.derivative(ROOT), ROOT)) for p in minimals if any(p.degrees()[1:]))
    return list(dict.fromkeys(factor for value in values for factor in value.powers))


def _terms(cases: Cases) -> Iterator[Term]:
    return (term for _, value in cases.pieces if isinstance(value, list) for term in value)


def _root(factor: Factor, cases: Cases, *, is_rational: bool = False) -> tuple[Symbol, Expr] | None:
    """A parameter, and the polynomial or rational function of the others at which the factor vanishes."""
    ring = cases.reader.ring
    for variable in polynomials.variables_of(factor.poly):
        constant, *higher = polynomials.coefficients(factor.poly, variable)
        if len(higher) == 1 and (is_rational or higher[0].is_constant()):
            return ring.generators[variable], -ring.expanded(constant) / ring.expanded(higher[0])
    return None
