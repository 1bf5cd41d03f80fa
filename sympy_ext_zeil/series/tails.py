"""A series that does not terminate, cut so that SymPy gets only a tail that is one regular term.

SymPy sums across poles, and writes a series as a multiple of its first term even where that term is 0.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sympy import (
    And,
    Dummy,
    Eq,
    Expr,
    Piecewise,
    Pow,
    S,
    Sum,
    Symbol,
    ordered,
    piecewise_fold,
    powsimp,
    roots,
)

from ..algebra import strips
from ..algebra.affine import Affine
from ..algebra.cones import Cone, Split, partition
from ..algebra.factored import Factored
from ..algebra.strips import Strip
from ..budget import checkpoint
from ..errors import LimitExceededError, NotHypergeometricError, UndecidedError
from ..recurrences.constants import is_defined
from ..sums.answer import UNEVALUATED, Answer, either
from ..sums.checks import fallback, guard
from ..sums.derivation import parameters
from ..sums.statement import Reading, Statement
from ..terms.reading.functions import Singular, Value
from ..terms.reading.masking import Mask, exact
from ..terms.term import Term
from ..terms.writing.cases import Cases, Piece
from .power_series import with_plain_ratio

# Each tail costs SymPy about a second.
_MOST_TAILS = 3

FiniteSum = Callable[[Statement], Expr]


class _Tail(NamedTuple):
    """On a cone, the terms are regular from ``start`` on, which is None if they have no first one."""

    start: Affine | None
    #: Whether that is the whole series.
    is_whole: bool
    #: Whether a term before it is not 0.
    has_head: bool = False


# What a series is on a cone. None: it terminates, or nothing is known.
_Shape = _Tail | Singular | None


def series(statement: Statement, finite_sum: FiniteSum) -> Expr:
    """The value: nan where a term has a pole, and the Sum where SymPy has no right answer."""
    if (forwards := statement.forwards()) != statement:
        if not statement.limit_symbols:
            # SymPy's tests fix this exception to Karr's convention, and its algorithms are in charge here.
            forwards = forwards._replace(summand=statement.summand)
        return series(forwards, finite_sum).xreplace({forwards.as_sum(): statement.as_sum()})
    value = _with_integers(statement, finite_sum)
    if value == statement.as_sum() and (geometric := with_plain_ratio(statement, finite_sum)) is not None:
        return geometric
    counting = parameters.counting(statement, statement.integers)
    if value != statement.as_sum() or not counting:
        return value
    integers = {symbol: Dummy(symbol.name, integer=True, nonnegative=True) for symbol in counting}
    value = statement.evaluated_as(integers, lambda whole: _with_integers(whole, finite_sum))
    are_natural = And(parameters.are_integers(counting), *(symbol >= 0 for symbol in counting))
    return Answer(value, value).given(are_natural).exact.xreplace({UNEVALUATED: statement.as_sum()})


def for_negatives(statement: Statement, n: Symbol, finite_sum: FiniteSum) -> Expr:
    """For a power series that terminates unless n < 0: its value there."""
    summand, index = statement.summand, statement.index
    is_power_series = any(power.exp.has(index) and power.base != -1 for power in summand.atoms(Pow))
    if not is_power_series or statement.forwards() != statement:
        return statement.as_sum()
    negative = Dummy(n.name, integer=True, negative=True)
    there = statement.at({n: negative})
    value = _with_integers(there, finite_sum).xreplace({there.as_sum(): UNEVALUATED})
    if isinstance(value, Piecewise):
        size = Dummy(integer=True, nonnegative=True)
        tests = (test.xreplace({negative: -1 - size}).xreplace({size: -1 - n}) for _, test in value.args)
        value = Piecewise(*zip((formula for formula, _ in value.args), tests))
    return value.xreplace({negative: n, UNEVALUATED: statement.as_sum()})


def _with_integers(statement: Statement, finite_sum: FiniteSum) -> Expr:
    try:
        normal = statement._replace(summand=exact(statement.summand)).normalized()
        mask = Mask((normal.index,), normal.integers)
        part = normal.masked(mask)
        reading = Reading([part], part.integers)
        shapes = _shapes(reading)
    except (NotHypergeometricError, UndecidedError, Split):
        return fallback.by_sympy(statement)
    if not normal.integers and all(isinstance(shape, _Tail) and shape.is_whole for _, shape in shapes):
        return fallback.by_sympy(statement)
    return _Series(statement, statement.lower != normal.lower, reading, mask, shapes).value(finite_sum)


def _shapes(reading: Reading) -> list[tuple[Cone, _Shape]]:
    """Wide cones first."""
    ((summand, lower, upper),) = reading.ranges

    def shape(cone: Cone) -> _Shape:
        parts = list(strips.segments(Strip(cone, lower(cone), upper(cone)), summand.on))
        if any(isinstance(value, Singular) for _, value in parts):
            return Singular.UNDEFINED
        (first, left), (last, right) = parts[0], parts[-1]
        if first.low is None and left:
            return _Tail(None, is_whole=True)
        if last.high is not None or not right:
            return None
        return _Tail(last.low, len(parts) == 1, any(value for _, value in parts[:-1]))

    home, *others = reading.domains()
    shapes = list(partition(home, shape))
    for region in others:
        try:
            shapes += list(partition(region, shape))
        except (UndecidedError, LimitExceededError):
            checkpoint()  # a timeout is for the caller
            shapes.append((region, None))
    return sorted(shapes, key=lambda found: -len(found[0].free))


@dataclass
class _Series:
    """A series with poles, or with first terms that are unlike the rest, for some values of its symbols."""

    statement: Statement
    #: Whether the reading has another index than the statement, so that its starts mean nothing there.
    is_moved: bool
    reading: Reading
    mask: Mask
    shapes: Sequence[tuple[Cone, _Shape]]

    def value(self, finite_sum: FiniteSum) -> Expr:
        tails: list[_Tail] = []
        for cone, shape in self.shapes:
            if isinstance(shape, _Tail) and _serving(tails, cone, shape) is None and len(tails) < _MOST_TAILS:
                start = shape.start and shape.start.substitute(cone.inverse)
                tails += [] if self.is_moved and not shape.is_whole else [shape._replace(start=start)]
        values = [self._from(tail, finite_sum) for tail in tails]
        answer = self._by_region(tails, values)
        for point in [*self._terminating(), *self._zeros_of_divisors(values)]:
            answer = self._with_branch(answer, point, finite_sum)
        wide = (cone for cone, shape in self.shapes if cone.free and isinstance(shape, _Tail))
        corners = [self._corner(cone) for cone in wide]
        failure = self._counterexample(answer, corners)
        # SymPy's formulas tend to fail at the edge, as n*lowergamma(n, x) does at n = 0.
        corner = next((c for c in corners if failure and len(c) == 1 and c.items() <= failure.items()), None)
        if corner is not None:
            answer = self._with_branch(answer, corner, finite_sum)
            failure = self._counterexample(answer, corners)
        return answer if failure is None else self._by_region([], [])

    def _with_branch(self, answer: Expr, point: guard.Point, finite_sum: FiniteSum) -> Expr:
        """The answer with the sum at one value of a symbol found by itself, unless it has that value."""
        ((symbol, value),) = point.items()
        found, given = finite_sum(self.statement.at(point)), guard.evaluated(answer, point)
        if found == given or not (is_defined(found) or found.is_extended_real or is_defined(given)):
            return answer
        return either(Eq(symbol, value), self.statement.as_sum() if found.has(Sum) else found, answer)

    def _terminating(self) -> list[guard.Point]:
        """The values of the one variable at which the series ends, if they are few."""
        points = [self._corner(cone) for cone, shape in self.shapes if shape is None and not cone.free]
        is_visible = len(self.statement.integers) == 1 and set(*points[:1]) == set(self.statement.integers)
        return points if is_visible and len(points) <= _MOST_TAILS else []

    def _zeros_of_divisors(self, values: Sequence[Expr]) -> list[guard.Point]:
        """The integers at which a formula divides by zero."""
        divisors = {power.base for value in values for power in value.atoms(Pow) if power.exp.is_negative}
        return [
            {symbol: root}
            for symbol in self.statement.integers
            for divisor in ordered(divisors)
            if divisor.free_symbols == {symbol} and divisor.is_polynomial(symbol)
            for root in roots(divisor, symbol, filter="Z")
            if guard.is_allowed(symbol, root)
        ]

    def _counterexample(self, answer: Expr, corners: Sequence[guard.Point]) -> guard.Point | None:
        """The guard may not look as far as a pole, so it is not asked about those."""
        return guard.counterexample(
            self.statement, answer.xreplace({S.NaN: self.statement.as_sum()}), corners
        )

    def _from(self, tail: _Tail, finite_sum: FiniteSum) -> Expr:
        """The value wherever the series has this tail."""
        summand, index, lower, upper = self.statement
        if tail.is_whole or tail.start is None:
            value = fallback.unchecked(self.statement)
        else:
            start = self.mask.unmask(self.reading.reader.expression(tail.start))
            step = Dummy(index.name, integer=True, nonnegative=True)
            moved = Statement(summand.xreplace({index: start + step}), step, S.Zero, upper)
            value = fallback.unchecked(moved)
            value += finite_sum(Statement(summand, index, lower, start - 1)) if tail.has_head else 0
        value = piecewise_fold(value)
        return Answer(value, value).rewritten(_tidy).exact

    def _by_region(self, tails: Sequence[_Tail], values: Sequence[Expr]) -> Expr:
        """`Cases` finds the conditions, with each tail's number in the place of its value."""
        reader = self.reading.reader

        def label(cone: Cone, shape: _Shape) -> Value | None:
            number = _serving(tails, cone, shape) if isinstance(shape, _Tail) else None
            if values and shape is None and not cone.free and self._terminating():
                number = 0  # it gets a branch of its own if need be
            if isinstance(shape, Singular):
                if not (values and self._has_pole(values[0], cone)):
                    return shape
                number = 0
            if number is None or values[number] is UNEVALUATED:
                return None
            return [Term.rational(Factored(reader.ring.ctx, number + 1))]

        pieces = [Piece(cone, label(cone, shape)) for cone, shape in self.shapes]
        labelled = Cases(reader, self.reading.domains()[0], pieces).expression(UNEVALUATED)
        labelled = self.mask.unmask(labelled)
        answer = Answer(labelled, labelled).rewritten(lambda x: values[x - 1] if x.is_Integer else x).exact
        return answer.xreplace({UNEVALUATED: self.statement.as_sum()})

    def _corner(self, cone: Cone) -> guard.Point:
        variables = self.reading.reader.variables
        return {symbol: S(cone.at_origin(form)) for symbol, form in zip(variables[1:], cone.images[1:])}

    def _has_pole(self, value: Expr, cone: Cone) -> bool:
        """Whether the cone is one value of one symbol, which needs no branch to be undefined."""
        point = self._corner(cone)
        return not (
            cone.free or len(point) > 1 or isinstance(value, Piecewise) or is_defined(value.subs(point))
        )


def _tidy(formula: Expr) -> Expr:
    return UNEVALUATED if formula.has(Sum) else powsimp(formula, combine="exp")


def _serving(tails: Sequence[_Tail], cone: Cone, needed: _Tail) -> int | None:
    """The number of a tail, with its start in the original variables, that is right on a cone."""
    for number, tail in enumerate(tails):
        if tail.is_whole or tail.start is None:
            if needed.is_whole:
                return number
        elif cone.local(tail.start) == needed.start and tail.has_head >= needed.has_head:
            return number
    return None
