"""Sums and integrals in an expression, as functions that their differential equations define."""

from __future__ import annotations

from sympy import Add, Dummy, Expr, Integral, Mul, S, Sum, Symbol, expand_mul, factorial
from sympy.core.relational import Relational

from ..algebra import polynomials
from ..differential import generating
from ..differential.closure.defining import named, placeholder
from ..differential.minimal import minimal
from ..integrals.equation import derivative_at, operator
from ..integrals.values.routes import initial_value
from ..runtime.errors import UndecidedError
from ..special.equations import Defined
from ..special.sequences import LADDERS
from ..terms.constants import is_defined, value_at
from ..terms.zeros import is_zero
from .find import definition
from .mixed.sums import as_function, is_formal


class Placeholders:
    """Replaces each sum and integral that has x by an undefined function, which ``known`` then defines."""

    def __init__(self, x: Symbol, *, carry: bool) -> None:
        self.x, self._carry = x, carry
        self.known: dict[type, Defined] = {}
        #: The sums that may converge nowhere but at 0.
        self.formal: list[Sum] = []
        self._replaced: dict[Expr, Expr] = {}

    def plain(self, expr: Expr) -> Expr:
        """The expression with undefined functions in place of its sums and integrals."""
        is_indefinite = isinstance(expr, Integral) and (self.x,) in expr.limits
        if not expr.args or not (self.x in expr.free_symbols or is_indefinite):
            return expr
        if not isinstance(expr, Sum | Integral):
            return expr.func(*map(self.plain, expr.args)) if expr.has(Sum, Integral) else expr
        if expr not in self._replaced:
            self._replaced[expr] = self._sum(expr) if isinstance(expr, Sum) else self._integral(expr)
        return self._replaced[expr]

    def _sum(self, total: Sum) -> Expr:
        *inner, (k, lower, upper) = total.limits
        term = Sum(total.function, *inner) if inner else total.function
        if lower.is_Integer and upper.is_Integer:
            return self.plain(value_at(total, {}))
        if lower.has(self.x) or upper.has(self.x) or lower.is_infinite or upper is S.NegativeInfinity:
            raise UndecidedError(f"{total} is no power series in {self.x}")
        index = Dummy(k.name, integer=True, nonnegative=True)
        if not inner and any(call.has(k) and call.has(self.x) for call in term.atoms(*LADDERS)):
            return self._mixed(term.subs(k, index + lower), index, upper - lower, total)
        whole = self._series(term.subs(k, index + lower), index, total)
        return (
            whole
            if upper is S.Infinity
            else whole - self._series(term.subs(k, index + upper + 1), index, total)
        )

    def _mixed(self, term: Expr, k: Symbol, last: Expr, total: Sum) -> Expr:
        """The sum from 0 to ``last``, by telescoping with a derivative, one product at a time."""
        if (
            factor := next(
                (f for f in Mul.make_args(term) if f.is_Add and not f.is_rational_function(k)), None
            )
        ) is not None:
            return Add(*(self._mixed(part * (term / factor), k, last, total) for part in factor.args))
        outside, inside = term.as_independent(k, as_Add=False)
        if not inside.has(self.x):
            return outside * Sum(inside, (k, 0, last))
        try:
            if last is S.Infinity and is_formal(term, k, self.x):
                self.formal.append(total)
            return as_function(term, k, last, self.x, self.known, total)
        except UndecidedError as reason:
            raise UndecidedError(
                f"no differential equation in {self.x} is known for {total}: {reason}"
            ) from None

    def _series(self, term: Expr, k: Symbol, total: Sum) -> Expr:
        """The sum over k >= 0 of ``outside * coefficient(k) * ratio**k``."""
        if term == 0:
            return term
        if isinstance(term, Sum):
            bound = [limit[0] for limit in term.limits]
            free, rest = term.function.as_independent(*bound, as_Add=False)
            term = free * Sum(rest, *term.limits)
        outside, ratio, coefficient = S.One, S.One, S.One
        for factor in Mul.make_args(term):
            base, exponent = factor.as_base_exp()
            if self.x not in factor.free_symbols:
                coefficient *= factor
            elif k not in factor.free_symbols:
                outside *= factor
            elif not base.has(k) and not exponent.diff(k).has(k):
                outside, ratio = outside * base ** exponent.subs(k, 0), ratio * base ** exponent.diff(k)
            elif factor.is_Add:
                return Add(
                    *(
                        self._series(expand_mul(part * (term / factor), deep=False), k, total)
                        for part in factor.args
                    )
                )
            else:
                culprit = factor.subs(k, total.limits[-1][0] - total.limits[-1][1])
                raise UndecidedError(f"{total} is no power series in {self.x}, because of {culprit}")
        if not ratio.has(self.x):
            return self.plain(outside) * Sum(coefficient * ratio**k, (k, 0, S.Infinity))
        sequence = definition(coefficient, k, 0, self._carry)
        *lower, leading = (polynomials.degree(poly, 0) for poly in sequence.polynomials)
        germ = generating.of_sequence(sequence, Dummy("z"))
        if polynomials.degree(germ.indicial, 0) < germ.order and (
            sequence.rhs != 0 or max(lower, default=0) > leading
        ):
            self.formal.append(total)
        return self.plain(outside) * placeholder(minimal(germ), self.known, total)(self.plain(ratio))

    def _integral(self, integral: Integral) -> Expr:
        *inner, (t, *ends) = integral.limits
        integrand = Integral(integral.function, *inner) if inner else integral.function
        if t != self.x and self.x in integrand.free_symbols:
            return self._with_parameter(integral)
        z = Dummy("z")
        slope = self.plain(integrand.subs(t, self.x)).subs(self.x, z)
        fixed = [end for end in ends if not end.has(self.x)] if len(ends) == 2 else []

        def value(point: Expr, _: int) -> Expr | None:
            if len(ends) < 2:
                return None
            origin = fixed[0] if fixed else S.Zero
            if point == origin:
                return S.Zero
            found = initial_value(Integral(integrand, (t, origin, point)), S.true, self._carry)
            return found.completed()

        function = named(Defined(z, (S.Zero, S.One), slope, value, integral), self.known)
        if len(ends) < 2:
            return function(self.plain(ends[0]) if ends else self.x)
        lower, upper = (function(self.plain(end)) if end.has(self.x) else S.Zero for end in ends)
        return upper - lower

    def _with_parameter(self, integral: Integral) -> Expr:
        """The integral as the solution of the equation that creative telescoping finds."""
        x, z = self.x, Dummy("z")
        coefficients, rhs, condition = operator(integral, x, self._carry)

        def coefficient(point: Expr, index: int) -> Expr | None:
            # On the border of the condition the integral may exist without being a power series.
            gaps = ((test.lhs - test.rhs).subs(x, point) for test in condition.atoms(Relational))
            if any(is_defined(gap) and is_zero(gap) for gap in gaps):
                return None
            value = derivative_at(integral, x, index, point, self._carry, condition)
            return None if value is None else value / factorial(index)

        polys = [c.xreplace({x: z}) for c in coefficients]
        return named(Defined(z, polys, self.plain(rhs).subs(x, z), coefficient, integral), self.known)(x)
