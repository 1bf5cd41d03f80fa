"""The public class for a chain of recurrences."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Expr, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ..formulas import printing
from ..recurrences.equations import integer
from ..runtime import arguments, budget
from ..runtime.errors import ZeilbergerError
from ..stored import stamped
from ..terms.constants import is_defined
from ..terms.reading.masking import exact
from . import c_code, digits, links
from . import exact as exactly
from .making import Grid, Maker

_DIGITS_PER_TERM = 1000


class Chain(printing.Displayed):
    r"""The chain of recurrences for ``expr`` at the points ``x = start + i*step``.

    The chain :math:`\{\varphi_0, \odot_1, \varphi_1, \dots, \odot_k, f\}` has the value :math:`\varphi_0`. To
    move on by one point, each entry is replaced by its sum or product with the next. So a polynomial costs an
    addition for each degree, and its exponential a multiplication. What is no single chain becomes an
    expression in chains. A float stands for the decimal that it prints as.

    See Bachmann, Wang and Zima, "Chains of recurrences: a method to expedite the evaluation of closed-form
    functions", ISSAC 1994.

    >>> from sympy import Symbol, factorial
    >>> from sympy_ext_zeil import Chain
    >>> x = Symbol("x")
    >>> Chain(x**2, x, start=1)
    {1, +, 3, +, 2}
    >>> Chain(factorial(x)**2, x), Chain(factorial(x)**2, x).values(5)
    ({1, *, 1, +, 3, +, 2}, [1, 1, 4, 36, 576])
    """

    def __init__(
        self, expr: Expr, x: Symbol, start: Expr | float = 0, step: Expr | float = 1, **options: object
    ):
        x = arguments.symbol(x, "the variable x")
        self._expr, self._options = _scalar(expr, "the formula"), options
        self._grid = Grid(x, _coordinate(start, "start", x), _coordinate(step, "step", x))
        with budget.searching(options):
            self._chain = Maker(self._grid).chain(self._expr)

    @property
    def expr(self) -> Expr:
        """The formula."""
        return self._expr

    @property
    def variable(self) -> Symbol:
        """The symbol that runs over the grid."""
        return self._grid.x

    @property
    def start(self) -> Expr:
        """The first point."""
        return self._grid.start

    @property
    def step(self) -> Expr:
        """The distance from a point to the next."""
        return self._grid.step

    @property
    def free_symbols(self) -> set[Symbol]:
        """The parameters of the formula and of the grid."""
        return set(Tuple(self._expr, *self._grid).free_symbols - {self.variable})

    @property
    def cost(self) -> int:
        """The cost index: the operations for one point, a function counting as one."""
        return links.cost(self._chain)

    def subs(self, *args: Any, **kwargs: Any) -> Chain:
        """The chain with values for its parameters. The arguments are those of SymPy's ``subs``.

        >>> from sympy import symbols
        >>> from sympy_ext_zeil import Chain
        >>> x, a, h = symbols("x a h")
        >>> Chain(3*x + 1, x, a, h), Chain(3*x + 1, x, a, h).subs({a: 1, h: 2})
        ({3*a + 1, +, 3*h}, {4, +, 6})
        """
        if len(args) not in (1, 2):
            raise ZeilbergerError(
                "subs takes an old and a new value, or a dictionary or a list of such pairs"
            )
        given = [args] if len(args) == 2 else args[0].items() if hasattr(args[0], "items") else args[0]
        pairs = [(_scalar(old, "what is replaced"), _scalar(new, "a new value")) for old, new in given]
        if Tuple(*pairs).has_free(self.variable):
            raise ZeilbergerError(f"{self.variable} runs over the grid, so subs cannot take it or put it in")
        expr, start, step = Tuple(self._expr, self.start, self.step).subs(pairs, **kwargs)
        return Chain(expr, self.variable, start, step, **self._options)

    def values(self, count: int, dps: int | None = None, **options: object) -> list[Expr]:
        """The formula at the first ``count`` points, exactly or as floats of ``dps`` digits.

        Each float is off by less than a unit in its last digit, and a zero is exactly 0. At a pole and after
        it, the values are those of the formula.

        >>> from sympy import Symbol, exp
        >>> from sympy_ext_zeil import Chain
        >>> x = Symbol("x")
        >>> Chain(exp(x)/(x - 2), x).values(4)
        [-1/2, -E, zoo, exp(3)]
        >>> Chain(exp(x)/(x - 2), x).values(4, dps=8)
        [-0.50000000, -2.7182818, zoo, 20.085537]
        """
        count = integer(count, "the number of values")
        if count < 0:
            raise ZeilbergerError(f"the number of values must not be negative, but it is {count}")
        with budget.searching({**self._options, **options}):
            budget.require("max_terms", count, "the number of values")
            if dps is None:
                return exactly.values(self._expr, self._grid, count)
            if (dps := integer(dps, "dps")) < 1:
                raise ZeilbergerError(f"dps must be positive, but it is {dps}")
            budget.require("max_terms", max(dps, count * dps // _DIGITS_PER_TERM), "the number of digits")
            if unknowns := self.free_symbols | self._expr.atoms(AppliedUndef):
                names = ", ".join(sorted(map(str, unknowns)))
                raise ZeilbergerError(f"the values are no numbers: they depend on {names}")
            return digits.values(self._expr, self._grid, count, dps)

    def ccode(self, name: str) -> str:
        r"""The C99 function ``void name(int count, double *values)``, which fills the array.

        Parameters follow as further doubles, in alphabetical order.

        Rounding errors pile up along a chain: after :math:`i` steps, one of length :math:`k` is off by about
        :math:`2^{-53} \binom{i + k}{k}` of its value if it multiplies, and by :math:`2^{-53} i` of the sum of
        the absolute values of its polynomial's terms if it adds. So the function starts its chains afresh
        every 64 points, which keeps :math:`i` below 64. A formula with factorials is not started afresh,
        since they would overflow; a hypergeometric term is off by about :math:`2^{-53} i` of its value.
        """
        if not c_code.is_identifier(name):
            raise ZeilbergerError(f"the name must be a C identifier that C does not use itself, not {name!r}")
        with budget.searching(self._options):
            return c_code.function(name, self._expr, self._grid)

    def __eq__(self, other: object) -> bool:
        """Chains are equal if their formulas and their grids are."""
        if not isinstance(other, Chain):
            return NotImplemented
        return (self._expr, self._grid) == (other._expr, other._grid)

    def __hash__(self) -> int:
        return hash((self._expr, self._grid))

    def __reduce__(self) -> tuple[Any, ...]:
        limits = {key: value for key, value in self._options.items() if key in budget.DEFAULT_LIMITS}
        return stamped(_restored, self._expr, *self._grid, limits)

    def _lines(self) -> Sequence[printing.Line]:
        return [[links.Links.of([], "", self._chain) if links.is_constant(self._chain) else self._chain]]

    def _latex(self, printer: Any) -> str:
        return super()._latex(printer) if self._summary() else str(printer._print(self._lines()[0][0]))

    def _summary(self) -> str | None:
        if printing.length(links.parts(self._chain)) <= printing.MAX_CHARACTERS:
            return None
        return f"Chain of cost {self.cost} in {self.variable} (too large to print)"


def _scalar(value: object, role: str) -> Expr:
    expr = exact(arguments.expression(value, role))
    if expr.is_Matrix or expr.is_commutative is False:
        raise ZeilbergerError(f"{role} must be a scalar, not {expr}")
    return expr


def _coordinate(value: object, role: str, x: Symbol) -> Expr:
    expr = _scalar(value, role)
    if x in expr.free_symbols or not is_defined(expr):
        raise ZeilbergerError(f"{role} must be finite and free of {x}, but it is {expr}")
    return expr


def _restored(expr: Expr, x: Symbol, start: Expr, step: Expr, limits: dict[str, object]) -> Chain:
    return Chain(expr, x, start, step, **limits)
