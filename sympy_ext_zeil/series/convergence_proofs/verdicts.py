"""Whether a term tends to 0, and whether its series converges, in one case of the parameters.

A monomial is judged by Bertrand's scale and Dirichlet's test, which between them contain the tests of the
ratio and of Gauss. The partial sums of different divergent monomials are independent, so those cannot cancel.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from sympy import Expr, S, Symbol

from ...runtime.errors import UndecidedError
from .cases import ParameterCase
from .expanding import AsymptoticsBuilder
from .expansion import AsymptoticSum, TooShortError
from .scale import ITERATES, LINEAR, ScaleMonomial, compare, slope_of

T = TypeVar("T")
_ORDERS = (2, 4, 7)
#: 1/(k*log(k)*log(log(k))*...), with more factors than any term has.
_BORDER = ScaleMonomial(dict.fromkeys(ITERATES[1:], S.NegativeOne))


def judged(term: Expr, index: Symbol, case: ParameterCase, judge: Callable[[AsymptoticSum], T]) -> T:
    """The judgement of the shortest expansion that allows one."""
    for order in _ORDERS[:-1]:
        try:
            return judge(AsymptoticsBuilder(index, case, order)(term))
        except TooShortError:
            continue
    return judge(AsymptoticsBuilder(index, case, _ORDERS[-1])(term))


def _is_summable(monomial: ScaleMonomial, case: ParameterCase) -> bool:
    return (monomial / _BORDER).trend(case) < 0


def _converges(monomial: ScaleMonomial, case: ParameterCase) -> bool:
    """Summation by parts divides an oscillating monomial by the speed of its phase, if that is below 1."""
    if _is_summable(monomial, case):
        return True
    if monomial.trend(case) >= 0:
        return False
    for level in monomial.levels(case):
        rate, speed = monomial[level], compare(level, LINEAR, case)
        if rate.is_real or (
            case.is_whole_turns(rate) if level == LINEAR else case.is_zero(rate.as_real_imag()[1])
        ):
            continue
        if speed > 0:
            raise UndecidedError("its terms oscillate ever faster, and do not converge absolutely")
        return speed == 0 or (monomial / slope_of(level, case)).trend(case) < 0
    return False


def _surviving(expansion: AsymptoticSum, is_harmless: Callable[[ScaleMonomial], bool]) -> list[ScaleMonomial]:
    """The monomials that are not harmless, without those that cancel in this case."""
    case, merged = expansion.case, dict[ScaleMonomial, Expr]()
    for monomial, c in expansion.terms.items():
        if not is_harmless(monomial):
            same = next((m for m in merged if _are_same(m, monomial, case)), monomial)
            merged[same] = (merged.get(same, 0) + c).expand()
    return [monomial for monomial, c in merged.items() if not case.is_zero(c)]


def _are_same(first: ScaleMonomial, second: ScaleMonomial, case: ParameterCase) -> bool:
    quotient = first / second
    if quotient.trend(case) or (level := quotient.phase(case)) is None:
        return not quotient.trend(case)
    if compare(level, LINEAR, case) > 0:
        raise UndecidedError("its terms oscillate ever faster, and do not converge absolutely")
    return False


def is_bounded(expansion: AsymptoticSum) -> bool:
    """True is a proof, and False only the lack of one."""
    return all(m.trend(expansion.case) <= 0 for m in (*expansion.terms, *expansion.remainders))


def tends_to_zero(expansion: AsymptoticSum) -> bool:
    """Whether these terms tend to 0. Raises `TooShortError` if a remainder may matter."""
    case = expansion.case
    with suppress(UndecidedError):
        return (lead := expansion.lead()) is None or lead[0].trend(case) < 0
    large = _surviving(expansion, lambda monomial: monomial.trend(case) < 0)
    doubtful = [monomial for monomial in expansion.remainders if monomial.trend(case) >= 0]
    if doubtful and not any(all((r / m).trend(case) < 0 for r in doubtful) for m in large):
        raise TooShortError
    return not large


def converges(expansion: AsymptoticSum) -> bool:
    """Whether the series of these terms converges. Raises `TooShortError` if a remainder may matter."""
    case = expansion.case
    # The leading term mostly decides, and then the others need not split the parameters any further.
    with suppress(UndecidedError):
        if (lead := expansion.lead()) is None or _is_summable(lead[0], case):
            return True
        if not _converges(lead[0], case) and _is_robust(lead[0], case):
            return False
    divergent = _surviving(expansion, lambda monomial: _converges(monomial, case))
    doubtful = [
        monomial
        for monomial, is_smooth in expansion.remainders.items()
        if not (_converges if is_smooth else _is_summable)(monomial, case)
    ]
    robust = (monomial for monomial in divergent if _is_robust(monomial, case))
    if doubtful and not any(all(_is_negligible(r, m, case) for r in doubtful) for m in robust):
        raise TooShortError
    return not divergent


def _is_robust(monomial: ScaleMonomial, case: ParameterCase) -> bool:
    """Whether a divergent series fails Cauchy's criterion by so much that nothing smaller makes up for it."""
    rest = ScaleMonomial({level: rate for level, rate in monomial.rates.items() if level != LINEAR})
    return monomial.trend(case) >= 0 or (rest.is_smooth and case.is_whole_turns(monomial[LINEAR]))


def _is_negligible(remainder: ScaleMonomial, monomial: ScaleMonomial, case: ParameterCase) -> bool:
    return (remainder / monomial).trend(case) < 0
