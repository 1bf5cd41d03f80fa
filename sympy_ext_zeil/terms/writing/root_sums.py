"""A sum over the roots of a polynomial that is quick to evaluate."""

from __future__ import annotations

from functools import lru_cache, reduce
from itertools import zip_longest
from operator import add
from typing import Any

import sympy
from sympy import Dummy, Expr, Float, Lambda, Matrix, Mul, Pow, S, Symbol, ordered

from ...algebra import polynomials
from ...algebra.backend import Poly
from ...algebra.fraction import Frac
from ...algebra.nullspace import nullspace
from ...algebra.ring import Ring, generators_in
from ..reading.masking import exact

Z = Dummy("z")


class RootSum(sympy.RootSum):  # type: ignore[misc]
    """SymPy's ``RootSum``, but a rational function is summed by powering modulo the polynomial.

    So ``z**n`` takes milliseconds at n = 1000, where symmetric functions of the roots take hours.
    """

    __slots__ = ()

    def __new__(
        cls, expr: Expr, func: Any = None, x: Symbol | None = None, *rest: Any, **options: Any
    ) -> Any:
        if isinstance(func, Lambda) and x is not None and len(func.variables) == 1:
            summand = func.expr.xreplace({func.variables[0]: x})
            if summand.is_rational_function(x) and (total := _trace(expr, summand, x)) is not None:
                return total
        return super().__new__(cls, expr, func, x, *rest, **options)

    def _eval_subs(self, old: Expr, new: Expr) -> Expr | None:
        """Put in an integer for the index without SymPy's slow search of the polynomial."""
        if old.is_Symbol and new.is_Integer and old not in {*self.poly.free_symbols, *self.fun.variables}:
            return self.func(self.expr, self.fun.xreplace({old: new}), self.poly.gen)
        return None

    def doit(self, **hints: Any) -> Expr:
        """Nested radicals are harder to read than the sum. ``doit(roots=True)`` gives them all the same."""
        return super().doit(**hints) if hints.get("roots") else self

    def _code(self, printer: Any, roots: str) -> str:
        name = Symbol("_root")
        total = f"sum([{printer._print(self.fun(name))} for {name} in {roots}])"
        exponents = (power.exp.free_symbols for power in self.fun.atoms(Pow))
        is_real = not self.has(S.ImaginaryUnit) and self.free_symbols <= set().union(*exponents)
        return f"{total}.real" if is_real else total

    def _mpmathcode(self, printer: Any) -> str:
        """Code that finds the roots as eigenvalues, since mpmath's versions differ in ``polyroots``."""
        eig, matrix = map(printer._module_format, ("mpmath.eig", "mpmath.matrix"))
        rows = Matrix.companion(self.poly.monic()).tolist()
        return self._code(printer, f"{eig}({matrix}({printer._print(rows)}), right=False)")

    def _numpycode(self, printer: Any) -> str:
        return self._code(
            printer, f"{printer._module_format('numpy.roots')}({printer._print(self.poly.all_coeffs())})"
        )

    _pythoncode = _lambdacode = _mpmathcode


def _trace(polynomial: Expr, summand: Expr, z: Symbol) -> Expr | None:
    """The sum of a rational function over a polynomial's roots. None if one is a pole, or there are none."""
    if floats := polynomial.atoms(Float) | summand.atoms(Float):
        if any(power.exp.is_Float for power in summand.atoms(Pow)):
            return None
        total = _trace(exact(polynomial), exact(summand), z)
        return None if total is None else total.evalf(max(15, *(x._prec * 3 // 10 for x in floats)))
    ring = Ring([z, *ordered({*generators_in(polynomial), *generators_in(summand)} - {z})])
    if (residues := _modulo(ring.generators, polynomial)) is None:
        return None
    try:
        total = residues.trace(
            reduce(residues.product, (_read(residues, ring.generators, f) for f in Mul.make_args(summand)))
        )
    except ZeroDivisionError:
        return None
    value = ring.expanded(total.numerator) / ring.expanded(total.denominator)
    return value.expand() if value.is_number else value


@lru_cache(maxsize=16)
def _modulo(generators: tuple[Expr, ...], polynomial: Expr) -> _Residues | None:
    fraction = Ring(generators).fraction(polynomial)
    return (
        None
        if fraction is None or polynomials.degree(fraction.numerator, 0) < 1
        else _Residues(fraction.numerator)
    )


@lru_cache(maxsize=64)
def _read(residues: _Residues, generators: tuple[Expr, ...], factor: Expr) -> Frac:
    """A factor modulo the polynomial. It is cached, since most factors are the same at the next index."""
    return residues.read(Ring(generators), factor)


def quotient_modulo(top: Frac, bottom: Frac, modulus: Poly) -> Frac:
    """The polynomial in variable 0 that equals the quotient of two such polynomials at each root."""
    residues = _Residues(modulus)
    return residues.original(residues.product(residues.of(top), residues.inverse(residues.of(bottom))))


class _Residues:
    """Arithmetic modulo a polynomial in z, on polynomials in the root y = leading*z of a monic one."""

    def __init__(self, polynomial: Poly) -> None:
        *lower, self.leading = polynomials.coefficients(polynomial, 0)
        self.ctx, self.degree = polynomial.context(), len(lower)
        scaled = [c * self.leading ** (self.degree - 1 - i) for i, c in enumerate(lower)]
        self.monic = polynomials.from_coefficients(self.ctx, [*scaled, 1], 0)

    def of(self, value: Frac) -> Frac:
        parts = polynomials.coefficients(value.numerator, 0)
        scaled = [c * self.leading ** (len(parts) - i) for i, c in enumerate(parts)]
        poly = polynomials.from_coefficients(self.ctx, scaled, 0)
        return Frac(poly % self.monic, value.denominator * self.leading ** len(parts))

    def original(self, value: Frac) -> Frac:
        return value.compose([self.leading * self.ctx.gen(0), *self.ctx.gens()[1:]])

    def product(self, left: Frac, right: Frac) -> Frac:
        return Frac(left.numerator * right.numerator % self.monic, left.denominator * right.denominator)

    def power(self, base: Frac, exponent: int) -> Frac:
        if exponent < 0:
            return self.power(self.inverse(base), -exponent)
        power = self.ctx.constant(1)
        for bit in f"{exponent:b}":
            power = power * power * base.numerator ** int(bit) % self.monic
        return Frac(power, base.denominator**exponent)

    def inverse(self, value: Frac) -> Frac:
        multiples = (value.numerator * self.ctx.gen(0) ** i % self.monic for i in range(self.degree))
        columns = (polynomials.coefficients(c, 0) for c in (*multiples, -value.denominator))
        rows = list(zip_longest(*columns, fillvalue=self.ctx.constant(0)))
        *weights, scale = nullspace(self.ctx, rows, self.degree + 1)[0]
        return Frac(polynomials.from_coefficients(self.ctx, weights, 0), scale)

    def trace(self, value: Frac) -> Frac:
        """By Lagrange's formula, Σ f(y) is the top coefficient of f times the polynomial's derivative."""
        top = polynomials.coefficients(value.numerator * self.monic.derivative(0) % self.monic, 0)
        return Frac(top[-1] if len(top) == self.degree else self.monic * 0, value.denominator)

    def read(self, ring: Ring, expr: Expr) -> Frac:
        if expr.is_Pow and expr.exp.is_Integer:
            return self.power(self.read(ring, expr.base), int(expr.exp))
        if expr.is_Add or expr.is_Mul:
            return reduce(add if expr.is_Add else self.product, (self.read(ring, part) for part in expr.args))
        atom = ring.fraction(expr)
        assert atom is not None
        return self.of(atom)
