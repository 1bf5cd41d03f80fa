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
    KroneckerDelta,
    Mod,
    Ne,
    Or,
    Piecewise,
    Pow,
    S,
    Sum,
    Symbol,
    binomial,
    ceiling,
    exp,
    factorial,
    fibonacci,
    floor,
    hyper,
    im,
    lucas,
    ordered,
    piecewise_fold,
    re,
    sqrt,
    uppergamma,
)
from sympy.core.relational import Relational

from ..errors import UndecidedError
from ..recurrences.constants import is_defined
from ..sums.answer import UNEVALUATED, Answer
from ..sums.statement import Statement
from ..terms import trigonometry
from ..terms.reading.linearity import is_linear_in
from .cases import Evaluate, added, by_cases
from .special_points import with_special_points
from .summands.factors import Product, products
from .summands.parts import merged
from .totals import total
from .writing.short import shortened

logger = logging.getLogger(__name__)

_MOST_STARTS = 4
_MOST_WRITTEN_OUT = 60


def upwards(statement: Statement, evaluate: Evaluate) -> Expr:
    """The value of a series from an integer to +oo, with `UNEVALUATED` for the Sum."""
    summand, index, lower, _ = statement
    eventual, cuts = _without_cases(summand, index)
    terms = [Product.of(product, index) for product in _products(eventual, index)]
    poles = [root + 1 for term in terms for root in term.roots if root.is_integer]
    starts = _latest([lower, *poles, *cuts, *(start for term in terms for start in term.starts)])
    if fractions := [start for start in starts if not start.is_integer]:
        return _by_residues(statement, fractions[0], evaluate)
    tail, cases = _Tail(statement, terms, evaluate), []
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


def _products(summand: Expr, index: Symbol) -> list[Expr]:
    """Waves and Fibonacci numbers are sums of powers. A zero that stands for poles stays by itself."""
    golden, other = (1 + sqrt(5)) / 2, (1 - sqrt(5)) / 2
    for call in summand.atoms(fibonacci, lucas):
        if len(call.args) == 1 and call.has(index) and (x := call.args[0]).is_integer:
            powers = golden**x + other**x if isinstance(call, lucas) else (golden**x - other**x) / sqrt(5)
            summand = summand.xreplace({call: powers})
    summand = summand.xreplace(
        {call: _partial_sum(call) for call in summand.atoms(uppergamma) if call.has(index)}
    )
    summand = summand.xreplace({inner: _factored_out(inner) for inner in summand.atoms(Sum)})
    if trigonometry.has_waves(summand, index):
        summand = trigonometry.as_exponentials(summand, index)
    zero = binomial(0, 1, evaluate=False)
    silent = [term for term in Add.make_args(summand) if term.has(zero)]
    return [*silent, *products(summand - Add(*silent), index)]


def _partial_sum(call: Expr) -> Expr:
    """An inner sum of the exponential series, which was written as uppergamma."""
    count, x = call.args
    i = Dummy("i", integer=True)
    return (
        factorial(count - 1) * exp(-x) * Sum(x**i / factorial(i), (i, 0, count - 1))
        if count.is_integer
        else call
    )


def _factored_out(inner: Expr) -> Expr:
    """The x**k of a power series may stand inside an inner sum."""
    outside, inside = inner.function.as_independent(*inner.variables, as_Add=False)
    return outside * Sum(inside, *inner.limits)


def _without_cases(summand: Expr, index: Symbol) -> tuple[Expr, list[Expr]]:
    """The summand for large indices, and the places from which each of its comparisons stays as it is."""
    tests = {delta: Eq(*delta.args[:2]) for delta in summand.atoms(KroneckerDelta) if delta.has(index)}
    for cases in summand.atoms(Piecewise):
        tests |= {test: test for _, cond in cases.args for test in cond.atoms(Relational) if test.has(index)}
    cuts, changes = [], {}
    for call, test in tests.items():
        gap = test.lhs - test.rhs
        slope = gap.diff(index) if is_linear_in(gap, [index]) else S.Zero
        if not (slope.is_positive or slope.is_negative):
            raise UndecidedError(f"it is not known whether {test} holds for large {index}")
        cuts.append(floor((index - gap / slope).expand()) + 1)
        changes[call] = test.func(slope, 0) if call is test else S.Zero
    return summand.xreplace(changes), cuts


def _latest(starts: Sequence[Expr]) -> list[Expr]:
    """Those that may be the largest, in their order."""
    kept: list[Expr] = []
    for start in map(_rounded_up, starts):
        if not any((other - start).expand().is_nonnegative for other in kept):
            kept = [*(other for other in kept if not (start - other).expand().is_nonnegative), start]
    if len(kept) > _MOST_STARTS:
        raise UndecidedError("there are too many places at which the regular terms may begin")
    return kept


def _rounded_up(start: Expr) -> Expr:
    constant, rest = start.expand().as_coeff_Add()
    return ceiling(start) if start.is_number else ceiling(constant) + rest if rest.is_integer else start


def _at_least(gap: Expr) -> Basic:
    """That the gap is not negative."""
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
    if not (slope.is_Rational and slope.q <= _MOST_STARTS):
        raise UndecidedError(f"the regular terms begin at {start}, which need not be an integer")
    part, cases = Dummy(symbol.name, integer=True, nonnegative=symbol.is_nonnegative), []
    for residue in range(slope.q):
        value = upwards(statement.at({symbol: slope.q * part + residue}), evaluate)
        test = Eq(Mod(symbol, slope.q), residue) if residue + 1 < slope.q else S.true
        cases.append((value.xreplace({part: (symbol - residue) / slope.q}), test))
    return by_cases(cases)


@dataclass
class _Tail:
    statement: Statement
    terms: Sequence[Product]
    evaluate: Evaluate

    def value(self, start: Expr) -> Expr:
        """That of the series, where its terms are regular from ``start`` on."""
        logger.debug("the terms are regular from %s on", start)
        parts = [term.from_(start) for term in self.terms]
        head = self._head(start)
        if head is S.NaN or not all(is_defined(part.scale) for part in parts):
            return S.NaN
        parts = merged(part for part in parts if part.scale != 0)
        formula, condition, otherwise = total(parts)
        is_real = not self.statement.summand.has(I)
        value = added(head, by_cases([(formula, condition), (otherwise, S.true)]))
        value = Answer.of(value).rewritten(lambda formula: shortened(formula, is_real=is_real)).exact
        value = by_cases([(value, self._regularity(start, value)), (UNEVALUATED, S.true)])
        leaders = [leader for term in self.terms for leader in term.leaders]
        return with_special_points(self.statement, value, parts, leaders, self.evaluate)

    def _head(self, start: Expr) -> Expr:
        summand, index, lower, _ = self.statement
        if (length := start - lower).is_Integer and 0 <= length <= _MOST_WRITTEN_OUT:
            head = Add(*(summand.xreplace({index: lower + i}) for i in range(length)))
            head = head.xreplace({binomial(0, 1, evaluate=False): 0})
            return piecewise_fold(head) if is_defined(head) or head.has(Piecewise) else S.NaN
        return self.evaluate(Statement(summand, index, lower, start - 1))

    def _regularity(self, start: Expr, value: Expr) -> Basic:
        """That no root such as n/2 or 2**n is an index, and that no pFq has a pole which its factor hides."""
        roots = [
            root for term in self.terms for root in term.roots if root.free_symbols and not root.is_integer
        ]
        offsets = [start - root for root in roots if all(s.is_integer for s in root.free_symbols)]
        if any(not term.kernel.is_rational_function() for term in self.terms):
            lowers = {b for call in value.atoms(hyper) for b in call.bq if not b.is_integer}
            hidden = Add(*(term.kernel.xreplace({term.index: start}) for term in self.terms)).free_symbols
            offsets += [b for b in lowers if b.free_symbols & hidden]
        return And(*(_is_no_pole(offset.expand()) for offset in offsets))


def _is_no_pole(x: Expr) -> Basic:
    """That x is no integer below 1. A symbol that x divides by is not 0."""
    divisors = [
        p.base for p in x.atoms(Pow) if p.exp.is_negative and p.base.is_Symbol and p.base.is_nonnegative
    ]
    if x.is_integer is False or re(x.xreplace({s: Dummy(positive=True) for s in divisors})).is_positive:
        return S.true
    if x.has(I):
        return Or(re(x) > 0, Ne(im(x), 0))
    return Or(re(x) > 0, Ne(Mod(x, 1), 0))
