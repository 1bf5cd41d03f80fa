"""Factoring a rational function of Fibonacci and Lucas numbers into such numbers, so that it may telescope.

With φ**k = F(k)*φ + F(k - 1), each is a form in F(k) and F(k - 1). By Cassini's identity (-1)**k is a
quadratic form too, whose square is 1, so a sum of forms can be made homogeneous and then be factored.
"""

from __future__ import annotations

from functools import lru_cache

from sympy import Add, Dummy, Expr, Mul, Poly, Pow, S, Symbol, fibonacci, lucas

from ..algebra.ring import factor
from ..formulas.answer import Answer
from ..formulas.rules import NoClosedForm
from .rewrites import in_classes
from .statement import ProductSolver, ProductStatement, Rule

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


@lru_cache(maxsize=64)
def _by_degree(piece: Expr, k: Symbol) -> dict[int, Expr]:
    """The homogeneous parts of a polynomial in such numbers, by what each lacks of the highest degree."""
    if (polynomial := _in_forms(piece, k)) is None:
        return {}
    terms, parts = Poly(polynomial, _CURRENT, _PREVIOUS).terms(), dict[int, Expr]()
    top = max(sum(monomial) for monomial, _ in terms)
    for (i, j), c in terms:
        parts[top - i - j] = parts.get(top - i - j, 0) + c * _CURRENT**i * _PREVIOUS**j
    return parts


def _is_uneven(piece: Expr, k: Symbol, modulus: int = 4) -> bool:
    return any(gap % modulus for gap in _by_degree(piece, k))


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
    if not is_compound or not (parts := _by_degree(piece, k)):
        return piece
    form = factor(Add(*(part * _SIGN ** (gap // 2) for gap, part in parts.items())))
    return Mul(*(_named(base, k) ** count for base, count in (x.as_base_exp() for x in Mul.make_args(form))))


def _by_factoring(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    k, powers = statement.index, statement.powers
    # F(k)**4 - 1 is a product of Fibonacci numbers, though F(k) - 1 is none for all k alike.
    uneven = [base for base in powers if base.is_Add and base.has(fibonacci, lucas) and _is_uneven(base, k)]
    joined = {
        Mul(*(x for x in uneven if powers[x] == powers[base])).expand(): powers[base] for base in uneven
    }
    if any(_is_uneven(base, k, 2) for base in joined):
        raise NoClosedForm("a sum of Fibonacci numbers in it does not factor")
    if any(_is_uneven(base, k) for base in joined):  # it takes (-1)**k to make it homogeneous
        return in_classes(statement, solver, 2)
    powers = {base: count for base, count in powers.items() if base not in uneven} | joined
    new = {base: _factored(base, k) if base.has(fibonacci, lucas) else base for base in powers}
    if all(result == base for base, result in new.items()):
        return None
    return solver.solve(statement._replace(factor=Mul(*(new[x] ** count for x, count in powers.items()))))


FIBONACCI_SUMS: Rule = Rule(
    "factor sums of Fibonacci numbers",
    lambda statement: any(base.is_Add and base.has(fibonacci, lucas) for base in statement.powers),
    _by_factoring,
)
FIBONACCI_MULTIPLES: Rule = Rule(
    "factor Fibonacci numbers at multiples of the index",
    lambda statement: statement.factor.has(fibonacci, lucas) and not FIBONACCI_SUMS.applies(statement),
    _by_factoring,
)
