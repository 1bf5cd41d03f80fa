"""The value of a SymPy expression on a strip, as a sum of q-terms, with the values that SymPy gives it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from sympy import Expr, KroneckerDelta, Piecewise, S, Symbol, exp, floor

from ...algebra.affine import Affine, compose
from ...algebra.cones import Cone, Split
from ...algebra.factored import Factored
from ...algebra.strips import FractionalSlope, Strip
from ...runtime.budget import checkpoint, require
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ..qfunctions import qbinomial, qpochhammer
from ..reading.functions import Singular
from ..reading.reader import Reader
from .base import Base
from .ring import Exponent, QRing, generic_part, split_power
from .similarity import collect
from .spelling import spelled
from .survey import q_ring_for
from .term import Factorial, QTerm, normal_start

# A sum of dissimilar terms; the empty sum is 0.
QValue = list[QTerm] | Singular


class QReader:
    """Evaluates expressions to sums of q-terms. ``linear`` reads the linear forms in the same variables."""

    def __init__(self, ring: QRing, linear: Reader) -> None:
        self.ring, self.linear, self.variables = ring, linear, linear.variables
        self.q = Base(ring, linear.affine(S.Zero))
        self._constants: dict[Expr, Factored] = {}

    def on(self, expr: Expr, strip: Strip) -> QValue:
        """The value of an expression on a strip. Raises a `Split` if no one sum of terms covers it."""
        checkpoint()
        if expr is S.NaN or expr is S.ComplexInfinity:
            return Singular.UNDEFINED if expr is S.NaN else Singular.POLE
        if expr.is_Rational or expr in self.ring.position:
            return self._rational(self.constant(expr))
        if expr.is_Add:
            return self._sum([self.on(part, strip) for part in expr.args], strip)
        if expr.is_Mul:
            return self._product([self.on(part, strip) for part in expr.args], strip)
        if expr.is_Pow and expr.exp.is_Integer:
            return self._integer_power(expr, strip)
        if isinstance(expr, qpochhammer):
            return self._pochhammer(expr, strip)
        if isinstance(expr, qbinomial):
            return self._binomial(expr, strip)
        if not expr.has(*self.variables):
            return self._rational(self.constant(expr))
        if expr.is_Pow or isinstance(expr, exp):
            return self._product(
                [[self._power(*part, strip)] for part in split_power(expr, self.variables)], strip
            )
        if isinstance(expr, Piecewise | KroneckerDelta):
            return self._cases(expr if expr.is_Piecewise else expr.rewrite(Piecewise), strip)
        raise NotHypergeometricError(f"{expr} is not q-hypergeometric")

    def constant(self, expr: Expr) -> Factored:
        if expr not in self._constants:
            self._constants[expr] = self.ring.constant(expr).factored()
        return self._constants[expr]

    def form(self, expr: Expr, strip: Strip) -> Affine:
        """An argument as a linear form in the strip's coordinates. Raises unless it is an integer there."""
        rounded = {call: call.args[0] for call in expr.atoms(floor) if not call.has(self.variables[0])}
        form = strip.cone.local(self.linear.affine(expr.xreplace(dict.fromkeys(rounded, S.Zero)).expand()))
        for call, inside in rounded.items():
            if not (slope := expr.coeff(call)).is_Integer:
                raise NotHypergeometricError(f"{expr} is not linear")
            form += strip.cone.floor(strip.cone.local(self.linear.affine(inside.expand()))) * int(slope)
        if form.slopes[0].denominator > 1 or not strip.is_integer(form):
            raise NotHypergeometricError(f"{expr} must be an integer in a q-term")
        return form

    def _rational(self, value: Factored) -> list[QTerm]:
        return [QTerm.rational(self.q, value)] if value else []

    def _cases(self, expr: Piecewise, strip: Strip) -> QValue:
        for branch, condition in expr.args:
            if self.linear.read(Piecewise((1, condition), (0, True))).on(strip):
                return self.on(branch, strip)
        return Singular.UNDEFINED

    def _sum(self, values: Sequence[QValue], strip: Strip) -> QValue:
        if singular := [value for value in values if isinstance(value, Singular)]:
            return singular[0] if len(singular) == 1 else Singular.UNDEFINED
        return collect((term for value in values if isinstance(value, list) for term in value), corner(strip))

    def _product(self, values: Sequence[QValue], strip: Strip) -> QValue:
        finite = [value for value in values if isinstance(value, list)]
        if len(finite) < len(values):
            is_pole = Singular.UNDEFINED not in values and all(len(value) == 1 for value in finite)
            return Singular.POLE if is_pole else Singular.UNDEFINED
        result, *others = finite
        for value in others:
            products = [a.times(b) for a in result for b in value]
            result = collect(products, corner(strip)) if min(len(result), len(value)) > 1 else products
        return result

    def _integer_power(self, expr: Expr, strip: Strip) -> QValue:
        value, exponent = self.on(expr.base, strip), int(expr.exp)
        if expr.has(*self.variables):
            require("max_degree", abs(exponent), "the exponent", expr.base)
        if isinstance(value, Singular):
            return [] if value is Singular.POLE and exponent < 0 else value
        if len(value) > 1 and exponent < 0:
            raise NotHypergeometricError(f"{expr} is not q-hypergeometric")
        if len(value) > 1:
            return self._product([value] * exponent, strip)
        if exponent < 0 and (not value or self._is_zero(value[0].coefficient, strip)):
            return Singular.POLE
        return [term.raised(exponent) for term in value]

    def _is_zero(self, value: Factored, strip: Strip) -> bool:
        return any(self.q.vanishes(factor.poly, strip) for factor in value.numerator().powers)

    def _power(self, base: Expr, atom: Expr, exponent: Exponent, strip: Strip) -> QTerm:
        q, (root, degree), ctx = self.q, self.ring.root(base, atom), self.linear.ring.ctx
        scale = math.lcm(*(number.q for number in exponent.values()))
        padding = (0,) * (ctx.nvars() - q.rank)
        scaled = ctx.from_dict({m + padding: int(c * scale * degree) for m, c in exponent.items()})
        double = compose(2 * scaled, strip.cone.images)[0]
        slopes, constant, square = [0] * q.rank, 0, double * 0
        for monomial, number in double.terms():
            if sum(monomial) == 2:
                square += ctx.from_dict({monomial: number})
            if not any(monomial):
                constant = int(number)
            elif sum(monomial) == max(monomial):
                i = monomial.index(max(monomial))
                slopes[i] += int(number)
                square -= ctx.gen(i) * (number if sum(monomial) == 2 else 0)
        linear, rate = Affine(tuple(slopes), q.zero.weights, constant) / (2 * scale), root.factored()
        # The coefficients of k*(k - 1)/2 and of k*n.
        counts = [(m, int(c), scale * (3 - max(m))) for m, c in square.terms() if sum(m) == 2]
        if any(number % divisor for _, number, divisor in counts) or not strip.is_integer(linear):
            raise NotHypergeometricError(f"a power of {base**atom} has an exponent that is no integer")
        common = math.gcd(*(number // divisor for _, number, divisor in counts))
        if (steps := q.logarithm(rate**common)) is None:
            raise NotHypergeometricError(
                f"{base**atom} has a quadratic exponent, but is no power of the base"
            )
        quadratic = QTerm.quadratic(q, square * steps / (scale * (common or 1)))
        return QTerm.geometric(q, rate, linear).times(quadratic)

    def _step(self, base: Expr) -> int:
        if base.has(*self.variables) or not (step := self.q.logarithm(self.constant(base))):
            raise NotHypergeometricError(f"{base} is no power of the base of the q-term")
        return step

    def _pochhammer(self, call: Expr, strip: Strip) -> QValue:
        a, base, count = call.args
        if count is not S.Infinity and (parts := generic_part(count, self.variables))[0] != 0:
            if parts[1] == 0:
                raise NotHypergeometricError(f"{call} is not q-hypergeometric: its length is no integer form")
            return self.on(
                qpochhammer(a, base, parts[0]) * qpochhammer(a * base ** parts[0], base, parts[1]), strip
            )
        value = self.on(a, strip)
        is_plain = isinstance(value, list) and len(value) == 1 and value[0].is_rational
        if (
            isinstance(value, Singular)
            or not is_plain
            or not (power := self.q.as_power(value[0].coefficient))
        ):
            raise NotHypergeometricError(
                f"{call} is not q-hypergeometric: {a} is no multiple of a power of q"
            )
        length = None if count is S.Infinity else self.form(count, strip)
        return pochhammer(self.q, *power, self._step(base), length, strip)

    def _binomial(self, call: Expr, strip: Strip) -> QValue:
        top, bottom, base = call.args
        (offset, moving), (generic, length) = (generic_part(x, self.variables) for x in (top, bottom))
        if generic != 0:
            # The symmetry holds for generic arguments, and for integers if the top is not negative.
            is_safe = not generic.is_integer or (
                generic.is_nonnegative and strip.holds(self.form(moving, strip))
            )
            if generic != offset or not is_safe:
                raise UndecidedError(f"{call} is no q-term for a generic {generic}")
            length = moving - length
        q, step, count = self.q, self._step(base), self.form(length, strip)
        if not strip.holds(count):
            return []
        first = (self.form(moving, strip) - count + 1) * step
        above = pochhammer(q, self.constant(base**offset), first, step, count, strip)
        below = pochhammer(q, q.one, q.zero + step, step, count, strip)
        assert isinstance(above, list)
        assert isinstance(below, list)
        return [term.over(below[0]) for term in above]


class _Everywhere(Strip):
    """A stand-in for a region on which each factor is regular and nonzero."""

    def holds(self, form: Affine) -> bool:
        return not form.is_number or form.constant >= 0

    def is_zero(self, form: Affine) -> bool:
        return form.is_number and not form.constant


def formal_terms(reader: QReader, expr: Expr) -> list[QTerm]:
    """The terms of an expression wherever it is regular; none if that depends on the place."""
    cone = reader.linear.orthant()
    cone = cone.raised(1, 20) if cone.free else cone
    try:
        value = reader.on(expr, _Everywhere(cone, cone.number(7), None))
    except (Split, UndecidedError):
        return []
    return value if isinstance(value, list) and not expr.has(Piecewise, KroneckerDelta, floor) else []


def formally(reader: QReader, expr: Expr) -> QTerm | None:
    """The one term that an expression is wherever it is regular."""
    terms = formal_terms(reader, expr)
    return terms[0] if len(terms) == 1 else None


def shift_quotients(expr: Expr, n: Symbol, k: Symbol) -> tuple[QRing, Factored, Factored]:
    """The ring of a q-term, and its quotients in k and in n."""
    reader = QReader(q_ring_for([spelled(expr)], (k, n)), Reader((k, n), set()))
    if (term := formally(reader, spelled(expr))) is None:
        raise NotHypergeometricError(f"{expr} is not one nonzero q-hypergeometric term in {n} and {k}")
    return reader.ring, term.quotient(0), term.quotient(1)


def corner(strip: Strip) -> Cone:
    """The strip's cone, with an origin that lies in the strip."""
    end = strip.low or strip.high
    index = int(strip.cone.at_origin(end)) if end else 0
    return replace(strip.cone, origin=(index, *strip.cone.origin[1:]))


def pochhammer(
    q: Base, constant: Factored, form: Affine, step: int, length: Affine | None, strip: Strip
) -> QValue:
    """The value of ``(constant * q**form; q**step)_length`` on a strip. The length None is infinite.

    It is a quotient of two factorials with a normal start, or a zero or a pole where a factor vanishes.
    """
    if step < 0:
        if length is None:
            raise UndecidedError("an infinite product diverges")
        form, step = form + (length - 1) * step, -step
    for i, slope in enumerate(form.slopes):
        if slope % step:
            if i == 0:
                raise NotHypergeometricError("a q-Pochhammer symbol moves by a fraction of its base")
            raise FractionalSlope(i, step // math.gcd(int(slope), step))
    start, offset = normal_start(q, constant * q.value ** int(form.constant), step)
    low = form.with_constant(0) / step + offset
    high = length and low + length
    if start == q.value**step:  # then a factor is 0 at the index -1
        is_above = strip.holds(low)
        if not (strip.holds(high if is_above else -high - 1) if high else is_above):
            return Singular.POLE if is_above else []
        if not is_above and length and high:
            ends = [(Factorial(start, step, -low - 1), 1), (Factorial(start, step, -high - 1), -1)]
            powers = QTerm.quadratic(q, length.poly() * (low + high + 1).poly() * step)
            return [QTerm.of_factorials(q, ends).times(powers).times(QTerm.geometric(q, -q.one, length))]
    return [QTerm.of_factorials(q, [(Factorial(start, step, high), 1), (Factorial(start, step, low), -1)])]
