"""A sum's closed form, by solving its recurrence."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sympy import Dummy, Eq, Expr, I, Mod, Piecewise, Pow, Sum, Symbol, count_ops
from sympy.functions import binomial, factorial, ff, gamma, gegenbauer, harmonic, jacobi, rf

from ..formulas.answer import Answer
from ..formulas.rules import NoClosedForm
from ..recurrences.combining.real import is_real_trigonometric
from ..recurrences.definition import Definition
from ..recurrences.recurrence import Recurrence
from ..runtime.errors import UndecidedError, brief
from ..special.sequences import SEQUENCES
from ..terms.constants import is_defined
from ..terms.q.spelling import is_q_term
from ..terms.trigonometry import real_form
from .continuity import require_continuous
from .sequence import HolonomicSequence, from_index

# More exceptional values than these are no closed form.
_MOST_CASES = 12


def closed_form_by_recurrence(
    total: Sum, derive: Callable[[Sum, Symbol], HolonomicSequence]
) -> Answer | None:
    """Solve the recurrence that ``derive`` finds for a sum, in the one symbol of its limits.

    The result is None if there is no such symbol. Raises `NoClosedForm` if no solution holds at all integers.
    """
    symbols = total.free_symbols & set().union(
        *(end.free_symbols for _, *ends in total.limits for end in ends)
    )
    symbols = symbols or {symbol for symbol in total.free_symbols if symbol.is_integer}
    if len(symbols) > 1 and any(call.has(*total.variables) for call in total.function.atoms(Sum, *SEQUENCES)):
        raise UndecidedError("the general engine takes one symbol in the limits, and this sum has several")
    if len(symbols) != 1 or (given := symbols.pop()).is_nonpositive or not given.is_Symbol:
        return None
    n, integers = Dummy(given.name, integer=True), {s for s in total.free_symbols - {given} if s.is_integer}
    first = int(bool(given.is_positive))
    if is_q_term(total, [given]):
        raise UndecidedError(f"{brief(total)} has no recurrence with polynomial coefficients")
    require_continuous(total := total.xreplace({given: n}), n, first)
    formulas = _formulas(derive(total, n), first, is_real_trigonometric(total.function))
    finite = [formula for formula in formulas if _holds_at_integers(formula, n, first, integers)]
    if not finite:
        raise NoClosedForm
    formula = min(finite, key=count_ops)
    bare = _for_large(formula, n)
    natural = Dummy(integer=True, nonnegative=True) if given.is_nonnegative else given
    answer = Answer(formula.xreplace({n: given}), bare.xreplace({n: given}))
    return answer.given(natural >= 0)


def _formulas(part: HolonomicSequence, first: int, has_sines: bool) -> Iterator[Expr]:
    """The boundary terms may name functions that a homogeneous recurrence hides, and the other way round."""
    telescoped = from_index(first, part.telescoped)
    if telescoped.order == 0 and telescoped.start - first <= _MOST_CASES:
        formula = _as_it_stands(telescoped)
        yield real_form(formula) if has_sines else formula
        if has_sines and formula.has(I):
            return  # solving would only find it again, in longer roots
    has_names = any(not isinstance(call, harmonic) for call in telescoped.rhs.atoms(*SEQUENCES))
    for sequence in [part.homogeneous, *([telescoped] if has_names and telescoped.order < 2 else [])]:
        if (formula := Recurrence._of(from_index(first, sequence)).solve()) is not None:
            yield formula


def _for_large(formula: Expr, n: Symbol) -> Expr:
    """The formula without its branches for a few small values of n."""
    if not isinstance(formula, Piecewise):
        return formula
    return Piecewise(*(row for row in formula.args if row.cond.free_symbols != {n} or row.cond.has(Mod)))


def _as_it_stands(sequence: Definition) -> Expr:
    formula = sequence.rhs / sequence.ring.expanded(sequence.polynomials[0]).factor()
    cases = ((value, Eq(sequence.n, index)) for index, value in sequence.initial_values.items())
    return Piecewise(*cases, (formula, True))


def _holds_at_integers(formula: Expr, n: Symbol, first: int, integers: set[Symbol]) -> bool:
    """The formula is for generic parameters, and both it and the sum must be continuous in them."""
    try:
        require_continuous(formula, n, first)
    except UndecidedError:
        return False
    return (not integers or is_defined(formula)) and _is_finite(formula, {n, *integers}, integers)


def _deciding_factors(divisor: Expr) -> list[Expr]:
    """If these are positive, the divisor is not zero."""
    if isinstance(divisor, binomial):
        return [divisor.args[1] + 1, divisor.args[0] - divisor.args[1] + 1]
    return [divisor.args[0]] if isinstance(divisor, rf) else [divisor]


def _is_finite(formula: Expr, variables: set[Symbol], integers: set[Symbol]) -> bool:
    """Whether signs show that no integer parameter, which was taken as generic, meets a pole."""
    if not integers:
        return True
    values = {s: Dummy(positive=True) for s in integers if s.is_positive}
    values |= {
        s: Dummy(nonnegative=True) for s in variables - values.keys() if s.is_nonnegative or s not in integers
    }
    bases = (power.base for power in formula.atoms(Pow) if not power.exp.is_nonnegative)
    divisors = [factor for base in bases for factor in _deciding_factors(base)]
    divisors += [
        call.args[0] + int(call.func is not gamma) for call in formula.atoms(gamma, factorial, harmonic)
    ]
    # A factorial of negative length is a quotient, and a polynomial degenerates at a negative parameter.
    divisors += [
        call.args[0] + (call.args[1] if isinstance(call, rf) else 1)
        for call in formula.atoms(rf, ff)
        if not call.args[1].xreplace(values).is_nonnegative
    ]
    divisors += [x + 1 for call in formula.atoms(gegenbauer, jacobi) for x in call.args[1:-1]]
    return all(x.xreplace(values).is_positive for x in divisors if x.has(*integers))
