"""The values of parameters at which a formula divides by zero, and must not."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Basic, Eq, Expr, I, Pow, S, exp

from ...algebra.factored import Factor, Factored
from ...runtime.errors import UndecidedError
from ...terms.constants import is_defined
from ...terms.reading.masking import Mask
from ...terms.specials import ROOT, PartialExponential, RootPower
from ...terms.term import Term
from ...terms.writing.cases import Cases
from ...terms.zeros import is_zero
from ..statement import Statement
from .ratios import Branch, Ratios, root_of


def special_values(part: Statement, mask: Mask, cases: Cases, formula: Expr) -> Iterator[Branch]:
    """Equations that need a branch, each with its solution for one parameter if there is a simple one.

    There are three kinds: the x = 1 of a geometric series; zeros of a stand-in that hides an integer, as the
    base of n**k does; and relations that always hold between stand-ins. At other special values of parameters
    an answer may be undefined.
    """
    denominators = _parametric_denominators(cases)
    if not (factors := dict.fromkeys([*denominators, *_discriminants(cases)])):
        return
    ring, ratios = cases.reader.ring, Ratios(part, mask, cases)
    inverses = (p for p in formula.atoms(Pow) if p.exp.is_Integer and p.exp < 0)
    divisors = [divisor.numerator for p in inverses if (divisor := ring.fraction(p.base))]
    hiding = {s for s in mask.stand_ins.values() if mask.unmask(s).free_symbols & mask.integers}
    covered: list[Factor] = []
    if whole := ratios.whole_branch(denominators):
        branch, covered = whole
        yield branch
    for factor in (factor for factor in factors if factor not in covered):
        polynomial = ring.expanded(factor.poly)
        symbols, shown = polynomial.free_symbols, mask.unmask(polynomial)
        if shown != polynomial and (shown == 0 or is_zero(shown)):
            relation = root_of(factor, cases, is_rational=True)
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
        elif root := root_of(factor, cases) if symbols.isdisjoint(cases.reader.variables) else None:
            if factor in denominators or not is_defined(formula.subs(*root)):
                yield Eq(*root), {root[0]: root[1]}
        elif symbols & hiding and not (is_geometric and ratios.is_plain(polynomial)):
            yield Eq(polynomial, 0), None
        elif factor in denominators or symbols & hiding:
            yield from ratios.implicit_branch(factor)


def empty_at_poles(statement: Statement, mask: Mask) -> Iterator[Basic]:
    """Equations under which a stand-in has a pole but the sum is empty, as for exp(k/n) up to n = 0."""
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
