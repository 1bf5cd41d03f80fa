"""The integral of a hypergeometric power series against a weight is another hypergeometric series.

Sum and integral may be interchanged where the new series converges absolutely (Fubini). Without a weight on
the positive axis, the integral is a Mellin transform, which Barnes's integral for the series gives.
"""

from __future__ import annotations

import math
from functools import partial
from itertools import pairwise

from sympy import (
    Add,
    And,
    Expr,
    Mul,
    Ne,
    Poly,
    Pow,
    S,
    exp,
    expand_power_base,
    gamma,
    re,
)
from sympy.logic.boolalg import Boolean

from ...formulas.answer import Answer
from ...formulas.naming.hypergeometric import as_pfq
from ...formulas.rules import Rule, Search, always
from ...runtime.errors import UndecidedError
from ...terms.constants import is_defined
from ..ends.limits import convergence
from ..parameters import integer_divisors
from ..reading.singularities import positive
from ..reading.substitutions import Subintegral
from .power_series import J, PowerSeries, power_series, ratio_of
from .sums import may_be_pole, summed
from .weights import EulerWeight, Weighted, X, Y, terms_of, weighted_forms

_MOST_SECTIONS = 3
_REFUSAL = "it is no hypergeometric series times a weight of Euler's"


def term_by_term(piece: Subintegral) -> Answer:
    """On the whole range, or else on each part between the branch points of its powers."""
    rules = [Rule("expand it", always, _on_whole_range), Rule("cut it", always, _between_branch_points)]
    return Search(piece).require(rules)


def _between_branch_points(piece: Subintegral) -> Answer | None:
    f, t, lower, upper = piece
    bases = (power.base for power in f.atoms(Pow) if not power.exp.is_integer)
    lines = (Poly(base, t) for base in bases if base.free_symbols == {t} and base.diff(t).is_Rational)
    zeros = {-line.TC() / line.LC() for line in lines if line.TC().is_Rational}
    if not (inside := sorted(zero for zero in zeros if lower < zero < upper)):
        return None
    values = [_on_whole_range(Subintegral(f, t, *ends)) for ends in pairwise([lower, *inside, upper])]
    return Answer.of(Add(*(v.formula for v in values)), And(*(v.condition for v in values)))


def _on_whole_range(piece: Subintegral) -> Answer:
    """The value by the first way to split the integrand into series and weights."""
    ways = (Rule("try one weight", always, partial(_total, forms)) for forms in weighted_forms(piece))
    return Search(piece).require(ways)


def _total(forms: list[Weighted], piece: Subintegral) -> Answer:
    """Equal series against equal weights are added up first, so the odd parts of mirror images cancel."""
    scales: dict[tuple[PowerSeries, EulerWeight | None], Expr] = {}
    for function, weight in forms:
        for series in (series for term in terms_of(function) for series in _series(term)):
            scale, shape = series.factor.as_independent(X, Y, as_Add=False)
            key = series._replace(factor=shape), weight
            scales[key] = scales.get(key, S.Zero) + scale
    condition = And(*(_first_term_converges(*key) for key in scales))
    if condition is S.false:
        raise UndecidedError("the terms of the series have no integrals")
    needed = [(key, scale) for key, scale in scales.items() if scale != 0 or not _is_harmless(*key)]
    values = [_integral(piece, *key).times(scale) for key, scale in needed]
    formula, condition = Add(*(v.formula for v in values)), And(condition, *(v.condition for v in values))
    if condition is S.false or not is_defined(formula):
        raise UndecidedError("the series cannot be integrated term by term")
    # A formula may be undefined at a special value of a continuous parameter, but not at an integer.
    bases = (p.base for p in formula.atoms(Pow) if not p.exp.is_nonnegative and p.base.is_polynomial())
    return Answer.of(formula, And(condition, *(Ne(factor, 0) for factor in integer_divisors(bases))))


def _is_harmless(series: PowerSeries, weight: EulerWeight | None) -> bool:
    """Whether the series is bounded on a bounded range, so that it has an integral if its first term has."""
    (uppers, lowers, _), (c, p, q) = ratio_of(series.coefficient), _monomial(series.argument)
    is_entire = c == 0 or len(uppers) < len(lowers)
    return bool(weight and weight.is_bounded and is_entire and p.is_nonnegative and q.is_nonnegative)


def _series(term: Expr) -> list[PowerSeries]:
    """A monomial in X and Y times at most one function, as power series."""
    term = expand_power_base(term)
    exponentials = [f for f in Mul.make_args(term) if isinstance(f, exp)]
    fixed, phase = Add(*(call.exp for call in exponentials)).expand().as_independent(X, Y, as_Add=True)
    factors = Mul.make_args(term / Mul(*exponentials) * exp(phase))
    calls = [f for f in factors if f.has(X, Y) and f.as_base_exp()[0] not in (X, Y)]
    rest = exp(fixed) * Mul(*(f for f in factors if f not in calls))
    if not calls:
        return [PowerSeries(rest, S.One, S.Zero)]
    if len(calls) > 1 or any(
        p.has(X, Y) for p in (calls[0].args[1:] if calls[0].is_Pow else calls[0].args[:-1])
    ):
        raise UndecidedError(_REFUSAL)
    (call,) = calls
    if call.is_Pow:
        constant = call.base.xreplace({X: S.Zero, Y: S.Zero})
        if not call.base.is_Add or not (constant.is_positive or (call.exp.is_Integer and constant != 0)):
            raise UndecidedError(_REFUSAL)
        rest, call = rest * constant**call.exp, Pow((call.base / constant).expand(), call.exp, evaluate=False)
    found = power_series(call)
    return [PowerSeries(expand_power_base(rest * f), c, expand_power_base(w)) for f, c, w in found]


def _monomial(expr: Expr) -> tuple[Expr, Expr, Expr]:
    """c, α and β in ``c * X**α * Y**β``."""
    constant, varying = expr.as_independent(X, Y, as_Add=False) if expr != 0 else (expr, S.One)
    exponents = {X: S.Zero, Y: S.Zero, S.One: S.Zero}
    for base, exponent in (factor.as_base_exp() for factor in Mul.make_args(varying)):
        if base not in exponents or exponent.has(X, Y):
            raise UndecidedError(_REFUSAL)
        exponents[base] += exponent
    return constant, exponents[X], exponents[Y]


def _first_term_converges(series: PowerSeries, weight: EulerWeight | None) -> Boolean:
    margins = weight.margins(*_monomial(series.factor)[1:]) if weight else []
    return And(*(positive(re(margin.expand())) for margin in margins))


def _integral(piece: Subintegral, series: PowerSeries, weight: EulerWeight | None) -> Answer:
    (_, alpha, beta), (c, p, q) = _monomial(series.factor), _monomial(series.argument)
    if not (p.is_Rational and q.is_Rational and p >= 0 and q >= 0):
        raise UndecidedError(_REFUSAL)
    if weight is None:
        return _mellin(series.coefficient, alpha + 1, c, p)
    term = series.coefficient * weight.moment(alpha + p * J, beta + q * J)
    if c == 0:
        return Answer.of(term.xreplace({J: S.Zero}))
    given = ratio_of(series.coefficient)
    if not weight.is_bounded and len(given.uppers) >= len(given.lowers):
        raise UndecidedError("the power series does not converge on the whole range")
    # Gamma functions of half the slope make a series of the even terms, and one of the odd terms.
    step = math.lcm(*(call.args[0].diff(J).as_numer_denom()[1] for call in term.atoms(gamma)))
    if step > _MOST_SECTIONS:
        raise UndecidedError("the integral would be a sum of many series")
    sections = [summed(term.xreplace({J: step * J + i}), c**step, weight).times(c**i) for i in range(step)]
    condition = And(*(section.condition for section in sections))
    uppers, lowers, _ = ratio_of(term.xreplace({J: step * J}))
    if not weight.is_bounded and len(uppers) == len(lowers):  # the series grows as fast as the weight falls
        condition &= And(*convergence(piece).conditions)
    return Answer.of(Add(*(section.formula for section in sections)), condition)


def _mellin(coefficient: Expr, s: Expr, c: Expr, p: Expr) -> Answer:
    """The integral over X > 0 of ``X**(s - 1)`` times the series in ``c * X**p``."""
    if c == 0 or p == 0:
        raise UndecidedError("a power alone has no integral over the positive axis")
    uppers, lowers, z = ratio_of(coefficient)
    (above, below), s, rate = as_pfq(uppers, lowers), (s / p).expand(), (-z * c).factor()
    if len(below) - len(above) not in (-1, 0, 1) or any(map(may_be_pole, (*above, *below))):
        raise UndecidedError("the power series has no Mellin transform")
    tests = [positive(re(x)) for x in (s, *(a - s for a in above))]
    if len(below) > len(above):  # the function oscillates, with an amplitude that is a power of X
        tests += [positive(rate), positive(re(Add(*below) - Add(*above) - 2 * s) + S.Half)]
    else:
        tests.append(positive(re(rate)))
    value = Mul(*(gamma(a - s) / gamma(a) for a in above), *(gamma(b) / gamma(b - s) for b in below))
    return Answer.of(coefficient.xreplace({J: S.Zero}) * gamma(s) * rate**-s * value / p, And(*tests))
