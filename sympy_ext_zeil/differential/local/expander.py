"""The one expander. It reads the special functions from their records.

At a singular point, or at infinity, a function is replaced by the local form in its record. Elsewhere its
Taylor coefficients come from its differential equation, or it is the integral of its derivative.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

import sympy
from sympy import Dummy, Expr, Function, Mul, S, Symbol, exp, factorial, gamma, log, oo

from ...algebra import polynomials
from ...algebra.fraction import cleared
from ...runtime import budget
from ...special import equations
from ...special.equations import Defined, Known
from ...special.local_forms import FormalSeries
from ...special.lookup import cuts_of, record_of
from ...special.record import NEGATIVE_AXIS, BranchCut, Formula
from ...special.sequences import POLYNOMIALS
from ...terms.constants import Field, is_defined, normal_form
from ...terms.zeros import is_zero
from ..linear import LinearEquation, SeriesSolution
from ..taylor import theta_form
from .elementary import ElementaryExpander, UnknownBranchError, sign_of
from .puiseux import PLAIN, Gauge, LocalExpansionError, Puiseux, TooFewTermsError

_MOST_EXTRA_TERMS = 64
# A sum or an integral may have a cut anywhere on the real axis.
_REAL_AXIS = (*NEGATIVE_AXIS, BranchCut(S.Zero, S.One))


def sides(x: Symbol, point: Expr) -> list[int]:
    """The directions along the real axis in which x may leave the point."""
    return [1] if point == 0 and x.is_nonnegative else [-1] if point == 0 and x.is_nonpositive else [1, -1]


def expansion(
    expr: Expr,
    x: Symbol,
    point: Expr,
    side: int,
    order: int,
    known: Known | None = None,
    *,
    strict: bool = False,
) -> Puiseux:
    """All terms below an order at ``x = point + side*t``, with their coefficients in normal form."""
    budget.require("max_degree", order, "the number of terms of an expansion")
    extra = 0
    while extra <= _MOST_EXTRA_TERMS:
        try:
            found = LocalExpander(x, point, side, max(order, 2) + extra, known or {}, strict).of(expr)
        except TooFewTermsError:
            extra = 2 * extra + 2
            continue
        if (missing := order - min(found.orders.values(), default=order)) <= 0:
            terms = ((gauge, normal_form(c)) for gauge, c in found.terms.items() if gauge.rational < order)
            return Puiseux(terms, dict.fromkeys([PLAIN, *found.scales], order))
        extra += math.ceil(missing)
    raise LocalExpansionError(f"a part of {expr} seems to be zero near {x} = {point}")


def taylor(expr: Expr, x: Symbol, point: Expr, count: int, known: Known | None = None) -> list[Expr]:
    """The first Taylor coefficients. Raises LocalExpansionError if they show that it is no power series."""
    rows = []
    for side in sides(x, point):
        terms = expansion(expr, x, point, side, count, known).terms
        rows.append([side**n * terms.pop(Gauge(n), S.Zero) for n in range(count)])
        if not all(map(is_zero, [*terms.values(), *(a - b for a, b in zip(rows[0], rows[-1]))])):
            raise LocalExpansionError(f"{expr} is no power series at {x} = {point}")
    return rows[0]


def series_solution(equation: LinearEquation, count: int) -> SeriesSolution:
    """The solution with the equation's initial values. Its first ``count`` coefficients are right."""
    centred = equation.centred
    if centred.rhs.is_polynomial(equation.x):
        return SeriesSolution(centred, [])
    lowest = next(iter(theta_form(centred.polynomials)))
    return SeriesSolution(centred, taylor(centred.rhs, equation.x, S.Zero, max(count + lowest, 1)))


@lru_cache(maxsize=64)
def _equation_at(point: Expr, z: Symbol, rhs: Expr, *coefficients: Expr) -> LinearEquation:
    """The equation moved from the point to 0. It is asked for again at each depth."""
    field = Field([z], coefficients)
    *polys, scale = cleared([field.read(c) for c in (*coefficients, S.One)])
    return LinearEquation.of(field, polys, rhs * field.expanded(scale), point).centred


class LocalExpander(ElementaryExpander):
    """Expands derivatives too, and the functions that have a record or are ``known``."""

    def _other(self, expr: Expr) -> Puiseux:
        if isinstance(expr, sympy.Derivative) and set(expr.variables) == {self.x} and not self.asymptotic:
            series = self.of(expr.expr)
            for _ in expr.variables:
                series = series.derivative().scaled(S(self.side))
            return series
        if not isinstance(expr, Function) or any(part.has(self.x) for part in expr.args[:-1]):
            return super()._other(expr)
        if (respelled := equations.respelled(expr, self.x)) != expr:
            return self.of(respelled)
        large, point, small = self.of(expr.args[-1]).split()
        if large:
            return self._at_infinity(expr)
        if isinstance(expr, FormalSeries):
            return self._formal(expr.args[0], small)
        for place, form in record_of(expr).near.items():
            if place not in (oo, -oo) and is_zero(point - place):
                return self._local_form(expr, form)
        if self._may_cross_cut(expr, point):
            if (logarithms := expr.rewrite(log, deep=False)) == expr:
                raise UnknownBranchError(f"the argument of {expr} may cross a branch cut at {point}")
            return self.of(logarithms)
        return self._at_finite(expr, point, small)

    def _formal(self, coefficient: Formula, small: Puiseux) -> Puiseux:
        def noted(k: int) -> Expr:
            value = coefficient(k)
            powers = (factor.as_base_exp() for factor in Mul.make_args(value))
            self.divisors.update(base for base, power in powers if power == -1 and base.is_polynomial())
            return value

        return small.put_into(noted, self.depth)

    def _local_form(self, call: Expr, formula: Formula) -> Puiseux:
        """A form is stated for generic parameters. Its gamma functions may have poles at integer ones."""
        form = formula(*call.args)
        if form is None or not (
            self.asymptotic
            or all(g.args[0].is_positive or not g.args[0].is_integer for g in form.atoms(gamma))
        ):
            raise LocalExpansionError(f"the expansion of {call} depends on the value of a symbolic integer")
        return self.of(form)

    def _at_infinity(self, call: Expr) -> Puiseux:
        """If the sign of the argument depends on the parameters, a condition on them fixes it."""
        record, argument = record_of(call), call.args[-1]
        if record.addition:
            return self.of(call.rewrite(exp, deep=False))
        if isinstance(call, POLYNOMIALS) and self.asymptotic:
            return self._power(argument, call.args[0]).times(Puiseux([], {PLAIN: 0}))
        sign = sign_of(c := self._leading(argument)[0])
        if sign is None and self.asymptotic and not c.is_number:
            sign = -1 if c.could_extract_minus_sign() and -oo in record.near else 1
            self.positives.add(sign * c)
        if sign is None or sign * oo not in record.near:
            error = UnknownBranchError if sign is None else LocalExpansionError
            raise error(f"no expansion is known for {call} where its argument is large")
        return self._local_form(call, record.near[sign * oo])

    def _cuts_at(self, call: Expr, point: Expr) -> list[BranchCut]:
        """The branch cuts of a function on which a point may lie."""
        cuts = _REAL_AXIS if call.func in self.known else cuts_of(call)
        if cuts is None:
            raise LocalExpansionError(f"no expansion is known for {call}")
        return [cut for cut in cuts if self._lies_on(point, cut) is not False]

    def _may_cross_cut(self, call: Expr, point: Expr) -> bool:
        """A function is analytic along its branch cut, but not across it."""
        turned = (call.args[-1] / cut.direction for cut in self._cuts_at(call, point))
        return not all(self._moves_along_real_axis(sympy.expand_mul(argument)) for argument in turned)

    def _is_real_call(self, call: Expr) -> bool:
        """Off its cuts, a function with a real expansion is real at a real argument (Schwarz)."""
        if not isinstance(call, Function) or call.func in self.known:
            return False
        if (respelled := equations.respelled(call, self.x)) != call:
            return self._is_real(respelled)
        large, point, _ = self.of(call.args[-1]).split()
        cuts = cuts_of(call)
        is_clear = cuts is not None and not (large and cuts) and all(point != cut.start for cut in cuts)
        constants = [*self.of(call).terms.values(), *(a for part in call.args[:-1] for a in part.atoms())]
        return is_clear and not self._cuts_at(call, point) and all(map(self._is_real_constant, constants))

    def _at_finite(self, call: Expr, point: Expr, small: Puiseux) -> Puiseux:
        record, (*parameters, argument) = record_of(call), call.args
        definition = equations.defined(call, self.known)
        if definition is not None and not definition.is_integral:
            return self._solution(call, definition, point, small)
        if definition is not None:
            value, slope = definition.coefficient(point, 0), definition.rhs.subs(definition.z, argument)
        elif record.is_primitive and (call.func is not sympy.polylog or parameters[0].is_Integer):
            value, slope = call.func(*parameters, point), equations.derivative(call, self.x)
        elif record.derivative and not record.is_primitive:
            derivatives = [call.func(z := Dummy())]
            for _ in range(small.length(self.depth)):
                derivatives.append(derivatives[-1].diff(z).expand())
            return small.put_into(lambda k: derivatives[k].subs(z, point) / factorial(k), self.depth)
        else:
            return super()._other(call)
        if value is None or not is_defined(value):
            raise LocalExpansionError(f"no expansion is known for {call} where its argument is {point}")
        return self.of(slope).times(small.derivative(), self.depth).integral() + Puiseux.term(value)

    def _solution(self, call: Expr, definition: Defined, point: Expr, small: Puiseux) -> Puiseux:
        """The differential equation gives all Taylor coefficients but those at its integer exponents."""
        name, count = call if definition.source is None else definition.source, small.length(self.depth) + 1
        equation = _equation_at(point, definition.z, definition.rhs, *definition.coefficients)
        if not (self.asymptotic or equation.is_determined):
            raise LocalExpansionError(
                f"the equation of {name} leaves a coefficient open whose index is symbolic"
            )
        # The values stay outside the arithmetic, which would give some of them needless poles.
        symbols, values = {i: Dummy() for i in (0, *equation.open_indices)}, {}
        for i, symbol in symbols.items():
            if (value := definition.coefficient(point, i)) is None or not is_defined(value):
                raise LocalExpansionError(f"no expansion is known for {name} where its argument is {point}")
            values[symbol] = value
        solution = series_solution(
            replace(equation, values={i: symbols[i] for i in equation.open_indices}), count
        )

        def coefficient(k: int) -> Expr:
            if k and (divisor := polynomials.at(equation.indicial, 0, k)):
                self.divisors.add(equation.ring.expanded(divisor))
            return solution.field.expression(solution.series[k]).xreplace(values)

        return small.put_into(coefficient, self.depth)
