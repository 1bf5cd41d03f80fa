"""One sum's closed form at all integers: which symbols to treat as generic, and what that costs in cases."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from sympy import And, Basic, Dummy, Eq, Expr, Mod, Not, Piecewise, Pow, S, Symbol

from ..algebra import polynomials
from ..algebra.cones import Cone, partition
from ..algebra.factored import Factor
from ..algebra.strips import FractionalSlope
from ..budget import checkpoint
from ..errors import LimitExceededError, NoTelescoperError, UndecidedError
from ..recurrences.solver import NoClosedForm
from ..terms.cases import Cases, Piece
from ..terms.functions import Singular
from ..terms.masking import Mask
from . import parameters, poles
from .evaluation import Evaluator
from .statement import Reading, Statement

# Stands for the unevaluated sum until the answer is complete.
UNEVALUATED = Dummy("unevaluated")
# With more integer symbols than this, cases are only the last resort.
_MOST_VARIABLES = 3


class Answer(NamedTuple):
    """A sum's value at all integers, and the bare formula for large ones."""

    exact: Expr
    bare: Expr

    def given(self, condition: Basic) -> Answer:
        """Restricted to where a condition holds."""
        if condition is S.true:
            return self
        rows = self.exact.args if isinstance(self.exact, Piecewise) else [(self.exact, S.true)]
        kept = [(value, And(test, condition)) for value, test in rows if value is not UNEVALUATED]
        if any(value is UNEVALUATED for value, _ in rows[:-1]):
            kept = [(self.exact, condition)]
        return Answer(Piecewise(*kept, (UNEVALUATED, True)), self.bare)

    def unless(self, condition: Basic, value: Expr) -> Answer:
        rows = self.exact.args if isinstance(self.exact, Piecewise) else [(self.exact, S.true)]
        return Answer(Piecewise((value, condition), *rows), self.bare)


def closed_form(statement: Statement, *, carry: bool) -> Answer:
    """Raises `NoClosedForm` where the recurrence has none, and a `ZeilbergerError` where the method fails."""
    statement, modulus = statement.normalized(), 1
    while True:
        classes = statement.residue_classes(modulus)
        mask = Mask((classes[0].index,), statement.integers)
        parts = [part.masked(mask) for part in classes]
        try:
            answer = _Search(parts, mask, carry).answer()
        except FractionalSlope as slope:
            modulus *= slope.modulus
        else:
            return Answer(*map(mask.unmask, answer))


@dataclass
class _Search:
    parts: Sequence[Statement]
    mask: Mask
    carry: bool
    #: Whether to look for formulas for small n as well.
    is_thorough: bool = True

    def answer(self) -> Answer:
        integers = list(dict.fromkeys(symbol for part in self.parts for symbol in part.integers))
        counting = sorted(
            parameters.counting_parameters(self.parts[0].summand, [*integers, self.parts[0].index]), key=str
        )
        try:
            answer = self._with_integers(integers)
            if not (counting and answer.bare is S.NaN):
                return answer.given(And(*(parameters.continuity(part, integers) for part in self.parts)))
        except (NoClosedForm, UndecidedError):
            if not counting:
                raise
        is_whole = And(*(Eq(Mod(symbol, 1), 0) for symbol in counting))
        return self._with_integers(integers + counting).given(is_whole)

    def _with_integers(self, integers: list[Symbol]) -> Answer:
        """Treat as many of the integers as generic as still ends the range, and check the poles."""
        rational = [
            symbol
            for symbol in integers
            if all(
                symbol not in p.limit_symbols and parameters.enters_rationally(symbol, p.summand)
                for p in self.parts
            )
        ]
        choices = [rational, *([s for s in rational if s != kept] for kept in rational if len(rational) > 1)]
        for generic in filter(None, choices):
            try:
                cases = self._cases([symbol for symbol in integers if symbol not in generic])
            except UndecidedError:
                continue
            doubt = poles.mismatch(self.parts, cases, generic)
            if doubt is S.false:
                return self._finished(cases)
            if doubt is not None:
                return self._past_poles(integers, cases, doubt)
        return self._finished(self._cases(integers))

    def _past_poles(self, integers: list[Symbol], generic: Cases, doubt: Basic) -> Answer:
        if len(integers) <= _MOST_VARIABLES:
            try:
                return self._finished(self._cases(integers, generic.main_formula))
            except (NoClosedForm, UndecidedError, LimitExceededError):
                checkpoint()
        return self._finished(generic).given(Not(doubt))

    def _cases(self, variables: list[Symbol], hint: Expr | None = None) -> Cases:
        reading = Reading(self.parts, variables)
        evaluator = Evaluator(reading.ranges, self.carry)
        home, *others = reading.domains()
        failures: list[Exception] = []

        def piece(cone: Cone) -> Piece:
            try:
                return Piece(cone, evaluator.on(cone))
            except (NoClosedForm, NoTelescoperError) as failure:
                if len(cone.free) == len(home.free) and not reading.ranges[0].is_reversed(cone):
                    raise
                failures.append(failure)
            except UndecidedError as failure:
                failures.append(failure)
            return Piece(cone, None)

        pieces = [found for _, found in partition(home, piece)]
        wide = [value for cone, value in pieces if len(cone.free) == len(home.free)]
        if None in wide and not any(value and not isinstance(value, Singular) for value in wide):
            raise failures[0]
        cases = Cases(reading.reader, home, pieces, hint, self._hints if self.is_thorough else tuple)
        for region in others if self.is_thorough else ():
            try:
                cases.extend(region, (found for _, found in partition(region, piece)))
            except (NoClosedForm, NoTelescoperError, LimitExceededError):
                checkpoint()
                cases.extend(region, [Piece(region, None)])
        return cases

    def _hints(self) -> Iterator[Expr]:
        general, values = parameters.generalized(self.parts[0])
        if values and len(self.parts) == 1:
            search = replace(self, parts=[general], is_thorough=False)
            try:
                cases = search._cases(general.integers)
            except (NoClosedForm, NoTelescoperError, UndecidedError):
                return
            yield cases.expression(UNEVALUATED, exceptions=False).xreplace(values)

    def _finished(self, cases: Cases) -> Answer:
        """The answer, with a branch for each value of a parameter that it must not be undefined at."""
        answer = Answer(cases.expression(UNEVALUATED), cases.expression(UNEVALUATED, exceptions=False))
        ring, part = cases.reader.ring, self.parts[0]
        bases = parameters.base_symbols(part.summand, part.index)
        for factor in _parametric_denominators(cases):
            polynomial = ring.expanded(factor.poly)
            symbols = polynomial.free_symbols
            if Eq(self.mask.unmask(polynomial), 0) is S.false:
                continue
            # x - 1 in a geometric series; or a stand-in that hides n, as the base of n**k does.
            divides = any(
                p.exp.is_Integer and p.exp < 0 and p.base in (polynomial, -polynomial)
                for p in answer.bare.atoms(Pow)
            )
            is_resonance = (
                divides
                and len(factor.poly) > 1
                and symbols <= bases
                and not self.mask.unmask(polynomial).has(S.ImaginaryUnit)
            )
            hides_integer = any(
                self.mask.unmask(s).free_symbols & self.mask.integers
                for s in symbols & set(self.mask.stand_ins.values())
            )
            if not (is_resonance or hides_integer):
                continue
            root = _root(factor, cases)
            if root is not None and symbols.isdisjoint(cases.reader.variables):
                answer = answer.unless(Eq(*root), self._at(*root))
            elif hides_integer:
                answer = answer.unless(Eq(polynomial, 0), UNEVALUATED)
        return answer

    def _at(self, symbol: Symbol, value: Expr) -> Expr:
        parts = [part._replace(summand=part.summand.xreplace({symbol: value})) for part in self.parts]
        try:
            return replace(self, parts=parts).answer().exact
        except (NoClosedForm, NoTelescoperError, UndecidedError):
            return UNEVALUATED


def _parametric_denominators(cases: Cases) -> list[Factor]:
    terms = (term for _, value in cases.pieces if isinstance(value, list) for term in value)
    factors = (f for term in terms for f, power in term.coefficient.powers.items() if power < 0)
    return [factor for factor in dict.fromkeys(factors) if any(factor.poly.degrees()[cases.reader.rank :])]


def _root(factor: Factor, cases: Cases) -> tuple[Symbol, Expr] | None:
    """A parameter, and the polynomial in the others at which the factor vanishes."""
    ring = cases.reader.ring
    for variable in polynomials.variables_of(factor.poly):
        constant, *higher = polynomials.coefficients(factor.poly, variable)
        if len(higher) == 1 and higher[0].is_constant():
            return ring.generators[variable], -ring.expanded(constant) / ring.expanded(higher[0])
    return None
