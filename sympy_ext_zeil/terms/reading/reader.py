"""Reading a masked SymPy expression into a tree of nodes."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Mod,
    Piecewise,
    S,
    Sum,
    Symbol,
    binomial,
    default_sort_key,
    floor,
    pi,
)
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, BooleanAtom, Not, Or

from ...algebra.affine import Affine, Number, ratio
from ...algebra.cones import Cone
from ...algebra.factored import Factored
from ...algebra.ring import Ring
from ...algebra.strips import Strip
from ...runtime.budget import require
from ...runtime.errors import NotHypergeometricError, brief
from . import functions, nodes
from .functions import RULES, Singular
from .nodes import Node, Test


class Reader:
    """Reads expressions in integer variables, of which the summation index is the first.

    All other symbols are generic parameters.
    """

    def __init__(self, variables: Sequence[Symbol], symbols: set[Symbol], *, spare: bool = False) -> None:
        self.variables = tuple(variables)
        self.parameters = tuple(sorted(symbols - set(variables), key=default_sort_key))
        self.parameters += (Dummy("spare"),) * spare
        self.ring = Ring((*self.variables, *self.parameters))
        self.rank = len(self.variables)
        self._nodes: dict[Expr, Node] = {}

    def orthant(self) -> Cone:
        return Cone.orthant(self.rank, len(self.parameters))

    def affine(self, expr: Expr) -> Affine:
        """An expression as a linear form in the variables and parameters. Raises if it is none."""
        entries: list[Number] = [0] * len(self.ring.generators)
        constant: Number = 0
        for term in Add.make_args(expr):
            scale, part = term.as_coeff_Mul(rational=True)
            value = scale.p if scale.q == 1 else ratio(scale.p, scale.q)
            if part is S.One:
                constant += value
            elif part in self.ring.position:
                entries[self.ring.position[part]] += value
            else:
                raise NotHypergeometricError(f"{brief(expr)} is not linear")
        return Affine(tuple(entries[: self.rank]), tuple(entries[self.rank :]), constant)

    def expression(self, form: Affine) -> Expr:
        """A form as a SymPy expression."""
        entries = (*form.slopes, *form.weights)
        return Add(
            S(form.constant), *(S(e) * symbol for e, symbol in zip(entries, self.ring.generators) if e)
        )

    def can_read(self, expr: Expr) -> bool:
        try:
            self.read(expr)
        except NotHypergeometricError:
            return False
        return True

    def read(self, expr: Expr) -> Node:
        """The tree of a masked expression. Raises NotHypergeometricError if a part is outside the class."""
        if expr not in self._nodes:
            self._nodes[expr] = self._read(expr)
        return self._nodes[expr]

    def _read(self, expr: Expr) -> Node:
        if expr is S.NaN or expr is S.ComplexInfinity:
            return nodes.Fixed(Singular.UNDEFINED if expr is S.NaN else Singular.POLE)
        if expr.is_Mul:
            return nodes.ProductNode([self.read(factor) for factor in expr.args])
        if expr is pi or (expr.is_Pow and expr.base is pi and (2 * expr.exp).is_Integer):
            root = nodes.CallNode(functions.gamma, [self.affine(S.Half)], is_finite=True)
            return nodes.PowerNode(root, int(2 * expr.as_base_exp()[1]))
        if expr.is_Pow:
            return self._power(expr)
        if _is_polynomial(expr):
            return nodes.Polynomial(self._rational(expr))
        if expr.is_Add:
            return nodes.SumNode([self.read(part) for part in expr.args])
        if isinstance(expr, Piecewise):
            return nodes.PiecewiseNode([(self.read(value), self._test(test)) for value, test in expr.args])
        if isinstance(expr, Sum):
            return nodes.Unknown()
        if expr.func in RULES:
            return self._call(expr)
        raise NotHypergeometricError(f"{type(expr).__name__} is not hypergeometric")

    def _rational(self, expr: Expr) -> Factored:
        require("max_degree", self._degree(expr), "the degree", expr)
        fraction = self.ring.fraction(expr)
        if fraction is None:
            raise NotHypergeometricError(f"{brief(expr)} is no rational function")
        return fraction.factored()

    def _degree(self, expr: Expr) -> int:
        """A bound on the degree in the variables, found without expanding."""
        if expr.is_Pow and expr.exp.is_Integer:
            return self._degree(expr.base) * abs(int(expr.exp))
        if expr.is_Add or expr.is_Mul:
            degrees = [self._degree(argument) for argument in expr.args]
            return max(degrees) if expr.is_Add else sum(degrees)
        return int(expr in self.variables)

    def _power(self, expr: Expr) -> Node:
        base, exponent = expr.args
        if exponent.is_Integer:
            if abs(exponent) > 1 and not base.free_symbols.isdisjoint(self.variables):
                require("max_degree", abs(int(exponent)), "the exponent", base)
            return nodes.PowerNode(self.read(base), int(exponent))
        if base.is_infinite:  # SymPy writes 0**(-k) as zoo**k
            return nodes.Exponential(self._rational(S.Zero), -self.affine(exponent))
        if not base.free_symbols.isdisjoint(self.variables):
            raise NotHypergeometricError(f"the factor {brief(expr)} is not hypergeometric: its base varies")
        return nodes.Exponential(self._rational(base), self.affine(exponent))

    def _call(self, expr: Expr) -> Node:
        arguments = [self.affine(argument) for argument in expr.args]
        steepest = max(abs(slope.numerator) for argument in arguments for slope in argument.slopes)
        require("max_degree", steepest, "the degree of the shift quotient", expr)
        bottom = arguments[-1]
        is_finite = expr.func is binomial and bottom.denominator == 1 and not bottom.is_parametric
        return nodes.CallNode(RULES[expr.func], arguments, is_finite)

    def _test(self, test: Basic) -> Test:
        if isinstance(test, BooleanAtom):
            return lambda region: bool(test)
        if isinstance(test, And | Or | Not):
            parts = [self._test(argument) for argument in test.args]
            if isinstance(test, Not):
                return lambda region: not parts[0](region)
            combine = all if isinstance(test, And) else any
            return lambda region: combine(part(region) for part in parts)
        if not isinstance(test, Relational):
            raise NotHypergeometricError(f"the condition {test} is no comparison of integers")
        return self._comparison(test)

    def _comparison(self, test: Relational) -> Test:
        difference = (test.lhs - test.rhs).rewrite(floor) if test.has(Mod) else test.lhs - test.rhs
        floors = [(self.affine(f.args[0]), difference.coeff(f)) for f in difference.atoms(floor)]
        linear = self.affine(difference.xreplace(dict.fromkeys(difference.atoms(floor), S.Zero)))
        if linear.is_parametric or any(f.is_parametric or not scale.is_Rational for f, scale in floors):
            raise NotHypergeometricError(f"the condition {test} is no comparison of integers")

        operator: str = test.rel_op

        def holds(region: Strip) -> bool:
            form = region.cone.local(linear)
            for argument, scale in floors:
                local = region.cone.local(argument)
                region.is_integer(local)  # asks for integer slopes
                form += (local - local.constant % 1) * Fraction(scale.p, scale.q)
            if operator in ("==", "!="):
                return region.is_zero(form) == (operator == "==")
            return region.holds(form if operator in (">=", "<") else -form) == ("=" in operator)

        return holds


def _is_polynomial(expr: Expr) -> bool:
    if expr.is_Pow:
        return bool(expr.exp.is_Integer and expr.exp > 0) and _is_polynomial(expr.base)
    if expr.is_Add or expr.is_Mul:
        return all(map(_is_polynomial, expr.args))
    return bool(expr.is_Symbol or expr.is_Rational)
