"""The public class for a sequence that a linear recurrence defines."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from operator import add, mul
from typing import TYPE_CHECKING, Any

from sympy import Add, Eq, Expr, Function, S, Symbol

from ..algebra.backend import Poly
from ..algebra.polynomials import degree, plain, variables_of
from ..algebra.ring import Ring
from ..formulas import printing
from ..runtime import arguments, budget, exports
from ..runtime.errors import UndecidedError, ZeilbergerError, brief
from ..stored import stamped
from ..terms.constants import Field, is_defined
from ..terms.q.spelling import is_q
from ..terms.reading.masking import exact
from ..terms.zeros import is_zero, vanishes
from . import equations
from .axis import integer_zeros
from .combining import closure
from .definition import Definition
from .evaluating import far_terms, values
from .joining import joined

if TYPE_CHECKING:
    from ..differential.equation import DifferentialEquation

#: The first line of a result that rests on a guess.
GUESSED = "Guessed, not proved:"


class Recurrence(printing.Displayed):
    r"""A sequence :math:`S`, given by a linear recurrence with polynomial coefficients and initial values.

    .. math:: \sum_{i=0}^{J} A_i(n)\, S(n+i) = \mathrm{rhs}(n) \qquad (n \ge \mathrm{start})

    Get one from :func:`~sympy_ext_zeil.find_recurrence`, :func:`~sympy_ext_zeil.guess_recurrence` or
    :meth:`from_equation`; the constructor is internal.
    Symbols other than :math:`n` are generic parameters. The coefficients may also be polynomials in
    :math:`q^n`: see :doc:`qsums`.

    ``+``, ``-`` and ``*`` act term by term, on two recurrences or on a recurrence and a closed form in
    :math:`n`. So do ``/`` by a closed form and ``**`` with a positive integer. Two recurrences are equal if
    they have the same equation, up to a factor, and the same terms.

    >>> from sympy import Eq, Function, Symbol
    >>> from sympy_ext_zeil import Recurrence
    >>> n, S = Symbol("n"), Function("S")
    >>> derangements = Recurrence.from_equation(Eq(S(n), n*S(n - 1) + (-1)**n), S(n), [1])
    >>> derangements
    -(n + 1)*S(n) + S(n + 1) = (-1)**(n + 1)  for n >= 0
    S(0) = 1
    >>> derangements.terms(7)
    [1, 0, 1, 2, 9, 44, 265]
    """

    _is_guess = False
    #: The sum that the sequence was derived from, if any. It may give the exact constant of the asymptotics.
    _source: Expr | None = None

    def __init__(
        self,
        ring: Ring,
        polynomials: Sequence[Poly],
        rhs: Expr,
        start: int,
        initial_values: Mapping[int, Expr],
        *,
        variable: int,
        pairs: Sequence[printing.Displayed] = (),
    ) -> None:
        parameters = sorted({i for poly in polynomials for i in variables_of(poly)} - {variable})
        if is_q(ring):  # the base needs its generators, whether or not the coefficients have them
            parameters = list(range(1, len(ring.generators)))
        field = Field([ring.generators[i] for i in (variable, *parameters)])
        embedded = tuple(field.embed(ring, poly) for poly in polynomials)
        given = {index: S(value) for index, value in sorted(initial_values.items())}
        self._definition = Definition(field, embedded, S(rhs), start, given)
        self._pairs = tuple(pairs)
        if not all(generator.is_Symbol for generator in field.generators):
            _require_determined(self._definition)

    @classmethod
    def _of(cls, data: Definition, *, is_guess: bool = False, source: Expr | None = None) -> Recurrence:
        result = cls(data.ring, data.polynomials, data.rhs, data.start, data.initial_values, variable=0)
        result._is_guess, result._source = is_guess, source
        return result

    def _derived(self, data: Definition, *others: Recurrence) -> Recurrence:
        """What is derived from a guess stays one."""
        return self._of(data, is_guess=any(operand.is_guess for operand in (self, *others)))

    @classmethod
    def from_equation(
        cls,
        equation: object,
        unknown: Expr,
        initial_values: Mapping[object, object] | Sequence[object] = (),
        *,
        start: int | None = None,
        **options: object,
    ) -> Recurrence:
        """The sequence that a linear equation and initial values define.

        :param equation: an ``Eq``, or an expression that equals zero. It is linear in shifts of the unknown,
            such as ``S(n - 1)`` and ``S(n + 2)``, and their coefficients are rational functions of ``n``.
            It may also contain sums over all earlier terms, such as ``Sum(S(k), (k, 0, n - 1))``.
            A float stands for the decimal that it prints as.
        :param unknown: the sequence at its variable, ``S(n)``.
        :param initial_values: ``{0: 1}``, ``{S(0): 1}``, or a list that begins with ``S(0)``. The sequence
            begins at the least index. A term that the equation leaves open, because its coefficient is zero
            or the equation has a pole there, must be given too. Further values are checked. With none
            at all, the sequence is the general solution, with constants ``C0``, ``C1``, ...
        :param start: the first ``n`` for which the equation holds. By default it holds as soon as all its
            terms belong to the sequence.

        >>> from sympy import Function, symbols
        >>> from sympy_ext_zeil import Recurrence
        >>> (n, x), T = symbols("n x"), Function("T")
        >>> Recurrence.from_equation(T(n + 1) - 2*x*T(n) + T(n - 1), T(n), {0: 1, 1: x}).term(4)
        8*x**4 - 8*x**2 + 1
        """
        with budget.searching(options):
            return cls._of(equations.read(equation, unknown, initial_values, start))

    @property
    def order(self) -> int:
        """The largest shift :math:`J`."""
        return self._definition.order

    @cached_property
    def coefficients(self) -> tuple[Expr, ...]:
        r"""The polynomials :math:`A_0, \dots, A_J`, factored."""
        return tuple(map(self._definition.axis.written, self._definition.polynomials))

    @property
    def rhs(self) -> Expr:
        """The right-hand side."""
        return self._definition.rhs

    @property
    def start(self) -> int:
        """The equation holds for every integer from this one on."""
        return self._definition.start

    @property
    def initial_values(self) -> dict[int, Expr]:
        """The terms that the equation does not determine, by index. With it they fix the whole sequence."""
        return dict(self._definition.initial_values)

    @property
    def is_guess(self) -> bool:
        """Whether it comes from :func:`~sympy_ext_zeil.guess_recurrence`, or was derived from such a one."""
        return self._is_guess

    def as_equation(self, function: Callable[[Expr], Expr] | Expr) -> Eq:
        """The recurrence as an ``Eq`` for a function such as ``Function("S")``."""
        function = equations.function_of(function, "S")
        n = self._definition.n
        left = Add(*(coefficient * function(n + i) for i, coefficient in enumerate(self.coefficients)))
        return Eq(left, self.rhs, evaluate=False)

    def terms(self, count: int, **options: object) -> list[Expr]:
        """The exact terms of index 0 to ``count - 1``. A term that does not exist is ``nan``."""
        count = equations.length_of(count)
        with budget.searching(options):
            found = values.terms(self._definition, count)
        return [found.get(index, S.NaN) for index in range(count)]

    def term(self, index: int, modulus: int | None = None, **options: object) -> Expr:
        """The exact term of one index, by binary splitting, in time nearly linear in its size.

        With a ``modulus`` m the result is the term's residue, from 0 to m - 1. That takes about
        ``sqrt(index)`` operations on short numbers if the leading coefficient stays coprime to m. Otherwise
        it is slower, and still right. A fraction p/q gives p times the inverse of q.

        >>> from sympy import Function, Symbol
        >>> from sympy_ext_zeil import Recurrence
        >>> n, S = Symbol("n"), Function("S")
        >>> factorials = Recurrence.from_equation(S(n + 1) - (n + 1)*S(n), S(n), [1])
        >>> factorials.term(10), factorials.term(10**6 + 2, modulus=10**6 + 3)
        (3628800, 1000002)
        """
        index = self._index(index)
        if modulus is not None:
            return self._residue(index, equations.integer(modulus, "the modulus"), options)
        with budget.searching(options):
            if self._definition.is_q:  # its terms grow so fast that splitting would gain nothing
                return values.terms(self._definition, index + 1)[index]
            return far_terms.exact(self._definition, index)

    def _residue(self, index: int, modulus: int, options: Mapping[str, object]) -> Expr:
        from .evaluating import residues

        if modulus < 1:
            raise ZeilbergerError(f"the modulus must be positive, but it is {brief(modulus)}")
        with budget.searching(options):
            found = residues.term(self._definition, index, modulus)
            return residues.reduced(self.term(index), modulus) if found is None else found

    def evalf(self, index: int, digits: int = 15, **options: object) -> Expr:
        """The term of one index as a float with ``digits`` correct digits. A term that is zero is exactly 0.

        The digits are correct even where running the recurrence in floating point loses them all. For a
        complex term they are counted from the larger part. The integrals of :math:`x^n e^{x-1}` over [0, 1]:

        >>> from sympy import E, Function, Symbol
        >>> from sympy_ext_zeil import Recurrence
        >>> n, S = Symbol("n"), Function("S")
        >>> Recurrence.from_equation(S(n) + n*S(n - 1) - 1, S(n), [1 - 1/E]).evalf(1000, 20)
        0.00099800498505179787288
        """
        index, digits = self._index(index), equations.integer(digits, "the number of digits")
        if digits < 1:
            raise ZeilbergerError(f"the number of digits must be positive, but it is {digits}")
        with budget.searching(options):
            data = self._definition
            if data.is_q:
                alone = Field([data.n])
                data = Definition(
                    alone, (alone.ctx.constant(1),), S.Zero, index + 1, {index: self.term(index)}
                )
            return far_terms.numerical(data, index, digits)

    def solve(self, **options: object) -> Expr | None:
        """A closed form that gives every term by ``.subs``, or None if none is found.

        >>> from sympy import Function, Symbol
        >>> from sympy_ext_zeil import Recurrence
        >>> n, S = Symbol("n"), Function("S")
        >>> Recurrence.from_equation(S(n + 1) - 2*S(n) - 1, S(n), [0]).solve()
        2**n - 1
        """
        if self._definition.is_q:
            from .qsolving.formula import solution
        else:
            from .solving.solution import solution

        with budget.searching(options):
            return solution(self._definition)

    def minimal(self, **options: object) -> Recurrence:
        """The same sequence, by the recurrence of lowest order that can be found. That is proved too.

        >>> from sympy import Function, Symbol
        >>> from sympy_ext_zeil import Recurrence
        >>> n, S = Symbol("n"), Function("S")
        >>> Recurrence.from_equation(S(n + 2) - 3*S(n + 1) + 2*S(n), S(n), [1, 2]).minimal()
        -2*S(n) + S(n + 1) = 0  for n >= 0
        S(0) = 1
        """
        from .combining.minimal import minimal

        with budget.searching(options):
            return self._of(minimal(self._definition), is_guess=self.is_guess, source=self._source)

    def asymptotics(self, terms: int = 3, digits: int = 15, **options: object) -> Expr:
        r"""The behaviour for large :math:`n`, with an error :math:`n^{-\mathrm{terms}}` times the first term.

        It is the largest part of a combination of the formal solutions
        :math:`n!^\mu \lambda^n e^{c\sqrt{n} + \dots} n^\alpha (\log^d n + \dots)`, which are exact (Wimp and
        Zeilberger 1985). The result is an expression, whose attribute ``status`` tells of their constants:

        - ``"exact"``: for a hypergeometric term, which alone may have parameters, and by Laplace's method
          for a sum of positive ones;
        - ``"proved"``: floats whose ``digits`` are proved, by continuation of the generating function;
        - ``"estimated"``: floats that were extrapolated, or a constant that was taken for zero. A warning
          says when a larger solution is left out for that reason.

        For a guess all this is about the guessed sequence. See :doc:`asymptotics`.

        >>> from sympy import Function, Symbol
        >>> from sympy_ext_zeil import Recurrence
        >>> n, S = Symbol("n"), Function("S")
        >>> Recurrence.from_equation(S(n) - S(n - 1) - 1/n, S(n), [0]).asymptotics(digits=6)
        1.0*log(n) + 0.577216 + 0.5/n - 0.0833333/n**2
        >>> _.status
        'proved'
        """
        from .asymptotics.formula import asymptotics

        with budget.searching(options):
            return asymptotics(self._in_n("asymptotics are"), terms, digits, self._source)

    def differential_equation(self, x: Symbol, **options: object) -> DifferentialEquation:
        """The equation of the generating function: the sum of ``S(n)*x**n`` over the terms with n >= 0.

        >>> from sympy import Function, symbols
        >>> from sympy_ext_zeil import Recurrence
        >>> (n, x), S = symbols("n x"), Function("S")
        >>> catalan = Recurrence.from_equation((n + 2)*S(n + 1) - (4*n + 2)*S(n), S(n), [1])
        >>> catalan.differential_equation(x).solve()
        2/(sqrt(1 - 4*x) + 1)
        """
        data, x = self._in_n("a differential equation is"), arguments.symbol(x, "the variable x")
        with budget.searching(options):
            result: DifferentialEquation = exports.lookup("DifferentialEquation")._generating(
                data, x, self.is_guess
            )
        return result

    def _in_n(self, what: str) -> Definition:
        data = self._definition
        if data.is_q:
            raise UndecidedError(
                f"{what} found for coefficients in {data.n}, not in a power such as q**{data.n}"
            )
        return data

    def _index(self, value: object) -> int:
        index, first = equations.integer(value, "the index"), self._definition.first
        if index < first:
            raise ZeilbergerError(f"the sequence begins at index {first}, so it has no term of index {index}")
        return index

    def _combined(self, other: object, operation: Callable[[Any, Any], Any]) -> Recurrence:
        data = self._definition
        with budget.searching({}):
            if isinstance(other, Recurrence):
                if other._definition.n != data.n:
                    raise ZeilbergerError(
                        f"the recurrences must have the same variable, with the same assumptions, but they "
                        f"have {data.n} and {other._definition.n}"
                    )
                return self._derived(closure.combined(data, other._definition, operation), other)
            expr = _operand(other)
            if expr.has(data.n):
                operand = closure.of_expression(expr, data.n, data.first, in_q=True)
                return self._derived(closure.combined(data, operand, operation))
            return self._derived(
                closure.affine(data, *((S.One, expr) if operation is add else (expr, S.Zero)))
            )

    def __add__(self, other: Recurrence | Expr | float) -> Recurrence:
        return self._combined(other, add)

    def __mul__(self, other: Recurrence | Expr | float) -> Recurrence:
        return self._combined(other, mul)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Recurrence:
        return self * -1

    def __sub__(self, other: Recurrence | Expr | float) -> Recurrence:
        return self + (-other if isinstance(other, Recurrence) else -_operand(other))

    def __rsub__(self, other: Expr | float) -> Recurrence:
        return -self + other

    def __truediv__(self, other: Expr | float) -> Recurrence:
        if isinstance(other, Recurrence):
            raise ZeilbergerError("a quotient of two sequences obeys no linear recurrence in general")
        return self._combined(1 / _operand(other), mul)

    def __pow__(self, exponent: int) -> Recurrence:
        exponent = equations.integer(exponent, "the exponent of a recurrence")
        if exponent < 1:
            raise ZeilbergerError(f"the exponent of a recurrence must be positive, but it is {exponent}")
        with budget.searching({}):
            return self._derived(closure.power(self._definition, exponent))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Recurrence):
            return NotImplemented
        try:
            return self is other or _same(self._definition, other._definition)
        except UndecidedError:
            return False

    def __hash__(self) -> int:
        return hash((self._definition.n, self.order, self._definition.first))

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._definition
        terms = list(map(plain, data.polynomials))
        # A release that knows no guesses must fail to open one. The source it may safely ignore.
        restore = _restored_guess if self.is_guess else _restored
        call = stamped(restore, data.ring.generators, terms, data.rhs, data.start, data.initial_values)
        return call if self._source is None else (*call, {"_source": self._source})

    def _lines(self) -> Sequence[printing.Line]:
        data, function = self._definition, Function("S")
        known = [(function(index), value) for index, value in data.initial_values.items()]
        equation = printing.recurrence(self.coefficients, function(data.n), data.rhs, data.start)
        return [*([[GUESSED]] if self.is_guess else []), equation, *printing.equalities(known)]

    def _summary(self) -> str | None:
        data = self._definition
        constants = [data.rhs, *data.initial_values.values()]
        if printing.characters(data.polynomials) + printing.length(constants) <= printing.MAX_CHARACTERS:
            return None
        return (
            f"{'Guessed recurrence' if self.is_guess else 'Recurrence'} "
            f"of order {data.order} and degree {max(degree(p, 0) for p in data.polynomials)} "
            f"in {data.n}, from {data.n} = {data.start}, with {len(data.initial_values)} initial values\n"
            "(too large to print: see .coefficients, .rhs and .initial_values)"
        )


def _require_determined(data: Definition) -> None:
    """A recurrence that was derived for a parameter in place of a constant may break down at the constant."""
    leading = data.polynomials[-1]
    if vanishes(data.ring, leading) or any(
        n + data.order not in data.initial_values for n in integer_zeros(data.ring, leading, data.start)
    ):
        raise UndecidedError(
            f"a relation between constants makes the leading coefficient {data.axis.written(leading)} vanish"
        )


def _restored(
    generators: Sequence[Expr], polys: Sequence[dict[tuple[int, ...], int]], *rest: Any
) -> Recurrence:
    ring = Ring(generators)
    return Recurrence(ring, [ring.ctx.from_dict(terms) for terms in polys], *rest, variable=0)


def _restored_guess(*data: Any) -> Recurrence:
    return Recurrence._of(_restored(*data)._definition, is_guess=True)


def _operand(value: object) -> Expr:
    expr = exact(arguments.expression(value, "what is combined with a recurrence"))
    if not is_defined(expr):
        raise ZeilbergerError(f"a recurrence cannot be combined with {brief(expr)}, which is not finite")
    return expr


def _same(one: Definition, other: Definition) -> bool:
    if (one.n, one.order, one.first) != (other.n, other.order, other.first):
        return False
    field, (mine, theirs) = joined((one.ring, one.polynomials), (other.ring, other.polynomials))
    if len(mine) != len(theirs):
        return False
    if not all(vanishes(field, a * theirs[-1] - b * mine[-1]) for a, b in zip(mine, theirs)):
        return False
    if not is_zero(
        one.rhs * other.axis.written(other.polynomials[-1])
        - other.rhs * one.axis.written(one.polynomials[-1])
    ):
        return False
    stop = max([one.first, *one.initial_values, *other.initial_values]) + 1
    pairs = zip(values.terms(one, stop).values(), values.terms(other, stop).values())
    return all(a == b or (is_defined(a - b) and is_zero(a - b)) for a, b in pairs)
