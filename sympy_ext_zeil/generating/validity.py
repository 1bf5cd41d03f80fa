"""The integers for which a derivation holds: its steps ask for linear inequalities, which are collected."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Mul, Pow, S, Sum, Symbol, expand_mul, factorial, floor

from ..algebra.ring import factor
from ..formulas.rules import NoClosedForm
from ..runtime.errors import brief

#: No more values of a parameter than this are treated one by one.
MOST_EXCEPTIONS = 16


class IndexRange(NamedTuple):
    index: Symbol
    lower: Expr
    upper: Expr


def with_integer_index(total: Sum) -> tuple[Expr, IndexRange]:
    """The summand and the outermost range of a sum, with an integer index of its own."""
    *inner, (index, lower, upper) = total.limits
    k = Dummy(index.name, integer=True)
    summand = Sum(total.function, *inner) if inner else total.function
    return summand.xreplace({index: k}), IndexRange(k, lower, upper)


def slope(form: Expr, symbol: Symbol) -> Expr:
    """The coefficient of the symbol in an expression that must be linear in it."""
    if not form.has(symbol):
        return S.Zero
    terms = (term.as_independent(symbol, as_Add=False) for term in Add.make_args(expand_mul(form)))
    moving = [(constant, rest) for constant, rest in terms if rest.has(symbol)]
    if any(rest != symbol for _, rest in moving):
        raise NoClosedForm(f"{brief(form)} is not linear in {symbol.name}")
    return Add(*(constant for constant, _ in moving))


def smallest(symbol: Symbol) -> int:
    """The least value of a natural number."""
    return int(bool(symbol.is_positive))


@dataclass(frozen=True)
class Assumptions:
    """Natural numbers as parameters, and the ranges of the sums around the present step, outermost first.

    The regions of inner sums share their collected conditions with the outer ones.
    """

    ranges: tuple[IndexRange, ...] = ()
    #: The parameters in which the functions are to be read as coefficients too.
    variables: tuple[Symbol, ...] = ()
    #: The value from which a parameter must start.
    least: dict[Symbol, int] = field(default_factory=dict)
    #: Forms in several parameters that must not be negative.
    joint: set[Expr] = field(default_factory=set)

    @property
    def indices(self) -> tuple[Symbol, ...]:
        return (*self.variables, *(limits.index for limits in self.ranges))

    def inside(self, limits: IndexRange) -> Assumptions:
        return replace(self, ranges=(*self.ranges, limits))

    def grants(self, form: Expr) -> bool:
        """Whether form >= 0, but for a few small values of a parameter, which are then excluded."""
        return self._take(form, joint=False)

    def require(self, form: Expr) -> None:
        """As `grants`, also at the price of a condition between parameters. Raises if that does not do."""
        if not self._take(form, joint=True):
            raise NoClosedForm(f"{brief(form)} may be negative")

    def holds(self, form: Expr) -> bool:
        """Whether form >= 0 throughout, with no exception."""
        return self._needs(form) == []

    def avoid_poles(self, expr: Expr) -> None:
        """Require that no integer by which the expression may divide is zero."""
        for power in expr.atoms(Pow):
            if power.base.free_symbols and not power.exp.is_nonnegative and not self.holds(power.exp):
                self.avoid_zeros(power.base)

    def avoid_zeros(self, expr: Expr) -> None:
        """Require that the factors which depend on integers alone are not zero."""
        for part in Mul.make_args(factor(expr)):
            base = part.base if part.is_Pow else part
            symbols = base.free_symbols
            is_safe = isinstance(base, factorial) or base.is_zero is False
            if is_safe or not symbols or not all(s.is_integer for s in symbols):
                continue
            if not base.is_polynomial(*symbols) or not (self.grants(base - 1) or self.grants(-base - 1)):
                raise NoClosedForm(f"{brief(base)} may be zero")

    def _take(self, form: Expr, *, joint: bool) -> bool:
        needs = self._needs(form)
        if needs is None:
            return False
        bounds = [(need, _bound(need)) for need in needs]
        others = [need for need, bound in bounds if bound is None]
        if not all(need in self.joint or (joint and _is_proper(need)) for need in others):
            return False
        self.joint.update(others)
        for symbol, value in (bound for _, bound in bounds if bound is not None):
            self.least[symbol] = max(value, self.least.get(symbol, 0))
        return True

    def _needs(self, form: Expr) -> list[Expr] | None:
        """Forms in the parameters that imply form >= 0 if they are not negative. None unless it is linear."""
        form = _without_floors(expand_mul(S(form)))
        terms = form.as_coefficients_dict()
        if not all(
            c.is_Rational and (x is S.One or (x.is_Symbol and x.is_integer)) for x, c in terms.items()
        ):
            return None
        if not self.ranges:
            is_plain = all(c >= 0 and x.is_nonnegative for x, c in terms.items() if x is not S.One)
            return [] if is_plain and _at_start(form) >= 0 else [form]
        (index, lower, upper), outer = self.ranges[-1], replace(self, ranges=self.ranges[:-1])
        if index not in terms:
            return outer._needs(form)
        # A reversed range has the terms from upper + 1 to lower - 1.
        end, reversed_end = (lower, upper + 1) if terms[index] > 0 else (upper, lower - 1)
        if end.is_infinite:
            return None
        needs = [outer._needs(form.xreplace({index: end}))]
        if not upper.is_infinite and not outer.holds(form.xreplace({index: reversed_end})):
            needs.append(outer._needs(upper - lower + 1))
        return None if None in needs else [need for some in needs for need in some or ()]


def _without_floors(form: Expr) -> Expr:
    """A lower bound."""
    for call in form.atoms(floor):
        weight, denominator = form.coeff(call), call.args[0].as_content_primitive()[0].q
        bound = call.args[0] - (1 - S.One / denominator if weight.is_positive else 0)
        form = expand_mul(form.xreplace({call: bound})) if weight.is_Rational and weight else form
    return form


def _at_start(form: Expr) -> Expr:
    return form.xreplace({symbol: S(smallest(symbol)) for symbol in form.free_symbols})


def _slopes(form: Expr) -> Iterable[Expr]:
    return (form.coeff(symbol) for symbol in form.free_symbols)


def _bound(form: Expr) -> tuple[Symbol, int] | None:
    """A parameter, and a small value from which on it makes the form nonnegative."""
    is_natural = all(symbol.is_nonnegative for symbol in form.free_symbols)
    if not form.free_symbols or not is_natural or any(weight < 0 for weight in _slopes(form)):
        return None
    symbol = max(form.free_symbols, key=lambda s: (form.coeff(s), s.name))
    value = smallest(symbol) - int(_at_start(form) // form.coeff(symbol))
    return (symbol, value) if value <= MOST_EXCEPTIONS else None


def _is_proper(form: Expr) -> bool:
    """Whether the form is nonnegative on a cone of full dimension, and has several parameters."""
    return len(form.free_symbols) > 1 and any(weight > 0 for weight in _slopes(form))
