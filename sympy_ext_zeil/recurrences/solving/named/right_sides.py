"""Reading a right-hand side that is a polynomial in named sequences, with hypergeometric coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sympy import Dummy, Expr, S, Symbol, ordered
from sympy.polys.domains import EXRAW

from ....algebra.fraction import Frac
from ....algebra.ring import Ring
from ....runtime.errors import UndecidedError, brief
from ....special.sequences import BESSELS, POLYNOMIALS, whole_part
from ....terms.reading.masking import Mask
from ....terms.reading.reader import Reader
from ....terms.specials import Named
from . import factors


class Call(NamedTuple):
    """``function(index + arguments[0], *arguments[1:])``, and if needed its values at index 0 and 1."""

    function: type
    index: Expr
    arguments: tuple[Expr, ...]
    first: tuple[Expr, ...]

    def read(self, reader: Reader) -> Named:
        def fractions(values: tuple[Expr, ...]) -> list[Frac]:
            return [value for value in map(reader.ring.fraction, values) if value is not None]

        sequence = factors.sequence(self.function, fractions(self.arguments), fractions(self.first))
        return Named(reader.affine(self.index), sequence)


# A masked coefficient, and the named factors beside it.
Side = tuple[Expr, tuple[Call, ...]]


def calls_in(expr: Expr, n: Symbol) -> list[Expr]:
    return [call for call in ordered(expr.atoms(*factors.FUNCTIONS)) if call.has(n)]


def separated(rhs: Expr, n: Symbol, mask: Mask) -> Iterator[Side]:
    """The terms of a right-hand side, each as a masked coefficient and its named factors."""
    symbols = {call: Dummy() for call in calls_in(rhs, n)}
    if not symbols:
        yield mask.apply(rhs), ()
        return
    calls = [_call(call, n, mask) for call in symbols]
    poly = rhs.xreplace(symbols).as_poly(*symbols.values(), domain=EXRAW)
    if poly is None:
        raise UndecidedError("the right-hand side is no polynomial in its named sequences")
    for powers, coefficient in poly.terms():
        yield mask.apply(coefficient), tuple(call for call, e in zip(calls, powers) for _ in range(e))


def hints_in(values: Iterable[Expr], n: Symbol, mask: Mask) -> list[Call]:
    """The sequences of the Bessel functions in some constants."""
    calls = (call for value in values for call in ordered(value.atoms(*BESSELS)))
    moving = dict.fromkeys(f.func(n + f.args[0] - whole_part(f.args[0]), f.args[1]) for f in calls)
    return [_call(call, n, mask) for call in moving if isinstance(call, BESSELS)]


def _call(call: Expr, n: Symbol, mask: Mask) -> Call:
    def rational(value: Expr) -> Expr:
        masked = mask.apply(value)
        return (
            masked if Ring(list(masked.free_symbols)).fraction(masked) is not None else mask.stand_in(value)
        )

    index, *others = call.args
    offset, varying = index.expand().as_independent(n, as_Add=True)
    slope, whole = varying / n, whole_part(offset)
    is_polynomial = isinstance(call, POLYNOMIALS)
    if (
        not (slope.is_Integer and slope > 0)
        or any(x.has(n) for x in others)
        or (is_polynomial and offset != whole)
    ):
        raise UndecidedError(f"the index of {brief(call)} is not a*{n} + b for integers a > 0 and b")
    first = [] if is_polynomial else [call.func(offset - whole + i, *others) for i in (S.Zero, S.One)]
    arguments = offset - whole, *others
    return Call(call.func, varying + whole, tuple(map(rational, arguments)), tuple(map(rational, first)))
