"""Parts without factorials whose other factor is a power of j + c, or a divisor without short roots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from sympy import Add, Dummy, Expr, Lambda, Mul, Poly, RootSum, S, factorial, invert, quo, rem

from ...formulas.naming.lerch import lerch
from ..summands.parts import J, Part, coefficients
from .values import closed_value


def algebraic_value(part: Part) -> Expr | None:
    """The sum by Lerch's function, or as a RootSum of it. None for a part of another kind."""
    if part.has_factorials:
        return None
    if part.rest.is_rational_function(J):
        return _by_residues(part)
    base, exponent = part.rest.as_base_exp()
    c = base - J
    if c.has(J) or exponent.has(J) or any(pole != c for pole in part.poles):
        return None
    weights = coefficients(part.numerator.xreplace({J: J - c}))
    orders = (len(part.poles) - exponent - i for i in range(len(weights)))
    return part.scale * Add(*(w * lerch(part.ratio, s, c) for w, s in zip(weights, orders) if w != 0))


def _by_residues(part: Part) -> Expr | None:
    """The partial fractions at the roots of one polynomial make a RootSum."""
    divisors = Counter(J + pole for pole in part.poles)
    divisors.update({base: -int(count) for base, count in part.rest.as_powers_dict().items() if base != 1})
    whole = quo(part.numerator, Mul(*(f**count for f, count in divisors.items())), J)
    total = S.Zero if whole == 0 else closed_value(Part(numerator=whole, ratio=part.ratio))
    root = Dummy("r")
    for divisor, count in divisors.items():
        others = Mul(*(f**n for f, n in divisors.items() if f != divisor))
        minimal = Poly(divisor, J).as_expr(root)
        fractions = list(_principal_part(part.numerator / others, minimal, count, root))
        if (divisor - J).has(J):
            term = Add(*(_reduced(w, minimal, root) * lerch(part.ratio, s, -root) for w, s in fractions))
            total += RootSum(Poly(minimal, root), Lambda(root, term))
        else:
            total += Add(
                *(w.subs(root, J - divisor) * lerch(part.ratio, s, divisor - J) for w, s in fractions)
            )
    return part.scale * total


def _principal_part(above: Expr, minimal: Expr, count: int, root: Expr) -> Iterator[tuple[Expr, Expr]]:
    """The weights and orders of the poles of ``above / minimal**count`` at a root."""
    u = Dummy("u")
    cofactor = ((minimal.xreplace({root: root + u}) - minimal) / u).expand()
    regular = above.xreplace({J: root + u}) / cofactor**count
    for i in range(count):
        yield regular.diff(u, i).xreplace({u: S.Zero}) / factorial(i), S(count - i)


def _reduced(weight: Expr, minimal: Expr, root: Expr) -> Expr:
    above, below = weight.cancel().as_numer_denom()
    return rem(above * invert(below, minimal, root), minimal, root)
