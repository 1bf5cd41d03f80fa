"""Stand-in symbols for whatever is constant in the index but no rational function: sqrt(2), exp(x), f(x).

A stand-in is a generic parameter. What is derived for it holds, by continuity, for the value that it hides,
unless the result is undefined there.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import partial

from sympy import (
    Add,
    Basic,
    Dummy,
    E,
    Expr,
    Float,
    Mul,
    Piecewise,
    Pow,
    Rational,
    S,
    Sum,
    Symbol,
    exp,
    harmonic,
    ordered,
    sift,
)
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, BooleanAtom, Not, Or

from ...runtime.errors import NotHypergeometricError, brief
from ..substitution import substituted
from .functions import RULES

#: A constant is not read as a higher power of another one, as exp(0.937098661) would be of exp(1e-9).
HIGHEST_POWER = 1000
_SIGNS = ("positive", "nonnegative", "negative", "nonpositive")


class Mask:
    """Rewrites expressions into what the reader knows.

    Nothing that contains an ``essential`` symbol is hidden. ``integers`` may stand in exponents.
    """

    #: Whether harmonic numbers pass. They can be read and compared, but are no terms to telescope.
    with_harmonics = False

    def __init__(self, essential: Collection[Symbol], integers: Collection[Symbol]) -> None:
        self.essential = frozenset(essential)
        self.integers = set(integers) | self.essential
        self.stand_ins: dict[Expr, Symbol] = {}

    def unmask(self, expr: Expr) -> Expr:
        """Put the hidden values back in the place of their stand-ins. A later one may hide an earlier one."""
        hidden: dict[Symbol, Expr] = {}
        for value, symbol in self.stand_ins.items():
            hidden[symbol] = value.xreplace(hidden)
        return substituted(expr, hidden)

    def restore(self, formula: Expr) -> Expr:
        """Unmask, and join the powers that masking took apart: at x = 0, x**b * x**n is not x**(b + n)."""
        bases = {self.unmask(value.base) for value in self.stand_ins if value.is_Pow}
        formula = self.unmask(formula)
        for base in ordered(base for base in bases if not base.is_number):
            formula = formula.replace(lambda part: part.is_Mul, partial(_joined, base))
        return formula

    def apply(self, expr: Expr) -> Expr:
        """The expression with stand-ins for what the reader does not know. Raises if such a part varies."""
        if expr.is_Symbol or expr.is_Rational or expr in (S.NaN, S.ComplexInfinity):
            return expr
        if expr.is_Add or expr.is_Mul:
            return _rebuilt(expr, [self.apply(argument) for argument in expr.args])
        if expr.is_Pow and expr.exp.is_Integer:
            return _rebuilt(expr, [self.apply(expr.base), expr.exp])
        if self._is_essential(expr):
            return self._known(expr)
        try:
            return self._known(expr)
        except NotHypergeometricError:
            return self.stand_in(expr, integer=bool(expr.is_integer))

    def stand_in(self, expr: Expr, *, integer: bool = False) -> Symbol:
        if expr not in self.stand_ins:
            self.stand_ins[expr] = integer_like(expr) if integer else Dummy("c")
        return self.stand_ins[expr]

    def _is_essential(self, expr: Basic) -> bool:
        return not self.essential.isdisjoint(expr.free_symbols)

    def _known(self, expr: Expr) -> Expr:
        if expr.is_Pow or isinstance(expr, exp):
            return self._power(expr)
        if expr.func in RULES and (self.with_harmonics or expr.func is not harmonic):
            return _rebuilt(expr, [self._affine(argument, expr) for argument in expr.args])
        if isinstance(expr, Piecewise):
            values = [value if isinstance(value, Sum) else self.apply(value) for value, _ in expr.args]
            tests = [self._test(test, expr) for _, test in expr.args]
            return _rebuilt(expr, list(zip(values, tests)))
        raise _refusal(expr, "it is no factorial, power or rational function")

    def _test(self, test: Basic, whole: Expr) -> Basic:
        if isinstance(test, BooleanAtom):
            return test
        if isinstance(test, And | Or | Not):
            return test.func(*(self._test(argument, whole) for argument in test.args))
        if isinstance(test, Relational) and all(s in self.integers for s in test.free_symbols):
            return test
        raise _refusal(whole, f"{test} is no comparison of integers")

    def _affine(self, argument: Expr, whole: Expr) -> Expr:
        parts = _linear_parts(argument)
        if all(part is S.One or part.is_Symbol for _, part in parts):
            return Add(*(scale * part for scale, part in parts))
        if any(self._is_essential(part) and not part.is_Symbol for _, part in parts):
            raise _refusal(whole, f"{brief(argument)} is not linear with rational slopes")
        return Add(*(scale * self._symbol_for(part) for scale, part in parts))

    def _symbol_for(self, part: Expr) -> Expr:
        if part is S.One or part.is_Symbol:
            return part
        integers = {symbol: Dummy(integer=True) for symbol in self.integers if not symbol.is_integer}
        return self.stand_in(part, integer=bool(part.xreplace(integers).is_integer))

    def _power(self, expr: Expr) -> Expr:
        base, exponent = (E, expr.args[0]) if isinstance(expr, exp) else expr.args
        if self._is_essential(base):
            raise _refusal(expr, "its base varies, and its exponent is no integer")
        if base.is_infinite:
            raise _refusal(expr, "its base is infinite")
        exponents: dict[Expr, Expr] = {}
        for scale, part in _linear_parts(exponent):
            variable = next((f for f in Mul.make_args(part) if f in self.integers), S.One)
            rate = part / variable
            if self._is_essential(rate):
                raise _refusal(expr, "its exponent is not linear")
            if base.is_zero and (rate != 1 or scale.q != 1):
                raise _refusal(expr, "its base is 0, and its exponent is no integer")
            # A whole power of a sum of numbers may be simpler than they are, as (1 + I)**4 is.
            is_whole = base.is_number and base.has(Add)
            count = 1 if is_whole or abs(scale.p) > HIGHEST_POWER else scale.p
            root = self._root(base, rate * scale / count)
            exponents[root] = exponents.get(root, S.Zero) + count * variable
        return Mul(*(Pow(root, power) for root, power in exponents.items()))

    def _root(self, base: Expr, exponent: Expr) -> Expr:
        """``base**exponent`` as a rational function of parameters."""
        root = base**exponent
        if varying := root.free_symbols & self.integers:
            if not root.is_rational_function(*varying):
                return self.stand_in(root)
            root = root.xreplace({symbol: self.stand_in(symbol) for symbol in varying})
        if root.is_number and not root.is_Rational:
            root = root.expand()  # so that (1 + I)*(1 - I) is seen to be 2
        if isinstance(root, exp) or (root.is_Pow and not root.exp.is_Integer):
            return self.stand_in(root)
        masked = self.apply(root)
        # Whether sin(x)**2 + cos(x)**2 is 1 can be asked, and acted on, only if it stays in one piece.
        has_powers = any(power.base in self.stand_ins.values() for power in masked.atoms(Pow))
        is_tangled = masked.is_Add and (has_powers or root.is_number)
        return masked if masked.is_rational_function() and not is_tangled else self.stand_in(root)


def integer_like(expr: Expr) -> Symbol:
    """A new integer symbol with the sign of an expression."""
    return Dummy("c", integer=True, **{fact: True for fact in _SIGNS if getattr(expr, f"is_{fact}")})


def exact(expr: Expr) -> Expr:
    """The expression with each float replaced by the decimal fraction that it prints as."""
    return expr.xreplace({number: Rational(str(number)) for number in expr.atoms(Float)})


def _joined(base: Expr, product: Expr) -> Expr:
    powers, others = sift(product.args, lambda factor: factor.as_base_exp()[0] == base, binary=True)
    if len(powers) < 2:
        return product
    return Mul(*others, base ** Add(*(power.as_base_exp()[1] for power in powers)))


def _linear_parts(expr: Expr) -> list[tuple[Rational, Expr]]:
    parts = [term.as_coeff_Mul(rational=True) for term in Add.make_args(expr)]
    if all(part.is_Atom for _, part in parts):
        return parts
    expanded = expr.expand(deep=False, power_exp=False, power_base=False, log=False)
    return [term.as_coeff_Mul(rational=True) for term in Add.make_args(expanded)]


def _rebuilt(expr: Basic, arguments: list[Expr]) -> Expr:
    return expr if tuple(arguments) == expr.args else expr.func(*arguments)


def _refusal(expr: Expr, reason: str) -> NotHypergeometricError:
    return NotHypergeometricError(f"the factor {brief(expr)} is not hypergeometric: {reason}")
