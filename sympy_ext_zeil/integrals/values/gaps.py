"""Where a derived value says nothing although the integral may converge, so that SymPy is worth asking."""

from __future__ import annotations

from itertools import chain, islice

from sympy import (
    And,
    Basic,
    Dummy,
    Expr,
    Function,
    Integral,
    Pow,
    S,
    cos,
    dirichlet_eta,
    elliptic_pi,
    exp,
    im,
    loggamma,
    re,
    sin,
    zeta,
)
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED, branch_at
from ...numerics.comparison import holds
from ...numerics.sampling import Point, generic_points, special_points
from ...runtime import sympy_calls
from ...terms.constants import is_defined

_PROBES = 8
_ELEMENTARY = "sympy.functions.elementary"
#: SymPy's integration knows no way to these functions.
_BEYOND_SYMPY = (elliptic_pi, zeta, dirichlet_eta, loggamma)


def gaps_of(integral: Integral, value: Answer) -> list[Point]:
    """Among generic points, and special ones, where a derived formula is most likely to fail."""
    if value.formula.has(*_BEYOND_SYMPY):
        return []
    needed = And(*(test for test in And.make_args(value.condition) if _bounds_exponents(test, integral)))
    own = value.completed(integral)
    points = list(islice(generic_points(integral.free_symbols, seed=integral), _PROBES))
    # SymPy gives a special value a branch of its own only where it has an elementary antiderivative.
    is_elementary = all(
        call.func.__module__.startswith(_ELEMENTARY) for call in value.formula.atoms(Function)
    )
    probes = chain(
        points if needed != value.condition else [], *map(special_points, points[:1] if is_elementary else [])
    )
    return [point for point in probes if holds(needed, point) is not False and not is_number_at(own, point)]


def _bounds_exponents(test: Basic, integral: Integral) -> bool:
    """Whether it is a bound on the real parts of exponents, beyond which an integral diverges as a rule."""
    f, (t, *ends) = integral.function, integral.limits[0]
    bare = test.xreplace(dict.fromkeys(test.atoms(re, im), Dummy(real=True))) if test is not S.true else test
    if not all(symbol.is_real for symbol in bare.free_symbols):
        return False
    places = [power.base for power in f.atoms(Pow) if power.base.is_Add and power.base.has(t)]
    calls = (call for call in f.atoms(Function) if call.has(t))
    places += [call.args[-1] for call in calls if not isinstance(call, exp | sin | cos | HyperbolicFunction)]
    return not any(place.free_symbols & test.free_symbols for place in (*places, *ends))


def is_number_at(value: Expr, point: Point) -> bool:
    formulas = sympy_calls.attempt(lambda: branch_at(value, point))
    return bool(formulas) and all(is_defined(f) and not f.has(Integral, UNEVALUATED) for f in formulas or ())
