"""The public class for a function that a linear differential equation defines."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from operator import add, mul, sub
from typing import Any

from sympy import Add, Derivative, Dummy, Eq, Expr, Function, S, Symbol, Tuple, factorial, numbered_symbols

from ..algebra.factored import Factored
from ..algebra.polynomials import degree, plain
from ..algebra.ring import Ring
from ..formulas import printing
from ..recurrences.definition import Definition
from ..recurrences.equations import function_of, integer, length_of
from ..recurrences.recurrence import GUESSED, Recurrence
from ..runtime import arguments, budget
from ..runtime.errors import UndecidedError, ZeilbergerError
from ..special.equations import Defined
from ..stored import stamped
from ..terms.constants import Field
from ..terms.zeros import is_zero, vanishes
from . import generating, reading
from .closure import defining
from .germ import Germ
from .minimal import minimal


class DifferentialEquation(printing.Displayed):
    r"""A function :math:`f`, given by a linear differential equation and initial conditions.

    .. math:: \sum_{i=0}^{r} A_i(x)\, f^{(i)}(x) = \mathrm{rhs}(x)

    Get one from :func:`~sympy_ext_zeil.find_differential_equation`, :meth:`from_equation` or
    :meth:`Recurrence.differential_equation`; the constructor is internal. The :math:`A_i` are polynomials,
    and symbols other than :math:`x` are generic parameters. The function is the power series at
    :attr:`point` that has the initial conditions. That may be a singular point of the equation.

    ``+``, ``-`` and ``*`` combine two of these, or one and an expression. So do ``/`` by an expression and
    ``**`` with a positive integer. Two are equal if they have the same equation, up to a factor, and the
    same initial conditions.

    >>> from sympy import Function, Symbol
    >>> from sympy_ext_zeil import DifferentialEquation
    >>> x, f = Symbol("x"), Function("f")
    >>> wave = DifferentialEquation.from_equation(f(x).diff(x, 2) + f(x), f(x), [0, 1])
    >>> wave**2
    4*f(x) + Derivative(f(x), (x, 2)) = 2
    f(0) = 0, f'(0) = 0
    >>> wave.solve()
    sin(x)

    Reference: R. P. Stanley, *Differentiably finite power series*, European J. Combin. 1 (1980).
    """

    def __init__(self, germ: Germ, *, is_guess: bool = False) -> None:
        self._germ, self._is_guess = germ, is_guess

    @classmethod
    def _generating(cls, sequence: Definition, x: Symbol, is_guess: bool) -> DifferentialEquation:
        """The result of `Recurrence.differential_equation`."""
        return cls(minimal(generating.of_sequence(sequence, x)), is_guess=is_guess)

    @classmethod
    def from_equation(
        cls,
        equation: object,
        unknown: Expr,
        initial_conditions: Mapping[object, object] | Sequence[object] = (),
        *,
        around: object = None,
        **options: object,
    ) -> DifferentialEquation:
        """The power series that a linear differential or a polynomial equation and conditions define.

        :param equation: an ``Eq``, or an expression that equals zero. The coefficients of the unknown and
            its derivatives are rational functions. Or it is a polynomial in x and ``f(x)``, whose
            branch the conditions pick. A float stands for the decimal that it prints as.
        :param unknown: the function at its variable, ``f(x)``.
        :param initial_conditions: a list ``[f(0), f'(0), ...]``, a dict by the order of the derivative, or
            the ``ics`` of ``dsolve``. At a singular point, give those that the equation leaves open. Further
            ones are checked. Without any, the result is the bare equation, unless just one power
            series solves a polynomial equation.
        :param around: the point of the conditions, if they do not name it and it is not 0.

        >>> from sympy import Function, Symbol
        >>> from sympy_ext_zeil import DifferentialEquation
        >>> x, f = Symbol("x"), Function("f")
        >>> bessel = x*f(x).diff(x, 2) + f(x).diff(x) + x*f(x)
        >>> DifferentialEquation.from_equation(bessel, f(x), {f(0): 1}).solve()
        besselj(0, x)
        >>> DifferentialEquation.from_equation(1 + x*f(x)**3 - f(x), f(x), [1]).series(5)
        55*x**4 + 12*x**3 + 3*x**2 + x + 1
        """
        with budget.searching(options):
            return cls(reading.read(equation, unknown, initial_conditions, around))

    @classmethod
    def from_holonomic(cls, function: object) -> DifferentialEquation:
        """The same function as a ``HolonomicFunction`` of SymPy's."""
        from .holonomic import from_holonomic

        with budget.searching({}):
            return cls(from_holonomic(function))

    def to_holonomic(self) -> Any:
        """As a ``HolonomicFunction`` of SymPy's. Its equation is homogeneous, which may raise the order."""
        from .holonomic import to_holonomic

        with budget.searching({}):
            return to_holonomic(self._germ)

    @property
    def order(self) -> int:
        """The order :math:`r` of the highest derivative."""
        return self._germ.order

    @cached_property
    def coefficients(self) -> tuple[Expr, ...]:
        r"""The polynomials :math:`A_0, \dots, A_r`, factored."""
        return tuple(self._germ.ring.factored(Factored.loosely(p)) for p in self._germ.polynomials)

    @property
    def rhs(self) -> Expr:
        """The right-hand side."""
        return self._germ.rhs

    @property
    def point(self) -> Expr:
        """Where the initial conditions are."""
        return self._germ.point

    @property
    def initial_conditions(self) -> dict[int, Expr] | None:
        """The derivatives at :attr:`point` that the equation leaves open, by order. None if it is bare."""
        values = self._germ.values
        return None if values is None else {i: factorial(i) * value for i, value in values.items()}

    @property
    def is_guess(self) -> bool:
        """Whether it was derived from a result of :func:`~sympy_ext_zeil.guess_recurrence`."""
        return self._is_guess

    def as_equation(self, function: Callable[[Expr], Expr] | Expr) -> Eq:
        """The equation as an ``Eq`` for a function such as ``Function("f")``."""
        function = function_of(function, "f")
        x = self._germ.x
        return Eq(
            Add(*(c * function(x).diff(x, i) for i, c in enumerate(self.coefficients))),
            self.rhs,
            evaluate=False,
        )

    def series(self, count: int = 6, **options: object) -> Expr:
        """The first ``count`` terms of the Taylor series at :attr:`point`, with no ``O`` term."""
        germ, count = self._germ, length_of(count)
        with budget.searching(options):
            return Add(*(c * (germ.x - germ.point) ** i for i, c in enumerate(germ.taylor(count))))

    def recurrence(self, n: Symbol, *, around: object = 0, **options: object) -> Recurrence:
        """The :class:`Recurrence` of the Taylor coefficients at 0, or at ``around``, which is :attr:`point`.

        >>> from sympy import asin, symbols
        >>> from sympy_ext_zeil import find_differential_equation
        >>> n, x = symbols("n x")
        >>> find_differential_equation(asin(x)**2, x).recurrence(n).terms(7)
        [0, 0, 1, 0, 1/3, 0, 8/45]
        """
        germ, n = self._germ, arguments.symbol(n, "the index n")
        if reading.read_point(around, germ.x) != germ.point:
            raise ZeilbergerError(
                f"the function is known as a power series at {germ.point}, not at {around}; "
                f"pass around={germ.point} for the coefficients there"
            )
        with budget.searching(options):
            sequence = generating.coefficient_sequence(defining.with_polynomial_rhs(germ), n)
            return Recurrence._of(sequence, is_guess=self.is_guess)

    def solve(self, **options: object) -> Expr | None:
        """A closed form that holds in the whole disc of convergence, or None if none is found.

        Its roots and logarithms are SymPy's principal ones. It may be 0/0 at single points, as ``sin(x)/x``.
        Without initial conditions it is the general solution, with constants named as ``dsolve`` names them.

        >>> from sympy import Function, Symbol
        >>> from sympy_ext_zeil import DifferentialEquation
        >>> x, f = Symbol("x"), Function("f")
        >>> equation = (1 - x**2)*f(x).diff(x, 2) - x*f(x).diff(x) - 2
        >>> DifferentialEquation.from_equation(equation, f(x), [0, 0]).solve()
        asin(x)**2
        >>> DifferentialEquation.from_equation(f(x).diff(x) - f(x) - 1, f(x)).solve()
        C1*exp(x) - 1
        """
        from .solving.solver import closed_form

        with budget.searching(options):
            try:
                if self._germ.values is None:
                    return _general_solution(self._germ)
                return closed_form(defining.with_polynomial_rhs(self._germ))
            except UndecidedError:
                return None

    def evalf(
        self, point: object, digits: int = 15, path: Sequence[object] | None = None, **options: object
    ) -> Expr:
        """The value at a point, by analytic continuation in ball arithmetic. Every digit is proved.

        The function is continued from :attr:`point` along a straight line, or along the lines through the
        points of ``path``. At a regular singular point the result is the limit. The digits of a complex value
        are counted from its larger part. A value that cannot be told from zero prints like ``0.e-400``.

        :raises ZeilbergerError: if the path passes through a singular point at which not all solutions are
            analytic, or if there is no finite limit.
        :raises UndecidedError: at an irregular singular point, or if a limit cannot be proved to exist.

        >>> from sympy import I, Symbol, log
        >>> from sympy_ext_zeil import find_differential_equation
        >>> x = Symbol("x")
        >>> logarithm = find_differential_equation(log(1 + x), x)
        >>> logarithm.evalf(1, 30)
        0.693147180559945309417232121458
        >>> logarithm.evalf(-3, path=[-1 - I])
        0.693147180559945 - 3.14159265358979*I
        """
        from .continuation.value import value

        if path is not None and (not isinstance(path, Sequence | Tuple) or isinstance(path, str | bytes)):
            raise ZeilbergerError(f"the path must be a list of points, not {path!r}")
        points = [reading.read_point(place, self._germ.x) for place in (*(path or ()), point)]
        if (digits := integer(digits, "the number of digits")) < 1:
            raise ZeilbergerError(f"the number of digits must be positive, but it is {digits}")
        if self._germ.values is None:
            raise ZeilbergerError("the differential equation has no initial conditions, so it has no value")
        with budget.searching(options):
            return value(defining.with_polynomial_rhs(self._germ), points, digits)

    def diff(self, **options: object) -> DifferentialEquation:
        """The derivative."""
        return self._derived(lambda f, known: Derivative(f(self._germ.x), self._germ.x), options)

    def integrate(self, **options: object) -> DifferentialEquation:
        """The integral from :attr:`point` to x."""
        z = Dummy("z")

        def integral(f: type, known: dict[type, Defined]) -> Expr:
            return defining.named(Defined(z, (S.Zero, S.One), f(z), lambda *_: S.Zero), known)(self._germ.x)

        return self._derived(integral, options)

    def compose(self, inner: Expr, *, around: object = 0, **options: object) -> DifferentialEquation:
        """``f(inner)`` for an algebraic function of x.

        It has initial conditions at ``around`` if ``inner`` is :attr:`point` there and it is a power series.
        """
        inner, point = _operand(inner), reading.read_point(around, self._germ.x)
        if not inner.has(self._germ.x):
            raise ZeilbergerError(f"the inner function must depend on {self._germ.x}, but it is {inner}")
        return self._derived(lambda f, known: f(inner), options, point)

    def _derived(
        self,
        build: Callable[[type, dict[type, Defined]], Expr],
        options: Mapping[str, object],
        point: Expr | None = None,
        *,
        uses_guess: bool = False,
    ) -> DifferentialEquation:
        known: dict[type, Defined] = {}
        with budget.searching(options):
            expr = build(defining.placeholder(self._germ, known), known)
            germ = defining.germ_of(expr, self._germ.x, known, [self.point if point is None else point])
            return type(self)(germ, is_guess=self.is_guess or uses_guess)

    def _combined(self, other: object, operation: Callable[[Any, Any], Any]) -> DifferentialEquation:
        x = self._germ.x
        if not isinstance(other, DifferentialEquation):
            return self._derived(lambda f, known: operation(f(x), _operand(other)), {})
        if (other._germ.x, other.point) != (x, self.point):
            raise ZeilbergerError(
                f"the equations must have the same variable and point, but they are at {x} = {self.point} "
                f"and {other._germ.x} = {other.point}"
            )
        return self._derived(
            lambda f, known: operation(
                f(x), (f if other is self else defining.placeholder(other._germ, known))(x)
            ),
            {},
            uses_guess=other.is_guess,
        )

    def __add__(self, other: DifferentialEquation | Expr | float) -> DifferentialEquation:
        return self._combined(other, add)

    def __sub__(self, other: DifferentialEquation | Expr | float) -> DifferentialEquation:
        return self._combined(other, sub)

    def __mul__(self, other: DifferentialEquation | Expr | float) -> DifferentialEquation:
        return self._combined(other, mul)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Expr | float) -> DifferentialEquation:
        return self._combined(other, lambda mine, theirs: theirs - mine)

    def __neg__(self) -> DifferentialEquation:
        return self._combined(-1, mul)

    def __truediv__(self, other: Expr | float) -> DifferentialEquation:
        if isinstance(other, DifferentialEquation):
            raise ZeilbergerError(
                "a quotient of two functions obeys no linear differential equation in general"
            )
        return self._combined(1 / _operand(other), mul)

    def __pow__(self, exponent: int) -> DifferentialEquation:
        if (power := integer(exponent, "the exponent of a function")) < 1:
            raise ZeilbergerError(f"the exponent of a function must be positive, but it is {power}")
        return self._derived(lambda f, known: f(self._germ.x) ** power, {})

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DifferentialEquation):
            return NotImplemented
        try:
            return self is other or _same(self._germ, other._germ)
        except UndecidedError:
            return False

    def __hash__(self) -> int:
        return hash((self._germ.x, self.order))

    def __reduce__(self) -> tuple[Any, ...]:
        germ = self._germ
        terms = list(map(plain, germ.polynomials))
        restore = _restored_guess if self.is_guess else _restored  # which an earlier release cannot open
        return stamped(restore, germ.ring.generators, terms, germ.rhs, germ.point, germ.values)

    def _lines(self) -> Sequence[printing.Line]:
        conditions = (self.initial_conditions or {}).items()
        known = [(Function(reading.derivative_name("f", i))(self.point), value) for i, value in conditions]
        lines = [equation_line(self._germ, Function("f")), *printing.equalities(known)]
        return [[GUESSED], *lines] if self.is_guess else lines

    def _summary(self) -> str | None:
        germ = self._germ
        constants = [germ.rhs, *(germ.values or {}).values()]
        if printing.characters(germ.polynomials) + printing.length(constants) <= printing.MAX_CHARACTERS:
            return None
        return (
            f"{'Guessed differential' if self.is_guess else 'Differential'} "
            f"equation of order {germ.order} and degree "
            f"{max(degree(p, 0) for p in germ.polynomials)} in {germ.x}\n"
            "(too large to print: see .coefficients, .rhs and .initial_conditions)"
        )


def _general_solution(germ: Germ) -> Expr | None:
    from .solving.general import general_solution

    if (found := general_solution(germ)) is None:
        return None
    taken = {symbol.name for symbol in Tuple(*germ.ring.generators, germ.rhs).free_symbols}
    constants = (symbol for symbol in numbered_symbols("C", start=1) if symbol.name not in taken)
    return Add(*map(mul, found[0], constants), found[1])


def equation_line(germ: Germ, function: Callable[[Expr], Expr]) -> printing.Line:
    coefficients = (germ.ring.factored(Factored.loosely(poly)) for poly in germ.polynomials)
    return printing.linear_equation(
        ((c, function(germ.x).diff(germ.x, i)) for i, c in enumerate(coefficients)), germ.rhs
    )


def _restored(
    generators: Sequence[Expr],
    polys: Sequence[dict[tuple[int, ...], int]],
    rhs: Expr,
    point: Expr,
    values: Mapping[int, Expr] | None,
) -> DifferentialEquation:
    ring = Ring(generators)
    germ = Germ.of(ring, [ring.ctx.from_dict(terms) for terms in polys], rhs, point)
    return DifferentialEquation(replace(germ, values=values))


def _restored_guess(*data: Any) -> DifferentialEquation:
    return DifferentialEquation(_restored(*data)._germ, is_guess=True)


def _operand(value: object) -> Expr:
    return reading.read_function(value, "what is combined with a differential equation")


def _same(one: Germ, other: Germ) -> bool:
    if (one.x, one.order, one.values is None) != (other.x, other.order, other.values is None):
        return False
    field = Field([*one.ring.generators, *other.ring.generators])
    mine, theirs = ([field.embed(germ.ring, poly) for poly in germ.polynomials] for germ in (one, other))
    if not all(vanishes(field, a * theirs[-1] - b * mine[-1]) for a, b in zip(mine, theirs)):
        return False
    if not is_zero(one.rhs * field.expanded(theirs[-1]) - other.rhs * field.expanded(mine[-1])):
        return False
    if one.values is None or other.values is None:
        return True
    return one.point == other.point and all(is_zero(v - other.values[i]) for i, v in one.values.items())
