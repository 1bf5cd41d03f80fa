"""The public call that finds a Taylor coefficient."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

from sympy import (
    Abs,
    Add,
    And,
    Dummy,
    Eq,
    Expr,
    Function,
    Heaviside,
    I,
    LambertW,
    Max,
    Min,
    Mod,
    Mul,
    Piecewise,
    Pow,
    S,
    Sum,
    Symbol,
    arg,
    binomial,
    ceiling,
    conjugate,
    exp,
    expand_mul,
    factor_terms,
    floor,
    frac,
    im,
    numbered_symbols,
    re,
    sign,
)
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..formulas.answer import UNEVALUATED
from ..formulas.cases import Row, rows
from ..formulas.rules import FAILURES, NoClosedForm
from ..holonomic.find_equation import find_differential_equation
from ..runtime import arguments, budget
from ..runtime.errors import UndecidedError, ZeilbergerError, brief
from ..runtime.evaluation import evaluating
from ..terms.constants import normal_form, value_at
from ..terms.reading.masking import exact
from .exceptions import with_cases
from .kernels import T, at_zero, products
from .naming import named
from .operators import extracted
from .validity import Assumptions, IndexRange
from .writing import shortened

_NOT_ANALYTIC = (Abs, Heaviside, Max, Min, Mod, Piecewise, arg, ceiling, conjugate, floor, frac, im, re, sign)
_DEEPEST = 4
# Up to this index a coefficient is found by differentiating.
_NEAR = 6


@evaluating
def coefficient(
    expr: Expr, x: Symbol, n: Expr, *, method: str = "zeilberger_linsys", **options: object
) -> Expr:
    """The coefficient of ``x**n`` in the expansion of an expression at 0: a formula, or else a ``Sum``.

    It is read off the generating functions of the Bernoulli, Euler, Bell and Stirling numbers, found by
    Lagrange's inversion formula, or solved from the recurrence of a holonomic function's coefficients. Other
    products, powers and compositions give sums. The expression may depend on ``n``.

    :param n: an integer, or an expression whose symbols stand for integers.
    :param method: as for :func:`zeilberger`.
    :param options: ``max_order``, ``timeout``, ``progress`` and the other limits.
    :raises UndecidedError: if neither a formula nor a sum is found, as at a branch point.
    :raises LimitExceededError: past a limit or the timeout.

    >>> from sympy import Symbol, exp
    >>> from sympy_ext_zeil import coefficient
    >>> x, n = Symbol("x"), Symbol("n", integer=True, nonnegative=True)
    >>> coefficient(exp(exp(x) - 1), x, n)
    bell(n)/factorial(n)
    """
    arguments.carries_over(method)
    expr, x = exact(arguments.expression(expr, "the expression")), arguments.symbol(x, "the variable x")
    index = arguments.expression(n, "the index n")
    if expr.is_Matrix or expr.is_commutative is False:
        raise ZeilbergerError(f"the expression must be a scalar, not {brief(expr)}")
    unsigned = (s for s in index.free_symbols if not (s.is_integer and s.is_nonnegative))
    stand_ins = {
        s: Dummy(s.name, integer=True, nonnegative=True) for s in unsigned if s.is_integer is not False
    }
    if index.has(x) or not index.xreplace(stand_ins).is_integer:
        raise ZeilbergerError(f"the index n must be an integer that is free of {x}, not {brief(index)}")
    with budget.searching(options):
        try:
            _require_analytic(expr, x)
            function = expr.xreplace({x: T} | stand_ins)
            value = _whole(function, index.xreplace(stand_ins), method)
            value = value.xreplace({new: old for old, new in stand_ins.items()})
            if not stand_ins:
                return value
            natural = And(*(symbol >= 0 for symbol in stand_ins))
            cases = [(formula, And(test, natural)) for formula, test in rows(value)]
            signed = {s: Dummy(s.name, integer=True) for s in stand_ins}
            others = Piecewise(*_principal_part(expr.xreplace({x: T} | signed), index), (S.NaN, True))
            others = others.xreplace({new: old for old, new in signed.items()})
            return Piecewise(*cases, *(row for row in rows(others) if row[0] is not S.NaN))
        except NoClosedForm as error:
            raise UndecidedError(
                f"no formula is found for the coefficients of {brief(expr)}: {error}"
            ) from None


def _require_analytic(expr: Expr, x: Symbol) -> None:
    """The variable is about to become a positive one, for which Abs(x) and sqrt(x**2) would be x."""
    for part in expr.atoms(*_NOT_ANALYTIC, Pow):
        is_root = part.is_Pow and not part.exp.is_integer and not part.exp.has(x)
        hides_sign = (
            is_root and part.has(x) and all(f.subs(x, 0) == 0 for f in (part.base, part.base.diff(x)))
        )
        if hides_sign or (not part.is_Pow and part.has(x)):
            raise NoClosedForm(f"{brief(part)} is no power series")


def _principal_part(function: Expr, index: Expr) -> list[Row]:
    """The cases for a negative index. There are none if the order at 0 may fall without bound."""
    orders = [kernel.valuation for _, kernel in products(_as_kernel(function, S.Zero))]
    if all(order.is_nonnegative for order in orders):
        return [(S.Zero, index < 0)]
    if not all(order.is_Integer for order in orders):
        return []
    values = {i: _near(function, i) for i in range(min(orders), 0)}
    return [*((value, Eq(index, i)) for i, value in values.items() if value != 0), (S.Zero, index < 0)]


def _near(function: Expr, index: int) -> Expr:
    """By differentiating."""
    counts = [(c, kernel, index - kernel.valuation) for c, kernel in products(_as_kernel(function, S(index)))]
    if not all(count.is_Integer for _, _, count in counts):
        raise NoClosedForm("its order at 0 depends on a parameter")
    return normal_form(
        Add(*(c * kernel.after_valuation(int(count)) for c, kernel, count in counts if count >= 0))
    )


def _whole(function: Expr, index: Expr, method: str) -> Expr:
    if index.is_Integer:
        if index <= _NEAR:
            with suppress(NoClosedForm):
                return _near(function, int(index))
        general = Dummy("n", integer=True, nonnegative=True)
        if index >= 0:
            with suppress(NoClosedForm):
                region = Assumptions()
                value = _Expander(region, method, ()).of(function, general)
                if (
                    index >= region.least.get(general, 0)
                    and set(region.least) <= {general}
                    and not region.joint
                ):
                    return normal_form(value_at(value, {general: index}))
        return _near(function, int(index))

    def special(symbol: Symbol, place: int) -> Expr:
        return _whole(value_at(function, {symbol: place}), index.xreplace({symbol: S(place)}), method)

    region = Assumptions()
    value = _Expander(region, method, (*function.free_symbols, *index.free_symbols)).of(function, index)
    value = value.doit(method=method) if value.has(Sum) else value
    answer = with_cases([value], region, special)
    if answer.exact.has(UNEVALUATED):
        raise NoClosedForm("the formula holds for some of the integers only")
    return answer.exact


def _in_exponentials(function: Expr) -> Expr:
    waves = TrigonometricFunction | HyperbolicFunction
    return function.replace(lambda f: isinstance(f, waves) and f.has(T), lambda f: f.rewrite(exp, deep=False))


def _as_kernel(function: Expr, index: Expr) -> Expr:
    """An elementary function with the same coefficient at the index, if Lagrange's formula gives one.

    For LambertW(c*t), that formula is the change of variable t = w*exp(w)/c under the coefficient operator.
    """
    function = _in_exponentials(function)
    inverses = [call for call in function.atoms(LambertW) if call.has(T)]
    if len(inverses) != 1 or len(inverses[0].args) != 1 or (c := inverses[0].args[0] / T).has(T):
        return function
    return function.xreplace({inverses[0]: T, T: T * exp(T) / c}) * c**index * exp(-index * T) * (1 + T)


@dataclass(frozen=True)
class _Expander:
    """Finds coefficients of functions of t, at indices that may have the indices of surrounding sums."""

    region: Assumptions
    method: str
    #: The symbols whose names an index of summation must avoid.
    taken: tuple[Expr, ...]

    def of(self, function: Expr, index: Expr) -> Expr:
        budget.checkpoint()
        by_name = None
        with suppress(NoClosedForm):
            by_name = self._by_name(function, index)
            # A recurrence gives sin(pi*n/2) for the powers of I, and binomial(2*n, n) for a square root.
            has_roots = any(not p.exp.is_Integer and p.exp.is_Rational for p in function.atoms(Pow))
            if not has_roots and (function.has(I) or not by_name.has(I)):
                return by_name
        if (value := self._by_recurrence(function, index)) is not None:
            return value
        return self._as_sum(function, index) if by_name is None else by_name

    def _by_name(self, function: Expr, index: Expr) -> Expr:
        trial = replace(self.region, least={}, joint=set())
        value = named(extracted(index, _as_kernel(function, index)), trial)
        trial.avoid_poles(value)
        value = shortened(value, trial)
        trial.avoid_poles(value)
        if trial.joint:
            raise NoClosedForm("the formula holds for some of the integers only")
        for symbol, least in trial.least.items():
            self.region.require(symbol - least)
        return value

    def _by_recurrence(self, function: Expr, index: Expr) -> Expr | None:
        if any(symbol.is_integer for symbol in function.free_symbols) or not self.region.grants(index):
            return None
        x, n = Dummy("x"), Dummy("n", integer=True, nonnegative=True)
        with suppress(*FAILURES):
            equation = find_differential_equation(function.xreplace({T: x}), x, around=0, method=self.method)
            if (formula := equation.recurrence(n).solve()) is not None and not formula.has(Sum):
                return formula.xreplace({n: index})
        return None

    def _as_sum(self, function: Expr, index: Expr) -> Expr:
        if function.is_Add:
            return Add(*(self.of(part, index) for part in function.args))
        constant, rest = function.as_independent(T, as_Add=False)
        powers = [part for part in Mul.make_args(rest) if part.as_base_exp()[0] == T]
        if constant != 1 or (powers and rest.is_Mul):
            shift = Add(*(part.as_base_exp()[1] for part in powers))
            if shift.is_integer:
                return constant * self.of(rest / Mul(*powers), expand_mul(index - shift))
        if len(self.region.ranges) >= _DEEPEST or powers:
            raise NoClosedForm(f"{brief(function)} is no power series that is known")
        if function.is_Mul:
            first, other = function.as_two_terms()
            for part in (first, other):
                at_zero(part)
            k, inner = self._inside(index)
            return Sum(inner.of(first, k) * inner.of(other, index - k), (k, 0, index))
        if (
            function.is_Pow
            and not function.exp.has(T)
            and function.exp.is_integer
            and function.exp.is_nonnegative
        ):
            return self._by_binomial_theorem(function.base, function.exp, index)
        return self._of_composition(function, index)

    def _inside(self, upper: Expr) -> tuple[Symbol, _Expander]:
        """A new index that runs from 0 to a limit, and the expander for the terms of that sum."""
        self.region.require(upper + 1)
        names = {str(symbol).lstrip("_") for symbol in self.taken}
        spare = (s.name for s in numbered_symbols("k") if s.name not in names)
        name = next((letter for letter in "kjil" if letter not in names), None) or next(spare)
        k = Symbol(name, integer=True, nonnegative=True)
        return k, _Expander(self.region.inside(IndexRange(k, S.Zero, upper)), self.method, (*self.taken, k))

    def _by_binomial_theorem(self, base: Expr, power: Expr, index: Expr) -> Expr:
        base = expand_mul(_in_exponentials(base))
        if not base.is_Add:
            if not power.is_Integer:
                raise NoClosedForm(f"the powers of {brief(base)} have no known coefficients")
            return self._as_sum(Mul(base, base ** (power - 1), evaluate=False), index)
        first, rest = base.as_two_terms()
        k, inner = self._inside(power)
        factors = (part**count for term, count in ((first, power - k), (rest, k)) for part in _parts(term))
        return Sum(binomial(power, k) * inner.of(Mul(*factors), index), (k, 0, power))

    def _of_composition(self, function: Expr, index: Expr) -> Expr:
        """Of f(g(t)), as the sum of f's Taylor coefficients at g(0) times the powers of g(t) - g(0)."""
        insides = [argument for argument in function.args if argument.has(T)]
        if len(insides) != 1 or not isinstance(function, Function | Pow) or not insides[0].diff(T).has(T):
            raise NoClosedForm(f"{brief(function)} is no power series that is known")
        centre = at_zero(insides[0])
        if centre == 0 and function.is_Pow and function.base.has(T):
            raise NoClosedForm(f"{brief(function)} may have a pole or a branch point")
        outer = function.func(*(centre + T if x == insides[0] else x for x in function.args))
        at_zero(outer)
        k, inner = self._inside(index)
        power = Mul(*(part**k for part in _parts(insides[0] - centre)))
        return Sum(inner.of(outer, k) * inner.of(power, index), (k, 0, index))


def _parts(term: Expr) -> tuple[Expr, ...]:
    """The factors, with the power of t that all terms share as one of them."""
    return tuple(Mul.make_args(factor_terms(term)))
