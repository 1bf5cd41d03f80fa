"""The transseries of a SymPy expression in a large integer k."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from operator import add, mul

import sympy
from sympy import (
    Basic,
    Expr,
    FallingFactorial,
    I,
    Piecewise,
    Product,
    RisingFactorial,
    S,
    Sum,
    Symbol,
    binomial,
    exp,
    gamma,
    log,
    pi,
    sin,
    zeta,
)
from sympy.core.relational import Relational

from ..balls import Ball, arb
from ..exact import logarithm, vanishes
from ..routines import DEFINITIONS, DISC, LARGE_INDEX_FORMS, routine_for
from ..terms import outermost_level, substituted
from .large_arguments import hurwitz_zeta, log_gamma
from .monomials import NoTransseriesError, TooEarlyError, Transmonomial, power_of_k
from .taylor_models import Horizon
from .transseries import Transseries

_MOST_WRITTEN_OUT = 50


def _harmonic(n: Expr, s: Expr = S.One) -> Expr:
    if s == 1:
        return sympy.polygamma(0, n + 1, evaluate=False) + S.EulerGamma
    return zeta(s) - zeta(s, n + 1, evaluate=False)


#: The basic functions of the records in terms of those that have expansions.
REDUCTIONS: dict[type, Callable[..., Expr]] = {
    sympy.sin: lambda x: (exp(I * x) - exp(-I * x)) / (2 * I),
    sympy.cos: lambda x: (exp(I * x) + exp(-I * x)) / 2,
    sympy.sinh: lambda x: (exp(x) - exp(-x)) / 2,
    sympy.cosh: lambda x: (exp(x) + exp(-x)) / 2,
    sympy.atan: lambda x: I * (log(1 - I * x) - log(1 + I * x)) / 2,
    sympy.atanh: lambda x: (log(1 + x) - log(1 - x)) / 2,
    sympy.asinh: lambda x: log(x + sympy.sqrt(1 + x**2)),
    sympy.asin: lambda x: -I * log(I * x + sympy.sqrt(1 - x**2)),
    sympy.acosh: lambda x: log(x + sympy.sqrt(x + 1) * sympy.sqrt(x - 1)),
    sympy.acos: lambda x: pi / 2 - sympy.asin(x),
    sympy.harmonic: _harmonic,
}


def _is_exponential(factor: Expr) -> bool:
    return isinstance(factor, exp) or bool(
        factor.is_Pow and factor.exp.free_symbols and not factor.base.is_number
    )


def _written_out(problem: Sum | Product) -> Expr:
    term, index, lower, upper = outermost_level(problem)
    if not ((length := upper - lower + 1).is_Integer and 0 <= length <= _MOST_WRITTEN_OUT):
        raise NoTransseriesError("no bound for its inner sum or product is known")
    terms = [substituted(term, {index: lower + i}) for i in range(length)]
    return sympy.Add(*terms) if isinstance(problem, Sum) else sympy.Mul(*terms)


class TransseriesBuilder:
    """Expands expressions in one index, which is a positive integer, at the working precision."""

    def __init__(self, index: Symbol, horizon: Horizon) -> None:
        self._index, self._zero = index, Transseries(horizon)
        self._known = {
            index: self._zero.constant(1, power_of_k(1)),
            DISC: self._zero.bounded(Ball(arb(0, 1), arb(0, 1))),
        }

    def __call__(self, expr: Expr) -> Transseries:
        if expr not in self._known:
            self._known[expr] = self._expanded(expr)
        return self._known[expr]

    def logarithm(self, factor: Expr) -> Transseries:
        """A logarithm, on any branch. That of an exponential factor is read off."""
        if isinstance(factor, exp):
            return self(factor.exp)
        if _is_exponential(factor):
            return self(factor.base).log() * self(factor.exp)
        if factor.is_Mul and (powers := [x for x in factor.args if _is_exponential(x)]):
            others = sympy.Mul(*(x for x in factor.args if x not in powers))
            return reduce(add, map(self.logarithm, powers), self(others).log())
        return self(factor).log()

    def _varies(self, expr: Basic) -> bool:
        return bool(expr.has(self._index, DISC, Sum, Product))

    def _expanded(self, expr: Expr) -> Transseries:
        if not self._varies(expr):
            return self._zero.constant(expr)
        if expr.is_Add or expr.is_Mul:
            return reduce(add if expr.is_Add else mul, map(self, expr.args))
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, Piecewise):
            return self._by_cases(expr)
        if isinstance(expr, Sum | Product):
            return self(_written_out(expr))
        if not all(isinstance(argument, Expr) for argument in expr.args):
            raise NoTransseriesError(f"no bound for {expr.func} is known")
        try:
            return self._function(expr)
        except TooEarlyError:
            raise
        except NoTransseriesError:
            return self._enclosed(expr)

    def _power(self, base: Expr, exponent: Expr) -> Transseries:
        if isinstance(base, gamma) and exponent.is_Integer and self._varies(base):
            return self._gamma(base.args[0], exponent)
        if exponent.is_Integer and self._varies(base) and (definition := self._definition(base)) is not None:
            return self(definition**exponent)
        if not self._varies(exponent):
            return self(base).power(exponent)
        if self._varies(base):
            return (self(base).log() * self(exponent)).exp()
        if vanishes(base) and self(exponent).sign() > 0:
            return self._zero
        return (self(logarithm(base)) * self(exponent)).exp()

    def _function(self, call: Expr) -> Transseries:
        first, last = call.args[0], call.args[-1]
        if isinstance(call, exp | log):
            return self(first).exp() if isinstance(call, exp) else self(first).log()
        if isinstance(call, gamma):
            return self._gamma(first, S.One)
        if isinstance(call, sympy.loggamma):
            return log_gamma(self(first))
        if isinstance(call, sympy.polygamma) and first.is_Integer and first >= 0:
            return hurwitz_zeta(first + 1, self(last)) * self((-1) ** (first + 1) * gamma(first + 1))
        if isinstance(call, zeta) and not self._varies(first) and first != 1:
            return hurwitz_zeta(first, self(last))
        if (definition := self._definition(call)) is not None:
            return self(definition)
        form = LARGE_INDEX_FORMS.get((call.func, len(call.args)))
        if form and self._is_large(first) and (value := form(*call.args)) is not None:
            return self(value)
        return self._with_jumps(call)

    def _definition(self, call: Expr) -> Expr | None:
        """A call in terms of more basic functions. Where poles of Γ cancel, the quotient is reflected."""
        if call.func in REDUCTIONS:
            return REDUCTIONS[call.func](*call.args)
        if not (formula := DEFINITIONS.get((call.func, len(call.args)))):
            return None
        if isinstance(call, binomial | RisingFactorial | FallingFactorial) and call.args[1].is_integer:
            x, n = call.args
            if isinstance(call, binomial) and self._varies(n) and self(n).sign() < 0:
                return S.Zero
            top = -x if isinstance(call, RisingFactorial) else x
            if (
                top.is_integer
                and not self._varies(top)
                and top.is_negative != isinstance(call, RisingFactorial)
            ):
                value = (
                    gamma(n - top) / gamma(-top) if top.is_negative else gamma(top + 1) / gamma(top + 1 - n)
                )
                return (-1) ** n * value / (gamma(n + 1) if isinstance(call, binomial) else 1)
        value = formula(*call.args)
        return None if value == 0 or value.has(S.ComplexInfinity, S.NaN) else value

    def _is_large(self, argument: Expr) -> bool:
        if self(argument).dominant()[0].trend <= 0:
            return False
        if self(argument - 2).sign() < 0:
            raise TooEarlyError("an argument is not yet positive")
        return True

    def _gamma(self, argument: Expr, exponent: Expr) -> Transseries:
        """A whole power of Γ. On the left it is reflected, and 1/Γ is 0 at the poles."""
        unit, lead = self(argument).dominant()
        if unit.trend <= 0:
            return self._enclosed(gamma(argument)).power(exponent)
        if lead.poly[0].real < 0:
            return self(sin(pi * argument) / pi).power(-exponent) * self._gamma(1 - argument, -exponent)
        return (log_gamma(self(argument)) * self(exponent)).exp()

    def _with_jumps(self, call: Expr) -> Transseries:
        first, last = call.args[0], call.args[-1]
        if isinstance(call, sympy.Abs):
            return self._absolute(self(first))
        if isinstance(call, sympy.sign | sympy.Heaviside):
            return self(call.func(self(first).sign(), *call.args[1:]))
        if isinstance(call, sympy.KroneckerDelta) and len(call.args) == 2:
            return self(S.Zero if self(first - last).sign() else S.One)
        if isinstance(call, sympy.Max | sympy.Min):
            side = 1 if isinstance(call, sympy.Max) else -1
            return self(reduce(lambda a, b: a if self(a - b).sign() == side else b, call.args))
        if first.is_real and last.is_real:
            fraction = self._zero.bounded(Ball(arb(0).union(1)))
            if isinstance(call, sympy.floor | sympy.ceiling):
                return self(first) + fraction * self(S.One if isinstance(call, sympy.ceiling) else -S.One)
            if isinstance(call, sympy.frac | sympy.Mod):
                return fraction * self(last) if isinstance(call, sympy.Mod) else fraction
        raise NoTransseriesError(f"no bound for {call.func} is known")

    def _absolute(self, x: Transseries) -> Transseries:
        unit, lead = x.dominant()
        ball = x.enclosure(unit)
        if unit.is_positive and ball.imag.is_zero() and lead.length:
            return x * self(S(x.sign()))
        size = Transmonomial({level: sympy.re(c) for level, c in unit.exponents.items()})
        return x.bounded(Ball(ball.abs_lower().union(ball.abs_upper())), size)

    def _by_cases(self, expr: Piecewise) -> Transseries:
        for formula, test in expr.args:
            signs = {t: t.func(self(t.lhs - t.rhs).sign(), 0) for t in test.atoms(Relational)}
            if (verdict := S(test.xreplace(signs))) is S.true:
                return self(formula)
            if verdict is not S.false:
                break
        raise NoTransseriesError("its cases cannot be decided")

    def _enclosed(self, call: Expr) -> Transseries:
        """Any function of bounded arguments has the enclosure that Arb gives."""
        if isinstance(call, sin | sympy.cos) and call.args[0].is_real:
            return self._zero.bounded(Ball(arb(0, 1)))
        if (routine := routine_for(call)) is None:
            raise NoTransseriesError(f"no bound for {call.func} is known")
        if any(m.trend > 0 for argument in call.args for m, _ in self(argument).terms()):
            raise NoTransseriesError(f"no bound for {call.func} at large arguments is known")
        return self._zero.bounded(Ball(routine(*(self(argument).enclosure() for argument in call.args))))
