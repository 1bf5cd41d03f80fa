"""The limit of a formula without sums as an integer n grows, read off its transseries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from sympy import AccumBounds, Add, Expr, Limit, S, Symbol, expand_mul, ordered

from ...formulas.simplifying.simplify import simplified
from ...numerics import balls, sampling
from ...numerics.comparison import Verdict, compare
from ...numerics.tails.expanding import TransseriesBuilder
from ...numerics.tails.monomials import ONE, NoTransseriesError, TooEarlyError
from ...numerics.tails.taylor_models import Horizon
from ...numerics.tails.transseries import Transseries
from ...runtime import sympy_calls
from ...terms.constants import is_defined

_BITS = 128
# The remainders hold from each start on, and the order must outlast cancellation.
_HORIZONS = (Horizon(2**10, 5), Horizon(2**40, 12), Horizon(2**400, 12))
_GENERIC_POINTS = 5
_SECONDS = 0.5


def limit(formula: Expr, n: Symbol) -> Expr | None:
    """A number, oo or -oo. None if there is no limit, or none is found.

    Without parameters the limit is proved. With them it is SymPy's, and is confirmed at sample points.
    """
    if not formula.has(n):
        return formula
    parameters = formula.free_symbols - {n}
    if not parameters:
        return _proved(formula, n)
    proposal = sympy_calls.limit(formula, n, S.Infinity, seconds=_SECONDS)
    if proposal is None or proposal.has(Limit, AccumBounds, S.NaN, n):
        return None
    generic = list(islice(sampling.generic_points(parameters, seed=formula), _GENERIC_POINTS))
    special = [point for base in generic[:1] for point in sampling.special_points(base)]
    special += [base | root for base in generic[:1] for root in _vanishing_coefficients(formula, n, base)]
    defined = [p for p in special if is_defined(formula.xreplace(p)) and _is_a_limit(proposal.xreplace(p))]
    is_confirmed = all(
        _agree(_proved(formula.xreplace(p), n), proposal.xreplace(p)) for p in generic + defined
    )
    return proposal if generic and is_confirmed else None


def _vanishing_coefficients(formula: Expr, n: Symbol, base: sampling.Point) -> Iterator[sampling.Point]:
    """Values of one parameter at which a sum in the formula loses a term, as p = 50 in (p - 50)*n + 1."""
    for total in ordered(formula.atoms(Add)):
        coefficients: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
        for term in Add.make_args(expand_mul(total)):
            constant, moving = term.as_independent(n, as_Add=False)
            coefficients[moving] += constant
        for coefficient in coefficients.values():
            for x in ordered(coefficient.free_symbols):
                poly = coefficient.xreplace({y: base[y] for y in base if y != x}).as_poly(x, domain="QQ")
                roots = poly.ground_roots() if poly else ()
                yield from ({x: root} for root in roots if sampling.allows(x, root))


def is_finite_from(term: Expr, n: Symbol, first: Expr) -> bool:
    """Whether a sequence without parameters is proved to have no pole from an index on."""
    horizon, function = _HORIZONS[0], balls.function(term, [n])
    if function is None or not first.is_Integer or first < -horizon.start:
        return False
    with balls.precision(_BITS):
        try:
            TransseriesBuilder(n, horizon)(term)
        except NoTransseriesError:
            return False
        return all(function(balls.Ball(i)).is_finite() for i in range(first, horizon.start))


def _is_a_limit(value: Expr) -> bool:
    return is_defined(value) or value in (S.Infinity, S.NegativeInfinity)


def _agree(proved: Expr | None, proposed: Expr) -> bool:
    return proved is not None and (proved == proposed or compare(proved, proposed) is Verdict.EQUAL)


def _proved(formula: Expr, n: Symbol) -> Expr | None:
    for horizon in _HORIZONS:
        try:
            with balls.precision(_BITS + 2 * horizon.start.bit_length()):
                if (value := _of_transseries(TransseriesBuilder(n, horizon)(formula))) is not None:
                    return simplified(value)
        except TooEarlyError:
            continue
        except NoTransseriesError:
            return None
    return None


def _of_transseries(expansion: Transseries) -> Expr | None:
    if expansion.tends_to_zero:
        return S.Zero
    unit, lead = expansion.dominant()
    if unit.trend > 0:
        return expansion.sign() * S.Infinity
    if unit != ONE or not lead.length:
        return None
    constant = lead.exact(0)
    return constant if (expansion + expansion.constant(-constant)).tends_to_zero else None
