"""The arithmetic of a `Module`: sums of monomials whose coefficients are rational functions.

A monomial is a product of powers of algebraic functions, one exponential, one sine or cosine, and whole
powers of special functions. Monomials count as independent. So an identity in the module holds for the
functions too, while a relation that the module misses only raises an order.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from functools import reduce

from sympy import Add, E, Expr, Function, Mul, S, Symbol, cos, sin

from ...algebra.ore import first_dependence
from ...runtime import budget
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ...special import sequences
from ...terms.constants import Field, normal_form

#: Bases with their exponents.
Monomial = frozenset[tuple[Expr, Expr]]
#: The coefficient of each monomial, a rational function of the variable and the parameters.
Element = dict[Monomial, Expr]

ONE: Monomial = frozenset()


def expression(monomial: Monomial) -> Expr:
    return Mul(*(base**exponent for base, exponent in monomial))


def combination(parts: Iterable[tuple[Expr, Element]]) -> Element:
    """The sum of the elements, each times its factor."""
    terms: dict[Monomial, list[Expr]] = {}
    for factor, element in parts:
        for monomial, coefficient in element.items():
            terms.setdefault(monomial, []).append(factor * coefficient)
    return {monomial: total for monomial, found in terms.items() if (total := Add(*found)) != 0}


def single(base: Expr) -> Element:
    return {frozenset({(base, S.One)}): S.One}


def reduced(element: Element) -> Element:
    """Bring the coefficients to lowest terms. Those of a long product would grow exponentially."""
    return {monomial: normal for monomial, c in element.items() if (normal := normal_form(c)) != 0}


class MonomialAlgebra(ABC):
    """Products, powers and inverses of elements. A subclass says how an expression is read."""

    t: Symbol
    variables: tuple[Symbol, ...]
    _algebraic: bool

    @abstractmethod
    def read(self, expr: Expr) -> Element: ...

    def _is_root(self, base: Expr) -> bool:
        """Whether the base of a factor is algebraic in t, and no special function."""
        return bool(self._algebraic and base.has(self.t) and not isinstance(base, Function))

    def _transcendental(self, monomial: Monomial) -> Monomial:
        """The factors that are not algebraic in t."""
        factors = ((base, e) for base, e in monomial if base.has(self.t) or e.has(self.t))
        return frozenset((base, e) for base, e in factors if not (self._is_root(base) and e.is_Rational))

    def _raised(self, base: Expr, exponent: int) -> Element:
        budget.require("max_degree", abs(exponent), "the exponent", base**exponent)
        factor, result = self.read(base) if exponent >= 0 else self._inverse(base), {ONE: S.One}
        for i in range(abs(exponent)):
            result = (
                reduced(self._product(result, factor))
                if i > 1 and len(factor) > 1
                else self._product(result, factor)
            )
        return result

    def _inverse(self, expr: Expr) -> Element:
        """The inverse of an exponential times an algebraic function, from the latter's minimal polynomial."""
        element = reduced(self.read(expr))
        factors = set(map(self._transcendental, element))
        if len(factors) != 1 or any(isinstance(base, Function) for factor in factors for base, _ in factor):
            raise self._refusal(1 / expr, f"{expr} is neither algebraic nor an exponential")
        unit = self._normal({base: -exponent for base, exponent in factors.pop()})
        powers = [{ONE: S.One}, root := reduced(self._product(element, unit))]
        while len(powers) <= len(basis := list({m: None for power in powers for m in power})):
            budget.require("max_order", len(powers) - 1, "the degree of a radical in a denominator")
            powers.append(reduced(self._product(powers[-1], root)))
        field = Field([], [c for power in powers for c in power.values()])
        vectors = ([field.read(power.get(m, S.Zero)) for m in basis] for power in powers)
        constant, *others = (field.expanded(field.reduced(c)) for c in first_dependence(field.ctx, vectors))
        if constant == 0:
            raise UndecidedError("a denominator is zero, or its radicals depend on each other")
        return self._product(unit, reduced(combination(zip((-c / constant for c in others), powers))))

    def _normal(self, powers: Mapping[Expr, Expr]) -> Element:
        """The product, with the whole powers of rational and algebraic bases multiplied out."""
        kept, coefficient, roots = {}, S.One, []
        for base, exponent in powers.items():
            if base is E:
                whole = exponent.as_independent(*self.variables, as_Add=True)[0]
                coefficient *= base**whole
            elif base.is_rational_function(*self.variables):
                coefficient *= base ** (whole := sequences.whole_part(exponent))
            elif whole := sequences.whole_part(exponent) if self._is_root(base) else 0:
                roots.append(self.read(base**whole))
            if exponent != whole:
                kept[base] = exponent - whole
        return reduce(self._product, roots, {frozenset(kept.items()): coefficient})

    def _product(self, left: Element, right: Element) -> Element:
        return combination((a * b, self._times(p, q)) for p, a in left.items() for q, b in right.items())

    def _times(self, left: Monomial, right: Monomial) -> Element:
        if not (left and right):
            return {left or right: S.One}
        budget.checkpoint()
        powers = dict(left)
        for base, exponent in right:
            powers[base] = powers.get(base, S.Zero) + exponent
        pair = [base for base, power in (*left, *right) if isinstance(base, sin | cos) and power == 1]
        if len(pair) != 2 or not all(call.has(self.t) for call in pair):
            return self._normal(powers)
        rest = self._normal({base: exponent for base, exponent in powers.items() if base not in pair})
        return self._product(rest, self.read(_linearised(*pair)))

    def _refusal(self, factor: Expr, reason: str) -> NotHypergeometricError:
        kind = "functions" if self._algebraic else "integrands"
        return NotHypergeometricError(f"{factor} is outside the class of {kind}: {reason}")


def _linearised(one: Expr, other: Expr) -> Expr:
    """A product of two sines or cosines as a sum."""
    if isinstance(one, cos):
        one, other = other, one
    a, b = one.args[0], other.args[0]
    if one.func is not other.func:
        return (sin(a + b) + sin(a - b)) / 2
    return (cos(a - b) + (cos(a + b) if isinstance(one, cos) else -cos(a + b))) / 2
