"""A series as the limit of the formula for its partial sums, by a local expansion at infinity."""

from __future__ import annotations

from dataclasses import replace

from sympy import (
    Abs,
    Add,
    And,
    Basic,
    Dummy,
    Expr,
    Function,
    Mul,
    Ne,
    Pow,
    S,
    Sum,
    atan,
    bernoulli,
    coth,
    degree,
    factorial,
    fibonacci,
    harmonic,
    log,
    loggamma,
    pi,
    polygamma,
    rf,
    tanh,
    zeta,
)
from sympy.core.relational import Relational

from ...differential.local.expander import expansion
from ...differential.local.puiseux import PLAIN
from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED, by_cases, rows
from ...formulas.simplifying.simplify import simplified
from ...runtime.errors import UndecidedError
from ...terms.constants import is_defined
from ..rule import Attempt
from ..statement import Statement
from .domain import slope_of
from .named import LogGamma, with_log_gammas
from .shifts import simplified_weight
from .telescoping import partial_sum

# The terms of Stirling's and Euler and Maclaurin's series that are used. One more stands for the remainder.
_ASYMPTOTIC_TERMS = 3
_UNKNOWN = "the limit of the partial sums is not known"


def by_limit(statement: Statement, attempt: Attempt) -> Answer | None:
    """The sum of a series, where its partial sums have a formula with a finite limit."""
    n = Dummy("n", integer=True, positive=True)
    # A remainder without a formula is of no use here, so no other rule is asked for one.
    partial = partial_sum(statement._replace(upper=statement.lower + n + 3), replace(attempt, rules=()))
    if partial is None or partial.exact.has(Sum):
        return None
    if any(test.has(n) for test in partial.exact.atoms(Relational)):
        return None
    shift = {n: n - statement.lower - 3} if statement.lower.is_Integer else {}
    value = by_cases((_limit(formula.xreplace(shift), n), test) for formula, test in rows(partial.exact))
    formulas = [formula for formula, _ in rows(value) if formula is not UNEVALUATED]
    return Answer(value, formulas[0]) if formulas else None


def _limit(formula: Expr, n: Dummy) -> Expr:
    if formula is UNEVALUATED:
        return formula
    unknown = Dummy("remainder")
    calls = [call for call in formula.atoms(LogGamma, loggamma, harmonic, zeta, polygamma) if call.has(n)]
    formula = formula.xreplace({call: _asymptotic(call, n, unknown) for call in calls})
    formula = Add(*(_saturated(term, n) for term in Add.make_args(with_log_gammas(formula))))
    formula, condition = _without_towers(formula, n)
    parts = _by_scales(formula, n)
    value = Add(*(_constant_term(part, n) for part in parts))
    condition = And(condition, *(_keeps_its_degrees(part, n) for part in parts))
    if value.has(n, unknown) or not is_defined(value):
        raise UndecidedError(_UNKNOWN)
    return by_cases([(simplified(value), condition), (UNEVALUATED, S.true)])


def _asymptotic(call: Expr, n: Dummy, unknown: Dummy) -> Expr:
    """The start of the call's series for a large argument, with an unknown multiple of the next power."""
    evens = range(2, 2 * _ASYMPTOTIC_TERMS + 1, 2)
    if isinstance(call, harmonic):
        z, s = call.args[0] + 1, call.args[1] if call.args[1:] else S.One
    else:
        z, s = call.args[-1], call.args[0] + (1 if isinstance(call, polygamma) else 0)
    if (slope := slope_of(z, n)) is None or not slope.is_positive:
        raise UndecidedError(_UNKNOWN)
    error = unknown * Dummy() / z ** (evens[-1] + 1)
    if isinstance(call, LogGamma | loggamma):
        series = Add(*(bernoulli(j) / (j * (j - 1) * z ** (j - 1)) for j in evens))
        return (z - S.Half) * log(z) - z + log(2 * pi) / 2 + series + error
    if not s.is_Rational:
        raise UndecidedError(_UNKNOWN)
    series = S.Half + Add(*(bernoulli(j) / factorial(j) * rf(s, j - 1) / z ** (j - 1) for j in evens))
    tail = (series + error) / z**s + (-log(z) if s == 1 else z ** (1 - s) / (s - 1))
    if isinstance(call, harmonic):
        return (S.EulerGamma if s == 1 else zeta(s)) - tail
    return tail if isinstance(call, zeta) else (-1) ** s * factorial(s - 1) * tail


def _saturated(term: Expr, n: Dummy) -> Expr:
    """The limit of a multiple of atan, tanh or coth whose argument grows geometrically. Else the term."""
    scale, call = term.as_independent(n, as_Add=False)
    if not isinstance(call, atan | tanh | coth):
        return term
    size, z = call.args[0].as_independent(n, as_Add=False)
    if isinstance(z, fibonacci):
        grows = (slope_of(z.args[0], n) or S.Zero).is_positive
    else:
        ratio = simplified_weight(z.xreplace({n: n + 1}) / z, n)
        grows = ratio.is_Rational and ratio > 1 and z.is_positive
    return scale * call.func(S.Infinity) if grows and size.is_positive else term


def _without_towers(formula: Expr, n: Dummy) -> tuple[Expr, Basic]:
    """The formula with 0 for x**(2**n), and the condition for that. It must be rational in such powers."""
    towers = [p for p in formula.atoms(Pow) if any(inner.exp.has(n) for inner in p.exp.atoms(Pow))]
    if not towers:
        return formula, S.true
    (base, *others), mark = {power.base for power in towers}, Dummy()
    ratios = [simplified_weight(p.exp.xreplace({n: n + 1}) / p.exp, n) for p in towers]
    grows = all(r.is_Rational and r > 1 and p.exp.is_positive for r, p in zip(ratios, towers))
    if others or not grows or len(towers) > 1 or base.has(n):
        raise UndecidedError(_UNKNOWN)
    marked = formula.xreplace({towers[0]: mark})
    is_large = bool(base.is_number and abs(base) > 1)
    top, bottom = (marked.xreplace({mark: 1 / mark}) if is_large else marked).together().as_numer_denom()
    if not (top.is_polynomial(mark) and bottom.is_polynomial(mark)) or bottom.has(n):
        raise UndecidedError(_UNKNOWN)
    return (top / bottom).xreplace({mark: S.Zero}), S.true if is_large else Abs(base) < 1


def _by_scales(formula: Expr, n: Dummy) -> list[Expr]:
    """The terms without a geometric factor, and those with one, where n then stands for the power."""
    powers = [power for power in formula.atoms(Pow) if power.exp.has(n)]
    if not powers:
        return [formula]
    terms = Add.make_args(formula.expand(deep=False))
    geometric = Add(*(term for term in terms if term.has(*powers)))
    slopes = [slope_of(power.exp, n) for power in powers]
    if not all(
        p.base.is_Rational and p.base > 0 and s is not None and s.is_Integer for p, s in zip(powers, slopes)
    ):
        raise UndecidedError(_UNKNOWN)
    ratios = [power.base**slope for power, slope in zip(powers, slopes)]
    least = min(max(ratio, 1 / ratio) for ratio in ratios)
    large = Dummy("large", positive=True)
    changes = {
        power: power.xreplace({n: S.Zero}) * large ** log(ratio, least)
        for power, ratio in zip(powers, ratios)
    }
    geometric = geometric.xreplace(changes)
    if geometric.has(n):
        raise UndecidedError(_UNKNOWN)
    return [Add(*(term for term in terms if not term.has(*powers))), geometric.xreplace({large: n})]


def _keeps_its_degrees(expr: Expr, n: Dummy) -> Basic:
    """The condition that no leading coefficient vanishes, as d in sqrt(a + d*n), which changes the limit."""
    arguments = (x for call in expr.atoms(Pow, Function) for x in call.args if x.is_Add and x.has(n))
    polynomials = (x.expand().as_poly(n) for x in arguments)
    return And(*(Ne(poly.LC(), 0) for poly in polynomials if poly is not None))


def _is_falling_power(term: Expr, n: Dummy) -> bool:
    """Whether it is a product of powers of polynomials that tends to 0, which it then does on any branch."""
    powers = [part.as_base_exp() for part in Mul.make_args(term) if part.has(n)]
    if not all(base.is_polynomial(n) and exponent.is_Rational for base, exponent in powers):
        return False
    return bool(Add(*(degree(base, n) * exponent for base, exponent in powers)) < 0)


def _constant_term(expr: Expr, n: Dummy) -> Expr:
    """The limit, if it is finite, and on a side of each branch cut that no parameter changes."""
    expr = Add(*(term for term in Add.make_args(expr) if not _is_falling_power(term, n)))
    if not expr.has(n):
        return expr
    t = Dummy("t", positive=True)
    terms = expansion(expr.xreplace({n: 1 / t}), t, S.Zero, 1, 1, strict=True).terms
    kept = {gauge: c for gauge, c in terms.items() if gauge.rational <= 0 or gauge.scale != PLAIN}
    if any(gauge.rank != (0, 0) or gauge.scale != PLAIN for gauge in kept):
        raise UndecidedError("the partial sums have no finite limit")
    return Add(*kept.values())
