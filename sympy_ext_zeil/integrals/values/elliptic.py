"""Legendre's reduction of an elliptic integral to the three that define his functions F, E and Π."""

from __future__ import annotations

from sympy import (
    Add,
    And,
    Dummy,
    Expr,
    Integral,
    Mul,
    Ne,
    Poly,
    S,
    asin,
    cos,
    elliptic_e,
    elliptic_f,
    elliptic_k,
    elliptic_pi,
    oo,
    pi,
    re,
    sin,
    sqrt,
)

from ...formulas.answer import Answer
from ...special.equations import respelled
from ...terms.constants import is_defined
from ..expansions.weights import X, Y, with_monomials
from ..reading.singularities import is_real, positive

#: The square of the sine of the angle.
_S = Dummy("s", positive=True)


def by_legendre(integral: Integral) -> Answer | None:
    """For a rational function of sin(t)**2 with simple poles, over sqrt(1 - m*sin(t)**2).

    An algebraic integrand is brought to that form by t = sin(angle), or by its reciprocal.
    """
    t, lower, upper = integral.limits[0]
    f = respelled(integral.function, t)
    if f.has(sin(t), cos(t)):
        s, c = Dummy(real=True), Dummy(real=True)
        f, ends = f.xreplace({sin(t): s, cos(t): c}), (lower, upper)
        condition = And(*map(is_real, ends))
        if f.has(t) or any(f.xreplace({x: -x}) != f for x in (s, c)) or not all(map(is_defined, ends)):
            return None
        f = f.xreplace({s: X, c: sqrt(1 - X**2)})
    elif (lower, upper) == (1, oo):
        f, ends, condition = _by_sine(f.xreplace({t: 1 / X}) / X**2), (S.Zero, pi / 2), S.true
    elif lower == 0 and f.xreplace({t: -t}) == f:
        f, ends = _by_sine(f.xreplace({t: X})), (lower, asin(upper))
        condition = positive(1 - upper**2, strict=False) & is_real(upper)
    else:
        return None
    value = None if condition is S.false else _reduced(f.xreplace({X: sqrt(_S)}), ends)
    return None if value is None or value.condition is S.false else value.given(condition)


def _by_sine(f: Expr) -> Expr:
    """The integrand in the angle whose sine is X."""
    return (with_monomials(f, 2) * sqrt(Y)).xreplace({Y: 1 - X**2})


def _reduced(f: Expr, ends: tuple[Expr, Expr]) -> Answer | None:
    roots = [x for x in Mul.make_args(f) if x.has(_S) and x.is_Pow and not x.exp.is_Integer]
    if len(roots) != 1 or not (roots[0].exp + S.Half).is_Integer:
        return None
    radicand = roots[0].base.as_poly(_S)
    fraction = f / roots[0] * roots[0].base ** (roots[0].exp + S.Half)
    if radicand is None or radicand.degree() != 1 or not fraction.is_rational_function(_S):
        return None
    m = (-radicand.LC() / radicand.TC()).factor()
    top, bottom = (Poly(side, _S).to_field() for side in fraction.cancel().as_numer_denom())
    whole, poles = top.quo(bottom), [(p, count) for p, count in bottom.factor_list()[1]]
    if whole.degree() > 1 or m == 1 or any(p.degree() > 1 or count > 1 or p.TC() == 0 for p, count in poles):
        return None
    if any(symbol.is_integer for symbol in f.free_symbols) or radicand.TC() == 0:
        return None
    ns = [(-p.LC() / p.TC()).factor() for p, _ in poles]
    weights = [(-n * top.as_expr() / bottom.diff().as_expr()).xreplace({_S: 1 / n}).factor() for n in ns]

    def primitive(angle: Expr) -> Expr:
        is_complete = angle == pi / 2
        first = elliptic_k(m) if is_complete else elliptic_f(angle, m)
        second = elliptic_e(m) if is_complete else elliptic_e(angle, m)
        third = (
            w * (elliptic_pi(n, m) if is_complete else elliptic_pi(n, angle, m)) for w, n in zip(weights, ns)
        )
        return Add(whole.TC() * first, whole.nth(1) * (first - second) / m, *third)

    value = Add(*(sign * primitive(end) for sign, end in zip((-1, 1), ends) if end != 0)) / sqrt(
        radicand.TC()
    )
    regular = (positive(1 - re(x)) for x in ([*ns, m] if ns else []))
    # At m = 0 SymPy writes Π as an arctangent, which is right only in the first quadrant.
    is_short = all(end == pi / 2 or isinstance(end, asin) or (pi / 2 - abs(end)).is_positive for end in ends)
    return Answer.of(value, And(positive(radicand.TC()), *regular, Ne(m, 0) if ns and not is_short else True))
