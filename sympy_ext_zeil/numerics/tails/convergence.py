"""Whether the series of a transseries converges. Both answers are proofs."""

from __future__ import annotations

from itertools import combinations

from ...algebra.backend import settings
from .. import balls
from ..balls import arb
from .monomials import GEOMETRIC, LOGARITHM, POWER, Transmonomial, power_of_k
from .taylor_models import COMPLETE, TaylorModel
from .transseries import Transseries


def is_smooth(monomial: Transmonomial) -> bool:
    """Whether it has the form z**k * k**p * log(k)**l."""
    return monomial.exponents.keys() <= {GEOMETRIC, POWER, LOGARITHM}


def _oscillates(monomial: Transmonomial) -> bool:
    """Whether it is smooth, and its z is not positive."""
    angle = balls.enclose(monomial[GEOMETRIC], settings.prec).imag
    return is_smooth(monomial) and not (angle / (2 * arb.pi())).contains_integer()


def _converges(monomial: Transmonomial, model: TaylorModel) -> bool:
    """Absolutely, or by Dirichlet's test up to a remainder that converges absolutely."""
    if monomial.is_summable:
        return True
    has_small_rest = model.length == COMPLETE or (monomial * power_of_k(-model.length)).is_summable
    return monomial.trend < 0 and _oscillates(monomial) and has_small_rest


def doubtful_part(term: Transseries) -> Transseries:
    """The terms whose series are not shown to converge."""
    parts = [part for part, whole in zip(term.parts.items(), term.terms()) if not _converges(*whole)]
    return Transseries(term.horizon, parts)


def stays_away_from_zero(term: Transseries) -> bool:
    """Whether it is proved not to tend to 0."""
    if term.tends_to_zero:
        return False
    unit, _ = term.dominant()
    leaders = [(monomial, model) for monomial, model in term.terms() if (monomial / unit).trend == 0]
    if any(model.poly[0].contains(0) for _, model in leaders):
        return False
    # Constant multiples of different characters z**k cannot cancel.
    return all(p.length and q.length and _oscillates(m / n) for (m, p), (n, q) in combinations(leaders, 2))


def why_divergent(term: Transseries) -> str | None:
    """The reason if the series is proved to diverge."""
    if stays_away_from_zero(term):
        return "its terms do not tend to 0"
    if not (doubtful := doubtful_part(term)).parts:
        return None
    unit, lead = doubtful.dominant()
    has_rival = sum((monomial / unit).trend == 0 for monomial, _ in doubtful.terms()) > 1
    if has_rival or lead.poly[0].contains(0):
        return None
    # The sum of a complex power over [x, (1 + δ)x] does not tend to 0, so Cauchy's criterion fails.
    is_power = unit.exponents.keys() <= {POWER, LOGARITHM} and (unit * power_of_k(1)).trend >= 0
    return "its terms fall too slowly" if unit.is_positive or (is_power and lead.length) else None
