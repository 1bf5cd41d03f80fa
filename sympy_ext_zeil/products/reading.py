"""A factor as G(k + 1)/G(k) times powers of linear factors and of constants.

A linear factor with a varying exponent is moved to the lowest of its shifts, by summation by parts. The
exponents that meet there must add up to a constant, or the product would need Barnes's G-function.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from sympy import Add, And, Basic, CRootOf, Dummy, Expr, Mul, S, Tuple, floor, ordered

from ..formulas.answer import Answer
from ..formulas.rules import NoClosedForm
from ..runtime.budget import require
from ..runtime.errors import NotHypergeometricError, UndecidedError, brief
from ..terms.linear_factors import linear_factors
from .regularity import is_regular
from .statement import Powers, ProductStatement, is_integer


def _no_powers() -> Powers:
    return defaultdict(lambda: S.Zero)


@dataclass
class LinearPowers:
    """The parts of a factor. A linear factor k + c is given by its offset c."""

    #: The constant exponent of each linear factor.
    linear: Powers = field(default_factory=_no_powers)
    #: The exponent of each constant.
    constants: Powers = field(default_factory=_no_powers)
    #: The exponent of each linear factor in G, a polynomial in k.
    antiquotient: Powers = field(default_factory=_no_powers)
    #: The offsets that cancel between numerator and denominator, where the factor is 0/0.
    holes: list[Expr] = field(default_factory=list)
    condition: Basic = S.true
    #: What must be added to the sum of exponent*offset, for the roots of each polynomial to leave no trace.
    correction: Expr = S.Zero
    #: A symbol for each CRootOf, since SymPy refines such a root at each question about it.
    names: dict[Expr, Expr] = field(default_factory=dict)

    @classmethod
    def of(cls, statement: ProductStatement) -> LinearPowers:
        k, result, exponents = statement.index, cls(), _no_powers()
        for base, exponent in statement.powers.items():
            if not base.has(k):
                result.constants[base] += exponent
                continue
            if not exponent.is_polynomial(k) or (found := linear_factors(base, k)) is None:
                raise NotHypergeometricError(
                    f"{brief(base**exponent)} neither cancels nor is a power of linear factors"
                )
            if not is_integer(exponent) and not found.scale.is_positive:
                raise UndecidedError(f"the base of {brief(base**exponent)} is not known to be positive")
            result.constants[found.scale] += exponent
            for root in ordered(Tuple(*found.offsets).atoms(CRootOf) - result.names.keys()):
                result.names[root] = Dummy("root", integer=False, finite=True)
            offsets = {offset.xreplace(result.names): count for offset, count in found.offsets.items()}
            if len(offsets) > 2 and not exponent.has(k):
                result.correction += exponent * (found.trace - Add(*(c * m for c, m in offsets.items())))
            for offset, count in offsets.items():
                exponents[offset] += count * exponent
                if not exponent.is_Integer:
                    result.condition &= _positive(offset, statement, is_integer(exponent))
        result.constants = {c: e.expand() for c, e in result.constants.items() if c != 1 and e.expand() != 0}
        result.holes = _holes(statement)
        result._reduce(exponents, statement)
        return result

    def _reduce(self, exponents: Powers, statement: ProductStatement) -> None:
        k = statement.index
        for offset, exponent in exponents.items():
            shifts = (gap for other in exponents if (gap := offset - other).is_Integer)
            shift = max(shifts) if exponent.has(k) or not exponent.is_Integer else 0
            require("max_shift", int(shift), "the shift between two factors")
            self.linear[offset - shift] += exponent.xreplace({k: k - shift})
            for i in range(shift):
                self.antiquotient[offset - shift + i] += exponent.xreplace({k: k + i - shift})
            if shift:
                self.condition &= _positive(offset - shift, statement, is_integer(exponent))
        self.linear = {c: e.expand() for c, e in self.linear.items() if e.expand() != 0}
        if varying := [c for c in ordered(self.linear) if self.linear[c].has(k)]:
            raise NoClosedForm(
                f"the exponent of {brief(k + varying[0])} varies, which needs Barnes's G-function"
            )

    def with_roots(self, answer: Answer) -> Answer:
        return answer.mapped(lambda part: part.xreplace({name: root for root, name in self.names.items()}))

    def boundary(self, statement: ProductStatement, place: Expr) -> Expr:
        """G at an index."""
        return Mul(*((place + c) ** statement.at(e, place).expand() for c, e in self.antiquotient.items()))


def _positive(offset: Expr, statement: ProductStatement, may_be_negative: bool) -> Basic:
    """The condition that k + offset is positive in the range. Under a whole exponent, nonzero will do."""
    is_generic = any(not x.is_integer for x in offset.free_symbols) and is_regular(offset + statement.index)
    if may_be_negative and (offset.is_integer is False or is_generic):
        return S.true
    if not offset.is_real:
        raise UndecidedError(f"{brief(statement.index + offset)} is not known to be positive")
    if offset.is_number:
        return statement.starts_at(floor(-offset) + 1)
    return And(statement.lower + offset > 0, statement.is_infinite or statement.stop + offset > 0)


def _holes(statement: ProductStatement) -> list[Expr]:
    k, holes = statement.index, []
    divisors = (
        base for base, e in (part.as_base_exp() for part in Mul.make_args(statement.factor)) if e.is_negative
    )
    for divisor in divisors:
        found = linear_factors(divisor, k, only_integers=True)
        offsets = (c for c, count in (found.offsets.items() if found else ()) if count > 0 and c.is_integer)
        holes += [c for c in offsets if statement.at(statement.factor, -c) is S.NaN]
    return holes
