"""Series of rational terms with linear poles, perhaps alternating. SymPy runs for minutes on many of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sympy import (
    Add,
    Catalan,
    Dummy,
    EulerGamma,
    Expr,
    Float,
    Mul,
    Pow,
    S,
    Symbol,
    cot,
    count_ops,
    degree,
    expand_func,
    expand_log,
    factor_terms,
    factorial,
    harmonic,
    pi,
    polygamma,
)

from ...budget import checkpoint
from ...terms.reading.masking import exact
from ..floats import with_floats
from ..statement import Statement

# Poles further apart make long fractions, and larger denominators make long sums of logarithms.
_LARGEST_SHIFT = 100
_LARGEST_NUMBER = 2000
_LARGEST_DENOMINATOR = 12


def by_polygamma(statement: Statement) -> Expr | None:
    """None for other sums, for a divergent one, and for one power of k + a, which SymPy knows."""
    summand, index, lower, upper = statement
    if upper is not S.Infinity or any(_hides_meetings(p, statement) for p in summand.atoms(Pow)):
        return None
    if floats := summand.atoms(Float):
        value = by_polygamma(statement._replace(summand=exact(summand)))
        return None if value is None else with_floats(value, max(number._prec for number in floats))
    if lower is not S.NegativeInfinity:
        return None if lower.is_infinite else _from(lower, summand, index)
    if statement.symbols:  # SymPy's cotangents are shorter
        return None
    right, left = _from(S.Zero, summand, index), _from(S.One, summand.xreplace({index: -index}), index)
    return None if right is None or left is None else right + left


def _hides_meetings(power: Expr, statement: Statement) -> bool:
    """The guard finds the integers at which two poles meet only where those are rational in them."""
    is_divisor = power.exp.is_negative and power.base.has(statement.index)
    return bool(is_divisor and not all(power.base.is_rational_function(n) for n in statement.integers))


def _from(lower: Expr, summand: Expr, index: Symbol) -> Expr | None:
    j = Dummy("j", integer=True, nonnegative=True)
    period = 1 if summand.is_rational_function(index) else 2
    terms = [summand.xreplace({index: lower + period * j + i}) for i in range(period)]
    if not all(term.is_rational_function(j) and rational_degree(term, j) < 0 for term in terms):
        return None
    constant, function = Add(*terms).factor().as_independent(j, as_Add=False)
    above, below = function.as_numer_denom()
    factors = [factor.as_base_exp() for factor in Mul.make_args(below)]
    if rational_degree(function, j) > -2 or any(degree(base, j) != 1 for base, _ in factors):
        return None
    poles = {(base / base.diff(j) - j).expand(): int(order) for base, order in factors}
    is_plain = len(factors) == 1 and factors[0][0].diff(j) == 1
    furthest = _LARGEST_SHIFT if function.free_symbols - {j} else _LARGEST_NUMBER
    is_far = any(abs(offset.as_coeff_Add()[0]) > furthest for offset in poles)
    if is_plain or is_far or len(poles) < len(factors):
        return None
    above /= Mul(*(base.diff(j) ** order for base, order in factors))
    parts = (residue * _tail(offset, order, poles) for residue, offset, order in _fractions(above, poles, j))
    return constant * _tidied(Add(*parts))


def rational_degree(function: Expr, j: Symbol) -> Expr:
    """That of the numerator less that of the denominator."""
    above, below = function.as_numer_denom()
    return degree(above, j) - degree(below, j)


def _fractions(above: Expr, poles: dict[Expr, int], j: Symbol) -> Iterator[tuple[Expr, Expr, int]]:
    """The residue, offset and order of each partial fraction. ``apart`` would join k + I and k - I again."""
    for offset, height in poles.items():
        rest = above / Mul(*((j + other) ** order for other, order in poles.items() if other != offset))
        for i in range(height):
            checkpoint()
            yield (rest.diff(j, i).subs(j, -offset) / factorial(i)).cancel(), offset, height - i


def _tail(offset: Expr, order: int, offsets: Iterable[Expr]) -> Expr:
    """The sum of (j + offset)**-order from j = 0, less a divergent part that is the same for all offsets."""
    # The other poles of its class get the same function, so that they cancel where the series telescopes.
    shift = max(int(gap) for other in offsets if (gap := offset - other).is_Integer)
    if offset.is_Rational and offset - shift > 0:
        shift = offset.ceiling() - 1
    named = (-1) ** order * _polygamma(order - 1, offset - shift) / factorial(order - 1)
    return named - Add(*((offset - 1 - i) ** -order for i in range(shift)))


def _polygamma(order: int, x: Expr) -> Expr:
    """By Gauss's theorem and the reflection formula, at fractions."""
    if not order and x.is_integer:
        return harmonic(x - 1) - EulerGamma if x.is_positive else polygamma(0, x)
    if not x.is_Rational or x.is_Integer or x.q > _LARGEST_DENOMINATOR:
        return polygamma(order, x)
    if x > S.Half:
        z = Dummy()
        return (-1) ** order * (_polygamma(order, 1 - x) + pi * cot(pi * z).diff(z, order).subs(z, 1 - x))
    if (order, x.q) == (1, 4):
        return pi**2 + 8 * Catalan  # the definition of that constant
    return polygamma(order, x) if order else expand_func(polygamma(0, x))


def _tidied(total: Expr) -> Expr:
    if total.is_number:
        return expand_log(total.expand(), factor=True).expand()
    functions = total.atoms(polygamma, harmonic) | {EulerGamma}
    collected = total.expand(power_exp=False, deep=False).collect(functions, func=Expr.factor)
    return min(factor_terms(collected), total.factor(), key=count_ops)
