"""What ``product(..., method=...)`` does with a Product: it hands it to the rules."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from sympy import Basic, Dummy, Eq, Expr, Float, Function, Indexed, Piecewise, Pow, Product, S, Sum, Symbol

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import branch_at, rows
from ..formulas.floats import with_floats
from ..formulas.piecewise import for_calculus
from ..formulas.rules import FAILURES, Failure
from ..numerics.sampling import allows
from ..runtime import sympy_calls
from ..sums.statement import Statement
from ..terms.constants import is_defined, value_at
from ..terms.reading.masking import exact, integer_like
from .doubling import DOUBLING
from .fibonacci import FIBONACCI_MULTIPLES, FIBONACCI_SUMS
from .periods import PERIODS
from .q_factorials import Q_FACTORIALS
from .rational import RATIONAL
from .rewrites import CLASSES, LAST_BRANCH, OUTSIDE, POLE, ZERO, in_part
from .statement import ProductSolver, ProductStatement, is_integer, multiplied
from .telescoping import TELESCOPING
from .weierstrass import WEIERSTRASS

RULES = (
    POLE,
    LAST_BRANCH,
    # These three see a sum as a whole, before a part of it is cancelled or it is factored in another way.
    PERIODS,
    DOUBLING,
    FIBONACCI_SUMS,
    # What cancels needs no name.
    TELESCOPING,
    FIBONACCI_MULTIPLES,
    Q_FACTORIALS,
    RATIONAL,
    WEIERSTRASS,
    # Detours, whose answers are longer or hold at fewer integers.
    OUTSIDE,
    CLASSES,
    ZERO,
)
#: Up to this value of a natural number, a gap in an answer is filled by multiplying.
_FEW = 8
#: Up to so many factors are multiplied without a look for a formula.
_MOST_FACTORS = 200
_SECONDS = 0.2

Prepare = Callable[[Expr], Expr]


def evaluate(whole: Product, prepare: Prepare, solve_sum: Callable[[Sum], Expr], *, conditions: bool) -> Expr:
    """The value of a Product, or the Product itself if no rule finds one.

    ``prepare`` evaluates the sums and products inside the factor, and ``solve_sum`` adds up exponents.
    """
    value = _value(whole, prepare, ProductSolver(RULES, solve_sum), conditions)
    return for_calculus(value)


def failures(whole: Product, prepare: Prepare, solve_sum: Callable[[Sum], Expr]) -> list[Failure]:
    """Why each rule that was tried on the Product, or on a part of it, had no answer."""
    _value(whole, prepare, solver := ProductSolver(RULES, solve_sum), True)
    return solver.failures


def _value(whole: Product, prepare: Prepare, solver: ProductSolver, conditions: bool) -> Expr:
    *inner, (index, lower, upper) = whole.limits
    if not (isinstance(index, Symbol) and whole.function.is_commutative and not whole.function.is_Matrix):
        return _by_sympy(whole)
    # To what is inside, the index and the symbols of the limits are integers.
    outline = Statement(whole.function, index, lower, upper)
    own = {x: integer_like(x) for x in outline.integers if not x.is_integer}
    lower, upper = lower.xreplace(own), upper.xreplace(own)
    k, back = Statement(S.One, index, lower, upper).integer_index(), {new: old for old, new in own.items()}
    factor = (Product(whole.function, *inner) if inner else whole.function).subs(index, k).xreplace(own)
    if inner and isinstance(factor, Product):
        factor = _value(factor, prepare, solver, True)
    elif not isinstance(factor := prepare(factor), Expr) or factor.is_Matrix:
        return whole
    if lower.is_infinite and lower == upper:
        return whole
    if (answer := _with_functions(Statement(factor, k, lower, upper), solver)) is None:
        return whole if inner else _by_sympy(whole)
    answer = answer.mapped(lambda part: part.xreplace(back).xreplace({k: index}))
    if floats := whole.function.atoms(Float):
        precision = max(number._prec for number in floats)
        answer = answer.rewritten(lambda v: with_floats(v, precision) if is_defined(v) else v)
    if not conditions and answer.bare is not UNEVALUATED:
        return answer.bare.xreplace({UNEVALUATED: whole})
    return answer.completed(whole)


def _by_sympy(whole: Product) -> Expr:
    from ..formulas.confirming import policy  # few products need it

    return policy.by_sympy(whole, _proposal)


def _proposal(product: Expr) -> Expr | None:
    """SymPy's value, unless it has only rewritten the product, or put oo into a formula."""
    powers = (power for power in product.function.atoms(Pow) if power.base.has(*product.variables))
    if not all(is_integer(power.exp) for power in powers):
        return None  # SymPy takes the exponent outside on any branch, and a few samples may not show it.
    value = sympy_calls.doit(product, deep=False, seconds=_SECONDS)
    if value is None or value.has(Product):
        return None
    return value if value.is_Atom or not value.has(S.Infinity, S.NegativeInfinity) else None


def _with_functions(given: Statement, solver: ProductSolver) -> Answer | None:
    """SymPy takes X[k] for a constant in k, so an undefined function stands in for each X."""
    names = {entry.base: Function(f"{entry.base}[]") for entry in given.summand.atoms(Indexed)}
    factor = given.summand.replace(lambda x: isinstance(x, Indexed), lambda x: names[x.base](*x.indices))
    answer, bases = _answer(given._replace(summand=factor), solver), {f: base for base, f in names.items()}
    if answer is None or not names:
        return answer
    return answer.mapped(
        lambda part: part.replace(lambda x: x.func in bases, lambda x: bases[x.func][x.args])
    )


def _answer(given: Statement, solver: ProductSolver) -> Answer | None:
    factor, k, lower, upper = Statement(
        exact(given.summand), given.index, exact(given.lower), exact(given.upper)
    ).rounded()
    if lower is S.Infinity or upper is S.NegativeInfinity:
        factor, lower, upper = 1 / factor, upper + 1, lower - 1
    if lower is S.NegativeInfinity and upper is S.Infinity:
        halves = [_answer(Statement(factor, k, *ends), solver) for ends in ((lower, -S.One), (S.Zero, upper))]
        return multiplied(halves[0], halves[1]) if halves[0] and halves[1] else None
    index, side = Dummy(k.name, integer=True), -1 if lower is S.NegativeInfinity else 1
    lower, upper = (lower, upper) if side > 0 else (-upper, -lower)
    offset = S.Zero if lower.is_integer else lower
    statement = ProductStatement(
        factor.subs(k, side * (index + offset)), index, lower - offset, upper - offset
    )
    answer = _solved(statement, solver)
    return None if answer is None else answer.mapped(lambda part: part.xreplace({index: k}))


def _solved(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    length = statement.length
    if not statement.is_infinite and length.is_Integer:
        return Answer.of(_of_fixed_length(statement, solver))
    with suppress(*FAILURES):
        return _without_gaps(solver.solve(statement), statement)
    answer = None if statement.is_infinite else in_part(statement, solver)
    return None if answer is None else _without_gaps(answer, statement)


def _of_fixed_length(statement: ProductStatement, solver: ProductSolver) -> Expr:
    """A few factors are multiplied. For many, a formula in their number is quicker and shorter."""
    factor, k, lower, _ = statement
    if statement.length > _MOST_FACTORS:
        count = Dummy(integer=True, positive=True)
        with suppress(*FAILURES):
            general = solver.solve(statement._replace(upper=lower + count - 1))
            if not (value := value_at(general.exact, {count: statement.length})).has(UNEVALUATED):
                return value
    return value_at(Product(statement.at(factor, k + lower), (k, 0, statement.length - 1)), {})


def _without_gaps(answer: Answer, statement: ProductStatement) -> Answer:
    """Where a formula starts at a small natural number, the values before that are multiplied out."""
    *cases, (last, _) = rows(answer.exact)
    if statement.is_infinite or last is not UNEVALUATED or not cases:
        return answer
    formula, test = cases[-1]
    if len(test.free_symbols) != 1 or not (n := test.free_symbols.pop()).is_nonnegative or not n.is_integer:
        return answer
    if test.xreplace({n: _FEW + Dummy(integer=True, nonnegative=True)}) is not S.true:
        return answer
    extra: list[tuple[Expr, Basic]] = []
    for point in ({n: S(i)} for i in range(_FEW) if allows(n, S(i))):
        if UNEVALUATED in branch_at(answer.exact, point):
            if (value := value_at(statement.as_product(), point)).has(Product):
                return answer
            claimed = value_at(formula, point)
            if (is_defined(value) or is_defined(claimed)) and (value - claimed).expand() != 0:
                extra.append((value, Eq(n, point[n])))
    return Answer(Piecewise(*cases[:-1], *extra, (formula, True)), answer.bare)
