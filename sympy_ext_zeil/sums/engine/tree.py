"""An expression as a tree whose leaves are hypergeometric, with one variable for each depth of summation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from sympy import (
    Abs,
    Basic,
    Dummy,
    Expr,
    Max,
    Min,
    Mod,
    Mul,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    ceiling,
    floor,
    ordered,
)

from ...runtime.errors import NotHypergeometricError, UndecidedError, brief
from ...special.lookup import record_of
from ...special.record import Formula
from ...special.rewriting import REMOVABLE, by_cases, scale_of
from ...special.sequences import SEQUENCES
from ...terms import trigonometry
from ...terms.reading.masking import Mask
from ...terms.reading.reader import Reader
from ...terms.reading.spelling import readable, with_signs_apart
from ..limits import is_linear
from .named import DefiningRecurrence, definition_of, running_product

#: The number of n among the variables. Variable 0 is the argument in the definition of a named sequence.
N = 1
_STEPS = (floor, ceiling, Mod, Min, Max, Abs)


@dataclass(frozen=True, eq=False)
class Subtree:
    """A hypergeometric leaf, a named sequence, or a sum, product, Piecewise or ``Sum`` of subtrees."""

    kind: Literal["plain", "add", "mul", "cases", "named", "sum"]
    #: The plain expression; the indicator of each case; the argument of a sequence; or the limits of a sum.
    exprs: tuple[Expr, ...] = ()
    parts: tuple[Subtree, ...] = ()
    sequence: DefiningRecurrence | None = None
    index: Symbol | None = None

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        own = frozenset().union(*(expr.free_symbols for expr in self.exprs))
        return own.union(*(part.symbols for part in self.parts)) - {self.index}

    def walk(self) -> Iterator[Subtree]:
        yield self
        for part in self.parts:
            yield from part.walk()


class Tree:
    """The tree of an expression in n. Each floor or Min is a variable, whose form depends on the chamber."""

    def __init__(self, expr: Expr, n: Symbol) -> None:
        self.indices = [Dummy("j", integer=True), Dummy(n.name, integer=True)]
        self.steps: dict[Symbol, Expr] = {}
        self.mask = Mask(self.indices, ())
        self._originals: dict[Symbol, Expr] = {self.indices[N]: n}
        self._known: dict[tuple[Expr, int], Subtree] = {}
        self.root = self._node(expr, {n: self.indices[N]}, N + 1)
        variables = (*self.indices, *self.steps)
        symbols = set(self.root.symbols).union(*(x.sequence.symbols for x in self.root.walk() if x.sequence))
        self.reader = Reader(variables, symbols)

    def _node(self, expr: Expr, names: Mapping[Symbol, Symbol], depth: int) -> Subtree:
        calls = expr.atoms(Sum, Product, *SEQUENCES)
        if not any(isinstance(call, Sum) or not call.free_symbols.isdisjoint(names) for call in calls):
            return Subtree("plain", (self._plain(expr, names),))
        if isinstance(expr, Sum):
            return self._sum(expr, names, depth)
        if expr.is_Add or expr.is_Mul:
            parts = sorted(
                (self._node(part, names, depth) for part in expr.args), key=lambda x: x.kind != "plain"
            )
            return Subtree("add" if expr.is_Add else "mul", parts=tuple(parts))
        if expr.is_Pow and expr.exp.is_Integer and isinstance(expr.base, Product):
            return self._node(Product(expr.base.function**expr.exp, *expr.base.limits), names, depth)
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            return Subtree("mul", parts=(self._node(expr.base, names, depth),) * int(expr.exp))
        if isinstance(expr, Piecewise):
            tests = [self._plain(Piecewise((1, test), (0, True)), names) for _, test in expr.args]
            if not all(test.free_symbols <= self.mask.essential for test in tests):
                raise _outside(expr, "its cases depend on a parameter")
            return Subtree(
                "cases", tuple(tests), tuple(self._node(value, names, depth) for value, _ in expr.args)
            )
        if (record := record_of(expr)).negative_index and record.first_index is not None:
            return self._reflecting(expr, record.negative_index, names)
        if expr.func in SEQUENCES or isinstance(expr, Product):
            return self._named(expr, names)
        raise _outside(expr, "only sums, products and positive powers of sequences have recurrences")

    def _sum(self, expr: Sum, names: Mapping[Symbol, Symbol], depth: int) -> Subtree:
        """The subtree of a Sum. Equal sums share one, so that what is found about one serves the others."""
        if len(self.indices) == depth:
            self._add_variable(self.indices, Dummy("k", integer=True))
        *inner, (index, *limits) = expr.limits
        summand = Sum(expr.function, *inner) if inner else expr.function
        if len(limits) != 2 or not isinstance(index, Symbol):
            raise UndecidedError(f"{brief(expr)} must have a symbol as its index, and two limits")
        if limits[0] is S.Infinity or limits[1] is S.NegativeInfinity:
            raise UndecidedError(f"the infinite limits of {brief(expr)} are reversed")
        key = expr.xreplace({**names, index: self.indices[depth]}), depth
        if key not in self._known:
            ends = tuple(
                self._limit(limit, names, inwards) for limit, inwards in zip(limits, (ceiling, floor))
            )
            body = self._node(summand, {**names, index: self.indices[depth]}, depth + 1)
            self._known[key] = Subtree("sum", ends, (body,), index=self.indices[depth])
        return self._known[key]

    def _limit(self, limit: Expr, names: Mapping[Symbol, Symbol], inwards: type[Expr]) -> Expr:
        """A limit as a linear form, left unrounded where possible, since a sum rounds its limits inwards."""
        form = self._form(limit, names, f"the limit {limit}")
        if form.is_infinite:
            return form
        if not form.is_integer:
            raise UndecidedError(f"the limit {limit} is no integer")
        for step in ordered(form.free_symbols & self.steps.keys()):
            call = self.steps[step]
            if isinstance(call, floor | ceiling) and form.coeff(step) == 1 and not call.has(*self.steps):
                slack = (
                    0
                    if isinstance(call, inwards)
                    else 1 - S.One / call.args[0].together().as_numer_denom()[1]
                )
                return form - step + call.args[0].expand() + (slack if inwards is floor else -slack)
        return form

    def _reflecting(self, call: Expr, at_negative: Formula, names: Mapping[Symbol, Symbol]) -> Subtree:
        """Two cases, by the sign of the degree: SymPy writes legendre(n - k, x) with k - n - 1."""
        (degree, x), mirror, plain = call.args, Dummy(integer=True), self._named(call, names)
        factor, image = at_negative(mirror + 1, x).as_independent(mirror, as_Add=False)
        image = image.func(-degree - 1, image.args[1], evaluate=False)
        mirrored = Subtree(
            "mul", parts=(Subtree("plain", (self._plain(factor, names),)), self._named(image, names))
        )
        test = self._plain(Piecewise((1, degree >= 0), (0, True)), names)
        return Subtree("cases", (test, S.One), (plain, mirrored))

    def _named(self, call: Expr, names: Mapping[Symbol, Symbol]) -> Subtree:
        argument, constants = (
            running_product(call) if isinstance(call, Product) else (call.args[0], call.args[1:])
        )
        if any(not constant.free_symbols.isdisjoint(names) for constant in constants):
            raise _outside(call, "only its index may vary")
        varying, offset = argument.expand().as_independent(*names, as_Add=True)[::-1]
        form = self._form(varying, names, f"the index of {brief(call)}") + self.mask.apply(offset)
        return Subtree("named", (form,), sequence=definition_of(call, constants, self.indices[0], self.mask))

    def _plain(self, expr: Expr, names: Mapping[Symbol, Symbol]) -> Expr:
        renamed = self._without_steps(with_signs_apart(expr.xreplace(names)))
        for variable in ordered(renamed.free_symbols & self.mask.essential):
            calls = (call for call in renamed.atoms(*REMOVABLE) if call.has(variable))
            defined = {c: by_cases(c, variable) for c in calls if scale_of(c, variable).is_zero is False}
            renamed = readable(renamed.xreplace(defined), variable)
            if trigonometry.has_trigonometric_factor(renamed, variable):
                renamed = trigonometry.as_exponentials(renamed, variable)
        try:
            return self.mask.apply(renamed)
        except NotHypergeometricError:
            factors = (factor for factor in Mul.make_args(expr) if factor != expr)
            for factor in factors:
                self._plain(factor, names)
            raise _outside(expr, "it is no hypergeometric term, named sequence or sum") from None

    def _form(self, expr: Expr, names: Mapping[Symbol, Symbol], role: str) -> Expr:
        form = self._without_steps(expr.xreplace(names).expand())
        if not (is_linear(form) and form.free_symbols <= self.mask.essential):
            raise UndecidedError(f"{role} must be linear in {', '.join(map(str, names))}")
        return form

    def _without_steps(self, expr: Expr) -> Expr:
        def is_step(part: Basic) -> bool:
            if not isinstance(part, _STEPS) or (isinstance(part, Mod) and not part.args[1].is_Integer):
                return False
            return part.free_symbols <= self.mask.essential and all(is_linear(x.expand()) for x in part.args)

        return expr.replace(is_step, self._step) if expr.has(*_STEPS) else expr

    def _step(self, call: Expr) -> Symbol:
        for symbol, known in self.steps.items():
            if known == call:
                return symbol
        symbol = Dummy("step", integer=True) if call.is_integer else Dummy("step", real=True)
        self._add_variable([], symbol)
        self.steps[symbol] = call
        return symbol

    def _add_variable(self, listed: list[Symbol], symbol: Symbol) -> None:
        listed.append(symbol)
        self.mask.essential |= {symbol}
        self.mask.integers.add(symbol)

    def restored(self, expr: Expr) -> Expr:
        """In the user's symbols."""
        return self.mask.unmask(expr).xreplace(self._originals)


def _outside(factor: Expr, reason: str) -> NotHypergeometricError:
    return NotHypergeometricError(f"the factor {brief(factor)} is outside the class: {reason}")
