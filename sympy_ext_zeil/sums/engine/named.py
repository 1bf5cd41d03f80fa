"""Named sequences at linear forms, each reduced by its defining recurrence to the first few of its shifts."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from sympy import Dummy, Expr, Lambda, Product, S, Symbol, Tuple, harmonic

from ...algebra import polynomials
from ...algebra.affine import Affine
from ...algebra.fraction import Frac
from ...runtime import budget
from ...runtime.errors import NotHypergeometricError, UndecidedError, brief
from ...special.lookup import record_of
from ...special.sequences import recurrence_at
from ...terms.constants import is_defined, value_at
from ...terms.reading.masking import Mask
from ...terms.reading.reader import Reader
from .chamber import Chamber, Images
from .elements import Algebra, Atom, Element, scaled, substituted, total

_INDEX = Dummy("j", integer=True)


class DefiningRecurrence(NamedTuple):
    """``sum(coefficients[i] * f(j + i)) == rhs`` from ``start`` on; None stands for all j."""

    #: f, of the placeholder `_INDEX`.
    function: Expr
    coefficients: tuple[Expr, ...]
    rhs: Expr
    start: int | None

    @property
    def symbols(self) -> set[Symbol]:
        return set(Tuple(*self.coefficients, self.rhs, self.function).free_symbols) - {_INDEX}


def running_product(call: Product) -> tuple[Expr, Sequence[Expr]]:
    """The upper limit of a Product, and its factor and lower limit, which must not vary."""
    (index, lower, upper), *others = call.limits
    if others or not lower.is_Integer or not call.function.is_rational_function(index):
        raise NotHypergeometricError(
            f"the factor {brief(call)} is outside the class: "
            "a product runs from a number over a rational function"
        )
    return upper, [Lambda(index, call.function), lower]


def definition_of(call: Expr, constants: Sequence[Expr], j: Symbol, mask: Mask) -> DefiningRecurrence:
    """The recurrence of a Product, or of a function by its record, with its constants masked."""
    if isinstance(call, Product):
        factor, lower = mask.apply(constants[0](j)), constants[1]
        function = Product(factor, (j, lower, _INDEX))
        return DefiningRecurrence(function, (-factor.xreplace({j: j + 1}), S.One), S.Zero, int(lower))
    masked = [mask.apply(constant) for constant in constants]
    function = call.func(_INDEX, *masked, evaluate=False)
    record = record_of(call)
    if record.difference is not None and record.difference.position == 0:
        # The equation of order 1 lets all harmonic numbers share the constant 1.
        ratio, rest = map(S, record.difference.ratio_and_rest(j, *masked))
        with suppress(NotHypergeometricError):
            if (rest := mask.apply(rest)).is_rational_function():
                return DefiningRecurrence(function, (-ratio, S.One), rest, record.first_index)
    coefficients = tuple(recurrence_at(function, j))
    if not all(coefficient.is_rational_function() for coefficient in coefficients):
        raise NotHypergeometricError(
            f"the factor {brief(call)} is outside the class: its order is no integer"
        )
    return DefiningRecurrence(function, coefficients, S.Zero, record.first_index)


class NamedSequence:
    """A sequence whose values at linear forms are reduced by its recurrence to a few atoms."""

    def __init__(self, definition: DefiningRecurrence, reader: Reader, algebra: Algebra) -> None:
        self.function, self._reader, self._algebra = definition.function, reader, algebra
        fractions = [reader.ring.fraction(x) for x in (*definition.coefficients, definition.rhs)]
        *self._coefficients, self._rhs = (x for x in fractions if x is not None)
        self._start = definition.start
        if None in fractions or not (self._coefficients[0] and self._coefficients[-1]):
            raise UndecidedError(f"the recurrence of {self.function.func.__name__} degenerates here")
        if self._start is not None:
            ends = (self._coefficients[0], self._coefficients[-1])
            polys = (poly for end in ends for poly in (end.numerator, end.denominator))
            self._start = max([self._start, *(r + 1 for p in polys for r in polynomials.integer_roots(p, 0))])
        self._tables: dict[Affine, dict[int, Element]] = {}

    def at(self, argument: Affine, chamber: Chamber) -> Element:
        """The value at a linear form on a chamber. Raises where the recurrence is not known to hold."""
        is_integer = chamber.floor(argument) == argument and not argument.is_parametric
        if argument.is_number and is_integer and (number := self._number(argument)) is not None:
            return self._algebra.rational(number)
        base = argument.with_constant(argument.constant % 1)
        if argument.is_number and is_integer and self._start:
            base += self._start
        offset = int(argument.constant - base.constant)
        if self._start is not None and not (isinstance(self.function, harmonic) and not is_integer):
            if not is_integer:
                raise UndecidedError(f"the index of {self.function.func.__name__} must be an integer")
            if not chamber.holds(base + min(offset, 0) - self._start):
                raise UndecidedError(f"the index of {self.function.func.__name__} is negative for large n")
        budget.require("max_shift", abs(offset), "the shift of a sequence's index")
        return self._shifted(base, offset)

    def _number(self, argument: Affine) -> Frac | None:
        value = value_at(self.function, {_INDEX: int(argument.constant)})
        if not is_defined(value):
            raise UndecidedError("a term has a pole for infinitely many n")
        return self._reader.ring.fraction(value)

    def _shifted(self, base: Affine, offset: int) -> Element:
        order = len(self._coefficients) - 1
        if base not in self._tables:
            self._tables[base] = {i: self._algebra.atom(_Value(self, base + i)) for i in range(order)}
        table = self._tables[base]
        while offset not in table:
            budget.checkpoint()
            new = max(table) + 1 if offset > 0 else min(table) - 1
            low = new - order if offset > 0 else new
            *coefficients, rhs = (
                substituted(x, (base + low).replacing(0)) for x in (*self._coefficients, self._rhs)
            )
            others = (scaled(table[i], -a) for i, a in enumerate(coefficients, low) if i != new)
            table[new] = scaled(total([self._algebra.rational(rhs), *others]), coefficients[new - low] ** -1)
        return table[offset]

    def written(self, argument: Affine) -> Expr:
        return self.function.xreplace({_INDEX: self._reader.expression(argument)})


class _Value(Atom):
    def __init__(self, sequence: NamedSequence, argument: Affine) -> None:
        super().__init__()
        self._sequence, self._argument = sequence, argument

    def moved(self, images: Images, chamber: Chamber) -> Element:
        return self._sequence.at(self._argument.substitute(images), chamber)

    def written(self) -> Expr:
        return self._sequence.written(self._argument)
