"""Facts about an expression at all values of the index, and the conditions under which they are proved."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Abs,
    Add,
    And,
    Basic,
    Dummy,
    Eq,
    Expr,
    Indexed,
    Poly,
    Pow,
    S,
    Sum,
    Symbol,
    ceiling,
    cos,
    cosh,
    exp,
    expand_power_exp,
    fibonacci,
    floor,
    im,
    log,
    lucas,
    ordered,
    pi,
    re,
    sin,
    sinh,
    srepr,
)
from sympy.core.function import AppliedUndef

from ...algebra.ring import generators_in
from ...formulas.answer import Answer
from ...runtime.errors import UndecidedError, brief
from ...special.lookup import gamma_factors, record_of
from ...terms.constants import is_defined
from ..rewrites.positivity import is_termwise_positive
from ..statement import Statement


class UnprovedOnRange(UndecidedError):
    """A step needs a fact that is not proved for every term. It may hold from a later term on."""


def slope_of(expr: Expr, index: Symbol) -> Expr | None:
    """The coefficient of the index in an expression of degree 1 in it, and else None."""
    if not (expr.has(index) and expr.is_polynomial(index)):
        return None
    slope = expr.diff(index).expand()
    return None if slope == 0 or slope.has(index) else slope


def at_least(expr: Expr, least: int) -> Basic:
    """The inequality, with its numbers on the right."""
    constant, rest = (expr - least).expand().as_coeff_Add()
    return rest >= -constant


def exceeds(expr: Expr, bound: Expr | int) -> Basic:
    """The inequality, in a form that is false at complex values, where ``>`` would raise an error."""
    return expr > bound if expr.is_extended_real else And(Eq(im(expr), 0), re(expr) > bound)


class IndexDomain:
    """The range of a sum with integer limits. A test answers True only when it has a proof.

    A proof may assume that the range is not reversed, or that it starts late enough. `finished` puts those
    assumptions into the answer. A parameter that is no integer is generic.
    """

    def __init__(self, statement: Statement) -> None:
        _, self.index, self.lower, self.upper = statement
        self._length = statement.length.expand()
        self._needs: list[Basic] = []

    def finished(self, answer: Answer) -> Answer:
        """The answer with its conditions, and with a branch for the empty sum if the formula fails there."""
        answer = answer.given(And(*self._needs))
        if self._length.is_positive or (empty := self._with_length(S.Zero)) is None:
            return answer
        ((symbol, value),) = empty.items()
        there = answer.bare.xreplace(empty)
        there = there.xreplace({x: S.Zero for x in there.atoms(Sum) if Statement.of(x).length == 0})
        if is_defined(there) and there.expand() == 0:
            return answer
        return answer.unless(Eq(symbol, value), S.Zero)

    def assume(self, condition: Basic) -> bool:
        """Restrict the answer to a condition, unless that is known to be false."""
        if condition is not S.false:
            self._needs.append(condition)
        return condition is not S.false

    def assume_forwards(self) -> None:
        """Leave reversed ranges out."""
        self._needs.append(at_least(self._length, 0))

    def is_positive(self, expr: Expr, *, may_assume: bool = False) -> bool:
        """With ``may_assume``, an increasing linear form is taken to be positive at the lower limit."""
        if _is_positive(expr):
            return True
        if any(_is_positive(expr.xreplace(view)) for view in self._views()):
            self.assume_forwards()
            return True
        slope = slope_of(expr, self.index) if may_assume else None
        first = expr.xreplace({self.index: self.lower}).expand()
        if slope is None or not slope.is_positive or first.is_number or first.is_extended_real is False:
            return False
        constant, rest = first.as_coeff_Add()
        if not self.assume(exceeds(rest, -constant)):
            return False
        self.assume_forwards()
        return True

    def require_finite(self, expr: Expr) -> None:
        """Raise `UnprovedOnRange` unless no term has a pole."""
        if not self.is_finite(expr):
            raise UnprovedOnRange(f"{brief(expr)} may be infinite in the range")

    def is_finite(self, expr: Expr) -> bool:
        if not self._moves(expr):
            return is_defined(expr)
        if expr.is_Symbol or isinstance(expr, Indexed):
            return True
        if not all(isinstance(part, Expr) and self.is_finite(part) for part in expr.args):
            return False
        if expr.is_Pow:
            return bool(expr.exp.is_nonnegative) or self.is_nonzero(expr.base) or self.is_positive(expr.exp)
        if expr.is_Add or expr.is_Mul or isinstance(expr, AppliedUndef | floor | ceiling | Abs):
            return True
        return self._is_finite_call(expr)

    def is_nonzero(self, expr: Expr) -> bool:
        if not self._moves(expr):
            return expr.is_zero is False if expr.is_number else not expr.is_zero
        if expr.is_Mul or expr.is_Pow:
            return all(map(self.is_nonzero, expr.args if expr.is_Mul else [expr.base]))
        if isinstance(expr, exp | cosh) or expr.has(AppliedUndef, Indexed):
            return not isinstance(expr, cosh) or bool(expr.args[0].is_real) or self.is_nonzero(expr.args[0])
        if isinstance(expr, sin | cos):
            return self._avoids_multiples_of_pi(expr.args[0] + (pi / 2 if isinstance(expr, cos) else 0))
        if isinstance(expr, sinh):
            return (bool(expr.args[0].is_real) or self._is_generic(expr.args[0])) and self.is_nonzero(
                *expr.args
            )
        if isinstance(expr, Abs):
            return self.is_nonzero(expr.args[0])
        if isinstance(expr, log):
            return self.is_nonzero(expr.args[0] - 1)
        if isinstance(expr, fibonacci | lucas) and len(expr.args) == 1:
            return self.is_positive(expr.args[0])
        if factors := gamma_factors(expr):
            return all(self._avoids_poles(argument) for argument, _ in factors)
        if expr.is_Add and len(expr.args) == 2:
            (a, first), (b, second) = (term.as_coeff_Mul() for term in expr.args)
            if a == -b and _is_square_root(first) and _is_square_root(second):
                return self.is_nonzero((first.base - second.base).expand())
        top, bottom = expr.as_numer_denom()
        if not bottom.is_number:
            return self.is_nonzero(top)
        if self._has_no_integer_root(expr) or self.is_positive(expr) or self.is_positive(-expr):
            return True
        return self._is_generic(expr, or_nonzero=True) or self.is_positive(expr, may_assume=True)

    def _is_finite_call(self, call: Expr) -> bool:
        record, z = record_of(call), call.args[-1]
        if factors := gamma_factors(call):
            return all(self._avoids_poles(argument) for argument, power in factors if power > 0)
        if record.definition and record.poles:
            return self.is_finite(record.definition(*call.args))
        if record.poles:
            is_real = all(
                x.is_real or (x.func is fibonacci and x.args[-1].is_integer) for x in generators_in(z)
            )
            poles = (pole for pole in record.poles if S(pole.first).is_real or not is_real)
            return all(
                self._avoids_poles((first - z) / step) if step else self.is_nonzero(z - first)
                for first, step in poles
            )
        if record.cuts == ():
            return True
        return all(self._avoids_poles(argument) for argument in call.args if argument.has(self.index))

    def _avoids_poles(self, argument: Expr) -> bool:
        """Whether it is none of 0, -1, -2, ..."""
        if argument.is_integer is False or self.is_positive(argument) or self._is_generic(argument):
            return True
        return self.is_positive(argument, may_assume=True)

    def _avoids_multiples_of_pi(self, angle: Expr) -> bool:
        turns = (angle / pi).expand()
        fixed, _ = turns.as_independent(*(x for x in turns.free_symbols if not x.is_integer), as_Add=True)
        if (
            self._is_generic(angle)
            or turns.is_integer is False
            or (fixed != turns and fixed.is_integer is False)
        ):
            return True
        algebraic = (angle - pi / 2).expand()
        if algebraic.is_rational or (angle.is_rational and self.is_nonzero(angle)):
            return True
        return self.is_positive(turns) and self.is_positive(1 - turns)

    def _is_generic(self, expr: Expr, *, or_nonzero: bool = False) -> bool:
        """Whether it depends on a generic parameter at every value of the index, or else is not 0."""
        parameters = [x for x in ordered(expr.free_symbols) if not x.is_integer]
        if not parameters:
            return False
        terms = [term.as_independent(*parameters, as_Add=False) for term in Add.make_args(expr.expand())]
        if len(terms) > 1 and all(scale.is_positive and _is_square_root(x) for scale, x in terms):
            return any(self._is_generic(x.base) for _, x in terms)  # Principal roots cannot cancel.
        scales: dict[Expr, Expr] = {}
        for scale, shape in terms:
            scales[shape] = scales.get(shape, S.Zero) + scale
        constant = scales.pop(S.One, S.Zero)
        if moving := [shape for shape in scales if self._moves(shape)]:
            is_one_power = len(scales) == 1 and moving[0].is_Pow and not self._moves(moving[0].base)
            return is_one_power and self.is_nonzero(moving[0].exp) and self.is_nonzero(*scales.values())
        return any(map(self.is_nonzero, [*([constant] if or_nonzero else []), *scales.values()]))

    def _has_no_integer_root(self, expr: Expr) -> bool:
        if expr.free_symbols != {self.index} or not expr.is_polynomial(self.index):
            return False
        poly = Poly(expr, self.index)
        return poly.domain.is_Numerical and not any(root.is_integer for root in poly.ground_roots())

    def _moves(self, expr: Expr) -> bool:
        return any(symbol.is_integer for symbol in expr.free_symbols)

    def _views(self) -> Iterator[dict[Expr, Expr]]:
        """Substitutions that express the index by its distance from a limit."""
        before, after = _DISTANCES
        yield {self.index: self.lower + before}
        yield {self.index: self.upper - after}
        if (change := self._with_length(before + after + 1)) is not None:
            yield {self.index: self.lower.xreplace(change) + before, **change}

    def _with_length(self, length: Expr) -> dict[Expr, Expr] | None:
        """The value of one symbol at which the sum has so many terms."""
        symbols = sorted(ordered(self._length.free_symbols), key=self.lower.has)
        for symbol in symbols:
            if (slope := slope_of(self._length, symbol)) is not None and slope.is_Integer:
                return {symbol: (symbol + (length - self._length) / slope).expand()}
        return None


_DISTANCES = (Dummy("before", integer=True, nonnegative=True), Dummy("after", integer=True, nonnegative=True))


def _is_square_root(expr: Expr) -> bool:
    return bool(expr.is_Pow and expr.exp == S.Half)


def _is_positive(value: Expr) -> bool:
    """Whether the assumptions on its symbols show that a value is positive."""
    if value.is_Atom or value.is_number:
        return bool(value.is_positive)
    if value.is_Mul and all(map(_is_positive, value.args)):
        return True
    if value.has(Pow):
        value = expand_power_exp(value.xreplace({p: p.base ** p.exp.expand() for p in value.atoms(Pow)}))
        value = value.xreplace({power: _above_one(power) for power in value.atoms(Pow)})
    if is_termwise_positive(value):
        return True
    if len(value.free_symbols) != 1 or not value.is_rational_function():
        return False
    (x,) = value.free_symbols
    top, bottom = value.as_numer_denom()
    poly = Poly(top * bottom, x)
    if not (x.is_real and (poly.domain.is_ZZ or poly.domain.is_QQ) and poly.LC() > 0):
        return False
    return bool(poly.count_roots(0 if x.is_nonnegative else None) == 0)


def _above_one(power: Expr) -> Expr:
    """A power such as 2**j as 1 plus a nonnegative number, so that its terms show the sign of 2**j - 1."""
    count, rest = power.exp.as_coeff_Mul()
    if power.base.is_Rational and power.base > 1 and rest.is_nonnegative and rest.free_symbols:
        return (
            1 + Symbol(f"{power.base}**({srepr(rest)})", nonnegative=True, positive=rest.is_positive)
        ) ** count
    return power
