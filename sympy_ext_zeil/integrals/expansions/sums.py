"""The value of the hypergeometric series that termwise integration gives, continued beyond its disc."""

from __future__ import annotations

from sympy import (
    Abs,
    Add,
    And,
    Dummy,
    Expr,
    Function,
    I,
    Mul,
    Pow,
    S,
    gamma,
    hyper,
    ordered,
    re,
    sqrt,
)
from sympy.logic.boolalg import Boolean

from ...formulas.answer import Answer
from ...formulas.naming.hypergeometric import as_pfq, gauss, named
from ...formulas.simplifying.radicals import any_root, looks_negative
from ...formulas.simplifying.real_forms import real_form
from ...runtime.errors import UndecidedError
from ...special.lookup import cuts_of
from ...special.record import NEGATIVE_AXIS, BranchCut
from ..reading.singularities import off_cut, positive
from .power_series import J, Ratio, ratio_of
from .weights import EulerWeight

_W = Dummy("w")


def summed(term: Expr, c: Expr, weight: EulerWeight) -> Answer:
    """The sum of ``term * c**J``. Its first terms may vanish, at poles of gamma functions below the line."""
    powers = (factor.as_base_exp() for factor in Mul.make_args(term))
    below = [base.args[0] for base, power in powers if isinstance(base, gamma) and power.is_negative]
    skips = [(1 - (x - J)).expand() for x in below if x.diff(J) == 1]
    start = next((skip for skip in skips if skip.is_integer and skip.is_nonnegative and skip != 0), S.Zero)
    term = term.xreplace({J: J + start}).replace(gamma, lambda x: gamma(x.expand()))
    uppers, lowers, z = ratio_of(term)
    first = term.xreplace({J: S.Zero}) * c**start
    poles = [call.args[0].xreplace({J: S.Zero}) for call in term.atoms(gamma) if call.has(J)]
    if first == 0 or any(map(may_be_pole, (*lowers, *poles))) or len(uppers) > len(lowers):
        raise UndecidedError("the integrals of the terms make no convergent hypergeometric series")
    return _value(Ratio(uppers, lowers, (z * c).factor()), weight).times(first)


def entire_function(uppers: list[Expr], lowers: list[Expr], z: Expr) -> Expr | None:
    """The name of a series that converges everywhere. It is chosen by how z is written, not by its sign."""
    masks = {x: Dummy(x.name) for x in ordered(z.free_symbols) if x.is_real and x.is_positive is None}
    value = named(uppers, lowers, z.xreplace(masks))
    if value is None:
        return None
    return (value if z.has(I) else real_form(value)).xreplace({mask: x for x, mask in masks.items()})


def may_be_pole(x: Expr) -> bool:
    """Whether an integer can make it a pole of gamma. At a generic parameter a formula may be undefined."""
    is_generic = any(not symbol.is_integer for symbol in x.free_symbols)
    return not (is_generic or x.is_positive or x.is_integer is False)


def _value(ratio: Ratio, weight: EulerWeight) -> Answer:
    """The integral is analytic in z off the real z >= 1, so a formula that is analytic there holds there."""
    uppers, lowers, z = ratio
    above, below = as_pfq(uppers, lowers)
    # SymPy would take 0*hyper(...) for 0, even at a pole of the series.
    unnamed = Answer.of(hyper(above, below, z), And(*(positive(re(b)) for b in below if b.free_symbols)))
    if len(uppers) < len(lowers):
        return unnamed if (value := entire_function(uppers, lowers, z)) is None else Answer.of(value)
    if z == 1 and weight.is_bounded:
        converges = positive(re(Add(*below) - Add(*above)))
        return (Answer.of(gauss(*above, *below)) if len(above) == 2 else unnamed).given(converges)
    if (regular := _is_off_cut(z, weight)) is S.false:
        raise UndecidedError("the integrals of the terms make a divergent series")
    if len(above) > 2 and z.is_number and abs(z) == 1:  # the engine for series knows more of these
        return unnamed
    root = any_root(-z, 2) if looks_negative(z) else None
    value = named(uppers, lowers, _W if root is None else -(_W**2))
    if value is None:
        return unnamed.given(regular)
    value = real_form(value)
    condition = (
        regular if _has_standard_cut(value, _W if root is None else -(_W**2)) else positive(1 - Abs(z))
    )
    if condition is S.false:
        return unnamed.given(regular)
    return Answer.of(value.xreplace({_W: z if root is None else root}), condition)


def _is_off_cut(z: Expr, weight: EulerWeight) -> Boolean:
    """A condition under which z is no real number from 1 on, given that the weight has an integral."""
    if not weight.is_bounded and any((z * weight.parameters[0] ** k).is_negative for k in (1, 2)):
        return S.true
    return off_cut(z)


def _has_standard_cut(formula: Expr, z: Expr) -> bool:
    """Whether the formula, which is a power series in z, is seen to be analytic for all z off [1, oo).

    Its other cuts must be rays from 0. The jump across such a ray is analytic, and vanishes near 0.
    """
    roots = {sign * root for sign in (1, -1) for root in ([sqrt(z)] if z == _W else [I * _W])}

    def is_safe(x: Expr, cut: BranchCut) -> bool:
        if cut not in NEGATIVE_AXIS:  # it runs outwards from the unit circle
            is_outward = cut.start == cut.direction and cut.length.is_infinite
            return is_outward and (x / cut.start in roots or x / cut.start == z)
        constant, rest = x.as_coeff_Add()
        is_ray = constant == 0 and rest.as_coeff_exponent(_W)[0].is_number
        return is_ray or bool(
            constant > 0 and (-rest / constant in (z, *roots) or rest / constant == sqrt(1 - z))
        )

    powers = [power for power in formula.atoms(Pow) if power.base.has(_W) and not power.exp.is_integer]
    calls = [(call.args[-1], cuts_of(call)) for call in formula.atoms(Function) if call.has(_W)]
    return all(is_safe(power.base, *NEGATIVE_AXIS) for power in powers) and all(
        cuts is not None and all(is_safe(x, cut) for cut in cuts) for x, cuts in calls
    )
