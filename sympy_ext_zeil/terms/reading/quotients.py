"""The shift quotients of a SymPy expression."""

from __future__ import annotations

import math
from dataclasses import dataclass

from sympy import Dummy, Expr, KroneckerDelta, Mul, Piecewise, Pow, Symbol, Tuple, hypersimp

from ...algebra.affine import Affine, substitute
from ...algebra.backend import Poly
from ...algebra.cones import Cone, partition
from ...algebra.factored import Factored
from ...algebra.polynomials import integer_roots
from ...algebra.ring import Ring
from ...algebra.strips import FractionalSlope, Strip
from ...runtime import sympy_calls
from ...runtime.errors import NotHypergeometricError, UndecidedError, brief
from ..term import Term
from .functions import RULES, Singular
from .masking import Mask, exact
from .multiplication import with_whole_slopes
from .reader import Reader

_SECONDS = 5.0


@dataclass(frozen=True)
class _Anywhere(Strip):
    """No region in particular: each factor is taken where it is nonzero, or else far out along ``ray``."""

    ray: tuple[int, int] | None = None

    def holds(self, form: Affine) -> bool:
        if not any(form.slopes):
            return form.constant >= 0
        return self.ray is None or sum(slope * x for slope, x in zip(form.slopes, self.ray)) >= 0

    def is_zero(self, form: Affine) -> bool:
        return form == form.number(0)

    def vanishes(self, poly: Poly) -> bool:
        return not poly


def shift_quotients(term: Expr, n: Symbol, k: Symbol) -> tuple[Ring, Factored, Factored]:
    """F(n, k + 1)/F(n, k) and F(n + 1, k)/F(n, k), in a ring whose variables 0 and 1 are k and n."""
    if term.is_number and term.is_zero:
        raise NotHypergeometricError("0 is not a hypergeometric term: it has no shift quotient")
    mask = Mask((k, n), ())
    direct, unread, refusals = [], [], []
    for factor in Mul.make_args(with_whole_slopes(exact(term), n, k)):
        if factor.has(k, n):
            try:
                direct.append((factor, mask.apply(factor)))
            except NotHypergeometricError as refusal:
                unread.append(factor)
                refusals.append(refusal)
    others = [_by_hypersimp(Mul(*unread), variable) for variable in (k, n)] if unread else []
    if None in others:
        raise next((r for f, r in zip(unread, refusals) if _by_hypersimp(f, k) is None), refusals[0])
    others = [mask.apply(quotient) for quotient in others]
    reader = Reader((k, n), Tuple(*(masked for _, masked in direct), *others).free_symbols)
    product = Term.rational(Factored(reader.ring.ctx))
    for factor, masked in direct:
        product *= _single_term(reader, masked, factor)
    quotients = [product.quotient(0), product.quotient(1)]
    for i, other in enumerate(others):
        quotients[i] *= _single_term(reader, other, other).coefficient
    in_k, in_n = quotients
    return Ring([mask.unmask(symbol) for symbol in reader.ring.generators]), in_k, in_n


def _by_hypersimp(factor: Expr, variable: Symbol) -> Expr | None:
    # hypersimp reads only the last branch of a Piecewise.
    if factor.has(Piecewise):
        return None
    index = Dummy(integer=True, positive=True)
    plain = factor.xreplace({variable: index}).powsimp().expand(power_exp=False)
    quotient = sympy_calls.attempt(lambda: hypersimp(plain, index), seconds=_SECONDS)
    return None if quotient is None else quotient.xreplace({index: variable})


def _single_term(reader: Reader, masked: Expr, factor: Expr) -> Term:
    # Asking SymPy whether a factorial is zero takes longer than reading it, and only 0**k is meant.
    bases = (power.base for power in masked.atoms(Pow) if not power.base.has(*reader.variables))
    if masked.has(Piecewise, KroneckerDelta) or any(base.is_zero for base in bases):
        raise NotHypergeometricError(
            f"the factor {brief(factor)} is not hypergeometric: it is defined by cases"
        )
    node = reader.read(masked)
    reason = "it is a sum of terms whose quotient is not rational"
    # Terms such as binomial(n, k) and rf(-n, k)/k! are seen to be similar only on a common region.
    for ray in (None, (1, 10**6), (10**6, 1)):
        region = _Anywhere(reader.orthant(), None, None, ray)
        try:
            if ray and any(reader.read(call).on(region) in ([], *Singular) for call in masked.atoms(*RULES)):
                continue  # a part that vanishes here would be lost
            value = node.on(region)
        except FractionalSlope as slope:
            reason = f"a slope in {reader.variables[slope.variable]} is no integer"
            break
        except UndecidedError as error:
            reason = str(error)
            break
        if not isinstance(value, Singular) and len(value) == 1:
            return value[0]
        if ray is None and (isinstance(value, Singular) or not value):
            reason = "it is zero or undefined"
            break
    raise NotHypergeometricError(f"the factor {brief(factor)} is not hypergeometric: {reason}")


def tail_quotients(expr: Expr, n: Symbol) -> tuple[int, int, list[Expr]]:
    """``(start, step, quotients)`` for an expression in n.

    From ``start`` on, on each residue class modulo ``step``, the expression is a finite sum of sequences u
    with u(n + step) = q(n) u(n), each for one of the quotients q, which has neither zero nor pole there.
    """
    mask = Mask((n,), ())
    masked = mask.apply(expr)
    reader = Reader((Dummy("k"), n), masked.free_symbols)
    node = reader.read(masked)
    tails: list[tuple[Cone, list[Term]]] = []
    for cone, value in partition(reader.orthant(), lambda cone: node.on(Strip.over(cone))):
        if cone.free:
            if isinstance(value, Singular):
                raise UndecidedError(f"{brief(expr)} is undefined for infinitely many {n}")
            tails.append((cone, value))
    step = math.lcm(*(int(cone.images[1].slopes[1]) for cone, _ in tails))
    start = 0
    quotients: dict[Factored, None] = {}
    for cone, terms in tails:
        stride = int(cone.images[1].slopes[1])
        start = max(start, int(cone.at_origin(cone.images[1])) - stride + 1)
        for term in terms:
            steps = (term.quotient(1).shift(1, i) for i in range(step // stride))
            quotient = substitute(Factored.product(term.ctx, steps), cone.inverse)
            quotients[quotient] = None
            critical = [*quotient.powers, *substitute(term.coefficient, cone.inverse).powers]
            start = max([start, *(root + 1 for f in critical for root in integer_roots(f.poly, 1))])
    return start, step, [mask.unmask(reader.ring.factored(quotient)) for quotient in quotients]
