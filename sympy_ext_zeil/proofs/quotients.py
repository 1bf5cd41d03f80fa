"""Settling an identity that divides by Fibonacci or Lucas numbers, whose reciprocals have no recurrence.

Taking differences removes the sums, and a common multiple the divisors. What is left has a recurrence.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Add, Dummy, Expr, Mul, Poly, Pow, S, Sum, Symbol, fibonacci, lucas, ordered

from ..formulas import printing
from ..formulas.printing import Line
from ..runtime import budget
from ..runtime.errors import UndecidedError, brief
from ..terms.binet import integer_coefficients
from ..terms.constants import value_at
from .claims import Argument, Claim, failure
from .comparison import Comparison, mismatch
from .induction import Induction

# A mistyped identity shows in its first values, and may have a recurrence of a very high order.
_EARLY_VALUES = 6


def divides_by_fibonacci(claim: Claim) -> bool:
    variables = [claim.n, *(index for total in claim.sums for index in total.variables)]
    return any(call.has(*variables) for side in (claim.lhs, claim.rhs) for call in _divisors(side))


class Quotients(Argument):
    """A proof by clearing divisors, for a claim without integer parameters.

    The constructor carries the argument out, and sets ``counterexample``.
    """

    def __init__(self, claim: Claim, *, carry: bool) -> None:
        n, sides = claim.n, (claim.lhs, claim.rhs)
        self._claim, self._has_sums = claim, bool(claim.sums)
        parts = [_step_parts(side, n) if self._has_sums else [side] for side in sides]
        every = [part for side in parts for part in side]
        for part in every:
            _require_plain(part, n)
        divisors = list(ordered({call for part in every for call in _divisors(part) if call.has(n)}))
        self._regular = max([claim.start, *(zero + 1 for call in divisors for zero in _zeros(call, n))])
        self._multiple, (left, right) = _cleared([Add(*side) for side in parts], divisors)
        self._values: dict[int, Expr] = {}
        self._failing: Sequence[Expr] = ()
        self._rest: Induction | None = None
        self.counterexample = self._first_failure(Claim(left, right, n, self._regular), carry)

    def _first_failure(self, cleared: Claim, carry: bool) -> int | None:
        start = self._claim.start
        budget.require("max_exceptional", self._regular - start, f"the number of exceptional {cleared.n}")
        stop = self._regular + self._has_sums
        for index in range(start, max(stop, start + _EARLY_VALUES)):
            left, right = self._sides_at(index)
            if failing := mismatch(left, right, cleared.n, index):
                self._failing = failing
                return index
            self._values[index] = left
        self._values = {index: value for index, value in self._values.items() if index < stop}
        self._rest = Induction(Comparison(cleared, carry))
        if self._rest.counterexample is None:
            return None
        index = self._rest.counterexample + self._has_sums
        self._failing = self._sides_at(index)
        return index

    def _sides_at(self, index: int) -> list[Expr]:
        claim = self._claim
        return [value_at(side, {claim.n: index}) for side in (claim.lhs, claim.rhs)]

    def _lines(self) -> Sequence[Line]:
        n = self._claim.n
        lines: list[Line] = [["At ", n, " = ", S(i), " both sides are ", x] for i, x in self._values.items()]
        if self._rest:
            subject = ["The steps from ", n, " to ", n + 1] if self._has_sums else ["The sides"]
            lines.append([*subject, " are compared after multiplying by ", self._multiple])
            lines.append(["That is not zero for ", printing.at_least(n, self._regular)])
            lines += [["  ", *line] for line in self._rest._shown()]
        if self.counterexample is None:
            return [*lines, ["So the sides agree throughout"]]
        return [*lines, failure([n, " = ", S(self.counterexample)], *self._failing)]

    def _summary(self) -> str | None:
        if printing.length([*self._values.values(), *self._failing]) <= printing.MAX_CHARACTERS:
            return None
        ending = "" if self.counterexample is None else f" before {self._claim.n} = {self.counterexample}"
        return f"The sides agree{ending}, as clearing their divisors shows\n(too large to print in full)"


def _divisors(expr: Expr) -> Iterator[Expr]:
    return (p.base for p in expr.atoms(Pow) if _is_number_of_sequence(p.base) and p.exp.is_negative)


def _is_number_of_sequence(expr: Expr) -> bool:
    return isinstance(expr, fibonacci | lucas) and len(expr.args) == 1


def _line(form: Expr, n: Symbol) -> tuple[int, int]:
    """The slope and the constant term of a form that is linear in n."""
    if (coefficients := integer_coefficients(form, [n])) is None:
        raise UndecidedError(f"{brief(form)} is not linear in {n} with integer coefficients")
    constant, slope = map(int, coefficients)
    return slope, constant


def _zeros(call: Expr, n: Symbol) -> list[int]:
    """Only the Fibonacci number of index 0 vanishes, and no Lucas number."""
    slope, constant = _line(call.args[0], n)
    return [-constant // slope] if isinstance(call, fibonacci) and constant % slope == 0 else []


def _step_parts(side: Expr, n: Symbol) -> list[Expr]:
    """Terms that add up to ``side(n + 1) - side(n)``. They stay apart, so that no pole cancels unseen."""
    parts = []
    for term in Add.make_args(side):
        scale, total = term.as_independent(n, as_Add=False)
        if not isinstance(total, Sum):
            parts += [term.xreplace({n: n + 1}), -term]
            continue
        if len(total.limits) > 1 or total.function.has(n):
            raise UndecidedError(
                f"only the limits of {brief(total)} may have {n}, and it must be a single sum"
            )
        ((k, lower, upper),) = total.limits
        for sign, end in ((1, upper + 1), (-1, lower)):
            slope, _ = _line(end, n)
            budget.require("max_degree", abs(slope), "the slope of a limit")
            weight = sign * scale * (1 if slope > 0 else -1)
            offsets = range(min(slope, 0), max(slope, 0))
            parts += [weight * total.function.xreplace({k: end + i}) for i in offsets]
    return parts


def _require_plain(expr: Expr, n: Symbol) -> None:
    """Raise UndecidedError unless the only poles are at the zeros of Fibonacci numbers."""
    if expr == n or not expr.has(n):
        return
    if _is_number_of_sequence(expr):
        _line(expr.args[0], n)
    elif expr.is_Add or expr.is_Mul:
        for part in expr.args:
            _require_plain(part, n)
    elif expr.is_Pow and expr.exp.is_Integer and (expr.exp > 0 or _is_number_of_sequence(expr.base)):
        _require_plain(expr.base, n)
    elif expr.is_Pow and not expr.base.has(n) and not expr.base.is_zero:
        _line(expr.exp, n)
    else:
        raise UndecidedError(
            f"no recurrence is known for {brief(expr)} beside a quotient of Fibonacci numbers"
        )


def _cleared(sides: Sequence[Expr], divisors: Sequence[Expr]) -> tuple[Expr, list[Expr]]:
    """A product of powers of the divisors, and each side times it."""
    inverses = {call: Dummy() for call in divisors}
    reciprocals = (p for side in sides for p in side.atoms(Pow) if p.base in inverses and p.exp < 0)
    names = {power: inverses[power.base] ** -power.exp for power in reciprocals}
    polys = [Poly(side.xreplace(names), *inverses.values(), Dummy(), domain="EX") for side in sides]
    degrees = [max(0, *(poly.degree(inverse) for poly in polys)) for inverse in inverses.values()]

    def times_multiple(monomial: Sequence[int]) -> Expr:
        return Mul(*(call ** (degree - e) for call, degree, e in zip(divisors, degrees, monomial)))

    products = [Add(*(c * times_multiple(monomial) for monomial, c in poly.terms())) for poly in polys]
    return times_multiple([0] * len(divisors)), products
