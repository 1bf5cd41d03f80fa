"""Branches for the values of a symbol at which a series has a sum, but its formula does not give it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from sympy import (
    Eq,
    Expr,
    Mul,
    Ne,
    Pow,
    S,
    Symbol,
    factorial,
    gamma,
    hyper,
    lerchphi,
    lowergamma,
    ordered,
    roots,
    zeta,
)

from ..formulas.answer import UNEVALUATED
from ..formulas.cases import branch_at, by_cases, rows
from ..numerics.sampling import allows
from ..sums.statement import Statement
from ..terms.constants import is_defined, normal_form
from ..terms.reading.linearity import is_linear_in
from .summands.parts import Part

Point = tuple[Expr, Expr]
# The place of the argument at whose values 0, -1, -2, ... a function has poles that SymPy does not see.
_POLAR_ARGUMENT = {lowergamma: 0, zeta: 1, lerchphi: 2}

#: The value of another sum, with `UNEVALUATED` in the place of each formula that is still a sum.
Evaluate = Callable[[Statement], Expr]


def with_special_points(
    statement: Statement, value: Expr, parts: Sequence[Part], leaders: Sequence[Expr], evaluate: Evaluate
) -> Expr:
    """The value, with a branch for each special point at which its formula does not give the sum.

    The points tried are those where a ratio is 0 or 1, where a natural number is 0, where a divisor has an
    integer zero, and where one of the ``leaders`` vanishes: the leading coefficients of the terms' divisors.
    """
    formulas = [formula for formula, _ in rows(value) if formula is not UNEVALUATED and is_defined(formula)]
    if not formulas:
        return value
    ratios = [part.ratio for part in parts]
    divisors = [
        p.base for f in formulas for p in f.atoms(Pow) if p.exp.is_negative and _is_in_integers(p.base)
    ]
    optional = [
        *ratios,
        *(part.ratio - 1 for part in parts if part.poles or part.has_factorials or part.rest != 1),
        *ordered(n for formula in formulas for n in formula.free_symbols if _fails_at_zero(formula, n)),
    ]
    points: dict[Point, bool] = {}
    for expr in (*optional, *divisors, *leaders):
        for factor in _factors(expr):
            found = zeros(factor)
            if found is None and expr not in optional:
                value = by_cases([(value, Ne(factor, 0)), (UNEVALUATED, S.true)])
            points |= {point: expr in leaders or points.get(point, False) for point in found or ()}
    branches = []
    for (symbol, number), is_suspect in points.items():
        given = branch_at(value, {symbol: number})
        if not is_suspect and all(is_defined(formula) or formula.is_extended_real for formula in given):
            continue
        found_there = evaluate(statement.at({symbol: number}))
        if not any(is_defined(formula) and formula is not UNEVALUATED for formula in given):
            if found_there not in (UNEVALUATED, S.NaN):
                branches.append((found_there, Eq(symbol, number)))
        elif len(given) > 1 or found_there.is_Piecewise or normal_form(found_there - given[0]) != 0:
            branches.append((found_there, Eq(symbol, number)))
    return by_cases([*branches, (value, S.true)])


def hidden_poles(value: Expr) -> Iterator[Expr]:
    """The parameters whose values 0, -1, -2, ... are poles that a vanishing factor may hide.

    SymPy leaves lowergamma(0, x) as it is, and so makes 0 of lowergamma(a, x)/gamma(a) at a = 0.
    """
    for product in value.atoms(Mul):
        for factor in product.args:
            for b in (b for call in factor.atoms(hyper, *_POLAR_ARGUMENT) for b in _polar_parameters(call)):
                if not b.is_integer and any(
                    _may_vanish(other, b) for other in product.args if other != factor
                ):
                    yield b


def _polar_parameters(call: Expr) -> Sequence[Expr]:
    if isinstance(call, hyper):
        return list(call.bq)
    place = _POLAR_ARGUMENT[call.func]
    return list(call.args[place : place + 1])


def _may_vanish(factor: Expr, b: Expr) -> bool:
    """Whether the factor may be 0 because b is an integer below 1."""
    base, exponent = factor.as_base_exp()
    if not base.free_symbols & b.free_symbols:
        return False
    if not base.is_polynomial():
        return not (isinstance(base, gamma | factorial) and exponent.is_positive)
    points = [] if exponent.is_negative else zeros(base)
    places = (b.xreplace({symbol: root}) for symbol, root in points or ())
    return points is None or any(x.is_Integer and x <= 0 for x in places)


def _fails_at_zero(formula: Expr, n: Symbol) -> bool:
    return bool(n.is_integer and n.is_nonnegative) and not is_defined(formula.xreplace({n: S.Zero}))


def _is_in_integers(expr: Expr) -> bool:
    return bool(expr.free_symbols and all(s.is_integer for s in expr.free_symbols) and not expr.is_Function)


def _factors(expr: Expr) -> Iterator[Expr]:
    """The factors of the numerator that may be 0."""
    if expr.is_number or expr.is_zero is False:
        return
    above = expr.as_numer_denom()[0]
    for factor in Mul.make_args(above.factor() if above.is_Add else above):
        base, exponent = factor.as_base_exp()
        if base.free_symbols and base.is_zero is not False and exponent.is_positive:
            yield base


def zeros(factor: Expr) -> list[Point] | None:
    """The values of a symbol at which the factor vanishes, or None if they are not known."""
    symbols: list[Symbol] = list(ordered(factor.free_symbols))
    if len(symbols) == 1 and factor.is_polynomial(symbols[0]):
        if not (symbols[0].is_integer or is_linear_in(factor, symbols)):
            return None
        found = roots(factor, symbols[0], filter="Z" if symbols[0].is_integer else None)
        return [(symbols[0], root) for root in found if allows(symbols[0], root)]
    for symbol in symbols:
        if is_linear_in(factor, [symbol]) and (slope := factor.diff(symbol)).is_number:
            root = (symbol - factor / slope).expand()
            if root.is_integer or not symbol.is_integer:
                return [(symbol, root)]
    return None
