"""The terms of a sum or a product as balls, and their partial sums or products."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import sympy
from sympy import Basic, Dummy, Expr, Integer, Integral, Product, S, Sum, Symbol, hyper, preorder_traversal
from sympy.functions.combinatorial.factorials import CombinatorialFunction

from ..algebra.backend import settings
from ..runtime import budget
from . import balls
from .balls import Ball, arb
from .estimate import Estimate, Grounds
from .exact import undisguised, vanishes, whole_part
from .routines import routine_for

OPERATORS = (Sum, Product, Integral)
#: A ball at a jump stays wide at any precision, so these get exact arguments.
JUMPS = (
    sympy.floor,
    sympy.ceiling,
    sympy.frac,
    sympy.Mod,
    sympy.sign,
    sympy.Heaviside,
    sympy.KroneckerDelta,
)
_LONGEST_INNER_RANGE = 5000
_MOST_DOUBLINGS = 5
_LARGEST_EXPONENT = 10**6

#: Encloses a number, which may contain sums, products and integrals, to so many bits.
Solver = Callable[[Expr, int], Estimate]


class NoValueError(Exception):
    """Carries the report on a problem that has no ball."""

    def __init__(self, grounds: Grounds, reason: str) -> None:
        self.grounds, self.reason = grounds, reason


@dataclass(frozen=True)
class Run:
    """The sum or product of a term over the integers first <= index < stop. Without a stop it is infinite."""

    term: Expr
    index: Symbol
    first: int
    stop: int | None
    is_product: bool

    @property
    def problem(self) -> Expr:
        last = S.Infinity if self.stop is None else self.stop - 1
        return (Product if self.is_product else Sum)(self.term, (self.index, self.first, last))


def outermost_level(problem: Sum | Product) -> tuple[Expr, Symbol, Expr, Expr]:
    """The term, the index and the limits. The term of a multiple sum is the sum over the inner indices."""
    *inner, (index, lower, upper) = problem.limits
    return problem.func(problem.function, *inner) if inner else problem.function, index, lower, upper


def substituted(expr: Expr, values: dict[Symbol, Expr]) -> Expr:
    """``subs`` is slow, and needed only where a symbol may be bound."""
    return expr.subs(values, simultaneous=True) if expr.has(*OPERATORS) else expr.xreplace(values)


def runs(problem: Sum | Product) -> list[Run]:
    """One run, or two for a bilateral range. The index steps from its lower limit, if that is finite.

    A reversed range follows Karr's convention, as in SymPy.
    """
    term, index, lower, upper = map(undisguised, outermost_level(problem))
    k, is_product = Dummy(str(index), integer=True), isinstance(problem, Product)

    def run(point: Expr, first: int, stop: int | None) -> Run:
        moved = substituted(term, {index: point})
        # An expansion in 1/k is best where the poles of the term lie near k = 0.
        if abs(first) > 8 and _height(centred := substituted(moved, {k: k + first})) < _height(moved):
            return Run(centred, k, 0, None if stop is None else stop - first, is_product)
        return Run(moved, k, first, stop, is_product)

    if lower is S.NegativeInfinity and upper is S.Infinity:
        return [run(k, 0, None), run(-k, 1, None)]
    if lower is S.NegativeInfinity and upper.is_finite:
        return [run(upper + _floor(-upper) - k, _floor(-upper), None)]
    if upper is S.Infinity and lower.is_finite:
        return [run(k + (lower - _floor(lower)), _floor(lower), None)]
    if lower.is_infinite and lower == upper:
        raise NoValueError(Grounds.UNKNOWN, "its limits are the same infinity")
    if lower is not S.Infinity and upper is not S.NegativeInfinity:
        first, count = _floor(lower), _floor(upper - lower) + 1
        if count >= 0:
            return [run(k + (lower - first), first, first + count)]
        upper = lower + count - 1
    return runs(problem.func(1 / term if is_product else -term, (index, upper + 1, lower - 1)))


def _height(expr: Expr) -> int:
    return sum(number.p.bit_length() for number in preorder_traversal(expr) if number.is_Rational)


def _floor(number: Expr) -> int:
    if (floor := whole_part(number)) is None:
        raise NoValueError(Grounds.UNKNOWN, f"the whole part of {number} cannot be told")
    return floor


class BallTerm:
    """An expression as a function of integers. ``is_proved`` says whether all its balls so far were."""

    def __init__(self, expr: Expr, indices: Sequence[Symbol], solve: Solver) -> None:
        self._expr, self._indices, self._solve = expr, tuple(indices), solve
        names = {node: Dummy() for node in self._beyond_arb(expr)}
        self._parts = [self._part(node) for node in names]
        self._compiled = balls.function(expr.xreplace(names), [*indices, *names.values()])
        self.is_proved = True

    def __call__(self, *point: int) -> Ball:
        if self._compiled is not None:
            ball = self._compiled(*map(Ball, point), *(part(*point) for part in self._parts))
            if ball.is_finite():
                return ball
        return self.exactly(*point)

    def at(self, *point: int) -> Expr:
        return substituted(self._expr, dict(zip(self._indices, map(Integer, point))))

    def exactly(self, *point: int) -> Ball:
        """By SymPy's substitution, which sees exact zeros and removable singularities."""
        if self._is_huge(point):
            return balls.unknown()
        number = self.at(*point)
        if number.is_infinite or number is S.NaN:
            raise NoValueError(Grounds.UNDEFINED, "one of its terms is undefined")
        return self._enclosed(number)

    def _is_huge(self, point: Sequence[int]) -> bool:
        """Whether SymPy would write out a number such as 3**(2**40), which nothing can interrupt."""
        sizes = [power.exp for power in self._expr.atoms(sympy.Pow) if power.base is not S.NegativeOne]
        sizes += [
            x
            for call in self._expr.atoms(CombinatorialFunction, sympy.gamma, sympy.fibonacci, sympy.lucas)
            for x in call.args
        ]
        known = dict(zip(self._indices, map(Ball, point)))
        found = (balls.by_arb(size, known) for size in sizes)
        return any(ball is not None and abs(ball) > _LARGEST_EXPONENT for ball in found)

    def _enclosed(self, number: Expr) -> Ball:
        found = self._solve(number, settings.prec - 24)
        if found.grounds in (Grounds.DIVERGES, Grounds.UNDEFINED):
            raise NoValueError(Grounds.UNDEFINED, "one of its terms is undefined")
        self.is_proved &= found.grounds is not Grounds.AGREED
        return found.ball

    def _beyond_arb(self, node: Basic) -> Iterator[Expr]:
        if node.is_Atom:
            return
        if isinstance(node, hyper):
            arguments = (*node.ap, *node.bq, node.argument)
        elif routine_for(node) is None or isinstance(node, JUMPS):
            yield node
            return
        else:
            arguments = node.args
        for argument in arguments:
            yield from self._beyond_arb(argument)

    def _part(self, node: Expr) -> Callable[..., Ball]:
        known: dict[tuple[int, ...], Ball] = {}
        used = [i for i, index in enumerate(self._indices) if index in node.free_symbols]
        shortcut = self._inner(node) if isinstance(node, Sum | Product) else self._off_the_jumps(node)

        def value(*point: int) -> Ball:
            if (key := (settings.prec, *(point[i] for i in used))) not in known:
                ball = shortcut(*point)
                values = dict(zip(self._indices, map(Integer, point)))
                known[key] = self._enclosed(substituted(node, values)) if ball is None else ball
            return known[key]

        return value

    def _off_the_jumps(self, node: Expr) -> Callable[..., Ball | None]:
        """Away from its jumps, a function needs no exact arguments."""
        compiled = balls.function(node, self._indices)

        def value(*point: int) -> Ball | None:
            ball = compiled(*map(Ball, point)) if compiled else balls.unknown()
            return ball if balls.accurate_bits(ball) > settings.prec - 24 else None

        return value

    def _inner(self, node: Sum | Product) -> Callable[..., Ball | None]:
        """A short inner range is added up by one compiled term."""
        body, index, *limits = outermost_level(node)
        j = Dummy(str(index), integer=True)
        term = BallTerm(substituted(body, {index: j}), [*self._indices, j], self._solve)

        def value(*point: int) -> Ball | None:
            lower, upper = (substituted(end, dict(zip(self._indices, map(Integer, point)))) for end in limits)
            if not (lower.is_Integer and upper.is_Integer and -1 <= upper - lower <= _LONGEST_INNER_RANGE):
                return None
            budget.checkpoint()
            total = Ball(int(isinstance(node, Product)))
            for i in range(lower, upper + 1):
                total = total * term(*point, i) if isinstance(node, Product) else total + term(*point, i)
            self.is_proved &= term.is_proved
            return total

        return value


class Head:
    """The sum or product of the terms before ``stop``, each with so many bits of the largest so far."""

    def __init__(self, run: Run, term: BallTerm, bits: int) -> None:
        self._term, self._is_product, self._bits = term, run.is_product, bits
        self._precision, self._unit = settings.prec, arb(2) ** -bits
        self.stop, self.total = run.first, Ball(int(run.is_product))
        self.largest = self._first = arb(0)

    @property
    def tolerance(self) -> arb:
        """The error allowed in the rest of the sum, or in the logarithm of the rest of the product."""
        return self._unit if self._is_product else self.largest * self._unit

    @property
    def rise(self) -> float:
        """By how many bits the largest term exceeds the first that is not 0."""
        return 0 if self._first.is_zero() else balls.magnitude(Ball(self.largest / self._first))

    def extend(self, stop: int) -> None:
        while self.stop < stop:
            self.step()

    def step(self) -> Ball:
        """Take in the next term, and return it."""
        budget.checkpoint()
        ball = self._accurate(self.stop)
        self.total = self.total * ball if self._is_product else self.total + ball
        self.largest = self.largest.max(ball.abs_lower()).mid()
        self._first = self.largest if self._first.is_zero() else self._first
        self.stop += 1
        return ball

    def _is_enough(self, ball: Ball) -> bool:
        is_negligible = not self._is_product and ball.rad() * 256 <= self.tolerance
        return bool(ball.rel_accuracy_bits() >= self._bits + 4 or is_negligible)

    def _is_zero(self, k: int) -> bool:
        """A factor that is 0 decides a product, so there it is worth a simplification."""
        ball = self._term.exactly(k)
        return bool(ball.is_zero() or (self._is_product and ball.is_finite() and vanishes(self._term.at(k))))

    def _accurate(self, k: int) -> Ball:
        """A term that cancels inside gets more precision, and so do the later ones."""
        working = settings.prec
        try:
            for doubling in range(_MOST_DOUBLINGS + 1):
                settings.prec = self._precision << doubling
                if self._is_enough(ball := self._term(k)):
                    self._precision = settings.prec
                    return ball
                if doubling == 1 and ball.contains(0) and self._is_zero(k):
                    return Ball(0)
                if not ball.is_finite() or not self._term.is_proved:
                    break
        finally:
            settings.prec = working
        if not ball.is_finite():
            raise NoValueError(Grounds.UNKNOWN, "one of its terms cannot be evaluated")
        return ball
