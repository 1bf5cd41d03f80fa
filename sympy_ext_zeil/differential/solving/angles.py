"""Repeated integrals of logarithms over a hyperbolic angle t, as polylogarithms of exp(-t).

They name series such as that of x**k/(k**3*binomial(2*k, k)). Where exp(-t) meets a branch cut, SymPy
takes each function from the same side. Any constant may be added to log(x), since log(x) cancels in a sum
of words that is a power series.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sympy import Add, Expr, I, S, factorial, log, polylog, sqrt, zeta

from ...algebra.factored import Factor
from ...algebra.fraction import Frac
from ..taylor import Series
from .iterated import Letter, Word, logarithmic, radicand
from .kernels import Kernel, unit
from .places import finite_places
from .writing import BranchWriter


class _Angle(NamedTuple):
    t: Expr
    #: exp(-t), as an algebraic function.
    y: Expr

    def power(self, n: int) -> Expr:
        return self.t**n / factorial(n)

    def of_logarithm(self, n: int, sign: int) -> Expr:
        """The n-th integral from t = 0 of log(1 - sign*y)."""
        # These are the polylogarithms at y = 1, which SymPy is slow to find.
        values = (zeta(s) * (1 if sign > 0 else S(2) ** (1 - s) - 1) for s in range(n + 1, 1, -1))
        start = Add(*((-1) ** i * value * self.power(i) for i, value in enumerate(values)))
        value = polylog(n + 1, sign * self.y, evaluate=False) if n else -log(1 - sign * self.y)
        return (-1) ** n * (start - value)

    def of_sinh(self, n: int) -> Expr:
        """The n-th integral of log(4*sinh(t/2)**2)."""
        return 2 * self.of_logarithm(n, 1) + self.power(n + 1)

    def of_cosh(self, n: int) -> Expr:
        """The n-th integral of log(cosh(t/2)**2)."""
        return 2 * self.of_logarithm(n, -1) + self.power(n + 1) - 2 * log(2) * self.power(n)


def by_angle(
    writer: BranchWriter, letter: Letter, integral: Expr, weight: int
) -> Iterator[tuple[Expr, Word]]:
    """If the letter's ``integral`` is an angle: names for words that repeat it, and end in a logarithm."""
    x, half = Frac(writer.field.ctx.gen(0)), letter.kernel.exponent
    if letter.kernel.argument or writer.rational(half) != S.Half:
        return
    places = finite_places(letter.rational.denominator)
    others = [place.factor for place in places if place.factor and place.factor.poly != x.numerator]
    if len(others) != 1 or others[0].degree(0) != 1:
        return
    (p,), is_sine = others, len(letter.kernel.powers) > 1
    if is_sine and radicand(letter.kernel) is None:
        return
    slope = Series.of(unit(p))[1]
    root, is_circular = writer.root(slope if is_sine else -slope)
    root *= I if is_circular else 1
    t, u, origin = root * integral, root * writer.power(S.Half), logarithmic(Factor(x.numerator))
    for n in range(weight):
        if is_sine:  # u is sinh(t/2)
            halved = _Angle(t / 2, sqrt(writer.polynomial(unit(p))) - u)
            angle = _Angle(t, halved.y**2)
            over_sinh = Letter(Kernel(letter.kernel.argument, frozenset({(p, half)})), (x * unit(p)) ** -1)
            tangent = 2 ** (n + 1) * (halved.of_logarithm(n, 1) - halved.of_logarithm(n, -1))
            names = {origin: angle.of_sinh(n), logarithmic(p): angle.of_cosh(n)}
            names[over_sinh] = tangent + 4 * log(2) * angle.power(n)
        else:  # u is tanh(t/2)
            angle = _Angle(t, (1 - u) / (1 + u))
            names = {origin: angle.of_sinh(n) - angle.of_cosh(n), logarithmic(p): -angle.of_cosh(n)}
        for last, name in names.items():
            if n or last == origin:
                yield name / root**n, (*[letter] * n, last)
