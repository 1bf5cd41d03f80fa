"""Factoring a rational function of Fibonacci and Lucas numbers into such numbers, so that it may telescope.

With φ**k = F(k)*φ + F(k - 1), each is a form in F(k) and F(k - 1). By Cassini's identity (-1)**k is a
quadratic form too, whose square is 1, so a sum of forms can be made homogeneous and then be factored.
"""

from __future__ import annotations

from sympy import Add, Dummy, Expr, Mul, Poly, Pow, S, Symbol, fibonacci, lucas

from ..algebra.ring import factor
from ..formulas.answer import Answer
from ..formulas.rules import NoClosedForm
from .rewrites import in_classes
from .statement import ProductStatement, Rule, Solver

_CURRENT, _PREVIOUS = Dummy("F"), Dummy("E")
#: (-1)**k, by Cassini's identity.
_SIGN = _PREVIOUS**2 + _PREVIOUS * _CURRENT - _CURRENT**2
_FARTHEST, _STEEPEST = 24, 8


def _form(function: type, slope: int, offset: int) -> Expr:
    """function(slope*k + offset), from φ**(slope*k) = a*φ + b."""
    a, b = S.Zero, S.One
    for _ in range(slope):
        a, b = (a * (_CURRENT + _PREVIOUS) + b * _CURRENT).expand(), (a * _CURRENT + b * _PREVIOUS).expand()
    return a * function(offset + 1) + b * function(offset)


def _in_forms(piece: Expr, k: Symbol) -> Expr | None:
    forms = {}
    for call in piece.atoms(fibonacci, lucas, Pow):
        if call.has(k) and (len(call.args) == 1 or call.args[0] == -1):
            offset, slope = call.args[-1].xreplace({k: S.Zero}), call.args[-1].diff(k)
            if not (offset.is_Integer and slope.is_Integer and (call.is_Pow or 0 < slope <= _STEEPEST)):
                return None
            forms[call] = (
                (-1) ** offset * _SIGN ** (slope % 2) if call.is_Pow else _form(call.func, slope, offset)
            )
    result = piece.xreplace(forms)
    is_polynomial = (
        result.free_symbols and result.free_symbols <= {_CURRENT, _PREVIOUS} and result.is_polynomial()
    )
    return result if is_polynomial else None


def _homogeneous(polynomial: Expr) -> Expr | None:
    terms = Poly(polynomial, _CURRENT, _PREVIOUS).terms()
    top = max(sum(monomial) for monomial, _ in terms)
    if any((top - i - j) % 4 for (i, j), _ in terms):
        return None
    return Add(*(c * _CURRENT**i * _PREVIOUS**j * _SIGN ** ((top - i - j) // 2) for (i, j), c in terms))


def _named(form: Expr, k: Symbol) -> Expr:
    """An irreducible form as a multiple of one number."""
    if not form.free_symbols or not (quotient := factor(form / _SIGN)).free_symbols:
        return quotient * (-1) ** k if form.free_symbols else form
    degree = Poly(form, _CURRENT, _PREVIOUS).total_degree()
    values = [form.xreplace({_CURRENT: fibonacci(i), _PREVIOUS: fibonacci(i - 1)}) for i in range(degree + 1)]
    for offset in sorted(range(-_FARTHEST, _FARTHEST + 1), key=abs):
        for function in (fibonacci, lucas):
            # Two forms of one degree are proportional if they are so at degree + 1 values of k.
            others = [function(degree * i + offset) for i in range(degree + 1)]
            scale = next(value / other for value, other in zip(values, others) if other)
            if all(value == scale * other for value, other in zip(values, others)):
                return scale * function(degree * k + offset)
    raise NoClosedForm("a sum of Fibonacci numbers in it is no product of such numbers")


def _factored(piece: Expr, k: Symbol) -> Expr:
    is_compound = piece.is_Add or (isinstance(piece, fibonacci | lucas) and piece.args[0].diff(k) != 1)
    if not is_compound or (polynomial := _in_forms(piece, k)) is None:
        return piece
    if (form := _homogeneous(polynomial)) is None:
        raise NoClosedForm("a sum of Fibonacci numbers in it does not factor")
    parts = (part.as_base_exp() for part in Mul.make_args(factor(form)))
    return Mul(*(_named(base, k) ** count for base, count in parts))


def _by_factoring(statement: ProductStatement, solver: Solver) -> Answer | None:
    k, powers = statement.index, statement.powers
    # F(k)**4 - 1 is a product of Fibonacci numbers, though F(k) - 1 is none for all k alike.
    odd = [base for base in powers if base.is_Add and (form := _in_forms(base, k)) and not _homogeneous(form)]
    joined = {Mul(*(x for x in odd if powers[x] == powers[base])).expand(): powers[base] for base in odd}
    powers = {base: count for base, count in powers.items() if base not in odd} | joined
    if any((form := _in_forms(base, k)) and not _homogeneous(form) for base in joined):
        # The sign (-1)**k, or an odd degree, stands in the way, but not for even and odd k apart.
        is_flat = all(call.args[0].diff(k) in (0, 1, 2) for call in statement.factor.atoms(fibonacci, lucas))
        return in_classes(statement, solver, 2) if is_flat else None
    new = {base: _factored(base, k) if base.has(fibonacci, lucas) else base for base in powers}
    if all(result == base for base, result in new.items()):
        return None
    return solver.solve(
        statement._replace(factor=Mul(*(new[base] ** count for base, count in powers.items())))
    )


FIBONACCI: Rule = Rule(
    "factor sums of Fibonacci numbers",
    lambda statement: statement.factor.has(fibonacci, lucas),
    _by_factoring,
)
