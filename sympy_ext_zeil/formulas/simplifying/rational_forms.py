"""The ways to write a formula as a rational function of its functions and roots: factored, or collected."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import reduce

from sympy import (
    Add,
    Expr,
    Function,
    I,
    Mul,
    S,
    count_ops,
    exp,
    factorial,
    gamma,
    harmonic,
    ordered,
    powsimp,
)

from ...algebra import polynomials
from ...algebra.backend import Int, Poly
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.ring import Ring, rational
from ...algebra.tower import is_radical
from ...special.lookup import functions_with
from ...terms.constants import Field
from .angles import with_hyperbolic_functions
from .contiguous import place
from .radicals import with_whole_radicands

# `Field` would write these by gamma functions that may have poles.
_KEPT = (*functions_with("gammas"), harmonic)


def rational_forms(formula: Expr) -> Iterator[Expr]:
    """Equal formulas in lowest terms, in which like terms have cancelled.

    Raises `HiddenPoleError` if a divisor turns out to be 0.
    """
    field = Field(list(ordered(formula.atoms(*_KEPT))), [formula])
    value = field.read(formula)
    if formula.is_number or not _has_radical_divisor(field, value):
        value = field.quotient(value.numerator, value.denominator)
    if formula.is_number and len(value.denominator) == 1:
        below = field.expanded(value.denominator)
        yield with_hyperbolic_functions(
            Add(*(_joined(term / below) for term in Add.make_args(field.expanded(value.numerator))))
        )
        return
    yield with_hyperbolic_functions(_product(field, value))
    yield with_hyperbolic_functions(_collected(field, value))
    for other in _in_square_roots(field, value):
        yield _product(field, other)
    if any(isinstance(generator, exp) for generator in field.generators):
        yield _product(*_with_inverse_exponentials(field, value))


def _in_square_roots(field: Field, value: Frac) -> Iterator[Frac]:
    """With x written by sqrt(1 - 4*x), the factor 1 - sqrt(1 - 4*x) cancels against it."""
    for root in (g for g in field.generators if g.is_Pow and g.exp is S.Half):
        constant, rest = root.base.as_coeff_Add()
        slope, x = rest.as_coeff_Mul()
        if constant and x in field.position and constant.is_Rational and slope.is_Rational:
            image = (field.read(root) ** 2 - field.read(constant)) / field.read(slope)
            above, below = (
                reduce(
                    lambda total, c: total * image + Frac(c),
                    reversed(polynomials.coefficients(side, field.position[x])),
                    field.read(S.Zero),
                )
                for side in (value.numerator, value.denominator)
            )
            if below:
                yield above / below


def _has_radical_divisor(field: Field, value: Frac) -> bool:
    """Whether a divisor has both a symbol and a radical, so that its norm is longer."""
    used = [g for g, degree in zip(field.generators, value.denominator.degrees()) if degree]
    return any(map(is_radical, used)) and len(value.denominator) > 1 and not all(g.is_number for g in used)


def _product(ring: Ring, value: Frac) -> Expr:
    """The value factored, with 1 - x for x - 1 unless that costs a sign."""
    if not value:
        return S.Zero
    factored = Factored.loosely(value.numerator) / Factored.loosely(value.denominator)
    powers: dict[Expr, int] = {}
    unit, turned = rational(factored.unit), []
    for factor, exponent in factored.powers.items():
        base = Add(*map(_joined, Add.make_args(ring.expanded(factor.poly))))
        if base.is_Add and _is_better_negated(base):
            base, unit = -base, unit * (-1) ** (exponent % 2)
            turned += [base] if exponent % 2 else []
        powers[base] = powers.get(base, 0) + exponent
    powers = with_whole_radicands(powers)
    turned = [base for base in turned if powers[base] % 2]
    forms = [_joined(Mul(unit, *(base**exponent for base, exponent in powers.items())))]
    for last in turned[:1] if unit < 0 else ():
        forms.append(_joined(Mul(-unit, *((-b if b == last else b) ** e for b, e in powers.items()))))
    return min(map(_with_absorbed_factors, forms), key=count_ops)


def _is_better_negated(base: Expr) -> bool:
    constant = base.as_coeff_Add()[0]
    if all(symbol.is_integer for symbol in base.free_symbols) or not constant:
        return bool(base.is_negative or (not base.is_number and base.could_extract_minus_sign()))
    return bool(constant < 0)


def _joined(product: Expr) -> Expr:
    """The product with one power of each base, and one exponential."""
    may_join = product.is_Mul and any(
        isinstance(f, exp) or not f.as_base_exp()[1].is_Rational for f in product.args
    )
    # SymPy's powsimp fails an assertion on I**n * (-I*y)**m.
    is_safe = not any(f.is_Pow and f.base.is_Mul and I in f.base.args for f in product.args)
    return powsimp(product, combine="exp", deep=False) if may_join and is_safe else product


def _with_absorbed_factors(product: Expr) -> Expr:
    """x*gamma(x) is gamma(x + 1), which is defined at 0 too, and gamma(x + 1)/x is gamma(x)."""
    powers = product.as_powers_dict()
    calls = [call for call in powers if isinstance(call, gamma | factorial) and powers[call] in (1, -1)]
    factors = [f for f in powers if powers[f] in (1, -1) and f.free_symbols and not f.atoms(Function)]
    for call, factor in itertools.product(calls, factors):
        step = powers[call] * powers[factor]
        if (ratio := (factor / (place(call) + min(step, 0))).cancel()).is_Rational:
            others = (base**exponent for base, exponent in powers.items() if base not in (call, factor))
            moved = call.func(call.args[0] + step) ** powers[call]
            return _with_absorbed_factors(Mul(ratio ** powers[factor], moved, *others))
    return product


def _collected(field: Field, value: Frac) -> Expr:
    """A sum over the products of functions, each with a factored coefficient."""
    is_function = [not (g.is_Symbol or is_radical(g)) for g in field.generators]
    groups: dict[tuple[int, ...], dict[tuple[int, ...], Int]] = {}
    for monomial, coefficient in value.numerator.terms():
        key = tuple(power * flag for power, flag in zip(monomial, is_function))
        groups.setdefault(key, {})[monomial] = coefficient
    return Add(*(_product(field, Frac(field.ctx.from_dict(g), value.denominator)) for g in groups.values()))


def _with_inverse_exponentials(field: Field, value: Frac) -> tuple[Ring, Frac]:
    """The value in the reciprocals of its exponentials: 1/(1 - exp(-x)) for exp(x)/(exp(x) - 1)."""
    flags = [isinstance(generator, exp) for generator in field.generators]
    tops = list(map(max, value.numerator.degrees(), value.denominator.degrees()))

    def mirrored(poly: Poly) -> Poly:
        terms = {
            tuple(top - power if flag else power for power, top, flag in zip(monomial, tops, flags)): c
            for monomial, c in poly.terms()
        }
        return field.ctx.from_dict(terms)

    ring = Ring([1 / generator if flag else generator for generator, flag in zip(field.generators, flags)])
    return ring, Frac(mirrored(value.numerator), mirrored(value.denominator))
