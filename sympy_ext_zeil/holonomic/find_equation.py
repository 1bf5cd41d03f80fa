"""The public call that finds a differential equation."""

from __future__ import annotations

from sympy import Expr, Symbol

from ..differential.closure.defining import POINTS, germ_of
from ..differential.equation import DifferentialEquation
from ..differential.reading import read_function, read_point
from ..runtime import arguments, budget
from ..runtime.errors import UndecidedError
from ..runtime.evaluation import evaluating
from .function_parts import Placeholders


@evaluating
def find_differential_equation(
    expr: Expr, x: Symbol, *, around: Expr | None = None, method: str = "zeilberger_linsys", **options: object
) -> DifferentialEquation:
    """A proved differential equation for an expression in ``x``, of the lowest order that can be found.

    The expression is built by ``+``, ``-``, ``*``, derivatives and integrals from algebraic, elementary and
    special functions, power series, and integrals with ``x`` as a parameter. Their arguments are algebraic.
    A sum may also run over the index of Bessel functions and orthogonal polynomials of ``x``.
    The equation is linear, with a polynomial right-hand side. Other symbols are generic parameters.

    :param around: the point of the initial conditions. By default it is the first of 0, 1, 1/2, 2 and -1 at
        which the expression is a power series. If there is none, the equation comes without conditions.
    :param method: as for :func:`zeilberger`.
    :param options: ``max_order``, ``timeout``, ``progress`` and the other limits.
    :raises UndecidedError: if no equation is known, as for ``tan(x)``. The message names the part at fault.
    :raises LimitExceededError: past a limit or the timeout.

    >>> from sympy import Symbol, exp, sin
    >>> from sympy_ext_zeil import find_differential_equation
    >>> x = Symbol("x")
    >>> find_differential_equation(exp(x)*sin(x), x)
    2*f(x) - 2*Derivative(f(x), x) + Derivative(f(x), (x, 2)) = 0
    f(0) = 0, f'(0) = 1

    Reference: R. P. Stanley, *Differentiably finite power series*, European J. Combin. 1 (1980).
    """
    x = arguments.symbol(x, "the variable x")
    parts, expr = Placeholders(x, carry=arguments.carries_over(method)), read_function(expr, "the expression")
    points = POINTS if around is None else [read_point(around, x)]
    with budget.searching(options):
        germ = germ_of(parts.plain(expr), x, parts.known, points)
    if around is not None and germ.values is None:
        raise UndecidedError(f"{expr} is not known to be a power series at {x} = {around}")
    return DifferentialEquation(germ)
