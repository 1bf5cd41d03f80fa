"""An integral as creative telescoping needs it: readable pieces, and where they converge."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeVar

from sympy import (
    Derivative,
    DiracDelta,
    Dummy,
    Expr,
    Integral,
    Limit,
    Product,
    SingularityFunction,
    Subs,
    Sum,
    Symbol,
)

from ..differential.closure.module import Module
from ..formulas.rules import Rule, Search, always
from ..runtime.errors import NotHypergeometricError, UndecidedError
from ..special.sequences import POLYNOMIALS
from .ends.limits import Validity, convergence
from .reading.singularities import analytic_pieces, positive, without_steps
from .reading.substitutions import CHANGES, Change, Subintegral, substituted, with_numerical_limits

Result = TypeVar("Result")

#: The variable of every problem. It has no assumptions, so that SymPy rewrites no power of it.
T = Dummy("t")
_BINDERS = (Sum, Product, Integral, Derivative, Limit, Subs)


class PreparedIntegral(NamedTuple):
    """A sum of integrals over T. Under the conditions each integrand is analytic inside its range."""

    pieces: list[Subintegral]
    validity: Validity


def first_success(integral: Integral, attempt: Callable[[PreparedIntegral], Result]) -> Result:
    """Try the integral in one variable after another. If all fail, the cause that got furthest is raised."""

    def after(change: Change, piece: Subintegral) -> Result | None:
        return attempt(of_pieces(pieces)) if (pieces := change(piece)) else None

    search = Search(on_real_range(integral))
    result = search.first(Rule(words, always, partial(after, change)) for words, change in CHANGES.items())
    if result is not None:
        return result
    errors = [failure.error for failure in search.failures]
    raise next((error for error in errors if not isinstance(error, NotHypergeometricError)), errors[0])


def on_real_range(integral: Integral) -> Subintegral:
    """The integral between numerical limits. Raises if it is no single definite integral of a scalar."""
    if len(integral.limits) != 1 or len(integral.limits[0]) != 3:
        raise UndecidedError(f"{integral} is not one definite integral")
    t, lower, upper = integral.limits[0]
    if not (isinstance(t, Symbol) and integral.function.is_commutative and not integral.function.is_Matrix):
        raise NotHypergeometricError(f"the integrand of {integral} is no scalar function of a symbol")
    for inner in integral.function.atoms(*_BINDERS):
        if inner.has(t):
            raise NotHypergeometricError(f"{inner} is outside the class of integrands: evaluate it first")
    if integral.function.has(DiracDelta, SingularityFunction):
        raise NotHypergeometricError(f"the integrand of {integral} is a distribution")
    image, *ends = with_numerical_limits(u := Dummy(), lower, upper)
    return substituted(
        Subintegral(integral.function, t, lower, upper), lambda v: image.xreplace({u: v}), *ends
    )


def of_pieces(given: list[Subintegral]) -> PreparedIntegral:
    """The pieces, cut at their singular points. Raises if one cannot be read, or diverges."""
    signed = [part for piece in given for part in without_steps(piece)]
    for piece in signed:
        Module(piece.t).read(piece.integrand)
    problem = PreparedIntegral([], Validity())
    for piece in signed:
        parts, conditions = analytic_pieces(piece)
        integrand = piece.integrand.xreplace({piece.t: T})
        problem.pieces.extend(Subintegral(integrand, T, part.lower, part.upper) for part in parts)
        problem.validity.conditions.update(conditions)
        for call in integrand.atoms(*POLYNOMIALS):
            if call.has(T):
                degrees = call.args[0], call.args[0].expand().as_coeff_Add()[1]
                problem.validity.conditions.update(positive(degree, strict=False) for degree in degrees)
    for piece in problem.pieces:
        problem.validity.include(convergence(piece))
    return problem


def constant_factor(integral: Integral) -> tuple[Expr, Integral]:
    """The factors that are free of the variable, and the integral of the others."""
    factor, rest = integral.function.as_independent(*integral.variables, as_Add=False)
    return (factor, Integral(rest, *integral.limits)) if factor != 0 else (factor + 1, integral)
