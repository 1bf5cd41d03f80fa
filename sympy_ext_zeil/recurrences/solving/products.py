"""The term that has a given shift quotient, made of gamma functions that are regular on a cone."""

from __future__ import annotations

from ...algebra import polynomials
from ...algebra.affine import Affine
from ...algebra.cones import Cone, ResidueSplit, SignSplit
from ...algebra.factored import Factor, Factored
from ...runtime.budget import require
from ...runtime.errors import UndecidedError
from ...terms.specials import ROOT, RunningProduct
from ...terms.term import Term


def term_with_quotient(quotient: Factored, t: int, cone: Cone) -> Term:
    """A term with this shift quotient in t. Its kernel is a rational function at each value of t.

    The coefficient may have poles on the cone, which is for the caller to look at.
    """
    ctx = quotient.ctx
    result = Term.rational(Factored(ctx))
    while True:
        classes = quotient.shift_classes(t)
        totals = {factor: total for factor, powers in classes.items() if (total := sum(powers.values()))}
        if not totals:
            break
        factor = max(totals, key=lambda f: f.poly.total_degree() == 1 and _slope(f, t))
        nearest = factor.shift(t, min(classes[factor], key=abs))
        part, part_quotient = _product_of(nearest, totals, t, cone)
        result, quotient = result * part, quotient / part_quotient
    for factor, powers in classes.items():
        require("max_shift", max(powers) - min(powers), "the shift between two factors")
        running, telescoped = 0, {}
        for offset in range(min(powers), max(powers)):
            running -= powers.get(offset, 0)
            telescoped[factor.shift(t, offset)] = running
        result = result.scaled(Factored(ctx, 1, telescoped))
    base = Factored(ctx, quotient.unit, {f: p for f, p in quotient.powers.items() if f.degree(t) == 0})
    for factor in base.powers:
        require_parameters_only(factor, cone)
    return result * Term.power(base, cone.variable(t))


def require_parameters_only(factor: Factor, cone: Cone, besides: int = ROOT) -> None:
    if any(factor.degree(variable) > 0 for variable in cone.free if variable != besides):
        raise UndecidedError("a closed form would need a power or a product that varies in two variables")


def _slope(factor: Factor, t: int) -> int:
    return abs(int(polynomials.coefficients(factor.poly, t)[-1].leading_coefficient()))


def _product_of(factor: Factor, totals: dict[Factor, int], t: int, cone: Cone) -> tuple[Term, Factored]:
    """A term whose shift quotient has the factors of one shift class, and that quotient."""
    ctx, exponent = factor.poly.context(), totals[factor.shift_class(t)[0]]
    if factor.poly.total_degree() > 1:
        require_parameters_only(factor, cone, t)
        images = list(ctx.gens())
        images[t] = ctx.gen(ROOT)
        product = RunningProduct(cone.variable(t), Factor(factor.poly.compose(*images)), exponent)
        return Term(Factored(ctx), {}, {}, (product,)), Factored(ctx, 1, {factor: exponent})
    form = Affine.of(factor.poly, len(cone.origin))
    argument = form / form.slopes[t]
    stretch = Affine(argument.slopes, (), 0).denominator
    if stretch > 1:
        # Γ(t + u/2) has no integer slopes. With Γ(t + u/2 + 1/2) it makes Γ(2t + u); else u needs cases.
        argument *= stretch
        siblings = (next(iter((argument + i).factored().powers)).shift_class(t)[0] for i in range(stretch))
        if any(totals.get(sibling, 0) * exponent <= 0 for sibling in siblings):
            variable = next(i for i in cone.free if argument.slopes[i] % stretch)
            raise ResidueSplit(variable, (argument / stretch).slopes[variable].denominator)
        exponent = 1 if exponent > 0 else -1
    if not argument.is_parametric and argument.constant.denominator == 1:
        if min(argument.slopes) < 0:
            raise SignSplit(argument - 1)
        argument += max(0, 1 - cone.at_origin(argument))
    start = argument.substitute(cone.number(cone.origin[t]).replacing(t))
    term = Term.of_gammas(ctx, [(argument, exponent), (start, -exponent)])
    return term, term.kernel_ratio({t: 1})
