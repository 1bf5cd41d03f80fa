"""A product as the rules see it, and how a rule asks for the value of what it leaves over."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from sympy import And, Basic, Expr, Mul, Pow, Product, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ..algebra.ring import factor
from ..formulas import rules
from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import by_cases, rows
from ..formulas.rules import Failure, NoClosedForm, Search
from ..runtime.errors import UndecidedError, brief
from ..series.convergence_proofs.cases import ParameterCase, either, explore
from ..series.convergence_proofs.poles import are_defined
from ..sums.limits import is_whole
from ..terms.constants import is_defined, value_at

#: The exponent of each base in a product of powers.
Powers: TypeAlias = dict[Expr, Expr]


class LateStart(Exception):
    """A formula holds only from this index on, so the factors before it must be multiplied one by one."""

    def __init__(self, first: Expr) -> None:
        self.first = first


class ProductStatement(NamedTuple):
    """One product over an integer index. Only the upper limit may be infinite."""

    factor: Expr
    index: Symbol
    lower: Expr
    upper: Expr

    def __str__(self) -> str:
        return brief(self.as_product())

    def as_product(self) -> Expr:
        return Product(self.factor, (self.index, self.lower, self.upper))

    @property
    def is_infinite(self) -> bool:
        return self.upper is S.Infinity

    @property
    def stop(self) -> Expr:
        """The first index after the range."""
        return self.upper + 1

    @property
    def length(self) -> Expr:
        return self.stop - self.lower

    @property
    def powers(self) -> Powers:
        """The factor split into pieces, as far as that is valid on all branches."""
        return dict(_powers(self.factor))

    def of(self, powers: Mapping[Expr, Expr], scale: Expr = S.One) -> ProductStatement:
        """The product of other pieces over the same range."""
        return self._replace(factor=Mul(scale, *(base**exponent for base, exponent in powers.items())))

    def at(self, expr: Expr, place: Expr) -> Expr:
        return value_at(expr, {self.index: S(place)})

    def where_defined(self) -> Basic | None:
        """The condition that all factors from the lower limit on are finite, or None if it is not known."""

        def decide(problem: Tuple, case: ParameterCase) -> Basic:
            return S(are_defined(problem[0], self.index, problem[1], case))

        try:
            return explore(Tuple(self.factor, self.lower), decide, either)
        except UndecidedError:
            return None

    def starts_at(self, first: Expr) -> Basic:
        """The condition that both ends lie at or beyond an index. Raises `LateStart` if one never does."""
        if (gap := first - self.lower).is_Integer and gap > 0:
            raise LateStart(first)
        return And(self.lower >= first, self.is_infinite or self.upper >= first - 1)


def is_integer(exponent: Expr) -> bool:
    """Whether it is proved to be one. Unlike in a limit, a symbol must be declared an integer."""
    is_declared = all(x.is_integer for x in exponent.atoms(Symbol, AppliedUndef))
    return bool(exponent.is_integer or (is_declared and exponent.is_polynomial() and is_whole(exponent)))


@lru_cache(maxsize=256)
def _powers(product: Expr) -> tuple[tuple[Expr, Expr], ...]:
    found: Powers = defaultdict(lambda: S.Zero)

    def collect(expr: Expr, outer: Expr, is_factored: bool) -> None:
        for base, exponent in (part.as_base_exp() for part in Mul.make_args(expr)):
            if (base.is_Mul or (base.is_Add and not is_factored)) and is_integer(exponent):
                collect(factor(base) if base.is_Add else base, outer * exponent, is_factored or base.is_Add)
            elif base != 1:
                found[base] += outer * exponent

    collect(product, S.One, False)
    return tuple((base, exponent) for base, exponent in found.items() if exponent != 0)


@dataclass(frozen=True)
class ProductSolver:
    """The rules, and the summation that is handed down to them."""

    rules: Sequence[Rule]
    solve_sum: Callable[[Sum], Expr]
    #: All failures so far. Those on a product come before those on its parts.
    failures: list[Failure] = field(default_factory=list)

    def solve(self, statement: ProductStatement) -> Answer:
        """The answer of the first rule that has one. Raises a failure without one."""
        if statement.factor == 1:
            return Answer.of(S.One)
        search, place = Search(statement), len(self.failures)
        try:
            answers = search.answers(self.rules, self)
            answer = next((answer for answer in answers if answer.exact is not UNEVALUATED), None)
        except LateStart as late:
            return self._after(statement, late.first)
        finally:
            self.failures[place:place] = search.failures
        if answer is None:
            raise search.failures[0].error if search.failures else NoClosedForm("no rule finds its value")
        return answer

    def _after(self, statement: ProductStatement, first: Expr) -> Answer:
        head, rest = (
            value_at(statement._replace(upper=first - 1).as_product(), {}),
            statement._replace(lower=first),
        )
        if not is_defined(head):
            return Answer.of(S.NaN, rest.starts_at(first))
        if head == 0 and rest.where_defined() is S.true:
            return Answer.of(S.Zero, rest.starts_at(first))
        tail = self.solve(rest)
        if head == 0:
            tail = tail.rewritten(lambda value: S.One if value in (S.Infinity, -S.Infinity) else value)
        return multiplied(Answer.of(head, rest.starts_at(first)), tail)


Rule: TypeAlias = rules.Rule[ProductStatement, [ProductSolver], Answer]


def multiplied(first: Answer, second: Answer) -> Answer:
    """The product of two answers, case by case. It is unevaluated where one is, or may be 0 times oo."""
    if len(left := rows(first.formula)) == len(right := rows(second.formula)) == 1:
        formula = _times(first.formula, second.formula)
    else:
        formula = by_cases((by_cases((_times(x, y), inner) for y, inner in right), test) for x, test in left)
    return Answer(formula, _times(first.bare, second.bare), And(first.condition, second.condition))


def raised(answer: Answer, exponent: Expr | int) -> Answer:
    return answer.rewritten(lambda value: value**exponent)


def _may_have_a_pole(value: Expr) -> bool:
    """Whether it may be infinite at some integers, which a factor 0 would hide."""
    divisors = (power.base for power in value.atoms(Pow) if not power.exp.is_nonnegative)
    return any(
        all(x.is_integer for x in base.free_symbols) and base.is_zero is None
        for base in divisors
        if base.free_symbols
    )


def _times(x: Expr, y: Expr) -> Expr:
    if S.NaN in (x, y) or UNEVALUATED in (x, y):
        return S.NaN if S.NaN in (x, y) else UNEVALUATED
    if {x, y} & {S.Infinity, S.NegativeInfinity}:
        return x * y if x * y in (S.Infinity, S.NegativeInfinity) else UNEVALUATED
    if 0 in (x, y) and _may_have_a_pole(x + y):
        return UNEVALUATED
    return x * y
