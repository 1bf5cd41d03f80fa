"""Showing that two expressions agree for large integers, as coefficients of the same function."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from sympy import Add, Dummy, Expr, S, Sum, Symbol, count_ops, factorial

from ..algebra.ring import factor
from ..formulas.printing import Line, at_least
from ..formulas.rules import NoClosedForm
from ..holonomic.parts import outermost_parts
from .carriers import Carrier
from .kernels import GEOMETRIC, T, products
from .naming import named
from .operators import Coefficient, OperatorTerm, cleaned
from .reading import OperatorReader
from .rearranging import other_orders
from .summing import Solver
from .triangles import telescoped
from .validity import Assumptions
from .weights import weight
from .writing import collected, shortened, with_common_factorials


class Agreement(NamedTuple):
    """The printed argument, and the value from which on it holds for each integer."""

    lines: list[Line]
    least: dict[Symbol, int]


def agreement(lhs: Expr, rhs: Expr, n: Symbol, others: Sequence[Symbol], solve: Solver) -> Agreement:
    """Raises `NoClosedForm` unless the sides are seen to agree. The other integers are natural numbers."""
    own = Dummy(n.name, integer=True, nonnegative=True)
    reader = OperatorReader(region := Assumptions(variables=(own, *others)), solve)
    lines: list[Line] = []
    sides = [_terms(side.xreplace({n: own}), reader, lines) for side in (lhs, rhs)]
    try:
        lines += _by_generating_functions(sides, own, region)
    except NoClosedForm:
        lines += _by_coefficients(sides, region)
    if region.joint:
        raise NoClosedForm("the generating functions agree under a condition between the integers only")
    names = {symbol.name for symbol in (lhs + rhs).atoms(Symbol)} | {n.name}
    shown = {
        own: n,
        T: Symbol(next(name for name in ("t", "z", "w", "t_" * len(names)) if name not in names)),
    }
    least = {n: 0} | {n if symbol == own else symbol: value for symbol, value in region.least.items()}
    bounds = [x for symbol, value in least.items() for x in (", ", at_least(symbol, value))][1:]
    lines = [[x if isinstance(x, str) else x.xreplace(shown) for x in line] for line in lines]
    return Agreement([*lines, ["So the sides agree for ", *bounds]], least)


def _terms(side: Expr, reader: OperatorReader, lines: list[Line]) -> list[OperatorTerm]:
    forms = {}
    for total in (part for part in outermost_parts(side) if isinstance(part, Sum)):
        if (value := _telescoped(total, reader.region)) is not None:
            lines.append(["By the recurrence of the triangle, ", total, " telescopes to ", value])
        forms[total] = _readable(total, reader) if value is None else value
    return cleaned(reader.terms(side.xreplace(forms)), reader.region)


def _telescoped(total: Sum, region: Assumptions) -> Expr | None:
    with suppress(NoClosedForm):
        return telescoped(total, region)
    return None


def _readable(total: Sum, reader: OperatorReader) -> Expr:
    """The sum in the first order in which it can be done."""
    for form in chain([total], other_orders(total, reader.region)):
        with suppress(NoClosedForm):
            replace(reader, region=replace(reader.region, least={}, joint=set())).terms(form)
            return form
    return total


def _by_generating_functions(
    sides: Sequence[list[OperatorTerm]], n: Symbol, region: Assumptions
) -> list[Line]:
    for stride, divisor in ((1, factorial(n)), (2, factorial(2 * n)), (1, S.One), (2, S.One)):
        with suppress(NoClosedForm):
            left, right = (
                Add(*(_function(term, n, stride, divisor, region) for term in side)) for side in sides
            )
            rest = _simplified(with_common_factorials(left - right))
            degrees = [kernel.degree for _, kernel in products(rest)]
            powers = {
                base for _, kernel in products(rest) for base, power in kernel.powers if not power.is_positive
            }
            if powers - {T} or not all(d is not None and region.grants(stride * n - d - 1) for d in degrees):
                continue
            start: Line = (
                [divisor, " [", T ** (stride * n), "] "] if divisor != 1 else ["[", T ** (stride * n), "] "]
            )
            return [
                ["Under the coefficient operator, with the sums done there, the left side is"],
                ["  ", *start, "(", _simplified(left), ")"],
                ["and the right side is"],
                ["  ", *start, "(", _simplified(right), ")"],
                ["The two functions are equal"] if rest == 0 else ["The two functions differ only by ", rest],
            ]
    raise NoClosedForm("the generating functions of the sides are not seen to be equal")


def _simplified(function: Expr) -> Expr:
    value = Add(*(collected(constant) * kernel.expr for constant, kernel in products(function)))
    return min([value, factor(value)], key=count_ops)


def _function(term: OperatorTerm, n: Symbol, stride: int, divisor: Expr, region: Assumptions) -> Expr:
    """A function whose coefficient of t**(stride*n) is the term over the divisor, for large n."""
    moving = [c for c in term.coefficients if c.has(n)]
    constant, _, ratio, extra = split = weight(term.scalar / divisor, n, region, 0 if moving else 1)
    only, *more = [*moving, *extra] or [Coefficient(n, GEOMETRIC)]
    carrier = None if more else Carrier.of(only, n)
    if carrier is None or carrier.phi != 1 or carrier.stride < 0 or stride % carrier.stride:
        raise NoClosedForm("a term has no generating function")
    region.avoid_poles(split.rational)
    constant *= named([OperatorTerm(S.One, tuple(c for c in term.coefficients if not c.has(n)))], region)
    z = carrier.root(ratio) * T ** (stride // carrier.stride)
    parts = (scalar * carrier.at(carrier.function(part, n), z) for scalar, part in split.fractions(n, region))
    return constant * Add(*parts) / z**carrier.offset


def _by_coefficients(sides: Sequence[list[OperatorTerm]], region: Assumptions) -> list[Line]:
    left, right = (named(side, region) for side in sides)
    for value in (left, right):
        region.avoid_poles(value)
    if shortened(left - right, region) != 0:
        raise NoClosedForm("the generating functions of the sides are not seen to be equal")
    return [
        ["Under the coefficient operator, with the sums done there, the left side is"],
        *_shown(sides[0]),
        ["and the right side is"],
        *_shown(sides[1]),
        ["Reading the coefficients off gives for both ", shortened(left, region)],
    ]


def _shown(terms: Sequence[OperatorTerm]) -> Iterator[Line]:
    scalars: dict[tuple[Coefficient, ...], Expr] = defaultdict(lambda: S.Zero)
    for scalar, coefficients in terms:
        scalars[coefficients] = collected(scalars[coefficients] + scalar)
    kept = [(parts, scalar) for parts, scalar in scalars.items() if scalar != 0]
    for i, (coefficients, scalar) in enumerate(kept or [((), S.Zero)]):
        factors = (x for index, kernel in coefficients for x in (" [", T**index, "] (", kernel.expr, ")"))
        sign, scalar = (
            ("  - ", -scalar) if scalar.could_extract_minus_sign() else ("  + " if i else "  ", scalar)
        )
        yield [sign, *(["(", scalar, ")"] if scalar.is_Add else [scalar]), *factors]
