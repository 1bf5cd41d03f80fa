"""The value of a finite sum by generating functions, with its exceptional cases."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain

from sympy import (
    Add,
    And,
    Eq,
    Expr,
    Function,
    Ge,
    I,
    KroneckerDelta,
    Mod,
    Mul,
    Piecewise,
    Pow,
    S,
    Sum,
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
from ..sums.statement import Statement
from ..terms.constants import is_defined, value_at
from .families import is_named
from .naming import named
from .operators import Monomial, merged
from .reading import OperatorReader
from .rearranging import other_orders
from .summing import Solver
from .triangles import telescoped
from .validity import Validity, smallest
from .writing import collected, shortened

#: The value of an expression at a value of one parameter. It is `UNEVALUATED` if none is found.
Special = Callable[[Symbol, int], Expr]


def closed_form(statement: Statement, solve: Solver) -> Answer:
    """Raises `NoClosedForm` if there is none. Integers of unknown sign are taken to be natural numbers."""
    stand_ins = statement.natural_stand_ins()
    if any(symbol.is_nonpositive for symbol in stand_ins):
        raise NoClosedForm("a parameter is not a natural number")
    index = statement.integer_index()
    own = Statement(*(part.xreplace({statement.index: index} | stand_ins) for part in statement))
    if statement.index in statement.limit_symbols:
        raise NoClosedForm("the index is in its own limits")

    def special(symbol: Symbol, value: int) -> Expr:
        found = value_at(own.as_sum(), {symbol: value})
        found = found.replace(lambda x: isinstance(x, Sum), lambda x: solve(Statement.of(x)))
        return UNEVALUATED if found.has(Sum) else found

    answer = _derived(own.as_sum(), solve, special)
    answer = answer.mapped(lambda x: x.xreplace({new: old for old, new in stand_ins.items()}))
    return answer.given(And(*(symbol >= 0 for symbol in stand_ins)))


def _derived(total: Sum, solve: Solver, special: Special) -> Answer:
    region = Validity()
    with suppress(NoClosedForm):
        if (value := telescoped(total, region)) is not None:
            return with_exceptions(value, total, region, special)
    failure, outer = None, Validity()
    for form in chain([total], other_orders(total, outer)):
        region = Validity(least=dict(outer.least))
        try:
            terms = OperatorReader(region, solve).terms(form)
            return _by_names(terms, total, region, special)
        except NoClosedForm as error:
            failure = failure or error
    assert failure is not None
    raise failure


def _by_names(terms: list[Monomial], total: Expr, region: Validity, special: Special) -> Answer:
    try:
        return with_exceptions(_value(terms, region), total, region, special)
    except NoClosedForm:
        signs = {p for term in terms for p in term.scalar.atoms(Pow) if p.base == -1}
        symbols = set().union(*(sign.free_symbols for sign in signs))
        if len(symbols) != 1 or len(terms) < 2:
            raise
    # Poles may cancel for one parity of a parameter only.
    (symbol,) = symbols
    for parity in (1, 0):
        values = {sign: sign.xreplace({symbol: S(parity)}) for sign in signs}
        if any(values[sign] != sign.xreplace({symbol: S(parity + 2)}) for sign in signs):
            break
        try:
            value = named(
                merged(term._replace(scalar=term.scalar.xreplace(values)) for term in terms), region
            )
        except NoClosedForm:
            continue
        return with_exceptions(value, total, region, special).given(Eq(Mod(symbol, 2), parity))
    raise NoClosedForm("the coefficients of the generating function have no name")


def _value(terms: list[Monomial], region: Validity) -> Expr:
    """Term by term, or with the kernels added up first if that gives fewer names."""
    values, failure = [], None
    for form in (list, merged):
        try:
            values.append(named(form(terms), region))
        except NoClosedForm as error:
            failure = error
        if len(terms) < 2 or (values and _names(values[0]) < 2):
            break
    if failure and not values:
        raise failure
    return min(values, key=_names)


def _names(value: Expr) -> int:
    return len({call.args[1:] for call in value.atoms(Function) if is_named(call)})


def with_exceptions(value: Expr, original: Expr, region: Validity, special: Special) -> Answer:
    """A value that holds in the region, made short, with a case for each small parameter where it fails."""
    if value.has(I) and not original.has(I):
        raise NoClosedForm("the formula has no real form")
    region.avoid_poles(value)
    value = Add(*map(_on_diagonal, Add.make_args(value)))
    formulas = list(_spellings(value, original, region))
    for formula in formulas:
        region.avoid_poles(formula)
    small = [(s, i) for s in ordered(region.least) for i in range(smallest(s), region.least[s])]
    values = {place: special(*place) for place in small}
    candidates = [(list(_exceptions(formula, values)), formula) for formula in formulas]
    cases, formula = min(candidates, key=lambda pair: (len(pair[0]), count_ops(pair[1])))
    condition = And(*(_inequality(form) for form in region.joint))
    if not cases:
        return Answer(formula, formula, condition)
    last = [] if condition is S.true else [(UNEVALUATED, S.true)]
    return Answer(Piecewise(*cases, (formula, condition), *last), formula)


def _on_diagonal(term: Expr) -> Expr:
    """With m = n in the factor of KroneckerDelta(m, n)."""
    for delta in (part for part in Mul.make_args(term) if isinstance(part, KroneckerDelta)):
        for symbol, other in (delta.args, delta.args[::-1]):
            if symbol.is_Symbol and other.is_nonnegative and not other.has(symbol):
                return delta * value_at(term / delta, {symbol: other})
    return term


def _spellings(value: Expr, original: Expr, region: Validity) -> Iterator[Expr]:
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
