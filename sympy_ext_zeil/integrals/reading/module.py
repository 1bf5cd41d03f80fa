"""Integrands as elements of a module over the rational functions, on which the derivative acts.

A monomial is a product of powers of rational functions, one exponential, one sine or cosine, and whole powers
of logarithms, orthogonal polynomials and the like. Monomials count as independent. So an identity in the
module holds for the functions too, while a relation that the module misses only raises an order.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

from sympy import (
    Add,
    E,
    Expr,
    Mul,
    S,
    Symbol,
    acos,
    asin,
    asinh,
    atan,
    cos,
    erf,
    erfc,
    exp,
    expand_trig,
    log,
    sin,
)

from ...runtime import budget
from ...runtime.errors import NotHypergeometricError
from ...special import families

#: Bases with their exponents.
Monomial = frozenset[tuple[Expr, Expr]]
#: The coefficient of each monomial, a rational function of the variable and the parameters.
Element = dict[Monomial, Expr]

ONE: Monomial = frozenset()
#: Their derivatives are hyperexponential.
PRIMITIVES = (log, atan, asin, asinh, acos, erf, erfc)
_FAMILIES = (*families.POLYNOMIALS, *families.BESSELS)


def expression(monomial: Monomial) -> Expr:
    return Mul(*(base**exponent for base, exponent in monomial))


def combination(parts: Iterable[tuple[Expr, Element]]) -> Element:
    """The sum of the elements, each times its factor."""
    terms: dict[Monomial, list[Expr]] = {}
    for factor, element in parts:
        for monomial, coefficient in element.items():
            terms.setdefault(monomial, []).append(factor * coefficient)
    return {monomial: total for monomial, found in terms.items() if (total := Add(*found)) != 0}


def is_whole_angle(term: Expr) -> bool:
    """Whether it is a whole multiple of an arctangent, whose sine and cosine are algebraic."""
    multiple, angle = term.as_coeff_Mul()
    return bool(multiple.is_Integer and isinstance(angle, atan))


class Module:
    """Reads integrands in ``t``. Coefficients are rational in t and the parameters."""

    def __init__(self, t: Symbol, parameters: Sequence[Symbol] = ()) -> None:
        self.t, self.variables = t, (t, *parameters)
        #: What the recurrences of the families were divided by.
        self.divisors: set[Expr] = set()
        self._derivatives: dict[tuple[Monomial, Symbol], Element] = {}

    def read(self, expr: Expr) -> Element:
        budget.checkpoint()
        if expr.is_rational_function(*self.variables):
            return {ONE: expr} if expr != 0 else {}
        if expr.is_Add:
            return combination((S.One, self.read(term)) for term in expr.args)
        if expr.is_Mul:
            return reduce(self._product, map(self.read, expr.args))
        if isinstance(expr, exp):
            return self._normal({E: self._phase(expr)})
        if expr.is_Pow:
            return self._power(expr)
        if isinstance(expr, sin | cos):
            return self._wave(expr)
        if isinstance(expr, _FAMILIES) and expr.has(self.t):
            return self._of_family(expr)
        if isinstance(expr, PRIMITIVES):
            self._require_rational(expr.args[0], expr)
        elif expr.has(self.t):
            raise _refusal(expr, "it satisfies no linear differential equation that is known here")
        return {frozenset({(expr, S.One)}): S.One}

    def derivative(self, element: Element, x: Symbol) -> Element:
        parts = [(c, self._of_monomial(monomial, x)) for monomial, c in element.items()]
        return combination([*parts, (S.One, {monomial: c.diff(x) for monomial, c in element.items()})])

    def _of_monomial(self, monomial: Monomial, x: Symbol) -> Element:
        if (monomial, x) not in self._derivatives:
            parts = []
            for base, exponent in monomial:
                if exponent.has(x):
                    factor = self.read(exponent.diff(x) * log(base))
                    parts.append((S.One, self._product({monomial: S.One}, factor)))
                if base.has(x):
                    lowered = self._normal({**dict(monomial), base: exponent - 1})
                    parts.append((exponent, self._product(lowered, self.read(_derivative(base, x)))))
            # An exponent such as sqrt(n) is no coefficient, so it is read like any other factor.
            products = (self._product(self.read(factor), element) for factor, element in parts)
            self._derivatives[monomial, x] = combination((S.One, product) for product in products)
        return self._derivatives[monomial, x]

    def _require_rational(self, argument: Expr, whole: Expr) -> None:
        if not argument.is_rational_function(self.t):
            raise _refusal(whole, f"{argument} is no rational function")

    def _phase(self, call: Expr) -> Expr:
        """The argument of an exponential or a wave, whose derivative must be rational."""
        argument = call.args[0].expand()
        for term in Add.make_args(argument):
            varying = term.as_independent(self.t, as_Add=False)[1]
            self._require_rational(varying.args[0] if isinstance(varying, atan) else varying, call)
        return argument

    def _power(self, expr: Expr) -> Element:
        base, exponent = expr.args
        if exponent.has(self.t):
            raise _refusal(expr, "both its base and its exponent vary")
        if exponent.is_Integer and exponent > 0:
            budget.require("max_degree", int(exponent), "the exponent", expr)
            return reduce(self._product, [self.read(base)] * int(exponent))
        self._require_rational(base, expr)
        return self._normal({base.cancel() if base.has(self.t) and base.args else base: exponent.expand()})

    def _normal(self, powers: Mapping[Expr, Expr]) -> Element:
        """The product, with all that is rational moved into the coefficient."""
        kept, coefficient = {}, S.One
        for base, exponent in powers.items():
            if base is E:
                whole = exponent.as_independent(*self.variables, as_Add=True)[0]
            elif base.is_rational_function(*self.variables):
                whole = exponent.as_coeff_Add(rational=True)[0].floor()
            else:
                whole = S.Zero
            coefficient *= base**whole
            if exponent != whole:
                kept[base] = exponent - whole
        return {frozenset(kept.items()): coefficient}

    def _product(self, left: Element, right: Element) -> Element:
        return combination((a * b, self._times(p, q)) for p, a in left.items() for q, b in right.items())

    def _times(self, left: Monomial, right: Monomial) -> Element:
        if not (left and right):
            return {left or right: S.One}
        budget.checkpoint()
        powers = dict(left)
        for base, exponent in right:
            powers[base] = powers.get(base, S.Zero) + exponent
        waves = [base for base, power in (*left, *right) if isinstance(base, sin | cos) and power == 1]
        if len(waves) != 2 or not all(wave.has(self.t) for wave in waves):
            return self._normal(powers)
        rest = self._normal({base: exponent for base, exponent in powers.items() if base not in waves})
        return self._product(rest, self.read(_linearised(*waves)))

    def _wave(self, call: Expr) -> Element:
        """The part of the angle that has a rational sine and cosine is split off."""
        terms = Add.make_args(self._phase(call))
        known = Add(*(term for term in terms if not term.has(*self.variables) or is_whole_angle(term)))
        rest = Add(*terms) - known
        if known != 0:
            c, s = expand_trig(cos(known)), expand_trig(sin(known))
            is_sine = isinstance(call, sin)
            return self.read(sin(rest) * c + cos(rest) * s if is_sine else cos(rest) * c - sin(rest) * s)
        wave = call.func(rest)
        return {frozenset({(wave, S.One)}): S.One} if wave.func is call.func else self.read(wave)

    def _of_family(self, call: Expr) -> Element:
        """As a combination of the two members whose indices have an offset below 2."""
        index = call.args[0].expand()
        self._require_rational(call.args[-1], call)
        if any(argument.has(self.t) for argument in call.args[:-1]):
            raise _refusal(call, "only its last argument may vary")
        if isinstance(call, families.POLYNOMIALS) and not index.is_integer:
            raise _refusal(call, f"its degree {index} is not known to be an integer")
        offset = int(index.as_coeff_Add(rational=True)[0].floor())
        budget.require("max_shift", abs(offset), "the offset of the index", call)
        lowest = index - offset
        pair = [{frozenset({(families.member(call, lowest + i), S.One)}): S.One} for i in (0, 1)]
        for j in range(offset - 1) if offset >= 0 else range(-1, offset - 1, -1):
            *others, divisor = families.three_terms(call, lowest + j)[:: 1 if offset >= 0 else -1]
            self.divisors.add(divisor)
            ordered = pair if offset >= 0 else pair[::-1]
            parts = (self._product(self.read(-c / divisor), element) for c, element in zip(others, ordered))
            new = combination((S.One, part) for part in parts)
            pair = [pair[1], new] if offset >= 0 else [new, pair[0]]
        return pair[offset > 0]


def _derivative(base: Expr, x: Symbol) -> Expr:
    if not isinstance(base, _FAMILIES):
        return base.diff(x)
    if any(argument.has(x) for argument in base.args[:-1]):
        raise _refusal(base, f"only its last argument may depend on {x}")
    return families.derivative(base) * base.args[-1].diff(x)


def _linearised(one: Expr, other: Expr) -> Expr:
    """A product of two waves as a sum."""
    if isinstance(one, cos):
        one, other = other, one
    a, b = one.args[0], other.args[0]
    if one.func is not other.func:
        return (sin(a + b) + sin(a - b)) / 2
    return (cos(a - b) + (cos(a + b) if isinstance(one, cos) else -cos(a + b))) / 2


def _refusal(factor: Expr, reason: str) -> NotHypergeometricError:
    return NotHypergeometricError(f"{factor} is outside the class of integrands: {reason}")
