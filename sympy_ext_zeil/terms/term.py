"""A hypergeometric term on a region where it is regular."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from ..algebra.affine import Affine, substitute
from ..algebra.backend import Context, Int, Rat
from ..algebra.factored import Factored
from ..runtime.budget import require
from ..runtime.errors import UndecidedError
from .specials import Special


@dataclass(frozen=True, eq=False)
class Term:
    """``coefficient * Π Γ(argument)**exponent * Π base**variable * Π specials``.

    On the region that a term is made for, each gamma function's argument is positive or no integer, and the
    coefficient's denominator is not zero. So the term obeys its shift quotients there.
    """

    coefficient: Factored
    gammas: Mapping[Affine, int]
    bases: Mapping[int, Factored]
    specials: tuple[Special, ...] = ()

    @classmethod
    def rational(cls, coefficient: Factored) -> Term:
        return cls(coefficient, {}, {})

    @classmethod
    def of_gammas(cls, ctx: Context, gammas: Iterable[tuple[Affine, int]]) -> Term:
        """A product of gamma functions, those of integers being multiplied out."""
        unit = Rat(1)
        merged: dict[Affine, int] = {}
        for argument, exponent in gammas:
            merged[argument] = merged.get(argument, 0) + exponent
        kept = {}
        for argument, exponent in merged.items():
            if exponent and argument.is_number and argument.constant.denominator == 1:
                require("max_terms", int(argument.constant) - 1, "the argument of a factorial")
                unit *= Rat(Int.fac_ui(Int(int(argument.constant) - 1))) ** exponent
            elif exponent:
                kept[argument] = exponent
        return cls(Factored(ctx, unit), kept, {})

    @classmethod
    def power(cls, base: Factored, exponent: Affine) -> Term:
        """A nonzero base to an exponent with integer coefficients."""
        assert exponent.denominator == 1
        bases = {i: base ** int(slope) for i, slope in enumerate(exponent.slopes) if slope}
        return cls(base ** int(exponent.constant), {}, {i: b for i, b in bases.items() if not b.is_one()})

    @property
    def ctx(self) -> Context:
        return self.coefficient.ctx

    def __bool__(self) -> bool:
        return bool(self.coefficient)

    def __mul__(self, other: Term) -> Term:
        gammas, bases = dict(self.gammas), dict(self.bases)
        for argument, exponent in other.gammas.items():
            gammas[argument] = gammas.get(argument, 0) + exponent
        for variable, base in other.bases.items():
            bases[variable] = bases[variable] * base if variable in bases else base
        return Term(
            self.coefficient * other.coefficient,
            {argument: exponent for argument, exponent in gammas.items() if exponent},
            {variable: base for variable, base in bases.items() if not base.is_one()},
            self.specials + other.specials,
        )

    def __pow__(self, exponent: int) -> Term:
        assert exponent > 0 or not self.specials
        bases = {variable: base**exponent for variable, base in self.bases.items()}
        return Term(
            self.coefficient**exponent,
            {argument: power * exponent for argument, power in self.gammas.items() if exponent},
            {variable: base for variable, base in bases.items() if not base.is_one()},
            self.specials * exponent,
        )

    def __neg__(self) -> Term:
        return self.with_coefficient(-self.coefficient)

    def with_coefficient(self, coefficient: Factored) -> Term:
        return Term(coefficient, self.gammas, self.bases, self.specials)

    def scaled(self, factor: Factored) -> Term:
        return self.with_coefficient(self.coefficient * factor)

    def kernel(self) -> Term:
        """The term without its rational coefficient: finite and nonzero on the whole region."""
        return self.with_coefficient(Factored(self.ctx))

    def substitute(self, images: Sequence[Affine]) -> Term:
        """The term on a part of its region, the variables replaced by forms with integer coefficients."""
        result = Term.of_gammas(self.ctx, ((a.substitute(images), e) for a, e in self.gammas.items()))
        for variable, base in self.bases.items():
            result *= Term.power(base, images[variable])
        coefficient, specials = result.coefficient * substitute(self.coefficient, images), []
        for special in self.specials:
            argument = special.argument.substitute(images)
            if argument.is_number and argument.constant.denominator == 1:
                if argument.constant < 0:
                    raise UndecidedError("a solution of a recurrence is known at natural numbers only")
                coefficient *= special.at(self.ctx, int(argument.constant))
            else:
                specials.append(replace(special, argument=argument))
        return Term(coefficient, result.gammas, result.bases, tuple(specials))

    def kernel_ratio(self, steps: Mapping[int, int]) -> Factored:
        """The kernel with each variable moved by its step, over the kernel."""
        parts = [base ** steps[variable] for variable, base in self.bases.items() if variable in steps]
        for argument, exponent in self.gammas.items():
            count = int(sum(argument.slopes[variable] * step for variable, step in steps.items()))
            if count:
                parts.append(argument.rising(count) ** exponent)
        return Factored.product(self.ctx, parts)

    def quotient(self, variable: int) -> Factored:
        """The shift quotient: the term at ``variable + 1`` over the term at ``variable``."""
        assert not self.specials
        sizes = [argument.slopes[variable] * exponent for argument, exponent in self.gammas.items()]
        degree = max(sum(size for size in sizes if size > 0), -sum(size for size in sizes if size < 0))
        require("max_degree", int(degree), "the degree of a shift quotient")
        return self.kernel_ratio({variable: 1}) * self.coefficient.shift(variable, 1) / self.coefficient
