"""Summands as people type them, respelled for the reader with the same value at each integer."""

from __future__ import annotations

from sympy import (
    Abs,
    Add,
    Expr,
    Heaviside,
    IndexedBase,
    KroneckerDelta,
    Max,
    Min,
    Mul,
    Piecewise,
    Pow,
    S,
    Symbol,
    binomial,
    exp,
    factorial,
    ff,
    gamma,
    piecewise_fold,
    sign,
)

from .functions import RULES
from .linearity import is_linear_in

_MOST_FACTORS = 12


def on_residue_class(summand: Expr, place: dict[Symbol, Expr]) -> Expr:
    """The summand after a substitution such as k -> 2*k, with its poles kept.

    SymPy makes 0 of Mod(k, 2)/(k - 6) for even k. So each lost pole comes back times a zero that SymPy does
    not see.
    """
    term = _with_plain_signs(summand.xreplace(place))
    poles = (factor.xreplace(place) for factor in _with_poles(summand) if factor.has(*place))
    zero = binomial(0, 1, evaluate=False)
    return Add(term, *(zero * pole for pole in poles if not term.has(pole.as_coeff_Mul()[1])))


def _with_poles(expr: Expr) -> list[Expr]:
    if expr.is_Add or expr.is_Mul:
        return [factor for part in expr.args for factor in _with_poles(part)]
    is_fraction = expr.is_Pow and expr.exp.is_negative and expr.is_rational_function()
    return [expr] if is_fraction or isinstance(expr, factorial | gamma) else []


def _with_plain_signs(summand: Expr) -> Expr:
    """SymPy drops the even terms of an exponent of -1, once it is expanded."""
    return summand.xreplace({p: Pow(-1, p.exp.expand()) for p in summand.atoms(Pow) if p.base == -1})


def readable(summand: Expr, index: Symbol) -> Expr:
    """The summand with Abs, Min and their like as cases, and binomial(k**2, 2) as a polynomial."""
    return _by_cases(with_signs_apart(_multiplied_out(summand, index)), index)


def with_signs_apart(summand: Expr) -> Expr:
    """Abs(i**2 - j**2) as a product, each factor of which changes its sign on a line."""
    calls = (call for call in summand.atoms(Abs, sign) if not is_linear_in(call.args[0], call.free_symbols))
    polynomial = (call for call in calls if call.args[0].is_polynomial() and call.args[0].is_real)
    return summand.xreplace({c: Mul(*map(c.func, Mul.make_args(c.args[0].factor()))) for c in polynomial})


def _multiplied_out(summand: Expr, index: Symbol) -> Expr:
    """binomial(k**2, 2) as the polynomial that it is."""

    def is_polynomial(part: Expr) -> bool:
        is_short = isinstance(part, binomial) and part.args[1].is_Integer and part.args[1] <= _MOST_FACTORS
        return is_short and not is_linear_in(part.args[0], [index])

    if not any(map(is_polynomial, summand.atoms(binomial))):
        return summand
    return summand.replace(is_polynomial, lambda call: ff(*call.args) / factorial(call.args[1]))


def _by_cases(summand: Expr, index: Symbol) -> Expr:
    """Abs, Min, Max and their like as Piecewise, where they depend on the index."""
    changes = {}
    for call in summand.atoms(Abs, sign, Heaviside, IndexedBase, Min, Max):
        x = call.args[0]
        if not call.has(index) or x.is_extended_real is False:
            continue
        if isinstance(call, Abs | sign):
            size = x if isinstance(call, Abs) else S.One
            changes[call] = Piecewise((size, x > 0), (-size, x < 0), (0, True))
        else:
            changes[call] = call.rewrite(Piecewise)
    for delta in summand.atoms(KroneckerDelta):
        if len(delta.args) == 3:
            i, j, (least, most) = delta.args
            changes[delta] = Piecewise((KroneckerDelta(i, j), (least <= i) & (i <= most)), (0, True))
    summand = summand.xreplace(changes)
    if not summand.has(Piecewise):
        return summand
    # Cases are read as factors, not inside arguments and exponents.
    inner = [*summand.atoms(*RULES, exp), *(p for p in summand.atoms(Pow) if p.exp.has(Piecewise))]
    return summand.xreplace({call: piecewise_fold(call) for call in inner if call.has(index)})
