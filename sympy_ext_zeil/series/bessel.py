"""Series over the integer orders of Bessel functions, from the Laurent series that defines these.

The sum of ``besselj(n, y)*t**n`` over all integers n is ``exp(y*(t - 1/t)/2)``, and besseli has + for -.
Their recurrence alone is of no use here, since its other solutions grow like n!.
"""

from __future__ import annotations

from typing import NamedTuple

from sympy import (
    Add,
    Dummy,
    Expr,
    I,
    KroneckerDelta,
    Mul,
    S,
    Symbol,
    besseli,
    besselj,
    cos,
    count_ops,
    exp,
    factorial,
    pi,
    sin,
)

from ..formulas.simplifying.radicals import any_root, looks_negative
from ..special.lookup import RECORDS, record_of
from ..sums.statement import Statement
from ..terms.constants import normal_form
from ..terms.reading.linearity import is_linear_in
from .summands.eventual import terms_of
from .summands.parts import J, Part, coefficients, merged

_LONGEST_HEAD = 60
_LARGEST_SLOPE = 4
_T, _Z = Dummy("t"), Dummy("z")
_FUNCTIONS = tuple(r.function for r in RECORDS.values() if r.generating and r.generating.kind == "Laurent")


class _Bessel(NamedTuple):
    """A function of order ``slope*J + offset`` with the generating function exp((ahead*t + behind/t)/2)."""

    slope: int
    offset: Expr
    ahead: Expr
    behind: Expr

    @classmethod
    def of(cls, call: Expr) -> _Bessel:
        generating = record_of(call).generating
        assert generating is not None
        unit = (2 * generating.formula(_T, S.One).exp).expand()
        ahead, behind = (call.argument * unit.coeff(_T, power) for power in (1, -1))
        return cls(int(call.order.diff(J)), call.order.xreplace({J: S.Zero}), ahead, behind)

    def exponent(self, t: Expr) -> Expr:
        return (self.ahead * t + self.behind / t) / 2


def over_orders(statement: Statement) -> Expr | None:
    """The sum of one or two such functions times polynomials and powers, or None.

    Unless the range is all integers, the terms must be symmetric about some index.
    """
    summand, k, lower, upper = statement
    calls = [call for call in summand.atoms(*_FUNCTIONS) if call.has(k)]
    if not calls or not all(_is_over_orders(call, k) for call in calls) or upper is not S.Infinity:
        return None
    if (parts := _parts(summand, k)) is None or None in (values := [_over_all(part) for part in parts]):
        return None
    if lower is S.NegativeInfinity:
        return Add(*values)
    width = 2 * calls[0].order.xreplace({k: S.Zero}) / calls[0].order.diff(k)
    if not (width.is_Integer and lower.is_Integer and abs(width + 2 * lower) <= _LONGEST_HEAD):
        return None
    if _parts((summand - summand.xreplace({k: -width - k})).expand(), k) != []:
        return None
    # The series and its mirror image leave a gap between them, or overlap.
    gap = Add(*(summand.xreplace({k: S(i)}) for i in range(1 - width - lower, lower)))
    overlap = Add(*(summand.xreplace({k: S(i)}) for i in range(lower, 1 - width - lower)))
    return (Add(*values) - gap + overlap) / 2


def _is_over_orders(call: Expr, k: Symbol) -> bool:
    if call.argument.has(k) or not (call.order.is_integer and is_linear_in(call.order, [k])):
        return False
    return bool((slope := call.order.diff(k)).is_Integer and abs(slope) <= _LARGEST_SLOPE)


def _parts(summand: Expr, k: Symbol) -> list[Part] | None:
    """The summand's parts, written with rising orders. None unless each is one formula at all integers."""
    falling = (call for call in summand.atoms(*_FUNCTIONS) if call.order.diff(k).is_negative)
    turned = {
        call: rule(-call.order, call.argument) for call in falling if (rule := record_of(call).negative_index)
    }
    terms = terms_of(summand.xreplace(turned), k)
    if any(term.roots or term.starts or term.uppers or term.lowers for term in terms):
        return None
    return merged(term.from_(S.Zero) for term in terms if term.kernel != 0)


def _over_all(part: Part) -> Expr | None:
    powers = [factor.as_base_exp() for factor in Mul.make_args(part.rest)]
    if not all(isinstance(call, _FUNCTIONS) and count in (1, 2) for call, count in powers):
        return None
    first, *others = (_Bessel.of(call) for call, count in powers for _ in range(count))
    if not others:
        return _of_one(part, first)
    return (
        _of_two(part, first, others[0]) if len(others) == 1 and first.slope == others[0].slope == 1 else None
    )


def _weighted(part: Part, bessel: _Bessel, t: Expr) -> Expr:
    """The generating function at ``_Z*t`` with the part's polynomial as a weight, over that without it."""
    rate, factor, total = _Z * bessel.exponent(_Z * t).diff(_Z), S.One, S.Zero
    for c in coefficients(part.numerator.xreplace({J: (J - bessel.offset) / bessel.slope})):
        total, factor = total + c * factor, (_Z * factor.diff(_Z) + rate * factor).expand()
    return part.scale * total


def _of_one(part: Part, bessel: _Bessel) -> Expr:
    """The sum of a part with one function, by multisection: the ratio's roots pick every slope-th order."""
    root, weight, total = any_root(part.ratio, bessel.slope), _weighted(part, bessel, S.One), S.Zero
    for angle in (2 * pi * i / bessel.slope for i in range(bessel.slope)):
        w = root * (cos(angle) + I * sin(angle))
        total += weight.xreplace({_Z: w}) * exp(_by_eulers_formula(bessel.exponent(w))) / w**bessel.offset
    return total / bessel.slope


def _of_two(part: Part, first: _Bessel, second: _Bessel) -> Expr:
    """The sum of a part with two functions: a coefficient of G(ratio*t)*H(1/t), if G and H generate them."""
    z, order = part.ratio, first.offset - second.offset
    ahead = _by_eulers_formula(first.ahead * z + second.behind)
    behind = _by_eulers_formula(first.behind / z + second.ahead)
    weights = (term.as_coeff_exponent(_T) for term in Add.make_args(_weighted(part, first, _T).expand()))
    total = Add(*(c.xreplace({_Z: z}) * _coefficient(ahead, behind, order - i) for c, i in weights))
    return total / z**first.offset


def _coefficient(a: Expr, b: Expr, n: Expr) -> Expr:
    """The coefficient of t**n in exp((a*t + b/t)/2)."""
    if a == 0 or b == 0:
        size, n = (a, n) if b == 0 else (b, -n)
        return KroneckerDelta(n, 0) if size == 0 else (size / 2) ** n / factorial(n)
    if (quotient := normal_form(b / a)) in (1, -1):
        return (besseli if quotient == 1 else besselj)(n, a)
    product = (a * b).expand()
    by_cosines = product.xreplace({call**2: 1 - cos(*call.args) ** 2 for call in product.atoms(sin)})
    square = min(product, by_cosines.expand(), key=count_ops)
    is_negative = looks_negative(square) or square.could_extract_minus_sign()
    w = any_root(-square if is_negative else square, 2)
    return (a / w) ** n * (besselj if is_negative else besseli)(n, w)


def _by_eulers_formula(value: Expr) -> Expr:
    value = value.expand()
    imaginary = (call for call in value.atoms(exp) if not (call.exp / I).has(I))
    return value.xreplace({call: call.rewrite(cos) for call in imaginary}).expand()
