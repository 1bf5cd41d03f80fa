"""Functions as elements of a module over the rational functions, on which derivatives and shifts act.

This file reads an expression into the module, with the special functions taken from their records.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from sympy import (
    Add,
    Derivative,
    E,
    Expr,
    Function,
    S,
    Symbol,
    atan,
    cos,
    exp,
    expand_trig,
    log,
    polylog,
    sin,
)

from ...runtime import budget
from ...special import equations, sequences
from ...special.equations import Known
from ...special.lookup import record_of
from ...special.rewriting import as_elementary
from ...terms.constants import normal_form
from .monomials import ONE, Element, Monomial, MonomialAlgebra, combination, expression, reduced, single

# A Bessel function of a higher order takes too many steps of its recurrence, and keeps its own equation.
_LOW_ORDER = 6


class _Derived(Function):  # type: ignore[misc]
    """``_Derived(f(u), i)`` is the i-th derivative of f at u, for an i below the order of its equation."""


def is_whole_angle(term: Expr) -> bool:
    """Whether it is a whole multiple of an arctangent, whose sine and cosine are algebraic."""
    multiple, angle = term.as_coeff_Mul()
    return bool(multiple.is_Integer and isinstance(angle, atan))


class Module(MonomialAlgebra):
    """Reads functions of ``t``. Coefficients are rational in t and the parameters.

    :param algebraic: whether the bases of powers and the arguments of functions may be algebraic in t. For
        integrands they must be rational, so that their singularities can be found.
    :param known: what the undefined functions stand for.
    """

    def __init__(
        self,
        t: Symbol,
        parameters: Sequence[Symbol] = (),
        *,
        algebraic: bool = False,
        known: Known | None = None,
    ) -> None:
        self.t, self.variables, self._algebraic, self._known = t, (t, *parameters), algebraic, known or {}
        #: What the recurrences of the special functions were divided by.
        self.divisors: set[Expr] = set()
        self._elements: dict[Expr, Element] = {}
        self._derivatives: dict[tuple[Monomial, Symbol], Element] = {}

    def read(self, expr: Expr) -> Element:
        if expr not in self._elements:
            budget.checkpoint()
            self._elements[expr] = self._new_element(expr)
        return dict(self._elements[expr])

    def derivative(self, element: Element, x: Symbol) -> Element:
        parts = [(c, self._of_monomial(monomial, x)) for monomial, c in element.items()]
        return combination([*parts, (S.One, {monomial: c.diff(x) for monomial, c in element.items()})])

    def shifted(self, element: Element, n: Symbol) -> Element:
        """The element with n + 1 in place of the parameter n."""
        step = {n: n + 1}
        return combination(
            (c.xreplace(step), self.read(expression(m).xreplace(step))) for m, c in element.items()
        )

    def _new_element(self, expr: Expr) -> Element:
        if not expr.free_symbols.intersection(self.variables) or expr.is_rational_function(*self.variables):
            return {ONE: expr} if expr != 0 else {}
        if expr.is_Add:
            return combination((S.One, self.read(term)) for term in expr.args)
        if expr.is_Mul:
            return reduce(self._product, map(self.read, expr.args))
        if isinstance(expr, exp):
            return self._exponential(expr.exp, expr)
        if (
            self._algebraic
            and not expr.has(self.t)
            and expr.has(Function)
            and (plain := normal_form(expr)) != expr
        ):
            return self.read(plain)  # gamma(n + 1) is n*gamma(n)
        if expr.is_Pow:
            return self._power(expr)
        if isinstance(expr, sin | cos):
            return self._trigonometric(expr)
        if not expr.has(self.t):
            is_member = self._algebraic and isinstance(expr, sequences.LADDERS)
            return self._of_ladder(expr) if is_member else single(expr)
        if isinstance(expr, Derivative) and all(n.is_Integer and x == self.t for x, n in expr.variable_count):
            return reduce(self.derivative, expr.variables, self.read(expr.expr))
        return self._special(expr)

    def _special(self, call: Expr) -> Element:
        if isinstance(call, _Derived):
            return single(call)
        record = record_of(call)
        has_derivative = record.derivative and not (isinstance(call, polylog) and not call.args[0].is_Integer)
        has_equation = self._algebraic and (record.equation or call.func in self._known)
        if not (has_derivative or has_equation or isinstance(call, sequences.LADDERS)):
            raise self._refusal(call, "it satisfies no linear differential equation that is known here")
        if any(parameter.has(self.t) for parameter in call.args[:-1]):
            raise self._refusal(call, "only its last argument may vary")
        if record.addition:
            return self.read(call.rewrite(exp, deep=False))
        # The derivative of a primitive decides whether it is in the class.
        if not (record.is_primitive and self._algebraic):
            self._require_argument(call.args[-1], call)
        if isinstance(call, sequences.LADDERS) and (not has_equation or self._has_neighbours(call)):
            return self._of_ladder(call)
        return single(call if has_derivative else _Derived(call, 0))

    def _has_neighbours(self, call: Expr) -> bool:
        """Whether other members of the call's family are likely to occur, and should share its basis."""
        is_low = isinstance(call, sequences.BESSELS) and abs(sequences.whole_part(call.args[0])) <= _LOW_ORDER
        return is_low or bool(call.args[0].has(*self.variables))

    def _of_monomial(self, monomial: Monomial, x: Symbol) -> Element:
        if (monomial, x) not in self._derivatives:
            parts = []
            for base, exponent in monomial:
                if exponent.has(x):
                    parts.append(self._product({monomial: S.One}, self.read(exponent.diff(x) * log(base))))
                if base.has(x):
                    # An exponent such as sqrt(n) is no coefficient, so it is read like any other factor.
                    lowered = self._normal({**dict(monomial), base: exponent - 1})
                    parts.append(
                        reduce(self._product, [self.read(exponent), lowered, self._of_base(base, x)])
                    )
            self._derivatives[monomial, x] = combination((S.One, part) for part in parts)
        return self._derivatives[monomial, x]

    def _of_base(self, base: Expr, x: Symbol) -> Element:
        """The derivative of a base, by the chain rule."""
        if not isinstance(base, Function):
            return self.read(base.diff(x))
        call = base.args[0] if isinstance(base, _Derived) else base
        if any(parameter.has(x) for parameter in call.args[:-1]) and call.has(self.t):
            raise self._refusal(call, f"only its last argument may depend on {x}")
        if isinstance(base, _Derived):
            outer = self._next_derivative(call, int(base.args[1]) + 1)
        elif not call.has(self.t):
            return self.read(call.diff(x))
        elif isinstance(call, sequences.LADDERS):
            outer = sequences.ladder_derivative(call)
        else:
            outer = equations.derivative(call, self.t)
        return self._product(self.read(outer), self.read(call.args[-1].diff(x)))

    def _next_derivative(self, call: Expr, order: int) -> Expr:
        definition = equations.defined(call, self._known)
        assert definition is not None
        if order < len(definition.coefficients) - 1:
            return _Derived(call, order)
        *lower, leading, rhs = (
            equations.respelled(part.subs(definition.z, call.args[-1]), self.t)
            for part in (*definition.coefficients, definition.rhs)
        )
        return (rhs - Add(*(c * _Derived(call, i) for i, c in enumerate(lower)))) / leading

    def _is_argument(self, expr: Expr) -> bool:
        if expr.is_rational_function(self.t):
            return True
        return self._algebraic and not any(map(self._transcendental, reduced(self.read(expr))))

    def _require_argument(self, argument: Expr, whole: Expr) -> None:
        if not self._is_argument(argument):
            raise self._refusal(
                whole, f"{argument} is no {'algebraic' if self._algebraic else 'rational'} function"
            )

    def _phase(self, argument: Expr, whole: Expr) -> Expr:
        """The argument of an exponential, a sine or a cosine, expanded."""
        argument = argument.expand()
        if self._algebraic:
            self._require_argument(argument.diff(self.t), whole)
            return argument
        for term in Add.make_args(argument):
            varying = term.as_independent(self.t, as_Add=False)[1]
            self._require_argument(varying.args[0] if isinstance(varying, atan) else varying, whole)
        return argument

    def _exponential(self, argument: Expr, whole: Expr) -> Element:
        return self._normal({E: self._phase(argument, whole)})

    def _power(self, expr: Expr) -> Element:
        base, exponent = expr.args
        if exponent.is_Integer and (exponent > 0 or (self._algebraic and base.has(self.t))):
            return self._raised(base, int(exponent))
        if self._algebraic and (exponent.has(self.t) or not self._is_argument(base)):
            return self._exponential(exponent * log(base), expr)
        if exponent.has(self.t):
            raise self._refusal(expr, "both its base and its exponent vary")
        self._require_argument(base, expr)
        is_fraction = base.has(self.t) and base.args and base.is_rational_function(self.t)
        return self._normal({base.cancel() if is_fraction else base: exponent.expand()})

    def _trigonometric(self, call: Expr) -> Element:
        """In an integrand, the part of the angle that has a rational sine and cosine is split off."""
        terms = Add.make_args(self._phase(call.args[0], call))
        known = Add(*(term for term in terms if not term.has(*self.variables) or is_whole_angle(term)))
        if known != 0 and not self._algebraic:
            c, s, rest = expand_trig(cos(known)), expand_trig(sin(known)), Add(*terms) - known
            is_sine = isinstance(call, sin)
            return self.read(sin(rest) * c + cos(rest) * s if is_sine else cos(rest) * c - sin(rest) * s)
        plain = call.func(Add(*terms))
        return single(plain) if plain.func is call.func and plain.has(*self.variables) else self.read(plain)

    def _of_ladder(self, call: Expr) -> Element:
        """Reduce a function by its recurrence to the two members whose indices have an offset of 0 and 1."""
        index = call.args[0].expand()
        if isinstance(call, sequences.POLYNOMIALS) and not index.is_integer:
            raise self._refusal(call, f"its degree {index} is not known to be an integer")
        call, offset = sequences.member(call, index), sequences.whole_part(index)
        if offset in (0, 1):
            return single(call) if (value := as_elementary(call)).has(call.func) else self.read(value)
        lowered = sequences.by_lowest_members(call)
        for j in range(offset - 1) if offset > 0 else range(offset, 0):
            divisor = sequences.recurrence_at(call, index - offset + j)[-1 if offset > 0 else 0]
            self.divisors.add(divisor.as_independent(self.t, as_Add=False)[0])
        return self.read(lowered)
