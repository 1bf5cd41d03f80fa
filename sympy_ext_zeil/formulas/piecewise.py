"""The Piecewise in which an answer is returned, which `limit`, `series` and `diff` can work with.

SymPy's own picks its branch for a limit by putting the point into the conditions, which fails at infinity. It
also differentiates the branch for a single point, such as x = 1 in a geometric sum, as if it were a constant.
"""

from __future__ import annotations

from collections.abc import Callable

from sympy import (
    Abs,
    Basic,
    Dummy,
    Eq,
    Expr,
    I,
    Integral,
    Limit,
    Ne,
    Piecewise,
    S,
    Sum,
    Symbol,
    ordered,
    piecewise_fold,
    sign,
)
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import PoleError
from sympy.core.relational import Relational

from ..numerics import comparison
from .cases import Row, rows

# The highest order of a zero that l'Hôpital's rule removes.
_MOST_DERIVATIVES = 12


class AnswerPiecewise(Piecewise):  # type: ignore[misc]
    """It prints as a Piecewise with the same branches does, and is equal to it."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Piecewise) and self.args == other.args

    __hash__ = Piecewise.__hash__

    def along(self, x: Symbol, point: Expr, side: Expr) -> list[Row]:
        """The branches that may apply as x goes to the point, from the side 1 or -1 if that is finite."""
        t = Dummy(positive=True)
        path = sign(point) / t if point.is_infinite else point + side * t
        tests = {test for _, condition in self.args for test in condition.atoms(Relational) if test.has(x)}
        truths = {test: _for_small(test, (test.lhs - test.rhs).xreplace({x: path}), t) for test in tests}
        return rows(Piecewise(*((formula, condition.xreplace(truths)) for formula, condition in self.args)))

    def _eval_nseries(self, x: Symbol, n: int, logx: Expr | None, cdir: Expr = 0) -> Expr:
        def expanded(formula: Expr) -> Expr:
            return formula if _is_open(formula, x) else formula.nseries(x, n=n, logx=logx, cdir=cdir)

        return Piecewise(*((expanded(formula), test) for formula, test in self.along(x, S.Zero, cdir or 1)))

    def _eval_derivative(self, x: Symbol) -> Expr:
        """Where an equation in x holds, it is the limit of the difference quotient, or else undefined."""
        equations = [
            test for _, condition in self.args for test in ordered(condition.atoms(Eq)) if test.has(x)
        ]
        point = next((test for test in equations if test.lhs == x and not test.rhs.has(x)), None)
        if point is None:
            return self.func(*((S.NaN if test.has(*equations) else f.diff(x), test) for f, test in self.args))
        on, off = (self.xreplace({point: truth}) for truth in (S.true, S.false))
        quotients = rows(piecewise_fold((off - on.subs(x, point.rhs)) / (x - point.rhs)))
        slope = Piecewise(*((_by_lhopital(f, x, point.rhs), test) for f, test in quotients))
        return self.func((slope, point), *rows(off.diff(x)))


# SymPy prints, sorts and hashes by the name of the class.
AnswerPiecewise.__name__ = "Piecewise"


def for_calculus(answer: Expr) -> Expr:
    """The answer, with `AnswerPiecewise` for each Piecewise that is a term or a factor of it."""
    if isinstance(answer, Piecewise):
        return AnswerPiecewise(*answer.args, evaluate=False)
    is_outer = (answer.is_Add or answer.is_Mul) and not answer.is_Matrix and answer.has(Piecewise)
    return answer.func(*map(for_calculus, answer.args)) if is_outer else answer


def limit_by_branches(problem: Limit, doit: Callable[[Limit], Expr]) -> Expr:
    """The limit, taken by SymPy's ``doit`` in each branch of our answers that may apply near the point."""
    expr, x, point, side = problem.args
    inner = {part for outer in expr.atoms(ExprWithLimits) for part in outer.atoms(AnswerPiecewise)}
    answer = next(ordered(part for part in expr.atoms(AnswerPiecewise) - inner if part.has(x)), None)
    if answer is None or str(side) == "+-" or point is S.ComplexInfinity:
        return doit(problem)
    values = []
    for formula, test in answer.along(x, point, S.One if str(side) == "+" else S.NegativeOne):
        branch = Limit(expr.xreplace({answer: formula}), x, point, side)
        values.append((branch if _is_open(formula, x) else limit_by_branches(branch, doit), test))
    # Branches that keep taking turns, as those for even and odd x do, must agree.
    return problem if (value := AnswerPiecewise(*values)).is_Piecewise and x in value.free_symbols else value


def _is_open(formula: Expr, x: Symbol) -> bool:
    return any(x in part.free_symbols for part in formula.atoms(Sum, Integral))


def _for_small(test: Relational, gap: Expr, t: Symbol) -> Basic:
    """The truth of a comparison for all small t > 0, if the leading term of its two sides' gap shows it."""
    if isinstance(test, Eq | Ne) and gap.is_rational_function(t) and gap.has(t):
        return S(isinstance(test, Ne))
    signs = {call: _sign_for_small(call.args[0], t) for call in gap.atoms(Abs)}
    side = _sign_for_small(gap.xreplace({call: s * call.args[0] for call, s in signs.items() if s}), t)
    return test.func(side, 0) if side else test


def _sign_for_small(value: Expr, t: Symbol) -> int | None:
    """The sign of a real function of t alone for all small t > 0, if its leading term shows it."""
    try:
        coefficient, _ = value.leadterm(t)
    except (ValueError, NotImplementedError, PoleError):
        return None
    return comparison.sign(coefficient) if coefficient.is_comparable and not value.has(I) else None


def _by_lhopital(quotient: Expr, x: Symbol, point: Expr) -> Expr:
    """The limit of a quotient of analytic functions, or nan if it is not seen to be finite."""
    top, bottom = quotient.as_numer_denom()
    for _ in range(_MOST_DERIVATIVES):
        above, below = (side.subs(x, point).expand() for side in (top, bottom))
        if above != 0 or below != 0:
            return S.NaN if below == 0 else (above / below).factor()
        top, bottom = top.diff(x), bottom.diff(x)
    return S.NaN
