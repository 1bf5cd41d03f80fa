"""Proofs and refutations of identities between sums."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr, Symbol

from ..formulas import printing
from ..formulas.printing import Displayed, Line
from ..recurrences.solving.solver import NoClosedForm
from ..runtime import arguments, budget
from ..runtime.errors import NoTelescoperError, NotHypergeometricError, UndecidedError, ZeilbergerError
from ..runtime.evaluation import evaluating
from ..stored import stamped
from .claims import Argument, Claim, Transcript
from .comparison import Comparison, early_refutation
from .induction import Induction
from .quotients import Quotients, divides_by_fibonacci
from .regions import Regions


@evaluating
def prove_identity(
    lhs: Expr,
    rhs: Expr,
    n: Symbol,
    start: int = 0,
    *,
    around: Expr | None = None,
    method: str = "zeilberger_linsys",
    **options: object,
) -> Proof:
    r"""Decide whether two expressions agree for every integer :math:`n \ge \mathrm{start}`.

    Each side may be whatever :func:`find_recurrence` takes. Each sum or integral gets a recurrence by
    creative telescoping, and these combine into one for the difference of the sides. That is zero exactly if
    it is zero at the few :math:`n` which its recurrence leaves open.

    Other symbols are parameters, and the identity must hold identically in them. One that is declared an
    integer takes the integer values that its assumptions allow. Nothing is claimed for values of the
    parameters at which a term has a pole. But a side that is undefined at some :math:`n`, whatever the
    parameters are, differs from one that has a value there.

    :param around: a point. With it the sides are functions of ``n``, as for
        :func:`find_differential_equation`, and the claim is that they agree for all real values near the
        point. The counterexample is then the least exponent at which their expansions differ.
    :param method: as for :func:`~sympy_ext_zeil.zeilberger`.
    :param options: ``max_order``, ``timeout``, ``progress`` and the other limits.
    :raises UndecidedError: with the reason, if the identity can be neither proved nor refuted.
    :raises LimitExceededError: past a limit or the timeout.

    >>> from sympy import Sum, binomial, symbols
    >>> from sympy_ext_zeil import prove_identity
    >>> n, k = symbols("n k", integer=True)
    >>> franel = Sum(binomial(n, k)**3, (k, 0, n))
    >>> prove_identity(franel, Sum(binomial(n, k)**2*binomial(2*k, n), (k, 0, n)), n).holds
    True
    >>> prove_identity(Sum(binomial(n, k), (k, 0, n)), 2**n + binomial(n, 30), n).counterexample
    30
    """
    carry = arguments.carries_over(method)
    with budget.searching(options):
        if around is not None:
            if start != 0:
                raise ZeilbergerError("start is for sequences and around for functions; pass only one")
            from .functions import prove_near

            return prove_near(lhs, rhs, n, around, carry=carry)
        claim = Claim.read(lhs, rhs, n, start)
        try:
            comparison = Comparison(claim, carry)
            return Proof(claim, early_refutation(comparison) or Induction(comparison))
        except UndecidedError as reason:
            if not claim.integer_parameters:
                if divides_by_fibonacci(claim):
                    return Proof(claim, Quotients(claim, carry=carry))
                raise
            try:
                return Proof(claim, Regions(claim, carry=carry))
            except NoClosedForm:
                raise UndecidedError(f"{reason}; and a sum has no closed form") from None
            except (NotHypergeometricError, NoTelescoperError, UndecidedError) as error:
                raise UndecidedError(f"{reason}; and {error}") from None


class Proof(Displayed):
    """The verdict of :func:`prove_identity`. It prints as an argument that a reader can check.

    A proof is true in a condition if its identity holds. Two proofs are equal if their claims are.

    >>> from sympy import Sum, binomial, symbols
    >>> from sympy_ext_zeil import prove_identity
    >>> n, k = symbols("n k", integer=True)
    >>> prove_identity(Sum(binomial(n, k), (k, 0, n)), 2**n, n)
    Proved: Sum(binomial(n, k), (k, 0, n)) = 2**n  for n >= 0
    Let S1(n) = Sum(binomial(n, k), (k, 0, n))
      F(n, k) = binomial(n, k)
      -2*F(n, k) + F(n + 1, k) = G(n, k + 1) - G(n, k)
      G(n, k) = k*F(n, k)/(k - n - 1)
    Summing over k gives
      -2*S1(n) + S1(n + 1) = 0  for n >= 0
    The side R(n) = 2**n satisfies
      -2*R(n) + R(n + 1) = 0  for n >= 0
    So D(n) = S1(n) - R(n) satisfies
      -2*D(n) + D(n + 1) = 0  for n >= 0
    Where this leaves D(n) open, both sides have the values
      S1(0) = 1
    By induction, D(n) = 0 throughout
    """

    def __init__(self, claim: Claim, argument: Argument) -> None:
        self._claim, self._argument = claim, argument

    @property
    def holds(self) -> bool:
        """Whether the sides agree for every integer from ``start`` on."""
        return self.counterexample is None

    @property
    def counterexample(self) -> int | None:
        """The least :math:`n` at which the sides differ, or None."""
        return self._argument.counterexample

    def __bool__(self) -> bool:
        return self.holds

    def __eq__(self, other: object) -> bool:
        return self._claim == other._claim if type(other) is Proof else NotImplemented

    def __hash__(self) -> int:
        return hash(self._claim)

    def __reduce__(self) -> tuple[object, ...]:
        # FLINT's polynomials do not pickle, so a proof travels as its verdict and its lines.
        return stamped(Proof, self._claim, Transcript(self._argument))

    def _lines(self) -> Sequence[Line]:
        claim, verdict = self._claim, "Proved: " if self.holds else "False: "
        heading = [verdict, claim.lhs, " = ", claim.rhs, "  for ", printing.at_least(claim.n, claim.start)]
        return [heading, *self._argument._shown()]

    def _summary(self) -> str | None:
        claim = self._claim
        if printing.length([claim.lhs, claim.rhs]) <= printing.MAX_CHARACTERS:
            return None
        if self.holds:
            return f"Proved for {claim.n} >= {claim.start} (too large to print)"
        return f"False, first at {claim.n} = {self.counterexample} (too large to print)"
