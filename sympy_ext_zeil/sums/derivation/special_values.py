"""The values of parameters at which a formula divides by zero, and must not."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Basic, Eq, Expr, I, Pow, S, Symbol, exp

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


def special_values(
    part: Statement, mask: Mask, cases: Cases, formula: Expr
) -> Iterator[tuple[Expr, dict[Symbol, Expr] | None]]:
    """Equations that need a branch, each with its solution for one parameter if there is a simple one.

    There are three kinds: the x = 1 of a geometric series; zeros of a stand-in that hides an integer, as the
    base of n**k does; and relations that always hold between stand-ins. At other special values of parameters
    an answer may be undefined.
    """
    bases = {s for p in part.summand.atoms(Pow) if p.exp.has(part.index) for s in p.base.free_symbols}
    inverses = (p for p in formula.atoms(Pow) if p.exp.is_Integer and p.exp < 0)
    divisors = [divisor.numerator for p in inverses if (divisor := cases.reader.ring.fraction(p.base))]
    hiding = {s for s in mask.stand_ins.values() if mask.unmask(s).free_symbols & mask.integers}
    denominators = _parametric_denominators(cases)
    for factor in dict.fromkeys([*denominators, *_discriminants(cases)]):
        polynomial = cases.reader.ring.expanded(factor.poly)
        symbols, shown = polynomial.free_symbols, mask.unmask(polynomial)
        if shown != polynomial and (shown == 0 or is_zero(shown)):
            relation = _root(factor, cases, is_rational=True)
            if relation is None:
                raise UndecidedError("the formula divides by zero, because of a relation between constants")
            yield S.true, {relation[0]: relation[1]}
            return
        is_geometric = polynomial.is_Add and symbols <= bases and not all(d % factor.poly for d in divisors)
        if not (symbols & hiding or (is_geometric and not shown.has(I))) or Eq(shown, 0) is S.false:
            continue
        phases = [call for call in shown.atoms(exp) if call.has(I)]
        if symbols & hiding and len(phases) > 1:
            raise UndecidedError("SymPy cannot be trusted to compare two points on the unit circle")
        root = _root(factor, cases) if symbols.isdisjoint(cases.reader.variables) else None
        if root is not None:
            if factor in denominators or not is_defined(formula.subs(*root)):
                yield Eq(*root), {root[0]: root[1]}
        elif symbols & hiding:
            yield Eq(polynomial, 0), None


def empty_at_poles(statement: Statement, mask: Mask) -> Iterator[Basic]:
    """Where a stand-in has a pole and yet the sum is 0, as for exp(k/n) with k from 1 to n, at n = 0."""
    length = statement.upper - statement.lower + 1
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
