"""A rational function times a sine or cosine on the real line, by Jordan's lemma and residues."""

from __future__ import annotations

from sympy import Abs, Add, And, Expr, I, Poly, S, cos, exp, factorial, oo, pi, re, sign, sin

from ...differential.closure.module import Module
from ...differential.closure.monomials import expression
from ...formulas.answer import Answer
from ...formulas.simplifying.radicals import any_root
from ...formulas.simplifying.real_forms import real_form
from ...runtime.errors import UndecidedError
from ..problem import PreparedIntegral, T
from ..reading.singularities import is_real, positive

_REFUSAL = "it is no rational function times a sine or cosine on the whole line"


def by_residues(problem: PreparedIntegral) -> Answer:
    """The poles must be roots of quadratics, or a simple one at 0. An even integrand may run from 0 on."""
    f, ranges = problem.pieces[0].integrand, [piece[2:] for piece in problem.pieces]
    is_half = ranges == [(0, oo)] and f.xreplace({T: -T}) == f
    is_whole = ranges in ([(-oo, oo)], [(-oo, 0), (0, oo)]) and problem.pieces[-1].integrand == f
    if not (is_half or is_whole) or any(symbol.is_integer for symbol in f.free_symbols):
        raise UndecidedError(_REFUSAL)
    values = []
    for monomial, fraction in Module(T).read(f).items():
        wave = expression(monomial)
        rate = wave.args[0] / T / (I if isinstance(wave, exp) else 1) if wave.is_Function else T
        if not isinstance(wave, exp | sin | cos) or (rate := rate.expand()).has(T, I):
            raise UndecidedError(_REFUSAL)
        # The wave is even*cos(|rate|*T) + odd*sin(|rate|*T).
        even, odd = (0, 1) if isinstance(wave, sin) else (1, 0) if isinstance(wave, cos) else (1, I)
        for side in (1, -1):
            value = _closed_above(fraction.xreplace({T: side * T}), Abs(rate))
            values.append(value.times((even - side * I * odd * sign(rate)) / 2).given(positive(rate**2)))
    condition = And(*problem.validity.conditions, *(value.condition for value in values))
    if condition is S.false:
        raise UndecidedError(_REFUSAL)
    total = Add(*(value.formula for value in values)) / (2 if is_half else 1)
    return Answer.of(real_form(total.expand()), condition)


def _closed_above(fraction: Expr, rate: Expr) -> Answer:
    """The principal value of the integral of ``fraction * exp(I*rate*T)``, for a positive rate."""
    top, bottom = (Poly(side, T) for side in fraction.cancel().as_numer_denom())
    if top.degree() >= bottom.degree() or bottom.has(I):
        raise UndecidedError(_REFUSAL)
    total, tests = S.Zero, []
    for factor, order in bottom.factor_list()[1]:
        rest = top.as_expr() / bottom.quo(factor**order).as_expr() * exp(I * rate * T) / factor.LC() ** order
        if factor.monic().as_expr() == T and order == 1:
            total += pi * I * rest.xreplace({T: S.Zero})
        elif factor.degree() == 2:
            centre = -factor.nth(1) / (2 * factor.LC())
            height = any_root((factor.TC() / factor.LC() - centre**2).factor(), 2)
            tests += [is_real(centre), positive(re(height))]
            residue = (rest / (T - centre + I * height) ** order).diff(T, order - 1) / factorial(order - 1)
            total += 2 * pi * I * residue.xreplace({T: centre + I * height})
        else:
            raise UndecidedError("the poles of the integrand are no roots of quadratics")
    return Answer.of(total, And(*tests))
