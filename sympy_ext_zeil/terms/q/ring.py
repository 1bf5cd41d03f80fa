"""The q-ring, in which a q-term is read, and powers as its elements."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

from sympy import Add, Expr, Mul, Pow, Rational, S, Symbol, exp

from ...algebra.actions import QShift
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.ring import Ring
from ...runtime.errors import NotHypergeometricError

# A polynomial in the variables: the coefficient of each tuple of exponents.
Exponent = dict[tuple[int, ...], Rational]


class QRing(Ring):
    """Polynomials in the powers q**k, q**n, ... and in constants.

    The generators are independent: with ``sqrt(q)`` among them, q is its square.
    """

    def __init__(self, generators: Sequence[Expr]) -> None:
        super().__init__(generators)
        self._roots: dict[tuple[Expr, Expr], tuple[int, Rational]] = {}
        for i, generator in enumerate(self.generators):
            base, exponent = _as_power(generator)
            share, atom = exponent.as_coeff_Mul(rational=True)
            self._roots[base, atom] = i, 1 / share

    def root(self, base: Expr, atom: Expr) -> tuple[Frac, Rational]:
        """``(r, d)`` with ``r**d == base**atom``."""
        if (base, atom) in self._roots:
            variable, degree = self._roots[base, atom]
            return Frac(self.ctx.gen(variable)), degree
        if atom == 1 and (base.is_Rational or base.is_Add or base.is_Mul or _as_power(base)[0] != base):
            return self.constant(base), S.One
        raise NotHypergeometricError(f"{base**atom} is no constant of the q-term")

    def constant(self, expr: Expr) -> Frac:
        """An expression that is free of the variables, as a rational function of the generators."""
        if expr.is_Rational or expr in self.position:
            return self.fraction(expr) or Frac.constant(self.ctx, 0)
        if expr.is_Add:
            return sum(map(self.constant, expr.args[1:]), self.constant(expr.args[0]))
        if expr.is_Mul:
            return math.prod(map(self.constant, expr.args[1:]), start=self.constant(expr.args[0]))
        result = Frac.constant(self.ctx, 1)
        for base, atom, exponent in split_power(expr, ()):
            root, degree = self.root(base, atom)
            if not (power := exponent[()] * degree).is_Integer or (power < 0 and not root):
                raise NotHypergeometricError(f"{expr} is no constant of the q-term")
            result *= root ** int(power)
        return result

    def action(self, variable: int) -> QShift:
        """The q-shift of a variable whose generator is a `QPower`."""
        return QShift(variable, self.constant(self.generators[variable].args[0]).factored())


def _as_power(expr: Expr) -> tuple[Expr, Expr]:
    return expr.as_base_exp() if isinstance(expr, exp) else expr.args if expr.is_Pow else (expr, S.One)


@lru_cache(maxsize=1024)
def split_power(power: Expr, variables: tuple[Symbol, ...]) -> list[tuple[Expr, Expr, Exponent]]:
    """A power as a product of ``(base**atom)**polynomial``, with base and atom free of the variables."""
    base, exponent = _as_power(power)
    if base.has(*variables) and (base.is_Mul or base.is_Pow) and _is_whole(exponent, variables):
        pairs = (_as_power(factor) for factor in Mul.make_args(base))
        return [
            part for b, e in pairs for part in split_power(Pow(b, e * exponent, evaluate=False), variables)
        ]
    by_atom: dict[Expr, Exponent] = {}
    for term in Add.make_args(exponent.expand()):
        number, rest = term.as_coeff_Mul(rational=True)
        atom, monomial = rest.as_independent(*variables, as_Add=False) if variables else (rest, S.One)
        powers = monomial.as_powers_dict()
        degrees = tuple(powers.get(variable, 0) for variable in variables)
        is_monomial = monomial == 1 or (
            set(powers) <= set(variables) and all(d in (0, 1, 2) for d in degrees)
        )
        if base.has(*variables) or not is_monomial or sum(degrees) > 2:
            raise NotHypergeometricError(f"{power} is not q-hypergeometric")
        by_atom.setdefault(atom, {})[tuple(map(int, degrees))] = number
    return [(base, atom, polynomial) for atom, polynomial in by_atom.items()]


def _is_whole(exponent: Expr, variables: tuple[Symbol, ...]) -> bool:
    parts = split_power(Pow(2, exponent, evaluate=False), variables)
    return all(atom == 1 and all(c.is_Integer for c in in_binomials(e).values()) for _, atom, e in parts)


def in_binomials(exponent: Exponent) -> Exponent:
    """The coefficients with k*(k - 1)/2 in place of k**2. They are integers just if all values are."""
    result = dict(exponent)
    for monomial, number in exponent.items():
        if 2 in monomial:
            linear = tuple(degree // 2 for degree in monomial)
            result[monomial], result[linear] = 2 * number, result.get(linear, S.Zero) + number
    return result


def generic_part(count: Expr, variables: Sequence[Symbol]) -> tuple[Expr, Expr]:
    """The part of an argument that is no integer form in the variables, and the rest."""
    fixed, moving = count.expand().as_independent(*variables, as_Add=True)
    number, generic = fixed.as_coeff_Add(rational=True)
    return generic, moving + number


def valuation(gauge: QShift, value: Factored) -> int:
    inside = sum(gauge.valuation(factor.poly) * power for factor, power in value.powers.items())
    above, below = (gauge.valuation(value.ctx.constant(side)) for side in (value.unit.p, value.unit.q))
    return inside + above - below
