"""Formulas by cases: flat Piecewise expressions, in which `UNEVALUATED` stands for the problem itself."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from sympy import And, Basic, Dummy, Eq, Expr, Ne, Piecewise, Pow, S, lerchphi, ordered
from sympy.core.relational import Ge, Gt, Le, Lt, Relational

from ..terms.constants import is_defined

#: Stands for the unevaluated sum, product or integral until the answer is complete.
UNEVALUATED = Dummy("unevaluated")

#: A formula, and the condition under which it applies unless an earlier row does.
Row = tuple[Expr, Basic]


def rows(value: Expr) -> list[Row]:
    """The branches of a Piecewise. Any other expression is one branch that always applies."""
    return [tuple(row) for row in value.args] if isinstance(value, Piecewise) else [(value, S.true)]


def either(condition: Basic, value: Expr, otherwise: Expr) -> Expr:
    """One flat Piecewise, with the value where the condition holds."""
    first = [(formula, both(test, condition)) for formula, test in rows(value)]
    return Piecewise(*first, *(row for row in rows(otherwise) if row[1] != condition))


def both(test: Basic, condition: Basic) -> Basic:
    """The conjunction, without inequalities that follow plainly from others, as x > -1 does from x > 1."""
    for one, other in ((test, condition), (condition, test)):
        if isinstance(one, Eq) and one.lhs.is_Symbol and one.rhs.is_Integer:
            with suppress(TypeError):  # a comparison that is undefined there
                return And(one, other.subs(one.lhs, one.rhs))
    parts = list(And.make_args(And(test, condition)))
    for weak in [part for part in parts if isinstance(part, Gt | Ge | Lt | Le)]:
        if any(part != weak and isinstance(part, Gt | Lt) and _follows(weak, part) for part in parts):
            parts.remove(weak)
    return And(*parts)


def _follows(weak: Expr, strict: Expr) -> bool:
    gap, known = weak.gts - weak.lts, strict.gts - strict.lts
    return bool((gap - known).is_nonnegative) or gap in (known**2, (-known) ** 2)


def by_cases(cases: Iterable[Row]) -> Expr:
    """One flat Piecewise of these rows, without those that can never apply or that change nothing."""
    flat = [_tidied(formula, And(test, inner)) for value, test in cases for formula, inner in rows(value)]
    flat = [(formula, test) for formula, test in flat if test is not S.false]
    if flat and flat[0][1] is S.true:
        return flat[0][0]
    flat = [row for i, row in enumerate(flat) if not _is_idle(row, flat[:i], flat[i + 1 :])]
    while len(flat) > 1 and flat[-1][1] is S.true and flat[-2][0] == flat[-1][0]:
        del flat[-2]
    return Piecewise(*flat)


def _is_idle(row: Row, earlier: Sequence[Row], later: Sequence[Row]) -> bool:
    """Whether it keeps the series at one point, where the later rows would do so too."""
    formula, test = row
    if formula is not UNEVALUATED or not isinstance(test, Eq) or (UNEVALUATED, S.true) not in later:
        return False
    taken = {S.false, *(other for _, other in earlier)}
    return all(_tidied(f, And(test, other))[1] in taken for f, other in later if f is not UNEVALUATED)


def _tidied(formula: Expr, test: Basic) -> Row:
    """The row with the number put in if the test gives one to a symbol, and without implied conditions."""
    parts = set(And.make_args(test))
    for part in ordered(parts) if len(parts) > 1 else ():
        if not (isinstance(part, Eq | Ne) and part.lhs.is_Symbol and part.rhs.is_number):
            continue
        point = {part.lhs: part.rhs}
        if not all(is_defined((p.lhs - p.rhs).xreplace(point)) for p in test.atoms(Relational)):
            continue
        try:
            others = And(*(other.xreplace(point) for other in parts - {part}))
        except TypeError:  # a comparison of complex numbers
            continue
        if isinstance(part, Eq):
            return formula if _hides_a_pole(formula, point) else formula.xreplace(point), And(part, others)
        if others is S.false:
            parts.remove(part)
    strict = {(part.lts, part.gts) for part in parts if isinstance(part, Lt | Gt)}
    if any((part.gts, part.lts) in strict for part in parts if isinstance(part, Lt | Le | Gt | Ge)):
        return formula, S.false
    return formula, And(*(p for p in parts if not (isinstance(p, Le | Ge) and (p.lts, p.gts) in strict)))


def added(first: Expr, second: Expr) -> Expr:
    """The sum of two formulas by cases. Where they are opposite infinities, it is unevaluated."""

    def plus(x: Expr, y: Expr) -> Expr:
        if x is S.NaN or y is S.NaN:
            return S.NaN
        infinite = {value for value in (x, y) if value in (S.Infinity, S.NegativeInfinity)}
        return UNEVALUATED if UNEVALUATED in (x, y) or len(infinite) > 1 else next(iter(infinite), x + y)

    return by_cases(
        (by_cases((plus(x, y), inner) for y, inner in rows(second)), test) for x, test in rows(first)
    )


def _hides_a_pole(formula: Expr, point: dict[Expr, Expr]) -> bool:
    """SymPy makes 0 of 0/0**n, and leaves the harmonic series lerchphi(1, 1, c) as it is."""
    if any(call.args[1] == call.args[0].xreplace(point) == 1 for call in formula.atoms(lerchphi)):
        return True
    divisors = (power.base for power in formula.atoms(Pow) if power.exp.could_extract_minus_sign())
    return any(divisor.xreplace(point) == 0 for divisor in divisors)


def branch_at(value: Expr, point: dict[Expr, Expr]) -> list[Expr]:
    """The formulas that may apply at a point, with the point put in."""
    formulas: list[Expr] = []
    for formula, test in rows(value):
        try:
            verdict = test.xreplace(point)
        except TypeError:  # a comparison with nan
            return [*formulas, S.NaN]
        if verdict is not S.false:
            formulas.append(S.NaN if _hides_a_pole(formula, point) else formula.xreplace(point))
        if verdict is S.true:
            break
    return formulas
