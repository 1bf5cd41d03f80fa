"""A summand read factor by factor: its shift quotient, and the index from which that holds."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, field

from sympy import (
    Add,
    Expr,
    I,
    Mul,
    Poly,
    Pow,
    S,
    Symbol,
    binomial,
    ceiling,
    factor_list,
    factorial2,
    floor,
    harmonic,
    im,
    log,
    re,
    roots,
)

from ...formulas.simplifying.radicals import any_root
from ...numerics.comparison import sign
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...special.lookup import functions_with, record_of
from ...terms.constants import normal_form
from ...terms.reading.linearity import is_linear_in
from .parts import J, Part


def products(summand: Expr, index: Symbol) -> list[Expr]:
    """The summand multiplied out, but for its rational functions and its constants."""
    if summand.is_rational_function(index):
        return [summand]
    if summand.is_Add:
        return [product for term in summand.args for product in products(term, index)]
    if summand.is_Pow and summand.base.is_Add and summand.exp.is_Integer and summand.exp > 0:
        return _multiplied_out(summand, index)
    choices = [products(factor, index) for factor in summand.args] if summand.is_Mul else [[summand]]
    budget.require("max_degree", math.prod(map(len, choices)), "the number of terms of the summand")
    return [Mul(*choice) for choice in itertools.product(*choices)]


def _multiplied_out(power: Expr, index: Symbol) -> list[Expr]:
    total, terms = S.One, products(power.base, index)
    for _ in range(power.exp):
        total = Add(*(old * term for old in Add.make_args(total) for term in terms))
        budget.require("max_degree", len(total.args), "the number of terms of the summand")
    return list(Add.make_args(total))


def periods(summand: Expr, index: Symbol) -> list[int]:
    """The denominators of the slopes in factorials. On residue classes, the slopes are integers."""
    calls = summand.atoms(*functions_with("gammas"))
    arguments = (x for call in calls for x, _ in _gammas(call) if is_linear_in(x, [index]))
    numbers = (call.args[0] for call in summand.atoms(harmonic) if is_linear_in(call.args[0], [index]))
    return [int(slope.q) for x in (*arguments, *numbers) if (slope := x.diff(index)).is_Rational]


@dataclass
class FactoredTerm:
    """A product in the summand, as ``kernel * numerator / Π (k + pole) * rest`` in the original index k.

    The kernel has the shift quotient ``ratio * Π (k + upper) / Π (k + lower)``.
    """

    index: Symbol
    kernel: Expr = S.One
    numerator: Expr = S.One
    ratio: Expr = S.One
    rest: Expr = S.One
    poles: list[Expr] = field(default_factory=list)
    uppers: list[Expr] = field(default_factory=list)
    lowers: list[Expr] = field(default_factory=list)
    #: All of this holds for k from the largest of these on.
    starts: list[Expr] = field(default_factory=list)
    #: The roots of the divisors, also of those that cancel.
    roots: list[Expr] = field(default_factory=list)
    #: Places at which a power changes its branch. None may lie on the real axis beyond the start.
    branch_points: list[Expr] = field(default_factory=list)
    #: The leading coefficients of the divisors.
    leaders: list[Expr] = field(default_factory=list)

    @classmethod
    def of(cls, product: Expr, index: Symbol) -> FactoredTerm:
        result = cls(index)
        for factor in Mul.make_args(product):
            result._read(factor)
        return result

    def from_(self, start: Expr) -> Part:
        """The terms from ``start`` on."""
        poles, uppers, lowers = (
            tuple((offset + start).expand() for offset in offsets)
            for offsets in (self.poles, self.uppers, self.lowers)
        )
        moved = {self.index: J + start}
        scale = self.kernel.xreplace({self.index: start})
        # Only at negative integers is that not 1.
        ones = (c for c in scale.atoms(binomial) if c.args[0] == c.args[1] and not c.args[0].is_integer)
        scale = scale.xreplace(dict.fromkeys(ones, S.One) | {binomial(0, 1, evaluate=False): S.Zero})
        ratio = self.ratio.expand() if self.ratio.is_number else self.ratio
        ratio = normal_form(ratio) if ratio.is_number else ratio.factor() if ratio.has(Add) else ratio
        return Part(
            scale, self.numerator.xreplace(moved), poles, ratio, uppers, lowers, self.rest.xreplace(moved)
        )

    def _read(self, factor: Expr) -> None:
        k = self.index
        base, exponent = factor.as_base_exp()
        if not factor.has(k):
            self.kernel *= factor
        elif factor.is_rational_function(k):
            self._rational(factor)
        elif not base.has(k) and is_linear_in(exponent, [k]):
            self._power(factor, base, exponent)
        elif not (exponent.is_Integer and self._factorials(base, int(exponent))):
            self._other(base, exponent)

    def _rational(self, function: Expr) -> None:
        k = self.index
        above, below = function.as_numer_denom()
        self.numerator *= above
        for power in function.atoms(Pow) - {function}:
            if power.exp.is_negative and power.base.has(k):
                FactoredTerm(k, roots=self.roots)._divide(power.base.as_numer_denom()[0])
        self._divide(below)

    def _divide(self, polynomial: Expr) -> None:
        k = self.index
        for power in Mul.make_args(polynomial):
            base, count = power.as_base_exp() if power.has(k) else (power, S.One)
            if not base.has(k):
                self.kernel /= base
            elif is_linear_in(base, [k]):
                self._irreducible(base, int(count))
            else:
                constant, factors = factor_list(base, k)
                self.kernel /= constant**count
                for factor, times in factors:
                    self._irreducible(factor, int(count * times))

    def _irreducible(self, divisor: Expr, count: int) -> None:
        polynomial = Poly(divisor, self.index)
        self.kernel /= polynomial.LC() ** count
        self.leaders.append(polynomial.LC())
        found = _roots(polynomial)
        if len(found) < polynomial.degree():
            if polynomial.domain.is_ZZ or polynomial.domain.is_QQ:
                self.rest /= polynomial.monic().as_expr() ** count
                return
            raise UndecidedError(f"the roots of {divisor} are not known")
        self.roots += found
        self.poles += [-root for root in found] * count

    def _power(self, factor: Expr, base: Expr, exponent: Expr) -> None:
        slope = exponent.diff(self.index)
        self.kernel *= factor
        self.ratio *= base**slope
        if base.is_zero:
            if not slope.is_positive:
                raise UndecidedError(f"{factor} is not 0 for large {self.index}")
            self.starts.append(floor(self.index - exponent / slope) + 1)

    def _factorials(self, call: Expr, exponent: int) -> bool:
        """Read a power of a quotient of gamma functions, and say whether it is one with integer slopes."""
        k = self.index
        gammas = [(x.expand(), power * exponent) for x, power in _gammas(call) if x.has(k)]
        if not (gammas and all(is_linear_in(x, [k]) and x.diff(k).is_Integer for x, _ in gammas)):
            return False
        self.kernel *= call**exponent
        if isinstance(call, factorial2):
            self.ratio *= 2 ** (exponent * gammas[0][0].diff(k))
        for x, count in gammas:
            slope, constant = x.diff(k), x.xreplace({k: S.Zero})
            if not slope:
                continue
            budget.require("max_degree", abs(int(slope * count)), "the degree of a shift quotient")
            offsets = [
                (constant + i) / slope for i in (range(slope) if slope > 0 else range(-1, slope - 1, -1))
            ]
            is_upper = slope * count > 0
            (self.uppers if is_upper else self.lowers).extend(offsets * abs(count))
            self.ratio *= slope ** (slope * count)
            # A symbolic upper parameter may end the series, and its formula holds there too.
            may_end = is_upper and not constant.is_number and not (count > 0 and len(gammas) == 1)
            if constant.is_integer and not may_end:
                self.starts.append(S.One / abs(slope) - offsets[0])
            elif not is_upper and not constant.is_number:
                self.roots += [-offset for offset in offsets if _depends_on_integers_only(offset)]
        return True

    def _other(self, base: Expr, exponent: Expr) -> None:
        """A factor that is not hypergeometric. A power of a linear function gets the base k + c."""
        k = self.index
        x = base.args[0] if isinstance(base, harmonic | log) else base
        slope = x.diff(k) if is_linear_in(x, [k]) and not exponent.has(k) else S.Zero
        if not (slope.is_positive or (slope.is_negative and x is base)):
            self.rest *= base**exponent
            return
        root = (k - x / slope).expand()
        if isinstance(base, harmonic):
            if _depends_on_integers_only(root) or not exponent.is_positive:
                self.starts.append(ceiling(root) + int(not exponent.is_positive))
        elif isinstance(base, log):
            self.starts.append(floor((re(root) if root.has(I) else root) + 1 / slope) + 1)
        else:
            self.kernel *= slope**exponent if slope.is_positive else self._negated(slope, root, exponent)
            if _depends_on_integers_only(root) and root.is_real:
                self.starts.append(floor(root) + 1)
            base = k - root
        self.rest *= base**exponent

    def _negated(self, slope: Expr, root: Expr, exponent: Expr) -> Expr:
        """``(slope*(k - root))**exponent / (k - root)**exponent`` for a negative slope, beyond the root.

        The angle of the base is that of k - root plus pi, or less pi if k - root lies above the real axis.
        """
        side = 0 if root.is_real else sign(im(root)) if root.is_number else None
        if side is None or not _depends_on_integers_only(root):
            self.branch_points.append(root)
        if side is None:
            return (-slope) ** exponent * (root - self.index) ** exponent / (self.index - root) ** exponent
        return slope**exponent if side >= 0 else (-slope) ** exponent * (-1) ** -exponent


def _gammas(call: Expr) -> list[tuple[Expr, int]]:
    """The arguments and exponents of the gamma functions in the call's definition, if it has such a one."""
    gammas = record_of(call).gammas
    return [(S(x), count) for x, count in gammas(*call.args)] if gammas else []


def _depends_on_integers_only(value: Expr) -> bool:
    return all(symbol.is_integer for symbol in value.free_symbols)


def _roots(polynomial: Poly) -> list[Expr]:
    """The roots with their multiplicities. Some are missing if they are no short radicals."""
    if polynomial.degree() == 1:
        return [(-polynomial.TC() / polynomial.LC()).expand()]
    if polynomial.degree() == 2:
        a, b, c = polynomial.all_coeffs()
        root = any_root((b**2 - 4 * a * c).factor(), 2)
        return [((-b + each) / (2 * a)).expand() for each in (root, -root)]
    if polynomial.degree() > 4 or (polynomial.degree() == 3 and not polynomial.free_symbols_in_domain):
        return []
    found = roots(polynomial, cubics=False, quartics=False, multiple=True)
    return [root.expand() for root in found]
