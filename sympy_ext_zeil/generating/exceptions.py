"""From a formula for large integers to an answer for all: the small cases are found one by one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from sympy import (
    Add,
    And,
    Eq,
    Expr,
    Function,
    Ge,
    I,
    KroneckerDelta,
    Mul,
    Piecewise,
    Pow,
    S,
    Symbol,
    bernoulli,
    count_ops,
    ordered,
    zeta,
)

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import Row, rows
from ..formulas.rules import NoClosedForm
from ..special.lookup import record_of
from ..terms.constants import is_defined, value_at
from .families import is_named
from .validity import Assumptions, smallest
from .writing import collected, shortened

#: The value of an expression at a value of one parameter. It is `UNEVALUATED` if none is found.
Special = Callable[[Symbol, int], Expr]


def with_exceptions(value: Expr, original: Expr, region: Assumptions, special: Special) -> Answer:
    """A value that holds in the region, made short, with a case for each small parameter where it fails."""
    if value.has(I) and not original.has(I):
        raise NoClosedForm("the formula has no real form")
    region.avoid_poles(value)
    value = Add(*map(_on_diagonal, Add.make_args(value)))
    formulas = list(_spellings(value, original, region))
    for formula in formulas:
        region.avoid_poles(formula)
    return with_cases(formulas, region, special)


def with_cases(formulas: Sequence[Expr], region: Assumptions, special: Special) -> Answer:
    """Of formulas that hold in the region, the one with the fewest exceptions, and those exceptions."""
    small = [(s, i) for s in ordered(region.least) for i in range(smallest(s), region.least[s])]
    values = {place: special(*place) for place in small}
    candidates = [(list(_exceptions(formula, values)), formula) for formula in formulas]
    cases, formula = min(candidates, key=lambda pair: (len(pair[0]), count_ops(pair[1])))
    condition = And(*(_inequality(form) for form in region.joint))
    if not cases:
        return Answer(formula, formula, condition)
    last = [] if condition is S.true else [(UNEVALUATED, S.true)]
    return Answer(Piecewise(*cases, *((x, test & condition) for x, test in rows(formula)), *last), formula)


def _on_diagonal(term: Expr) -> Expr:
    """With m = n in the factor of KroneckerDelta(m, n)."""
    for delta in (part for part in Mul.make_args(term) if isinstance(part, KroneckerDelta)):
        for symbol, other in (delta.args, delta.args[::-1]):
            if symbol.is_Symbol and other.is_nonnegative and not other.has(symbol):
                return delta * value_at(term / delta, {symbol: other})
    return term


def _spellings(value: Expr, original: Expr, region: Assumptions) -> Iterator[Expr]:
    """Ways to write the value, in the names that the sum has."""
    if original.has(zeta):
        even_index = record_of(zeta(UNEVALUATED)).even_index
        assert even_index is not None
        numbers = [b for b in value.atoms(bernoulli) if len(b.args) == 1 and b.args[0].is_even]
        value = value.xreplace({b: zeta(b.args[0]) * b / even_index(b.args[0] / 2) for b in numbers})
    yield (formula := shortened(value, region))
    # The two conventions differ only at the index 1.
    numbers = [b for b in formula.atoms(bernoulli) if b.args[1:] == (0,)]
    if numbers and all(region.grants(b.args[0] - 2) for b in numbers):
        yield formula.xreplace({b: bernoulli(b.args[0]) for b in numbers})


def _exceptions(formula: Expr, values: dict[tuple[Symbol, int], Expr]) -> Iterator[Row]:
    for (symbol, place), value in values.items():
        own = value_at(formula, {symbol: place})
        # A polynomial of negative index has poles, which a factor 0 hides.
        calls = (call for call in formula.atoms(Function) if record_of(call).difference and is_named(call))
        if any(
            call.args[1].free_symbols and call.args[0].xreplace({symbol: S(place)}).is_negative
            for call in calls
        ):
            own = S.NaN
        is_plain = is_defined(own) and is_defined(value) and not value.has(Piecewise, UNEVALUATED)
        if not (is_plain and (own == value or collected(own - value) == 0) and not _may_divide(own)):
            yield from (
                (x if x.has(UNEVALUATED) or not is_defined(x) else collected(x), And(Eq(symbol, place), test))
                for x, test in rows(value)
            )


def _may_divide(expr: Expr) -> bool:
    """Whether it has a denominator that may vanish at an integer."""
    powers = (p for p in expr.atoms(Pow) if not p.exp.is_nonnegative and p.base.is_zero is not False)
    return any(all(symbol.is_integer for symbol in p.base.free_symbols) for p in powers)


def _inequality(form: Expr) -> Ge:
    above = Add(*(x for x in Add.make_args(form) if not x.could_extract_minus_sign()))
    return Ge(above, above - form)
