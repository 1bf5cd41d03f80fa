"""One sum's closed form at all integers: which symbols to treat as generic, and what that costs in cases."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sympy import And, Basic, Expr, KroneckerDelta, Mod, Ne, Not, S, Symbol

from ...algebra.strips import FractionalSlope
from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED
from ...runtime.budget import tightened
from ...runtime.errors import UndecidedError
from ...terms.reading.masking import Mask
from ...terms.writing.cases import Cases, worth_showing
from ..pipeline.regions import NO_FORMULA, RegionSearch, as_answer, if_feasible
from ..statement import Reading, Statement
from . import parameters
from .evaluation import HypergeometricEvaluator
from .special_values import empty_at_poles, special_values

# With more integer symbols than this, poles get a condition and no cases.
_MOST_VARIABLES = 3


def closed_form(statement: Statement, *, carry: bool) -> Answer:
    """The value of one hypergeometric sum at all integers, with a branch wherever its formula changes.

    Raises `NoClosedForm` where the recurrence has none, and a `ZeilbergerError` where the method fails.
    """
    statement = statement.normalized()
    modulus = statement.period
    while True:
        classes = statement.residue_classes(modulus)
        mask = Mask((classes[0].index,), statement.integers)
        try:
            answer = _Search([part.masked(mask) for part in classes], mask, carry).answer()
        except FractionalSlope as slope:
            modulus *= slope.modulus
        else:
            answer = answer.mapped(mask.restore)
            for equation in empty_at_poles(statement, mask):
                answer = answer.unless(equation, S.Zero)
            return answer


@dataclass(eq=False, repr=False)
class _Search:
    """The search for the value of masked sums that add up to the user's."""

    parts: Sequence[Statement]
    mask: Mask
    carry: bool
    #: Whether small and negative values of the variables matter.
    is_thorough: bool = True

    def answer(self) -> Answer:
        """The value for generic parameters, and for whole ones too if they count things and that differs."""
        integers = list(dict.fromkeys(symbol for part in self.parts for symbol in part.integers))
        counting = parameters.counting(self.parts[0], integers)
        try:
            generic = self._without_deltas(counting) or self._where_continuous(integers)
        except NO_FORMULA:
            if not counting:
                raise
            generic = Answer.of(UNEVALUATED)
        has_gaps = self.parts[0].summand.has(KroneckerDelta) or parameters.divides_by(generic.bare, counting)
        if not counting or not (has_gaps or generic.bare is UNEVALUATED):
            return generic
        try:
            whole = self._where_continuous(integers + counting)
        except NO_FORMULA:
            if generic.bare is UNEVALUATED:
                raise
            return generic
        return whole.given(parameters.are_integers(counting)).or_else(generic)

    def _without_deltas(self, counting: list[Symbol]) -> Answer | None:
        """The value where the one counting symbol a is no integer, so that KroneckerDelta(k, a) is 0."""
        deltas = [d for part in self.parts for d in part.summand.atoms(KroneckerDelta) if d.has(*counting)]
        if len(counting) != 1 or not deltas:
            return None
        (a,) = counting
        differences = (delta.args[0] - delta.args[1] for delta in deltas)
        if not all((x - a).is_integer or (x + a).is_integer for x in differences):
            return None
        return self._at(dict.fromkeys(deltas, S.Zero)).given(Ne(Mod(a, 1), 0))

    def _where_continuous(self, integers: list[Symbol]) -> Answer:
        condition = And(*(parameters.continuity(part, integers) for part in self.parts))
        return self._with_integers(integers).given(condition)

    def _with_integers(self, integers: list[Symbol]) -> Answer:
        """The value with as many integers taken as generic as still ends the range, if the poles agree."""
        rational = [s for s in integers if all(parameters.enters_rationally(s, part) for part in self.parts)]
        choices = [rational, *([s for s in rational if s != kept] for kept in rational)]
        for generic in filter(None, choices):
            try:
                cases = self._cases([symbol for symbol in integers if symbol not in generic])
            except UndecidedError:
                continue
            from . import poles  # few sums need it

            doubt = poles.mismatch(self.parts, cases, generic)
            if doubt is S.false:
                return self._finished(cases)
            if doubt is not None:
                return self._past_poles(integers, cases, doubt)
        return self._finished(self._cases(integers))

    def _past_poles(self, integers: list[Symbol], generic: Cases, doubt: Basic) -> Answer:
        """The value with all integers as variables, or else the generic one outside the ``doubt``."""
        if len(integers) <= _MOST_VARIABLES:
            with if_feasible():
                return self._finished(self._cases(integers, generic.main_formula))
        return self._finished(generic).given(Not(doubt))

    def _cases(self, variables: list[Symbol], favourite: Expr | None = None) -> Cases:
        """The formulas on the cones of the variables. All other symbols are generic."""
        reading = Reading(self.parts, variables)
        home, *others = reading.domains()
        # binomial(-1, a) is a pole for generic a, but not for integers.
        trusts_poles = not parameters.is_fragile(self.parts[0], variables)
        search = RegionSearch(HypergeometricEvaluator(reading, self.carry), home, trusts_poles=trusts_poles)
        pieces = worth_showing(home, search.piece)
        if len(variables) <= _MOST_VARIABLES and parameters.picks_terms(self.parts[0]):
            # A reversed range just changes a sign, which costs one more branch.
            pieces += [piece for region in others for piece in worth_showing(region, search.piece)]
            others = []
        search.require_formula(pieces)
        cases = Cases(reading.reader, home, pieces, favourite, lambda: self._hints(variables))
        search.extend(cases, others if self.is_thorough else ())
        return cases

    def _hints(self, variables: list[Symbol]) -> list[Expr]:
        """A candidate formula for the small values of a variable, before the terms begin to vanish."""
        general, values = parameters.generalized(self.parts[0])
        if self.is_thorough and values and len(self.parts) == 1:
            with if_feasible(), tightened(max_order=2):
                cases = replace(self, parts=[general], is_thorough=False)._cases(variables)
                return [cases.expression(UNEVALUATED, exceptions=False).xreplace(values)]
        return []

    def _finished(self, cases: Cases) -> Answer:
        """The answer, with a branch for each special value of a parameter that needs one."""
        answer = as_answer(cases)
        for equation, root in dict(special_values(self.parts[0], self.mask, cases, answer.bare)).items():
            if equation is S.true and root:
                return self._at(root)
            try:
                value = self._at(root).exact if root else UNEVALUATED
            except NO_FORMULA:
                value = UNEVALUATED
            answer = answer.unless(equation, value)
        return answer

    def _at(self, root: dict[Expr, Expr]) -> Answer:
        return replace(
            self, parts=[p._replace(summand=p.summand.xreplace(root)) for p in self.parts]
        ).answer()
