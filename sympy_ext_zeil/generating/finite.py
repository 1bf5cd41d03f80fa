"""The value of a finite sum by generating functions, with its exceptional cases."""

from __future__ import annotations

from contextlib import suppress
from itertools import chain

from sympy import (
    And,
    Eq,
    Expr,
    Function,
    Mod,
    Pow,
    S,
    Sum,
    Symbol,
)

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.rules import NoClosedForm
from ..sums.statement import Statement
from ..terms.constants import value_at
from .exceptions import Special, with_exceptions
from .families import is_named
from .naming import named
from .operators import OperatorTerm, merged
from .reading import OperatorReader
from .rearranging import other_orders
from .summing import Solver
from .triangles import telescoped
from .validity import Assumptions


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
    region = Assumptions()
    with suppress(NoClosedForm):
        if (value := telescoped(total, region)) is not None:
            return with_exceptions(value, total, region, special)
    failure, outer = None, Assumptions()
    for form in chain([total], other_orders(total, outer)):
        region = Assumptions(least=dict(outer.least))
        try:
            terms = OperatorReader(region, solve).terms(form)
            return _by_names(terms, total, region, special)
        except NoClosedForm as error:
            failure = failure or error
    assert failure is not None
    raise failure


def _by_names(terms: list[OperatorTerm], total: Expr, region: Assumptions, special: Special) -> Answer:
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


def _value(terms: list[OperatorTerm], region: Assumptions) -> Expr:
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
