"""A series up to +oo as a finite head, and a tail whose terms all obey their shift quotients."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from sympy import (
    Add,
    And,
    Basic,
    Dummy,
    Eq,
    Expr,
    I,
    Mod,
    Ne,
    Or,
    Piecewise,
    Pow,
    S,
    Symbol,
    binomial,
    im,
    ordered,
    piecewise_fold,
    re,
)

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import Row, added, by_cases
from ..formulas.simplifying.simplify import simplified_series
from ..runtime.errors import UndecidedError
from ..sums.statement import Statement
from ..terms.constants import is_defined
from .special_points import Evaluate, hidden_poles, with_special_points
from .summands.eventual import latest, terms_of, without_cases
from .summands.factors import FactoredTerm
from .summands.logarithms import with_linear_logarithms
from .summands.parts import merged
from .totals import total

logger = logging.getLogger(__name__)

_MOST_CLASSES = 4
_MOST_WRITTEN_OUT = 60


def upwards(statement: Statement, evaluate: Evaluate) -> Expr:
    """The value of a series from an integer to +oo, with `UNEVALUATED` for the Sum."""
    summand, index, lower, _ = statement
    eventual, cuts = without_cases(summand, index)
    eventual, firsts = with_linear_logarithms(eventual, index)
    terms = terms_of(eventual, index)
    poles = [root + 1 for term in terms for root in term.roots if root.is_integer]
    starts = latest([lower, *poles, *cuts, *firsts, *(start for term in terms for start in term.starts)])
    if fractions := [start for start in starts if not start.is_integer]:
        return _by_residues(statement, fractions[0], evaluate)
    if len(starts) == 2 and not {*starts} & {*poles} and (n := _decides(*starts)) is not None:
        return _apart_from_zero(statement, n, evaluate)
    tail = _Tail(statement, terms, evaluate)
    cases: list[Row] = []
    for i, start in enumerate(starts):
        is_undefined = start != lower and start in poles and not cuts
        if (
            is_undefined
            and len(starts) == 2
            and _is_undefined_at(cases[0][0] if i else S.One, start - lower - 1)
        ):
            return cases[0][0]
        value = S.NaN if is_undefined and starts[0] == lower else tail.value(start)
        cases.append((value, And(*(_at_least(start - other) for other in starts[i + 1 :]))))
    return by_cases(cases)


def _decides(first: Expr, second: Expr) -> Symbol | None:
    """The natural number n, if one start is the later for n = 0 only."""
    candidates = ((first - second + 1).expand(), (second - first + 1).expand())
    return next((n for n in candidates if n.is_Symbol and n.is_nonnegative), None)


def _apart_from_zero(statement: Statement, n: Symbol, evaluate: Evaluate) -> Expr:
    positive = Dummy(n.name, integer=True, positive=True)
    general = upwards(statement.at({n: positive}), evaluate).xreplace({positive: n})
    special = evaluate(statement.at({n: S.Zero}))
    return by_cases([(special, Eq(n, 0)), (general, S.true)])


def _at_least(gap: Expr) -> Basic:
    """The condition that the gap is not negative, with no minus sign on either side."""
    constant, rest = gap.expand().as_coeff_Add()
    above, below = (
        Add(*(t for t in Add.make_args(side) if t.as_coeff_Mul()[0] > 0)) for side in (rest, -rest)
    )
    return above >= below - constant if above != 0 else below <= constant


def _is_undefined_at(value: Expr, gap: Expr) -> bool:
    """Whether the gap is never positive, and the value shows by itself the pole where it is 0."""
    symbol = -gap
    return bool(
        symbol.is_Symbol and symbol.is_nonnegative and not is_defined(value.xreplace({symbol: S.Zero}))
    )


def _by_residues(statement: Statement, start: Expr, evaluate: Evaluate) -> Expr:
    """The tail of 1/(2*k - n)! begins at an integer once the parity of n is known."""
    symbol = next((s for s in ordered(start.free_symbols) if not start.diff(s).is_integer), None)
    slope = S.NaN if symbol is None else start.diff(symbol)
    if symbol is None or not (slope.is_Rational and slope.q <= _MOST_CLASSES):
        raise UndecidedError(f"the regular terms begin at {start}, which need not be an integer")
    part, cases = Dummy(symbol.name, integer=True, nonnegative=symbol.is_nonnegative), []
    for residue in range(slope.q):
        value = upwards(statement.at({symbol: slope.q * part + residue}), evaluate)
        test = Eq(Mod(symbol, slope.q), residue) if residue + 1 < slope.q else S.true
        cases.append((value.xreplace({part: (symbol - residue) / slope.q}), test))
    return by_cases(cases)


@dataclass
class _Tail:
    """A series with its summand read, to be summed from each index at which its regular terms may begin."""

    statement: Statement
    terms: Sequence[FactoredTerm]
    evaluate: Evaluate

    def value(self, start: Expr) -> Expr:
        """The value of the series, for parameters at which its terms are regular from ``start`` on."""
        logger.debug("the terms are regular from %s on", start)
        parts = [term.from_(start) for term in self.terms]
        head = self._head(start)
        if head is S.NaN or not all(is_defined(part.scale) for part in parts):
            return S.NaN
        parts = merged(part for part in parts if part.scale != 0)
        is_real = not self.statement.summand.has(I)
        value = added(head, total(parts).exact)
        value = Answer.of(value).rewritten(lambda formula: simplified_series(formula, is_real=is_real)).exact
        value = by_cases([(value, self._regularity(start, value)), (UNEVALUATED, S.true)])
        leaders = [leader for term in self.terms for leader in term.leaders] + self._hidden_divisors(start)
        return with_special_points(self.statement, value, parts, leaders, self.evaluate)

    def _hidden_divisors(self, start: Expr) -> list[Expr]:
        """A first term such as 1/((k + n)*(k - 2)!) is 0 at k = 0, but undefined there if n is 0 too."""
        summand, index, lower, _ = self.statement
        roots = [r for term in self.terms for r in term.roots if r.is_integer and r.free_symbols]
        if not (roots and (length := start - lower).is_Integer and length <= _MOST_WRITTEN_OUT):
            return []
        places = (lower + i for i in range(length) if summand.xreplace({index: lower + i}) == 0)
        return [(place - root).expand() for place in places for root in roots]

    def _head(self, start: Expr) -> Expr:
        summand, index, lower, _ = self.statement
        if (length := start - lower).is_Integer and 0 <= length <= _MOST_WRITTEN_OUT:
            head = Add(*(summand.xreplace({index: lower + i}) for i in range(length)))
            head = head.xreplace({binomial(0, 1, evaluate=False): 0})
            return piecewise_fold(head) if is_defined(head) or head.has(Piecewise) else S.NaN
        return self.evaluate(Statement(summand, index, lower, start - 1))

    def _regularity(self, start: Expr, value: Expr) -> Basic:
        """The condition under which the formula for the tail is right.

        No root such as n/2 or 2**n may be an index, no zero may hide a pole of the value, and no power may
        change its branch within the tail.
        """
        roots = [
            root for term in self.terms for root in term.roots if root.free_symbols and not root.is_integer
        ]
        offsets = [start - root for root in roots if all(s.is_integer for s in root.free_symbols)]
        branch_points = {point for term in self.terms for point in term.branch_points}
        hidden = set(hidden_poles(value)) - {start - point for point in branch_points}
        return And(
            *(_is_no_pole(offset.expand()) for offset in (*offsets, *hidden)),
            *(Or(re(point) < start, Ne(im(point), 0)) for point in branch_points),
        )


def _is_no_pole(x: Expr) -> Basic:
    """The condition that x is no integer below 1. A symbol that x divides by is taken not to be 0."""
    divisors = [
        p.base for p in x.atoms(Pow) if p.exp.is_negative and p.base.is_Symbol and p.base.is_nonnegative
    ]
    if x.is_integer is False or re(x.xreplace({s: Dummy(positive=True) for s in divisors})).is_positive:
        return S.true
    if not x.as_independent(*x.free_symbols, as_Add=True)[0].as_real_imag()[0].is_Rational:
        return re(x) > 0  # SymPy's Mod does not see an integer in disguise.
    if x.has(I):
        return Or(re(x) > 0, Ne(im(x), 0))
    return Or(re(x) > 0, Ne(Mod(x, 1), 0))
