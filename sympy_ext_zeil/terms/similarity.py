"""Adding terms. Two terms are similar if their quotient is rational, and then their sum is one term."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from ..algebra.affine import Affine
from ..algebra.backend import Rat
from ..algebra.factored import Factored, Part, add_parts, in_lowest_terms
from ..runtime.budget import require
from .specials import Harmonic
from .term import Term


def _is_reflected(argument: Affine) -> bool:
    """Whether the normal form reflects Γ(argument). It cannot at integers, where one side has poles."""
    leading = next((slope for slope in argument.slopes if slope), 0)
    return leading < 0 and (argument.is_parametric or argument.constant.denominator != 1)


def _representative(argument: Affine) -> Affine:
    return -(-argument).reduced() + 1 if _is_reflected(argument) else argument.reduced()


def similarity_class(term: Term) -> Hashable:
    """A key that similar terms share.

    Γ(y + c) is Γ(c) times the rising factorial (c)_y. By the reflection and multiplication formulas that is
    a power times rising factorials whose lengths have coprime slopes, the first one positive.
    """
    counts: dict[Affine, int] = {}
    bases = dict(term.bases)
    for argument, exponent in term.gammas.items():
        argument = _representative(argument)
        constant = argument.offset().reduced()
        if constant != constant.number(1):
            counts[constant] = counts.get(constant, 0) + exponent
        if not any(argument.slopes):
            continue
        sign = 1
        if _is_reflected(argument):
            argument, exponent, sign = 1 - argument, -exponent, -1
        stretch = math.gcd(*map(int, argument.slopes))
        for i in range(stretch):
            part = (argument + i) / stretch if stretch > 1 else argument
            counts[part] = counts.get(part, 0) + exponent
        if sign * stretch != 1:
            for variable, slope in enumerate(argument.slopes):
                scale = Factored(term.ctx, Rat(sign * stretch) ** int(slope * exponent))
                bases[variable] = bases[variable] * scale if variable in bases else scale
    return (
        frozenset(item for item in counts.items() if item[1]),
        frozenset(item for item in bases.items() if not item[1].is_one()),
        frozenset(Counter(term.specials).items()),
    )


def rational_quotient(term: Term, similar: Term) -> Factored:
    """A term over the kernel of a similar term."""
    quotient = term * Term(Factored(term.ctx), similar.gammas, similar.bases) ** -1
    families: dict[Affine, dict[Affine, int]] = {}
    for argument, exponent in quotient.gammas.items():
        families.setdefault(_representative(argument), {})[argument] = exponent
    parts = [quotient.coefficient]
    for representative, family in families.items():
        total = sum(family.values())
        # A family that cancels may use any member as its base, which avoids long products.
        base = representative if total else next(iter(family))
        parts += [_gamma_quotient(argument, base) ** exponent for argument, exponent in family.items()]
        if total and any(base.slopes):
            parts.append(_gamma_quotient(base.offset(), base.offset().reduced()) ** total)
    return Factored.product(term.ctx, parts)


def _gamma_quotient(argument: Affine, base: Affine) -> Factored:
    count = int(argument.constant - base.constant)
    require("max_terms" if base.is_number else "max_shift", abs(count), "the shift between two factors")
    return base.rising(count)


def add_factored(values: list[Factored]) -> Factored:
    """Add rational functions. What they share stays factored."""
    if len(values) == 1:
        return values[0]
    return in_lowest_terms(_unfactored_sum(values))


def _unfactored_sum(values: list[Factored]) -> Part:
    return add_parts([(value, value.ctx.constant(1)) for value in values])


def _with_reduced_harmonics(term: Term) -> Iterator[Term]:
    """The term as a sum in which the arguments of harmonic numbers have constants in (-1, 0]."""
    for i, special in enumerate(term.specials):
        if isinstance(special, Harmonic):
            target = special.argument.reduced() - 1
            count = int(special.argument.constant - target.constant)
            if count:
                require("max_shift", abs(count), "the shift between two factors")
                rest = replace(term, specials=term.specials[:i] + term.specials[i + 1 :])
                moved = replace(rest, specials=(*rest.specials, replace(special, argument=target)))
                tail = add_factored(Harmonic(target, special.order).steps(count))
                yield from _with_reduced_harmonics(moved)
                yield from _with_reduced_harmonics(rest.scaled(tail))
                return
    yield term


def _families(terms: Iterable[Term]) -> Iterator[tuple[Term, list[Factored]]]:
    """For each class of similar terms, the first, and all of them as multiples of its kernel."""
    listed = [part for term in terms if term for part in _with_reduced_harmonics(term) if part]
    classes: dict[Hashable, list[Term]] = {}
    for term in listed:
        classes.setdefault(similarity_class(term) if len(listed) > 1 else None, []).append(term)
    for first, *rest in classes.values():
        yield first, [first.coefficient, *(rational_quotient(term, first) for term in rest)]


def collect(terms: Iterable[Term]) -> list[Term]:
    """A sum of terms as a sum of nonzero terms of which no two are similar."""
    sums = (first.with_coefficient(add_factored(multiples)) for first, multiples in _families(terms))
    return [term for term in sums if term]


def equal(left: Iterable[Term], right: Iterable[Term]) -> bool:
    """Whether two sums of terms are provably the same."""
    families = _families([*left, *(-term for term in right)])
    # A difference that is not 0 need not be factored.
    return all(len(multiples) > 1 and not _unfactored_sum(multiples)[1] for _, multiples in families)
