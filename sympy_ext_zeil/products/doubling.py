"""Products that telescope by a doubling formula, as those of cos(x/2**k) and 1 + x**(3**k) + x**(2*3**k).

The factor is a rational function of w = exp(θ), where θ is multiplied or divided by an integer b at each
step. If its zeros and poles are roots of unity, it is made of binomials w**d - 1, and that for b*d is a shift
of that for d.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import sympy
from sympy import (
    And,
    Basic,
    Dummy,
    Expr,
    I,
    Mul,
    Ne,
    Poly,
    Pow,
    S,
    Symbol,
    cyclotomic_poly,
    divisors,
    exp,
    gcd,
    im,
    log,
    mobius,
    multiplicity,
    ordered,
    pi,
    sin,
    sinh,
)
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..algebra.ring import factor
from ..formulas.answer import Answer
from ..formulas.rules import NoClosedForm
from ..series.convergence import less, modulus_sides
from .regularity import is_regular
from .statement import ProductSolver, ProductStatement, Rule, multiplied

_W = Dummy("w")
_HIGHEST_DEGREE = 60


class _Angle(NamedTuple):
    """A call as a function of ``base**angle``, where the angle is multiplied by ``ratio`` at each step."""

    base: Expr
    angle: Expr
    ratio: Expr
    #: sin, sinh or Pow: the functions in which the user has written it.
    family: type

    def binomial(self, angle: Expr) -> Expr:
        """A multiple of w - 1, in the user's functions."""
        if self.family is Pow:
            return 1 - self.base ** _joined(angle)
        # SymPy 1.14 takes 2**(n + 1)/7 for an integer.
        return self.family(_joined(angle / 2), evaluate=not (angle.has(pi) and angle.free_symbols))

    def slope(self, angle: Expr) -> Expr:
        """The linear term of `binomial`."""
        return -angle * log(self.base) if self.family is Pow else angle / 2

    def turns(self, angle: Expr) -> Expr:
        """What is an integer just if `binomial` is 0."""
        return angle / (2 * pi) if self.family is sin else angle * log(self.base) / (2 * pi * I)


def _angle_of(call: Expr, k: Symbol) -> _Angle | None:
    family = (
        sin
        if isinstance(call, TrigonometricFunction)
        else sinh
        if isinstance(call, HyperbolicFunction)
        else Pow
    )
    base, angle = call.as_base_exp() if family is Pow else (S.Exp1, call.args[0])
    if base.has(k) or not any(power.exp.has(k) for power in angle.atoms(Pow)) or isinstance(call, sympy.sinc):
        return None
    ratio = factor(angle.xreplace({k: k + 1}) / angle)
    is_whole = ratio.is_Rational and ratio > 0 and ratio != 1 and 1 in (ratio.p, ratio.q)
    return _Angle(base, angle, ratio, family) if is_whole else None


def _angles(expr: Expr, k: Symbol) -> dict[Expr, _Angle]:
    calls = ordered(expr.atoms(TrigonometricFunction, HyperbolicFunction, Pow, exp))
    return {call: angle for call in calls if call.has(k) and (angle := _angle_of(call, k))}


def _in_w(call: Expr, multiple: Expr, family: type) -> Expr:
    if family is Pow:
        return _W**multiple
    z = Dummy()
    formula = call.func(z).rewrite(exp)
    return formula.subs(z, (-I if family is sin else 1) * multiple * log(_W))


def _binomials(function: Expr) -> tuple[Expr, Expr, Counter[int]]:
    """c, e and the counts m of each d, such that a rational function is c * w**e * Π (w**d - 1)**m."""
    scale, power, counts = S.One, S.Zero, Counter[int]()
    for base, count in (part.as_base_exp() for part in Mul.make_args(factor(function))):
        if not base.has(_W):
            scale *= base**count
        elif base == _W:
            power += count
        else:
            poly = Poly(base, _W)
            monic, degree = poly.monic(), poly.degree()
            is_candidate = degree <= _HIGHEST_DEGREE and all(c.is_Integer for c in monic.all_coeffs())
            orders = (n for n in range(1, 6 * degree + 1) if is_candidate and sympy.totient(n) == degree)
            order = next((n for n in orders if cyclotomic_poly(n, _W) == monic.as_expr()), None)
            if order is None:
                raise NoClosedForm("no doubling formula fits its factor")
            scale *= poly.LC() ** count
            counts.update({d: int(count * mobius(order // d)) for d in divisors(order)})
    return scale, power, counts


def _antiquotient(counts: Counter[int], ratio: Expr) -> dict[Expr, int]:
    """The count of each binomial in G, by its multiple of the angle, for those in G(k + 1)/G(k)."""
    b, result = ratio.p * ratio.q, {}
    for root in {d // b ** multiplicity(b, d) for d in counts}:
        d, running = root, 0
        while d <= max(counts):
            running += counts[d]
            result[S(d if ratio > 1 else d * b)] = -running if ratio > 1 else running
            d *= b
        if running:
            raise NoClosedForm("no doubling formula fits its factor")
    return {multiple: count for multiple, count in result.items() if count}


def _by_doubling(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    k = statement.index
    own = [part for part in Mul.make_args(statement.factor) if _is_doubled(part, k)]
    calls = _angles(Mul(*own), k)
    first = next(iter(calls.values()))
    multiples = {call: factor(other.angle / first.angle) for call, other in calls.items()}
    if any(
        (a.base, a.family) != (first.base, first.family) or not multiples[c].is_Rational
        for c, a in calls.items()
    ):
        return None
    unit = reduce(gcd, multiples.values()) * (
        -1 if first.angle.could_extract_minus_sign() and first.family is not Pow else 1
    )
    function = Mul(*own).xreplace(
        {call: _in_w(call, m / unit, first.family) for call, m in multiples.items()}
    )
    if function.has(k) or not function.is_rational_function(_W):
        return None
    form = first._replace(angle=first.angle * unit)
    scale, power, counts = _binomials(function)
    if form.family is not Pow:
        power += S(sum(d * count for d, count in counts.items())) / 2
    scale *= form.base ** (power * form.angle * (I if form.family is sin else 1))
    rest = statement._replace(factor=statement.factor / Mul(*own) * scale)
    return _between_ends(form, _antiquotient(counts, form.ratio), rest, solver)


def _between_ends(
    form: _Angle, counts: dict[Expr, int], rest: ProductStatement, solver: ProductSolver
) -> Answer:
    def at(place: Expr, function: Callable[[Expr], Expr] = form.binomial) -> Expr:
        angles = {multiple: rest.at(multiple * form.angle, place) for multiple in counts}
        return Mul(*(function(angles[multiple]) ** count for multiple, count in counts.items()))

    condition = And(*(_nonzero(form, multiple * form.angle, rest) for multiple in counts))
    if not rest.is_infinite:
        last = at(rest.stop)
    elif form.ratio < 1:
        last, rest = (
            at(rest.lower, form.slope),
            rest._replace(factor=rest.factor * form.ratio ** sum(counts.values())),
        )
    elif form.family is Pow:
        last, condition = (
            S.One,
            And(condition, less(*modulus_sides(form.base ** rest.at(form.angle, S.Zero)))),
        )
    else:
        raise NoClosedForm("its factors do not tend to 1")
    if condition is S.false:
        raise NoClosedForm("the doubling formula divides by 0, or has no limit")
    return multiplied(Answer.of(last / at(rest.lower), condition), solver.solve(rest))


def _joined(angle: Expr) -> Expr:
    """With 2**(n + 1) for 2*2**n."""
    return angle.expand().powsimp(combine="exp")


def _nonzero(form: _Angle, angle: Expr, statement: ProductStatement) -> Basic:
    """The condition that a binomial is not 0 in the range. If it is, then also at each larger angle."""
    turns, b = form.turns(statement.at(angle, S.Zero)), form.ratio.p * form.ratio.q
    if turns.is_Rational:
        power = turns.q.bit_length()
        if not (turns * b**power).is_Integer:
            return S.true
        if form.ratio < 1:
            return statement.starts_at(multiplicity(b, turns * b**power) - power + S.One)
    elif turns.is_rational is False or im(turns).is_nonzero:
        return S.true
    ends = [statement.lower] if statement.is_infinite else [statement.lower, statement.stop]
    values = (form.binomial(statement.at(angle, end)) for end in ends)
    return And(*(Ne(value, 0) for value in values if not is_regular(value)))


def _is_doubled(part: Expr, k: Symbol) -> bool:
    base, exponent = part.as_base_exp()
    return bool(exponent.is_Integer and _angles(base, k))


DOUBLING: Rule = Rule(
    "telescope by a doubling formula",
    lambda statement: any(_is_doubled(part, statement.index) for part in Mul.make_args(statement.factor)),
    _by_doubling,
)
