"""The q-Pochhammer symbol and the Gaussian binomial coefficient, as SymPy functions."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from mpmath.libmp import prec_to_dps
from sympy import (
    Add,
    Dummy,
    Expr,
    Float,
    Function,
    I,
    Mul,
    Piecewise,
    Product,
    Rational,
    S,
    binomial,
    exp,
    log,
)
from sympy.printing.pretty.stringpict import prettyForm, stringPict

from ..algebra.backend import DensePoly, Rat
from ..algebra.ring import rational
from ..numerics import balls, q_products
from ..numerics.exact import vanishes, whole_part
from ..numerics.routines import DEFINITIONS, DISC, ENDLESS, ROUTINES
from ..runtime.budget import checkpoint
from ..runtime.errors import LimitExceededError, brief

_GUARD_BITS = 30
_DOUBLINGS = 6
# Beyond these, an exact value would exhaust the memory or the user's patience.
_MOST_TERMS = 10**5
_MOST_BITS = 3 * 10**7


class QFunction(Function):  # type: ignore[misc]
    """The base of `qpochhammer` and `qbinomial`: products in q that can be split and evaluated in balls."""

    is_commutative = True

    def factors(self) -> list[tuple[Expr, int]] | None:
        """Simpler expressions and exponents whose product this is for generic arguments, if there are any."""
        raise NotImplementedError

    def _has_zero_factor(self) -> bool:
        """Whether a factor is exactly 0, which no ball can show."""
        raise NotImplementedError

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not all(argument.is_number for argument in self.args):
            return None
        # `enclose` would come back here for a value that the routine does not know.
        compiled = balls.function(self, estimates=True)
        for doubling in range(_DOUBLINGS):
            with balls.precision((prec + _GUARD_BITS) << doubling):
                ball = compiled() if compiled else balls.unknown()
            if balls.accurate_bits(ball) >= prec:
                break
        if ball.is_finite() and ball.contains(0) and self._has_zero_factor():
            return S.Zero
        if balls.accurate_bits(ball) < prec:
            return None
        real, imaginary = balls.rounded(ball, prec_to_dps(prec) + 5).as_real_imag()
        return Add(*(Float(x, precision=prec) * unit for x, unit in ((real, 1), (imaginary, I)) if x))


class qpochhammer(QFunction):
    r"""The q-Pochhammer symbol :math:`(a; q)_n = \prod_{j=0}^{n-1} (1 - a q^j)`.

    For a negative integer, :math:`(a; q)_{-n} = 1 / (a q^{-n}; q)_n`. ``n`` may be ``oo`` if :math:`|q| < 1`,
    and for other ``n`` the value is :math:`(a; q)_\infty / (a q^n; q)_\infty`.

    >>> from sympy import Rational, oo, symbols
    >>> from sympy_ext_zeil import qpochhammer
    >>> a, q = symbols("a q")
    >>> qpochhammer(a, q, 2).expand(), qpochhammer(3, 2, -1)
    (a**2*q - a*q - a + 1, -2)
    >>> qpochhammer(Rational(1, 2), Rational(1, 2), oo).evalf(10)
    0.2887880951

    See G. Gasper and M. Rahman, *Basic Hypergeometric Series*, section 1.2.
    """

    @classmethod
    def eval(cls, a: Expr, q: Expr, n: Expr) -> Expr | None:
        if a.is_zero:
            return S.One
        return _product(_pochhammer_factors(a, q, int(n))) if n.is_Integer else None

    def factors(self) -> list[tuple[Expr, int]] | None:
        a, q, n = self.args
        offset, rest = n.expand().as_coeff_Add()
        if not (offset.is_Integer and offset):
            return None
        return [(self.func(a, q, rest), 1), *_pochhammer_factors(a * q**rest, q, int(offset))]

    def _eval_expand_func(self, **hints: object) -> Expr:
        return _product(self.factors() or [(self, 1)])

    def _eval_rewrite_as_Product(self, a: Expr, q: Expr, n: Expr, **hints: object) -> Expr:
        j = Dummy("j", integer=True)
        return self if n.is_number and n.is_finite else Product(1 - a * q**j, (j, 0, n - 1))

    def _has_zero_factor(self) -> bool:
        a, q, _ = self.args
        return _is_reciprocal_power(a, q)

    @staticmethod
    def _imp_(a: Any, q: Any, n: Any) -> Any:
        return _elementwise(_pochhammer, a, q, n)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        a, q, n = map(printer._print, self.args)
        return rf"\left({a}; {q}\right)_{{{n}}}" + ("" if exp is None else f"^{{{exp}}}")

    def _pretty(self, printer: Any) -> prettyForm:
        a, q, n = map(printer._print, self.args)
        return _subscripted(stringPict(*stringPict.next(a, "; ", q)).parens(), n)


class qbinomial(QFunction):
    r"""The Gaussian binomial coefficient :math:`\left[{n \atop k}\right]_q = (q^{n-k+1}; q)_k / (q; q)_k`.

    It is 0 for a negative integer ``k``. For integers it is a polynomial in ``q``, or in ``1/q`` if ``n`` is
    negative, whose value at 1 is ``binomial(n, k)``.

    >>> from sympy import expand_func, symbols
    >>> from sympy_ext_zeil import qbinomial
    >>> n, q = symbols("n q")
    >>> qbinomial(4, 2, q), qbinomial(4, 2, 2)
    (q**4 + q**3 + 2*q**2 + q + 1, 35)
    >>> expand_func(qbinomial(n, 1, q))
    (1 - q**n)/(1 - q)

    See G. Gasper and M. Rahman, *Basic Hypergeometric Series*, exercise 1.2.
    """

    @classmethod
    def eval(cls, n: Expr, k: Expr, q: Expr) -> Expr | None:
        if k.is_Integer and k <= 0:
            return S.One if k == 0 else S.Zero
        if n.is_Integer and k.is_Integer and q is not S.One:
            return _gaussian(int(n), int(k), q)
        if n == k and n.is_nonnegative:
            return S.One
        return binomial(n, k) if q is S.One else None

    def factors(self) -> list[tuple[Expr, int]] | None:
        n, k, q = self.args
        short = self._short_factors([k, (n - k).expand()])
        return short or [(qpochhammer(q, q, x), power) for x, power in ((n, 1), (k, -1), (n - k, -1))]

    def _short_factors(self, lengths: Sequence[Expr]) -> list[tuple[Expr, int]] | None:
        n, _, q = self.args
        for length in (int(length) for length in lengths if length.is_Integer):
            _require_size(length, length * (length + abs(int(n)) if n.is_Integer else length), q)
            steps = [((1 - q ** (n - j), 1), (1 - q ** (j + 1), -1)) for j in range(length)]
            return [(S(int(length >= 0)), 1), *(factor for step in steps for factor in step)]
        return None

    def _eval_expand_func(self, **hints: object) -> Expr:
        n, k, _ = self.args
        lengths = [k, (n - k).expand()] if n.is_nonnegative else [k]
        return _product(self._short_factors(lengths) or [(self, 1)])

    def _eval_rewrite_as_Product(self, n: Expr, k: Expr, q: Expr, **hints: object) -> Expr:
        j = Dummy("j", integer=True)
        is_fractional = k.is_number and not k.is_integer
        return self if is_fractional else Product((1 - q ** (n - k + j)) / (1 - q**j), (j, 1, k))

    def _eval_rewrite_as_qpochhammer(self, n: Expr, k: Expr, q: Expr, **hints: object) -> Expr:
        return qpochhammer(q ** (n - k + 1), q, k) / qpochhammer(q, q, k)

    def _has_zero_factor(self) -> bool:
        n, k, q = self.args
        return any(_is_reciprocal_power(q ** (x + 1), q) for x in (k, n - k))

    @staticmethod
    def _imp_(n: Any, k: Any, q: Any) -> Any:
        return _elementwise(_binomial, n, k, q)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        n, k, q = map(printer._print, self.args)
        return rf"\genfrac{{[}}{{]}}{{0pt}}{{}}{{{n}}}{{{k}}}_{{{q}}}" + (
            "" if exp is None else f"^{{{exp}}}"
        )

    def _pretty(self, printer: Any) -> prettyForm:
        n, k, q = map(printer._print, self.args)
        column = stringPict(stringPict.stack(n, " ", k)[0], n.height())
        return _subscripted(column.parens("[", "]"), q)


def _by_infinite_products(a: Expr, q: Expr, n: Expr) -> Expr:
    """(a; q)_n for a large n or a small a, where |log(1 - a*q**j)| <= 2*|a*q**j| bounds the product."""
    if n is not S.Infinity:
        return qpochhammer(a, q, S.Infinity) / qpochhammer(a * q**n, q, S.Infinity)
    return Piecewise((exp(2 * DISC * abs(a) / (1 - abs(q))), (2 * abs(a) < 1) & (abs(q) < 1)))


DEFINITIONS[qpochhammer, 3] = _by_infinite_products
DEFINITIONS[qbinomial, 3] = lambda n, k, q: qpochhammer(q ** (n - k + 1), q, k) / qpochhammer(q, q, k)
ROUTINES[qpochhammer, 3] = q_products.pochhammer
ROUTINES[qbinomial, 3] = q_products.binomial
ENDLESS.add(qpochhammer)


def _is_reciprocal_power(a: Expr, q: Expr) -> bool:
    """Whether a*q**j = 1 for some j >= 0. A Float counts as exact."""
    a, q = (x.xreplace({f: Rational(f) for f in x.atoms(Float)}) for x in (a, q))
    j = 0 if q.is_zero else whole_part(S.Half - log(abs(a)) / log(abs(q)))
    return j is not None and j >= 0 and vanishes(a * q**j - 1)


def _require_size(count: int, degree: int, q: Expr) -> None:
    """Refuse an exact value with so many terms or factors, and of that degree in q, if it is too large."""
    scale, _ = q.as_coeff_Mul(rational=True)
    height = max(abs(scale.p), scale.q).bit_length() - 1
    if count > _MOST_TERMS or (count > 0 and degree * height > _MOST_BITS):
        raise LimitExceededError(
            f"a q-product of degree {brief(degree)} in {brief(q)} is too large to write out; "
            "give evaluate=False, and evalf finds its digits"
        )


def _pochhammer_factors(a: Expr, q: Expr, n: int) -> list[tuple[Expr, int]]:
    _require_size(abs(n), n * n // 2, q)
    return [(1 - a * q**j, 1 if n > 0 else -1) for j in range(min(n, 0), max(n, 0))]


def _product(factors: Sequence[tuple[Expr, int]]) -> Expr:
    return Mul(*(factor**power for factor, power in factors))


def _gaussian(n: int, k: int, q: Expr) -> Expr:
    """For k > 0. As a polynomial it has a value at the roots of unity too."""
    if n < 0:
        _require_size(1, k * (k - n), q)
        return _gaussian(k - n - 1, k, q) * (-1) ** k * q ** (n * k - k * (k - 1) // 2)
    if k > n:
        return S.Zero
    is_plain = q.is_Rational and abs(q) != 1
    _require_size(min(k, n - k) if is_plain else k * (n - k), k * (n - k), q)
    x = Rat(q.p, q.q) if is_plain else DensePoly([0, 1])
    value: Any = x**0
    for j in range(min(k, n - k)):
        checkpoint()
        value = value * (1 - x ** (n - j)) / (1 - x ** (j + 1))
    return rational(value) if is_plain else Add(*(int(c) * q**i for i, c in enumerate(value.coeffs())))


def _subscripted(picture: tuple[str, int], subscript: stringPict) -> prettyForm:
    body = stringPict(*picture)
    text, _ = stringPict.next(
        stringPict(picture[0], 0),
        stringPict("\n" * body.height() + "\n".join(subscript.picture), 0),
    )
    return prettyForm(text, body.baseline)


# For `lambdify`: these compute in the arithmetic of their arguments.


def _elementwise(function: Callable[..., Any], *arguments: Any) -> Any:
    if any(getattr(argument, "ndim", 0) for argument in arguments):
        numpy = __import__("numpy")  # present, since an argument is an array
        return numpy.array(numpy.frompyfunc(function, 3, 1)(*arguments).tolist())
    return function(*arguments)


def _pochhammer(a: Any, q: Any, n: Any) -> Any:
    if n != math.inf and n == int(n):
        product = math.prod(1 - a * q**j for j in range(min(int(n), 0), max(int(n), 0)))
        return product if n >= 0 else 1 / product if product else math.inf
    if not abs(q) < 1:
        return math.nan
    if n != math.inf:
        return _pochhammer(a, q, math.inf) / _pochhammer(a * q**n, q, math.inf)
    product, a = 1, a * 1.0
    while 1 + abs(a) > 1:
        product, a = product * (1 - a), a * q
    return product


def _binomial(n: Any, k: Any, q: Any) -> Any:
    if k != int(k):
        return _pochhammer(q ** (n - k + 1), q, k) / _pochhammer(q, q, k)
    if n != int(n) or n < 0:
        return (k >= 0) * math.prod((1 - q ** (n - j)) / (1 - q ** (j + 1)) for j in range(int(k)))
    # Pascal's rule divides by nothing, so it holds at q = 1 too.
    row = [1] * (int(min(k, n - k)) + 1)
    for _ in range(int(max(k, n - k))):
        for j in range(1, len(row)):
            row[j] = row[j - 1] + q**j * row[j]
    return row[-1] if row else 0
