"""The edge between SymPy's expressions and FLINT's polynomials."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Add, Expr, Integer, Mul, Rational, S, Symbol, expand_power_exp, ordered

from . import canonical, polynomials
from .backend import Poly, Rat, context
from .factored import Factored
from .fraction import Frac


class Ring:
    """Polynomials over Z whose numbered variables stand for the given SymPy expressions."""

    def __init__(self, generators: Sequence[Expr]) -> None:
        self.generators = tuple(generators)
        self.ctx = context(len(self.generators))
        self.position = {generator: i for i, generator in enumerate(self.generators)}
        self._compound = {
            i for i, g in enumerate(self.generators) if not (isinstance(g, Symbol) and g.is_commutative)
        }
        if len(self.position) < len(self.generators):
            self._compound = set(range(len(self.generators)))

    def fraction(self, expr: Expr) -> Frac | None:
        """The expression as a rational function of the generators over Q, or None if it is none."""
        if expr in self.position:
            return Frac(self.ctx.gen(self.position[expr]))
        if expr.is_Rational:
            return Frac.constant(self.ctx, Rat(expr.p, expr.q))
        if expr.is_Pow and expr.exp.is_Integer:
            base = self.fraction(expr.base)
            return None if base is None or (not base and expr.exp < 0) else base ** int(expr.exp)
        if not (expr.is_Add or expr.is_Mul):
            return None
        result = Frac.constant(self.ctx, int(expr.is_Mul))
        for argument in expr.args:
            part = self.fraction(argument)
            if part is None:
                return None
            result = result + part if expr.is_Add else result * part
        return result

    def expanded(self, poly: Poly) -> Expr:
        """A polynomial as an expanded SymPy expression."""
        if self._is_in_symbols(poly):
            return canonical.polynomial(poly, self.generators)
        return Add(
            *(
                Mul(Integer(int(coefficient)), *(g ** int(e) for g, e in zip(self.generators, monomial) if e))
                for monomial, coefficient in poly.terms()
            )
        )

    def factored(self, value: Factored) -> Expr:
        """A factored value as a SymPy product, though SymPy by itself would turn 2*(n + 1) into 2*n + 2."""
        unit = rational(value.unit)
        if unit is S.NegativeOne and list(value.powers.values()) == [1]:
            return self.expanded(value.expand())
        powers = [(self.expanded(factor.poly), power) for factor, power in value.powers.items()]
        if all(self._is_in_symbols(f.poly) for f in value.powers) and all(
            base.is_Add or base.is_Symbol for base, _ in powers
        ):
            return canonical.product(unit, powers)
        rest = Mul(*(base**power for base, power in powers))
        if rest.is_Add and unit not in (S.One, S.NegativeOne):
            return Mul(unit, rest, evaluate=False)
        return unit * rest

    def _is_in_symbols(self, poly: Poly) -> bool:
        """Whether the polynomial has only symbols, so that nothing evaluates as sqrt(2)**2 does."""
        return not self._compound or self._compound.isdisjoint(polynomials.variables_of(poly))


def factor(expr: Expr) -> Expr:
    """As SymPy's ``factor``, which can take minutes on a few fractions with powers and factorials."""
    expr = expand_power_exp(expr)
    ring = Ring(list(ordered(set(generators_in(expr)))))
    fraction = ring.fraction(expr) if ring.generators else None
    return expr if fraction is None else ring.factored(fraction.factored())


def generators_in(expr: Expr) -> Iterator[Expr]:
    """The subexpressions of which an expression is a rational function over Q, with repeats."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        for part in expr.args:
            yield from generators_in(part)
    elif not expr.is_Rational:
        yield expr


def rational(value: Rat) -> Rational:
    """A SymPy number, without Python's gcd, which takes quadratic time."""
    return Rational.from_coprime_ints(int(value.p), int(value.q))
