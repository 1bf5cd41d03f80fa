"""The one simplifier of formulas.

Functional equations first reduce the functions that occur to independent ones. The formula is then a
rational function of those, and is written in the way that takes the fewest operations.
"""

from __future__ import annotations

from collections.abc import Iterable

from sympy import (
    Add,
    Dummy,
    Expr,
    Function,
    Pow,
    RootSum,
    S,
    count_ops,
    exp,
    expand_power_base,
    factorial,
    gamma,
    hyper,
    ordered,
)

from ...terms.constants import HiddenPoleError, is_defined
from .angles import angle_variants, with_least_angles
from .contiguous import variants, with_fewer_bessels, with_fewer_gammas
from .fourier import by_fourier_series
from .logarithms import logarithm_variants, with_independent_logarithms
from .polygammas import with_fewer_polygammas
from .polylogarithms import with_fewer_polylogarithms
from .radicals import with_plain_roots
from .rational_forms import rational_forms
from .real_forms import real_form


def simplified(formula: Expr) -> Expr:
    """A formula that is no longer, and has the same value wherever the given one is defined.

    It is nan if a divisor turns out to be 0.

    >>> from sympy import gamma, log, symbols
    >>> x = symbols("x")
    >>> simplified(gamma(x + 2)/gamma(x) + log(6) - log(2) - log(3))
    x*(x + 1)
    """
    if formula.is_Atom or not is_defined(formula):
        return formula
    # A gamma function whose argument falls with an integer meets poles, and a lower one meets them sooner.
    masks = {call: Dummy() for call in ordered(formula.atoms(gamma, factorial)) if _falls(call.args[0])}
    best = _shortest_form(_with_special_values(formula.xreplace(masks)))
    return shortest([best.xreplace({mask: call for call, mask in masks.items()}), formula])


def simplified_series(formula: Expr, *, is_real: bool = True) -> Expr:
    """As `simplified` for the sum of a series, but always in lowest terms, and nan if it is undefined.

    It also uses identities that hold only in the closed disc of convergence. ``is_real`` says that the sum
    may be real for real parameters, so that conjugate terms are worth joining.
    """
    if formula.is_Atom or not is_defined(formula):
        return formula if formula.is_Atom else S.NaN
    try:
        formula = _with_special_values(by_fourier_series(formula))
        return _shortest_form(real_form(formula) if is_real else formula)
    except HiddenPoleError:
        return S.NaN


def shortest(candidates: Iterable[Expr]) -> Expr:
    """The first of those with the fewest operations."""
    return min(candidates, key=count_ops)


def _falls(argument: Expr) -> bool:
    return any(n.is_integer and argument.diff(n).is_negative for n in argument.free_symbols)


def _with_special_values(formula: Expr) -> Expr:
    return with_fewer_polygammas(with_fewer_polylogarithms(formula))


def _shortest_form(formula: Expr) -> Expr:
    try:
        formula = _with_short_arguments(with_least_angles(formula))
        formula = with_plain_roots(with_fewer_bessels(with_independent_logarithms(formula)))
        others = dict.fromkeys([*variants(formula), *angle_variants(formula), *logarithm_variants(formula)])
        best = min(
            (form for other in others for form in rational_forms(with_fewer_gammas(other))), key=_length
        )
        # A root and its square are independent in the field, and meet only once they are written.
        powers = best.atoms(Pow) | formula.atoms(Pow)
        has_roots = any(not (power.exp.is_Integer or power.base.is_Atom) for power in powers)
        best = min(best, *rational_forms(best), key=_length) if has_roots else best
        # The field has multiplied out each exponent.
        sums = (call for call in best.atoms(exp) if call.exp.is_Add and call.exp.as_numer_denom()[1].is_Add)
        best = best.xreplace({call: exp(shortest([call.exp, *rational_forms(call.exp)])) for call in sums})
        return best.xreplace({p: 4 ** (p.exp / 2) for p in best.atoms(Pow) if _is_power_of_four(p)})
    except HiddenPoleError:
        return S.NaN


def _is_power_of_four(power: Expr) -> bool:
    return bool(power.base == 2 and power.exp.as_coeff_Mul()[0] in (2, -2))


def _length(formula: Expr) -> tuple[int, int]:
    return count_ops(formula), formula.count(exp)


def _with_short_arguments(formula: Expr) -> Expr:
    def shorter(x: Expr) -> Expr:
        is_plain = x.is_Atom or not x.has(Add)
        return x if is_plain else min(x, x.expand(), *rational_forms(x), key=count_ops)

    changes = {}
    for call in formula.atoms(Function, Pow):
        if call.is_Pow and not call.exp.is_Integer:
            changes[call] = _power(shorter(call.base), call.exp)
        elif not call.is_Pow and not isinstance(call, hyper) and all(isinstance(x, Expr) for x in call.args):
            arguments = tuple(map(shorter, call.args))
            changes[call] = call if arguments == call.args else call.func(*arguments)
    return formula if formula.has(RootSum) else formula.xreplace({a: b for a, b in changes.items() if a != b})


def _power(base: Expr, exponent: Expr) -> Expr:
    """With sqrt(4 - x)/2 for sqrt(1 - x/4)."""
    content, primitive = base.primitive()
    if (content**exponent).is_Rational and content < 1:
        return content**exponent * primitive**exponent
    return expand_power_base(base**exponent, deep=False)
