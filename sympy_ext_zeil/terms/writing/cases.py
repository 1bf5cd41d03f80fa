"""Putting the values on many cones together as one expression, with as few branches as will do."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from sympy import And, Basic, Eq, Expr, Mod, Or, Piecewise, S, binomial, floor

from ...algebra import polyhedra
from ...algebra.affine import Affine
from ...algebra.cones import Condition, Cone, partition
from ...runtime.budget import checkpoint
from ..reading.functions import Singular, Value
from ..reading.reader import Reader
from ..specials import RootPower
from ..term import Term
from .parities import merged, with_plain_constants
from .verification import agrees
from .writer import Writer

# More branches than these are no answer that anybody reads: the rest is left to the fallback.
_MOST_POINTS = 40
_MOST_REGIONS = 16


class Piece(NamedTuple):
    """A cone with its value, which is None where none was found."""

    cone: Cone
    value: Value | None


def worth_showing(domain: Cone, piece: Callable[[Cone], Piece]) -> list[Piece]:
    """The pieces of a domain, without values once there are more regions than an answer would show.

    A formula with powers of algebraic numbers is never seen to hold on a second region.
    """
    pieces: list[Piece] = []
    unshared = 0

    def unless_enough(cone: Cone) -> Piece:
        return piece(cone) if unshared < _MOST_REGIONS or len(domain.free) < 2 else Piece(cone, None)

    for _, found in partition(domain, unless_enough):
        terms = found.value if found.cone.free and isinstance(found.value, list) else []
        unshared += any(isinstance(special, RootPower) for term in terms for special in term.specials)
        pieces.append(found)
    return pieces


@dataclass
class Branch:
    """A formula (None for the fallback), the pieces on which it is right, and those that it is used for."""

    formula: Expr | None
    right: set[int]
    used: set[int] = field(default_factory=set)


class Cases:
    """The pieces of a domain, and formulas that cover them. The first branch is the main formula."""

    def __init__(
        self,
        reader: Reader,
        domain: Cone,
        pieces: Iterable[Piece],
        favourite: Expr | None = None,
        hints: Callable[[], Iterable[Expr]] = tuple,
    ) -> None:
        """``favourite`` is a formula to try first, and ``hints`` more of them if exceptions are many."""
        self.reader = reader
        self.domain = domain
        self.pieces = sorted(pieces, key=_importance)
        self.branches: list[Branch] = []
        self._cover(favourite, hints)

    @property
    def main_formula(self) -> Expr | None:
        return self.branches[0].formula if self.branches else None

    def agrees(self, formula: Expr, cone: Cone, value: Value) -> bool:
        """Whether a formula is proved to have a value on a cone. q-terms override this and `formulas`."""
        return agrees(self.reader, formula, cone, value)

    def formulas(self, cone: Cone, value: list[Term]) -> Iterator[Expr]:
        return Writer(self.reader, cone, self.domain).formulas(value)

    def _cover(self, favourite: Expr | None, hints: Callable[[], Iterable[Expr]]) -> None:
        """Choose branches greedily until each piece that has a value is covered."""
        unknown = {i for i, piece in enumerate(self.pieces) if piece.value is None}
        pending = set(range(len(self.pieces))) - unknown
        if favourite is not None and 0 in (right := self._right_on(favourite, pending)):
            self._add(Branch(favourite, right), pending)
        while pending:
            if len(self.branches) == len(self.domain.free) == 1 and len(pending) > 2:
                self._try_hints(hints(), pending)
            if not pending:
                break
            if (branch := self._next_branch(pending)) is None:
                unknown |= pending
                break
            self._add(branch, pending)
        self._merge_parities()
        self._drop_superseded()
        if unknown:
            self.branches.append(Branch(None, unknown, set(unknown)))

    def _next_branch(self, pending: set[int]) -> Branch | None:
        """The branch for the widest piece that is still pending. None if the answer would grow too long."""
        if len(self.domain.free) > 1 and len(self.branches) >= _MOST_REGIONS:
            return None
        branch = self._best_branch(min(pending), pending)
        are_many = len(self.domain.free) == 1 and len(pending) > _MOST_POINTS
        covers_few = not self.pieces[min(pending)].cone.free and 4 * len(branch.right & pending) < len(
            pending
        )
        return None if are_many and covers_few else branch

    def _add(self, branch: Branch, pending: set[int]) -> None:
        branch.used = branch.right & pending
        pending -= branch.used
        self.branches.append(branch)

    def _try_hints(self, hints: Iterable[Expr], pending: set[int]) -> None:
        for hint in hints:
            branch = Branch(hint, self._right_on(hint, range(len(self.pieces))))
            if len(branch.right & pending) > 2:
                self._add(branch, pending)

    def _merge_parities(self) -> None:
        """Give the branches for even and for odd n one formula, if there is a short one."""
        wide = [(branch, self.pieces[min(branch.used)].cone) for branch in self.branches[:2] if branch.used]
        if len(self.domain.free) != 1 or len(wide) != 2:
            return
        (t,) = self.domain.free
        if all(abs(cone.images[t].slopes[t]) == 2 for _, cone in wide):
            (even, _), (odd, _) = sorted(wide, key=lambda pair: pair[1].images[t].constant % 2)
            for formula in merged(even.formula, odd.formula, self.reader.variables[t])[:3]:
                if (right := self._right_on(formula, range(len(self.pieces)))) >= even.used | odd.used:
                    self.branches[:2] = [Branch(formula, right, even.used | odd.used)]
                    return

    def _drop_superseded(self) -> None:
        """Remove each branch whose pieces a later formula covers, which takes its place."""
        for position, branch in enumerate(self.branches):
            heir = next(
                (other for other in self.branches[position + 1 :] if branch.used <= other.right), None
            )
            if heir is not None:
                heir.used |= branch.used
                self.branches.remove(heir)
                self.branches[position] = heir
                self._drop_superseded()
                return

    def _right_on(self, formula: Expr, indices: Iterable[int]) -> set[int]:
        pieces = ((i, *self.pieces[i]) for i in indices)
        return {i for i, cone, value in pieces if value is not None and self.agrees(formula, cone, value)}

    def _best_branch(self, index: int, pending: set[int]) -> Branch:
        cone, value = self.pieces[index]
        assert value is not None
        if isinstance(value, Singular):
            return Branch(
                S.NaN, {i for i, piece in enumerate(self.pieces) if isinstance(piece.value, Singular)}
            )
        others = [
            i
            for i in range(len(self.pieces))
            if i != index and (i in pending or len(cone.free) == len(self.domain.free))
        ]
        best = Branch(None, set())
        formulas = self.formulas(cone, value)
        for formula in islice(formulas, 2 if len(self.branches) > 1 else None):
            checkpoint()
            right = self._right_on(formula, others) | {index}
            if len(right & pending) > len(best.right & pending):
                best = Branch(formula, right)
            if pending <= right or not cone.free:
                break
        return best

    def covering(self, pieces: Iterable[Piece]) -> Branch | None:
        """The main branch, or that of 0, if it is right on all these pieces from outside the domain."""
        candidates = self.branches[:1] + [branch for branch in self.branches[1:] if branch.formula == 0]
        for cone, value in pieces:
            if value is None:
                return None
            formulas = ((branch, branch.formula) for branch in candidates if branch.formula is not None)
            candidates = [branch for branch, formula in formulas if self.agrees(formula, cone, value)]
            if not candidates:
                return None
        return candidates[0]

    def extend(self, region: Cone, branch: Branch | None) -> None:
        """Give a region outside the domain to a branch, or else to the fallback."""
        if branch is None:
            if self.branches[-1].formula is not None:
                self.branches.append(Branch(None, set()))
            branch = self.branches[-1]
        branch.right.add(len(self.pieces))
        branch.used.add(len(self.pieces))
        self.pieces.append(Piece(region, None))

    def expression(self, fallback: Expr, *, exceptions: bool = True) -> Expr:
        """A Piecewise with the exceptions first and the fallback last, or just the one formula.

        Without ``exceptions`` it need only be right on the widest pieces that have a value.
        """
        width = len(self.domain.free)
        pending = {
            i
            for i, (cone, value) in enumerate(self.pieces)
            if exceptions or (len(cone.free) == width and value is not None)
        }
        needed = [self._with_floors(branch) for branch in self.branches if branch.used & pending]
        order = sorted(needed, key=lambda branch: (branch.formula is None, self._rank(branch)))
        if len(order) == 1:
            return fallback if order[0].formula is None else order[0].formula
        statuses, rows = self._statuses(), []
        for branch in order[:-1]:
            alternatives = []
            while branch.used & pending:
                seed = min(branch.used & pending)
                # A single value gets conditions that are true as they stand, whatever came before.
                reached = pending if self.pieces[seed].cone.free else set(range(len(self.pieces)))
                conditions = _separating(statuses, seed, branch.used & pending, reached - branch.right)
                pending = {i for i in pending if not all(i in statuses[c].true for c in conditions)}
                alternatives.append(And(*map(self._relation, conditions)))
            rows.append((branch.formula, Or(*alternatives)))
        return Piecewise(*rows, (fallback if order[-1].formula is None else order[-1].formula, True))

    def _with_floors(self, branch: Branch) -> Branch:
        """The branch with binomial(m, floor(n/2)) for binomial(m, n/2).

        SymPy makes the latter a pole if m = -2 is put in while n is still a symbol.
        """
        if branch.formula is None:
            return branch
        formula, right = with_plain_constants(branch.formula), branch.right
        for call in branch.formula.atoms(binomial):
            top, bottom = call.args
            if top.is_nonnegative or len(call.free_symbols) < 2 or bottom.has(floor):
                continue
            form = self.reader.affine(bottom)
            whole = {i for i in right if self.pieces[i].cone.local(form).denominator == 1}
            if form.denominator > 1 and not form.is_parametric and branch.used <= whole:
                formula, right = formula.xreplace({call: binomial(top, floor(bottom))}), whole
        return Branch(formula, right, branch.used)

    def _rank(self, branch: Branch) -> tuple[int, bool, int, float]:
        widest = self.pieces[min(branch.used)].cone
        is_plain = bool(widest.free) and branch.formula in (S.Zero, S.NaN)
        corner = sum(float(widest.at_origin(image)) for image in widest.images[1:])
        return len(widest.free), is_plain, len(branch.used) if len(widest.free) > 1 else 0, corner

    def _statuses(self) -> dict[Condition, _Status]:
        pool = dict.fromkeys(c for piece in self.pieces for c in _variations(piece.cone))
        result = {}
        for condition in pool:
            checkpoint()
            found = [piece.cone.status(condition) for piece in self.pieces]
            result[condition] = _Status(*({i for i, s in enumerate(found) if s is b} for b in (True, False)))
        return result

    def _relation(self, condition: Condition) -> Basic:
        form, show = condition.form, self.reader.expression
        if condition.modulus:
            variables = Affine(tuple(slope % condition.modulus for slope in form.slopes), form.weights, 0)
            return Eq(Mod(show(variables), condition.modulus), -form.constant % condition.modulus)
        is_flipped = next(slope for slope in form.slopes if slope) < 0
        form = -form if is_flipped else form
        left = Affine(tuple(max(slope, 0) for slope in form.slopes), form.weights, 0)
        if condition.modulus == 0:
            return Eq(show(left), show(left - form))
        if form.constant == (1 if is_flipped else -1) and any((left - form).slopes):
            right = show((left - form).with_constant(0))
            return show(left) < right if is_flipped else show(left) > right
        return show(left) <= show(left - form) if is_flipped else show(left) >= show(left - form)


class _Status(NamedTuple):
    true: set[int]
    false: set[int]


def _importance(piece: Piece) -> tuple[int, bool, bool]:
    """A sort key: wide pieces first, and among them those whose formula may give the zeros and poles too."""
    return -len(piece.cone.free), isinstance(piece.value, Singular), not piece.value


def _variations(cone: Cone) -> Iterator[Condition]:
    """The cone's conditions with coprime integer coefficients, and the half-spaces next to them."""
    for i, image in enumerate(cone.images):
        if image.is_number:
            yield Condition(cone.variable(i) - image, 0)
    for form, modulus in cone.conditions:
        if modulus:
            yield Condition(form, modulus)
        elif any(form.slopes):
            (form,) = polyhedra.tightened([form])
            yield Condition(form, modulus)
            if modulus is None:
                yield from (Condition(-form - 1), Condition(form + 1), Condition(-form))


def _simplicity(condition: Condition) -> tuple[int, bool]:
    return -sum(map(bool, condition.form.slopes)), condition.modulus == 0


def _separating(
    statuses: dict[Condition, _Status], seed: int, good: set[int], bad: set[int]
) -> list[Condition]:
    """Conditions that hold on the seed and on many good pieces, and that shut out every bad one."""
    usable = {condition: status for condition, status in statuses.items() if seed in status.true}
    chosen, open_to = [], set(bad)
    while open_to:
        best = max(
            (condition for condition, status in usable.items() if status.false & open_to),
            key=lambda c: (len(usable[c].true & good), len(usable[c].false & open_to), _simplicity(c)),
        )
        chosen.append(best)
        good, open_to = good & usable[best].true, open_to - usable[best].false
    for condition in list(chosen):
        if bad <= set().union(*(usable[other].false for other in chosen if other != condition)):
            chosen.remove(condition)
    return chosen
