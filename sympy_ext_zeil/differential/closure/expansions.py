"""The exact expansion of an expression on one side of a point, with principal branches."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

import sympy as sp
from sympy import Dummy, Expr, S, Symbol

from ...algebra.fraction import cleared
from ...runtime import budget
from ...special import equations as special
from ...special.equations import Defined, Known
from ...terms.constants import Field, is_defined
from ...terms.zeros import is_zero
from ..germ import Germ
from .puiseux import ONE, NoExpansion, Power, Puiseux, TooShort, require_off_cut

_MOST_EXTRA_TERMS = 64


def sides(x: Symbol, point: Expr) -> list[int]:
    """The directions along the real axis in which x may leave the point."""
    return [1] if point == 0 and x.is_nonnegative else [-1] if point == 0 and x.is_nonpositive else [1, -1]


def expansion(expr: Expr, x: Symbol, point: Expr, side: int, order: int, known: Known) -> Puiseux:
    """The terms below an order at ``x = point + side*t``, for small positive t."""
    expr, extra = special.respelled(expr, x), 0
    budget.require("max_degree", order, "the number of terms of an expansion")
    while extra <= _MOST_EXTRA_TERMS:
        try:
            found = _Expander(x, point, side, max(order, 2) + extra, known).of(expr)
        except TooShort:
            extra = 2 * extra + 2
            continue
        if found.order >= order:
            return Puiseux(found.terms.items(), order)
        extra += math.ceil(order - found.order)
    raise NoExpansion(f"a part of {expr} seems to be zero near {x} = {point}")


def taylor(expr: Expr, x: Symbol, point: Expr, count: int, known: Known | None = None) -> list[Expr]:
    """The first Taylor coefficients. Raises NoExpansion if these terms show that it is no power series."""
    rows = []
    for side in sides(x, point):
        terms = expansion(expr, x, point, side, count, known or {}).terms
        rows.append([side**n * terms.pop(Power(Fraction(n)), S.Zero) for n in range(count)])
        if not all(map(is_zero, [*terms.values(), *(a - b for a, b in zip(rows[0], rows[-1]))])):
            raise NoExpansion(f"{expr} is no power series at {x} = {point}")
    return rows[0]


class _Expander:
    def __init__(self, x: Symbol, point: Expr, side: int, order: int, known: Known) -> None:
        self._x, self._side, self._order, self._known = x, side, order, known
        self._found = {x: Puiseux([(ONE, point), (Power(Fraction(1)), S(side))], order)}

    def of(self, expr: Expr) -> Puiseux:
        if expr not in self._found:
            self._found[expr] = self._new(expr)
        return self._found[expr]

    def _new(self, expr: Expr) -> Puiseux:
        if self._x not in expr.free_symbols:
            return Puiseux([(ONE, expr)], self._order)
        if expr.is_Add:
            return sum(map(self.of, expr.args[1:]), self.of(expr.args[0]))
        if expr.is_Mul:
            constant, rest = expr.as_independent(self._x, as_Add=False)
            first, *others = map(self.of, sp.Mul.make_args(rest))
            return math.prod(others, start=first).scaled(constant)
        if isinstance(expr, sp.exp):
            return self._exponential(self.of(expr.exp))
        if expr.is_Pow:
            return self._power(expr)
        if isinstance(expr, sp.Derivative) and set(expr.variables) == {self._x}:
            series = self.of(expr.expr)
            for _ in expr.variables:
                series = series.derivative().scaled(S(self._side))
            return series
        if isinstance(expr, sp.log):
            return self.of(expr.args[0]).logarithm()
        if isinstance(expr, sp.Function) and not any(part.has(self._x) for part in expr.args[:-1]):
            return self._call(expr)
        raise NoExpansion(f"no expansion is known for {expr}")

    def _power(self, expr: Expr) -> Puiseux:
        base = self.of(expr.base)
        if expr.exp.has(self._x):
            return self._exponential(self.of(expr.exp) * base.logarithm())
        if expr.exp.is_Integer and 0 < expr.exp <= _MOST_EXTRA_TERMS:
            return math.prod([base] * (int(expr.exp) - 1), start=base)
        return base.power(expr.exp)

    def _exponential(self, argument: Puiseux) -> Puiseux:
        logarithm = Power(Fraction(0), logs=1)
        exponent = argument.terms.get(logarithm, S.Zero)
        point, rest = argument.plus(-exponent, logarithm).limit()
        return rest.into(lambda k: 1 / sp.factorial(k)).scaled(sp.exp(point), Power.of(exponent))

    def _call(self, call: Expr) -> Puiseux:
        argument = self.of(call.args[-1])
        if isinstance(call, sp.atan) and argument.valuation < 0 and argument.is_real:
            return self.of(sp.sign(argument.leading()[0]) * sp.pi / 2 - sp.atan(1 / call.args[0]))
        point, rest = argument.limit()
        if not point.is_Rational and is_zero(point):
            point = S.Zero
        if point == 0 and (simpler := special.near_zero(call)) is not None:
            return self.of(simpler)
        if point == 0 and isinstance(call, sp.bessely | sp.besselk) and call.order.is_Integer:
            return self._second_kind(call, int(call.order))
        if isinstance(call, sp.atanh) and point**2 == 1:
            return self.of((sp.log(1 + call.args[0]) - sp.log(1 - call.args[0])) / 2)
        if point != 0 and not isinstance(call, (*special.WAVES, *special.AIRY, sp.erf, sp.erfc, sp.erfi)):
            require_off_cut(point, rest.scaled(1 / point), is_cut=_may_be_cut(call, point))
        if (definition := special.defined(call, self._known)) is not None:
            if not definition.is_integral:
                return rest.into(_solution(definition, point, rest.length, call).__getitem__)
            slope = self.of(special.respelled(definition.rhs.subs(definition.z, call.args[-1]), self._x))
            return _primitive(call, definition.coefficient(point, 0), slope * rest.derivative())
        if isinstance(call, sp.Ei | sp.Ci | sp.Chi) and point == 0:
            return self._logarithmic(call, rest)
        if isinstance(call, special.PRIMITIVES):
            slope = self.of(special.derivative(call, self._x))
            return _primitive(call, call.func(*call.args[:-1], point), slope * rest.derivative())
        if isinstance(call, (*special.WAVES, *special.AIRY, *special.ELLIPTIC)) and len(call.args) == 1:
            z = Dummy()
            derivatives = [call.func(z)]
            while len(derivatives) < rest.length:
                derivatives.append(derivatives[-1].diff(z).expand())
            return rest.into(lambda k: derivatives[k].subs(z, point) / sp.factorial(k))
        raise NoExpansion(f"no expansion is known for {call}")

    def _second_kind(self, call: Expr, n: int) -> Puiseux:
        """A Bessel function of an order n >= 0, where its argument is 0 (DLMF 10.8.1 and 10.31.1)."""
        half, is_modified = call.argument / 2, isinstance(call, sp.besselk)
        sign, first = (1, sp.besseli) if is_modified else (-1, sp.besselj)
        pole = sp.Add(*(sp.factorial(n - k - 1) / sp.factorial(k) * (-sign * half**2) ** k for k in range(n)))
        regular = self.of(sign * half**2).into(
            lambda k: (sp.digamma(k + 1) + sp.digamma(n + k + 1)) / (sp.factorial(k) * sp.factorial(n + k))
        )
        rest = self.of(half**n) * regular + self.of(-2 * sp.log(half) * first(n, call.argument))
        total = self.of(pole / half**n) + rest.scaled(S(-sign) ** n)
        return total.scaled(S.Half if is_modified else -1 / sp.pi)

    def _logarithmic(self, call: Expr, argument: Puiseux) -> Puiseux:
        """Each is ``EulerGamma + log(u) + o(1)``, but Ei is real on the negative axis."""
        coefficient, _, rest = argument.leading()
        require_off_cut(S.Zero, rest, is_cut=bool(coefficient.is_negative))
        if isinstance(call, sp.Ei) and coefficient.is_negative is not False:
            if not coefficient.is_negative:
                raise NoExpansion(f"the expansion of {call} depends on the sign of {coefficient}")
            coefficient = -coefficient
        slope = self.of(special.derivative(call, self._x)) * argument.derivative()
        return slope.integral().plus(sp.EulerGamma + sp.log(coefficient))


def _may_be_cut(call: Expr, point: Expr) -> bool:
    if isinstance(call, sp.atan | sp.asinh):
        return bool((point**2 + 1).is_negative)
    if isinstance(call, sp.asin | sp.acos | sp.atanh):
        return bool((point**2 - 1).is_positive)
    if isinstance(call, sp.acosh):
        return bool((point - 1).is_negative)
    if isinstance(call, (sp.polylog, sp.hyper, *special.ELLIPTIC)):
        return bool((point - 1).is_positive)
    return bool(point.is_negative)


def _primitive(call: Expr, value: Expr | None, slope: Puiseux) -> Puiseux:
    series = slope.integral()
    if (
        value is None
        or not is_defined(value)
        or any(p.rational <= 0 and p.symbolic == 0 for p in series.terms)
    ):
        raise NoExpansion(f"no expansion is known for {call} at this point")
    return series.plus(value)


def _solution(definition: Defined, point: Expr, count: int, call: Expr) -> list[Expr]:
    """The Taylor coefficients, most of them from the equation."""
    name = call if definition.source is None else definition.source
    field = Field([definition.z], definition.coefficients)
    *polys, scale = cleared([field.read(c) for c in (*definition.coefficients, S.One)])
    germ = Germ.of(field, polys, definition.rhs * field.expanded(scale), point)
    if not germ.is_determined:
        raise NoExpansion(f"the equation of {name} leaves a coefficient open whose index is symbolic")
    values = {index: definition.coefficient(point, index) for index in {0, *germ.open_indices}}
    if not all(value is not None and is_defined(value) for value in values.values()):
        raise NoExpansion(f"no expansion is known for {name} where its argument is {point}")
    return replace(germ, values={index: values[index] for index in germ.open_indices}).taylor(count)
