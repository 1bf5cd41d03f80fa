"""Polynomials in symbols as SymPy expressions, put together directly in SymPy's canonical order.

`Add` and `Mul` would look for terms to collect, where there are none, and sort by slow comparisons.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key, lru_cache

from sympy import Add, Basic, Expr, Integer, Mul, Pow, S, Symbol

from .backend import Poly

_ORDER = cmp_to_key(Basic.compare)
_ANY_POWER = Pow(Symbol("x"), 2, evaluate=False)
_ANY_PRODUCT = Mul._from_args((Symbol("x"), Symbol("y")), True)


def polynomial(poly: Poly, symbols: Sequence[Expr]) -> Expr:
    """The same expression that adding up the terms gives. Each variable that occurs stands for a symbol."""
    monomials = [tuple(map(int, monomial)) for monomial in poly.monoms()]
    occurring = {symbol: set(used) for symbol, used in zip(symbols, zip(*monomials)) if any(used)}
    atoms, ranks, rank_of_products = _ranked(occurring)
    tables = [ranks.get(symbol, {}) for symbol in symbols]
    keyed: list[tuple[tuple[int, ...], Expr]] = []
    for monomial, value in zip(monomials, map(int, poly.coeffs())):
        places = sorted([table[e] for table, e in zip(tables, monomial) if e])
        factors = [atoms[place] for place in places]
        if not places:
            keyed.append(((-1,), Integer(value)))
        elif value != 1:
            key = rank_of_products, len(places) + 1, 0, value != -1, value, *places
            keyed.append((key, Mul._from_args((Integer(value), *factors), True)))
        elif len(places) > 1:
            keyed.append(((rank_of_products, len(places), 1, *places), Mul._from_args(factors, True)))
        else:
            keyed.append(((places[0],), factors[0]))
    keyed.sort(key=lambda pair: pair[0])
    return Add._from_args([term for _, term in keyed], True)


def product(unit: Expr, powers: Sequence[tuple[Expr, int]]) -> Expr:
    """A nonzero number times powers of distinct sums and symbols. Nothing is distributed."""
    factors = sorted((_power(base, exponent) for base, exponent in powers), key=_ORDER)
    return Mul._from_args(factors if unit is S.One else [unit, *factors], True)


def _power(base: Expr, exponent: int) -> Expr:
    return base if exponent == 1 else Pow(base, Integer(exponent), evaluate=False)


@lru_cache(maxsize=4096)
def _power_of_symbol(symbol: Expr, exponent: int) -> Expr:
    return _power(symbol, exponent)


def _ranked(exponents: dict[Expr, set[int]]) -> tuple[list[Expr], dict[Expr, dict[int, int]], int]:
    """The powers of symbols in SymPy's order, the place of each, and the place of products among them."""
    kinds = _kinds(tuple(exponents))
    places: dict[Expr, dict[int, int]] = {symbol: {} for symbol in exponents}
    atoms: list[Expr] = []
    for kind in kinds:
        if kind is _ANY_POWER:
            powers = [(s, e) for s in kinds if s in exponents for e in sorted(exponents[s]) if e > 1]
        elif kind is _ANY_PRODUCT:
            powers, products = [], len(atoms)
            atoms.append(kind)
        else:
            powers = [(kind, 1)]
        for symbol, exponent in powers:
            places[symbol][exponent] = len(atoms)
            atoms.append(_power_of_symbol(symbol, exponent))
    return atoms, places, products


@lru_cache(maxsize=256)
def _kinds(symbols: tuple[Expr, ...]) -> list[Expr]:
    return sorted([*symbols, _ANY_POWER, _ANY_PRODUCT], key=_ORDER)
