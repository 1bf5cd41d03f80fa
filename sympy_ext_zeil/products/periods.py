"""Products over one period: of functions of the N-th roots of unity, and Gauss's multiplication formula.

Each piece belongs to a family whose product over N consecutive indices is known. A range that is a few
factors shorter or longer is made whole, and a factor 0 that this brings in is divided out by l'Hôpital's
rule. Half a period of an even function gives a Chebyshev polynomial.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy
from sympy import (
    And,
    Dummy,
    Eq,
    Expr,
    I,
    Mod,
    Mul,
    Ne,
    S,
    Symbol,
    ceiling,
    chebyshevt,
    chebyshevu,
    cos,
    exp,
    floor,
    gamma,
    pi,
    sin,
    sqrt,
)
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..algebra.ring import factor
from ..formulas.answer import Answer
from ..formulas.cases import by_cases
from ..formulas.rules import NoClosedForm
from ..formulas.simplifying.simplify import shortest
from ..special.lookup import RECORDS, gamma_factors, record_of
from ..terms.constants import is_defined
from ..terms.linear_factors import LinearFactors, linear_factors, square_root
from .regularity import is_regular
from .statement import ProductSolver, ProductStatement, Rule, multiplied, raised

_T, _Y = Dummy("t"), Dummy("y")
_MOST_ODD_FACTORS = 3


class _Family(NamedTuple):
    """A factor at k and its product over a period from the lower limit on. Both are wanted at t = point."""

    member: Expr
    whole: Expr
    point: Expr
    period: Expr


def _completed(family: _Family, statement: ProductStatement) -> Answer:
    """The product over the range, which must be nearly a period."""
    gap, lower, whole = (family.period - statement.length).expand(), statement.lower, family.whole
    if not (gap.is_Integer and abs(gap) <= _MOST_ODD_FACTORS and family.period.is_integer):
        raise NoClosedForm("its range is not one period of its factor")
    places = (lower + family.period + i for i in (range(-gap, 0) if gap > 0 else range(-gap)))
    odd, conditions = [], [family.period > 0]
    for member in (_expanded(statement.at(family.member, place)) for place in places):
        if gap > 0 and member.subs(_T, family.point) == 0:
            whole, member = whole.diff(_T), member.diff(_T)
        odd.append(value := member.subs(_T, family.point))
        conditions += (
            [Ne(1 / value if value.has(gamma) else value, 0)] if gap > 0 and not is_regular(value) else []
        )
    value = _expanded(whole.subs(_T, family.point)) * Mul(*odd) ** (-1 if gap > 0 else 1)
    if not is_defined(value):
        raise NoClosedForm("a factor next to its range is singular")
    return Answer.of(value, And(*conditions))


def _expanded(value: Expr) -> Expr:
    def plain(call: Expr) -> Expr:
        constant, rest = (z := factor(call.args[0]).expand()).as_independent(*z.free_symbols, as_Add=True)
        return call.func(_Y + constant).xreplace({_Y: rest})

    return value.replace(lambda part: isinstance(part, sin | cos | exp | gamma), plain)


def _chebyshev(kind: type, degree: Expr, y: Expr) -> Expr:
    """In elementary functions if y is a cosine, or (r + 1/r)/2 for a rational r."""
    if kind is chebyshevt and isinstance(y, cos | sympy.cosh):
        return y.func(degree * y.args[0])
    root = square_root(y**2 - 1)
    if root == 0 or y == 0 or not (root.is_rational_function() and (y.free_symbols or root.is_Rational)):
        return kind(degree, y)
    r = shortest([factor(y + root), factor(y - root)])
    return (
        (r**degree + r**-degree) / 2
        if kind is chebyshevt
        else (r ** (degree + 1) - r ** (-degree - 1)) / factor(r - 1 / r)
    )


def _of_cosine(y: Expr, angle: Expr, statement: ProductStatement) -> Answer:
    """The product of 2*y - 2*cos(angle), over a period or over the angles strictly between 0 and π."""
    period, start = factor(2 * pi / angle.diff(statement.index)), statement.at(angle, statement.lower)
    if (period - statement.length).expand().is_Integer:
        whole = 2 * (chebyshevt(period, _T) - cos((period * start).expand()))
        answer = _completed(_Family(2 * (_T - cos(angle)), whole, y, period), statement)
        return answer.rewritten(lambda v: v.replace(chebyshevt, lambda n, x: _chebyshev(chebyshevt, n, x)))
    count, phase = statement.length, factor(start * period / pi)
    spare = (period - 2 * count).expand()
    if phase == 0 or spare == phase - 2:  # the range has the angle 0, or π
        inner = (
            statement._replace(lower=statement.lower + 1)
            if phase == 0
            else statement._replace(upper=statement.upper - 1)
        )
        return multiplied(Answer.of(2 * y + (-2 if phase == 0 else 2)), _of_cosine(y, angle, inner))
    if phase not in (1, 2) or spare not in (phase - 1, phase):
        raise NoClosedForm("its range is neither a period of its factor, nor half of one")
    u, lower_u = (_chebyshev(chebyshevu, degree, y) for degree in (count, count - 1))
    polynomial = {
        (1, 0): 2 * _chebyshev(chebyshevt, count, y),
        (1, 1): u - lower_u,
        (2, 1): u + lower_u,
        (2, 2): u,
    }
    value = polynomial[int(phase), int(spare)]
    return Answer.of(shortest([value, factor(value)]), count >= 0)


def _in_cosine(piece: Expr, k: Symbol) -> tuple[Expr, Expr] | None:
    """A rational function R of `_Y` and an angle, with piece = R(cos(angle))."""
    calls = [call for call in piece.atoms(sin, cos) if call.has(k)]
    if not calls or len({call.args for call in calls}) > 1:
        return None
    z, a, b = calls[0].args[0], Dummy(), Dummy()
    z = -z if z.diff(k).could_extract_minus_sign() else z
    plain = piece.xreplace(
        {call: (a if isinstance(call, cos) else b if call.args[0] == z else -b) for call in calls}
    )
    halves = {a: sqrt((1 + _Y) / 2), b: sqrt((1 - _Y) / 2)}
    attempts = ((halves, 2 * z), ({a: _Y, b: sqrt(1 - _Y**2)}, z), ({b: _Y, a: sqrt(1 - _Y**2)}, z - pi / 2))
    for values, angle in attempts:
        if (function := plain.xreplace(values)).is_rational_function(_Y) and not function.has(k):
            return function, angle
    return None


def _of_function(function: Expr, angle: Expr, statement: ProductStatement) -> Answer:
    """The product of a rational function of cos(angle)."""
    if (found := linear_factors(function, _Y)) is None:
        raise NoClosedForm("the roots of a polynomial in it have no names")
    answer = _of_scale(found, -S.Half, statement)
    for offset, count in found.offsets.items():
        answer = multiplied(answer, raised(_of_cosine(-offset, angle, statement), count))
    return answer


def _of_scale(found: LinearFactors, unit: Expr, statement: ProductStatement) -> Answer:
    """The product of the constant that is left when a unit is taken out of each linear factor."""
    return Answer.of((found.scale * unit ** sum(found.offsets.values())) ** statement.length)


def _tidied(value: Expr) -> Expr:
    expanded = value.expand(multinomial=False)
    return shortest(
        form.powsimp(combine="exp") for form in (value, expanded, factor(value), factor(expanded))
    )


def _of_sine(piece: Expr, statement: ProductStatement) -> Answer:
    k, angle = statement.index, piece.args[0] + (pi / 2 if isinstance(piece, cos) else 0)
    period, start = factor(pi / angle.diff(k)), statement.at(angle, statement.lower)
    if (period - statement.length).expand().is_Integer:
        whole = 2 ** (1 - period) * sin(period * (start + _T))
        return _completed(_Family(sin(angle + _T), whole, S.Zero, period), statement)
    is_half = isinstance(piece, cos) and (2 * period - 2 * statement.length).expand().is_Integer
    if is_half or (2 * period - statement.length).expand().is_Integer:
        return _of_function(_Y, angle - pi / 2, statement)
    # In the first quadrant the factor is the positive root of its square.
    square = _of_function((1 + (_Y if isinstance(piece, cos) else -_Y)) / 2, 2 * piece.args[0], statement)
    return square.rewritten(_positive_root)


def _positive_root(square: Expr) -> Expr:
    parts = (part.as_base_exp() for part in Mul.make_args(factor(square.expand()).powsimp()))
    return Mul(*(abs(base) ** (exponent / 2).expand() for base, exponent in parts))


def _of_root_of_unity(piece: Expr, statement: ProductStatement) -> Answer | None:
    k = statement.index
    calls = sorted((call for call in piece.atoms(exp) if call.has(k)), key=str)
    if not calls or not all(call in (calls[0], 1 / calls[0]) for call in calls):
        return None
    root = calls[0]
    period = factor(2 * pi * I / root.exp.diff(k))
    period = -period if period.could_extract_minus_sign() else period
    function = piece.xreplace({root: _Y, 1 / root: 1 / _Y})
    if function.has(k) or (found := linear_factors(function, _Y)) is None:
        return None
    whole = _T**period - exp((period * statement.at(root.exp, statement.lower)).expand())
    answer = _of_scale(found, S.NegativeOne, statement)
    for offset, count in found.offsets.items():
        answer = multiplied(
            answer, raised(_completed(_Family(_T - root, whole, -offset, period), statement), count)
        )
    return answer


def _of_piece(piece: Expr, statement: ProductStatement) -> Answer | None:
    k = statement.index
    if isinstance(piece, gamma):
        period, formula = factor(1 / piece.args[0].diff(k)), RECORDS[gamma, 1].multiplication
        assert formula is not None
        whole = formula(statement.at(piece.args[0], statement.lower), period)
        return _completed(_Family(piece, whole, S.Zero, period), statement)
    if isinstance(piece, sin | cos):
        return _of_sine(piece, statement)
    if (found := _in_cosine(piece, k)) is not None:
        return _of_function(*found, statement)
    return _of_root_of_unity(piece, statement)


def _is_periodic(call: Expr, statement: ProductStatement) -> bool:
    """Whether the argument is linear, with a slope that depends on the length of the range."""
    if not (isinstance(call, TrigonometricFunction | exp) or len(gamma_factors(call)) == 1):
        return False
    if not call.args[0].is_polynomial(statement.index):
        return False
    slope = call.args[0].diff(statement.index)
    return (
        not slope.has(statement.index)
        and (1 / slope).is_polynomial() is True
        and slope.has(*statement.length.free_symbols)
    )


def _by_parity(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    """Half a period may end at floor(n/2), and is then a different kind of range for even and odd n."""
    n, *others = statement.length.free_symbols
    if others or not n.is_nonnegative:
        return None
    cases = []
    for residue in (0, 1):
        half = Dummy(integer=True, **{"positive" if n.is_positive and not residue else "nonnegative": True})
        part = ProductStatement(*(x.xreplace({n: 2 * half + residue}) for x in statement))
        part = part._replace(upper=part.upper.expand())
        if part.length.has(floor, ceiling):
            return None
        cases.append(
            (
                solver.solve(part).exact.xreplace({half: (n - residue) / 2}),
                Eq(Mod(n, 2), 0) if not residue else S.true,
            )
        )
    return Answer.of(by_cases(cases))


def _by_periods(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    if statement.length.has(floor, ceiling):
        return _by_parity(statement, solver)
    calls = [call for call in statement.factor.atoms(sympy.Function) if _is_periodic(call, statement)]
    basic = {call: gamma(gamma_factors(call)[0][0]) for call in calls if gamma_factors(call)}
    basic |= {call: rule(*call.args) for call in calls if (rule := record_of(call).definition)}
    statement = statement._replace(factor=statement.factor.xreplace(basic))
    answer, rest = Answer.of(S.One), dict[Expr, Expr]()
    for base, exponent in (part.as_base_exp() for part in Mul.make_args(statement.factor)):
        if not (
            exponent.is_Integer and any(_is_periodic(call, statement) for call in base.atoms(sympy.Function))
        ):
            rest[base] = rest.get(base, 0) + exponent
        elif (part := _of_piece(base, statement)) is None:
            return None
        else:
            answer = multiplied(answer, raised(part, exponent))
    if (others := statement.of(rest)) == statement:
        return None
    return multiplied(answer, solver.solve(others)).rewritten(_tidied)


PERIODS: Rule = Rule(
    "multiply over a period, by the roots of unity or by Gauss's formula",
    lambda statement: (
        not statement.is_infinite
        and any(_is_periodic(call, statement) for call in statement.factor.atoms(sympy.Function))
    ),
    _by_periods,
)
