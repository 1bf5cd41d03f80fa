"""A sum as the user states it, and as the pipeline reads it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from sympy import (
    Dummy,
    Expr,
    IndexedBase,
    Mod,
    Pow,
    S,
    Sum,
    Symbol,
    ceiling,
    default_sort_key,
    denom,
    floor,
)

from ..algebra.cones import Cone
from ..formulas.cases import UNEVALUATED
from ..runtime.budget import require
from ..runtime.errors import UndecidedError, brief
from ..terms.reading.masking import Mask, exact, integer_like
from ..terms.reading.reader import Reader
from ..terms.reading.spelling import on_residue_class, readable
from ..terms.substitution import substituted
from .limits import is_linear, is_whole, masked_limit, read_limit
from .pipeline.segments import LimitedSummand

# Every rule asks for the symbols of the same few sums.
_REMEMBERED = 64


class Statement(NamedTuple):
    """One sum. If there are several limits, these are the outermost, and the summand is a Sum."""

    summand: Expr
    index: Symbol
    lower: Expr
    upper: Expr

    @classmethod
    def of(cls, total: Sum) -> Statement:
        *inner, outer = total.limits
        return cls(Sum(total.function, *inner) if inner else total.function, *outer)

    def __str__(self) -> str:
        return brief(self.as_sum())

    def as_sum(self) -> Expr:
        return Sum(self.summand, (self.index, self.lower, self.upper))

    @property
    def is_series(self) -> bool:
        """Whether a limit is infinite. SymPy does not know that of the length oo - n."""
        return bool(self.lower.is_infinite or self.upper.is_infinite)

    @property
    def is_nested(self) -> bool:
        return isinstance(self.summand, Sum)

    @property
    def length(self) -> Expr:
        """The number of terms, which is negative for a reversed range."""
        return self.upper - self.lower + 1

    @property
    def has_fixed_length(self) -> bool:
        if self.lower.is_Integer:
            return bool(self.upper.is_Integer)
        return bool((self.upper - self.lower).is_Integer)

    @property
    def limit_symbols(self) -> set[Symbol]:
        return set(self.lower.free_symbols | self.upper.free_symbols)

    @property
    def symbols(self) -> list[Symbol]:
        return list(_symbols(self))

    @property
    def integers(self) -> list[Symbol]:
        """The symbols that are declared integers, and those that a limit makes integers."""
        return list(_integers(self))

    @property
    def period(self) -> int:
        """A modulus on whose residue classes each floor, Mod and power of -1 is linear in the index."""
        moduli = [call.args[1] for call in self.calls(Mod) if call.has(self.index)]
        moduli += [denom(call.args[0].coeff(self.index)) for call in self.calls(floor, ceiling)]
        signs = (power.exp for power in self.calls(Pow) if power.base == -1)
        moduli += [
            2 * denom(e.together()) for e in signs if e.diff(self.index).has(self.index) and e.is_polynomial()
        ]
        return math.lcm(*(int(modulus) for modulus in moduli if modulus.is_Integer))

    def calls(self, *kinds: type) -> list[Expr]:
        """The parts of the summand that are of these kinds. One walk through it serves all the rules."""
        return [part for part in _parts(self.summand) if isinstance(part, kinds)]

    def integer_index(self) -> Symbol:
        """A stand-in for the index, with what the limits say about it."""
        if not isinstance(self.index, Symbol):
            return self.index
        is_natural = self.lower.is_nonnegative and (self.upper + 1).is_extended_nonnegative
        return Dummy(self.index.name, integer=True, **({"nonnegative": True} if is_natural else {}))

    def natural_stand_ins(self) -> dict[Symbol, Symbol]:
        """A nonnegative integer symbol for each integer that is not declared to be one."""
        unsigned = (symbol for symbol in self.integers if not (symbol.is_integer and symbol.is_nonnegative))
        return {symbol: Dummy(symbol.name, integer=True, nonnegative=True) for symbol in unsigned}

    def at(self, values: Mapping[Expr, Expr]) -> Statement:
        """The sum with values put in. The index is made an integer first, or binomial(-2, k) is a pole."""
        summand, index, lower, upper = self.normalized()
        return Statement(summand.xreplace(values), index, lower.xreplace(values), upper.xreplace(values))

    def evaluated_as(self, stand_ins: Mapping[Expr, Symbol], evaluate: Callable[[Statement], Expr]) -> Expr:
        """The value, found with symbols in place of some expressions. `UNEVALUATED` stands for the Sum."""
        other = self.at(stand_ins)
        value = evaluate(other).xreplace({other.as_sum(): UNEVALUATED})
        return substituted(value, {symbol: original for original, symbol in stand_ins.items()})

    def evaluated_in_halves(self, evaluate: Callable[[Statement], Expr]) -> Expr:
        """The value, found with 2*h for each even symbol e, since SymPy takes e/6 for an integer."""
        halves = {symbol: integer_like(symbol) for symbol in self.symbols if symbol.is_even}
        other = self.at({symbol: 2 * half for symbol, half in halves.items()})
        value = evaluate(other).xreplace({other.as_sum(): UNEVALUATED})
        value = substituted(value, {half: symbol / 2 for symbol, half in halves.items()})
        return value.xreplace({UNEVALUATED: self.as_sum()})

    def with_plain_limits(self) -> tuple[Statement, dict[Symbol, Expr]]:
        """The sum with one symbol for each limit whose symbols the summand lacks, and their meanings."""
        integers = {symbol: integer_like(symbol) for symbol in self.integers}
        ends, originals = [], {}
        for limit in (self.lower, self.upper):
            constant, rest = limit.as_coeff_Add()
            is_compound = not rest.is_Atom and rest.xreplace(integers).is_integer
            if is_compound and not self.summand.has(*rest.free_symbols):
                originals[symbol := integer_like(rest)] = rest
                rest = symbol
            ends.append(constant + rest)
        return Statement(self.summand, self.index, *ends), originals

    def forwards(self) -> Statement:
        """The same sum with reversed infinite limits turned round, by Karr's convention."""
        summand, index, lower, upper = self
        is_reversed = (lower is S.Infinity or upper is S.NegativeInfinity) and lower != upper
        return Statement(-summand, index, upper + 1, lower - 1) if is_reversed else self

    def rounded(self) -> Statement:
        """The same terms, from ``lower`` in unit steps for as long as the index is at most ``upper``.

        The limits of the result are integers, or else differ by an integer.
        """
        summand, index, lower, upper = self
        if self.is_series or (is_whole(lower) and is_whole(upper)) or is_whole(upper - lower):
            return self
        if is_whole(lower) and lower.free_symbols <= (upper - lower).free_symbols:
            return self._replace(upper=floor(exact(upper)))
        return Statement(summand.xreplace({index: index + lower}), index, S.Zero, floor(exact(upper - lower)))

    def normalized(self) -> Statement:
        """The same sum over an integer index of its own, shifted so that the limits are integers."""
        summand, index, lower, upper = self.forwards().rounded()
        if lower.is_infinite and lower == upper:
            raise UndecidedError("both limits are the same infinity")
        offset = S.Zero
        if lower.is_finite is not False and not lower.is_integer:
            cancelled = lower.free_symbols - (upper - lower).free_symbols
            if lower.is_number or (not upper.is_infinite and any(not s.is_integer for s in cancelled)):
                offset = lower
        if offset or not index.is_integer or index in self.limit_symbols:
            own = Dummy(index.name, integer=True)
            summand, index = summand.xreplace({index: own + offset}), own
        return Statement(readable(summand, index), index, lower - offset, upper - offset)

    def masked(self, mask: Mask) -> Statement:
        """The sum with a symbol for each constant that the reader of terms does not know."""
        summand = mask.apply(self.summand)
        return Statement(summand, self.index, masked_limit(self.lower, mask), masked_limit(self.upper, mask))

    def residue_classes(self, modulus: int) -> list[Statement]:
        """Sums over the residue classes of the index, which add up to this one."""
        if modulus == 1:
            return [self]
        require("max_degree", modulus, "the number of residue classes of the index")
        index = Dummy(self.index.name, integer=True)
        return [
            Statement(
                on_residue_class(self.summand, {self.index: modulus * index + residue}),
                index,
                ceiling((self.lower - residue) / modulus),
                floor((self.upper - residue) / modulus),
            )
            for residue in range(modulus)
        ]


@lru_cache(maxsize=_REMEMBERED)
def _parts(summand: Expr) -> tuple[Expr, ...]:
    parts = [summand]
    for part in parts:
        parts += part.args
    return tuple(dict.fromkeys(part for part in parts if part.args))


@lru_cache(maxsize=_REMEMBERED)
def _symbols(statement: Statement) -> tuple[Symbol, ...]:
    free = statement.summand.free_symbols - {statement.index} | statement.limit_symbols
    free -= {base.label for base in statement.calls(IndexedBase)}
    return tuple(sorted((s for s in free if isinstance(s, Symbol)), key=default_sort_key))


@lru_cache(maxsize=_REMEMBERED)
def _integers(statement: Statement) -> tuple[Symbol, ...]:
    in_limits = set().union(*(limit.free_symbols for limit in statement[2:] if is_linear(limit)))
    return tuple(symbol for symbol in _symbols(statement) if symbol.is_integer or symbol in in_limits)


class Reading:
    """Masked sums with a common index, in which ``variables`` take integer values and all else is generic."""

    def __init__(self, parts: Sequence[Statement], variables: Collection[Symbol]) -> None:
        symbols = {symbol for part in parts for symbol in part.symbols}
        ordered = (parts[0].index, *sorted(variables, key=default_sort_key))
        self.reader = reader = Reader(ordered, symbols, spare=len(variables) > 1)
        self.parts = [
            LimitedSummand(
                reader.read(p.summand).on, read_limit(p.lower, reader), read_limit(p.upper, reader)
            )
            for p in parts
        ]

    def domains(self) -> list[Cone]:
        """The cones of integers that the assumptions allow. In the first, each free sign is positive."""
        cones = []
        for signs in itertools.product(*map(possible_signs, self.reader.variables[1:])):
            cone = self.reader.orthant()
            for i, (direction, least) in enumerate(signs, 1):
                cone = (cone.mirrored(i) if direction < 0 else cone).raised(i, least)
                symbol = self.reader.variables[i]
                if symbol.is_even or symbol.is_odd:
                    cone = cone.thinned(i, 2, (least + bool(symbol.is_odd)) % 2).rescaled()
            cones.append(cone)
        return cones


def possible_signs(symbol: Symbol) -> list[tuple[int, int]]:
    """The signs that an integer may have, each with its least absolute value."""
    least = int(symbol.is_zero is False)
    if symbol.is_nonnegative:
        return [(1, least)]
    return [(-1, least)] if symbol.is_nonpositive else [(1, least), (-1, 1)]
