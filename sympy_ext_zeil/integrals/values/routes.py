"""The rules that find closed forms of integrals, in the order in which they are tried."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from sympy import (
    And,
    Expr,
    Function,
    Integral,
    Pow,
    S,
    Symbol,
    cos,
    exp,
    gamma,
    hyper,
    log,
    ordered,
    sin,
)
from sympy.logic.boolalg import Boolean

from ...formulas.answer import Answer
from ...formulas.rules import FAILURES, Rule, Search, always
from ...formulas.simplifying.simplify import simplified
from ...runtime.errors import UndecidedError
from ...special.rewriting import as_elementary
from ...special.sequences import BESSELS, POLYNOMIALS
from ..ends.limits import DivergenceError
from ..problem import PreparedIntegral, constant_factor, first_success, on_real_range
from ..reading.substitutions import Subintegral
from .euler import by_euler
from .laplace import by_finite_parts
from .named import by_incomplete_gamma, by_named_primitive
from .parts import by_parts
from .primitives import by_primitive
from .rational import by_partial_fractions
from .task import IntegralTask

IntegralRule = Rule[PreparedIntegral, [IntegralTask], Answer]

# The seconds that SymPy may spend on an initial value: more if a closed form depends on it,
# and less if the Integral can stand for it.
_SECONDS_IF_NEEDED, _SECONDS_IF_WELCOME = 0.7, 0.2


def derived(integral: Integral, carry: bool = True) -> Answer:
    """A closed form by the package's own rules. Raises an error that names the cause if they find none."""
    factor, integral = constant_factor(integral)
    if integral.function.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
        raise UndecidedError(f"the integrand of {integral} is not finite")
    piece = on_real_range(integral)

    def has(*kinds: type) -> Callable[[Integral], bool]:
        return lambda _: bool(piece.integrand.has(*kinds))

    rules: list[Rule[Integral, [], Answer]] = [
        Rule("name an antiderivative", always, by_named_primitive),
        Rule("write it by the incomplete gamma function", always, by_incomplete_gamma),
        Rule("use Rodrigues's formula", has(*POLYNOMIALS), lambda _: _by_rodrigues(piece)),
        # Where these two apply, telescoping takes long to fail, or to find the same.
        Rule("reduce it to elliptic integrals with a parameter", _has_root_with_parameter, _by_legendre),
        Rule("expand a function of a sine", _has_function_of_sine, lambda _: _named_series(piece)),
        Rule("telescope", always, lambda _: first_success(integral, partial(_by_rules, integral, carry))),
        Rule("expand a geometric series", has(exp, log), lambda _: _by_geometric_series(piece)),
        Rule("use Abel and Plana's formula", has(exp), lambda _: _by_abel_and_plana(piece)),
        Rule("turn the path upwards", has(sin, cos), lambda _: _by_rotation(piece)),
        Rule("reduce it to Legendre's elliptic integrals", has(Pow), _by_legendre),
        Rule("integrate a power series term by term", always, lambda _: _term_by_term(piece)),
    ]
    return Search(integral).require(rules).times(factor).rewritten(simplified)


def _has_root_with_parameter(integral: Integral) -> bool:
    roots = (p.base for p in integral.function.atoms(Pow) if p.exp.is_Rational and p.exp.q == 2)
    return any(base.has(*integral.variables) and base.free_symbols & integral.free_symbols for base in roots)


def _has_function_of_sine(integral: Integral) -> bool:
    calls = integral.function.atoms(exp, sin, cos, *BESSELS)
    return any(wave.has(*integral.variables) for call in calls for wave in call.args[-1].atoms(sin, cos))


def _named_series(piece: Subintegral) -> Answer | None:
    with suppress(*FAILURES):  # the cause that telescoping gives is more telling
        return None if (value := _term_by_term(piece)).formula.has(hyper) else value
    return None


def unconditional(integral: Integral, carry: bool) -> Expr:
    """A closed form that holds at all values of the parameters, as a proof needs it."""
    answer = derived(integral, carry)
    if answer.condition is not S.true:
        raise UndecidedError(f"{integral} is known to converge only if {answer.condition}")
    return answer.formula


def initial_value(integral: Integral, condition: Boolean, carry: bool, *, ask_sympy: bool = True) -> Answer:
    """The value of an integral that converges under the condition; without a closed form, the Integral."""
    return _value(integral, condition, carry, _SECONDS_IF_WELCOME if ask_sympy else 0)


def _value(integral: Integral, condition: Boolean, carry: bool, seconds: float) -> Answer:
    with suppress(*FAILURES, DivergenceError):
        if not (value := derived(integral, carry)).formula.has(hyper):
            return value
    from .checked import confirmed  # slow to import, and seldom needed

    plain = integral.xreplace({call: as_elementary(call) for call in integral.atoms(Function)})
    return (confirmed(plain, condition, seconds) if seconds else None) or Answer.of(integral)


def _rules(integers: Sequence[Symbol]) -> list[IntegralRule]:
    return [
        Rule("take the limits of an antiderivative", always, by_primitive),
        Rule("write it by gamma functions of fractional slope", lambda _: integers, _by_fractional_gammas),
        *(Rule(f"solve its recurrence in {n}", always, partial(_by_recurrence, n)) for n in integers[::-1]),
        Rule("take partial fractions", always, lambda problem, _: by_partial_fractions(problem)),
        Rule("reduce it to Euler's integrals", always, lambda problem, _: by_euler(problem)),
        Rule("add up finite parts of gamma integrals", always, lambda problem, _: by_finite_parts(problem)),
        Rule("add up residues", _has_wave, _by_residues),
        Rule("integrate by parts", always, lambda problem, _: by_parts(problem)),
        Rule("cancel mirror images", always, _by_symmetry),
        Rule("solve its differential equation", always, _by_equation),
    ]


def _by_rules(integral: Integral, carry: bool, problem: PreparedIntegral) -> Answer:
    """The first answer that holds wherever the integral is known to converge, or else the first of all."""
    if (converges := And(*problem.validity.conditions)) is S.false:
        raise UndecidedError("the integral is not known to converge for any value of its parameters")
    integers = list(ordered(symbol for symbol in integral.free_symbols if symbol.is_integer))
    find = partial(_value, carry=carry, seconds=_SECONDS_IF_NEEDED)
    search, found = Search(problem), []
    for answer in search.answers(
        _rules(integers), IntegralTask(integral, carry, partial(derived, carry=carry), find)
    ):
        if answer.condition in (S.true, converges):
            return answer
        found.append(answer)
    if found:
        return found[0]
    errors = [failure.error for failure in search.failures]
    # The most telling cause is that of the first recurrence, which is the third rule.
    raise errors[2] if integers else UndecidedError(f"{errors[0]}, and it has no integer parameter")


def _has_wave(problem: PreparedIntegral) -> bool:
    return any(
        piece.upper is S.Infinity and piece.integrand.has(sin, cos, S.ImaginaryUnit)
        for piece in problem.pieces
    )


def _by_symmetry(problem: PreparedIntegral, task: IntegralTask) -> Answer | None:
    """0 for an odd integrand on a range that is its own mirror image."""
    pieces = set(problem.pieces)
    mirrored = {Subintegral(-f.xreplace({t: -t}), t, -upper, -lower) for f, t, lower, upper in pieces}
    is_odd = pieces == mirrored and len(pieces) == len(problem.pieces)
    return Answer.of(S.Zero, And(*problem.validity.conditions)) if is_odd else None


def _by_fractional_gammas(problem: PreparedIntegral, task: IntegralTask) -> Answer:
    """For gamma(n/2 + 1) and its like, the recurrence would give a formula for each residue class."""
    value = by_euler(problem)
    arguments = [call.args[0] for call in value.formula.atoms(gamma)]
    slopes = (argument.diff(n) for argument in arguments for n in argument.free_symbols if n.is_integer)
    if not any(slope.is_Rational and slope.q > 1 for slope in slopes):
        raise UndecidedError("it is no quotient of gamma functions with fractional slopes")
    return value


# The modules of the following rules load on first use, since most integrals need one at most.
def _by_recurrence(n: Symbol, problem: PreparedIntegral, task: IntegralTask) -> Answer:
    from .recurrences import by_recurrence

    return by_recurrence(n, problem, task)


def _by_equation(problem: PreparedIntegral, task: IntegralTask) -> Answer:
    from .entire import by_equation

    return by_equation(problem, task)


def _by_residues(problem: PreparedIntegral, task: IntegralTask) -> Answer:
    from .residues import by_residues

    return by_residues(problem)


def _by_legendre(integral: Integral) -> Answer | None:
    from .elliptic import by_legendre

    return by_legendre(integral)


def _by_geometric_series(piece: Subintegral) -> Answer:
    from ..expansions.geometric import by_geometric_series

    return by_geometric_series(piece)


def _by_rotation(piece: Subintegral) -> Answer:
    from ..expansions.rotation import by_rotation

    return by_rotation(piece)


def _by_abel_and_plana(piece: Subintegral) -> Answer | None:
    from ..expansions.abel_plana import by_abel_and_plana

    return by_abel_and_plana(piece)


def _by_rodrigues(piece: Subintegral) -> Answer | None:
    from ..expansions.rodrigues import by_rodrigues

    return by_rodrigues(piece)


def _term_by_term(piece: Subintegral) -> Answer:
    from ..expansions.termwise import term_by_term

    return term_by_term(piece)
