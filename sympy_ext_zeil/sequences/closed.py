"""A sum's closed form, by solving its recurrence."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Dummy, Eq, Expr, Piecewise, Pow, Sum, Symbol, binomial, count_ops, factorial, ff, rf
from sympy.functions import gamma, harmonic

from ..errors import UndecidedError, brief
from ..recurrences.classical import THREE_TERMS
from ..recurrences.definition import Definition
from ..recurrences.recurrence import Recurrence
from ..recurrences.solving.solver import NoClosedForm
from ..sums.answer import Answer
from ..terms.q.spelling import is_q_term
from .parts import from_index
from .sums import Part, of_sum

# More exceptional values than these are no closed form.
_MOST_CASES = 12


def by_recurrence(total: Sum, carry: bool) -> Answer | None:
    """For a sum without floats, where one symbol in its limits is a natural number. Otherwise None."""
    symbols = total.free_symbols & set().union(
        *(end.free_symbols for _, *ends in total.limits for end in ends)
    )
    symbols = symbols or {symbol for symbol in total.free_symbols if symbol.is_integer}
    if len(symbols) != 1 or (given := symbols.pop()).is_nonpositive or not given.is_Symbol:
        return None
    n, integers = Dummy(given.name, integer=True), {s for s in total.free_symbols - {given} if s.is_integer}
    if not _is_rational(total, integers):
        raise UndecidedError(
            f"the terms may jump at integer values of {', '.join(sorted(map(str, integers)))}"
        )
    first = int(bool(given.is_positive))
    if is_q_term(total, [given]):
        raise UndecidedError(f"{brief(total)} has no recurrence with polynomial coefficients")
    formulas = _formulas(of_sum(total.xreplace({given: n}), n, carry), first)
    finite = [formula for formula in formulas if _is_finite(formula, {n, *integers}, integers)]
    if not finite:
        raise NoClosedForm
    formula = min(finite, key=count_ops)
    bare = (
        formula.args[-1].expr
        if isinstance(formula, Piecewise) and formula.args[-2].cond.lhs == n
        else formula
    )
    natural = Dummy(integer=True, nonnegative=True) if given.is_nonnegative else given
    answer = Answer(formula.xreplace({n: given}), bare.xreplace({n: given}))
    return answer.given(natural >= 0)


def _formulas(part: Part, first: int) -> Iterator[Expr]:
    """The boundary terms may name functions that a homogeneous recurrence hides, and the other way round."""
    telescoped = from_index(first, part.telescoped)
    if telescoped.order == 0 and telescoped.start - first <= _MOST_CASES:
        yield _as_it_stands(telescoped)
    has_names = any(not isinstance(call, harmonic) for call in telescoped.rhs.atoms(*THREE_TERMS))
    for sequence in [part.homogeneous, *([telescoped] if has_names and telescoped.order < 2 else [])]:
        if (formula := Recurrence._of(from_index(first, sequence)).solve()) is not None:
            yield formula


def _as_it_stands(sequence: Definition) -> Expr:
    formula = sequence.rhs / sequence.ring.expanded(sequence.polynomials[0]).factor()
    cases = ((value, Eq(sequence.n, index)) for index, value in sequence.initial_values.items())
    return Piecewise(*cases, (formula, True))


def _is_rational(expr: Expr, integers: set[Symbol]) -> bool:
    """Whether the sum is a rational function of these symbols."""
    if expr.is_Symbol or not integers or integers.isdisjoint(expr.free_symbols):
        return True
    if isinstance(expr, Sum):
        return _is_rational(expr.function, integers)
    if expr.is_Pow or isinstance(expr, binomial | rf | ff):
        return not expr.args[1].has(*integers) and _is_rational(expr.args[0], integers)
    return bool(expr.is_Add or expr.is_Mul) and all(_is_rational(part, integers) for part in expr.args)


def _is_finite(formula: Expr, variables: set[Symbol], integers: set[Symbol]) -> bool:
    """Whether signs show that no integer parameter, which was taken as generic, meets a pole."""
    if not integers:
        return True
    values = {s: Dummy(positive=True) for s in integers if s.is_positive}
    values |= {
        s: Dummy(nonnegative=True) for s in variables - values.keys() if s.is_nonnegative or s not in integers
    }
    divisors = [power.base for power in formula.atoms(Pow) if not power.exp.is_nonnegative]
    divisors += [
        call.args[0] + int(call.func is not gamma) for call in formula.atoms(gamma, factorial, harmonic)
    ]
    return all(x.xreplace(values).is_positive for x in divisors if x.has(*integers))
