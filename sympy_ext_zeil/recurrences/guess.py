"""The recurrence that some first terms suggest. `algebra.guessing` fits operators, and they are judged here.

An operator can be made to fit at any n by a factor that vanishes there. So a common factor of its
coefficients marks terms that break the rule, and the equation without that factor holds only past them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set

from sympy import Expr, Float, S, Symbol

from ..algebra import polynomials
from ..algebra.actions import Shift
from ..algebra.backend import Poly
from ..algebra.fraction import Frac
from ..algebra.guessing import SPARE_TERMS, guesses
from ..runtime import arguments, budget, warning
from ..runtime.errors import ZeilbergerError, brief
from ..runtime.evaluation import evaluating
from ..terms.constants import Field, is_defined
from ..terms.zeros import vanishes
from .axis import integer_zeros
from .definition import Definition
from .equations import integer
from .evaluating import values
from .recurrence import Recurrence


@evaluating
def guess_recurrence(
    terms: Iterable[object], n: Symbol, start: int = 0, **options: object
) -> Recurrence | None:
    """The linear recurrence of least order that fits the terms with some to spare, or None.

    The result is a guess, and prints as one. It gives back every term that was passed. If a few of them
    break the rule, its equation starts after those, and a warning names them.

    :param terms: integers, rationals, or polynomials and rational functions in parameters.
    :param start: the index of the first term.
    :param options: ``max_order``, ``timeout`` and the other limits.

    >>> from sympy import Symbol
    >>> from sympy_ext_zeil import guess_recurrence
    >>> n = Symbol("n")
    >>> guess_recurrence([1, 1, 2, 5, 14, 42, 132, 429], n)
    Guessed, not proved:
    -2*(2*n + 1)*S(n) + (n + 2)*S(n + 1) = 0  for n >= 0
    S(0) = 1
    >>> guess_recurrence([1, 1, 2, 5, 14], n) is None
    True
    """
    n, first = arguments.symbol(n, "the variable n"), integer(start, "start")
    if not isinstance(terms, Iterable) or isinstance(terms, str | bytes | Mapping | Set):
        raise ZeilbergerError(f"the terms must be a list, not {brief(terms)}")
    with budget.searching(options):
        given: dict[int, Expr] = {}
        for index, term in enumerate(terms, first):
            budget.require("max_terms", len(given), "the number of terms")
            given[index] = _term(term, index, n)
        field = Field([n], given.values())
        fractions = [field.read(term) for term in given.values()]
        for operator in guesses(Shift(0), fractions, first):
            if (found := _sequence(field, operator, given, fractions)) is not None:
                return Recurrence._of(found, is_guess=True)
    return None


def _term(value: object, index: int, n: Symbol) -> Expr:
    role = f"the term of index {index}"
    term = arguments.expression(value, role)
    if term.is_Rational:
        return term
    if term.has(Float):
        raise ZeilbergerError(f"{role} must be exact, but {brief(term)} has a float; use Rational")
    if term.has(n) or term.is_Matrix or not term.is_commutative or not is_defined(term):
        raise ZeilbergerError(f"{role} must be a finite scalar that is free of {n}, not {brief(term)}")
    return term


def _sequence(
    field: Field, operator: Sequence[Poly], given: Mapping[int, Expr], fractions: Sequence[Frac]
) -> Definition | None:
    """The sequence of the terms and the operator. None unless they confirm it and it gives the rest."""
    polys, first, last = tuple(polynomials.primitive(operator)), min(given), max(given)
    order = len(polys) - 1
    open_indices = [n + order for n in integer_zeros(field, polys[-1], first)]
    if any(index > last for index in open_indices):
        return None

    def from_index(start: int) -> Definition:
        indices = [*range(first, start + order), *open_indices]
        return Definition(field, polys, S.Zero, start, {index: given[index] for index in indices})

    failures = [
        n for n in range(first, last - order + 1) if not _holds(field, polys, n, fractions[n - first :])
    ]
    if not failures:
        return from_index(first)
    # A sequence may take some time to settle. After that, it must come back from each exception.
    for start in (first, *(n + 1 for n in failures if 2 * (n + order) < first + last)):
        predicted = values.terms(from_index(start), last + 1)
        known = Field(field.generators, [*predicted.values(), *given.values()])
        wrong = [i for i in given if known.read(predicted[i]) != known.read(given[i])]
        if len(wrong) <= len(failures) and max(wrong, default=start) + order + SPARE_TERMS <= last:
            if wrong and order:
                _warn_of(wrong, predicted)
            return from_index(failures[-1] + 1)
    return None


def _holds(field: Field, polys: Sequence[Poly], n: int, terms: Sequence[Frac]) -> bool:
    budget.checkpoint()
    first, *others = (Frac(polynomials.at(poly, 0, n)) * term for poly, term in zip(polys, terms))
    residual = sum(others, first)
    return not residual or vanishes(field, field.reduced(residual.numerator))


def _warn_of(wrong: Sequence[int], predicted: Mapping[int, Expr]) -> None:
    expected = ", ".join(f"S({index}) = {brief(predicted[index])}" for index in wrong)
    warning.warn(f"some terms break the recurrence that the others obey, which would give {expected}")
