"""Series of logarithms and roots whose parts diverge, and cancel, as in that of 1/k - log(1 + 1/k).

The partial sum of a part has an expansion in its length, whose constant term counts as the part's value.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from sympy import Add, Dummy, Expr, S, cosh, expand_log, gamma, log, loggamma, pi, sinh

from ..differential.local.expander import expansion
from ..formulas.answer import UNEVALUATED
from ..terms.zeros import is_zero
from .hypergeometric.algebraic import algebraic_value
from .hypergeometric.values import closed_value
from .summands.parts import J, Part, shift_class


def cancelled(parts: Sequence[Part]) -> Expr | None:
    """The sum, or oo, -oo or `UNEVALUATED` if the series diverges. None for other kinds of part."""
    if all(part.rest == 1 for part in parts) or not all(map(_is_of_this_kind, parts)):
        return None
    if _leading(parts, -1, 0) is not None:
        return UNEVALUATED if _leading(parts, 1, 1) is None else None
    if (leading := _leading(parts, 1, 1)) is not None:
        return S.Infinity if leading.is_positive else S.NegativeInfinity if leading.is_negative else None
    values, weights = [], defaultdict[Expr, Expr](lambda: S.Zero)
    for part in parts:
        if not isinstance(part.rest, log):
            values.append(closed_value(part) if part.rest == 1 else algebraic_value(part))
            continue
        weight, c = part.scale * part.numerator, part.rest.args[0] - J
        for x, sign in [(c, -1)] if part.ratio == 1 else [(c / 2, -1), ((c + 1) / 2, 1)]:
            weights[x.expand()] += sign * weight
    return None if None in values else Add(*values, _log_gammas(weights))


def _is_of_this_kind(part: Part) -> bool:
    if part.ratio not in (1, -1) or part.has_factorials:
        return False
    if isinstance(part.rest, log):
        return not (part.poles or part.numerator.has(J) or (part.rest.args[0] - J).has(J))
    base, exponent = part.rest.as_base_exp()
    return bool(part.rest == 1 or (exponent.is_Rational and not (base - J).has(J)))


def _leading(parts: Sequence[Part], ratio: int, power: int) -> Expr | None:
    """The sign of the terms with this ratio at large j, times their size, unless they are o(1/j**power)."""
    u = Dummy("u", positive=True)
    term = Add(*(part.scale * part.coefficient() for part in parts if part.ratio == ratio))
    terms = expansion(term.xreplace({J: 1 / u}), u, S.Zero, 1, power + 1).terms
    large = [p for p in terms if p.rational <= power and not is_zero(terms[p])]
    if not large:
        return None
    first = min(large, key=lambda p: p.rank)
    return (-1) ** first.logs * terms[first] if all(terms[p].is_real for p in large) else S.NaN


def _log_gammas(weights: Mapping[Expr, Expr]) -> Expr:
    """The sum of ``weight * loggamma(x)``, where each x has a positive real part."""
    lowest, terms = defaultdict[Expr, Expr](lambda: S.Zero), []
    for x, weight in weights.items():
        base = shift_class(x) if (x - x.as_coeff_Add()[0]).as_real_imag()[0] == 0 else x
        lowest[base] += weight
        terms += [weight * log(base + i) for i in range(x - base)]
    for x in (x for x in lowest if not is_zero(lowest[x])):
        (real, y), weight = x.as_real_imag(), lowest[x]
        if y == 0:
            terms.append(weight * expand_log(log(gamma(x))))
        elif real in (1, S.Half) and y.is_nonzero and lowest.get(x.conjugate()) == weight:
            terms.append(weight * log(pi * y / sinh(pi * y) if real == 1 else pi / cosh(pi * y)) / 2)
        else:
            terms.append(weight * loggamma(x))
    return Add(*terms)
