"""Identities between functions near a point.

The difference of the sides solves a linear differential equation. The expansion of a nonzero solution begins
at a root of the indicial polynomial, so it is enough to compare the expansions up to the largest root.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from sympy import Add, Expr, Float, Function, Rational, S, Symbol, log, pi, sin, together

from ..differential.closure.defining import deciding_order, exponents
from ..differential.closure.span import equation_of
from ..differential.equation import equation_line
from ..differential.germ import Germ
from ..differential.local.elementary import UnknownBranchError
from ..differential.local.expander import expansion, sides
from ..differential.local.puiseux import ExponentialScale, Gauge, Puiseux
from ..differential.local.zeros import without_disguised_zeros
from ..differential.reading import read_function, read_point
from ..formulas import printing
from ..formulas.printing import Line
from ..holonomic.function_parts import Placeholders
from ..numerics.comparison import Verdict, compare
from ..numerics.sampling import generic_points
from ..runtime import arguments
from ..runtime.errors import UndecidedError
from ..special import equations as special
from ..stored import stamped
from ..terms.reading.masking import exact
from ..terms.zeros import is_zero
from .proof import Proof

#: The order to which the sides are compared before an equation is sought.
_GLANCE = 4
_INSTANCES = 12


class FunctionClaim(NamedTuple):
    """``lhs == rhs`` for all real ``x - point`` that are small enough, and not 0."""

    lhs: Expr
    rhs: Expr
    x: Symbol
    point: Expr


class FunctionProof(Proof):
    """A `Proof` near a point. Its counterexample is the least exponent at which the expansions differ."""

    def __init__(self, claim: FunctionClaim, lines: Sequence[Line], exponent: Expr | None) -> None:
        self._statement, self._text, self._exponent = claim, lines, exponent

    @property
    def holds(self) -> bool:
        return self._exponent is None

    @property
    def counterexample(self) -> int | Expr | None:
        return (
            int(self._exponent)
            if self._exponent is not None and self._exponent.is_Integer
            else self._exponent
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FunctionProof) and self._statement == other._statement

    def __hash__(self) -> int:
        return hash(self._statement)

    def __reduce__(self) -> tuple[object, ...]:
        return stamped(FunctionProof, self._statement, self._text, self._exponent)

    def _lines(self) -> Sequence[Line]:
        lhs, rhs, x, point = self._statement
        return [
            ["Proved: " if self.holds else "False: ", lhs, " = ", rhs, "  near ", x, " = ", point],
            *self._text,
        ]

    def _summary(self) -> str | None:
        formulas = (piece for line in self._lines() for piece in line if not isinstance(piece, str))
        if printing.length(formulas) <= printing.MAX_CHARACTERS:
            return None
        claim = self._statement
        return f"{'Proved' if self.holds else 'False'} near {claim.x} = {claim.point} (too large to print)"


def prove_near(lhs: object, rhs: object, x: object, around: object, *, carry: bool) -> Proof:
    """`prove_identity` for functions of x near a point."""
    x = arguments.symbol(x, "the variable x")
    claim = FunctionClaim(_side(lhs, "the left side"), _side(rhs, "the right side"), x, read_point(around, x))
    comparison = _Comparison(claim, carry)
    if comparison.is_trivial:
        return FunctionProof(claim, [["The sides are the same expression"]], None)
    try:
        return _decided(claim, comparison)
    except UnknownBranchError:
        if comparison.cancels():
            return FunctionProof(claim, [["The difference of the sides cancels, on any branch"]], None)
        if (refutation := _refuted_by_instance(claim, carry)) is None:
            raise
        return refutation


def _decided(claim: FunctionClaim, comparison: _Comparison) -> Proof:
    if (refutation := comparison.refutation(_GLANCE)) is not None:
        return refutation
    germ, difference = comparison.equation()
    if germ.rhs != 0 and not is_zero(germ.rhs):
        return comparison.eventual_refutation()
    order = deciding_order(germ)
    if not all(map(comparison.vanishes, comparison.expansions(difference, order))):
        return comparison.eventual_refutation()
    return FunctionProof(claim, comparison.argument(germ, difference, order), None)


def _refuted_by_instance(claim: FunctionClaim, carry: bool) -> Proof | None:
    """Where the parameters choose a branch, some of their values may show that the claim is false."""
    lhs, rhs, x, point = claim
    parameters = (lhs.free_symbols | rhs.free_symbols | point.free_symbols) - {x}
    for values in islice(generic_points(parameters, seed=claim), _INSTANCES if parameters else 0):
        try:
            instance = FunctionClaim(lhs.subs(values), rhs.subs(values), x, point.subs(values))
            found = _Comparison(instance, carry).refutation(_GLANCE)
        except UndecidedError:
            continue
        if found is not None:
            place = [piece for symbol, value in values.items() for piece in (", ", symbol, " = ", value)]
            return FunctionProof(claim, [["Let ", *place[1:]], *found._text], found._exponent)
    return None


def _side(value: object, role: str) -> Expr:
    for number in arguments.expression(value, role).atoms(Float):
        if Rational(number) != exact(number):
            raise UndecidedError(f"{role} has the rounded number {number}; write it as a Rational")
    return read_function(value, role)


def _require_distinct(scale: ExponentialScale, others: Sequence[ExponentialScale]) -> None:
    """An exponent such as sin(1)**2 + cos(1)**2 is rational, and its terms belong with others."""
    for other in others:
        gap = scale.exponent - other.exponent
        if gap != 0 and gap.is_number and compare(sin(5040 * pi * gap), S.Zero) is not Verdict.DIFFERENT:
            raise UndecidedError(f"cannot decide whether the exponent {gap} is rational")


class _Comparison:
    """The expansions of the two sides of a claim, and the equation of their difference."""

    def __init__(self, claim: FunctionClaim, carry: bool) -> None:
        self._claim, self._parts = claim, Placeholders(claim.x, carry=carry)
        left, right = (special.respelled(self._parts.plain(side), claim.x) for side in claim[:2])
        self._left, self._right = (without_disguised_zeros(side, claim.x) for side in (left, right))
        self._sides = sides(claim.x, claim.point)
        self.is_trivial = left == right and not self._parts.known
        for total in self._parts.formal:
            raise UndecidedError(f"{total} may converge nowhere but at one point")

    def expansions(self, expr: Expr, order: int) -> list[Puiseux]:
        _, _, x, point = self._claim
        return [
            expansion(expr, x, point, side, order, self._parts.known, strict=True) for side in self._sides
        ]

    @staticmethod
    def vanishes(series: Puiseux) -> bool:
        return all(map(is_zero, series.terms.values()))

    def cancels(self) -> bool:
        """Whether the rules of algebra and of differentiation alone turn the difference into 0."""
        with suppress(UndecidedError):
            germ = equation_of(self._left - self._right, self._claim.x, self._parts.known)
            return germ.order == 0 and is_zero(germ.rhs)
        return False

    def equation(self) -> tuple[Germ, Expr]:
        """The equation of the difference of the sides, or else of its numerator, and that function."""
        (_, _, x, point), difference = self._claim, self._left - self._right
        try:
            germ = equation_of(difference, x, self._parts.known)
        except UndecidedError:
            numerator, denominator = together(difference).as_numer_denom()
            if not denominator.has(x):
                raise
            germ, difference = equation_of(numerator, x, self._parts.known), numerator
        return replace(germ, point=point), difference

    def refutation(self, order: int) -> FunctionProof | None:
        """From the first term below an order in which the expansions of the sides differ."""
        pairs = zip(self._sides, self.expansions(self._left, order), self.expansions(self._right, order))
        for side, left, right in pairs:
            for power in sorted({*left.terms, *right.terms}, key=lambda p: (p.rank, str(p.scale))):
                a, b = (series.terms.get(power, S.Zero) for series in (left, right))
                if not is_zero(a - b):
                    _require_distinct(power.scale, [*left.scales, *right.scales])
                    line = [*self._where(side), "the coefficient of ", self._monomial(power, side)]
                    line += [" is ", a, " on the left side and ", b, " on the right side"]
                    return FunctionProof(self._claim, [line], power.exponent)
        return None

    def eventual_refutation(self) -> Proof:
        """The sides are known to differ, so some coefficient does."""
        order = 2 * _GLANCE
        while (refutation := self.refutation(order)) is None:
            order += order // 2
        return refutation

    def _where(self, side: int) -> Line:
        return ["For ", self._claim.x, " > " if side > 0 else " < ", self._claim.point, ", "]

    def _monomial(self, power: Gauge, side: int) -> Expr:
        distance = side * (self._claim.x - self._claim.point)
        return distance**power.exponent * log(distance) ** power.logs

    def _written(self, series: Puiseux, side: int) -> Expr:
        return Add(*(c * self._monomial(power, side) for power, c in series.terms.items()))

    def argument(self, germ: Germ, difference: Expr, order: int) -> list[Line]:
        """The text of the proof."""
        (_, _, x, point), name = self._claim, Function("D")
        is_plain = difference == self._left - self._right
        lines: list[Line] = [
            [
                "Let ",
                name(x),
                " be " + "the numerator of " * (not is_plain) + "the difference of the sides. It satisfies",
            ]
        ]
        lines.append(["  ", *equation_line(germ, name)])
        if germ.order:
            roots = [
                piece
                for root in sorted(exponents(germ), key=lambda e: Gauge.of(e).rational)
                for piece in (", ", root)
            ][1:]
            lines.append(
                ["A solution other than 0 has a term of order below ", S(order), " at ", x, " = ", point]
            )
            lines[-1] = [*lines[-1], *([": the exponents there are ", *roots] if roots else [])]
            shown = self.expansions(self._left if is_plain else difference, order)
            heads = dict.fromkeys(self._written(series, side) for side, series in zip(self._sides, shown))
            subject = "both sides are " if is_plain else "it is "
            for side, head in zip(self._sides, heads):
                opening = self._where(side) if len(heads) > 1 else ["Below that order, "]
                lines.append([*opening, subject, head])
        return [*lines, ["So ", name(x), " = ", S.Zero, " near ", x, " = ", point]]
