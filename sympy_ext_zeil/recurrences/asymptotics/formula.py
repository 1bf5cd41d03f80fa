"""The largest part of a sequence, as an expression in n."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sympy
from mpmath.libmp import dps_to_prec, prec_to_dps
from sympy import Add, Dummy, Expr, Mul, Rational, S, Tuple, count_ops, exp, factorial, gamma, log

from ...algebra.backend import Rat
from ...numerics import balls
from ...numerics.balls import Ball
from ...runtime import budget, sympy_calls, warning
from ...runtime.errors import UndecidedError, ZeilbergerError
from ...terms.constants import normal_form
from ..combining import closure, lowering
from ..definition import Definition
from ..equations import integer
from ..evaluating import far_terms
from . import connection, dominance, expansion, formal, laplace, tower, transfer
from .formal import FormalSolution
from .roots import roots
from .status import Status, with_status

# Coefficients of several solutions are added, and may cancel.
_SPARE_BITS = 50


def asymptotics(sequence: Definition, terms: object, digits: object, source: Expr | None = None) -> Expr:
    """The largest formal solutions in the sequence, with their constants. See `Recurrence.asymptotics`.

    ``source`` is an expression for the terms, if one is known. The result has the attribute ``status``.
    """
    terms, digits = integer(terms, "the number of terms"), integer(digits, "the number of digits")
    if terms < 1 or digits < 1:
        raise ZeilbergerError(f"terms and digits must be positive, but they are {terms} and {digits}")
    budget.require("max_degree", terms, "the number of terms of an asymptotic series")
    return with_status(*_formula(sequence, terms, digits, source))


def _formula(sequence: Definition, terms: int, digits: int, source: Expr | None) -> tuple[Expr, Status]:
    if sequence.rhs != 0:
        sequence = closure.without_rhs(sequence)
    connection.require_finite(sequence)
    basis, unknowns = formal.solutions(sequence.ring, sequence.polynomials), connection.unknowns(sequence)
    if not basis:
        return S.Zero, "exact"
    if (
        sequence.order == 1
        and (constant := _product_constant(sequence, basis[0], bool(unknowns))) is not None
    ):
        return _exact_series(constant, basis[0], terms, sequence.n), "exact"
    if unknowns:
        raise UndecidedError(
            f"beyond hypergeometric terms the constants of the asymptotics are numerical, "
            f"so put numbers in place of {', '.join(unknowns)}"
        )
    leading = None if source is None else laplace.leading_part(source, sequence.n, basis)
    # Laplace's first term says nothing of a solution that begins with a later power of n.
    if leading is not None and not any(0 < k < terms for k in leading[1].resonances):
        return _exact_series(*leading, terms, sequence.n), "exact"
    dominant = _Dominant(sequence, dominance.descending(basis), terms, digits)
    if dominant.omits_larger_solutions():
        # A recurrence of lower order proves that solutions are absent. Numbers only make it likely.
        if (lower := lowering.lowest(sequence)).order < sequence.order:
            return _formula(lower, terms, digits, source)
        warning.warn(
            "the recurrence has larger solutions than the one returned; their constants in this sequence "
            f"are zero to {prec_to_dps(dominant.zero_bits)} digits, but that is not proved"
        )
    return dominant.formula(), dominant.status()


def _product_constant(sequence: Definition, solution: FormalSolution, is_needed: bool) -> Expr | None:
    """The exact constant of a hypergeometric term. None if it has irrational roots and a float will do.

    The shift quotient Π (n + a)**e is that of Π Γ(n + a)**e, and Γ(n + a) ~ n! n**(a - 1).
    """
    start, field, gammas = max([sequence.start, *sequence.initial_values]), tower.RootField(sequence.ring), []
    for sign, poly in zip((-1, 1), solution.scale.equation):
        for root, multiplicity in roots(field, poly) if len(poly) > 1 else ():
            if isinstance(root, tower.Number) and root.field.height and not is_needed:
                return None
            argument = start - tower.expression(root)
            if argument.is_Rational:
                budget.require("max_terms", abs(int(argument)), "the argument of a gamma function")
            gammas.append(gamma(argument) ** (sign * multiplicity))
    first = far_terms.exact(sequence, start)
    # At an integer m, a zero of binomial(0, m) meets a pole of gamma(1 - m). For a generic m they cancel.
    has_poles = any(x.is_integer and not x.is_positive for g in Tuple(*gammas).atoms(gamma) for x in g.args)
    generic = {m: Dummy(m.name) for m in Tuple(first, *gammas).free_symbols if has_poles and m.is_integer}
    first = first.xreplace(generic).rewrite(gamma, piecewise=False) if generic else first
    constant = Mul(first, solution.base**-start, *gammas).xreplace(generic)
    if len(constant.atoms(gamma)) > 1 and (shorter := sympy_calls.gammasimp(constant)) is not None:
        constant = shorter
    constant = min(constant, normal_form(constant), key=count_ops)
    return constant.xreplace({dummy: m for m, dummy in generic.items()})


def _exact_series(constant: Expr, solution: FormalSolution, powers: float, n: Expr) -> Expr:
    gap = solution.scale.ramification
    series = Add(
        *(
            tower.expression(c) * n ** Rational(-k, gap) * log(n) ** d
            for k, term in enumerate(expansion.series(solution, _length(solution, powers)))
            for d, c in enumerate(term)
        )
    )
    return Mul(constant, _growth(solution, n), n**solution.exponent, series)


def _length(solution: FormalSolution, powers: float) -> int:
    return math.ceil(round(powers * solution.scale.ramification, 9))


def _growth(solution: FormalSolution, n: Expr) -> Expr:
    exponential = exp(Add(*(c * n**e for e, c in solution.exponential)))
    return factorial(n) ** solution.factorial_power * solution.base**n * exponential


class _Dominant:
    """The largest solution in a sequence of numbers, and those within some powers of n of it."""

    def __init__(
        self, sequence: Definition, basis: Sequence[FormalSolution], terms: int, digits: int
    ) -> None:
        self._sequence, self._basis, self._terms, self._digits = sequence, basis, terms, digits
        self._bits = dps_to_prec(digits) + _SPARE_BITS
        self.zero_bits = self._bits + connection.height(sequence)
        proved = transfer.constants(sequence, basis, self.zero_bits, self._judge)
        constants = proved or connection.constants(sequence, basis, self.zero_bits, self._judge)
        self._is_proved, self._absent = bool(proved), [y for y, c in zip(basis, constants) if c.contains(0)]
        self._present = [(solution, c) for solution, c in zip(basis, constants) if not c.contains(0)]

    def status(self) -> Status:
        """No ball proves a constant zero, so a proof needs each solution as large as the first."""
        if not self._present:
            return "exact"
        is_whole = all(dominance.compare(y, self._present[0][0]) < 0 for y in self._absent)
        return "proved" if self._is_proved and is_whole else "estimated"

    def omits_larger_solutions(self) -> bool:
        """Whether the constant of a solution that would outgrow the result was taken for zero."""
        return bool(self._present) and dominance.compare(self._basis[0], self._present[0][0]) > 0

    def _reach(self, solution: FormalSolution, lead: FormalSolution) -> float:
        """How many powers of 1/n of a solution that follows the leading one are wanted."""
        return (
            0 if dominance.compare_scales(solution, lead) else self._terms + dominance.excess(solution, lead)
        )

    def _judge(self, constants: Sequence[Ball]) -> float:
        first = next((j for j, c in enumerate(constants) if not c.contains(0)), None)
        if first is None:
            return 0
        size = balls.magnitude(constants[first])
        shares: Iterator[float] = (
            (size - balls.magnitude(c)) / self.zero_bits
            if c.contains(0)
            else balls.accurate_bits(c) / self._bits
            for j, c in enumerate(constants)
            if j <= first or self._reach(self._basis[j], self._basis[first]) > 0
        )
        return min(shares)

    def formula(self) -> Expr:
        families: dict[tuple[object, Expr], list[tuple[FormalSolution, Ball, float]]] = {}
        for solution, constant in self._present:
            if (reach := self._reach(solution, self._present[0][0])) > 0:
                key = solution.scale, solution.exponent.as_coeff_Add()[1]
                families.setdefault(key, []).append((solution, constant, reach))
        with balls.precision(2 * self._bits + 8 * self._terms):
            data = [*self._sequence.ring.generators[1:], *self._sequence.initial_values.values()]
            is_real = all(balls.enclose(value, self._bits).imag.is_zero() for value in data)
            return Add(*(self._family(members, is_real) for members in families.values()))

    def _family(self, members: Sequence[tuple[FormalSolution, Ball, float]], is_real: bool) -> Expr:
        """Solutions whose quotients are rational powers of n and logarithms."""
        (lead, constant, reach), n = members[0], self._sequence.n
        turning = dominance.turning(lead) if is_real else 0
        if turning < 0:
            return S.Zero
        if len(members) == 1 and not turning:
            return _exact_series(self._float(constant.real if is_real else constant), lead, reach, n)
        merged = self._merged(members)

        def part(of: Any, exponent: Expr) -> Expr:
            return Add(
                *(self._float(of(c)) * n ** (exponent + e) * log(n) ** d for (e, d), c in merged.items())
            )

        if not turning:
            growth, of = _growth(lead, n), (lambda c: c.real) if is_real else Ball
            return part(of, lead.exponent) if growth == 1 else growth * n**lead.exponent * part(of, S.Zero)
        size, angle = _polar(lead, n)
        cosine, sine = part(lambda c: 2 * c.real, S.Zero), part(lambda c: -2 * c.imag, S.Zero)
        return size * (cosine * sympy.cos(angle) + sine * sympy.sin(angle))

    def _merged(self, members: Sequence[tuple[FormalSolution, Ball, float]]) -> dict[tuple[Expr, int], Ball]:
        """The coefficients by their powers of n and log(n), relative to the first member's exponent."""
        merged: dict[tuple[Expr, int], Any] = {}
        convert = partial(tower.ball, bits=2 * self._bits + 8 * self._terms)
        for solution, constant, reach in members:
            offset = solution.exponent - members[0][0].exponent
            error = constant * Rat(1, 2**self._bits)
            constant = balls.widened(constant, error)
            for k, term in enumerate(expansion.series(solution, _length(solution, reach), convert)):
                for d, c in enumerate(term):
                    key = offset - Rational(k, solution.scale.ramification), d
                    merged[key] = merged.get(key, 0) + constant * c
        return merged

    def _float(self, value: Any) -> Expr:
        ball = Ball(value)
        return balls.rounded(ball, min(self._digits, prec_to_dps(min(balls.accurate_bits(ball), self._bits))))


def _polar(solution: FormalSolution, n: Expr) -> tuple[Expr, Expr]:
    """The absolute value and the argument of the growth, for a positive n."""
    base = solution.base
    if base.has(sympy.CRootOf):
        modulus, argument = sympy.Abs(base, evaluate=False), sympy.arg(base, evaluate=False)
    else:
        modulus, argument = sympy.Abs(base), sympy.arg(base)
    parts = [(c.as_real_imag(), n**e) for e, c in solution.exponential]
    real, imaginary = solution.exponent.as_real_imag()
    size = factorial(n) ** solution.factorial_power * modulus**n * exp(Add(*(c[0] * x for c, x in parts)))
    return size * n**real, Add(argument * n, imaginary * log(n), *(c[1] * x for c, x in parts))
