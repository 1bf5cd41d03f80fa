"""The integral of a hypergeometric power series against a weight is another hypergeometric series.

Sum and integral may be interchanged where the new series converges absolutely (Fubini). Without a weight on
the positive axis, the integral is a Mellin transform, which Barnes's integral for the series gives.
"""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Abs,
    Add,
    And,
    Dummy,
    Expr,
    Function,
    I,
    Mul,
    Or,
    Pow,
    S,
    exp,
    expand_power_base,
    gamma,
    hyper,
    re,
    sqrt,
)
from sympy.logic.boolalg import Boolean

from ...formulas.answer import Answer
from ...formulas.naming.hypergeometric import as_pfq, gauss, named
from ...formulas.rules import Rule, Search, always
from ...formulas.simplifying.real_forms import real_form
from ...runtime.errors import UndecidedError
from ...special.lookup import cuts_of
from ...terms.constants import is_defined
from ..ends.limits import convergence
from ..reading.singularities import positive
from ..reading.substitutions import Subintegral
from .power_series import J, PowerSeries, Ratio, power_series, ratio_of
from .weights import Weighted, X, Y, terms_of, weighted_forms

_REFUSAL = "it is no hypergeometric series times a weight of Euler's"


def term_by_term(piece: Subintegral) -> Answer:
    """The value by the first way to split the integrand into series and weights."""
    ways = (Rule("expand it", always, lambda _, f=forms: _total(piece, f)) for forms in weighted_forms(piece))
    return Search(piece).require(ways)


def _total(piece: Subintegral, forms: list[Weighted]) -> Answer:
    parts = [(series, form) for form in forms for term in terms_of(form.function) for series in _series(term)]
    values = [_integral(piece, series, form) for series, form in _collected(parts)]
    formula, condition = Add(*(v.formula for v in values)), And(*(v.condition for v in values))
    if condition is S.false or not is_defined(formula):
        raise UndecidedError("the series cannot be integrated term by term")
    # Terms that cancel between mirror images must have integrals too.
    for series, form in parts:
        condition &= _first_term_converges(series, form)
    if condition is S.false:
        raise UndecidedError("the series cannot be integrated term by term")
    return Answer.of(formula, condition)


def _collected(parts: list[tuple[PowerSeries, Weighted]]) -> Iterator[tuple[PowerSeries, Weighted]]:
    """Equal series against equal weights are added up, so that the odd parts of mirror images cancel."""
    groups: dict[tuple[Expr, ...], list[tuple[PowerSeries, Weighted]]] = {}
    for series, form in parts:
        shape = series.factor.as_independent(X, Y, as_Add=False)[1]
        moment = form.moment(X, Y) or form.moment(S.Zero, Y) if form.moment else None
        groups.setdefault((shape, *series[1:], moment[0] if moment else Dummy()), []).append((series, form))
    for group in groups.values():
        if (factor := Add(*(series.factor for series, _ in group))) != 0:
            constant = Add(*(series.factor.as_independent(X, Y, as_Add=False)[0] for series, _ in group))
            shape = group[0][0].factor.as_independent(X, Y, as_Add=False)[1]
            yield group[0][0]._replace(factor=constant * shape if factor.is_Add else factor), group[0][1]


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


def _first_term_converges(series: PowerSeries, form: Weighted) -> Boolean:
    if form.moment is None:
        return S.true
    if (moment := form.moment(*_monomial(series.factor)[1:])) is None:
        raise UndecidedError(_REFUSAL)
    return And(*(positive(re(margin.expand())) for margin in moment[1]))


def _integral(piece: Subintegral, series: PowerSeries, form: Weighted) -> Answer:
    (scale, alpha, beta), (c, p, q) = _monomial(series.factor), _monomial(series.argument)
    if not (p.is_Rational and q.is_Rational and p >= 0 and q >= 0):
        raise UndecidedError(_REFUSAL)
    if form.moment is None:
        return _mellin(series.coefficient, alpha + 1, c, p).times(scale)
    if (moment := form.moment(alpha + p * J, beta + q * J)) is None:
        raise UndecidedError(_REFUSAL)
    if c == 0:
        return Answer.of(scale * (series.coefficient * moment[0]).xreplace({J: S.Zero}))
    given = ratio_of(series.coefficient)
    if not form.is_bounded and len(given.uppers) >= len(given.lowers):
        raise UndecidedError("the power series does not converge on the whole range")
    # Gamma functions of half the slope make a series of the even terms, and one of the odd terms.
    term = series.coefficient * moment[0]
    step = S.One
    for call in term.atoms(gamma):
        step = step.lcm(call.args[0].diff(J).as_numer_denom()[1])
    sections = [_summed(term.xreplace({J: step * J + i}), c**step, form).times(c**i) for i in range(step)]
    condition = And(*(section.condition for section in sections))
    if not form.is_bounded and len((ratio := ratio_of(term.xreplace({J: step * J}))).uppers) == len(
        ratio.lowers
    ):
        condition &= And(*convergence(piece).conditions)
    return Answer.of(scale * Add(*(section.formula for section in sections)), condition)


def _summed(term: Expr, c: Expr, form: Weighted) -> Answer:
    """The sum of ``term * c**J``. Its first terms may vanish, at poles of gamma functions below the line."""
    below = [
        f.base.args[0] for f in Mul.make_args(term) if f.is_Pow and f.base.func is gamma and f.exp.is_negative
    ]
    skips = [(1 - (x - J)).expand() for x in below if x.diff(J) == 1]
    skips = [skip for skip in skips if skip.is_integer and skip.is_nonnegative and skip != 0]
    start = skips[0] if skips else S.Zero
    term = term.xreplace({J: J + start}).replace(gamma, lambda x: gamma(x.expand()))
    uppers, lowers, z = ratio_of(term)
    first = term.xreplace({J: S.Zero}) * c**start
    poles = [call.args[0].xreplace({J: S.Zero}) for call in term.atoms(gamma) if call.has(J)]
    if first == 0 or any(_may_be_pole(x) for x in (*lowers, *poles)) or len(uppers) > len(lowers):
        raise UndecidedError("the integrals of the terms make no convergent hypergeometric series")
    return _value(Ratio(uppers, lowers, (z * c).factor()), form).times(first)


def _may_be_pole(x: Expr) -> bool:
    """Whether an integer can make it a pole of gamma. At a generic parameter a formula may be undefined."""
    is_generic = any(not symbol.is_integer for symbol in x.free_symbols)
    return not (is_generic or x.is_positive or x.is_integer is False)


def _value(ratio: Ratio, form: Weighted) -> Answer:
    """The sum of the series, which is continued from its disc along the negative axis."""
    uppers, lowers, z = ratio
    above, below = as_pfq(uppers, lowers)
    # SymPy would take 0*hyper(...) for 0, even at a pole of the series.
    regular = And(*(positive(re(b)) for b in below if b.free_symbols))
    if len(uppers) < len(lowers):
        value = named(uppers, lowers, z)
        return Answer.of(hyper(above, below, z), regular) if value is None else Answer.of(_real(value, z))
    if z == 1 and form.is_bounded:
        converges = positive(re(Add(*below) - Add(*above)))
        if len(above) == 2:
            return Answer.of(gauss(*above, *below), converges)
        return Answer.of(hyper(above, below, z), converges & regular)
    w, inside = Dummy("w", positive=True), positive(1 - Abs(z))
    if z.is_negative:
        if (value := named(uppers, lowers, -(w**2))) is not None and _is_analytic(value):
            return Answer.of(value.xreplace({w: sqrt(-z)}))
        return Answer.of(hyper(above, below, z), regular)
    if inside is S.false:
        raise UndecidedError("the integrals of the terms make a divergent series")
    if (value := named(uppers, lowers, z)) is not None:
        return Answer.of(_real(value, z), inside)
    return Answer.of(
        hyper(above, below, z), regular & Or(inside, positive(1 - re(z)) if form.is_bounded else False)
    )


def _real(value: Expr, z: Expr) -> Expr:
    return real_form(value) if value.has(I) and not z.has(I) else value


def _is_analytic(formula: Expr) -> bool:
    """Whether the assumptions keep every argument off the branch cuts of its function."""
    if not all(power.exp.is_integer or power.base.is_positive for power in formula.atoms(Pow)):
        return False
    for call in formula.atoms(Function):
        z, cuts = call.args[-1], cuts_of(call)
        if cuts is None or not all(
            z.is_real
            if cut.direction.has(I) and cut.length.is_infinite
            else ((cut.start - z) / cut.direction).is_positive
            for cut in cuts
        ):
            return False
    return True


def _mellin(coefficient: Expr, s: Expr, c: Expr, p: Expr) -> Answer:
    """The integral over X > 0 of ``X**(s - 1)`` times the series in ``c * X**p``."""
    if c == 0 or p == 0:
        raise UndecidedError("a power alone has no integral over the positive axis")
    uppers, lowers, z = ratio_of(coefficient)
    (above, below), s, rate = as_pfq(uppers, lowers), (s / p).expand(), (-z * c).factor()
    if len(below) - len(above) not in (-1, 0, 1) or any(map(_may_be_pole, (*above, *below))):
        raise UndecidedError("the power series has no Mellin transform")
    tests = [positive(re(x)) for x in (s, *(a - s for a in above))]
    if len(below) > len(above):  # the function oscillates, with an amplitude that is a power of X
        tests += [positive(rate), positive(re(Add(*below) - Add(*above) - 2 * s) + S.Half)]
    else:
        tests.append(positive(re(rate)))
    value = Mul(*(gamma(a - s) / gamma(a) for a in above), *(gamma(b) / gamma(b - s) for b in below))
    return Answer.of(coefficient.xreplace({J: S.Zero}) * gamma(s) * rate**-s * value / p, And(*tests))
