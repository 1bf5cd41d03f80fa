"""Where an integrand is not analytic: the range is cut there, or a condition keeps the point out of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import sympy
from sympy import Abs, And, Dummy, Expr, Function, I, Mul, Or, Poly, Pow, S, Symbol, log, oo
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ...runtime.errors import UndecidedError
from ...special.lookup import cuts_of, record_of
from ...special.sequences import BESSELS
from ...terms.constants import Field
from .substitutions import Subintegral, substituted


def positive(value: Expr, *, strict: bool = True) -> Boolean:
    """``value > 0`` as a mathematician writes it: a > 1, and not 2*a - 2 > 0. It implies a real value."""
    if value.is_extended_real is False:
        return S.false
    if (known := value.is_positive if strict else value.is_nonnegative) is not None:
        return S(known)
    value = sympy.factor_terms(value)
    value = Mul(*(factor for factor in Mul.make_args(value) if not factor.is_positive))
    constant, rest = value.as_coeff_Add()
    scale, rest = rest.as_content_primitive()
    if strict and rest.is_integer and constant.is_Rational:
        constant, strict = (sympy.ceiling(constant / scale) - 1) * scale, False
    if rest.could_extract_minus_sign():
        return (sympy.Lt if strict else sympy.Le)(-rest, constant / scale)
    return (sympy.Gt if strict else sympy.Ge)(rest, -constant / scale)


def is_real(value: Expr) -> Boolean:
    return positive(value**2, strict=False)


def off_negative_axis(value: Expr) -> Boolean:
    """That the value is neither a negative number nor 0."""
    if value.is_real:
        return positive(value)
    return Or(
        sympy.re(value, evaluate=value.is_number) > 0, sympy.Ne(sympy.im(value, evaluate=value.is_number), 0)
    )


def off_cut(z: Expr) -> Boolean:
    """That z is no real number from 1 on, where hypergeometric series and polylogarithms have their cut."""
    if z.is_real:
        return positive(1 - z)
    return Or(sympy.re(z, evaluate=z.is_number) < 1, sympy.Ne(sympy.im(z, evaluate=z.is_number), 0))


def irreducible_factors(expr: Expr, first: Symbol) -> list[Expr]:
    """The factors of the numerator and the denominator. What is not rational counts as a variable."""
    field = Field([first], [expr])
    return [field.expanded(factor.poly) for factor in field.read(expr).factored().powers]


def inner_point(piece: Subintegral) -> Expr:
    if piece.lower == -oo:
        return S.Zero if piece.upper == oo else piece.upper - 1
    return piece.lower + 1 if piece.upper == oo else (piece.lower + piece.upper) / 2


def without_steps(piece: Subintegral) -> list[Subintegral]:
    """Cut where an Abs, a sign, a Heaviside or a Piecewise changes its formula, at fixed points."""
    t, steps = piece.t, {}
    for call in piece.integrand.atoms(Abs, sympy.sign, sympy.Heaviside, Relational):
        argument = call.lhs - call.rhs if call.is_Relational else call.args[0]
        if argument.free_symbols == {t} and argument.is_rational_function(t) and not argument.has(I):
            steps[call] = argument
    if not steps:
        return [piece]
    pieces = []
    for part in _cut(piece, list(steps.values()))[0]:
        inside = {call: call.xreplace({t: inner_point(part)}) for call in steps}
        inside |= {c: u * sympy.sign(u.subs(t, inner_point(part))) for c, u in steps.items() if c.func is Abs}
        part = part._replace(integrand=part.integrand.xreplace(inside))
        pieces.append(substituted(part, lambda u: u, part.lower, part.upper))
    return pieces


def analytic_pieces(piece: Subintegral) -> tuple[list[Subintegral], list[Boolean]]:
    """Pieces inside which a readable integrand is analytic, as long as the conditions hold."""
    t, integrand = piece.t, piece.integrand
    powers = [p for p in integrand.atoms(Pow) if not (p.exp.is_integer and p.exp.is_nonnegative)]
    positives = [argument for argument in _off_branch_cuts(integrand) if argument.has(t)]
    branching = [p.base for p in powers if not p.exp.is_integer] + [c.args[0] for c in integrand.atoms(log)]
    branching += [call.args[-1] for call in integrand.atoms(Function) if _runs_along_cut(call)]
    pieces, conditions = _cut(
        piece, [*branching, *positives], [*(p.base for p in powers), *_at_poles(integrand)]
    )
    conditions += [positive(argument.subs(t, inner_point(p))) for argument in positives for p in pieces]
    return pieces, conditions


def _off_branch_cuts(integrand: Expr) -> Iterator[Expr]:
    """What must be positive for the functions to stay off the branch cuts in their records."""
    for call in integrand.atoms(Function):
        argument, cuts = call.args[-1], () if isinstance(call, log) else cuts_of(call) or ()
        if _runs_along_cut(call):
            continue
        if any(cut.direction.has(I) for cut in cuts):
            yield from [] if argument.is_real else [1 + argument**2]
        elif cuts:
            yield Mul(*((cut.start - argument) / cut.direction for cut in cuts)).expand()


def _runs_along_cut(call: Expr) -> bool:
    """A Bessel function is analytic along the negative axis too, so a real argument only has to avoid 0."""
    return bool(isinstance(call, BESSELS) and cuts_of(call) and call.args[-1].is_real)


def _at_poles(integrand: Expr) -> Iterator[Expr]:
    """What vanishes at the single real poles of the functions."""
    for call in integrand.atoms(Function):
        poles = (pole.first for pole in record_of(call).poles if pole.step == 0)
        yield from (call.args[-1] - pole for pole in poles if S(pole).is_real)


def _cut(
    piece: Subintegral, real: Sequence[Expr], others: Sequence[Expr] = ()
) -> tuple[list[Subintegral], list[Boolean]]:
    """Cut the range at the fixed zeros and poles of rational functions; conditions keep the others out.

    The functions in ``real`` must also stay real, so that they cross no branch cut.
    """
    t, points, conditions = piece.t, set(), []
    factors = {
        factor: group is real
        for group in (others, real)
        for argument in group
        for factor in (irreducible_factors(argument, t) if argument.has(t) else ())
    }
    for factor in sorted((f for f in factors if f.has(t)), key=sympy.default_sort_key):
        if factor.has(I) or any(c.is_number and not c.is_real for c in Poly(factor, t).coeffs()):
            if factors[factor] or not _has_no_real_root(Poly(factor, t)):
                raise UndecidedError(f"cannot tell whether the complex factor {factor} vanishes in the range")
            continue
        condition = _has_no_root(Poly(factor, t), piece.lower, piece.upper, factors[factor])
        if factor.free_symbols != {t}:
            conditions.append(condition)
        elif condition is not S.true:
            points |= {root for root in _real_roots(Poly(factor, t)) if piece.lower < root < piece.upper}
    if any(point.has(sympy.CRootOf) for point in points):
        raise UndecidedError("the integrand is singular inside the range, at a root of high degree")
    ends = [piece.lower, *sorted(points), piece.upper]
    return [piece._replace(lower=lower, upper=upper) for lower, upper in pairwise(ends)], conditions


def _has_no_real_root(poly: Poly) -> bool:
    """Decided for Gaussian rational coefficients: a real root is common to the real and imaginary parts."""
    if not (poly.domain.is_ZZ_I or poly.domain.is_QQ_I):
        return False
    real, imaginary = (Poly([part(c) for c in poly.all_coeffs()], poly.gen) for part in (sympy.re, sympy.im))
    return not real.gcd(imaginary).count_roots()


def _real_roots(poly: Poly) -> list[Expr]:
    if all(coefficient.is_Rational for coefficient in poly.coeffs()):
        return list(poly.real_roots())
    roots = sympy.roots(poly) if poly.degree() <= 2 else {}
    if not roots or any(root.is_real is None for root in roots):
        raise UndecidedError(f"cannot find the real roots of {poly.as_expr()}")
    return [root for root in roots if root.is_real]


def _has_no_root(poly: Poly, lower: Expr, upper: Expr, must_be_real: bool) -> Boolean:
    """A sufficient condition for no root in the range, or at an end that is not always a root."""
    t = poly.gen
    if (lower, upper) == (-oo, oo) and poly.degree() == 2 and poly.nth(1) != 0:
        a, b, c = poly.all_coeffs()
        return And(positive((4 * a * c - b**2).factor()), is_real(a), is_real(b))
    if lower < 0 < upper and (poly.deflate()[0][0] > 1 or lower == -oo):
        halves = And(
            *(_has_no_root(poly, *ends, must_be_real) for ends in ((lower, S.Zero), (S.Zero, upper)))
        )
        return Or(halves if poly.TC() != 0 else S.false, _is_definite(poly.all_coeffs()))
    if upper <= 0:
        return _has_no_root(Poly(poly.as_expr().xreplace({t: -t}), t), -upper, -lower, must_be_real)
    (step,), poly = poly.deflate()
    lower, upper, w = lower**step, upper**step, Dummy("w")
    # Descartes' rule, after a map of the positive numbers onto the range.
    top, bottom = (lower + w, S.One) if upper == oo else (lower + upper * w, 1 + w)
    terms = (c * top**i * bottom ** (poly.degree() - i) for (i,), c in poly.terms())
    coefficients = [c.factor() for c in Poly(sympy.Add(*terms), w).all_coeffs()]
    is_linear = all(not c.diff(s).free_symbols for c in coefficients for s in c.free_symbols)
    parts = [sympy.re(c) for c in coefficients] if is_linear and not must_be_real else coefficients
    return Or(_same_sign(parts), _same_sign([-c for c in parts]), _is_definite(coefficients))


def _same_sign(coefficients: Sequence[Expr]) -> Boolean:
    nonzero = [c for c in coefficients if c != 0]
    # A coefficient that exceeds another one needs no test of its own.
    ends = nonzero[0], nonzero[-1]
    needed = [c for c in nonzero if not any((c - end).is_positive for end in ends)]
    condition = And(*(positive(c, strict=c in ends) for c in needed))
    # A condition that only complex parameters can meet, such as x**2 < 0, is not worth its length.
    real = {s: Dummy(real=True) for s in condition.free_symbols if not s.is_real}
    return S.false if condition.xreplace(real) is S.false else condition


def _is_definite(coefficients: Sequence[Expr]) -> Boolean:
    if len(coefficients) != 3 or coefficients[1] == 0 or not all(c.is_real for c in coefficients):
        return S.false
    a, b, c = coefficients
    return positive((4 * a * c - b**2).factor())
