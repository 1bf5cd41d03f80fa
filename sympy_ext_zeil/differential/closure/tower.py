"""An expression as a polynomial in functions whose derivatives are such polynomials again.

The derivatives of the expression then lie in a space of finite dimension over the rational functions, and
their first linear dependence is its differential equation (Stanley 1980).
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

from sympy import (
    Add,
    Derivative,
    Dummy,
    Expr,
    Function,
    Pow,
    S,
    Symbol,
    cos,
    cosh,
    exp,
    factor_terms,
    log,
    polylog,
    sin,
    sinh,
)

from ...algebra import polynomials
from ...algebra.backend import Int, Poly
from ...algebra.fraction import Frac, cleared
from ...algebra.nullspace import nullspace
from ...algebra.ore import first_dependence
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...special import equations as special
from ...special.equations import Defined, Known
from ...terms.constants import Field
from ..germ import D, Germ, normalized
from ..taylor import total

Monomial = tuple[int, ...]


def equation_of(expr: Expr, x: Symbol, known: Known) -> Germ:
    """An equation with a polynomial right-hand side. It holds wherever the expression is analytic."""
    tower = Tower(x, known)
    try:
        element = tower.element(special.respelled(expr, x))
    except _Outside as reason:
        raise UndecidedError(
            f"no linear differential equation in {x} is known for {expr}: {reason}"
        ) from None
    return _Space(tower, element).equation()


class Tower:
    """Names each function by a symbol, and keeps its derivative and any relation ``symbol**n == value``."""

    def __init__(self, x: Symbol, known: Known) -> None:
        self.x, self._known = x, known
        self.derivatives: dict[Symbol, Expr] = {}
        self.relations: dict[Symbol, tuple[int, Expr]] = {}
        self._roots: dict[tuple[Expr, int], Symbol] = {}
        self._elements: dict[Expr, Expr] = {x: x}

    def element(self, expr: Expr) -> Expr:
        if expr not in self._elements:
            budget.checkpoint()
            self._elements[expr] = self._new_element(expr) if self.x in expr.free_symbols else expr
        return self._elements[expr]

    def _new_element(self, expr: Expr) -> Expr:
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(self.element, expr.args))
        if isinstance(expr, exp):
            return self._exponential(expr, self._diff(self.element(expr.exp)))
        if expr.is_Pow:
            return self._power(expr)
        if isinstance(expr, Derivative) and all(v == self.x and n.is_Integer for v, n in expr.variable_count):
            value = self.element(expr.expr)
            for _ in range(expr.derivative_count):
                value = self._diff(value)
            return value
        if isinstance(expr, Function) and not any(parameter.has(self.x) for parameter in expr.args[:-1]):
            return self._call(expr)
        raise _Outside(f"{expr} is none of the functions that are known to have one")

    def _diff(self, element: Expr) -> Expr:
        symbols = (symbol for symbol in self.derivatives if element.has(symbol))
        return Add(element.diff(self.x), *(element.diff(s) * self.derivatives[s] for s in symbols))

    def _symbol(self, expr: Expr | None = None) -> Symbol:
        symbol = Dummy()
        self.derivatives[symbol] = S.NaN
        if expr is not None:
            self._elements[expr] = symbol
        return symbol

    def _is_algebraic(self, element: Expr) -> bool:
        return set(element.free_symbols & self.derivatives.keys()) <= set(self._roots.values())

    def _require_algebraic(self, element: Expr, expr: Expr, what: str) -> None:
        if not self._is_algebraic(element):
            raise _Outside(f"{what} of {expr} is not algebraic")

    def _exponential(self, expr: Expr, rate: Expr) -> Expr:
        self._require_algebraic(rate, expr, "the logarithmic derivative")
        symbol = self._symbol()
        self.derivatives[symbol] = rate * symbol
        return symbol

    def _power(self, expr: Pow) -> Expr:
        if expr.exp.has(self.x):
            return self._exponential(expr, self._diff(self.element(expr.exp * log(expr.base))))
        base = self.element(expr.base)
        if expr.exp.is_Integer and (expr.exp > 0 or self._is_algebraic(base)):
            budget.require("max_degree", abs(int(expr.exp)) if base.is_Add else 0, "the exponent", expr)
            return base**expr.exp
        if not self._is_algebraic(base):
            if expr.exp.is_Integer and (split := factor_terms(expr.base)).is_Mul:
                return self.element(split**expr.exp)
            rate = factor_terms(self._diff(base)) / factor_terms(base)
            if not self._is_algebraic(rate):
                raise _Outside(f"it has {expr}, and {expr.base} is neither algebraic nor an exponential")
            return self._exponential(expr, expr.exp * rate)
        number, rest = expr.exp.as_coeff_Add(rational=True)
        if rest == 0:
            return base ** (number // 1) * self._root(base, number % 1)
        if number != 0:
            return self.element(expr.base**number) * self.element(expr.base**rest)
        return self._exponential(expr, rest * self._diff(base) / base)

    def _root(self, base: Expr, exponent: Expr) -> Expr:
        degree = next((q for b, q in self._roots if b == base and q % exponent.q == 0), exponent.q)
        if (base, degree) not in self._roots:
            rate = self._diff(base) / (degree * base)
            self._roots[base, degree] = symbol = self._symbol()
            self.derivatives[symbol], self.relations[symbol] = rate * symbol, (degree, base)
        return self._roots[base, degree] ** (exponent * degree)

    def _call(self, call: Expr) -> Expr:
        argument = self.element(call.args[-1])
        rate = self._diff(argument)
        if isinstance(call, special.WAVES):
            self._require_algebraic(rate, call, "the derivative of the argument")
            odd, even, sign = (sin, cos, -1) if isinstance(call, sin | cos) else (sinh, cosh, 1)
            s, c = (self._symbol(f(*call.args, evaluate=False)) for f in (odd, even))
            self.derivatives.update({s: rate * c, c: sign * rate * s})
            self.relations[c] = (2, 1 + sign * s**2)
            return s if isinstance(call, odd) else c
        if (definition := special.defined(call, self._known)) is not None:
            self._require_algebraic(argument, call, "the argument")
            return self._solution(definition, call.args[-1], rate)
        if isinstance(call, (*special.AIRY, *special.ELLIPTIC)) and len(call.args) == 1:
            self._require_algebraic(argument, call, "the argument")
        elif not isinstance(call, special.PRIMITIVES) or (
            isinstance(call, polylog) and not call.args[0].is_Integer
        ):
            raise _Outside(f"{call} is none of the functions that are known to have one")
        symbol = self._symbol(call)
        self.derivatives[symbol] = rate * self.element(special.derivative(call, self.x))
        return symbol

    def _solution(self, definition: Defined, argument: Expr, rate: Expr) -> Expr:
        *lower, leading, rhs = (
            self.element(special.respelled(part.subs(definition.z, argument), self.x))
            for part in (*definition.coefficients, definition.rhs)
        )
        symbols = [self._symbol() for _ in lower]
        symbols.append((rhs - Add(*(c * s for c, s in zip(lower, symbols)))) / leading)
        self.derivatives.update({symbol: rate * following for symbol, following in pairwise(symbols)})
        return symbols[0]


class _Outside(Exception):
    """A part of an expression is outside the class."""


class _Space:
    """The tower on FLINT. An element is a quotient whose denominator has none of the tower's symbols."""

    def __init__(self, tower: Tower, element: Expr) -> None:
        parts = [element, *tower.derivatives.values(), *(value for _, value in tower.relations.values())]
        self.field = field = Field([tower.x, *tower.derivatives], parts)
        self._size = len(tower.derivatives)
        self._relations: dict[int, tuple[int, Frac]] = {}
        for symbol, (degree, value) in tower.relations.items():
            self._relations[field.position[symbol]] = degree, self._read(value)
        self._derivatives = [self._read(value) for value in tower.derivatives.values()]
        self._element = self._read(element)

    def _read(self, element: Expr) -> Frac:
        value = self._reduced(self.field.read(element))
        for variable in reversed(self._relations):
            if polynomials.degree(value.denominator, variable) > 0:
                cofactor = self._cofactor(value.denominator, variable)
                if not (norm := self._reduced(Frac(value.denominator * cofactor))):
                    raise UndecidedError("a denominator is zero, or its radicals depend on each other")
                value = self._reduced(Frac(value.numerator * cofactor)) / norm
        return value

    def _cofactor(self, poly: Poly, variable: int) -> Poly:
        """A polynomial whose product with this one is free of a radical."""
        ctx, degree = self.field.ctx, self._relations[variable][0]
        budget.require("max_order", degree, "the degree of a radical in a denominator")
        powers, zero = [ctx.gen(variable) ** i for i in range(degree)], ctx.constant(0)
        products = cleared([self._reduced(Frac(poly * power)) for power in powers])
        columns = (polynomials.coefficients(product, variable) for product in products)
        _, *rows = zip(*([*column, *[zero] * (degree - len(column))] for column in columns))
        return sum((c * power for c, power in zip(nullspace(ctx, rows, degree)[0], powers)), zero)

    def _reduced(self, value: Frac) -> Frac:
        for variable, (degree, power) in reversed(self._relations.items()):
            if polynomials.degree(value.numerator, variable) >= degree:
                root, parts = value.ctx.gen(variable), polynomials.coefficients(value.numerator, variable)
                terms = (
                    Frac(c * root ** (j % degree)) * power ** (j // degree) for j, c in enumerate(parts) if c
                )
                value = total(value.ctx, terms) / Frac(value.denominator)
        return value

    def _coordinates(self, value: Frac) -> dict[Monomial, Frac]:
        groups: dict[Monomial, dict[Monomial, Int]] = {}
        for (power, *rest), coefficient in value.numerator.terms():
            outside = (power, *[0] * self._size, *rest[self._size :])
            groups.setdefault(tuple(map(int, rest[: self._size])), {})[outside] = coefficient
        return {key: Frac(value.ctx.from_dict(terms), value.denominator) for key, terms in groups.items()}

    def _matrix(self, start: list[Monomial]) -> dict[Monomial, dict[Monomial, Frac]]:
        """The derivative of each monomial that repeated differentiation reaches."""
        ctx, rows = self.field.ctx, dict[Monomial, dict[Monomial, Frac]]()
        while start:
            if (key := start.pop()) not in rows:
                budget.checkpoint()
                budget.require("max_exceptional", len(rows), "the number of products of functions")
                monomial = math.prod((ctx.gen(i + 1) ** e for i, e in enumerate(key)), start=ctx.constant(1))
                parts = (
                    Frac(monomial.derivative(i + 1)) * d for i, d in enumerate(self._derivatives) if key[i]
                )
                rows[key] = self._coordinates(self._reduced(total(ctx, parts)))
                start += rows[key]
        return rows

    def _vectors(self, *, with_constant: bool) -> Iterator[list[Frac]]:
        constant, vector = (0,) * self._size, self._coordinates(self._element)
        rows, zero = self._matrix([constant, *vector]), Frac.constant(self.field.ctx, 0)
        if with_constant:
            yield [Frac.constant(self.field.ctx, int(key == constant)) for key in rows]
        while True:
            yield [vector.get(key, zero) for key in rows]
            following = {key: D.derived(value) for key, value in vector.items()}
            for key, value in vector.items():
                for target, entry in rows[key].items():
                    following[target] = following.get(target, zero) + value * entry
            vector = following

    def equation(self) -> Germ:
        """A rational function gets a homogeneous equation of order 1, and not itself as one of order 0."""
        ctx = self.field.ctx
        if any(any(key) for key in self._coordinates(self._element)):
            constant, *operator = first_dependence(ctx, self._vectors(with_constant=True))
        else:
            constant, operator = ctx.constant(0), first_dependence(ctx, self._vectors(with_constant=False))
        return normalized(self.field, [Frac(poly) for poly in operator], Frac(-constant))
