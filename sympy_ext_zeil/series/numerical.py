"""``evalf`` with the method: many digits of infinite series, through the recurrences of their terms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from mpmath.libmp import dps_to_prec, prec_to_dps
from sympy import Add, Basic, Dummy, Expr, I, S, Sum, hyper, re
from sympy.core.function import AppliedUndef

from ..holonomic.find import definition
from ..numerics import balls
from ..numerics.balls import Ball
from ..recurrences.equations import integer
from ..runtime import arguments, budget
from ..runtime.errors import NotHypergeometricError, UndecidedError, ZeilbergerError
from ..runtime.evaluation import evaluating
from ..runtime.warning import warn
from ..terms.constants import is_defined
from ..terms.reading.masking import exact
from .numerical_limit import DivergentError, Total

# A result that this many more bits cannot tell from zero is given up.
_MAX_CANCELLED_BITS = 3500


@evaluating
def evalf(
    expr: Expr, digits: object, method: str, options: Mapping[str, Any], limits: Mapping[str, Any]
) -> Expr:
    """The expression to so many digits. ``options`` are those of SymPy's ``evalf``.

    >>> from sympy import Sum, Symbol, binomial, oo
    >>> k = Symbol("k")
    >>> evalf(Sum(1/(k**3*binomial(2*k, k)), (k, 1, oo)), 30, "zeilberger_linsys", {}, {})
    0.522946192133335108491185183527
    """
    arguments.carries_over(method)
    digits = 15 if digits is None else integer(digits, "the number of digits")
    if digits < 1:
        raise ZeilbergerError(f"the number of digits must be positive, but it is {digits}")
    options = dict(options)
    point = options.pop("subs", None) or {}
    if not isinstance(point, Mapping):
        raise TypeError("subs must be given as a dictionary")
    point = {key: exact(arguments.expression(value, "a value in subs")) for key, value in point.items()}
    expr = exact(expr).subs(point) if _is_infinite(expr) else expr.subs(point)
    with budget.searching(limits):
        budget.require("max_terms", digits, "the number of digits")
        return _Evaluation(method).number(expr, digits, options)


def _is_infinite(expr: Basic) -> bool:
    return any(
        limit.has(S.Infinity, S.NegativeInfinity) for total in expr.atoms(Sum) for limit in total.limits
    )


def _outermost(expr: Basic) -> Iterator[Sum]:
    if isinstance(expr, Sum) and _is_infinite(expr):
        yield expr
    elif not hasattr(expr, "limits"):  # under an integral or a product, a series has a variable
        for argument in expr.args:
            yield from _outermost(argument)


class _Evaluation:
    def __init__(self, method: str) -> None:
        self._method = method

    def number(self, expr: Expr, digits: int, options: Mapping[str, Any]) -> Expr:
        if not any(_outermost(expr)):
            return balls.evalf(expr, digits, **options)
        expr, parts = exact(expr), {}
        for series in dict.fromkeys(_outermost(expr)):
            if unknowns := series.free_symbols | series.atoms(AppliedUndef):
                names = ", ".join(sorted(map(str, unknowns)))
                raise ZeilbergerError(f"{series} has no numerical value: it depends on {names}")
            try:
                parts[series] = list(self._totals(series))
            except DivergentError as cause:
                raise ZeilbergerError(f"{series} has no value: {cause}") from None
            except (NotHypergeometricError, UndecidedError) as cause:
                return self._without_recurrence(expr, series, cause, digits, options)
            if any(total.creeps for total in parts[series]) and (closed := self._named(series)) is not None:
                if closed.has(I) and all(total.is_real for total in parts[series]):
                    closed = re(closed, evaluate=False)
                return self.number(expr.xreplace({series: closed}), digits, options)
        return self._refined(expr, parts, digits, options)

    def _totals(self, series: Sum) -> Iterator[Total]:
        """One for each infinite end."""
        *inner, (index, lower, upper) = series.limits
        term = Sum(series.function, *inner) if inner else series.function
        if lower is S.Infinity or upper is S.NegativeInfinity:
            raise UndecidedError("its limits are reversed")
        if (upper - lower).is_Integer:
            raise UndecidedError("its outermost sum is finite")
        k = Dummy(str(index), integer=True, nonnegative=True)
        if lower is S.NegativeInfinity:
            points = [k, -1 - k] if upper is S.Infinity else [upper - k]
        else:
            points = [lower + k]
        for point in points:
            moved = term.subs(index, point)
            if _is_infinite(moved) and _is_infinite(moved := moved.doit(method=self._method)):
                raise UndecidedError("its terms are series without a closed form")
            yield Total(definition(moved, k, 0, arguments.carries_over(self._method)))

    def _refined(
        self, expr: Expr, parts: Mapping[Sum, list[Total]], digits: int, options: Mapping[str, Any]
    ) -> Expr:
        """Raise the precision until it has outrun the cancellation, in the series and between them."""
        wanted, spare = dps_to_prec(digits) + 10, 30
        while spare < 4 * _MAX_CANCELLED_BITS:
            known = {series: _enclosed(series, totals, wanted + spare) for series, totals in parts.items()}
            with balls.precision(wanted + spare + 30):
                ball = balls.by_arb(expr, known)
                if ball is not None and (ball.is_zero() or balls.accurate_bits(ball) >= wanted):
                    return balls.rounded(ball, digits)
                if ball is None and all(balls.accurate_bits(part) >= wanted for part in known.values()):
                    longer = prec_to_dps(wanted + spare)
                    floats = {series: balls.rounded(part, longer) for series, part in known.items()}
                    return expr.xreplace(floats).evalf(digits, **options)
            spare *= 5
        if options.get("chop") or expr.doit(method=self._method).expand() == 0:
            return S.Zero
        raise UndecidedError(f"cannot tell {expr} from zero; chop=True takes it for zero")

    def _without_recurrence(
        self, expr: Expr, series: Sum, cause: ZeilbergerError, digits: int, options: Mapping[str, Any]
    ) -> Expr:
        closed = self._closed(series)
        if closed.has(S.Infinity, S.NegativeInfinity, S.NaN, S.ComplexInfinity) and not closed.has(Sum):
            raise ZeilbergerError(f"{series} has no value: it diverges")
        if not _is_infinite(closed) or (series.limits[-1][2] - series.limits[-1][1]).is_Integer:
            return self.number(expr.xreplace({series: closed}), digits, options)
        if not _converges(series):
            raise UndecidedError(f"cannot evaluate {series}, which may diverge: {cause}") from None
        warn(f"the digits of {series} are SymPy's, and unchecked: {cause}")
        return self.number(expr.xreplace({series: balls.evalf(series, digits + 5)}), digits, options)

    def _named(self, series: Sum) -> Expr | None:
        """A finite closed form. mpmath is no quicker than we are on a pFq near 1."""
        closed = self._closed(series)
        return None if closed.has(Sum, hyper) or not is_defined(closed) else closed

    def _closed(self, series: Sum) -> Expr:
        *inner, (index, lower, upper) = series.limits
        if not (upper - lower).is_Integer:
            return series.doit(method=self._method)
        budget.require("max_exceptional", abs(int(upper - lower)), "the number of series to add")
        term = Sum(series.function, *inner) if inner else series.function
        if upper < lower:  # Karr's convention
            lower, upper, term = upper + 1, lower - 1, -term
        return Add(*(term.subs(index, lower + i) for i in range(upper - lower + 1)))


def _enclosed(series: Sum, totals: list[Total], bits: int) -> Ball:
    try:
        halves = [total.ball(bits) for total in totals]
    except DivergentError as cause:
        raise ZeilbergerError(f"{series} diverges: {cause}") from None
    with balls.precision(bits + 30):
        return sum(halves, Ball(0))


def _converges(series: Sum) -> bool:
    try:
        return bool(series.is_convergent())
    except NotImplementedError:
        return False
