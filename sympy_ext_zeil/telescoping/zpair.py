"""Zeilberger's algorithm for a SymPy term, and the pair that it returns."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sympy import Expr, Function, Mul, Rational, gcd_list

from ..algebra import polynomials
from ..algebra.backend import Poly, Rat
from ..algebra.factored import Factor, Factored
from ..algebra.linear_factors import linear_factors
from ..algebra.ring import Ring
from ..formulas.printing import MAX_CHARACTERS, Displayed, Line, characters, linear_equation
from ..runtime import arguments, budget
from ..runtime.errors import NoTelescoperError
from ..stored import stamped
from .existence import ObstructionError, obstruction
from .problem import (
    N,
    Problem,
    actions_of,
    has_constants,
    read_problem,
    require_nonzero,
    variables_of,
    written,
)
from .search import find_telescoper, search
from .telescoper import Step, Telescoper
from .verification import holds_expanded, shifted_terms

# Factoring a certificate with more terms than this takes long, and it is unreadable either way.
_FACTORED_TERMS = 3000


def zeilberger(F: Expr, n: Expr, k: Expr, method: str = "zeilberger_linsys", **options: object) -> ZPair:
    r"""Find the telescoper of least order for a hypergeometric term :math:`F(n, k)`, and its certificate.

    These are polynomials :math:`A_0(n), \dots, A_J(n)` and a rational function :math:`R(n, k)` with

    .. math:: \sum_{i=0}^{J} A_i(n) F(n+i, k) = G(n, k+1) - G(n, k), \qquad G = R F.

    The identity is checked before it is returned: exactly, or for a large result at a random point, with a
    chance of error below :math:`2^{-100}`. :meth:`ZPair.verify` is always exact. Order 0 is Gosper's
    algorithm. For a q-hypergeometric term, they are polynomials and a rational function in :math:`q^n` and
    :math:`q^k`.

    Other symbols are generic parameters: for special values of them a lower order may exist. Algebraic
    numbers such as ``sqrt(2)`` and ``I`` are exact, and the order is the least over their field, as long as
    their degrees multiply to at most 16. Any other constant, such as ``exp(x)``, counts as a parameter.

    :param method: ``"zeilberger_linsys"`` starts each order from what the last one left, as Abramov and Le
        describe. ``"zeilberger"`` starts each order afresh. Both give the same pair.
    :param options: ``max_order``, ``max_degree``, ``max_shift``, ``timeout``, ``progress`` and ``workers``.
    :raises NotHypergeometricError: if ``F`` is no hypergeometric term in both ``n`` and ``k``.
    :raises NoTelescoperError: if no order has a telescoper; see :func:`has_telescoper`.
    :raises LimitExceededError: past a limit or the timeout.
    :raises UndecidedError: if a relation between constants that count as parameters makes the pair undefined.

    >>> from sympy import binomial, symbols
    >>> from sympy_ext_zeil import zeilberger
    >>> n, k = symbols("n k", integer=True)
    >>> pair = zeilberger(binomial(n, k)**2, n, k)
    >>> pair.coefficients
    (-2*(2*n + 1), n + 1)
    >>> pair.certificate
    k**2*(2*k - 3*n - 3)/(k - n - 1)**2
    """
    carry = arguments.carries_over(method)
    with budget.searching(options):
        problem = read_problem(F, n, k)
        ring, in_k, in_n = problem.ring, problem.in_k, problem.in_n
        on_k, on_n = actions_of(ring)
        try:
            if problem.field:
                telescoper = search(in_k, in_n, N, carry, problem.field)
            else:
                telescoper = find_telescoper(in_k, in_n, on_n, carry=carry, on_k=on_k)
        except ObstructionError as error:
            raise NoTelescoperError(
                f"{problem.term} has no telescoper: no difference in {k} removes the factor "
                f"{written(ring, Factored.whole(error.factor.poly))} from its denominator, and that factor "
                f"is no polynomial in one integer combination of {n} and {k}"
            ) from None
        if has_constants(ring):
            _require_defined(problem, telescoper)
        return ZPair(
            problem.term, ring, (in_k, in_n), problem.field.relation if problem.field else None, telescoper
        )


def has_telescoper(F: Expr, n: Expr, k: Expr, **options: object) -> bool:
    r"""Whether Zeilberger's algorithm ends on the hypergeometric term :math:`F(n, k)`.

    By Abramov's criterion it does exactly if, once a difference in :math:`k` has taken away all the poles
    that it can, each remaining factor of the denominator is a polynomial in one combination
    :math:`\alpha n + \beta k` with integers :math:`\alpha, \beta`. No telescoper is computed.

    The keywords, and the meaning of parameters and constants, are those of :func:`zeilberger`.

    >>> from sympy import symbols
    >>> from sympy_ext_zeil import has_telescoper
    >>> n, k = symbols("n k", integer=True)
    >>> F = 1/(n**2 + k**2)
    >>> has_telescoper(F, n, k), has_telescoper(F.subs(k, k + 1) - F, n, k)
    (False, True)
    """
    with budget.searching(options):
        problem = read_problem(F, n, k)
        on_k, on_n = actions_of(problem.ring)
        return obstruction(problem.in_k, on_n, on_k) is None


def _require_defined(problem: Problem, telescoper: Telescoper) -> None:
    known = telescoper.certificate()[0]
    divisors = [*problem.in_k.powers, *problem.in_n.powers, *known.denominator().powers]
    for poly in (telescoper.coefficients[-1], *(factor.poly for factor in divisors)):
        require_nonzero(problem.ring, poly)


class ZPair(Displayed):
    r"""A telescoper :math:`A_0 + A_1 E_n + \dots + A_J E_n^J` and its certificate, from :func:`zeilberger`.

    Its parts become SymPy expressions on first access. Two pairs are equal if their variables, coefficients
    and certificates are.

    >>> from sympy import binomial, symbols
    >>> from sympy_ext_zeil import zeilberger
    >>> n, k = symbols("n k", integer=True)
    >>> pair = zeilberger(binomial(n, k), n, k)
    >>> pair
    F(n, k) = binomial(n, k)
    -2*F(n, k) + F(n + 1, k) = G(n, k + 1) - G(n, k)
    G(n, k) = k*F(n, k)/(k - n - 1)
    >>> pair.order, pair.verify()
    (1, True)
    """

    def __init__(
        self,
        term: Expr,
        ring: Ring,
        quotients: tuple[Factored, Factored],
        relation: Poly | None,
        found: Telescoper,
    ) -> None:
        self._term = term
        self._ring = ring
        self._quotients = quotients
        self._relation = relation
        self._found = found

    @property
    def order(self) -> int:
        """The order :math:`J`."""
        return len(self._found.coefficients) - 1

    @cached_property
    def coefficients(self) -> tuple[Expr, ...]:
        r"""The polynomials :math:`A_0, \dots, A_J`, with no common factor.

        They are factored; above degree 100, only as far as their linear factors.
        """
        return tuple(self._expression(_factored(a)) for a in self._found.coefficients)

    @cached_property
    def certificate(self) -> Expr:
        """The rational function :math:`R = G / F`, factored unless its numerator is huge."""
        known, rest = self._found.certificate()
        if self._relation:
            rest %= self._relation
        return self._expression(
            known * (Factored.of(rest) if _factors_quickly(rest) else Factored.whole(rest))
        )

    @property
    def steps(self) -> tuple[Step, ...]:
        """One record for each order that was tried.

        Its fields are ``order``; ``equations`` and ``unknowns``, the size of the linear system; the
        simplificator's ``height``; the J-``increment``; whether the step started from ``carried`` columns;
        and its ``outcome`` in words.
        """
        return self._found.steps

    def verify(self) -> bool:
        """Multiply out the telescoping identity, exactly, and tell whether it holds.

        The search checks the identity piece by piece. This check shares none of those pieces: it uses only
        the term's shift quotients, the coefficients and the whole certificate.
        """
        in_k, in_n = self._quotients
        on_k, on_n = actions_of(self._ring)
        ratios = shifted_terms(in_n, on_n, self.order)
        return holds_expanded(
            in_k, ratios, self._found.coefficients, self._found.certificate(), self._relation, on_k
        )

    def _expression(self, value: Factored) -> Expr:
        if not self._relation:
            return written(self._ring, value)
        parts = [(*self._written_out(factor.poly), power) for factor, power in value.powers.items()]
        number = Rational(int(value.unit.p), int(value.unit.q)) / self._content
        return Mul(number * Mul(*(c**p for c, _, p in parts)), *(rest**p for _, rest, p in parts))

    def _written_out(self, poly: Poly) -> tuple[Rational, Expr]:
        """Content and primitive part, with the powers of an algebraic number such as 1 + sqrt(2) expanded."""
        content, rest = self._ring.expanded(poly).expand(power_exp=False).primitive()
        return content, rest

    @cached_property
    def _content(self) -> Rational:
        """The common factor of the coefficients that shows only when an algebraic number is written out."""
        return gcd_list([self._written_out(a)[0] for a in self._found.coefficients if a])

    def _degrees(self) -> tuple[int, ...]:
        return tuple(polynomials.degree(a, N) for a in self._found.coefficients)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ZPair):
            return NotImplemented
        mine, theirs = self._ring.generators, other._ring.generators
        if mine[:2] != theirs[:2] or self._degrees() != other._degrees():
            return False
        if mine == theirs and self._quotients == other._quotients:
            return True  # The least pair of a term is unique, so nothing need be expanded.
        return bool(self.coefficients == other.coefficients and self.certificate == other.certificate)

    def __hash__(self) -> int:
        return hash((self._ring.generators[:2], self._degrees()))

    def __reduce__(self) -> tuple[Any, ...]:
        known, rest = self._found.certificate()
        factored = [_plain_factored(value) for value in (*self._quotients, known)]
        polys = [
            polynomials.plain(poly) for poly in (self._relation or rest * 0, rest, *self._found.coefficients)
        ]
        return stamped(_restored, self._term, self._ring.generators, factored, polys, self.steps)

    def _lines(self) -> Sequence[Line]:
        k, n = variables_of(self._ring)
        F, G = Function("F"), Function("G")
        shifted = [(a, F(n + i, k)) for i, a in enumerate(self.coefficients)]
        return [
            [F(n, k), " = ", self._term],
            [*linear_equation(shifted, G(n, k + 1)), " - ", G(n, k)],
            [G(n, k), " = ", self.certificate * F(n, k)],
        ]

    def _summary(self) -> str | None:
        found = self._found
        if found.certificate_size() <= _FACTORED_TERMS and all(map(_factors_quickly, found.coefficients)):
            known, rest = found.certificate()
            if _factors_quickly(rest):
                parts = [known, *map(Factored.of, (rest, *found.coefficients))]
                if characters(factor.poly for part in parts for factor in part.powers) <= MAX_CHARACTERS:
                    return None
        return (
            f"ZPair of order {self.order} and degree {max(self._degrees())} in "
            f"{written(self._ring, Factored.of(self._ring.ctx.gen(N)))}, "
            "too long to print: see its coefficients and certificate"
        )


def _factored(coefficient: Poly) -> Factored:
    if polynomials.variables_of(coefficient) == [N] and not _factors_quickly(coefficient):
        return linear_factors(coefficient, N)
    return Factored.of(coefficient)


def _factors_quickly(poly: Poly) -> bool:
    return len(poly) <= _FACTORED_TERMS and poly.total_degree() <= 100


# FLINT's polynomials do not pickle, so a pair travels as Python's own numbers.
_PlainPoly = dict[tuple[int, ...], int]
_PlainFactored = tuple[int, int, list[tuple[_PlainPoly, int]]]


def _plain_factored(value: Factored) -> _PlainFactored:
    return (
        int(value.unit.p),
        int(value.unit.q),
        [(polynomials.plain(f.poly), power) for f, power in value.powers.items()],
    )


def _restored(
    term: Expr,
    generators: Sequence[Expr],
    factored: list[_PlainFactored],
    polys: list[_PlainPoly],
    steps: Sequence[Step],
) -> ZPair:
    ring = Ring(generators)
    in_k, in_n, known = (
        Factored(ring.ctx, Rat(p, q), {Factor(ring.ctx.from_dict(factor)): power for factor, power in powers})
        for p, q, powers in factored
    )
    relation, rest, *coefficients = (ring.ctx.from_dict(poly) for poly in polys)
    return ZPair(term, ring, (in_k, in_n), relation or None, Telescoper(coefficients, steps, (known, rest)))
