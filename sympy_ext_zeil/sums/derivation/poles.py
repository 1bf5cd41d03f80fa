"""Whether an answer for generic parameters is finite at exactly those integers where the sum is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sympy import And, Basic, Expr, Or, S, Symbol, ceiling, floor

from ...algebra import polyhedra
from ...algebra.affine import Affine
from ...algebra.backend import Poly
from ...algebra.cones import SignSplit
from ...algebra.polyhedra import Polyhedron
from ...algebra.strips import Strip
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ...terms.reading import functions, nodes
from ...terms.reading.functions import Singular
from ...terms.reading.reader import Reader
from ...terms.writing.cases import Cases
from ..statement import Statement, possible_signs


@dataclass(frozen=True)
class _Cell(Strip):
    """A polyhedron as a region. It knows no congruences: a form such as n/2 counts as an integer."""

    inequalities: Polyhedron = ()

    def is_integer(self, form: Affine) -> bool:
        is_fractional = any(slope.denominator > 1 for slope in form.slopes)
        return not form.is_parametric and (is_fractional or form.constant.denominator == 1)

    def holds(self, form: Affine) -> bool:
        form *= form.denominator
        if polyhedra.is_empty((*self.inequalities, -form - 1)):
            return True
        if polyhedra.is_empty((*self.inequalities, form)):
            return False
        raise SignSplit(form)

    def is_zero(self, form: Affine) -> bool:
        return (
            not polyhedra.is_empty((*self.inequalities, form, -form))
            and self.holds(form)
            and self.holds(-form)
        )

    def vanishes(self, poly: Poly) -> bool:
        rank = len(self.cone.origin)
        if any(poly.degrees()[rank:]):
            return False
        if poly.total_degree() > 1:
            raise UndecidedError("the integer zeros of a nonlinear denominator are not known")
        return self.is_zero(Affine.of(poly, rank))


def mismatch(parts: Sequence[Statement], cases: Cases, generic: Sequence[Symbol]) -> Basic | None:
    """Where just one of the sum and its formulas may have a pole, once ``generic`` are integers again.

    The condition is false if that is nowhere, and None if it cannot be told.
    """
    known = cases.reader
    reader = Reader((*known.variables, *generic), set(known.parameters))
    signs = tuple(reader.affine(bound) for symbol in generic for bound in _bounds(symbol))
    doubtful: list[Polyhedron] = []
    try:
        in_sum = [cell for part in parts for cell in _poles_of_sum(part, reader, signs)]
        for branch in cases.branches:
            if branch.formula is None:
                continue
            in_formula = list(_poles_of_formula(branch.formula, reader, signs))
            for i in sorted(branch.used) if in_sum or in_formula else ():
                conditions = cases.pieces[i].cone.conditions
                piece = tuple(
                    reader.affine(known.expression(c.form)) for c in conditions if c.modulus is None
                )
                for cells, others in ((in_sum, in_formula), (in_formula, in_sum)):
                    doubtful += [cell for cell in cells if not polyhedra.is_covered(piece + cell, others)]
    except (UndecidedError, NotHypergeometricError):
        return None
    shown = (polyhedra.essential(cell, signs) for cell in dict.fromkeys(doubtful))
    return Or(*(And(*(reader.expression(form) >= 0 for form in cell)) for cell in shown))


def _bounds(symbol: Symbol) -> list[Expr]:
    (sign, least), *others = possible_signs(symbol)
    return [] if others else [sign * symbol - least]


def _poles_of_sum(part: Statement, reader: Reader, signs: Polyhedron) -> Iterator[Polyhedron]:
    """The polyhedra of the integer variables on which a term within the limits has a pole."""
    cells = list(_singular_cells(reader.read(part.summand), reader, signs))
    if not cells:
        return
    k = part.index
    lower, upper = part.lower.replace(ceiling, lambda x: x), part.upper.replace(floor, lambda x: x)
    forwards = [reader.affine(e) for e in (k - lower, upper - k) if e is not S.Infinity]
    orders = (
        [forwards] if len(forwards) < 2 else [forwards, [-form * form.denominator - 1 for form in forwards]]
    )
    for cell in cells:
        for order in orders:
            if not polyhedra.is_empty((*cell, *order)):
                yield polyhedra.projected(polyhedra.tightened((*cell, *order)), 0)


def _poles_of_formula(formula: Expr, reader: Reader, signs: Polyhedron) -> Iterator[Polyhedron]:
    """The polyhedra on which a formula has a pole. Factors in n alone are right already, and are skipped."""
    if reader.can_read(formula):
        yield from _singular_cells(reader.read(formula), reader, signs)
    elif formula.is_Add or formula.is_Mul:
        for argument in formula.args:
            yield from _poles_of_formula(argument, reader, signs)
    elif any(not s.is_Dummy and s.is_integer and s not in reader.variables[:2] for s in formula.free_symbols):
        raise UndecidedError(f"the poles of {formula} are not known")


def _singular_cells(node: nodes.Node, reader: Reader, within: Polyhedron) -> Iterator[Polyhedron]:
    if node.is_finite:
        return
    if isinstance(node, nodes.CallNode) and node.rule is functions.binomial:
        bottom = node.arguments[1]
        if not bottom.is_parametric and any(slope.denominator > 1 for slope in bottom.slopes):
            return  # such as binomial(m, n/2), in the branch for even n
    if isinstance(node, nodes.ProductNode | nodes.SumNode):
        for child in node.factors if isinstance(node, nodes.ProductNode) else node.parts:
            yield from _singular_cells(child, reader, within)
        return
    pending = [within]
    while pending:
        cell = pending.pop()
        try:
            if isinstance(node.on(_Cell(reader.orthant(), None, None, cell)), Singular):
                yield cell
        except SignSplit as split:
            pending += [(*cell, split.form), (*cell, -split.form - 1)]
