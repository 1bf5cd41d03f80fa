"""Exact values. Whatever is rational runs as a chain on FLINT's numbers, and SymPy puts the rest together."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cmp_to_key, partial
from itertools import accumulate, count, islice, repeat
from operator import add, mul
from typing import Any

from sympy import Basic, Expr, Mul, Pow, Rational, S, cos, exp, isprime, sin

from ..algebra.backend import Int, Rat
from ..algebra.ring import rational
from ..runtime import budget
from . import stepping
from .links import Links, constants_of
from .making import Grid, Maker

_BITS_PER_TERM = 10_000


def values(expr: Expr, grid: Grid, length: int) -> list[Expr]:
    found: list[Expr] = []
    bits = 0
    for first, points in grid.stretches(expr, length):
        stream = islice(_Stretch(grid.since(first)).values(expr), points)
        # Short runs at first, as the values may grow at any rate.
        while run := list(islice(stream, min(len(found) // 16 + 1, 64))):
            budget.checkpoint()
            found += run
            number = run[-1].as_coeff_Mul(rational=True)[0]
            size = number.p.bit_length() + number.q.bit_length()
            bits += size * len(run)
            expected = (bits + size * (length - len(found))) // _BITS_PER_TERM
            budget.require("max_terms", expected, "the size of the values, in units of 10000 bits,")
    return found


def scaled_sums(constants: Sequence[Rational]) -> tuple[Iterator[int], int]:
    """A simple pure-sum chain of rational numbers, as integers and their common denominator."""
    scale = math.lcm(*(c.q for c in constants))
    *heads, tail = (c.p * (scale // c.q) for c in constants)
    return stepping.sums(heads, repeat(tail)), scale


def _rationals(chain: Expr) -> Iterator[Any] | None:
    """The values of a chain expression, if they are plainly rational. A pole gives None."""
    if chain.is_Rational:
        return repeat(Rat(chain.p, chain.q))
    if isinstance(chain, Links):
        return _linked(chain)
    if chain.is_Pow and chain.exp.is_Integer and (bases := _rationals(chain.base)) is not None:
        exponent = int(chain.exp)
        return (None if base is None or (exponent < 0 and not base) else base**exponent for base in bases)
    if not (chain.is_Add or chain.is_Mul):
        return None
    first, *others = map(_rationals, chain.args)
    for other in others:
        if first is None or other is None:
            return None
        first = map(partial(_unless_pole, add if chain.is_Add else mul), first, other)
    return first


def _unless_pole(operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    return None if left is None or right is None else operation(left, right)


def _linked(chain: Links) -> Iterator[Any] | None:
    if not all(head.is_Rational for head in chain.heads) or (stream := _rationals(chain.tail)) is None:
        return None
    if constants := constants_of(chain, "+"):
        numerators, scale = scaled_sums(constants)
        return map(Rat, numerators, repeat(Int(scale)))
    for head, operation in zip(chain.heads[::-1], chain.operations[::-1]):
        stream = accumulate(stream, add if operation == "+" else mul, initial=Rat(head.p, head.q))
    return stream


class _Stretch:
    """A part of the grid on which no factorial enters or leaves its poles."""

    def __init__(self, grid: Grid) -> None:
        self._grid, self._maker = grid, Maker(grid, one_stretch=True)

    def values(self, expr: Expr) -> Iterator[Expr]:
        if self._grid.x not in expr.free_symbols:
            return repeat(expr)
        direct = partial(self._grid.value, expr)
        if (numbers := self._rationals(expr)) is not None:
            return (direct(i) if number is None else rational(number) for i, number in enumerate(numbers))
        if (products := self._products(expr)) is not None:
            return (direct(i) if product is None else product for i, product in enumerate(products))
        if expr.is_Add or expr.is_Mul or expr.is_Pow:
            return map(expr.func, *map(self.values, expr.args))
        return map(direct, count())

    def _rationals(self, expr: Expr) -> Iterator[Any] | None:
        is_numerical = expr.free_symbols <= {self._grid.x} and self._grid.point(1).is_number
        return _rationals(self._maker.chain(expr)) if is_numerical else None

    def _products(self, expr: Expr) -> Iterator[Expr | None] | None:
        """For a rational number times an exponential, a power of a prime, a sine and a cosine, or fewer.

        Almost all the time of a substitution goes into finding that such a product cannot be simplified. Here
        that is known, except at the few points for which this gives None.
        """
        kinds: dict[type, Expr] = {}
        for factor in Mul.make_args(expr):
            is_root = factor.is_Pow and factor.base.is_Integer and isprime(factor.base)
            if isinstance(factor, exp | sin | cos) or (
                is_root and (factor.base == 2 or not self._rationals(factor))
            ):
                kinds.setdefault(factor.func, factor)
        factors = sorted(kinds.values(), key=cmp_to_key(Basic.compare))
        rest = Mul(*(factor for factor in Mul.make_args(expr) if factor not in factors))
        if not factors:
            return None
        parts = (rest, *(factor.args[-1] for factor in factors))
        streams = [stream for part in parts if (stream := self._rationals(part)) is not None]
        if len(streams) < len(parts):
            return None
        return map(partial(_product, factors), *streams)


def _product(factors: Sequence[Expr], number: Any, *arguments: Any) -> Expr | None:
    if number is None:
        return None
    parts, twos = [], 0
    for factor, argument in zip(factors, arguments):
        if argument is None or not argument or argument == 1:
            return None
        kind = type(factor)
        if kind is Pow:
            whole = argument.floor()
            budget.require("max_terms", int(abs(whole)) // _BITS_PER_TERM, "an exponent, in units of 10000,")
            if factor.base.p == 2:
                twos = int(whole)
            else:
                number *= Rat(factor.base.p) ** whole
            if not (argument := argument - whole):
                continue
            part = Basic.__new__(Pow, factor.base, rational(argument))
            part.is_commutative = True
        else:
            if kind is not exp and argument < 0:
                number, argument = -number if kind is sin else number, -argument
            part = Basic.__new__(kind, rational(argument))
            part.nargs = factor.nargs
        parts.append(part)
    if not number:
        return S.Zero
    coefficient = _shifted(int(number.p), int(number.q), twos)
    return Mul._from_args(parts if coefficient is S.One else [coefficient, *parts], True)


def _shifted(numerator: int, denominator: int, twos: int) -> Rational:
    """Times 2**twos. A shift is much faster than fetching the long product from FLINT."""
    if twos > 0:
        common = min(twos, (denominator & -denominator).bit_length() - 1)
        numerator, denominator = numerator << (twos - common), denominator >> common
    elif twos < 0:
        common = min(-twos, (numerator & -numerator).bit_length() - 1)
        numerator, denominator = numerator >> common, denominator << (-twos - common)
    return Rational.from_coprime_ints(numerator, denominator)
