"""Laurent series in the first variable of a ring, whose coefficients are computed when they are asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ..algebra import polynomials
from ..algebra.backend import Context, Poly
from ..algebra.fraction import Frac
from ..runtime import budget


class Series:
    """``sum(self[n] * x**n for n >= low)``. The rule gives one coefficient, and may look at earlier ones."""

    def __init__(self, ctx: Context, low: int, rule: Callable[[int], Frac]) -> None:
        self.ctx, self.low, self._rule = ctx, low, rule
        self._known: list[Frac] = []

    @classmethod
    def of(cls, value: Frac) -> Series:
        """The expansion of a rational function."""
        ctx = value.ctx
        top, bottom = (polynomials.coefficients(p, 0) for p in (value.numerator, value.denominator))
        pole = next(i for i, c in enumerate(bottom) if c)

        def rule(n: int) -> Frac:
            given = Frac(top[n + pole]) if n + pole < len(top) else Frac.constant(ctx, 0)
            earlier = (Frac(c) * series[n - i] for i, c in enumerate(bottom[pole:]) if c and i)
            return (given - total(ctx, earlier)) / Frac(bottom[pole])

        series = cls(ctx, -pole, rule)
        return series

    @classmethod
    def sum(cls, ctx: Context, parts: Sequence[Series]) -> Series:
        return cls(ctx, min((p.low for p in parts), default=0), lambda n: total(ctx, (p[n] for p in parts)))

    def __getitem__(self, n: int) -> Frac:
        if n < self.low:
            return Frac.constant(self.ctx, 0)
        while self.low + len(self._known) <= n:
            budget.checkpoint()
            self._known.append(self._rule(self.low + len(self._known)))
        return self._known[n - self.low]

    def __add__(self, other: Series) -> Series:
        return Series.sum(self.ctx, [self, other])

    def __sub__(self, other: Series) -> Series:
        return Series(self.ctx, min(self.low, other.low), lambda n: self[n] - other[n])

    def __mul__(self, other: Series) -> Series:
        def rule(n: int) -> Frac:
            indices = range(self.low, n - other.low + 1)
            return total(self.ctx, (self[i] * other[n - i] for i in indices if self[i]))

        return Series(self.ctx, self.low + other.low, rule)

    def shifted(self, steps: int) -> Series:
        """The series times ``x**steps``."""
        return Series(self.ctx, self.low + steps, lambda n: self[n - steps])

    def derivative(self) -> Series:
        return Series(self.ctx, self.low - 1, lambda n: self[n + 1] * Frac.constant(self.ctx, n + 1))

    def integral(self, exponent: Frac) -> Series:
        """The integral of ``x**exponent * self`` over ``x**exponent``, without constant or logarithm."""

        def rule(n: int) -> Frac:
            power = exponent + Frac.constant(self.ctx, n)
            return self[n - 1] / power if power else power

        return Series(self.ctx, self.low + 1, rule)

    def exp_of_integral(self) -> Series:
        """The series with constant term 1 whose logarithmic derivative is the regular part of this one."""

        def rule(n: int) -> Frac:
            if n == 0:
                return Frac.constant(self.ctx, 1)
            return total(self.ctx, (self[i] * series[n - 1 - i] for i in range(n))) / Frac.constant(
                self.ctx, n
            )

        series = Series(self.ctx, 0, rule)
        return series


def total(ctx: Context, values: Iterable[Frac]) -> Frac:
    return sum((value for value in values if value), Frac.constant(ctx, 0))


def is_number(value: Frac) -> bool:
    return bool(value.numerator.is_constant() and value.denominator.is_constant())


def as_integer(value: Frac) -> int | None:
    if value.denominator.is_one() and value.numerator.is_constant():
        return int(value.numerator.leading_coefficient())
    return None


def falling(base: Poly, length: int) -> Poly:
    """The falling factorial ``base * (base - 1) * ...`` with so many factors."""
    return polynomials.product(base.context(), (base - i for i in range(length)))


def theta_form(operator: Sequence[Poly]) -> dict[int, Poly]:
    """The nonzero B_d for which the operator maps x**s to ``sum(B_d(s) * x**(s + d))``, by ascending d.

    The first variable stands for x in the operator and for s in the result.
    """
    s, found = operator[0].context().gen(0), dict[int, Poly]()
    for i, poly in enumerate(operator):
        weight = falling(s, i)
        for j, coefficient in enumerate(polynomials.coefficients(poly, 0)):
            if coefficient:
                found[j - i] = found.get(j - i, 0) + coefficient * weight
    return dict(sorted(found.items()))


def from_theta_form(parts: dict[int, Poly]) -> tuple[list[Poly], int]:
    """The operator with this `theta_form`, times the x**j that leaves no factor x in common; and j."""
    ctx = next(iter(parts.values())).context()
    entries = []
    for d, poly in parts.items():
        # Newton's interpolation gives the coefficients of the falling factorials.
        i = 0
        while poly:
            value = polynomials.at(poly, 0, i)
            entries += [(i, i + d, value)] if value else []
            poly, i = (poly - value) / (ctx.gen(0) - i), i + 1
    lift = -min(j for _, j, _ in entries)
    operator = [ctx.constant(0)] * (max(i for i, _, _ in entries) + 1)
    for i, j, value in entries:
        operator[i] = operator[i] + value * ctx.gen(0) ** (j + lift)
    return operator, lift
