"""The public call that proves or refutes an identity, and its choice of argument."""

from __future__ import annotations

from sympy import Expr, Symbol

from ..formulas.rules import NoClosedForm
from ..generating.families import has_coefficients
from ..recurrences.recurrence import Recurrence
from ..runtime import arguments, budget
from ..runtime.errors import NoTelescoperError, NotHypergeometricError, UndecidedError, ZeilbergerError
from ..runtime.evaluation import evaluating
from .claims import Argument, Claim
from .comparison import Comparison, early_refutation
from .induction import Induction
from .proof import Proof
from .quotients import Quotients, divides_by_fibonacci
from .regions import Regions


@evaluating
def prove_identity(
    lhs: Expr | Recurrence,
    rhs: Expr | Recurrence,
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
    it is zero at the few :math:`n` which its recurrence leaves open. A side may also be a
    :class:`Recurrence`, which stands for the sequence that it defines; so a guess can be proved. Sides with
    Bernoulli, Euler, Bell or Stirling numbers, or with ``k**n``, are compared by their generating functions.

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
    with budget.searching(options), budget.proving():
        if around is not None:
            if start != 0:
                raise ZeilbergerError("start is for sequences and around for functions; pass only one")
            from .functions import prove_near

            return prove_near(lhs, rhs, n, around, carry=carry)
        claim = Claim.read(lhs, rhs, n, start)
        if claim.given or not any(has_coefficients(side, n) for side in (claim.lhs, claim.rhs)):
            return Proof(claim, _by_recurrences(claim, carry))
        from .generating import ByGeneratingFunctions

        try:
            return Proof(claim, ByGeneratingFunctions(claim, method))
        except UndecidedError as error:
            try:
                return Proof(claim, _by_recurrences(claim, carry))
            except UndecidedError as reason:
                raise UndecidedError(f"{reason}; and {error}") from None


def _by_recurrences(claim: Claim, carry: bool) -> Argument:
    try:
        comparison = Comparison(claim, carry)
        return early_refutation(comparison) or Induction(comparison)
    except UndecidedError as reason:
        if claim.given:
            raise
        if not claim.integer_parameters:
            if divides_by_fibonacci(claim):
                return Quotients(claim, carry=carry)
            raise
        try:
            return Regions(claim, carry=carry)
        except NoClosedForm:
            raise UndecidedError(f"{reason}; and a sum has no closed form") from None
        except (NotHypergeometricError, NoTelescoperError, UndecidedError) as error:
            raise UndecidedError(f"{reason}; and {error}") from None
