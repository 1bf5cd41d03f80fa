"""One formula in place of two, for a sum of harmonic numbers that depends on the parity of n."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from sympy import (
    Add,
    Dummy,
    EulerGamma,
    Expr,
    Piecewise,
    S,
    Sum,
    Symbol,
    count_ops,
    digamma,
    expand_func,
    factor_terms,
    floor,
    harmonic,
    ordered,
    pi,
    polygamma,
    sign,
)

from ...algebra.ring import factor
from ...runtime.budget import checkpoint
from ..reading.linearity import is_linear_in

# What a Piecewise costs a reader, in operations.
_CONDITION = 5


def merged(even: Expr, odd: Expr, n: Symbol) -> list[Expr]:
    """Unproved formulas for both parities that are shorter than the two, the shortest first."""
    marks = {call: Dummy() for call in even.atoms(harmonic)}
    if not any(call.args[0].diff(n).as_numer_denom()[1] == 2 for call in marks):
        return []
    if is_linear_in(even.xreplace(marks), marks.values()):
        proposals = _linear_proposals(even, odd, n)
    else:
        rounded = even.xreplace({call: call.xreplace({n / 2: floor(n / 2)}) for call in marks})
        proposals = [rounded, (-1) ** n * rounded]
    most = count_ops(even) + count_ops(odd) + _CONDITION
    return sorted((proposal for proposal in proposals if count_ops(proposal) < most), key=count_ops)


def _linear_proposals(even: Expr, odd: Expr, n: Symbol) -> list[Expr]:
    (mine, even_rest), (theirs, odd_rest) = _linear(even, n), _linear(odd, n)
    for some, others in ((mine, theirs), (theirs, mine)):
        whole = [call for call in some if call.args[0].diff(n).is_Integer]
        if not any(call.args[0].diff(n).is_Integer for call in others):
            others.update(dict.fromkeys(whole, S.Zero))
    proposals = list(_with_floors(mine, theirs, even_rest, odd_rest, n))
    if mine.keys() == theirs.keys():
        mean, swing = (Add(*(factor((c + s * theirs[h]) / 2) * h for h, c in mine.items())) for s in (1, -1))
        proposals.append(mean + (-1) ** n * factor(swing) + _alternating(even_rest, odd_rest, n))
    return proposals + [factor_terms(proposal) for proposal in proposals if proposal.has((-1) ** n)]


def with_plain_constants(formula: Expr) -> Expr:
    """Apply Gauss's digamma theorem where it shortens: pi for harmonic(-1/4) - harmonic(-3/4)."""
    return (
        formula.replace(lambda part: part.is_Add, _with_plain_constant) if formula.has(harmonic) else formula
    )


def with_digammas(formula: Expr) -> Expr:
    """Beside pi, harmonic numbers at quarters as digamma functions, which SymPy evaluates exactly there.

    It leaves harmonic(1/4) as it is, and its evalf may not end on a zero that is written with such numbers.
    """
    if formula.is_Piecewise:
        return Piecewise(*((with_digammas(value), test) for value, test in formula.args))
    offsets = {call: call.args[0].as_coeff_Add(rational=True)[0] for call in formula.atoms(harmonic)}
    calls = [call for call, offset in offsets.items() if offset.q > 2 and len(call.args) == 1]
    if not calls or not formula.has(pi) or formula.has(Sum) or max(offsets[call].q for call in calls) > 4:
        return formula
    changed = formula.xreplace({call: digamma(call.args[0] + 1) + EulerGamma for call in calls})
    marks = {call: Dummy() for call in changed.atoms(polygamma)}
    rest = changed.xreplace(dict.fromkeys(marks, S.Zero)).expand()
    if rest.has(EulerGamma) or not is_linear_in(changed.xreplace(marks), marks.values()):
        return formula
    varying = factor_terms(
        Add(*(changed.xreplace(marks).diff(mark).factor() * mark for mark in marks.values()))
    )
    return varying.xreplace({mark: call for call, mark in marks.items()}) + rest


def _with_plain_constant(total: Expr) -> Expr:
    constant = Add(*(term for term in total.args if term.is_number))
    calls = [call for call in constant.atoms(harmonic) if len(call.args) == 1 and call.args[0].is_Rational]
    if len(calls) < 2 or max(call.args[0].q for call in calls) > 4:
        return total
    plain = constant.xreplace({call: expand_func(digamma(call.args[0] + 1)) + EulerGamma for call in calls})
    return total - constant + min(constant, plain.expand(), key=count_ops)


def _linear(formula: Expr, n: Symbol) -> tuple[dict[Expr, Expr], Expr]:
    """The coefficients of the harmonic numbers that vary, and the rest."""
    calls = [call for call in ordered(formula.atoms(harmonic)) if call.has(n)]
    rest = formula.xreplace(dict.fromkeys(calls, S.Zero))
    weights = (formula.xreplace({other: S(int(other == call)) for other in calls}) - rest for call in calls)
    return {call: factor(weight) for call, weight in zip(calls, weights)}, rest


def _alternating(even: Expr, odd: Expr, n: Symbol) -> Expr:
    shared = Add(*(term for term in Add.make_args(even) if term in Add.make_args(odd)))
    mean, swing = (((even - shared) + s * (odd - shared)) / 2 for s in (1, -1))
    return shared + factor(mean) + (-1) ** n * factor(swing)


def _with_floors(
    mine: dict[Expr, Expr], theirs: dict[Expr, Expr], even: Expr, odd: Expr, n: Symbol
) -> Iterator[Expr]:
    """Each harmonic number of the even formula, rounded up or down so that it serves the odd one too."""
    choices = [list(_roundings(call, weight, theirs, n)) for call, weight in mine.items()]
    for chosen in itertools.islice(itertools.product(*choices), 64) if len(mine) == len(theirs) else ():
        checkpoint()
        yield Add(*(term for term, _ in chosen)) + _alternating(even, odd + Add(*(x for _, x in chosen)), n)


def _roundings(call: Expr, weight: Expr, theirs: dict[Expr, Expr], n: Symbol) -> Iterator[tuple[Expr, Expr]]:
    """The ways to round a harmonic number for both parities, each with what the odd formula has in excess."""
    argument, *order = call.args
    varying = argument.diff(n) * n
    is_half = argument.diff(n).as_numer_denom()[1] == 2
    for excess in (-S.Half, S.Half) if is_half else (S.Zero,):
        rounded = argument - varying + floor(varying + max(excess, 0))
        for other, other_weight in theirs.items():
            count = other.args[0] - argument - excess
            if other.args[1:] == call.args[1:] and count.is_Integer:
                offsets = range(min(count, 0) + 1, max(count, 0) + 1)
                steps = Add(*((argument + excess + j) ** -(order[0] if order else 1) for j in offsets))
                number = harmonic(rounded if is_half else argument, *order)
                yield _alternating(weight, other_weight, n) * number, other_weight * sign(count) * steps
