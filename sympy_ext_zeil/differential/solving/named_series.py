"""One hypergeometric series by name: SymPy's `hyperexpand`, shortened, and checked for its branches."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Chi,
    Ci,
    Dummy,
    Ei,
    Expr,
    Function,
    I,
    Pow,
    Rational,
    S,
    asin,
    besseli,
    besselj,
    cos,
    exp,
    exp_polar,
    expand_power_exp,
    expint,
    factor,
    factor_terms,
    hyper,
    hyperexpand,
    log,
    lowergamma,
    meijerg,
    pi,
    polar_lift,
    powsimp,
    sin,
    sqrt,
    together,
    unpolarify,
    uppergamma,
)
from sympy.simplify.fu import TR8, TR9

from ...numerics import balls
from ...runtime import budget
from ...terms.constants import is_defined
from ...terms.zeros import sample_points
from .writing import NoFormula, Writer, likely_sign, shortest

# hyperexpand moves each parameter to its table one step at a time, and the formula swells with every step.
_MOST_STEPS = 14
_DIRECTIONS = (S.One, S.NegativeOne, (4 * I - 3) / 5, (3 - 4 * I) / 5)


def named_series(above: list[Expr], below: list[Expr], scale: Expr, writer: Writer, step: int) -> Expr:
    z, sign = Dummy("z", positive=True), likely_sign(scale)
    function = hyper(above, below, sign * z)
    steps = sum(abs(parameter.as_coeff_Add()[0]) for parameter in (*function.ap, *function.bq))
    if len(function.ap) > len(function.bq) + 1 or steps > _MOST_STEPS:
        raise NoFormula("the hypergeometric series diverges, or has large parameters")
    budget.checkpoint()
    named = unpolarify(hyperexpand(function).replace(polar_lift, lambda u: u)).replace(exp_polar, exp)
    if named.has(hyper, meijerg):
        raise NoFormula("the hypergeometric series has no name")
    named = shortest(_spellings(_without_imaginary_arguments(named), z))
    if not _agrees_all_round(function, named, z):
        raise NoFormula("the name of the hypergeometric series has a branch cut in the disc")
    root, (size, rest) = Dummy("w", positive=True), (sign * scale).as_content_primitive()
    rest = shortest([rest, rest.expand()])
    halved = named.subs(z, size * root**2)
    if step % 2 == 0 and all(_is_meromorphic(part, root) for part in halved.atoms(Pow, Function)):
        # The series is even in the square root of z, so either root will do.
        return halved.xreplace({root: sqrt(rest) * writer.variable ** (step // 2)})
    return named.subs(z, size * root).xreplace({root: rest * writer.variable**step})


def _without_imaginary_arguments(named: Expr) -> Expr:
    def turned(call: Expr) -> Expr:
        w = call.args[-1] / I
        return (
            I * pi / 2 + log(w) if call.func is log else exp(I * pi * call.order / 2) * besselj(call.order, w)
        )

    calls = (call for call in named.atoms(besseli, log) if (call.args[-1] / I).is_positive)
    return powsimp(named.xreplace(changes)) if (changes := {call: turned(call) for call in calls}) else named


def _spellings(named: Expr, z: Dummy) -> Iterator[Expr]:
    yield from (named, factor_terms(named), factor_terms(named.expand(power_exp=False, log=False)))
    if not named.atoms(Function) and any(power.base == 1 - z for power in named.atoms(Pow)):
        s = Dummy(positive=True)
        factored = powsimp(factor(expand_power_exp(named.subs(z, 1 - s**2))))
        yield factored.subs(s, sqrt(1 - z))
    if named.has(asin(sqrt(z))):
        angle, cosine = Dummy(positive=True), Dummy(positive=True)
        plain = named.subs(asin(sqrt(z)), angle).subs(1 - z, cosine**2).subs(z - 1, -(cosine**2))
        above, below = together(plain.subs(sqrt(z), sin(angle))).as_numer_denom()
        back = {angle: asin(sqrt(z)), cosine: sqrt(1 - z)}
        sines = TR8(above.subs(cosine, cos(angle)).expand()).expand()
        yield factor_terms(sines / below).subs(back)
        yield (TR9(factor_terms(sines)).subs(cos(angle), cosine) / below).subs(back)


def _is_meromorphic(part: Expr, root: Dummy) -> bool:
    """Whether a power or a function has no branch point where the root is 0."""
    if not part.has(root):
        return True
    if isinstance(part, Pow):
        return bool(part.exp.is_Integer or part.base.subs(root, 0) != 0)
    if isinstance(part, besseli | besselj):
        return bool(part.order.is_integer)
    return not isinstance(part, log | Ci | Chi | Ei | expint | lowergamma | uppergamma)


def _agrees_all_round(function: Expr, named: Expr, z: Dummy) -> bool:
    """hyperexpand's formulas hold on the Riemann surface of log(z); principal branches may spoil that."""
    radius = Rational(4, 5) if len(function.ap) > len(function.bq) else S(7)
    for parameters in sample_points(function.free_symbols - {z}, 6):
        if any(b.is_integer and b.is_nonpositive for b in (b.subs(parameters) for b in function.bq)):
            continue
        series, formula = function.subs(parameters), named.subs(parameters)
        if is_defined(formula):
            return all(_agree(series, formula, {z: radius * direction}) for direction in _DIRECTIONS)
    return False


def _agree(series: Expr, formula: Expr, point: dict[Dummy, Expr]) -> bool:
    budget.checkpoint()
    floats = {z: balls.evalf(value, 40) for z, value in point.items()}
    with balls.precision(64):
        expected, value = (balls.evalf(side.xreplace(floats), 20) for side in (series, formula))
    return bool(
        value.is_number
        and value.is_finite
        and abs(complex(value) - complex(expected)) < 1e-11 * (1 + abs(complex(expected)))
    )
