"""What ``Limit(..., n, oo).doit(method=...)`` does with a sequence that is made of sums and products."""

from __future__ import annotations

from functools import cache

from sympy import (
    Dummy,
    Expr,
    Function,
    I,
    Limit,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    exp,
    log,
    piecewise_fold,
)

from ...formulas.cases import by_cases, rows
from ...formulas.simplifying.simplify import simplified
from ...runtime.errors import UndecidedError, brief
from ...special.lookup import record_of
from ...terms.constants import is_defined
from ..summands.eventual import without_cases
from . import elementary
from .equivalents import Evaluate, GrowingSum, equivalent, is_nonzero

_NEAR = (1, -1, 2, -2)


def solve(problem: Limit, evaluate: Evaluate) -> Expr:
    """The limit as an integer goes to infinity. Raises `UndecidedError` if none is proved."""
    expr, given, *_ = problem.args
    n = Dummy(given.name, integer=True, positive=True)
    value = _Sequences(n, evaluate, problem).limit(expr.subs(given, n))
    if value is None:
        raise UndecidedError(
            f"no closed form, Riemann sum, theorem of Stolz or recurrence shows a limit of {brief(expr)}"
        )
    if value.free_symbols - problem.free_symbols:
        raise UndecidedError("the limit depends on a constant that is known only numerically")
    return value


class _Sequences:
    """Limits and equivalents of expressions in n. Each is None where it is not found."""

    def __init__(self, n: Symbol, evaluate: Evaluate, unevaluated: Limit) -> None:
        self._n, self._evaluate, self._unevaluated = n, cache(evaluate), unevaluated
        self._equivalents: dict[Expr, Expr | None] = {}

    def limit(self, expr: Expr) -> Expr | None:
        for route in (self._of_series, self._of_closed_form, self._of_terms, self._of_equivalent):
            if (value := route(expr)) is not None:
                return value
        return None

    def _is_plain(self, expr: Expr) -> bool:
        return not any(self._n in part.free_symbols for part in expr.atoms(Sum, Product))

    def _by_cases(self, cases: list[tuple[Expr | None, Expr]]) -> Expr | None:
        known = [(None if value is None or value.has(Sum, Product) else value, test) for value, test in cases]
        if all(value is None or value is S.NaN for value, _ in known):
            return None
        return by_cases((self._unevaluated if value is None else value, test) for value, test in known)

    def _of_series(self, expr: Expr) -> Expr | None:
        if not (isinstance(expr, Sum | Product) and GrowingSum(expr, self._n).is_partial_sum()):
            return None
        ((k, lower, _),) = expr.limits
        return self._by_cases(rows(self._evaluate(expr.func(expr.function, (k, lower, S.Infinity)))))

    def _of_closed_form(self, expr: Expr) -> Expr | None:
        closed = self._evaluate(expr)
        if closed.has(Piecewise):
            closed, _ = without_cases(piecewise_fold(closed), self._n)
        if not any(test.has(self._n) for _, test in rows(closed)):
            return self._by_cases([(self._of_formula(formula), test) for formula, test in rows(closed)])
        return self._of_formula(closed)

    def _of_formula(self, formula: Expr) -> Expr | None:
        return elementary.limit(formula, self._n) if self._is_plain(formula) and is_defined(formula) else None

    def _of_terms(self, expr: Expr) -> Expr | None:
        """The limit of a sum or a product of a few sequences, from theirs."""
        if not (expr.is_Add or expr.is_Mul):
            return None
        plain = [part for part in expr.args if self._is_plain(part)]
        limits = [self._of_formula(self._evaluate(expr.func(*plain)))]
        limits += (self.limit(part) for part in expr.args if part not in plain and None not in limits)
        if any(value is None or value.has(Limit) for value in limits):
            return None
        value = expr.func(*limits)
        return (
            simplified(value)
            if is_defined(value)
            else value
            if value in (S.Infinity, S.NegativeInfinity)
            else None
        )

    def _of_equivalent(self, expr: Expr) -> Expr | None:
        formula = self._equivalent(expr)
        return None if formula is None else elementary.limit(formula, self._n)

    def _equivalent(self, expr: Expr) -> Expr | None:
        if expr not in self._equivalents:
            self._equivalents[expr] = self._new_equivalent(expr)
        return self._equivalents[expr]

    def _new_equivalent(self, expr: Expr) -> Expr | None:
        n, closed = self._n, self._evaluate(expr)
        # The complex gamma functions in the closed form of a real product hide its growth.
        if not closed.has(Piecewise, Sum, Product) and (expr.has(I) or not closed.has(I)):
            return closed
        if isinstance(expr, Sum):
            return self._of_sum(expr)
        if isinstance(expr, Product):
            return self._equivalent(exp(Sum(log(expr.function), *expr.limits)))
        if expr.is_Pow:
            return self._of_power(*expr.args)
        if isinstance(expr, Function):
            return self._of_function(expr)
        parts = [self._equivalent(part) for part in expr.args]
        if None in parts or not (expr.is_Add or expr.is_Mul):
            return None
        whole = expr.func(*parts)
        # The errors of the terms stay small only if the terms do not cancel.
        shares = (elementary.limit(part / whole, n) for part in parts)
        return (
            whole if expr.is_Mul or all(share is not None and is_defined(share) for share in shares) else None
        )

    def _of_sum(self, total: Sum) -> Expr | None:
        n = self._n
        # S(n + 1) must get the same numerical constant as S(n).
        for shift in _NEAR:
            if (known := self._equivalents.get(total.subs(n, n - shift))) is not None:
                return known.subs(n, n + shift)
        factor, term = total.function.as_independent(*total.variables, as_Add=False)
        found = equivalent(Sum(term, *total.limits), n, self._evaluate)
        return None if found is None else factor * found

    def _of_power(self, base: Expr, exponent: Expr) -> Expr | None:
        """(1 + o(1))**e tends to 1 if e is bounded."""
        if isinstance(base, Product) and _has_positive_factors(base):
            return self._equivalent(exp(exponent * Sum(log(base.function), *base.limits)))
        bound = self._of_formula(exponent)
        formula = self._equivalent(base) if bound is not None and is_defined(bound) else None
        return (
            formula**exponent
            if formula is not None and (exponent.is_Integer or formula.is_positive)
            else None
        )

    def _of_function(self, call: Expr) -> Expr | None:
        """The value at the limit of the argument, if the function is continuous there and not 0."""
        *parameters, argument = call.args
        if any(part.has(self._n) for part in parameters) or (point := self.limit(argument)) is None:
            return None
        if isinstance(call, log) and point in (S.Zero, S.Infinity):
            formula = self._equivalent(argument)
            return log(formula) if formula is not None and formula.is_positive else None
        cuts, value = record_of(call).cuts, call.func(*parameters, point)
        is_continuous = cuts == () or (isinstance(call, log) and point.is_positive)
        return value if is_defined(point) and is_continuous and is_nonzero(value) else None


def _has_positive_factors(product: Product) -> bool:
    positive = {k: lower + Dummy(nonnegative=True) for k, lower, _ in product.limits}
    return bool(product.function.xreplace(positive).is_positive)
